//! Talks to the servers as a client does.

mod client;
mod colors;
mod configuration;
mod grammars;
mod hooks;
mod language;
mod names;
mod protocol;
mod reloading;
mod robustness;
