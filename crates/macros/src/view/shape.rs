//! Which nodes can stand at each child of a rule.

use indexmap::IndexMap;
use ohmic_grammar::internal::ListRule;
use ohmic_grammar::{Expr, ExprKind, Grammar, Primitive, Repetition, RuleId};

/// The kinds of node that one child can be, each with the shape of its items if it has any.
#[derive(Clone, Debug, Default)]
pub struct Shape(pub IndexMap<Kind, Shape>);

/// What can be told from a node alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Rule(RuleId),
    /// A node of `ListOf` or one of its kin.
    List(RuleId),
    /// A terminal with this text.
    Literal(String),
    /// Any other terminal.
    Terminal,
    Iteration,
    Optional,
    /// A parameter, by name. It can be any node, since a start rule takes any argument.
    Parameter(String),
}

impl Shape {
    /// The shape of each node that `expr` gives. The limit on grammar nesting bounds the recursion.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn of_children(grammar: &Grammar, expr: &Expr) -> Vec<Shape> {
        let children = |part| Shape::of_children(grammar, part);
        let leaf = |kind| vec![Shape::new(kind, Shape::default())];
        match expr.kind() {
            ExprKind::Not(_) => Vec::new(),
            ExprKind::Sequence(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..) => expr.parts().iter().flat_map(children).collect(),
            ExprKind::Choice(branches) => {
                let mut shapes = vec![Shape::default(); expr.arity()];
                for branch in branches {
                    shapes.iter_mut().zip(children(branch)).for_each(|(all, one)| all.join(one));
                }
                shapes
            }
            ExprKind::Repeat(inner, repetition) => {
                let is_optional = *repetition == Repetition::Optional;
                let kind = if is_optional { Kind::Optional } else { Kind::Iteration };
                children(inner).into_iter().map(|items| Shape::new(kind.clone(), items)).collect()
            }
            ExprKind::Apply { rule, name, arguments, .. } => match arguments.first() {
                // An override may give a list rule any children, so it is then typed as any rule.
                Some(argument) if ListRule::is_unchanged(grammar, name) => {
                    let items = children(argument).pop().unwrap_or_default();
                    vec![Shape::new(Kind::List(*rule), items)]
                }
                Some(argument) if name == "applySyntactic" && is_built_in(grammar, name) => {
                    children(argument)
                }
                _ => leaf(Kind::Rule(*rule)),
            },
            ExprKind::Terminal(text) => leaf(Kind::Literal(text.clone())),
            ExprKind::Parameter { name, .. } => leaf(Kind::Parameter(name.clone())),
            ExprKind::Primitive(Primitive::ApplySyntactic) => leaf(Kind::Parameter("app".into())),
            ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Primitive(_)
            | _ => leaf(Kind::Terminal),
        }
    }

    /// Allows the nodes of `other` as well.
    pub fn join(&mut self, other: Shape) {
        for (kind, items) in other.0 {
            self.0.entry(kind).or_default().join(items);
        }
    }

    /// The only kind of node, if there is no choice.
    pub fn single(&self) -> Option<(&Kind, &Shape)> {
        self.0.first().filter(|_| self.0.len() == 1)
    }

    /// What is inside all the options, repetitions and lists.
    pub fn innermost(&self) -> &Shape {
        match self.single() {
            Some((_, items)) if !items.0.is_empty() => items.innermost(),
            _ => self,
        }
    }

    fn new(kind: Kind, items: Shape) -> Shape {
        Shape(IndexMap::from([(kind, items)]))
    }
}

fn is_built_in(grammar: &Grammar, name: &str) -> bool {
    grammar.rule(name).is_some_and(|rule| rule.is_built_in())
}
