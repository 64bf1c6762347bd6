//! `ohmic completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::error::Result;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

const HELP: &str = "\
Examples:
  ohmic completions bash > ~/.local/share/bash-completion/completions/ohmic
  ohmic completions fish > ~/.config/fish/completions/ohmic.fish
  ohmic completions zsh > ~/.zfunc/_ohmic";

impl Arguments {
    pub fn run(self) -> Result<Status> {
        // The generator panics if it cannot write, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Arguments::command(), "ohmic", &mut script);
        terminal::print(String::from_utf8_lossy(&script))?;
        Ok(Status::Success)
    }
}
