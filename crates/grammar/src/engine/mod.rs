//! From a checked grammar to match results.
//!
//! ```text
//! grammar -> lower -> analysis -> optimize -> program -> machine -> tree
//!                 \-> plain -> tree, trace, or the explanation of a mismatch
//! ```
//!
//! Everything is compiled for one start rule, when it is first needed.

// A new operator must not compile until each pass has said what it does with it.
#![warn(clippy::wildcard_enum_match_arm)]

mod analysis;
mod bytes;
pub(crate) mod captures;
mod growth;
pub(crate) mod indentation;
mod logical_lines;
pub(crate) mod lower;
pub(crate) mod machine;
pub(crate) mod meter;
mod optimize;
pub(crate) mod plain;
mod prediction;
mod program;
mod tokens;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use self::analysis::{Analysis, is_skip_surely_idempotent};
use self::logical_lines::LineRules;
use self::lower::Lowered;
use self::optimize::{Purpose, Shapes};
pub(crate) use self::program::Program;
pub(crate) use self::tokens::Tokens;
use crate::model::Derived;
use crate::threshold::threshold;
use crate::{Expr, Grammar, Limits, Repetition};

/// The start rules that a grammar has been matched from.
#[derive(Default)]
pub(crate) struct Cache {
    pub(crate) default: OnceCell<Arc<Start>>,
    /// For a grammar with logical lines.
    line_rules: OnceCell<LineRules>,
    by_text: Mutex<FxHashMap<String, Arc<Start>>>,
}

/// A start rule, and what has been compiled for it.
pub(crate) struct Start {
    pub(crate) application: Expr,
    compiled: OnceCell<Compiled>,
    /// The highest limit on instances under which compiling has failed, or 0.
    failed_limit: AtomicUsize,
}

/// The programs for one start rule.
pub(crate) struct Compiled {
    pub(crate) closed: Arc<Closed>,
    for_tree: OnceCell<TreeProgram>,
    for_reuse: OnceCell<TreeProgram>,
    probe: OnceCell<Program>,
    /// What messages and recovery have inferred of the language.
    pub(crate) inferred: Derived,
}

/// Every instance that a start rule can reach.
pub(crate) struct Closed {
    pub(crate) lowered: Lowered,
    analysis: Analysis,
    has_markers: bool,
    /// The same, analyzed without the assumption that a second skip gets no further. It is there
    /// if `spaces` does not prove that assumption.
    with_every_skip: Option<Box<Closed>>,
}

/// A program that builds trees, and what those trees need later.
pub(crate) struct TreeProgram {
    pub(crate) program: Program,
    pub(crate) tokens: Arc<Tokens>,
}

/// Start rules can come from users, so only this many are kept.
const MOST_STARTS: usize = threshold(64, 2);

impl Cache {
    /// `None` if the rules have more instances than `limits` allow.
    pub(crate) fn line_rules(&self, grammar: &Grammar, limits: &Limits) -> Option<&LineRules> {
        self.line_rules.get_or_try_init(|| LineRules::new(grammar, limits).ok_or(())).ok()
    }

    #[inline]
    pub(crate) fn of(grammar: &Grammar) -> &Cache {
        grammar.0.compiled.get()
    }

    pub(crate) fn start<E>(
        &self,
        text: &str,
        parse: impl FnOnce() -> Result<Expr, E>,
    ) -> Result<Arc<Start>, E> {
        let mut starts = self.by_text.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(start) = starts.get(text) {
            return Ok(start.clone());
        }
        let start = Start::new(parse()?);
        if starts.len() == MOST_STARTS {
            starts.clear();
        }
        starts.insert(text.to_owned(), start.clone());
        Ok(start)
    }
}

impl Start {
    pub(crate) fn new(application: Expr) -> Arc<Start> {
        Arc::new(Start {
            application,
            compiled: OnceCell::new(),
            failed_limit: AtomicUsize::new(0),
        })
    }

    /// `None` if only the plain mode can match it: its instances do not end within the limit, or
    /// skipping spaces is itself left-recursive.
    #[inline]
    pub(crate) fn compiled(&self, grammar: &Grammar, limits: &Limits) -> Option<&Compiled> {
        let compiled = self.compiled.get().or_else(|| self.compile_once(grammar, limits))?;
        (compiled.closed.lowered.parameterized <= limits.rule_instances).then_some(compiled)
    }

    #[cold]
    fn compile_once(&self, grammar: &Grammar, limits: &Limits) -> Option<&Compiled> {
        // The result is shared, so one parser's low limit must not slow down the others.
        let limit = limits.rule_instances.max(Limits::default().rule_instances);
        if limit <= self.failed_limit.load(Ordering::Relaxed) {
            return None;
        }
        let compiled = self.compiled.get_or_try_init(|| self.compile(grammar, limit).ok_or(()));
        compiled.map_err(|()| self.failed_limit.fetch_max(limit, Ordering::Relaxed)).ok()
    }

    fn compile(&self, grammar: &Grammar, limit: usize) -> Option<Compiled> {
        let lowered = Lowered::new(grammar, &self.application, limit).ok()?.close(grammar)?;
        let analysis = Analysis::new(grammar, &lowered, true);
        if lowered.spaces_instance().is_some_and(|spaces| analysis.of(spaces).member.is_some()) {
            return None;
        }
        let has_markers = grammar.0.layout.is_some();
        let with_every_skip = (!is_skip_surely_idempotent(&lowered)).then(|| {
            let (lowered, analysis) = (lowered.clone(), Analysis::new(grammar, &lowered, false));
            Box::new(Closed { lowered, analysis, has_markers, with_every_skip: None })
        });
        let closed = Arc::new(Closed { lowered, analysis, has_markers, with_every_skip });
        Some(Compiled {
            closed,
            for_tree: OnceCell::new(),
            for_reuse: OnceCell::new(),
            probe: OnceCell::new(),
            inferred: Derived::default(),
        })
    }
}

impl Compiled {
    #[inline]
    pub(crate) fn for_tree(&self, grammar: &Grammar) -> &TreeProgram {
        self.for_tree.get_or_init(|| self.tree_program(grammar, false))
    }

    pub(crate) fn for_reuse(&self, grammar: &Grammar) -> &TreeProgram {
        self.for_reuse.get_or_init(|| self.tree_program(grammar, true))
    }

    pub(crate) fn probe(&self) -> &Program {
        self.probe.get_or_init(|| Program::compile(&self.closed, Purpose::Probe))
    }

    fn tree_program(&self, grammar: &Grammar, for_reuse: bool) -> TreeProgram {
        let shapes = Arc::new(Shapes::new(grammar, &self.closed, for_reuse));
        let purpose = if for_reuse { Purpose::Reuse } else { Purpose::Tree }(shapes.clone());
        let program = Program::compile(&self.closed, purpose);
        TreeProgram { program, tokens: Arc::new(Tokens::new(self.closed.clone(), shapes)) }
    }
}

/// Whether a turn may consume nothing. Otherwise that is an endless loop, or as good as one.
fn allows_empty_rows(repetition: Repetition) -> bool {
    repetition.max().is_some_and(|max| max <= 1000)
}
