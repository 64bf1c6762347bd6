//! The operations: read a version, test it against a range, and print a range normalized.

use std::cmp::Ordering;

use ohmic::{ActionResult, Actions, Cx, Node, Operation, Semantics, SemanticsError};

use crate::version::{ExtendedVersion, Part, Version, read_number};

pub struct Operations {
    pub semantics: Semantics,
    pub read: Operation<ExtendedVersion>,
    /// Its state is the version to test.
    pub admits: Operation<bool, ExtendedVersion>,
    pub normalize: Operation<Printed>,
}

/// A normalized range, and its outermost operator, which decides where it needs parentheses.
pub struct Printed {
    pub text: String,
    operator: &'static str,
}

impl Operations {
    pub fn new() -> Result<Operations, SemanticsError> {
        let mut semantics = Semantics::new(ohmic::grammars::extended_version());
        let version = semantics.add_operation("version", version())?;
        let read = semantics.add_operation("read", read(version))?;
        let admits = semantics.add_operation("admits", admits(read))?;
        let normalize = semantics.add_operation("normalize", normalize(read))?;
        Ok(Operations { semantics, read, admits, normalize })
    }
}

fn version() -> Actions<Version> {
    Actions::new().on("version", |_, [numbers, _, prerelease]| {
        let parts = prerelease.elements().flat_map(|list| list.elements());
        Ok(Version {
            numbers: numbers.elements().map(read_number).collect::<Result<_, _>>()?,
            prerelease: parts.map(Part::read).collect::<Result<_, _>>()?,
        })
    })
}

fn read(version: Operation<Version>) -> Actions<ExtendedVersion> {
    Actions::new().on(
        ["extendedVersion", "bound"],
        move |cx, [flavor, _, upstream, _, downstream]| {
            Ok(ExtendedVersion {
                flavor: flavor.text().trim_matches(['#', ':']).to_owned(),
                upstream: cx.call(version, upstream)?,
                downstream: cx.call_all(version, downstream)?.pop().unwrap_or_else(Version::zero),
            })
        },
    )
}

fn admits(read: Operation<ExtendedVersion>) -> Actions<bool, ExtendedVersion> {
    Actions::<bool, ExtendedVersion>::new()
        .on("Range_or", |cx, [left, _, right]| Ok(cx.eval(left)? || cx.eval(right)?))
        .on("Range_and", |cx, [left, _, right]| Ok(cx.eval(left)? && cx.eval(right)?))
        .on("Term_parenthesized", |cx, [_, range, _]| cx.eval(range))
        .on("Term_not", |cx, [_, term]| Ok(!cx.eval(term)?))
        .on("Term_any", |_, [_]| Ok(true))
        .on("Term_none", |_, [_]| Ok(false))
        .on("Term_flavor", |cx, [flavor]| Ok(flavor.text()[1..] == cx.state().flavor))
        .on("Term_comparison", move |cx, [operator, bound]| {
            let bound = cx.run(read, bound, &mut ())?;
            let version = &*cx.state();
            let is = |test: fn(Ordering) -> bool, other| version.compare(other).is_some_and(test);
            Ok(match operator_or_caret(operator) {
                "=" => is(Ordering::is_eq, &bound),
                "!=" => !is(Ordering::is_eq, &bound),
                "<" => is(Ordering::is_lt, &bound),
                "<=" => is(Ordering::is_le, &bound),
                ">" => is(Ordering::is_gt, &bound),
                ">=" => is(Ordering::is_ge, &bound),
                other => {
                    let end = bound.next(usize::from(other == "~"));
                    is(Ordering::is_ge, &bound) && version.compare(&end) == Some(Ordering::Less)
                }
            })
        })
}

fn normalize(read: Operation<ExtendedVersion>) -> Actions<Printed> {
    Actions::<Printed>::new()
        .on("Range_or", |cx, [left, _, right]| binary(cx, left, "||", right))
        .on("Range_and", |cx, [left, _, right]| binary(cx, left, "&&", right))
        .on("Term_parenthesized", |cx, [_, range, _]| cx.eval(range))
        .on("Term_not", |cx, [_, term]| {
            let operand = cx.eval(term)?;
            let is_bare = matches!(operand.operator, "!" | "#");
            Ok(Printed { text: format!("!{}", operand.enclose(!is_bare)), operator: "!" })
        })
        .on("Term_flavor", |cx, [_]| Ok(Printed { text: cx.text().to_owned(), operator: "#" }))
        .on(["Term_any", "Term_none"], |cx, [_]| {
            Ok(Printed { text: cx.text().to_owned(), operator: "" })
        })
        .on("Term_comparison", move |cx, [operator, bound]| {
            let text = format!("{}{}", operator_or_caret(operator), cx.call(read, bound)?);
            Ok(Printed { text, operator: "" })
        })
}

fn binary(
    cx: &mut Cx<'_, Printed>,
    left: Node<'_>,
    operator: &'static str,
    right: Node<'_>,
) -> ActionResult<Printed> {
    let side = |side: Printed| {
        let is_mixed = matches!(side.operator, "&&" | "||") && side.operator != operator;
        side.enclose(is_mixed)
    };
    let text = side(cx.eval(left)?) + &format!(" {operator} {}", side(cx.eval(right)?));
    Ok(Printed { text, operator })
}

fn operator_or_caret(optional: Node<'_>) -> &str {
    optional.child(0).map_or("^", |operator| operator.text())
}

impl Printed {
    fn enclose(self, is_needed: bool) -> String {
        if is_needed { format!("({})", self.text) } else { self.text }
    }
}
