//! The typed view of a grammar: which types there are, and what they and their parts are called.

mod accessors;
mod names;
mod shape;

use ohmic_grammar::{Grammar, Rule, RuleId};

use self::names::Scope;
pub use self::shape::Kind;
use self::shape::Shape;

pub struct View<'g> {
    /// In the order of the rules' ids.
    pub rules: Vec<RuleType<'g>>,
    pub enums: Vec<Enum<'g>>,
}

pub struct RuleType<'g> {
    pub rule: Rule<'g>,
    pub name: String,
    pub accessors: Vec<Accessor<'g>>,
}

pub struct Accessor<'g> {
    pub name: String,
    pub place: Place<'g>,
    /// The type of the child. [`Place::SometimesLabelled`] puts an `Option` around it.
    pub child: Type,
}

/// How an accessor finds its child.
#[derive(Clone, Copy)]
pub enum Place<'g> {
    Index(usize),
    /// The alternatives put this label on different children.
    Labelled(&'g str),
    /// Some alternative lacks this label.
    SometimesLabelled(&'g str),
}

/// A choice between kinds of node.
pub struct Enum<'g> {
    pub name: String,
    pub rule: Rule<'g>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: String,
    pub kind: Kind,
    pub content: Type,
}

pub enum Type {
    Node,
    Rule(RuleId),
    /// An index into [`View::enums`].
    Enum(usize),
    Option(Box<Type>),
    Items(Box<Type>),
}

/// Below this many options and repetitions a node is plain, or the compiler's limits would be hit.
const DEEPEST_TYPE: usize = 16;

impl<'g> View<'g> {
    pub fn new(grammar: &'g Grammar) -> View<'g> {
        let mut scope = Scope::default();
        let rule_names = names::rule_types(grammar, &mut scope);
        let mut builder = Builder { grammar, rule_names: &rule_names, scope, enums: Vec::new() };
        let rules = grammar.rules().map(|rule| builder.rule(rule)).collect();
        View { rules, enums: builder.enums }
    }
}

struct Builder<'g, 'n> {
    grammar: &'g Grammar,
    rule_names: &'n [String],
    /// The names of types.
    scope: Scope,
    enums: Vec<Enum<'g>>,
}

/// Where a type is needed.
#[derive(Clone, Copy)]
struct Site<'g, 'n> {
    rule: Rule<'g>,
    /// What to call an enum.
    name: &'n str,
    depth: usize,
}

impl<'g> Builder<'g, '_> {
    fn rule(&mut self, rule: Rule<'g>) -> RuleType<'g> {
        let name = self.rule_names[rule.id().index()].clone();
        let accessors = accessors::of_rule(self.grammar, rule).into_iter().map(|child| {
            let enum_name = format!("{}{}", name.trim_end_matches('_'), child.enum_suffix);
            let site = Site { rule, name: &enum_name, depth: 0 };
            let result = self.type_of(&child.shape, site);
            Accessor { name: child.name, place: child.place, child: result }
        });
        RuleType { rule, accessors: accessors.collect(), name }
    }

    fn type_of(&mut self, shape: &Shape, site: Site<'g, '_>) -> Type {
        let inside = Site { depth: site.depth + 1, ..site };
        match shape.single() {
            _ if site.depth == DEEPEST_TYPE => Type::Node,
            // A lone case is an enum too, so that a second one does not change the type.
            Some((kind, _)) if accessors::case_name(self.grammar, site.rule, kind).is_some() => {
                self.choice(shape, inside)
            }
            Some((Kind::Optional, items)) => Type::Option(Box::new(self.type_of(items, inside))),
            Some((kind, items)) => self.content(kind, items, inside),
            None if shape.0.keys().all(|kind| matches!(kind, Kind::Parameter(_))) => Type::Node,
            None => self.choice(shape, inside),
        }
    }

    /// A type that keeps its node, as an `Option` does not.
    fn content(&mut self, kind: &Kind, items: &Shape, site: Site<'g, '_>) -> Type {
        match kind {
            Kind::Rule(id) => Type::Rule(*id),
            Kind::List(_) | Kind::Iteration | Kind::Optional => {
                Type::Items(Box::new(self.type_of(items, site)))
            }
            Kind::Literal(_) | Kind::Terminal | Kind::Parameter(_) => Type::Node,
        }
    }

    fn choice(&mut self, shape: &Shape, site: Site<'g, '_>) -> Type {
        let name = self.scope.claim(site.name);
        let parameter = shape.0.keys().find(|kind| matches!(kind, Kind::Parameter(_)));
        let mut kinds: Vec<_> = shape.0.iter().collect();
        kinds.retain(|(kind, _)| !matches!(kind, Kind::Parameter(_)) || Some(*kind) == parameter);

        let mut wishes: Vec<_> =
            kinds.iter().map(|(kind, _)| self.variant_name(kind, site.rule)).enumerate().collect();
        wishes.sort_by_key(|(_, (rank, _))| *rank);
        let mut scope = Scope::default();
        let mut names: Vec<_> =
            wishes.iter().map(|(index, (_, name))| (*index, scope.claim(name))).collect();
        names.sort();

        // An argument can be a repetition too, so beside a parameter no items are known.
        let unknown = Shape::default();
        let site = Site { name: &format!("{name}Item"), ..site };
        let variants = kinds.into_iter().zip(names).map(|((kind, items), (_, name))| {
            let items = if parameter.is_some() { &unknown } else { items };
            Variant { name, kind: kind.clone(), content: self.content(kind, items, site) }
        });
        let variants = variants.collect();
        self.enums.push(Enum { name, rule: site.rule, variants });
        Type::Enum(self.enums.len() - 1)
    }

    /// A name, after its rank among those who want the same.
    fn variant_name(&self, kind: &Kind, rule: Rule<'g>) -> (u8, String) {
        if let Some(case) = accessors::case_name(self.grammar, rule, kind) {
            return (0, names::camel(case));
        }
        match kind {
            Kind::Rule(id) | Kind::List(id) => (1, self.rule_names[id.index()].clone()),
            Kind::Literal(text) => (2, names::terminal(text)),
            Kind::Terminal => (3, "Terminal".into()),
            Kind::Iteration => (3, "Iteration".into()),
            Kind::Optional => (3, "Optional".into()),
            Kind::Parameter(_) => (3, "Argument".into()),
        }
    }
}
