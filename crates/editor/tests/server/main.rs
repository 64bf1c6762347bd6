//! Talks to the editor's server over a socket, as the page does.

mod bars;
mod examples;
mod export;
mod grammar;
mod guards;
mod protocol;
mod recovery;
#[cfg(target_os = "linux")]
mod rights;
mod saving;
mod support;
