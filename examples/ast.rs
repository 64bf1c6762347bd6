//! Prints the AST of each input as a line of JSON, shaped by a mapping in a file.
//!
//! ```text
//! cargo run --example ast -- GRAMMAR MAPPING INPUT...
//! ```
//!
//! The mapping is a JSON object by rule name, as for `toAST` of ohm-js:
//!
//! ```text
//! {"PriExp_paren": 1, "AddExp_plus": {"type": "Sum", "left": 0, "source": {"textOf": 2}}}
//! ```
//!
//! A number is the index of a child, `{"textOf": 2}` is a child's text, and any other value is a
//! constant.

use std::error::Error;

use ohmic::{Actions, Ast, Loader, Properties, Semantics, Source};
use serde_json::{Map, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [grammar, mapping, inputs @ ..] = &arguments[..] else {
        return Err("usage: ast GRAMMAR MAPPING INPUT...".into());
    };
    let grammars = Loader::new().load_file(grammar)?;
    let grammar = grammars.last();
    let mut semantics = Semantics::new(grammar);
    let ast = semantics.add_operation("ast", actions(Source::read(mapping)?.text())?)?;
    for input in inputs {
        println!("{}", semantics.run(ast, &grammar.parse(Source::read(input)?)?, &mut ())?);
    }
    Ok(())
}

fn actions(mapping: &str) -> Result<Actions<Ast>, Box<dyn Error>> {
    let mut actions = Actions::to_ast();
    for (rule, shape) in serde_json::from_str::<Map<_, _>>(mapping)? {
        actions = match shape {
            Value::Object(shape) => actions.object(rule, properties(shape)?),
            index => actions.forward(rule, serde_json::from_value(index)?),
        };
    }
    Ok(actions)
}

fn properties(shape: Map<String, Value>) -> Result<Properties, Box<dyn Error>> {
    let mut properties = Properties::new();
    for (name, value) in shape {
        properties = match value {
            Value::Null => properties.constant(&name, Ast::Null),
            Value::Bool(value) => properties.constant(&name, value),
            Value::String(text) => properties.constant(&name, text),
            Value::Object(mut request) => {
                let index = request.remove("textOf").ok_or("an object needs `textOf`")?;
                let index = serde_json::from_value(index)?;
                properties.computed(&name, move |cx| match cx.node().child(index) {
                    Some(child) => Ok(child.text().into()),
                    None => Err(cx.error(format!("this node has no child {index}"))),
                })
            }
            index => properties.child(&name, serde_json::from_value(index)?),
        };
    }
    Ok(properties)
}

#[cfg(test)]
mod tests {
    use ohmic::Grammar;
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn follows_the_mapping() {
        let grammar = Grammar::new(include_str!("../grammars/arithmetic.ohm")).unwrap();
        let mapping =
            r#"{"PriExp_paren": 0, "AddExp_plus": {"a": 0, "b": {"textOf": 2}, "c": true}}"#;
        let mut semantics = Semantics::new(&grammar);
        let ast = semantics.add_operation("ast", actions(mapping).unwrap()).unwrap();
        let ast = semantics.run(ast, &grammar.parse("(1) + 2 * 3").unwrap(), &mut ()).unwrap();
        assert_eq!(ast.to_string(), r#"{"type":"AddExp_plus","a":"(","b":"2 * 3","c":true}"#);
    }
}
