//! Builds a program that calls every accessor on every node of some trees.
//!
//! The typed view panics on a node that does not fit its type. The program also checks that the
//! accessors stay inside their node, and miss no child but fixed text.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, thread};

use ohmic::{Grammar, Loader};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::compiler::{Package, rustc};
use crate::view::{Place, RuleType, Type, View};

/// The part of the program that is the same for every grammar. It needs a function `visit`.
const DRIVER: &str = r#"
use ohmic::{Node, NodeKind};

fn walk(tree: &ohmic::Tree, visit: fn(Node<'_>)) -> usize {
    tree.root().descendants().filter(|node| node.rule().is_some()).inspect(|node| visit(*node)).count()
}

fn check(node: Node<'_>, reached: &[Node<'_>]) {
    let (start, end) = (node.span().start(), node.span().end());
    let looks_ahead = node.children().any(|child| child.span().end() > end);
    for other in reached {
        assert!(other.span().start() >= start || other.span().is_empty(), "{other:?} in {node:?}");
        assert!(other.span().end() <= end || looks_ahead, "{other:?} in {node:?}");
    }
    for child in node.children().filter(|child| child.kind() == NodeKind::Rule) {
        let is_applied = || child.child(0).is_some_and(|inner| reached.contains(&inner));
        assert!(reached.contains(&child) || is_applied(), "{child:?} in {node:?} is missed");
    }
}
"#;

#[test]
fn examples_of_grammars() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let own = ["shapes", "names", "lists"].map(|name| format!("tests/macros/grammars/{name}.ohm"));
    let bundled = ["outline", "csv"].map(|name| format!("../../grammars/{name}.ohm"));
    let texts = own.iter().chain(&bundled).map(|path| fs::read_to_string(here.join(path)).unwrap());
    let cases: Vec<_> = texts.map(|text| (examples(&Grammar::new(&text).unwrap()), text)).collect();
    assert!(walk_inputs(&cases) > 300);
}

#[test]
fn random_grammars() {
    let mut runner = TestRunner::deterministic();
    let strategy = expression();
    let prelude = r#"a = "a"  b = "b"  P<x> = x | a+  Q = a b?"#;
    let inputs = ["", "a", "b", "ab", "ba", "aa", "abb", "aba", "a,b", "bbab"];
    let (mut rules, mut matches) = (String::new(), Vec::new());
    while matches.len() < 400 {
        let name = format!("R{}", matches.len());
        let rule = format!("{name} = {}\n", strategy.new_tree(&mut runner).unwrap().current());
        let Ok(grammar) = Grammar::new(format!("G {{ {rule} {prelude} }}")) else { continue };
        let matching: Vec<_> =
            inputs.iter().filter(|input| grammar.parse(**input).is_ok()).collect();
        if !matching.is_empty() {
            rules += &rule;
            matches.extend(matching.iter().map(|input| (name.clone(), input.to_string())));
        }
    }
    assert!(walk_inputs(&[(matches, format!("G {{ {rules} {prelude} }}"))]) > 800);
}

#[test]
#[ignore = "needs ../shared/conformance and Clippy; .ci/checks/60-macro runs it"]
fn real_grammars() {
    let real = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/conformance/real");
    let folders = files(&real);
    assert!(!folders.is_empty());
    let pending = Mutex::new(folders.iter());
    let next = || pending.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(|folder| walk_real(folder)));
        }
    });
}

fn walk_real(folder: &Path) {
    let about = fs::read_to_string(folder.join("source.json")).unwrap();
    let about: serde_json::Value = serde_json::from_str(&about).unwrap();
    let path = folder.join("grammar.ohm");
    let grammars = Loader::new().load_file(&path).unwrap();
    let grammar = about["grammar"].as_str().map_or(grammars.last(), |n| grammars.get(n).unwrap());
    let (name, visit) = (grammar.name(), visitor(grammar));
    let package = Package::new(&format!(
        r#"ohmic::grammar!(mod g = {name} in {path:?}); {DRIVER} {visit}
        fn main() {{
            let inputs = std::env::args().skip(1).map(|path| ohmic::Source::read(path).unwrap());
            let trees = inputs.filter_map(|input| g::GRAMMAR.parse(input).ok());
            print!("{{}}", trees.map(|tree| walk(&tree, visit)).sum::<usize>());
        }}"#
    ));
    let outcome = package.build_with("clippy-driver", &["-Cstrip=debuginfo"]);
    let outcome = outcome.and_then(|()| package.run(&files(&folder.join("inputs"))));
    let count = outcome.unwrap_or_else(|printed| panic!("{}:\n{printed}", folder.display()));
    assert_ne!(count, "0", "no input of {} matches", folder.display());
    println!("{name}: {count} nodes");
}

/// Start rules with inputs that they match.
type Inputs = Vec<(String, String)>;

/// Walks the inputs of each grammar, and counts their rule nodes.
fn walk_inputs(cases: &[(Inputs, String)]) -> usize {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (index, (inputs, text)) in cases.iter().enumerate() {
        let visit = visitor(&Grammar::new(text).unwrap());
        modules += &format!(
            r#"mod m{index} {{ use super::*; ohmic::grammar!(pub mod g = "{index}.ohm"); {visit} }}"#
        );
        calls += &format!(
            "for (start, input) in {inputs:?} {{
                let parser = m{index}::g::GRAMMAR.parser().with_start(start).unwrap();
                count += walk(&parser.parse(input).unwrap(), m{index}::visit);
            }}"
        );
    }
    let main = format!(r#"fn main() {{ let mut count = 0; {calls} print!("{{count}}"); }}"#);
    let mut package = Package::new(&format!("{DRIVER} {modules} {main}"));
    for (index, (_, text)) in cases.iter().enumerate() {
        package = package.with(&format!("{index}.ohm"), text);
    }
    let outcome = package.build_with(&rustc(), &[]).and_then(|()| package.run(&[]));
    outcome.unwrap_or_else(|printed| panic!("{printed}")).parse().unwrap()
}

fn examples(grammar: &Grammar) -> Inputs {
    let matching = grammar.examples().iter().filter(|example| example.should_match());
    let start = grammar.default_start_rule().unwrap().name();
    matching.map(|one| (one.start_rule().unwrap_or(start).into(), one.text().into())).collect()
}

/// The function `visit`, for the module `g`.
fn visitor(grammar: &Grammar) -> String {
    let view = View::new(grammar);
    let arm = |RuleType { rule, name, accessors }: &RuleType<'_>| {
        let calls = accessors.iter().map(|accessor| {
            let (name, code) = (&accessor.name, reach(&view, &accessor.child));
            match accessor.place {
                Place::SometimesLabelled(_) => format!("if let Some(it) = typed.{name}() {code}"),
                _ => format!("let it = typed.{name}(); {code}"),
            }
        });
        format!(
            "{} => {{ let typed = g::{name}::try_from(node).unwrap(); same(*typed); {} }}\n",
            rule.id().index(),
            calls.collect::<String>()
        )
    };
    format!(
        "#[allow(unused_braces, clippy::all)] pub fn visit(node: Node<'_>) {{
            let same = |other| assert_eq!(node, other);
            let mut reached = Vec::new();
            match node.rule_id().unwrap().index() {{ {} _ => unreachable!() }}
            check(node, &reached);
        }}",
        view.rules.iter().map(arm).collect::<String>()
    )
}

/// A block that takes `it` apart, down to its nodes.
fn reach(view: &View<'_>, of: &Type) -> String {
    match of {
        Type::Node => "{ reached.push(it); }".into(),
        Type::Rule(_) => "{ reached.push(*it); }".into(),
        Type::Option(inner) => {
            format!("{{ let o = it; if let Some(it) = o {} }}", reach(view, inner))
        }
        Type::Items(inner) => {
            format!("{{ reached.push(*it); for it in it {} }}", reach(view, inner))
        }
        Type::Enum(index) => {
            let choice = &view.enums[*index];
            let arms = choice.variants.iter().map(|variant| {
                let code = reach(view, &variant.content);
                format!("g::{}::{}(it) => {code}", choice.name, variant.name)
            });
            format!("{{ match it {{ {} }} }}", arms.collect::<String>())
        }
    }
}

fn expression() -> impl Strategy<Value = String> {
    let leaves = ["a", "b", "Q", r#""a""#, r#""b""#, r#""a".."b""#, "any", "#applySyntactic<Q>"];
    let leaf = proptest::sample::select(leaves.to_vec()).prop_map(String::from);
    let forms = vec![
        "($1 $2)",
        "($1 | $2)",
        "($1 | $2)",
        "($1)?",
        "($1)*",
        "($1)+",
        "($1){1,2}",
        "(&($1) $2)",
        "(~($1) $2)",
        "(x:($1) $2 | $2 x:($1))",
        "(y:($1) | $2)",
        "P<$1>",
        r#"ListOf<$1, ",">"#,
        r#"nonemptyListOf<$1, "">"#,
    ];
    leaf.prop_recursive(4, 12, 2, move |inner| {
        (proptest::sample::select(forms.clone()), inner.clone(), inner)
            .prop_map(|(form, first, second)| form.replace("$1", &first).replace("$2", &second))
    })
}

fn files(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(directory).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths
}
