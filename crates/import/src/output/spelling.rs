//! How text is written so that it stays text in an Ohm grammar.

use std::collections::HashSet;

/// The characters beyond ASCII that a terminal may show as themselves: the visible ones that the
/// author typed, in either case. What was an escape stays one.
pub(super) struct Alphabet(HashSet<char>);

impl Alphabet {
    pub fn of(original: &str) -> Alphabet {
        let typed: HashSet<_> = original.chars().filter(|it| !it.is_ascii()).collect();
        let cases = |it: char| it.to_lowercase().chain(it.to_uppercase()).chain([it]);
        Alphabet(typed.into_iter().flat_map(cases).filter(|&it| is_visible(it)).collect())
    }

    pub fn terminal(&self, points: &[u32]) -> String {
        let mut text = String::from('"');
        for (index, &point) in points.iter().enumerate() {
            match char::from_u32(point) {
                Some('"') => text.push_str("\\\""),
                Some('\\') => text.push_str("\\\\"),
                Some('\n') => text.push_str("\\n"),
                Some('\r') => text.push_str("\\r"),
                Some('\t') => text.push_str("\\t"),
                Some(')') if could_end_description(&points[index + 1..]) => text.push_str("\\x29"),
                Some(character @ ' '..='~') => text.push(character),
                Some(character) if self.0.contains(&character) => text.push(character),
                _ if point <= 0xFF => text.push_str(&format!("\\x{point:02X}")),
                _ if point <= 0xFFFF => text.push_str(&format!("\\u{point:04X}")),
                _ => text.push_str(&format!("\\u{{{point:X}}}")),
            }
        }
        text + "\""
    }
}

/// A description ends at its first `)`, and has no escapes.
pub(super) fn description(text: &str) -> String {
    let mut result = String::new();
    let mut open = Vec::new();
    for character in printable(&text.replace('\t', "\\t")).chars() {
        match character {
            '(' => {
                open.push(result.len());
                result.push('(');
            }
            ')' => match open.pop() {
                Some(start) => {
                    result.replace_range(start..=start, "[");
                    result.push(']');
                }
                None => result.push_str("right parenthesis"),
            },
            _ => result.push(character),
        }
    }
    result.trim().to_owned()
}

/// A line of comment. The space keeps it from being an example, which starts with `//+` or `//-`.
pub(super) fn comment(text: &str) -> String {
    format!("// {}", printable(text)).trim_end().to_owned()
}

/// Spells out what would break a line, or steer the terminal that shows it.
fn printable(text: &str) -> String {
    let steers = |it: char| {
        it.is_control() && it != '\t'
            || matches!(it, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let spell = |it: char| if steers(it) { it.escape_default().collect() } else { it.to_string() };
    text.chars().map(spell).collect()
}

fn is_visible(character: char) -> bool {
    !character.is_whitespace() && character.escape_debug().len() == 1
}

/// In `a (")=")`, Ohm sees the start of a rule `a` with the description `"`. Spaces and comments
/// may stand before the `=`.
fn could_end_description(rest: &[u32]) -> bool {
    let rest = rest.iter().skip_while(|&&point| point == u32::from(b' '));
    let next: String = rest.take(2).map(|&it| char::from_u32(it).unwrap_or('?')).collect();
    ["=", "+=", ":=", "//", "/*"].iter().any(|start| next.starts_with(start))
}
