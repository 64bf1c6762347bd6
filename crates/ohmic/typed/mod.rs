//! The macro `grammar!`, and what the code that it generates needs at run time.
//!
//! Only what `lib.rs` re-exports is API. The rest is public for generated code alone.

mod error;
mod items;
mod load;

use std::fmt;

pub use error::NodeTypeError;
pub use items::Items;
pub use load::load;
use ohmic_grammar::internal::spelling;
pub use ohmic_grammar::{Grammar, Node, native};
use ohmic_grammar::{NodeKind, RuleId};
pub use ohmic_macros::expand;

/// Checks a grammar at compile time, and declares a module with a typed view of its trees.
///
/// The module has the static `GRAMMAR`, and a type for each rule. Needs the feature `macros`.
///
/// ```
/// ohmic::grammar!(mod json = "grammars/json.ohm");
///
/// let tree = json::GRAMMAR.parse(r#"{"a": 1, "b": 2}"#)?;
/// let document = json::Document::try_from(tree.root())?;
/// let json::ValueCase::Object(object) = document.value().case() else { unreachable!() };
/// let keys: Vec<&str> = object.member().map(|member| member.string().text()).collect();
/// assert_eq!(keys, [r#""a""#, r#""b""#]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// | After `mod name =` | The grammar |
/// |---|---|
/// | `"path/file.ohm"` | the file's last; the path starts at the directory of `Cargo.toml` |
/// | `Name in "path/file.ohm"` | the one of that name |
/// | `ES5` | one of the [bundled grammars](crate::grammars) |
///
/// With `native` before `mod`, the grammar's matching is also compiled to Rust, which is faster and
/// takes longer to build. `GRAMMAR` gives the same trees and errors.
///
/// ```
/// ohmic::grammar!(native mod json = JSON);
///
/// assert_eq!(json::GRAMMAR.parse("[1, 2]")?.root().text(), "[1, 2]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A parent comes from the same file, else from `Parent.ohm` beside it, else from the bundled
/// grammars. `docs/macro.md` lists the generated types and says how they are named.
#[macro_export]
macro_rules! grammar {
    ($(#[$attribute:meta])* $visibility:vis native mod $module:ident = $($grammar:tt)+) => {
        $crate::grammar! { $(#[$attribute])* $visibility mod $module = [native] $($grammar)+ }
    };
    ($(#[$attribute:meta])* $visibility:vis mod $module:ident = $($grammar:tt)+) => {
        $(#[$attribute])*
        $visibility mod $module {
            use $crate::typed as __ohmic;
            $crate::__expand_grammar! { $($grammar)+ }
        }
    };
}

ohmic_macros::bundle! {}

/// A type for the nodes that can stand at some place in a grammar.
pub trait View<'t> {
    /// Gives the type to a node from such a place.
    fn view(node: Node<'t>) -> Self;
}

impl<'t> View<'t> for Node<'t> {
    #[inline]
    fn view(node: Node<'t>) -> Self {
        node
    }
}

impl<'t, T: View<'t>> View<'t> for Option<T> {
    fn view(node: Node<'t>) -> Self {
        node.child(0).map(T::view)
    }
}

/// What tells the variants of an enum apart.
pub enum Key<'t> {
    Rule(usize),
    /// With what recovery made up of it.
    Terminal(&'t str),
    /// A missing terminal for which recovery chose no text. Any variant of a terminal fits it.
    Unspelled,
    Iteration,
    Optional,
}

#[inline]
pub fn key(node: Node<'_>) -> Key<'_> {
    match (applied(node).rule_id(), node.kind()) {
        (Some(id), _) => Key::Rule(id.index()),
        (_, NodeKind::Iteration) => Key::Iteration,
        (_, NodeKind::Optional) => Key::Optional,
        _ => spelling(node).map_or(Key::Unspelled, Key::Terminal),
    }
}

/// The node of the rule `id`, which is `node` or what it applies.
#[inline]
pub fn rule(node: Node<'_>, id: usize) -> Node<'_> {
    let node = if is_rule(node, id) { node } else { applied(node) };
    if is_rule(node, id) { node } else { unexpected(node) }
}

/// Trees of a subgrammar are refused too: its rules may have cases that the types lack. One that
/// only adds hooks is taken, unless a scanner changes the children of its rule.
pub fn cast<'t, T: View<'t>>(
    node: Node<'t>,
    grammar: &Grammar,
    id: usize,
) -> Result<T, NodeTypeError> {
    match is_rule(node, id) && node.tree().grammar().has_shapes_of(grammar) {
        true => Ok(T::view(node)),
        false => Err(NodeTypeError::new(node, grammar, id)),
    }
}

pub fn child<'t, T: View<'t>>(node: Node<'t>, index: usize) -> T {
    T::view(plain_child(node, index))
}

pub fn labelled<'t, T: View<'t>>(node: Node<'t>, label: &str) -> T {
    sometimes_labelled(node, label).unwrap_or_else(|| unexpected(node))
}

pub fn sometimes_labelled<'t, T: View<'t>>(node: Node<'t>, label: &str) -> Option<T> {
    node.labelled(label).map(T::view)
}

pub fn debug(node: &Node<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Debug::fmt(node, f)
}

#[cold]
pub fn unexpected(node: Node<'_>) -> ! {
    unreachable!("{node:?} does not fit the types that were generated from its grammar")
}

#[inline]
fn is_rule(node: Node<'_>, id: usize) -> bool {
    node.rule_id().map(RuleId::index) == Some(id)
}

#[inline]
fn plain_child(node: Node<'_>, index: usize) -> Node<'_> {
    node.child(index).unwrap_or_else(|| unexpected(node))
}

/// Types see through `applySyntactic`.
#[inline]
fn applied(node: Node<'_>) -> Node<'_> {
    let is_wrapper = node.rule_name() == Some("applySyntactic")
        && node.rule().is_some_and(|rule| rule.is_built_in());
    if is_wrapper { plain_child(node, 0) } else { node }
}
