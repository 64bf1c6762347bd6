//! The Ohm parsing toolkit: one grammar with no code in it, and any number of interpreters.

pub mod grammars;

pub use ohmic_grammar::*;

#[cfg(doctest)]
mod manual;
