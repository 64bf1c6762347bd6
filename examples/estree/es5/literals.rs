//! Names and literals.

use ohmic::{ActionResult, Ast};

use crate::node::{Actions, Cx, Fields, node, object};
use crate::spelling::{decimal, unescaped};

pub fn add(actions: Actions) -> Actions {
    actions
        .on_node("identifierName", |cx| Ok(identifier(cx.text())))
        .on_node("nullLiteral", |cx| Ok(literal(cx, Ast::Null)))
        .on_node("booleanLiteral", |cx| Ok(literal(cx, cx.text() == "true")))
        .on_node("decimalLiteral", |cx| Ok(literal(cx, cx.text().replace('_', "").parse::<f64>()?)))
        .on_node(["hexIntegerLiteral", "octalIntegerLiteral"], whole_number)
        .on_node("stringLiteral", |cx| {
            Ok(literal(cx, unescaped(&cx.text()[1..cx.text().len() - 1])))
        })
        // JSON has no regular expressions, and for such a language ESTree's value is `null`.
        .on("regularExpressionLiteral", |cx, [_, pattern, _, flags]| {
            let regex = object!(pattern: pattern.text(), flags: flags.text());
            Ok(literal(cx, Ast::Null).with("regex", regex))
        })
}

pub fn identifier(text: &str) -> Ast {
    node!("Identifier", name: unescaped(text))
}

pub fn literal(cx: &Cx<'_>, value: impl Into<Ast>) -> Ast {
    node!("Literal", value: value.into(), raw: cx.text())
}

/// A number in a radix other than ten. The way through its decimal digits rounds it only once.
pub fn whole_number(cx: &mut Cx<'_>) -> ActionResult<Ast> {
    Ok(literal(cx, decimal(cx.text()).parse::<f64>()?))
}
