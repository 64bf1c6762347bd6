//! Work stays linear, depth costs no native stack, and limits end a match with a typed error.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ohmic_grammar::{Grammar, Limit, Limits, MatchErrorKind};

fn kind(grammar: &Grammar, limits: Limits, input: &str) -> Option<MatchErrorKind> {
    grammar.parser().with_limits(limits).parse(input).err().map(|error| error.kind())
}

/// About the least budget within which the match comes to a verdict.
fn steps(grammar: &Grammar, input: &str, is_match: bool) -> u64 {
    let mut budget = 64;
    loop {
        match kind(grammar, Limits::default().with_budget(budget), input) {
            Some(MatchErrorKind::Limit(Limit::Budget)) if budget < 20_000_000 => {
                budget += budget / 2
            }
            verdict => {
                assert_eq!(
                    verdict,
                    (!is_match).then_some(MatchErrorKind::Mismatch),
                    "after {budget} steps"
                );
                return budget;
            }
        }
    }
}

#[test]
fn heavy_backtracking_stays_linear() {
    // Each nests as `(((x)c)c)c`. The alternatives start alike, but no optimizer can merge them.
    let bodies = [
        r#"S = "(" S ")" "a" -- a
             | "(" S ")" "b" -- b
             | "(" S ")" "c" -- c
             | "x""#,
        r#"S = A "a" -- a
             | B "b" -- b
             | C "c" -- c
             | "x"
           A = "(" S ")" ~"z"   B = ~"z" "(" S ")"   C = &"(" "(" S ")""#,
        r#"S = "(" S ")" S "a" -- a
             | ~"z" "(" S ")" S? "b" -- b
             | &"(" "(" S ")" "c" -- c
             | "x" | ~")" "c""#,
        r#"S = S "!" -- bang
             | A "a" -- a
             | A "c" -- c
             | "x"
           A = S "?" -- ask
             | "(" S ")" S "z" -- more
             | ~"z" "(" S ")" -- group"#,
    ];
    for body in bodies {
        for text in [
            body.to_owned(),
            body.replace('S', "s").replace('A', "p").replace('B', "q").replace('C', "r"),
        ] {
            let grammar = Grammar::new(format!("G {{ {text}\n}}")).unwrap();
            for (middle, is_match) in [("x", true), ("y", false), ("x)", false)] {
                let count = |depth| {
                    steps(
                        &grammar,
                        &format!("{}{middle}{}", "(".repeat(depth), ")c".repeat(depth)),
                        is_match,
                    )
                };
                let (small, large) = (count(100), count(800));
                assert!(
                    large <= 13 * small && large < 1000 * 800,
                    "{small} and {large} for {middle} in {text}"
                );
            }
        }
    }
}

#[test]
fn a_tall_stack_of_alternatives_is_not_exponential_inside_a_token() {
    let level = |n| {
        format!(
            "t{n} = t{0} t{0} \"a\" -- a\n | ~\"z\" t{0} \"b\" -- b\n | &\"x\" t{0} \"c\" -- c\n",
            n + 1
        )
    };
    let grammar = Grammar::new(format!(
        "G {{ S = t0\n {} t40 = \"x\"+ }}",
        (0..40).map(level).collect::<String>()
    ))
    .unwrap();
    let input = format!("xx{}", "c".repeat(40));
    assert!(steps(&grammar, &input, true) < 50_000);
    assert_eq!(
        grammar
            .parse(&input)
            .unwrap()
            .root()
            .descendants()
            .filter(|node| node.case_name() == Some("c"))
            .count(),
        40
    );
}

#[test]
fn starting_over_at_each_position_stays_linear() {
    let text =
        "G { s = item*  item = run \"!\" -- loud\n | any\n run = \"a\" run -- more\n | \"a\" }";
    let grammar = Grammar::new(text).unwrap();
    let count = |length| steps(&grammar, &"a".repeat(length), true);
    assert!(count(8000) <= 13 * count(1000));
}

#[test]
fn depth_needs_no_native_stack() {
    let check = || {
        let grammar = Grammar::new(
            "G { E = E \"+\" P -- plus\n | P\n P = \"(\" E \")\" -- group\n | digit }",
        )
        .unwrap();
        let nested = format!("{}1{}", "(".repeat(30_000), ")".repeat(30_000));
        let flat = format!("1{}", "+1".repeat(30_000));
        for (input, nodes) in [(&nested, 150_004), (&flat, 180_004)] {
            let tree = grammar.parse(input).unwrap();
            assert_eq!(tree.root().descendants().count(), nodes);
            assert!(tree.to_string().len() < 300 * nodes);
            let error = grammar.parse(format!("{input})")).unwrap_err();
            assert_eq!(error.failure().unwrap().offset(), input.len());
        }
        let error = grammar.parse(&nested[..30_000]).unwrap_err();
        assert_eq!(error.failure().unwrap().expected(), ["\"(\"", "a digit"]);
    };
    std::thread::Builder::new().stack_size(256 * 1024).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_long_chain_of_rules_compiles() {
    let rules: String = (0..5000).map(|n| format!("R{n} = R{} | \"{n};\"\n", n + 1)).collect();
    let grammar = Grammar::new(format!("G {{ {rules} R5000 = \"x\" }}")).unwrap();
    assert_eq!(grammar.parse("x").unwrap().root().descendants().count(), 5002);
    assert_eq!(grammar.parse("?").unwrap_err().failure().unwrap().expected().len(), 5001);
}

#[test]
fn each_limit_is_a_typed_error_that_names_it() {
    let nested = Grammar::new("G { s = \"(\" s \")\" -- group\n | \"x\" }").unwrap();
    let growing = Grammar::new("G { s = r<\"a\">  r<p> = r<(p | \"b\")> }").unwrap();
    let levels: String = (0..40).map(|n| format!("r{n}<p> = r{}<(p | p)>\n", n + 1)).collect();
    let doubling = Grammar::new(format!("G {{ s = r0<\"a\"> {levels} r40<p> = p }}")).unwrap();
    let wide = format!("G {{ s = r<\"a\">  r<p> = r<(p | \"b\")> {} }}", "| \"c\" ".repeat(20_000));
    let wide = Grammar::new(wide).unwrap();
    let input = format!("{}x{}", "(".repeat(100), ")".repeat(100));
    let default = Limits::default;
    for (grammar, limits, limit) in [
        (&nested, default().with_input_size(200), Limit::InputSize),
        (&nested, default().with_nesting(50), Limit::Nesting),
        (&nested, default().with_budget(50), Limit::Budget),
        (&growing, default().with_rule_instances(500), Limit::RuleInstances),
        (&doubling, default(), Limit::RuleInstances),
        (&wide, default().with_rule_instances(500), Limit::RuleInstances),
    ] {
        let parser = grammar.parser().with_limits(limits);
        for result in
            [parser.parse(&input), parser.matcher(&input).parse(), parser.parse_unoptimized(&input)]
        {
            let error = result.unwrap_err();
            assert_eq!((error.kind(), error.code()), (MatchErrorKind::Limit(limit), "limit"));
            assert!(error.to_string().contains(&limit.to_string()), "{error}");
        }
    }
    assert_eq!(kind(&nested, default().with_input_size(201).with_nesting(201), &input), None);
}

#[test]
fn a_flag_cancels_a_match() {
    let grammar = Grammar::new("G { s = (\"a\"* \"!\" | any any)* }").unwrap();
    let limits = |is_set| Limits::default().with_cancel(Arc::new(AtomicBool::new(is_set)));
    assert_eq!(kind(&grammar, limits(true), "aaaa"), Some(MatchErrorKind::Cancelled));
    assert_eq!(kind(&grammar, limits(false), "aaaa"), None);
}

#[test]
fn an_endless_loop_shows_both_places() {
    let grammar = Grammar::new("G { s = \"x\" many<\"a\"?>  many<p> = p* }").unwrap();
    let error = grammar.parse("xaab").unwrap_err();
    let (diagnostic, related) = (error.diagnostic(), &error.diagnostic().related()[0]);
    assert_eq!(
        (error.kind(), diagnostic.span().unwrap().start()),
        (MatchErrorKind::EndlessLoop, 3)
    );
    assert_eq!(&related.source().text()[related.span().range()], "p*");
}
