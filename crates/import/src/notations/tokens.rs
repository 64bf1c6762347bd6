//! The actions for `tokens.ohm`, and for the rules that every notation gives the same shape.

use ohmic_grammar::{Node, Span};
use ohmic_semantics::{ActionError, ActionResult, Operation, Semantics, SemanticsError};

use crate::peg::{Count, Expr, Kind, Member, Repeat};
use crate::unicode;

/// The state of a run: the actions that were met since the last rule ended.
pub(super) type ActionSpans = Vec<Span>;
/// The argument of a run: how many groups are open.
pub(super) type Depth = usize;

pub(super) type Actions<T> = ohmic_semantics::Actions<T, ActionSpans, Depth>;
pub(super) type Cx<'a, T> = ohmic_semantics::Cx<'a, T, ActionSpans, Depth>;

/// A group gives up to three levels in the output, which must stay under the loader's 200.
const DEEPEST_GROUP: Depth = 50;

/// The operations that each notation adds its own actions to.
#[derive(Clone, Copy)]
pub(super) struct Operations {
    /// The code points of a string, or of one character or escape.
    pub points: Operation<Vec<u32>, ActionSpans, Depth>,
    /// The members of a class.
    pub members: Operation<Vec<Member>, ActionSpans, Depth>,
    pub expression: Operation<Expr, ActionSpans, Depth>,
}

pub(super) fn operations(semantics: &mut Semantics) -> Result<Operations, SemanticsError> {
    let points = semantics.add_operation("points", points())?;
    let members = semantics.add_operation("members", members(points))?;
    let expression = semantics.add_operation("expression", expression())?;
    Ok(Operations { points, members, expression })
}

/// An expression at the action's node.
pub(super) fn here(cx: &Cx<'_, Expr>, kind: Kind) -> ActionResult<Expr> {
    Ok(Expr { kind, span: cx.node().span() })
}

/// The only part, or else all of them joined by `join`, at the action's node.
pub(super) fn joined(
    cx: &Cx<'_, Expr>,
    parts: Vec<Expr>,
    join: fn(Vec<Expr>) -> Kind,
) -> ActionResult<Expr> {
    match <[Expr; 1]>::try_from(parts) {
        Ok([only]) => here(cx, only.kind),
        Err(parts) => here(cx, join(parts)),
    }
}

/// Evaluates an expression one level further in.
pub(super) fn nested(cx: &mut Cx<'_, Expr>, inner: Node<'_>) -> ActionResult<Expr> {
    if *cx.argument() == DEEPEST_GROUP {
        let error = cx.error(format!("expressions nest more than {DEEPEST_GROUP} levels deep"));
        return Err(error.with_code("limit").with_hint("move the inner part to a rule of its own"));
    }
    cx.eval_with(inner, cx.argument() + 1)
}

/// The action for an operand with `?`, `*` or `+`.
pub(super) fn repeated(
    cx: &mut Cx<'_, Expr>,
    [operand, operator]: [Node<'_>; 2],
) -> ActionResult<Expr> {
    let (min, max) = ((operator.text() == "+").into(), (operator.text() == "?").then_some(1));
    let count = Count { min, max, is_optional: max.is_some(), ..Count::default() };
    let repeat = Repeat::new(cx.eval(operand)?, count, None);
    here(cx, Kind::Repeat(repeat.into()))
}

/// A bound of a repetition.
pub(super) fn number(digits: Node<'_>) -> ActionResult<u32> {
    digits.text().parse().map_err(|_| {
        ActionError::new(format!("a count is at most {}", u32::MAX))
            .at(digits)
            .with_code("invalid-count")
    })
}

/// The character that a backslash and `letter` stand for.
pub(super) fn simple_escape(letter: &str) -> Vec<u32> {
    code_points(match letter {
        "b" => "\x08",
        "f" => "\x0C",
        "n" => "\n",
        "r" => "\r",
        "t" => "\t",
        "v" => "\x0B",
        _ => letter,
    })
}

pub(super) fn syntax_error(node: Node<'_>, message: &str) -> ActionError {
    ActionError::new(message).at(node).with_code("syntax")
}

/// Fails at a token's first character if its optional `close` is missing.
pub(super) fn expect_closed(open: Node<'_>, close: Node<'_>, message: &str) -> ActionResult<()> {
    close.child(0).map(drop).ok_or_else(|| syntax_error(open, message))
}

fn points() -> Actions<Vec<u32>> {
    Actions::<Vec<u32>>::new()
        .on("quoted", |cx, [open, characters, close]| {
            expect_closed(open, close, "this string has no closing quote on its line")?;
            Ok(unicode::join_pairs(cx.eval_all(characters)?.concat()))
        })
        .on_node("character_plain", |cx| Ok(code_points(cx.text())))
        .on_node("continuation", |_| Ok(Vec::new()))
        .on(["escape_byte", "escape_unit"], |_, [_, digits]| hexadecimal(digits))
        .on("escape_point", |_, [_, digits, _]| hexadecimal(digits))
        .on_node("escape_null", |_| Ok(vec![0]))
        .on("escape_simple", |_, [_, letter]| Ok(simple_escape(letter.text())))
        .on_node("escape_invalid", |cx| {
            Err(syntax_error(cx.node(), "this is no escape")
                .with_hint(r"a character by its number is `\x41`, `\u0041` or `\u{41}`"))
        })
}

fn members(points: Operation<Vec<u32>, ActionSpans, Depth>) -> Actions<Vec<Member>> {
    Actions::<Vec<Member>>::new()
        .on("bracketed", |cx, [open, _, members, close]| {
            expect_closed(open, close, "this class has no closing `]` on its line")?;
            Ok(cx.eval_all(members)?.concat())
        })
        .on("member_range", move |cx, [first, _, last]| {
            match (&cx.call(points, first)?[..], &cx.call(points, last)?[..]) {
                (&[first], &[last]) if first <= last => Ok(vec![Member::Range(first, last)]),
                _ => Err(syntax_error(cx.node(), "this range ends before it starts")),
            }
        })
        .on_node("classCharacter", move |cx| {
            Ok(cx.call(points, cx.node())?.into_iter().map(|it| Member::Range(it, it)).collect())
        })
}

fn expression() -> Actions<Expr> {
    Actions::<Expr>::new()
        .on("Choice", |cx, [alternatives]| {
            let alternatives = cx.eval_all(alternatives)?;
            joined(cx, alternatives, Kind::Choice)
        })
        .on_node("Primary_any", |cx| here(cx, Kind::Any))
        .on("Primary_group", |cx, [_, inner, _]| {
            let inner = nested(cx, inner)?;
            here(cx, inner.kind)
        })
}

fn hexadecimal(digits: Node<'_>) -> ActionResult<Vec<u32>> {
    match u32::from_str_radix(digits.text(), 16) {
        Ok(point) if point <= char::MAX.into() => Ok(vec![point]),
        _ => Err(ActionError::new("the last Unicode code point is U+10FFFF")
            .at(digits)
            .with_code("invalid-code-point")),
    }
}

fn code_points(text: &str) -> Vec<u32> {
    text.chars().map(u32::from).collect()
}
