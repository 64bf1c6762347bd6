//! The few rows of a source that a report shows.
//!
//! ariadne indexes all the text that it is given, prints whole lines, and has its own idea of
//! where a line ends. So it is given only short rows that are already safe to print.

use std::ops::Range;

use super::text::visible;
use crate::{Span, unicode};

/// The most characters of a line in one row.
const WIDTH: usize = 100;
/// How many of them come before the place, in a line that does not fit.
const LEAD: usize = 40;
const TAB_STOP: usize = 4;

/// Rows of one source, to which places are added from top to bottom.
#[derive(Default)]
pub(super) struct Excerpt {
    /// The rows, each with a final line feed.
    pub(super) text: String,
    /// The line of the source that each row shows. A gap has none.
    pub(super) lines: Vec<Option<usize>>,
    /// The bytes of the source in the last row.
    window: Range<usize>,
    /// For each character of the last row, its offset in the source and its index in `text`.
    offsets: Vec<(usize, usize)>,
    characters: usize,
    /// Where the places start.
    starts: Vec<usize>,
}

impl Excerpt {
    /// No rows yet, for places with these starts.
    pub(super) fn new(starts: Vec<usize>) -> Excerpt {
        Excerpt { starts, ..Excerpt::default() }
    }

    /// Shows the start of `span`, which is on `line`. Returns the characters to underline.
    pub(super) fn add(&mut self, source: &str, span: Span, line: usize) -> Range<usize> {
        let start = floor_boundary(source, span.start());
        let last_line = self.lines.last().copied().flatten();
        if last_line != Some(line) || start > self.window.end {
            if last_line.is_some_and(|last| last + 1 < line) {
                self.lines.push(None);
                self.push('\n');
            }
            self.add_row(source, window(source, start), line);
        }
        let index = |offset: usize| {
            let found = self.offsets.partition_point(|&(at, _)| at < offset);
            self.offsets[found.min(self.offsets.len() - 1)].1
        };
        let (first, mut end) = (index(start), index(span.end()).max(index(start) + 1));
        // The caret goes under the middle character, which must have a cell.
        while end > first + 1
            && self.text.chars().nth((first + end) / 2).is_some_and(unicode::has_no_width)
        {
            end -= 1;
        }
        first..end
    }

    fn add_row(&mut self, source: &str, window: Range<usize>, line: usize) {
        self.lines.push(Some(line));
        self.offsets.clear();
        if window.start > 0 && !source[..window.start].ends_with('\n') {
            self.push('…');
        }
        let first = self.characters;
        for (offset, character) in source[window.clone()].char_indices() {
            let offset = window.start + offset;
            self.offsets.push((offset, self.characters));
            match character {
                '\t' => {
                    let width = TAB_STOP - (self.characters - first) % TAB_STOP;
                    (0..width).for_each(|_| self.push(' '));
                }
                '\r' if source[offset..].starts_with("\r\n") => self.push(' '),
                _ => {
                    let shown = visible(character);
                    // A caret needs a cell to stand under.
                    if self.starts.contains(&offset) && unicode::has_no_width(shown) {
                        self.push('◌');
                    }
                    self.push(shown);
                }
            }
        }
        // One more cell, so that the end of the line can be pointed at.
        self.offsets.push((window.end, self.characters));
        let is_whole = matches!(source.as_bytes().get(window.end), None | Some(b'\n'));
        self.push(if is_whole { ' ' } else { '…' });
        self.push('\n');
        self.window = window;
    }

    fn push(&mut self, character: char) {
        self.text.push(character);
        self.characters += 1;
    }
}

/// The part of the line around `offset` that fits in a row.
fn window(source: &str, offset: usize) -> Range<usize> {
    let in_line = |character: &char| *character != '\n';
    let before = source[..offset].chars().rev().take_while(in_line);
    let after = source[offset..].chars().take_while(in_line);
    let room = WIDTH - after.clone().take(WIDTH - LEAD).count();
    let lead = before.clone().take(room).count();
    let start = offset - before.take(lead).map(char::len_utf8).sum::<usize>();
    start..offset + after.take(WIDTH - lead).map(char::len_utf8).sum::<usize>()
}

fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}
