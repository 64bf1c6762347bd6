//! The semantics of `peggy.ohm`.

use ohmic_grammar::Node;
use ohmic_semantics::{ActionResult, Semantics, SemanticsError};

use super::ReadFile;
use super::tokens::{self, Actions, Operations, here, syntax_error};
use crate::peg::{Class, Count, Document, Expr, Kind, Member, Predicate, Repeat, Rule};
use crate::unicode::{self, LAST_UNIT};

pub(super) fn operations(semantics: &mut Semantics) -> Result<ReadFile, SemanticsError> {
    let shared = tokens::operations(semantics)?;
    semantics.add_actions(shared.members, members())?;
    semantics.add_actions(shared.expression, expression(shared))?;
    let rule = semantics.add_operation("rule", rule(shared))?;
    let file = Actions::<Document>::new().on("File", move |cx, [imports, initializers, rules]| {
        if let Some(import) = imports.child(0) {
            let error = cx.error("rules from a compiled parser cannot be imported").at(import);
            let hint = "replace this line by the rules of that parser's grammar, after your own";
            return Err(error.with_code("unsupported-import").with_hint(hint));
        }
        initializers.children().filter_map(|it| it.child(0)).try_for_each(expect_balanced)?;
        Ok(Document {
            source: cx.node().tree().source().clone(),
            name: None,
            preamble_end: initializers.children().next_back().map_or(0, |it| it.span().end()),
            initializers: initializers
                .children()
                .filter_map(|it| it.child(0))
                .map(Node::span)
                .collect(),
            allows_redefinition: false,
            rules: cx.call_all(rule, rules)?,
            comments: Vec::new(),
        })
    });
    semantics.add_operation("file", file)
}

fn rule(shared: Operations) -> Actions<Rule> {
    Actions::<Rule>::new().on("Rule", move |cx, [name, description, _, body, _]| {
        let character = |point| char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER);
        let description = cx.call_optional(shared.points, description)?;
        Ok(Rule {
            name: unescape(name.text()),
            name_span: name.span(),
            description: description.map(|points| points.into_iter().map(character).collect()),
            body: cx.call(shared.expression, body)?,
            actions: std::mem::take(cx.state()),
            span: cx.node().span(),
        })
    })
}

fn expression(shared: Operations) -> Actions<Expr> {
    let prefix = |wrap: fn(Box<Expr>) -> Kind| {
        move |cx: &mut tokens::Cx<'_, Expr>, [_, operand]: [Node<'_>; 2]| {
            let operand = cx.eval(operand)?;
            here(cx, wrap(operand.into()))
        }
    };
    Actions::<Expr>::new()
        .on("Alternative", |cx, [items, action]| {
            let items = cx.eval_all(items)?;
            // A single label is a sequence too, since nothing outside that can see it.
            let has_scope = items.iter().any(|item| matches!(item.kind, Kind::Labelled(..)));
            match action.child(0) {
                None if has_scope => here(cx, Kind::Sequence(items)),
                None => tokens::joined(cx, items, Kind::Sequence),
                Some(code) => {
                    expect_balanced(code)?;
                    cx.state().push(code.span());
                    here(cx, Kind::Action(here(cx, Kind::Sequence(items))?.into(), code.span()))
                }
            }
        })
        .on("Item_plucked", |cx, [_, label, item]| {
            let mut item = cx.eval(item)?;
            if let Some(name) = label.child(0).and_then(label_name) {
                item = here(cx, Kind::Labelled(Some(name), item.into()))?;
            }
            here(cx, Kind::Labelled(None, item.into()))
        })
        .on("Item_labelled", |cx, [label, item]| {
            let item = cx.eval(item)?;
            here(cx, Kind::Labelled(label_name(label), item.into()))
        })
        .on("Primary_predicate", |cx, [operator, code]| {
            expect_balanced(code)?;
            let predicate = Predicate::new(cx.node().span(), code.span(), operator.text() == "&");
            here(cx, Kind::Predicate(predicate))
        })
        .on("Prefixed_lookahead", prefix(Kind::Lookahead))
        .on("Prefixed_not", prefix(Kind::Not))
        .on("Prefixed_text", prefix(Kind::Text))
        .on("Suffixed_repeated", tokens::repeated)
        .on("Suffixed_counted", |cx, [operand, _, bounds, _, delimiter, _]| {
            let (operand, count) = (cx.eval(operand)?, count(bounds)?);
            let delimiter = delimiter.child(0).map(|it| tokens::nested(cx, it)).transpose()?;
            here(cx, Kind::Repeat(Repeat::new(operand, count, delimiter).into()))
        })
        .on_node("Reference", |cx| here(cx, Kind::Reference(unescape(cx.text()))))
        .on("literal", move |cx, [string, flag]| {
            let points = cx.call(shared.points, string)?;
            here(cx, Kind::Literal { points, ignores_case: flag.child_count() > 0 })
        })
        .on("class", move |cx, [bracketed, flags]| {
            let members = cx.call(shared.members, bracketed)?;
            let needs_unicode = |it: &Member| !matches!(it, Member::Range(_, ..=LAST_UNIT));
            let class = Class {
                is_negated: bracketed.text().starts_with("[^"),
                ignores_case: flags.text().contains('i'),
                is_unicode: flags.text().contains('u') || members.iter().any(needs_unicode),
                members,
            };
            here(cx, Kind::Class(class))
        })
}

fn members() -> Actions<Vec<Member>> {
    Actions::<Vec<Member>>::new().on("property", |cx, [open, query, _]| {
        let Some(member) = property(query.text()) else {
            return Err(syntax_error(cx.node(), "this is no Unicode property"));
        };
        Ok(vec![match open.text() {
            r"\P{" => Member::Complement(vec![member]),
            _ => member,
        }])
    })
}

/// A property that Ohm knows by name, or else the ranges of a script.
fn property(query: &str) -> Option<Member> {
    let ranges = unicode::property(query)?;
    match query.split_once('=') {
        Some(("gc" | "General_Category", name)) => Some(Member::Property(name.to_owned())),
        Some(("sc" | "Script" | "scx" | "Script_Extensions", _)) => Some(Member::Script(ranges)),
        Some(_) => None,
        None => Some(Member::Property(query.to_owned())),
    }
}

/// The bounds in a `Count`.
fn count(node: Node<'_>) -> ActionResult<Count> {
    let case = node.child(0).unwrap_or(node);
    let (min, max) = match case.children_array() {
        Some([min, _, max]) => (min.child(0), max.child(0)),
        None => (case.child(0), case.child(0)),
    };
    let tokens = [min, max].map(|bound| bound.and_then(|it| it.child(0)));
    let is_number = |token: &Node<'_>| token.rule_name() == Some("number");
    let code = tokens.map(|token| token.filter(|it| !is_number(it)).map(Node::span));
    let [min, max] = tokens.map(|token| token.filter(is_number).map(tokens::number).transpose());
    let (min, max) = (min?.unwrap_or(0), max?);
    if max == Some(0) {
        let error = syntax_error(node, "the greatest count must be at least 1");
        return Err(error.with_code("invalid-count"));
    }
    let computed = code.iter().any(Option::is_some).then(|| node.span());
    Ok(Count { min, max, computed, code, ..Count::default() })
}

fn expect_balanced(code: Node<'_>) -> ActionResult<()> {
    let Some([open, _, close]) = code.child(0).and_then(Node::children_array) else {
        return Ok(());
    };
    tokens::expect_closed(open, close, "this block of code has no closing `}`")
        .map_err(|error| error.with_hint("braces in its strings and comments count as well"))
}

fn label_name(label: Node<'_>) -> Option<String> {
    label.child(0).map(|name| unescape(name.text()))
}

/// A name with its `\uHHHH` escapes replaced.
fn unescape(name: &str) -> String {
    let mut pieces = name.split(r"\u");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (digits, rest) in pieces.filter_map(|piece| piece.split_at_checked(4)) {
        text.extend(u32::from_str_radix(digits, 16).ok().and_then(char::from_u32));
        text.push_str(rest);
    }
    text
}
