//! JSON to `serde_json::Value` through closures, written as a user would for each of two grammars.

use std::{hint::black_box, time::Duration};

use anyhow::{Context, Result, ensure};
use ohmic::{ActionError, ActionResult, Actions, Cx, Grammar, Node, Semantics};
use serde_json::{Map, Value};

use super::ours::Loaded;
use crate::{
    job::{GrammarFile, Measurement},
    timing::best_run,
};

/// Times matching and evaluating, then checks the value against serde_json's.
pub fn evaluate(file: &GrammarFile, text: &str, budget: Duration) -> Result<Measurement> {
    let loaded = Loaded::read(file)?;
    let mut semantics = Semantics::new(&loaded.grammar);
    let operation = semantics
        .add_operation("value", actions(&loaded.grammar))
        .context("the benchmark has no actions for this JSON grammar's rules")?;
    let value_of = |text: &str| -> Result<Value> {
        Ok(semantics.run(operation, &loaded.parse(text)?, &mut ())?)
    };
    file.primer.as_deref().map(value_of).transpose()?;

    let measurement = best_run(budget, || value_of(text).map(|value| drop(black_box(value))))?;
    ensure!(
        value_of(text)? == serde_json::from_str::<Value>(text)?,
        "the value differs from serde_json's"
    );
    Ok(measurement)
}

fn actions(grammar: &Grammar) -> Actions<Value> {
    if grammar.rule("Pair").is_some() { upstream_actions() } else { bundled_actions() }
}

/// For `grammars/json.ohm`.
fn bundled_actions() -> Actions<Value> {
    scalar_actions(["string", "number", "true", "false", "null"])
        .on("Object", |cx, [_, members, _]| object(cx, members.elements()))
        .on("Array", |cx, [_, items, _]| Ok(Value::Array(cx.eval_all(items)?)))
}

/// For the JSON grammar in Ohm's own repository.
fn upstream_actions() -> Actions<Value> {
    scalar_actions(["String", "Number", "True", "False", "Null"])
        .on("Object_empty", |_, [_, _]| Ok(Value::Object(Map::new())))
        .on("Object_nonEmpty", |cx, [_, first, _, rest, _]| {
            object(cx, [first].into_iter().chain(rest.children()))
        })
        .on("Array_empty", |_, [_, _]| Ok(Value::Array(Vec::new())))
        .on("Array_nonEmpty", |cx, [_, first, _, rest, _]| {
            let mut items = Vec::with_capacity(1 + rest.child_count());
            for item in [first].into_iter().chain(rest.children()) {
                items.push(cx.eval(item)?);
            }
            Ok(Value::Array(items))
        })
}

fn scalar_actions([string, number, yes, no, null]: [&'static str; 5]) -> Actions<Value> {
    Actions::<Value>::new()
        .on_node(string, |cx| Ok(Value::String(unquote(cx.node())?)))
        .on_node(number, |cx| Ok(Value::Number(cx.text().parse()?)))
        .on_node(yes, |_| Ok(Value::Bool(true)))
        .on_node(no, |_| Ok(Value::Bool(false)))
        .on_node(null, |_| Ok(Value::Null))
}

fn object<'t>(
    cx: &mut Cx<'_, Value>,
    members: impl Iterator<Item = Node<'t>>,
) -> ActionResult<Value> {
    let mut map = Map::new();
    for member in members {
        let [key, _, value] =
            member.children_array().ok_or_else(|| cx.error("a member has three children"))?;
        map.insert(unquote(key)?, cx.eval(value)?);
    }
    Ok(Value::Object(map))
}

fn unquote(string: Node<'_>) -> ActionResult<String> {
    let text = string.text();
    unescape(&text[1..text.len() - 1])
        .ok_or_else(|| ActionError::new("an escape is not a character").at(string))
}

fn unescape(mut rest: &str) -> Option<String> {
    let mut result = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        result.push_str(plain);
        let (letter, after) = escape.split_at_checked(1)?;
        rest = after;
        result.push(match letter {
            "b" => '\u{8}',
            "f" => '\u{c}',
            "n" => '\n',
            "r" => '\r',
            "t" => '\t',
            "u" => take_code_point(&mut rest)?,
            other => other.chars().next()?,
        });
    }
    result.push_str(rest);
    Some(result)
}

/// Takes four hexadecimal digits, and a second escape if they are half of a surrogate pair.
fn take_code_point(rest: &mut &str) -> Option<char> {
    let unit = |text: &str| u16::from_str_radix(text.get(..4)?, 16).ok();
    let first = unit(rest)?;
    let second = rest[4..].strip_prefix("\\u").and_then(unit);
    let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?;
    *rest = &rest[if character.len_utf16() == 2 { 10 } else { 4 }..];
    Some(character)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn unescapes_as_serde_json_does() {
        for text in [
            "",
            "é",
            r#"a\"\\\/\b\f\n\r\tz"#,
            r"\u00e9\u0041",
            r"\ud83d\ude00!",
            r"\ud83d",
            r"\ude00",
        ] {
            assert_eq!(unescape(text), serde_json::from_str(&format!("\"{text}\"")).ok(), "{text}");
        }
    }
}
