//! Reads each notation with a grammar and a semantics of its own.

mod canopy;
mod comments;
mod mismatch;
mod peggy;
mod tokens;

use ohmic_grammar::{Diagnostic, Grammar, Parser, Source, internal};
use ohmic_semantics::{Operation, Semantics, SemanticsError};
use once_cell::sync::Lazy;

use crate::peg::Document;
use tokens::{ActionSpans, Depth};

static PEGGY: Lazy<Notation> =
    Lazy::new(|| Notation::new(include_str!("peggy.ohm"), peggy::operations));
static CANOPY: Lazy<Notation> =
    Lazy::new(|| Notation::new(include_str!("canopy.ohm"), canopy::operations));

/// Reads a file in the notation that its start shows. Only if it shows none does the file's name
/// decide whose errors to give.
pub(crate) fn read(source: &Source) -> Result<Document, Diagnostic> {
    let is_peggy = || source.text().trim_start().starts_with('/') || PEGGY.opens(source);
    let is_canopy = CANOPY.opens(source) || source.name().ends_with(".peg") && !is_peggy();
    let document = if is_canopy { CANOPY.read(source) } else { PEGGY.read(source) };
    document.map_err(|error| {
        match internal::Notation::of(source).filter(|_| error.code() == "syntax") {
            Some(internal::Notation::Importable(_)) | None => error,
            Some(notation) => notation.explain(&error),
        }
    })
}

type ReadFile = Operation<Document, ActionSpans, Depth>;

struct Notation {
    opening: Parser,
    file: Parser,
    new_rule: Parser,
    spaces: Parser,
    semantics: Semantics,
    read_file: ReadFile,
}

impl Notation {
    fn new(text: &str, define: fn(&mut Semantics) -> Result<ReadFile, SemanticsError>) -> Notation {
        let tokens = Grammar::new(include_str!("tokens.ohm")).expect("the tokens' grammar loads");
        let grammar = tokens.extend(text).expect("the notation's grammar loads");
        let start = |rule| grammar.parser().with_start(rule).expect("each notation has this rule");
        let mut semantics = Semantics::new(&grammar);
        let read_file = define(&mut semantics).expect("the actions fit the grammar");
        let [opening, file, new_rule, spaces] = ["Opening", "File", "NewRule", "spaces"].map(start);
        Notation { opening, file, new_rule, spaces, semantics, read_file }
    }

    fn opens(&self, source: &Source) -> bool {
        self.opening.parse(source).is_ok()
    }

    fn read(&self, source: &Source) -> Result<Document, Diagnostic> {
        let tree =
            self.file.parse(source).map_err(|error| mismatch::explain(&error, &self.new_rule))?;
        let document = self.semantics.run(self.read_file, &tree, &mut Vec::new());
        let document = document.map_err(|error| error.diagnostic().clone())?;
        Ok(Document { comments: comments::collect(&tree, &self.spaces)?, ..document })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grammars_hold_their_examples_and_have_no_warnings() {
        let tokens = Grammar::new(include_str!("tokens.ohm")).unwrap();
        let extend = |text| tokens.extend(text).unwrap();
        let notations = [include_str!("peggy.ohm"), include_str!("canopy.ohm")].map(extend);
        for grammar in notations.iter().chain([&tokens]) {
            assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
            assert!(!grammar.examples().is_empty());
            for example in grammar.examples() {
                let parser = grammar.parser().with_start(example.start_rule().unwrap()).unwrap();
                let text = example.text();
                assert_eq!(parser.parse(text).is_ok(), example.should_match(), "{text:?}");
            }
        }
    }
}
