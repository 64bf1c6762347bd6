//! Turns a PEG.js, Peggy or Canopy grammar into an Ohm grammar for the same language.
//!
//! This is the crate behind `ohmic import`. The types of `ohmic_grammar` that it takes and gives
//! are those that the crate `ohmic` re-exports.
//!
//! ```
//! use ohmic_grammar::Source;
//!
//! let peggy = r#"Version = major:[0-9]+ "." minor:[0-9]+ { return [major, minor]; }"#;
//! let imported = ohmic_import::import(Source::new("version.peggy", peggy))?;
//!
//! assert_eq!(imported.text(), "Version {\n  version = major:digit+ \".\" minor:digit+\n}\n");
//! assert_eq!(imported.note(), Some("left out the actions of `Version`"));
//! assert!(imported.grammar().parse("1.20").is_ok());
//! # Ok::<(), ohmic_grammar::GrammarError>(())
//! ```

// Data moves one way: `notations` reads a file into a `peg::Document`, `check` refuses what has
// no meaning, `code` takes its JavaScript out, which `script` reads, `translate` rewrites the rest
// in Ohm's terms, and `output` lays that out.
mod check;
mod code;
mod notations;
mod output;
mod peg;
mod script;
mod translate;
mod unicode;

use ohmic_grammar::{Diagnostic, Grammar, GrammarError, Source};

/// Imports the grammar in `source`, whose notation is told from how it starts.
///
/// A Canopy grammar keeps its name. Any other is named after the source, so `my-lang.peggy`
/// gives `MyLang`.
pub fn import(source: impl Into<Source>) -> Result<Import, GrammarError> {
    let source = source.into();
    let mut document = notations::read(&source)?;
    let (bodies, mut warnings) = code::remove(&document, &check::check(&document)?);
    document.rules.iter_mut().zip(bodies).for_each(|(rule, body)| rule.body = body);
    let (file, losses) = translate::translate(&document, &check::check(&document)?);
    warnings.extend(losses);
    warnings.sort_by_key(Diagnostic::span);
    // A guard may repeat a part of the original.
    warnings.dedup_by(|next, kept| (next.span(), next.message()) == (kept.span(), kept.message()));
    let text = output::print(&file, source.text());
    let grammar = Grammar::new(Source::new(format!("{}.ohm", file.name), &text))?;
    let hooks = (!file.stubs.is_empty()).then(|| output::print_stubs(&file.stubs));
    Ok(Import { text, grammar, warnings, note: document.note(), hooks })
}

/// An imported grammar, and what could not be carried over.
#[derive(Clone, Debug)]
pub struct Import {
    text: String,
    grammar: Grammar,
    warnings: Vec<Diagnostic>,
    note: Option<String>,
    hooks: Option<String>,
}

impl Import {
    /// The text of the Ohm grammar.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// That text, loaded.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The places in the original where the language may have changed, such as a predicate that
    /// was not translated.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// One line that lists the rules whose actions were left out, if the original had any code.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Rust source to fill in, if some predicates or counts were not translated: a function
    /// `hooks` that has a condition or a scanner for each, to give to `Grammar::with_hooks`.
    pub fn hooks(&self) -> Option<&str> {
        self.hooks.as_deref()
    }
}
