//! Named texts, and places in them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

/// A range of UTF-8 bytes in a [`Source`].
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`. An `end` before `start` gives an empty span.
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end: end.max(start) }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        self.start
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    /// The number of bytes.
    #[inline]
    pub fn len(self) -> usize {
        self.end - self.start
    }

    /// Whether the span holds no byte.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The span as a range, to index the text with.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// A line and a column, both counted from 1. Lines end at `\n`; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Position {
    /// The line, from 1.
    pub fn line(self) -> usize {
        self.line
    }

    /// The column, from 1.
    pub fn column(self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A grammar's text or an input, with the name that diagnostics show. Cheap to clone.
///
/// A string converts into a source named `input`.
#[derive(Clone)]
pub struct Source(Arc<SourceData>);

struct SourceData {
    name: Cow<'static, str>,
    text: String,
    /// The position at every `STRIDE`th byte, so that a look-up is quick in a long line too.
    checkpoints: OnceCell<Vec<Position>>,
}

const STRIDE: usize = 512;
const ORIGIN: Position = Position { line: 1, column: 1 };

impl Source {
    /// A text with a name, such as its file's path.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::with_name(Cow::Owned(name.into()), text.into())
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and column of a byte offset. An offset past the end counts as the end.
    pub fn position(&self, offset: usize) -> Position {
        let bytes = self.text().as_bytes();
        let offset = offset.min(bytes.len());
        let passed = offset / STRIDE;
        let from = match passed {
            0 => ORIGIN,
            _ => self.checkpoints()[passed - 1],
        };
        advance(from, &bytes[passed * STRIDE..offset])
    }

    /// Whether both are clones of one source.
    pub(crate) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The text, to edit in place, if no clone of this source is alive.
    pub(crate) fn text_mut(&mut self) -> Option<&mut String> {
        let data = Arc::get_mut(&mut self.0)?;
        data.checkpoints.take();
        Some(&mut data.text)
    }

    fn with_name(name: Cow<'static, str>, text: String) -> Source {
        Source(Arc::new(SourceData { name, text, checkpoints: OnceCell::new() }))
    }

    fn checkpoints(&self) -> &[Position] {
        self.0.checkpoints.get_or_init(|| {
            let step = |position: &mut Position, chunk| {
                *position = advance(*position, chunk);
                Some(*position)
            };
            self.text().as_bytes().chunks_exact(STRIDE).scan(ORIGIN, step).collect()
        })
    }
}

fn advance(from: Position, bytes: &[u8]) -> Position {
    let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    match memchr::memrchr(b'\n', bytes) {
        None => Position { line: from.line, column: from.column + characters(bytes) },
        Some(last) => Position {
            line: from.line + memchr::memchr_iter(b'\n', bytes).count(),
            column: 1 + characters(&bytes[last + 1..]),
        },
    }
}

impl From<String> for Source {
    fn from(text: String) -> Source {
        Source::with_name(Cow::Borrowed("input"), text)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Source {
        text.to_owned().into()
    }
}

impl From<&String> for Source {
    fn from(text: &String) -> Source {
        text.clone().into()
    }
}

impl From<&Source> for Source {
    fn from(source: &Source) -> Source {
        source.clone()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({:?}, {} bytes)", self.name(), self.text().len())
    }
}
