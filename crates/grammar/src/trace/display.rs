//! A trace as indented text.

use std::fmt;

use super::Trace;
use crate::diagnostic::{abridge, printable};
use crate::text::{Indentation, Quoted};

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        for node in self.nodes() {
            while open.pop_if(|after| *after <= node.index()).is_some() {}
            let attempt = node.attempt();
            let sign = match attempt.outcome() {
                Some(true) => '✓',
                Some(false) => '✗',
                None => '…',
            };
            let position = self.source().position(attempt.span().start()).to_string();
            let expression = printable(&abridge(&attempt.to_string()));
            write!(f, "{position:<7} {}{sign} {expression}", Indentation(open.len()))?;
            if attempt.outcome() == Some(true) {
                write!(
                    f,
                    "  ⇒ {}",
                    Quoted::at_most(&self.source().text()[attempt.span().range()], 40)
                )?;
            }
            if attempt.is_reused() {
                f.write_str("  (reused)")?;
            }
            if let Some(step) = attempt.growth_step() {
                write!(f, "  (growth step {step})")?;
            }
            writeln!(f)?;
            open.push(node.descendant_indexes().end);
        }
        if self.is_truncated() {
            writeln!(f, "… and more attempts than the trace may hold")?;
        }
        Ok(())
    }
}
