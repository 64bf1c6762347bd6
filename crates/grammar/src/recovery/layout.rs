//! Where brackets and indentation disagree.
//!
//! A missing `}` makes a match fail long after the place, since later braces close what it should
//! have. But people indent as they mean:
//!
//! ```text
//! function f() {
//!   if (a) {
//!     b();
//!   c();        <- no deeper than the line of the open `{`
//! }             <- closes a `{` whose line is indented otherwise
//! ```
//!
//! Each such *fault* makes the tokens around it suspects, and an edit that removes faults gains.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::Token;
use crate::threshold::threshold;

/// An opening bracket that is not closed yet.
#[derive(Clone, Copy, PartialEq)]
struct Opener {
    /// Of the token, before any edit.
    index: usize,
    kind: u8,
    /// The indentation of its line, and of the line on which its statement began.
    indentations: [u16; 2],
    ends_line: bool,
    is_blamed: bool,
}

/// How many openers down a closer may find its own.
const DEEPEST_MISMATCH: usize = 3;
/// How many tokens lie between two snapshots of the reader.
const STRIDE: usize = threshold(64, 3);

/// The layout of a stretch of tokens.
pub(super) struct Layout {
    pub(super) faults: usize,
    /// The tokens at which a bracket may be lacking or too many.
    pub(super) suspects: Vec<usize>,
    /// For each token, the innermost opener around it.
    pub(super) enclosing: Vec<Option<u32>>,
    /// Whether the stretch ends where the text does.
    is_at_end: bool,
    /// The reader before some tokens, with their indexes and the faults before them. The reading of
    /// an edit starts from one, and ends at the first that it agrees with again.
    snapshots: Vec<(usize, Reader, usize)>,
    /// What each edit so far has changed. Most replacements of a bracket are the same to the layout.
    changes: RefCell<FxHashMap<Edit, f32>>,
}

/// All that the layout sees of an edit: its range, and whether each new token is real, its bracket
/// and its indentation.
type Edit = (Range<usize>, Vec<(bool, Option<(u8, bool)>, u16)>);

/// What the tokens so far mean for those to come.
#[derive(Clone, PartialEq)]
struct Reader {
    /// Whether the stretch starts where the text does.
    is_at_start: bool,
    open: Vec<Opener>,
    follows_opener: bool,
    starts_line: bool,
    /// The indentation of the line on which the current statement began.
    statement: u16,
}

impl Layout {
    pub(super) fn new(tokens: &[Token], [is_at_start, is_at_end]: [bool; 2]) -> Layout {
        let (mut suspects, mut enclosing) = (Vec::new(), Vec::with_capacity(tokens.len()));
        let (faults, mut snapshots) = (Cell::new(0), Vec::new());
        let mut blame = |index: usize, opener: Option<usize>| {
            faults.update(|count| count + 1);
            suspects.extend([index].into_iter().chain(opener));
            // Where a closer lacks its opener, that belongs to the last line that is no deeper.
            let is_outer = |it: &Token| it.is_real() && it.indentation <= tokens[index].indentation;
            if tokens[index].bracket.is_some_and(|(_, opens)| !opens) {
                let back = tokens[..index].iter().rev().take(4096).position(is_outer);
                suspects.extend(back.map(|back| index - back));
            }
        };
        let mut reader = Reader {
            is_at_start,
            open: Vec::new(),
            follows_opener: false,
            starts_line: true,
            statement: u16::MAX,
        };
        for (index, token) in tokens.iter().enumerate() {
            // Copying many open brackets that often would take quadratic time.
            if index % STRIDE == 0 && reader.open.len() <= STRIDE {
                snapshots.push((index, reader.clone(), faults.get()));
            }
            enclosing.push(reader.open.last().map(|opener| opener.index as u32));
            reader.read(index, token, &mut |opener| blame(index, opener));
        }
        for unclosed in reader.open.iter().filter(|_| is_at_end) {
            blame(tokens.len() - 1, Some(unclosed.index));
        }
        let (faults, changes) = (faults.get(), RefCell::default());
        Layout { faults, suspects, enclosing, is_at_end, snapshots, changes }
    }

    /// How many more faults there are with `new` in the place of `range`.
    pub(super) fn change(&self, tokens: &[Token], range: Range<usize>, new: &[Token]) -> f32 {
        if tokens[range.clone()].iter().chain(new).all(|token| token.bracket.is_none()) {
            return 0.0;
        }
        let outlines = new.iter().map(|it| (it.is_real(), it.bracket, it.indentation)).collect();
        let count = || self.faults_with(tokens, range.clone(), new) as f32 - self.faults as f32;
        *self.changes.borrow_mut().entry((range.clone(), outlines)).or_insert_with(count)
    }

    fn faults_with(&self, tokens: &[Token], range: Range<usize>, new: &[Token]) -> usize {
        let count = self.snapshots.partition_point(|&(index, ..)| index <= range.start);
        let (mut next, mut reader, mut faults) = self.snapshots[count - 1].clone();
        let mut read = |reader: &mut Reader, first: usize, tokens: &[Token]| {
            for (index, token) in (first..).zip(tokens) {
                reader.read(index, token, &mut |_| faults += 1);
            }
            faults
        };
        read(&mut reader, next, &tokens[next..range.start]);
        read(&mut reader, tokens.len(), new);
        next = range.end;
        for (index, snapshot, before) in
            self.snapshots[count..].iter().filter(|it| it.0 >= range.end)
        {
            let so_far = read(&mut reader, next, &tokens[next..*index]);
            if reader == *snapshot {
                return so_far + self.faults - before;
            }
            next = *index;
        }
        read(&mut reader, next, &tokens[next..])
            + if self.is_at_end { reader.open.len() } else { 0 }
    }
}

impl Reader {
    /// Calls `blame` for each fault at `token`, with the opener that it concerns.
    #[inline(always)]
    fn read(&mut self, index: usize, token: &Token, blame: &mut impl FnMut(Option<usize>)) {
        let (open, follows_opener) = (&mut self.open, std::mem::take(&mut self.follows_opener));
        if !token.is_real() {
            (self.starts_line, self.statement) = (true, u16::MAX);
            open.last_mut().into_iter().for_each(|opener| opener.ends_line |= follows_opener);
            return;
        }
        let starts_line = std::mem::take(&mut self.starts_line);
        self.statement = self.statement.min(token.indentation);
        if let Some((kind, false)) = token.bracket {
            let depth = open.iter().rev().take(DEEPEST_MISMATCH).position(|it| it.kind == kind);
            let Some(depth) = depth else {
                // Its opener may lie before the stretch.
                if self.is_at_start || !open.is_empty() || !starts_line {
                    blame(open.last().map(|opener| opener.index));
                }
                return;
            };
            open.drain(open.len() - depth..).for_each(|unclosed| blame(Some(unclosed.index)));
            let opener = open.pop().expect("it was found");
            if starts_line && !opener.indentations.contains(&token.indentation) {
                // Few styles put a closer anywhere else, so this counts double.
                blame(Some(opener.index));
                blame(Some(opener.index));
            }
            // What opens at the end of a line mostly closes at the start of one.
            if opener.ends_line && !starts_line && self.statement > opener.indentations[0] {
                blame(Some(opener.index));
            }
            self.statement = self.statement.min(opener.indentations[1]);
            return;
        }
        if let Some(opener) =
            open.last_mut().filter(|it| starts_line && token.indentation <= it.indentations[1])
            && !std::mem::replace(&mut opener.is_blamed, true)
        {
            blame(Some(opener.index));
        }
        if let Some((kind, _)) = token.bracket {
            let indentations = [token.indentation, self.statement];
            open.push(Opener { index, kind, indentations, ends_line: false, is_blamed: false });
            self.follows_opener = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::generate::{Dice, for_many};

    fn tokens(dice: &mut Dice, count: usize) -> Vec<Token> {
        let token = |dice: &mut Dice| match (dice.below(4), dice.below(3) as u16) {
            (0, level) => Token::line_break(0, level),
            (1, level) => Token::made_up(0, None, level),
            (side, level) => Token::made_up(0, Some((dice.below(2) as u8, side == 2)), level),
        };
        (0..count).map(|_| token(dice)).collect()
    }

    #[test]
    fn an_edit_is_counted_as_a_fresh_reading_counts_it() {
        for_many(300, |dice| {
            let (old, edges) = (tokens(dice, 30), [dice.chance(50), dice.chance(50)]);
            let (start, count) = (dice.below(26), dice.below(3));
            let (range, new) = (start..start + dice.below(5), tokens(dice, count));
            let edited = [&old[..start], &new, &old[range.end..]].concat();
            let faults = Layout::new(&old, edges).faults_with(&old, range, &new);
            assert_eq!(faults, Layout::new(&edited, edges).faults);
        });
    }
}
