//! The Ohm parsing toolkit: one grammar with no code in it, and any number of interpreters.

pub mod grammars;

pub use ohmic_grammar::*;
pub use ohmic_semantics::*;

#[cfg(doctest)]
mod manual;
