//! Recovering from syntax errors.

use anyhow::Result;

use super::Bench;
use crate::{
    cells::recovery,
    inputs,
    table::{Bound, Table, Target, duration, with_unit},
    timing::median,
};

impl Bench<'_> {
    pub(super) fn recovery(&mut self) -> Result<()> {
        let mut whole =
            Target::new("Ten mistakes: time against tree-sitter", Bound::AtMost(1.0), "×");
        let mut typed =
            Target::new("A breaking keystroke: time against tree-sitter", Bound::AtMost(2.0), "×");
        let mut table = Table::new(&["Work", "Ohmic", "tree-sitter", "To tree-sitter"]);
        let inputs = self.inputs;
        for sample in inputs.samples.iter().filter(|sample| sample.name == "jquery") {
            let (grammar, text) = (inputs.grammar(sample.language), inputs::read(&sample.path)?);
            let mut row = |name, [ours, theirs]: [Option<f64>; 2], target: Option<&mut Target>| {
                let ratio = ours.zip(theirs).map(|(ours, theirs)| ours / theirs);
                let ratio =
                    target.map_or_else(|| with_unit(ratio, "×"), |it| it.check(name, ratio));
                table.row(name, [duration(ours), duration(theirs), ratio]);
            };
            row(
                "ten mistakes",
                recovery::ten_mistakes(grammar, &text)?.map(Some),
                Some(&mut whole),
            );
            let times = recovery::keystrokes(grammar, &text)?;
            row("a keystroke, median", times.each_ref().map(|it| median(it)), Some(&mut typed));
            row("a keystroke, slowest", times.map(|it| it.into_iter().reduce(f64::max)), None);
        }
        let legend =
            "A tree and all the errors of jquery.js. The keystroke is a stray `)`, at 200 places.";
        self.print("Recovery", legend, table, [whole, typed]);
        Ok(())
    }
}
