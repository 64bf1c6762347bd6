//! A match in the form that the page draws. Spans are UTF-8 bytes; `page/types.js` has the shapes.

mod batch;
mod chart;
mod outline;
mod problem;
mod route;
mod verdict;

use ohmic::{Source, Span};

pub use self::batch::Batch;
pub use self::chart::{Chart, ListId};
pub use self::outline::{Branch, Discarded, rows};
pub use self::problem::problem;
pub use self::verdict::{Verdict, expectations, explain};

pub fn pair(span: Span) -> [usize; 2] {
    [span.start(), span.end()]
}

/// The span, if it lies in the text that the page shows.
pub fn pair_in(shown: &Source, source: &Source, span: Span) -> Option<[usize; 2]> {
    std::ptr::eq(shown.text(), source.text()).then(|| pair(span))
}

pub fn file_name(source: &Source) -> &str {
    source.name().rsplit(std::path::is_separator).next().unwrap_or_default()
}

fn abridged(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
