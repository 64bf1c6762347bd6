//! Compiles ES5Plus (arrow functions, template literals, `**` and `|>`) to ES5.
//!
//!     cargo run --example es5_plus -- examples/es5_plus/demo.es5plus | node
//!
//! `base` is a semantics for ES5 that copies its input. `extension` adds actions for the new rules.

mod base;
mod extension;
mod output;
mod strings;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use ohmic::{Semantics, Source};

use crate::output::Output;
use crate::support::Outcome;

fn main() -> ExitCode {
    support::finish(support::read_input_exactly("es5_plus [FILE]").and_then(compile))
}

fn compile(source: Source) -> Outcome<String> {
    let (es5, emit) = base::semantics()?;
    print(&extension::semantics(&es5, emit)?, emit, source)
}

fn print(semantics: &Semantics, emit: base::Emit, source: Source) -> Outcome<String> {
    let tree = semantics.grammar().parse(source)?;
    let mut output = Output::new(tree.text());
    semantics.run(emit, &tree, &mut output)?;
    Ok(output.finish(tree.text()))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[track_caller]
    fn check(source: &str, expected: &str) {
        let compiled = compile(source.into()).unwrap();
        assert_eq!(compiled, expected);
        assert!(ohmic::grammars::es5().parse(&compiled).is_ok());
    }

    #[test]
    fn es5_comes_out_byte_for_byte() {
        let corners: Vec<String> =
            serde_json::from_str(include_str!("../../tests/peers/es5-corners.json")).unwrap();
        let (es5, emit) = base::semantics().unwrap();
        let extended = extension::semantics(&es5, emit).unwrap();
        let sources = corners.iter().map(|corner| format!("\u{feff} // é\r\n{corner} /**/\n"));
        let sources = sources.chain(["".to_owned(), " /* only */ ".to_owned()]);
        let valid: Vec<_> = sources.filter(|text| es5.grammar().parse(text).is_ok()).collect();
        assert!(valid.len() > 50);
        for source in valid {
            assert_eq!(print(&es5, emit, (&source).into()).unwrap(), source);
            assert_eq!(print(&extended, emit, (&source).into()).unwrap(), source);
        }
    }

    #[test]
    fn arrows_bind_this() {
        check("f(a => a.b)", "f((function (a)  { return a.b; }).bind(this))");
        check("f((a, b)=>{ g() })", "f((function (a, b){ g() }).bind(this))");
    }

    #[test]
    fn arrows_keep_the_outer_arguments() {
        check(
            "f(()=>()=>arguments)",
            "f((function (arguments$_) { return (function (){ return (function (){ return \
             arguments$_; }).bind(this); }).bind(this); }).call(this, arguments))",
        );
    }

    #[test]
    fn powers_group_to_the_right_and_keep_comments() {
        check("a * b**/* c */c**d", "a * Math.pow(b,/* c */Math.pow(c,d));");
        check("return(a)**2", "return Math.pow((a),2);");
    }

    #[test]
    fn templates_become_strings() {
        check("f(`\"\r\n\\u{1F600}${a}!`)", r#"f(("\"\n\uD83D\uDE00".concat((a), "!")))"#);
    }

    #[test]
    fn generated_text_does_not_join_two_statements() {
        check("a\nb|>f", "a;\n[b].map(function (value$_) {return (f)(value$_); }, this)[0];");
        check("f=()=>{}\n[a]", "f=(function (){}).bind(this);\n[a]");
    }

    #[test]
    fn the_demo_compiles_to_es5() {
        let demo = include_str!("demo.es5plus");
        assert!(ohmic::grammars::es5().parse(demo).is_err());
        assert!(ohmic::grammars::es5().parse(compile(demo.into()).unwrap()).is_ok());
    }

    #[test]
    fn a_syntax_error_is_drawn_at_its_place() {
        let error = compile(Source::new("bad.js", "var f = a =>\n  ;")).unwrap_err();
        assert!(error.to_string().contains("bad.js:2:3"), "{error}");
    }
}
