use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{Folder, repository};

const WORDS: &str = r#"
//+ "a b", "a # note"
Words {
  Words = word+
  //+ "if_", "x"
  //- "if", "1"
  word = ~(keyword ~"_") (letter | "_")+ -- plain
       | "'" letter+ "'" -- quoted
  keyword = "if"
  space += comment
  comment = "\x23" any*
  spare = "?"
}"#;

#[test]
fn passing_examples_are_counted() {
    let run = Folder::new().with("g.ohm", WORDS).run("test g.ohm sum.ohm").exits(0);
    assert_eq!(run.stderr, "g.ohm: 6 examples passed\nsum.ohm: no examples\n");
}

#[test]
fn each_miss_is_shown() {
    let folder = Folder::new().with("g.ohm", "G {\n//+ \"1\", \"1x\"\n//- \"2\"\nn = digit+ }");
    let run = folder.run("test g.ohm").exits(1).says("2 of 3 examples failed");
    let run = run.says("g.ohm:2:10").says("`n` does not match this example: at 1:2, expected end");
    run.says("g.ohm:3:5").says("`n` matches this example, but should not");

    let run = folder.run("test -f json g.ohm").exits(1);
    assert_eq!(run.codes(), ["failed-example", "failed-example"]);
    assert_eq!(
        json!(["ok", "passed", "failed"].map(|key| run.json()[key].take())),
        json!([false, 1, 2])
    );
}

#[test]
fn an_error_is_not_the_mismatch_that_an_example_wants() {
    let folder = Folder::new().with("g.ohm", "G {\n//- \"a\"\ns = many<\"\"> many<x> = x* }");
    assert_eq!(folder.run("test -f json g.ohm").exits(2).codes(), ["endless-loop"]);
}

#[test]
fn a_broken_grammar_does_not_stop_the_rest() {
    let folder = Folder::new().with("broken.ohm", "G { a = b }").with("g.ohm", WORDS);
    folder.run("test broken.ohm g.ohm").exits(2).says("broken.ohm:1:9").says("6 examples passed");
}

#[test]
fn an_example_that_cannot_be_read_fails() {
    let folder = Folder::new().with("g.ohm", "G {\n//+ 'a'\na = \"a\" }");
    folder.run("test g.ohm").exits(1).says("this example is ignored").says("1 of 1 example failed");
    assert_eq!(folder.run("test -f json g.ohm").json()["ok"], false);
}

#[test]
fn unreached_rules_are_listed() {
    let folder = Folder::new().with("g.ohm", WORDS);
    assert_eq!(
        folder.run("test --unreached g.ohm").exits(0).stdout,
        "g.ohm:8:10: no example reaches word_quoted\ng.ohm:12:3: no example reaches spare\n"
    );
    let folder = folder.with("g.ohm", format!("{WORDS}\n//+ \"'a'\"\nMore <: Words {{}}"));
    let listed = folder.run("test --unreached -f json g.ohm").json()["unreached"].take();
    assert_eq!(listed, json!([{"rule": "spare", "line": 12, "column": 3}]));
}

#[test]
fn the_bundled_grammars_pass() {
    for file in ohmic::grammars::files() {
        let mut command = Folder::new().command("test");
        let output =
            command.current_dir(repository().join("grammars")).arg(file.name()).output().unwrap();
        let report = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && report.ends_with("examples passed\n"), "{report}");
    }
}
