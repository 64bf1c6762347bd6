//! The semantics of `canopy.ohm`.

use std::collections::HashMap;

use ohmic_grammar::Node;
use ohmic_semantics::{Semantics, SemanticsError};

use super::ReadFile;
use super::tokens::{self, Actions, Operations, here};
use crate::peg::{Class, Count, Document, Expr, Kind, Member, Repeat, Rule};
use crate::unicode::Range;

const DIGIT: &[Range] = &[(0x30, 0x39)];
const WORD: &[Range] = &[(0x61, 0x7A), (0x41, 0x5A), (0x30, 0x39), (0x5F, 0x5F)];
/// JavaScript's `\s`.
const SPACE: &[Range] = &[
    (0x20, 0x20),
    (0x09, 0x0D),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x2000, 0x200A),
    (0x2028, 0x2029),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
    (0xFEFF, 0xFEFF),
];

pub(super) fn operations(semantics: &mut Semantics) -> Result<ReadFile, SemanticsError> {
    let shared = tokens::operations(semantics)?;
    semantics.add_actions(shared.points, points())?;
    semantics.add_actions(shared.members, members())?;
    semantics.add_actions(shared.expression, expression(shared))?;
    let rule = semantics.add_operation("rule", rule(shared))?;
    let file = Actions::<Document>::new().on("File", move |cx, [_, _, name, rules]| {
        Ok(Document {
            source: cx.node().tree().source().clone(),
            name: name.text().rsplit('.').next().map(str::to_owned),
            preamble_end: name.span().end(),
            initializers: Vec::new(),
            allows_redefinition: true,
            rules: cx.call_all(rule, rules)?,
            comments: Vec::new(),
        })
    });
    semantics.add_operation("file", file)
}

fn rule(shared: Operations) -> Actions<Rule> {
    Actions::<Rule>::new().on("Rule", move |cx, [name, _, body]| {
        Ok(Rule {
            name: name.text().to_owned(),
            name_span: name.span(),
            description: None,
            body: cx.call(shared.expression, body)?,
            actions: std::mem::take(cx.state()),
            span: cx.node().span(),
        })
    })
}

fn expression(shared: Operations) -> Actions<Expr> {
    Actions::<Expr>::new()
        .on("Alternative", |cx, [items, annotation]| {
            let is_muted = |item: Node<'_>| item.text().starts_with('@');
            let has_muted = items.children().any(is_muted);
            let mut parts = Vec::new();
            for item in items.children() {
                let part = cx.eval(item)?;
                let is_named = matches!(part.kind, Kind::Reference(_)) && items.child_count() > 1;
                parts.push(if (has_muted || is_named) && !is_muted(item) {
                    kept(part)
                } else {
                    part
                });
            }
            number_earlier_labels(&mut parts);
            cx.state().extend(annotation.child(0).map(Node::span));
            tokens::joined(cx, parts, Kind::Sequence)
        })
        .on("Item", |cx, [_, label, term]| {
            let term = cx.eval(term)?;
            match label.child(0).and_then(|label| label.child(0)) {
                Some(name) => here(cx, Kind::Labelled(Some(name.text().to_owned()), term.into())),
                None => Ok(term),
            }
        })
        .on(["Term_lookahead", "Term_not"], |cx, [operator, operand]| {
            let wrap = if operator.text() == "!" { Kind::Not } else { Kind::Lookahead };
            let operand = cx.eval(operand)?;
            here(cx, wrap(operand.into()))
        })
        .on("Term_repeated", tokens::repeated)
        .on("Term_counted", |cx, [operand, _, min, _, max, _]| {
            let (operand, min) = (cx.eval(operand)?, tokens::number(min)?);
            let max = match max.child(0) {
                Some(after_comma) => after_comma.child(0).map(tokens::number).transpose()?,
                None => Some(min),
            };
            // Canopy matches as often as it can, and counts afterwards.
            let count = Count { min, max, fails_on_more: max.is_some(), ..Count::default() };
            here(cx, Kind::Repeat(Repeat::new(operand, count, None).into()))
        })
        .on_node("Reference", |cx| here(cx, Kind::Reference(cx.text().to_owned())))
        .on(["literal_exact", "literal_anyCase"], move |cx, [string]| {
            let points = cx.call(shared.points, string)?;
            here(cx, Kind::Literal { points, ignores_case: cx.text().starts_with('`') })
        })
        .on("class", move |cx, [bracketed]| {
            let members = cx.call(shared.members, bracketed)?;
            let is_negated = cx.text().starts_with("[^");
            let class = Class { members, is_negated, ignores_case: false, is_unicode: false };
            here(cx, Kind::Class(class))
        })
}

/// Of the parts with the same label, Canopy gives the last. White space needs no name of its own.
fn number_earlier_labels(parts: &mut [Expr]) {
    let mut counts = HashMap::<String, (usize, usize)>::new();
    for label in parts.iter().filter_map(Expr::label) {
        counts.entry(label.to_owned()).or_default().1 += 1;
    }
    for part in parts {
        let Kind::Labelled(Some(label), inner) = &mut part.kind else { continue };
        let (seen, all) = counts.get_mut(label).expect("every label was counted");
        *seen += 1;
        match seen < all {
            true if label.trim_matches('_').is_empty() => *part = inner.take(),
            true => label.push_str(&seen.to_string()),
            false => {}
        }
    }
}

/// Canopy names each reference in a sequence after its rule. It marks the parts to leave out, and
/// Ohm labels those to keep.
fn kept(part: Expr) -> Expr {
    let operand = if let Kind::Repeat(repeat) = &part.kind { &repeat.operand } else { &part };
    let name = match &operand.kind {
        Kind::Literal { .. } | Kind::Labelled(..) | Kind::Not(_) | Kind::Lookahead(_) => {
            return part;
        }
        Kind::Reference(name) => Some(name.clone()),
        Kind::Any
        | Kind::Class(_)
        | Kind::Sequence(_)
        | Kind::Choice(_)
        | Kind::Repeat(_)
        | Kind::Text(_)
        | Kind::Predicate(_)
        | Kind::Action(..)
        | Kind::Question(_)
        | Kind::BackReference(_)
        | Kind::Helper(_)
        | Kind::Hook(_) => None,
    };
    Expr { span: part.span, kind: Kind::Labelled(name, part.into()) }
}

fn points() -> Actions<Vec<u32>> {
    Actions::<Vec<u32>>::new()
        .on("classEscape_control", |_, [_, letter]| {
            Ok(letter.text().chars().map(|letter| u32::from(letter) % 32).collect())
        })
        .on_node("classEscape_raw", |cx| Ok(cx.text().chars().map(u32::from).collect()))
        .on_node("classEscape_backslash", |_| Ok(vec!['\\'.into()]))
        .on_node("classEscape_octal", |cx| Ok(vec![u32::from_str_radix(&cx.text()[1..], 8)?]))
        .on("classEscape_simple", |_, [_, letter]| Ok(tokens::simple_escape(letter.text())))
}

fn members() -> Actions<Vec<Member>> {
    Actions::<Vec<Member>>::new()
        .on(["member_afterShorthand", "member_beforeShorthand"], |cx, [left, _, right]| {
            let hyphen = Member::Range('-'.into(), '-'.into());
            Ok([cx.eval(left)?, vec![hyphen], cx.eval(right)?].concat())
        })
        .on("shorthand", |_, [_, letter]| {
            let ranges = match letter.text() {
                "d" | "D" => DIGIT,
                "w" | "W" => WORD,
                _ => SPACE,
            };
            let members = ranges.iter().map(|&(first, last)| Member::Range(first, last)).collect();
            let is_complement = letter.text().starts_with(char::is_uppercase);
            Ok(if is_complement { vec![Member::Complement(members)] } else { members })
        })
}
