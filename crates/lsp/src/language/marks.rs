//! The places in a tree that the configuration has something to say about.

use std::rc::Rc;

use ohmic_grammar::{Node, RuleId, Span, Tree};

use super::configuration::{Configuration, Definition, Meaning};
use crate::kinds::{Color, Kind};

/// Each list has outer nodes before inner ones.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) colors: Vec<(Span, Option<Color>)>,
    pub(super) symbols: Vec<(Mark, &'static Kind)>,
    pub(super) definitions: Vec<(Mark, Rc<Definition>)>,
    /// Each with its namespace.
    pub(super) references: Vec<(Span, usize)>,
    pub(super) scopes: Vec<(Span, RuleId)>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The node that the key picks.
    pub(super) name: Span,
    /// The node of the key's rule.
    pub(super) whole: Span,
    pub(super) rule: RuleId,
}

impl Marks {
    pub(super) fn new(configuration: &Configuration, tree: &Tree) -> Marks {
        let mut marks = Marks::default();
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            match node.rule_id() {
                Some(rule) if !configuration.leads_to_entry(rule) => continue,
                Some(rule) => marks.add(configuration, node, rule),
                None => {}
            }
            pending.extend(node.children().rev());
        }
        marks
    }

    fn add(&mut self, configuration: &Configuration, node: Node, rule: RuleId) {
        for entry in configuration.entries(rule) {
            let is_list_of_names =
                matches!(entry.meaning, Meaning::Definition(_) | Meaning::Reference(_));
            for picked in entry.child.pick(node, is_list_of_names) {
                // A node that recovery made up has no text.
                let name = trimmed(picked);
                if name.is_empty() {
                    continue;
                }
                let mark = Mark { name, whole: trimmed(node), rule };
                match &entry.meaning {
                    Meaning::Color(color) => self.colors.push((name, *color)),
                    Meaning::Symbol(kind) => self.symbols.push((mark, kind)),
                    Meaning::Definition(definition) => {
                        self.definitions.push((mark, definition.clone()))
                    }
                    Meaning::Reference(namespace) => self.references.push((name, *namespace)),
                    Meaning::Scope => self.scopes.push((name, rule)),
                }
            }
        }
    }
}

/// In a lexical grammar, a token often holds the white space beside it.
fn trimmed(node: Node) -> Span {
    let rest = node.text().trim_start();
    let start = node.span().end() - rest.len();
    Span::new(start, start + rest.trim_end().len())
}
