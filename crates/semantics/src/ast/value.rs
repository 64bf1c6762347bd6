//! A JSON-like value that is safe at any depth.

use std::fmt;

use crate::depth::with_room;

/// What [`to_ast`](crate::to_ast) gives: a JSON value.
///
/// It displays as compact JSON, and serializes with the `serde` feature. A long chain of operators
/// makes a very deep value, so no method of it, `drop` included, can overflow the stack. As it
/// has a `Drop` of its own, match on a reference to it.
#[non_exhaustive]
pub enum Ast {
    /// An absent optional.
    Null,
    /// From a mapping.
    Bool(bool),
    /// From a mapping.
    Number(f64),
    /// The text of a terminal or a token.
    String(String),
    /// An iteration or a list.
    Array(Vec<Ast>),
    /// A rule's properties, in order.
    Object(Vec<(String, Ast)>),
    /// A string with a lone surrogate, which JSON and JavaScript allow but a `String` does not.
    /// It displays with escapes. Serde has no such strings, so serializing it is an error.
    Utf16(Vec<u16>),
}

impl Ast {
    /// A string from UTF-16 units: [`Ast::String`] if they are well-formed, else [`Ast::Utf16`].
    ///
    /// ```
    /// use ohmic_semantics::Ast;
    ///
    /// assert_eq!(Ast::from_utf16(vec![0xD83D, 0xDE00]).as_str(), Some("😀"));
    /// assert_eq!(Ast::from_utf16(vec![0x22, 0xD83D]).to_string(), r#""\"\ud83d""#);
    /// ```
    pub fn from_utf16(units: Vec<u16>) -> Ast {
        String::from_utf16(&units).map_or(Ast::Utf16(units), Ast::String)
    }

    /// An object's property.
    pub fn get(&self, name: &str) -> Option<&Ast> {
        let Ast::Object(properties) = self else { return None };
        properties.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// A string's text.
    pub fn as_str(&self) -> Option<&str> {
        if let Ast::String(text) = self { Some(text) } else { None }
    }

    /// An array's items.
    pub fn as_array(&self) -> Option<&[Ast]> {
        if let Ast::Array(items) = self { Some(items) } else { None }
    }

    fn move_branches_to(&mut self, pending: &mut Vec<Ast>) {
        let is_branch = |value: &Ast| matches!(value, Ast::Array(_) | Ast::Object(_));
        match self {
            Ast::Array(items) => pending.extend(items.drain(..).filter(is_branch)),
            Ast::Object(properties) => {
                pending.extend(properties.drain(..).map(|(_, value)| value).filter(is_branch));
            }
            _ => {}
        }
    }
}

impl Drop for Ast {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.move_branches_to(&mut pending);
        while let Some(mut value) = pending.pop() {
            value.move_branches_to(&mut pending);
        }
    }
}

impl Clone for Ast {
    fn clone(&self) -> Ast {
        match self {
            Ast::Null => Ast::Null,
            Ast::Bool(value) => Ast::Bool(*value),
            Ast::Number(value) => Ast::Number(*value),
            Ast::String(text) => Ast::String(text.clone()),
            Ast::Utf16(units) => Ast::Utf16(units.clone()),
            Ast::Array(items) => Ast::Array(with_room(|| items.clone())),
            Ast::Object(properties) => Ast::Object(with_room(|| properties.clone())),
        }
    }
}

/// The order of an object's properties counts.
impl PartialEq for Ast {
    fn eq(&self, other: &Ast) -> bool {
        match (self, other) {
            (Ast::Null, Ast::Null) => true,
            (Ast::Bool(left), Ast::Bool(right)) => left == right,
            (Ast::Number(left), Ast::Number(right)) => left == right,
            (Ast::String(left), Ast::String(right)) => left == right,
            (Ast::Utf16(left), Ast::Utf16(right)) => left == right,
            (Ast::Array(left), Ast::Array(right)) => with_room(|| left == right),
            (Ast::Object(left), Ast::Object(right)) => with_room(|| left == right),
            _ => false,
        }
    }
}

impl fmt::Debug for Ast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<bool> for Ast {
    fn from(value: bool) -> Ast {
        Ast::Bool(value)
    }
}

impl From<f64> for Ast {
    fn from(value: f64) -> Ast {
        Ast::Number(value)
    }
}

impl From<i32> for Ast {
    fn from(value: i32) -> Ast {
        Ast::Number(value.into())
    }
}

impl From<&str> for Ast {
    fn from(text: &str) -> Ast {
        Ast::String(text.to_owned())
    }
}

impl From<String> for Ast {
    fn from(text: String) -> Ast {
        Ast::String(text)
    }
}

impl From<Vec<Ast>> for Ast {
    fn from(items: Vec<Ast>) -> Ast {
        Ast::Array(items)
    }
}

impl From<Option<Ast>> for Ast {
    fn from(value: Option<Ast>) -> Ast {
        value.unwrap_or(Ast::Null)
    }
}
