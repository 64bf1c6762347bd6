//! The layout of one rule.
//!
//! A rule that its author wrote on one line stays there, if it fits and has no cases to list. Any
//! other has its head on a line of its own:
//!
//! ```text
//!   Loop
//!     = "while" Exp Block      -- while
//!     | "for" name "in" Exp ".." Exp ("step" Exp)? ("when" Exp)? ("until" Exp)?
//!         ("as" label)? Block  -- for
//! ```
//!
//! Alternatives that share a line form a *row*, and keep sharing it while it fits. Inside an
//! alternative, the author's line breaks stay only if it needs some.

use std::ops::Range;

use super::RULE_INDENT;
use super::piece::{Gap, Piece};
use crate::syntax::LexemeKind::{CaseMark, CaseName, Operator, Punctuation};

const WIDTH: usize = 100;
const OPERATOR_INDENT: usize = 4;
/// Deeper brackets indent no further, so that some of the line is left.
const MOST_LEVELS: usize = 12;

/// The pieces of a rule, with their gaps chosen.
pub(super) fn lay_out<'s>(pieces: &[Piece<'s>]) -> Vec<Piece<'s>> {
    let mut rule = Rule::new(pieces.to_vec());
    rule.pieces[0].gap = Gap::line(RULE_INDENT);
    if !rule.stays_on_one_line() {
        rule.spread();
        rule.align_cases();
    }
    rule.pieces
}

struct Rule<'s> {
    pieces: Vec<Piece<'s>>,
    /// For each piece, how many brackets are open around it.
    depths: Vec<usize>,
    /// For each piece, the indent of a line that starts with it.
    indents: Vec<usize>,
    operator: usize,
    /// Whether a comment comes between the operator and the body. The operator then stays with the
    /// head, so that the comment can stand above the first alternative.
    is_hanging: bool,
    has_cases: bool,
    /// The piece that would start each alternative's line: mostly the operator, then each `|`.
    starts: Vec<usize>,
}

impl<'s> Rule<'s> {
    fn new(mut pieces: Vec<Piece<'s>>) -> Rule<'s> {
        let operator = pieces.iter().position(|piece| piece.kind == Operator);
        let operator = operator.expect("a rule without syntax errors has an operator");
        let first = next_token(&pieces, operator);
        let is_hanging = first
            .is_some_and(|first| pieces[operator + 1..=first].iter().any(|it| it.must_start_line));
        let mut bars = top_level_bars(&pieces);
        if let Some(first) = first.filter(|&it| is_hanging && !bars.is_empty() && bars[0] != it) {
            let old = pieces[first];
            pieces[first] = Piece { breaks: 0, must_start_line: false, gap: Gap::Spaces(1), ..old };
            pieces.insert(first, Piece { kind: Punctuation, text: "|", ..old });
            bars = top_level_bars(&pieces);
        }

        let mut starts = vec![first.filter(|_| is_hanging).unwrap_or(operator)];
        for &bar in bars.iter().filter(|&&bar| Some(bar) != first) {
            // A bar that a comment follows on its line cannot move down without that comment.
            let ends_line = |&next: &usize| {
                pieces[bar].breaks == 0
                    && pieces[bar + 1].breaks == 0
                    && pieces[next].must_start_line
            };
            starts.push(next_token(&pieces, bar).filter(ends_line).unwrap_or(bar));
        }
        starts.dedup();
        let has_cases = pieces.iter().any(|piece| piece.kind == CaseMark);
        let (depths, indents) = (depths(&pieces), Vec::new());
        let mut rule = Rule { pieces, depths, indents, operator, is_hanging, has_cases, starts };
        rule.indents = rule.choose_indents();
        rule
    }

    fn choose_indents(&self) -> Vec<usize> {
        let has_bars = self.starts.len() > 1;
        let bar = match self.is_hanging {
            true => OPERATOR_INDENT,
            false => OPERATOR_INDENT + self.pieces[self.operator].text.len() - 1,
        };
        let body = if self.is_hanging && !has_bars { bar } else { bar + 2 };
        let continued = if has_bars || self.has_cases { body + 2 } else { body };
        let mut indents = vec![OPERATOR_INDENT; self.pieces.len()];
        let mut is_first_item = true;
        for (index, piece) in self.tokens(self.operator + 1..self.pieces.len()) {
            let is_top_level_bar = piece.is_bar() && self.depths[index] == 0;
            indents[index] = match (is_top_level_bar, is_first_item) {
                (true, _) => bar,
                (false, true) => body,
                (false, false) => continued + 2 * self.depths[index].min(MOST_LEVELS),
            };
            is_first_item = is_top_level_bar;
        }
        // A comment stands above what follows it. No rule ends with one.
        for index in (0..self.pieces.len()).rev().filter(|&it| self.pieces[it].is_comment()) {
            indents[index] = indents[index + 1];
        }
        indents
    }

    fn stays_on_one_line(&self) -> bool {
        let lists_cases = self.has_cases && self.starts.len() > 1;
        let was_spread = self.starts.iter().any(|&start| self.has_break_at(start));
        !lists_cases && !was_spread && self.fits(0..self.pieces.len())
    }

    fn spread(&mut self) {
        for index in 1..self.pieces.len() {
            if self.pieces[index].must_start_line {
                self.start_line(index);
            }
        }
        let ends = self.starts[1..].iter().copied().chain([self.pieces.len()]);
        let alternatives = Vec::from_iter(self.starts.iter().zip(ends).map(|(&start, end)| {
            let last = self.tokens(start..end).next_back().map_or(start, |(index, _)| index);
            start..last + 1
        }));
        let shares_row =
            |_: &_, next: &Range<usize>| !self.has_cases && !self.has_break_at(next.start);
        for row in Vec::from_iter(alternatives.chunk_by(shares_row)) {
            self.lay_out_row(row);
        }
    }

    fn lay_out_row(&mut self, row: &[Range<usize>]) {
        let mut line_start = row[0].start;
        self.start_line(line_start);
        if self.fits(line_start..row[row.len() - 1].end) {
            return;
        }
        // A list of keywords or ranges fills its lines. Longer alternatives get a line each.
        let is_one_word = |alternative: &Range<usize>| {
            let mut rest = self.pieces[alternative.clone()].iter().skip(2);
            rest.all(|piece| matches!(piece.gap, Gap::Spaces(0)))
        };
        let is_list = row.iter().all(is_one_word);
        for alternative in row {
            if is_list && self.fits(line_start..alternative.end) {
                continue;
            }
            line_start = alternative.start;
            self.start_line(line_start);
            if !self.fits(alternative.clone()) {
                self.wrap(alternative.clone());
            }
        }
    }

    /// Breaks an alternative where its author did, and then wherever a line is still too long.
    fn wrap(&mut self, alternative: Range<usize>) {
        for index in alternative.start + 1..alternative.end {
            if self.can_break_before(index) && self.has_break_at(index) {
                self.start_line(index);
            }
        }
        let (mut index, mut column, mut best) = (alternative.start, 0, None::<usize>);
        // Outer places are better than inner ones, and among those a `|` is best.
        let rank = |rule: &Rule, index: usize| (rule.depths[index], !rule.pieces[index].is_bar());
        while index < alternative.end {
            if self.pieces[index].starts_line() {
                best = None;
            } else if self.can_break_before(index)
                && best.is_none_or(|best| rank(self, index) <= rank(self, best))
            {
                best = Some(index);
            }
            column = self.pieces[index].end_column(column);
            match best.filter(|_| column > WIDTH && !self.pieces[index].is_comment()) {
                Some(place) => {
                    self.start_line(place);
                    index = place;
                }
                None => index += 1,
            }
        }
    }

    /// Moves the case names to one column: the rightmost at which they all fit. A line that is too
    /// long for that is left out.
    fn align_cases(&mut self) {
        // Each case's `--`, the column before it, and the width from there on.
        let mut cases: Vec<(usize, usize, usize)> = Vec::new();
        let mut column = 0;
        for (index, piece) in self.pieces.iter().enumerate() {
            if piece.kind == CaseMark && !piece.starts_line() {
                let name = next_token(&self.pieces, index).unwrap_or(index);
                let width = self.pieces[index..=name].iter().fold(0, |at, it| it.end_column(at));
                cases.push((index, column, width));
            }
            column = piece.end_column(column);
        }
        cases.sort_by_key(|&(_, column, _)| column);
        let mut widest = 0;
        let fitting = cases.iter().take_while(|&&(_, column, width)| {
            widest = width.max(widest);
            column + widest <= WIDTH
        });
        let fitting = Vec::from_iter(fitting);
        let common = fitting.last().map_or(0, |&&(_, column, _)| column);
        for &(index, column, _) in fitting {
            self.pieces[index].gap = Gap::Spaces(2 + common - column);
        }
    }

    /// Whether the author broke the line before a piece or, if it is an operator or a `|`, after it.
    fn has_break_at(&self, index: usize) -> bool {
        let piece = &self.pieces[index];
        let next = self.pieces.get(index + 1).filter(|_| piece.is_bar() || piece.kind == Operator);
        piece.breaks > 0 || next.is_some_and(|next| next.breaks > 0)
    }

    fn can_break_before(&self, index: usize) -> bool {
        let (before, piece) = (&self.pieces[index - 1], &self.pieces[index]);
        let holds_on = before.is_comment() || before.is_bar() || before.kind == Operator;
        let is_held = piece.is_comment() || matches!(piece.kind, CaseMark | CaseName);
        matches!(piece.gap, Gap::Spaces(1..)) && !holds_on && !is_held
    }

    /// Whether pieces, of which the first starts a line, can stay on it.
    fn fits(&self, range: Range<usize>) -> bool {
        let (first, rest) = (&self.pieces[range.start], &self.pieces[range.start + 1..range.end]);
        let advance = |column: usize, piece: &Piece| {
            Some(piece.end_column(column)).filter(|&end| end <= WIDTH && !piece.must_start_line)
        };
        rest.iter().try_fold(first.end_column(0), advance).is_some()
    }

    fn start_line(&mut self, index: usize) {
        let piece = &mut self.pieces[index];
        // A blank line can set groups of alternatives apart.
        let is_after_blank = piece.breaks > 1
            && index > self.operator + 1
            && (piece.is_comment() || piece.is_bar() && self.depths[index] == 0);
        piece.gap = Gap::Line { indent: self.indents[index], is_after_blank };
    }

    /// The pieces in `range` that are no comments, with their indexes.
    fn tokens(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = (usize, &Piece<'s>)> {
        range.map(|index| (index, &self.pieces[index])).filter(|(_, piece)| !piece.is_comment())
    }
}

/// The first piece after `index` that is no comment.
fn next_token(pieces: &[Piece], index: usize) -> Option<usize> {
    (index + 1..pieces.len()).find(|&next| !pieces[next].is_comment())
}

fn depths(pieces: &[Piece]) -> Vec<usize> {
    let step = |depth: &mut usize, piece: &Piece| {
        *depth -= usize::from(matches!(piece.text, ")" | ">"));
        let here = *depth;
        *depth += usize::from(matches!(piece.text, "(" | "<"));
        Some(here)
    };
    pieces.iter().scan(0, step).collect()
}

fn top_level_bars(pieces: &[Piece]) -> Vec<usize> {
    let depths = depths(pieces);
    (0..pieces.len()).filter(|&index| pieces[index].is_bar() && depths[index] == 0).collect()
}
