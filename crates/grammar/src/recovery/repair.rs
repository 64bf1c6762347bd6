//! One repair, and what to tell a person of it.

use std::ops::Range;

use crate::engine::indentation::{INDENT, MISALIGNED};
use crate::explanation::{
    Class, Language, Scene, Splice, Wording, bracket, found, is_word_byte, not_closed, show,
    unexpected,
};

/// The edits for one error, in order.
#[derive(Clone)]
pub(super) struct Repair {
    pub(super) splices: Vec<Splice>,
    pub(super) kind: Kind,
    /// Whether the missing nodes sit after the discarded text. A closer does, in the place of a
    /// wrong token that starts its line: what it closes ends on that line.
    pub(super) is_seated_last: bool,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// One token is added, deleted or replaced. A closer comes with its opener, if that is known.
    Token { opener: Option<Range<usize>> },
    /// A keyword or an operator is put right.
    Spelling,
    /// A string or a comment is closed: the one of this kind that starts here.
    Closing { kind: usize, start: usize },
    /// More than a token is skipped, or made up.
    Region,
    /// The rest of the text is discarded.
    Surrender,
}

impl Repair {
    pub(super) fn new(kind: Kind, range: Range<usize>, text: impl Into<Vec<u8>>) -> Repair {
        Repair { splices: vec![Splice::new(range, text)], kind, is_seated_last: false }
    }

    /// As `new`, with spaces where a word or an operator would otherwise run into its neighbour.
    pub(super) fn apart(kind: Kind, input: &[u8], range: Range<usize>, text: &[u8]) -> Repair {
        let (before, after) = (input[..range.start].last(), input.get(range.end));
        let gap = |left: Option<&u8>, right: Option<&u8>| {
            let is_in_word = |&byte: &u8| is_word_byte(byte) || byte == b'$';
            let is_in_operator = |byte: &u8| b"+-*/%&|^<>=".contains(byte);
            let would_join = |&(a, b): &(&u8, &u8)| {
                is_in_word(a) && is_in_word(b) || is_in_operator(a) && is_in_operator(b)
            };
            left.zip(right).filter(would_join).map(|_| b' ')
        };
        let spaced = gap(before, text.first().or(after)).into_iter().chain(text.iter().copied());
        Repair::new(kind, range, Vec::from_iter(spaced.chain(gap(text.last(), after))))
    }

    /// The error that this repairs. `input` is the text before the repair.
    pub(super) fn wording(
        &self,
        language: &Language<'_>,
        input: &[u8],
        scene: &Scene<'_>,
    ) -> Wording {
        let lexicon = language.lexicon();
        let Splice { range, text } = self.splices[0].clone();
        let (old, new) = (&input[range.clone()], text.trim_ascii());
        let failure = || Wording::of_scene(language, input, scene);
        let is_at_failure = range.start >= scene.settled && range.start <= scene.position;
        let said = |message: String, label: String| Wording {
            message,
            range: range.clone(),
            label,
            ..Wording::default()
        };
        let there = || found(lexicon, input, range.start).0;
        let mut wording = match &self.kind {
            _ if matches!(old, [MISALIGNED]) || scene.refusal().is_some() => return failure(),
            _ if matches!(old, [INDENT]) && new.is_empty() => {
                return said(
                    "this line is indented too far".to_owned(),
                    "no block starts here".to_owned(),
                );
            }
            Kind::Spelling => said(
                format!("expected {}, found {}", show(new), show(old)),
                format!("did you mean {}?", show(new)),
            ),
            &Kind::Closing { kind, start } => {
                let opened = not_closed(&lexicon.delimited[kind], start);
                let related = vec![(opened.range, opened.label)];
                Wording {
                    related,
                    ..said(opened.message, format!("add `{}` here", String::from_utf8_lossy(new)))
                }
            }
            Kind::Token { .. } | Kind::Region if self.removes_token(input) => {
                said(unexpected(&there()), "remove this".to_owned())
            }
            Kind::Token { .. } if !new.is_empty() => {
                let class = lexicon.lexeme(new, 0).class;
                let wanted = match class {
                    Class::Word => "a name".to_owned(),
                    Class::Number => "a number".to_owned(),
                    Class::String(_) => "a string".to_owned(),
                    _ => show(new),
                };
                match class {
                    // The grammar knows better than a placeholder what is wanted.
                    Class::Word | Class::Number | Class::String(_) if is_at_failure => {
                        let failure = failure();
                        let label = if old.is_empty() {
                            "something is missing here".to_owned()
                        } else {
                            failure.label.clone()
                        };
                        Wording { range: range.clone(), label, ..failure }
                    }
                    _ if old.is_empty() => said(
                        format!("missing {}", wanted.trim_start_matches("a ")),
                        format!("add {wanted} here"),
                    ),
                    _ => said(
                        format!("expected {wanted}, found {}", there()),
                        format!("replace this with {wanted}"),
                    ),
                }
            }
            Kind::Token { .. } | Kind::Region | Kind::Surrender => {
                self.region_wording(input, failure())
            }
        };
        if let Kind::Token { opener: Some(opener) } = &self.kind
            && bracket(&input[opener.clone()]).map(|it| (it.0, false)) == bracket(new)
        {
            wording.related.push((opener.clone(), format!("the {} would close this", show(new))));
        }
        wording
    }

    fn removes_token(&self, input: &[u8]) -> bool {
        let Splice { range, text } = &self.splices[0];
        let is_bracket = self.splices.len() == 1 && bracket(&input[range.clone()]).is_some();
        text.trim_ascii().is_empty()
            && !range.is_empty()
            && (matches!(self.kind, Kind::Token { .. }) || is_bracket)
    }

    /// The failure's own words, and what was done about it.
    fn region_wording(&self, input: &[u8], mut wording: Wording) -> Wording {
        let Splice { range, text } = &self.splices[0];
        let is_inside = range.start <= wording.range.start && wording.range.start < range.end;
        if !is_inside {
            wording.range = range.clone();
        }
        if range.is_empty() {
            wording.label = match text.trim_ascii() {
                [] => "white space is missing here".to_owned(),
                new if std::str::from_utf8(new).is_err() => "something is missing here".to_owned(),
                new => format!("add something like {} here", show(new)),
            };
        }
        let lines = memchr::memchr_iter(b'\n', input[range.clone()].trim_ascii()).count() + 1;
        match self.kind {
            Kind::Surrender => {}
            _ if lines > 1 => wording.hints.push(format!("{lines} lines were skipped here")),
            _ => {}
        }
        wording
    }
}
