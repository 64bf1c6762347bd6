use pretty_assertions::assert_eq;

use crate::{check, load, warnings_of};

#[test]
fn examples_belong_to_what_follows_them() {
    let text = r#"
        //+ "top"
        G {
          // Examples:
          //+ "one", "t\x77o" // and a remark
          //- "three"
          a = any -- x
          //+ ""
          b = any
          //- "last"
        }"#;
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let grammar = load(&text);
        let examples = grammar.examples().iter();
        let found: Vec<_> = examples
            .map(|e| (e.text(), e.should_match(), e.start_rule(), &text[e.span().range()]))
            .collect();
        assert_eq!(
            found,
            [
                ("top", true, None, r#""top""#),
                ("one", true, Some("a"), r#""one""#),
                ("two", true, Some("a"), r#""t\x77o""#),
                ("three", false, Some("a"), r#""three""#),
                ("", true, Some("b"), r#""""#),
                ("last", false, None, r#""last""#),
            ]
        );
        assert!(grammar.warnings().is_empty());
    }
}

#[test]
fn each_grammar_has_its_own() {
    let grammar = load("//+ \"a\"\nA { a = any }\n//+ \"b\"\nB <: A {}");
    assert_eq!(grammar.examples().iter().map(|e| e.text()).collect::<Vec<_>>(), ["b"]);
    assert_eq!(grammar.parent().unwrap().examples().len(), 1);
}

#[test]
fn a_malformed_example_is_a_warning() {
    check(
        warnings_of,
        "malformed-example",
        &[
            "G {\n //+ «bare»\n a = any }",
            "G {\n //- «'single'»\n a = any }",
            "G {\n //+ \"a\" «\"b\"»\n a = any }",
            "G {\n //+ \"a\",«»\n a = any }",
            "G {\n //+ «\"open»\n a = any }",
            "G {\n //+ \"«\\q»\"\n a = any }",
            "G {\n //+ «\"\\ud800\"»\n a = any }",
            "G {\n «//+ \"x\"»\n a<p> = p }",
            "G { a = digit\n «//+ \"x\"»\n | letter }",
            "G { a = any }\n«//+ \"x\"»",
            "G {\n //------\n //+++\n //- an item of a list\n //-\n a = \"//+ x\" }",
        ],
    );
}

#[test]
fn an_example_may_be_any_json_string() {
    let grammar = load(
        r#"G {
        //+ "a\/b", "\\/", "\/\"\b\f\n\r\t\u00e9\ud83d\ude00"
        a = any* }"#,
    );
    let texts: Vec<_> = grammar.examples().iter().map(|example| example.text()).collect();
    assert_eq!(texts, ["a/b", "\\/", "/\"\u{8}\u{c}\n\r\té😀"]);
    assert_eq!(crate::errors_of(r#"G { a = "\/" }"#)[0].code(), "syntax");
}
