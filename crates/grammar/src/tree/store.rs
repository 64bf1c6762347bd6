//! Stored nodes, and how both engines build them.
//!
//! A finished node waits on a stack of values with its absolute start. When its parent is made, it
//! moves to the store beside its siblings, with a start relative to the parent's. So a subtree
//! holds no position, and can be used again after an edit.

use super::prefetch::{LINE, prefetch_after};
use super::shape::{self, ShapeId};

/// One node, or one chain of nodes with the same span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) shape: ShapeId,
    pub(crate) start: u32,
    pub(crate) len: u32,
    /// See [`Layout`](super::shape::Layout).
    pub(crate) first: u32,
}

/// Entries only ever join a store, after their own children.
#[derive(Default)]
pub(crate) struct Store {
    pub(crate) entries: Vec<Entry>,
    /// How many tokens have been numbered.
    pub(crate) tokens: u32,
}

impl Entry {
    #[inline]
    pub(crate) fn leaf(shape: ShapeId, start: usize, end: usize) -> Entry {
        Entry { shape, start: start as u32, len: (end - start) as u32, first: 0 }
    }

    #[inline]
    pub(crate) fn end(self) -> u32 {
        self.start.wrapping_add(self.len)
    }

    /// A stored entry with an absolute start again.
    #[inline]
    pub(crate) fn under(self, parent_start: u32) -> Entry {
        Entry { start: self.start.wrapping_add(parent_start), ..self }
    }

    #[inline]
    fn relative_to(self, start: u32) -> Entry {
        Entry { start: self.start.wrapping_sub(start), ..self }
    }
}

impl Store {
    /// The index of an entry and the number of a token have 31 bits. What is left over is room for
    /// the nodes that are made between two checks of the limits.
    pub(crate) const MOST_NODES: usize = (1 << 31) - (1 << 27);

    /// How many entries and tokens there are.
    #[inline]
    pub(crate) fn nodes(&self) -> usize {
        self.entries.len() + self.tokens as usize
    }

    /// Makes the node of a rule.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        shape: ShapeId,
        start: u32,
        end: u32,
        children: &[Entry],
    ) -> Entry {
        let first = self.entries.len() as u32;
        prefetch_after(&self.entries, self.entries.len());
        prefetch_after(&self.entries, self.entries.len() + LINE);
        if children.is_empty() {
            // `first` is also the node's identity, so it must be its own.
            self.entries.push(Entry::default());
        }
        // Unlike `extend`, this is inlined into native code, where the count is a constant.
        for child in children {
            self.entries.push(child.relative_to(start));
        }
        Entry { shape, start, len: end - start, first }
    }

    /// Replaces the rows from `base` on by an iteration for each of `columns`.
    #[inline(always)]
    pub(crate) fn columns(
        &mut self,
        values: &mut Vec<Entry>,
        base: usize,
        columns: usize,
        is_optional: bool,
        position: usize,
    ) {
        let empty = if is_optional { shape::OPTIONAL } else { shape::ITERATION };
        if values.len() == base + columns {
            return self.one_row(&mut values[base..], empty + 1);
        }
        if values.len() > base {
            return self.transpose(values, base, columns, empty);
        }
        for _ in 0..columns {
            values.push(Entry::leaf(empty, position, position));
        }
    }

    /// Takes the rows from `base` on, at least one, and makes a node with their columns as children.
    pub(crate) fn segment(
        &mut self,
        values: &mut Vec<Entry>,
        base: usize,
        columns: usize,
        start: u32,
    ) -> Entry {
        self.transpose(values, base, columns, shape::ITERATION);
        let segment = self.record(shape::ITERATION + columns as u32, start, start, &values[base..]);
        values.truncate(base);
        segment
    }

    /// Pushes an iteration for each of `columns`, whose rows stay where `segments` have them.
    pub(crate) fn join(&mut self, values: &mut Vec<Entry>, segments: &[Entry], columns: usize) {
        let part = |store: &Store, segment: &Entry, column: usize| {
            let part = store.entries[segment.first as usize + column].under(segment.start);
            let rows = match part.shape {
                shape::LONG_ITERATION => store.entries[part.first as usize - 1].len,
                shape => shape - shape::ITERATION,
            };
            (part, rows)
        };
        let start = part(self, &segments[0], 0).0.start;
        let (last, rows) = part(self, &segments[segments.len() - 1], columns - 1);
        let last_cell = self.entries[(last.first + rows - 1) as usize].under(last.start);
        let len = last_cell.end().saturating_sub(start);
        for column in 0..columns {
            self.entries.push(Entry { len: segments.len() as u32, ..Entry::default() });
            let (first, mut total) = (self.entries.len() as u32, 0);
            for segment in segments {
                let (part, rows) = part(self, segment, column);
                total += rows;
                self.entries.push(Entry { len: total, ..part.relative_to(start) });
            }
            values.push(Entry { shape: shape::JOINED_ITERATION, start, len, first });
        }
    }

    /// The parts of an iteration that [`join`](Store::join) made.
    pub(super) fn parts(&self, first: u32) -> &[Entry] {
        let first = first as usize;
        &self.entries[first..first + self.entries[first - 1].len as usize]
    }

    /// How many rows such an iteration has.
    #[inline(never)]
    pub(super) fn joined_rows(&self, first: u32) -> u32 {
        self.parts(first).last().expect("it has a part").len
    }

    /// The index of one of its rows, and what to add to that row's start.
    #[inline(never)]
    pub(super) fn joined_row(&self, first: u32, row: u32) -> (u32, u32) {
        let parts = self.parts(first);
        let index = parts.partition_point(|part| part.len <= row);
        let before = index.checked_sub(1).map_or(0, |previous| parts[previous].len);
        (parts[index].first + (row - before), parts[index].start)
    }

    /// Puts each cell into an iteration of its own, of this shape.
    #[inline(always)]
    fn one_row(&mut self, cells: &mut [Entry], shape: ShapeId) {
        let start = cells[0].start;
        let len = cells[cells.len() - 1].end().saturating_sub(start);
        for cell in cells {
            let first = self.entries.len() as u32;
            self.entries.push(cell.relative_to(start));
            *cell = Entry { shape, start, len, first };
        }
    }

    /// As `columns`, with at least one row. `empty` is the shape for none.
    #[inline(never)]
    fn transpose(&mut self, values: &mut Vec<Entry>, base: usize, columns: usize, empty: ShapeId) {
        let cells = &values[base..];
        let start = cells[0].start;
        let len = cells[cells.len() - 1].end().saturating_sub(start);
        let rows =
            if columns == 1 { cells.len() as u32 } else { cells.len() as u32 / columns as u32 };
        let is_long = rows > shape::SHORT_ROWS;
        let shape = if is_long { shape::LONG_ITERATION } else { empty + rows };
        for column in 0..columns {
            if is_long {
                self.entries.push(Entry { len: rows, ..Entry::default() });
            }
            let first = self.entries.len() as u32;
            let cells = &values[base + column..];
            self.entries
                .extend((0..rows as usize).map(|row| cells[row * columns].relative_to(start)));
            values[base + column] = Entry { shape, start, len, first };
        }
        values.truncate(base + columns);
    }
}
