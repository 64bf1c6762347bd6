//! Where parents come from, and that each is one grammar at run time.

use ohmic::{Actions, Semantics, grammars};
use pretty_assertions::assert_eq;

ohmic::grammar!(mod json = JSON);
ohmic::grammar!(mod base = "./tests/macros/grammars/Base.ohm");
ohmic::grammar!(mod child = Child in r"tests/macros/grammars/family.ohm");
ohmic::grammar!(mod lox = "tests/macros/grammars/my-lox.ohm");
ohmic::grammar!(mod lox_plus = "tests/macros/grammars/lox-plus.ohm");
ohmic::grammar! {
    /// The file's last grammar.
    pub(crate) mod grandchild = "tests/macros/grammars/family.ohm";
}

#[test]
fn calls_share_their_ancestors() {
    assert_eq!(&*json::GRAMMAR, grammars::json());
    assert_eq!(base::GRAMMAR.parent(), Some(grammars::json()));
    assert_eq!(child::GRAMMAR.parent(), Some(&*base::GRAMMAR));
    assert_eq!(grandchild::GRAMMAR.parent(), Some(&*child::GRAMMAR));
    assert_eq!(base::GRAMMAR.source().name().replace('\\', "/"), "tests/macros/grammars/Base.ohm");
}

#[test]
fn a_parent_is_found_in_a_file_of_another_spelling() {
    assert_eq!(lox_plus::GRAMMAR.parent(), Some(&*lox::GRAMMAR));
}

#[test]
fn inherited_rules_have_the_types_of_their_last_version() {
    let tree = grandchild::GRAMMAR.parse("not a number").unwrap();
    let value = grandchild::Document::try_from(tree.root()).unwrap().value();
    assert!(matches!(value.case(), grandchild::ValueCase::Nan(nan) if nan.child_count() == 3));

    let tree = grammars::json().parse("null").unwrap();
    let value = json::Document::try_from(tree.root()).unwrap().value();
    assert!(matches!(value.case(), json::ValueCase::Null(_)));
}

#[test]
fn a_semantics_of_a_bundled_parent_extends() {
    let mut semantics = Semantics::new(grammars::json());
    let numbers = Actions::<f64>::new().on_node("number", |cx| Ok(cx.text().parse()?));
    let value = semantics.add_operation("value", numbers).unwrap();
    let more = Actions::new().on_node("Value_infinity", |_| Ok(f64::INFINITY));
    let extended = semantics.extend(&child::GRAMMAR).with_actions(value, more).build().unwrap();
    let run = |text| extended.run(value, &child::GRAMMAR.parse(text).unwrap(), &mut ()).unwrap();
    assert_eq!([run("1.5"), run("Infinity")], [1.5, f64::INFINITY]);
}
