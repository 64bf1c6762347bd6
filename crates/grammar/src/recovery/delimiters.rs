//! Repairs that change how the text falls into tokens: of quotes, comments and indentation.

use std::ops::Range;

use super::proposals::Proposal;
use super::repair::{Kind, Repair};
use super::tokens::{self, STRING, Token, UNCLOSED};
use super::window::{FAULT, HABIT, Window};
use crate::engine::indentation::{DEDENT, INDENT, MISALIGNED};
use crate::explanation::{Class, Lexicon, Splice, is_word_byte};

/// How many tokens before a failure a broken opener of a comment may lie.
const NEAR: usize = 40;
const LONGEST_LINE: usize = 400;
const MOST_LINES_IN_COMMENT: usize = 60;

pub(super) fn proposals(lexicon: &Lexicon, window: &Window<'_>) -> Vec<Proposal> {
    let Window { input, tokens, failure, .. } = window;
    let mut found = Vec::new();
    let line_end = failure + tokens[*failure..].iter().take_while(|it| it.is_real()).count();
    for index in (0..line_end).rev().filter(|&index| tokens[index].symbol == UNCLOSED).take(3) {
        let Class::Unclosed(kind) = lexicon.lexeme(input, tokens[index].start).class else {
            continue;
        };
        let close = lexicon.delimited[usize::from(kind)].close.as_deref().unwrap_or_default();
        if lexicon.delimited[usize::from(kind)].is_comment || close.len() > 1 || close == b"`" {
            close_at_line_ends(window, tokens[index], kind.into(), close, &mut found);
        }
        if !lexicon.delimited[usize::from(kind)].is_comment {
            add_quote(lexicon, window, index, close, &mut found);
        }
    }
    for index in (failure.saturating_sub(NEAR).max(1)..(failure + 2).min(tokens.len() - 1)).rev() {
        mend_comment_opener(lexicon, window, index, &mut found);
        found.extend(drop_markers(input, tokens[index]).filter(|_| index + 4 >= *failure));
    }
    found
}

fn proposal(repair: Repair, cost: f32) -> Proposal {
    Proposal { repair, cost, faults: 0.0, key: None }
}

/// Prose does not match, so the first line end that works is likely right.
fn close_at_line_ends(
    window: &Window<'_>,
    opener: Token,
    kind: usize,
    close: &[u8],
    found: &mut Vec<Proposal>,
) {
    let (input, end) = (window.input, window.horizon);
    let line_ends = memchr::memchr_iter(b'\n', &input[opener.end..end]).map(|len| opener.end + len);
    for (count, line_end) in line_ends.take(MOST_LINES_IN_COMMENT).chain([end]).enumerate() {
        let line = input[opener.end..line_end].trim_ascii_end();
        let has_fragment = line.iter().rev().take(3).any(|byte| close.contains(byte));
        let at = opener.end + line.len();
        let repair = Repair::new(Kind::Closing { kind, start: opener.start }, at..at, close);
        found.push(proposal(repair, 0.1 * count as f32 - if has_fragment { 8.0 } else { 5.0 }));
    }
}

/// A line with an odd quote lacks one somewhere: each place in it is weighed.
fn add_quote(
    lexicon: &Lexicon,
    window: &Window<'_>,
    odd: usize,
    quote: &[u8],
    found: &mut Vec<Proposal>,
) {
    let Window { input, tokens, habits, layout, .. } = window;
    let first = odd
        - tokens[..odd]
            .iter()
            .rev()
            .take_while(|it| it.is_real() && it.start + LONGEST_LINE > tokens[odd].start)
            .count();
    let old = first
        ..odd
            + tokens[odd..]
                .iter()
                .take_while(|it| it.is_real() && it.end < tokens[odd].end + LONGEST_LINE)
                .count();
    let start = tokens[first].start;
    let rest = &input[tokens[old.end - 1].end..window.horizon.max(tokens[old.end - 1].end)];
    // What looked like a comment may be a part of the string, as in a web address.
    let end = tokens[old.end - 1].end
        + rest.iter().take(LONGEST_LINE).take_while(|&&it| it != b'\n').count();
    let line = input[start..end].trim_ascii_end();
    let as_is =
        habits.cost_as_is(tokens, old.clone()) + cost_of_contents(input, &tokens[old.clone()]);
    let is_boundary = |&at: &usize| {
        at == 0
            || at == line.len()
            || !(is_word_byte(line[at - 1]) && is_word_byte(line[at])) && line[at] & 0xC0 != 0x80
    };
    for at in (0..=line.len()).filter(is_boundary) {
        let edited = [&line[..at], quote, &line[at..]].concat();
        let mut new = tokens::read(lexicon, &edited, 0..edited.len());
        let is_edge =
            |it: &&Token| it.symbol == STRING && (it.start == at || it.end == at + quote.len());
        let Some(&string) =
            new.iter().find(is_edge).filter(|_| new.iter().all(|it| it.symbol != UNCLOSED))
        else {
            continue;
        };
        new.iter_mut().for_each(|token| token.indentation = tokens[odd].indentation);
        let cost = habits.cost_with(tokens, old.clone(), &new) + cost_of_contents(&edited, &new);
        let faults = layout.change(tokens, old.clone(), &new);
        let kind = match lexicon.lexeme(&edited, string.start).class {
            Class::String(kind) if string.start < at => {
                Kind::Closing { kind: kind.into(), start: start + string.start }
            }
            _ => Kind::Token { opener: None },
        };
        // A lone quote is a stray one rather than an empty string.
        let mistake = if string.range().len() == 2 * quote.len() { 5.0 } else { 0.0 };
        let repair = Repair::new(kind, start + at..start + at, quote);
        found.push(Proposal {
            faults,
            ..proposal(repair, mistake + HABIT * (cost - as_is) + FAULT * faults)
        });
    }
}

/// A string is one token however much it swallows, so its contents have a cost of their own.
fn cost_of_contents(text: &[u8], tokens: &[Token]) -> f32 {
    let strings = tokens.iter().filter(|token| token.symbol == STRING);
    let pairs = strings.flat_map(|string| text[string.start..string.end - 1].windows(2));
    let cost = |pair: &[u8]| match pair[1] {
        b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';' | b',' | b'=' | b':' => 3.0,
        byte if is_word_byte(byte) && is_word_byte(pair[0]) => 0.0,
        _ => 0.6,
    };
    pairs.map(cost).sum()
}

/// Makes `//` of `/`, also where a neighbour took the other half's place, or of nothing at all
/// before a line of prose.
fn mend_comment_opener(
    lexicon: &Lexicon,
    window: &Window<'_>,
    index: usize,
    found: &mut Vec<Proposal>,
) {
    let Window { input, tokens, .. } = window;
    let (before, here) = (tokens[index - 1], tokens[index]);
    let text = &input[here.range()];
    let line = tokens[index..].iter().take_while(|token| token.is_real()).take(40);
    let is_word = |token: &Token| is_word_byte(input[token.start]);
    // Words in a row are rare in code, and tell of prose.
    let is_all_prose = line.clone().all(|it| is_word(it) || b",.'-:".contains(&input[it.start]));
    let prose = line.clone().zip(line.skip(1)).filter(|(a, b)| is_word(a) && is_word(b)).count();
    let prose = 2.0 * prose.min(4) as f32;
    for kind in lexicon.delimited.iter().filter(|kind| kind.is_comment && here.is_real()) {
        let rest = &input[here.end..window.horizon.max(here.end)];
        let find = |text: &[u8]| memchr::memmem::find(rest, text);
        // The next closer must not belong to another comment.
        if kind.close.as_ref().is_some_and(|close| {
            find(close).is_none_or(|end| find(&kind.open).is_some_and(|start| start < end))
        }) {
            continue;
        }
        let mut propose = |kind, range: Range<usize>, text: &[u8], cost: f32| {
            found.push(proposal(
                Repair::new(kind, range, text),
                cost - prose + 0.1 * text.len() as f32,
            ));
        };
        // A comment after code could hide any mistake that has a `/` before it.
        let doubt = |first: usize| match (tokens[first - 1].is_real(), &kind.close) {
            (false, Some(_)) => -6.0,
            (true, Some(_)) => -1.0,
            (true, None) => 5.0,
            (false, None) => -3.0,
        };
        if kind.open.len() > 1
            && text.len() <= kind.open.len()
            && (text[0] == kind.open[0] || kind.open.ends_with(text))
        {
            propose(Kind::Spelling, here.range(), &kind.open, doubt(index));
            if before.is_real() {
                propose(Kind::Spelling, before.start..here.end, &kind.open, doubt(index - 1) + 2.0);
            }
        } else if !before.is_real() && is_all_prose && prose > 4.0 && kind.close.is_none() {
            propose(Kind::Token { opener: None }, here.start..here.start, &kind.open, 7.0);
        }
    }
}

/// Drops a marker of indentation with those that follow from it: a stray block's two ends, or the
/// marks of all the lines that stand at one wrong level.
fn drop_markers(input: &[u8], token: Token) -> Option<Proposal> {
    let marker = *input.get(token.start).filter(|_| token.is_real())?;
    let mut markers = memchr::memchr3_iter(INDENT, DEDENT, MISALIGNED, &input[token.start..])
        .map(|len| token.start + len);
    let dropped: Vec<usize> = match marker {
        MISALIGNED => markers.take_while(|&at| input[at] == MISALIGNED).take(1000).collect(),
        INDENT => {
            let mut depth = 0;
            let closes = |&at: &usize| {
                depth += i32::from(input[at] == INDENT) - i32::from(input[at] == DEDENT);
                depth == 0
            };
            vec![token.start, markers.find(closes)?]
        }
        _ => return None,
    };
    let splices = dropped.into_iter().map(|at| Splice::new(at..at + 1, [])).collect();
    Some(proposal(
        Repair { splices, kind: Kind::Token { opener: None }, is_seated_last: false },
        0.0,
    ))
}
