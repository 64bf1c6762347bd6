//! Today's JavaScript, with the bundled grammar that extends ES5.

use anyhow::Result;

use super::{Bench, THROUGHPUT_LEGEND, speedup, throughput};
use crate::{
    inputs::Language,
    job::{Engine, GrammarFile, Work},
    table::{Bound, Table, Target, number},
};

impl Bench<'_> {
    /// ES2025 against the peers.
    pub(super) fn modern(&mut self) {
        let engines = [Engine::Ohmic, Engine::Oxc, Engine::TreeSitterJavaScript];
        let headings = [&["File"][..], &engines.map(Engine::name), &["To oxc", "To tree-sitter"]];
        let mut table = Table::new(&headings.concat());
        for sample in self.inputs.samples_in(Language::Es2025) {
            let cells @ [ours, oxc, tree_sitter] = self.engines_by_turns(engines, sample);
            let ratios = [oxc, tree_sitter].map(|peer| format!("{}×", number(speedup(ours, peer))));
            let speeds = cells.map(|cell| throughput(cell, sample.size));
            table.row(sample.name, speeds.into_iter().chain(ratios));
        }
        let legend = format!("Modules, with the bundled `ES2025`. {THROUGHPUT_LEGEND}");
        self.print("Today's JavaScript", &legend, table, []);
    }

    /// What the newer syntax costs a file that has none of it.
    pub(super) fn editions(&mut self) -> Result<()> {
        let es5 = Language::Es5.grammar(None)?;
        let es2025 = GrammarFile { start: None, ..self.inputs.grammar(Language::Es2025).clone() };
        let mut speed = Target::new("ES2025 on ES5: speed against ES5", Bound::AtLeast(0.6), "×");
        let mut table = Table::new(&["File", "ES2025", "ES5", "ES2025 to ES5"]);
        for sample in self.inputs.samples_in(Language::Es5) {
            let cells @ [new, old] =
                self.by_turns([&es2025, &es5].map(|grammar| (Work::Parse, grammar, &*sample.path)));
            let check = speed.check(sample.name, speedup(new, old));
            let speeds = cells.map(|cell| throughput(cell, sample.size));
            table.row(sample.name, speeds.into_iter().chain([check]));
        }
        let legend = format!("With the two bundled grammars. {THROUGHPUT_LEGEND}");
        self.print("ES2025 on files in ES5", &legend, table, [speed]);
        Ok(())
    }
}
