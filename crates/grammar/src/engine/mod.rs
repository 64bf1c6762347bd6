//! From a checked grammar to match results.

/// What has been compiled for a grammar so far.
#[derive(Default)]
pub(crate) struct Cache {}
