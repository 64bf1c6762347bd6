//! Matching again after an edit.

use anyhow::Result;

use super::{Bench, Cell, seconds, time_ratio};
use crate::{
    cells::SESSION_EDITS,
    inputs::{self, Sample},
    job::{Engine, GrammarFile, Keystroke, Typing, Work},
    table::{Bound, Table, Target, count, duration, megabytes, with_unit},
};

impl Bench<'_> {
    pub(super) fn edit(&mut self) {
        let mut time =
            Target::new("A typed character: time against tree-sitter", Bound::AtMost(2.0), "×");
        let mut share =
            Target::new("A typed character: share of a full match", Bound::AtMost(1.0), "%");
        let mut table = Table::new(&[
            "File",
            "Ohmic",
            "tree-sitter",
            "Full match",
            "To tree-sitter",
            "Of a full match",
        ]);
        for sample in self.inputs.samples.iter().filter(|sample| is_edited(sample)) {
            let [ours, theirs, full] = self.typing(sample, Keystroke::Letter);
            let (ratio, percent) =
                (time_ratio(ours, theirs), time_ratio(ours, full).map(|share| share * 100.0));
            let checks = match sample.name {
                "jquery" => [time.check(sample.name, ratio), with_unit(percent, "%")],
                _ => [with_unit(ratio, "×"), share.check(sample.name, percent)],
            };
            table.row(
                sample.name,
                [spread(ours), spread(theirs), duration(seconds(full))].into_iter().chain(checks),
            );
        }
        self.print("One character typed in the middle", SPREAD_LEGEND, table, [time, share]);
    }

    pub(super) fn list_edit(&mut self) -> Result<()> {
        let mut share = Target::new(
            "A character typed in a long list: share of a full match",
            Bound::AtMost(5.0),
            "%",
        );
        let mut table = Table::new(&["List", "Ohmic", "Full match", "Of a full match"]);
        let own = |path| GrammarFile { path, name: None, start: None, primer: None };
        let csv = own(inputs::repository().join("grammars/csv.ohm"));
        let log = own(inputs::generate("log.ohm", LOG_GRAMMAR)?);
        let items = |item: fn(usize) -> String| Vec::from_iter((0..200_000).map(item));
        for (name, grammar, text) in [
            ("array", &self.inputs.json, format!("[{}]", items(|n| n.to_string()).join(", "))),
            ("CSV", &csv, items(|n| format!("{n},item,{}.5\n", n % 977)).concat()),
            ("log", &log, items(|n| format!("{n} INFO served in {} ms\n", n % 977)).concat()),
        ] {
            let path = inputs::generate(&format!("long-{name}"), &text)?;
            let [edit, full] = [Work::TypeInList, Work::Parse]
                .map(|work| self.on_file(Engine::Ohmic, work, grammar, &path));
            let percent = share.check(name, time_ratio(edit, full).map(|share| share * 100.0));
            table.row(name, [spread(edit), duration(seconds(full)), percent]);
        }
        self.print("One character typed in a list of 200,000 items", SPREAD_LEGEND, table, [share]);
        Ok(())
    }

    pub(super) fn breaking_edit(&mut self) {
        let mut table = Table::new(&[
            "File",
            "Ohmic",
            "tree-sitter",
            "To tree-sitter",
            "Of a full match",
            "Repair: Ohmic",
            "Repair: tree-sitter",
        ]);
        for sample in self.inputs.samples.iter().filter(|sample| is_edited(sample)) {
            let [ours, theirs, full] = self.typing(sample, Keystroke::Parenthesis);
            let repair = |cell: Cell| duration(cell.and_then(|cell| Some(cell.typing?.delete)));
            let cells = [
                spread(ours),
                spread(theirs),
                with_unit(time_ratio(ours, theirs), "×"),
                with_unit(time_ratio(ours, full).map(|share| share * 100.0), "%"),
                repair(ours),
                repair(theirs),
            ];
            table.row(sample.name, cells);
        }
        let legend = format!(
            "{SPREAD_LEGEND} Ohmic formats the failure; tree-sitter recovers and builds a tree."
        );
        self.print("An edit that breaks the syntax", &legend, table, []);
    }

    pub(super) fn session(&mut self) {
        let mut growth =
            Target::new("Memory after 100,000 edits against 10,000", Bound::AtMost(1.1), "×");
        let headings = ["File", "Edits", "Mean time", "After 10,000", "At the end", "Growth"];
        let mut table = Table::new(&headings);
        for sample in self.inputs.samples.iter().filter(|sample| sample.name == "jquery") {
            let cell = self.on_sample(Engine::Ohmic, Work::EditSession, sample);
            let session = cell.and_then(|cell| cell.session);
            let edits = session.map(|session| session.edits);
            let (early, late) =
                (session.and_then(|session| session.early_bytes), cell.and_then(|cell| cell.bytes));
            if let Some(edits @ ..SESSION_EDITS) = edits {
                self.runner.fail(&format!("{}: time ran out after {edits} edits", sample.name));
            }
            let ratio = late
                .zip(early)
                .filter(|_| edits == Some(SESSION_EDITS))
                .map(|(late, early)| late / early);
            let check = growth.check(sample.name, ratio);
            table.row(
                sample.name,
                [count(edits), duration(seconds(cell)), megabytes(early), megabytes(late), check],
            );
        }
        self.print(
            "Memory over 100,000 edits",
            "Peak memory since the file was opened.",
            table,
            [growth],
        );
    }

    /// Ohmic's edit, tree-sitter's edit, and Ohmic's full match.
    fn typing(&mut self, sample: &Sample, key: Keystroke) -> [Cell; 3] {
        [
            self.on_sample(Engine::Ohmic, Work::Type(key), sample),
            self.on_sample(Engine::TreeSitterJavaScript, Work::Type(key), sample),
            self.on_sample(Engine::Ohmic, Work::Parse, sample),
        ]
    }
}

const LOG_GRAMMAR: &str = r#"Log {
  log = line*
  line = time " " level " " message "\n"
  time = digit+
  level = upper+
  message = (~"\n" any)*
}"#;

const SPREAD_LEGEND: &str = "The median of five places, and in brackets the slowest place and the first edit after opening.";

fn is_edited(sample: &Sample) -> bool {
    ["jquery", "typescript"].contains(&sample.name)
}

fn spread(cell: Cell) -> String {
    let median = duration(seconds(cell));
    let Some(Typing { worst, first, .. }) = cell.and_then(|cell| cell.typing) else {
        return median;
    };
    format!("{median} ({}, {})", duration(Some(worst)), duration(Some(first)))
}
