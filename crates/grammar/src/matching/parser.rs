//! Matching a whole text.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use once_cell::sync::Lazy;

use super::MatchError;
use crate::engine::indentation::Marked;
use crate::engine::lower::Lowered;
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::plain::{Nodes, Plain, explain};
use crate::engine::{Cache, Compiled, Start, TreeProgram};
use crate::explanation::Language;
use crate::model::Layout;
use crate::resolve::parse_application;
use crate::tree::{Entry, Lineage, Parts, Reading, Store};
use crate::{Grammar, Limit, Limits, Source, Tree};

/// A grammar with a start rule and limits. Cheap to clone, and shared between threads.
///
/// ```
/// # use ohmic_grammar::Grammar;
/// let grammar = Grammar::new(r#"G { Pair = item "," item  item = letter+ }"#)?;
/// let list = grammar.parser().with_start(r#"ListOf<item, ";">"#)?;
/// assert_eq!(list.parse("a; b; c")?.root().elements().count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    grammar: Grammar,
    /// `None` for the default.
    start: Option<Arc<Start>>,
    limits: Limits,
}

impl Grammar {
    /// Matches the whole of `input` from the default start rule.
    ///
    /// The first match from a start rule compiles the grammar for it.
    pub fn parse(&self, input: impl Into<Source>) -> Result<Tree, MatchError> {
        static DEFAULT: Lazy<Limits> = Lazy::new(Limits::default);
        Job::new(self, None, &DEFAULT, input.into())?.parse()
    }

    /// A parser with the default start rule and limits: the way to other start rules, to edits and
    /// to traces.
    pub fn parser(&self) -> Parser {
        Parser { grammar: self.clone(), start: None, limits: Limits::default() }
    }
}

impl Parser {
    /// Starts from another rule, with any arguments that it takes: `Expression<withIn>`.
    pub fn with_start(self, application: &str) -> Result<Parser, MatchError> {
        let parse = || parse_application(&self.grammar, application, &self.limits);
        let start =
            Cache::of(&self.grammar).start(application, parse).map_err(MatchError::start_rule)?;
        Ok(Parser { start: Some(start), ..self })
    }

    /// Matches within these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Parser {
        Parser { limits, ..self }
    }

    /// The grammar that it matches.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Matches the whole of `input`.
    pub fn parse(&self, input: impl Into<Source>) -> Result<Tree, MatchError> {
        self.job(input.into())?.parse()
    }

    /// Gives what [`parse`](Parser::parse) gives, slowly and with no optimization. It is there for
    /// Ohmic's own tests, and may change in any release.
    #[doc(hidden)]
    pub fn parse_unoptimized(&self, input: impl Into<Source>) -> Result<Tree, MatchError> {
        self.job(input.into())?.parse_plain()
    }

    /// The instructions that [`parse`](Parser::parse) runs, or `None` if the grammar runs in the
    /// plain mode. It is there for work on Ohmic itself, and may change in any release.
    #[doc(hidden)]
    pub fn disassemble(&self) -> Result<Option<String>, MatchError> {
        Ok(self.job("".into())?.compiled().map(|compiled| {
            let TreeProgram { program, tokens } = compiled.for_tree(&self.grammar);
            program.disassemble(&self.grammar, &compiled.closed.lowered, tokens.shapes())
        }))
    }

    pub(crate) fn job(&self, source: Source) -> Result<Job<'_>, MatchError> {
        Job::new(&self.grammar, self.start.as_deref(), &self.limits, source)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = self.start.as_ref().map(|start| start.application.to_string());
        let mut fields = f.debug_struct("Parser");
        fields.field("grammar", &self.grammar.name()).field("start", &start).finish_non_exhaustive()
    }
}

/// One input to match.
pub(crate) struct Job<'a> {
    pub(crate) grammar: &'a Grammar,
    start: &'a Start,
    pub(crate) limits: &'a Limits,
    pub(crate) source: Source,
    pub(crate) reading: Reading,
}

/// A store of up to this many entries is copied out, so that the machine can keep its buffer.
const SMALL_STORE: usize = 1024;

impl<'a> Job<'a> {
    #[inline]
    fn new(
        grammar: &'a Grammar,
        start: Option<&'a Start>,
        limits: &'a Limits,
        source: Source,
    ) -> Result<Job<'a>, MatchError> {
        let start = match start {
            Some(start) => start,
            None => Cache::of(grammar).default.get_or_try_init(|| default_start(grammar))?,
        };
        let mut job = Job { grammar, start, limits, source, reading: Reading::Text };
        if job.source.text().len() > limits.input_size {
            return Err(
                job.halted(None, Halt { cause: Cause::Limit(Limit::InputSize), position: 0 })
            );
        }
        if let Some(layout) = grammar.0.layout {
            job.reading = Reading::Marked(Arc::new(job.mark(layout)?));
        }
        Ok(job)
    }

    fn mark(&self, layout: Layout) -> Result<Marked, MatchError> {
        let (grammar, text) = (self.grammar, self.source.text());
        match layout {
            Layout::IndentationSensitive => Ok(Marked::new(text)),
            Layout::LogicalLines => {
                let too_many = Halt { cause: Cause::Limit(Limit::RuleInstances), position: 0 };
                let rules = grammar.0.compiled.get::<Cache>().line_rules(grammar, self.limits);
                let rules = rules.ok_or_else(|| self.halted(None, too_many))?;
                let marked = rules.mark(text, &mut Meter::new(self.limits));
                marked.map_err(|halt| self.halted(Some(rules.lowered()), halt))
            }
        }
    }

    /// What the engines match.
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        self.reading.bytes(&self.source)
    }

    #[inline]
    pub(crate) fn compiled(&self) -> Option<&'a Compiled> {
        self.start.compiled(self.grammar, self.limits)
    }

    /// The same job, of other bytes.
    pub(crate) fn with_reading(&self, reading: Reading) -> Job<'a> {
        Job { source: self.source.clone(), reading, ..*self }
    }

    /// The grammar as messages and recovery see it.
    pub(crate) fn language(&self) -> Result<Language<'a>, MatchError> {
        Language::new(self.grammar, &self.start.application, self.compiled(), self.limits)
            .map_err(|limit| self.halted(None, Halt { cause: Cause::Limit(limit), position: 0 }))
    }

    pub(crate) fn parse(self) -> Result<Tree, MatchError> {
        let Some(compiled) = self.compiled() else { return self.parse_plain() };
        let mut meter = Meter::new(self.limits);
        self.build(compiled, &mut meter)?.map_err(|job| job.explain(compiled, &mut meter))
    }

    /// The tree, or the job again if the input does not match.
    #[inline]
    pub(crate) fn build(
        self,
        compiled: &Compiled,
        meter: &mut Meter<'_>,
    ) -> Result<Result<Tree, Job<'a>>, MatchError> {
        let building = compiled.for_tree(self.grammar);
        let built = Machine::with(&building.program, self.bytes(), 0, |machine| {
            machine.state().store.make_room(self.bytes().len());
            let ending = machine.run(building.program.root, 0, meter)?;
            Ok(ending.node.map(|root| (root, take_store(&mut machine.state().store))))
        });
        match built {
            Ok(Some((root, store))) => Ok(Ok(self.into_tree(building, root, store, None))),
            Ok(None) => Ok(Err(self)),
            Err(halt) => Err(self.halted(Some(&compiled.closed.lowered), halt)),
        }
    }

    /// Why an input that is known not to match does not.
    #[cold]
    pub(crate) fn explain(&self, compiled: &Compiled, meter: &mut Meter<'_>) -> MatchError {
        let program = compiled.probe();
        meter.lift_nesting();
        Machine::with(program, self.bytes(), 0, |machine| {
            match machine.track(program.root, 0, meter) {
                Ok(ending) => self.explain_with(compiled, machine, ending.reach, meter),
                Err(halt) => self.halted(Some(&compiled.closed.lowered), halt),
            }
        })
    }

    /// As `explain`, with a machine that has just failed in a tracking run.
    pub(super) fn explain_with(
        &self,
        compiled: &Compiled,
        machine: &mut Machine<'_>,
        reach: u32,
        meter: &mut Meter<'_>,
    ) -> MatchError {
        match explain(self.grammar, &compiled.closed, self.bytes(), machine, reach, meter) {
            Ok(mismatch) => self.mismatched(mismatch, Some(machine), meter),
            Err(halt) => self.halted(Some(&compiled.closed.lowered), halt),
        }
    }

    /// A plain matcher that makes its instances as it goes.
    pub(crate) fn open_plain<'s, 'm>(
        &'s self,
        meter: &'s mut Meter<'m>,
    ) -> Result<Plain<'s, 'm>, MatchError> {
        let lowered =
            Lowered::new(self.grammar, &self.start.application, self.limits.rule_instances)
                .map_err(|limit| {
                    self.halted(None, Halt { cause: Cause::Limit(limit), position: 0 })
                })?;
        let mut plain = Plain::new(self.grammar, Cow::Owned(lowered), self.bytes(), meter);
        plain.collect_failures();
        Ok(plain)
    }

    #[inline]
    pub(super) fn into_tree(
        self,
        building: &TreeProgram,
        root: Entry,
        store: Store,
        lineage: Option<Lineage>,
    ) -> Tree {
        let Job { grammar, source, reading, .. } = self;
        let (shapes, tokens) = (building.tokens.shapes().clone(), Some(building.tokens.clone()));
        Tree::new(Parts {
            grammar: grammar.clone(),
            source,
            reading,
            shapes,
            tokens,
            store,
            root,
            lineage,
        })
    }

    fn parse_plain(self) -> Result<Tree, MatchError> {
        let mut meter = Meter::new(self.limits);
        let mut plain = self.open_plain(&mut meter)?;
        plain.nodes = Some(Nodes::new(self.grammar));
        let verdict = plain.run().map_err(|halt| self.halted(Some(&plain.lowered), halt))?;
        let Some(nodes) = plain.nodes.take().filter(|_| verdict.end.is_some()) else {
            let mismatch = plain.mismatch(verdict);
            return Err(self.mismatched(mismatch, None, &mut meter));
        };
        drop(plain);
        Ok(self.into_plain_tree(nodes))
    }

    /// The tree whose root is the only node that is left in `nodes`.
    pub(crate) fn into_plain_tree(self, nodes: Nodes) -> Tree {
        let Job { grammar, source, reading, .. } = self;
        let (shapes, store, root) = (nodes.shapes.into(), nodes.store, nodes.values[0]);
        Tree::new(Parts {
            grammar: grammar.clone(),
            source,
            reading,
            shapes,
            tokens: None,
            store,
            root,
            lineage: None,
        })
    }
}

fn default_start(grammar: &Grammar) -> Result<Arc<Start>, MatchError> {
    let rule = grammar.0.default_start.ok_or_else(|| MatchError::no_start_rule(grammar))?;
    let application = parse_application(grammar, &grammar.rule_data(rule).name, &Limits::default());
    application.map(Start::new).map_err(MatchError::start_rule)
}

#[inline]
fn take_store(store: &mut Store) -> Store {
    if store.entries.len() <= SMALL_STORE {
        return Store { entries: store.entries.clone(), tokens: store.tokens };
    }
    // An allocator hands a freed buffer out again more readily if its size has not changed.
    if store.entries.capacity() > 8 * store.entries.len() {
        store.entries.shrink_to_fit();
    }
    std::mem::take(store)
}
