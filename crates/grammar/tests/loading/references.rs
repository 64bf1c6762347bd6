//! Where a back-reference may stand.

use ohmic_grammar::{Grammar, Loader};
use pretty_assertions::assert_eq;

use crate::{check, errors_of, warnings_of};

#[test]
fn the_label_comes_first_in_the_same_alternative() {
    check(
        errors_of,
        "undeclared-label",
        &[
            "G { s = «$a» }",
            "G { s = «$a» a:any }",
            "G { s = a:(any ~«$a») }",
            "G { s = («$a» a:any)* }",
            "G { s = a:any any | any «$a» }",
            "G { s = any (a:any $a | any «$a») $a }",
            "G { s = a:any t  t = «$a» }",
            "G { s = a:any any } H <: G { s += any «$a» }",
            "G { s = &(a:any) (b:any ~$b)? $a $b }",
        ],
    );
}

#[test]
fn a_back_reference_is_no_argument() {
    check(errors_of, "argument-kind", &["G { s = a:any listOf<(«$a» | any), any> }"]);
}

#[test]
fn a_refused_label_has_no_echo() {
    check(errors_of, "label-arity", &["G { s = «a»:(any any) $a }"]);
}

#[test]
fn alternatives_that_want_different_texts_do_not_shadow_each_other() {
    assert!(warnings_of("G { s = a:any b:any $a | b:any a:any $a }").is_empty());
}

#[test]
fn it_prints_as_written_and_is_not_portable() {
    let grammar = Grammar::new("G <: LogicalLines { s = a:any ~$a $a* }").unwrap();
    assert_eq!(grammar.rule("s").unwrap().body().to_string(), "a:any ~$a $a*");
    let errors = grammar.portability_errors();
    let spans = errors.iter().map(|error| &grammar.source().text()[error.span().unwrap().range()]);
    assert_eq!(Vec::from_iter(spans), ["G", "a:", "$a", "$a"]);
}

#[test]
fn a_users_own_logical_lines_comes_before_the_built_in_one() {
    let own = |_: &str| Grammar::new("LogicalLines { own = any }").ok();
    let grammars = Loader::new().with_fallback(own).load("G <: LogicalLines {}").unwrap();
    assert!(grammars.last().rule("own").is_some());
}
