//! Grammars with the habits of programming languages, which the general generator seldom hits on:
//! keywords and reserved words, operands that two alternatives share, blanks, and block comments.

use super::Dice;

/// Some start alike, and some are the start of others.
const KEYWORDS: &[&str] = &["if", "in", "int", "is", "do", "done", "abc", "abé", "instanceof"];
const BOUNDARIES: &[&str] = &["~part", "~part", "~part", "~letter", "~\"t\"", "", "~endless"];

impl Dice {
    /// The text of such a grammar.
    pub fn wordy_grammar(&mut self) -> String {
        let usual = *self.pick(&BOUNDARIES[..6]);
        let word = |dice: &mut Dice| {
            let boundary = if dice.chance(90) { usual } else { *dice.pick(BOUNDARIES) };
            let text = *dice.pick(KEYWORDS);
            match dice.chance(8) {
                true => format!("caseInsensitive<{text:?}> {boundary}"),
                false => format!("{text:?} {boundary}"),
            }
        };
        let reserved = Vec::from_iter((0..2 + self.below(9)).map(|_| word(self))).join(" | ");
        let keywords =
            String::from_iter((0..4).map(|index| format!("k{index} = {}\n", word(self))));
        let statement = self.shuffled(&[
            r#"Assign ";" -- plain"#,
            r#"k0 Assign ";" -- first"#,
            "k1 Statement -- second",
            r#"k0 "(" Assign ")" -- third"#,
            r#"name ":" -- label"#,
        ]);
        let unary = self.shuffled(&["k2 Unary -- word", r#""-" Unary -- minus"#, "Postfix"]);
        let operand = self.shuffled(&["name", "k3", "text", r#""(" Assign ")" -- group"#]);
        let blanks = self.pick(&[r#"" "*"#, r#"(" " | note)*"#, r#"" "+"#, r#"" "?"#]);
        let last = self.pick(&["Operand", "Operand", r#"Operand "!" -- last"#]);
        let name =
            self.pick(&["letter part*", "part+", r#"letter part* "?""#, "letter digit* part*"]);
        let closer = self.pick(&["*/", "**", "*/x", "*é"]);
        format!(
            r#"G {{
            Statements = Statement*
            Statement = {statement}
            Assign = Operand "=" Assign -- set
                | Sum
            Sum = Sum "+" Unary -- plus
                | Unary
            Unary = {unary}
            Postfix = Operand #(blanks "++") -- step
                | {last}
            Operand = {operand}
            blanks = {blanks}
            name = ~({reserved}) {name}
            endless = many<"t"?>
            many<item> = item*
            part = alnum | "_"
            text = "'" (~"'" any | "''" ~"b")* "'"
            space += note
            note = "/*" (~{closer:?} any)* {closer:?}
            {keywords} }}"#
        )
    }

    /// A few of the tokens that such a grammar may have, with and without spaces between them.
    pub fn wordy_input(&mut self) -> String {
        const OTHERS: &[&str] = &[
            ";",
            ";",
            ";",
            "=",
            "+",
            "++",
            "-",
            "(",
            ")",
            ":",
            "!",
            "?",
            "x",
            "t",
            "1",
            "_",
            "é",
            "IF",
            "'a b'",
            "''",
            "/* a * b, a longer ** one */",
            "/***/x",
            "/*é*é",
        ];
        self.text(|dice| {
            let token = |dice: &mut Dice| {
                let tokens = if dice.chance(45) { KEYWORDS } else { OTHERS };
                format!("{}{}", dice.pick(tokens), dice.pick(&["", " ", "  "]))
            };
            String::from_iter((0..=dice.below(4)).map(|_| token(dice)))
                + *dice.pick(&[";", ";", ""])
        })
    }

    fn shuffled(&mut self, alternatives: &[&str]) -> String {
        let mut rest = alternatives.to_vec();
        let taken = (0..alternatives.len()).map(|_| rest.remove(self.below(rest.len())));
        Vec::from_iter(taken).join("\n| ")
    }
}
