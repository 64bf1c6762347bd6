//! JavaScript's operators, on symbolic values.

use std::rc::Rc;

use super::characters;
use super::evaluate::Evaluator;
use super::value::{Case, Kind, Question, Stretch, Value};

/// What every object inherits. So `"constructor" in {}` is true.
const INHERITED: &str = "constructor hasOwnProperty isPrototypeOf propertyIsEnumerable \
    toLocaleString toString valueOf __defineGetter__ __defineSetter__ __lookupGetter__ \
    __lookupSetter__ __proto__";

pub(super) type Entries<'d> = Vec<(Rc<str>, Value<'d>)>;

impl<'d> Evaluator<'_, 'd> {
    /// Whether a value that is no `Cases` is truthy.
    pub fn truth(&mut self, value: &Value<'d>) -> Option<Value<'d>> {
        Some(Value::Bool(match value {
            Value::Undefined | Value::Null => false,
            Value::Bool(value) => *value,
            Value::Number(number) => *number != 0.0 && !number.is_nan(),
            Value::String(text) => !text.is_empty(),
            Value::Text(stretch, _) | Value::Length(stretch) => {
                if !stretch.parts.iter().all(|part| self.context.index.is_nullable(part)) {
                    return Some(Value::Bool(true));
                }
                let text = Value::Text(stretch.clone(), Case::Kept);
                return self.look_up(
                    &text,
                    vec![("".into(), Value::Bool(false))],
                    Value::Bool(true),
                );
            }
            _ => value.is_object().then_some(true)?,
        }))
    }

    pub fn unary(&mut self, operator: &str, operand: &Value<'d>) -> Option<Value<'d>> {
        let constant = |value| move |_: &mut Self| Some(Value::Bool(value));
        match (operator, operand) {
            ("!", _) => self.branch(operand, &mut constant(false), &mut constant(true)),
            ("void", _) => Some(Value::Undefined),
            ("-", Value::Number(number)) => Some(Value::Number(-number)),
            ("~", Value::Number(number)) if number.fract() == 0.0 && number.abs() < 1e9 => {
                Some(Value::Number(-number - 1.0))
            }
            ("-" | "+" | "typeof", _) => Some(Value::Unknown),
            _ => None,
        }
    }

    /// Applies an operator, or `.` for a member.
    pub fn binary(
        &mut self,
        operator: &str,
        left: &Value<'d>,
        right: &Value<'d>,
    ) -> Option<Value<'d>> {
        self.each(left, &mut |this, left| {
            this.each(right, &mut |this, right| match (operator, left, right) {
                (".", ..) => this.member(left, right),
                ("===" | "==", ..) => this.equal(left, right, operator == "==="),
                ("!==" | "!=", ..) => {
                    let equal = this.equal(left, right, operator == "!==")?;
                    this.unary("!", &equal)
                }
                ("in", _, Value::Table(Kind::Object, own)) => this.has(left, with_inherited(own)),
                (_, Value::Number(left), Value::Number(right)) => {
                    arithmetic(operator, *left, *right)
                }
                (">", Value::Length(_), Value::Number(0.0)) => this.truth(left),
                ("+", ..) => Some(this.concatenate(left, right)),
                ("-" | "*" | "/" | "%", ..) => Some(Value::Unknown),
                _ => None,
            })
        })
    }

    /// The value of the first entry for a string or a text, or else `missing`.
    pub fn look_up(
        &mut self,
        key: &Value<'d>,
        entries: Entries<'d>,
        missing: Value<'d>,
    ) -> Option<Value<'d>> {
        self.each(key, &mut |this, key| {
            this.spend(entries.len())?;
            match key {
                Value::String(key) => Some(
                    entries.iter().find(|(own, _)| own == key).map_or(&missing, |it| &it.1).clone(),
                ),
                Value::Text(stretch, case) => {
                    let case = |(word, value): &(Rc<str>, Value<'d>)| {
                        (
                            Question::IsAmong(stretch.clone(), *case, [word.clone()].into()),
                            value.clone(),
                        )
                    };
                    Some(Value::cases(entries.iter().map(case).collect(), missing.clone()))
                }
                // As a key of an object, these would be converted to their names.
                Value::Null | Value::Undefined => {
                    let is_named =
                        entries.iter().any(|(own, _)| matches!(&**own, "null" | "undefined"));
                    (!is_named).then(|| missing.clone())
                }
                _ => None,
            }
        })
    }

    pub fn has(&mut self, key: &Value<'d>, entries: Entries<'d>) -> Option<Value<'d>> {
        let entries = entries.into_iter().map(|(key, _)| (key, Value::Bool(true)));
        self.look_up(key, entries.collect(), Value::Bool(false))
    }

    /// `left + right`, for values that are no `Cases`.
    pub fn concatenate(&mut self, left: &Value<'d>, right: &Value<'d>) -> Value<'d> {
        /// Keeps code that doubles a string from filling the memory.
        const LONGEST: usize = 1 << 16;
        match (left, right) {
            (Value::String(left), Value::String(right)) if left.len() < LONGEST => {
                Value::String(format!("{left}{right}").into())
            }
            (Value::String(empty), text @ Value::Text(..))
            | (text @ Value::Text(..), Value::String(empty))
                if empty.is_empty() =>
            {
                text.clone()
            }
            // In lower case, a sigma depends on the letters around it.
            (Value::Text(left, case), Value::Text(right, other))
                if left.end == right.start && case == other && *case != Case::Lower =>
            {
                let parts = [&left.parts[..], &right.parts].concat();
                Value::Text(Stretch { parts, end: right.end, ..(**left).clone() }.into(), *case)
            }
            _ => Value::Unknown,
        }
    }

    fn member(&mut self, object: &Value<'d>, key: &Value<'d>) -> Option<Value<'d>> {
        let is_length = matches!(key, Value::String(key) if &**key == "length");
        match (object, key) {
            (Value::Table(Kind::Object, own), _) => {
                self.look_up(key, with_inherited(own), Value::Undefined)
            }
            (Value::Array(items), Value::Number(index))
                if index.fract() == 0.0 && *index >= 0.0 =>
            {
                let is_fixed = !items.iter().any(|item| matches!(item, Value::Spread(_)));
                is_fixed.then(|| items.get(*index as usize).cloned().unwrap_or(Value::Undefined))
            }
            (Value::Text(stretch, Case::Kept), _) if is_length => {
                Some(Value::Length(stretch.clone()))
            }
            (Value::Repeated(repeated), _) if is_length => {
                let is_counted =
                    characters::single(repeated.turn.parts[0], self.context.index).is_some();
                Some(if is_counted {
                    Value::Length(repeated.whole.clone())
                } else {
                    Value::Unknown
                })
            }
            (Value::Null | Value::Undefined, _) => None,
            _ => Some(Value::Unknown),
        }
    }

    fn equal(&mut self, left: &Value<'d>, right: &Value<'d>, is_strict: bool) -> Option<Value<'d>> {
        use Value::{Bool, Length, Number, String, Text};
        let same = |left: &Rc<Stretch<'d>>, right: &Rc<Stretch<'d>>| match left.has_ends_of(right) {
            true => Bool(true),
            false => Value::answer(Question::IsSame(left.clone(), right.clone())),
        };
        match (left, right) {
            (Value::Unknown, _) | (_, Value::Unknown) => None,
            (text @ (Text(..) | String(_)), String(word)) | (String(word), text @ Text(..)) => {
                self.has(text, vec![(word.clone(), Bool(true))])
            }
            (Text(left, Case::Kept), Text(right, Case::Kept)) => Some(same(left, right)),
            // Two runs of one character, such as fences, are the same if they are as long.
            (Length(left), Length(right)) => {
                let parts = [&left.parts[..], &right.parts].concat();
                let used = characters::alphabet(&parts, self.context.index);
                let is_one = matches!(used.ranges(), [(first, last @ ..=0xFFFF)] if first == last);
                is_one.then(|| same(left, right))
            }
            (length @ Length(_), Number(0.0)) | (Number(0.0), length @ Length(_)) => {
                self.unary("!", length)
            }
            (Bool(_), Bool(_)) | (Number(_), Number(_)) => Some(Bool(left == right)),
            _ if left.is_nullish() && right.is_nullish() => Some(Bool(!is_strict || left == right)),
            _ if left.is_nullish() || right.is_nullish() => Some(Bool(false)),
            _ => (is_strict && left.type_name() != right.type_name()).then_some(Bool(false)),
        }
    }
}

impl Value<'_> {
    pub(super) fn is_object(&self) -> bool {
        use Value::{Array, Function, Repeated, Table, Truthy};
        matches!(self, Array(_) | Repeated(_) | Table(..) | Function(..) | Truthy)
    }

    fn type_name(&self) -> &'static str {
        match self {
            Value::Bool(_) => "boolean",
            Value::Number(_) | Value::Length(_) => "number",
            Value::String(_) | Value::Text(..) => "string",
            _ => "object",
        }
    }
}

/// The properties of an object, with those that count first.
fn with_inherited<'d>(own: &[(Rc<str>, Value<'d>)]) -> Entries<'d> {
    let mut entries = with_latest_values(own);
    entries.extend(INHERITED.split(' ').map(|name| (name.into(), Value::Truthy)));
    entries
}

/// The entries in their order, each with the value that its key was given last.
pub(super) fn with_latest_values<'d>(entries: &[(Rc<str>, Value<'d>)]) -> Entries<'d> {
    let latest: std::collections::HashMap<_, _> =
        entries.iter().map(|(key, value)| (key, value)).collect();
    entries.iter().map(|(key, _)| (key.clone(), latest[key].clone())).collect()
}

fn arithmetic<'d>(operator: &str, left: f64, right: f64) -> Option<Value<'d>> {
    Some(match operator {
        "<" => Value::Bool(left < right),
        ">" => Value::Bool(left > right),
        "<=" => Value::Bool(left <= right),
        ">=" => Value::Bool(left >= right),
        "+" => Value::Number(left + right),
        "-" => Value::Number(left - right),
        "*" => Value::Number(left * right),
        "/" => Value::Number(left / right),
        "%" => Value::Number(left % right),
        _ => return None,
    })
}
