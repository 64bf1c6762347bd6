//! Typed views of trees that recovery made.

use ohmic::Tree;
use pretty_assertions::assert_eq;

ohmic::grammar!(mod gaps = "tests/macros/grammars/gaps.ohm");

fn recover(start: &str, text: &str) -> Tree {
    gaps::GRAMMAR.parser().with_start(start).unwrap().recover(text).unwrap().into_tree()
}

#[test]
fn a_missing_terminal_has_a_variant() {
    let tree = recover("Sum", "(1 2) (3 - ), (5 + 6)");
    let sum = gaps::Sum::try_from(tree.root()).unwrap();
    assert_eq!((sum.left().text(), sum.sign().is_missing(), sum.right().text()), ("1", true, "2"));

    let inner = sum.rest().next().unwrap();
    assert_eq!((inner.sign().text(), inner.right().is_missing()), ("-", true));
}

#[test]
fn a_tree_that_is_made_up_whole_has_types_too() {
    let tree = recover("Never", "+ 1");
    let never = gaps::Never::try_from(tree.root()).unwrap();
    assert!(never.sign().is_missing() && never.digit().is_missing());
}
