//! What the fuzz targets share.

use ohmic_grammar::{Failure, Limit, Limits, Loader, MatchError, Matcher, Parser, Tree};

/// Limits that keep each run short.
pub fn limits() -> Limits {
    Limits::default().with_budget(20_000).with_rule_instances(200).with_left_recursion(u64::MAX)
}

/// The same parser with a budget that only a runaway match uses up.
pub fn generous(parser: &Parser) -> Parser {
    parser.clone().with_limits(limits().with_budget(10_000_000))
}

/// Splits a case into a grammar and texts, at each NUL.
pub fn case(data: &[u8]) -> Option<(Parser, impl Iterator<Item = &str>)> {
    let mut parts = std::str::from_utf8(data).ok()?.split('\0');
    let grammars = Loader::new().with_limits(limits()).load(parts.next()?).ok()?;
    Some((grammars.last().parser().with_limits(limits()), parts))
}

/// Gives a matcher a new text, by replacing just the part that differs.
pub fn edit_to(matcher: &mut Matcher, new: &str) {
    let old = matcher.text();
    let prefix = common(old.chars(), new.chars());
    let suffix = common(old[prefix..].chars().rev(), new[prefix..].chars().rev());
    matcher.replace(prefix..old.len() - suffix, &new[prefix..new.len() - suffix]).unwrap();
    assert_eq!(matcher.text(), new);
}

/// The length in bytes of what both start with.
fn common(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
}

/// Whether a match used up its budget, and so says nothing of its input.
pub fn is_cut_off(result: &Result<Tree, MatchError>) -> bool {
    result.as_ref().is_err_and(|error| error.diagnostic().limit() == Some(Limit::Budget))
}

/// Asserts that a user could not tell two results apart. Two used-up budgets are not the same.
pub fn assert_same(one: &Result<Tree, MatchError>, other: &Result<Tree, MatchError>) {
    assert!(!is_cut_off(one) && !is_cut_off(other), "a match used up its budget");
    match (one, other) {
        (Ok(one), Ok(other)) => assert_eq!(nodes(one), nodes(other)),
        (Err(one), Err(other)) => {
            assert_eq!(one.kind(), other.kind());
            assert_eq!(one.failure().map(failure), other.failure().map(failure));
            assert!(!other.report().to_string().is_empty());
        }
        _ => panic!("one matches and the other does not: {one:?} and {other:?}"),
    }
}

fn nodes(tree: &Tree) -> Vec<impl PartialEq + std::fmt::Debug> {
    // Shared empty subtrees can make a tree exponentially large.
    let nodes = tree.root().descendants().take(5000);
    nodes
        .map(|n| (n.kind(), n.rule_id(), n.span(), n.text(), n.child_count(), n.child_label(0)))
        .collect()
}

fn failure(failure: &Failure) -> impl PartialEq + std::fmt::Debug {
    let hidden = failure.hidden().map(|hidden| (hidden.offset(), hidden.expected()));
    (failure.offset(), failure.expected(), hidden)
}
