//! What it costs to end a loop at a back-reference.

use anyhow::Result;

use super::{Bench, THROUGHPUT_LEGEND, throughput, time_ratio};
use crate::{
    inputs,
    job::{GrammarFile, Work},
    table::{Bound, Table, Target},
};

/// A name, a rule's body with `STOP` in it, the text of the label, and an item with `TEXT` in it.
const FORMS: [[&str; 4]; 3] = [
    ["raw strings", r##""r" mark:"#"* "'" (~("'" STOP) any)* "'" STOP"##, "##", "r##'TEXT'##"],
    ["fences", r#"mark:"`"+ (~STOP any)* STOP"#, "```", "```TEXT```"],
    ["quotes with escapes", r#"mark:("'" | "|") (escape | ~STOP any)* STOP"#, "|", "|TEXT|"],
];
const LINE: &str = "It's a line of text, with a `mark` and an escape \\n in it, as many have.\n";
const INPUT_BYTES: usize = 4_000_000;

impl Bench<'_> {
    pub(super) fn back_reference(&mut self) -> Result<()> {
        let name = "A scan to a back-reference: time against a terminal";
        let mut time = Target::new(name, Bound::AtMost(1.25), "×");
        let mut table = Table::new(&["Input", "Terminal", "Back-reference", "Time"]);
        for (index, [form, body, mark, item]) in FORMS.into_iter().enumerate() {
            let terminal = grammar(&format!("stop-{index}"), body, &format!("{mark:?}"))?;
            let reference = grammar(&format!("reference-{index}"), body, "$mark")?;
            for lines in [1, 100] {
                let item = item.replace("TEXT", &LINE.repeat(lines)) + "\n";
                let text = item.repeat(INPUT_BYTES / item.len());
                let path = inputs::generate(&format!("scan-{index}-{lines}.txt"), &text)?;
                let [fixed, referred] = self
                    .by_turns([(Work::Parse, &terminal, &path), (Work::Parse, &reference, &path)]);
                let row = format!("{form} of {} bytes", item.len());
                let check = time.check(&row, time_ratio(referred, fixed));
                let size = text.len() as f64;
                table.row(&row, [throughput(fixed, size), throughput(referred, size), check]);
            }
        }
        self.print("A scan to a back-reference", THROUGHPUT_LEGEND, table, [time]);
        Ok(())
    }
}

fn grammar(name: &str, body: &str, stop: &str) -> Result<GrammarFile> {
    let body = body.replace("STOP", stop);
    let text = format!("Scan {{\n  Items = item*\n  item = {body}\n  escape = \"\\\\\" any\n}}\n");
    let path = inputs::generate(&format!("{name}.ohm"), &text)?;
    Ok(GrammarFile { path, name: None, start: None, primer: Some(String::new()) })
}
