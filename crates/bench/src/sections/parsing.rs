//! One parse of a large file.

use anyhow::{Context, Result};

use super::{Bench, THROUGHPUT_LEGEND, memory_ratio, speedup, throughput, time_ratio};
use crate::{
    inputs::{self, Language},
    job::{Engine, Job, Work},
    table::{Bound, Table, Target, count, with_unit},
};

impl Bench<'_> {
    pub(super) fn json(&mut self) {
        use Engine::{OhmJs, Ohmic, Peg, Pest, PestVm, SerdeJson, TreeSitterJson};
        let mut to_peg =
            Target::new("JSON to a tree: speed against rust-peg", Bound::AtLeast(1.0), "×");
        let mut speed = Target::new("JSON to a tree: speed against pest", Bound::AtLeast(3.0), "×");
        let mut memory =
            Target::new("JSON to a tree: memory against pest", Bound::AtMost(1.0), "×");
        let (close, others) = ([Ohmic, Peg], [Pest, PestVm, TreeSitterJson, SerdeJson, OhmJs]);
        let names = close.into_iter().chain(others).map(Engine::name);
        let mut table = Table::new(&Vec::from_iter(
            ["File"].into_iter().chain(names).chain(["Ohmic to rust-peg"]),
        ));
        for sample in self.inputs.samples_in(Language::Json) {
            let close @ [ours, peg] = self.engines_by_turns(close, sample);
            let others @ [pest, ..] =
                others.map(|engine| self.on_sample(engine, Work::Parse, sample));
            speed.check(sample.name, speedup(ours, pest));
            memory.check(sample.name, memory_ratio(ours, pest));
            let cells = close.into_iter().chain(others).map(|cell| throughput(cell, sample.size));
            table.row(sample.name, cells.chain([to_peg.check(sample.name, speedup(ours, peg))]));
        }
        self.print("JSON to a tree", THROUGHPUT_LEGEND, table, [to_peg, speed, memory]);
    }

    pub(super) fn es5(&mut self) {
        use Engine::{OhmJs, Ohmic, Oxc, TreeSitterJavaScript};
        let mut to_oxc = Target::new("ES5 to a tree: speed against oxc", Bound::AtLeast(0.55), "×");
        let mut speed =
            Target::new("ES5 to a tree: speed against tree-sitter", Bound::AtLeast(1.5), "×");
        let mut memory =
            Target::new("ES5 to a tree: memory for each input byte", Bound::AtMost(25.0), " B");
        let (close, others) = ([Ohmic, Oxc], [TreeSitterJavaScript, OhmJs]);
        let names = close.into_iter().chain(others).map(Engine::name);
        let mut table =
            Table::new(&Vec::from_iter(["File"].into_iter().chain(names).chain(["Ohmic to oxc"])));
        for sample in self.inputs.samples_in(Language::Es5) {
            let close @ [ours, oxc] = self.engines_by_turns(close, sample);
            let others @ [tree_sitter, _] =
                others.map(|engine| self.on_sample(engine, Work::Parse, sample));
            speed.check(sample.name, speedup(ours, tree_sitter));
            memory.check(sample.name, ours.and_then(|ours| Some(ours.bytes? / sample.size)));
            let cells = close.into_iter().chain(others).map(|cell| throughput(cell, sample.size));
            table.row(sample.name, cells.chain([to_oxc.check(sample.name, speedup(ours, oxc))]));
        }
        self.print("ES5 to a tree", THROUGHPUT_LEGEND, table, [to_oxc, speed, memory]);
    }

    pub(super) fn native(&mut self) -> Result<()> {
        let mut speed =
            Target::new("Native code: speed against the machine", Bound::AtLeast(1.5), "×");
        let mut table = Table::new(&[
            "File",
            "Native",
            "At run time",
            "Peer",
            "Native to run time",
            "Native to peer",
        ]);
        for sample in
            self.inputs.samples.iter().filter(|sample| sample.language != Language::Es2025)
        {
            let grammar = sample.language.grammar(None)?;
            let peer = if sample.language == Language::Json { Engine::Peg } else { Engine::Oxc };
            let cells @ [native, machine, peer] = self.runner.measure_by_turns(
                [Engine::OhmicNative, Engine::Ohmic, peer].map(|engine| Job {
                    engine,
                    work: Work::Parse,
                    grammar: grammar.clone(),
                    inputs: vec![sample.path.clone()],
                }),
            );
            let ratios = [
                speed.check(sample.name, speedup(native, machine)),
                with_unit(speedup(native, peer), "×"),
            ];
            table.row(
                sample.name,
                cells.map(|cell| throughput(cell, sample.size)).into_iter().chain(ratios),
            );
        }
        let legend =
            format!("{THROUGHPUT_LEGEND} With the bundled grammars. The peer is rust-peg or oxc.");
        self.print("Native code", &legend, table, [speed]);
        Ok(())
    }

    pub(super) fn visit(&mut self) {
        let mut speed = Target::new(
            "Match and visit every node: speed against ohm-js",
            Bound::AtLeast(150.0),
            "×",
        );
        let mut share =
            Target::new("Visiting every node: time against the match", Bound::AtMost(1.0), "×");
        let mut table = Table::new(&["File", "Nodes", "Ohmic", "ohm-js", "Visit to match"]);
        for sample in self
            .inputs
            .samples
            .iter()
            .filter(|sample| ["mime-db", "jquery", "lodash"].contains(&sample.name))
        {
            let grammar = self.inputs.grammar(sample.language);
            let [ours, alone] = self
                .by_turns([Work::Visit, Work::Parse].map(|work| (work, grammar, &*sample.path)));
            let theirs = self.on_sample(Engine::OhmJs, Work::Visit, sample);
            let nodes = [ours, theirs].map(|cell| cell?.nodes);
            if let [Some(our_nodes), Some(their_nodes)] = nodes
                && our_nodes != their_nodes
            {
                self.runner.fail(&format!(
                    "{}: Ohmic has {our_nodes} nodes, ohm-js {their_nodes}",
                    sample.name
                ));
            }
            speed.check(sample.name, speedup(ours, theirs));
            let visit = share.check(sample.name, time_ratio(ours, alone).map(|both| both - 1.0));
            let [ours, theirs] = [ours, theirs].map(|cell| throughput(cell, sample.size));
            table.row(sample.name, [count(nodes[0]), ours, theirs, visit]);
        }
        self.print("Match, then visit every node", THROUGHPUT_LEGEND, table, [speed, share]);
    }

    pub(super) fn closures(&mut self) {
        let mut time =
            Target::new("JSON through closures: time against serde_json", Bound::AtMost(1.5), "×");
        let mut table = Table::new(&["File", "Ohmic", "serde_json", "Time"]);
        for sample in self.inputs.samples_in(Language::Json) {
            let jobs = [(Engine::Ohmic, Work::Evaluate), (Engine::SerdeJson, Work::Parse)];
            let [ours, serde] = self.runner.measure_by_turns(jobs.map(|(engine, work)| Job {
                engine,
                work,
                grammar: self.inputs.json.clone(),
                inputs: vec![sample.path.clone()],
            }));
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
        let mut table = Table::new(&["File", "Failure", "Match", "Time", "Memory"]);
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
