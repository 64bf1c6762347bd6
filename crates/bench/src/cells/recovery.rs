//! Broken JavaScript, for Ohmic and for tree-sitter by turns. Each result is a pair in that order.

use anyhow::{Context, Result, ensure};
use tree_sitter::InputEdit;

use super::{
    edits::{Place, identifier_ends},
    ours::Loaded,
    peers,
};
use crate::{
    job::{Engine, GrammarFile},
    timing::time,
};

const PLACES: usize = 200;
const ROUNDS: usize = 5;

/// The best times for a whole text with ten mistakes, evenly spread and of five kinds.
pub fn ten_mistakes(file: &GrammarFile, text: &str) -> Result<[f64; 2]> {
    let (places, mut broken) = (identifier_ends(text)?, text.to_owned());
    for count in (0..10).rev() {
        let mut later = places[(2 * count + 1) * places.len() / 20..].iter().map(|it| it.offset);
        let mut before =
            |next: &str| later.find(|&at| text[at..].starts_with(next)).context("no such place");
        let (range, new) = match count % 5 {
            0 => before("").map(|at| (at..at, ")"))?,
            1 => before("").map(|at| (at..at, " other"))?,
            2 => before(" )").map(|at| (at + 1..at + 2, ""))?,
            3 => before(" ) {").map(|at| (at + 3..at + 4, ""))?,
            _ => before(" = ").map(|at| (at + 1..at + 2, "]"))?,
        };
        broken.replace_range(range, new);
    }
    let ours = parser(file)?;
    let mut theirs = peers::tree_sitter_parser(Engine::TreeSitterJavaScript)?;
    let mut best = [f64::INFINITY; 2];
    for _ in 0..2 * ROUNDS {
        best[0] = best[0].min(time(|| {
            let errors = ours.recover(&broken)?.errors().len();
            ensure!(errors == 10, "ten mistakes gave {errors} errors");
            Ok(())
        })?);
        best[1] = best[1].min(time(|| {
            let tree = theirs.parse(&broken, None).context("tree-sitter gave no tree")?;
            ensure!(tree.root_node().has_error(), "tree-sitter saw no error");
            Ok(())
        })?);
    }
    Ok(best)
}

/// The best times for a `)` after an identifier, at each of many places. The last tree is still held.
pub fn keystrokes(file: &GrammarFile, text: &str) -> Result<[Vec<f64>; 2]> {
    let places = identifier_ends(text)?;
    let mut matcher = parser(file)?.matcher(text);
    let mut held = matcher.recover()?;
    let mut theirs = peers::tree_sitter_parser(Engine::TreeSitterJavaScript)?;
    let mut tree = peers::tree_sitter_tree(&mut theirs, text)?;
    let mut times = [vec![f64::INFINITY; PLACES], vec![f64::INFINITY; PLACES]];
    for index in 0..PLACES {
        let place = places[index * places.len() / PLACES];
        let (at, after) = (place.offset, place.after_one_byte());
        let broken = [&text[..at], ")", &text[at..]].concat();
        let edit = |old_end: Place, new_end: Place| InputEdit {
            start_byte: at,
            old_end_byte: old_end.offset,
            new_end_byte: new_end.offset,
            start_position: place.point,
            old_end_position: old_end.point,
            new_end_position: new_end.point,
        };
        for _ in 0..ROUNDS {
            times[0][index] = times[0][index].min(time(|| {
                matcher.replace(at..at, ")")?;
                held = matcher.recover()?;
                Ok(())
            })?);
            ensure!(!held.errors().is_empty(), "a stray parenthesis at {at} gave no error");
            matcher.replace(at..at + 1, "")?;
            held = matcher.recover()?;

            times[1][index] = times[1][index].min(time(|| {
                tree.edit(&edit(place, after));
                tree = theirs.parse(&broken, Some(&tree)).context("tree-sitter gave no tree")?;
                Ok(())
            })?);
            tree.edit(&edit(after, place));
            tree = theirs.parse(text, Some(&tree)).context("tree-sitter gave no tree")?;
        }
    }
    Ok(times)
}

fn parser(file: &GrammarFile) -> Result<ohmic::Parser> {
    let loaded = Loaded::read(file)?;
    Ok(loaded.parser.unwrap_or_else(|| loaded.grammar.parser()))
}
