//! What a tree and a failure offer.

use std::collections::HashSet;

use ohmic_grammar::{Grammar, MatchError, Matcher, Node, NodeKind, OwnedNode, Parser, Trace, Tree};
use pretty_assertions::assert_eq;

const CALLS: &str = r#"G {
  Call = name:word "(" Arguments ")" ("." word)* -- full
  Arguments = ListOf<Value, ",">
  Value = word | text
  word = letter+
  text (a text) = "\"" (~"\"" ~"\\" any | escape)* "\""
  escape = "\\" ("n" | "t")
}"#;

fn parse(input: &str) -> Result<Tree, MatchError> {
    Grammar::new(CALLS).unwrap().parse(input)
}

fn texts<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Vec<&'t str> {
    nodes.map(Node::text).collect()
}

#[test]
fn a_node_knows_its_rule_and_its_place() {
    let tree = parse("\n é(a,\n  \"ü\", bc)").unwrap();
    let call = tree.root().child(0).unwrap();
    assert_eq!(
        (call.kind(), call.rule_name(), call.case_name()),
        (NodeKind::Rule, Some("Call_full"), Some("full"))
    );
    assert_eq!(call.rule().unwrap().arity(), 6);
    assert_eq!(call.labelled("name").unwrap().text(), "é");
    assert_eq!(call.labelled("other"), None);
    let last = call.child(2).unwrap().elements().next_back().unwrap();
    assert_eq!((last.span().range(), last.position().to_string()), (16..18, "3:8".to_owned()));
    assert_eq!(call.child(1).unwrap().rule_name(), None);
    assert!(call.child(6).is_none() && call.children_array::<5>().is_none());
}

#[test]
fn lists_give_their_elements_and_iterations_their_rows() {
    let tree = parse("f(a, b, c).x.yz").unwrap();
    let [name, _, arguments, _, dots, words] =
        tree.root().child(0).unwrap().children_array().unwrap();
    assert_eq!(texts(arguments.elements()), ["a", "b", "c"]);
    assert_eq!(texts(words.elements().rev()), ["yz", "x"]);
    assert_eq!(texts(name.elements()), ["f"]);
    let rows: Vec<_> = Node::rows([dots, words]).map(|row| row.map(Node::text)).collect();
    assert_eq!(rows, [[".", "x"], [".", "yz"]]);
    let empty = parse("f()").unwrap();
    assert_eq!(empty.root().child(0).unwrap().child(2).unwrap().elements().count(), 0);
}

#[test]
fn ids_tell_nodes_apart_and_stay_the_same() {
    let (tree, twin) =
        (parse(r#"f(ab, ab, "x\n").ab"#).unwrap(), parse(r#"f(ab, ab, "x\n").ab"#).unwrap());
    let ids = |tree: &Tree| tree.root().descendants().map(Node::id).collect::<HashSet<_>>();
    assert_eq!(ids(&tree).len(), tree.root().descendants().count());
    assert_eq!(ids(&tree), ids(&tree));
    assert!(ids(&tree).is_disjoint(&ids(&twin)));
}

#[test]
fn threads_share_one_tree_and_the_insides_of_its_tokens() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Grammar, Parser, Tree, OwnedNode, MatchError, Matcher, Trace)>();
    let tree = parse(&format!("f({}z)", r#"abc, "d\te", "#.repeat(1500))).unwrap();
    let visit =
        || tree.root().descendants().map(|node| (node.id(), node.span())).collect::<Vec<_>>();
    let seen = std::thread::scope(|scope| {
        [scope.spawn(visit), scope.spawn(visit)].map(|thread| thread.join().unwrap())
    });
    assert!(seen[0] == seen[1] && seen[0] == visit());
}

#[test]
fn an_owned_node_outlives_its_tree() {
    let owned = parse("f(abc)").unwrap().root().child(0).unwrap().child(2).unwrap().to_owned_node();
    assert_eq!(
        owned.node().descendants().filter(|node| node.rule_name() == Some("lower")).count(),
        3
    );
}

#[test]
fn a_tree_prints_with_its_tokens_whole() {
    let expected = r#"Call 0..6
  Call_full 0..6
    name: word "fn" 0..2
    "(" 2..3
    Arguments 3..5
      ListOf 3..5
        NonemptyListOf 3..5
          Value 3..5
            text "\"\"" 3..5
          (iteration) 5..5
          (iteration) 5..5
    ")" 5..6
    (iteration) 6..6
    (iteration) 6..6
"#;
    assert_eq!(parse(r#"fn("")"#).unwrap().to_string(), expected);
    let lexical = Grammar::new(r#"G { pair = word "\x1b" word  word = letter+ }"#).unwrap();
    let expected = "pair 0..4\n  word \"a\" 0..1\n  \"\\u{1b}\" 1..2\n  word \"bc\" 2..4\n";
    assert_eq!(lexical.parse("a\u{1b}bc").unwrap().to_string(), expected);
}

#[test]
fn a_failure_tells_what_a_description_hides() {
    let error = parse("f(a,\n  \"é\\q\")").unwrap_err();
    let failure = error.failure().unwrap();
    assert_eq!((failure.offset(), failure.found()), (7, Some('"')));
    assert_eq!(error.to_string(), r#"input:2:6: expected "n" or "t", found "q""#);
    let hidden = failure.hidden().unwrap();
    assert_eq!((hidden.offset(), hidden.position().column()), (11, 6));
    assert_eq!(hidden.message(), r#"expected "n" or "t", found "q""#);
    assert!(error.report().to_string().contains(&hidden.message()));
    assert!(parse("f(").unwrap_err().failure().unwrap().hidden().is_none());
}

#[test]
fn a_dedent_to_no_level_says_so() {
    let grammar =
        Grammar::new(r#"G <: IndentationSensitive { S = "do" indent digit+ dedent }"#).unwrap();
    for input in ["do\n    1\n  2", "do\n\t1\n  2"] {
        let error = grammar.parse(input).unwrap_err();
        assert_eq!(error.to_string(), "input:3:3: this line's indentation matches no open block");
    }
}

#[test]
fn a_misspelt_start_rule_gets_a_suggestion() {
    let error = Grammar::new(CALLS).unwrap().parser().with_start("Valeu").unwrap_err();
    assert!(
        error.failure().is_none() && error.diagnostic().hints()[0].contains("Value"),
        "{error}"
    );
}
