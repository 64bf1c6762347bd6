//! Adds `for i in 0..3 { .. }` to the interpreter, the formatter and the checker, from outside.

use std::error::Error;

use ohmic::Actions;

use crate::Language;
use crate::formatter::tight;
use crate::interpreter::{Machine, turn};
use crate::names::{Free, union};
use crate::value::{Scope, Value};

pub fn extend(base: &Language) -> Result<Language, Box<dyn Error>> {
    let grammar = base.semantics.grammar().extend(include_str!("for_loops.ohm"))?;
    let eval = base.eval;

    let exec = Actions::<Value, Machine, Scope>::new().on(
        "Statement_for",
        move |cx, [_, name, _, from, _, to, body]| {
            let (from, to) = (cx.call(eval, from)?.number()?, cx.call(eval, to)?.number()?);
            for index in (0u64..).map(|step| from + step as f64).take_while(|index| *index < to) {
                let scope = cx.argument().nested();
                scope.define(name.text(), Value::Number(index));
                if !turn(cx, body, scope)? {
                    break;
                }
            }
            Ok(Value::Nil)
        },
    );
    let format =
        Actions::new().on("Statement_for", |cx, [r#for, name, r#in, from, dots, to, body]| {
            [r#for, name, r#in].into_iter().try_for_each(|node| cx.eval(node))?;
            tight(cx, [from, dots, to])?;
            cx.eval(body)
        });
    let free = Actions::<Free>::new().on("Statement_for", |cx, [_, name, _, from, _, to, body]| {
        let mut free = cx.eval(body)?;
        free.remove(name.text());
        union(cx, free, [from, to])
    });

    let extension = base.semantics.extend(&grammar);
    let semantics = extension
        .with_actions(base.exec, exec)
        .with_actions(base.format, format)
        .with_actions(base.checker.free, free)
        .with_actions(base.checker.is_loop, Actions::new().on_node("Statement_for", |_| Ok(true)))
        .require_actions(&["exec", "eval"])
        .build()?;
    Ok(Language { semantics, ..*base })
}
