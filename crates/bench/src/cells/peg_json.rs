//! A JSON parser for rust-peg, written as its users write one. Strings and numbers stay borrowed
//! text, as they do in Ohmic's tree.

pub use self::json::document;

/// A JSON value that borrows its text.
#[derive(Debug, PartialEq)]
pub enum Value<'t> {
    Null,
    Boolean(bool),
    Number(&'t str),
    /// With its escapes as they were written.
    String(&'t str),
    Array(Vec<Value<'t>>),
    Object(Vec<(&'t str, Value<'t>)>),
}

peg::parser! {
    grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:bare_value() _ { value }

        rule bare_value() -> Value<'input>
            = "{" _ members:member() ** ("," _) "}" { Value::Object(members) }
            / "[" _ items:value() ** ("," _) "]" { Value::Array(items) }
            / text:string() { Value::String(text) }
            / text:number() { Value::Number(text) }
            / "true" { Value::Boolean(true) }
            / "false" { Value::Boolean(false) }
            / "null" { Value::Null }

        rule member() -> (&'input str, Value<'input>)
            = key:string() _ ":" _ value:value() { (key, value) }

        rule string() -> &'input str = "\"" text:$(character()*) "\"" { text }

        rule character()
            = [^ '"' | '\\']
            / "\\" ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "\\u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule number() -> &'input str
            = $("-"? ("0" / ['1'..='9'] digit()*) ("." digit()+)? (['e' | 'E'] ['+' | '-']? digit()+)?)

        rule digit() = ['0'..='9']

        rule _ = [' ' | '\t' | '\n' | '\r']*
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_json_and_nothing_else() {
        let items = vec![Value::Number("-1.5e3"), Value::String("\\u00e9"), Value::Null];
        let expected = Value::Object(vec![("a", Value::Array(items))]);
        assert_eq!(document(r#" {"a" : [-1.5e3, "\u00e9" ,null ] } "#), Ok(expected));
        assert!(["[1,]", "01", "{\"a\"}", "\"\\x\""].iter().all(|text| document(text).is_err()));
    }
}
