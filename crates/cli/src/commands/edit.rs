//! `ohmic edit`

use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;
use ohmic_editor::Editor;

use crate::error::{Error, Result};
use crate::options::{Input, LoadOptions};
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The grammar's file, which the first save makes if need be [default: a sample]
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,

    /// A file to start with as the input, or `-` for standard input; it is never written
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The port on 127.0.0.1, or 0 for any [default: 6460, or any if that is taken]
    #[arg(short, long, value_name = "N")]
    port: Option<u16>,

    /// Cut off a match that takes longer than this [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    #[command(flatten)]
    load: LoadOptions,
}

const HELP: &str = "\
Examples:
  ohmic edit
  ohmic edit grammars/json.ohm data/a.json

Open the address that it prints. It runs until Ctrl-C.";

/// A browser keeps unsaved work by port, so the same one finds it again after a restart.
const USUAL_PORT: u16 = 6460;

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let input = self.file.map(|path| Input::at(path).read(&self.load.reader())).transpose()?;
        let editor = Editor::new().with_loader(self.load.loader()?).with_limits(self.load.limits());
        let editor = self.path.into_iter().fold(editor, Editor::with_file);
        let editor = input.into_iter().fold(editor, Editor::with_input);
        let editor = self.timeout.into_iter().fold(editor, Editor::with_timeout);
        let server = match editor.clone().bind(self.port.unwrap_or(USUAL_PORT)) {
            Err(error) if error.kind() == ErrorKind::AddrInUse && self.port.is_none() => {
                editor.bind(0)
            }
            result => result,
        };
        let server = server.map_err(|error| Error::new("cannot-edit", error.to_string()))?;
        terminal::note("Open this address in a browser. Ctrl-C stops the editor.");
        terminal::print(format_args!("{}\n", server.url()))?;
        server.run()
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.filter(|it| !it.is_zero()).ok_or("expected seconds above 0, such as 30 or 0.5")
}
