//! Words the failure to match a file for the author of a grammar.

use ohmic_grammar::{Diagnostic, MatchError, Parser, Span};

/// What can start an expression. A description on the expression's own rule would be as short,
/// but would also hide every failure inside a group.
const STARTS: [&str; 10] = [
    "a character class",
    "a label",
    "a rule name",
    "a string",
    r#""!""#,
    r#""$""#,
    r#""&""#,
    r#""(""#,
    r#"".""#,
    r#""@""#,
];

/// `new_rule` matches text that starts with the head of a rule.
pub(super) fn explain(error: &MatchError, new_rule: &Parser) -> Diagnostic {
    let (Some(failure), Some(source)) = (error.failure(), error.diagnostic().source()) else {
        return error.diagnostic().clone();
    };
    let mut expected: Vec<_> = failure.expected().iter().map(String::as_str).collect();
    // After a whole rule, all else that may follow is optional, and so is not listed.
    if expected == ["end of input"] {
        expected = vec!["an expression", r#""/""#, "a rule"];
    }
    if expected.contains(&"a repetition") {
        expected.retain(|it| !matches!(*it, "a repetition" | r#""{""#));
        // Where a delimiter may end, the bar is no repetition.
        if expected.iter().any(|it| matches!(*it, r#"")""# | "end of input")) {
            expected.retain(|it| *it != r#""|""#);
        }
    }
    if expected.contains(&STARTS[0]) {
        expected.retain(|it| !STARTS.contains(it));
        expected.insert(0, "an expression");
    }
    let expected = match expected.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => expected.concat(),
    };
    let found = match failure.found() {
        None => "the end of the file".to_owned(),
        Some(_) if new_rule.parse(&source.text()[failure.offset()..]).is_ok() => {
            "the start of a rule".to_owned()
        }
        Some(character) => format!("{:?}", character.to_string()),
    };
    let end = failure.offset() + failure.found().map_or(0, char::len_utf8);
    Diagnostic::error("syntax", format!("expected {expected}, found {found}"))
        .at(source, Span::new(failure.offset(), end))
}
