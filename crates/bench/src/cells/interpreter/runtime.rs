//! The values and scopes that both interpreters use.

use std::{cell::RefCell, fmt, rc::Rc};

#[derive(Clone)]
pub enum Value {
    Nil,
    Bool(bool),
    Number(f64),
    Function(Rc<Function>),
}

pub struct Function {
    /// Its place in the interpreter's list of bodies.
    pub body: usize,
    pub parameters: usize,
    pub scope: Scope,
}

/// The variables of a block or a call, inside those around it.
#[derive(Clone, Default)]
pub struct Scope(Rc<Variables>);

#[derive(Default)]
struct Variables {
    values: RefCell<Vec<Value>>,
    outer: Option<Scope>,
}

/// Where a variable is: how many scopes out, and its index there.
#[derive(Clone, Copy)]
pub struct Slot {
    pub hops: u32,
    pub index: u32,
}

/// A value of the wrong type, or a call with the wrong number of arguments.
#[derive(Debug)]
pub struct TypeError;

impl Value {
    pub fn is_true(&self) -> bool {
        !matches!(self, Value::Nil | Value::Bool(false))
    }

    pub fn number(self) -> Result<f64, TypeError> {
        if let Value::Number(number) = self { Ok(number) } else { Err(TypeError) }
    }

    /// The body to run for a call of this value, and the scope to run it in.
    pub fn enter(self, arguments: Vec<Value>) -> Result<(usize, Scope), TypeError> {
        match self {
            Value::Function(function) if function.parameters == arguments.len() => {
                Ok((function.body, function.scope.nested(arguments)))
            }
            _ => Err(TypeError),
        }
    }
}

impl Scope {
    pub fn nested(&self, values: Vec<Value>) -> Scope {
        Scope(Rc::new(Variables { values: RefCell::new(values), outer: Some(self.clone()) }))
    }

    pub fn define(&self, value: Value) {
        self.0.values.borrow_mut().push(value);
    }

    pub fn get(&self, slot: Slot) -> Value {
        self.values(slot).borrow()[slot.index as usize].clone()
    }

    pub fn set(&self, slot: Slot, value: Value) {
        self.values(slot).borrow_mut()[slot.index as usize] = value;
    }

    /// A function holds the scope that holds it, so the outermost one must be emptied by hand.
    pub fn clear(&self) {
        self.0.values.take();
    }

    fn values(&self, slot: Slot) -> &RefCell<Vec<Value>> {
        let mut scope = self;
        for _ in 0..slot.hops {
            scope = scope.0.outer.as_ref().expect("the resolver counted these scopes");
        }
        &scope.0.values
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value has the wrong type")
    }
}

impl std::error::Error for TypeError {}
