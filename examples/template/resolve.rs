//! The value of a template in a JSON context.

use std::cmp::Ordering;

use ohmic::{ActionError, ActionResult, Actions, Cx, Node, OwnedNode};
use serde_json::Value;

/// A value, or the look-up that found none. That is no error yet: `||` or `}?` may allow it.
pub type Resolved = Result<Value, OwnedNode>;

/// The state is the context.
pub fn actions() -> Actions<Resolved, Value> {
    Actions::<Resolved, Value>::new()
        .on("template", |cx, [parts]| join(cx, parts))
        .on("quoted", |cx, [_, parts, _]| join(cx, parts))
        .on_node(["text", "stringText"], |cx| Ok(Ok(cx.text().into())))
        .on_node("dollarEscape", |_| Ok(Ok("${".into())))
        .on("escape", |_, [_, letter]| {
            Ok(Ok(Value::from(match letter.text() {
                "n" => "\n",
                "r" => "\r",
                "t" => "\t",
                other => other,
            })))
        })
        .on_node(["constant", "number"], |cx| Ok(Ok(cx.text().parse()?)))
        .on("substitution", |cx, [_, expression, _, question_mark]| match cx.eval(expression)? {
            Err(look_up) if question_mark.child_count() == 0 => Err(undefined(look_up.node())),
            resolved => Ok(resolved),
        })
        .on("Expression_conditional", |cx, [condition, _, then, _, otherwise]| {
            let holds = is_true(&cx.eval(condition)?);
            cx.eval(if holds { then } else { otherwise })
        })
        .on("Or_fallback", |cx, [left, _, right]| match cx.eval(left)? {
            left if is_true(&left) => Ok(left),
            _ => cx.eval(right),
        })
        .on("And_both", |cx, [left, _, right]| match cx.eval(left)? {
            left if is_true(&left) => cx.eval(right),
            left => Ok(left),
        })
        .on("Not_not", |cx, [_, operand]| Ok(Ok(Value::Bool(!is_true(&cx.eval(operand)?)))))
        .on("Comparison_compare", |cx, [left, comparator, right]| {
            match (cx.eval(left)?, cx.eval(right)?) {
                (Ok(left), Ok(right)) => Ok(Ok(compare(&left, comparator.text(), &right)?.into())),
                (Err(look_up), _) | (_, Err(look_up)) => Ok(Err(look_up)),
            }
        })
        .on("Access_key", |cx, [target, _, key]| {
            let container = cx.eval(target)?;
            look_up(cx.node(), (target, container), (key, Ok(key.text().into())))
        })
        .on("Access_index", |cx, [target, _, index, _]| {
            look_up(cx.node(), (target, cx.eval(target)?), (index, cx.eval(index)?))
        })
        .on("Primary_variable", |cx, [key]| {
            Ok(cx.state().get(key.text()).cloned().ok_or_else(|| key.to_owned_node()))
        })
        .on("Primary_parenthesized", |cx, [_, inside, _]| cx.eval(inside))
}

/// A string as it is, and any other value as JSON.
pub fn into_text(value: Value) -> String {
    match value {
        Value::String(text) => text,
        other => other.to_string(),
    }
}

/// A part that is the whole string keeps its type. Among others it is text, empty if undefined.
fn join(cx: &mut Cx<'_, Resolved, Value>, parts: Node<'_>) -> ActionResult<Resolved> {
    Ok(match <[Resolved; 1]>::try_from(cx.eval_all(parts)?) {
        Ok([whole]) => whole,
        Err(parts) => Ok(parts.into_iter().flatten().map(into_text).collect::<String>().into()),
    })
}

fn look_up(
    whole: Node<'_>,
    (target, container): (Node<'_>, Resolved),
    (index, key): (Node<'_>, Resolved),
) -> ActionResult<Resolved> {
    let (mut container, key) = match (container, key) {
        (Ok(container), Ok(key)) => (container, key),
        (Err(look_up), _) | (_, Err(look_up)) => return Ok(Err(look_up)),
    };
    if is_primitive(&container) {
        let message = format!("cannot index `{}`, which is {}", target.text(), kind(&container));
        return Err(ActionError::new(message).at(target).with_code("indexed-primitive"));
    }
    if !is_primitive(&key) {
        let message = format!("cannot index with `{}`, which is {}", index.text(), kind(&key));
        return Err(ActionError::new(message).at(index).with_code("non-primitive-index"));
    }
    let key = into_text(key);
    let found = match &mut container {
        Value::Array(items) => key.parse().ok().and_then(|index: usize| items.get_mut(index)),
        object => object.get_mut(&key),
    };
    Ok(found.map(Value::take).ok_or_else(|| whole.to_owned_node()))
}

fn compare(left: &Value, comparator: &str, right: &Value) -> ActionResult<bool> {
    let order = match (left, right) {
        (Value::Number(a), Value::Number(b)) => match (a.as_i128(), b.as_i128()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => a.as_f64().partial_cmp(&b.as_f64()),
        },
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        _ => None,
    };
    let is_equal = order.map_or(left == right, Ordering::is_eq);
    Ok(match (comparator, order) {
        ("==", _) => is_equal,
        ("!=", _) => !is_equal,
        ("<", Some(order)) => order.is_lt(),
        ("<=", Some(order)) => order.is_le(),
        (">", Some(order)) => order.is_gt(),
        (_, Some(order)) => order.is_ge(),
        (_, None) => {
            let message = format!("cannot order {} and {}", kind(left), kind(right));
            return Err(ActionError::new(message).with_code("unordered"));
        }
    })
}

/// As in JavaScript, all but undefined, `null`, `false`, 0 and the empty string.
fn is_true(resolved: &Resolved) -> bool {
    match resolved {
        Err(_) | Ok(Value::Null | Value::Bool(false)) => false,
        Ok(Value::Number(number)) => number.as_f64() != Some(0.0),
        Ok(Value::String(text)) => !text.is_empty(),
        Ok(_) => true,
    }
}

fn is_primitive(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

fn kind(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) => "a string",
        Value::Array(_) => "an array",
        Value::Object(_) => "an object",
    }
}

fn undefined(look_up: Node<'_>) -> ActionError {
    ActionError::new(format!("`{}` is undefined", look_up.text()))
        .at(look_up)
        .with_code("undefined")
        .with_hint("give a fallback with `||`, or close with `}?` to allow no value")
}
