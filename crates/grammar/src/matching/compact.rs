//! Drops the entries of a matcher's store that no remembered result refers to any more.

use crate::engine::machine::Memo;
use crate::tree::shape::{Layout, Shape};
use crate::tree::{Entry, Lineage, Store};

pub(super) fn compact(store: &mut Store, memo: &mut Memo, lineage: &mut Lineage, shapes: &[Shape]) {
    let entries = &mut store.entries;
    let has_children = |entry: &Entry| {
        matches!(
            shapes[entry.shape as usize].innermost,
            Layout::Record(_) | Layout::Long | Layout::Joined
        )
    };
    let mut is_live = vec![false; entries.len()];
    let mark_children = |entry: Entry, is_live: &mut [bool]| {
        let first = entry.first as usize;
        let range = match shapes[entry.shape as usize].innermost {
            Layout::Record(count) => first..first + count.max(1) as usize,
            Layout::Long | Layout::Joined => first - 1..first + entries[first - 1].len as usize,
            Layout::Leaf | Layout::Chain(_) | Layout::Token(_) | Layout::Run => return,
        };
        if !is_live[first] {
            is_live[range].fill(true);
        }
    };
    for entry in memo.results_mut().filter_map(|applied| applied.entry(0)) {
        mark_children(entry, &mut is_live);
    }
    // Children are stored before their parents, so one pass backwards reaches them all.
    for index in (0..entries.len()).rev() {
        if is_live[index] {
            mark_children(entries[index], &mut is_live);
        }
    }

    let mut new_indexes = vec![0; entries.len()];
    let mut numbers = Vec::new();
    for index in (0..entries.len()).filter(|&index| is_live[index]) {
        let mut entry = entries[index];
        if has_children(&entry) {
            entry.first = new_indexes[entry.first as usize];
        }
        (new_indexes[index], entries[numbers.len()]) = (numbers.len() as u32, entry);
        numbers.push(lineage.number(index as u32));
    }
    for applied in
        memo.results_mut().filter(|applied| applied.entry(0).as_ref().is_some_and(has_children))
    {
        applied.first = new_indexes[applied.first as usize];
    }
    lineage.next = lineage.number(entries.len() as u32);
    entries.truncate(numbers.len());
    lineage.moved = numbers.into();
}
