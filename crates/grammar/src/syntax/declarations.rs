//! Grammars and rules.

use super::ast::{Alternative, Extension, Grammar, Name, Operator, Rule};
use super::scanner::{Parse, Parser};
use crate::{Diagnostic, Span};

/// After so many errors, the text is probably not a grammar at all.
const MOST_ERRORS: usize = 50;

impl<'s> Parser<'s> {
    pub(super) fn grammars(&mut self) -> Parse<Vec<Grammar<'s>>> {
        let mut grammars = vec![self.grammar()?];
        while self.peek().is_some() {
            grammars.push(self.grammar()?);
        }
        Ok(grammars)
    }

    /// Whether a rule starts with `name`. Nothing else marks the end of the rule before it.
    pub(super) fn starts_rule(&self, name: Name<'s>) -> bool {
        let mut offset = self.skip(name.span.end());
        if self.byte(offset) == Some(b'<') {
            loop {
                offset = self.skip(offset + 1);
                offset = self.name_at(offset).map_or(offset, |name| self.skip(name.span.end()));
                match self.byte(offset) {
                    Some(b',') => {}
                    Some(b'>') => break,
                    _ => return false,
                }
            }
            offset = self.skip(offset + 1);
        }
        if self.byte(offset) != Some(b'(') {
            return self.operator_at(offset).is_some();
        }
        let Some(close) = self.closing_parenthesis(offset) else { return false };
        match self.operator_at(self.skip(close + 1)) {
            None => false,
            Some(Operator::Define) => true,
            // In `a ("):=")`, which ohm-js accepts, the parenthesis is inside a terminal.
            Some(_) => !ends_in_terminal(&self.text[offset..close]),
        }
    }

    fn grammar(&mut self) -> Parse<Grammar<'s>> {
        const WRAP: &str = "rules stand inside a grammar: `Name { rule = ... }`";
        let start = self.offset;
        self.take_examples(None);
        if self.peek().is_none() {
            return Err(self.unexpected("a grammar").with_hint(WRAP));
        }
        let name = self.name("a grammar's name")?;
        let parent = if self.eat("<:") { Some(self.name("the parent's name")?) } else { None };
        let open = Span::new(self.offset, self.offset + 1);
        if !self.eat("{") {
            if let Some(error) = parent.and_then(|parent| self.second_parent(name, parent)) {
                return Err(error);
            }
            let error = self.unexpected(if parent.is_some() { "`{`" } else { "`{` or `<:`" });
            return Err(if self.starts_rule(name) { error.with_hint(WRAP) } else { error });
        }
        let mut rules = Vec::new();
        while self.peek() != Some(b'}') {
            if self.peek().is_none() {
                return Err(self.unexpected("`}`").with_related(self.source, open, "opened here"));
            }
            let rule_start = self.offset;
            match self.rule() {
                Ok(rule) => rules.push(rule),
                Err(error) => self.recover(error, rule_start)?,
            }
        }
        self.take_examples(None);
        self.eat("}");
        if self.peek().is_none() {
            self.reject_examples(self.offset);
        }
        let notes = std::mem::take(&mut self.notes);
        Ok(Grammar { name, parent, rules, span: self.since(start), notes })
    }

    /// Keeps `error` and moves to the next line that starts a rule, or gives up with it.
    fn recover(&mut self, error: Diagnostic, rule_start: usize) -> Parse<()> {
        if error.code() != "syntax" || self.errors.len() >= MOST_ERRORS {
            return Err(error);
        }
        let starts_rule = |offset| self.name_at(offset).is_some_and(|name| self.starts_rule(name));
        let mut offset = self.offset;
        while offset == rule_start || !starts_rule(offset) {
            if self.rest().starts_with("/*") || offset == self.text.len() {
                return Err(error);
            }
            offset = self.skip(self.line_end(offset));
            if self.byte(offset) == Some(b'}') {
                break;
            }
        }
        self.errors.push(error);
        self.has_skipped = true;
        self.depth = 0;
        self.advance_to(offset);
        Ok(())
    }

    fn rule(&mut self) -> Parse<Rule<'s>> {
        let start = self.offset;
        let head = self.name_at(start);
        self.take_examples(head);
        let name = self.name("a rule or `}`")?;
        let parameters = self.parameters()?;
        let description = self.description()?;
        let Some(operator) = self.operator_at(self.offset) else {
            return Err(self.missing_operator());
        };
        self.advance_to(self.offset + if operator == Operator::Define { 1 } else { 2 });
        if let Some((_, span)) = description.filter(|_| operator != Operator::Define) {
            self.note(Extension::NewDescription, span);
        }
        self.eat("|");
        let mut alternatives = vec![self.alternative(operator)?];
        while self.eat("|") {
            alternatives.push(self.alternative(operator)?);
        }
        if !matches!(self.peek(), None | Some(b'}')) && self.name_at(self.offset).is_none() {
            return Err(self.unexpected(match alternatives.last() {
                Some(Alternative::Plain(_)) => "an expression, `|`, a rule or `}`",
                _ => "`|`, a rule or `}`",
            }));
        }
        let description = description.map(|(text, _)| text);
        Ok(Rule { name, parameters, description, operator, alternatives, span: self.since(start) })
    }

    fn parameters(&mut self) -> Parse<Vec<Name<'s>>> {
        let mut parameters = Vec::new();
        let is_other = self.rest().starts_with("<-") || self.rest().starts_with("<:");
        if is_other || !self.eat("<") || self.eat(">") {
            return Ok(parameters);
        }
        loop {
            parameters.push(self.name("a parameter's name")?);
            if self.eat(">") {
                return Ok(parameters);
            }
            if !self.eat(",") {
                return Err(self.unexpected("`,` or `>`"));
            }
        }
    }

    fn description(&mut self) -> Parse<Option<(&'s str, Span)>> {
        let open = self.offset;
        if self.peek() != Some(b'(') {
            return Ok(None);
        }
        let Some(close) = self.closing_parenthesis(open) else {
            return Err(self.syntax_error(Span::new(open, open + 1), "this description has no `)`"));
        };
        self.advance_to(close + 1);
        // JavaScript's `trim`, which ohm-js applies.
        let is_space = |c: char| c == '\u{feff}' || (c.is_whitespace() && c != '\u{85}');
        Ok(Some((self.text[open + 1..close].trim_matches(is_space), self.since(open))))
    }

    fn operator_at(&self, offset: usize) -> Option<Operator> {
        match self.text.as_bytes()[offset..] {
            [b'=', ..] => Some(Operator::Define),
            [b':', b'=', ..] => Some(Operator::Override),
            [b'+', b'=', ..] => Some(Operator::Extend),
            _ => None,
        }
    }

    fn alternative(&mut self, operator: Operator) -> Parse<Alternative<'s>> {
        let start = self.offset;
        if operator == Operator::Override && self.eat("...") {
            return Ok(Alternative::Splice(self.since(start)));
        }
        let expr = self.sequence()?;
        if !self.rest().starts_with("--") {
            return Ok(Alternative::Plain(expr));
        }
        self.offset = self.skip_in_line(self.offset + 2);
        let name = self.name_at(self.offset).ok_or_else(|| self.unexpected("a case name"))?;
        self.offset = self.skip_in_line(name.span.end());
        if !matches!(self.peek(), None | Some(b'\n' | b'}')) {
            return Err(self
                .mind_line_ends(self.unexpected("a line break after the case name"))
                .with_hint("a case name ends its line, so start a new line for what follows"));
        }
        self.advance_to(name.span.end());
        Ok(Alternative::Case(expr, name))
    }
}

/// Whether a quote is still open at the end of `text`.
fn ends_in_terminal(text: &str) -> bool {
    let mut bytes = text.bytes();
    let mut is_open = false;
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if is_open => _ = bytes.next(),
            b'"' => is_open = !is_open,
            b'\n' => is_open = false,
            _ => {}
        }
    }
    is_open
}
