//! Builds and changes the objects of ESTree.

use std::mem;

use ohmic::{ActionResult, Ast, Node};

pub type Actions = ohmic::Actions<Ast>;
pub type Cx<'a> = ohmic::Cx<'a, Ast>;

/// An object, as in `object!(raw: "a", cooked: "a")`.
macro_rules! object {
    ($($key:ident: $value:expr),* $(,)?) => {
        ohmic::Ast::Object(vec![$((stringify!($key).to_owned(), ohmic::Ast::from($value))),*])
    };
}

/// An object with a type, as in `node!("Identifier", name: "a")`.
macro_rules! node {
    ($type:expr $(, $key:ident: $value:expr)* $(,)?) => {
        $crate::node::object!(type: $type $(, $key: $value)*)
    };
}

pub(crate) use {node, object};

/// Lets an action adapt the object that a child gave.
pub trait Fields: Sized {
    /// Replaces or adds a field.
    fn with(self, key: &str, value: impl Into<Ast>) -> Self;

    /// Removes a field, and gives its value.
    fn take(&mut self, key: &str) -> Ast;

    /// A field's text, if it is a string.
    fn text(&self, key: &str) -> Option<&str>;
}

impl Fields for Ast {
    fn with(mut self, key: &str, value: impl Into<Ast>) -> Ast {
        let fields = fields(&mut self);
        match fields.iter_mut().find(|(own, _)| own == key) {
            Some((_, old)) => *old = value.into(),
            None => fields.push((key.to_owned(), value.into())),
        }
        self
    }

    fn take(&mut self, key: &str) -> Ast {
        let fields = fields(self);
        let index = fields.iter().position(|(own, _)| own == key);
        fields.remove(index.expect("the child's action sets this field")).1
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }
}

fn fields(object: &mut Ast) -> &mut Vec<(String, Ast)> {
    let Ast::Object(fields) = object else { panic!("only an object has fields") };
    fields
}

/// The items of an array. Any other value is one item.
pub fn into_items(mut value: Ast) -> Vec<Ast> {
    match &mut value {
        Ast::Array(items) => mem::take(items),
        _ => vec![value],
    }
}

/// The items of a list that may be absent, such as `ArgumentList?`.
pub fn list(cx: &mut Cx<'_>, optional: Node<'_>) -> ActionResult<Vec<Ast>> {
    Ok(cx.eval_optional(optional)?.map(into_items).unwrap_or_default())
}

/// Whether a rule chose the alternative that applies `rule`.
pub fn wraps(node: Node<'_>, rule: &str) -> bool {
    node.child(0).is_some_and(|child| child.rule_name() == Some(rule))
}

pub fn is_present(optional: Node<'_>) -> bool {
    optional.child_count() > 0
}
