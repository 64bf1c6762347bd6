//! Loading a grammar, and matching with many different ones.

use std::path::PathBuf;

use anyhow::Result;

use super::{Bench, THROUGHPUT_LEGEND, seconds, speedup, throughput};
use crate::{
    cells,
    inputs::{self, Language, RealGrammar},
    job::{Engine, Job, Work},
    table::{Bound, Table, Target, duration, number},
    timing::median,
};

impl Bench<'_> {
    pub(super) fn load(&mut self) {
        let mut speed =
            Target::new("Load and compile ES5: speed against ohm-js", Bound::AtLeast(15.0), "×");
        let mut table = Table::new(&["Grammar", "Ohmic", "ohm-js", "Speed"]);
        let [ours, theirs] = [Engine::Ohmic, Engine::OhmJs].map(|engine| {
            self.runner.measure(Job {
                engine,
                work: Work::Load,
                grammar: self.inputs.es5.clone(),
                inputs: Vec::new(),
            })
        });
        let check = speed.check("ES5", speedup(ours, theirs));
        table.row("ES5", [duration(seconds(ours)), duration(seconds(theirs)), check]);
        self.print(
            "Load and compile",
            "From the grammar's text to the end of a first tiny parse.",
            table,
            [speed],
        );
    }

    pub(super) fn real(&mut self) -> Result<()> {
        if self.inputs.real.is_empty() {
            eprintln!("Skipping the third-party grammars: --real and --file choose none.\n");
            return Ok(());
        }
        let mut speed =
            Target::new("Third-party grammars: speed against ohm-js", Bound::AtLeast(50.0), "×");
        let mut table = Table::new(&["Grammar", "Inputs", "Bytes", "Ohmic", "ohm-js", "Speed"]);
        let mut ratios = Vec::new();
        for real in &self.inputs.real {
            let inputs = self.well_formed_inputs(real).unwrap_or_else(|error| {
                self.runner.fail(&format!("{}: {error:#}", real.name));
                Vec::new()
            });
            let size: f64 = inputs.iter().map(|path| inputs::size(path)).sum::<Result<_>>()?;
            let [ours, theirs] = [Engine::Ohmic, Engine::OhmJs].map(|engine| {
                let job = Job {
                    engine,
                    work: Work::Parse,
                    grammar: real.grammar.clone(),
                    inputs: inputs.clone(),
                };
                if inputs.is_empty() { None } else { self.runner.measure(job) }
            });
            let ratio = speedup(ours, theirs);
            ratios.extend(ratio);
            let [ours, theirs] =
                [ours, theirs].map(|cell| number(cell.map(|cell| size / cell.seconds / 1e6)));
            let used = format!("{} of {}", inputs.len(), real.inputs.len());
            table.row(
                &real.name,
                [used, size.to_string(), ours, theirs, speed.check(&real.name, ratio)],
            );
        }
        let mut legend = "MB/s, on the inputs that match.".to_owned();
        if !ratios.is_empty() {
            let (median, worst) =
                (number(median(&ratios)), number(ratios.iter().copied().reduce(f64::min)));
            legend += &format!(" The median is {median}× and the worst {worst}×.");
        }
        self.print("Third-party grammars on their inputs", &legend, table, [speed]);
        Ok(())
    }

    pub(super) fn bundled(&mut self) -> Result<()> {
        let grammar = Language::Es5.grammar(None)?;
        if grammar == self.inputs.es5 {
            eprintln!(
                "Skipping the bundled ES5 grammar: --es5 gives no other to compare it with.\n"
            );
            return Ok(());
        }
        let mut speed =
            Target::new("Bundled ES5: speed against the given ES5", Bound::AtLeast(1.0), "×");
        let mut table = Table::new(&["File", "Bundled", "Given", "Speed"]);
        for sample in self.inputs.samples_in(Language::Es5) {
            let [bundled, given] = self.by_turns([
                (Work::Parse, &grammar, &sample.path),
                (Work::Parse, &self.inputs.es5, &sample.path),
            ]);
            let check = speed.check(sample.name, speedup(bundled, given));
            table.row(
                sample.name,
                [throughput(bundled, sample.size), throughput(given, sample.size), check],
            );
        }
        self.print("The bundled ES5 grammar", THROUGHPUT_LEGEND, table, [speed]);
        Ok(())
    }

    /// The inputs that match. ohm-js has to reject the others too, so that a fault of ours cannot hide one.
    fn well_formed_inputs(&mut self, real: &RealGrammar) -> Result<Vec<PathBuf>> {
        let [matching, failing] = cells::split_by_verdict(&real.grammar, &real.inputs)?;
        if !failing.is_empty() {
            let grammar = real.grammar.clone();
            self.runner.measure(Job {
                engine: Engine::OhmJs,
                work: Work::Reject,
                grammar,
                inputs: failing,
            });
        }
        Ok(matching)
    }
}
