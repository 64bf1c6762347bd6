//! One parse of a large file.

use anyhow::{Context, Result};

use super::{Bench, THROUGHPUT_LEGEND, memory_ratio, speedup, throughput, time_ratio};
use crate::{
    inputs::{self, Language},
    job::{Engine, Work},
    table::{Bound, Table, Target, count},
};

impl Bench<'_> {
    pub(super) fn json(&mut self) {
        use Engine::{OhmJs, Ohmic, Pest, PestVm, SerdeJson, TreeSitterJson};
        let mut speed = Target::new("JSON to a tree: speed against pest", Bound::AtLeast(3.0), "×");
        let mut memory =
            Target::new("JSON to a tree: memory against pest", Bound::AtMost(1.0), "×");
        let engines = [Ohmic, Pest, PestVm, TreeSitterJson, SerdeJson, OhmJs];
        let ratios = [speed.heading("Speed to pest"), memory.heading("Memory to pest")];
        let mut table = Table::new(
            &[&["File"][..], &engines.map(Engine::name), &[&ratios[0], &ratios[1]]].concat(),
        );
        for sample in self.inputs.samples_in(Language::Json) {
            let cells @ [ours, pest, ..] =
                engines.map(|engine| self.on_sample(engine, Work::Parse, sample));
            let checks = [
                speed.check(sample.name, speedup(ours, pest)),
                memory.check(sample.name, memory_ratio(ours, pest)),
            ];
            table.row(
                sample.name,
                cells.map(|cell| throughput(cell, sample.size)).into_iter().chain(checks),
            );
        }
        self.print("JSON to a tree", THROUGHPUT_LEGEND, table, [speed, memory]);
    }

    pub(super) fn es5(&mut self) {
        let mut speed =
            Target::new("ES5 to a tree: speed against tree-sitter", Bound::AtLeast(1.5), "×");
        let mut memory =
            Target::new("ES5 to a tree: memory for each input byte", Bound::AtMost(25.0), " B");
        let engines = [Engine::Ohmic, Engine::TreeSitterJavaScript, Engine::OhmJs];
        let ratios = [speed.heading("Speed to tree-sitter"), memory.heading("Memory")];
        let mut table = Table::new(
            &[&["File"][..], &engines.map(Engine::name), &[&ratios[0], &ratios[1]]].concat(),
        );
        for sample in self.inputs.samples_in(Language::Es5) {
            let cells @ [ours, tree_sitter, _] =
                engines.map(|engine| self.on_sample(engine, Work::Parse, sample));
            let checks = [
                speed.check(sample.name, speedup(ours, tree_sitter)),
                memory.check(sample.name, ours.and_then(|ours| Some(ours.bytes? / sample.size))),
            ];
            table.row(
                sample.name,
                cells.map(|cell| throughput(cell, sample.size)).into_iter().chain(checks),
            );
        }
        self.print("ES5 to a tree", THROUGHPUT_LEGEND, table, [speed, memory]);
    }

    pub(super) fn visit(&mut self) {
        let mut speed = Target::new(
            "Match and visit every node: speed against ohm-js",
            Bound::AtLeast(150.0),
            "×",
        );
        let mut table = Table::new(&["File", "Nodes", "Ohmic", "ohm-js", &speed.heading("Speed")]);
        for sample in
            self.inputs.samples.iter().filter(|sample| ["mime-db", "jquery"].contains(&sample.name))
        {
            let [ours, theirs] =
                [Engine::Ohmic, Engine::OhmJs].map(|e| self.on_sample(e, Work::Visit, sample));
            let nodes = [ours, theirs].map(|cell| cell?.nodes);
            let mut ratio = speedup(ours, theirs);
            if let [Some(our_nodes), Some(their_nodes)] = nodes
                && our_nodes != their_nodes
            {
                self.runner.fail(&format!(
                    "{}: Ohmic has {our_nodes} nodes, ohm-js {their_nodes}",
                    sample.name
                ));
                ratio = None;
            }
            let [ours, theirs] = [ours, theirs].map(|cell| throughput(cell, sample.size));
            table
                .row(sample.name, [count(nodes[0]), ours, theirs, speed.check(sample.name, ratio)]);
        }
        self.print("Match, then visit every node", THROUGHPUT_LEGEND, table, [speed]);
    }

    pub(super) fn closures(&mut self) {
        let mut time =
            Target::new("JSON through closures: time against serde_json", Bound::AtMost(4.0), "×");
        let mut table = Table::new(&["File", "Ohmic", "serde_json", &time.heading("Time")]);
        for sample in self.inputs.samples_in(Language::Json) {
            let ours = self.on_sample(Engine::Ohmic, Work::Evaluate, sample);
            let serde = self.on_sample(Engine::SerdeJson, Work::Parse, sample);
            let check = time.check(sample.name, time_ratio(ours, serde));
            table.row(
                sample.name,
                [throughput(ours, sample.size), throughput(serde, sample.size), check],
            );
        }
        self.print(
            "JSON to `serde_json::Value` through closures",
            THROUGHPUT_LEGEND,
            table,
            [time],
        );
    }

    pub(super) fn failure(&mut self) -> Result<()> {
        let mut time =
            Target::new("A failure near the end: time against a match", Bound::AtMost(4.0), "×");
        let mut memory =
            Target::new("A failure near the end: memory against a match", Bound::AtMost(2.0), "×");
        let mut table = Table::new(&[
            "File",
            "Failure",
            "Match",
            &time.heading("Time"),
            &memory.heading("Memory"),
        ]);
        for sample in &self.inputs.samples {
            let mut text = inputs::read(&sample.path)?;
            text.insert(text.rfind('}').context("no closing brace to damage")?, '@');
            let damaged = inputs::generate(&format!("{}-damaged", sample.name), &text)?;
            let grammar = self.inputs.grammar(sample.language);
            let [failure, success] = self
                .by_turns([(Work::Fail, grammar, &damaged), (Work::Parse, grammar, &sample.path)]);
            let cells = [
                throughput(failure, sample.size),
                throughput(success, sample.size),
                time.check(sample.name, time_ratio(failure, success)),
                memory.check(sample.name, memory_ratio(failure, success)),
            ];
            table.row(sample.name, cells);
        }
        self.print(
            "A failure near the end, with its message",
            THROUGHPUT_LEGEND,
            table,
            [time, memory],
        );
        Ok(())
    }
}
