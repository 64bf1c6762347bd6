//! A language server, with the checker, the formatter and the interpreter behind it.

use std::io;

use ohmic::{GrammarError, Node, Source};
use ohmic_lsp::Server;

use crate::Language;
use crate::interpreter::Machine;
use crate::value::Scope;

pub fn new(language: &Language) -> Result<Server<'_>, GrammarError> {
    let semantics = &language.semantics;
    let served = ohmic_lsp::Language::new(semantics.grammar().parser())
        .with_configuration(Source::new("mini.toml", include_str!("mini.toml")))?
        .with_configuration(Source::new("for_loops.toml", include_str!("for_loops.toml")))?
        .with_diagnostics(|tree| Ok(language.checker.check(semantics, tree)?))
        .with_formatting(|tree| Ok(language.format(tree).map_err(|report| report.to_string())?))
        .with_hover(|node| {
            // Without a call, an operation ends and has no effect. One that uses a name just fails.
            let is_call = |node: Node| node.case_name() == Some("call");
            if node.case_name() != Some("binary") || node.descendants().any(is_call) {
                return Ok(None);
            }
            let value = semantics.run_with(
                language.eval,
                node,
                &mut Machine::new(io::sink()),
                Scope::global(),
            );
            Ok(value.ok().map(|value| format!("`{value}`")))
        });
    Ok(Server::new(served))
}
