//! A file's colours: those inferred, with those of names and of the configuration over them.

use std::cmp::Reverse;

use ohmic_grammar::Span;

use super::analysis::Analysis;
use super::marks::Marks;
use super::tokens::{Class, Token};
use crate::kinds::Color;
use crate::service::Paint;
use crate::text::{Text, intersection};

/// A colour, or its absence, over a stretch of text.
#[derive(Clone, Copy)]
struct Coat {
    span: Span,
    color: Option<Color>,
    is_definition: bool,
}

fn coat(span: Span, color: Option<Color>) -> Coat {
    Coat { span, color, is_definition: false }
}

pub(super) fn paints(analysis: Analysis, text: &Text, part: Span) -> Vec<Paint> {
    // Whole lines, so that no comment is cut.
    let line = |offset| text.line(text.line_at(offset));
    let part = Span::new(line(part.start()).start(), line(part.end()).end());
    let tokens = analysis.tokens(part);
    let inferred =
        tokens.iter().filter(|token| token.class != Class::Space).map(|token| match token.class {
            Class::Colored(color) => coat(token.span, Some(color)),
            _ => coat(token.span, None),
        });
    let names = analysis.names();
    let named = names.occurrences.iter().filter_map(|it| {
        Some(Coat {
            span: it.span,
            color: Some(names.bindings[it.binding].kind?.color),
            is_definition: it.is_definition,
        })
    });
    let coats = overlay(inferred.collect(), &Vec::from_iter(named));
    let mut coats = overlay(coats, &innermost(&analysis.marks().colors));
    for gap in gaps(analysis, &tokens, part) {
        let comments = comments_in(text, gap).map(|span| coat(span, Some(Color::Comment)));
        coats.extend(overlay(comments.collect(), &colors_in_gap(analysis, gap)));
    }
    coats.sort_by_key(|coat| coat.span);

    let colored = coats.into_iter().filter_map(|Coat { span, color, is_definition }| {
        Some(Paint { span, color: color?, is_definition })
    });
    let mut paints = Vec::from_iter(colored);
    // A rule such as `Number = digit+` gives a token for each character.
    paints.dedup_by(|next, kept| {
        let goes_on = kept.span.end() == next.span.start()
            && (kept.color, kept.is_definition) == (next.color, next.is_definition);
        let is_joined = goes_on && !matches!(kept.color, Color::Operator | Color::Keyword);
        if is_joined {
            kept.span = Span::new(kept.span.start(), next.span.end());
        }
        is_joined
    });
    paints
}

/// The comments in `part`, in order, whether they were skipped or matched.
pub(super) fn comments(analysis: Analysis, text: &Text, part: Span) -> Vec<Span> {
    let tokens = analysis.tokens(part);
    let matched = tokens.iter().filter(|token| token.class == Class::Colored(Color::Comment));
    let mut comments = Vec::from_iter(matched.map(|token| text.trim(token.span)));
    comments
        .extend(gaps(analysis, &tokens, part).into_iter().flat_map(|gap| comments_in(text, gap)));
    comments.sort();
    comments
}

/// What `spaces` matched in `part`, if it is more than white space.
fn gaps(analysis: Analysis, tokens: &[Token], part: Span) -> Vec<Span> {
    let tree = analysis.tree();
    let solid = tokens.iter().filter(|token| token.class != Class::Space).map(|token| token.span);
    let mut solid = Vec::from_iter(solid.chain(tree.discarded_spans().iter().copied()));
    solid.push(Span::new(part.end(), part.end()));
    solid.sort();
    let mut covered = part.start();
    let gaps = solid.into_iter().map(|span| {
        let gap = Span::new(covered, span.start().min(part.end()));
        covered = covered.max(span.end());
        gap
    });
    gaps.filter(|gap| !tree.text()[gap.range()].trim().is_empty()).collect()
}

/// A gap's text on each line. Some languages skip commas, or a backslash before a line break.
fn comments_in(text: &Text, gap: Span) -> impl Iterator<Item = Span> {
    let is_comment = |it: &Span| {
        !text
            .slice(*it)
            .chars()
            .all(|it| it.is_whitespace() || it.is_control() || ",\\\u{feff}".contains(it))
    };
    text.lines_of(gap).map(|line| text.trim(line)).filter(is_comment)
}

/// Skipped text has no nodes, so it is matched once more if the configuration colours a part of it.
fn colors_in_gap(analysis: Analysis, gap: Span) -> Vec<Coat> {
    let language = analysis.language;
    let Some(spaces) = language
        .parser
        .grammar()
        .rule("spaces")
        .filter(|it| language.configuration.leads_to_entry(it.id()))
    else {
        return Vec::new();
    };
    let parser = language.parser.clone().with_start(spaces.name());
    let Ok(tree) = parser.and_then(|it| it.parse(&analysis.tree().text()[gap.range()])) else {
        return Vec::new();
    };
    let moved = |it: Coat| Coat {
        span: Span::new(gap.start() + it.span.start(), gap.start() + it.span.end()),
        ..it
    };
    innermost(&Marks::new(&language.configuration, &tree).colors).into_iter().map(moved).collect()
}

/// Flattens colours that nest, so that the innermost shows.
fn innermost(colors: &[(Span, Option<Color>)]) -> Vec<Coat> {
    let mut sorted = Vec::from_iter(colors.iter().map(|&(span, color)| coat(span, color)));
    // Of two with one span, the outer rule's comes first. It is the more specific, so it wins.
    sorted.sort_by_key(|coat| (coat.span.start(), Reverse(coat.span.end())));
    sorted.dedup_by_key(|coat| coat.span);
    let (mut flat, mut open, mut done) = (Vec::new(), Vec::<Coat>::new(), 0);
    for next in sorted.into_iter().chain([coat(Span::new(usize::MAX, usize::MAX), None)]) {
        while let Some(&top) = open.last() {
            let span = intersection(top.span, Span::new(done, next.span.start()));
            flat.extend((!span.is_empty()).then_some(Coat { span, ..top }));
            done = done.max(span.end());
            if open.pop_if(|top| top.span.end() <= next.span.start()).is_none() {
                break;
            }
        }
        open.push(next);
    }
    flat
}

/// Paints `over` on what `under` covers. Both are in order and without overlaps.
fn overlay(under: Vec<Coat>, mut over: &[Coat]) -> Vec<Coat> {
    let mut result = Vec::with_capacity(under.len());
    for base in under {
        over = &over[over.iter().take_while(|it| it.span.end() <= base.span.start()).count()..];
        let mut done = base.span.start();
        for top in over.iter().take_while(|it| it.span.start() < base.span.end()) {
            let span = intersection(top.span, base.span);
            result.push(Coat { span: Span::new(done, span.start()), ..base });
            result.push(Coat {
                span,
                is_definition: base.is_definition || top.is_definition,
                ..*top
            });
            done = span.end();
        }
        result.push(Coat { span: Span::new(done, base.span.end()), ..base });
    }
    result.retain(|coat| !coat.span.is_empty());
    result
}
