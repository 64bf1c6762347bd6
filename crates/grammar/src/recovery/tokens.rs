//! A stretch of broken text as tokens, with its line breaks among them.

use std::ops::Range;

use crate::explanation::{Class, Lexicon, bracket};

/// A token's kind, as a small number: all names are one symbol, and each literal is its own.
pub(super) type Symbol = u16;

pub(super) const WORD: Symbol = 0;
pub(super) const NUMBER: Symbol = 1;
pub(super) const STRING: Symbol = 2;
/// The opener of a string or a comment that is not closed.
pub(super) const UNCLOSED: Symbol = 3;
const OTHER: Symbol = 4;
/// The start or the end of the stretch.
pub(super) const EDGE: Symbol = 5;
/// A line break after which the indentation is one level shallower, or several.
pub(super) const DEDENT: Symbol = 6;
pub(super) const LONG_DEDENT: Symbol = 7;
/// Those two, and the line breaks after which it is the same or deeper.
const LINE_BREAKS: [Symbol; 4] = [DEDENT, LONG_DEDENT, 8, 9];
pub(super) const FIRST_LITERAL: Symbol = 10;

/// A token, or all the white space and comments between two tokens on different lines.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) symbol: Symbol,
    /// The kind of bracket that it is, and whether it opens.
    pub(super) bracket: Option<(u8, bool)>,
    /// The level of indentation of its line. For a line break, of the next line.
    pub(super) indentation: u16,
}

impl Token {
    pub(super) fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub(super) fn is_line_break(&self) -> bool {
        (DEDENT..FIRST_LITERAL).contains(&self.symbol)
    }

    /// Whether it is a token of the language.
    pub(super) fn is_real(&self) -> bool {
        self.symbol != EDGE && !self.is_line_break()
    }

    /// A token that is not in the text.
    pub(super) fn made_up(symbol: Symbol, bracket: Option<(u8, bool)>, indentation: u16) -> Token {
        Token { start: 0, end: 0, symbol, bracket, indentation }
    }

    pub(super) fn line_break(from: u16, to: u16) -> Token {
        let [.., same, deeper] = LINE_BREAKS;
        let symbol = match i32::from(to) - i32::from(from) {
            ..-1 => LONG_DEDENT,
            -1 => DEDENT,
            0 => same,
            1.. => deeper,
        };
        Token::made_up(symbol, None, to)
    }
}

pub(super) fn symbol_of(class: Class) -> Symbol {
    match class {
        Class::Literal(index) => FIRST_LITERAL + index,
        Class::Word => WORD,
        Class::Number => NUMBER,
        Class::String(_) => STRING,
        Class::Unclosed(_) => UNCLOSED,
        Class::Comment(_) | Class::Other => OTHER,
    }
}

/// The tokens that start in `range`, with no edges. Their indentation is still a width.
pub(super) fn read(lexicon: &Lexicon, text: &[u8], range: Range<usize>) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(range.len() / 3 + 2);
    let line_start = |at: usize| {
        memchr::memrchr(b'\n', &text[at.saturating_sub(400)..at])
            .map(|it| it + at.saturating_sub(400) + 1)
    };
    let mut indentation = width_of_margin(&text[line_start(range.start).unwrap_or(0)..]);
    let (mut at, mut gap_start, mut new_line) = (range.start, range.start, None);
    loop {
        let lexeme = match text.get(at).filter(|_| at < range.end) {
            Some(&byte) if byte <= b' ' => {
                at += 1;
                new_line = if byte == b'\n' { Some(at) } else { new_line };
                continue;
            }
            Some(_) => Some(lexicon.lexeme(text, at)),
            None => None,
        };
        if let Some(comment) = lexeme.filter(|it| matches!(it.class, Class::Comment(_))) {
            at = comment.end;
            continue;
        }
        if let Some(line) = new_line.take() {
            let next = if lexeme.is_some() { width_of_margin(&text[line..]) } else { 0 };
            tokens.push(Token {
                start: gap_start,
                end: at,
                ..Token::line_break(indentation, next)
            });
            indentation = next;
        }
        let Some(lexeme) = lexeme else { return tokens };
        let is_literal = matches!(lexeme.class, Class::Literal(_));
        let bracket = bracket(&text[at..lexeme.end]).filter(|_| is_literal);
        tokens.push(Token {
            start: at,
            end: lexeme.end,
            symbol: symbol_of(lexeme.class),
            bracket,
            indentation,
        });
        (at, gap_start) = (lexeme.end, lexeme.end);
    }
}

/// Turns the width of each line's margin into a level, rounding down, and gives the width of one level. That is
/// the widest of the usual ones to which nearly all lines keep.
pub(super) fn round_indentation(tokens: &mut [Token]) -> u16 {
    let margins = || tokens.iter().filter(|it| it.is_line_break() && it.indentation > 0);
    let fits = |step: &u16| {
        let odd = margins().filter(|it| it.indentation % step != 0).count();
        margins().count() > 2 * odd && odd <= 1 + margins().count() / 6
    };
    let is_narrow = margins().count() > 0 && margins().all(|it| it.indentation == 1);
    let step = [4, 3].into_iter().find(fits).unwrap_or(if is_narrow { 1 } else { 2 });
    let mut last = 0;
    for token in tokens {
        token.indentation /= step;
        if token.is_line_break() {
            token.symbol = Token::line_break(last, token.indentation).symbol;
        }
        last = token.indentation;
    }
    step
}

/// How deeply a line is indented.
pub(super) fn width_of_margin(line: &[u8]) -> u16 {
    let margin = line.iter().take(400).take_while(|&&byte| byte == b' ' || byte == b'\t');
    margin.map(|&byte| if byte == b'\t' { 4 } else { 1 }).sum()
}
