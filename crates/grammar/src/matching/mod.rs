//! Matching text against a grammar, once or again after each edit.

mod compact;
mod error;
mod failure;
mod matcher;
mod memory;
mod parser;
mod text;

pub use self::error::{MatchError, MatchErrorKind};
pub use self::failure::Failure;
pub use self::matcher::Matcher;
pub(crate) use self::memory::Memory;
pub(crate) use self::parser::Job;
pub use self::parser::Parser;
pub use self::text::EditError;
