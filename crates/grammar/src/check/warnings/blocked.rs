//! Left recursion that has a second cycle beside the rule that it is entered at, and so misses texts
//! that it seems to describe.
//!
//! ```text
//! Call = Prefix "(" ")"      Prefix = Call | Var      Var = Prefix "." name | name
//! ```
//!
//! While `Call` grows, `Prefix` is content with its seed and never tries `Var`, so `a().b()` does
//! not match. Whether that happens depends on the rule that the cycle is entered at, and on the
//! order of every choice. So the cycle is reduced to a model in which all else is a *symbol*. Short
//! *sentences* are derived as if the order did not matter, and matched by growing seeds. One that
//! fails is the proof, and the example in the message.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexSet;

use super::recursion::stands_for;
use super::trial::{DEEPEST, Trial};
use super::{case_rule, unlabelled};
use crate::check::Budget;
use crate::diagnostic::abridge;
use crate::graph::Graph;
use crate::model::{Precedence, write_expr};
use crate::{Diagnostic, Expr, ExprKind, Rule, RuleId};

/// How many suffixes a sentence may have, and how many sentences of each length a rule keeps.
const MOST_SUFFIXES: usize = 3;
const MOST_SENTENCES: usize = 200;

type Sentence = Vec<usize>;

/// The part of a rule's body that stands at its start.
enum Model {
    /// A rule of the cycle, by its place.
    Member(usize),
    Choice(Vec<Model>),
    /// Something from the cycle or nothing, then symbols.
    Then {
        head: Option<Box<Model>>,
        symbols: Sentence,
        /// The last symbol leads back into the cycle, and so may take the symbols after it.
        is_open_ended: bool,
    },
}

/// Checks a group of rules that are left-recursive through each other, as entered by `entries`.
pub(super) fn blocked<'g>(
    members: &[Rule<'g>],
    entries: &[(Rule<'g>, Option<&'g Expr>)],
    left_calls: &Graph,
    trial: &mut Trial<'g>,
) -> Option<Diagnostic> {
    if members.len() > DEEPEST || members.iter().any(|it| !it.parameters().is_empty()) {
        return None;
    }
    let entries: Vec<_> =
        entries.iter().filter(|it| has_other_side(members, it.0, left_calls)).collect();
    entries.first()?;
    let mut reader = Reader { members, symbols: IndexSet::new(), trial };
    let bodies = members.iter().map(|rule| reader.model(rule.body(), 0));
    let bodies = bodies.collect::<Option<Vec<_>>>()?;
    let Reader { symbols, trial, .. } = reader;
    let mut cycle = Cycle { bodies: &bodies, budget: &mut trial.budget, seeds: HashMap::new() };
    let sentences = cycle.sentences();
    let (rule, entry, sentence) = entries.iter().find_map(|&&(rule, entry)| {
        let place = members.iter().position(|member| *member == rule)?;
        let mut all = sentences.iter().flat_map(|by_rule| &by_rule[place]);
        Some((rule, entry, all.find(|it| cycle.grow(place, it) != Some(it.len()))?))
    })?;
    if trial.budget.is_spent() {
        return None;
    }

    let name = abridge(rule.name());
    let example = Vec::from_iter(sentence.iter().map(|&it| abridge(&symbols[it]))).join(" ");
    let message = format!(
        "this left recursion is entered from two sides, so `{name}` does not match `{example}`"
    );
    let (source, span) =
        entry.map_or((rule.source(), rule.name_span()), |it| (it.source(), it.span()));
    let mut warning = Diagnostic::warning("blocked-left-recursion", message)
        .at(source, span)
        .with_label(format!("`{name}` grows from here"));
    let has_member = |it: &&Expr| {
        unlabelled(it).applied_rule().is_some() && case_rule(trial.grammar, it).is_none()
    };
    for member in members
        .iter()
        .filter(|it| it.body().alternatives().iter().filter(has_member).count() > 1)
        .take(2)
    {
        let body = member.body();
        warning = warning.with_related(
            body.source(),
            body.span(),
            "the first that matches blocks the others",
        );
    }
    Some(warning.with_hint(
        "write one start and a loop of suffixes, and say which comes last: \
         `Call = name (Field* Arguments)+`",
    ))
}

/// Whether the group has a cycle that does not pass through `entry`.
fn has_other_side(members: &[Rule<'_>], entry: Rule<'_>, left_calls: &Graph) -> bool {
    let others = Graph::new(members.iter(), |from, targets| {
        let calls =
            |to: &Rule<'_>| *to != entry && left_calls.has_edge(from.id().index(), to.id().index());
        targets.extend((0..members.len()).filter(|&place| calls(&members[place])));
    });
    others.cycles().is_cyclic.contains(&true)
}

/// Makes the model. It gives up on whatever could make the model say more than the grammar does.
struct Reader<'a, 'g> {
    members: &'a [Rule<'g>],
    /// The text of each symbol.
    symbols: IndexSet<String>,
    trial: &'a mut Trial<'g>,
}

impl<'g> Reader<'_, 'g> {
    fn model(&mut self, expr: &'g Expr, depth: usize) -> Option<Model> {
        let expr = unlabelled(expr);
        if depth > DEEPEST {
            return None;
        }
        if let Some(place) = self.place(expr.applied_rule()) {
            return Some(Model::Member(place));
        }
        if let ExprKind::Choice(parts) = expr.kind() {
            let parts = parts.iter().map(|part| self.model(part, depth + 1));
            return parts.collect::<Option<_>>().map(Model::Choice);
        }
        let is_sequence = matches!(expr.kind(), ExprKind::Sequence(_));
        let mut items = if is_sequence { expr.parts() } else { std::slice::from_ref(expr) };
        let mut head = None;
        let first = items.first()?;
        if first.descendants().any(|it| self.place(it.applied_rule()).is_some()) {
            (head, items) = (Some(Box::new(self.model(first, depth + 1)?)), &items[1..]);
        } else if !self.trial.consumes(first) {
            return None;
        }
        let is_predicate =
            |it: &Expr| matches!(it.kind(), ExprKind::Not(_) | ExprKind::Lookahead(_));
        if !items.iter().any(|it| self.trial.consumes(it)) || items.iter().any(is_predicate) {
            return None;
        }
        let last = unlabelled(items.last()?).applied_rule();
        let trial = &mut *self.trial;
        let is_open_ended = last.is_some_and(|last| {
            self.members
                .iter()
                .any(|it| stands_for(trial.grammar, last, it.id(), &mut trial.budget))
        });
        let symbols = items.iter().map(|item| self.symbol(item)).collect();
        Some(Model::Then { head, symbols, is_open_ended })
    }

    fn symbol(&mut self, item: &Expr) -> usize {
        let mut text = String::new();
        write_expr(&mut text, unlabelled(item), Precedence::Sequence, &mut |_, _, _| false);
        self.trial.budget.spend(text.len());
        self.symbols.insert_full(text).0
    }

    fn place(&self, rule: Option<RuleId>) -> Option<usize> {
        self.members.iter().position(|member| Some(member.id()) == rule)
    }
}

struct Cycle<'a> {
    bodies: &'a [Model],
    budget: &'a mut Budget,
    /// For each rule that is growing, how many symbols it has matched, and whether that was asked.
    seeds: HashMap<usize, (Option<usize>, bool)>,
}

impl Cycle<'_> {
    /// By the number of suffixes, then by rule, what the rules would match if no choice were ordered.
    fn sentences(&mut self) -> Vec<Vec<BTreeSet<Sentence>>> {
        let mut all = vec![vec![BTreeSet::new(); self.bodies.len()]; MOST_SUFFIXES + 1];
        for suffixes in 0..=MOST_SUFFIXES {
            let mut is_growing = true;
            while std::mem::take(&mut is_growing) {
                for (place, body) in self.bodies.iter().enumerate() {
                    let found = self.derive(body, suffixes, &all);
                    let known = &mut all[suffixes][place];
                    for sentence in found {
                        is_growing |= known.len() < MOST_SENTENCES && known.insert(sentence);
                    }
                }
            }
        }
        all
    }

    fn derive(
        &mut self,
        model: &Model,
        suffixes: usize,
        known: &[Vec<BTreeSet<Sentence>>],
    ) -> Vec<Sentence> {
        match model {
            Model::Member(place) if self.budget.spend(1 + known[suffixes][*place].len() / 8) => {
                known[suffixes][*place].iter().cloned().collect()
            }
            Model::Choice(parts) => {
                parts.iter().flat_map(|it| self.derive(it, suffixes, known)).collect()
            }
            Model::Then { head: None, symbols, is_open_ended: false } if suffixes == 0 => {
                vec![symbols.clone()]
            }
            Model::Then { head: Some(head), symbols, is_open_ended: false } if suffixes > 0 => {
                let mut found = self.derive(head, suffixes - 1, known);
                found.iter_mut().for_each(|sentence| sentence.extend(symbols));
                found
            }
            Model::Member(_) | Model::Then { .. } => Vec::new(),
        }
    }

    /// How many symbols at the start of `input` a rule matches.
    fn grow(&mut self, place: usize, input: &[usize]) -> Option<usize> {
        if let Some((seed, is_read)) = self.seeds.get_mut(&place) {
            *is_read = true;
            return *seed;
        }
        let mut seed = None;
        while self.budget.spend(1) {
            self.seeds.insert(place, (seed, false));
            let end = crate::stack::guarded(|| self.run(&self.bodies[place], input));
            let goes_on = end > seed && self.seeds[&place].1;
            seed = seed.max(end);
            if !goes_on {
                break;
            }
        }
        self.seeds.remove(&place);
        seed
    }

    fn run(&mut self, model: &Model, input: &[usize]) -> Option<usize> {
        match model {
            Model::Member(place) => self.grow(*place, input),
            Model::Choice(parts) => {
                self.budget.spend(parts.len() / 8);
                parts.iter().find_map(|part| self.run(part, input))
            }
            Model::Then { head, symbols, .. } => {
                let start = head.as_ref().map_or(Some(0), |head| self.run(head, input))?;
                input[start..].starts_with(symbols).then_some(start + symbols.len())
            }
        }
    }
}
