use std::io::Read;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::Folder;

#[test]
fn text_shows_tokens_whole() {
    let run = Folder::new().run_on("match sum.ohm", "12 + 3\n").exits(0);
    let run = run.prints("Exp_plus").prints("\"12\"");
    assert!(!run.stdout.contains("digit") && run.stdout.ends_with("5..6\n"), "{}", run.stdout);
    assert_eq!(run.stderr, "");
}

#[test]
fn json_has_the_tree_or_the_failure() {
    let folder = Folder::new().with("g.ohm", r#"G { S = "é" "a"? }"#);
    let lines = folder.run("match -f json g.ohm -i é -i éb").exits(1).lines();
    assert_eq!(
        lines[0]["tree"],
        json!({"kind": "rule", "rule": "S", "span": [0, 2], "children": [
            {"kind": "terminal", "span": [0, 2], "text": "é"},
            {"kind": "optional", "span": [2, 2], "children": []},
        ]})
    );
    let keys = ["ok", "offset", "line", "column", "expected"];
    let wanted = [json!(false), json!(2), json!(1), json!(2), json!(["end of input"])];
    assert_eq!(keys.map(|key| lines[1][key].clone()), wanted);
}

#[test]
fn ast_drops_the_punctuation() {
    let run = Folder::new().run_on("match -f ast sum.ohm", "1 + 2").exits(0);
    assert_eq!(run.json(), json!({"type": "Exp_plus", "0": "1", "2": "2"}));
}

#[test]
fn none_prints_only_failures() {
    let folder = Folder::new().with("good", "1").with("bad", "1 +\n+");
    let run = folder.run("match -f none sum.ohm good").exits(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
    let run = folder.run("match -f none sum.ohm bad good").exits(1);
    assert_eq!(run.says("bad:2:1").says("a number").says("1 of 2 inputs matched").stdout, "");
}

#[test]
fn many_files_come_in_order() {
    // Early files are the slowest, and their trees fill several pieces of output.
    let terms = |index: usize| if index.is_multiple_of(40) { 1500 } else { 1 };
    let write = |folder: Folder, index: usize| {
        let end = if index % 7 == 3 { "" } else { "1" };
        folder.with(&index.to_string(), "1+".repeat(terms(index)) + end)
    };
    let folder = (0..100).fold(Folder::new(), write).with("g.ohm", r#"G { S = ("1+")* "1" }"#);
    let names: Vec<_> = (0..100).map(|index| index.to_string()).collect();
    let run = |jobs| folder.run(&format!("match -f json -j {jobs} g.ohm {}", names.join(" ")));
    let parallel = run(5).exits(1).says("86 of 100 inputs matched");
    let verdicts: Vec<_> =
        parallel.lines().iter().map(|it| json!([it["file"], it["ok"]])).collect();
    let wanted: Vec<_> = (0..100).map(|it| json!([it.to_string(), it % 7 != 3])).collect();
    assert_eq!(verdicts, wanted);
    assert!(parallel.stdout == run(1).stdout);
}

#[test]
fn several_trees_get_headings() {
    let folder = Folder::new().with("a", "1");
    let run = folder.run_on("match sum.ohm a -", "2").exits(0);
    let headings: Vec<_> = run.stdout.lines().filter(|line| line.starts_with("==>")).collect();
    assert_eq!(headings, ["==> a <==", "==> <stdin> <=="]);
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let folder = Folder::new().with("good", "1").with("bad", "+");
    let run = folder.run("match -f json sum.ohm missing bad . good").exits(2);
    let run = run.says("cannot read missing").says("1 of 4 inputs matched; 2 inputs ended in");
    let lines = run.lines();
    assert_eq!(lines[0]["diagnostics"][0]["code"], "unreadable-file");
    assert_eq!(
        lines.iter().map(|it| it["ok"] == true).collect::<Vec<_>>(),
        [false, false, false, true]
    );
}

#[test]
fn the_grammar_and_the_rule_can_be_chosen() {
    let folder = Folder::new().with("g.ohm", r#"A { a = "a"  twice<x> = x x } B { b = "b" }"#);
    folder.run("match g.ohm -i b").exits(0);
    folder.run("match g.ohm -i a").exits(1);
    folder.run("match g.ohm --grammar A -i a").exits(0);
    folder.run("match g.ohm --grammar A --rule twice<a> -i aa").exits(0);
    folder.run("match g.ohm --grammar C -i a").exits(2).says("it defines A, B");
    folder.run("match g.ohm --rule nothing -i a").exits(2).says("nothing");
}

#[test]
fn what_is_no_mismatch_exits_2() {
    let folder = Folder::new().with("broken.ohm", "G { a = b }").with("empty.ohm", "");
    folder.run("match broken.ohm -i a").exits(2).says("broken.ohm:1:9");
    folder.run("match empty.ohm -i a").exits(2).says("empty.ohm");
    folder.run("match sum.ohm - -").exits(2).says("standard input");
    folder.run("match sum.ohm --format yaml").exits(2).says("possible values");
    let folder = folder.with("loop.ohm", r#"G { s = many<""> many<x> = x* }"#);
    folder.run("match loop.ohm -i a").exits(2).says("endless-loop");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new().with("long", vec!["1"; 3000].join("+"));
    for arguments in
        ["match -f json sum.ohm long long long", "match sum.ohm long", "trace sum.ohm long"]
    {
        let mut child = folder.command(arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let folder = Folder::new().with("g.ohm", "G { a = b }");
    for (arguments, status) in
        [("check -f json g.ohm", 2), ("check g.ohm", 2), ("completions zsh", 0)]
    {
        let writer = std::io::pipe().unwrap().1;
        let mut command = folder.command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Folder::new().command("match sum.ohm -i 1").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"));
}

#[test]
fn a_text_in_place_of_a_file_gets_a_hint() {
    for command in ["match", "trace"] {
        Folder::new().run(&format!("{command} sum.ohm 1+2")).exits(2).says("--input TEXT");
    }
}

#[test]
fn recovery_gives_every_error_and_a_tree() {
    let grammar = r#"G { Calls = (name "(" name ")" ";")*  name = letter+ }"#;
    let folder = Folder::new().with("g.ohm", grammar).with("calls", "f(a;\ng(b);\nh(c));\n");
    let drawn = folder.run("match --recover --format none g.ohm calls");
    drawn.exits(1).says("calls:1:4").says("calls:3:5");

    let json = |flags: &str| -> serde_json::Value {
        let output =
            folder.command(&format!("match {flags} -f json g.ohm calls")).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap()
    };
    let mut line = json("--recover");
    let [errors, tree] =
        ["errors", "tree"].map(|key| line.as_object_mut().unwrap().remove(key).unwrap());
    assert_eq!(line, json("-j1"));
    assert_eq!(errors[0]["repair"], serde_json::json!([{"span": [3, 3], "text": ")"}]));
    assert_eq!(
        (&errors[1]["line"], &errors[1]["message"]),
        (&3.into(), &r#"unexpected ")""#.into())
    );
    assert_eq!(tree["children"][3]["children"][0]["missing"], true);
}
