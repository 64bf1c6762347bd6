//! From grammar text to a `Grammar`, its errors and its warnings.

mod errors;
mod examples;
mod format;
mod inspection;
mod limits;
mod manual;
mod portability;
mod properties;
mod references;
mod reports;
mod warnings;

use ohmic_grammar::{Diagnostic, Grammar, Loader};
use pretty_assertions::assert_eq;

fn load(text: &str) -> Grammar {
    Grammar::new(text).unwrap()
}

fn errors_of(text: &str) -> Vec<Diagnostic> {
    Loader::new().load(text).err().map_or(Vec::new(), |error| error.diagnostics().to_vec())
}

fn warnings_of(text: &str) -> Vec<Diagnostic> {
    Loader::new().load(text).unwrap().warnings()
}

/// Checks that `find` gives a diagnostic with `code` for each «marked» place, and no other.
#[track_caller]
fn check(find: fn(&str) -> Vec<Diagnostic>, code: &str, cases: &[&str]) {
    for marked in cases {
        let mut text = marked.replace(['«', '»'], "");
        for diagnostic in find(&text).iter().rev() {
            assert_eq!(diagnostic.code(), code, "{marked}\n{}", diagnostic.report());
            let span = diagnostic.span().unwrap();
            text.insert(span.end(), '»');
            text.insert(span.start(), '«');
        }
        assert_eq!(text, *marked);
    }
}
