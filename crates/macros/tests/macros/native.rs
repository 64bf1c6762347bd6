//! Native code gives what the machine gives.

#[path = "native/compare.rs"]
mod compare;
#[path = "../../../grammar/tests/matching/generate.rs"]
#[allow(dead_code)]
mod generate;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{fs, thread};

use ohmic::{Grammar, Limit, Limits, MatchErrorKind, Source, native};
use pretty_assertions::assert_eq;

use self::compare::{compare, damaged, outline};
use crate::compiler::{Package, rustc};

ohmic::grammar!(native mod everything = "tests/macros/grammars/native.ohm");
ohmic::grammar!(pub(crate) native mod json = JSON);

static MACHINE: LazyLock<Grammar> = LazyLock::new(|| {
    let source =
        Source::new("tests/macros/grammars/native.ohm", include_str!("grammars/native.ohm"));
    Grammar::new(source).unwrap()
});

#[test]
fn each_instruction_does_what_it_does_on_the_machine() {
    let backtracking = format!("nest {}x{};", "(".repeat(60), ")c".repeat(60));
    for input in [
        "sum 1 + a * (2 + é3) * 4 #1;",
        "call a.b().c(); call d;",
        "tag <b>x </a> y</b>;",
        "hex 0aF xy xy é; hex 12abxy;",
        "peek summer = 10; TeXt \"ü\";",
        &backtracking,
    ] {
        assert_eq!(native::verdict(&everything::GRAMMAR, input), Some(true), "{input}");
        for input in damaged(input, if input.len() < 50 { 60 } else { 4 }) {
            compare(&everything::GRAMMAR, &MACHINE, &input);
        }
    }
}

#[test]
fn a_bundled_grammar_can_be_native() {
    let machine = Grammar::new(include_str!("../../../../grammars/json.ohm")).unwrap();
    for input in damaged(r#"{"a": [1, -2.5e3, true, null], "é\n\u00e9": {}, "b": []}"#, 200) {
        assert!(compare(&json::GRAMMAR, &machine, &input));
    }
    assert!(json::Document::try_from(json::GRAMMAR.parse("[]").unwrap().root()).is_ok());
}

#[test]
fn the_machine_takes_over_at_an_endless_loop_and_at_a_second_skip() {
    for input in ["loop aa;", "sum #1 #2 3;"] {
        assert!(!compare(&everything::GRAMMAR, &MACHINE, input));
    }
}

#[test]
fn limits_are_those_of_the_machine() {
    let input = format!("sum {}1{};", "(".repeat(20), ")".repeat(20)).repeat(100);
    for (limits, limit) in [
        (Limits::default().with_nesting(10), Limit::Nesting),
        (Limits::default().with_budget(1000), Limit::Budget),
    ] {
        let [ours, theirs] = [&*everything::GRAMMAR, &*MACHINE]
            .map(|grammar| grammar.parser().with_limits(limits.clone()).parse(&input));
        assert_eq!(outline(&ours), outline(&theirs));
        assert_eq!(ours.unwrap_err().kind(), MatchErrorKind::Limit(limit));
    }
}

#[test]
fn depth_needs_no_more_stack_than_there_is() {
    for stack in [100 << 10, 1 << 20] {
        let check = || {
            let input = format!("sum {}1{};", "(".repeat(20_000), ")".repeat(20_000));
            assert!(!compare(&everything::GRAMMAR, &MACHINE, &input));
        };
        LazyLock::force(&everything::GRAMMAR);
        thread::Builder::new().stack_size(stack).spawn(check).unwrap().join().unwrap();
    }
}

#[test]
fn a_grammar_that_cannot_be_compiled_is_refused() {
    let package = Package::new(r#"ohmic::grammar!(native mod g = "g.ohm"); fn main() {}"#);
    let printed =
        package.with("g.ohm", r#"G { s = r<"x">  r<p> = p r<(p | "y")> | "" "" }"#).check();
    assert!(printed.unwrap_err().contains("it can run only in the plain mode; leave out `native`"));
}

/// A program with `items`, whose `main` counts the verdicts of native code and all comparisons.
fn program(items: &str, comparisons: &str) -> Package {
    let main = format!(
        r#"mod compare; {items}
        fn main() {{
            let mut verdicts = Vec::new();
            {comparisons}
            print!("{{}} {{}}", verdicts.iter().filter(|is_own| **is_own).count(), verdicts.len());
        }}"#
    );
    Package::new(&main).with("compare.rs", include_str!("native/compare.rs"))
}

fn run(package: &Package, tool: &str, arguments: &[PathBuf]) -> Result<[usize; 2], String> {
    package.build_with(tool, &["-Cstrip=debuginfo"])?;
    let printed = package.run(arguments)?;
    let (own, all) = printed.split_once(' ').unwrap();
    Ok([own, all].map(|count| count.parse().unwrap()))
}

#[test]
#[ignore = "compiles for a while; .ci/checks/60-macro runs it"]
fn generated_grammars() {
    let cases = RefCell::new(Vec::new());
    generate::for_many(60, |dice| {
        let (grammar, text) = dice.any_grammar();
        let inputs = Vec::from_iter((0..8).map(|_| dice.doubtful_input(&grammar)));
        // The macro sees only the text, without any hooks.
        if Grammar::new(&text).is_ok_and(|grammar| native::generate(&grammar).is_ok()) {
            cases.borrow_mut().push((text, inputs));
        }
    });
    generate::for_many(8, |dice| {
        let text = dice.wordy_grammar();
        let inputs = Vec::from_iter((0..30).map(|_| dice.wordy_input()));
        cases.borrow_mut().push((text, inputs));
    });
    let (cases, mut items, mut comparisons) = (cases.into_inner(), String::new(), String::new());
    for (index, (text, inputs)) in cases.iter().enumerate() {
        items += &format!("ohmic::grammar!(native mod g{index} = \"{index}.ohm\");\n");
        comparisons += &format!(
            "let machine = ohmic::Grammar::new(ohmic::Source::new(\"{index}.ohm\", {text:?})).unwrap();
            for input in {inputs:?}.into_iter().flat_map(|input| compare::damaged(input, 3)) {{
                verdicts.push(compare::compare(&g{index}::GRAMMAR, &machine, &input));
            }}\n"
        );
    }
    let with_file = |package: Package, (index, (text, _)): (usize, &(String, _))| {
        package.with(&format!("{index}.ohm"), text)
    };
    let package = cases.iter().enumerate().fold(program(&items, &comparisons), with_file);
    let [own, all] = run(&package, &rustc(), &[]).unwrap_or_else(|printed| panic!("{printed}"));
    assert!(own * 4 > all * 3 && all > 500, "{own} of {all}");
}

#[test]
#[ignore = "needs ../shared/conformance; .ci/checks/60-macro runs it"]
fn real_grammars() {
    let real = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/conformance/real");
    let files = |folder: &Path| {
        Vec::from_iter(fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()))
    };
    let folders = files(&real);
    assert!(!folders.is_empty());
    for folder in folders {
        let about = fs::read_to_string(folder.join("source.json")).unwrap();
        let about: serde_json::Value = serde_json::from_str(&about).unwrap();
        let path = folder.join("grammar.ohm");
        let name = about["grammar"].as_str().map(|name| format!("{name} in")).unwrap_or_default();
        let package = program(
            &format!("ohmic::grammar!(native mod g = {name} {path:?});"),
            &format!(
                "let grammars = ohmic::Loader::new().load_file({path:?}).unwrap();
                let machine = grammars.get(g::GRAMMAR.name()).unwrap();
                for path in std::env::args().skip(1) {{
                    for input in compare::damaged(ohmic::Source::read(path).unwrap().text(), 15) {{
                        verdicts.push(compare::compare(&g::GRAMMAR, machine, &input));
                    }}
                }}"
            ),
        );
        let counts = run(&package, "clippy-driver", &files(&folder.join("inputs")));
        let [own, all] =
            counts.unwrap_or_else(|printed| panic!("{}:\n{printed}", folder.display()));
        assert!(own * 10 > all * 9, "{}: {own} of {all}", folder.display());
        println!("{}: native code decided {own} of {all} inputs", folder.display());
    }
}
