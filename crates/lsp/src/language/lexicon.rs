//! Facts about a grammar's rules, from which [`tokens`](super::tokens) tells what their nodes are.

use std::collections::BTreeSet;
use std::ops::Bound;

use ohmic_grammar::{Expr, ExprKind, Grammar, Primitive, Rule, RuleId};

/// A range this wide stands for "any character but a few".
const OPEN_RANGE: u32 = 90;

pub(super) struct Lexicon {
    facts: Vec<Facts>,
    pub(super) calls: Calls,
    /// The text of every terminal that a rule can consume, in lower case.
    terminals: BTreeSet<String>,
}

/// What a rule does, by itself or through the rules that it applies. Lookaheads do not count.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub(super) is_syntactic: bool,
    /// It has more spellings than the grammar lists: it has a range, a primitive or a loop.
    pub(super) varies: bool,
    pub(super) has_loop: bool,
    /// It has a loop, and applies no rule that has one.
    pub(super) is_innermost_loop: bool,
    /// It takes nearly any character somewhere.
    pub(super) is_open: bool,
    /// It has a terminal with two letters or more, or a parameter that may be one.
    pub(super) has_words: bool,
    pub(super) is_recursive: bool,
    /// It is recursive, or applies a syntactic rule.
    pub(super) nests: bool,
    pub(super) purpose: Option<Purpose>,
}

/// What a rule's name or description, or its use as a space, gives away.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Space,
    Comment,
    String,
    Regexp,
    Operator,
    Name,
}

/// Which rules apply which, by index.
pub(super) struct Calls {
    callees: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
}

impl Lexicon {
    pub(super) fn new(grammar: &Grammar) -> Lexicon {
        let calls = Calls::new(grammar);
        let own = |test: fn(&ExprKind) -> bool| {
            Vec::from_iter(
                grammar.rules().map(|rule| consuming(rule.body()).any(|it| test(it.kind()))),
            )
        };
        let has_loop = calls.to_callers(own(
            |kind| matches!(kind, ExprKind::Repeat(_, times) if times.max().is_none()),
        ));
        let has_class = calls.to_callers(own(is_class));
        let is_open = calls.to_callers(own(is_open));
        let has_words = calls
            .to_callers(own(|kind| matches!(kind, ExprKind::Terminal(text) if letters(text) > 1)));
        let reaches_syntactic = calls.to_callers(grammar.rules().map(Rule::is_syntactic).collect());
        let is_recursive = calls.reaching_cycles();
        let is_space =
            calls.to_callees(grammar.rules().map(|rule| rule.name() == "spaces").collect());

        let facts = grammar.rules().enumerate().map(|(index, rule)| {
            let mut facts = Facts {
                is_syntactic: rule.is_syntactic(),
                varies: has_class[index] || has_loop[index] || is_recursive[index],
                has_loop: has_loop[index] || is_recursive[index],
                is_innermost_loop: has_loop[index]
                    && !calls.callees[index].iter().any(|&it| has_loop[it]),
                is_open: is_open[index],
                has_words: has_words[index],
                is_recursive: is_recursive[index],
                nests: is_recursive[index]
                    || calls.callees[index].iter().any(|&it| reaches_syntactic[it]),
                purpose: None,
            };
            facts.purpose = purpose(rule, facts, is_space[index]);
            if !rule.parameters().is_empty() {
                // The arguments could be anything.
                (facts.varies, facts.has_words, facts.is_innermost_loop) = (true, true, false);
            }
            facts
        });
        let terminals = grammar.rules().flat_map(|rule| consuming(rule.body())).filter_map(|it| {
            match it.kind() {
                ExprKind::Terminal(text) => Some(text.to_lowercase()),
                _ => None,
            }
        });
        Lexicon { facts: facts.collect(), terminals: terminals.collect(), calls }
    }

    pub(super) fn facts(&self, rule: RuleId) -> &Facts {
        &self.facts[rule.index()]
    }

    /// Whether `text` is a terminal, in any case.
    pub(super) fn is_terminal(&self, text: &str) -> bool {
        self.terminals.contains(&text.to_lowercase())
    }

    /// Whether a longer terminal starts with `text`, in any case.
    pub(super) fn is_continued(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        let mut later = self.terminals.range::<str, _>((Bound::Excluded(&*text), Bound::Unbounded));
        later.next().is_some_and(|terminal| terminal.starts_with(&text))
    }
}

impl Calls {
    fn new(grammar: &Grammar) -> Calls {
        let applied = |expr: &Expr| match expr.kind() {
            ExprKind::Apply { rule, .. } => Some(rule.index()),
            _ => None,
        };
        let callees =
            grammar.rules().map(|rule| consuming(rule.body()).filter_map(applied).collect());
        let callees: Vec<Vec<usize>> = callees.collect();
        let mut callers = vec![Vec::new(); callees.len()];
        for (caller, applied) in callees.iter().enumerate() {
            applied.iter().for_each(|&callee| callers[callee].push(caller));
        }
        Calls { callees, callers }
    }

    /// Flags every rule that reaches a flagged one.
    pub(super) fn to_callers(&self, flags: Vec<bool>) -> Vec<bool> {
        spread(flags, &self.callers)
    }

    fn to_callees(&self, flags: Vec<bool>) -> Vec<bool> {
        spread(flags, &self.callees)
    }

    /// Takes away the rules whose callees are all gone. Those that remain reach a cycle.
    fn reaching_cycles(&self) -> Vec<bool> {
        let mut remaining = Vec::from_iter(self.callees.iter().map(Vec::len));
        let mut gone = Vec::from_iter((0..remaining.len()).filter(|&rule| remaining[rule] == 0));
        while let Some(rule) = gone.pop() {
            for &caller in &self.callers[rule] {
                remaining[caller] -= 1;
                gone.extend((remaining[caller] == 0).then_some(caller));
            }
        }
        remaining.into_iter().map(|count| count > 0).collect()
    }
}

fn spread(mut flags: Vec<bool>, edges: &[Vec<usize>]) -> Vec<bool> {
    let mut pending = Vec::from_iter((0..flags.len()).filter(|&rule| flags[rule]));
    while let Some(rule) = pending.pop() {
        pending
            .extend(edges[rule].iter().filter(|&&next| !std::mem::replace(&mut flags[next], true)));
    }
    flags
}

/// The parts of `body` that are not under `~` or `&`.
pub(super) fn consuming(body: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        if !matches!(next.kind(), ExprKind::Not(_) | ExprKind::Lookahead(_)) {
            pending.extend(next.parts());
        }
        Some(next)
    })
}

fn is_class(kind: &ExprKind) -> bool {
    match kind {
        ExprKind::Primitive(primitive) => {
            !matches!(primitive, Primitive::CaseInsensitive | Primitive::End)
        }
        _ => matches!(kind, ExprKind::Range(..) | ExprKind::BackReference(_)),
    }
}

fn is_open(kind: &ExprKind) -> bool {
    match *kind {
        ExprKind::Range(first, last) => first < 0x80 && last.saturating_sub(first) >= OPEN_RANGE,
        _ => matches!(kind, ExprKind::Primitive(Primitive::Any | Primitive::Scanner)),
    }
}

pub(super) fn letters(text: &str) -> usize {
    text.chars().filter(|character| character.is_alphabetic()).count()
}

fn purpose(rule: Rule, facts: Facts, is_part_of_spaces: bool) -> Option<Purpose> {
    let titles = [rule.name(), rule.description().unwrap_or_default()].map(subject);
    let is_called =
        |nouns: &[&str]| titles.iter().flatten().any(|noun| nouns.contains(&noun.as_str()));
    let is_free_text = facts.is_open && facts.has_loop && rule.parameters().is_empty();
    Some(match rule.name() {
        "space" | "spaces" => Purpose::Space,
        _ if is_free_text && is_part_of_spaces && !facts.is_syntactic => Purpose::Space,
        _ if is_free_text && is_called(&["comment", "comments"]) => Purpose::Comment,
        _ if facts.is_syntactic => return None,
        _ if is_free_text && !facts.nests && is_called(&["string", "heredoc"]) => Purpose::String,
        _ if is_free_text && is_called(&["regex", "regexp", "expression"]) => Purpose::Regexp,
        _ if is_called(&["operator", "op"]) => Purpose::Operator,
        _ if facts.has_loop
            && !facts.has_words
            && !facts.nests
            && is_called(&["identifier", "ident", "id", "name", "label"]) =>
        {
            Purpose::Name
        }
        _ => return None,
    })
}

/// The noun of a name or a description: `string` for `rawStringLiteral`. There is none for
/// `statementOrComment`, or for an expression that is not a regular one.
fn subject(title: &str) -> Option<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for character in title.chars() {
        spaced.extend((last.is_lowercase() && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        last = character;
    }
    let mut words = Vec::from_iter(spaced.split([' ', '_']).filter(|word| !word.is_empty()));
    words.pop_if(|word| ["literal", "lit", "line", "token"].contains(word));
    let noun = words.pop()?;
    let is_qualified =
        words.iter().any(|word| ["or", "with", "and", "no", "non", "not"].contains(word));
    (!is_qualified && (noun != "expression" || words.last() == Some(&"regular")))
        .then(|| noun.to_owned())
}
