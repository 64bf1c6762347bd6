//! Checks hooks against a grammar, and makes the subgrammar that has them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Condition, Entry, Hook, Hooks, Scanner};
use crate::internal::with_nearest;
use crate::model::{GrammarData, Notes, RuleData};
use crate::{Diagnostic, Expr, ExprKind, Grammar, GrammarError, Primitive, Rule, RuleId};

/// The hooks of a grammar, its ancestors' included.
#[derive(Clone, Default)]
pub(crate) struct Attached {
    pub(crate) conditions: FxHashMap<RuleId, Condition>,
    /// A scanner is used where its rule's body has [`Primitive::Scanner`].
    pub(crate) scanners: FxHashMap<RuleId, Scanner>,
}

impl Grammar {
    /// Adds conditions and scanners, or gives every mistake in them.
    ///
    /// The result is a subgrammar with the same name and examples. Match with it, and give it to
    /// `Semantics::new`. Grammars that extend it keep its hooks; a later hook replaces an earlier
    /// one of the same kind.
    pub fn with_hooks(&self, hooks: Hooks) -> Result<Grammar, GrammarError> {
        let base = &*self.0;
        let (mut rules, mut attached) = (base.rules.clone(), base.hooks.clone());
        let (mut errors, mut seen) = (Vec::new(), FxHashMap::default());
        let mut keeps_shapes = true;
        for entry in &hooks.entries {
            let Some(rule) = self.rule(&entry.rule) else {
                errors.push(entry.unknown_rule(self));
                continue;
            };
            if let Some(first) = seen.insert((rule.id(), entry.hook.noun()), entry) {
                errors.push(entry.duplicate(first, rule));
            }
            match &entry.hook {
                Hook::Condition(condition) => {
                    let is_scanned = hooks.entries.iter().any(|other| other.scans(rule));
                    let known = if is_scanned { Vec::new() } else { labels(rule) };
                    let unknown =
                        condition.labels.iter().filter(|it| !known.contains(&it.as_str()));
                    errors.extend(unknown.map(|it| entry.unknown_label(self, rule, it, &known)));
                    attached.conditions.insert(rule.id(), condition.clone());
                }
                Hook::Scanner(_) if rule.is_syntactic() => errors.push(entry.syntactic(rule)),
                Hook::Scanner(scanner) => {
                    keeps_shapes &= matches!(
                        rule.body().kind(),
                        ExprKind::Terminal(_)
                            | ExprKind::Range(..)
                            | ExprKind::Primitive(Primitive::Scanner)
                    );
                    rules[rule.id().index()] = Arc::new(scanned(rule, base.depth + 1));
                    attached.scanners.insert(rule.id(), scanner.clone());
                }
            }
        }
        GrammarError::check(errors)?;
        Ok(Grammar(Arc::new(GrammarData {
            name: base.name.clone(),
            parent: Some(self.clone()),
            inherited: rules.len(),
            rules,
            hooks: attached,
            has_parents_shapes: keeps_shapes,
            compiled: Default::default(),
            source: base.source.clone(),
            depth: base.depth + 1,
            notes: Notes { examples: base.notes.examples.clone(), ..Notes::default() },
            warnings: Default::default(),
            ..*base
        })))
    }

    /// Whether it is `other`, or `other` with hooks that leave every node's children as they are.
    /// For Ohmic's own crates only.
    #[doc(hidden)]
    #[inline]
    pub fn has_shapes_of(&self, other: &Grammar) -> bool {
        let mut alike = std::iter::successors(Some(self), |grammar| {
            grammar.parent().filter(|_| grammar.0.has_parents_shapes)
        });
        alike.any(|grammar| grammar == other)
    }
}

fn scanned(rule: Rule<'_>, depth: usize) -> RuleData {
    let written = rule.body();
    let body = Expr::new(ExprKind::Primitive(Primitive::Scanner), written.source(), written.span());
    RuleData { body, labels: Vec::new(), is_built_in: false, depth, ..rule.data().clone() }
}

fn labels(rule: Rule<'_>) -> Vec<&str> {
    rule.data().labels.iter().flatten().flatten().map(String::as_str).collect()
}

impl Entry {
    fn scans(&self, rule: Rule<'_>) -> bool {
        matches!(self.hook, Hook::Scanner(_)) && self.rule == rule.name()
    }

    fn describe(&self) -> String {
        format!("the {} for `{}` ({})", self.hook.noun(), self.rule, self.origin)
    }

    fn unknown_rule(&self, grammar: &Grammar) -> Diagnostic {
        let message = format!("{} names no rule of `{}`", self.describe(), grammar.name());
        let error = Diagnostic::error("unknown-rule", message);
        match grammar.rules().find(|rule| rule.case_name() == Some(&self.rule)) {
            Some(case) => error.with_hint(format!("did you mean `{}`?", case.name())),
            None => with_nearest(error, &self.rule, grammar.rules().map(Rule::name)),
        }
    }

    fn duplicate(&self, first: &Entry, rule: Rule<'_>) -> Diagnostic {
        let message = format!("{} comes after another ({})", self.describe(), first.origin);
        Diagnostic::error("duplicate-hook", message)
            .at(rule.source(), rule.name_span())
            .with_hint("join the two into one closure")
    }

    fn unknown_label(
        &self,
        grammar: &Grammar,
        rule: Rule<'_>,
        label: &str,
        known: &[&str],
    ) -> Diagnostic {
        let message =
            format!("{} reads the label `{label}`, which the rule lacks", self.describe());
        let error = Diagnostic::error("unknown-label", message).at(rule.source(), rule.span());
        let applied = rule.body().alternatives().iter().filter_map(Expr::applied_rule);
        let mut applied = applied.map(|id| Rule::new(grammar, id));
        match applied.find(|&case| case.case_name().is_some() && labels(case).contains(&label)) {
            Some(case) => error.with_hint(format!(
                "a case is a rule of its own: put the condition on `{}`",
                case.name()
            )),
            None if known.is_empty() => error.with_hint(format!(
                "name a child with `{label}:`; a rule with a scanner has no labels"
            )),
            None => with_nearest(error, label, known.iter().copied()),
        }
    }

    fn syntactic(&self, rule: Rule<'_>) -> Diagnostic {
        Diagnostic::error("syntactic-scanner", format!("{} needs a lexical rule", self.describe()))
            .at(rule.source(), rule.name_span())
            .with_label("this rule skips spaces")
            .with_hint("a rule is lexical if its name starts in lower case")
    }
}

// Hooks are pure, so a panic leaves nothing of theirs half changed, and a `Grammar` that holds them
// can stay safe to use across `catch_unwind`.
impl UnwindSafe for Condition {}
impl RefUnwindSafe for Condition {}
impl UnwindSafe for Scanner {}
impl RefUnwindSafe for Scanner {}
