//! Arrow functions, generators, methods and classes.

use ohmic::{ActionResult, Ast, Node};

use crate::es5::expressions::{getter, setter};
use crate::es5::statements::function;
use crate::node::{Actions, Cx, Fields, into_items, list, node, wraps};

pub fn add(actions: Actions) -> Actions {
    add_classes(actions)
        .on("FunctionTail", |cx, [_, params, _, _, body, _]| {
            Ok(function(list(cx, params)?, cx.eval(body)?))
        })
        .on(["GeneratorDeclaration", "GeneratorExpression"], |cx, [_, _, id, tail]| {
            named_function(cx, id, tail, &["generator"])
        })
        .on("ArrowFunction", |cx, [params, _, body]| {
            let arrow = function(into_items(cx.eval(params)?), cx.eval(body)?);
            let is_expression = wraps(body, "ConciseBody_expression");
            Ok(arrow.with("type", "ArrowFunctionExpression").with("expression", is_expression))
        })
        .on("ArrowParameters_list", |cx, [_, params, _]| Ok(list(cx, params)?.into()))
        .forward("ConciseBody_block", 1)
        .on("YieldExpression_delegate", |cx, [_, _, argument]| {
            Ok(yielding(cx.eval(argument)?, true))
        })
        .on("YieldExpression_operand", |cx, [_, argument]| Ok(yielding(cx.eval(argument)?, false)))
        .on_node("YieldExpression_bare", |_| Ok(yielding(Ast::Null, false)))
        .on("MethodDefinition_plain", |cx, [name, tail]| method(cx, name, tail, &[]))
        .on("MethodDefinition_generator", |cx, [_, name, tail]| {
            method(cx, name, tail, &["generator"])
        })
        .on("MethodDefinition_getter", getter)
        .on("MethodDefinition_setter", setter)
}

fn add_classes(actions: Actions) -> Actions {
    actions
        .on("ClassDeclaration", |cx, [_, id, tail]| {
            Ok(cx.eval(tail)?.with("type", "ClassDeclaration").with("id", cx.eval(id)?))
        })
        .on("ClassExpression", |cx, [_, id, tail]| {
            Ok(cx.eval(tail)?.with("id", cx.eval_optional(id)?))
        })
        .on("ClassTail", |cx, [heritage, _, elements, _]| {
            let elements = elements.children().filter(|own| !wraps(*own, "ClassElement_empty"));
            let body: ActionResult<Vec<_>> = elements.map(|element| cx.eval(element)).collect();
            Ok(node!("ClassExpression", id: Ast::Null, superClass: cx.eval_optional(heritage)?,
                body: node!("ClassBody", body: body?)))
        })
        .forward("ClassHeritage", 1)
        .on("ClassElement_method", |cx, [method]| Ok(class_method(cx.eval(method)?, false)))
        .on("ClassElement_staticMethod", |cx, [_, method]| Ok(class_method(cx.eval(method)?, true)))
}

fn yielding(argument: Ast, delegates: bool) -> Ast {
    node!("YieldExpression", delegate: delegates, argument: argument)
}

/// The function of a `FunctionTail`, with these of `generator` and `async` set.
fn flagged(cx: &mut Cx<'_>, tail: Node<'_>, flags: &[&str]) -> ActionResult<Ast> {
    Ok(flags.iter().fold(cx.eval(tail)?, |function, flag| function.with(flag, true)))
}

/// The action for a declaration or an expression, which the rule's name tells apart.
pub fn named_function(
    cx: &mut Cx<'_>,
    id: Node<'_>,
    tail: Node<'_>,
    flags: &[&str],
) -> ActionResult<Ast> {
    let function = flagged(cx, tail, flags)?.with("id", cx.eval_optional(id)?);
    let is_declaration = cx.node().rule_name().is_some_and(|name| name.ends_with("Declaration"));
    Ok(if is_declaration { function.with("type", "FunctionDeclaration") } else { function })
}

/// A method, as the property of an object literal.
pub fn method(
    cx: &mut Cx<'_>,
    name: Node<'_>,
    tail: Node<'_>,
    flags: &[&str],
) -> ActionResult<Ast> {
    Ok(cx.eval(name)?.with("method", true).with("value", flagged(cx, tail, flags)?))
}

/// Turns a property into a member of a class.
pub fn class_member(kind: &str, mut property: Ast, is_static: bool) -> Ast {
    node!(kind, static: is_static, computed: property.take("computed"), key: property.take("key"),
        value: property.take("value"))
}

fn class_method(mut property: Ast, is_static: bool) -> Ast {
    let name = property.get("key").and_then(|key| match key.text("type") {
        Some("Identifier") => key.text("name"),
        _ => key.text("value"),
    });
    let is_plain = !is_static && property.get("computed") == Some(&Ast::Bool(false));
    let kind = match property.text("kind") {
        Some("init") if is_plain && name == Some("constructor") => "constructor".into(),
        Some("init") => "method".into(),
        _ => property.take("kind"),
    };
    class_member("MethodDefinition", property, is_static).with("kind", kind)
}
