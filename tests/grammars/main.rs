//! Tests of the grammars in `grammars/`.

mod errors;
mod es2025;
mod es5;
mod files;
mod ohm;
