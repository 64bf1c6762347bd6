//! Runs `language.txt` on every way to match.

use ohmic_grammar::{Grammar, MatchError, Tree};
use pretty_assertions::assert_eq;

use crate::outline;

#[test]
fn the_cases_hold() {
    let cases = include_str!("language.txt").split("\n\n").filter(|case| case.contains("\n> "));
    let (mut wanted, mut got) = (Vec::new(), Vec::new());
    for case in cases {
        let lines = case.lines().filter(|line| !line.starts_with('#'));
        let (checks, text): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with("> "));
        let grammar = Grammar::new(text.join("\n")).unwrap();
        for check in checks {
            let (given, expected) = check[2..].split_once(" => ").unwrap();
            let (input, parser) = match given.split_once(" from ") {
                Some((input, start)) => (input, grammar.parser().with_start(start)),
                None => (given, Ok(grammar.parser())),
            };
            let input: String = serde_json::from_str(input).unwrap();
            let results = [
                parser.clone().and_then(|parser| parser.parse(&input)),
                parser.clone().and_then(|parser| parser.parse_unoptimized(&input)),
                parser.and_then(|parser| parser.matcher(&input).parse()),
            ];
            for result in results {
                wanted.push(format!("{}: {given} => {expected}", text[0]));
                got.push(format!("{}: {given} => {}", text[0], like(expected, &result)));
            }
        }
    }
    assert!(wanted.len() > 150);
    assert_eq!(wanted, got);
}

/// A result in the form that `expected` has.
fn like(expected: &str, result: &Result<Tree, MatchError>) -> String {
    match result {
        Ok(_) if expected == "ok" => "ok".to_owned(),
        Ok(tree) => outline::outline(tree.root(), expected.contains('@')),
        Err(error) => error.failure().map_or_else(|| error.code().to_owned(), outline::failure),
    }
}
