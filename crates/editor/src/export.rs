//! The visualizer as one file.

use ohmic::{Grammar, Source, Trace};
use serde::Serialize;

use crate::assets;
use crate::visual::{Batch, Chart, Verdict, expectations};

/// A web page that shows `trace`, which `grammar` made, in the visualizer. It needs no other file
/// and no server, and holds the grammar's text and the input.
///
/// Trace [`with_spaces`](ohmic::TraceOptions::with_spaces), or the page's switch for them will show
/// none. Of a very large trace, the page keeps what matched before what failed.
///
/// ```
/// let grammar = ohmic::grammars::arithmetic();
/// let trace = grammar.parser().trace("1 + 2", &ohmic::TraceOptions::default().with_spaces(true));
/// assert!(ohmic_editor::trace_html(grammar, &trace).starts_with("<!doctype html>"));
/// ```
pub fn trace_html(grammar: &Grammar, trace: &Trace) -> String {
    let chart = Chart::new(grammar, trace);
    let mut batch = Batch::new(chart);
    let paths = expectations(trace.error()).map(|it| batch.add_path(it)).collect();
    batch.add_all(MOST_BARS);
    let data = Data {
        grammar: Text::of(grammar.source()),
        input: Text::of(trace.source()),
        verdict: Verdict::new(trace.error(), None),
        truncated: trace.is_truncated(),
        paths,
        batch,
    };
    // With no `<` in it, no text can end the script element or open a comment.
    let data = serde_json::to_string(&data).expect("its keys are numbers and strings");
    let data = data.replace('<', "\\u003c");

    let files = |content_type| {
        let all = assets::SHARED.iter().chain(assets::EXPORT);
        all.filter(move |it| it.content_type() == content_type).map(|it| it.text)
    };
    let style: String = files("text/css").collect();
    let script: String = files("text/javascript").flat_map(without_imports).collect();
    // The data goes in last, so that nothing in it is taken for a placeholder.
    (files("text/html").collect::<String>())
        .replacen("/* STYLE */", &style, 1)
        .replacen("/* SCRIPT */", &script, 1)
        .replacen("\"DATA\"", &data, 1)
}

/// About 40 MB.
const MOST_BARS: usize = 1_000_000;

#[derive(Serialize)]
struct Data<'a> {
    grammar: Text<'a>,
    input: Text<'a>,
    verdict: Verdict,
    truncated: bool,
    /// For each expectation, the bars down to its attempt.
    paths: Vec<Vec<usize>>,
    batch: Batch<'a>,
}

#[derive(Serialize)]
struct Text<'a> {
    name: &'a str,
    text: &'a str,
}

impl Text<'_> {
    /// A file to share should not tell where its parts were kept.
    fn of(source: &Source) -> Text<'_> {
        Text { name: crate::visual::file_name(source), text: source.text() }
    }
}

/// The shared modules become one, so their top-level names must differ, and an import one line.
fn without_imports(module: &str) -> impl Iterator<Item = &str> {
    module.split_inclusive('\n').filter(|line| !line.starts_with("import "))
}
