//! Tells which notation a text that does not parse is written in.

use super::scanner::Parser;
use crate::{Diagnostic, Limits, Source};

/// A notation for grammars.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Our own.
    Ohm,
    /// One that the importer reads, by name.
    Importable(&'static str),
    /// Any other, by name.
    Other(&'static str),
}

const PEGGY: Notation = Notation::Importable("Peggy");
const CANOPY: Notation = Notation::Importable("Canopy");
const PEST: Notation = Notation::Other("pest");
const ANTLR: Notation = Notation::Other("ANTLR");

impl Notation {
    /// The notation that the start of a text shows, or else its name.
    pub fn of(source: &Source) -> Option<Notation> {
        let limits = Limits::default();
        let by_text = Parser::new(source, &limits).notation();
        let extension = source.name().rsplit_once('.').map(|(_, it)| it.to_ascii_lowercase());
        Some(match extension.as_deref().unwrap_or_default() {
            _ if by_text == Some(Notation::Ohm) => Notation::Ohm,
            "peggy" => PEGGY,
            "pegjs" => Notation::Importable("PEG.js"),
            "pest" => PEST,
            "g4" => ANTLR,
            "y" | "yy" => Notation::Other("Yacc"),
            "jison" => Notation::Other("Jison"),
            "ne" => Notation::Other("nearley"),
            "lark" => Notation::Other("Lark"),
            "lalrpop" => Notation::Other("LALRPOP"),
            "abnf" => Notation::Other("ABNF"),
            "ebnf" => Notation::Other("EBNF"),
            "bnf" => Notation::Other("BNF"),
            _ => return by_text,
        })
    }

    /// An error at the place of a syntax `error`, which gives this notation as the cause.
    pub fn explain(self, error: &Diagnostic) -> Diagnostic {
        let (name, cure) = match self {
            Notation::Ohm => ("Ohm", "it needs no import: `ohmic check` and `ohmic match` read it"),
            Notation::Importable(name) => {
                (name, "`ohmic import FILE > Name.ohm` converts it to Ohm")
            }
            Notation::Other(name) => (
                name,
                "`ohmic import` converts only Peggy, PEG.js and Canopy: rewrite it in Ohm, with \
                 the manual's page on migrating",
            ),
        };
        let explained = Diagnostic::error("syntax", format!("this looks like a grammar in {name}"))
            .with_label(error.message())
            .with_hint(cure);
        let place = error.source().zip(error.span());
        place.into_iter().fold(explained, |it, (source, span)| it.at(source, span))
    }
}

impl Parser<'_> {
    fn notation(&self) -> Option<Notation> {
        let mut start = self.skip(self.text.len() - self.text.trim_start_matches('\u{feff}').len());
        // Canopy's comments.
        while self.byte(start) == Some(b'#') {
            start = self.skip(self.line_end(start));
        }
        let Some(first) = self.name_at(start) else {
            // Peggy's initializer.
            let has_rules = self.text.contains("\n}") && self.text.contains(" = ");
            let is_json = self.byte(self.skip((start + 1).min(self.text.len()))) == Some(b'"');
            return (self.byte(start) == Some(b'{') && has_rules && !is_json).then_some(PEGGY);
        };
        let next = self.skip(first.span.end());
        let rest = &self.text[next..];
        if rest.starts_with('{') && first.text != "import" || rest.starts_with("<:") {
            return Some(Notation::Ohm);
        }
        if let Some(second) = self.name_at(next) {
            return match (first.text, second.text) {
                ("lexer" | "parser", "grammar") => Some(ANTLR),
                ("grammar", _) if self.byte(self.skip(second.span.end())) == Some(b';') => {
                    Some(ANTLR)
                }
                ("grammar", _) if rest.contains("<-") => Some(CANOPY),
                _ => None,
            };
        }
        let body = rest.strip_prefix('=')?.trim_start();
        if body.trim_start_matches(['_', '@', '$', '!']).starts_with('{') {
            return Some(PEST);
        }
        [" / ", "{ return "].iter().any(|sign| body.contains(sign)).then_some(PEGGY)
    }
}
