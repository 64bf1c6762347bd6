//! An interpreter of closures beside a hand-written one.

use anyhow::Result;

use super::{Bench, seconds, time_ratio};
use crate::{
    cells::interpreter::{GRAMMAR, PROGRAMS},
    inputs,
    job::{GrammarFile, Work},
    table::{Bound, Table, Target, duration},
};

impl Bench<'_> {
    pub(super) fn interpreters(&mut self) -> Result<()> {
        let mut time =
            Target::new("An interpreter of closures: time against an AST", Bound::AtMost(1.5), "×");
        let mut table = Table::new(&["Program", "Closures", "Enum AST", "Time"]);
        let path = inputs::generate("small.ohm", GRAMMAR)?;
        let grammar = GrammarFile { path, name: None, start: None, primer: None };
        for (name, text) in PROGRAMS {
            let program = inputs::generate(&format!("{name}.small"), text)?;
            let works = [Work::InterpretTree, Work::InterpretAst];
            let [closures, ast] = self.by_turns(works.map(|work| (work, &grammar, &*program)));
            let check = time.check(name, time_ratio(closures, ast));
            table.row(name, [duration(seconds(closures)), duration(seconds(ast)), check]);
        }
        self.print("An interpreter of closures", "The time to run the program.", table, [time]);
        Ok(())
    }
}
