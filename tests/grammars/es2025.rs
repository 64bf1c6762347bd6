//! What the examples in `es2025.ohm` and `jsx.ohm` cannot show: what stays of ES5, the shape of
//! trees, errors, and the cost of deep nesting.

use ohmic::{Grammar, Limits, Node, grammars};
use pretty_assertions::assert_eq;

/// The text of each node of a rule, outermost first.
fn texts(source: &str, rule: &str) -> Vec<String> {
    let tree = grammars::es2025().parse(source).unwrap();
    let nodes = tree.root().descendants().filter(|node| node.rule_name() == Some(rule));
    nodes.map(|node| node.text().to_owned()).collect()
}

#[test]
fn every_rule_keeps_its_arity_in_every_subgrammar() {
    let mut grammar = grammars::jsx();
    let mut names = Vec::new();
    while let Some(parent) = grammar.parent() {
        for rule in parent.rules() {
            let arity = grammar.rule(rule.name()).unwrap().arity();
            assert_eq!(arity, rule.arity(), "{} in {}", rule.name(), grammar.name());
        }
        names.push(parent.name());
        grammar = parent;
    }
    assert_eq!(names, ["ES2025", "ES2022", "ES2020", "ES2017", "ES2015", "ES5"]);
}

#[test]
fn a_program_in_es5_gains_only_nodes_with_one_child() {
    let outline = |grammar: &Grammar, source: &str| {
        let tree = grammar.parse(source).ok()?;
        let is_branch = |node: &Node<'_>| {
            node.child_count() > 1 && node.rule().is_some_and(|rule| rule.is_syntactic())
        };
        let branches = tree.root().descendants().filter(is_branch);
        Some(Vec::from_iter(branches.map(|node| (node.rule_name().map(String::from), node.span()))))
    };
    let corners: Vec<String> =
        serde_json::from_str(include_str!("../peers/es5-corners.json")).unwrap();
    let mut compared = 0;
    for source in corners.iter().filter(|source| !source.contains("yield")) {
        let [old, new] = [grammars::es5(), grammars::es2025()].map(|own| outline(own, source));
        if old.is_some() && new.is_some() {
            assert_eq!(new, old, "{source}");
            compared += 1;
        }
    }
    assert!(compared > 50);
}

#[test]
fn the_tree_tells_patterns_and_parameters_from_expressions() {
    let source = "[a, {b}] = [c]; (d, [e]) => (f, [g]); [h][0] = i; for ({j} of {k}) ;";
    assert_eq!(texts(source, "AssignmentPattern"), ["[a, {b}]", "{b}", "{j}"]);
    assert_eq!(texts(source, "BindingPattern"), ["[e]"]);
    assert_eq!(texts(source, "ArrayLiteral"), ["[c]", "[g]", "[h]"]);
    assert_eq!(texts(source, "ArrowParameters"), ["(d, [e])"]);
}

#[test]
fn yield_and_await_are_keywords_wherever_they_can_be() {
    let source = "yield * a; yield; yield.b; c + yield; yield / d / e; yield /f/g; yield\n(h)";
    assert_eq!(texts(source, "YieldExpression"), ["yield * a", "yield", "yield /f/g", "yield"]);
    let source = "await (a); await [b] = 1; await (c) ** 2; await /=d/g.e; await\nlet f; await++";
    assert_eq!(texts(source, "AwaitExpression"), ["await (a)", "await /=d/g.e"]);
}

#[test]
fn errors_are_short() {
    for (source, expected) in [
        ("a = ;", r#"an expression, an identifier, "[", "{", "(", a template"#),
        ("const 1", r#"an identifier, "{", "[""#),
        ("f(a b)", r#"a template, "[", ".", "(", an operator, ",", ")""#),
        ("a?.", r#""(", "[", a name"#),
        ("class A { b c }", r#""(", "=", ";""#),
        ("`a${b}c", r#""${", "`""#),
    ] {
        let error = grammars::es2025().parse(source).unwrap_err();
        assert_eq!(error.failure().unwrap().expected().join(", "), expected);
    }
}

#[test]
fn jsx_text_keeps_its_spaces_and_a_wrong_tag_is_named() {
    let tree = grammars::jsx().parse("<a> b /* c */ <d/>\n{e} </a>").unwrap();
    let found = tree.root().descendants().filter(|node| node.rule_name() == Some("jsxText"));
    assert_eq!(Vec::from_iter(found.map(Node::text)), [" b /* c */ ", "\n", " "]);

    let error = grammars::jsx().parse("<ul><li></ul>").unwrap_err();
    assert_eq!(error.failure().unwrap().expected(), [r#""li""#]);
}

#[test]
fn what_the_manual_leaves_to_a_semantics_matches() {
    let manual = include_str!("../../docs/javascript.md");
    let rows = manual.lines().skip_while(|line| !line.starts_with("| Not refused")).skip(2);
    let cells = rows.map_while(|row| Some(row.rsplit_once(" | ")?.1));
    let examples = Vec::from_iter(cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)));
    assert!(examples.len() > 30);
    let modules = grammars::es2025().parser().with_start("Module").unwrap();
    for example in examples {
        assert!(modules.parse(example).is_ok(), "{example}");
    }
}

/// The text before, each opening, the middle, each closing, and the text after.
const NESTINGS: [[&str; 5]; 18] = [
    ["", "(", "a", ")", ""],
    ["", "(a = ", "b", ")", ""],
    ["", "(a = b, c = ", "d", ", e = f) => g", ""],
    ["", "({a = ", "b", "}) => c", ""],
    ["", "async (a = ", "b", ", c = d)", ""],
    ["", "async ([a = ", "b", "]) => c", ""],
    ["", "(a) => ", "b", "", ""],
    ["", "[", "a", "]", " = b"],
    ["", "[", "a", " = b]", " = c"],
    ["", "[", "a", "].b", " = c"],
    ["(", "{a: ", "{b = c}", ", d = e}", " = f)"],
    ["let ", "[{a: ", "b", "} = c]", " = d"],
    ["", "[function () { ", "a", " }.b, c] = d", ""],
    ["", "for ([() => { ", "a", " }, b].c of d) ;", ""],
    ["", "a?.[b ?? ", "c", " ?? d] ** e", ""],
    ["", "await (yield `${", "a", "}`) ** b", ""],
    ["", "yield\n(a), yield\n[", "b", "]", ""],
    ["(", "class { static [", "a", "] = b }", ")"],
];

/// A power of two of steps that is enough for a verdict, and the verdict.
fn steps(grammar: &Grammar, source: &str, mut budget: u64) -> (u64, bool) {
    loop {
        match grammar.parser().with_limits(Limits::default().with_budget(budget)).parse(source) {
            Ok(_) => return (budget, true),
            Err(error) if error.failure().is_some() => return (budget, false),
            Err(error) => assert_eq!(error.code(), "limit"),
        }
        budget *= 2;
    }
}

#[track_caller]
fn assert_linear(grammar: &Grammar, [before, open, middle, close, after]: [&str; 5]) {
    for (middle, is_valid) in [(middle, true), ("} @", false)] {
        let nest =
            |depth| [before, &open.repeat(depth), middle, &close.repeat(depth), after].concat();
        let (shallow, verdict) = steps(grammar, &nest(20), 1 << 10);
        assert_eq!(verdict, is_valid, "{}", nest(2));
        // Sixteen times the depth. A quadratic match would need 256 times the steps.
        let limits = Limits::default().with_budget(shallow * 32);
        let deep = grammar.parser().with_limits(limits).parse(nest(320));
        let ends_in_time = deep.as_ref().err().is_none_or(|error| error.failure().is_some());
        assert!(ends_in_time, "{}", nest(2));
    }
}

#[test]
fn deep_nesting_takes_linear_steps() {
    for nesting in NESTINGS {
        assert_linear(grammars::es2025(), nesting);
    }
    assert_linear(grammars::jsx(), ["", "<a b={", "c", "}>d</a>", ""]);
    assert_linear(grammars::jsx(), ["", "<a.b>{(c = <d/>, ", "e", ")}</a.b>", ""]);
}
