use std::fs;
use std::time::Duration;

use ohmic::Limits;
use ohmic_editor::Editor;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{SUM, Site, items};

#[test]
fn every_beginning_of_a_grammar_gets_an_error() {
    let site = Site::new();
    for end in 0..SUM.len() {
        let answer = site.call("check", json!({ "text": SUM[..end] }));
        assert_eq!(answer["grammars"], Value::Null);
        assert_eq!(answer["problems"][0]["severity"], "error");
    }
    let answer = site.call("check", json!({ "text": SUM }));
    assert_eq!((&answer["problems"], &answer["grammars"][0]["start"]), (&json!([]), &json!("Exp")));
}

#[test]
fn a_problem_in_a_parent_has_no_span_in_this_text() {
    let folder = tempfile::tempdir().unwrap();
    let site = Site::of(Editor::new().with_file(folder.path().join("child.ohm")));
    let problems = |parent: &str| {
        fs::write(folder.path().join("Base.ohm"), parent).unwrap();
        let answer = site.call("check", json!({ "text": "Child <: Base { é = b }" }));
        items(&answer["problems"])
            .iter()
            .map(|it| json!([it["place"], it["span"]]))
            .collect::<Value>()
    };
    assert_eq!(problems("Base { a = c }"), json!([["Base.ohm:1:12", null]]));
    assert_eq!(problems("Base { a = any }"), json!([["1:21", [21, 22]]]));
    assert_eq!(problems("Base { b = any }"), json!([]));
}

#[test]
fn a_runaway_match_is_cut_off() {
    let (text, input) = (r#"Slow { s = (&(any*) any)* }"#, "a".repeat(100_000));
    let site = Site::of(Editor::new().with_timeout(Duration::from_millis(1)));
    let run = site.trace(text, &input);
    assert!(run["verdict"]["message"].as_str().unwrap().contains("after 0.001 s"), "{run}");
    assert_eq!(run["note"], "the match was cut off");

    let site = Site::of(Editor::new().with_limits(Limits::default().with_budget(100)));
    let verdict = site.trace(text, &input)["verdict"].take();
    assert_eq!(verdict["outcome"], "error");
    assert!(verdict["message"].as_str().unwrap().contains("more than 100 steps"));
}

#[test]
fn the_tree_and_the_ast_come_a_page_at_a_time() {
    let (site, input) = (Site::new(), "a ".repeat(449) + "z");
    let run = site.call("match", json!({ "text": "G { S = w+ w = letter }", "input": input }));
    let rows = |ast, path: &[usize], index| {
        site.call("outline", json!({ "run": run["run"], "ast": ast, "path": path, "index": index }))
    };
    let column = rows(false, &[], 0)["children"][0].take();
    assert_eq!((&column["count"], items(&column["children"]).len()), (&json!(450), 200));
    assert_eq!(rows(false, &[0], 400)["children"][49]["span"], json!([898, 899]));
    assert_eq!(rows(true, &[], 400)["children"][49]["label"], r#""z""#);
    assert_eq!(site.post("outline", json!({ "run": run["run"], "path": [9] })).status, 422);
}

#[test]
fn old_runs_make_way() {
    let site = Site::new();
    let runs: Vec<_> = (0..10).map(|_| site.trace(SUM, "1")["run"].take()).collect();
    let status = |run| site.post("bars", json!({ "run": run, "lists": [0, 1, u64::MAX] })).status;
    assert_eq!([status(&runs[0]), status(&runs[9])], [410, 200]);
}
