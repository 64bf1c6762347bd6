//! Two operations that call each other: `exec` for statements and `eval` for expressions.
//!
//! Their state is the machine, and their argument is the scope. A statement gives the value that a
//! prompt shows. `return` and `break` are thrown, and caught by the call or the loop around them.

use std::io::Write;
use std::rc::Rc;

use ohmic::{
    ActionError, ActionResult, Actions, Cx, Node, NodeMap, Operation, Semantics, SemanticsError,
};

use crate::value::{Closure, Scope, Value};

pub type Interpret = Operation<Value, Machine, Scope>;
pub type Context<'a> = Cx<'a, Value, Machine, Scope>;

pub struct Machine {
    /// Where `print` writes.
    pub output: Box<dyn Write>,
    /// The value of each literal that has been read.
    constants: NodeMap<Value>,
}

struct Return(Value);
struct Break;

impl Machine {
    pub fn new(output: impl Write + 'static) -> Machine {
        Machine { output: Box::new(output), constants: NodeMap::new() }
    }
}

/// Gives `exec` and `eval`.
pub fn add(semantics: &mut Semantics) -> Result<(Interpret, Interpret), SemanticsError> {
    let exec = semantics.add_operation("exec", Actions::new())?;
    let eval = semantics.add_operation("eval", expressions(exec))?;
    semantics.add_actions(exec, statements(eval))?;
    Ok((exec, eval))
}

/// Runs the body of a loop once, and tells whether the loop goes on.
pub fn turn(cx: &mut Context, body: Node, scope: Scope) -> ActionResult<bool> {
    match cx.eval_with(body, scope) {
        Ok(_) => Ok(true),
        Err(error) => error.catch().map(|Break| false),
    }
}

fn statements(eval: Interpret) -> Actions<Value, Machine, Scope> {
    Actions::<Value, Machine, Scope>::new()
        .on("Program", |cx, [statements, _]| cx.eval(statements))
        .on("Block", |cx, [_, statements, _]| cx.eval_with(statements, cx.argument().nested()))
        .on_iteration(|cx| cx.node().children().try_fold(Value::Nil, |_, child| cx.eval(child)))
        .on("Statement_let", move |cx, [_, name, _, value, _]| {
            cx.argument().define(name.text(), cx.call(eval, value)?);
            Ok(Value::Nil)
        })
        .on("Statement_function", move |cx, [_, name, function]| {
            cx.argument().define(name.text(), cx.call(eval, function)?);
            Ok(Value::Nil)
        })
        .on("Statement_assign", move |cx, [name, _, value, _]| {
            let value = cx.call(eval, value)?;
            cx.argument().access(name.text(), |variable| *variable = value)?;
            Ok(Value::Nil)
        })
        .on("Statement_if", move |cx, [_, condition, then, _, otherwise]| {
            let holds = cx.call(eval, condition)?.is_true();
            cx.eval(if holds { then } else { otherwise })
        })
        .on("Statement_while", move |cx, [_, condition, body]| {
            while cx.call(eval, condition)?.is_true() && turn(cx, body, cx.argument().clone())? {}
            Ok(Value::Nil)
        })
        .on("Statement_return", move |cx, [_, value, _]| {
            Err(ActionError::throw(Return(cx.call(eval, value)?)))
        })
        .on("Statement_break", |_, [_, _]| Err(ActionError::throw(Break)))
        .on("Statement_expression", move |cx, [value, _]| cx.call(eval, value))
}

fn expressions(exec: Interpret) -> Actions<Value, Machine, Scope> {
    Actions::<Value, Machine, Scope>::new()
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
        .on_node("number", |cx| constant(cx, |text| Ok(Value::Number(text.parse()?))))
        .on_node("string", |cx| constant(cx, |text| Ok(Value::Text(text.trim_matches('"').into()))))
        .on_node(["true", "false"], |cx| Ok(Value::Bool(cx.text() == "true")))
        .on_node("nil", |_| Ok(Value::Nil))
}

/// The value of a literal, which is read only once however often it is evaluated.
fn constant(cx: &mut Context, read: fn(&str) -> ActionResult<Value>) -> ActionResult<Value> {
    let node = cx.node();
    let constants = &mut cx.state().constants;
    if constants.get(node).is_none() {
        constants.insert(node, read(node.text())?);
    }
    Ok(constants[node].clone())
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

fn call(cx: &mut Context, exec: Interpret, callee: Node, arguments: Node) -> ActionResult<Value> {
    match (cx.eval(callee)?, cx.eval_all(arguments)?) {
        (Value::Print, values) => {
            let texts: Vec<_> = values.iter().map(Value::to_string).collect();
            writeln!(cx.state().output, "{}", texts.join(" "))?;
            Ok(Value::Nil)
        }
        (Value::Closure(closure), values) if closure.parameters.len() == values.len() => {
            let scope = closure.scope.nested();
            for (name, value) in closure.parameters.iter().zip(values) {
                scope.define(name, value);
            }
            match cx.call_with(exec, &closure.body, scope) {
                Ok(_) => Ok(Value::Nil),
                Err(error) => error.catch().map(|Return(value)| value),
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
