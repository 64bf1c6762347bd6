use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::Folder;

#[test]
fn a_sound_grammar_passes() {
    let folder = Folder::new();
    let run = folder.run("check sum.ohm").exits(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", "sum.ohm: ok\n"));
    let run = folder.run("check --format json sum.ohm").exits(0);
    assert_eq!(run.json(), json!({"ok": true, "file": "sum.ohm", "diagnostics": []}));
}

#[test]
fn all_errors_come_at_once() {
    let folder = Folder::new().with("g.ohm", "G {\n  a = foo\n  b = bar\n}");
    let run = folder.run("check g.ohm").exits(2).says("g.ohm:2:7").says("g.ohm:3:7");
    assert_eq!(run.says("g.ohm: 2 errors").stdout, "");

    let run = folder.run("check --format json g.ohm").exits(2);
    let first = &run.json()["diagnostics"][0];
    assert_eq!(run.json()["ok"], false);
    assert_eq!(run.codes(), ["undeclared-rule", "undeclared-rule"]);
    assert_eq!((&first["severity"], &first["span"]), (&json!("error"), &json!([10, 13])));
    assert_eq!(run.stderr, "");
}

#[test]
fn each_file_gets_a_line() {
    let run = Folder::new().run("check -f json missing.ohm sum.ohm").exits(2);
    let lines = run.lines();
    assert_eq!(lines[0]["diagnostics"][0]["code"], "unreadable-file");
    assert_eq!((&lines[0]["ok"], &lines[1]["ok"]), (&json!(false), &json!(true)));
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::new().with("g.ohm", r#"G { a = "<" | "<=" }"#);
    folder.run("check g.ohm").exits(0).says("g.ohm:1:15").says("g.ohm: 1 warning");
    let run = folder.run("check --deny-warnings -f json g.ohm").exits(2);
    assert_eq!(run.json()["ok"], false);
    assert_eq!(run.json()["diagnostics"][0]["severity"], "warning");
}

#[test]
fn unused_rules_are_reported_on_request() {
    let folder = Folder::new().with("g.ohm", r#"G { a = "a"  spare = "b" }"#);
    assert_eq!(folder.run("check -f json g.ohm").codes(), [""; 0]);
    assert_eq!(folder.run("check -f json --unused-rules g.ohm").exits(0).codes(), ["unused-rule"]);
    folder.run("check --unused-rules --deny-warnings g.ohm").exits(2).says("spare");
}

#[test]
fn portable_refuses_the_extensions() {
    let folder = Folder::new().with("g.ohm", "G {\n  a = first:digit\n  b = digit{2}\n}");
    folder.run("check g.ohm").exits(0);
    folder.run("check --portable g.ohm").exits(2).says("g.ohm:2:").says("g.ohm:3:");
    folder.run("check --portable sum.ohm").exits(0);
}

#[test]
fn portable_looks_at_parents_too() {
    let folder =
        Folder::new().with("Base.ohm", "Base { a = digit{2} }").with("g.ohm", "G <: Base {}");
    folder.run("check --portable g.ohm").exits(2).says("Base.ohm:1:");
}

#[test]
fn another_notation_is_named() {
    let folder = Folder::new()
        .with("a.peggy", "start = 'a'")
        .with("b.pest", "a = { 'a'..'z' ~ b }")
        .with("c.txt", "// Words\nword = @{ ASCII_ALPHA+ }")
        .with("d.peg", "# Words\ngrammar Words\n  word <- [a-z]+")
        .with("e", "grammar Words;\nword : LETTER+ ;")
        .with("f.peggy", "G { a = [a-z] }");
    folder.run("check a.peggy").exits(2).says("in Peggy").says("`ohmic import");
    folder.run("match d.peg -i a").exits(2).says("in Canopy").says("`ohmic import");
    for (file, name) in [("b.pest", "in pest"), ("c.txt", "in pest"), ("e", "in ANTLR")] {
        for command in ["check", "import"] {
            folder.run(&format!("{command} {file}")).exits(2).says(name).says("rewrite it in Ohm");
        }
    }
    folder.run("check f.peggy").exits(2).says("Ohm has no character classes");
    folder.run("import sum.ohm").exits(2).says("it needs no import");
}
