//! Reading grammars and inputs from files, as people save them.

mod decode;
#[cfg(feature = "encodings")]
mod encoding;
mod error;
mod neighbours;
mod parents;
mod reader;
#[cfg(test)]
mod tests;
mod unmarked;

#[cfg(feature = "encodings")]
pub use encoding::Encoding;
pub use error::{ReadError, ReadErrorKind};
pub use neighbours::is_named_after;
pub use reader::Reader;
