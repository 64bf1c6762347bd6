//! A list rule that a grammar overrides.

use ohmic::Node;
use pretty_assertions::assert_eq;

ohmic::grammar!(mod reordered = "tests/macros/grammars/reordered.ohm");

#[test]
fn an_overridden_list_has_the_children_of_its_body() {
    let tree = reordered::GRAMMAR.parse("ab,cd,ef").unwrap();
    let list = reordered::Start::try_from(tree.root()).unwrap().list_of();
    assert_eq!(Vec::from_iter(list.elements().map(Node::text)), ["ab", "cd", "ef"]);
    let reordered::ListOfCase::NonemptyListOf(items) = list.case() else { panic!("{list:?}") };
    assert_eq!(Vec::from_iter(items.item_1().map(Node::text)), ["ab", "cd"]);
    assert_eq!(items.item_2().text(), "ef");
}
