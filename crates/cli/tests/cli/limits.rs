//! Hostile grammars and inputs, in small sizes. `.ci/checks/30-limits` has the full ones.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Run};

/// The limit was hit, and the message says how to raise it.
#[track_caller]
fn hits(run: Run, flag: &str) {
    let run = run.exits(2).says(&format!("{flag} raises this limit"));
    assert!(run.stderr.len() < 3000, "{}", run.stderr);
}

#[test]
fn input_size() {
    let folder = Folder::new().with("long", "1".repeat(1001));
    hits(folder.run("match sum.ohm long --max-input-size 1k"), "--max-input-size");
    hits(folder.run_on("match sum.ohm --max-input-size 3", "1234"), "--max-input-size");
    hits(folder.run("match sum.ohm --max-input-size 3 -i 1234"), "--max-input-size");
    folder.run("match sum.ohm long --max-input-size 1_001").exits(0);
    folder.run("match sum.ohm long --max-input-size 1x").exits(2).says("a whole number");
}

#[cfg(unix)]
#[test]
fn an_endless_stream() {
    hits(Folder::new().run("match sum.ohm /dev/zero --max-input-size 1M"), "--max-input-size");
}

#[test]
fn interlocking_left_recursion() {
    let cases: String = (0..8).map(|it| format!("a{it} \"x\" -- c{it}\n | ")).collect();
    let rules: String = (0..8).map(|it| format!("a{it} = {cases}\"y\"\n")).collect();
    let folder = Folder::new().with("g.ohm", format!("G {{ {rules} }}"));
    hits(folder.run("match g.ohm -i y --max-left-recursion 10k"), "--max-left-recursion");
    assert_eq!(folder.run("check -f json g.ohm").codes(), ["interlocking-left-recursion"]);
}

#[test]
fn opening_brackets() {
    let folder = Folder::new().with("open", "(".repeat(5000));
    folder.run("match sum.ohm open").exits(1).says("open:1:5001");
    hits(folder.run("match sum.ohm open --max-nesting 1000"), "--max-nesting");
}

#[test]
fn a_deep_tree_prints_in_every_format() {
    let folder =
        Folder::new().with("deep", format!("{}1{}", "(".repeat(10_000), ")".repeat(10_000)));
    for format in ["text", "json"] {
        let run = folder.run(&format!("match sum.ohm deep -f {format}")).exits(0);
        assert_eq!(run.stdout.matches("Term_paren").count(), 10_000);
        assert!(run.stdout.len() < 20_000_000, "{format}: {} bytes", run.stdout.len());
    }
    folder.run("match sum.ohm deep -f ast").exits(0).prints("\"1\"");
}

#[test]
fn nested_parentheses_in_a_grammar() {
    let nested = |depth| format!("G {{ a = {}\"a\"{} }}", "(".repeat(depth), ")".repeat(depth));
    let folder = Folder::new().with("deep.ohm", nested(20_000)).with("g.ohm", nested(300));
    hits(folder.run("check deep.ohm"), "--max-grammar-nesting");
    hits(folder.run("match g.ohm -i a"), "--max-grammar-nesting");
    folder.run("match g.ohm -i a --max-grammar-nesting 400").exits(0);
}

#[test]
fn arguments_that_double() {
    let rule = |index| format!("r{index}<x> = r{}<(x ~x)>\n", index + 1);
    let rules: String = (0..40).map(rule).collect();
    let folder = Folder::new().with("g.ohm", format!("G {{ s = r0<\"a\">\n{rules} r40<x> = x }}"));
    hits(folder.run("match g.ohm -i a --max-rule-instances 500"), "--max-rule-instances");
}

#[test]
fn arguments_that_grow_for_ever() {
    let folder = Folder::new().with("g.ohm", r#"G { s = r<"a">  r<p> = r<(p | "y")> }"#);
    hits(folder.run("match g.ohm -i a --max-rule-instances 100"), "--max-rule-instances");
}

#[test]
fn a_flat_chain_prints_as_json() {
    let folder = Folder::new().with("chain", vec!["1"; 10_000].join("+"));
    for format in ["json", "ast"] {
        let run = folder.run(&format!("match sum.ohm chain -f {format}")).exits(0);
        assert_eq!(run.stdout.matches("\"Exp_plus\"").count(), 9_999);
        assert_eq!(run.stdout.matches('{').count(), run.stdout.matches('}').count());
    }
}

#[test]
fn an_error_in_a_long_line_has_a_short_report() {
    let half = "1+".repeat(25_000);
    let folder = Folder::new().with("line", format!("{half}?{half}1"));
    let run = folder.run("match sum.ohm line").exits(1).says("line:1:50001").says("1+?1+");
    assert!(run.stderr.len() < 1500, "{}", run.stderr);
}

#[test]
fn budget() {
    let folder = Folder::new().with("chain", vec!["1"; 10_000].join("+"));
    hits(folder.run("match -f none sum.ohm chain --budget 100"), "--budget");
    folder.run("match -f none sum.ohm chain --budget 100M").exits(0);
}

#[test]
fn an_example_names_the_flag_and_an_import_has_none() {
    let folder = Folder::new().with("g.ohm", "G {\n//+ \"aaaaaaaa\"\na = \"a\" a? }");
    hits(folder.run("test g.ohm --max-nesting 2"), "--max-nesting");
    let nested = format!("{}'a'{}", "(".repeat(60), ")".repeat(60));
    let run = folder.with("deep.peggy", format!("a = {nested}")).run("import deep.peggy");
    assert!(!run.exits(2).says("error[limit]").stderr.contains("raises this limit"));
}
