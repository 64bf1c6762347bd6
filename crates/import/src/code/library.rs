//! The functions and methods of JavaScript that build a table, search one, or put a text together.

use std::rc::Rc;

use super::evaluate::Evaluator;
use super::operators::{Entries, with_latest_values};
use super::value::{Case, Kind, Repeated, Value};

/// A longer string has too many parts to list them all.
const LONGEST_SEARCHED: usize = 64;

impl<'d> Evaluator<'_, 'd> {
    pub fn function(&mut self, name: &str, arguments: &[Value<'d>]) -> Option<Value<'d>> {
        match (name, arguments) {
            ("new Set", [words]) => {
                Some(Value::Table(Kind::Set, positions(&words.items()?)?.into()))
            }
            ("new Map", [Value::Array(pairs)]) => {
                let entry = |pair: &Value<'d>| match &pair.items()?[..] {
                    [Value::String(key), value] => Some((key.clone(), value.clone())),
                    _ => None,
                };
                Some(Value::Table(Kind::Map, pairs.iter().map(entry).collect::<Option<_>>()?))
            }
            ("Object.keys", [Value::Table(Kind::Object, entries)]) => {
                // Keys that are numbers would come first.
                let keys = entries.iter().map(|(key, _)| {
                    key.parse::<u32>().is_err().then(|| Value::String(key.clone()))
                });
                keys.collect::<Option<_>>().map(Value::Array)
            }
            ("Object.freeze", [value]) => Some(value.clone()),
            ("Object.hasOwn" | "Object.prototype.hasOwnProperty.call", [object, _]) => {
                self.method(object, "hasOwnProperty", &arguments[1..])
            }
            ("Boolean", [value]) => self.each(value, &mut |this, value| this.truth(value)),
            ("String", [text @ Value::Text(..)]) => Some(text.clone()),
            ("location" | "range" | "offset" | "parseInt" | "parseFloat" | "Number", _) => {
                Some(Value::Unknown)
            }
            _ => None,
        }
    }

    /// Calls a method of a value that is no `Cases`.
    pub fn method(
        &mut self,
        object: &Value<'d>,
        name: &str,
        arguments: &[Value<'d>],
    ) -> Option<Value<'d>> {
        use Value::{Array, String, Table, Text};
        let case = if name == "toUpperCase" { Case::Upper } else { Case::Lower };
        match (object, name, arguments) {
            (String(text), "toUpperCase" | "toLowerCase", []) => {
                Some(String(case.apply(text).into()))
            }
            (Text(stretch, own), "toUpperCase" | "toLowerCase", [])
                if [Case::Kept, case].contains(own) =>
            {
                Some(Text(stretch.clone(), case))
            }
            (String(_) | Text(..), "toString", []) => Some(object.clone()),
            (String(text), "split", [String(separator)]) if !separator.is_empty() => {
                self.spend(text.len() / 8)?;
                Some(Array(text.split(&**separator).map(|word| String(word.into())).collect()))
            }
            (Table(Kind::Set | Kind::Map, entries), "has", [key])
            | (Table(Kind::Object, entries), "hasOwnProperty", [key]) => {
                self.has(key, entries.to_vec())
            }
            (Table(Kind::Map, entries), "get", [key]) => {
                self.look_up(key, with_latest_values(entries), Value::Undefined)
            }
            (_, "includes", [key]) => self.has(key, searchable(object)?),
            (_, "indexOf", [key]) => self.look_up(key, searchable(object)?, Value::Number(-1.0)),
            (_, "join", [String(separator)]) if separator.is_empty() => self.join(&object.items()?),
            (Array(items), "concat", _) => self.flatten(items.to_vec(), arguments),
            (Array(items), "flat", []) => self.flatten(Vec::new(), items),
            (Value::Repeated(repeated), "map", [function]) => {
                let item = self.call(function, std::slice::from_ref(&repeated.item))?;
                let (whole, turn) = (repeated.whole.clone(), repeated.turn.clone());
                Some(Value::Repeated(Repeated { whole, turn, item }.into()))
            }
            (Array(items), "map", [function]) => Some(Array(self.map(items, function)?.into())),
            (Array(items), "some" | "every", [function]) => {
                // The first result with this truth ends the search.
                let decisive = Value::Bool(name == "some");
                let results = self.map(items, function)?;
                results.iter().try_rfold(Value::Bool(name == "every"), |later, result| {
                    let truth = self.each(result, &mut |this, it| this.truth(it))?;
                    self.spend(items.len() / 8)?;
                    self.each(&truth, &mut |_, it| {
                        Some(if *it == decisive { it } else { &later }.clone())
                    })
                })
            }
            _ => None,
        }
    }

    fn map(&mut self, items: &[Value<'d>], function: &Value<'d>) -> Option<Vec<Value<'d>>> {
        let call = |item: &Value<'d>| match item {
            Value::Spread(_) => None,
            _ => self.call(function, std::slice::from_ref(item)),
        };
        items.iter().map(call).collect()
    }

    /// Adds `more` to `items`, with the items of each array in its place.
    fn flatten(&mut self, mut items: Vec<Value<'d>>, more: &[Value<'d>]) -> Option<Value<'d>> {
        for value in more {
            match value {
                Value::Array(_) | Value::Repeated(_) => items.extend(value.items()?),
                _ if value.is_plain() => items.push(value.clone()),
                _ => return None,
            }
            self.spend(items.len() / 8)?;
        }
        Some(Value::Array(items.into()))
    }

    /// `items.join("")`
    fn join(&mut self, items: &[Value<'d>]) -> Option<Value<'d>> {
        items.iter().try_fold(Value::String("".into()), |joined, item| {
            let text = self.each(item, &mut |_, item| match item {
                Value::Undefined | Value::Null => Some(Value::String("".into())),
                Value::String(_) | Value::Text(..) => Some(item.clone()),
                Value::Spread(repeated)
                    if repeated.item.covers(&repeated.turn) == Some(Case::Kept) =>
                {
                    Some(Value::Text(repeated.whole.clone(), Case::Kept))
                }
                _ => Some(Value::Unknown),
            })?;
            self.binary("+", &joined, &text)
        })
    }
}

impl<'d> Value<'d> {
    /// What `...` gives.
    pub(super) fn items(&self) -> Option<Vec<Value<'d>>> {
        match self {
            Value::Array(items) => Some(items.to_vec()),
            Value::Repeated(repeated) => Some(vec![Value::Spread(repeated.clone())]),
            _ => None,
        }
    }

    /// A table without what is in the objects in it, since any code may have changed that.
    pub(super) fn shallow(self) -> Value<'d> {
        let hide =
            |value: &Value<'d>| if value.is_object() { Value::Truthy } else { value.clone() };
        match self {
            Value::Array(items) => Value::Array(items.iter().map(hide).collect()),
            Value::Table(kind, entries) => Value::Table(
                kind,
                entries.iter().map(|(key, it)| (key.clone(), hide(it))).collect(),
            ),
            _ => self,
        }
    }

    /// Whether it is a string or nothing, in every case.
    fn is_plain(&self) -> bool {
        match self {
            Value::Cases(cases, last) => {
                last.is_plain() && cases.iter().all(|(_, it)| it.is_plain())
            }
            _ => self.is_nullish() || matches!(self, Value::String(_) | Value::Text(..)),
        }
    }
}

/// What `indexOf` finds in an array of strings, or in a string, and where.
fn searchable<'d>(value: &Value<'d>) -> Option<Entries<'d>> {
    match value {
        Value::Array(items) => positions(items),
        // A missing label would be searched for by its name.
        Value::String(text) if text.contains("null") || text.contains("undefined") => None,
        Value::String(text) if text.is_ascii() && text.len() <= LONGEST_SEARCHED => {
            let parts = |start| (start..=text.len()).map(move |end| (start, end));
            let entry = |(start, end)| (Rc::from(&text[start..end]), Value::Number(start as f64));
            Some((0..=text.len()).flat_map(parts).map(entry).collect())
        }
        _ => None,
    }
}

fn positions<'d>(items: &[Value<'d>]) -> Option<Entries<'d>> {
    let entry = |(index, item): (usize, &Value<'d>)| match item {
        Value::String(word) => Some((word.clone(), Value::Number(index as f64))),
        _ => None,
    };
    items.iter().enumerate().map(entry).collect()
}
