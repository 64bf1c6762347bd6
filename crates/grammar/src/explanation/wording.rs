//! The message for a failure: one short line, and the places and hints that go with it.

use std::ops::Range;

use super::closers::opened_by;
use super::lexeme::character;
use super::misspelling::misspelt_keyword;
use super::scene::Head;
use super::summary::{Item, Kind, Summary, merge};
use super::{Class, Delimited, Extent, Language, Lexicon, Scene, bracket, is_word_byte};
use crate::diagnostic::abridge;
use crate::engine::indentation::{DEDENT, INDENT, MISALIGNED, NEWLINE};
use crate::engine::lower::TermKind;
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::plain::Expected;
use crate::text::Quoted;
use crate::{Diagnostic, Source, Span};

/// A diagnostic whose places are still the engines' positions.
#[derive(Clone, Default)]
pub(crate) struct Wording {
    pub(crate) message: String,
    pub(crate) range: Range<usize>,
    pub(crate) label: String,
    pub(crate) related: Vec<(Range<usize>, String)>,
    pub(crate) hints: Vec<String>,
}

/// The most characters that a message is meant to have.
const LONGEST_MESSAGE: usize = 80;
/// More tokens than this are called by a rule's name.
const MOST_SPELT_OUT: usize = 4;
const LONGEST_QUOTE: usize = 24;
/// A failure that is nested more deeply than this is worded from its expected set.
const EXTENT: Extent = Extent { applications: 20_000, bytes: 1000 };

impl Wording {
    /// Words a failure from its expected set alone.
    fn bare(lexicon: &Lexicon, input: &[u8], expected: &Expected) -> Wording {
        let texts = Vec::from_iter(expected.texts.iter().map(|text| abridge(text).into_owned()));
        let position = expected.position as usize;
        let mut wording = Wording::expecting(lexicon, input, position, &texts, false);
        if let Some(wanted) = &expected.wanted {
            wording.related.push((wanted.start as usize..wanted.end as usize, FIRST.to_owned()));
        }
        match &expected.refusal {
            Some(refusal) => Wording::refused(refusal.start as usize..position, &refusal.message),
            None => wording,
        }
    }

    fn refused(range: Range<usize>, message: &str) -> Wording {
        let (message, label) = (message.to_owned(), "this is refused".to_owned());
        Wording { message, range, label, ..Wording::default() }
    }

    /// Words a mismatch whose farthest failure, in described rules too, is `deepest`.
    pub(crate) fn of_mismatch(
        language: &Language<'_>,
        input: &[u8],
        deepest: &Expected,
        machine: Option<&mut Machine<'_>>,
        meter: &mut Meter<'_>,
    ) -> Result<Wording, Halt> {
        let (position, near) = (deepest.position, deepest.position as usize);
        let scene = match machine {
            Some(machine) => Scene::new(language, input, Some(machine), near, EXTENT, meter),
            None => language
                .with_machine(input, |it| Scene::new(language, input, it, near, EXTENT, meter)),
        };
        match scene? {
            Some(scene) => Wording::new(language, input, &scene, deepest, meter)
                .map_err(|cause| Halt { cause, position }),
            None => Ok(Wording::bare(language.lexicon(), input, deepest)),
        }
    }

    fn new(
        language: &Language<'_>,
        input: &[u8],
        scene: &Scene<'_>,
        deepest: &Expected,
        meter: &mut Meter<'_>,
    ) -> Result<Wording, Cause> {
        let lexicon = language.lexicon();
        if let Some(wording) = Wording::of_unclosed(lexicon, input, scene, deepest) {
            return Ok(wording);
        }
        // A scene sees no failure inside a string, and none of the details of one.
        if deepest.position as usize != scene.position
            || deepest.wanted.is_some()
            || deepest.refusal.is_some()
        {
            let mut wording = Wording::bare(lexicon, input, deepest);
            if scene.position < wording.range.start {
                // Inside a token, the next word is no unit.
                let end = wording.range.start + character(&input[wording.range.start..]).1;
                if end < wording.range.end && deepest.refusal.is_none() {
                    wording = Wording::bare(lexicon, &input[..end], deepest);
                }
                let start = scene.position..lexicon.bare_lexeme(input, scene.position).end;
                wording.related.push((start, "in what starts here".to_owned()));
            }
            return Ok(wording);
        }
        let mut wording = Wording::of_scene(language, input, scene);
        if let Some((word, keyword)) = misspelt_keyword(language, input, scene, meter)? {
            let (typed, meant) = (show(&input[word.clone()]), show(keyword));
            if word == wording.range {
                wording.hints.insert(0, format!("did you mean {meant}?"));
            } else {
                wording.related.push((word, "this is not a keyword".to_owned()));
                wording.hints.insert(0, format!("did you mean {meant} in place of {typed}?"));
            }
        }
        Ok(wording)
    }

    /// Words what the heads of a scene wanted, and tries nothing.
    pub(crate) fn of_scene(language: &Language<'_>, input: &[u8], scene: &Scene<'_>) -> Wording {
        if let Some(refused) = scene.refusal() {
            return Wording::refused(refused.range.clone(), &refused.message);
        }
        let (lexicon, mut summary) = (language.lexicon(), Summary::new(language, scene));
        let heads = Vec::from_iter(scene.leading_heads());
        if let Some(wanted) = heads.iter().find_map(|&head| scene.wanted(head, input)) {
            let texts = [show(&wanted.text)];
            let wording = Wording::expecting(lexicon, input, wanted.start, &texts, false);
            return Wording { related: vec![(wanted.first, FIRST.to_owned())], ..wording };
        }
        if scene.is_at_opaque
            && matches!(lexicon.lexeme(input, scene.position).class, Class::String(_))
        {
            let (_, range) = found(lexicon, input, scene.position);
            let message = "this string has a character or an escape that is not allowed".to_owned();
            return Wording { message, range, label: "in here".to_owned(), ..Wording::default() };
        }
        let (mut tokens, mut unclosed) = (Vec::new(), None);
        for &head in &heads {
            let items = summary.tokens(head.attempt);
            if let ([Item { kind: Kind::Literal(text), words }], None) = (&items[..], &unclosed) {
                unclosed =
                    opened_by(scene, input, head, text).map(|opener| (words.clone(), opener));
            }
            merge(&mut tokens, items.iter().cloned());
        }
        drop_asides(&mut tokens);
        let is_reserved = input.get(scene.position).is_some_and(|&byte| is_word_byte(byte))
            && matches!(lexicon.lexeme(input, scene.position).class, Class::Literal(_))
            && heads.iter().any(|&head| summary.forbids_word(head));
        let room = room(lexicon, input, scene.position, is_reserved);
        let texts = |items: &[Item]| Vec::from_iter(items.iter().map(|item| item.words.clone()));
        let fits =
            |items: &[Item]| items.len() <= MOST_SPELT_OUT && width(&either(&texts(items))) <= room;

        let mut items = tokens.clone();
        if !fits(&items) {
            items.clear();
            heads.iter().for_each(|&head| merge(&mut items, summary.names(head)));
            drop_asides(&mut items);
        }
        let is_named = items != tokens;
        let closer = unclosed.as_ref().map(|(closer, _)| closer);
        items.sort_by_key(|item| (Some(&item.words) != closer, item.kind == Kind::End));
        let missing = terminator(input, scene, &heads, &items);
        let mut longer = items.clone();
        merge(&mut longer, next_row(scene, &mut summary));
        longer.sort_by_key(|item| item.kind == Kind::End);
        if fits(&longer) {
            items = longer;
        } else if matches!(items[..], [Item { kind: Kind::End, .. }]) {
            // Nobody meant the input to end here.
            (items, tokens) = (Vec::new(), longer);
        }
        let is_abridged = items.len() < tokens.len() || is_named;

        let mut wording =
            Wording::expecting(lexicon, input, scene.position, &texts(&items), is_reserved);
        if let Some(missing) = missing {
            let next = found(lexicon, input, scene.position).0;
            wording.message = format!("missing {missing} before {next}");
            (wording.range, wording.label) =
                (scene.settled..scene.settled, format!("add {missing} here"));
        }
        if let Some((closer, opener)) = unclosed {
            wording.related.push((opener, format!("the {closer} would close this")));
        }
        if is_abridged && tokens.len() > 1 {
            wording.hints.push(format!("what can come here: {}", list(&texts(&tokens), 160)));
        }
        wording
    }

    pub(crate) fn into_diagnostic(
        self,
        source: &Source,
        span: impl Fn(Range<usize>) -> Span,
    ) -> Diagnostic {
        let diagnostic = Diagnostic::error("mismatch", self.message).at(source, span(self.range));
        let with_place = |diagnostic: Diagnostic, (range, text)| {
            diagnostic.with_related(source, span(range), text)
        };
        let diagnostic =
            self.related.into_iter().fold(diagnostic.with_label(self.label), with_place);
        self.hints.into_iter().fold(diagnostic, Diagnostic::with_hint)
    }

    fn expecting(
        lexicon: &Lexicon,
        input: &[u8],
        position: usize,
        texts: &[String],
        is_reserved: bool,
    ) -> Wording {
        let (found, range) = found(lexicon, input, position);
        let label = unexpected(&found);
        let expected = list(texts, room(lexicon, input, position, is_reserved));
        let (message, label) = match input.get(position) {
            Some(&MISALIGNED) => {
                ("this line's indentation matches no open block".to_owned(), label)
            }
            _ if texts.is_empty() => (label.clone(), label),
            _ if is_reserved => (
                format!("expected {expected}, found {RESERVED}{found}"),
                format!("{found} is reserved"),
            ),
            _ => (format!("expected {expected}, found {found}"), label),
        };
        Wording { message, range, label, ..Wording::default() }
    }

    /// A string or a comment that is not closed shows as a failure at its opener, or inside that
    /// where `/` is an operator too, or where a string ran on to the next one's quote, after that.
    fn of_unclosed(
        lexicon: &Lexicon,
        input: &[u8],
        scene: &Scene<'_>,
        deepest: &Expected,
    ) -> Option<Wording> {
        let position = scene.position;
        let line_start = |at: usize| memchr::memrchr(b'\n', &input[..at]).map_or(0, |at| at + 1);
        let unclosed_at = |start: usize| match lexicon.lexeme(input, start).class {
            Class::Unclosed(index) => Some(&lexicon.delimited[usize::from(index)]),
            _ => None,
        };
        for start in (position.saturating_sub(3)..input.len().min(position + 1)).rev() {
            let Some(kind) = unclosed_at(start) else { continue };
            // A bad escape lies inside the line. A string that is not tried here looks at nothing.
            let is_run_out = deepest.position as usize > position
                && matches!(
                    input.get(deepest.position as usize),
                    None | Some(&(b'\n' | b'\r' | DEDENT | NEWLINE))
                );
            if start + kind.open.len() > position && (kind.is_comment || is_run_out) {
                return Some(not_closed(kind, start));
            }
        }
        let kind = lexicon.delimited.iter().find(|kind| {
            !kind.is_comment
                && kind.close.as_ref().is_some_and(|it| input[..position].ends_with(it))
        })?;
        let last_quote = position - kind.close.as_ref()?.len();
        let start = memchr::memmem::rfind(&input[..last_quote], &kind.open)?;
        let (mut at, is_inside_word) =
            (line_start(start), input.get(position).is_some_and(|it| !it.is_ascii_whitespace()));
        // Only reading its line from the start tells an opening quote from a closing one.
        while at < start && is_inside_word && start < line_start(last_quote) {
            at = lexicon.lexeme(input, at).end;
        }
        (at == start
            && is_inside_word
            && start < line_start(last_quote)
            && unclosed_at(start).is_some())
        .then(|| not_closed(kind, start))
    }
}

/// Points at the text that a back-reference refers to.
const FIRST: &str = "first written here";
const RESERVED: &str = "the reserved word ";

/// The wording for a string or a comment that starts at `start` and never ends.
pub(crate) fn not_closed(kind: &Delimited, start: usize) -> Wording {
    let name = if kind.is_comment { "comment" } else { "string" };
    let close = String::from_utf8_lossy(kind.close.as_deref().unwrap_or_default());
    Wording {
        message: format!("this {name} is not closed"),
        range: start..start + kind.open.len(),
        label: format!("the {name} starts here"),
        related: Vec::new(),
        hints: vec![format!("end it with `{close}`")],
    }
}

/// The token at a position, in words and as a range.
pub(crate) fn found(lexicon: &Lexicon, input: &[u8], position: usize) -> (String, Range<usize>) {
    if position == input.len() {
        return ("end of input".to_owned(), position..position);
    }
    let lexeme = lexicon.lexeme(input, position);
    let text = &input[position..lexeme.end];
    let words = match (lexeme.class, character(text)) {
        (Class::String(_), _) => "a string".to_owned(),
        (Class::Comment(_), _) => "a comment".to_owned(),
        (_, (Some('\n' | '\r'), _)) => "a line break".to_owned(),
        // It may look like another character, or like none.
        (Class::Other, (Some(odd), 2..)) => format!("{} (U+{:04X})", show(text), u32::from(odd)),
        _ => show(text),
    };
    (words, position..lexeme.end)
}

/// `unexpected string` for `a string`.
pub(crate) fn unexpected(found: &str) -> String {
    let articles = ["an ", "a ", "the "];
    format!("unexpected {}", articles.iter().find_map(|it| found.strip_prefix(it)).unwrap_or(found))
}

/// A token in quotes, cut short if it is long.
pub(crate) fn show(text: &[u8]) -> String {
    match text {
        [NEWLINE] => "a line break".to_owned(),
        [INDENT] => "an indented block".to_owned(),
        [DEDENT | MISALIGNED] => "a dedent".to_owned(),
        _ => Quoted::at_most(&String::from_utf8_lossy(text), LONGEST_QUOTE).to_string(),
    }
}

/// The one piece of punctuation that would end what the last line began, such as `";"`.
fn terminator(input: &[u8], scene: &Scene<'_>, heads: &[Head], items: &[Item]) -> Option<String> {
    let [Item { kind: Kind::Literal(text), words }] = items else { return None };
    let is_last = scene.spine(heads[0]).next().is_some_and(|level| {
        matches!(&scene.lowered.term(level.term).kind, TermKind::Sequence(all) if all.len() == level.parts.len() + 1)
    });
    let is_on_later_line = input[scene.settled..scene.position].contains(&b'\n');
    let is_punctuation = bracket(text).is_none() && !is_word_byte(text[0]);
    (is_last && is_on_later_line && is_punctuation && scene.settled > 0).then(|| words.clone())
}

/// What would go on with the list that has just ended: a separator, or one more statement.
///
/// Of all that is optional, that alone is as likely to be meant as what is required.
fn next_row(scene: &Scene<'_>, summary: &mut Summary<'_>) -> Vec<Item> {
    let is_loop = |term| matches!(scene.lowered.term(term).kind, TermKind::Repeat(_, count) if count.max().is_none());
    let first_required = scene.heads.iter().position(|head| !head.is_optional).unwrap_or(0);
    let Some(&head) = scene.heads[..first_required].last() else { return Vec::new() };
    let is_row = scene.spine(head).next().is_some_and(|level| is_loop(level.term));
    let mut items = summary.names(head);
    items.retain(|item| match &item.kind {
        Kind::Literal(text) => {
            matches!(text[..], [b',' | b';']) || is_word_byte(text[0]) && text.len() > 1
        }
        kind => matches!(kind, Kind::Named | Kind::Characters),
    });
    let is_syntactic =
        super::samples::skips_first(&scene.lowered, scene.attempt(head.attempt).term);
    let term = scene.attempt(head.attempt).term;
    let is_list = summary.is_list(head.attempt);
    let is_whole_row = is_syntactic || scene.settled < scene.position;
    if is_whole_row && (is_row || is_list || is_loop(term)) { items } else { Vec::new() }
}

fn drop_asides(items: &mut Vec<Item>) {
    if items.iter().any(|item| item.kind != Kind::Aside) {
        items.retain(|item| item.kind != Kind::Aside);
    }
}

/// How many characters a message has left for what was expected.
fn room(lexicon: &Lexicon, input: &[u8], position: usize, is_reserved: bool) -> usize {
    let rest =
        width(&found(lexicon, input, position).0) + usize::from(is_reserved) * RESERVED.len();
    LONGEST_MESSAGE.saturating_sub("expected , found ".len() + rest)
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// `a, b, or 3 more`, in about `room` characters.
fn list(texts: &[String], room: usize) -> String {
    let with_first = |count: usize| {
        let more = (count < texts.len()).then(|| format!("{} more", texts.len() - count));
        either(&Vec::from_iter(texts[..count].iter().cloned().chain(more)))
    };
    let most = texts.len().min(room / 3);
    let fitting = (2..=most).rev().map(with_first).find(|list| width(list) <= room);
    fitting.unwrap_or_else(|| with_first(texts.len().min(1)))
}

fn either(texts: &[String]) -> String {
    match texts {
        [first @ .., last] if first.len() > 1 => format!("{}, or {last}", first.join(", ")),
        few => few.join(" or "),
    }
}
