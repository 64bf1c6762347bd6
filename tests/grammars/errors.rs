//! What all errors have in common.

use std::error::Error;

use ohmic::{Actions, Grammar, Report, Semantics, Source, grammars};
use pretty_assertions::assert_eq;

#[track_caller]
fn check<E: Error + Send + Sync + 'static>(name: &str, error: E, report: fn(&E) -> Report) {
    assert_eq!(error.to_string().lines().count(), 1, "{error}");
    assert_eq!(format!("{error:?}"), format!("{name}\n{}", report(&error)));
}

#[test]
fn display_is_a_line_and_debug_is_the_report() {
    let json = grammars::json();
    let mut semantics = Semantics::new(json);
    let empty = semantics.add_operation("empty", Actions::<()>::new()).unwrap();
    let tree = json.parse("[]").unwrap();

    check("ReadError", Source::read("no such file").unwrap_err(), |error| error.report());
    check("GrammarError", Grammar::new("G { a = b }").unwrap_err(), |error| error.report());
    check("MatchError", json.parse("[").unwrap_err(), |error| error.report());
    let error = semantics.attribute::<()>("emtpy").unwrap_err();
    check("SemanticsError", error, |error| error.report());
    check("EvalError", semantics.run(empty, &tree, &mut ()).unwrap_err(), |error| error.report());
}
