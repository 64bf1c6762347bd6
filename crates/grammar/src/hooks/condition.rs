//! Conditions, and what they are shown.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use typed_arena::Arena;

use crate::engine::captures::{Captures, Slot};
use crate::engine::indentation::without_markers;

/// What a condition is shown: the match of its rule, or a labelled child in it.
#[derive(Clone, Copy)]
pub struct Matched<'a> {
    subject: &'a Subject<'a>,
    /// `None` for the whole match.
    slot: Option<Slot>,
}

#[derive(Clone)]
pub(crate) struct Condition {
    /// The labels that `test` reads, in the order in which it takes them.
    pub(crate) labels: Arc<[String]>,
    pub(super) test: Arc<Test>,
}

type Test = dyn Fn(&Subject<'_>) -> Result<(), String> + Send + Sync;

/// A match that waits for a condition's answer.
pub(crate) struct Subject<'a> {
    input: &'a [u8],
    span: Range<u32>,
    captures: &'a Captures,
    /// Where this application's records start in `captures`.
    height: u32,
    /// The slot of each of the condition's labels.
    slots: &'a [Slot],
    /// Holds the texts that had indentation markers in them.
    unmarked: OnceCell<Arena<u8>>,
}

impl<'a> Matched<'a> {
    /// The text, without the spaces that were skipped before it.
    ///
    /// For a repeated label it runs from the first item to the last. It is empty if there is none,
    /// or if the alternative that matched lacks the label.
    pub fn text(self) -> &'a str {
        let Subject { captures, height, .. } = *self.subject;
        let span =
            self.slot.map_or(Some(self.subject.span.clone()), |it| captures.span(it, height));
        span.map_or("", |span| self.subject.text(span))
    }

    /// The text of each time that a label matched: one for each row of the repetitions around it,
    /// and none if the alternative that matched lacks it. The whole match is its own only item.
    pub fn items(self) -> impl Iterator<Item = &'a str> {
        let Matched { subject, slot } = self;
        let rows = slot.into_iter().flat_map(|slot| subject.captures.items(slot, subject.height));
        let whole = slot.is_none().then(|| subject.span.clone());
        whole.into_iter().chain(rows).map(|span| subject.text(span))
    }
}

impl fmt::Debug for Matched<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matched").field(&self.text()).finish()
    }
}

impl Condition {
    /// Asks about the match `span`, which began when `captures` had this `height`.
    pub(crate) fn judge(
        &self,
        slots: &[Slot],
        input: &[u8],
        span: Range<u32>,
        captures: &Captures,
        height: u32,
    ) -> Result<(), String> {
        (self.test)(&Subject { input, span, captures, height, slots, unmarked: OnceCell::new() })
    }
}

impl Subject<'_> {
    pub(super) fn whole(&self) -> Matched<'_> {
        Matched { subject: self, slot: None }
    }

    pub(super) fn child(&self, index: usize) -> Matched<'_> {
        Matched { subject: self, slot: Some(self.slots[index]) }
    }

    /// Decodes on demand, so that a condition on a large rule pays only for what it reads.
    fn text(&self, span: Range<u32>) -> &str {
        let bytes = &self.input[span.start as usize..span.end as usize];
        str::from_utf8(bytes).unwrap_or_else(|_| {
            self.unmarked.get_or_init(Arena::new).alloc_str(&without_markers(bytes))
        })
    }
}
