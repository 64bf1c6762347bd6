//! Running the examples in a grammar's comments, for `ohmic test` and the language server.

use crate::{Diagnostic, Example, Grammar, Limits, MatchError, Parser, Rule};

/// The parser that an example of `grammar` is meant for.
pub fn example_parser(
    grammar: &Grammar,
    example: &Example,
    limits: &Limits,
) -> Result<Parser, MatchError> {
    let parser = grammar.parser().with_limits(limits.clone());
    example.start_rule().into_iter().try_fold(parser, |parser, rule| parser.with_start(rule))
}

/// Runs an example. The error stands at the example. Its code is `failed-example`, unless the match
/// came to no verdict.
pub fn check_example(
    grammar: &Grammar,
    example: &Example,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let default = || grammar.default_start_rule().map(Rule::name);
    let rule = example.start_rule().or_else(default).unwrap_or_default();
    let miss = |message| Diagnostic::error("failed-example", message);
    let error =
        match example_parser(grammar, example, limits).and_then(|it| it.parse(example.text())) {
            Ok(_) if example.should_match() => return Ok(()),
            Ok(_) => miss(format!("`{rule}` matches this example, but should not")),
            Err(error) => match error.failure() {
                None => error.diagnostic().clone(),
                Some(_) if !example.should_match() => return Ok(()),
                Some(failure) => {
                    let (place, why) = (failure.position(), failure.message());
                    miss(format!("`{rule}` does not match this example: at {place}, {why}"))
                }
            },
        };
    Err(error.at(example.source(), example.span()))
}
