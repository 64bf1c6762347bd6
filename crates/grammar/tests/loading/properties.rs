use ohmic_grammar::{Diagnostic, Grammar, Loader, Report, Rule, Source, Span};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn tokens() -> impl Strategy<Value = String> {
    let all = r#"a A a_x p any "a" "" " \ \u{ é ( ) < > , | * + ? ~ & # {2} { } = := += : .. ...
        --x // //+ /* */ <: G caseInsensitive applySyntactic unicodeChar listOf [ ' “"#;
    let tokens: Vec<_> = all.split_whitespace().chain([" ", "\n", "\r", "\n a<p> = "]).collect();
    prop::collection::vec(select(tokens), 0..12).prop_map(|tokens| tokens.concat())
}

/// An expression of arity 1 over the rules `a`, `b` and `f<p>`.
fn expression() -> impl Strategy<Value = String> {
    let leaves = [
        r#""x""#,
        r#""y""#,
        r#""xy""#,
        r#"" ""#,
        r#""x".."y""#,
        "any",
        "letter",
        "a",
        "b",
        r#"caseInsensitive<"Xy">"#,
        r#"unicodeChar<"L">"#,
    ];
    select(leaves.to_vec()).prop_map(String::from).prop_recursive(3, 8, 2, |inner| {
        let shapes =
            ["(1 | 2)", "(~2 1)", "(1 ~2)", "(1)?", "(1)*", "(1)+", "(1){2}", "(#(1))", "f<1>"];
        (select(shapes.to_vec()), inner.clone(), inner).prop_map(|(shape, first, second)| {
            let shape = shape.replace("~2", "~(2)").replace("{2}", "{@}");
            let fill = |c: char| match c {
                '1' => first.clone(),
                '2' => second.clone(),
                '@' => "2".to_owned(),
                _ => c.to_string(),
            };
            shape.chars().map(fill).collect()
        })
    })
}

fn grammar_text(start: &str) -> String {
    format!("G {{ S = {start}\n a = \"x\" | \"y\" \n b = b \"y\" -- more\n | a\n f<p> = p p? }}")
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_text_gives_a_grammar_or_errors_with_places(
        prefix in select(vec!["", "G { ", "G { a = ", "G { a<p> = p --x\n } H <: G { a<p> := "]),
        middle in tokens(),
    ) {
        let text = format!("{prefix}{middle} }}");
        let diagnostics = match Loader::new().load(&text) {
            Ok(all) => [all.warnings(), all.unused_rules(), all.portability_errors()].concat(),
            Err(error) => error.diagnostics().to_vec(),
        };
        for diagnostic in diagnostics {
            prop_assert!(text.get(diagnostic.span().unwrap().range()).is_some());
            let heading = format!("[ input:{} ]", diagnostic.position().unwrap());
            prop_assert!(diagnostic.report().to_string().contains(&heading));
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_written_body_loads_as_the_same_body(start in expression()) {
        if let Ok(grammar) = Grammar::new(grammar_text(&start)) {
            let shape = |grammar: &Grammar| -> Vec<_> {
                let all = grammar.rule("S").unwrap().body().descendants();
                all.map(|expr| (expr.to_string(), expr.parts().len())).collect()
            };
            let written = grammar.rule("S").unwrap().body().to_string();
            prop_assert_eq!(shape(&Grammar::new(grammar_text(&written)).unwrap()), shape(&grammar));
        }
    }

    #[test]
    fn every_place_is_drawn_on_its_line(
        text in "[a \t\r\n中\u{301}│╯\x1b]{0,40}(a{150}[\n中]{2})?",
        spans in prop::collection::vec((0..220usize, 0..220usize), 1..4),
    ) {
        let source = Source::from(&text);
        let mut error = Diagnostic::error("code", "message");
        for (index, &(start, end)) in spans.iter().enumerate() {
            error = error.with_related(&source, Span::new(start, end), format!("<{index}>"));
        }
        let report = Report::new([error]).to_string();
        for (index, &(start, _)) in spans.iter().enumerate() {
            let (above, _) = report.split_once(&format!("<{index}>")).unwrap();
            let number = |row: &str| row.split('│').next()?.trim().parse().ok();
            prop_assert_eq!(above.lines().rev().find_map(number), Some(source.position(start).line()));
        }
    }
}

/// Every text of up to four characters from those that the generated grammars tell apart.
fn short_inputs() -> Vec<String> {
    let mut inputs = vec![String::new()];
    for index in 0..1 + 4 + 16 + 64 {
        inputs.extend(["x", "y", " ", "1"].map(|next| format!("{}{next}", inputs[index])));
    }
    inputs
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn what_a_warning_calls_dead_never_matches(
        start in select(vec!["T", "t"]),
        first in prop::collection::vec(expression(), 1..3),
        second in prop::collection::vec(expression(), 1..4),
    ) {
        let (first, second) = (first.join(" "), second.join(" "));
        let rules = format!("{start} any*\n {start} = {first} -- first\n | {second} -- second\n");
        let text = grammar_text(&rules).replacen("S =", "s = applySyntactic<S> S =", 1);
        let text = if start == "t" { text.replace("applySyntactic<S>", "t any*") } else { text };
        let Ok(grammar) = Grammar::new(&text) else { return Ok(()) };
        let is_dead = |case: &Rule<'_>| {
            grammar.warnings().iter().any(|warning| match (warning.code(), warning.span()) {
                ("shadowed-alternative", span) => span == Some(case.span()),
                ("greedy-repetition", span) => {
                    case.body().parts().iter().any(|item| Some(item.span()) == span)
                }
                _ => false,
            })
        };
        let dead: Vec<_> = grammar.rules().filter(|rule| rule.case_name().is_some()).filter(is_dead).collect();
        for input in short_inputs().iter().filter(|_| !dead.is_empty()) {
            let Ok(tree) = grammar.parse(input) else { continue };
            let used = tree.root().descendants().find(|node| node.rule().is_some_and(|rule| dead.contains(&rule)));
            prop_assert!(used.is_none(), "{text}\n{input:?}");
        }
    }
}
