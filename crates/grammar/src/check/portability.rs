//! What ohm-js 17.5.0 would reject.

use crate::diagnostic::{self, abridge};
use crate::model::Layout;
use crate::syntax::ast::Extension;
use crate::{Diagnostic, Grammar, Span};

/// ohm-js keeps rules in plain objects, so it takes these names as declared.
const OBJECT_PROPERTIES: [&str; 12] = [
    "__defineGetter__",
    "__defineSetter__",
    "__lookupGetter__",
    "__lookupSetter__",
    "__proto__",
    "constructor",
    "hasOwnProperty",
    "isPrototypeOf",
    "propertyIsEnumerable",
    "toLocaleString",
    "toString",
    "valueOf",
];

pub(crate) fn portability_errors(grammar: &Grammar) -> Vec<Diagnostic> {
    let error = |span: Span, what: &str, hint: &str| {
        Diagnostic::error("not-portable", format!("ohm-js does not accept {what}"))
            .at(grammar.source(), span)
            .with_hint(hint)
    };
    let mut errors = Vec::new();
    for &(extension, span) in &grammar.0.notes.extensions {
        let (what, hint) = describe(extension);
        errors.push(error(span, what, hint));
    }
    let rules = grammar.own_rules().map(|rule| (rule.name(), rule.name_span()));
    for (name, span) in rules.filter(|(name, _)| OBJECT_PROPERTIES.contains(name)) {
        let what = format!("the name `{}`", abridge(name));
        errors.push(error(span, &what, "every JavaScript object has this name: choose another"));
    }
    if grammar
        .parent()
        .is_some_and(|parent| parent.0.layout == Some(Layout::LogicalLines) && parent.0.depth == 1)
    {
        let name = Span::new(grammar.span().start(), grammar.span().start() + grammar.name().len());
        errors.push(error(name, "the parent `LogicalLines`", "`IndentationSensitive` is nearest"));
    }
    diagnostic::sort(&mut errors);
    errors
}

fn describe(extension: Extension) -> (&'static str, &'static str) {
    match extension {
        Extension::Label => ("a label", "delete it: the tree stays the same"),
        Extension::BackReference => {
            ("a back-reference", "match the same expression again, and compare in an action")
        }
        Extension::Count => ("a counted repetition", "write it out: `e{2,3}` matches as `e e e?`"),
        Extension::RuleAsArgument => {
            ("a rule with parameters as an argument", "pass it with its own arguments")
        }
        Extension::ParameterWithArguments => {
            ("arguments for a parameter", "apply the rule in the caller, and pass the application")
        }
        Extension::NewDescription => {
            ("a description on `:=` or `+=`", "delete it, or apply a new rule that has it")
        }
        Extension::CaseInsensitiveParameter => (
            "`caseInsensitive` of a parameter",
            r#"pass `caseInsensitive<"text">` as the argument"#,
        ),
        Extension::CaseInsensitiveExtended => {
            ("an extension of `caseInsensitive`", "define a new rule that applies it")
        }
        Extension::FormFeed => ("the escape `\\f`", "write `\\x0C`"),
        Extension::UnicodeChar => ("`unicodeChar`", "use ranges, or `letter`, `lower` and `upper`"),
        Extension::ByteOrderMark => ("a byte-order mark", "save the file as UTF-8 without one"),
    }
}
