//! Repetitions and lists, typed.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Deref;

use ohmic_grammar::{Children, Node, NodeKind};

use super::{View, plain_child};

/// The typed items of a repetition, or of a `ListOf` without its separators.
///
/// It also stands for the node of the whole, as in `items.text()` or `cx.eval_all(items)`.
#[derive(Clone)]
pub struct Items<'t, T> {
    node: Node<'t>,
    head: Option<Node<'t>>,
    tail: Children<'t>,
    item: PhantomData<fn() -> T>,
}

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

impl<'t, T> View<'t> for Items<'t, T> {
    fn view(node: Node<'t>) -> Self {
        let (head, tail) = head_and_tail(node);
        Items { node, head, tail, item: PhantomData }
    }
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
