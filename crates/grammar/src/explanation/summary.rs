//! What could have come at a failure, in few enough words to read.
//!
//! A head is spelt out as the tokens that it can start with. Where those are too many, it is called
//! by the name of the innermost rule that they all start.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::{is_blank, literal};
use super::names::{phrase, words};
use super::scene::{AttemptId, Head, Scene};
use super::{Language, is_word_byte, show};
use crate::RuleId;
use crate::diagnostic::abridge;
use crate::engine::lower::{InstanceId, TermKind, Terminal};
use crate::model::{ListRule, RuleData};
use crate::stack::guarded;

/// Something that can stand at a place in a text. For Ohmic's own crates only.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expectation {
    /// A keyword or a piece of punctuation.
    Text(String),
    /// A lexical rule with many spellings, such as `identifier`.
    Rule(RuleId),
}

/// One thing in a list of what was expected.
#[derive(Clone, PartialEq)]
pub(super) struct Item {
    pub(super) words: String,
    pub(super) kind: Kind,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Literal(Vec<u8>),
    End,
    /// A rule that the grammar describes, or that stands for many tokens.
    Named,
    /// A class of characters, or a token that is made of such. A lexical rule around it names it.
    Characters,
    /// White space, a comment or a predicate: listed only if there is nothing else.
    Aside,
}

/// No list gets longer than this.
const MOST_ITEMS: usize = 64;

/// Turns the attempts of a scene into items.
pub(super) struct Summary<'s> {
    language: &'s Language<'s>,
    scene: &'s Scene<'s>,
    known: FxHashMap<AttemptId, Rc<[Item]>>,
}

impl<'s> Summary<'s> {
    pub(super) fn new(language: &'s Language<'s>, scene: &'s Scene<'s>) -> Summary<'s> {
        Summary { language, scene, known: FxHashMap::default() }
    }

    /// The tokens that an attempt can start with.
    pub(super) fn tokens(&mut self, id: AttemptId) -> Rc<[Item]> {
        if let Some(items) = self.known.get(&id) {
            return items.clone();
        }
        let mut inside = Vec::new();
        for inner in self.telling(id) {
            merge(&mut inside, guarded(|| self.tokens(inner)).iter().cloned());
        }
        let items: Rc<[Item]> = match self.rule(id) {
            Some((instance, rule)) => self.of_application(instance, rule, inside),
            None if self.scene.inside(id).next().is_none() => vec![self.of_failure(id)],
            None => inside,
        }
        .into();
        self.known.insert(id, items.clone());
        items
    }

    /// As `tokens`, with the name of a rule in the place of more than a few.
    pub(super) fn names(&mut self, head: Head) -> Vec<Item> {
        let (mut items, mut pending, mut seen) =
            (Vec::new(), vec![head.attempt], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let tokens = self.tokens(id);
            let count = |items: &[Item]| items.iter().filter(|it| it.kind != Kind::Aside).count();
            if count(&tokens) <= 2 {
                merge(&mut items, tokens.iter().cloned());
                continue;
            }
            let (mut innermost, mut named) = (id, None);
            loop {
                named = self
                    .rule(innermost)
                    .filter(|(_, rule)| is_nameable(rule) && phrase(rule).len() > 4)
                    .or(named);
                let mut inside = self.telling(innermost).into_iter();
                match inside.find(|&inner| count(&self.tokens(inner)) == count(&tokens)) {
                    Some(inner) => innermost = inner,
                    None => break,
                }
            }
            match named {
                Some((instance, rule)) => {
                    let mut words = phrase(self.family(head, id, instance).unwrap_or(rule));
                    // Where the grammar calls an operand just an expression, so does the message.
                    if words.ends_with(" expression")
                        && tokens.iter().any(|it| it.words == "an expression")
                    {
                        words = "an expression".to_owned();
                    }
                    merge(&mut items, [Item { words, kind: Kind::Named }]);
                }
                None => pending.extend(
                    self.telling(innermost).into_iter().rev().filter(|&it| seen.insert(it)),
                ),
            }
        }
        items
    }

    /// Whether a token that could have come here fails because of a `~`, as a name does at a keyword.
    pub(super) fn forbids_word(&self, head: Head) -> bool {
        let (mut pending, mut seen) = (vec![(head.attempt, false)], FxHashSet::default());
        while let Some((id, is_in_token)) = pending.pop() {
            if is_in_token && matches!(self.kind(id), TermKind::Not(_)) {
                return true;
            }
            let is_token = self.rule(id).is_some_and(|(instance, rule)| {
                self.language.lexicon().facts(instance).is_flat
                    || rule.description.is_some() && !rule.is_syntactic
            });
            let inside = self.scene.inside(id).map(|inner| (inner, is_in_token || is_token));
            pending.extend(inside.filter(|&inner| seen.insert(inner)));
        }
        false
    }

    /// Whether an attempt is of `ListOf` or one of its kin.
    pub(super) fn is_list(&self, id: AttemptId) -> bool {
        self.rule(id).is_some_and(|(_, rule)| ListRule::named(&rule.name).is_some())
    }

    fn kind(&self, id: AttemptId) -> &'s TermKind {
        &self.scene.lowered.term(self.scene.attempt(id).term).kind
    }

    fn rule(&self, id: AttemptId) -> Option<(InstanceId, &'s RuleData)> {
        let instance = self.scene.lowered.applied(self.scene.attempt(id).term)?;
        Some((instance, self.rule_of(instance)))
    }

    fn rule_of(&self, instance: InstanceId) -> &'s RuleData {
        self.language.grammar.rule_data(self.scene.lowered.instance(instance).rule)
    }

    /// The attempts inside one, without those that matched, as `"-"?` does, if it failed itself.
    fn telling(&self, id: AttemptId) -> Vec<AttemptId> {
        let has_failed = |id: &AttemptId| self.scene.attempt(*id).end.is_none();
        let failed = Vec::from_iter(self.scene.inside(id).filter(has_failed));
        let is_just_end = |id: &AttemptId| {
            matches!(self.kind(*id), TermKind::Terminal(it) if **it == Terminal::End)
                || self.rule(*id).is_some_and(|(_, rule)| rule.name == "end")
        };
        if has_failed(&id) && !failed.iter().all(is_just_end) {
            failed
        } else {
            self.scene.inside(id).collect()
        }
    }

    fn of_failure(&self, id: AttemptId) -> Item {
        let (lowered, term) = (&*self.scene.lowered, self.scene.attempt(id).term);
        let aside = |words: &str| Item { words: words.to_owned(), kind: Kind::Aside };
        let kind = match (literal(lowered, term), self.kind(id)) {
            (Some(b"\n" | b"\r" | b"\r\n"), _) => {
                return Item { words: "a line break".to_owned(), kind: Kind::Named };
            }
            (Some(text), _) if is_blank(text) => return aside(&show(text)),
            (Some(text), _) => {
                return Item { words: show(text), kind: Kind::Literal(text.to_vec()) };
            }
            (_, TermKind::Terminal(terminal)) if **terminal == Terminal::End => Kind::End,
            (_, TermKind::Terminal(terminal)) if matches!(&**terminal, Terminal::Characters(it) if it.len() > 1) => {
                Kind::Named
            }
            (_, TermKind::Not(_)) => Kind::Aside,
            _ => Kind::Characters,
        };
        let words = lowered.expectation(self.language.grammar, term);
        Item { words: abridge(words.trim_end_matches(" (case-insensitive)")).into_owned(), kind }
    }

    fn of_application(
        &self,
        instance: InstanceId,
        rule: &RuleData,
        inside: Vec<Item>,
    ) -> Vec<Item> {
        let facts = self.language.lexicon().facts(instance);
        let named = |kind| vec![Item { words: abridge(&phrase(rule)).into_owned(), kind }];
        let is_line_break =
            inside.iter().all(|it| it.kind == Kind::Aside || it.words == "a line break");
        let is_guess =
            |item: &Item| item.kind == Kind::Characters || item.words.starts_with("not ");
        match &rule.description {
            // A grammar may list line breaks among its spaces, and yet ask for one by name.
            _ if facts.is_space
                && is_line_break
                && !inside.is_empty()
                && rule.description.is_none() =>
            {
                inside
            }
            _ if facts.is_space => named(Kind::Aside),
            Some(_) if rule.is_built_in && rule.name == "end" => named(Kind::End),
            Some(_) if matches!(rule.name.as_str(), "indent" | "dedent") => named(Kind::Named),
            Some(_) if rule.is_built_in || rule.name == "letter" => named(Kind::Characters),
            Some(_) => named(Kind::Named),
            None if inside.is_empty() => named(Kind::Characters),
            None if facts.is_flat
                && is_nameable(rule)
                && instance != self.scene.lowered.start
                && inside.iter().any(is_guess) =>
            {
                named(Kind::Characters)
            }
            None => inside,
        }
    }

    /// The rule around a head that a person would name in the place of `instance`: an operand is
    /// an expression, whatever the grammar calls its level of precedence.
    fn family(&self, head: Head, id: AttemptId, instance: InstanceId) -> Option<&'s RuleData> {
        let lowered = &*self.scene.lowered;
        let around = self.scene.spine(head).take(200).map(|level| level.term);
        let mut tried = FxHashSet::default();
        [self.scene.attempt(id).term]
            .into_iter()
            .chain(around)
            .filter_map(|term| lowered.applied(term))
            .filter(|&outer| {
                let rule = self.rule_of(outer);
                rule.is_syntactic && rule.description.is_some() || words(&rule.name) == "expression"
            })
            .find(|&outer| {
                let mut pending = vec![outer];
                while let Some(next) = pending.pop().filter(|&next| next != instance) {
                    let alone =
                        lowered.alternatives(next).iter().filter_map(|it| lowered.applied(*it));
                    pending.extend(alone.filter(|&inner| tried.insert(inner)));
                    if pending.is_empty() {
                        return false;
                    }
                }
                true
            })
            .map(|outer| self.rule_of(outer))
    }
}

/// Every keyword, piece of punctuation and open token that failed in a scene, optional or not.
pub(crate) fn expectations(language: &Language<'_>, scene: &Scene<'_>) -> Vec<Expectation> {
    let mut summary = Summary::new(language, scene);
    let mut found = indexmap::IndexSet::new();
    let mut pending = Vec::from_iter(scene.heads.iter().rev().map(|head| (head.attempt, false)));
    let mut seen = FxHashSet::default();
    while let Some((id, mut is_in_token)) = pending.pop() {
        let text = literal(&scene.lowered, scene.attempt(id).term).filter(|text| !is_blank(text));
        if let Some(text) = text.and_then(|text| std::str::from_utf8(text).ok()) {
            let is_keyword = text.len() > 1
                && text.bytes().all(is_word_byte)
                && !text.starts_with(|it: char| it.is_ascii_digit());
            found.extend((is_keyword || !is_in_token).then(|| Expectation::Text(text.to_owned())));
        } else if let TermKind::Terminal(terminal) = summary.kind(id)
            && matches!(&**terminal, Terminal::Characters(classes) if classes.len() > 1)
        {
            let sample = language.samples().of_term(&scene.lowered, scene.attempt(id).term).next();
            found.extend(sample.and_then(|it| String::from_utf8(it).ok()).map(Expectation::Text));
        } else if let Some((instance, rule)) = summary.rule(id) {
            let facts = language.lexicon().facts(instance);
            if facts.is_space {
                continue;
            }
            let is_open = |item: &Item| matches!(item.kind, Kind::Characters | Kind::Named);
            let is_token = (facts.is_flat || facts.is_delimited)
                && is_nameable(rule)
                && instance != scene.lowered.start;
            if is_token
                && !is_in_token
                && summary.tokens(id).iter().any(|it| {
                    is_open(it) && it.words != "a line break" && !it.words.starts_with('"')
                })
            {
                found.insert(Expectation::Rule(scene.lowered.instance(instance).rule));
                is_in_token = true;
            }
        }
        let inside = Vec::from_iter(scene.inside(id).map(|inner| (inner, is_in_token)));
        pending.extend(inside.into_iter().rev().filter(|&inner| seen.insert(inner)));
    }
    found.into_iter().collect()
}

/// Adds the items that are new.
pub(super) fn merge(list: &mut Vec<Item>, items: impl IntoIterator<Item = Item>) {
    for item in items {
        if list.len() < MOST_ITEMS && list.iter().all(|other| other.words != item.words) {
            list.push(item);
        }
    }
}

/// A case, a list and a wrapper such as `token<x>` say nothing of what they hold.
fn is_nameable(rule: &RuleData) -> bool {
    !rule.is_built_in
        && rule.case_name.is_none()
        && (rule.is_syntactic || rule.parameters.is_empty())
}
