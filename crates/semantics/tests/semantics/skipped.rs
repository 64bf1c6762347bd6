use pretty_assertions::assert_eq;

use crate::grammar;

/// `before|text|after` for each node of the rule `x`.
fn around(rules: &str, input: &str) -> Vec<String> {
    let rules = format!("{rules}\n x = letter+  space += \"#\" (~\"\\n\" any)*  -- comment");
    let tree = grammar(&rules).parse(input).unwrap();
    let nodes = tree.root().descendants().filter(|node| node.rule_name() == Some("x"));
    nodes.map(|x| format!("{}|{}|{}", x.skipped_before(), x.text(), x.skipped_after())).collect()
}

#[test]
fn gives_the_gaps_next_to_a_node() {
    assert_eq!(
        around(r#"S = ListOf<x, ",">"#, "#é\nab ,c,  d #end"),
        ["#é\n|ab| ", "|c|", "  |d| #end"]
    );
}

#[test]
fn empty_nodes_and_lookahead_do_not_split_a_gap() {
    assert_eq!(
        around(r#"S = &x x Empty ";"? x end  Empty ="#, "a #\n b "),
        ["|a| #\n ", "|a| #\n ", " #\n |b| "]
    );
}

#[test]
fn spaces_that_a_token_matched_were_not_skipped() {
    assert_eq!(around(r#"S = pair x  pair = x spaces x"#, "a b c"), ["|a|", "|b| ", " |c|"]);
}

#[test]
fn finds_gaps_under_a_lexical_rule() {
    let rules = r#"s = x "{" applySyntactic<Inner> "}"  Inner = x x"#;
    assert_eq!(around(rules, "a{ b  c #\n}"), ["|a|", " |b|  ", "  |c| #\n"]);
}

#[test]
fn lists_all_gaps_in_order() {
    let tree = grammar(r#"S = (letter digit)*"#).parse(" a1  b\t2\n").unwrap();
    let gaps: Vec<_> = tree.skipped_spans().iter().map(|gap| gap.range()).collect();
    assert_eq!(gaps, [0..1, 3..5, 6..7, 8..9]);
}
