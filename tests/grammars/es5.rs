//! What the examples in `es5.ohm` cannot show: the shape of trees, errors, and extension.

use ohmic::{Node, grammars};
use pretty_assertions::assert_eq;

/// The text of each node of a rule, outermost first.
fn texts(source: &str, rule: &str) -> Vec<String> {
    let tree = grammars::es5().parse(source).unwrap();
    let nodes = tree.root().descendants().filter(|node| node.rule_name() == Some(rule));
    nodes.map(|node| node.text().to_owned()).collect()
}

fn parenthesize(node: Node<'_>) -> String {
    let parts: Vec<_> = node.children().map(parenthesize).collect();
    match parts.as_slice() {
        _ if !node.rule().is_some_and(|rule| rule.is_syntactic()) => node.text().to_owned(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(" ")),
    }
}

#[test]
fn operators_have_their_precedence() {
    let parser = grammars::es5().parser().with_start("Expression<withIn>").unwrap();
    for (source, grouped) in [
        ("a || b && c | d ^ e & f", "(a || (b && (c | (d ^ (e & f)))))"),
        ("a & b == c in d << e + f * -g++", "(a & (b == (c in (d << (e + (f * (- (g ++))))))))"),
        ("a - b - c, d", "(((a - b) - c) , d)"),
        ("a = b ? c : d = e", "(a = (b ? c : (d = e)))"),
        ("a+++b", "((a ++) + b)"),
    ] {
        assert_eq!(parenthesize(parser.parse(source).unwrap().root()), grouped);
    }
}

#[test]
fn semicolons_are_inserted_where_the_standard_says() {
    assert_eq!(texts("a\n++\nb", "Statement"), ["a", "++\nb"]);
    assert_eq!(texts("return\na", "Statement"), ["return", "a"]);
    assert_eq!(texts("a = b\n(c)\n[d]\ne", "Statement"), ["a = b\n(c)\n[d]", "e"]);
    assert_eq!(texts("a /*\n*/ b\n;", "Statement"), ["a", "b\n;"]);
}

#[test]
fn a_slash_divides_only_after_an_operand() {
    let found = texts("a\n/b/g; if (a) /c/g; {} /d/; x = {} /e/ /f/", "regularExpressionLiteral");
    assert_eq!(found, ["/c/g", "/d/", "/f/"]);
}

#[test]
fn errors_are_short() {
    for (source, expected) in [
        ("a = ;", r#"an expression, an identifier, "[", "{", "(""#),
        ("var 1", "an identifier"),
        ("f(a b)", r#""[", ".", "(", an operator, ",", ")""#),
        ("a.", "a name"),
        ("throw\na", "not a line break"),
        ("{ )", r#""{", a statement, ";", an identifier, an expression, "[", "(", "}""#),
        ("try {}", r#""catch", "finally""#),
    ] {
        let error = grammars::es5().parse(source).unwrap_err();
        assert_eq!(error.failure().unwrap().expected().join(", "), expected);
    }
}

#[test]
fn an_extension_can_add_a_keyword_and_a_comment() {
    let text = r##"
        Extended <: ES5 {
          Statement += statementWord<"let"> VariableDeclarationList<withIn>
            (";" | #automaticSemicolon)  -- let
          keyword += word<"let">
          comment += "#" singleLineCommentChar*  -- hash
        }"##;
    let extended = grammars::es5().extend(text).unwrap();
    assert!(extended.parse("if (a) { let letter = 1 # one\n f() }").is_ok());
    assert!(extended.parse("var let").is_err());
}
