//! What `GRAMMAR.toml` says of a grammar's rules.

mod key;
mod read;

use std::rc::Rc;

use ohmic_grammar::{Grammar, RuleId};

use self::key::Child;
use super::lexicon::Lexicon;
use crate::kinds::{Color, Kind};

#[derive(Default)]
pub(super) struct Configuration {
    /// Both go by the index of the rule, and are empty if there is no configuration.
    entries: Vec<Vec<Entry>>,
    leads_to_entry: Vec<bool>,
    /// The namespaces that are numbered from 1. That of most names is 0.
    namespaces: Vec<String>,
}

/// One line of the file: `Rule.child = meaning`.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) child: Child,
    pub(super) meaning: Meaning,
}

#[derive(Clone)]
pub(super) enum Meaning {
    /// `None` takes away the colour that was inferred.
    Color(Option<Color>),
    Symbol(&'static Kind),
    Definition(Rc<Definition>),
    /// To a name in the namespace with this number.
    Reference(usize),
    Scope,
}

pub(super) struct Definition {
    pub(super) kind: &'static Kind,
    pub(super) namespace: usize,
    /// Whether it is in force in its whole scope, and not only after its rule's node.
    pub(super) is_hoisted: bool,
    /// It belongs to the nearest scope of these rules, or else to the file. `None` for the default.
    pub(super) scopes: Option<Vec<RuleId>>,
}

impl Configuration {
    pub(super) fn entries(&self, rule: RuleId) -> &[Entry] {
        self.entries.get(rule.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether a node of `rule` can have an entry, or hold a node that has one.
    pub(super) fn leads_to_entry(&self, rule: RuleId) -> bool {
        self.leads_to_entry.get(rule.index()) == Some(&true)
    }

    fn new(
        entries: Vec<Vec<Entry>>,
        namespaces: Vec<String>,
        grammar: &Grammar,
        lexicon: &Lexicon,
    ) -> Configuration {
        let reaches = lexicon.calls.to_callers(entries.iter().map(|it| !it.is_empty()).collect());
        // What a rule with parameters holds is up to its caller.
        let leads = grammar
            .rules()
            .zip(reaches)
            .map(|(rule, reaches)| reaches || !rule.parameters().is_empty());
        Configuration { entries, leads_to_entry: leads.collect(), namespaces }
    }
}
