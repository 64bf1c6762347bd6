//! The flags of `ohmic lsp`. The crate `ohmic-lsp` tests what the servers do.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::Folder;

/// Opens `text` in a whole session, and gives the codes of its diagnostics.
fn codes(folder: &Folder, arguments: &str, text: &str) -> Vec<Value> {
    let document = json!({ "uri": "untitled:a", "languageId": "a", "version": 1, "text": text });
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": {} }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let frames = messages
        .map(|it| it.to_string())
        .map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len()));
    let output = folder.run_on(arguments, frames.concat()).exits(0).stdout;
    let bodies =
        output.split("Content-Length: ").skip(1).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let mut messages = bodies.map(|body| serde_json::from_str::<Value>(body).unwrap());
    let published = messages.find(|it| it["params"]["uri"] == "untitled:a").unwrap();
    published["params"]["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["code"].clone())
        .collect()
}

#[test]
fn the_flags_choose_the_language() {
    let folder = Folder::new().with("two.ohm", "A <: Sum { word = letter+ } B { all = any* }");
    let flags = "lsp two.ohm --with sum.ohm --stdio";
    assert_eq!(codes(&folder, flags, "abc").len(), 0);
    assert_eq!(codes(&folder, &format!("{flags} --grammar A"), "1 +").len(), 1);
    assert_eq!(codes(&folder, &format!("{flags} --grammar A --rule word"), "abc").len(), 0);
    assert_eq!(codes(&folder, &format!("{flags} --max-input-size 2"), "abc"), ["limit"]);
}

#[test]
fn without_a_grammar_it_serves_grammars() {
    let folder = Folder::new();
    let text = "A <: JSON { Value += nan } B <: Sum { Term += \"x\" }";
    assert_eq!(codes(&folder, "lsp --with sum.ohm", text), ["undeclared-rule"]);
    folder.run("lsp --rule a").exits(2).says("<GRAMMAR>");
}

#[test]
fn an_end_without_a_shutdown_is_status_1() {
    Folder::new().run("lsp sum.ohm").exits(1);
}

#[test]
fn check_reports_the_configuration() {
    Folder::new().run("lsp --check sum.ohm").exits(0).says("sum.ohm: ok");
    let folder = Folder::new().with("sum.toml", "[colors]\nnumbr = 'number'");
    folder.run("lsp --check sum.ohm").exits(2).says("sum.toml:2:1").says("did you mean `number`?");
}
