//! What a matcher reuses, and what it refuses.

use std::collections::HashSet;

use ohmic_grammar::{EditError, Grammar, Limits, Node, NodeId, Tree};
use pretty_assertions::assert_eq;

use crate::outline;

const LISTS: &str = r#"G {
  Sum = Sum "+" Product -- plus
      | Product
  Product = Product "*" Atom -- times
          | Atom
  Atom = "[" ListOf<Sum, ","> "]" -- list
       | number | Null
  Null = "null"
  number = digit+
}"#;

/// The rule nodes down to the tokens.
fn rules(tree: &Tree) -> Vec<Node<'_>> {
    let is_above_tokens = |node: &Node<'_>| node.rule_name().is_some_and(|name| name != "digit");
    tree.root().descendants().filter(is_above_tokens).collect()
}

fn ids(tree: &Tree) -> HashSet<NodeId> {
    rules(tree).into_iter().map(Node::id).collect()
}

#[test]
fn only_the_nodes_around_an_edit_are_new() {
    let mut matcher =
        Grammar::new(LISTS).unwrap().parser().matcher("[1*2 + 3, null, [4, 55, []], 6]");
    let before = matcher.parse().unwrap();
    matcher.replace(20..21, "777").unwrap();
    let (known, after) = (ids(&before), matcher.parse().unwrap());
    for node in rules(&after) {
        assert_eq!(known.contains(&node.id()), !node.text().contains("7775"), "{node:?}");
    }
}

#[test]
fn ids_last_through_failures_and_compaction() {
    let text = format!("[0, {}9]", "[1+2, null], ".repeat(40));
    let grammar = Grammar::new(LISTS).unwrap();
    let mut matcher = grammar.parser().matcher(&text);
    let first = matcher.parse().unwrap();
    let (known, printed) = (ids(&first), outline::outline(first.root(), true));
    let mut last = first.clone();
    for _ in 0..300 {
        matcher.replace(1..2, "?").unwrap();
        assert_eq!(matcher.parse().unwrap_err().failure().unwrap().offset(), 1);
        matcher.replace(1..2, "0").unwrap();
        last = matcher.parse().unwrap();
    }
    for node in rules(&last) {
        assert_eq!(known.contains(&node.id()), !node.text().contains('0'), "{node:?}");
    }
    assert_eq!(outline::outline(last.root(), true), printed);
    assert_eq!(outline::outline(first.root(), true), printed);
}

#[test]
fn work_after_an_edit_is_small_and_outlasts_a_limit() {
    let row = format!("[{}1], ", "1+2*3, ".repeat(50));
    let parser =
        Grammar::new(LISTS).unwrap().parser().with_limits(Limits::default().with_budget(2000));
    let mut matcher = parser.matcher(format!("[{}1]", row.repeat(50)));
    // Each try gets further, since what it has matched is kept.
    let tries = (1..100).find(|_| matcher.parse().is_ok()).unwrap();
    assert!(tries > 10, "{tries}");
    matcher.replace(25 * row.len() + 2..25 * row.len() + 2, "7").unwrap();
    assert!(matcher.parse().is_ok());
}

#[test]
fn a_change_to_what_was_only_looked_at_counts() {
    let grammar = Grammar::new("G { s = (early | any)*  early = \"a\" &(\"-\"* \"z\") }").unwrap();
    let mut matcher = grammar.parser().matcher(format!("a{}y", "-".repeat(1000)));
    let has_early =
        |tree: Tree| tree.root().descendants().any(|node| node.rule_name() == Some("early"));
    assert!(!has_early(matcher.parse().unwrap()));
    matcher.replace(1001..1002, "z").unwrap();
    assert!(has_early(matcher.parse().unwrap()));
}

#[test]
fn a_bad_range_leaves_the_text_alone() {
    let mut matcher = Grammar::new(LISTS).unwrap().parser().matcher("1é2");
    let (start, end) = (3, 1);
    for range in [0..5, start..end, 9..9] {
        assert!(matches!(matcher.replace(range, "x"), Err(EditError::OutOfBounds { len: 4, .. })));
    }
    for range in [2..3, 0..2] {
        assert!(matches!(
            matcher.replace(range, "x"),
            Err(EditError::InsideCharacter { offset: 2, .. })
        ));
    }
    assert_eq!(matcher.text(), "1é2");
}
