//! Patterns, and the new properties of object literals.

use ohmic::Ast;

use crate::es5::expressions::{after_holes, elements, infix, name_and_value, property};
use crate::node::{Actions, Fields, list, node, wraps};

pub fn add(actions: Actions) -> Actions {
    actions
        .on("AssignmentExpression_destructuring", |cx, parts| {
            infix(cx, "AssignmentExpression", parts)
        })
        .on("ArrayPattern", |cx, parts| Ok(node!("ArrayPattern", elements: elements(cx, parts)?)))
        .on("ArrayPatternElement", after_holes)
        .on("ObjectPattern", |cx, [_, properties, _, _]| {
            Ok(node!("ObjectPattern", properties: list(cx, properties)?))
        })
        .on("PatternProperty_value", name_and_value)
        .on(["PatternProperty_shorthand", "PropertyAssignment_shorthand"], |cx, [value]| {
            Ok(shorthand(cx.eval(value)?))
        })
        .on("PatternElement", |cx, [target, default]| {
            let target = cx.eval(target)?;
            Ok(match cx.eval_optional(default)? {
                Some(default) => node!("AssignmentPattern", left: target, right: default),
                None => target,
            })
        })
        .on("RestElement", |cx, [_, target]| Ok(node!("RestElement", argument: cx.eval(target)?)))
        .on_node("PropertyName", |cx| {
            Ok(cx.inherited()?.with("computed", wraps(cx.node(), "ComputedPropertyName")))
        })
        .forward("ComputedPropertyName", 1)
}

/// `value` is a name, or a name with a default.
fn shorthand(value: Ast) -> Ast {
    let key = value.get("left").unwrap_or(&value).clone();
    property(key).with("shorthand", true).with("value", value)
}
