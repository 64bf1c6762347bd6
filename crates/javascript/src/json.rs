//! Writes JSON. A general library would add a tenth to the size of the module.

use std::fmt::Write;

/// A value that can be written as JSON.
pub(crate) trait Json {
    fn write(&self, out: &mut String);
}

/// JSON that has been written already.
pub(crate) struct Written(pub(crate) String);

/// An object of the given keys and values.
macro_rules! object {
    ($($key:ident: $value:expr),+ $(,)?) => {
        $crate::json::write_object(&[$((stringify!($key), &($value) as &dyn $crate::json::Json)),+])
    };
}
pub(crate) use object;

pub(crate) fn write_object(fields: &[(&str, &dyn Json)]) -> Written {
    let mut out = String::new();
    for (key, value) in fields {
        out.push(if out.is_empty() { '{' } else { ',' });
        key.write(&mut out);
        out.push(':');
        value.write(&mut out);
    }
    out.push('}');
    Written(out)
}

pub(crate) fn array<T: Json>(items: impl IntoIterator<Item = T>) -> Written {
    let mut out = String::from("[");
    for item in items {
        if out.len() > 1 {
            out.push(',');
        }
        item.write(&mut out);
    }
    out.push(']');
    Written(out)
}

impl Json for Written {
    fn write(&self, out: &mut String) {
        out.push_str(&self.0);
    }
}

impl Json for str {
    fn write(&self, out: &mut String) {
        out.push('"');
        for character in self.chars() {
            match character {
                '"' | '\\' | ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
                _ => out.push(character),
            }
        }
        out.push('"');
    }
}

impl Json for String {
    fn write(&self, out: &mut String) {
        self.as_str().write(out);
    }
}

macro_rules! as_displayed {
    ($($kind:ty),+) => {$(
        impl Json for $kind {
            fn write(&self, out: &mut String) {
                _ = write!(out, "{self}");
            }
        }
    )+};
}
as_displayed!(bool, u32, usize);

impl<T: Json + ?Sized> Json for &T {
    fn write(&self, out: &mut String) {
        T::write(self, out);
    }
}

impl<T: Json> Json for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(value) => value.write(out),
            None => out.push_str("null"),
        }
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn any_text_stays_text() {
        let text = "\"\\\0\n\u{1f} é😀";
        let written = object!(text: text, list: array([Some(1_u32), None]), none: array([true; 0]));
        assert_eq!(
            serde_json::from_str::<Value>(&written.0).unwrap(),
            json!({"text": text, "list": [1, null], "none": []})
        );
    }
}
