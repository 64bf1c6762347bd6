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

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::Token;

/// An opening bracket that is not closed yet.
struct Opener {
    index: usize,
    kind: u8,
    /// The indentation of its line, and of the line on which its statement began.
    indentations: [u16; 2],
    ends_line: bool,
    is_blamed: bool,
}

/// How many openers down a closer may find its own.
const DEEPEST_MISMATCH: usize = 3;

/// The layout of a stretch of tokens.
pub(super) struct Layout {
    pub(super) faults: usize,
    /// The tokens at which a bracket may be lacking or too many.
    pub(super) suspects: Vec<usize>,
    /// For each token, the innermost opener around it.
    pub(super) enclosing: Vec<Option<u32>>,
    /// Whether the stretch starts and ends where the text does.
    edges: [bool; 2],
    /// What each edit so far has changed. Most replacements of a bracket are the same to the layout.
    changes: RefCell<FxHashMap<(Range<usize>, Vec<Outline>), f32>>,
}

/// All that the layout sees of a token: whether it is real, its bracket and its indentation.
type Outline = (bool, Option<(u8, bool)>, u16);

impl Layout {
    pub(super) fn new(tokens: &[Token], edges: [bool; 2]) -> Layout {
        let (mut suspects, mut enclosing) = (Vec::new(), Vec::with_capacity(tokens.len()));
        let mut blame = |index: usize, opener: Option<usize>| {
            suspects.extend([index].into_iter().chain(opener));
            // Where a closer lacks its opener, that belongs to the last line that is no deeper.
            let is_outer = |it: &Token| it.is_real() && it.indentation <= tokens[index].indentation;
            if tokens[index].bracket.is_some_and(|(_, opens)| !opens) {
                suspects.extend(
                    tokens[..index]
                        .iter()
                        .rev()
                        .take(4096)
                        .position(is_outer)
                        .map(|back| index - back),
                );
            }
        };
        let faults =
            count_faults(tokens.iter(), edges, &mut blame, &mut |opener| enclosing.push(opener));
        Layout { faults, suspects, enclosing, edges, changes: RefCell::default() }
    }

    /// How many more faults there are with `new` in the place of `range`.
    pub(super) fn change(&self, tokens: &[Token], range: Range<usize>, new: &[Token]) -> f32 {
        if tokens[range.clone()].iter().chain(new).all(|token| token.bracket.is_none()) {
            return 0.0;
        }
        let edited = tokens[..range.start].iter().chain(new).chain(&tokens[range.end..]);
        let outlines = new.iter().map(|it| (it.is_real(), it.bracket, it.indentation)).collect();
        *self.changes.borrow_mut().entry((range, outlines)).or_insert_with(|| {
            count_faults(edited, self.edges, &mut |_, _| (), &mut |_| ()) as f32 - self.faults as f32
        })
    }
}

/// Calls `blame` with each token at fault and its opener, and `visit` with every token's opener.
fn count_faults<'t>(
    tokens: impl Iterator<Item = &'t Token>,
    [is_at_start, is_at_end]: [bool; 2],
    blame: &mut impl FnMut(usize, Option<usize>),
    visit: &mut impl FnMut(Option<u32>),
) -> usize {
    let mut faults = 0;
    let mut blame = |index, opener| {
        faults += 1;
        blame(index, opener);
    };
    let mut open: Vec<Opener> = Vec::new();
    let (mut starts_line, mut statement, mut last) = (true, u16::MAX, 0);
    tokens.enumerate().for_each(|(index, token)| {
        visit(open.last().map(|opener| opener.index as u32));
        last = index;
        if !token.is_real() {
            (starts_line, statement) = (true, u16::MAX);
            open.last_mut()
                .into_iter()
                .for_each(|opener| opener.ends_line |= opener.index + 1 == index);
            return;
        }
        let starts_line = std::mem::take(&mut starts_line);
        statement = statement.min(token.indentation);
        if let Some((kind, false)) = token.bracket {
            let depth = open.iter().rev().take(DEEPEST_MISMATCH).position(|it| it.kind == kind);
            let Some(depth) = depth else {
                // Its opener may lie before the stretch.
                if is_at_start || !open.is_empty() || !starts_line {
                    blame(index, open.last().map(|opener| opener.index));
                }
                return;
            };
            open.drain(open.len() - depth..)
                .for_each(|unclosed| blame(index, Some(unclosed.index)));
            let opener = open.pop().expect("it was found");
            if starts_line && !opener.indentations.contains(&token.indentation) {
                // Few styles put a closer anywhere else, so this counts double.
                blame(index, Some(opener.index));
                blame(index, Some(opener.index));
            }
            // What opens at the end of a line mostly closes at the start of one.
            if opener.ends_line && !starts_line && statement > opener.indentations[0] {
                blame(index, Some(opener.index));
            }
            statement = statement.min(opener.indentations[1]);
            return;
        }
        if let Some(opener) =
            open.last_mut().filter(|it| starts_line && token.indentation <= it.indentations[1])
            && !std::mem::replace(&mut opener.is_blamed, true)
        {
            blame(index, Some(opener.index));
        }
        if let Some((kind, _)) = token.bracket {
            open.push(Opener {
                index,
                kind,
                indentations: [token.indentation, statement],
                ends_line: false,
                is_blamed: false,
            });
        }
    });
    open.iter().filter(|_| is_at_end).for_each(|unclosed| blame(last, Some(unclosed.index)));
    faults
}
