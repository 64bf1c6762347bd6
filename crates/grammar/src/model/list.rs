//! The built-in rules for lists, and where a list's node keeps its items.

use std::num::NonZeroU8;

use super::{Child, Expr, ExprKind, Grammar, Repetition, RuleData};

/// One of the three rules that make up a `ListOf`, or its lexical twin `listOf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListRule {
    /// `ListOf`, the choice of the other two.
    Either,
    /// `NonemptyListOf`
    Nonempty,
    /// `EmptyListOf`
    Empty,
}

const RULES: [ListRule; 3] = [ListRule::Either, ListRule::Nonempty, ListRule::Empty];
const SYNTACTIC: [&str; 3] = ["ListOf", "NonemptyListOf", "EmptyListOf"];
const LEXICAL: [&str; 3] = ["listOf", "nonemptyListOf", "emptyListOf"];

impl ListRule {
    /// The list rule with this name, overridden or not.
    pub fn named(name: &str) -> Option<ListRule> {
        let index = family(name)?.iter().position(|own| *own == name)?;
        Some(RULES[index])
    }

    /// The name of the lexical twin.
    pub fn lexical_name(self) -> &'static str {
        LEXICAL[self as usize]
    }

    /// Whether `name` is a list rule, and `grammar` overrides none of the three that belong to it.
    pub fn is_unchanged(grammar: &Grammar, name: &str) -> bool {
        let is_built_in = |name: &&str| grammar.rule(name).is_some_and(|rule| rule.is_built_in());
        family(name).is_some_and(|family| family.iter().all(is_built_in))
    }
}

fn family(name: &str) -> Option<[&'static str; 3]> {
    [SYNTACTIC, LEXICAL].into_iter().find(|family| family.contains(&name))
}

/// Which children of a list rule's node hold the items, counted from 1.
///
/// The built-in `elem (sep elem)*` has a first item at 1 and a column at 3. The override
/// `(elem sep)* elem` has a column at 1 and a last item at 3. An empty list has none of the three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ListParts {
    pub(crate) first: Option<NonZeroU8>,
    /// An iteration or an optional, whose rows are items.
    pub(crate) column: Option<NonZeroU8>,
    pub(crate) last: Option<NonZeroU8>,
}

impl ListParts {
    /// Those of `elem (sep elem)*`.
    pub(crate) const USUAL: ListParts =
        ListParts { first: NonZeroU8::new(1), column: NonZeroU8::new(3), last: None };

    /// Reads them from the rule's body. Gives `None` for a rule that is no list rule, for one that
    /// leaves its items to another rule, and for an override that has them in any other order.
    pub(crate) fn of(rule: &RuleData) -> Option<ListParts> {
        let kind = ListRule::named(&rule.name)?;
        let children = rule.body.children();
        if kind == ListRule::Nonempty && is_usual(&children) {
            return Some(ListParts::USUAL);
        }
        let looks_at_item =
            |expr: &Expr| matches!(expr.kind(), ExprKind::Lookahead(_)) && uses(expr, ITEM);
        if rule.body.descendants().any(looks_at_item) {
            return None;
        }
        let mut parts = ListParts::default();
        for (index, child) in children.iter().enumerate() {
            if !child.expressions().iter().any(|expr| uses(expr, ITEM)) {
                continue;
            }
            let is_item = |expr: &&Expr| {
                uses(expr, ITEM) && !uses(expr, SEPARATOR) && !expr.descendants().any(is_several)
            };
            let part = match (child.repetitions().len(), parts) {
                _ if !child.expressions().iter().all(is_item) => return None,
                (0, ListParts { first: None, column: None, .. }) => &mut parts.first,
                (0, ListParts { last: None, .. }) => &mut parts.last,
                (1, ListParts { column: None, last: None, .. }) => &mut parts.column,
                _ => return None,
            };
            *part = NonZeroU8::new(u8::try_from(index + 1).ok()?);
        }
        (kind == ListRule::Empty || parts != ListParts::default()).then_some(parts)
    }
}

/// The places of the parameters.
const ITEM: usize = 0;
const SEPARATOR: usize = 1;

/// Whether the children are those of `x (y z)*`, where `z` is not just the separator.
fn is_usual(children: &[Child<'_>]) -> bool {
    let [first, _, column] = children else { return false };
    let is_separator = |expr: &&Expr| uses(expr, SEPARATOR) && !uses(expr, ITEM);
    first.repetitions().is_empty()
        && matches!(column.repetitions(), [repetition] if *repetition != Repetition::Optional)
        && !first.expressions().iter().chain(column.expressions()).any(is_separator)
}

fn uses(expr: &Expr, parameter: usize) -> bool {
    let is_use = |part: &Expr| matches!(part.kind(), ExprKind::Parameter { index, .. } if *index == parameter);
    expr.descendants().any(is_use)
}

/// Whether the node of `expr` holds several items, and so is none itself.
fn is_several(expr: &Expr) -> bool {
    matches!(expr.kind(), ExprKind::Repeat(..))
        || matches!(expr.kind(), ExprKind::Apply { name, .. } if ListRule::named(name).is_some())
}
