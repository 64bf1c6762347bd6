//! The table of remembered applications, ordered by position so that it can follow an edit.
//!
//! The text is cut into *blocks*. An item holds its offset in its block, and a block the greatest
//! reach of its items. When a byte is typed at 300:
//!
//! ```text
//! block at 0,   reach 900    drop the items that looked past 300, such as the start rule's
//! block at 256               drop those too, and move the items that start after 300
//! block at 512               now at 513; its items stay as they are
//! ```
//!
//! So an edit costs a look at each block, and work on only a few. A look-up is mostly in the same
//! block as the one before, or in the next.

use std::ops::Range;

use super::Applied;
use crate::threshold::threshold;

/// What a machine remembers.
#[derive(Default)]
pub(crate) struct Memo {
    pub(super) calls: Table<{ threshold(256, 4) }>,
    /// An edit looks up each segment of a long loop. Among the calls, which are a thousand times as
    /// many, each look-up would wait for memory several times.
    pub(super) segments: Table<{ threshold(1 << 14, 8) }>,
    /// Whether it holds the results of a fallback program, whose procedures have other numbers.
    pub(super) is_for_fallback: bool,
}

/// Blocks start out `BLOCK` bytes long, so that an edit shifts a few starts instead of every item.
#[derive(Default)]
pub(super) struct Table<const BLOCK: u32> {
    blocks: Vec<Block>,
    /// No item starts at or after this position.
    end: u32,
    /// The block that was used last.
    cursor: usize,
}

#[derive(Default)]
struct Block {
    start: u32,
    /// How far past `start` any item looked.
    reach: u32,
    /// Sorted by offset.
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    offset: u32,
    procedure: u32,
    applied: Applied,
}

impl Item {
    fn reach(&self) -> u32 {
        self.offset + self.applied.reach
    }
}

impl Block {
    fn new(start: u32, items: Vec<Item>) -> Block {
        Block { start, reach: items.iter().map(Item::reach).max().unwrap_or(0), items }
    }
}

impl Memo {
    /// Forgets what looked at the `replaced` bytes, and moves what comes after them.
    pub(crate) fn edit(&mut self, replaced: Range<u32>, new_len: u32) {
        self.calls.edit(replaced.clone(), new_len);
        self.segments.edit(replaced, new_len);
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.calls.blocks.is_empty() || !self.segments.blocks.is_empty() || self.is_for_fallback
        {
            *self = Memo::default();
        }
    }

    pub(crate) fn results_mut(&mut self) -> impl Iterator<Item = &mut Applied> {
        let blocks = self.calls.blocks.iter_mut().chain(&mut self.segments.blocks);
        blocks.flat_map(|block| &mut block.items).map(|item| &mut item.applied)
    }
}

impl<const BLOCK: u32> Table<BLOCK> {
    #[inline]
    pub(super) fn get(&mut self, procedure: u32, position: u32) -> Option<Applied> {
        if position >= self.end {
            return None;
        }
        let index = self.locate(position)?;
        let block = &self.blocks[index];
        let offset = position - block.start;
        let from = block.items.partition_point(|item| item.offset < offset);
        let mut here = block.items[from..].iter().take_while(|item| item.offset == offset);
        here.find(|item| item.procedure == procedure).map(|item| item.applied)
    }

    /// `origin` is the least position of the run, so that a run inside a long text stays cheap.
    pub(super) fn insert(&mut self, procedure: u32, position: u32, applied: Applied, origin: u32) {
        let mut next = self.blocks.last().map_or(origin, |last| (last.start + BLOCK).max(self.end));
        while next <= position {
            self.blocks.push(Block { start: next, ..Block::default() });
            next += BLOCK;
        }
        self.end = self.end.max(position + 1);
        let index = self.locate(position).expect("no run starts before its origin");
        let block = &mut self.blocks[index];
        let item = Item { offset: position - block.start, procedure, applied };
        let later = block.items.iter().rev().take_while(|other| other.offset > item.offset).count();
        block.items.insert(block.items.len() - later, item);
        block.reach = block.reach.max(item.reach());
    }

    fn edit(&mut self, replaced: Range<u32>, new_len: u32) {
        let Range { start, end } = replaced;
        let moved = |position: u32| position - end + start + new_len;
        let (Some(first), Some(last)) = (self.locate(start), self.locate(end)) else { return };
        for block in
            self.blocks[..first].iter_mut().filter(|block| block.start + block.reach > start)
        {
            block.items.retain(|item| block.start + item.reach() <= start);
            *block = Block::new(block.start, std::mem::take(&mut block.items));
        }
        let origin = self.blocks[first].start;
        let mut survivors = Vec::new();
        for block in &self.blocks[first..=last] {
            for item in &block.items {
                let position = block.start + item.offset;
                if position >= end {
                    survivors.push(Item { offset: moved(position) - origin, ..*item });
                } else if position < start && block.start + item.reach() <= start {
                    survivors.push(Item { offset: position - origin, ..*item });
                }
            }
        }
        self.blocks[last + 1..].iter_mut().for_each(|block| block.start = moved(block.start));
        self.end = if self.end > end { moved(self.end) } else { self.end.min(start) };
        let limit = self.blocks.get(last + 1).map_or(self.end.max(origin), |next| next.start);
        self.blocks.splice(first..=last, divide::<BLOCK>(origin, limit - origin, survivors));
        self.cursor = 0;
    }

    /// The last block that starts by `position`.
    #[inline]
    fn locate(&mut self, position: u32) -> Option<usize> {
        let blocks = &self.blocks;
        let starts_by =
            |index| blocks.get(index).is_some_and(|block: &Block| block.start <= position);
        if starts_by(self.cursor + 1) {
            self.cursor += 1;
        }
        if !starts_by(self.cursor) || starts_by(self.cursor + 1) {
            self.cursor =
                self.blocks.partition_point(|block| block.start <= position).checked_sub(1)?;
        }
        Some(self.cursor)
    }
}

/// Blocks of about the usual length for `len` bytes.
fn divide<const BLOCK: u32>(origin: u32, len: u32, mut items: Vec<Item>) -> Vec<Block> {
    let split = |index| {
        let offset = index * BLOCK;
        let mut later = items.split_off(items.partition_point(|item| item.offset < offset));
        later.iter_mut().for_each(|item| item.offset -= offset);
        Block::new(origin + offset, later)
    };
    let mut blocks: Vec<_> = (0..(len / BLOCK).max(1)).rev().map(split).collect();
    blocks.reverse();
    blocks
}

#[cfg(test)]
mod tests;
