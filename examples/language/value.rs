//! What a running program is made of.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use ohmic::{ActionError, ActionResult, OwnedNode};

#[derive(Clone)]
pub enum Value {
    Nil,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    Closure(Rc<Closure>),
    Print,
}

pub struct Closure {
    pub parameters: Vec<String>,
    /// Keeps its tree alive, so that a function outlives the line that defined it.
    pub body: OwnedNode,
    pub scope: Scope,
}

/// The variables of a block, inside those of the blocks around it.
#[derive(Clone, Default)]
pub struct Scope(Rc<Variables>);

#[derive(Default)]
struct Variables {
    values: RefCell<HashMap<String, Value>>,
    outer: Option<Scope>,
}

impl Value {
    pub fn is_true(&self) -> bool {
        !matches!(self, Value::Nil | Value::Bool(false))
    }

    pub fn number(&self) -> ActionResult<f64> {
        match self {
            Value::Number(number) => Ok(*number),
            Value::Text(text) => Err(ActionError::new(format!("{text:?} is not a number"))),
            other => Err(ActionError::new(format!("{other} is not a number"))),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Nil, Value::Nil) | (Value::Print, Value::Print) => true,
            (Value::Bool(left), Value::Bool(right)) => left == right,
            (Value::Number(left), Value::Number(right)) => left == right,
            (Value::Text(left), Value::Text(right)) => left == right,
            (Value::Closure(left), Value::Closure(right)) => Rc::ptr_eq(left, right),
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Nil => f.write_str("nil"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Number(value) => write!(f, "{value}"),
            Value::Text(text) => f.write_str(text),
            Value::Closure(_) | Value::Print => f.write_str("<function>"),
        }
    }
}

impl Scope {
    /// The outermost scope, with the built-in function.
    pub fn global() -> Scope {
        let scope = Scope::default();
        scope.define("print", Value::Print);
        scope
    }

    pub fn nested(&self) -> Scope {
        Scope(Rc::new(Variables { values: RefCell::default(), outer: Some(self.clone()) }))
    }

    pub fn define(&self, name: &str, value: Value) {
        self.0.values.borrow_mut().insert(name.to_owned(), value);
    }

    /// Reads or changes the innermost variable of this name.
    pub fn access<T>(&self, name: &str, action: impl FnOnce(&mut Value) -> T) -> ActionResult<T> {
        for scope in std::iter::successors(Some(self), |scope| scope.0.outer.as_ref()) {
            if let Some(value) = scope.0.values.borrow_mut().get_mut(name) {
                return Ok(action(value));
            }
        }
        Err(ActionError::new(format!("`{name}` is not defined")))
    }
}

impl Variables {
    fn release(&mut self, scopes: &mut Vec<Scope>) {
        scopes.extend(self.outer.take());
        for (_, value) in self.values.get_mut().drain() {
            if let Value::Closure(closure) = value {
                scopes.extend(Rc::into_inner(closure).map(|closure| closure.scope));
            }
        }
    }
}

/// A program can chain closures without end, so dropping them must not recurse.
impl Drop for Variables {
    fn drop(&mut self) {
        let mut scopes = Vec::new();
        self.release(&mut scopes);
        while let Some(Scope(scope)) = scopes.pop() {
            if let Some(mut variables) = Rc::into_inner(scope) {
                variables.release(&mut scopes);
            }
        }
    }
}
