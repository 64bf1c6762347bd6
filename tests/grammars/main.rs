//! Tests of the grammars in `grammars/`.

mod es5;
mod files;
mod ohm;
