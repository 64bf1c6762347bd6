//! Two operations that call each other: `exec` for statements and `eval` for expressions.
//!
//! Their state is where `print` writes, and their argument is the scope.

use std::io::Write;
use std::rc::Rc;

use ohmic::{ActionResult, Actions, Cx, Node, Operation, Semantics, SemanticsError};

use crate::value::{Closure, Scope, Value};

pub type Output = Box<dyn Write>;
pub type Exec = Operation<Flow, Output, Scope>;
pub type Eval = Operation<Value, Output, Scope>;

/// How a statement ended.
pub enum Flow {
    /// Normally, with the value that a prompt shows.
    Next(Value),
    Return(Value),
}

pub const DONE: ActionResult<Flow> = Ok(Flow::Next(Value::Nil));

pub fn add(semantics: &mut Semantics) -> Result<(Exec, Eval), SemanticsError> {
    let exec = semantics.add_operation("exec", Actions::new())?;
    let eval = semantics.add_operation("eval", expressions(exec))?;
    semantics.add_actions(exec, statements(eval))?;
    Ok((exec, eval))
}

fn statements(eval: Eval) -> Actions<Flow, Output, Scope> {
    Actions::<Flow, Output, Scope>::new()
        .on("Program", |cx, [statements, _]| cx.eval(statements))
        .on("Block", |cx, [_, statements, _]| cx.eval_with(statements, cx.argument().nested()))
        .on_iteration(|cx| {
            let mut flow = Flow::Next(Value::Nil);
            for statement in cx.node().children() {
                flow = cx.eval(statement)?;
                if let Flow::Return(_) = flow {
                    break;
                }
            }
            Ok(flow)
        })
        .on("Statement_let", move |cx, [_, name, _, value, _]| {
            cx.argument().define(name.text(), cx.call(eval, value)?);
            DONE
        })
        .on("Statement_function", move |cx, [_, name, function]| {
            cx.argument().define(name.text(), cx.call(eval, function)?);
            DONE
        })
        .on("Statement_assign", move |cx, [name, _, value, _]| {
            let value = cx.call(eval, value)?;
            cx.argument().access(name.text(), |variable| *variable = value)?;
            DONE
        })
        .on("Statement_if", move |cx, [_, condition, then, _, otherwise]| {
            let holds = cx.call(eval, condition)?.is_true();
            cx.eval(if holds { then } else { otherwise })
        })
        .on("Statement_while", move |cx, [_, condition, body]| {
            while cx.call(eval, condition)?.is_true() {
                if let flow @ Flow::Return(_) = cx.eval(body)? {
                    return Ok(flow);
                }
            }
            DONE
        })
        .on("Statement_return", move |cx, [_, value, _]| cx.call(eval, value).map(Flow::Return))
        .on("Statement_expression", move |cx, [value, _]| cx.call(eval, value).map(Flow::Next))
}

fn expressions(exec: Exec) -> Actions<Value, Output, Scope> {
    Actions::<Value, Output, Scope>::new()
        .on("Or_or", |cx, [left, _, right]| match cx.eval(left)? {
            left if left.is_true() => Ok(left),
            _ => cx.eval(right),
        })
        .on("And_and", |cx, [left, _, right]| match cx.eval(left)? {
            left if left.is_true() => cx.eval(right),
            left => Ok(left),
        })
        .on(["Comparison_binary", "Sum_binary", "Product_binary"], |cx, [left, operator, right]| {
            binary(cx.eval(left)?, operator.text(), cx.eval(right)?)
        })
        .on("Unary_negate", |cx, [_, operand]| Ok(Value::Number(-cx.eval(operand)?.number()?)))
        .on("Unary_not", |cx, [_, operand]| Ok(Value::Bool(!cx.eval(operand)?.is_true())))
        .on("Call_call", move |cx, [callee, _, arguments, _]| call(cx, exec, callee, arguments))
        .on("Function", |cx, [_, parameters, _, body]| {
            Ok(Value::Closure(Rc::new(Closure {
                parameters: parameters.elements().map(|name| name.text().to_owned()).collect(),
                body: body.to_owned_node(),
                scope: cx.argument().clone(),
            })))
        })
        .forward(["Primary_paren", "Primary_function"], 1)
        .on_node("variable", |cx| cx.argument().access(cx.text(), |value| value.clone()))
        .on_node("number", |cx| Ok(Value::Number(cx.text().parse()?)))
        .on_node("string", |cx| Ok(Value::Text(cx.text().trim_matches('"').into())))
        .on_node(["true", "false"], |cx| Ok(Value::Bool(cx.text() == "true")))
        .on_node("nil", |_| Ok(Value::Nil))
}

fn binary(left: Value, operator: &str, right: Value) -> ActionResult<Value> {
    Ok(match (&left, operator) {
        (_, "==") => Value::Bool(left == right),
        (_, "!=") => Value::Bool(left != right),
        (Value::Text(text), "+") => Value::Text(format!("{text}{right}").into()),
        _ => match (left.number()?, operator, right.number()?) {
            (left, "<", right) => Value::Bool(left < right),
            (left, "<=", right) => Value::Bool(left <= right),
            (left, ">", right) => Value::Bool(left > right),
            (left, ">=", right) => Value::Bool(left >= right),
            (left, "+", right) => Value::Number(left + right),
            (left, "-", right) => Value::Number(left - right),
            (left, "*", right) => Value::Number(left * right),
            (left, "/", right) => Value::Number(left / right),
            (left, _, right) => Value::Number(left % right),
        },
    })
}

fn call(
    cx: &mut Cx<Value, Output, Scope>,
    exec: Exec,
    callee: Node,
    arguments: Node,
) -> ActionResult<Value> {
    match (cx.eval(callee)?, cx.eval_all(arguments)?) {
        (Value::Print, values) => {
            let texts: Vec<_> = values.iter().map(Value::to_string).collect();
            writeln!(cx.state(), "{}", texts.join(" "))?;
            Ok(Value::Nil)
        }
        (Value::Closure(closure), values) if closure.parameters.len() == values.len() => {
            let scope = closure.scope.nested();
            for (name, value) in closure.parameters.iter().zip(values) {
                scope.define(name, value);
            }
            match cx.call_with(exec, &closure.body, scope)? {
                Flow::Return(value) => Ok(value),
                Flow::Next(_) => Ok(Value::Nil),
            }
        }
        (Value::Closure(closure), values) => {
            let (wanted, given) = (closure.parameters.len(), values.len());
            let error = cx.error(format!("wrong number of arguments: {given} for {wanted}"));
            Err(error.with_related(&closure.body, "the function's body"))
        }
        (other, _) => Err(cx.error(format!("{other} is not a function")).at(callee)),
    }
}
