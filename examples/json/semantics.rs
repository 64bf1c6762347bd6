//! Turns a tree of the grammar `JSON` into a `serde_json::Value`.

use ohmic::{ActionError, ActionResult, Actions, Grammar, Operation, Semantics, SemanticsError};
use serde_json::{Map, Value};

/// A semantics with the one operation `value`.
pub fn json_semantics(grammar: &Grammar) -> Result<(Semantics, Operation<Value>), SemanticsError> {
    let actions = Actions::new()
        .on("Object", |cx, [_, members, _]| {
            let mut object = Map::new();
            for member in members.elements() {
                if let Some([key, _, value]) = member.children_array()
                    && let Value::String(key) = cx.eval(key)?
                {
                    object.insert(key, cx.eval(value)?);
                } else {
                    return Err(cx.error("a member needs a string and a value").at(member));
                }
            }
            Ok(Value::Object(object))
        })
        .on("Array", |cx, [_, items, _]| cx.eval_all(items).map(Value::Array))
        .on_node("string", |cx| unquote(cx.text()).map(Value::String))
        .on_node("number", |cx| number(cx.text()))
        .on_node(["true", "false"], |cx| Ok(Value::Bool(cx.text() == "true")))
        .on_node("null", |_| Ok(Value::Null));
    let mut semantics = Semantics::new(grammar);
    let value = semantics.add_operation("value", actions)?;
    Ok((semantics, value))
}

/// The content of a string literal that the grammar has accepted.
pub fn unquote(literal: &str) -> ActionResult<String> {
    let mut rest = &literal[1..literal.len() - 1];
    if !rest.as_bytes().contains(&b'\\') {
        return Ok(rest.to_owned());
    }
    let mut content = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        content.push_str(plain);
        rest = &escape[1..];
        match escape.as_bytes()[0] {
            b'b' => content.push('\u{8}'),
            b'f' => content.push('\u{c}'),
            b'n' => content.push('\n'),
            b'r' => content.push('\r'),
            b't' => content.push('\t'),
            b'u' => rest = decode_units(rest, &mut content)?,
            other => content.push(char::from(other)),
        }
    }
    Ok(content + rest)
}

fn number(text: &str) -> ActionResult<Value> {
    match text.parse::<i64>() {
        // Most numbers are small integers, which parse faster. `-0` is not one of them.
        Ok(integer) if text != "-0" => Ok(Value::from(integer)),
        _ => text
            .parse()
            .map(Value::Number)
            .map_err(|_| ActionError::new("this number is out of range")),
    }
}

/// Decodes a run of `\u` escapes from its first digit on, since a character may take two of them.
/// Gives the text after the run.
fn decode_units<'a>(mut text: &'a str, content: &mut String) -> ActionResult<&'a str> {
    let mut units = vec![u16::from_str_radix(&text[..4], 16)?];
    while let Some(next) = text[4..].strip_prefix("\\u") {
        text = next;
        units.push(u16::from_str_radix(&text[..4], 16)?);
    }
    let lone = |_| ActionError::new("this string has half of a surrogate pair");
    content.push_str(&String::from_utf16(&units).map_err(lone)?);
    Ok(&text[4..])
}
