//! Operators, calls, and array and object literals.

use ohmic::{ActionResult, Ast, Node};

use super::statements::function;
use crate::node::{Actions, Cx, Fields, into_items, list, node, wraps};

pub fn add(actions: Actions) -> Actions {
    add_collections(add_operators(actions))
        .on("CallExpression_call", |cx, [callee, arguments]| {
            Ok(call(cx.eval(callee)?, cx.eval(arguments)?))
        })
        .on(["CallExpression_index", "MemberExpression_index"], |cx, [object, _, index, _]| {
            Ok(member(cx.eval(object)?, cx.eval(index)?, true))
        })
        .on(["CallExpression_property", "MemberExpression_property"], |cx, [object, _, name]| {
            Ok(member(cx.eval(object)?, cx.eval(name)?, false))
        })
        .on("MemberExpression_new", |cx, [_, callee, arguments]| {
            Ok(node!("NewExpression", callee: cx.eval(callee)?, arguments: cx.eval(arguments)?))
        })
        .on("NewExpression_new", |cx, [_, callee]| {
            Ok(node!("NewExpression", callee: cx.eval(callee)?, arguments: Vec::new()))
        })
        .on("Arguments", |cx, [_, arguments, _]| Ok(list(cx, arguments)?.into()))
        .forward("PrimaryExpression_parenthesized", 1)
        // `this` is the only such word that is a whole operand, and so is evaluated.
        .on_node("expressionWord", |_| Ok(node!("ThisExpression")))
}

fn add_operators(actions: Actions) -> Actions {
    let levels = ["BitwiseOR", "BitwiseXOR", "BitwiseAND", "Equality", "Relational", "Shift"];
    let levels = levels.into_iter().chain(["Additive", "Multiplicative"]);
    let binary_rules: Vec<_> = levels.map(|level| format!("{level}Expression_binary")).collect();
    actions
        .on("Expression_sequence", |cx, [left, _, right]| {
            let mut first = cx.eval(left)?;
            let mut all = match wraps(left, "Expression_sequence") {
                true => into_items(first.take("expressions")),
                false => vec![first],
            };
            all.push(cx.eval(right)?);
            Ok(node!("SequenceExpression", expressions: all))
        })
        .on("AssignmentExpression_assignment", |cx, parts| infix(cx, "AssignmentExpression", parts))
        .on("ConditionalExpression_conditional", |cx, [test, _, consequent, _, alternate]| {
            Ok(node!("ConditionalExpression", test: cx.eval(test)?,
                consequent: cx.eval(consequent)?, alternate: cx.eval(alternate)?))
        })
        .on(["LogicalORExpression_binary", "LogicalANDExpression_binary"], |cx, parts| {
            infix(cx, "LogicalExpression", parts)
        })
        .on(binary_rules, |cx, parts| infix(cx, "BinaryExpression", parts))
        .on("UnaryExpression_unary", |cx, [operator, argument]| {
            Ok(node!("UnaryExpression", operator: operator.text(), prefix: true,
                argument: cx.eval(argument)?))
        })
        .on("UnaryExpression_prefix", |cx, [operator, argument]| {
            update(cx, operator, argument, true)
        })
        .on("PostfixExpression_postfix", |cx, [argument, operator]| {
            update(cx, operator, argument, false)
        })
}

fn add_collections(actions: Actions) -> Actions {
    actions
        .on("ArrayLiteral", |cx, parts| {
            Ok(node!("ArrayExpression", elements: elements(cx, parts)?))
        })
        .on("Element_afterHoles", after_holes)
        .on("Elision", |_, [commas]| Ok(vec![Ast::Null; commas.child_count()].into()))
        .on("ObjectLiteral", |cx, [_, properties, _, _]| {
            Ok(node!("ObjectExpression", properties: list(cx, properties)?))
        })
        .on("PropertyName", |cx, [key]| Ok(property(cx.eval(key)?)))
        .on("PropertyAssignment_value", name_and_value)
        .on("PropertyAssignment_getter", getter)
        .on("PropertyAssignment_setter", setter)
}

pub fn infix(cx: &mut Cx<'_>, kind: &str, parts: [Node<'_>; 3]) -> ActionResult<Ast> {
    let [left, operator, right] = parts;
    Ok(node!(kind, left: cx.eval(left)?, operator: operator.text(), right: cx.eval(right)?))
}

fn update(cx: &mut Cx<'_>, sign: Node<'_>, argument: Node<'_>, prefix: bool) -> ActionResult<Ast> {
    Ok(node!("UpdateExpression", operator: sign.text(), prefix: prefix,
        argument: cx.eval(argument)?))
}

pub fn call(callee: Ast, arguments: Ast) -> Ast {
    node!("CallExpression", callee: callee, arguments: arguments, optional: false)
}

pub fn member(object: Ast, property: Ast, is_computed: bool) -> Ast {
    node!("MemberExpression", object: object, property: property, computed: is_computed,
        optional: false)
}

/// What is between the brackets of an array, with `null` for a hole.
pub fn elements(cx: &mut Cx<'_>, [_, items, _, holes, _]: [Node<'_>; 5]) -> ActionResult<Vec<Ast>> {
    let items = list(cx, items)?.into_iter().flat_map(into_items);
    Ok(items.chain(list(cx, holes)?).collect())
}

/// An element and the holes before it, as an array that `elements` opens again.
pub fn after_holes(cx: &mut Cx<'_>, [holes, element]: [Node<'_>; 2]) -> ActionResult<Ast> {
    let mut items = list(cx, holes)?;
    items.push(cx.eval(element)?);
    Ok(items.into())
}

/// A property that still lacks its value. It is what the name of a property evaluates to.
pub fn property(key: Ast) -> Ast {
    node!("Property", method: false, shorthand: false, computed: false, key: key, kind: "init")
}

pub fn name_and_value(cx: &mut Cx<'_>, [name, _, value]: [Node<'_>; 3]) -> ActionResult<Ast> {
    Ok(cx.eval(name)?.with("value", cx.eval(value)?))
}

pub fn getter(cx: &mut Cx<'_>, [_, name, _, _, _, body, _]: [Node<'_>; 7]) -> ActionResult<Ast> {
    let value = function(Vec::new(), cx.eval(body)?);
    Ok(cx.eval(name)?.with("kind", "get").with("value", value))
}

pub fn setter(cx: &mut Cx<'_>, children: [Node<'_>; 8]) -> ActionResult<Ast> {
    let [_, name, _, param, _, _, body, _] = children;
    let value = function(vec![cx.eval(param)?], cx.eval(body)?);
    Ok(cx.eval(name)?.with("kind", "set").with("value", value))
}
