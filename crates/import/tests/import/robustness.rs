use ohmic_grammar::Source;
use ohmic_import::import;
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn nested(start: &str, (open, close): (&str, &str), depth: usize) -> String {
    format!("{start}{}'a'{}", open.repeat(depth), close.repeat(depth))
}

/// Each of these is one group deep, and gives as many levels of output as a group can.
const GROUPS: [(&str, &str); 5] = [
    ("(", ")"),
    ("('a' / 'b' x:$", "+)"),
    ("!('a' / 'b' ", ")*"),
    ("!'a'|..3, 'b' / ", "|"),
    ("('a' ", ")|2..3, ','|"),
];

#[test]
fn nesting_has_a_limit_and_all_below_it_loads() {
    for group in GROUPS {
        import(nested("a = ", group, 50)).unwrap();
        for depth in [51, 5_000] {
            assert_eq!(import(nested("a = ", group, depth)).unwrap_err().code(), "limit");
        }
    }
    import(nested("grammar G a <- ", ("('a' ", "){1,2}"), 50)).unwrap();
    assert_eq!(import(nested("grammar G a <- ", ("(", ")"), 5_000)).unwrap_err().code(), "limit");
    assert_eq!(import(nested("a = ", ("(", ""), 5_000)).unwrap_err().code(), "syntax");
}

#[test]
fn code_may_nest_at_will() {
    import(nested("a = . ", ("{", "}"), 20_000)).unwrap();
    assert_eq!(import(nested("a = . ", ("{", ""), 20_000)).unwrap_err().code(), "syntax");
}

#[test]
fn a_long_chain_of_rules_is_followed() {
    let chain: String = (0..2_000).map(|it| format!("r{it} = r{}\n", it + 1)).collect();
    let error = import(format!("a = r0*\n{chain}r2000 = ''")).unwrap_err();
    assert_eq!(error.code(), "nullable-repetition");
}

fn expression() -> impl Strategy<Value = String> {
    let leaves = r"a A _ any a_a . '' 'a'i ')=' [] [^] [^a-c]i [\uD800] [\P{L}a]iu &{)=} !{} &{return(x)} !{return(x==y)} &{return(x.toUpperCase()=='IS')} &{f(x,y)}";
    select(leaves.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned).prop_recursive(
        5,
        24,
        3,
        |inner| {
            let forms = [
                "(<) (>)",
                "< / >",
                "x:(<) x:(>)",
                "x:(<) y:(>) &{return(x==y)}",
                "x:a (y:A (<))? (>)",
                "x:$[a-z]+ (y:$[a-z]+ (<) / >)",
                "@(<) (>)",
                "@x:(<)",
                "$(<)",
                "!(<)",
                "&(<)",
                "(<)?",
                "(. (<))*",
                "(<)|2|",
                "(<)|x|",
                "(<)|.., . (>)|",
                "(<)|..3, >|",
                "(<) {}",
                "(< /* )= */) // c\n",
            ];
            (select(forms.to_vec()), inner.clone(), inner)
                .prop_map(|(form, left, right)| form.replace('<', &left).replace('>', &right))
        },
    )
}

fn soup() -> impl Strategy<Value = String> {
    let pieces = "a,b,=,<-,/,(,),[,],{,},|,..,',\",`,\\,\\u,\\p{,^,-,*,?,!,$,@,:,\
                  ;,2,i,é,😀,\n, ,//,/*,*/,#,%,<,>";
    let pieces = prop::collection::vec(select(pieces.split(',').collect::<Vec<_>>()), 0..12);
    let starts = ["", "a = ", "a = . ", "a = [", "a = '", "grammar G a <- ", "grammar G a <- ["];
    (select(starts.to_vec()), pieces)
        .prop_map(|(start, pieces)| start.to_owned() + &pieces.concat())
}

fn script() -> impl Strategy<Value = String> {
    let pieces = "x|T|f|return |const |function |if |=|=>|==|(|)|[|]|.|,|;|!|'|\"|`|\\|\\u|/|/*|//|\n|é|1|...|\
                  .has(|.join('')|${x}|{}|'a'|['a']|new Set(";
    prop::collection::vec(select(pieces.split('|').collect::<Vec<_>>()), 0..10)
        .prop_map(|it| it.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_sound_grammar_gives_one_that_loads(a in expression(), b in expression()) {
        let original = format!("a = {a}\nA = {b}\n_ = ' '*\nany = 'x'\na_a = 'y'");
        if let Err(error) = import(&original) {
            prop_assert!(false, "{original}\n{error:?}");
        }
    }

    #[test]
    fn any_code_is_imported(initializer in script(), predicate in script(), action in script()) {
        let original = format!("{{ const T = {initializer} }} a = x:b &{{ return {predicate} }} b = x:. {{ {action} }}");
        prop_assert!(import(&original).is_ok(), "{original}");
    }

    #[test]
    fn an_error_is_in_the_original(original in soup()) {
        if let Err(error) = import(Source::new("original", &original)) {
            let sources = error.diagnostics().iter().map(|it| it.source().map(Source::name));
            prop_assert!(sources.into_iter().all(|it| it == Some("original")), "{error:?}");
            prop_assert!(!error.report().to_string().is_empty());
        }
    }
}

#[test]
fn code_of_any_size_is_translated_or_left_to_rust() {
    let doubling: String =
        (0..60).map(|it| format!("const f{} = (x) => f{it}(f{it}(x));", it + 1)).collect();
    let many = |each: &str, between| vec![each; 2_000].join(between);
    for (initializer, code) in [
        (String::new(), nested("return ", ("(", ")"), 5_000)),
        (String::new(), nested("return ", ("[!", "]"), 45)),
        (String::new(), nested("", ("if (x) {", "}"), 5_000)),
        (String::new(), format!("return {}", many("x", "+"))),
        (String::new(), many("x.length", ";")),
        ("function f(x) { return f(x) || f(x) }".to_owned(), "return f(x)".to_owned()),
        (format!("const f0 = (x) => [x]; {doubling}"), "return f60(x)".to_owned()),
        (format!("const f0 = (x) => [x, x]; {doubling}"), "return f60(x)".to_owned()),
        (format!("const f0 = (x) => x + x; {doubling}"), "return f60('a') === x".to_owned()),
        (String::new(), format!("return x.toUpperCase() === '{}'", "S".repeat(100))),
    ] {
        import(format!("{{ {initializer} }} a = x:$.+ &{{ {code} }}")).unwrap();
    }
    let forks: String =
        (0..40).map(|it| format!("x{it}:. (&{{ return x{it} === 'a' }} 'b' / 'c') ")).collect();
    assert!(import(format!("a = {forks}")).unwrap().hooks().is_some());
}
