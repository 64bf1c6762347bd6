use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::Folder;

/// The texts that `number` matched, in a trace with these further filters.
fn numbers(filters: &str) -> Vec<&'static str> {
    const INPUT: &str = "10 +\n20 + 30\n+ 40";
    let arguments = format!("trace -f json sum.ohm --only number {filters}");
    let trace = Folder::new().run_on(&arguments, INPUT).exits(0).json();
    let text = |attempt: &Value| {
        let offset = |index: usize| attempt["span"][index].as_u64().unwrap() as usize;
        &INPUT[offset(0)..offset(1)]
    };
    let mut texts: Vec<_> = trace["attempts"].as_array().unwrap().iter().map(text).collect();
    texts.sort();
    texts.dedup();
    texts
}

#[test]
fn a_mismatch_gives_the_trace_and_the_failure() {
    let run = Folder::new().run("trace sum.ohm -i 1+").exits(1);
    run.prints("✓ \"+\"").prints("✗ number").says("<input>:1:3");
}

#[test]
fn a_limit_gives_the_trace_so_far() {
    let run = Folder::new().run("trace sum.ohm -i ((((((((1)))))))) --max-nesting 9").exits(2);
    run.prints("… Term_paren").says("--max-nesting");
}

#[test]
fn ranges_are_lines_and_columns() {
    assert_eq!(numbers(""), ["10", "20", "30", "40"]);
    assert_eq!(numbers("--range 2"), ["20", "30"]);
    assert_eq!(numbers("--range 2-99"), ["20", "30", "40"]);
    assert_eq!(numbers("--range 2:7"), ["30"]);
    assert_eq!(numbers("--range 1:2-2:1"), ["10", "20"]);
    assert_eq!(numbers("--range 2:6-2:99"), ["30"]);
}

#[test]
fn depth_and_spaces() {
    let folder = Folder::new();
    let trace = folder.run("trace -f json sum.ohm -i 1 --depth 1").json();
    assert_eq!(trace["attempts"][0]["children"], json!([]));
    assert!(!folder.run("trace sum.ohm -i 1").stdout.contains("spaces"));
    folder.run("trace sum.ohm -i 1 --spaces").prints("spaces");
}

#[test]
fn a_filter_that_cannot_apply_is_an_error() {
    let run = |flags| Folder::new().run(&format!("trace sum.ohm -i 1 {flags}")).exits(2);
    run("--only Number").says("no rule `Number`").says("did you mean `number`?");
    run("--range 2").says("which ends at 1:2");
    run("--range 0").says("counted from 1");
    run("--range 3-2").says("ends before it starts");
    run("--profile --depth 1").says("cannot be used with");
}

#[test]
fn a_profile_counts_for_each_rule() {
    let folder = Folder::new().with("g.ohm", r#"G { s = a*  a = "a" }"#);
    folder.run("trace --profile g.ohm -i aaa").exits(0).prints("attempts");
    let profile = folder.run("trace --profile -f json g.ohm -i aaa").json();
    let rule = profile["rules"].as_array().unwrap().iter().find(|it| it["rule"] == "a").unwrap();
    assert_eq!((&rule["attempts"], &rule["failures"]), (&json!(4), &json!(1)));
}
