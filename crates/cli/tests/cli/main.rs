//! Runs the command as a user does.

mod check;
#[cfg(unix)]
mod edit;
mod files;
mod fmt;
mod import;
mod limits;
mod lsp;
#[cfg(unix)]
mod manual;
mod matching;
mod new_actions;
mod parents;
mod support;
#[cfg(unix)]
mod terminal;
mod test;
mod trace;
