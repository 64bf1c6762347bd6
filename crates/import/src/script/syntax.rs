//! Parses expressions, and the statements of a function that has no loops.

use std::rc::Rc;

use super::tokens::{Kind, Token};

/// Bounds the depth of a term, so that it is safe to recurse over one.
const DEEPEST: usize = 100;

/// The binary operators, from those that bind least.
const LEVELS: [&[&str]; 6] = [
    &["||", "??"],
    &["&&"],
    &["===", "!==", "==", "!="],
    &["<", ">", "<=", ">=", "in"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// An expression of JavaScript.
#[derive(PartialEq)]
pub(crate) enum Term<'s> {
    /// Also `true`, `null` and the like.
    Name(&'s str),
    String(String),
    Number(f64),
    Array(Vec<Term<'s>>),
    /// A spread has no key.
    Object(Vec<(Option<String>, Term<'s>)>),
    Member(Box<Term<'s>>, Box<Term<'s>>),
    Call(Box<Term<'s>>, Vec<Term<'s>>),
    New(&'s str, Vec<Term<'s>>),
    /// Also a spread, and `++` or `--` on either side.
    Unary(&'s str, Box<Term<'s>>),
    Binary(&'s str, Box<[Term<'s>; 2]>),
    /// A target and a value, with `=`, `+=` or `-=`.
    Assignment(Box<[Term<'s>; 2]>),
    Conditional(Box<[Term<'s>; 3]>),
    Function(Rc<Function<'s>>),
}

#[derive(PartialEq)]
pub(crate) struct Function<'s> {
    pub parameters: Vec<&'s str>,
    pub body: Vec<Statement<'s>>,
}

#[derive(PartialEq)]
pub(crate) enum Statement<'s> {
    Return(Term<'s>),
    Throw,
    If(Term<'s>, Vec<Statement<'s>>, Vec<Statement<'s>>),
    Let(&'s str, Term<'s>),
    Effect(Term<'s>),
}

pub(super) struct Parser<'t, 's> {
    pub rest: &'t [Token<'s>],
    depth: usize,
}

/// The statements that `tokens` spell, if all are understood.
pub(crate) fn parse_body<'s>(tokens: &[Token<'s>]) -> Option<Vec<Statement<'s>>> {
    let (mut parser, mut body) = (Parser::new(tokens), Vec::new());
    while !parser.rest.is_empty() {
        parser.statement(&mut body)?;
    }
    Some(body)
}

impl<'t, 's> Parser<'t, 's> {
    pub fn new(tokens: &'t [Token<'s>]) -> Parser<'t, 's> {
        Parser { rest: tokens, depth: 0 }
    }

    pub fn term(&mut self) -> Option<Term<'s>> {
        self.nested(|parser| {
            if let Some(parameters) = parser.arrow_parameters() {
                let body = match parser.peek() {
                    "{" => parser.block()?,
                    _ => vec![Statement::Return(parser.term()?)],
                };
                return Some(Term::Function(Function { parameters, body }.into()));
            }
            let first = parser.binary(0)?;
            if parser.take_any(&["=", "+=", "-="]).is_some() {
                return Some(Term::Assignment([first, parser.term()?].into()));
            }
            if !parser.take("?") {
                return Some(first);
            }
            let (then, _, otherwise) = (parser.term()?, parser.expect(":")?, parser.term()?);
            Some(Term::Conditional([first, then, otherwise].into()))
        })
    }

    /// A function, from its parameters on.
    pub fn function(&mut self) -> Option<Term<'s>> {
        self.expect("(")?;
        let parameters = self.list(")", Parser::name)?;
        Some(Term::Function(Function { parameters, body: self.block()? }.into()))
    }

    /// Whether a statement can end here. A line break ends one only if no operator follows.
    pub fn is_at_end(&self) -> bool {
        self.rest.first().is_none_or(|next| match next.kind {
            Kind::Name => next.starts_line && next.text != "instanceof",
            _ => matches!(next.text, ";" | "}"),
        })
    }

    fn statement(&mut self, body: &mut Vec<Statement<'s>>) -> Option<()> {
        match self.take_any(&[";", "if", "return", "throw", "const", "let", "var"]) {
            Some(";") => return Some(()),
            Some("if") => {
                let (_, test, _) = (self.expect("(")?, self.term()?, self.expect(")")?);
                let then = self.block()?;
                let otherwise = if self.take("else") { self.block()? } else { Vec::new() };
                body.push(Statement::If(test, then, otherwise));
                return Some(());
            }
            Some("return") if self.is_at_end() => {
                body.push(Statement::Return(Term::Name("undefined")))
            }
            Some("return") if self.rest[0].starts_line => return None,
            Some("return") => body.push(Statement::Return(self.term()?)),
            Some("throw") => body.push(self.term().map(|_| Statement::Throw)?),
            Some(_) => loop {
                let (name, _, value) = (self.name()?, self.expect("=")?, self.term()?);
                body.push(Statement::Let(name, value));
                if !self.take(",") {
                    break;
                }
            },
            None => body.push(Statement::Effect(self.term()?)),
        }
        (self.take(";") || self.is_at_end()).then_some(())
    }

    /// Statements in braces, or a single one.
    fn block(&mut self) -> Option<Vec<Statement<'s>>> {
        self.nested(|parser| {
            let mut body = Vec::new();
            if !parser.take("{") {
                return parser.statement(&mut body).map(|()| body);
            }
            while !parser.take("}") {
                parser.statement(&mut body)?;
            }
            Some(body)
        })
    }

    fn arrow_parameters(&mut self) -> Option<Vec<&'s str>> {
        let mut ahead = Parser::new(self.rest);
        let names =
            if ahead.take("(") { ahead.list(")", Parser::name)? } else { vec![ahead.name()?] };
        ahead.expect("=>")?;
        self.rest = ahead.rest;
        Some(names)
    }

    /// Operands with operators between them that bind at least as tightly as `least`.
    fn binary(&mut self, least: usize) -> Option<Term<'s>> {
        let mut left = self.unary()?;
        while let Some(level) = (least..LEVELS.len()).find(|&it| LEVELS[it].contains(&self.peek()))
        {
            let operator = self.next()?.text;
            self.descend()?;
            left = Term::Binary(operator, [left, self.nested(|it| it.binary(level + 1))?].into());
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Term<'s>> {
        match self.take_any(&["!", "-", "+", "~", "...", "++", "--", "typeof", "void"]) {
            Some(operator) => Some(Term::Unary(operator, self.nested(Parser::unary)?.into())),
            None => self.nested(Parser::postfix),
        }
    }

    fn postfix(&mut self) -> Option<Term<'s>> {
        let mut term = self.primary()?;
        while let Some(sign) = self.take_any(&[".", "[", "(", "++", "--"]) {
            self.descend()?;
            term = match sign {
                "." => Term::Member(term.into(), Term::String(self.name()?.into()).into()),
                "[" => Term::Member(term.into(), self.term_until("]")?.into()),
                "(" => Term::Call(term.into(), self.list(")", Parser::term)?),
                _ => Term::Unary(sign, term.into()),
            };
        }
        Some(term)
    }

    fn primary(&mut self) -> Option<Term<'s>> {
        let token = self.next()?;
        Some(match (&token.kind, token.text) {
            (Kind::String(value), _) => Term::String(value.clone()),
            (Kind::Number(value), _) => Term::Number(*value),
            (_, "(") => self.term_until(")")?,
            (_, "[") => Term::Array(self.list("]", Parser::term)?),
            (_, "{") => Term::Object(self.list("}", Parser::property)?),
            (_, "function") => self.function()?,
            (_, "new") => {
                let (class, _) = (self.name()?, self.expect("(")?);
                Term::New(class, self.list(")", Parser::term)?)
            }
            (Kind::Name, name) => Term::Name(name),
            _ => return None,
        })
    }

    fn property(&mut self) -> Option<(Option<String>, Term<'s>)> {
        let token = self.next()?;
        let key = match &token.kind {
            Kind::Sign if token.text == "..." => return Some((None, self.term()?)),
            Kind::Name if self.peek() != ":" => {
                return Some((Some(token.text.to_owned()), Term::Name(token.text)));
            }
            Kind::Name => token.text.to_owned(),
            Kind::String(key) => key.clone(),
            Kind::Number(key) if key.fract() == 0.0 && *key < 1e15 => key.to_string(),
            _ => return None,
        };
        self.expect(":")?;
        Some((Some(key), self.term()?))
    }

    fn term_until(&mut self, close: &str) -> Option<Term<'s>> {
        self.term().filter(|_| self.take(close))
    }

    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if self.peek() != close {
                self.expect(",")?;
            }
        }
        Some(items)
    }

    /// Parses one level further in, and then forgets the levels that `parse` added.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let depth = self.depth;
        self.descend()?;
        parse(self).inspect(|_| self.depth = depth)
    }

    fn descend(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth < DEEPEST).then_some(())
    }

    pub fn peek(&self) -> &'s str {
        self.rest.first().map_or("", |token| token.text)
    }

    fn next(&mut self) -> Option<&'t Token<'s>> {
        self.rest.split_off_first()
    }

    fn name(&mut self) -> Option<&'s str> {
        self.next().filter(|token| matches!(token.kind, Kind::Name)).map(|token| token.text)
    }

    fn take_any(&mut self, texts: &[&str]) -> Option<&'s str> {
        if texts.contains(&self.peek()) { self.next().map(|token| token.text) } else { None }
    }

    fn take(&mut self, text: &str) -> bool {
        self.take_any(&[text]).is_some()
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.take(text).then_some(())
    }
}
