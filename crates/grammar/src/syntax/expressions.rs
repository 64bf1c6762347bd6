//! The expressions in a rule's body.

use super::ast::{Expr, ExprKind, Extension, Name};
use super::scanner::{Parse, Parser};
use crate::stack::guarded;
use crate::{Diagnostic, Limit, Repetition, Span};

impl<'s> Parser<'s> {
    pub(super) fn lone_application(&mut self) -> Parse<Expr<'s>> {
        let name = self.name_at(self.offset).ok_or_else(|| self.unexpected("a rule's name"))?;
        let application = self.application(name)?;
        match self.peek() {
            None => Ok(application),
            Some(_) => Err(self.unexpected("only a rule's name and its arguments")),
        }
    }

    pub(super) fn sequence(&mut self) -> Parse<Expr<'s>> {
        let (start, before) = (self.offset, self.last_end);
        let Some(first) = self.item()? else {
            return Ok(Expr {
                kind: ExprKind::Sequence(Vec::new()),
                span: Span::new(before, before),
            });
        };
        let Some(second) = self.item()? else { return Ok(first) };
        let mut items = vec![first, second];
        while let Some(item) = self.item()? {
            items.push(item);
        }
        Ok(self.finish(ExprKind::Sequence(items), start))
    }

    fn choice(&mut self) -> Parse<Expr<'s>> {
        let start = self.offset;
        let first = self.sequence()?;
        if self.peek() != Some(b'|') {
            return Ok(first);
        }
        let mut alternatives = vec![first];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(self.finish(ExprKind::Choice(alternatives), start))
    }

    /// One part of a sequence, if the sequence goes on.
    fn item(&mut self) -> Parse<Option<Expr<'s>>> {
        let start = self.offset;
        let Some(label) = self.label() else { return self.repetition() };
        self.advance_to(label.span.end());
        self.eat(":");
        self.note(Extension::Label, self.since(start));
        let Some(inner) = self.repetition()? else {
            return Err(self.unexpected("an expression after the label"));
        };
        Ok(Some(self.finish(ExprKind::Labelled(label, Box::new(inner)), start)))
    }

    fn label(&self) -> Option<Name<'s>> {
        let name = self.name_at(self.offset)?;
        let next = self.skip(name.span.end());
        let is_label =
            self.byte(next) == Some(b':') && !matches!(self.byte(next + 1), Some(b'=' | b':'));
        is_label.then_some(name)
    }

    fn repetition(&mut self) -> Parse<Option<Expr<'s>>> {
        let start = self.offset;
        let Some(inner) = self.prefixed()? else { return Ok(None) };
        let repetition = match self.peek() {
            Some(b'*') if self.eat("*") => Repetition::ZeroOrMore,
            Some(b'+') if self.eat("+") => Repetition::OneOrMore,
            Some(b'?') if self.eat("?") => Repetition::Optional,
            Some(b'{') if self.is_digit(self.skip(self.offset + 1)) => self.count()?,
            _ => return Ok(Some(inner)),
        };
        Ok(Some(self.finish(ExprKind::Repeat(Box::new(inner), repetition), start)))
    }

    fn count(&mut self) -> Parse<Repetition> {
        let start = self.offset;
        self.eat("{");
        let min = self.number().unwrap_or(0);
        let max = if self.eat(",") { self.number() } else { Some(min) };
        if !self.eat("}") {
            let error = self.unexpected("`}`");
            return Err(error.with_hint("a count is `{2}`, `{2,5}` or `{2,}`"));
        }
        let span = self.since(start);
        self.note(Extension::Count, span);
        if let Some(max) = max.filter(|&max| max < min) {
            let message = format!("no count is at least {min} and at most {max}");
            let error = Diagnostic::error("invalid-count", message).at(self.source, span);
            self.errors.push(error.with_hint(format!("the least comes first: `{{{max},{min}}}`")));
        }
        Ok(Repetition::Counted(min, max))
    }

    fn number(&mut self) -> Option<u32> {
        let start = self.offset;
        let length = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return None;
        }
        let number = self.rest()[..length].parse();
        self.advance_to(start + length);
        Some(number.unwrap_or_else(|_| {
            let error =
                Diagnostic::error("invalid-count", format!("a count is at most {}", u32::MAX));
            self.errors.push(error.at(self.source, self.since(start)));
            u32::MAX
        }))
    }

    fn is_digit(&self, offset: usize) -> bool {
        self.byte(offset).is_some_and(|byte| byte.is_ascii_digit())
    }

    fn prefixed(&mut self) -> Parse<Option<Expr<'s>>> {
        match self.peek() {
            Some(b'~') => self.operand(ExprKind::Not, Parser::lexical),
            Some(b'&') => self.operand(ExprKind::Lookahead, Parser::lexical),
            _ => self.lexical(),
        }
    }

    fn lexical(&mut self) -> Parse<Option<Expr<'s>>> {
        match self.peek() {
            Some(b'#') => self.operand(ExprKind::Lexical, Parser::primary),
            _ => self.primary(),
        }
    }

    /// A prefix operator and what it applies to.
    fn operand(
        &mut self,
        wrap: fn(Box<Expr<'s>>) -> ExprKind<'s>,
        parse: fn(&mut Self) -> Parse<Option<Expr<'s>>>,
    ) -> Parse<Option<Expr<'s>>> {
        let start = self.offset;
        let operator = &self.text[start..=start];
        self.advance_to(start + 1);
        if let Some(label) = self.label() {
            let message = format!("a label comes before `{operator}`, not after it");
            return Err(self.syntax_error(label.span, message));
        }
        match parse(self)? {
            Some(inner) => Ok(Some(self.finish(wrap(Box::new(inner)), start))),
            None => Err(self.unexpected(&format!("an expression after `{operator}`"))),
        }
    }

    fn primary(&mut self) -> Parse<Option<Expr<'s>>> {
        let start = self.offset;
        match self.peek() {
            Some(b'"') => {
                let kind = self.terminal_or_range()?;
                Ok(Some(self.finish(kind, start)))
            }
            Some(b'(') => {
                let inner = self.nested(")", "`)`", Parser::choice)?;
                Ok(Some(self.finish(ExprKind::Parenthesized(Box::new(inner)), start)))
            }
            Some(b'$') => {
                let Some(label) = self.name_at(start + 1) else { return Ok(None) };
                self.advance_to(label.span.end());
                self.note(Extension::BackReference, self.since(start));
                Ok(Some(self.finish(ExprKind::BackReference(label), start)))
            }
            _ => match self.name_at(start) {
                Some(name) if !self.starts_rule(name) => self.application(name).map(Some),
                _ => Ok(None),
            },
        }
    }

    fn application(&mut self, name: Name<'s>) -> Parse<Expr<'s>> {
        self.advance_to(name.span.end());
        let mut arguments = Vec::new();
        if self.peek() == Some(b'<') && !matches!(self.byte(self.offset + 1), Some(b'-' | b':')) {
            arguments = self.nested(">", "`,` or `>`", |parser| {
                let mut arguments = vec![parser.sequence()?];
                while parser.eat(",") {
                    arguments.push(parser.sequence()?);
                }
                Ok(arguments)
            })?;
        }
        Ok(self.finish(ExprKind::Apply(name, arguments), name.span.start()))
    }

    /// What stands between the bracket at hand and `close`.
    fn nested<T>(
        &mut self,
        close: &str,
        expected: &str,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        let open = Span::new(self.offset, self.offset + 1);
        if self.depth >= self.depth_limit {
            let message = format!(
                "expressions nest more deeply than the grammar nesting limit of {}",
                self.depth_limit
            );
            return Err(Diagnostic::past(Limit::GrammarNesting, message)
                .at(self.source, open)
                .with_hint("move the inner part to a rule of its own, or raise the limit"));
        }
        self.advance_to(open.end());
        self.depth += 1;
        let inner = guarded(|| parse(self))?;
        self.depth -= 1;
        if self.eat(close) {
            return Ok(inner);
        }
        let error = self.unexpected(expected).with_related(self.source, open, "opened here");
        Err(match self.peek() {
            Some(b'|') => error.with_hint("a choice as an argument needs parentheses: `<(a | b)>`"),
            _ => error,
        })
    }

    fn finish(&self, kind: ExprKind<'s>, start: usize) -> Expr<'s> {
        Expr { kind, span: self.since(start) }
    }
}
