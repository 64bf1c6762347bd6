//! The interpreter as two operations over the tree.

use std::rc::Rc;

use anyhow::Result;
use ohmic::{ActionError, ActionResult, Actions, Cx, Grammar, Node, Operation, Semantics, Tree};

use super::{
    resolver::Resolved,
    runtime::{Function, Scope, Value},
};

type State = Rc<Resolved>;

pub struct Interpreter {
    semantics: Semantics,
    eval: Operation<Value, State, Scope>,
}

struct Return(Value);

impl Interpreter {
    pub fn new(grammar: &Grammar) -> Result<Interpreter> {
        let mut semantics = Semantics::new(grammar);
        let exec = semantics.add_operation("exec", Actions::new())?;
        let eval = semantics.add_operation("eval", expressions(exec))?;
        semantics.add_actions(exec, statements(eval))?;
        Ok(Interpreter { semantics, eval })
    }

    /// Gives what the program returns.
    pub fn run(&self, tree: &Tree, resolved: &State, scope: &Scope) -> Result<Value> {
        Ok(self.semantics.run_with(self.eval, tree, &mut resolved.clone(), scope.clone())?)
    }
}

fn statements(eval: Operation<Value, State, Scope>) -> Actions<(), State, Scope> {
    Actions::<(), State, Scope>::new()
        .on("Block", |cx, [_, statements, _]| {
            cx.eval_with(statements, cx.argument().nested(Vec::new()))
        })
        .on_iteration(|cx| cx.node().children().try_for_each(|statement| cx.eval(statement)))
        .on("Statement_let", move |cx, [_, _, _, value, _]| {
            cx.argument().define(cx.call(eval, value)?);
            Ok(())
        })
        .on("Statement_function", |cx, [_, _, _, parameters, _, _]| {
            let (node, scope) = (cx.node(), cx.argument());
            let (body, parameters) = (cx.state().functions[node], parameters.elements().len());
            let function = Function { body, parameters, scope: scope.clone() };
            scope.define(Value::Function(Rc::new(function)));
            Ok(())
        })
        .on("Statement_if", move |cx, [_, condition, then, _, otherwise]| {
            match cx.call(eval, condition)?.is_true() {
                true => cx.eval(then),
                false => cx.eval_optional(otherwise).map(drop),
            }
        })
        .on("Statement_while", move |cx, [_, condition, body]| {
            while cx.call(eval, condition)?.is_true() {
                cx.eval(body)?;
            }
            Ok(())
        })
        .on("Statement_return", move |cx, [_, value, _]| {
            Err(ActionError::throw(Return(cx.call(eval, value)?)))
        })
        .on("Statement_expression", move |cx, [value, _]| cx.call(eval, value).map(drop))
}

fn expressions(exec: Operation<(), State, Scope>) -> Actions<Value, State, Scope> {
    Actions::<Value, State, Scope>::new()
        .on("Program", move |cx, [statements]| returned(cx.call(exec, statements)))
        .on("Assignment_assign", |cx, [variable, _, value]| {
            let value = cx.eval(value)?;
            cx.argument().set(cx.state().slots[variable], value.clone());
            Ok(value)
        })
        .on("Or_or", |cx, [left, _, right]| match cx.eval(left)? {
            left if left.is_true() => Ok(left),
            _ => cx.eval(right),
        })
        .on("And_and", |cx, [left, _, right]| match cx.eval(left)? {
            left if left.is_true() => cx.eval(right),
            left => Ok(left),
        })
        .on("Equality_equal", |cx, [a, _, b]| Ok(Value::Bool(number(cx, a)? == number(cx, b)?)))
        .on("Comparison_less", |cx, [a, _, b]| Ok(Value::Bool(number(cx, a)? < number(cx, b)?)))
        .on("Sum_plus", |cx, [a, _, b]| Ok(Value::Number(number(cx, a)? + number(cx, b)?)))
        .on("Sum_minus", |cx, [a, _, b]| Ok(Value::Number(number(cx, a)? - number(cx, b)?)))
        .on("Product_times", |cx, [a, _, b]| Ok(Value::Number(number(cx, a)? * number(cx, b)?)))
        .on("Product_divide", |cx, [a, _, b]| Ok(Value::Number(number(cx, a)? / number(cx, b)?)))
        .on("Unary_negate", |cx, [_, operand]| Ok(Value::Number(-number(cx, operand)?)))
        .on("Call_call", move |cx, [callee, _, arguments, _]| {
            let (body, scope) = cx.eval(callee)?.enter(cx.eval_all(arguments)?)?;
            let resolved = cx.state().clone();
            returned(cx.call_with(exec, &resolved.bodies[body], scope))
        })
        .forward("Primary_paren", 1)
        .on_node("variable", |cx| {
            let node = cx.node();
            Ok(cx.argument().get(cx.state().slots[node]))
        })
        .on_node("number", |cx| {
            let node = cx.node();
            Ok(Value::Number(cx.state().numbers[node]))
        })
}

fn number(cx: &mut Cx<'_, Value, State, Scope>, node: Node<'_>) -> ActionResult<f64> {
    Ok(cx.eval(node)?.number()?)
}

fn returned(result: ActionResult<()>) -> ActionResult<Value> {
    match result {
        Ok(()) => Ok(Value::Nil),
        Err(error) => error.catch().map(|Return(value)| value),
    }
}
