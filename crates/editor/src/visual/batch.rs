//! Some lists of bars, as JSON.

use std::collections::{BTreeMap, HashMap, VecDeque};

use ohmic::{Attempt, Expr, ExprKind};
use serde::Serialize;

use super::chart::{Bar, Chart, ListId, Role};
use super::{abridged, file_name, pair, pair_in};

#[derive(Serialize)]
pub struct Batch<'t> {
    terms: Vec<Term>,
    lists: BTreeMap<ListId, Vec<Row>>,
    #[serde(skip)]
    chart: Chart<'t>,
    #[serde(skip)]
    term_indexes: HashMap<(*const Expr, String), usize>,
}

/// A bar: its id, term, role, outcome (1 matched, 0 failed, 2 open), start, end and inside.
#[derive(Serialize)]
struct Row(usize, usize, u8, u8, usize, usize, Option<ListId>);

/// What many bars share: an expression with its arguments.
#[derive(Serialize)]
struct Term {
    label: String,
    kind: &'static str,
    /// Where it is written, and where its rule is defined, if that is in the grammar's own file.
    span: Option<[usize; 2]>,
    definition: Option<[usize; 2]>,
    /// The file and line of the definition, or else of the expression.
    place: Option<String>,
}

impl<'t> Batch<'t> {
    pub fn new(chart: Chart<'t>) -> Batch<'t> {
        Batch { terms: Vec::new(), lists: BTreeMap::new(), chart, term_indexes: HashMap::new() }
    }

    /// Adds these lists, and then what matched below them while there are fewer than `room` bars,
    /// since the page is likely to ask for that next.
    pub fn add_ahead(&mut self, ids: &[ListId], room: usize) {
        let mut queue = VecDeque::new();
        let count: usize = ids.iter().map(|&id| self.add(id, &mut queue, None)).sum();
        self.drain(queue, room.saturating_sub(count), None);
    }

    /// Adds the whole chart, or about `room` bars of it: first what matched, from the top down.
    pub fn add_all(&mut self, room: usize) {
        // The lists on the paths are visited again, for the sake of what is below them.
        let paths = std::mem::take(&mut self.lists);
        let mut others = VecDeque::new();
        let mut room = self.drain([ListId::ROOTS].into(), room, Some(&mut others));
        while room > 0 && !others.is_empty() {
            room = self.drain(std::mem::take(&mut others), room, Some(&mut others));
        }
        self.lists.extend(paths);
    }

    /// Adds the lists down to the attempt behind an expectation, and gives the bars on the way.
    pub fn add_path(&mut self, (offset, expected): (usize, &str)) -> Vec<usize> {
        let path = self.chart.path(offset, expected);
        for &(list, _) in &path {
            self.add(list, &mut VecDeque::new(), None);
        }
        path.into_iter().map(|(_, bar)| bar).collect()
    }

    /// Gives the room that is left.
    fn drain(
        &mut self,
        mut queue: VecDeque<ListId>,
        mut room: usize,
        mut others: Option<&mut VecDeque<ListId>>,
    ) -> usize {
        while let Some(id) = queue.pop_front().filter(|_| room > 0) {
            room = room.saturating_sub(self.add(id, &mut queue, others.as_deref_mut()));
        }
        room
    }

    /// Queues the lists below the new bars, and gives the count of those bars.
    fn add(
        &mut self,
        id: ListId,
        matched: &mut VecDeque<ListId>,
        others: Option<&mut VecDeque<ListId>>,
    ) -> usize {
        if self.lists.contains_key(&id) {
            return 0;
        }
        let bars = self.chart.list(id);
        let insides = |wants_result: bool| {
            let is_result = |bar: &Bar<'_>| bar.outcome() != Some(false) && bar.role != Role::Skip;
            bars.iter().filter(move |bar| is_result(bar) == wants_result).filter_map(|it| it.inside)
        };
        matched.extend(insides(true));
        others.into_iter().for_each(|others| others.extend(insides(false)));
        let rows = bars.iter().map(|&bar| self.row(bar)).collect();
        self.lists.insert(id, rows);
        bars.len()
    }

    fn row(&mut self, bar: Bar<'_>) -> Row {
        let attempt = bar.subject.attempt();
        let key = (std::ptr::from_ref(attempt.expr()), abridged(&attempt.to_string(), 300));
        let term = *self.term_indexes.entry(key).or_insert_with_key(|(_, label)| {
            self.terms.push(Term::new(self.chart, attempt, label.clone()));
            self.terms.len() - 1
        });
        let [start, end] = pair(bar.node.attempt().span());
        let end = if bar.outcome() == Some(true) { end } else { start };
        let outcome = bar.outcome().map_or(2, u8::from);
        Row(bar.id(), term, bar.role as u8, outcome, start, end, bar.inside)
    }
}

impl Term {
    fn new(chart: Chart<'_>, attempt: Attempt<'_>, label: String) -> Term {
        let (shown, expr, rule) = (chart.grammar.source(), attempt.expr(), attempt.rule());
        #[deny(clippy::wildcard_enum_match_arm)]
        let kind = match expr.kind() {
            _ if rule.is_some_and(|rule| rule.is_syntactic()) => "syntactic",
            _ if rule.is_some() => "lexical",
            ExprKind::Not(_) | ExprKind::Lookahead(_) => "predicate",
            ExprKind::Sequence(_) | ExprKind::Repeat(..) => "sequence",
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Choice(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..)
            | ExprKind::Primitive(_)
            | _ => "terminal",
        };
        // What the matcher applies by itself borrows the span of something near it.
        let is_written = if let ExprKind::Apply { name, .. } = expr.kind()
            && name == "spaces"
        {
            expr.source().text().get(expr.span().range()) == Some(name)
        } else {
            !matches!(expr.kind(), ExprKind::Primitive(_))
        };
        let place = match rule {
            Some(rule) => (!rule.is_built_in()).then(|| (rule.source(), rule.span())),
            None => is_written.then(|| (expr.source(), expr.span())),
        };
        Term {
            label,
            kind,
            span: pair_in(shown, expr.source(), expr.span()).filter(|_| is_written),
            definition: rule.and_then(|rule| pair_in(shown, rule.source(), rule.span())),
            place: place.map(|(source, span)| {
                format!("{}:{}", file_name(source), source.position(span.start()).line())
            }),
        }
    }
}
