//! A matcher's text, which trees and errors from before an edit may still hold.

use std::fmt;
use std::ops::Range;

use crate::{Diagnostic, Report, Source};

/// A range that cannot be replaced. The text is left as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The range ends before it starts, or after the text does.
    #[non_exhaustive]
    OutOfBounds {
        /// The range that was given.
        range: Range<usize>,
        /// The length of the text.
        len: usize,
    },
    /// One end of the range is inside a character.
    #[non_exhaustive]
    InsideCharacter {
        /// That end.
        offset: usize,
    },
}

impl EditError {
    /// `out-of-bounds` or `inside-character`.
    pub fn code(&self) -> &'static str {
        match self {
            EditError::OutOfBounds { .. } => "out-of-bounds",
            EditError::InsideCharacter { .. } => "inside-character",
        }
    }

    /// The code and the message.
    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::error(self.code(), self.to_string())
    }

    /// Draws the message.
    pub fn report(&self) -> Report {
        self.diagnostic().report()
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EditError::OutOfBounds { range, len } => {
                write!(f, "{range:?} is not a range in a text of {len} bytes")
            }
            EditError::InsideCharacter { offset } => {
                write!(f, "offset {offset} is inside a character")
            }
        }
    }
}

impl std::error::Error for EditError {}

/// An editor holds the last tree while it edits, so two buffers take turns, and each catches up
/// with the other instead of being copied whole.
pub(super) struct Text {
    pub(super) current: Source,
    /// An earlier text, and how many bytes at its start and at its end are still the same.
    spare: Option<(Source, usize, usize)>,
}

impl Text {
    pub(super) fn new(current: Source) -> Text {
        Text { current, spare: None }
    }

    pub(super) fn replace(
        &mut self,
        range: Range<usize>,
        replacement: &str,
    ) -> Result<(), EditError> {
        let len = self.current.text().len();
        if range.start > range.end || range.end > len {
            return Err(EditError::OutOfBounds { range, len });
        }
        let is_inside = |offset: &usize| !self.current.text().is_char_boundary(*offset);
        if let Some(offset) = [range.start, range.end].into_iter().find(is_inside) {
            return Err(EditError::InsideCharacter { offset });
        }
        if self.current.text_mut().is_none() {
            let own = self
                .caught_up_spare()
                .unwrap_or_else(|| Source::new(self.current.name(), self.current.text()));
            self.spare = Some((std::mem::replace(&mut self.current, own), len, len));
        }
        if let Some((_, prefix, suffix)) = &mut self.spare {
            (*prefix, *suffix) = (range.start.min(*prefix), (len - range.end).min(*suffix));
        }
        if let Some(text) = self.current.text_mut() {
            text.replace_range(range, replacement);
        }
        Ok(())
    }

    fn caught_up_spare(&mut self) -> Option<Source> {
        let (mut spare, prefix, suffix) = self.spare.take()?;
        let (old, new) = (spare.text_mut()?, self.current.text());
        old.replace_range(prefix..old.len() - suffix, &new[prefix..new.len() - suffix]);
        Some(spare)
    }
}
