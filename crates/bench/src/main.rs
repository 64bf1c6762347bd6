//! Runs Ohmic beside other parsers and prints Markdown tables. `docs/performance.md` gives the method.
//!
//! A section lays out a table. Each of its cells is a job, which the runner measures in a process of
//! its own, so that no cell inherits another's heap.

mod cells;
mod inputs;
mod job;
mod memory;
mod runner;
mod sections;
mod table;
mod timing;

use std::{fs, path::PathBuf, process::ExitCode, time::Duration};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use crate::{
    inputs::Inputs,
    runner::Runner,
    sections::{Bench, Section},
};

/// Runs Ohmic beside other parsers and prints Markdown tables.
///
/// Exits with 1 if a parse or a check fails. A missed target is only reported.
#[derive(Parser)]
struct Options {
    /// The sections to run [default: all]
    sections: Vec<Section>,
    /// The JSON grammar: a file that declares `JSON`, or a grammar folder [default: grammars/json.ohm]
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,
    /// The ES5 grammar: a file that declares `ES5`, or a grammar folder [default: grammars/es5.ohm]
    #[arg(long, value_name = "PATH")]
    es5: Option<PathBuf>,
    /// A folder of grammar folders, each with grammar.ohm, source.json and inputs/
    #[arg(long, value_name = "DIR")]
    real: Option<PathBuf>,
    /// Only these inputs, by the name of their npm package, or folders of --real
    #[arg(long = "file", value_name = "NAME", value_delimiter = ',')]
    files: Vec<String>,
    /// Measure only Ohmic
    #[arg(long)]
    skip_peers: bool,
    /// How long to repeat each cell
    #[arg(long, default_value = "0.5", value_parser = parse_seconds)]
    seconds: Duration,
    /// Loop the first of Ohmic's cells in this process, for a profiler, and stop
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    profile: Option<Duration>,
    /// After a whole run, put its tables into docs/performance.md
    #[arg(long, conflicts_with_all = ["sections", "files", "skip_peers", "profile"])]
    update_manual: bool,
    /// Measure one job and print the result as JSON
    #[arg(long, hide = true)]
    job: Option<String>,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: Options) -> Result<()> {
    if let Some(job) = &options.job {
        let measurement = cells::measure(&serde_json::from_str(job)?, options.seconds)?;
        println!("{}", serde_json::to_string(&measurement)?);
        return Ok(());
    }
    ensure!(!cfg!(debug_assertions), "a debug build says nothing about speed: add --release");

    let inputs = Inputs::install(options.json, options.es5, options.real, options.files)?;
    let runner = Runner::new(options.seconds, options.skip_peers, options.profile);
    let mut bench = Bench::new(&inputs, runner);
    let sections =
        if options.sections.is_empty() { Section::value_variants() } else { &options.sections };
    for &section in sections {
        bench.run(section)?;
    }
    let figures = bench.finish()?;
    if options.update_manual {
        let path = inputs::repository().join("docs/performance.md");
        let page = with_figures(&inputs::read(&path)?, &figures);
        fs::write(&path, page.context("the page has no section named Figures")?)?;
    }
    Ok(())
}

/// The page with a new text for its section "Figures".
fn with_figures(page: &str, figures: &str) -> Option<String> {
    let (before, rest) = page.split_once("\n## Figures\n")?;
    let (_, after) = rest.split_once("\n## ")?;
    Some(format!("{before}\n## Figures\n\n{figures}## {after}"))
}

fn parse_seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_figures_of_the_page_are_replaced() {
        let page = "# Page\n\n## Figures\n\n### Old\n\n## Method\n";
        let expected = "# Page\n\n## Figures\n\n### New\n\n## Method\n";
        assert_eq!(with_figures(page, "### New\n\n").as_deref(), Some(expected));
    }
}
