//! A grammar as JSON: at once what every program needs, and on request the rest.

use ohmic_grammar::{Example, Expr, ExprKind, Grammar, Repetition, Rule, Span};

use crate::json::{Written, array, object};
use crate::offsets::Offsets;

/// The grammar's name, its parent's, and the names and arities of all its rules by id.
pub(crate) fn outline(grammar: &Grammar, offsets: &Offsets) -> Written {
    object!(
        name: grammar.name(),
        parent: grammar.parent().map(Grammar::name),
        span: offsets.span(grammar.span()),
        start: grammar.default_start_rule().map(Rule::name),
        names: array(grammar.rules().map(Rule::name)),
        arities: array(grammar.rules().map(Rule::arity)),
    )
}

/// The rules that the grammar defines, overrides or extends; or the built-in ones that it has.
pub(crate) fn rules(grammar: &Grammar, built_in: bool) -> Written {
    let offsets = Offsets::new(grammar.source().text());
    let is_wanted =
        |rule: &Rule<'_>| if built_in { rule.is_built_in() } else { !rule.is_inherited() };
    array(grammar.rules().filter(is_wanted).map(|rule| {
        let offsets = (!built_in).then_some(&offsets);
        let is_own = |expr: &Expr| {
            std::ptr::eq(expr.source().text(), rule.source().text())
                && covers(rule.span(), expr.span())
        };
        let own = |expr: &Expr| (built_in || is_own(expr)).then(|| expression(expr, offsets));
        object!(
            name: rule.name(),
            formals: array(rule.parameters()),
            description: rule.description(),
            span: offsets.map(|offsets| offsets.span(rule.span())),
            isCase: rule.case_name().is_some(),
            // What `+=` and `...` inherit is null.
            alternatives: array(rule.body().alternatives().iter().map(own)),
        )
    }))
}

/// The examples in the grammar's comments.
pub(crate) fn examples(grammar: &Grammar) -> Written {
    let example = |example: &Example| {
        object!(
            example: example.text(),
            shouldMatch: example.should_match(),
            grammar: grammar.name(),
            rule: example.start_rule().unwrap_or_default(),
        )
    };
    array(grammar.examples().iter().map(example))
}

/// An expression and all below it, with their places if there are `offsets` for its source.
pub(crate) fn expression(expr: &Expr, offsets: Option<&Offsets>) -> Written {
    let (kind, detail) = match expr.kind() {
        ExprKind::Terminal(text) => ("terminal", object!(text: text)),
        ExprKind::Range(first, last) => ("range", object!(first: first, last: last)),
        ExprKind::Apply { name, .. } => ("app", object!(text: name)),
        ExprKind::Parameter { index, .. } => ("param", object!(index: index)),
        ExprKind::Labelled(label, _) => ("labelled", object!(text: label)),
        ExprKind::Repeat(_, repetition) => {
            let kind = if let Repetition::Counted(..) = repetition { "counted" } else { "iter" };
            (kind, object!(text: repetition.to_string(), min: repetition.min()))
        }
        ExprKind::Choice(_) => ("alt", Written("{}".into())),
        ExprKind::Sequence(_) => ("seq", Written("{}".into())),
        ExprKind::Not(_) => ("not", Written("{}".into())),
        ExprKind::Lookahead(_) => ("lookahead", Written("{}".into())),
        ExprKind::Lexical(_) => ("lex", Written("{}".into())),
        _ => ("primitive", object!(text: expr.to_string())),
    };
    object!(
        kind: kind,
        detail: detail,
        span: offsets.map(|offsets| offsets.span(expr.span())),
        parts: array(expr.parts().iter().map(|part| expression(part, offsets))),
    )
}

fn covers(outer: Span, inner: Span) -> bool {
    // An empty body stands after the spaces that follow its rule.
    outer.start() <= inner.start() && (inner.end() <= outer.end() || inner.is_empty())
}
