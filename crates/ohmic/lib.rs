//! The Ohm parsing toolkit: one grammar with no code in it, and any number of interpreters.

pub mod grammars;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod typed;

pub use ohmic_grammar::*;
pub use ohmic_semantics::*;
#[cfg(feature = "macros")]
#[doc(inline)]
pub use typed::{Items, NodeTypeError};

#[cfg(doctest)]
mod manual;
