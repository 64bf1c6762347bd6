//! The keys that a template uses, on every branch, without a context.

use ohmic::{ActionResult, Actions, Cx, Operation};
use serde_json::Value;

use crate::resolve::{Resolved, into_text};

/// The key that a node stands for, if any. The node around it may still make it longer.
pub type Path = Option<String>;

/// The state is the finished keys, each once, in order of use.
pub fn actions(resolve: Operation<Resolved, Value>) -> Actions<Path, Vec<String>> {
    Actions::<Path, Vec<String>>::new()
        .on("Primary_variable", |_, [key]| Ok(Some(key.text().to_owned())))
        .on("Primary_parenthesized", |cx, [_, inside, _]| cx.eval(inside))
        .on("Access_key", |cx, [target, _, key]| {
            Ok(cx.eval(target)?.map(|path| format!("{path}.{}", key.text())))
        })
        .on("Access_index", move |cx, [target, _, index, _]| {
            // With a computed index, all that is known is that some part of the target is used.
            if index.descendants().any(|node| node.rule_name() == Some("Primary_variable")) {
                return finish_children(cx);
            }
            let key = cx.run(resolve, index, &mut Value::Null)?.unwrap_or_default();
            Ok(cx.eval(target)?.map(|path| path + &step(key)))
        })
        .on_terminal(|_| Ok(None))
        .on_iteration(finish_children)
        .on_any_rule(|cx| match cx.node().children_array() {
            Some([only]) => cx.eval(only),
            None => finish_children(cx),
        })
}

fn finish_children(cx: &mut Cx<'_, Path, Vec<String>>) -> ActionResult<Path> {
    let node = cx.node();
    for child in node.children() {
        if let Some(key) = cx.eval(child)?.filter(|key| !cx.state().contains(key)) {
            cx.state().push(key);
        }
    }
    Ok(None)
}

/// `.name` where a template could write that, so that `a["b"]` and `a.b` are one key.
fn step(key: Value) -> String {
    let as_key = ohmic::grammars::template().parser().with_start("key");
    match key.as_str().is_some_and(|text| as_key.is_ok_and(|parser| parser.parse(text).is_ok())) {
        true => format!(".{}", into_text(key)),
        false => format!("[{key}]"),
    }
}
