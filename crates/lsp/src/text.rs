//! A text that is edited, and the protocol's positions in it.

use std::cell::OnceCell;

use gen_lsp_types::{Position, Range};
use ohmic_grammar::Span;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    fn units(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// As in the protocol, a line ends at `\n`, `\r\n` or `\r`.
#[derive(Clone)]
pub(crate) struct Text {
    text: String,
    /// A byte-order mark is kept from the grammar, as a `Reader` keeps it, but positions count it.
    has_mark: bool,
    line_starts: Vec<usize>,
    /// Found on demand, so that a position costs a search and not a scan of a long line.
    wide_characters: OnceCell<Vec<WideCharacter>>,
}

/// A character of several bytes, with totals for the text up to its end.
#[derive(Clone, Copy, Default)]
struct WideCharacter {
    end: usize,
    /// How many more bytes than UTF-16 units there are.
    beyond_utf16: usize,
    /// How many more bytes than characters there are.
    beyond_utf32: usize,
}

impl Text {
    pub(crate) fn new(mut text: String) -> Text {
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        if has_mark {
            text.remove(0);
        }
        let line_starts = [0].into_iter().chain(line_starts(&text, 0..text.len())).collect();
        Text { text, has_mark, line_starts, wide_characters: OnceCell::new() }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    /// Replaces a range. Returns the bytes that it stood for, unless the text was made anew.
    pub(crate) fn change(&mut self, range: Range, new: &str, encoding: Encoding) -> Option<Span> {
        let span = self.span(range, encoding);
        let (first, last) = (range.start.min(range.end), range.start.max(range.end));
        let is_at_mark = self.has_mark && first == Position::default();
        let after = if new.is_empty() { &self.text[span.end()..] } else { new };
        if is_at_mark || span.start() == 0 && after.starts_with(BYTE_ORDER_MARK) {
            let mark = |is_there: bool| if is_there { "\u{feff}" } else { "" };
            let (before, inside) = (self.has_mark && !is_at_mark, is_at_mark && last == first);
            *self = Text::new([mark(before), new, mark(inside), &self.text[span.end()..]].concat());
            return None;
        }
        self.text.replace_range(span.range(), new);
        self.wide_characters.take();
        // The byte before the edit may be a `\r` that gains or loses its `\n`.
        let from = span.start().saturating_sub(1);
        let kept = self.line_starts.partition_point(|&start| start <= from);
        let moved = self.line_starts.partition_point(|&start| start <= span.end());
        for start in &mut self.line_starts[moved..] {
            *start = *start - span.len() + new.len();
        }
        let found = line_starts(&self.text, from..span.start() + new.len());
        self.line_starts.splice(kept..moved, found);
        Some(span)
    }

    /// The line that `offset` is in, from 0.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// A line without its line end. One past the last is empty.
    pub(crate) fn line(&self, line: usize) -> Span {
        let start_of = |line: usize| self.line_starts.get(line).copied().unwrap_or(self.text.len());
        let (start, next) = (start_of(line), start_of(line + 1));
        Span::new(start, start + self.text[start..next].trim_end_matches(['\r', '\n']).len())
    }

    /// The parts of `span` on each of its lines.
    pub(crate) fn lines_of(&self, span: Span) -> impl Iterator<Item = Span> {
        let lines = self.line_at(span.start())..=self.line_at(span.end());
        lines.map(move |line| intersection(self.line(line), span)).filter(|part| !part.is_empty())
    }

    /// `span` without the white space at its ends.
    pub(crate) fn trim(&self, span: Span) -> Span {
        let rest = self.slice(span).trim_start();
        let start = span.end() - rest.len();
        Span::new(start, start + rest.trim_end().len())
    }

    /// A position past its line's end counts as that end, and one inside a character as its start.
    pub(crate) fn offset(&self, position: Position, encoding: Encoding) -> usize {
        let line = self.line(position.line as usize);
        let mut units = self.mark_units(position.line as usize, encoding);
        let beyond = self.slice(line).char_indices().find(|&(_, character)| {
            units += encoding.units(character);
            units > position.character as usize
        });
        beyond.map_or(line.end(), |(index, _)| line.start() + index)
    }

    pub(crate) fn span(&self, range: Range, encoding: Encoding) -> Span {
        let (start, end) = (self.offset(range.start, encoding), self.offset(range.end, encoding));
        Span::new(start.min(end), start.max(end))
    }

    /// An offset inside a character or a `\r\n`, which no position names, counts as its start.
    pub(crate) fn position(&self, offset: usize, encoding: Encoding) -> Position {
        let line = self.line_at(offset);
        let whole = self.line(line);
        let mut offset = offset.min(whole.end());
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        let units =
            self.units_before(offset, encoding) - self.units_before(whole.start(), encoding);
        Position { line: line as u32, character: (units + self.mark_units(line, encoding)) as u32 }
    }

    pub(crate) fn range(&self, span: Span, encoding: Encoding) -> Range {
        let position = |offset| self.position(offset, encoding);
        Range { start: position(span.start()), end: position(span.end()) }
    }

    fn mark_units(&self, line: usize, encoding: Encoding) -> usize {
        if self.has_mark && line == 0 { encoding.units(BYTE_ORDER_MARK) } else { 0 }
    }

    fn units_before(&self, offset: usize, encoding: Encoding) -> usize {
        let totals = || {
            let all = self.wide_characters.get_or_init(|| wide_characters(&self.text));
            all[..all.partition_point(|it| it.end <= offset)].last().copied().unwrap_or_default()
        };
        match encoding {
            Encoding::Utf8 => offset,
            Encoding::Utf16 => offset - totals().beyond_utf16,
            Encoding::Utf32 => offset - totals().beyond_utf32,
        }
    }
}

/// What two spans share. It is empty if they share nothing.
pub(crate) fn intersection(a: Span, b: Span) -> Span {
    Span::new(a.start().max(b.start()), a.end().min(b.end()))
}

pub(crate) fn contains(outer: Span, inner: Span) -> bool {
    outer.start() <= inner.start() && inner.end() <= outer.end()
}

/// Whether a cursor at `offset` is in `span`, or at one of its ends.
pub(crate) fn touches(span: Span, offset: usize) -> bool {
    (span.start()..=span.end()).contains(&offset)
}

/// The starts of the lines whose line ends finish within `part`.
fn line_starts(text: &str, part: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
    let (bytes, base) = (text.as_bytes(), part.start);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[part]).map(move |index| base + index);
    ends.filter(|&end| !bytes[end..].starts_with(b"\r\n")).map(|end| end + 1)
}

fn wide_characters(text: &str) -> Vec<WideCharacter> {
    if text.is_ascii() {
        return Vec::new();
    }
    let add = |last: &mut WideCharacter, (index, character): (usize, char)| {
        last.end = index + character.len_utf8();
        last.beyond_utf16 += character.len_utf8() - character.len_utf16();
        last.beyond_utf32 += character.len_utf8() - 1;
        Some(*last)
    };
    let wide = text.char_indices().filter(|(_, character)| !character.is_ascii());
    wide.scan(WideCharacter::default(), add).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Each offset that has a position, with that position, found by walking the text.
    fn places(text: &str, encoding: Encoding) -> Vec<(usize, Position)> {
        let mut places = vec![(0, Position::default())];
        let mut at = Position::default();
        for (index, character) in text.char_indices() {
            match character {
                '\r' if text[index..].starts_with("\r\n") => continue,
                '\r' | '\n' => at = Position { line: at.line + 1, character: 0 },
                _ => at.character += encoding.units(character) as u32,
            }
            places.push((index + character.len_utf8(), at));
        }
        places
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(7),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn edits_and_positions_agree_with_a_plain_string(
            encoding in select(vec![Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]),
            edits in prop::collection::vec(any::<[Index; 2]>().prop_flat_map(|ends| {
                (Just(ends), "[aé😀\r\n\u{feff}]{0,5}")
            }), 1..12),
        ) {
            let (mut text, mut model) = (Text::new(String::new()), String::new());
            for (ends, new) in edits {
                let before = places(&model, encoding);
                let mut ends = ends.map(|end| *end.get(&before));
                ends.sort();
                model.replace_range(ends[0].0..ends[1].0, &new);
                text.change(Range { start: ends[0].1, end: ends[1].1 }, &new, encoding);

                prop_assert_eq!(text.as_str(), model.strip_prefix('\u{feff}').unwrap_or(&model));
                let mark = model.len() - text.as_str().len();
                for (offset, position) in places(&model, encoding).into_iter().filter(|it| it.0 >= mark) {
                    prop_assert_eq!(text.position(offset - mark, encoding), position);
                    prop_assert_eq!(text.offset(position, encoding), offset - mark);
                }
            }
        }
    }

    #[test]
    fn positions_that_name_no_place_are_clamped() {
        let text = Text::new("a😀\r\nb".to_owned());
        let offset = |line, character| text.offset(Position { line, character }, Encoding::Utf16);
        assert_eq!([offset(0, 2), offset(0, 9), offset(7, 0)], [1, 5, 8]);
        assert_eq!(text.position(6, Encoding::Utf16), Position { line: 0, character: 3 });
    }
}
