use pretty_assertions::assert_eq;

use crate::{check, check_language, imported, warnings};

#[test]
fn the_notation_is_told_from_the_text() {
    check("grammar: Some.G a <- 'a'", r#"a = "a""#);
    check("grammar = 'a'", r#"grammar = "a""#);
}

#[test]
fn backquotes_ignore_case() {
    check_language(r"grammar G a <- `é\`\n`", &["É`\n", "é`\n"], &["e`\n"]);
}

#[test]
fn classes_are_those_of_regular_expressions() {
    check_language(r"grammar G a <- [\w\s]+", &["a_Z9 \u{A0}"], &["é", "-"]);
    check_language(r"grammar G a <- [^\D]", &["5"], &["D"]);
    check_language(r"grammar G a <- [\d-z]+", &["1-z"], &["a"]);
    check_language(r"grammar G a <- [\cJ\101\x\b\u00e9]+", &["\nAx\u{8}é"], &["c", "1"]);
}

#[test]
fn one_match_too_many_is_a_failure() {
    check_language("grammar G a <- ('x' 'y'){1,2} .*", &["xy", "xyxyx"], &["", "xyxyxy"]);
}

#[test]
fn a_failed_count_gives_its_input_back() {
    check_language("grammar G a <- ('x'{2,})*", &["", "xx"], &["x"]);
}

#[test]
fn the_parts_that_are_not_muted_get_labels() {
    check(
        "grammar G a <- @b b* '=' [xy] key:b !b  b <- 'b'",
        r#"a = b b:b* "=" value:("x" | "y") key:b ~b  b = "b""#,
    );
}

#[test]
fn actions_and_types_are_left_out() {
    let original = "grammar G a <- b c %pair  b <- 'b' <Nodes.B>  c <- 'c'";
    check(original, r#"a = b:b c:c  b = "b"  c = "c""#);
    assert_eq!(imported(original).note(), Some("left out the actions of `a`, `b`"));
}

#[test]
fn the_last_definition_counts() {
    let original = "grammar G a <- 'x'  b <- 'y'  a <- b";
    check(original, r#"a = b  b = "y""#);
    assert_eq!(warnings(original), [("replaced-definition", "a")]);
}

#[test]
fn a_reference_in_a_sequence_is_labelled_with_its_name() {
    let imported =
        imported(r#"grammar G pair <- "{" string " => " number:[0-9] "}" string <- [a-z]+"#);
    let ast = ohmic_semantics::to_ast(&imported.grammar().parse("{ab => 1}").unwrap());
    assert_eq!(ast.to_string(), r#"{"type":"pair","string":"ab","number":"1"}"#);
    check(
        "grammar G a <- b _ b _ b* (',' b)?  b <- _  _ <- ' '",
        r#"a = b1:b ws b:b _:ws b* ("," b2:b)?  b = ws  ws = " ""#,
    );
}

#[test]
fn a_class_may_hold_a_line_break() {
    check_language("grammar G a <- [a\nb]+", &["a\nb"], &["n", "\r"]);
    check_language("grammar G a <- [\\\n-\r]+", &["\n\x0B\r"], &["\\", "-"]);
}
