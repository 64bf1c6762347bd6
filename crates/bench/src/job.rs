//! What the runner asks of a child process, and what it gets back. `ohm.mjs` reads and writes the same JSON.

use std::{fmt, path::PathBuf};

use serde::{Deserialize, Serialize};

/// One cell of a table.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Job {
    pub engine: Engine,
    pub work: Work,
    /// Read by Ohmic and ohm-js. The other engines have their own grammars.
    pub grammar: GrammarFile,
    /// One run does the work on each of these.
    pub inputs: Vec<PathBuf>,
}

/// A parser under measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Engine {
    Ohmic,
    /// A bundled grammar under `grammar!(native …)`.
    OhmicNative,
    OhmJs,
    Oxc,
    Peg,
    Pest,
    PestVm,
    SerdeJson,
    TreeSitterJson,
    TreeSitterJavaScript,
}

/// What is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Work {
    /// Text to the engine's own result.
    Parse,
    /// Parse, then read every node.
    Visit,
    /// Parse, then build a `serde_json::Value` through closures.
    Evaluate,
    /// Run a program of the small language with closures over its tree.
    InterpretTree,
    /// Run it with a `match` over an enum AST.
    InterpretAst,
    /// Load the grammar and parse once.
    Load,
    /// Parse a text that fails near its end, and format the message.
    Fail,
    /// Only check that no input matches.
    Reject,
    /// Type this character after an identifier and parse again.
    Type(Keystroke),
    /// Type a digit after a digit in the middle of a list, and parse again.
    TypeInList,
    /// A long series of edits, for its memory.
    EditSession,
    /// Type after an identifier, and wait for the language server.
    Serve(Wait),
}

/// A character to type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Keystroke {
    /// Keeps the program well formed.
    Letter,
    /// Keeps a number well formed.
    Digit,
    /// Breaks it.
    Parenthesis,
}

/// What is typed for the language server, and what is then awaited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Wait {
    /// The diagnostics after a letter, which are none.
    Letter,
    /// The diagnostics after a stray parenthesis.
    Parenthesis,
    /// A completion after a letter.
    Completion,
    /// A completion after a dot, where every name in the file can stand.
    AllCompletions,
}

/// An Ohm grammar on disk.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct GrammarFile {
    pub path: PathBuf,
    /// The file's last grammar if absent.
    pub name: Option<String>,
    /// The grammar's default start rule if absent.
    pub start: Option<String>,
    /// A tiny input that matches, parsed before measuring so that lazy set-up is done.
    pub primer: Option<String>,
}

/// The result of a job.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Measurement {
    /// The time of the best run.
    pub seconds: f64,
    /// How far the first run raised peak resident memory, where the system tells.
    pub bytes: Option<f64>,
    /// How many nodes a visit read.
    pub nodes: Option<u64>,
    pub typing: Option<Typing>,
    pub session: Option<Session>,
}

/// More times for [`Work::Type`], whose main time is the median over the places typed at.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Typing {
    /// At the slowest place.
    pub worst: f64,
    /// The first keystroke after opening the file, which happens only once.
    pub first: f64,
    /// Deleting the character again, at the median place.
    pub delete: f64,
}

/// More figures for [`Work::EditSession`], whose main time is the mean of an edit.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Session {
    /// Fewer than planned if time ran out.
    pub edits: usize,
    /// The growth of peak memory after a tenth of the planned edits.
    pub early_bytes: Option<f64>,
}

impl Engine {
    /// The name that tables show.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Ohmic => "Ohmic",
            Engine::OhmicNative => "Ohmic, native",
            Engine::OhmJs => "ohm-js",
            Engine::Oxc => "oxc",
            Engine::Peg => "rust-peg",
            Engine::Pest => "pest",
            Engine::PestVm => "pest_vm",
            Engine::SerdeJson => "serde_json",
            Engine::TreeSitterJson | Engine::TreeSitterJavaScript => "tree-sitter",
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = match self.inputs.as_slice() {
            [input] => input,
            _ => &self.grammar.path,
        };
        write!(f, "{}, {:?}, {}", self.engine.name(), self.work, subject.display())
    }
}
