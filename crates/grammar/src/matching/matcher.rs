//! Matching again after an edit.
//!
//! The memo table outlives each match. An edit removes the results that looked at the replaced
//! bytes and moves the later ones. Nodes hold no positions, so the results that are left can join
//! a new tree as they are.

use std::fmt;
use std::ops::Range;

use super::text::Text;
use super::{EditError, Job, MatchError, Memory, Parser};
use crate::engine::machine::Machine;
use crate::engine::meter::Meter;
use crate::tree::Reading;
use crate::{Source, Tree};

/// A text that is edited and matched again, reusing what an edit cannot have changed.
///
/// Each result is that of a fresh match, and stays as it is after later edits.
///
/// ```
/// # use ohmic_grammar::Grammar;
/// let grammar = Grammar::new(r#"G { Words = word+  word = letter+ }"#)?;
/// let mut matcher = grammar.parser().matcher("one two");
/// let before = matcher.parse()?;
/// matcher.replace(0..3, "zero one")?;
/// assert_eq!(matcher.parse()?.text(), "zero one two");
/// assert_eq!(before.text(), "one two");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Matcher {
    parser: Parser,
    text: Text,
    memory: Memory,
}

impl Parser {
    /// A matcher that starts out with `input`. It does not match until it is asked to.
    pub fn matcher(&self, input: impl Into<Source>) -> Matcher {
        Matcher { parser: self.clone(), text: Text::new(input.into()), memory: Memory::new() }
    }
}

impl Matcher {
    /// The text as it is now.
    pub fn text(&self) -> &str {
        self.text.current.text()
    }

    /// Replaces a range of bytes. Any number of edits may come between two matches.
    pub fn replace(&mut self, range: Range<usize>, replacement: &str) -> Result<(), EditError> {
        self.memory.release_trees();
        let old_len = self.text().len();
        self.text.replace(range.clone(), replacement)?;
        if i32::try_from(old_len.max(self.text().len())).is_err() {
            self.memory = Memory::new();
        } else if !self.memory.has_markers() {
            self.memory.edit(range, replacement.len());
        }
        Ok(())
    }

    /// Matches the text as it is now.
    pub fn parse(&mut self) -> Result<Tree, MatchError> {
        let (job, memory) = self.job()?;
        let memory = &mut *memory.guarded();
        let Some(compiled) = job.compiled() else { return job.parse() };
        let explain = |machine: &mut Machine<'_>, reach, meter: &mut Meter<'_>| {
            job.explain_with(compiled, machine, reach, meter)
        };
        let result =
            memory.run(job.grammar, compiled, job.bytes(), &mut Meter::new(job.limits), explain);
        let root = result.map_err(|halt| job.halted(Some(&compiled.closed.lowered), halt))??;
        Ok(memory.make_tree(job, compiled, root))
    }

    /// The job of matching the text as it is now, and a memory that has followed it.
    pub(crate) fn job(&mut self) -> Result<(Job<'_>, &mut Memory), MatchError> {
        let job = self.parser.job(self.text.current.clone())?;
        if let Reading::Marked(marked) = &job.reading {
            self.memory.follow_markers(marked);
        }
        Ok((job, &mut self.memory))
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Matcher");
        fields
            .field("parser", &self.parser)
            .field("text", &self.text.current)
            .finish_non_exhaustive()
    }
}
