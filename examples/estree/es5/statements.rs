//! Programs, functions and statements.

use ohmic::{ActionResult, Ast, Node};

use crate::node::{Actions, Cx, Fields, list, node};

pub fn add(actions: Actions) -> Actions {
    add_loops(add_functions(actions))
        .on("Block", |cx, [_, body, _]| Ok(node!("BlockStatement", body: list(cx, body)?)))
        .on("VariableStatement", |cx, [kind, list, _]| declaration(cx, kind, list))
        .on("VariableDeclaration", |cx, [id, init]| {
            Ok(node!("VariableDeclarator", id: cx.eval(id)?, init: cx.eval_optional(init)?))
        })
        .forward("Initialiser", 1)
        .on_node("EmptyStatement", |_| Ok(node!("EmptyStatement")))
        .on_node("DebuggerStatement", |_| Ok(node!("DebuggerStatement")))
        .on("ExpressionStatement", |cx, [expression, _]| {
            Ok(node!("ExpressionStatement", expression: cx.eval(expression)?))
        })
        .on("IfStatement", |cx, [_, _, test, _, consequent, _, alternate]| {
            Ok(node!("IfStatement", test: cx.eval(test)?, consequent: cx.eval(consequent)?,
                alternate: cx.eval_optional(alternate)?))
        })
        .on(["ContinueStatement", "BreakStatement"], |cx, [_, label, _]| {
            Ok(node!(rule_name(cx), label: cx.eval_optional(label)?))
        })
        .on(["ReturnStatement", "ThrowStatement"], |cx, [_, argument, _]| {
            Ok(node!(rule_name(cx), argument: cx.eval_optional(argument)?))
        })
        .on("WithStatement", |cx, [_, _, object, _, body]| {
            Ok(node!("WithStatement", object: cx.eval(object)?, body: cx.eval(body)?))
        })
        .on("LabelledStatement", |cx, [label, _, body]| {
            Ok(node!("LabeledStatement", label: cx.eval(label)?, body: cx.eval(body)?))
        })
        .on("SwitchStatement", |cx, [_, _, value, _, cases]| {
            Ok(node!("SwitchStatement", discriminant: cx.eval(value)?, cases: cx.eval(cases)?))
        })
        .on("CaseBlock", |cx, [_, before, default, after, _]| {
            let mut cases = list(cx, before)?;
            cases.extend(cx.eval_optional(default)?);
            for optional in after.children() {
                cases.extend(list(cx, optional)?);
            }
            Ok(cases.into())
        })
        .on("CaseClause", |cx, [_, test, _, body]| {
            Ok(node!("SwitchCase", test: cx.eval(test)?, consequent: list(cx, body)?))
        })
        .on("DefaultClause", |cx, [_, _, body]| {
            Ok(node!("SwitchCase", test: Ast::Null, consequent: list(cx, body)?))
        })
        .on("TryStatement_catch", |cx, [_, block, handler, finalizer]| {
            Ok(node!("TryStatement", block: cx.eval(block)?, handler: cx.eval(handler)?,
                finalizer: cx.eval_optional(finalizer)?))
        })
        .on("TryStatement_finally", |cx, [_, block, finalizer]| {
            Ok(node!("TryStatement", block: cx.eval(block)?, handler: Ast::Null,
                finalizer: cx.eval(finalizer)?))
        })
        .on("Catch", |cx, [_, _, param, _, body]| {
            Ok(node!("CatchClause", param: cx.eval(param)?, body: cx.eval(body)?))
        })
        .forward("Finally", 1)
}

fn add_functions(actions: Actions) -> Actions {
    actions
        .on("Program", |cx, [body]| {
            Ok(node!("Program", body: cx.eval(body)?, sourceType: "script"))
        })
        .forward("Program_afterHtmlComment", 1)
        .on("SourceElements", |cx, [all]| with_directives(cx, all))
        .on("FunctionBody", |cx, [body]| Ok(node!("BlockStatement", body: cx.eval(body)?)))
        .on(
            ["FunctionDeclaration", "FunctionExpression"],
            |cx, [_, id, _, params, _, _, body, _]| {
                let function = function(list(cx, params)?, cx.eval(body)?);
                Ok(function.with("type", rule_name(cx)).with("id", cx.eval_optional(id)?))
            },
        )
}

fn add_loops(actions: Actions) -> Actions {
    actions
        .on("IterationStatement_doWhile", |cx, [_, body, _, _, test, _, _]| {
            Ok(node!("DoWhileStatement", body: cx.eval(body)?, test: cx.eval(test)?))
        })
        .on("IterationStatement_while", |cx, [_, _, test, _, body]| {
            Ok(node!("WhileStatement", test: cx.eval(test)?, body: cx.eval(body)?))
        })
        .on("IterationStatement_forVar", for_with_declaration)
        .on("IterationStatement_for", |cx, [_, _, init, _, test, _, update, _, body]| {
            let init = cx.eval_optional(init)?.into();
            for_statement(cx, init, [test, update, body])
        })
        .on("IterationStatement_forVarIn", |cx, [_, _, kind, left, _, right, _, body]| {
            Ok(node!("ForInStatement", left: declaration(cx, kind, left)?,
                right: cx.eval(right)?, body: cx.eval(body)?))
        })
        .on("IterationStatement_forIn", for_in)
}

/// An anonymous function.
pub fn function(params: Vec<Ast>, body: Ast) -> Ast {
    node!("FunctionExpression", id: Ast::Null, expression: false, generator: false, async: false,
        params: params, body: body)
}

pub fn declaration(cx: &mut Cx<'_>, kind: Node<'_>, declarators: Node<'_>) -> ActionResult<Ast> {
    Ok(node!("VariableDeclaration", declarations: list(cx, declarators)?, kind: kind.text()))
}

pub fn for_with_declaration(cx: &mut Cx<'_>, children: [Node<'_>; 10]) -> ActionResult<Ast> {
    let [_, _, kind, declarators, _, test, _, update, _, body] = children;
    let init = declaration(cx, kind, declarators)?;
    for_statement(cx, init, [test, update, body])
}

fn for_statement(cx: &mut Cx<'_>, init: Ast, parts: [Node<'_>; 3]) -> ActionResult<Ast> {
    let [test, update, body] = parts;
    Ok(node!("ForStatement", init: init, test: cx.eval_optional(test)?,
        update: cx.eval_optional(update)?, body: cx.eval(body)?))
}

pub fn for_in(cx: &mut Cx<'_>, children: [Node<'_>; 7]) -> ActionResult<Ast> {
    let [_, _, left, _, right, _, body] = children;
    Ok(node!("ForInStatement", left: cx.eval(left)?, right: cx.eval(right)?, body: cx.eval(body)?))
}

/// Evaluates statements, and marks the bare strings that they start with, such as `"use strict"`.
pub fn with_directives(cx: &mut Cx<'_>, all: Node<'_>) -> ActionResult<Ast> {
    let mut is_prologue = true;
    let statements = all.children().map(|child| {
        let statement = cx.eval(child)?;
        is_prologue &= child.text().starts_with(['"', '\'']);
        let string = statement.get("expression").and_then(|literal| literal.text("raw"));
        match string.filter(|_| is_prologue).map(|raw| raw[1..raw.len() - 1].to_owned()) {
            Some(directive) => Ok(statement.with("directive", directive)),
            None => {
                is_prologue = false;
                Ok(statement)
            }
        }
    });
    Ok(statements.collect::<ActionResult<Vec<_>>>()?.into())
}

/// For the rules that ESTree calls by the same name.
fn rule_name<'a>(cx: &Cx<'a>) -> &'a str {
    cx.node().rule_name().expect("the action is keyed by a rule")
}
