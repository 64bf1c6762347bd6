//! Runs the property tests of matching once more, with the [small thresholds](crate::threshold).

#![allow(dead_code, reason = "other tests use the rest of these helpers")]

#[path = "../tests/matching/generate.rs"]
pub(crate) mod generate;
#[path = "../tests/matching/invisible.rs"]
mod invisible;
#[path = "../tests/matching/outline.rs"]
mod outline;
#[path = "../tests/matching/recovered.rs"]
mod recovered;
#[path = "../tests/matching/repairable.rs"]
mod repairable;
