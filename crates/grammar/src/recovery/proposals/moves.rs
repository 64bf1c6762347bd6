//! What a move does to the tokens, and to the text.

use std::ops::Range;

use super::additions::Addition;
use super::{Move, Proposals};
use crate::explanation::bracket;
use crate::recovery::repair::{Kind, Repair};
use crate::recovery::tokens::{self, EDGE, LONG_DEDENT, Token};
use crate::recovery::window::Window;

impl Proposals<'_> {
    /// The tokens that a move removes, and those that it puts there.
    pub(super) fn effect(&self, token: usize, action: Move) -> (Range<usize>, Few) {
        let tokens = &self.window.tokens;
        let (before, here) = (tokens[token - 1], tokens[token]);
        let made_up = |index: u16, indentation| {
            let Addition { symbol, bracket, .. } = self.additions[usize::from(index)];
            Token::made_up(symbol, bracket, indentation)
        };
        match action {
            Move::Delete if before.is_line_break() && tokens[token + 1].is_line_break() => {
                let joined =
                    Token::line_break(tokens[token - 2].indentation, tokens[token + 1].indentation);
                (token - 1..token + 2, Few::of(&[joined]))
            }
            Move::FarSites | Move::Site | Move::Delete => (token..token + 1, Few::of(&[])),
            Move::Insert(index) => {
                let line = if here.is_real() { here } else { before };
                (token..token, Few::of(&[made_up(index, line.indentation)]))
            }
            Move::InsertLine(index) => {
                let own = self.indentation_of_new_line(token, index);
                let breaks = [
                    Token::line_break(before.indentation, own),
                    Token::line_break(own, here.indentation),
                ];
                (token..token + 1, Few::of(&[breaks[0], made_up(index, own), breaks[1]]))
            }
            Move::Replace(index) | Move::Respell(index) => {
                (token..token + 1, Few::of(&[made_up(index, here.indentation)]))
            }
        }
    }

    /// That of the white space on a blank line, or else that of the block that may be closed.
    fn indentation_of_new_line(&self, token: usize, addition: u16) -> u16 {
        let Window { input, tokens, step, .. } = self.window;
        let opener = self.additions[usize::from(addition)].bracket.and(self.window.opener(token));
        match (self.window.blank_line(token), opener) {
            (Some((line, true)), _) => tokens::width_of_margin(&input[line..]) / step,
            (_, Some(opener)) => opener.indentation,
            _ => tokens[token].indentation + u16::from(tokens[token].symbol == LONG_DEDENT),
        }
    }

    /// The edit of the text, unless the move has none here.
    pub(super) fn repair(&self, token: usize, action: Move) -> Option<Repair> {
        let Window { input, tokens, .. } = self.window;
        let (before, here) = (tokens[token - 1], tokens[token]);
        let kind = Kind::Token { opener: self.window.opener(token).map(Token::range) };
        let addition = |index: u16| &self.additions[usize::from(index)];
        Some(match action {
            Move::FarSites | Move::Site => return None,
            Move::Delete => Repair::apart(kind, input, here.range(), &[]),
            Move::Respell(index) => {
                Repair::new(Kind::Spelling, here.range(), &*addition(index).text)
            }
            Move::Replace(index) => {
                let Addition { text, bracket, .. } = addition(index);
                let is_opener = bracket.is_some_and(|(_, opens)| opens);
                let is_seated_last = before.is_line_break()
                    && !is_opener
                    && (bracket.is_some() || !tokens[token + 1].is_real());
                Repair { is_seated_last, ..Repair::apart(kind, input, here.range(), text) }
            }
            Move::Insert(index) => {
                let Addition { text, bracket, .. } = addition(index);
                let clings_left = clings(text);
                let at = match () {
                    _ if !before.is_real() && here.symbol == EDGE && token > 1 => return None,
                    _ if !before.is_real() => here.start,
                    _ if input[before.end..here.start].starts_with(b"  ") && !clings_left => {
                        before.end + 1
                    }
                    _ if clings_left => before.end,
                    _ => here.start,
                };
                // In `a b`, an addition goes between two spaces.
                let is_loose = at == here.start
                    && at > before.end
                    && here.is_real()
                    && !clings_left
                    && bracket.is_none()
                    && !clings(&input[here.range()]);
                Repair::apart(
                    kind,
                    input,
                    at..at,
                    &[&text[..], if is_loose { &b" "[..] } else { &[] }].concat(),
                )
            }
            Move::InsertLine(index) => {
                let level = self.indentation_of_new_line(token, index);
                let model =
                    tokens[..token].iter().rfind(|it| it.is_real() && it.indentation == level);
                let margin = model.map_or(&[][..], |it| self.window.margin(it.start));
                let text = &addition(index).text;
                match self.window.blank_line(token) {
                    Some((line, true)) => {
                        let at = line + self.window.margin(line).len();
                        Repair::new(kind, at..at, &**text)
                    }
                    Some((line, false)) => Repair::new(kind, line..line, [margin, text].concat()),
                    None => {
                        let at = here.start + memchr::memchr2(b'\r', b'\n', &input[here.range()])?;
                        let line_end: &[u8] = if input[at] == b'\r' { b"\r\n" } else { b"\n" };
                        Repair::new(kind, at..at, [line_end, margin, text].concat())
                    }
                }
            }
        })
    }
}

/// Whether a token is written right after the one before it.
fn clings(token: &[u8]) -> bool {
    matches!(bracket(token), Some((_, false))) || matches!(token, [b',' | b';' | b':' | b'.'])
}

/// Up to three tokens, with no allocation.
pub(super) struct Few([Token; 3], usize);

impl Few {
    fn of(tokens: &[Token]) -> Few {
        let mut few = Few([Token::made_up(EDGE, None, 0); 3], tokens.len());
        few.0[..tokens.len()].copy_from_slice(tokens);
        few
    }
}

impl AsRef<[Token]> for Few {
    fn as_ref(&self) -> &[Token] {
        &self.0[..self.1]
    }
}
