//! How a match ended.

use std::time::Duration;

use ohmic::{Failure, MatchError, MatchErrorKind};
use serde::Serialize;

#[derive(Serialize)]
pub struct Verdict {
    /// `match`, `mismatch`, or `error` if there is no telling.
    outcome: &'static str,
    message: String,
    /// The failure, and then the farther one inside a described rule, if there is one.
    failures: Vec<Place>,
}

#[derive(Serialize)]
struct Place {
    offset: usize,
    position: String,
    expected: Vec<String>,
}

impl Verdict {
    pub fn new(error: Option<&MatchError>, timeout: Option<Duration>) -> Verdict {
        let place = |failure: &Failure| Place {
            offset: failure.offset(),
            position: failure.position().to_string(),
            expected: failure.expected().to_vec(),
        };
        Verdict {
            outcome: match error.map(MatchError::failure) {
                None => "match",
                Some(Some(_)) => "mismatch",
                Some(None) => "error",
            },
            message: error.map(|error| explain(error, timeout)).unwrap_or_default(),
            failures: failures(error).map(place).collect(),
        }
    }
}

/// Each expectation with its offset, in the order in which a [`Verdict`] lists them.
pub fn expectations(error: Option<&MatchError>) -> impl Iterator<Item = (usize, &str)> {
    failures(error).flat_map(|it| it.expected().iter().map(|text| (it.offset(), text.as_str())))
}

/// One line on why there is no tree. `timeout` is what the watchdog was given.
pub fn explain(error: &MatchError, timeout: Option<Duration>) -> String {
    let diagnostic = error.diagnostic();
    let place = diagnostic.position().map(|it| format!(" at {it}")).unwrap_or_default();
    let mut message = match (error.kind(), timeout) {
        (MatchErrorKind::Cancelled, Some(timeout)) => {
            let seconds = timeout.as_secs_f64();
            format!("the match was cut off{place} after {seconds} s; --timeout allows more")
        }
        (MatchErrorKind::Mismatch | MatchErrorKind::StartRule, _) => diagnostic.message().into(),
        _ => format!("the match was cut off{place}: {}", diagnostic.message()),
    };
    message.extend(diagnostic.hints().iter().map(|hint| format!("; {hint}")));
    message
}

fn failures(error: Option<&MatchError>) -> impl Iterator<Item = &Failure> {
    std::iter::successors(error.and_then(MatchError::failure), |failure| failure.hidden())
}
