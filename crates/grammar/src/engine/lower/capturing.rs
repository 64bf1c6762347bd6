//! Marks the terms whose text a back-reference or a condition reads.
//!
//! A label names a child, and not an expression: in `(a:"x" | "y") $a` it names `"y"` too. So the
//! marks go by a child's number, down to each terminal or application that can give that child,
//! and onto each repetition on the way. Terms are shared, so those on such a path are copied.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dynamic, Lowered, Term, TermId, TermKind};
use crate::engine::captures::{Capture, Slot};
use crate::model::RuleData;
use crate::stack::guarded;
use crate::{Expr, ExprKind};

/// A label that something reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Watch {
    slot: Slot,
    /// Whether each row of a repetition is read, and not only the text of all.
    needs_items: bool,
}

struct Marker<'l> {
    lowered: &'l mut Lowered,
    /// The marked copies of terms with one child. An argument can hold another many times over.
    copies: FxHashMap<(TermId, Watch), TermId>,
}

impl Lowered {
    /// The number of a label.
    pub(super) fn slot(&mut self, label: &str) -> Slot {
        Slot(self.labels.insert_full(label.to_owned()).0 as u32)
    }

    /// The lowered `body` of `rule`, with captures for its back-references and for the labels that
    /// its condition reads.
    pub(super) fn with_captures(
        &mut self,
        rule: &RuleData,
        body: TermId,
        read: &[String],
    ) -> TermId {
        if rule.labels.is_empty() {
            return body;
        }
        let is_choice = matches!(rule.body.kind(), ExprKind::Choice(_));
        let mut alternatives =
            if is_choice { self.term(body).kind.parts().to_vec() } else { vec![body] };
        let mut marker = Marker { lowered: self, copies: FxHashMap::default() };
        let written = rule.body.alternatives().iter().zip(&rule.labels);
        for (term, (expr, labels)) in alternatives.iter_mut().zip(written) {
            let referenced = referenced_labels(expr);
            let watch = |label: &Option<String>| {
                let label = label.as_ref()?;
                let needs_items = read.contains(label);
                (needs_items || referenced.contains(label.as_str()))
                    .then(|| Watch { slot: marker.lowered.slot(label), needs_items })
            };
            let watches: Vec<_> = labels.iter().map(watch).collect();
            *term = marker.mark(*term, &watches);
        }
        match alternatives[..] {
            [only] => only,
            _ if alternatives.iter().all(|&term| !self.term(term).has_captures) => body,
            _ => self.copy(body, TermKind::Choice(alternatives.into()), Vec::new()),
        }
    }

    /// The slot that a term's text goes into, if it gives one child and that is captured.
    pub(crate) fn captured_slot(&self, id: TermId) -> Option<Slot> {
        let mut term =
            Some(self.term(id)).filter(|term| term.has_captures && term.expr.arity() == 1)?;
        while term.captures.is_none() {
            term =
                term.kind.parts().iter().map(|&part| self.term(part)).find(|it| it.has_captures)?;
        }
        Some(term.captures.as_ref()?.first()?.slot)
    }

    /// Whether any rule that has been lowered reads a label.
    pub(crate) fn has_captures(&self) -> bool {
        !self.labels.is_empty()
    }

    fn copy(&mut self, id: TermId, kind: TermKind, captures: Vec<Capture>) -> TermId {
        let captures = (!captures.is_empty()).then(|| Arc::from(captures));
        self.terms.push(Term { kind, captures, has_captures: true, ..self.term(id).clone() });
        TermId(self.terms.len() as u32 - 1)
    }
}

impl Marker<'_> {
    /// `watches` has an entry for each child that the term gives.
    fn mark(&mut self, id: TermId, watches: &[Option<Watch>]) -> TermId {
        match *watches {
            _ if watches.iter().all(Option::is_none) => id,
            [Some(watch)] => self.copies.get(&(id, watch)).copied().unwrap_or_else(|| {
                let copy = guarded(|| self.copy(id, watches));
                self.copies.insert((id, watch), copy);
                copy
            }),
            _ => guarded(|| self.copy(id, watches)),
        }
    }

    fn copy(&mut self, id: TermId, mut watches: &[Option<Watch>]) -> TermId {
        let captures = |watches: &[Option<Watch>], joins| {
            watches.iter().flatten().map(|watch| Capture { slot: watch.slot, joins }).collect()
        };
        let (kind, captures) = match self.lowered.term(id).kind.clone() {
            TermKind::Choice(parts) if !self.is_one_stretch(id, watches) => {
                let parts = parts.iter().map(|&part| self.mark(part, watches));
                (TermKind::Choice(parts.collect()), Vec::new())
            }
            TermKind::Sequence(parts) => {
                let parts = parts.iter().map(|&part| {
                    let (own, rest) = watches.split_at(self.lowered.term(part).expr.arity());
                    watches = rest;
                    self.mark(part, own)
                });
                (TermKind::Sequence(parts.collect()), Vec::new())
            }
            TermKind::Lookahead(part) => {
                (TermKind::Lookahead(self.mark(part, watches)), Vec::new())
            }
            TermKind::Repeat(row, count) if !self.is_one_stretch(row, watches) => {
                (TermKind::Repeat(self.mark(row, watches), count), captures(watches, true))
            }
            kind @ (TermKind::Terminal(_)
            | TermKind::Dynamic(_)
            | TermKind::Apply(_)
            | TermKind::Choice(_)
            | TermKind::Repeat(..)) => (kind, captures(watches, false)),
            TermKind::Not(_) => unreachable!("it gives no child"),
        };
        self.lowered.copy(id, kind, captures)
    }

    /// Whether a choice, or a repetition of this row, can be captured whole, which leaves it free to
    /// become a class or a scan: its items are exactly what it consumes, and nothing reads just one.
    fn is_one_stretch(&self, term: TermId, watches: &[Option<Watch>]) -> bool {
        let &[Some(Watch { slot, needs_items: false })] = watches else { return false };
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let term = self.lowered.term(id);
            let is_read =
                matches!(term.kind, TermKind::Dynamic(Dynamic::BackReference(it)) if it == slot);
            if is_read || term.skips_spaces || matches!(term.kind, TermKind::Lookahead(_)) {
                return false;
            }
            pending.extend(term.kind.parts().iter().filter(|&&part| seen.insert(part)));
        }
        true
    }
}

fn referenced_labels(alternative: &Expr) -> FxHashSet<&str> {
    let labels = alternative.descendants().filter_map(|expr| {
        if let ExprKind::BackReference(label) = expr.kind() { Some(label.as_str()) } else { None }
    });
    labels.collect()
}
