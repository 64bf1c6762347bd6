//! The tables: which cells each one compares, and its targets.

mod context;
mod edits;
mod grammars;
mod growth;
mod interpreters;
mod modern;
mod parsing;
mod recovery;
mod server;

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
    /// Today's JavaScript to a tree
    Modern,
    /// The bundled ES2025 against the bundled ES5, on files in ES5
    Editions,
    /// Native code against the machine, with the bundled grammars
    Native,
    /// Match, then visit every node
    Visit,
    /// JSON to serde_json::Value through closures
    Closures,
    /// An interpreter of closures against one over an enum AST
    Interpreters,
    /// Load and compile ES5
    Load,
    /// A failure near the end, with its message
    Failure,
    /// Every grammar under --real, on its inputs
    Real,
    /// Ten times the input
    Scale,
    /// A scan to a back-reference against one to a terminal
    BackReference,
    /// Many tiny inputs on one grammar
    Tiny,
    /// One character typed in the middle of a file
    Edit,
    /// One character typed in the middle of a list of 200,000 items
    List,
    /// An edit that breaks the syntax
    Break,
    /// Recovering from ten mistakes, and from a keystroke
    Recovery,
    /// Memory over 100,000 edits
    Session,
    /// The language server: diagnostics and completion after a keystroke
    Server,
    /// The bundled ES5 grammar against --es5
    Bundled,
}

/// One run of the benchmark.
pub struct Bench<'a> {
    inputs: &'a Inputs,
    runner: Runner,
    targets: Vec<Target>,
    /// The tables for the manual, under the machine that they were measured on.
    figures: String,
    /// Whether the table that comes next is one of those.
    is_for_manual: bool,
}

impl<'a> Bench<'a> {
    /// Prints what the run is on.
    pub fn new(inputs: &'a Inputs, runner: Runner) -> Self {
        let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        let figures = format!(
            "- Processor: {}\n- Tools: {}, Node.js {}, ohm-js {OHM_JS_VERSION}\n- Grammars: `{}`, `{}`\n\n",
            model.map_or(std::env::consts::ARCH, |(_, name)| name),
            version("rustc"),
            version("node"),
            short_path(&inputs.json.path),
            short_path(&inputs.es5.path)
        );
        print!("{figures}");
        Bench { inputs, runner, targets: Vec::new(), figures, is_for_manual: false }
    }

    /// Measures and prints one section.
    pub fn run(&mut self, section: Section) -> Result<()> {
        // The others guard against regressions, and answer no question of a user's.
        self.is_for_manual = !matches!(section, Section::Session | Section::Real);
        match section {
            Section::Json => self.json(),
            Section::Es5 => self.es5(),
            Section::Modern => self.modern(),
            Section::Editions => self.editions()?,
            Section::Native => self.native()?,
            Section::Visit => self.visit(),
            Section::Closures => self.closures(),
            Section::Interpreters => self.interpreters()?,
            Section::Load => self.load(),
            Section::Failure => self.failure()?,
            Section::Real => self.real()?,
            Section::Scale => self.scale()?,
            Section::BackReference => self.back_reference()?,
            Section::Tiny => self.tiny()?,
            Section::Edit => self.edit(),
            Section::List => self.list_edit()?,
            Section::Break => self.breaking_edit(),
            Section::Recovery => self.recovery()?,
            Section::Session => self.session(),
            Section::Server => self.server(),
            Section::Bundled => self.bundled()?,
        }
        Ok(())
    }

    /// Prints the summary, and fails if any cell did. Returns the figures for the manual.
    pub fn finish(self) -> Result<String> {
        let summary = Target::summary(&self.targets);
        if !summary.is_empty() {
            print!("### Targets\n\n{summary}");
        }
        ensure!(
            self.runner.failures() == 0,
            "{} of the cells and checks failed",
            self.runner.failures()
        );
        Ok(self.figures)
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

    /// Several engines' parses of a sample.
    fn engines_by_turns<const N: usize>(
        &mut self,
        engines: [Engine; N],
        sample: &Sample,
    ) -> [Cell; N] {
        self.runner.measure_by_turns(engines.map(|engine| Job {
            engine,
            work: Work::Parse,
            grammar: self.inputs.grammar(sample.language).clone(),
            inputs: vec![sample.path.clone()],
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
            let text = format!("### {title}\n\n{legend}\n\n{table}\n");
            print!("{text}");
            if self.is_for_manual {
                self.figures += &text;
            }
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
