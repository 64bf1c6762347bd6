//! Which children of a rule get an accessor, and under what name.

use std::collections::HashMap;

use indexmap::IndexMap;
use ohmic_grammar::{Grammar, Rule};

use super::Place;
use super::names::{Scope, camel, snake};
use super::shape::{Kind, Shape};

pub struct Child<'g> {
    pub name: String,
    /// Follows the rule's name in the name of the child's enum, if it needs one.
    pub enum_suffix: String,
    pub place: Place<'g>,
    pub shape: Shape,
}

/// The labelled children, then the others but for fixed text.
pub fn of_rule<'g>(grammar: &'g Grammar, rule: Rule<'g>) -> Vec<Child<'g>> {
    let mut children = labelled(grammar, rule);
    let first_unlabelled = children.len();
    for (index, shape) in Shape::of_children(grammar, rule.body()).into_iter().enumerate() {
        let is_here = |child: &Child<'_>| matches!(child.place, Place::Index(at) if at == index);
        if !children[..first_unlabelled].iter().any(is_here) {
            children.extend(unlabelled(grammar, rule, index, shape));
        }
    }
    number_namesakes(&mut children[first_unlabelled..]);
    let mut scope = Scope::default();
    children.iter_mut().for_each(|child| child.name = scope.claim(&child.name));
    children
}

/// `plus`, if `kind` is the case `-- plus` of `rule`.
pub fn case_name<'g>(grammar: &'g Grammar, rule: Rule<'_>, kind: &Kind) -> Option<&'g str> {
    let Kind::Rule(id) = kind else { return None };
    let case = grammar.rule_by_id(*id)?;
    let name = case.name().strip_prefix(rule.name())?.strip_prefix('_')?;
    case.case_name().filter(|case_name| *case_name == name)
}

fn labelled<'g>(grammar: &'g Grammar, rule: Rule<'g>) -> Vec<Child<'g>> {
    let alternatives = rule.body().alternatives();
    // For each label, its index in each alternative that has it, and all that it can be.
    let mut labels: IndexMap<&str, (Vec<usize>, Shape)> = IndexMap::new();
    for alternative in alternatives {
        let children = alternative.children();
        let shapes = Shape::of_children(grammar, alternative);
        for (index, (child, shape)) in children.iter().zip(shapes).enumerate() {
            if let Some(label) = child.label() {
                let (indices, all) = labels.entry(label).or_default();
                indices.push(index);
                all.join(shape);
            }
        }
    }
    let child = |(label, (indices, shape)): (&'g str, (Vec<usize>, Shape))| {
        let place = if indices.len() < alternatives.len() {
            Place::SometimesLabelled(label)
        } else if indices.iter().all(|index| *index == indices[0]) {
            Place::Index(indices[0])
        } else {
            Place::Labelled(label)
        };
        Child { name: snake(label), enum_suffix: camel(label), place, shape }
    };
    labels.into_iter().map(child).collect()
}

fn unlabelled<'g>(
    grammar: &Grammar,
    rule: Rule<'_>,
    index: usize,
    shape: Shape,
) -> Option<Child<'g>> {
    let is_alone = rule.arity() == 1;
    let is_case = |kind| case_name(grammar, rule, kind).is_some();
    let is_choice = shape.innermost().single().is_none_or(|(kind, _)| is_case(kind));
    let name = match shape.single() {
        Some((Kind::Literal(_), _)) => return None,
        Some((Kind::Terminal, _)) if is_alone => return None,
        Some((Kind::Iteration | Kind::List(_), _)) if is_alone && is_choice => "cases".into(),
        _ if is_alone && is_choice => "case".into(),
        _ => natural_name(grammar, shape.innermost()).unwrap_or_else(|| format!("child_{index}")),
    };
    let enum_suffix = if is_alone { "Case".into() } else { camel(&name) };
    Some(Child { name, enum_suffix, place: Place::Index(index), shape })
}

/// The name of a rule, a parameter or a keyword, or two of them as in `name_or_number`.
fn natural_name(grammar: &Grammar, shape: &Shape) -> Option<String> {
    let name = |kind: &Kind| match kind {
        Kind::Rule(id) => Some(snake(grammar.rule_by_id(*id)?.name())),
        Kind::Parameter(name) => Some(snake(name)),
        Kind::Literal(text) if text.len() > 1 && text.chars().all(char::is_alphabetic) => {
            Some(snake(text))
        }
        _ => None,
    };
    let names: Vec<_> = shape.0.keys().map(name).collect::<Option<_>>()?;
    (names.len() <= 2).then(|| names.join("_or_"))
}

/// Makes `exp_1` and `exp_2` of two children that would both be `exp`.
fn number_namesakes(children: &mut [Child<'_>]) {
    let mut namesakes: HashMap<String, Vec<&mut Child<'_>>> = HashMap::new();
    for child in children {
        namesakes.entry(child.name.clone()).or_default().push(child);
    }
    for group in namesakes.into_values().filter(|group| group.len() > 1) {
        for (number, child) in (1..).zip(group) {
            child.name += &format!("_{number}");
            child.enum_suffix += &number.to_string();
        }
    }
}
