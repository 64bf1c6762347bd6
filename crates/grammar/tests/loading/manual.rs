//! The grammars in `docs/syntax.md`.

use ohmic_grammar::Loader;
use pretty_assertions::assert_eq;

use crate::load;

fn page() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/syntax.md")).unwrap()
}

/// The cells of each row of the tables under a heading, for rows that start with code.
fn table(heading: &str) -> Vec<Vec<String>> {
    let page = page();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cell = |cell: &str| cell.trim().trim_matches('`').replace("\\|", "|");
    let rows = section.lines().filter(|line| line.starts_with("| `"));
    rows.map(|row| row[1..row.len() - 1].split(" | ").map(cell).collect()).collect()
}

#[test]
fn grammars_have_no_warnings_and_pass_their_examples() {
    let page = page();
    let blocks: Vec<_> =
        page.split("```ohm\n").skip(1).filter_map(|b| b.split("```").next()).collect();
    assert!(blocks.len() >= 8);
    for block in blocks {
        let grammars = Loader::new().load(block).unwrap();
        assert!(grammars.warnings().is_empty(), "{block}{:?}", grammars.warnings());
        let grammar = grammars.last();
        assert!(!grammar.examples().is_empty(), "{block}");
        for example in grammar.examples() {
            assert_eq!(example.start_rule(), None);
            let result = grammar.parse(example.text());
            assert_eq!(result.is_ok(), example.should_match(), "{block}{}", example.text());
        }
    }
}

#[test]
fn each_code_has_an_example_that_gives_it() {
    let rows = [table("Errors"), table("Warnings")].concat();
    assert!(rows.len() > 25);
    for row in rows.iter().filter(|row| !row[2].is_empty()) {
        let found = match Loader::new().load(&row[2]) {
            Err(error) => error.diagnostics().to_vec(),
            Ok(all) => [all.warnings(), all.unused_rules(), all.portability_errors()].concat(),
        };
        assert_eq!(found.iter().map(|found| found.code()).collect::<Vec<_>>(), [&row[0]]);
    }
}

#[test]
fn the_built_in_rules_are_listed() {
    let mut listed: Vec<_> = table("Built-in rules")
        .into_iter()
        .map(|row| (row[0].clone(), Some(row[2].clone()).filter(|text| !text.is_empty())))
        .collect();
    let mut actual: Vec<_> = load("G {}")
        .rules()
        .map(|rule| {
            let head = match rule.parameters() {
                [] => rule.name().to_owned(),
                parameters => format!("{}<{}>", rule.name(), parameters.join(", ")),
            };
            (head, rule.description().map(str::to_owned))
        })
        .collect();
    listed.sort();
    actual.sort();
    assert_eq!(listed, actual);
}
