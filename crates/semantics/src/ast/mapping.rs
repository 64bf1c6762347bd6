//! The operation that makes an [`Ast`], and shorthands to change it.

use std::fmt;

use ohmic_grammar::internal::{ListRule, has_usual_items};
use ohmic_grammar::{Node, NodeKind};

use super::Ast;
use crate::actions::{Arity, eval_child};
use crate::{ActionResult, Actions, Cx, RuleNames, Semantics};

/// A tree or a node as plain data, like `toAST` of ohm-js.
///
/// | Node | Gives |
/// |---|---|
/// | a rule with labels | an object of `type` and the labelled children |
/// | a terminal, a lexical rule | its text |
/// | an iteration, a `ListOf` | an array |
/// | an optional | its content, or null |
/// | a node that recovery made up | null |
/// | a rule with one child that is not a terminal | what that child gives |
/// | any other rule | an object of `type` and, by index, the children that are not terminals |
///
/// For other shapes, see [`Actions::to_ast`].
pub fn to_ast<'t>(node: impl Into<Node<'t>>) -> Ast {
    let node = node.into();
    let mut semantics = Semantics::new(node.tree().grammar());
    semantics.set_recursion_limit(usize::MAX);
    let operation = semantics.add_operation("to_ast", Actions::to_ast());
    let operation = operation.expect("fallback actions fit every grammar");
    semantics.run(operation, node, &mut ()).expect("the fallbacks cover every node and cannot fail")
}

impl Actions<Ast> {
    /// The actions of [`to_ast`], as the start of a mapping. Add your own for the rules that should
    /// give something else, and add the result to a [`Semantics`] like any operation.
    pub fn to_ast() -> Actions<Ast> {
        Actions::new()
            .on_terminal(|cx| Ok(Ast::from(cx.text())))
            .on_iteration(|cx| match cx.node().kind() {
                NodeKind::Optional => cx.eval_optional(cx.node()).map(Ast::from),
                _ => cx.eval_all(cx.node()).map(Ast::Array),
            })
            .on_any_rule(convert_rule)
            .on_missing(|_| Ok(Ast::Null))
            .into_presets()
    }

    /// Makes rules give an object, whose `type` is the rule's name unless `properties` sets it.
    #[track_caller]
    pub fn object(self, rules: impl RuleNames, properties: Properties) -> Actions<Ast> {
        self.on_rules(rules, Arity::AtLeast(properties.needed), move |cx| {
            let mut object = typed(cx.node());
            object.truncate(usize::from(properties.has_type));
            for (name, compute) in &properties.entries {
                set(&mut object, name, compute(cx)?);
            }
            Ok(Ast::Object(object))
        })
    }
}

/// The properties of an object in a mapping. See [`Actions::object`].
#[must_use]
pub struct Properties {
    entries: Vec<(String, Compute)>,
    /// The least arity that has every child in use.
    needed: usize,
    has_type: bool,
}

impl Properties {
    /// Only `type`, with the rule's name.
    pub fn new() -> Properties {
        Properties { entries: Vec::new(), needed: 0, has_type: true }
    }

    /// A property with what a child gives, counted from 0.
    pub fn child(mut self, name: &str, index: usize) -> Properties {
        self.needed = self.needed.max(index.saturating_add(1));
        self.computed(name, move |cx| eval_child(cx, index))
    }

    /// A property with a fixed value.
    pub fn constant(self, name: &str, value: impl Into<Ast>) -> Properties {
        let value = value.into();
        self.computed(name, move |_| Ok(value.clone()))
    }

    /// A property that a closure computes.
    pub fn computed(
        mut self,
        name: &str,
        compute: impl Fn(&mut Cx<'_, Ast>) -> ActionResult<Ast> + Send + Sync + 'static,
    ) -> Properties {
        self.entries.push((name.to_owned(), Box::new(compute)));
        self
    }

    /// Leaves out the `type` that holds the rule's name.
    pub fn without_type(self) -> Properties {
        Properties { has_type: false, ..self }
    }
}

impl Default for Properties {
    fn default() -> Properties {
        Properties::new()
    }
}

impl fmt::Debug for Properties {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.entries.iter().map(|(name, _)| name)).finish()
    }
}

type Compute = Box<dyn Fn(&mut Cx<'_, Ast>) -> ActionResult<Ast> + Send + Sync>;

fn convert_rule(cx: &mut Cx<'_, Ast>) -> ActionResult<Ast> {
    match Shape::of(cx.node()) {
        Shape::Text => Ok(Ast::from(cx.text())),
        Shape::Forward(index) => eval_child(cx, index),
        Shape::List => cx.eval_all(cx.node()).map(Ast::Array),
        Shape::ChangedList => convert_changed_list(cx),
        Shape::Object(children) => {
            let mut object = typed(cx.node());
            for (name, index) in children {
                let value = eval_child(cx, index)?;
                set(&mut object, &name, value);
            }
            Ok(Ast::Object(object))
        }
    }
}

/// As in ohm-js: what the first child gives, then the items of the third, or else the third itself.
#[inline(never)]
fn convert_changed_list(cx: &mut Cx<'_, Ast>) -> ActionResult<Ast> {
    let [first, _, rest] = cx.node().children_array().expect("the rule has three children");
    let mut items = vec![cx.eval(first)?];
    match cx.eval_optional(rest)? {
        Some(Ast::Array(ref mut rest)) => items.append(rest),
        last => items.extend(last),
    }
    Ok(Ast::Array(items))
}

/// What a rule's node turns into by default.
enum Shape {
    Text,
    Forward(usize),
    List,
    /// An override of `NonemptyListOf` whose three children are not the usual ones.
    ChangedList,
    /// The name and index of each child that is kept.
    Object(Vec<(String, usize)>),
}

impl Shape {
    /// Not inlined, to keep the frames of a deep conversion small.
    #[inline(never)]
    fn of(node: Node<'_>) -> Shape {
        let rule = node.rule_id().and_then(|id| node.tree().grammar().rule_by_id(id));
        let Some(rule) = rule else { return Shape::Text };
        let label = |index| Some((node.child_label(index)?.to_owned(), index));
        let labelled: Vec<_> = (0..rule.arity()).filter_map(label).collect();
        match (ListRule::named(rule.name()), rule.arity()) {
            _ if !labelled.is_empty() => return Shape::Object(labelled),
            (Some(ListRule::Either), 1) => return Shape::Forward(0),
            (Some(ListRule::Nonempty), 3) if !has_usual_items(node) => return Shape::ChangedList,
            (Some(ListRule::Nonempty), 3) | (Some(ListRule::Empty), 0) => return Shape::List,
            _ if !rule.is_syntactic() => return Shape::Text,
            _ => {}
        }
        let children = node.children().enumerate();
        let kept: Vec<_> =
            children.filter(|(_, child)| child.kind() != NodeKind::Terminal).collect();
        match kept[..] {
            [(index, _)] => Shape::Forward(index),
            _ => Shape::Object(kept.iter().map(|&(index, _)| (index.to_string(), index)).collect()),
        }
    }
}

fn typed(node: Node<'_>) -> Vec<(String, Ast)> {
    vec![("type".to_owned(), Ast::from(node.rule_name().unwrap_or_default()))]
}

fn set(object: &mut Vec<(String, Ast)>, name: &str, value: Ast) {
    match object.iter_mut().find(|(own, _)| own == name) {
        Some((_, place)) => *place = value,
        None => object.push((name.to_owned(), value)),
    }
}
