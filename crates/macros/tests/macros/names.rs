//! Names that Rust reserves, or that would collide.

use ohmic::Tree;
use pretty_assertions::assert_eq;

ohmic::grammar!(mod g = "tests/macros/grammars/names.ohm");

fn parse(start: &str, input: &str) -> Tree {
    g::GRAMMAR.parser().with_start(start).unwrap().parse(input).unwrap()
}

#[test]
fn keywords_and_names_that_differ_in_case() {
    let tree = parse("Start", "N 1 t s S i");
    let start = g::Start::try_from(tree.root()).unwrap();
    let (upper, lower): (g::Number, g::NumberToken_) = (start.number_1(), start.number_2());
    let (small, big): (g::SelfToken, g::Self_) = (start.self_1(), start.self_2());
    let (kind, body): (g::Type, g::Impl) = (start.type_(), start.impl_());
    assert_eq!(
        [*upper, *lower, *kind, *small, *big, *body].map(|node| node.text()),
        ["N", "1", "t", "s", "S", "i"]
    );
    assert!(g::NumberToken::try_from(parse("numberToken", "k").root()).is_ok());
}

#[test]
fn accessors_leave_text_and_conversions_alone() {
    let tree = parse("methods", "abcde");
    let it = g::Methods::try_from(tree.root()).unwrap();
    let children = [it.text_(), it.into_(), it.kind(), it.foo_bar(), it.foo_bar_()];
    assert_eq!(children.map(|child| child.text()), ["a", "b", "c", "d", "e"]);
    assert_eq!(it.text(), "abcde");
}

#[test]
fn variants_differ() {
    // The case `-- case` has the type `SwitchCase`, so the enum gives way.
    use g::SwitchCase_::*;
    let inputs = ["1", "c", "t", "if", "IF", "0x", "€", "\"", "*/", ""];
    let numbers = inputs.map(|input| {
        match g::Switch::try_from(parse("Switch", input).root()).unwrap().case() {
            Type(_) => 0,
            Case(_) => 1,
            Type_(_) => 2,
            If(_) => 3,
            IF(_) => 4,
            _0x(_) => 5,
            U20AC(_) => 6,
            DoubleQuote(_) => 7,
            StarSlash(_) => 8,
            Empty(_) => 9,
        }
    });
    assert_eq!(numbers, std::array::from_fn(|index| index));
}
