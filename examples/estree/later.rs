//! The actions for what ES2017, ES2020, ES2022 and ES2025 add.

use ohmic::{Ast, Node};

use crate::es5::expressions::{call, infix, member, property};
use crate::es5::literals::literal;
use crate::es2015::for_of;
use crate::es2015::functions::{class_member, method, named_function};
use crate::es2015::modules::with_source;
use crate::node::{Actions, Fields, is_present, list, node, object, wraps};
use crate::spelling::{decimal, unescaped};

pub fn es2017() -> Actions {
    Actions::new()
        .on("ExponentiationExpression_binary", |cx, parts| infix(cx, "BinaryExpression", parts))
        .forward(["FormalParameterList_trailingComma", "ArgumentList_trailingComma"], 0)
        .forward("PropertySetParameterList_trailingComma", 0)
        .on(["AsyncFunctionDeclaration", "AsyncFunctionExpression"], |cx, [_, _, id, tail]| {
            named_function(cx, id, tail, &["async"])
        })
        .on("MethodDefinition_async", |cx, [_, name, tail]| method(cx, name, tail, &["async"]))
        .on("AsyncArrowFunction", |cx, [_, arrow]| Ok(cx.eval(arrow)?.with("async", true)))
        .on("AwaitExpression", |cx, [_, argument]| {
            Ok(node!("AwaitExpression", argument: cx.eval(argument)?))
        })
}

pub fn es2020() -> Actions {
    let optional = |link: Ast, punctuator: Node<'_>| link.with("optional", is_present(punctuator));
    Actions::new()
        .on(["AsyncGeneratorDeclaration", "AsyncGeneratorExpression"], |cx, [_, _, _, id, tail]| {
            named_function(cx, id, tail, &["async", "generator"])
        })
        .on("MethodDefinition_asyncGenerator", |cx, [_, _, name, tail]| {
            method(cx, name, tail, &["async", "generator"])
        })
        .on("IterationStatement_forAwait", |cx, [_, rest @ ..]: [Node<'_>; 8]| {
            Ok(for_of(cx, rest)?.with("await", true))
        })
        .on("CatchWithoutBinding", |cx, [_, body]| {
            Ok(node!("CatchClause", param: Ast::Null, body: cx.eval(body)?))
        })
        .on("OptionalExpression", |cx, [chain]| {
            Ok(node!("ChainExpression", expression: cx.eval(chain)?))
        })
        .on("OptionalChain_call", move |cx, [callee, punctuator, arguments]| {
            Ok(optional(call(cx.eval(callee)?, cx.eval(arguments)?), punctuator))
        })
        .on("OptionalChain_index", move |cx, [object, punctuator, _, index, _]| {
            Ok(optional(member(cx.eval(object)?, cx.eval(index)?, true), punctuator))
        })
        .on("OptionalChain_property", |cx, [object, dot, name]| {
            Ok(member(cx.eval(object)?, cx.eval(name)?, false).with("optional", dot.text() == "?."))
        })
        .on("CoalesceExpression_binary", |cx, parts| infix(cx, "LogicalExpression", parts))
        .on("ImportCall", |cx, [_, _, arguments, _]| {
            let mut arguments = list(cx, arguments)?.into_iter();
            Ok(node!("ImportExpression", source: arguments.next(), options: arguments.next()))
        })
        .on("ExportDeclaration_namespace", |cx, [_, _, _, name, from, _]| {
            let export = node!("ExportAllDeclaration", exported: cx.eval(name)?);
            with_source(cx, export, from)
        })
        // JSON has no big integers, and for such a language ESTree's value is `null`.
        .on("bigIntLiteral", |cx, [digits, _]| {
            Ok(literal(cx, Ast::Null).with("bigint", decimal(digits.text())))
        })
}

pub fn es2022() -> Actions {
    Actions::new()
        .on("ClassElement_field", |cx, [field, _]| {
            Ok(class_member("PropertyDefinition", cx.eval(field)?, false))
        })
        .on("ClassElement_staticField", |cx, [_, field, _]| {
            Ok(class_member("PropertyDefinition", cx.eval(field)?, true))
        })
        .on("FieldDefinition", |cx, [name, value]| {
            Ok(cx.eval(name)?.with("value", cx.eval_optional(value)?))
        })
        .on("ClassStaticBlock", |cx, [_, block]| Ok(cx.eval(block)?.with("type", "StaticBlock")))
        .on_node("ClassElementName", |cx| {
            let name = cx.inherited()?;
            Ok(if wraps(cx.node(), "privateIdentifier") { property(name) } else { name })
        })
        .on_node("privateIdentifier", |cx| {
            Ok(node!("PrivateIdentifier", name: unescaped(&cx.text()[1..])))
        })
        .on("RelationalExpression_private", |cx, parts| infix(cx, "BinaryExpression", parts))
}

pub fn es2025() -> Actions {
    Actions::new()
        .forward(["Program_afterHashbang", "Module_afterHashbang"], 1)
        .on("ModuleSpecifier", |cx, [only]| match wraps(cx.node(), "ModuleSpecifier_attributes") {
            true => cx.eval(only),
            false => cx.inherited(),
        })
        .on("ModuleSpecifier_attributes", |cx, [source, attributes]| {
            Ok(object!(source: cx.eval(source)?, attributes: cx.eval(attributes)?))
        })
        .on("WithClause", |cx, [_, _, attributes, _, _]| Ok(list(cx, attributes)?.into()))
        .on("ImportAttribute", |cx, [key, _, value]| {
            Ok(node!("ImportAttribute", key: cx.eval(key)?, value: cx.eval(value)?))
        })
        .on("ImportArguments_options", |cx, [source, _, options, _]| {
            Ok(vec![cx.eval(source)?, cx.eval(options)?].into())
        })
        .forward("ImportArguments_trailingComma", 0)
}
