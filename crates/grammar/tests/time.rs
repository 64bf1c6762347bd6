//! What the manual promises about time, shown by counting steps.

use ohmic_grammar::{Grammar, Limit, Limits, MatchError, MatchErrorKind, Node, Parser, Tree};
use pretty_assertions::assert_eq;

const JSON: &str = include_str!("../../../grammars/json.ohm");
const ES5: &str = include_str!("../../../grammars/es5.ohm");

fn grammar(rules: &str) -> Grammar {
    Grammar::new(format!("G {{ {rules}\n}}")).unwrap()
}

fn budgeted(grammar: &Grammar, steps: usize) -> Parser {
    grammar.parser().with_limits(Limits::default().with_budget(steps as u64))
}

/// The least budget, to within a quarter, with which a match comes to a verdict.
fn steps(grammar: &Grammar, input: &str) -> usize {
    let is_enough = |&steps: &usize| {
        let error = budgeted(grammar, steps).parse(input).err();
        error.is_none_or(|error| error.kind() != MatchErrorKind::Limit(Limit::Budget))
    };
    std::iter::successors(Some(64), |steps| Some(steps + steps / 4)).find(is_enough).unwrap()
}

/// Every node or the failure, as text.
fn outline(result: Result<Tree, MatchError>) -> String {
    match result {
        Ok(tree) => tree.root().descendants().map(|node| format!("{node:?} ")).collect(),
        Err(error) => {
            format!("{error} {:?}", error.failure().unwrap().hidden().map(|at| at.offset()))
        }
    }
}

/// Rules of which each starts with every other.
fn interlocking(count: usize) -> Grammar {
    let cases: String = (0..count).map(|n| format!("a{n} \"x\" -- c{n}\n | ")).collect();
    grammar(&(0..count).map(|n| format!("a{n} = {cases} \"y\"\n")).collect::<String>())
}

#[test]
fn interlocking_left_recursion_ends_at_its_limit() {
    assert!(interlocking(4).parse("y").is_ok());
    let limits = Limits::default().with_left_recursion(20_000).with_budget(2_000_000);
    for count in [8, 30] {
        let parser = interlocking(count).parser().with_limits(limits.clone());
        for input in ["y", "yxxxx"] {
            for result in [
                parser.parse(input),
                parser.matcher(input).parse(),
                parser.parse_unoptimized(input),
            ] {
                assert_eq!(result.unwrap_err().kind(), MatchErrorKind::Limit(Limit::LeftRecursion));
            }
        }
    }
    let error = budgeted(&interlocking(8), 20_000_000).parse("y").unwrap_err();
    assert_eq!(error.kind(), MatchErrorKind::Limit(Limit::LeftRecursion));
}

#[test]
fn other_left_recursion_stays_below_that_limit_at_any_length() {
    let mutual = grammar(
        r#"Calls = (Prefix ";")*   Prefix = Call | Var   Call = Prefix "(" ")"
           Var = Prefix "." letter -- field
               | letter"#,
    );
    let parser = mutual.parser().with_limits(Limits::default().with_left_recursion(1000));
    for input in [format!("a{};", ".b()".repeat(5000)), "a.b().c;".repeat(3000)] {
        assert!(parser.parse(&input).is_ok() && parser.parse_unoptimized(&input).is_ok());
    }
}

#[test]
fn a_loop_that_many_starts_lead_to_is_run_once() {
    let tails = [r#"bs = "b"*"#, r#"bs = ("b" "b" | "c" "c")*"#, "bs = bs \"b\" -- more\n | \"b\""];
    for tail in tails {
        let rules = format!(
            "s = (item | any)*  item = as bs \"!\"  as = \"a\" as -- more\n | \"a\"\n {tail}"
        );
        let syntactic = rules.replacen("s = (", "S = (", 1).replace("item", "Item");
        for grammar in
            [grammar(&rules), grammar(&syntactic), grammar(&format!("top = s \"?\" {rules}"))]
        {
            let input = |length| "a".repeat(length) + &"b".repeat(length);
            let (parser, long) = (budgeted(&grammar, 500 * 8000), input(4000));
            let expected = outline(parser.parse(&long));
            assert_eq!(outline(parser.matcher(&long).parse()), expected);
            assert_eq!(outline(parser.parse_unoptimized(&long)), expected);
        }
    }
}

#[test]
fn a_guard_that_many_starts_lead_to_looks_past_a_loop_once() {
    let rules = r#"s = (item | any)*  item = as (bs "!")? "?"  as = "a" as?  bs = "b"*"#;
    let input = "a".repeat(4000) + &"b".repeat(4000);
    assert!(steps(&grammar(rules), &input) < 200 * input.len());
}

#[test]
fn a_mismatch_after_a_long_loop_takes_few_more_steps_than_a_match() {
    let (json, es5) = (Grammar::new(JSON).unwrap(), Grammar::new(ES5).unwrap());
    let sums = grammar("Top = Sum \";\"  Sum = Sum \"+\" digit -- plus\n | digit");
    for (grammar, open, item, close) in [
        (&json, "\"", "text é ", "\""),
        (&json, "\"", "a\\n", "\""),
        (&json, "[", "1,", "1]"),
        (&json, "{", "\"a\": [1, 2], ", "\"b\": 1}"),
        (&es5, "a = \"", "text é ", "\""),
        (&es5, "/*", " text *", "/"),
        (&es5, "a = [", "1, ", "1]"),
        (&es5, "{", "f(x);\n", "}"),
        (&sums, "1", " + 2", ";"),
    ] {
        let text = |items| format!("{open}{}{close}", item.repeat(items));
        let (short, long) = (text(600), text(20_000));
        let parser = budgeted(grammar, 4 * steps(grammar, &long).max(long.len()));
        let error = parser.parse(&long[..long.len() - 1]).unwrap_err();
        assert_eq!(error.kind(), MatchErrorKind::Mismatch, "{open}{item}");
        let (parser, unclosed) = (grammar.parser(), &short[..short.len() - 1]);
        assert_eq!(outline(parser.parse(unclosed)), outline(parser.parse_unoptimized(unclosed)));
    }
}

#[test]
fn a_keyword_costs_the_same_wherever_its_alternative_stands() {
    let operands =
        String::from_iter((0..9).map(|n| format!("E{n} = \"-\" E{n} -- minus\n | E{}\n", n + 1)));
    let with = |first: &str, second: &str| {
        let rules = format!(
            "All = S*  S = {first} -- one\n | {second} -- other\n {operands}
             E9 = name  name = ~if letter+  if = \"if\" ~letter"
        );
        steps(&grammar(&rules), &"if; ".repeat(2000))
    };
    assert_eq!(with("E0 \";\"", "if \";\""), with("if \";\"", "E0 \";\""));
}

#[test]
fn a_stray_bracket_in_a_long_text_is_repaired_nearby() {
    let es5 = Grammar::new(ES5).unwrap();
    let part = "f(a, function (b) {\n  return g(b, function (c) {\n    return { d: h(c, 1) };\n  });\n});\n";
    let around = part.repeat(300);
    for (whole, broken) in [("h(c, 1)", "h(c), 1)"), ("(b) {", "(b)) {"), ("(b) {", "(b), e) {")] {
        let text =
            [&around, &part.replacen(whole, broken, 1), &around].map(String::as_str).concat();
        let mut matcher = budgeted(&es5, 4 * text.len() + 300_000).matcher(&text);
        let recovered = matcher.recover().unwrap();
        let messages = recovered.errors().iter().map(|error| error.diagnostic().message());
        assert_eq!(Vec::from_iter(messages), ["unexpected \")\""], "{broken}");
    }
}

#[test]
fn a_long_scan_that_fails_is_no_reason_to_start_again() {
    let grammar = grammar(r#"s = quoted | any*  quoted = "'" (~"'" any)* "'""#);
    assert!(budgeted(&grammar, 2_100_000).parse(format!("'{}", "a".repeat(1_000_000))).is_ok());
}

#[test]
fn any_override_of_spaces_costs_about_as_much_as_the_usual_one() {
    let es5 = Grammar::new(ES5).unwrap();
    let input =
        "function f(a, b) { // note\n  return a.x[1] + /* and */ g(b, 2) * 3;\n}\n".repeat(50);
    let usual = steps(&es5, &input);
    for spaces in ["space+ | \"\"", "space* \"\\\\\"?", "(space spaces)?", "gap  gap = space*"] {
        let grammar = es5.extend(format!("G <: ES5 {{ spaces := {spaces} }}")).unwrap();
        let parser = budgeted(&grammar, 2 * usual);
        assert_eq!(outline(parser.parse(&input)), outline(es5.parse(&input)), "{spaces}");
    }
}

#[test]
fn a_second_skip_that_gets_further_is_made() {
    let parser = grammar(r#"S = "a" B  B = C  C = "b"  spaces := " "?"#).parser();
    let mut matcher = parser.matcher("ab");
    for blanks in 1..6 {
        matcher.replace(1..1, " ").unwrap();
        let input = matcher.text().to_owned();
        assert_eq!(parser.parse(&input).is_ok(), blanks <= 3);
        let expected = outline(parser.parse_unoptimized(&input));
        assert_eq!([outline(parser.parse(&input)), outline(matcher.parse())], [&expected[..]; 2]);
    }
}

#[test]
fn a_mismatch_is_explained_at_any_depth_that_matches() {
    let parser =
        Grammar::new(JSON).unwrap().parser().with_limits(Limits::default().with_nesting(1500));
    let nested = |middle| format!("{}{middle}{}", "[".repeat(400), "]".repeat(400));
    assert!(parser.parse(nested("1")).is_ok());
    assert_eq!(parser.parse(nested("?")).unwrap_err().failure().unwrap().offset(), 400);
}

#[test]
fn a_grammar_that_was_too_large_to_compile_compiles_under_a_higher_limit() {
    let uses: String = (0..10_100).map(|n| format!(" | r<\"{n};\">")).collect();
    let parser = grammar(&format!("s = \"x\"* -- run\n | more  more = {uses}  r<p> = p")).parser();
    assert!(parser.parse("xx").is_ok() && parser.disassemble().unwrap().is_none());
    // The plain mode takes two steps for each character, and the machine one.
    let limits = Limits::default().with_rule_instances(20_000).with_budget(15_000);
    assert!(parser.with_limits(limits).parse("x".repeat(10_000)).is_ok());
}

#[test]
fn an_edit_in_a_long_list_takes_few_steps() {
    let csv = grammar(r#"csv = row ("\n" row)*  row = cell ("," cell)*  cell = alnum*"#);
    let log = grammar(r#"log = line*  line = (digit+ " ")+ (~"\n" any)* "\n""#);
    let json = Grammar::new(JSON).unwrap();
    for (grammar, open, item, close) in
        [(&csv, "", "1,ab\n", ""), (&log, "", "1 22 up\n", ""), (&json, "[", "12, ", "0]")]
    {
        let text = format!("{open}{}{close}", item.repeat(30_000));
        let budget = steps(grammar, &text) / 20;
        let mut matcher = budgeted(grammar, budget).matcher(&text);
        // Each try gets further, since what it has matched is kept.
        assert!((0..200).any(|_| matcher.parse().is_ok()));
        let middle = open.len() + item.len() * 15_000;
        for (removed, added) in
            [(0, "7"), (1, ""), (0, item), (0, &item.repeat(100)[..]), (item.len() * 700, "")]
        {
            matcher.replace(middle..middle + removed, added).unwrap();
            assert!(matcher.parse().is_ok(), "{item:?} to {added:?}");
        }
        let (edited, fresh) = (matcher.parse().unwrap(), grammar.parse(matcher.text()).unwrap());
        let [ours, theirs] = [&edited, &fresh].map(|tree| {
            let list = tree.root().descendants().filter(|node| node.child_count() > 1000).last();
            list.unwrap().children().rev().map(Node::span).collect::<Vec<_>>()
        });
        assert!(ours == theirs && outline(Ok(edited)) == outline(Ok(fresh)), "{item:?}");
    }
}
