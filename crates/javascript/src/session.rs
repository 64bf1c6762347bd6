//! What the module holds between calls, and the calls themselves.

use ohmic_grammar::{
    Grammar, Limits, Loader, MatchError, Matcher, Parser, Recovered, Source, TraceOptions, Tree,
};

use crate::flat::{self, Cell};
use crate::json::{Written, array, object};
use crate::offsets::{Offsets, utf8_len};
use crate::{describe, outcome, trace};

/// The reply says why.
pub(crate) type Outcome = Result<Option<Written>, Written>;

#[derive(Default)]
pub(crate) struct Session {
    pub(crate) inbox: Vec<u8>,
    pub(crate) cells: Vec<Cell>,
    /// The grammars of each loaded text, each with whether its rules have labels.
    sources: Slots<Vec<(Grammar, Vec<bool>)>>,
    /// The parents on offer to the next load, by the names that its text knows them by.
    parents: Vec<(String, Grammar)>,
    /// What the next match uses, and the slot and index of its grammar.
    selected: Option<(Parser, [usize; 2])>,
    matchers: Slots<Matcher>,
    /// The latest tree, and the slot and index of its grammar.
    tree: Option<(Tree, [usize; 2])>,
}

/// Values under numbers that JavaScript chooses.
struct Slots<T>(Vec<Option<T>>);

/// What [`Session::inspect`] can tell about a grammar.
#[derive(Clone, Copy)]
pub(crate) enum Topic {
    Rules,
    BuiltInRules,
    Warnings,
    Examples,
}

impl Session {
    /// Offers a grammar to the next load, under the name in the inbox.
    pub(crate) fn offer(&mut self, place: [usize; 2]) -> Outcome {
        let parent = (self.take_text(), self.grammar(place).clone());
        self.parents.push(parent);
        Ok(None)
    }

    /// Loads the grammars in the inbox into a slot, and gives their outlines.
    pub(crate) fn load(&mut self, slot: usize) -> Outcome {
        let (source, parents) = (Source::from(self.take_text()), std::mem::take(&mut self.parents));
        let loader = Loader::new().with_fallback(move |wanted| {
            parents.iter().find(|(name, _)| name == wanted).map(|(_, grammar)| grammar.clone())
        });
        let grammars = loader
            .load(&source)
            .map_err(|error| outcome::diagnostics(error.diagnostics(), &source))?;
        let entry = |grammar: &Grammar| (grammar.clone(), flat::labelled_rules(grammar.rules()));
        self.sources.put(slot, grammars.iter().map(entry).collect());
        let offsets = Offsets::new(source.text());
        Ok(Some(array(grammars.iter().map(|grammar| describe::outline(grammar, &offsets)))))
    }

    pub(crate) fn inspect(&mut self, place: [usize; 2], topic: Topic) -> Outcome {
        let grammar = self.grammar(place);
        Ok(Some(match topic {
            Topic::Rules => describe::rules(grammar, false),
            Topic::BuiltInRules => describe::rules(grammar, true),
            Topic::Warnings => outcome::diagnostics(grammar.warnings(), grammar.source()),
            Topic::Examples => describe::examples(grammar),
        }))
    }

    /// Chooses what later matches use. The inbox has the start rule, or nothing for the default.
    pub(crate) fn select(&mut self, place: [usize; 2], limits: Limits) -> Outcome {
        let start = self.take_text();
        let mut parser = self.grammar(place).parser().with_limits(limits);
        if !start.is_empty() {
            parser = parser.with_start(&start).map_err(|error| outcome::match_error(&error))?;
        }
        self.selected = Some((parser, place));
        Ok(None)
    }

    /// Matches the inbox, and keeps the tree.
    pub(crate) fn parse(&mut self) -> Outcome {
        self.tree = None;
        let input = self.take_text();
        let result = self.selected().0.parse(input);
        self.keep(result)
    }

    /// Puts a new matcher with no text in a slot.
    pub(crate) fn open_matcher(&mut self, slot: usize) -> Outcome {
        let matcher = self.selected().0.matcher("");
        self.matchers.put(slot, matcher);
        Ok(None)
    }

    /// Replaces `removed` units of a matcher's text from `start` on by the inbox, matches, and
    /// keeps the tree. The matcher's grammar must be the selected one.
    pub(crate) fn edit(&mut self, slot: usize, start: u32, removed: u32) -> Outcome {
        // A matcher has to copy what a tree still holds.
        self.tree = None;
        let replacement = self.take_text();
        let matcher = self.matchers.get(slot);
        let start = utf8_len(matcher.text(), start);
        let end = start + utf8_len(&matcher.text()[start..], removed);
        matcher.replace(start..end, &replacement).expect("the range is of whole characters");
        let result = matcher.parse();
        self.keep(result)
    }

    /// Recovers from the errors of a matcher's text, or else of the inbox. Keeps the tree.
    pub(crate) fn recover(&mut self, matcher: Option<usize>) -> Outcome {
        self.tree = None;
        let result = match matcher {
            Some(slot) => self.matchers.get(slot).recover(),
            None => {
                let input = self.take_text();
                self.selected().0.recover(input)
            }
        };
        let reply = result.as_ref().ok().map(outcome::recovery);
        self.keep(result.map(Recovered::into_tree))?;
        Ok(reply)
    }

    /// Moves the latest tree to the cells, and gives its labels.
    pub(crate) fn flatten(&mut self) -> Outcome {
        let (tree, [slot, index]) = self.tree.take().expect("the latest match gave a tree");
        Ok(flat::flatten(&tree, &self.sources.get(slot)[index].1, &mut self.cells))
    }

    /// Traces the inbox into the cells.
    pub(crate) fn trace(&mut self) -> Outcome {
        let input = self.take_text();
        let trace = self.selected().0.trace(input, &TraceOptions::default().with_spaces(true));
        let expressions = trace::flatten(&trace, &mut self.cells);
        Ok(Some(object!(expressions: expressions, isTruncated: trace.is_truncated())))
    }

    fn keep(&mut self, result: Result<Tree, MatchError>) -> Outcome {
        let tree = result.map_err(|error| outcome::match_error(&error))?;
        self.tree = Some((tree, self.selected().1));
        Ok(None)
    }

    fn take_text(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.inbox)).expect("JavaScript writes UTF-8")
    }

    fn grammar(&mut self, [slot, index]: [usize; 2]) -> &Grammar {
        &self.sources.get(slot)[index].0
    }

    fn selected(&self) -> &(Parser, [usize; 2]) {
        self.selected.as_ref().expect("a grammar has been selected")
    }
}

impl<T> Slots<T> {
    fn put(&mut self, slot: usize, value: T) {
        if self.0.len() <= slot {
            self.0.resize_with(slot + 1, || None);
        }
        self.0[slot] = Some(value);
    }

    fn get(&mut self, slot: usize) -> &mut T {
        self.0[slot].as_mut().expect("the slot has been filled")
    }
}

impl<T> Default for Slots<T> {
    fn default() -> Slots<T> {
        Slots(Vec::new())
    }
}
