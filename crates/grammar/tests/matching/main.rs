//! Tests of matching: the language's rules, trees, limits, edits and traces.

mod context;
mod edits;
mod generate;
mod hooks;
mod invisible;
mod language;
mod limits;
mod messages;
mod navigation;
mod outline;
mod recovered;
mod recovery;
mod repairable;
mod traces;
mod trees;
