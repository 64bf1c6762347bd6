//! Parents, the node at an offset, maps of nodes, and the items of overridden lists.

use std::collections::HashMap;

use ohmic_grammar::{Grammar, Limits, Node, NodeKind, NodeMap, Tree};
use pretty_assertions::assert_eq;

use crate::generate::for_many;

const CALLS: &str = r#"G {
  Exp = Call | name
  Call = name "(" ListOf<Exp, ","> ")"
  name = letter+
}"#;

fn rules<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Vec<&'t str> {
    nodes.filter_map(Node::rule_name).collect()
}

/// Checks each answer against what a walk from the root finds.
fn check_against_a_walk(tree: &Tree, context: &str) {
    let nodes: Vec<_> = tree.root().descendants().take(2000).collect();
    if nodes.len() == 2000 {
        return;
    }
    let (mut map, mut model) = (NodeMap::new(), HashMap::new());
    assert_eq!(tree.root().parent(), None, "{context}");
    for (index, &node) in nodes.iter().enumerate() {
        assert_eq!(map.insert(node, index), model.insert(node, index), "{node:?} in {context}");
        if index > 0 {
            let parent = node.parent().unwrap();
            assert!(parent.children().any(|child| child == node), "{node:?} in {context}");
            assert_eq!(node.ancestors().last(), Some(tree.root()), "{context}");
        }
    }
    assert!(nodes.iter().all(|node| map[*node] == model[node]), "{context}");
    assert_eq!(map.len(), model.len());
    for offset in 0..=tree.text().len() {
        let holds = |node: &Node| node.span().range().contains(&offset);
        let found = tree.node_at(offset);
        assert_eq!(found.is_some(), holds(&tree.root()), "{offset} in {context}");
        let is_innermost = |node: Node| {
            let is_rule =
                |child: &Node| matches!(child.kind(), NodeKind::Rule | NodeKind::Terminal);
            is_rule(&node) && holds(&node) && !node.children().filter(is_rule).any(|it| holds(&it))
        };
        assert!(found.is_none_or(is_innermost), "{offset} in {context}");
    }
}

#[test]
fn parents_offsets_and_maps_agree_with_a_walk() {
    for_many(150, |dice| {
        let (grammar, text) = dice.grammar();
        let parser = grammar.parser().with_limits(Limits::default().with_budget(2_000_000));
        for _ in 0..4 {
            let input = dice.input(&grammar);
            let mut matcher = parser.matcher(&input);
            let mut trees = vec![parser.parse(&input), parser.parse_unoptimized(&input)];
            trees.push(matcher.parse());
            let (range, replacement) = dice.edit(&input);
            matcher.replace(range, &replacement).unwrap();
            trees.push(matcher.parse());
            for tree in trees.iter().flatten() {
                check_against_a_walk(tree, &format!("{text}\n{:?}", tree.text()));
            }
        }
    });
}

#[test]
fn an_offset_leads_to_a_terminal_or_to_the_rule_around_spaces() {
    let tree = Grammar::new(CALLS).unwrap().parse(" f(a , bc, d) ").unwrap();
    let terminal = tree.node_at(8).unwrap();
    assert_eq!((terminal.kind(), terminal.text()), (NodeKind::Terminal, "c"));
    assert_eq!(
        rules(terminal.ancestors()),
        ["lower", "letter", "name", "Exp", "NonemptyListOf", "ListOf", "Call", "Exp"]
    );
    assert_eq!(tree.node_at(9).unwrap().text(), ",");
    assert_eq!(tree.node_at(10).unwrap().rule_name(), Some("NonemptyListOf"));
    assert_eq!([0, 13, usize::MAX].map(|offset| tree.node_at(offset)), [None; 3]);
}

#[test]
fn deep_trees_and_long_tokens_are_climbed_in_linear_time() {
    let grammar = Grammar::new("G { Sum = Sum \"+\" n -- plus\n | n  n = digit+ }").unwrap();
    let tree = grammar.parse("7".repeat(20_000) + &"+1".repeat(50_000)).unwrap();
    assert_eq!(tree.node_at(0).unwrap().ancestors().count(), 100_004);
    let token = tree.node_at(0).unwrap().ancestors().nth(2).unwrap();
    let digits = token.child(0).unwrap();
    assert!(digits.children().all(|digit| digit.parent() == Some(digits)));
}

#[test]
fn a_subtree_that_lookaheads_share_is_walked_once() {
    let grammar = Grammar::new("G { a = \"(\" &a a -- more\n | \"x\" }").unwrap();
    let tree = grammar.parse("(".repeat(60) + "x").unwrap();
    assert_eq!(tree.node_at(60).unwrap().ancestors().count(), 121);
}

#[test]
fn a_map_keeps_trees_apart() {
    let grammar = Grammar::new(CALLS).unwrap();
    let [old, middle, new] = ["f()"; 3].map(|text| grammar.parse(text).unwrap());
    let mut map = NodeMap::new();
    assert!(map.is_empty());
    map.insert(&new, 1);
    *map.get_or_insert_with(&old, || 2) += 10;
    *map.get_or_insert_with(&old, || 3) += 10;
    *map.get_mut(&new).unwrap() += 4;
    assert_eq!([&old, &middle, &new].map(|tree| map.get(tree)), [Some(&22), None, Some(&5)]);
    assert_eq!(map.get(new.root().child(0).unwrap()), None);
    assert_eq!(map[&old.root().to_owned_node()], 22);
    assert_eq!(format!("{map:?}"), "[5, 22]");
    assert_eq!(old.borrow_node(&old.clone()), Some(old.root()));
    assert_eq!(old.borrow_node(&new), None);
}

#[test]
fn an_overridden_list_gives_its_items_or_itself() {
    let all = ["ab", "cd", "ef"].as_slice();
    let whole = ["ab,cd,ef"].as_slice();
    for (rule, input, expected) in [
        ("NonemptyListOf<e, s> := (e s)* e", "ab,cd,ef", all),
        ("NonemptyListOf<e, s> := (e s)* e", "ab", &["ab"]),
        ("NonemptyListOf<e, s> := (e s)* e", "", &[]),
        ("NonemptyListOf<e, s> := e (s e)* s?", "ab,cd,ef,", all),
        ("NonemptyListOf<e, s> := s? e (s e)+", ",ab,cd,ef", all),
        ("NonemptyListOf<e, s> := e (s+ e)*", "ab,,cd,ef", all),
        ("NonemptyListOf<e, s> := e (e s)*", "ab cd,ef,", all),
        ("NonemptyListOf<e, s> := e s e", "ab,cd", &["ab", "cd"]),
        ("NonemptyListOf<e, s> := e (s e)?", "ab,cd", &["ab", "cd"]),
        (r#"NonemptyListOf<e, s> := item (";" item)*"#, "ab;cd;ef", all),
        ("ListOf<e, s> := (e s?)*", "ab,cd ef", all),
        ("EmptyListOf<e, s> := s?", ",", &[]),
        ("NonemptyListOf<e, s> := e s ListOf<e, s>", "ab,cd,", &["ab,cd,"]),
        ("NonemptyListOf<e, s> := e s e (s e)*", "ab,cd,ef", whole),
        ("NonemptyListOf<e, s> := &e (e s?)+", "ab,cd,ef", whole),
    ] {
        let text = format!(r#"G {{ S = ListOf<item, ","> item = letter letter {rule} }}"#);
        let tree = Grammar::new(text).unwrap().parse(input).unwrap();
        let items = tree.root().elements().map(Node::text);
        assert_eq!(Vec::from_iter(items.clone()), expected, "{rule}");
        assert_eq!(
            (items.len(), items.clone().next_back()),
            (expected.len(), expected.last().copied())
        );
    }
}
