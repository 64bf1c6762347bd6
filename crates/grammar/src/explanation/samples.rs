//! A few short texts that each rule matches, to stand in for what an input lacks.
//!
//! A sequence joins its parts' samples, a choice takes the shortest of its alternatives', and a
//! repetition takes its least count. Rules are revisited until none gets a better sample. Predicates
//! are ignored at first, so `~keyword letter+` may propose a keyword; the machine then sorts out
//! what the rule does not really match.
//!
//! A back-reference repeats the best sample of its label. Nothing can be derived of what a hook takes,
//! so its rule also gets the texts that the grammar shows for it.

use super::Language;
use super::lexeme::is_word_byte;
use super::lexicon::{call_graph, is_blank};
use crate::engine::captures::Slot;
use crate::engine::lower::{
    CharacterClass, Dynamic, InstanceId, Lowered, TermId, TermKind, Terminal,
};
use crate::stack::guarded;
use crate::{ExprKind, Grammar, RuleId};

/// The samples of every instance.
pub(crate) struct Samples {
    of_instance: Vec<Vec<Sample>>,
}

/// The text of each label so far, the latest last.
pub(crate) type Labels = Vec<(Slot, Vec<u8>)>;

#[derive(Clone, Default, PartialEq)]
struct Sample {
    text: Vec<u8>,
    /// How much it asks of the text that follows, as `end` and `&e` do. It counts as length.
    demands: usize,
}

const MOST_SAMPLES: usize = 4;
const LONGEST_SAMPLE: usize = 4096;
/// How often one instance may get better samples. That bounds the work in a large recursion.
const MOST_IMPROVEMENTS: u8 = 5;

impl Sample {
    fn of(text: impl Into<Vec<u8>>) -> Sample {
        Sample { text: text.into(), demands: 0 }
    }

    /// White space is the last choice, since a person cannot see that it is missing.
    fn weight(&self) -> usize {
        self.text.len() + self.demands + usize::from(!self.text.is_empty() && is_blank(&self.text))
    }
}

impl Samples {
    pub(super) fn new(language: &Language<'_>) -> Samples {
        let lowered = language.lowered();
        let count = lowered.instance_ids().len();
        let mut samples = Samples { of_instance: vec![Vec::new(); count] };
        let mut improvements = vec![0; count];
        call_graph(lowered).settle(|index| {
            let id = InstanceId(index as u32);
            let Some(body) = lowered.body(id) else { return false };
            let mut proposed = samples.propose(lowered, body, &mut Labels::new());
            proposed.extend(shown(language.grammar, lowered.instance(id).rule).map(Sample::of));
            proposed.sort_by_key(Sample::weight);
            proposed.retain(|it| it.demands > 0 || language.accepts(id, &it.text) != Some(false));
            proposed.truncate(MOST_SAMPLES);
            let rank =
                |all: &[Sample]| (all.first().map_or(usize::MAX, Sample::weight), !all.len());
            let is_better = improvements[index] < MOST_IMPROVEMENTS
                && rank(&proposed) < rank(&samples.of_instance[index]);
            if is_better {
                improvements[index] += 1;
                samples.of_instance[index] = proposed;
            }
            is_better
        });
        samples
    }

    /// The samples of an instance, shortest first.
    pub(crate) fn of_instance(&self, instance: InstanceId) -> impl Iterator<Item = &[u8]> {
        self.of_instance.get(instance.index()).into_iter().flatten().map(|it| &*it.text)
    }

    /// The samples of a term, shortest first.
    pub(crate) fn of_term(&self, lowered: &Lowered, term: TermId) -> impl Iterator<Item = Vec<u8>> {
        self.propose(lowered, term, &mut Labels::new()).into_iter().map(|sample| sample.text)
    }

    /// The shortest sample of a term that comes after `labels`, and adds to them.
    pub(crate) fn after(
        &self,
        lowered: &Lowered,
        term: TermId,
        labels: &mut Labels,
    ) -> Option<Vec<u8>> {
        Some(self.propose(lowered, term, labels).into_iter().next()?.text)
    }

    fn propose(&self, lowered: &Lowered, term: TermId, labels: &mut Labels) -> Vec<Sample> {
        let mut inner = |part: &TermId| guarded(|| self.propose(lowered, *part, labels));
        let mut samples = match &lowered.term(term).kind {
            TermKind::Terminal(terminal) => of_terminal(terminal),
            &TermKind::Dynamic(Dynamic::BackReference(slot)) => {
                let found = labels.iter().rfind(|label| label.0 == slot);
                Vec::from_iter(found.map(|(_, text)| Sample::of(&**text)))
            }
            TermKind::Dynamic(Dynamic::Scanner(..)) => ["x", "0", ""].map(Sample::of).into(),
            TermKind::Apply(id) => self.of_instance.get(id.index()).cloned().unwrap_or_default(),
            TermKind::Choice(parts) => parts.iter().flat_map(inner).collect(),
            TermKind::Sequence(parts) => {
                let is_spaced = |part: &TermId| skips_first(lowered, *part);
                join(&Vec::from_iter(parts.iter().map(|part| (inner(part), is_spaced(part)))))
            }
            TermKind::Repeat(_, count) if count.min() == 0 => vec![Sample::default()],
            TermKind::Repeat(_, count) if count.min() as usize > LONGEST_SAMPLE => Vec::new(),
            TermKind::Repeat(body, count) => {
                let is_spaced = skips_first(lowered, *body);
                let repeat = |row| join(&vec![(vec![row], is_spaced); count.min() as usize]);
                inner(body).into_iter().flat_map(repeat).collect()
            }
            TermKind::Not(_) => vec![Sample::default()],
            TermKind::Lookahead(_) => vec![Sample { demands: 4, ..Sample::default() }],
        };
        samples.sort_by_key(Sample::weight);
        let mut kept = Vec::new();
        for sample in samples {
            if kept.len() < 2 * MOST_SAMPLES && !kept.contains(&sample) {
                kept.push(sample);
            }
        }
        // A repetition of several columns may capture several, and has no row in its best sample.
        let own = lowered.term(term).captures.iter().flat_map(|it| it.iter()).map(|it| it.slot);
        if let Some(best) = kept.first() {
            let slot = lowered.captured_slot(term);
            let is_set = |slot: &Slot| labels.iter().any(|label| label.0 == *slot);
            let unset = Vec::from_iter(own.filter(|slot| !is_set(slot)));
            labels.extend(unset.into_iter().map(|slot| (slot, Vec::new())));
            labels.extend(slot.map(|slot| (slot, best.text.clone())));
        }
        kept
    }
}

/// The examples of a rule with a hook, and its body if that is written as one terminal.
fn shown(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &str> {
    let hooks = &grammar.0.hooks;
    let has_hook = hooks.conditions.contains_key(&rule) || hooks.scanners.contains_key(&rule);
    let versions = grammar.lineage().take_while(move |_| has_hook);
    versions.filter_map(move |it| Some((it, it.rule_by_id(rule)?))).flat_map(|(grammar, rule)| {
        let examples = grammar.examples().iter();
        let examples =
            examples.filter(move |it| it.should_match() && it.start_rule() == Some(rule.name()));
        let body =
            if let ExprKind::Terminal(text) = rule.body().kind() { Some(&**text) } else { None };
        examples.map(|example| example.text()).chain(body)
    })
}

/// Whether spaces are skipped before the first thing that a term matches.
pub(crate) fn skips_first(lowered: &Lowered, mut term: TermId) -> bool {
    while let Some(&first) = lowered.term(term).kind.parts().first() {
        term = first;
    }
    lowered.term(term).skips_spaces
}

/// Appends `text`, after a space if two words would otherwise run together.
pub(crate) fn append_apart(to: &mut Vec<u8>, text: &[u8]) {
    if to.last().zip(text.first()).is_some_and(|(&a, &b)| is_word_byte(a) && is_word_byte(b)) {
        to.push(b' ');
    }
    to.extend(text);
}

/// The samples of a sequence: the best of each part, then with one part varied, then with spaces
/// between all words. Each part comes with whether spaces are skipped before it.
fn join(parts: &[(Vec<Sample>, bool)]) -> Vec<Sample> {
    let build = |varied: usize, choice: usize, is_all_spaced: bool| {
        let mut whole = Sample::default();
        for (index, (samples, is_spaced)) in parts.iter().enumerate() {
            let part = samples.get(if index == varied { choice } else { 0 })?;
            match *is_spaced || is_all_spaced {
                true => append_apart(&mut whole.text, &part.text),
                false => whole.text.extend(&part.text),
            }
            whole.demands += part.demands;
            if whole.weight() > LONGEST_SAMPLE {
                return None;
            }
        }
        Some(whole)
    };
    let Some(best) = build(0, 0, false) else { return Vec::new() };
    let variable = (0..parts.len()).filter(|&index| parts[index].0.len() > 1).take(2);
    let varied = variable.flat_map(|index| (1..MOST_SAMPLES).map(move |choice| (index, choice)));
    let varied = varied.filter_map(|(index, choice)| build(index, choice, false));
    [best].into_iter().chain(varied).chain(build(0, 0, true)).collect()
}

fn of_terminal(terminal: &Terminal) -> Vec<Sample> {
    match terminal {
        Terminal::Literal(text) => vec![Sample::of(&**text)],
        Terminal::End => vec![Sample { demands: 8, ..Sample::default() }],
        Terminal::Characters(classes) => match &classes[..] {
            [class] => members(class).map(|member| Sample::of(member.to_string())).collect(),
            _ => {
                // In any case, the lower one reads best.
                let forms = classes
                    .iter()
                    .map(|class| members(class).max_by_key(|it| it.is_ascii_lowercase()));
                forms.collect::<Option<String>>().map(Sample::of).into_iter().collect()
            }
        },
    }
}

/// A few characters of a class, the most ordinary first.
fn members(class: &CharacterClass) -> impl Iterator<Item = char> {
    let has =
        |it: &char| class.range_from((*it).into()).is_some_and(|range| range.0 <= (*it).into());
    let ends = class.ranges().iter().flat_map(|&(first, last)| [first, last]);
    let others =
        ends.filter_map(char::from_u32).filter(|it| !it.is_control() || "\n\t".contains(*it));
    let last_resort = class.ranges().first().and_then(|range| char::from_u32(range.0));
    "x0-X ".chars().filter(has).chain(others).chain(last_resort).take(MOST_SAMPLES)
}
