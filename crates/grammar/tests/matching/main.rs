//! Tests of matching: the language's rules, trees, limits, edits and traces.

mod edits;
mod generate;
mod invisible;
mod language;
mod limits;
mod navigation;
mod outline;
mod traces;
mod trees;
