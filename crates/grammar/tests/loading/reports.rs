use ohmic_grammar::{Diagnostic, Grammar, Report, Source, Span};
use pretty_assertions::assert_eq;

/// The report on the first `target` in `text`.
fn report(text: &str, target: &str) -> String {
    let start = text.find(target).unwrap();
    let span = Span::new(start, start + target.len());
    Diagnostic::error("code", "message").at(&Source::new("file", text), span).report().to_string()
}

fn rows(report: &str) -> Vec<&str> {
    report.lines().skip(1).filter(|row| row.trim() != "│").take(3).collect()
}

#[test]
fn a_whole_report() {
    let parent = Grammar::new(Source::new("a.ohm", "A {\n  word = letter+\n}")).unwrap();
    let text = format!("B <: A {{{}  word = digit\n}}", "\n".repeat(11));
    let error = parent.extend(Source::new("b.ohm", text)).unwrap_err();
    assert_eq!(error.to_string(), "b.ohm:12:3: the rule `word` is inherited already");
    let expected = "\
error[duplicate-rule]: the rule `word` is inherited already
    ╭─[ b.ohm:12:3 ]
    │
 12 │   word = digit
    │   ──┬─
    │     ╰─── here
    │
    ├─[ a.ohm:2:3 ]
    │
  2 │   word = letter+
    │   ──┬─
    │     ╰─── first defined here
    │
    │ Help: override it with `:=`, extend it with `+=`, or rename it
────╯
";
    assert_eq!(error.report().to_string(), expected);
    assert!(error.report().with_color(true).to_string().contains("\x1b[31m"));
}

#[test]
fn the_mark_lines_up() {
    for (text, expected) in [
        ("\ta\tX", ["   ╭─[ file:1:4 ]", " 1 │     a   X", "   │         ┬"]),
        ("a\r\nb X\r\nc", ["   ╭─[ file:2:3 ]", " 2 │ b X", "   │   ┬"]),
        ("中😀 X", ["   ╭─[ file:1:4 ]", " 1 │ 中😀 X", "   │      ┬"]),
        ("e\u{301} X", ["   ╭─[ file:1:4 ]", " 1 │ e\u{301} X", "   │   ┬"]),
        ("a\rb\u{2028}\x0cX", ["   ╭─[ file:1:6 ]", " 1 │ a␍b\u{fffd}␌X", "   │      ┬"]),
    ] {
        assert_eq!(rows(&report(text, "X")), expected);
    }
}

#[test]
fn the_end_of_the_text_is_a_place() {
    for (text, expected) in [
        ("", ["   ╭─[ input:1:1 ]", " 1 │", "   │ ┬"]),
        ("ab", ["   ╭─[ input:1:3 ]", " 1 │ ab", "   │   ┬"]),
        ("ab\n", ["   ╭─[ input:2:1 ]", " 2 │", "   │ ┬"]),
    ] {
        let error = Diagnostic::error("code", "").at(&text.into(), Span::new(text.len(), 99));
        assert_eq!(rows(&error.report().to_string()), expected);
    }
}

#[test]
fn control_characters_never_pass() {
    let hostile = "\x1b[2J\x07\0\u{9b}\u{202e}\r";
    let source = Source::new(hostile, hostile);
    let error = Diagnostic::warning("code", hostile)
        .at(&source, Span::new(0, 1))
        .with_label(hostile)
        .with_related(&source, Span::new(2, 3), hostile)
        .with_hint(hostile);
    let placeless = Diagnostic::error("code", hostile).with_hint(hostile);
    for text in [error.to_string(), Report::new([error, placeless]).to_string()] {
        assert!(text.contains("␛[2J␇␀"), "{text}");
        assert!(!text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{text}");
    }
}

#[test]
fn a_huge_line_or_span_gives_a_short_report() {
    let half = "é".repeat(2_500_000);
    let text = format!("first\n{half}X{half}\nlast");
    let shown = format!(" 2 │ …{}X{}…", "é".repeat(40), "é".repeat(59));
    let mark = format!("   │ {}┬", " ".repeat(41));
    assert_eq!(rows(&report(&text, "X")), ["   ╭─[ file:2:2500001 ]", &shown, &mark]);

    let source = Source::from(text);
    let error = Diagnostic::error("code", half).at(&source, Span::new(7, usize::MAX)).with_related(
        &source,
        Span::new(9_000_001, 9_000_001),
        "far off",
    );
    let report = error.report().to_string();
    assert!(report.chars().count() < 3000 && report.contains("far off"), "{report}");
}

#[cfg(feature = "serde")]
#[test]
fn json() {
    let error = Grammar::new(Source::new("g.ohm", "G { é = any\n é = any }")).unwrap_err();
    let expected = serde_json::json!([{
        "severity": "error", "code": "duplicate-rule", "message": "the rule `é` is defined twice",
        "file": "g.ohm", "span": [14, 16], "line": 2, "column": 2,
        "related": [
            {"message": "first defined here", "file": "g.ohm", "span": [4, 6], "line": 1, "column": 5}
        ],
        "hints": ["join the bodies with `|`, or rename one"],
    }]);
    assert_eq!(serde_json::to_value(error.diagnostics()).unwrap(), expected);
}

#[test]
fn a_character_without_width_gets_a_caret() {
    let grammar = crate::load(r#"G { s = "e" "x" }"#);
    for mark in ['\u{301}', '\u{200D}', '\u{FE0F}', '\u{1161}'] {
        let report = grammar.parse(format!("e{mark}")).unwrap_err().report().to_string();
        assert!(report.contains(&format!(" 1 │ e◌{mark}\n   │  ┬")), "{report}");
    }
    let error = &crate::errors_of("G { e\u{301} = any }")[0];
    assert!(error.message().ends_with("found U+0301") && error.hints()[0].contains("combining"));
}
