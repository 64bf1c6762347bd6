//! Diagnostics, and the ways in which a match can fail, as JSON.

use ohmic_grammar::{Diagnostic, Edit, MatchError, Recovered, Source, SyntaxError};

use crate::json::{Written, array, object};
use crate::offsets::{Offsets, utf16_len};

/// A diagnostic. It has a span only if it is about `source`, to which `offsets` belong.
pub(crate) fn diagnostic(diagnostic: &Diagnostic, source: &Source, offsets: &Offsets) -> Written {
    let is_here =
        diagnostic.source().is_some_and(|other| std::ptr::eq(other.text(), source.text()));
    object!(
        code: diagnostic.code(),
        message: diagnostic.message(),
        span: diagnostic.span().filter(|_| is_here).map(|span| offsets.span(span)),
        hints: array(diagnostic.hints()),
    )
}

pub(crate) fn diagnostics(all: &[Diagnostic], source: &Source) -> Written {
    let offsets = Offsets::new(source.text());
    array(all.iter().map(|one| diagnostic(one, source, &offsets)))
}

/// The errors with their repairs, and the text that was discarded.
pub(crate) fn recovery(recovered: &Recovered) -> Written {
    let tree = recovered.tree();
    let offsets = Offsets::new(tree.text());
    let edit = |edit: &Edit| object!(span: offsets.span(edit.span()), text: edit.text());
    let error = |error: &SyntaxError| {
        object!(
            diagnostic: diagnostic(error.diagnostic(), tree.source(), &offsets),
            span: offsets.span(error.span()),
            repair: array(error.repair().iter().map(edit)),
        )
    };
    object!(
        errors: array(recovered.errors().iter().map(error)),
        discarded: array(tree.discarded_spans().iter().map(|&span| offsets.span(span))),
    )
}

/// A mismatch, with what was expected; or else why matching could not go on.
pub(crate) fn match_error(error: &MatchError) -> Written {
    let diagnostic = error.diagnostic();
    let place = diagnostic.source().zip(diagnostic.span());
    let offset = |byte| place.map(|(source, _)| utf16_len(&source.text()[..byte]));
    match error.failure() {
        Some(failure) => object!(
            offset: offset(failure.offset()),
            expected: array(failure.expected_latest_first()),
        ),
        None => object!(
            offset: place.and_then(|(_, span)| offset(span.start())),
            code: error.code(),
            message: diagnostic.message(),
            hints: array(diagnostic.hints()),
        ),
    }
}
