//! Typing in a JavaScript file, for Ohmic and for tree-sitter at the same places, and in a long list.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use ohmic::{Matcher, Tree};
use tree_sitter::{InputEdit, Point};

use super::{ours::Loaded, peers};
use crate::{
    job::{Engine, GrammarFile, Keystroke, Measurement, Session, Typing},
    memory::PeakMemory,
    timing::{median, time},
};

/// The length of an edit session.
pub const SESSION_EDITS: usize = 100_000;

/// Times `key` in Ohmic's `Matcher`.
pub fn type_in_ohmic(
    file: &GrammarFile,
    text: &str,
    key: Keystroke,
    budget: Duration,
) -> Result<Measurement> {
    let places = middle_places(text)?;
    let mut editor = OhmicEditor::open(&Loaded::read(file)?, text)?;
    type_at(&places, budget, |place| editor.type_and_delete(place, key))
}

/// Times a digit that is typed after another, in the middle of `text`.
pub fn type_in_list(file: &GrammarFile, text: &str, budget: Duration) -> Result<Measurement> {
    let after_digit = |percent| {
        let from = text.len() * percent / 100;
        let found = text.bytes().skip(from).position(|byte| matches!(byte, b'1'..=b'9'));
        Ok(Place {
            offset: from + found.context("no digit to type at")? + 1,
            point: Point::default(),
        })
    };
    let places = MIDDLE_PERCENTS.into_iter().map(after_digit).collect::<Result<Vec<_>>>()?;
    let mut editor = OhmicEditor::open(&Loaded::read(file)?, text)?;
    type_at(&places, budget, |place| editor.type_and_delete(place, Keystroke::Digit))
}

/// Times `key` in tree-sitter. Changing the text and finding its rows are the editor's work, and not timed.
pub fn type_in_tree_sitter(text: &str, key: Keystroke, budget: Duration) -> Result<Measurement> {
    let places = middle_places(text)?;
    let mut parser = peers::tree_sitter_parser(Engine::TreeSitterJavaScript)?;
    let mut tree = peers::tree_sitter_tree(&mut parser, text)?;
    let mut reparse = |edit: InputEdit, text: &str, is_broken: bool| {
        time(|| {
            tree.edit(&edit);
            tree = parser.parse(text, Some(&tree)).context("tree-sitter gave no tree")?;
            ensure!(
                tree.root_node().has_error() == is_broken,
                "tree-sitter gave the wrong verdict"
            );
            Ok(())
        })
    };
    // Made beforehand, so that copying does not push the tree out of the processor's caches.
    let typed_texts =
        places.map(|place| [&text[..place.offset], character(key), &text[place.offset..]].concat());
    type_at(&places, budget, |place| {
        let index = places.iter().position(|&other| other == place).context("an unknown place")?;
        let (before, after) = (place, place.after_one_byte());
        let edit = |old_end: Place, new_end: Place| InputEdit {
            start_byte: place.offset,
            old_end_byte: old_end.offset,
            new_end_byte: new_end.offset,
            start_position: place.point,
            old_end_position: old_end.point,
            new_end_position: new_end.point,
        };
        let typed =
            reparse(edit(before, after), &typed_texts[index], key == Keystroke::Parenthesis)?;
        Ok([typed, reparse(edit(after, before), text, false)?])
    })
}

/// Types and deletes all over the file, and watches memory from before the file is opened.
pub fn session(file: &GrammarFile, text: &str) -> Result<Measurement> {
    let places = identifier_ends(text)?;
    let loaded = Loaded::read(file)?;
    let peak = PeakMemory::start();
    let mut editor = OhmicEditor::open(&loaded, text)?;
    let (mut edits, mut early_bytes) = (0, None);
    let started = Instant::now();
    while edits < SESSION_EDITS && started.elapsed() < SESSION_TIME_LIMIT {
        let pair = edits / 2;
        let key = if pair % 100 == 99 { Keystroke::Parenthesis } else { Keystroke::Letter };
        // A prime stride jumps about the file and comes to every place.
        editor.type_and_delete(places[pair * 104_729 % places.len()], key)?;
        edits += 2;
        if edits == SESSION_EDITS / 10 {
            early_bytes = peak.growth();
        }
    }
    let seconds = started.elapsed().as_secs_f64() / edits as f64;
    let bytes = peak.growth();

    let fresh = loaded.parse(text)?;
    let outline = |node: ohmic::Node<'_>| (node.kind(), node.rule_id(), node.span());
    let is_same =
        editor.tree.root().descendants().map(outline).eq(fresh.root().descendants().map(outline));
    ensure!(is_same, "after {edits} edits the tree differs from a fresh match");
    Ok(Measurement {
        seconds,
        bytes,
        session: Some(Session { edits, early_bytes }),
        ..Measurement::default()
    })
}

const MIDDLE_PERCENTS: [usize; 5] = [50, 46, 48, 52, 54];
const SESSION_TIME_LIMIT: Duration = Duration::from_secs(60);

/// The end of an identifier.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub(super) offset: usize,
    pub(super) point: Point,
}

impl Place {
    pub(super) fn after_one_byte(self) -> Place {
        Place { offset: self.offset + 1, point: Point::new(self.point.row, self.point.column + 1) }
    }
}

/// A matcher, and the last good tree, which an editor holds until it has the next.
struct OhmicEditor {
    matcher: Matcher,
    tree: Tree,
}

impl OhmicEditor {
    fn open(loaded: &Loaded, text: &str) -> Result<Self> {
        let mut matcher =
            loaded.parser.clone().unwrap_or_else(|| loaded.grammar.parser()).matcher(text);
        let tree = matcher.parse()?;
        Ok(OhmicEditor { matcher, tree })
    }

    fn type_and_delete(&mut self, Place { offset, .. }: Place, key: Keystroke) -> Result<[f64; 2]> {
        let typed = time(|| {
            self.matcher.replace(offset..offset, character(key))?;
            match (self.matcher.parse(), key) {
                (Ok(tree), Keystroke::Letter | Keystroke::Digit) => self.tree = tree,
                (Ok(_), Keystroke::Parenthesis) => {
                    bail!("the text matches with a stray parenthesis at {offset}")
                }
                (Err(error), Keystroke::Parenthesis) if error.failure().is_some() => {
                    drop(black_box(error.to_string()))
                }
                (Err(error), _) => bail!(error),
            }
            Ok(())
        })?;
        let deleted = time(|| {
            self.matcher.replace(offset..offset + 1, "")?;
            self.tree = self.matcher.parse()?;
            Ok(())
        })?;
        Ok([typed, deleted])
    }
}

fn character(key: Keystroke) -> &'static str {
    match key {
        // No reserved word ends in it.
        Keystroke::Letter => "q",
        Keystroke::Digit => "7",
        Keystroke::Parenthesis => ")",
    }
}

/// Goes round `places`, keeping each one's best times for typing and for deleting.
fn type_at(
    places: &[Place],
    budget: Duration,
    mut type_and_delete: impl FnMut(Place) -> Result<[f64; 2]>,
) -> Result<Measurement> {
    let mut typed = vec![f64::INFINITY; places.len()];
    let mut deleted = typed.clone();
    let (mut first, mut rounds) = (None, 0);
    let started = Instant::now();
    while rounds < 2 || started.elapsed() < budget {
        for (index, &place) in places.iter().enumerate() {
            let [typing, deleting] = type_and_delete(place)?;
            first.get_or_insert(typing);
            typed[index] = typed[index].min(typing);
            deleted[index] = deleted[index].min(deleting);
        }
        rounds += 1;
    }
    let (Some(seconds), Some(delete), Some(first)) = (median(&typed), median(&deleted), first)
    else {
        bail!("there is no place to type at")
    };
    let worst = typed.into_iter().fold(0.0, f64::max);
    Ok(Measurement {
        seconds,
        typing: Some(Typing { worst, first, delete }),
        ..Measurement::default()
    })
}

/// Five places about the middle, since what an edit costs depends on the code around it.
fn middle_places(text: &str) -> Result<[Place; 5]> {
    let places = identifier_ends(text)?;
    Ok(MIDDLE_PERCENTS.map(|percent| {
        let index = places.partition_point(|place| place.offset < text.len() * percent / 100);
        places[index.min(places.len() - 1)]
    }))
}

/// Asks tree-sitter, so that the places are in code and do not depend on the Ohm grammar.
pub(super) fn identifier_ends(text: &str) -> Result<Vec<Place>> {
    let tree = peers::tree_sitter_tree(
        &mut peers::tree_sitter_parser(Engine::TreeSitterJavaScript)?,
        text,
    )?;
    let mut places = Vec::new();
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        if node.kind() == "identifier" {
            places.push(Place { offset: node.end_byte(), point: node.end_position() });
        }
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                ensure!(!places.is_empty(), "the text has no identifier to type at");
                return Ok(places);
            }
        }
    }
}
