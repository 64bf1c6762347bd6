//! A live editor and parse visualizer for Ohm grammars, in the browser.
//!
//! This is the crate behind `ohmic edit` and `ohmic trace --html`. The page is plain JavaScript,
//! embedded in the binary. It asks a server on the loopback interface for every verdict, so it
//! shows what the real engine does.
//!
//! ```no_run
//! let server = ohmic_editor::Editor::new().with_file("arithmetic.ohm").bind(0)?;
//! println!("{}", server.url());
//! server.run();
//! # Ok::<(), std::io::Error>(())
//! ```

mod api;
mod assets;
mod export;
mod file;
mod http;
mod replace;
mod server;
mod visual;
mod watchdog;

use std::path::PathBuf;
use std::time::Duration;

use ohmic::{Limits, Loader, Source};

pub use crate::export::trace_html;
pub use crate::server::Server;
// The command writes grammars as the editor does.
#[doc(hidden)]
pub use crate::{file::encode_like, replace::replace_file};

/// What the editor opens, and within which limits it matches. [`bind`](Editor::bind) starts it.
#[derive(Clone, Debug)]
pub struct Editor {
    file: Option<PathBuf>,
    input: Option<Source>,
    loader: Loader,
    limits: Limits,
    timeout: Duration,
}

impl Editor {
    /// An editor that shows a bundled grammar, and writes no file.
    pub fn new() -> Editor {
        Editor {
            file: None,
            input: None,
            loader: Loader::new().with_fallback(ohmic::grammars::find),
            limits: Limits::default(),
            timeout: Duration::from_secs(10),
        }
    }

    /// Edits this grammar file. If there is none yet, the first save makes it.
    #[must_use]
    pub fn with_file(self, path: impl Into<PathBuf>) -> Editor {
        Editor { file: Some(path.into()), ..self }
    }

    /// Starts with this text in the input pane.
    #[must_use]
    pub fn with_input(self, input: impl Into<Source>) -> Editor {
        Editor { input: Some(input.into()), ..self }
    }

    /// Loads grammars with `loader`. The default one finds the bundled grammars as parents.
    #[must_use]
    pub fn with_loader(self, loader: Loader) -> Editor {
        Editor { loader, ..self }
    }

    /// Matches within these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Editor {
        Editor { limits, ..self }
    }

    /// Cuts off a match that takes longer than this: 10 seconds by default.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Editor {
        Editor { timeout, ..self }
    }
}

impl Default for Editor {
    fn default() -> Editor {
        Editor::new()
    }
}
