//! A part of an input, in the lines and columns that messages show.

use std::num::NonZero;
use std::ops::Range;
use std::str::FromStr;

use ohmic::Source;

use crate::error::{Error, Result};

/// `LINE[:COLUMN][-LINE[:COLUMN]]`, with both ends included.
#[derive(Clone, Copy)]
pub struct Region {
    first: Place,
    last: Place,
}

/// A character, or a whole line.
#[derive(Clone, Copy)]
struct Place {
    line: NonZero<usize>,
    column: Option<NonZero<usize>>,
}

impl Region {
    /// The region's bytes. The end of the input counts as one more, since attempts start there.
    pub fn bytes(self, source: &Source) -> Result<Range<usize>> {
        let Some(first) = self.first.bytes(source.text()) else {
            let end = source.position(source.text().len());
            let message = format!("--range starts outside {}, which ends at {end}", source.name());
            return Err(Error::new("usage", message));
        };
        let whole_line = Place { column: None, ..self.last };
        let last = self.last.bytes(source.text()).or_else(|| whole_line.bytes(source.text()));
        Ok(first.start..last.map_or(source.text().len() + 1, |last| last.end))
    }
}

impl FromStr for Region {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Region, Self::Err> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let (first, last) = (Place::parse(first).zip(Place::parse(last)))
            .ok_or("expected lines or places, counted from 1, such as 7, 7-9, 7:12 or 7:12-8:4")?;
        if (first.line, first.column) > (last.line, last.column.or(Some(NonZero::<usize>::MAX))) {
            return Err("the range ends before it starts");
        }
        Ok(Region { first, last })
    }
}

impl Place {
    fn parse(text: &str) -> Option<Place> {
        let (line, column) = text.split_once(':').map_or((text, None), |it| (it.0, Some(it.1)));
        Some(Place { line: line.parse().ok()?, column: column.map(str::parse).transpose().ok()? })
    }

    fn bytes(self, text: &str) -> Option<Range<usize>> {
        let mut lines = text.split('\n');
        let start: usize = lines.by_ref().take(self.line.get() - 1).map(|it| it.len() + 1).sum();
        let line = lines.next()?;
        let Some(column) = self.column else { return Some(start..start + line.len() + 1) };
        let (offset, character) =
            line.char_indices().chain([(line.len(), '\n')]).nth(column.get() - 1)?;
        Some(start + offset..start + offset + character.len_utf8())
    }
}
