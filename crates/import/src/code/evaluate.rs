//! Runs code on symbolic values. Every function gives `None` for what it does not understand.

use std::collections::HashMap;
use std::rc::Rc;

use ohmic_grammar::Span;

use super::Context;
use super::value::{Kind, Question, Scope, Value};
use crate::script::{self, Statement, Term};

/// Bounds the work for one predicate, and the depth of the native stack.
const MOST_STEPS: usize = 300_000;
const DEEPEST: usize = 150;

pub(super) struct Evaluator<'c, 'd> {
    pub context: &'c Context<'d>,
    /// The answers to `Question::Matches` that hold for the value at hand.
    assumed: Vec<(Question<'d>, bool)>,
    /// The globals that the code has read, in the order in which they were finished.
    pub globals: Scope<'d>,
    bodies: HashMap<Span, Option<Rc<[Statement<'d>]>>>,
    steps: usize,
    depth: usize,
    /// How many places of the input have a number.
    pub places: usize,
    /// The rules whose value is being worked out, and how many were in all.
    pub open_rules: Vec<&'d str>,
    pub visited_rules: usize,
}

impl<'c, 'd> Evaluator<'c, 'd> {
    pub fn new(context: &'c Context<'d>) -> Self {
        Evaluator {
            context,
            assumed: Vec::new(),
            globals: Vec::new(),
            bodies: HashMap::new(),
            steps: 0,
            depth: 0,
            places: 0,
            open_rules: Vec::new(),
            visited_rules: 0,
        }
    }

    /// What the block of code at `span` returns.
    pub fn run(&mut self, span: Span, scope: &Scope<'d>) -> Option<Value<'d>> {
        let parse = || script::parse_body(&script::tokenize(self.context.text, span)).map(Rc::from);
        let body = self.bodies.entry(span).or_insert_with(parse).clone()?;
        self.body(&body, scope)
    }

    pub fn call(&mut self, function: &Value<'d>, arguments: &[Value<'d>]) -> Option<Value<'d>> {
        let Value::Function(function, scope) = function else { return None };
        let arguments = arguments.get(..function.parameters.len())?.iter().cloned();
        let mut scope = scope.clone();
        scope.extend(function.parameters.iter().copied().zip(arguments));
        self.body(&function.body, &scope).and_then(|result| self.weighed(result))
    }

    /// Applies `action` to each value that `value` may turn out to be.
    pub fn each(
        &mut self,
        value: &Value<'d>,
        action: &mut dyn FnMut(&mut Self, &Value<'d>) -> Option<Value<'d>>,
    ) -> Option<Value<'d>> {
        self.nested(|this| match value {
            Value::Thrown => Some(Value::Thrown),
            Value::Cases(cases, last) => {
                let (mut results, mut last) = (Vec::new(), &**last);
                for (question, value) in cases.iter() {
                    match this.assumed.iter().find(|(own, _)| own == question) {
                        Some((_, false)) => {}
                        Some((_, true)) => {
                            last = value;
                            break;
                        }
                        None => {
                            let known = this.assumed.len();
                            this.assume(question, true);
                            results.push((question.clone(), this.each(value, action)?));
                            this.assumed.truncate(known);
                            this.assume(question, false);
                        }
                    }
                }
                Some(Value::cases(results, this.each(last, action)?))
            }
            _ => action(this, value),
        })
    }

    /// Evaluates `then` where `test` is truthy, and `otherwise` where it is not.
    pub fn branch(
        &mut self,
        test: &Value<'d>,
        then: &mut dyn FnMut(&mut Self) -> Option<Value<'d>>,
        otherwise: &mut dyn FnMut(&mut Self) -> Option<Value<'d>>,
    ) -> Option<Value<'d>> {
        let test = self.each(test, &mut |this, value| this.truth(value))?;
        self.each(&test, &mut |this, it| {
            if *it == Value::Bool(true) { then(this) } else { otherwise(this) }
        })
    }

    /// Counts a step and a level, and afterwards forgets what `work` assumed.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.spend(1).filter(|()| self.depth < DEEPEST)?;
        let known = self.assumed.len();
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        self.assumed.truncate(known);
        result
    }

    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps < MOST_STEPS).then_some(())
    }

    /// Pays for the size and depth of a value that can be used again, since `[x, x]` doubles it.
    fn weighed(&mut self, value: Value<'d>) -> Option<Value<'d>> {
        let parts: Vec<_> = match &value {
            Value::Array(items) => items.to_vec(),
            Value::Repeated(repeated) | Value::Spread(repeated) => vec![repeated.item.clone()],
            Value::Table(_, entries) => entries.iter().map(|(_, it)| it.clone()).collect(),
            Value::Function(_, scope) => scope.iter().map(|(_, it)| it.clone()).collect(),
            Value::Cases(cases, last) => {
                cases.iter().map(|(_, it)| it).chain([&**last]).cloned().collect()
            }
            _ => Vec::new(),
        };
        self.nested(|this| parts.into_iter().try_for_each(|part| this.weighed(part).map(drop)))?;
        Some(value)
    }

    /// So that in `x && x.toUpperCase()` the second `x` is known to be there.
    fn assume(&mut self, question: &Question<'d>, answer: bool) {
        if matches!(question, Question::Matches(_)) {
            self.assumed.push((question.clone(), answer));
        }
    }

    fn body(&mut self, body: &[Statement<'d>], scope: &Scope<'d>) -> Option<Value<'d>> {
        let result = self.statements(body, scope)?;
        self.finish(&result, &mut |_| Some(Value::Undefined))
    }

    fn statements(&mut self, body: &[Statement<'d>], scope: &Scope<'d>) -> Option<Value<'d>> {
        let Some((first, rest)) = body.split_first() else { return Some(Value::Unfinished) };
        self.nested(|this| match first {
            Statement::Return(term) => this.term(term, scope),
            Statement::Throw => Some(Value::Thrown),
            Statement::Let(name, term) => {
                let variable = (*name, this.term(term, scope).and_then(|it| this.weighed(it))?);
                this.statements(rest, &[&scope[..], &[variable]].concat())
            }
            Statement::If(test, then, otherwise) => {
                // A `var` outlives its block.
                let hides = |it: &Statement<'_>| matches!(it, Statement::Let(name, _) if find(scope, name).is_some());
                let test = this.term(test, scope).filter(|_| !then.iter().chain(otherwise).any(hides))?;
                let result = this.branch(
                    &test,
                    &mut |this| this.statements(then, scope),
                    &mut |this| this.statements(otherwise, scope),
                )?;
                this.finish(&result, &mut |this| this.statements(rest, scope))
            }
            Statement::Effect(term) if is_bookkeeping(term, scope) => this.statements(rest, scope),
            Statement::Effect(term) => {
                let result = this.term(term, scope)?;
                this.each(&result, &mut |this, _| this.statements(rest, scope))
            }
        })
    }

    /// Goes on with `rest` wherever `result` has not returned yet.
    fn finish(
        &mut self,
        result: &Value<'d>,
        rest: &mut dyn FnMut(&mut Self) -> Option<Value<'d>>,
    ) -> Option<Value<'d>> {
        self.each(result, &mut |this, value| match value {
            Value::Unfinished => rest(this),
            _ => Some(value.clone()),
        })
    }

    fn term(&mut self, term: &Term<'d>, scope: &Scope<'d>) -> Option<Value<'d>> {
        self.nested(|this| match term {
            Term::Name(name) => find(scope, name).or_else(|| this.global(name)),
            Term::String(text) => Some(Value::String(text.as_str().into())),
            Term::Number(number) => Some(Value::Number(*number)),
            Term::Array(items) => Some(Value::Array(this.list(items, scope)?.into())),
            Term::Object(properties) => this.object(properties, scope),
            Term::Function(function) => Some(Value::Function(function.clone(), scope.clone())),
            Term::Member(object, key) => this.operate(".", object, key, scope),
            Term::Call(callee, arguments) => this.invoke(callee, arguments, scope),
            Term::New(class, arguments) => {
                let arguments = this.list(arguments, scope)?;
                this.function(&format!("new {class}"), &arguments)
            }
            Term::Unary(operator, operand) => {
                let operand = this.term(operand, scope)?;
                this.each(&operand, &mut |this, value| this.unary(operator, value))
            }
            Term::Binary(operator @ ("&&" | "||" | "??"), terms) => {
                this.logical(operator, terms, scope)
            }
            Term::Binary(operator, terms) => this.operate(operator, &terms[0], &terms[1], scope),
            Term::Conditional(terms) => {
                let [test, then, otherwise] = &**terms;
                let test = this.term(test, scope)?;
                this.branch(&test, &mut |it| it.term(then, scope), &mut |it| {
                    it.term(otherwise, scope)
                })
            }
            Term::Assignment(_) => None,
        })
    }

    fn global(&mut self, name: &'d str) -> Option<Value<'d>> {
        match name {
            "true" | "false" => return Some(Value::Bool(name == "true")),
            "null" => return Some(Value::Null),
            "undefined" => return Some(Value::Undefined),
            _ => {}
        }
        find(&self.globals, name).or_else(|| {
            let value = self.term(&*self.context.globals.constant(name)?, &Vec::new())?.shallow();
            let value = self.weighed(value)?;
            self.globals.push((name, value.clone()));
            Some(value)
        })
    }

    fn logical(
        &mut self,
        operator: &str,
        [left, right]: &[Term<'d>; 2],
        scope: &Scope<'d>,
    ) -> Option<Value<'d>> {
        let left = self.term(left, scope)?;
        self.each(&left, &mut |this, value| {
            let (keep, next) = (&mut |_: &mut Self| Some(value.clone()), &mut |it: &mut Self| {
                it.term(right, scope)
            });
            match operator {
                "&&" => this.branch(value, next, keep),
                "||" => this.branch(value, keep, next),
                _ if value.is_nullish() => next(this),
                _ => Some(value.clone()).filter(|it| *it != Value::Unknown),
            }
        })
    }

    fn operate(
        &mut self,
        operator: &str,
        left: &Term<'d>,
        right: &Term<'d>,
        scope: &Scope<'d>,
    ) -> Option<Value<'d>> {
        if let (Term::Unary("typeof", operand), Term::String(name)) = (left, right)
            && name == "undefined"
            && matches!(operator, "==" | "===" | "!=" | "!==")
        {
            let (strict, operand) =
                (if operator.starts_with('!') { "!==" } else { "===" }, self.term(operand, scope)?);
            return self.binary(strict, &operand, &Value::Undefined);
        }
        let (left, right) = (self.term(left, scope)?, self.term(right, scope)?);
        self.binary(operator, &left, &right)
    }

    fn invoke(
        &mut self,
        callee: &Term<'d>,
        arguments: &[Term<'d>],
        scope: &Scope<'d>,
    ) -> Option<Value<'d>> {
        let path = path(callee);
        let is_own = |name| find(scope, name).is_some() || self.context.globals.declares(name);
        if path.first().is_some_and(|root| !is_own(root)) {
            return match &*path.join(".") {
                "error" | "expected" => Some(Value::Thrown),
                "text" => find(scope, TEXT),
                name => self.list(arguments, scope).and_then(|it| self.function(name, &it)),
            };
        }
        let arguments = self.list(arguments, scope)?;
        match callee {
            Term::Member(object, key) => {
                let (object, Term::String(name)) = (self.term(object, scope)?, &**key) else {
                    return None;
                };
                self.each(&object, &mut |this, object| this.method(object, name, &arguments))
            }
            _ => self.term(callee, scope).and_then(|function| self.call(&function, &arguments)),
        }
    }

    fn list(&mut self, terms: &[Term<'d>], scope: &Scope<'d>) -> Option<Vec<Value<'d>>> {
        let mut values = Vec::new();
        for term in terms {
            match term {
                Term::Unary("...", inner) => values.extend(self.term(inner, scope)?.items()?),
                _ => values.push(self.term(term, scope)?),
            }
            self.spend(values.len() / 1024)?;
        }
        Some(values)
    }

    fn object(
        &mut self,
        properties: &[(Option<String>, Term<'d>)],
        scope: &Scope<'d>,
    ) -> Option<Value<'d>> {
        let mut entries = Vec::new();
        for (key, term) in properties {
            match (key.as_deref(), self.term(term, scope)?) {
                (Some("__proto__"), _) => return None,
                (Some(key), value) => entries.push((key.into(), value)),
                (None, Value::Table(Kind::Object, more)) => {
                    self.spend(more.len())?;
                    entries.extend(more.iter().cloned());
                }
                (None, _) => return None,
            }
        }
        Some(Value::Table(Kind::Object, entries.into()))
    }
}

/// The variable that holds what `text()` gives in an action. No label has this name.
pub(super) const TEXT: &str = "text()";

fn find<'d>(scope: &Scope<'d>, name: &str) -> Option<Value<'d>> {
    scope.iter().rfind(|(own, _)| *own == name).map(|(_, value)| value.clone())
}

/// The names in `a.b.c`, or none for any other term.
fn path<'t>(term: &'t Term<'_>) -> Vec<&'t str> {
    match term {
        Term::Name(name) => vec![name],
        Term::Member(object, key) => match (path(object), &**key) {
            (path, Term::String(key)) if !path.is_empty() => [&path[..], &[key]].concat(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Whether a statement only notes something in the parser's state, as `depth++` or `names.push(x)`
/// does. That cannot change the result, since code that reads such state is never translated.
fn is_bookkeeping(term: &Term<'_>, scope: &Scope<'_>) -> bool {
    const WRITERS: [&str; 9] =
        ["push", "pop", "shift", "unshift", "add", "set", "delete", "clear", "log"];
    fn is_state(target: &Term<'_>, scope: &Scope<'_>) -> bool {
        match target {
            Term::Name(name) => {
                find(scope, name).is_none() && *name != "input" && !name.starts_with("peg$")
            }
            Term::Member(object, key) => is_state(object, scope) && is_inert(key),
            _ => false,
        }
    }
    fn is_inert(term: &Term<'_>) -> bool {
        match term {
            Term::Name(_) | Term::String(_) | Term::Number(_) => true,
            Term::Array(terms) | Term::New("Set" | "Map", terms) => terms.iter().all(is_inert),
            Term::Object(properties) => properties.iter().all(|(_, value)| is_inert(value)),
            Term::Member(object, key) => is_inert(object) && is_inert(key),
            Term::Binary(_, terms) => terms.iter().all(is_inert),
            Term::Unary("!" | "-", operand) => is_inert(operand),
            _ => false,
        }
    }
    match term {
        Term::Assignment(terms) => is_state(&terms[0], scope) && is_inert(&terms[1]),
        Term::Unary("++" | "--", target) => is_state(target, scope),
        Term::Call(callee, arguments) => {
            let is_writer = matches!(&path(callee)[..], [_, .., name] if WRITERS.contains(name));
            is_writer && is_state(callee, scope) && arguments.iter().all(is_inert)
        }
        _ => false,
    }
}
