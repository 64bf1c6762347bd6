//! A language server for any Ohm grammar, and one for grammars themselves.
//!
//! From the grammar alone, a [`Language`] has syntax errors with quick fixes, completion, colours,
//! folding and selection ranges. A configuration adds an outline, definitions and rename, and
//! closures add whatever else the language knows.
//!
//! ```no_run
//! use ohmic_grammar::{Diagnostic, Grammar};
//! use ohmic_lsp::{Language, Server};
//!
//! fn main() -> Result<std::process::ExitCode, Box<dyn std::error::Error>> {
//!     let grammar = Grammar::new("Ports { Ports = port*  port (a port) = digit+ }")?;
//!     let language = Language::new(grammar.parser()).with_diagnostics(|tree| {
//!         let ports = tree.root().descendants().filter(|node| node.rule_name() == Some("port"));
//!         let bad = ports.filter(|port| port.text().parse::<u16>().is_err());
//!         let error = Diagnostic::error("bad-port", "a port is at most 65535");
//!         Ok(bad.map(|port| error.clone().at(tree.source(), port.span())).collect())
//!     });
//!     Ok(Server::new(language).run()?)
//! }
//! ```
//!
//! Inside, `protocol` speaks JSON and positions, and asks a `Service` in byte offsets. There are
//! two services: `language` for any grammar's files, and `grammars` for `.ohm` files.

mod document;
mod folding;
mod grammars;
mod kinds;
mod language;
mod protocol;
mod service;
mod text;
mod watch;

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ohmic_grammar::Limits;

pub use crate::language::Language;
use crate::language::{GrammarFile, LanguageService};
use crate::service::Service;

/// A language server. It answers one request at a time, on the thread that runs it.
pub struct Server<'h> {
    subject: Subject<'h>,
    limits: Limits,
}

enum Subject<'h> {
    Language(Box<Language<'h>>),
    GrammarFile(GrammarFile<'h>),
    Grammars(grammars::Parents),
}

impl<'h> Server<'h> {
    /// A server for files of `language`.
    pub fn new(language: Language<'h>) -> Server<'h> {
        Server::of(Subject::Language(Box::new(language)))
    }

    /// Matches within these limits, in place of the parser's. By default a file may have 16 MB.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Server<'h> {
        Server { limits, ..self }
    }

    /// Serves the client on standard input and output until it says `exit`, or goes away.
    ///
    /// Nothing else may write to standard output meanwhile. The code is a failure if the client
    /// did not ask for a `shutdown` first, as the protocol has it.
    pub fn run(self) -> io::Result<ExitCode> {
        self.serve(io::stdin(), io::stdout())
    }

    /// Like [`run`](Server::run), on other streams.
    pub fn serve(
        self,
        input: impl Read + Send + 'static,
        output: impl Write,
    ) -> io::Result<ExitCode> {
        let cancel = Arc::new(AtomicBool::new(false));
        let limits = self.limits.with_cancel(cancel.clone());
        let service: Box<dyn Service + 'h> = match self.subject {
            Subject::Language(language) => Box::new(LanguageService::new(*language, limits)),
            Subject::GrammarFile(file) => Box::new(LanguageService::reloading(file, limits)),
            Subject::Grammars(parents) => Box::new(grammars::GrammarService::new(parents, limits)),
        };
        protocol::serve(service, cancel, Box::new(input), Box::new(output))
    }

    fn of(subject: Subject<'h>) -> Server<'h> {
        Server { subject, limits: command::default_limits() }
    }
}

impl std::fmt::Debug for Server<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Server").field("limits", &self.limits).finish_non_exhaustive()
    }
}

/// What `ohmic lsp` needs beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod command {
    use super::{Limits, Server, Subject};
    pub use crate::grammars::Parents;
    pub use crate::language::GrammarFile;

    /// An editor opens any file that has the right name, and matching takes many times its size.
    pub fn default_limits() -> Limits {
        Limits::default().with_input_size(16_000_000)
    }

    /// A server that loads its grammar and its configuration again whenever their files change.
    pub fn reloading(file: GrammarFile<'_>) -> Server<'_> {
        Server::of(Subject::GrammarFile(file))
    }

    /// A server for `.ohm` files.
    pub fn for_grammars(parents: Parents) -> Server<'static> {
        Server::of(Subject::Grammars(parents))
    }
}
