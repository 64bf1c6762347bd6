//! Matches that the page explores a piece at a time.
//!
//! The verdict comes from the optimized engine, at once. Recovery and the trace are slower, so each
//! is a call of its own, whose result stays here while the page opens its rows or bars.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use ohmic::{
    Ast, MatchError, MatchErrorKind, Parser, Recovered, Source, Trace, TraceOptions, Tree, to_ast,
};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Answer, Api, Subject, encode, lock};
use crate::http::{Client, Refusal, Status};
use crate::visual::{
    Batch, Branch, Chart, Discarded, ListId, Verdict, expectations, explain, pair, problem, rows,
};
use crate::watchdog::watch;

/// The latest runs, oldest first.
#[derive(Default)]
pub struct Runs {
    kept: VecDeque<Arc<Run>>,
    count: u64,
}

/// A question about a run. Each call reads the fields that it needs.
#[derive(Deserialize)]
pub struct Query {
    run: u64,
    #[serde(default)]
    lists: Vec<ListId>,
    /// Which expectation, or from which child on.
    #[serde(default)]
    index: usize,
    #[serde(default)]
    path: Vec<usize>,
    #[serde(default)]
    ast: bool,
}

struct Run {
    id: u64,
    parser: Parser,
    input: Source,
    result: Result<Tree, MatchError>,
    recovered: OnceLock<Recovered>,
    ast: OnceLock<Ast>,
    trace: OnceLock<Trace>,
}

/// Enough for a few tabs.
const MOST_RUNS: usize = 8;
/// A run with a trace of more attempts than this makes way for the next.
const LARGE_TRACE: usize = 500_000;
/// About 1 GB. Dense JavaScript takes over 100 attempts for each byte.
const MOST_ATTEMPTS: usize = 24_000_000;
const RUNAWAY_STEPS: u64 = 200_000;
/// How many bars to send before the page asks for them.
const BARS_AHEAD: usize = 1500;

impl Api {
    pub(super) fn start_run(&self, subject: Subject, client: &Client) -> Answer {
        let parser = self.grammar(&subject)?.parser();
        let parser = subject.start.iter().try_fold(parser, |it, start| it.with_start(start));
        let parser = parser.map_err(|error| Refusal::impossible(explain(&error, None)))?;
        let input = Source::from(subject.input);
        let result = watch(client, self.editor.timeout, |flag| {
            parser.clone().with_limits(self.editor.limits.clone().with_cancel(flag)).parse(&input)
        })?;
        let verdict = Verdict::new(result.as_ref().err(), Some(self.editor.timeout));

        let mut runs = lock(&self.runs);
        runs.count += 1;
        let id = runs.count;
        runs.kept.retain(|run| run.trace.get().is_none_or(|it| it.node(LARGE_TRACE).is_none()));
        if runs.kept.len() == MOST_RUNS {
            runs.kept.pop_front();
        }
        let (recovered, ast, trace) = Default::default();
        runs.kept.push_back(Arc::new(Run { id, parser, input, result, recovered, ast, trace }));
        Ok(json!({ "run": id, "verdict": verdict }))
    }

    /// Finds all the syntax errors, and a tree despite them. `note` says why not, if it is cut off.
    pub(super) fn recover(&self, query: Query, client: &Client) -> Answer {
        let run = self.run(&query)?;
        let recovered = if let Some(recovered) = run.recovered.get() {
            recovered
        } else {
            let result = watch(client, self.editor.timeout, |flag| {
                let limits = self.editor.limits.clone().with_cancel(flag);
                run.parser.clone().with_limits(limits).recover(&run.input)
            })?;
            match result {
                Ok(recovered) => run.recovered.get_or_init(|| recovered),
                Err(error) => {
                    let note = explain(&error, Some(self.editor.timeout));
                    return Ok(json!({ "errors": [], "discarded": [], "note": note }));
                }
            }
        };
        let errors = recovered.errors().iter().map(|error| {
            let mut row = problem(error.diagnostic(), &run.input);
            let edits = error.repair().iter();
            row["repair"] =
                edits.map(|it| json!({ "span": pair(it.span()), "text": it.text() })).collect();
            row
        });
        let discarded = recovered.tree().discarded_spans().iter().copied().map(pair);
        Ok(json!({
            "errors": errors.collect::<Vec<_>>(),
            "discarded": discarded.collect::<Vec<_>>(),
            "note": null,
        }))
    }

    /// Makes the trace. `note` says why it is incomplete, if it is.
    pub(super) fn trace(&self, query: Query, client: &Client) -> Answer {
        let run = self.run(&query)?;
        let runaway = run.result.as_ref().err().filter(|it| it.kind() == MatchErrorKind::Cancelled);
        let trace = if let Some(trace) = run.trace.get() {
            trace
        } else {
            let trace = watch(client, self.editor.timeout, |flag| {
                let limits = self.editor.limits.clone().with_cancel(flag);
                // The slower engine would only run out of time too. How it starts is enough.
                let limits = runaway.iter().fold(limits, |it, _| it.with_budget(RUNAWAY_STEPS));
                let options =
                    TraceOptions::default().with_spaces(true).with_max_attempts(MOST_ATTEMPTS);
                run.parser.clone().with_limits(limits).trace(&run.input, &options)
            })?;
            run.trace.get_or_init(|| trace)
        };
        let note = match trace.error().filter(|it| it.kind() != MatchErrorKind::Mismatch) {
            Some(_) if runaway.is_some() => Some("the match was cut off".to_owned()),
            Some(error) => Some(explain(error, Some(self.editor.timeout))),
            None if trace.is_truncated() => Some("the later attempts did not fit".to_owned()),
            None => None,
        };
        Ok(json!({ "note": note }))
    }

    pub(super) fn bars(&self, query: Query) -> Answer<Vec<u8>> {
        let run = self.run(&query)?;
        let mut batch = run.batch()?;
        batch.add_ahead(&query.lists, BARS_AHEAD);
        encode(batch)
    }

    pub(super) fn locate(&self, query: Query) -> Answer<Vec<u8>> {
        #[derive(Serialize)]
        struct Located<'t> {
            path: Vec<usize>,
            batch: Batch<'t>,
        }
        let run = self.run(&query)?;
        let expectation = expectations(run.result.as_ref().err()).nth(query.index);
        let mut batch = run.batch()?;
        let path = expectation.map(|it| batch.add_path(it)).unwrap_or_default();
        encode(Located { path, batch })
    }

    pub(super) fn outline(&self, query: Query) -> Answer<impl Serialize + use<>> {
        let run = self.run(&query)?;
        let tree = match run.recovered.get().filter(|_| !query.ast) {
            Some(recovered) => recovered.tree(),
            None => run.result.as_ref().map_err(Refusal::impossible)?,
        };
        let root = match query.ast {
            true => Branch::Value(None, run.ast.get_or_init(|| to_ast(tree))),
            false => Branch::Node(None, tree.root()),
        };
        rows(root, &query.path, query.index, &Discarded::of(tree))
            .ok_or_else(|| Refusal::impossible("no such node"))
    }

    fn run(&self, query: &Query) -> Answer<Arc<Run>> {
        let gone = || Refusal::new(Status::Gone, "that match is no longer kept");
        lock(&self.runs).kept.iter().find(|run| run.id == query.run).cloned().ok_or_else(gone)
    }
}

impl Run {
    fn batch(&self) -> Answer<Batch<'_>> {
        let trace = self.trace.get().ok_or_else(|| Refusal::impossible("there is no trace yet"))?;
        Ok(Batch::new(Chart::new(self.parser.grammar(), trace)))
    }
}
