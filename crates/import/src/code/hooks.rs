//! Gives a rule to the code that is left to Rust, and to the labels that are referred back to.
//!
//! A condition sees only its own rule's labels, and a scanner replaces a whole rule. So a hook, like
//! a back-reference, must end up in one top-level alternative with the labels that it reads.

use std::ops::RangeInclusive;

use super::split::{position, simplify};
use crate::peg::{Expr, Helper, Hook, Job, Kind, Loss};

/// Replaces the remaining code in a top-level alternative by hooks. `None` if that, or anything
/// else, parts a back-reference from its label.
pub(super) fn place(expr: &mut Expr) -> Option<()> {
    visit(expr, true);
    simplify(expr);
    are_references_bound(expr).then_some(())
}

fn visit(expr: &mut Expr, is_top: bool) {
    match &mut expr.kind {
        Kind::Choice(branches) => branches.iter_mut().for_each(|branch| visit(branch, is_top)),
        Kind::Helper(helper) => visit(&mut helper.body, true),
        Kind::Sequence(items) => {
            while let Some(range) = scanned_range(items) {
                let mut scanned: Vec<_> = items.drain(range.clone()).collect();
                let label = scanned.last().and_then(Expr::label).map(str::to_owned);
                let hook = scanner(&mut scanned);
                scanned.push(hook);
                if items.is_empty() {
                    *items = scanned;
                    continue;
                }
                let helper = Expr::from(Helper::new("scanned", Kind::Sequence(scanned).into()));
                let helper = if label.is_some() {
                    Kind::Labelled(label, helper.into()).into()
                } else {
                    helper
                };
                items.insert(*range.start(), helper);
            }
            for item in items.iter_mut() {
                if let Kind::Predicate(predicate) = &item.kind {
                    *item = Kind::Hook(predicate.condition()).into()
                } else {
                    visit(item, false)
                }
            }
            let role = items.iter().find_map(|item| {
                if let Kind::Hook(hook) = &item.kind { Some(hook.job.role()) } else { None }
            });
            if let Some(role) = role.or(binds(items).then_some("part")).filter(|_| !is_top) {
                *expr = Helper::new(role, expr.take()).into();
            }
        }
        // A count that reads no label.
        Kind::Repeat(repeat) if repeat.count.computed.is_some() && !repeat.count.is_scanned => {
            let mut scanned = vec![expr.take()];
            let hook = scanner(&mut scanned);
            scanned.push(hook);
            *expr = Kind::Sequence(scanned).into();
            visit(expr, is_top);
        }
        Kind::Any
        | Kind::Literal { .. }
        | Kind::Class(_)
        | Kind::Reference(_)
        | Kind::Repeat(_)
        | Kind::Not(_)
        | Kind::Lookahead(_)
        | Kind::Text(_)
        | Kind::Labelled(..)
        | Kind::Predicate(_)
        | Kind::Action(..)
        | Kind::Question(_)
        | Kind::BackReference(_)
        | Kind::Hook(_) => expr.parts_mut().into_iter().for_each(|part| visit(part, false)),
    }
}

/// The first items that one scanner must replace: code that needs one, the labels that it reads,
/// and whatever else reads one of those or lies between.
fn scanned_range(items: &[Expr]) -> Option<RangeInclusive<usize>> {
    // For each item, the items whose labels it reads, and whether a scanner has to.
    let mut reads = Vec::new();
    for (reader, item) in items.iter().enumerate() {
        item.visit(&mut |expr| {
            if let Kind::BackReference(label) = &expr.kind {
                let read = items[..reader].iter().rposition(|it| defines(it, label));
                reads.extend(read.map(|read| (read, reader, false)));
            }
            if let Some((labels, needs_scanner)) = expr.pending_reads() {
                let read = labels.iter().filter_map(|label| position(items, label.anchor));
                reads.extend(read.map(|read| (read, reader, needs_scanner)));
            }
        });
    }
    let &(mut first, mut last, _) = reads.iter().find(|(.., needs_scanner)| *needs_scanner)?;
    let crosses = |range: RangeInclusive<usize>| {
        reads.iter().find(|(read, reader, _)| range.contains(read) != range.contains(reader))
    };
    while let Some(&(read, reader, _)) = crosses(first..=last) {
        (first, last) = (first.min(read), last.max(reader));
    }
    Some(first..=last)
}

/// Takes all code out of `items`, and gives the hook that stands for it.
fn scanner(items: &mut [Expr]) -> Expr {
    fn take_code(expr: &mut Expr, losses: &mut Vec<Loss>) {
        expr.parts_mut().into_iter().for_each(|part| take_code(part, losses));
        match &mut expr.kind {
            Kind::Predicate(predicate) => {
                losses.push(predicate.loss());
                *expr = Expr::constant(!predicate.is_negated);
            }
            Kind::Repeat(repeat) if !repeat.count.is_scanned => {
                losses.extend(repeat.count.computed.map(Loss::Count));
                repeat.count.is_scanned = true;
            }
            Kind::Hook(hook) => {
                losses.append(&mut hook.losses);
                *expr = Expr::always();
            }
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Labelled(..)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_) => {}
        }
    }
    let mut losses = Vec::new();
    items.iter_mut().for_each(|item| take_code(item, &mut losses));
    Kind::Hook(Hook { job: Job::Scanner, losses }).into()
}

/// Whether a sequence has a label that is referred back to.
fn binds(items: &[Expr]) -> bool {
    let is_bound = |expr: &Expr| matches!(&expr.kind, Kind::BackReference(label) if items.iter().any(|it| defines(it, label)));
    items.iter().any(|item| item.any(is_bound))
}

/// Whether an item has a label, itself or as a guard's capture.
fn defines(item: &Expr, label: &str) -> bool {
    if let Kind::Lookahead(inner) = &item.kind {
        [&[&**inner][..], &inner.parts()].concat().iter().any(|it| it.label() == Some(label))
    } else {
        item.label() == Some(label)
    }
}

fn are_references_bound(body: &Expr) -> bool {
    fn check(expr: &Expr, items: &[Expr]) -> bool {
        match &expr.kind {
            Kind::BackReference(label) => items.iter().any(|item| defines(item, label)),
            Kind::Helper(helper) => are_references_bound(&helper.body),
            // The operand of a list becomes an argument, or a helper.
            Kind::Repeat(repeat) if repeat.delimiter.is_some() => {
                expr.parts().iter().all(|it| check(it, &[]))
            }
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Labelled(..)
            | Kind::Predicate(_)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::Hook(_) => expr.parts().iter().all(|part| check(part, items)),
        }
    }
    match &body.kind {
        Kind::Choice(branches) => branches.iter().all(are_references_bound),
        Kind::Sequence(items) => check(body, items),
        Kind::Any
        | Kind::Literal { .. }
        | Kind::Class(_)
        | Kind::Reference(_)
        | Kind::Repeat(_)
        | Kind::Not(_)
        | Kind::Lookahead(_)
        | Kind::Text(_)
        | Kind::Labelled(..)
        | Kind::Predicate(_)
        | Kind::Action(..)
        | Kind::Question(_)
        | Kind::BackReference(_)
        | Kind::Helper(_)
        | Kind::Hook(_) => check(body, &[]),
    }
}
