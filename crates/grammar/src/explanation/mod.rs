//! What a failure means to the person who wrote the input.
//!
//! A grammar says nothing of keywords, strings or brackets, so the [`Lexicon`] infers them. A
//! [`Scene`] records what the match was in the middle of where it failed. From those two come the
//! [`Wording`] of a message, and all that `recovery` knows of a grammar.

mod closers;
mod excerpt;
mod language;
mod lexeme;
mod lexicon;
mod misspelling;
mod names;
mod samples;
mod scene;
mod summary;
mod wording;

pub(crate) use self::closers::bracket;
pub(crate) use self::excerpt::Excerpt;
pub(crate) use self::language::{Language, Splice, Trial};
pub(crate) use self::lexeme::{Class, is_word_byte};
pub(crate) use self::lexicon::{Delimited, Lexicon, call_graph};
pub(crate) use self::misspelling::is_slip;
pub(crate) use self::samples::{Labels, Samples, append_apart};
pub(crate) use self::scene::{Extent, Head, Level, Scene};
pub use self::summary::Expectation;
pub(crate) use self::summary::expectations;
pub(crate) use self::wording::{Wording, found, not_closed, show, unexpected};
