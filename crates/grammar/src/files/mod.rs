//! Reading grammars and inputs from files, as people save them.

mod decode;
#[cfg(feature = "encodings")]
mod encoding;
mod error;
mod parents;
mod reader;
#[cfg(test)]
mod tests;

#[cfg(feature = "encodings")]
pub use encoding::Encoding;
pub use error::{ReadError, ReadErrorKind};
pub use reader::Reader;
