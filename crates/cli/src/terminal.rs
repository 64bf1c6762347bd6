//! Standard output and standard error.
//!
//! Nothing here uses `println!` or `eprintln!`, which panic on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use ohmic::{Diagnostic, Limit};
use serde::Serialize;

use crate::error::Result;

/// Buffered standard output. Flush it to learn of errors.
pub fn output() -> impl Write {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Writes to standard output. A closed pipe is no error, so that the command's verdict stands.
pub fn print(text: impl Display) -> Result<()> {
    let mut output = output();
    Ok(unless_closed(write!(output, "{text}").and_then(|()| output.flush()))?)
}

/// Like [`print`], for one line of JSON.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    let mut output = output();
    Ok(unless_closed(write_json(&mut output, value).and_then(|()| output.flush()))?)
}

/// Writes one line of JSON.
pub fn write_json(output: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *output, value)?;
    writeln!(output)
}

/// Forgives a closed pipe.
pub fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

/// Draws a diagnostic on standard error.
pub fn draw(diagnostic: &Diagnostic) {
    let diagnostic = match flag_hint(diagnostic) {
        Some(hint) => diagnostic.clone().with_hint(hint),
        None => diagnostic.clone(),
    };
    write_error(diagnostic.report().with_color(has_color()).to_string().trim_end());
}

/// Writes a line for the user, not for the next program in a pipe, on standard error.
pub fn note(line: impl Display) {
    write_error(&printable(&line.to_string()));
}

/// Spells out the control characters in a file's name, which could otherwise steer the terminal.
pub fn printable(text: &str) -> String {
    let spell =
        |it: char| if it.is_control() { it.escape_debug().collect() } else { it.to_string() };
    text.chars().map(spell).collect()
}

/// `1 file` or `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn write_error(text: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = AutoStream::always(io::stderr().lock()).write_all(format!("{text}\n").as_bytes());
}

fn has_color() -> bool {
    io::stderr().is_terminal() && AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// The library's messages know nothing of the command's flags.
fn flag_hint(diagnostic: &Diagnostic) -> Option<&'static str> {
    Some(match (diagnostic.code(), diagnostic.limit()) {
        ("invalid-encoding", _) => "--encoding NAME reads other encodings, such as windows-1252",
        ("undeclared-grammar", _) => {
            "a parent may be in Parent.ohm beside this file, or in --with FILE"
        }
        _ if diagnostic.hints().iter().any(|hint| hint.ends_with("or load it first")) => {
            "--with FILE loads a file first"
        }
        (_, Some(Limit::InputSize)) => "--max-input-size raises this limit",
        (_, Some(Limit::Nesting)) => "--max-nesting raises this limit",
        (_, Some(Limit::GrammarNesting)) => "--max-grammar-nesting raises this limit",
        (_, Some(Limit::RuleInstances)) => "--max-rule-instances raises this limit",
        (_, Some(Limit::LeftRecursion)) => "--max-left-recursion raises this limit",
        (_, Some(Limit::Budget)) => "--budget raises this limit",
        _ => return None,
    })
}
