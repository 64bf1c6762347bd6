//! Typed trees of a grammar with back-references, logical lines and hooks.

use ohmic::{Cursor, Hooks};

ohmic::grammar!(mod context = "tests/macros/grammars/context.ohm");

fn two_characters(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.take(2).map(drop)
}

#[test]
fn the_types_fit_trees_that_hooks_have_matched() {
    let hooks = Hooks::new().scanner("field", two_characters).condition("Line", |_| Ok(()));
    let tree = context::GRAMMAR.with_hooks(hooks).unwrap().parse("q 12 q\n").unwrap();
    let line = context::Line::try_from(tree.root()).unwrap();
    assert_eq!((line.mark().text(), line.field().text()), ("q", "12"));
}

#[test]
fn a_scanner_that_changes_a_rules_children_is_named() {
    let hooks = Hooks::new().scanner("letter", two_characters);
    let tree = context::GRAMMAR.with_hooks(hooks).unwrap().parse("qq 3:abc qq").unwrap();
    let error = context::Line::try_from(tree.root()).unwrap_err();
    assert!(error.diagnostic().hints()[0].contains("`letter = "), "{error:?}");
}
