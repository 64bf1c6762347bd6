//! The tables: which cells each one compares, and its targets.

mod edits;
mod grammars;
mod growth;
mod parsing;

use std::{fs, path::Path, process::Command};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::{
    inputs::{Inputs, OHM_JS_VERSION, Sample},
    job::{Engine, GrammarFile, Job, Measurement, Work},
    runner::Runner,
    table::{MISSING, Table, Target, number},
};

/// A part of the benchmark that can be run alone.
#[derive(Clone, Copy, ValueEnum)]
pub enum Section {
    /// JSON to a tree
    Json,
    /// ES5 to a tree
    Es5,
    /// Match, then visit every node
    Visit,
    /// JSON to serde_json::Value through closures
    Closures,
    /// Load and compile ES5
    Load,
    /// A failure near the end, with its message
    Failure,
    /// Every grammar under --real, on its inputs
    Real,
    /// Ten times the input
    Scale,
    /// Many tiny inputs on one grammar
    Tiny,
    /// One character typed in the middle of a file
    Edit,
    /// An edit that breaks the syntax
    Break,
    /// Memory over 100,000 edits
    Session,
    /// The bundled ES5 grammar against --es5
    Bundled,
}

/// One run of the benchmark.
pub struct Bench<'a> {
    inputs: &'a Inputs,
    runner: Runner,
    targets: Vec<Target>,
}

impl<'a> Bench<'a> {
    /// Prints what the run is on.
    pub fn new(inputs: &'a Inputs, runner: Runner) -> Self {
        let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        println!("- Processor: {}", model.map_or(std::env::consts::ARCH, |(_, name)| name));
        println!(
            "- Tools: {}, Node.js {}, ohm-js {OHM_JS_VERSION}",
            version("rustc"),
            version("node")
        );
        println!(
            "- Grammars: `{}`, `{}`\n",
            short_path(&inputs.json.path),
            short_path(&inputs.es5.path)
        );
        Bench { inputs, runner, targets: Vec::new() }
    }

    /// Measures and prints one section.
    pub fn run(&mut self, section: Section) -> Result<()> {
        match section {
            Section::Json => self.json(),
            Section::Es5 => self.es5(),
            Section::Visit => self.visit(),
            Section::Closures => self.closures(),
            Section::Load => self.load(),
            Section::Failure => self.failure()?,
            Section::Real => self.real()?,
            Section::Scale => self.scale()?,
            Section::Tiny => self.tiny()?,
            Section::Edit => self.edit(),
            Section::Break => self.breaking_edit(),
            Section::Session => self.session(),
            Section::Bundled => self.bundled()?,
        }
        Ok(())
    }

    /// Prints the summary, and fails if any cell did.
    pub fn finish(self) -> Result<()> {
        let summary = Target::summary(&self.targets);
        if !summary.is_empty() {
            print!("### Targets\n\n{summary}");
        }
        ensure!(
            self.runner.failures() == 0,
            "{} of the cells and checks failed",
            self.runner.failures()
        );
        Ok(())
    }

    /// Measures `work` on a sample, with the grammar chosen for its language.
    fn on_sample(&mut self, engine: Engine, work: Work, sample: &Sample) -> Cell {
        if engine == Engine::OhmJs && !sample.is_small() {
            return None;
        }
        self.on_file(engine, work, self.inputs.grammar(sample.language), &sample.path)
    }

    fn on_file(&mut self, engine: Engine, work: Work, grammar: &GrammarFile, input: &Path) -> Cell {
        self.runner.measure(Job {
            engine,
            work,
            grammar: grammar.clone(),
            inputs: vec![input.to_owned()],
        })
    }

    /// Ohmic's matches of two files, for a ratio that is expected to be close to its bound.
    fn by_turns(&mut self, matches: [(Work, &GrammarFile, &Path); 2]) -> [Cell; 2] {
        self.runner.measure_by_turns(matches.map(|(work, grammar, input)| Job {
            engine: Engine::Ohmic,
            work,
            grammar: grammar.clone(),
            inputs: vec![input.to_owned()],
        }))
    }

    fn print(
        &mut self,
        title: &str,
        legend: &str,
        table: Table,
        targets: impl IntoIterator<Item = Target>,
    ) {
        if !table.is_empty() {
            println!("### {title}\n\n{legend}\n\n{table}");
            self.targets.extend(targets);
        }
    }
}

/// Absent where the job was skipped or failed.
type Cell = Option<Measurement>;

const THROUGHPUT_LEGEND: &str = "MB/s, and in brackets peak memory in bytes for each input byte.";

fn throughput(cell: Cell, size: f64) -> String {
    let Some(Measurement { seconds, bytes, .. }) = cell else { return MISSING.to_owned() };
    format!("{} ({})", number(Some(size / seconds / 1e6)), number(bytes.map(|bytes| bytes / size)))
}

fn seconds(cell: Cell) -> Option<f64> {
    Some(cell?.seconds)
}

fn time_ratio(cell: Cell, base: Cell) -> Option<f64> {
    Some(cell?.seconds / base?.seconds)
}

fn speedup(cell: Cell, base: Cell) -> Option<f64> {
    time_ratio(base, cell)
}

fn memory_ratio(cell: Cell, base: Cell) -> Option<f64> {
    Some(cell?.bytes? / base?.bytes?)
}

fn version(program: &str) -> String {
    let output = Command::new(program).arg("--version").output();
    output.map_or("unknown".to_owned(), |output| {
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    })
}

/// The end of a path, which is enough to tell grammars apart and is the same on every machine.
fn short_path(path: &Path) -> String {
    let base = path.ancestors().nth(2).unwrap_or(Path::new(""));
    path.strip_prefix(base).unwrap_or(path).display().to_string()
}
