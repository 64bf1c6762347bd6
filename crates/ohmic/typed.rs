//! The macro `grammar!`, and what the code that it generates needs at run time.
//!
//! Only what `lib.rs` re-exports is API. The rest is public for generated code alone.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Deref;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use ohmic_grammar::{Children, Diagnostic, Grammars, Loader, NodeKind, Report, RuleId, Source};
pub use ohmic_grammar::{Grammar, Node};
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
/// A parent comes from the same file, else from `Parent.ohm` beside it, else from the bundled
/// grammars. `docs/macro.md` lists the generated types and says how they are named.
#[macro_export]
macro_rules! grammar {
    ($(#[$attribute:meta])* $visibility:vis mod $module:ident = $($grammar:tt)+) => {
        $(#[$attribute])*
        $visibility mod $module {
            use $crate::typed as __ohmic;
            $crate::__expand_grammar! { $($grammar)+ }
        }
    };
}

ohmic_macros::bundle! {}

/// The typed items of a repetition, or of a `ListOf` without its separators.
///
/// It also stands for the node of the whole, as in `items.text()` or `cx.eval_all(items)`.
#[derive(Clone)]
pub struct Items<'t, T> {
    node: Node<'t>,
    head: Option<Node<'t>>,
    tail: Children<'t>,
    item: std::marker::PhantomData<fn() -> T>,
}

/// A node was converted to the type of another rule, or of another grammar.
#[derive(Clone)]
pub struct NodeTypeError(Diagnostic);

impl NodeTypeError {
    /// Always `node-type`.
    pub fn code(&self) -> &'static str {
        self.0.code()
    }

    /// The message, with the node's place.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Draws the node's place.
    pub fn report(&self) -> Report {
        self.0.report()
    }

    #[cold]
    fn new(node: Node<'_>, grammar: &Grammar, id: usize) -> NodeTypeError {
        let (wanted, found) = (grammar.rules().nth(id), node.tree().grammar());
        let found = match (node.rule_name(), node.kind()) {
            _ if found != grammar => format!("a node of another grammar, `{}`", found.name()),
            (Some(name), _) => format!("one of `{name}`"),
            (_, NodeKind::Terminal) => "a terminal".into(),
            (_, NodeKind::Optional) => "an optional".into(),
            _ => "an iteration".into(),
        };
        let wanted = wanted.map_or("", |rule| rule.name());
        let message = format!("expected a node of `{wanted}`, found {found}");
        NodeTypeError(Diagnostic::error("node-type", message).at(node.tree().source(), node.span()))
    }
}

impl fmt::Display for NodeTypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for NodeTypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NodeTypeError({self})")
    }
}

impl std::error::Error for NodeTypeError {}

impl<'t, T: View<'t>> Iterator for Items<'t, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.head.take().or_else(|| self.tail.next()).map(T::view)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = usize::from(self.head.is_some()) + self.tail.len();
        (count, Some(count))
    }
}

impl<'t, T: View<'t>> DoubleEndedIterator for Items<'t, T> {
    fn next_back(&mut self) -> Option<T> {
        self.tail.next_back().or_else(|| self.head.take()).map(T::view)
    }
}

impl<'t, T: View<'t>> ExactSizeIterator for Items<'t, T> {}

impl<'t, T: View<'t>> FusedIterator for Items<'t, T> {}

impl<'t, T> Deref for Items<'t, T> {
    type Target = Node<'t>;

    fn deref(&self) -> &Node<'t> {
        &self.node
    }
}

impl<'t, T> From<Items<'t, T>> for Node<'t> {
    fn from(items: Items<'t, T>) -> Node<'t> {
        items.node
    }
}

impl<T> fmt::Debug for Items<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.head).entries(self.tail.clone()).finish()
    }
}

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

impl<'t, T> View<'t> for Items<'t, T> {
    fn view(node: Node<'t>) -> Self {
        let (head, tail) = head_and_tail(node);
        Items { node, head, tail, item: std::marker::PhantomData }
    }
}

/// What tells the variants of an enum apart.
pub enum Key<'t> {
    Rule(usize),
    Terminal(&'t str),
    Iteration,
    Optional,
}

#[inline]
pub fn key(node: Node<'_>) -> Key<'_> {
    match (applied(node).rule_id(), node.kind()) {
        (Some(id), _) => Key::Rule(id.index()),
        (_, NodeKind::Iteration) => Key::Iteration,
        (_, NodeKind::Optional) => Key::Optional,
        _ => Key::Terminal(node.text()),
    }
}

/// The node of the rule `id`, which is `node` or what it applies.
#[inline]
pub fn rule(node: Node<'_>, id: usize) -> Node<'_> {
    let node = if is_rule(node, id) { node } else { applied(node) };
    if is_rule(node, id) { node } else { unexpected(node) }
}

/// Trees of a subgrammar are refused too: its rules may have cases that the types lack.
pub fn cast<'t, T: View<'t>>(
    node: Node<'t>,
    grammar: &Grammar,
    id: usize,
) -> Result<T, NodeTypeError> {
    match is_rule(node, id) && node.tree().grammar() == grammar {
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

/// The name and text of each file that the macro read, the grammar's own first.
type Files = &'static [(&'static str, &'static str)];

/// Loads a grammar that the macro has checked. With no files, it is a bundled one.
pub fn load(package: &'static str, files: Files, name: &str) -> Grammar {
    let grammar = find(package, files, (!files.is_empty()).then_some(0), name);
    grammar.expect("the grammar was there at compile time")
}

fn find(package: &'static str, files: Files, index: Option<usize>, name: &str) -> Option<Grammar> {
    // Calls on one file share its grammars, so that a parent's semantics extends to its children.
    static LOADED: Mutex<BTreeMap<[&str; 3], Grammars>> = Mutex::new(BTreeMap::new());
    let loaded = || LOADED.lock().unwrap_or_else(PoisonError::into_inner);

    let Some(index) = index else { return crate::grammars::find(name) };
    let (path, text) = files[index];
    if let Some(grammars) = loaded().get(&[package, path, text]) {
        return grammars.get(name).cloned();
    }
    let loader = Loader::new().with_fallback(move |parent| {
        let file_name = format!("{parent}.ohm");
        let beside = files.iter().position(|(path, _)| Path::new(path).ends_with(&file_name));
        find(package, files, beside.filter(|beside| *beside != index), parent)
    });
    let grammars = loader.load(Source::new(path, text)).expect("it loaded at compile time");
    loaded().entry([package, path, text]).or_insert(grammars).get(name).cloned()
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

fn head_and_tail(mut node: Node<'_>) -> (Option<Node<'_>>, Children<'_>) {
    while node.kind() == NodeKind::Rule {
        match node.children_array() {
            Some([head, _, tail]) => return (Some(head), tail.children()),
            None if node.child_count() == 1 => node = plain_child(node, 0),
            None => break,
        }
    }
    (None, node.children())
}
