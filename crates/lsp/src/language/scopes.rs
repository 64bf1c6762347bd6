//! What each name in a file refers to, by lexical scope.
//!
//! Scopes nest as their spans do, with the file around them all. A reference means the definition
//! of its text and namespace in the innermost scope that has one in force.

use std::cmp::Reverse;

use ohmic_grammar::{RuleId, Span};
use rustc_hash::FxHashMap;

use super::configuration::Definition;
use super::marks::{Mark, Marks};
use crate::kinds::Kind;
use crate::text::{contains, touches};

pub(super) struct Names {
    /// In the order of the text, and without overlaps.
    pub(super) occurrences: Vec<Occurrence>,
    pub(super) bindings: Vec<Binding>,
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) span: Span,
    /// The index of what it names.
    pub(super) binding: usize,
    pub(super) is_definition: bool,
}

/// One thing with a name.
pub(super) struct Binding {
    /// Its first occurrence that defines it, or else its first.
    pub(super) name: Span,
    /// `None` for a name that the file uses and does not define.
    pub(super) kind: Option<&'static Kind>,
    /// Where it is in force.
    pub(super) reach: Span,
}

struct Scope {
    span: Span,
    /// Only the file has no rule and no parent.
    rule: Option<RuleId>,
    parent: Option<usize>,
}

/// Sorted by their starts, outer ones first.
struct Scopes(Vec<Scope>);

impl Names {
    pub(super) fn new(marks: &Marks, text: &str) -> Names {
        let scopes = Scopes::new(marks, text);
        let mut names = Names { occurrences: Vec::new(), bindings: Vec::new() };
        // The bindings of each scope, namespace and text, in order.
        let mut table: FxHashMap<(usize, usize, &str), Vec<usize>> = FxHashMap::default();
        let mut definitions = Vec::from_iter(&marks.definitions);
        definitions.sort_by_key(|(mark, _)| mark.name);
        definitions.dedup_by_key(|(mark, _)| mark.name);
        for (mark, definition) in definitions {
            let scope = scopes.home_of(mark, definition);
            let known =
                table.entry((scope, definition.namespace, &text[mark.name.range()])).or_default();
            // Where order does not matter, a second definition is one more place of the same thing.
            if known.is_empty() || !definition.is_hoisted {
                let whole = scopes.0[scope].span;
                let reach = if definition.is_hoisted {
                    whole
                } else {
                    Span::new(mark.whole.end(), whole.end())
                };
                known.push(names.bindings.len());
                names.bindings.push(Binding {
                    name: mark.name,
                    kind: Some(definition.kind),
                    reach,
                });
            }
            let binding = known[known.len() - 1];
            names.occurrences.push(Occurrence { span: mark.name, binding, is_definition: true });
        }

        let mut undefined = FxHashMap::default();
        for &(span, namespace) in &marks.references {
            let name = &text[span.range()];
            let defined = scopes.around(span).find_map(|scope| {
                let known = table.get(&(scope, namespace, name))?;
                let begun =
                    known.partition_point(|&it| names.bindings[it].reach.start() <= span.start());
                known[..begun].last().copied()
            });
            let binding = defined.unwrap_or_else(|| {
                *undefined.entry((namespace, name)).or_insert_with(|| {
                    names.bindings.push(Binding {
                        name: span,
                        kind: None,
                        reach: scopes.0[0].span,
                    });
                    names.bindings.len() - 1
                })
            });
            names.occurrences.push(Occurrence { span, binding, is_definition: false });
        }
        // The sort is stable, so what is both a definition and a reference stays a definition.
        names.occurrences.sort_by_key(|occurrence| occurrence.span.start());
        names.occurrences.dedup_by(|next, kept| next.span.start() < kept.span.end());
        names
    }

    /// The name that a cursor at `offset` is in or next to.
    pub(super) fn at(&self, offset: usize) -> Option<Occurrence> {
        let before =
            &self.occurrences[..self.occurrences.partition_point(|it| it.span.start() <= offset)];
        before.last().filter(|occurrence| touches(occurrence.span, offset)).copied()
    }

    /// The occurrences of the same thing as the name at `offset`.
    pub(super) fn same_as(&self, offset: usize) -> impl Iterator<Item = &Occurrence> {
        let binding = self.at(offset).map(|occurrence| occurrence.binding);
        self.occurrences.iter().filter(move |occurrence| Some(occurrence.binding) == binding)
    }
}

impl Scopes {
    fn new(marks: &Marks, text: &str) -> Scopes {
        let mut sorted = marks.scopes.clone();
        sorted.sort_by_key(|(span, _)| (span.start(), Reverse(span.end())));
        let mut scopes =
            Scopes(vec![Scope { span: Span::new(0, text.len()), rule: None, parent: None }]);
        for (span, rule) in sorted {
            let parent = scopes.around(span).next();
            scopes.0.push(Scope { span, rule: Some(rule), parent });
        }
        scopes
    }

    /// The scopes around `span`, from the inside out.
    fn around(&self, span: Span) -> impl Iterator<Item = usize> {
        let last_begun = self.0.partition_point(|scope| scope.span.start() <= span.start()) - 1;
        let outwards = std::iter::successors(Some(last_begun), |&index| self.0[index].parent);
        outwards.skip_while(move |&index| !contains(self.0[index].span, span))
    }

    /// The scope that a definition belongs to.
    fn home_of(&self, mark: &Mark, definition: &Definition) -> usize {
        let is_local = [Kind::VARIABLE, Kind::PARAMETER, Kind::CONSTANT, Kind::TYPE_PARAMETER]
            .contains(&definition.kind);
        let around = || self.around(mark.name);
        let home = match &definition.scopes {
            Some(wanted) => {
                around().find(|&it| self.0[it].rule.is_some_and(|rule| wanted.contains(&rule)))
            }
            None if is_local => around().next(),
            // A function's name is known outside it, though its parameters are not.
            None => around()
                .find(|&it| self.0[it].rule != Some(mark.rule) || self.0[it].span != mark.whole),
        };
        home.unwrap_or(0)
    }
}
