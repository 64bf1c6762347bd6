//! A diagnostic as the page lists it.

use ohmic::{Diagnostic, Source, Span};
use serde_json::{Value, json};

use super::{file_name, pair_in};

/// A place in another text than the one `shown` has its file's name, and no span.
pub fn problem(diagnostic: &Diagnostic, shown: &Source) -> Value {
    let place = |source: &Source, span: Span| {
        let position = source.position(span.start());
        match pair_in(shown, source, span) {
            Some(_) => position.to_string(),
            None => format!("{}:{position}", file_name(source)),
        }
    };
    let related = diagnostic.related().iter();
    let related = related.map(|it| format!("{}: {}", place(it.source(), it.span()), it.message()));
    let at = diagnostic.source().zip(diagnostic.span());
    json!({
        "severity": diagnostic.severity().to_string(),
        "message": diagnostic.message(),
        "span": at.and_then(|(source, span)| pair_in(shown, source, span)),
        "place": at.map(|(source, span)| place(source, span)),
        "notes": related.chain(diagnostic.hints().iter().cloned()).collect::<Value>(),
    })
}
