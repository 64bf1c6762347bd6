//! From a syntax tree to a table of rules: inheritance, case names, and what each name means.
//!
//! Errors do not stop it. What is wrong is left out or replaced by [`Expr::invalid`], so that
//! one run finds all errors and none is an echo of another.

pub(crate) mod built_in;
mod expression;
mod rule;
mod table;

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::check::{self, Checker};
use crate::model::{GrammarData, Layout};
use crate::syntax::{self, ast};
use crate::{Diagnostic, Expr, Grammar, Limit, Limits, Source};
pub use expression::is_syntactic;
use expression::{Context, Resolver};
use table::Table;

/// What a grammar names after `<:`.
pub(crate) struct Parent {
    pub(crate) grammar: Option<Grammar>,
    /// Whether an ancestor was not found, so that any name may be one of its rules.
    pub(crate) is_incomplete: bool,
}

enum Origin {
    BuiltIn(Option<Layout>),
    User(Parent),
}

/// Resolves and checks a grammar. Past a limit there is none.
pub(crate) fn grammar(
    declaration: ast::Grammar<'_>,
    parent: Parent,
    checker: &mut Checker<'_>,
) -> Option<Grammar> {
    let base = parent.grammar.as_ref().unwrap_or_else(|| built_in::rules()).clone();
    let place = declaration.name.span;
    let limit = checker.limits.grammar_nesting;
    if parent.grammar.is_some() && base.0.depth > limit {
        let message = format!("inheritance is deeper than the grammar nesting limit of {limit}");
        checker.report(Diagnostic::past(Limit::GrammarNesting, message).at(checker.source, place));
        return None;
    }
    checker.budget.spend(base.0.weight);
    checker.within_budget(place)?;
    let grammar = build(declaration, Some(&base), Origin::User(parent), checker);
    let bodies: Vec<_> = grammar.own_rules().map(|rule| rule.body()).collect();
    check::repetitions(&grammar, &bodies, checker);
    if grammar.0.has_flowing_arguments {
        check::arguments(&grammar, grammar.rules().map(|rule| rule.body()), checker);
    }
    checker.within_budget(place)?;
    Some(grammar)
}

/// Reads and checks a start rule, which may have arguments: `Expression<withIn>`.
pub(crate) fn parse_application(
    grammar: &Grammar,
    text: &str,
    limits: &Limits,
) -> Result<Expr, Diagnostic> {
    let source = Source::new("start rule", text);
    let parsed = syntax::parse_application(&source, limits);
    let mut checker = Checker::new(&source, limits, parsed.errors);
    let mut application = Expr::invalid(&source, Default::default());
    if let Some(tree) = parsed.tree {
        let table = Table::complete(grammar);
        let mut notes = ast::Notes::default();
        application = Resolver::new(&table, &[], &mut checker, &mut notes)
            .expression(&tree, Context::start());
        check::arities(&application, None, &mut checker);
        if !application.parts().is_empty() {
            checker.budget.grant(grammar.0.weight);
            check::repetitions(grammar, &[&application], &mut checker);
            check::arguments(grammar, [&application], &mut checker);
            checker.within_budget(tree.span);
        }
    }
    checker.errors.into_iter().next().map_or(Ok(application), Err)
}

fn build(
    declaration: ast::Grammar<'_>,
    base: Option<&Grammar>,
    origin: Origin,
    checker: &mut Checker<'_>,
) -> Grammar {
    let ast::Grammar { name, rules: declared, span, mut notes, .. } = declaration;
    let (is_built_in, parent, layout) = match origin {
        Origin::BuiltIn(layout) => (true, Parent { grammar: None, is_incomplete: false }, layout),
        Origin::User(parent) => (false, parent, base.and_then(|base| base.0.layout)),
    };
    let mut table = Table::new(name.text, base, parent.is_incomplete);
    declared.iter().for_each(|rule| table.declare(rule, checker, &mut notes));
    let depth = base.map_or(0, |base| base.0.depth + 1);
    let first_rule = declared.iter().find(|rule| rule.operator == ast::Operator::Define);
    let own_start = first_rule.filter(|_| !is_built_in).and_then(|rule| table.id(rule.name.text));
    let rules = rule::define_all(&table, is_built_in, depth, checker, &mut notes);

    let flows = |(extension, _): &(ast::Extension, _)| {
        use ast::Extension::*;
        matches!(
            extension,
            RuleAsArgument
                | ParameterWithArguments
                | CaseInsensitiveParameter
                | CaseInsensitiveExtended
                | UnicodeChar
        )
    };
    let base = base.map(|base| &*base.0);
    Grammar(Arc::new(GrammarData {
        name: name.text.to_owned(),
        parent: parent.grammar,
        inherited: base.map_or(0, |base| base.rules.len()),
        default_start: base.and_then(|base| base.default_start).or(own_start),
        layout,
        hooks: base.map(|base| base.hooks.clone()).unwrap_or_default(),
        has_parents_shapes: false,
        compiled: Default::default(),
        source: checker.source.clone(),
        span,
        depth,
        weight: base.map_or(0, |base| base.weight) + 8 * table.definitions.len() + span.len() / 4,
        has_flowing_arguments: base.is_some_and(|base| base.has_flowing_arguments)
            || notes.extensions.iter().any(flows),
        rules,
        notes,
        warnings: OnceCell::new(),
    }))
}
