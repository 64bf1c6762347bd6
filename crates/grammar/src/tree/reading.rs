//! What the engines match, where that is not the text itself.

use std::ops::Range;
use std::sync::Arc;

use super::Repairs;
use crate::engine::indentation::Marked;
use crate::{Source, Span};

/// The bytes that positions in a match refer to.
#[derive(Clone)]
pub(crate) enum Reading {
    Text,
    /// The text with markers for its indentation.
    Marked(Arc<Marked>),
    /// The text, or the marked text, as recovery changed it.
    Repaired(Arc<Repairs>),
}

impl Reading {
    #[inline]
    pub(crate) fn bytes<'a>(&'a self, source: &'a Source) -> &'a [u8] {
        match self {
            Reading::Text => source.text().as_bytes(),
            Reading::Marked(marked) => &marked.bytes,
            Reading::Repaired(repairs) => &repairs.bytes,
        }
    }

    /// The span in the text of a range of positions.
    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }

    /// The offset in the text of a position.
    #[inline]
    pub(crate) fn offset(&self, position: usize) -> usize {
        match self {
            Reading::Text => position,
            Reading::Marked(marked) => marked.original(position),
            Reading::Repaired(repairs) => repairs.offset(position),
        }
    }
}
