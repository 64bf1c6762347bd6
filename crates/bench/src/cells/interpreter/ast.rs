//! The same interpreter as a `match` over an enum, with slots and constants in its nodes.

use std::rc::Rc;

use ohmic::{Node, Tree};

use super::{
    resolver::Resolved,
    runtime::{Function, Scope, Slot, TypeError, Value},
};

pub struct Program {
    statements: Vec<Statement>,
    bodies: Vec<Vec<Statement>>,
}

enum Statement {
    Let(Expr),
    Function { body: usize, parameters: usize },
    If(Expr, Vec<Statement>, Option<Vec<Statement>>),
    While(Expr, Vec<Statement>),
    Return(Expr),
    Expression(Expr),
}

enum Expr {
    Assign(Slot, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Binary(Box<Expr>, Operator, Box<Expr>),
    Negate(Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Variable(Slot),
    Number(f64),
}

#[derive(Clone, Copy)]
enum Operator {
    Equal,
    Less,
    Plus,
    Minus,
    Times,
    Divide,
}

/// Why a statement did not reach its end.
enum Jump {
    Return(Value),
    Error(TypeError),
}

impl Program {
    pub fn new(tree: &Tree, resolved: &Resolved) -> Program {
        let bodies = resolved.bodies.iter().map(|body| statements(body.node(), resolved)).collect();
        Program { statements: statements(child(tree.root(), 0), resolved), bodies }
    }

    /// Gives what the program returns.
    pub fn run(&self, scope: &Scope) -> Result<Value, TypeError> {
        self.call(&self.statements, scope)
    }

    fn call(&self, body: &[Statement], scope: &Scope) -> Result<Value, TypeError> {
        match body.iter().try_for_each(|statement| self.exec(statement, scope)) {
            Ok(()) => Ok(Value::Nil),
            Err(Jump::Return(value)) => Ok(value),
            Err(Jump::Error(error)) => Err(error),
        }
    }

    fn block(&self, statements: &[Statement], scope: &Scope) -> Result<(), Jump> {
        let scope = scope.nested(Vec::new());
        statements.iter().try_for_each(|statement| self.exec(statement, &scope))
    }

    fn exec(&self, statement: &Statement, scope: &Scope) -> Result<(), Jump> {
        let eval = |expr| self.eval(expr, scope).map_err(Jump::Error);
        match statement {
            Statement::Let(value) => scope.define(eval(value)?),
            &Statement::Function { body, parameters } => {
                let function = Function { body, parameters, scope: scope.clone() };
                scope.define(Value::Function(Rc::new(function)));
            }
            Statement::If(condition, then, otherwise) => {
                if eval(condition)?.is_true() {
                    self.block(then, scope)?;
                } else if let Some(otherwise) = otherwise {
                    self.block(otherwise, scope)?;
                }
            }
            Statement::While(condition, body) => {
                while eval(condition)?.is_true() {
                    self.block(body, scope)?;
                }
            }
            Statement::Return(value) => return Err(Jump::Return(eval(value)?)),
            Statement::Expression(value) => drop(eval(value)?),
        }
        Ok(())
    }

    fn eval(&self, expr: &Expr, scope: &Scope) -> Result<Value, TypeError> {
        Ok(match expr {
            Expr::Assign(slot, value) => {
                let value = self.eval(value, scope)?;
                scope.set(*slot, value.clone());
                value
            }
            Expr::Or(left, right) => match self.eval(left, scope)? {
                left if left.is_true() => left,
                _ => self.eval(right, scope)?,
            },
            Expr::And(left, right) => match self.eval(left, scope)? {
                left if left.is_true() => self.eval(right, scope)?,
                left => left,
            },
            Expr::Binary(left, operator, right) => {
                let left = self.eval(left, scope)?.number()?;
                let right = self.eval(right, scope)?.number()?;
                match operator {
                    Operator::Equal => Value::Bool(left == right),
                    Operator::Less => Value::Bool(left < right),
                    Operator::Plus => Value::Number(left + right),
                    Operator::Minus => Value::Number(left - right),
                    Operator::Times => Value::Number(left * right),
                    Operator::Divide => Value::Number(left / right),
                }
            }
            Expr::Negate(operand) => Value::Number(-self.eval(operand, scope)?.number()?),
            Expr::Call(callee, arguments) => {
                let callee = self.eval(callee, scope)?;
                let mut values = Vec::with_capacity(arguments.len());
                for argument in arguments {
                    values.push(self.eval(argument, scope)?);
                }
                let (body, scope) = callee.enter(values)?;
                self.call(&self.bodies[body], &scope)?
            }
            Expr::Variable(slot) => scope.get(*slot),
            Expr::Number(number) => Value::Number(*number),
        })
    }
}

fn statements(list: Node<'_>, resolved: &Resolved) -> Vec<Statement> {
    list.children().map(|node| statement(child(node, 0), resolved)).collect()
}

fn statement(node: Node<'_>, resolved: &Resolved) -> Statement {
    let expr = |index| expr(child(node, index), resolved);
    let block = |block| statements(child(block, 1), resolved);
    match node.case_name() {
        Some("let") => Statement::Let(expr(3)),
        Some("function") => Statement::Function {
            body: resolved.functions[node],
            parameters: child(node, 3).elements().len(),
        },
        Some("if") => {
            Statement::If(expr(1), block(child(node, 2)), child(node, 4).child(0).map(block))
        }
        Some("while") => Statement::While(expr(1), block(child(node, 2))),
        Some("return") => Statement::Return(expr(1)),
        _ => Statement::Expression(expr(0)),
    }
}

fn expr(node: Node<'_>, resolved: &Resolved) -> Expr {
    let operand = |index| Box::new(expr(child(node, index), resolved));
    let binary = |operator| Expr::Binary(operand(0), operator, operand(2));
    match node.case_name().or(node.rule_name()) {
        Some("assign") => Expr::Assign(resolved.slots[child(node, 0)], operand(2)),
        Some("or") => Expr::Or(operand(0), operand(2)),
        Some("and") => Expr::And(operand(0), operand(2)),
        Some("equal") => binary(Operator::Equal),
        Some("less") => binary(Operator::Less),
        Some("plus") => binary(Operator::Plus),
        Some("minus") => binary(Operator::Minus),
        Some("times") => binary(Operator::Times),
        Some("divide") => binary(Operator::Divide),
        Some("negate") => Expr::Negate(operand(1)),
        Some("call") => {
            Expr::Call(operand(0), child(node, 2).elements().map(|it| expr(it, resolved)).collect())
        }
        Some("paren") => *operand(1),
        Some("variable") => Expr::Variable(resolved.slots[node]),
        Some("number") => Expr::Number(resolved.numbers[node]),
        _ => *operand(0),
    }
}

fn child(node: Node<'_>, index: usize) -> Node<'_> {
    node.child(index).expect("the grammar gives the rule this child")
}
