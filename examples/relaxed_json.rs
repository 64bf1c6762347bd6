//! Reads JSON with comments, multi-line strings and trailing commas, and prints it as plain JSON.
//! A duplicate key is an error that shows both places.
//!
//!     echo '{"a": [1, 2,], /* done */}' | cargo run --example relaxed_json
//!
//! It extends the semantics of the example `json`, whose actions serve every unchanged rule.

#[path = "json/semantics.rs"]
mod json;
mod support;

use std::collections::HashMap;
use std::process::ExitCode;

use ohmic::{Actions, Limits, Node, Source, grammars};
use serde_json::{Map, Value};

use crate::support::Outcome;

/// `Value` is printed and dropped by recursion, so it must not get very deep.
const NESTING: usize = 2_000;

fn main() -> ExitCode {
    let value = support::read_input("relaxed_json [FILE]").and_then(read);
    support::finish(value.map(|value| format!("{value}\n")))
}

fn read(source: Source) -> Outcome<Value> {
    let (strict, value) = json::json_semantics(grammars::json())?;
    let relaxed = strict.extend(grammars::relaxed_json()).with_actions(value, actions()).build()?;
    let parser = relaxed.grammar().parser().with_limits(Limits::default().with_nesting(NESTING));
    Ok(relaxed.run(value, &parser.parse(source)?, &mut ())?)
}

fn actions() -> Actions<Value> {
    Actions::<Value>::new()
        .on("Object", |cx, [_, members, _, _]| {
            let (mut object, mut places) = (Map::new(), HashMap::new());
            for member in items(members) {
                let [key, _, value] = member.children_array().expect("a member has three children");
                let name = json::unquote(key.text())?;
                if let Some(first) = places.insert(name.clone(), key) {
                    let error = cx.error(format!("duplicate key {}", key.text())).at(key);
                    return Err(error.with_code("duplicate-key").with_related(first, "first here"));
                }
                object.insert(name, cx.eval(value)?);
            }
            Ok(Value::Object(object))
        })
        .on("Array", |cx, [_, values, _, _]| items(values).map(|value| cx.eval(value)).collect())
        .on_node("multilineString", |cx| json::unquote(cx.text()).map(Value::String))
}

/// The items of an optional list.
fn items(optional: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    optional.children().flat_map(|list| list.elements())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use serde_json::json;

    use super::*;

    #[test]
    fn comments_line_breaks_and_trailing_commas() {
        let text =
            "// rules\n{\"a\": [1, [], {},], /* \"b\": 0 */ \"c\": \"x /* y\r\n\\tz\",} // end";
        assert_eq!(read(text.into()).unwrap(), json!({"a": [1, [], {}], "c": "x /* y\r\n\tz"}));
    }

    #[test]
    fn a_duplicate_key_shows_both_places() {
        let error = read("{\"a\": 1,\n\n\n\n  \"\\u0061\": 2}".into()).unwrap_err().to_string();
        for part in ["duplicate key \"\\u0061\"", "input:5:3", "{\"a\": 1,", "first here"] {
            assert!(error.contains(part), "{error}");
        }
    }

    #[test]
    fn a_key_may_recur_in_another_object() {
        let value = read(r#"[{"a": {"a": 1}}, {"a": 2}]"#.into()).unwrap();
        assert_eq!(value, json!([{"a": {"a": 1}}, {"a": 2}]));
    }

    #[test]
    fn deep_nesting_meets_a_limit() {
        let text = "[".repeat(50_000) + &"]".repeat(50_000);
        assert!(read(text.into()).unwrap_err().to_string().contains("nesting"));
    }
}
