//! Small tokens over three characters, of which all short texts can be tried. Tokens that look alike
//! share their insides, so a fault there shows only when two different ones meet.

use super::Dice;

const ITEMS: &[&str] = &[r#""a""#, r#""b""#, r#""ab""#, r#""é""#, r#""a".."b""#, "any"];
const ROWS: &[&str] = &[
    r#""a" | "ba""#,
    r#""a" | "é""#,
    r#""a".."b""#,
    r#"~"b" any"#,
    r#"~"ab" any"#,
    r#""aa" | "a" | "b""#,
];

impl Dice {
    /// The characters of such a grammar.
    pub const TOKEN_CHARACTERS: &str = "abé";

    /// The text of such a grammar. Its token may be empty.
    pub fn token_grammar(&mut self) -> String {
        let cases = (0..*self.pick(&[1, 1, 1, 2, 3])).map(|case| {
            let factors =
                Vec::from_iter((0..*self.pick(&[1, 1, 2, 2, 3])).map(|_| self.token_factor()));
            format!("{} -- case{case}\n", factors.join(" "))
        });
        let token = Vec::from_iter(cases).join("| ");
        let (row, start) = (self.pick(ROWS), self.pick(&["t any*", "(t? any)* t?", "t t? any*"]));
        format!("G {{ s = {start}\n t = {token} row = {row} }}")
    }

    fn token_factor(&mut self) -> String {
        let (before, after) = self.pick(&[
            ("", ""),
            ("", ""),
            ("", "*"),
            ("", "*"),
            ("", "+"),
            ("", "?"),
            ("~", ""),
            ("&", ""),
        ]);
        let item = if self.chance(50) { "row" } else { self.pick(ITEMS) };
        format!("{before}{item}{after}")
    }
}
