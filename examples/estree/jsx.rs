//! The actions for what JSX adds.

use ohmic::{ActionResult, Ast, Node};

use crate::entities::decoded;
use crate::es5::literals::literal;
use crate::node::{Actions, Cx, node};

pub fn actions() -> Actions {
    Actions::new()
        .on("JSXElement_selfClosing", |cx, [_, name, attributes, _, _]| {
            Ok(node!("JSXElement", openingElement: opening(cx, name, attributes, true)?,
                closingElement: Ast::Null, children: Vec::new()))
        })
        .on("JSXElement_paired", |cx, [_, name, attributes, _, children, _, _, _, _]| {
            Ok(node!("JSXElement", openingElement: opening(cx, name, attributes, false)?,
                closingElement: node!("JSXClosingElement", name: cx.eval(name)?),
                children: cx.eval_all(children)?))
        })
        .on("JSXFragment", |cx, [_, _, children, _, _, _]| {
            let opening = node!("JSXOpeningFragment", attributes: Vec::new(), selfClosing: false);
            Ok(node!("JSXFragment", openingFragment: opening,
                closingFragment: node!("JSXClosingFragment"), children: cx.eval_all(children)?))
        })
        .on("JSXNamespacedName", |cx, [namespace, _, name]| {
            Ok(node!("JSXNamespacedName", namespace: cx.eval(namespace)?, name: cx.eval(name)?))
        })
        .on("JSXMemberExpression_property", |cx, [object, _, name]| {
            Ok(node!("JSXMemberExpression", object: cx.eval(object)?, property: cx.eval(name)?))
        })
        .on_node("jsxIdentifier", |cx| Ok(node!("JSXIdentifier", name: cx.text())))
        .on("JSXAttributes", |cx, [all]| Ok(cx.eval_all(all)?.into()))
        .on("JSXAttribute", |cx, [name, _, value]| {
            Ok(node!("JSXAttribute", name: cx.eval(name)?, value: cx.eval_optional(value)?))
        })
        .on("JSXSpreadAttribute", |cx, [_, _, argument, _]| {
            Ok(node!("JSXSpreadAttribute", argument: cx.eval(argument)?))
        })
        .on("JSXSpreadChild", |cx, [_, _, expression, _]| {
            Ok(node!("JSXSpreadChild", expression: cx.eval(expression)?))
        })
        .on("JSXExpressionContainer", |cx, [_, expression, _]| {
            let inside = cx.eval_optional(expression)?.unwrap_or(node!("JSXEmptyExpression"));
            Ok(node!("JSXExpressionContainer", expression: inside))
        })
        .on_node("jsxString", |cx| Ok(literal(cx, decoded(&cx.text()[1..cx.text().len() - 1]))))
        .on_node("jsxText", |cx| {
            Ok(node!("JSXText", value: decoded(&cx.text().replace("\r\n", "\n")), raw: cx.text()))
        })
}

fn opening(
    cx: &mut Cx<'_>,
    name: Node<'_>,
    attributes: Node<'_>,
    closes_itself: bool,
) -> ActionResult<Ast> {
    Ok(node!("JSXOpeningElement", name: cx.eval(name)?, attributes: cx.eval(attributes)?,
        selfClosing: closes_itself))
}
