//! Tests of the grammars in `grammars/`.

mod errors;
mod es5;
mod files;
mod ohm;
