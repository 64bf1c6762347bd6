//! Messages, recovery and traces of grammars that need context.

use ohmic_grammar::{Event, Grammar, Hooks};
use pretty_assertions::assert_eq;

use crate::messages::brief;
use crate::recovered::{assert_sound, describe, repaired};

const MARKUP: &str = r#"G {
  Element = "<" tag:name ">" (Element | name)* "</" $tag ">"
  name = letter+
}"#;

const RAW: &str =
    r##"G { Calls = (raw ";")*  raw = "r" fence:"#"* "'" (~("'" $fence) any)* "'" $fence }"##;

const LINES: &str = r##"G <: LogicalLines {
  Program = Statement*
  Statement = "if" Call ":" newline indent Statement+ dedent  -- if
            | Call newline  -- call
  Call = name "(" ListOf<name, ","> ")"
  name = ~"if" letter+
  space += "#" (~"\n" any)*  -- comment
}"##;

fn records() -> Grammar {
    let text = r#"G {
      Records = (field byte unit ";")*
      //+ "0:"
      field = digit+ ":" letter*
      byte = digit+ ("." digit+)?
      unit = letter+
    }"#;
    let hooks = Hooks::new()
        .condition("byte", |it| it.text().parse::<u8>().map(drop).map_err(|_| "no byte".into()))
        .condition("unit", |it| if it.text() == "kg" { Ok(()) } else { Err("no unit".into()) })
        .scanner("field", |cursor| {
            let length = cursor.take_while(|next| next.is_ascii_digit()).parse().ok()?;
            cursor.expect(":").and(cursor.take(length)).map(drop)
        });
    Grammar::new(text).unwrap().with_hooks(hooks).unwrap()
}

/// Each case is an input, its errors, and the input with their repairs.
#[track_caller]
fn check(grammar: &Grammar, cases: &[(&str, &str, &str)]) {
    let parser = grammar.parser();
    let got = cases.iter().map(|&(input, ..)| {
        let recovered = parser.recover(input).unwrap();
        assert_sound(&parser, &recovered);
        assert_eq!(describe(&parser.matcher(input).recover().unwrap()), describe(&recovered));
        let errors = Vec::from_iter(recovered.errors().iter().map(|it| brief(it.diagnostic())));
        (input, errors.join("\n"), repaired(&recovered))
    });
    let wanted = cases.iter().map(|&(input, errors, text)| (input, errors.into(), text.into()));
    assert_eq!(Vec::from_iter(wanted), Vec::from_iter(got));
}

#[test]
fn a_failure_names_the_text_that_was_wanted_and_points_at_the_first() {
    let message = |grammar, input| {
        brief(Grammar::new(grammar).unwrap().parse(input).unwrap_err().diagnostic())
    };
    assert_eq!(
        message(MARKUP, "<a> < bold>x</b></a>"),
        r#"1:15 expected "bold", found "b" [1:7 first written here]"#
    );
    assert_eq!(
        message(MARKUP, "<b></bold>"),
        r#"1:6 expected "b", found "bold" [1:2 first written here]"#
    );
    let unclosed = r###"1:9 expected "'##", found end of input [1:2 first written here]"###;
    assert_eq!(message(RAW, "r##'a'#;"), unclosed);
}

#[test]
fn recovery_repeats_the_text_of_a_label() {
    let found = |text| format!(r#"1:16 expected "item", found "{text}" [1:8 first written here]"#);
    let whole = "<list><item>x</item></list>";
    check(
        &Grammar::new(MARKUP).unwrap(),
        &[
            ("<list><item>x</iten></list>", &found("iten"), whole),
            ("<list><item>x</items></list>", &found("items").replace("1:16", "1:20"), whole),
            ("<list><item>x</list>", &found("list"), whole),
            ("<list><item>x</></list>", &found(">"), whole),
            ("<list><item>x", r#"1:14 expected "</" or a name, found end of input"#, whole),
        ],
    );
}

#[test]
fn recovery_reports_each_refusal_and_goes_on() {
    check(
        &records(),
        &[
            (
                "1:; 300 kg;\n0: 1 kg;\n0: 2 lb;",
                "1:5 no byte\n3:6 no unit",
                "1:; 0 kg;\n0: 1 kg;\n0: 2 kg;",
            ),
            // No text is known that the condition takes, so the record is left out.
            ("0: 1 lb;", "1:6 no unit", ""),
            ("0: 2 kg; 5 kg;", r#"1:10 expected a field or end of input, found "5""#, "0: 2 kg; "),
        ],
    );
}

#[test]
fn recovery_keeps_the_blocks_of_logical_lines() {
    let parser = Grammar::new(LINES).unwrap().parser();
    for (input, lines, statements) in [
        ("if f(a:\n  g()\nh(b,\n  c\ni()\n", &[1, 4][..], 4),
        ("if f()\n  # note\n  g()\n", &[1], 2),
        ("f() g()\n", &[1], 2),
        ("f()\n  g()\nh()\n", &[2], 3),
        ("if f():\n    g()\n  h()\ni()", &[3], 4),
    ] {
        let recovered = parser.recover(input).unwrap();
        assert_sound(&parser, &recovered);
        let errors = recovered.errors().iter().map(|it| it.diagnostic().position().unwrap().line());
        let nodes = recovered.tree().root().descendants();
        let found = nodes.filter(|node| node.rule_name() == Some("Statement")).count();
        assert_eq!((&Vec::from_iter(errors)[..], found), (lines, statements), "{input:?}");
    }
}

#[test]
fn a_trace_shows_a_back_reference_and_a_refusal() {
    let ends = |grammar: Grammar, input: &str, expr: &str| {
        let mut found = Vec::new();
        _ = grammar.parser().listen(input, |event| {
            if let Event::Match(it) | Event::Fail(it) = event
                && it.to_string() == expr
            {
                found.push((it.span().range(), it.outcome().unwrap()));
            }
        });
        found
    };
    let markup = Grammar::new(MARKUP).unwrap();
    assert_eq!(ends(markup, "<a><bc></bc></x>", "$tag"), [(9..11, true), (14..14, false)]);
    assert_eq!(ends(records(), "0: 300", "byte"), [(3..3, false)]);
}
