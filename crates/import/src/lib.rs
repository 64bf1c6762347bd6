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
// no meaning, `translate` rewrites it in Ohm's terms, and `output` lays that out.
mod check;
mod notations;
mod output;
mod peg;
mod translate;
mod unicode;

use ohmic_grammar::{Diagnostic, Grammar, GrammarError, Source};

/// Imports the grammar in `source`, whose notation is told from how it starts.
///
/// A Canopy grammar keeps its name. Any other is named after the source, so `my-lang.peggy`
/// gives `MyLang`.
pub fn import(source: impl Into<Source>) -> Result<Import, GrammarError> {
    let source = source.into();
    let document = notations::read(&source)?;
    let index = check::check(&document)?;
    let (file, warnings) = translate::translate(&document, &index);
    let text = output::print(&file, source.text());
    let grammar = Grammar::new(Source::new(format!("{}.ohm", file.name), &text))?;
    Ok(Import { text, grammar, warnings, note: document.note() })
}

/// An imported grammar, and what could not be carried over.
#[derive(Clone, Debug)]
pub struct Import {
    text: String,
    grammar: Grammar,
    warnings: Vec<Diagnostic>,
    note: Option<String>,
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

    /// The places in the original where the language may have changed, such as predicates.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// One line that lists the rules whose actions were left out, if the original had any code.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }
}
