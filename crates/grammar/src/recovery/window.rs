//! The tokens around a failure, and the evidence in them.

use std::ops::Range;

use super::habits::Habits;
use super::layout::Layout;
use super::tokens::{self, EDGE, Token};
use crate::explanation::{Language, Scene};

/// The weights of a file's habits, and of one fault of layout, in a cost.
pub(super) const HABIT: f32 = 0.7;
pub(super) const FAULT: f32 = 3.0;

/// How many bytes after a failure a trial reads. If the text ends soon after that, it reads all.
const HORIZON: usize = 1500;

/// The tokens around a failure, between two edges.
pub(super) struct Window<'a> {
    pub(super) input: &'a [u8],
    pub(super) tokens: Vec<Token>,
    pub(super) habits: Habits,
    pub(super) layout: Layout,
    /// The token at the failure.
    pub(super) failure: usize,
    /// Where trials stop reading.
    pub(super) horizon: usize,
    /// The width of one level of indentation.
    pub(super) step: u16,
}

impl<'a> Window<'a> {
    /// Reaches about `radius` bytes back from the failure.
    pub(super) fn new(
        language: &Language<'_>,
        input: &'a [u8],
        scene: &Scene<'_>,
        radius: usize,
    ) -> Window<'a> {
        let lexicon = language.lexicon();
        let wanted = if scene.position < 3 * radius { 0 } else { scene.position - radius };
        // The end of something that has matched is not inside a string or a comment.
        let levels = scene.deepest_heads().flat_map(|head| scene.spine(head));
        let ends = levels.filter_map(|level| {
            let count = level.parts.partition_point(|part| part.range().end <= wanted);
            level.parts[..count]
                .last()
                .map(|part| part.range().end)
                .or((level.start <= wanted).then_some(level.start))
        });
        let start = match ends.max().unwrap_or(0) {
            end if end + radius >= wanted => end,
            _ => memchr::memchr(b'\n', &input[wanted..scene.position])
                .map_or(wanted, |len| wanted + len),
        };
        let start = (start..scene.position).find(|&at| input[at] & 0xC0 != 0x80).unwrap_or(start);
        let is_end_near = input.len() - scene.position < 4 * HORIZON;
        let end = if is_end_near { input.len() } else { scene.position + HORIZON };
        let mut tokens = tokens::read(lexicon, input, start..end);
        let horizon = (tokens.last().map_or(end, |last| last.end.max(end))..input.len())
            .find(|&at| input[at] & 0xC0 != 0x80)
            .unwrap_or(input.len());
        let step = tokens::round_indentation(&mut tokens);
        let edge = |at| Token { start: at, end: at, ..Token::made_up(EDGE, None, 0) };
        tokens.insert(0, edge(start));
        tokens.push(edge(horizon));
        let habits = Habits::new(&tokens, lexicon.literals.len());
        let layout = Layout::new(&tokens, [start == 0, horizon == input.len()]);
        let mut window = Window { input, tokens, habits, layout, failure: 0, horizon, step };
        window.failure = window.token_from(scene.position);
        window
    }

    /// The first token that ends after `position`, or else the last edge.
    pub(super) fn token_from(&self, position: usize) -> usize {
        self.tokens.partition_point(|token| token.end <= position).clamp(1, self.tokens.len() - 1)
    }

    /// The innermost open bracket at a token.
    pub(super) fn opener(&self, token: usize) -> Option<&Token> {
        self.layout.enclosing[token].map(|index| &self.tokens[index as usize])
    }

    /// Whether it reaches back to the start of the text, or to the open bracket around the failure.
    /// A bracket that is lacking or too many before that one would have shown sooner.
    pub(super) fn is_enclosed(&self) -> bool {
        self.tokens[0].start == 0 || self.opener(self.failure).is_some()
    }

    /// The white space that starts the line of `position`.
    pub(super) fn margin(&self, position: usize) -> &'a [u8] {
        let from = position.saturating_sub(400);
        let line = &self.input[memchr::memrchr(b'\n', &self.input[from..position])
            .map_or(from, |len| from + len + 1)..];
        &line[..line.iter().take(400).take_while(|&&byte| byte == b' ' || byte == b'\t').count()]
    }

    /// Whether the white space before a token looks as if another had stood there: two spaces, a
    /// space at a line's end, or a margin that is no whole level.
    pub(super) fn has_hole(&self, token: usize) -> bool {
        let (before, here) = (self.tokens[token - 1], self.tokens[token]);
        if here.is_line_break() {
            let gap = &self.input[here.range()];
            let spaces = gap.iter().take_while(|&&byte| byte == b' ').count();
            return spaces > 0 && matches!(gap.get(spaces), Some(b'\n' | b'\r'));
        }
        if !before.is_real() {
            let width = tokens::width_of_margin(self.margin(here.start));
            return here.is_real()
                && (!width.is_multiple_of(self.step) || width > 0 && here.start < 4);
        }
        matches!(&self.input[before.end..here.start], b"  " | b"   ")
    }

    /// The start of a blank line inside a line break, and whether it has white space, which is
    /// preferred.
    pub(super) fn blank_line(&self, token: usize) -> Option<(usize, bool)> {
        let gap = self.tokens[token];
        let text = &self.input[gap.start..if gap.is_line_break() { gap.end } else { gap.start }];
        let is_last = gap.end == self.input.len();
        let blanks = memchr::memchr_iter(b'\n', text).take(20).filter_map(|len| {
            let line = &text[len + 1..];
            let spaces = line.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
            let is_blank = line.get(spaces).map_or(is_last, |byte| b"\r\n".contains(byte));
            is_blank.then_some((gap.start + len + 1, spaces > 0))
        });
        blanks.min_by_key(|&(_, has_space)| !has_space)
    }

    /// How many tokens lie wholly in a range. A line break counts, since lines tend to stand alone.
    pub(super) fn count(&self, range: Range<usize>) -> usize {
        let tokens = &self.tokens[self.token_from(range.start)..];
        tokens
            .iter()
            .take_while(|token| token.end <= range.end)
            .skip_while(|token| !token.is_real())
            .filter(|token| token.symbol != EDGE)
            .count()
    }
}
