//! The rules that every grammar has, and the grammars `IndentationSensitive` and `LogicalLines`.

use once_cell::sync::Lazy;

use super::{Origin, build};
use crate::check::Checker;
use crate::model::Layout;
use crate::{Grammar, Limits, Primitive, Source, syntax};

pub(crate) const INDENTATION: &str = "IndentationSensitive";
pub(crate) const LOGICAL_LINES: &str = "LogicalLines";

/// A rule with an empty body here gets the [`Primitive`] of its name.
const RULES: &str = r#"BuiltInRules {
  any (any character) =
  end (end of input) =
  lower (a lowercase letter) =
  upper (an uppercase letter) =
  unicodeLtmo (a Unicode character in Lt, Lm, or Lo) =
  unicodeChar<property> =
  caseInsensitive<str> =
  applySyntactic<app> =
  space (a space) = "\x00".." "
  spaces = space*
  letter (a letter) = lower | upper | unicodeLtmo
  digit (a digit) = "0".."9"
  alnum (an alpha-numeric character) = letter | digit
  hexDigit (a hexadecimal digit) = digit | "a".."f" | "A".."F"
  ListOf<elem, sep> = NonemptyListOf<elem, sep> | EmptyListOf<elem, sep>
  NonemptyListOf<elem, sep> = elem (sep elem)*
  EmptyListOf<elem, sep> =
  listOf<elem, sep> = nonemptyListOf<elem, sep> | emptyListOf<elem, sep>
  nonemptyListOf<elem, sep> = elem (sep elem)*
  emptyListOf<elem, sep> =
}"#;

const INDENTATION_RULES: &str = "IndentationSensitive {
  indent (an indented block) =
  dedent (a dedent) =
  any += indent | dedent
}";

const LOGICAL_LINES_RULES: &str = r#"LogicalLines {
  newline (end of line) =
  indent (an indented block) =
  dedent (a dedent) =
  openingBracket = "(" | "[" | "{"
  closingBracket = ")" | "]" | "}"
  unbroken = ~any any
}"#;

/// The grammar that all others start from. Users never see it as a parent.
pub(crate) fn rules() -> &'static Grammar {
    static GRAMMAR: Lazy<Grammar> = Lazy::new(|| load(RULES, None));
    &GRAMMAR
}

pub(crate) fn indentation_sensitive() -> &'static Grammar {
    static GRAMMAR: Lazy<Grammar> =
        Lazy::new(|| load(INDENTATION_RULES, Some(Layout::IndentationSensitive)));
    &GRAMMAR
}

pub(crate) fn logical_lines() -> &'static Grammar {
    static GRAMMAR: Lazy<Grammar> =
        Lazy::new(|| load(LOGICAL_LINES_RULES, Some(Layout::LogicalLines)));
    &GRAMMAR
}

/// The body of the built-in rule `name`, if the language cannot spell it.
pub(super) fn primitive(name: &str) -> Option<Primitive> {
    use Primitive::*;
    let characters = [Any, Lower, Upper, UnicodeLtmo, UnicodeChar];
    let others = [End, CaseInsensitive, ApplySyntactic, Indent, Dedent, Newline];
    characters.into_iter().chain(others).find(|primitive| primitive.name() == name)
}

fn load(text: &str, layout: Option<Layout>) -> Grammar {
    let (source, limits) = (Source::new("built-in rules", text), Limits::default());
    let declaration = syntax::parse(&source, &limits).tree.and_then(|mut all| all.pop());
    let declaration = declaration.expect("the built-in rules have no syntax error");
    let mut checker = Checker::new(&source, &limits, Vec::new());
    let grammar =
        build(declaration, layout.map(|_| rules()), Origin::BuiltIn(layout), &mut checker);
    debug_assert!(checker.errors.is_empty(), "{:?}", checker.errors);
    grammar
}
