//! The work that is measured, as a child process does it. Every run checks its result and drops it.

mod edits;
pub mod interpreter;
mod native;
mod ours;
mod peers;
mod peg_json;
pub mod recovery;
mod server;
mod values;

use std::time::Duration;

use anyhow::{Result, bail};

pub use self::{edits::SESSION_EDITS, ours::split_by_verdict};
use crate::{
    inputs,
    job::{Engine, Job, Measurement, Work},
};

/// Does `job` in this process, repeating it for `budget`.
pub fn measure(job: &Job, budget: Duration) -> Result<Measurement> {
    let texts = job.inputs.iter().map(|path| inputs::read(path)).collect::<Result<Vec<_>>>()?;
    let grammar = &job.grammar;
    match (job.engine, job.work, texts.as_slice()) {
        (Engine::Ohmic, Work::Parse, texts) => ours::parse(grammar, texts, budget),
        (Engine::OhmicNative, Work::Parse, [text]) => native::parse(grammar, text, budget),
        (Engine::Ohmic, Work::Visit, [text]) => ours::visit(grammar, text, budget),
        (Engine::Ohmic, Work::Evaluate, [text]) => values::evaluate(grammar, text, budget),
        (Engine::Ohmic, Work::InterpretTree | Work::InterpretAst, [text]) => {
            interpreter::interpret(grammar, text, job.work == Work::InterpretAst, budget)
        }
        (Engine::Ohmic, Work::Load, []) => ours::load(grammar, budget),
        (Engine::Ohmic, Work::Fail, [text]) => ours::fail(grammar, text, budget),
        (Engine::Ohmic, Work::Type(key), [text]) => {
            edits::type_in_ohmic(grammar, text, key, budget)
        }
        (Engine::Ohmic, Work::TypeInList, [text]) => edits::type_in_list(grammar, text, budget),
        (Engine::Ohmic, Work::Serve(wait), [text]) => server::wait_for_server(grammar, text, wait),
        (Engine::Ohmic, Work::EditSession, [text]) => edits::session(grammar, text),
        (Engine::TreeSitterJavaScript, Work::Type(key), [text]) => {
            edits::type_in_tree_sitter(text, key, budget)
        }
        (engine, Work::Parse, [text]) => {
            peers::parse(engine, grammar.primer.as_deref(), text, budget)
        }
        _ => bail!("there is no such cell as {job}"),
    }
}
