//! Loading a grammar, and matching with many different ones.

use anyhow::Result;

use super::{Bench, THROUGHPUT_LEGEND, seconds, speedup, throughput};
use crate::{
    inputs::Language,
    job::{Engine, Job, Work},
    table::{Bound, Table, Target, count, duration, number},
    timing::median,
};

impl Bench<'_> {
    pub(super) fn load(&mut self) {
        let mut speed =
            Target::new("Load and compile ES5: speed against ohm-js", Bound::AtLeast(15.0), "×");
        let mut table = Table::new(&["Grammar", "Ohmic", "ohm-js", &speed.heading("Speed")]);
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

    pub(super) fn real(&mut self) {
        if self.inputs.real.is_empty() {
            return eprintln!(
                "Skipping the third-party grammars: --real and --file choose none.\n"
            );
        }
        let mut speed =
            Target::new("Third-party grammars: speed against ohm-js", Bound::AtLeast(50.0), "×");
        let mut table =
            Table::new(&["Grammar", "Inputs", "Bytes", "Ohmic", "ohm-js", &speed.heading("Speed")]);
        let mut ratios = Vec::new();
        for real in &self.inputs.real {
            let [ours, theirs] = [Engine::Ohmic, Engine::OhmJs].map(|engine| {
                let (grammar, inputs) = (real.grammar.clone(), real.inputs.clone());
                self.runner.measure(Job { engine, work: Work::Parse, grammar, inputs })
            });
            let ratio = speedup(ours, theirs);
            ratios.extend(ratio);
            let [ours, theirs] =
                [ours, theirs].map(|cell| number(cell.map(|cell| real.size / cell.seconds / 1e6)));
            let check = speed.check(&real.name, ratio);
            table.row(
                &real.name,
                [count(Some(real.inputs.len())), count(Some(real.size)), ours, theirs, check],
            );
        }
        let mut legend = "MB/s.".to_owned();
        if !ratios.is_empty() {
            let (median, worst) =
                (number(median(&ratios)), number(ratios.iter().copied().reduce(f64::min)));
            legend += &format!(
                " Over {} grammars the median is {median}× and the worst {worst}×.",
                ratios.len()
            );
        }
        self.print("Third-party grammars on their inputs", &legend, table, [speed]);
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
        let mut table = Table::new(&["File", "Bundled", "Given", &speed.heading("Speed")]);
        for sample in self.inputs.samples_in(Language::Es5) {
            let bundled = self.on_file(Engine::Ohmic, Work::Parse, &grammar, &sample.path);
            let given = self.on_sample(Engine::Ohmic, Work::Parse, sample);
            let check = speed.check(sample.name, speedup(bundled, given));
            table.row(
                sample.name,
                [throughput(bundled, sample.size), throughput(given, sample.size), check],
            );
        }
        self.print("The bundled ES5 grammar", THROUGHPUT_LEGEND, table, [speed]);
        Ok(())
    }
}
