//! A language server as an editor meets it: from writing a message to having read the answer.

use std::{
    io::{BufReader, BufWriter, PipeReader, PipeWriter, pipe},
    thread,
};

use anyhow::{Context, Result, bail, ensure};
use lsp_server::{Message, Notification, Request};
use ohmic_lsp::{Language, Server};
use serde_json::{Value, json};

use super::{edits::identifier_ends, ours::Loaded};
use crate::{
    job::{GrammarFile, Measurement, Typing, Wait},
    timing::{median, time},
};

const URI: &str = "untitled:sample";
const PLACES: usize = 200;
const ROUNDS: usize = 3;

/// Waits for the server at the ends of identifiers all over `text`, and keeps each place's best time.
pub fn wait_for_server(file: &GrammarFile, text: &str, wait: Wait) -> Result<Measurement> {
    let loaded = Loaded::read(file)?;
    let mut editor =
        Editor::start(loaded.parser.clone().unwrap_or_else(|| loaded.grammar.parser()))?;
    let document = json!({ "uri": URI, "languageId": "javascript", "version": 0, "text": text });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }))?;
    ensure!(editor.diagnostics()? == 0, "the file has a syntax error");

    let ends = identifier_ends(text)?;
    let places = Vec::from_iter((0..PLACES).map(|index| ends[index * ends.len() / PLACES].point));
    let (mut best, mut undone, mut first) = (vec![f64::INFINITY; PLACES], Vec::new(), None);
    for (index, point) in places.iter().enumerate().cycle().take(ROUNDS * PLACES) {
        let at = |added: usize| json!({ "line": point.row, "character": point.column + added });
        let typed = match wait {
            Wait::Letter | Wait::Completion => "q",
            Wait::Parenthesis => " )",
            Wait::AllCompletions => ".",
        };
        let seconds = time(|| {
            editor.change([at(0), at(0)], typed)?;
            let errors = editor.diagnostics()?;
            match wait {
                Wait::Letter => ensure!(errors == 0, "a letter gives an error at {point}"),
                Wait::Parenthesis => ensure!(errors > 0, "a stray `)` gives no error at {point}"),
                Wait::Completion | Wait::AllCompletions => {
                    let params = json!({ "textDocument": { "uri": URI }, "position": at(1) });
                    let list = editor.request("textDocument/completion", params)?;
                    editor.completions += list["items"].as_array().context("no items")?.len();
                }
            }
            Ok(())
        })?;
        first.get_or_insert(seconds);
        best[index] = best[index].min(seconds);
        undone.push(time(|| {
            editor.change([at(0), at(typed.len())], "")?;
            ensure!(editor.diagnostics()? == 0, "an error remains at {point}");
            Ok(())
        })?);
    }
    ensure!(
        editor.completions > 0 || matches!(wait, Wait::Letter | Wait::Parenthesis),
        "nothing was ever completed"
    );
    let (Some(seconds), Some(delete), Some(first)) = (median(&best), median(&undone), first) else {
        bail!("there is no place to type at")
    };
    let worst = best.into_iter().fold(0.0, f64::max);
    Ok(Measurement {
        seconds,
        typing: Some(Typing { worst, first, delete }),
        ..Measurement::default()
    })
}

/// The client's ends of the pipes to a server on another thread. The server ends when they close.
struct Editor {
    input: BufWriter<PipeWriter>,
    output: BufReader<PipeReader>,
    /// The last version or request id.
    number: i32,
    completions: usize,
}

impl Editor {
    fn start(parser: ohmic::Parser) -> Result<Editor> {
        let ((server_input, input), (output, server_output)) = (pipe()?, pipe()?);
        thread::spawn(|| Server::new(Language::new(parser)).serve(server_input, server_output));
        let mut editor = Editor {
            input: BufWriter::new(input),
            output: BufReader::new(output),
            number: 0,
            completions: 0,
        };
        // The places count bytes.
        editor.request(
            "initialize",
            json!({ "capabilities": { "general": { "positionEncodings": ["utf-8"] } } }),
        )?;
        Ok(editor)
    }

    fn change(&mut self, [start, end]: [Value; 2], text: &str) -> Result<()> {
        self.number += 1;
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        let document = json!({ "uri": URI, "version": self.number });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        )
    }

    /// Waits for the next diagnostics, and counts them.
    fn diagnostics(&mut self) -> Result<usize> {
        match Message::read(&mut self.output)? {
            Some(Message::Notification(it)) => {
                Ok(it.params["diagnostics"].as_array().context("no diagnostics")?.len())
            }
            other => bail!("expected diagnostics, found {other:?}"),
        }
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        Ok(Message::from(Notification::new(method.to_owned(), params)).write(&mut self.input)?)
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.number += 1;
        Message::from(Request::new(self.number.into(), method.to_owned(), params))
            .write(&mut self.input)?;
        match Message::read(&mut self.output)? {
            Some(Message::Response(lsp_server::Response {
                response_result: Ok(result), ..
            })) => Ok(result),
            other => bail!("expected a result, found {other:?}"),
        }
    }
}
