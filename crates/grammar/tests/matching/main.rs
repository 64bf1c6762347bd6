//! Tests of matching: the language's rules, trees, limits, edits and traces.

mod generate;
mod invisible;
mod outline;
