//! Takes the code out of a grammar.
//!
//! A predicate is run once, on symbolic values (`evaluate`): each label is the text of a stretch of
//! input, or is built from such texts (`labels`). What comes out is true, false, or a decision by
//! questions such as "is this text one of these words?" (`value`). A grammar can answer those with
//! lookaheads (`guards`), which stand before the labels (`split`). So
//!
//! ```text
//! name:$[a-z]+ !{ return ["if", "do"].includes(name); }
//! ```
//!
//! becomes `!(("if" / "do") ![a-z]) name:$[a-z]+`. Code that is not understood in full is never
//! guessed at: it gets a rule, for a condition or a scanner in Rust (`hooks`).

mod characters;
mod decide;
mod evaluate;
mod guards;
mod hooks;
mod labels;
mod library;
mod operators;
mod set;
mod spellings;
mod split;
mod value;

use ohmic_grammar::{Diagnostic, Span};

use crate::check::Index;
use crate::peg::{Document, Expr, Rule};
use crate::script::{self, Globals};
use decide::{Decider, Effort};

/// How many parts the guards may add to an alternative, beyond a multiple of its size.
const MOST_GROWTH: usize = 8;
const SPARE_PARTS: usize = 500;

/// What all rules share.
struct Context<'d> {
    text: &'d str,
    index: &'d Index<'d>,
    globals: Globals<'d>,
}

/// The body of each rule without code, and a warning for the code that could end a parse.
pub(crate) fn remove(document: &Document, index: &Index<'_>) -> (Vec<Expr>, Vec<Diagnostic>) {
    let (mut blocks, mut labels) = (Vec::new(), Vec::new());
    for rule in &document.rules {
        blocks.extend(&rule.actions);
        rule.body.visit(&mut |expr| {
            blocks.extend(expr.code());
            labels.extend(expr.label());
        });
    }
    let text = document.source.text();
    let globals = Globals::new(text, &document.initializers, &blocks, &labels);
    let context = Context { text, index, globals };
    let reached = index.reached();
    let mut thrown: Vec<_> = document.rules.iter().flat_map(|rule| rule.actions.clone()).collect();
    let mut body = |rule: &Rule| {
        let is_negated =
            [true, false].map(|it| reached.contains(&(&rule.name, it))) == [true, false];
        let rewrite = |expr| rewrite(expr, is_negated, &context, &mut thrown);
        let mut alternatives: Vec<_> = rule.body.alternatives().iter().map(rewrite).collect();
        alternatives.retain(|alternative| !alternative.is_never());
        Expr { span: rule.body.span, kind: Expr::choice(alternatives).kind }
    };
    let bodies = document.rules.iter().map(&mut body).collect();
    let warning = |&code: &Span| {
        let tokens = script::tokenize(text, code);
        let token = context.globals.rejection(&tokens)?;
        let what = if token.text == "throw" { "this" } else { "this call of" };
        let message = format!(
            "{what} `{}` no longer ends the parse, so the grammar may accept what it refused",
            token.text
        );
        let hint = "make this check in an action, or in a condition on this rule";
        Some(
            Diagnostic::warning("rejecting-action", message)
                .at(&document.source, token.span)
                .with_hint(hint),
        )
    };
    (bodies, thrown.iter().filter_map(warning).collect())
}

/// Rewrites a top-level alternative, with less effort each time that the result is of no use.
fn rewrite<'d>(
    expr: &'d Expr,
    is_negated: bool,
    context: &Context<'d>,
    thrown: &mut Vec<Span>,
) -> Expr {
    let attempt = |effort| {
        let mut decider = Decider::new(context, expr, effort);
        let mut result = decider.rewrite(expr, is_negated);
        let guards = &decider.guards.made;
        let guards_size: usize = guards.iter().map(|guard| guard.test.size()).sum();
        let most = MOST_GROWTH * (expr.size() + guards_size) + SPARE_PARTS;
        split::place_guards(&mut result, guards, most)?;
        hooks::place(&mut result)?;
        thrown.append(&mut decider.translated);
        Some(result)
    };
    let efforts = [Effort::Full, Effort::NoBackReferences, Effort::NoGuards];
    let mut result =
        efforts.into_iter().find_map(attempt).expect("without guards nothing can fail");
    unwrap_singles(&mut result);
    Expr { span: expr.span, kind: result.kind }
}

fn unwrap_singles(expr: &mut Expr) {
    expr.parts_mut().into_iter().for_each(unwrap_singles);
    expr.unwrap_single();
}
