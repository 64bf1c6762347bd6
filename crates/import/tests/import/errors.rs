use ohmic_grammar::Source;
use ohmic_import::import;
use pretty_assertions::assert_eq;

#[track_caller]
fn check(original: &str, code: &str, message: &str) {
    let error = import(Source::new("g.peg", original)).unwrap_err();
    assert_eq!((error.code(), error.to_string()), (code, format!("g.peg:{message}")));
    assert!(error.report().to_string().contains("╭─["));
}

#[test]
fn a_token_without_its_end() {
    check("a = 'x\nb = 'y'", "syntax", "1:5: this string has no closing quote on its line");
    check("a = [a-z", "syntax", "1:5: this class has no closing `]` on its line");
    check("a = . { {}\nb = .", "syntax", "1:7: this block of code has no closing `}`");
    check("a = . /*/", "syntax", "1:7: this comment has no closing `*/`");
    check("grammar G a <- `x", "syntax", "1:16: this string has no closing quote on its line");
}

#[test]
fn an_unfinished_rule() {
    check("a = . /\nb = .", "syntax", "2:1: expected an expression, found the start of a rule");
    check(
        "grammar G a <-\nb <- .",
        "syntax",
        "2:1: expected an expression, found the start of a rule",
    );
    check("a = (.", "syntax", r#"1:7: expected ")", found the end of the file"#);
    let expected = r#"expected an expression, a block of code, "/", ";", a rule or end of input"#;
    check("a = . )", "syntax", &format!(r#"1:7: {expected}, found ")""#));
    check("// A\na b", "syntax", r#"2:3: expected a string or "=", found "b""#);
    check("a <- .", "syntax", r#"1:1: expected the word `grammar`, found the start of a rule"#);
    check("a = .+|2|", "syntax", r#"1:7: expected an expression, "/" or a rule, found "|""#);
}

#[test]
fn a_token_that_means_nothing() {
    check(r"a = '\xg'", "syntax", "1:6: this is no escape");
    check(
        r"a = '\u{110000}'",
        "invalid-code-point",
        "1:9: the last Unicode code point is U+10FFFF",
    );
    check("a = [z-a]", "syntax", "1:6: this range ends before it starts");
    check(r"a = [\p{Nope}]", "syntax", "1:6: this is no Unicode property");
    check("a = .|0|", "invalid-count", "1:7: the greatest count must be at least 1");
    check("a = .|4294967296|", "invalid-count", "1:7: a count is at most 4294967295");
}

#[test]
fn a_grammar_that_means_nothing() {
    check(
        "a = b c",
        "undeclared-rule",
        "1:5: there is no rule `b`\ng.peg:1:7: there is no rule `c`",
    );
    check("a = .\na = .", "duplicate-rule", "2:1: `a` is defined twice");
    let endless = "this can match nothing, so it would be repeated for ever";
    check("a = b*; b = c; c = !.", "nullable-repetition", &format!("1:5: {endless}"));
    check("a = ''|.., ','?|", "nullable-repetition", &format!("1:5: {endless}"));
    check("grammar G a <- ''{2}", "nullable-repetition", &format!("1:16: {endless}"));
}

#[test]
fn rules_from_another_parser() {
    let message = "1:1: rules from a compiled parser cannot be imported";
    check("import { b } from './b.js';\na = b", "unsupported-import", message);
}
