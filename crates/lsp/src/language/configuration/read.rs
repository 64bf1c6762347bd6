//! Reads a configuration, and checks it against the grammar.

use std::rc::Rc;

use ohmic_grammar::internal::with_nearest;
use ohmic_grammar::{Diagnostic, Grammar, GrammarError, Rule, RuleId, Source, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::key::{self, Child};
use super::{Configuration, Definition, Entry, Meaning};
use crate::kinds::{Color, Kind};
use crate::language::lexicon::Lexicon;

const SECTIONS: [&str; 5] = ["scopes", "colors", "symbols", "definitions", "references"];
const INVALID: &str = "invalid-configuration";

type Value<'t> = Spanned<DeValue<'t>>;
type Read<T> = Result<T, Diagnostic>;

impl Configuration {
    /// This configuration with what `source` adds, or all its errors in the order of the text.
    pub(in crate::language) fn extended(
        &self,
        source: &Source,
        grammar: &Grammar,
        lexicon: &Lexicon,
    ) -> Result<Configuration, GrammarError> {
        let table = DeTable::parse(source.text()).map_err(|error| {
            let span = error.span().unwrap_or_default();
            Diagnostic::error(INVALID, format!("this is not TOML: {}", error.message()))
                .at(source, Span::new(span.start, span.end))
        })?;
        let entries = grammar.rules().map(|rule| self.entries(rule.id()).to_vec()).collect();
        let mut reader = Reader {
            source,
            grammar,
            entries,
            namespaces: self.namespaces.clone(),
            errors: Vec::new(),
        };
        let unknown = reader.only(table.get_ref(), "section", &SECTIONS);
        reader.errors.extend(unknown.err());
        // A definition may name a scope, and a reference the namespace of a definition.
        for name in SECTIONS {
            let read =
                table.get_ref().get(name).map_or(Ok(()), |value| reader.section(name, value));
            reader.errors.extend(read.err());
        }
        reader.errors.sort_by_key(Diagnostic::span);
        GrammarError::check(reader.errors)?;
        Ok(Configuration::new(reader.entries, reader.namespaces, grammar, lexicon))
    }
}

struct Reader<'r> {
    source: &'r Source,
    grammar: &'r Grammar,
    entries: Vec<Vec<Entry>>,
    namespaces: Vec<String>,
    errors: Vec<Diagnostic>,
}

impl<'r> Reader<'r> {
    fn section(&mut self, name: &str, value: &'r Value) -> Read<()> {
        if name == "scopes" {
            for item in self.list(value)? {
                match self.rule(item) {
                    Ok(rule) => self.entries[rule.id().index()]
                        .push(Entry { child: Child::Whole, meaning: Meaning::Scope }),
                    Err(error) => self.errors.push(error),
                }
            }
            return Ok(());
        }
        let table = value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.expected(value, &format!("a table, `[{name}]`")))?;
        for (key, value) in table {
            if key.get_ref() == "scopes" && value.get_ref().is_array() {
                let error = self.error(value, format!("TOML takes this for a part of `[{name}]`"));
                self.errors.push(error.with_hint("move `scopes` to the top of the file"));
                continue;
            }
            // TOML reads `Rule.child = x` as a table. One in braces holds options instead.
            let is_in_braces = self.source.text()[value.span()].starts_with('{');
            let Some(children) = value.get_ref().as_table().filter(|_| !is_in_braces) else {
                let (rule, child) = key
                    .get_ref()
                    .split_once('.')
                    .map_or((&**key.get_ref(), None), |(rule, child)| (rule, Some(child)));
                let read = self.entry(
                    name,
                    (rule, span_of(key)),
                    child.map(|it| (it, span_of(key))),
                    value,
                );
                self.errors.extend(read.err());
                continue;
            };
            for (child, value) in children {
                let read = self.entry(
                    name,
                    (key.get_ref(), span_of(key)),
                    Some((child.get_ref(), span_of(child))),
                    value,
                );
                self.errors.extend(read.err());
            }
        }
        self.errors.dedup_by_key(|error| (error.span(), error.code()));
        Ok(())
    }

    fn entry(
        &mut self,
        section: &str,
        (rule, span): (&str, Span),
        child: Option<(&str, Span)>,
        value: &'r Value,
    ) -> Read<()> {
        let rule = key::rule(self.grammar, rule).map_err(|error| error.at(self.source, span))?;
        let find = |(name, span)| {
            Child::find(self.grammar, rule, name).map_err(|it| it.at(self.source, span))
        };
        let child = child.map_or(Ok(Child::Whole), find)?;
        let meaning = match section {
            "colors" => {
                let colors = Color::ALL.iter().map(|&(name, color)| (name, Some(color)));
                Meaning::Color(self.choice(value, "colour", colors.chain([("none", None)]))?)
            }
            "symbols" => Meaning::Symbol(self.kind(value)?),
            "definitions" => Meaning::Definition(Rc::new(self.definition(value)?)),
            _ => Meaning::Reference(self.reference(value)?),
        };
        // Of two entries for one node the first counts, and a later file overrides an earlier one.
        self.entries[rule.id().index()].insert(0, Entry { child, meaning });
        Ok(())
    }

    fn definition(&mut self, value: &'r Value) -> Read<Definition> {
        let Some(options) = value.get_ref().as_table() else {
            return Ok(Definition {
                kind: self.kind(value)?,
                namespace: 0,
                is_hoisted: true,
                scopes: None,
            });
        };
        self.only(options, "option", &["kind", "namespace", "hoisted", "scope"])?;
        let name = options.get("namespace").map(|it| self.string(it, "a namespace")).transpose()?;
        let namespace = name.map_or(0, |name| self.namespace(name));
        let flag = |it: &Value| {
            it.get_ref().as_bool().ok_or_else(|| self.expected(it, "`true` or `false`"))
        };
        Ok(Definition {
            kind: self.kind(
                options
                    .get("kind")
                    .ok_or_else(|| self.expected(value, "a `kind` among the options"))?,
            )?,
            namespace,
            is_hoisted: options.get("hoisted").map_or(Ok(true), flag)?,
            scopes: options.get("scope").map(|it| self.scopes(it)).transpose()?,
        })
    }

    /// The number of a namespace, which may be new.
    fn namespace(&mut self, name: &str) -> usize {
        1 + self.namespaces.iter().position(|known| known == name).unwrap_or_else(|| {
            self.namespaces.push(name.to_owned());
            self.namespaces.len() - 1
        })
    }

    /// One rule or a list of them. The start rule stands for the file.
    fn scopes(&self, value: &'r Value) -> Read<Vec<RuleId>> {
        let scope = |item: &'r Value| {
            let rule = self.rule(item)?;
            let is_scope = self.entries[rule.id().index()]
                .iter()
                .any(|it| matches!(it.meaning, Meaning::Scope));
            match is_scope || self.grammar.default_start_rule() == Some(rule) {
                true => Ok(rule.id()),
                false => Err(self
                    .error(item, format!("`{}` is not a scope", rule.name()))
                    .with_hint("add it to `scopes`")),
            }
        };
        self.list(value).unwrap_or(std::slice::from_ref(value)).iter().map(scope).collect()
    }

    fn reference(&self, value: &'r Value) -> Read<usize> {
        let options = match value.get_ref() {
            DeValue::Boolean(true) => return Ok(0),
            DeValue::Table(options) => options,
            _ => return Err(self.expected(value, "`true` or `{ namespace = \"...\" }`")),
        };
        self.only(options, "option", &["namespace"])?;
        let defined = self.namespaces.iter().map(String::as_str).zip(1..);
        options
            .get("namespace")
            .map_or(Ok(0), |it| self.choice(it, "namespace of a definition", defined))
    }

    fn rule(&self, value: &'r Value) -> Read<Rule<'r>> {
        key::rule(self.grammar, self.string(value, "a rule's name")?)
            .map_err(|it| it.at(self.source, span_of(value)))
    }

    fn kind(&self, value: &'r Value) -> Read<&'static Kind> {
        self.choice(value, "kind", Kind::ALL.iter().map(|&kind| (kind.name, kind)))
    }

    fn choice<'c, T>(
        &self,
        value: &'r Value,
        what: &str,
        choices: impl Iterator<Item = (&'c str, T)> + Clone,
    ) -> Read<T> {
        let name = self.string(value, &format!("a {what}"))?;
        let found = choices.clone().find(|(known, _)| *known == name).map(|(_, choice)| choice);
        found.ok_or_else(|| {
            self.unknown(span_of(value), what, name, &Vec::from_iter(choices.map(|(it, _)| it)))
        })
    }

    fn only(&self, table: &DeTable, what: &str, known: &[&str]) -> Read<()> {
        match table.keys().find(|key| !known.contains(&&**key.get_ref())) {
            Some(key) => Err(self.unknown(span_of(key), what, key.get_ref(), known)),
            None => Ok(()),
        }
    }

    fn list(&self, value: &'r Value) -> Read<&'r [Value<'r>]> {
        value
            .get_ref()
            .as_array()
            .map(|items| &items[..])
            .ok_or_else(|| self.expected(value, "a list of rules' names"))
    }

    fn string(&self, value: &'r Value, what: &str) -> Read<&'r str> {
        value.get_ref().as_str().ok_or_else(|| self.expected(value, &format!("{what}, in quotes")))
    }

    fn unknown(&self, span: Span, what: &str, name: &str, known: &[&str]) -> Diagnostic {
        let error =
            Diagnostic::error(INVALID, format!("`{name}` is no {what}")).at(self.source, span);
        match with_nearest(error, name, known.iter().copied()) {
            error if error.hints().is_empty() && !known.is_empty() => {
                error.with_hint(format!("there are: {}", known.join(", ")))
            }
            error => error,
        }
    }

    fn expected(&self, value: &Value, what: &str) -> Diagnostic {
        self.error(value, format!("expected {what}"))
    }

    fn error(&self, value: &Value, message: String) -> Diagnostic {
        Diagnostic::error(INVALID, message).at(self.source, span_of(value))
    }
}

fn span_of<T>(item: &Spanned<T>) -> Span {
    Span::new(item.span().start, item.span().end)
}
