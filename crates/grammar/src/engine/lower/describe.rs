//! Terms in the grammar's own words, with their arguments filled in.

use super::arguments::Bindings;
use super::{Dynamic, Lowered, TermId, TermKind};
use crate::diagnostic::quote;
use crate::model::{Precedence, write_expr};
use crate::stack::guarded;
use crate::{Expr, ExprKind, Grammar, Primitive, RuleId};

impl Lowered {
    /// The term in Ohm's syntax.
    pub(crate) fn text(&self, term: TermId) -> String {
        let (term, mut out) = (self.term(term), String::new());
        self.write(&mut out, &term.expr, &term.bindings, Precedence::Choice);
        out
    }

    /// What a message says was expected, where this term failed.
    pub(crate) fn expectation(&self, grammar: &Grammar, term: TermId) -> String {
        let term = self.term(term);
        if let TermKind::Dynamic(Dynamic::Scanner(rule, _)) = term.kind {
            return describe_rule(grammar, rule);
        }
        self.describe(grammar, &term.expr, &term.bindings)
    }

    fn write(&self, out: &mut String, expr: &Expr, bindings: &Bindings, place: Precedence) {
        write_expr(out, expr, place, &mut |index, place, out| {
            let argument = bindings.get(index).map(|&id| self.arguments.get(id));
            argument
                .map(|argument| self.write(out, &argument.expr, &argument.bindings, place))
                .is_some()
        });
    }

    fn describe(&self, grammar: &Grammar, expr: &Expr, bindings: &Bindings) -> String {
        let inner = |part: &Expr| guarded(|| self.describe(grammar, part, bindings));
        let list = |parts: &[Expr], between| {
            format!("({})", parts.iter().map(inner).collect::<Vec<_>>().join(between))
        };
        let argument = || self.arguments.text(bindings, 0).unwrap_or_default();
        match expr.kind() {
            ExprKind::Terminal(_) | ExprKind::Unmatchable(_) | ExprKind::Range(..) => {
                expr.to_string()
            }
            ExprKind::BackReference(label) => format!("the text of `{label}`"),
            ExprKind::Apply { rule, .. } => describe_rule(grammar, *rule),
            ExprKind::Parameter { index, name, .. } => {
                match bindings.get(*index).map(|&id| self.arguments.get(id)) {
                    Some(argument) => {
                        guarded(|| self.describe(grammar, &argument.expr, &argument.bindings))
                    }
                    None => name.clone(),
                }
            }
            ExprKind::Choice(parts) => list(parts, " or "),
            ExprKind::Sequence(parts) => list(parts, " "),
            ExprKind::Repeat(part, repetition) => format!("({}{repetition})", inner(part)),
            ExprKind::Not(part) => format!("not {}", inner(part)),
            ExprKind::Lookahead(part) | ExprKind::Lexical(part) | ExprKind::Labelled(_, part) => {
                inner(part)
            }
            ExprKind::Primitive(Primitive::End) => "end of input".to_owned(),
            ExprKind::Primitive(Primitive::CaseInsensitive) => {
                format!("{} (case-insensitive)", quote(argument()))
            }
            ExprKind::Primitive(Primitive::UnicodeChar) => {
                format!("a Unicode character in {}", argument())
            }
            // These stand in described rules, so they show only if the rule itself is at fault.
            ExprKind::Primitive(primitive) => grammar
                .rule_id(primitive.name())
                .map_or_else(|| expr.to_string(), |rule| describe_rule(grammar, rule)),
        }
    }
}

fn describe_rule(grammar: &Grammar, rule: RuleId) -> String {
    let rule = grammar.rule_data(rule);
    let starts_with_vowel =
        rule.name.starts_with(|first: char| "aeiou".contains(first.to_ascii_lowercase()));
    rule.description
        .clone()
        .unwrap_or_else(|| format!("{} {}", if starts_with_vowel { "an" } else { "a" }, rule.name))
}
