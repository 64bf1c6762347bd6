//! The language server.

use super::Bench;
use crate::{
    job::{Engine, Wait, Work},
    table::{Bound, Table, Target, duration},
};

impl Bench<'_> {
    pub(super) fn server(&mut self) {
        let mut diagnostics =
            Target::new("Diagnostics after a keystroke", Bound::AtMost(10.0), " ms");
        let mut completion =
            Target::new("A completion after a keystroke", Bound::AtMost(20.0), " ms");
        let mut table = Table::new(&["Typed in jquery", "Awaited", "Median", "Slowest"]);
        for sample in self.inputs.samples.iter().filter(|sample| sample.name == "jquery") {
            for (typed, wait) in [
                ("a letter", Wait::Letter),
                ("a stray `)`", Wait::Parenthesis),
                ("a letter", Wait::Completion),
                ("a `.`", Wait::AllCompletions),
            ] {
                let (awaited, target) = match wait {
                    Wait::Letter | Wait::Parenthesis => ("diagnostics", &mut diagnostics),
                    Wait::Completion | Wait::AllCompletions => ("completion", &mut completion),
                };
                let cell = self.on_sample(Engine::Ohmic, Work::Serve(wait), sample);
                let slowest = cell.and_then(|cell| Some(cell.typing?.worst * 1e3));
                let cells = [
                    awaited.to_owned(),
                    duration(super::seconds(cell)),
                    target.check(typed, slowest),
                ];
                table.row(typed, cells);
            }
        }
        let legend = "Of 200 places. The time of a completion includes the diagnostics before it.";
        self.print("The language server", legend, table, [diagnostics, completion]);
    }
}
