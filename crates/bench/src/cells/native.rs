//! The bundled grammars, with their matching compiled to Rust.

use std::{hint::black_box, time::Duration};

use anyhow::{Result, bail, ensure};

use crate::{
    job::{GrammarFile, Measurement},
    timing::best_run,
};

ohmic::grammar!(native mod json = JSON);
ohmic::grammar!(native mod es5 = ES5);

/// Matches `text` to a tree, with the bundled grammar that `file` names.
pub fn parse(file: &GrammarFile, text: &str, budget: Duration) -> Result<Measurement> {
    let grammar = match file.name.as_deref() {
        Some("JSON") => &*json::GRAMMAR,
        Some("ES5") => &*es5::GRAMMAR,
        other => bail!("there is no native code for {other:?}"),
    };
    let measurement = best_run(budget, || {
        black_box(grammar.parse(black_box(text))?);
        Ok(())
    })?;
    ensure!(ohmic::native::verdict(grammar, text) == Some(true), "the machine has done the work");
    Ok(measurement)
}
