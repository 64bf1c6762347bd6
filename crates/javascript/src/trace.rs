//! A trace as cells, which `js/trace.js` reads.
//!
//! Each attempt has two cells, in the order in which the attempts began:
//! `[flags, start, end, expression]`, and `[after, original, 0, 0]`. `after` numbers the first
//! attempt that is not below this one, and `original` the one whose result it reused, or itself.

use std::collections::HashMap;

use ohmic_grammar::{Expr, Trace};

use crate::describe;
use crate::flat::Cell;
use crate::json::{Written, array, object};
use crate::offsets::Offsets;

const MATCHED: u32 = 1;
const REUSED: u32 = 2;
const SKIPPING: u32 = 4;
const GROWING: u32 = 8;

/// Replaces `cells` by those of `trace`, and gives the expressions that they number.
pub(crate) fn flatten(trace: &Trace, cells: &mut Vec<Cell>) -> Written {
    let offsets = Offsets::new(trace.source().text());
    let (mut numbers, mut expressions) = (HashMap::<*const Expr, u32>::new(), Vec::new());
    cells.clear();
    for node in trace.nodes() {
        let attempt = node.attempt();
        // Each term of the trace has an `Expr` at an address of its own.
        let expression = *numbers.entry(attempt.expr()).or_insert_with(|| {
            let expr = describe::expression(attempt.expr(), None);
            expressions.push(object!(expr: expr, text: attempt.to_string()));
            expressions.len() as u32 - 1
        });
        let flags = [
            (attempt.outcome() == Some(true), MATCHED),
            (attempt.is_reused(), REUSED),
            (attempt.is_skipping(), SKIPPING),
            (attempt.growth_step().is_some(), GROWING),
        ];
        let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum();
        let span = attempt.span();
        cells.push([flags, offsets.of(span.start()), offsets.of(span.end()), expression]);
        let original = node.original().unwrap_or(node).index();
        cells.push([node.descendant_indexes().end as u32, original as u32, 0, 0]);
    }
    array(expressions)
}
