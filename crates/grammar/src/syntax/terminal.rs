//! Terminals, ranges and escapes.

use super::ast::{ExprKind, Extension};
use super::scanner::{Parse, Parser};
use crate::diagnostic::quote_into;
use crate::{Diagnostic, Span};

/// A quoted text.
pub(super) struct Literal {
    /// One for each character or escape. Escapes may give surrogates, and numbers past Unicode.
    code_points: Vec<u32>,
    pub(super) span: Span,
    form_feeds: Vec<Span>,
    /// The escapes past Unicode.
    invalid: Vec<(u32, Span)>,
}

impl<'s> Parser<'s> {
    pub(super) fn terminal_or_range(&mut self) -> Parse<ExprKind<'s>> {
        let first = self.next_literal()?;
        if !self.rest().starts_with("..") || self.rest().starts_with("...") {
            return Ok(first.text().map_or_else(ExprKind::Unmatchable, ExprKind::Terminal));
        }
        self.eat("..");
        if self.peek() != Some(b'"') {
            return Err(self.unexpected("a terminal to end the range"));
        }
        let last = self.next_literal()?;
        Ok(ExprKind::Range(self.range_end(&first)?, self.range_end(&last)?))
    }

    /// Reads the literal whose opening quote is at `start`. An example may be a JSON string too.
    pub(super) fn literal_at(&self, start: usize, is_example: bool) -> Parse<Literal> {
        let (mut code_points, mut form_feeds, mut invalid) = (Vec::new(), Vec::new(), Vec::new());
        let mut offset = start + 1;
        loop {
            match self.text[offset..].chars().next() {
                None | Some('\n') => return Err(self.unclosed_terminal(Span::new(start, offset))),
                Some('"') => {
                    let span = Span::new(start, offset + 1);
                    return Ok(Literal { code_points, span, form_feeds, invalid });
                }
                Some('\\') if is_example && self.byte(offset + 1) == Some(b'/') => offset += 1,
                Some('\\') => {
                    let (code_point, length) =
                        escape(&self.text[offset..]).ok_or_else(|| self.bad_escape(offset))?;
                    let span = Span::new(offset, offset + length);
                    if self.byte(offset + 1) == Some(b'f') {
                        form_feeds.push(span);
                    }
                    if code_point > char::MAX.into() {
                        invalid.push((code_point, span));
                    }
                    code_points.push(code_point);
                    offset += length;
                }
                Some(character) => {
                    code_points.push(character.into());
                    offset += character.len_utf8();
                }
            }
        }
    }

    fn next_literal(&mut self) -> Parse<Literal> {
        let literal = self.literal_at(self.offset, false)?;
        literal.form_feeds.iter().for_each(|&span| self.note(Extension::FormFeed, span));
        for &(number, span) in &literal.invalid {
            let message = format!("U+{number:X} is not a Unicode code point");
            let error = Diagnostic::error("invalid-code-point", message).at(self.source, span);
            self.errors.push(error.with_hint("the last one is `\\u{10FFFF}`"));
        }
        self.advance_to(literal.span.end());
        Ok(literal)
    }

    fn range_end(&self, literal: &Literal) -> Parse<u32> {
        if let [only] = literal.code_points[..] {
            return Ok(only);
        }
        let error = self.syntax_error(literal.span, "each end of a range is exactly one character");
        Err(match joined(&literal.code_points).collect::<Vec<_>>()[..] {
            [pair] => error.with_hint(format!("write this pair as `\"\\u{{{pair:X}}}\"`")),
            _ => error,
        })
    }

    fn unclosed_terminal(&self, span: Span) -> Diagnostic {
        let written = &self.text[span.range()];
        let hint = if written.contains(['“', '”']) {
            "a terminal ends with a straight quote, `\"`, not a curly one"
        } else if written.contains("\\\"") {
            "`\\\"` is a quote inside the terminal; a backslash is written `\\\\`"
        } else {
            "a terminal ends on its own line; a line break in it is written `\\n`"
        };
        self.syntax_error(span, "this terminal has no closing quote").with_hint(hint)
    }

    fn bad_escape(&self, offset: usize) -> Diagnostic {
        let letter = self.text[offset + 1..].chars().next().filter(|c| !c.is_control());
        let span = Span::new(offset, offset + 1 + letter.map_or(0, char::len_utf8));
        let written = &self.text[span.range()];
        let hint = match letter {
            Some('x') => "`\\x` takes two hexadecimal digits",
            Some('u') => "`\\u` takes four hexadecimal digits, or one to six in braces",
            Some('d') => "a digit is the rule `digit`, outside quotes",
            Some('s') => "white space is the rule `space`, outside quotes",
            Some('w') => "a letter or a digit is the rule `alnum`, outside quotes",
            Some('0') => "write `\\x00`",
            Some('v') => "write `\\x0B`",
            _ => r#"the escapes are \\ \" \' \b \f \n \r \t \xHH \uHHHH and \u{H…}"#,
        };
        self.syntax_error(span, format!("`{written}` is not a valid escape")).with_hint(hint)
    }
}

impl Literal {
    /// The text; or, if no string can hold it, its quoted form.
    pub(super) fn text(&self) -> Result<String, String> {
        joined(&self.code_points).map(char::from_u32).collect::<Option<_>>().ok_or_else(|| {
            let mut quoted = String::from('"');
            joined(&self.code_points).for_each(|code_point| quote_into(&mut quoted, code_point));
            quoted + "\""
        })
    }
}

/// Joins each pair of surrogates into its code point.
fn joined(code_points: &[u32]) -> impl Iterator<Item = u32> {
    let mut rest = code_points.iter().copied().peekable();
    std::iter::from_fn(move || {
        let first = rest.next()?;
        let is_high = (0xD800..0xDC00).contains(&first);
        Some(match rest.next_if(|low| is_high && (0xDC00..0xE000).contains(low)) {
            Some(low) => 0x10000 + ((first - 0xD800) << 10) + (low - 0xDC00),
            None => first,
        })
    })
}

/// The value and the length of the escape that `text` starts with.
fn escape(text: &str) -> Option<(u32, usize)> {
    let hex = |start: usize, length: usize| {
        let digits = text.get(start..start + length)?;
        digits.chars().try_fold(0, |value, digit| Some(value * 16 + digit.to_digit(16)?))
    };
    let simple = match *text.as_bytes().get(1)? {
        byte @ (b'\\' | b'"' | b'\'') => byte,
        b'b' => 0x08,
        b'f' => 0x0C,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'x' => return Some((hex(2, 2)?, 4)),
        b'u' if text[2..].starts_with('{') => {
            let length = text.bytes().skip(3).take(7).position(|byte| byte == b'}')?;
            return Some((hex(3, length).filter(|_| length > 0)?, length + 4));
        }
        b'u' => return Some((hex(2, 4)?, 6)),
        _ => return None,
    };
    Some((simple.into(), 2))
}
