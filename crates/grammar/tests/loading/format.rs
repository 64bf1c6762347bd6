use ohmic_grammar::internal::format;
use ohmic_grammar::{Limits, Loader, Source};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn formatted(text: &str) -> String {
    format(&Source::from(text), &Limits::default()).unwrap()
}

/// Checks the layout of some rules, and that it is stable.
#[track_caller]
fn check(rules: &str, expected: &str) {
    let expected = format!("G {{{expected}\n}}\n");
    assert_eq!(formatted(&format!("G{{{rules}\n}}")), expected);
    assert_eq!(formatted(&expected), expected);
}

#[test]
fn spaces_in_a_line() {
    check(
        r#"a < p,q >(some  text)=| k : p ( "a" .. "z"|~ #q ) * & f < p , q r > x { 2 , 5 } $k"#,
        r#"
  a<p, q> (some  text) = k:p ("a".."z" | ~#q)* &f<p, q r> x{2,5} $k"#,
    );
    assert_eq!(formatted("\n\nA{\n}B<:A{a=b c:=d}"), "A {}\n\nB <: A {\n  a = b\n  c := d\n}\n");
}

#[test]
fn cases_get_a_line_each_and_one_column() {
    check(
        "a = x\n Exp = Exp \"+\" Term--plus\n | \"-\" Term --minus\n | b | c\n d += e --f",
        r#"
  a = x

  Exp
    = Exp "+" Term  -- plus
    | "-" Term      -- minus
    | b
    | c

  d += e  -- f"#,
    );
}

#[test]
fn rows_of_alternatives_are_kept() {
    check("a := b | c |\n d |\n ...", "\n  a\n    := b | c\n     | d\n     | ...");
}

#[test]
fn long_lines_are_broken_and_short_ones_joined() {
    let words = |count: usize, separator: &str| vec!["wordOfTen_"; count].join(separator);
    let (seven, eight) = (words(7, " | "), words(8, " "));
    check(
        &format!("a = {}", words(9, "|")),
        &format!("\n  a\n    = {seven}\n    | {}", words(2, " | ")),
    );
    check(&format!("a = {eight} | {eight}"), &format!("\n  a\n    = {eight}\n    | {eight}"));
    check(&format!("a = {eight} (b c d e f)"), &format!("\n  a\n    = {eight}\n      (b c d e f)"));
    check("a = b\n c (\n d\n | e\n )", "\n  a = b c (d | e)");
}

#[test]
fn an_empty_first_alternative_keeps_its_bar() {
    check(
        "a = | | b\n c = |\n d = | -- e\n | f",
        "\n  a = | | b\n  c =\n\n  d\n    =  -- e\n    | f",
    );
}

#[test]
fn comments_stay_where_they_are() {
    check(
        "\n\n// above\na = b /* in */ c // after  \n\n\n\nd =\n// first\nx\n// second\n| y | // why\nz\n// last",
        "
  // above
  a = b /* in */ c  // after

  d =
    // first
    | x
    // second
    | y |  // why
      z
  // last",
    );
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    assert_eq!(
        formatted("\u{feff}G{// c\r\na=b c=d}"),
        "\u{feff}G {  // c\r\n  a = b\r\n  c = d\r\n}\r\n"
    );
    assert_eq!(formatted("G{\ra=b\r}"), "G {\r  a = b\r}\r");
    assert_eq!(formatted("G{\na=b\r\nc=d\n}\n"), "G {\n  a = b\r\n  c = d\n}\n");
}

#[test]
fn a_syntax_error_is_refused() {
    let error = format(&Source::from("G { a = ( }"), &Limits::default()).unwrap_err();
    assert_eq!(error.code(), "syntax");
}

/// A grammar with `·` wherever white space and comments may stand.
fn skeleton() -> impl Strategy<Value = String> {
    let long = r#""a terminal that is long enough to fill a line, if there are two""#;
    let leaves = vec![r#""|""#, r#""a"·..·"z""#, "letter", r#""):=""#, r#""// \"""#, long];
    let item = select(leaves).prop_map(String::from).prop_recursive(3, 8, 2, |inner| {
        let shapes =
            vec!["(·A·|·B·)", "(·~·(A) ·B·)", "(·A·)·{·2·,·}", "listOf·<·A·,·B·>", "(·#·(A))"];
        (select(shapes), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    });
    let body = (select(vec!["", "|·"]), prop::collection::vec((item, 0..3), 1..4));
    prop::collection::vec(body, 1..4).prop_map(|bodies| {
        let rules = bodies.iter().enumerate().map(|(rule, (bar, alternatives))| {
            let alternatives =
                alternatives.iter().enumerate().map(|(case, (item, form))| match form {
                    0 => format!("{item} ·{item}·-- c{case} /**/\n"),
                    1 => format!("-- c{case}\n"),
                    _ => item.clone(),
                });
            format!(" ·r{rule}·(text)·=·{bar}{}", Vec::from_iter(alternatives).join("·|·"))
        });
        format!("·G·{{{}·}}·", String::from_iter(rules))
    })
}

/// The rules and the examples of a grammar, or else the codes of its errors.
fn meaning(text: &str) -> Vec<String> {
    let grammar = match Loader::new().load(text) {
        Ok(grammars) => grammars.last().clone(),
        Err(error) => return error.diagnostics().iter().map(|it| it.code().to_owned()).collect(),
    };
    let rules =
        grammar.rules().map(|it| format!("{} {:?} {}", it.name(), it.description(), it.body()));
    let examples = grammar.examples().iter().map(|it| format!("{:?}", it.start_rule()));
    rules.chain(examples).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_is_idempotent_and_keeps_the_meaning(
        skeleton in skeleton(),
        gaps in prop::collection::vec(prop_oneof![
            6 => select(vec!["", " ", "\t"]),
            2 => select(vec!["\n", "\r\n", "\n\n\n"]),
            1 => select(vec!["/*#*/", "/*#\n*/", " // #\n", "\n//+ \"#\"\n", "\n/*#*/"]),
        ], 1..40),
    ) {
        let parts = skeleton.split('·').zip(gaps.iter().cycle());
        let text = String::from_iter(parts.flat_map(|(part, gap)| [part, gap]));
        // Some gaps turn a group and what follows it into the head of a rule.
        let Ok(once) = format(&Source::from(&text), &Limits::default()) else { return Ok(()) };
        prop_assert_eq!(formatted(&once), once.as_str(), "{}", text);
        prop_assert_eq!(meaning(&once), meaning(&text));
        let marks = |text: &str| text.replace(|c: char| c.is_whitespace() || c == '|', "");
        prop_assert_eq!(marks(&once), marks(&text));
    }
}
