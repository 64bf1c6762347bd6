//! Writes expressions in Ohm's syntax.

use std::fmt::{self, Write};

use super::{Expr, ExprKind, Primitive, Repetition};
use crate::diagnostic::{quote, quote_into};
use crate::stack::guarded;

/// The loosest kind of expression that may stand in a place without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Choice,
    Sequence,
    Labelled,
    Repeat,
    Predicate,
    Lexical,
    Primary,
}

/// Writes the argument for a parameter, given its index, and says whether it did.
type Fill<'a> = dyn FnMut(usize, Precedence, &mut String) -> bool + 'a;

/// Appends `expr`, in parentheses if it binds more loosely than `place`.
///
/// `fill` may write a parameter's argument, by a further call with the precedence that it is
/// given. Where it returns false, the parameter's name is written.
pub(crate) fn write_expr(out: &mut String, expr: &Expr, place: Precedence, fill: &mut Fill<'_>) {
    if precedence(expr) < place {
        out.push('(');
        write_expr(out, expr, Precedence::Choice, fill);
        return out.push(')');
    }
    guarded(|| match expr.kind() {
        ExprKind::Terminal(text) => out.push_str(&quote(text)),
        _ if expr.is_invalid() => out.push_str(&expr.source().text()[expr.span().range()]),
        ExprKind::Unmatchable(quoted) => out.push_str(quoted),
        ExprKind::Range(first, last) => {
            out.push('"');
            quote_into(out, *first);
            out.push_str("\"..\"");
            quote_into(out, *last);
            out.push('"');
        }
        ExprKind::Apply { name, arguments, .. } => {
            out.push_str(name);
            write_arguments(out, arguments, fill);
        }
        ExprKind::Parameter { index, name, arguments } => {
            if !fill(*index, place, out) {
                out.push_str(name);
            }
            write_arguments(out, arguments, fill);
        }
        ExprKind::Choice(parts) => write_list(out, parts, " | ", Precedence::Sequence, fill),
        ExprKind::Sequence(parts) if parts.is_empty() => out.push_str("()"),
        ExprKind::Sequence(parts) => write_list(out, parts, " ", Precedence::Labelled, fill),
        ExprKind::Repeat(inner, repetition) => {
            write_expr(out, inner, Precedence::Predicate, fill);
            _ = write!(out, "{repetition}");
        }
        ExprKind::Not(inner) => write_prefixed(out, '~', inner, Precedence::Lexical, fill),
        ExprKind::Lookahead(inner) => write_prefixed(out, '&', inner, Precedence::Lexical, fill),
        ExprKind::Lexical(inner) => write_prefixed(out, '#', inner, Precedence::Primary, fill),
        ExprKind::Labelled(label, inner) => {
            out.push_str(label);
            write_prefixed(out, ':', inner, Precedence::Repeat, fill);
        }
        ExprKind::BackReference(label) => _ = write!(out, "${label}"),
        ExprKind::Primitive(primitive) => {
            out.push_str(primitive.name());
            if let Some(parameter) = primitive.parameter() {
                out.push('<');
                if !fill(0, Precedence::Sequence, out) {
                    out.push_str(parameter);
                }
                out.push('>');
            }
        }
    });
}

/// A primitive has no syntax, and is written as its built-in rule.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        write_expr(&mut out, self, Precedence::Choice, &mut |_, _, _| false);
        f.pad(&out)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Expr({self})")
    }
}

/// The operator: `?`, `*`, `+` or a count in braces.
impl fmt::Display for Repetition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Repetition::Optional => f.write_str("?"),
            Repetition::ZeroOrMore => f.write_str("*"),
            Repetition::OneOrMore => f.write_str("+"),
            Repetition::Counted(min, None) => write!(f, "{{{min},}}"),
            Repetition::Counted(min, Some(max)) if min == max => write!(f, "{{{min}}}"),
            Repetition::Counted(min, Some(max)) => write!(f, "{{{min},{max}}}"),
        }
    }
}

impl Primitive {
    /// The built-in rule that this is the body of.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Primitive::Any => "any",
            Primitive::End => "end",
            Primitive::Lower => "lower",
            Primitive::Upper => "upper",
            Primitive::UnicodeLtmo => "unicodeLtmo",
            Primitive::UnicodeChar => "unicodeChar",
            Primitive::CaseInsensitive => "caseInsensitive",
            Primitive::ApplySyntactic => "applySyntactic",
            Primitive::Indent => "indent",
            Primitive::Dedent => "dedent",
            Primitive::Newline => "newline",
            Primitive::Scanner => "(a scanner)",
        }
    }

    fn parameter(self) -> Option<&'static str> {
        match self {
            Primitive::UnicodeChar => Some("property"),
            Primitive::CaseInsensitive => Some("str"),
            Primitive::ApplySyntactic => Some("app"),
            Primitive::Any
            | Primitive::End
            | Primitive::Lower
            | Primitive::Upper
            | Primitive::UnicodeLtmo
            | Primitive::Indent
            | Primitive::Dedent
            | Primitive::Newline
            | Primitive::Scanner => None,
        }
    }
}

fn precedence(expr: &Expr) -> Precedence {
    match expr.kind() {
        ExprKind::Choice(_) => Precedence::Choice,
        ExprKind::Sequence(parts) if !parts.is_empty() => Precedence::Sequence,
        ExprKind::Labelled(..) => Precedence::Labelled,
        ExprKind::Repeat(..) => Precedence::Repeat,
        ExprKind::Not(_) | ExprKind::Lookahead(_) => Precedence::Predicate,
        ExprKind::Lexical(_) => Precedence::Lexical,
        ExprKind::Terminal(_)
        | ExprKind::Unmatchable(_)
        | ExprKind::Range(..)
        | ExprKind::BackReference(_)
        | ExprKind::Apply { .. }
        | ExprKind::Parameter { .. }
        | ExprKind::Sequence(_)
        | ExprKind::Primitive(_) => Precedence::Primary,
    }
}

fn write_prefixed(out: &mut String, sign: char, inner: &Expr, place: Precedence, fill: &mut Fill) {
    out.push(sign);
    write_expr(out, inner, place, fill);
}

fn write_arguments(out: &mut String, arguments: &[Expr], fill: &mut Fill<'_>) {
    if !arguments.is_empty() {
        out.push('<');
        write_list(out, arguments, ", ", Precedence::Sequence, fill);
        out.push('>');
    }
}

fn write_list(out: &mut String, parts: &[Expr], between: &str, place: Precedence, fill: &mut Fill) {
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            out.push_str(between);
        }
        write_expr(out, part, place, fill);
    }
}
