//! The keywords, operators, strings and comments of a language, read off its grammar.
//!
//! These are guesses. They shape messages and the search for repairs, and never decide a match.

use indexmap::IndexMap;

use super::lexeme::is_word_byte;
use crate::Grammar;
use crate::engine::lower::{InstanceId, Lowered, TermId, TermKind, Terminal};
use crate::graph::Graph;

/// What a person would call the tokens of a language.
pub(crate) struct Lexicon {
    /// Keywords and punctuation, in the grammar's order.
    pub(crate) literals: Vec<Literal>,
    /// For each byte, the literals that start with it, longest first.
    pub(super) by_first_byte: Vec<Vec<u16>>,
    /// The kinds of strings and comments, those with the longest opener first.
    pub(crate) delimited: Vec<Delimited>,
    /// Whether a backslash may keep a quote from closing a string.
    pub(super) has_escapes: bool,
    /// Lexical rules with many spellings, such as `identifier`.
    pub(crate) open_tokens: Vec<InstanceId>,
    facts: Vec<Facts>,
}

/// A keyword or a piece of punctuation.
pub(crate) struct Literal {
    pub(crate) text: Box<[u8]>,
    pub(crate) is_any_case: bool,
    /// Whether the grammar only ever forbids it, as it does a word that is reserved for later.
    pub(crate) is_only_forbidden: bool,
}

/// A kind of string or comment.
#[derive(PartialEq)]
pub(crate) struct Delimited {
    pub(crate) open: Box<[u8]>,
    /// `None` for a comment that ends with its line.
    pub(crate) close: Option<Box<[u8]>>,
    pub(crate) is_comment: bool,
}

/// What is known of one instance.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    /// It is lexical, and reaches no recursion: a token or a part of one.
    pub(crate) is_flat: bool,
    /// It is a string or a comment.
    pub(crate) is_delimited: bool,
    /// It is white space or a comment, or a part of a comment.
    pub(crate) is_space: bool,
    has_loop: bool,
    /// It can take nearly any character.
    is_wide: bool,
}

/// More literals than this, or longer ones, would only slow the search for a repair.
const MOST_LITERALS: usize = 2000;
const LONGEST_LITERAL: usize = 40;

impl Literal {
    pub(crate) fn is_keyword(&self) -> bool {
        self.text.iter().all(|&byte| is_word_byte(byte))
    }
}

impl Lexicon {
    pub(super) fn new(grammar: &Grammar, lowered: &Lowered) -> Lexicon {
        let mut lexicon = Lexicon {
            literals: Vec::new(),
            by_first_byte: vec![Vec::new(); 256],
            delimited: Vec::new(),
            has_escapes: false,
            open_tokens: Vec::new(),
            facts: vec![Facts::default(); lowered.instance_ids().len()],
        };
        let calls = call_graph(lowered);
        lexicon.find_spaces(grammar, lowered);
        for component in calls.components() {
            let is_recursive = component.len() > 1 || calls.has_edge(component[0], component[0]);
            for index in component {
                lexicon.study(grammar, lowered, InstanceId(index as u32), is_recursive);
            }
        }
        lexicon.delimited.sort_by_key(|kind| std::cmp::Reverse(kind.open.len()));
        lexicon.gather_tokens(lowered);
        lexicon.drop_false_comments(grammar, lowered);
        lexicon
    }

    /// An instance that was made after the lexicon has no facts.
    pub(crate) fn facts(&self, instance: InstanceId) -> Facts {
        self.facts.get(instance.index()).copied().unwrap_or_default()
    }

    /// Marks `space`, `spaces`, the rules that are called comments, and what they are choices of.
    fn find_spaces(&mut self, grammar: &Grammar, lowered: &Lowered) {
        let is_named_so = |id: &InstanceId| {
            let rule = grammar.rule_data(lowered.instance(*id).rule);
            matches!(rule.name.as_str(), "space" | "spaces")
                || !rule.is_syntactic && rule.name.to_ascii_lowercase().contains("comment")
        };
        let mut pending: Vec<_> = lowered.instance_ids().filter(is_named_so).collect();
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut self.facts[id.index()].is_space, true) {
                continue;
            }
            let mut parts = Vec::from_iter(lowered.body(id));
            while let Some(part) = parts.pop() {
                let kind = &lowered.term(part).kind;
                if matches!(kind, TermKind::Choice(_) | TermKind::Repeat(..)) {
                    parts.extend(kind.parts());
                }
                pending.extend(lowered.applied(part));
            }
        }
    }

    /// Callees come first, unless they are in the same recursion.
    fn study(&mut self, grammar: &Grammar, lowered: &Lowered, id: InstanceId, is_recursive: bool) {
        let Some(body) = lowered.body(id) else { return };
        let rule = grammar.rule_data(lowered.instance(id).rule);
        let inside = self.summarize(lowered, body);
        let is_space = self.facts[id.index()].is_space;
        let mut is_delimited = !lowered.alternatives(id).is_empty();
        for alternative in lowered.alternatives(id) {
            match self.delimiters(lowered, alternative, is_space) {
                Some(kind) if self.delimited.contains(&kind) => {}
                Some(kind) => self.delimited.push(kind),
                None => is_delimited = false,
            }
        }
        let is_flat = inside.is_flat && !is_recursive && !rule.is_syntactic;
        // A string with expressions in it has errors of its own to report.
        let is_delimited = is_delimited && (is_space || inside.is_flat && !is_recursive);
        self.facts[id.index()] = Facts { is_flat, is_delimited, is_space, ..inside };
    }

    /// The facts of a term, from those of the rules that it applies.
    fn summarize(&self, lowered: &Lowered, root: TermId) -> Facts {
        let mut facts = Facts { is_flat: true, ..Facts::default() };
        for (id, is_forbidden) in terms(lowered, Some(root)) {
            let term = lowered.term(id);
            facts.is_flat &= !term.skips_spaces;
            if let Some(callee) = lowered.applied(id).map(|callee| self.facts(callee)) {
                facts.is_flat &= callee.is_flat;
                facts.has_loop |= callee.has_loop && !callee.is_space && !is_forbidden;
                facts.is_wide |= callee.is_wide && !is_forbidden;
            } else if is_forbidden {
                continue;
            } else if let TermKind::Repeat(body, count) = &term.kind {
                let is_space = lowered.applied(*body).is_some_and(|it| self.facts(it).is_space);
                facts.has_loop |= count.max() != Some(1) && !is_space;
            } else if let TermKind::Terminal(terminal) = &term.kind
                && let Terminal::Characters(classes) = &**terminal
            {
                facts.is_wide |= classes.iter().any(|class| class.ascii().count_ones() > 50);
            }
        }
        facts
    }

    /// The kind of string or comment that an alternative is: an opener, a loop, and a closer.
    fn delimiters(
        &self,
        lowered: &Lowered,
        alternative: &TermId,
        is_comment: bool,
    ) -> Option<Delimited> {
        let is_item = |term: &&TermId| {
            !matches!(lowered.term(**term).kind, TermKind::Not(_) | TermKind::Lookahead(_))
        };
        let factors: Vec<_> = lowered.factors(alternative).iter().filter(is_item).collect();
        let [first, .., last] = factors[..] else { return None };
        let open = only_literal(lowered, *first).filter(|open| !is_blank(open))?;
        let close = only_literal(lowered, *last).filter(|close| !is_blank(close));
        let mut inside = factors[1..].iter().map(|&&factor| self.summarize(lowered, factor));
        let has_text = inside.any(|facts| facts.has_loop && (facts.is_wide || !is_comment));
        let is_quote = |byte: &u8| b"\"'`".contains(byte);
        let is_string = open.iter().any(is_quote) && close.is_some_and(|it| is_quote(&it[0]));
        let is_plausible = if is_comment { !is_word_byte(open[0]) } else { is_string };
        (has_text && is_plausible).then(|| Delimited {
            open: open.into(),
            close: close.map(Box::from),
            is_comment,
        })
    }

    /// In a template language, `{% comment %}` starts as every tag does. So an opener that is a
    /// token too opens no comment, unless `space` has it.
    fn drop_false_comments(&mut self, grammar: &Grammar, lowered: &Lowered) {
        let is_space = |id: &InstanceId| {
            matches!(
                grammar.rule_data(lowered.instance(*id).rule).name.as_str(),
                "space" | "spaces"
            )
        };
        let mut pending = Vec::from_iter(lowered.instance_ids().filter(is_space));
        let (mut seen, mut skipped) = (rustc_hash::FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            for (term, _) in terms(lowered, lowered.body(id)) {
                pending.extend(lowered.applied(term).filter(|&callee| seen.insert(callee)));
                skipped.extend(literal(lowered, term));
            }
        }
        let is_token =
            |text: &[u8]| self.literals.iter().any(|it| !it.is_only_forbidden && *it.text == *text);
        self.delimited.retain(|kind| {
            !kind.is_comment || skipped.contains(&&*kind.open) || !is_token(&kind.open)
        });
    }

    /// Lists the literals and the open tokens that stand outside strings, comments and spaces.
    fn gather_tokens(&mut self, lowered: &Lowered) {
        let mut literals = IndexMap::new();
        let mut is_seen = vec![[false; 2]; self.facts.len()];
        let mut pending = std::collections::VecDeque::from([(lowered.start, false)]);
        while let Some((id, is_inside_not)) = pending.pop_front() {
            let facts = self.facts(id);
            if std::mem::replace(&mut is_seen[id.index()][usize::from(is_inside_not)], true)
                || (facts.is_space || facts.is_delimited) && id != lowered.start
            {
                continue;
            }
            for (term, is_forbidden) in terms(lowered, lowered.body(id)) {
                let is_forbidden = is_forbidden || is_inside_not;
                if let Some(callee) = lowered.applied(term) {
                    pending.push_back((callee, is_forbidden));
                    let inner = self.facts(callee);
                    let is_outermost = !facts.is_flat || self.facts(lowered.start).is_flat;
                    let is_token = inner.is_flat && inner.has_loop || inner.is_delimited;
                    if is_token && is_outermost && !inner.is_space && !is_forbidden {
                        self.open_tokens.push(callee);
                    }
                } else if let Some(key) = spelling(lowered, term) {
                    *literals.entry(key).or_insert(true) &= is_forbidden;
                }
            }
        }
        self.open_tokens.sort_unstable_by_key(|id| id.0);
        self.open_tokens.dedup();
        let bodies = lowered.instance_ids().flat_map(|id| terms(lowered, lowered.body(id)));
        let mut spellings = bodies.filter_map(|(term, _)| literal(lowered, term));
        self.has_escapes = spellings.any(|text| text.starts_with(b"\\"));
        for ((text, is_any_case), is_only_forbidden) in literals.into_iter().take(MOST_LITERALS) {
            let index = self.literals.len() as u16;
            self.by_first_byte[usize::from(text[0])].push(index);
            if is_any_case && text[0].is_ascii_lowercase() {
                self.by_first_byte[usize::from(text[0].to_ascii_uppercase())].push(index);
            }
            self.literals.push(Literal { text, is_any_case, is_only_forbidden });
        }
        for indexes in &mut self.by_first_byte {
            indexes.sort_by_key(|&it| std::cmp::Reverse(self.literals[usize::from(it)].text.len()));
        }
    }
}

/// Which instances each one applies.
pub(crate) fn call_graph(lowered: &Lowered) -> Graph {
    Graph::new(lowered.instance_ids(), |id, callees| {
        let applied = terms(lowered, lowered.body(id)).filter_map(|it| lowered.applied(it.0));
        callees.extend(applied.map(InstanceId::index));
    })
}

/// The terms of a body in order, each with whether it stands under `~`. A shared argument comes once.
fn terms(lowered: &Lowered, root: Option<TermId>) -> impl Iterator<Item = (TermId, bool)> {
    let mut pending = Vec::from_iter(root.map(|root| (root, false)));
    let mut seen = rustc_hash::FxHashSet::default();
    std::iter::from_fn(move || {
        let (term, is_forbidden) = pending.pop()?;
        let kind = &lowered.term(term).kind;
        let is_inside_not = is_forbidden || matches!(kind, TermKind::Not(_));
        let parts = kind.parts().iter().rev().map(|&part| (part, is_inside_not));
        pending.extend(parts.filter(|&part| seen.insert(part)));
        Some((term, is_forbidden))
    })
}

/// The text of a literal terminal.
pub(super) fn literal(lowered: &Lowered, term: TermId) -> Option<&[u8]> {
    let TermKind::Terminal(terminal) = &lowered.term(term).kind else { return None };
    let Terminal::Literal(text) = &**terminal else { return None };
    Some(text)
}

pub(super) fn is_blank(text: &[u8]) -> bool {
    text.iter().all(|&byte| byte <= b' ')
        || std::str::from_utf8(text).is_ok_and(|text| text.trim().is_empty())
}

/// The text of a terminal, or of a rule that only names one, as in `quote = "'"`.
fn only_literal(lowered: &Lowered, mut term: TermId) -> Option<&[u8]> {
    for _ in 0..3 {
        match lowered.applied(term) {
            Some(callee) => term = lowered.body(callee)?,
            None => break,
        }
    }
    literal(lowered, term)
}

/// A terminal as a token, and whether it matches in any case. One letter or digit is no token.
fn spelling(lowered: &Lowered, term: TermId) -> Option<(Box<[u8]>, bool)> {
    let TermKind::Terminal(terminal) = &lowered.term(term).kind else { return None };
    let (text, is_any_case) = match &**terminal {
        Terminal::Characters(classes) if classes.len() > 1 => {
            // The last ASCII form of a letter is its lower case.
            let forms =
                classes.iter().map(|class| class.ascii().checked_ilog2().map(|it| it as u8));
            (forms.collect::<Option<Vec<_>>>()?, true)
        }
        _ => (literal(lowered, term)?.trim_ascii().to_vec(), false),
    };
    let is_part_of_word =
        text.first()?.is_ascii_digit() || text.len() == 1 && is_word_byte(text[0]);
    let is_token = !is_part_of_word && !is_blank(&text) && text.len() <= LONGEST_LITERAL;
    is_token.then(|| (text.into(), is_any_case))
}
