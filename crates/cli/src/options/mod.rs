//! Groups of arguments that several subcommands share. Each holds the one before it:
//!
//! | Group | Adds | Gives |
//! |---|---|---|
//! | [`LimitOptions`] | `--max-…`, `--budget` | `Limits` |
//! | [`LoadOptions`] | `--with`, `--encoding` | a `Loader` and a `Reader` |
//! | [`GrammarOptions`] | the grammar's file, `--grammar` | a `Grammar` |
//! | [`ParserOptions`] | `--rule` | a `Parser` |

mod grammar;
mod input;
mod limits;
mod load;
mod region;

pub use grammar::{GrammarOptions, ParserOptions};
pub use input::Input;
pub use limits::LimitOptions;
pub use load::LoadOptions;
pub use region::Region;

/// The choice of a command that speaks either to people or to programs.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One line of JSON for each file
    Json,
}
