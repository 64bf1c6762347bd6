//! How cost grows with the input and with the grammar.

use anyhow::Result;

use super::{Bench, THROUGHPUT_LEGEND, memory_ratio, seconds, throughput, time_ratio};
use crate::{
    inputs::{self, Language},
    job::{Engine, GrammarFile, Work},
    table::{Bound, Table, Target, duration},
};

impl Bench<'_> {
    pub(super) fn scale(&mut self) -> Result<()> {
        let mut time = Target::new("Ten times the input: time", Bound::AtMost(12.0), "×");
        let mut memory = Target::new("Ten times the input: memory", Bound::AtMost(12.0), "×");
        let mut table = Table::new(&["File", "Once", "Ten times", "Time", "Memory"]);
        for sample in self.inputs.samples.iter().filter(|sample| sample.is_small()) {
            let copies = vec![inputs::read(&sample.path)?; 10];
            let text = match sample.language {
                Language::Json => format!("[{}]", copies.join(",")),
                Language::Es5 => copies.join("\n"),
                // A module cannot repeat its exports.
                Language::Es2025 => continue,
            };
            let path = inputs::generate(&format!("{}-tenfold", sample.name), &text)?;
            let grammar = self.inputs.grammar(sample.language);
            let [once, tenfold] = self
                .by_turns([(Work::Parse, grammar, &sample.path), (Work::Parse, grammar, &path)]);
            let cells = [
                throughput(once, sample.size),
                throughput(tenfold, text.len() as f64),
                time.check(sample.name, time_ratio(tenfold, once)),
                memory.check(sample.name, memory_ratio(tenfold, once)),
            ];
            table.row(sample.name, cells);
        }
        self.print("Ten times the input", THROUGHPUT_LEGEND, table, [time, memory]);
        Ok(())
    }

    pub(super) fn tiny(&mut self) -> Result<()> {
        let mut table = Table::new(&["Input", "Ohmic", "pest", "tree-sitter", "ohm-js"]);
        for (language, name, pest, tree_sitter) in [
            (Language::Json, "tiny.json", Some(Engine::Pest), Engine::TreeSitterJson),
            (Language::Es5, "tiny.js", None, Engine::TreeSitterJavaScript),
        ] {
            let path = inputs::generate(name, language.tiny_input())?;
            let cells =
                [Some(Engine::Ohmic), pest, Some(tree_sitter), Some(Engine::OhmJs)].map(|engine| {
                    self.on_file(engine?, Work::Parse, self.inputs.grammar(language), &path)
                });
            table.row(
                &format!("`{}`", language.tiny_input()),
                cells.map(|cell| duration(seconds(cell))),
            );
        }
        self.print("Many tiny inputs on one grammar", "The time for one.", table, []);

        self.is_for_manual = false;
        let mut time =
            Target::new("A tiny input: time with 2,000 rules against 10", Bound::AtMost(1.25), "×");
        let mut table = Table::new(&["Input", "10 rules", "2,000 rules", "Time"]);
        let text = "(a, (b))";
        let path = inputs::generate("tiny.list", text)?;
        let (few, many) = (list_grammar(10)?, list_grammar(2000)?);
        let [small, large] =
            self.by_turns([(Work::Parse, &few, &path), (Work::Parse, &many, &path)]);
        let check = time.check("lists", time_ratio(large, small));
        table
            .row(&format!("`{text}`"), [duration(seconds(small)), duration(seconds(large)), check]);
        let legend = "The same match in a small grammar and in a large one.";
        self.print("Set-up against the size of the grammar", legend, table, [time]);
        Ok(())
    }
}

/// A grammar of nested lists, padded to `rules` rules. The padding is reachable, recursive and backtracks,
/// so that it can be neither dropped nor inlined, but a list never enters it.
fn list_grammar(rules: usize) -> Result<GrammarFile> {
    let mut text = r#"Lists {
  Item = List | word | Pad0
  List = "(" ListOf<Item, ","> ")"
  word = letter+
"#
    .to_owned();
    let padding = rules - 3;
    for index in 0..padding {
        let [left, right] = [1, 2].map(|child| (2 * index + child) % padding);
        text += &format!(
            "  Pad{index} = \"@{index}\" Pad{left} Pad{right} | \"@{index}\" Pad{left} Item"
        );
        text += &format!(" | \"@{index}\" \"=\" Item\n");
    }
    text += "}\n";
    let path = inputs::generate(&format!("lists-{rules}.ohm"), &text)?;
    Ok(GrammarFile { path, name: None, start: None, primer: Some("()".to_owned()) })
}
