use std::fs;

use ohmic_grammar::Loader;
use ohmic_lsp::command::{self, GrammarFile};
use pretty_assertions::assert_eq;
use tempfile::TempDir;

use crate::client::{Client, string, uri_of};

fn serve(folder: &TempDir) -> Client {
    let path = folder.path().join("g.ohm");
    Client::start(move || {
        let file = path.clone();
        let load = Box::new(move || Ok(Loader::new().load_file(&file)?.last().parser()));
        command::reloading(GrammarFile { path, with: Vec::new(), load })
    })
}

/// Replaces a file at a stroke, so that the server never sees half of it.
fn write(folder: &TempDir, name: &str, text: &str) {
    fs::write(folder.path().join("new"), text).unwrap();
    fs::rename(folder.path().join("new"), folder.path().join(name)).unwrap();
}

#[test]
fn an_idle_server_follows_its_grammar_and_the_parents() {
    let folder = TempDir::new().unwrap();
    write(&folder, "Base.ohm", "Base { All = item*  item = digit }");
    write(&folder, "g.ohm", "G <: Base {}");
    let mut client = serve(&folder);
    assert_eq!(client.open("1 2 x").diagnostics().len(), 1);
    write(&folder, "Base.ohm", "Base { All = item*  item = digit | letter }");
    client.wait(|it| it["params"]["diagnostics"].as_array().is_some_and(Vec::is_empty));
    client.wait(|it| it["method"] == "workspace/semanticTokens/refresh");
    write(&folder, "g.ohm", "G <: Base { item := digit }");
    assert_eq!(client.diagnostics().len(), 1);
}

#[test]
fn a_broken_grammar_is_reported_and_the_last_good_one_kept() {
    let folder = TempDir::new().unwrap();
    let grammar = uri_of(&folder.path().join("g.ohm"));
    let mut client = serve(&folder);
    assert!(client.alert().contains("cannot read"));
    write(&folder, "g.ohm", "G <: Base {}");
    assert!(
        string(&client.open("1").diagnostics()[0]["message"]).contains("`Base` is not declared")
    );
    assert!(client.alert().starts_with("the grammar does not load"));

    write(&folder, "Base.ohm", "Base { All = digit* }");
    assert_eq!((client.diagnostics().len(), client.diagnostics_of(&grammar).len()), (0, 0));
    write(&folder, "g.ohm", "G { All = ( }");
    assert!(client.alert().contains("its last version is kept"));
    assert_eq!(client.diagnostics_of(&grammar)[0]["code"], "syntax");
    assert_eq!(client.colors("full"), "number:1");
}

#[test]
fn the_configuration_is_followed_too() {
    let folder = TempDir::new().unwrap();
    write(&folder, "g.ohm", "G { All = word*  word = letter+ }");
    let mut client = serve(&folder);
    assert_eq!(client.open("a b").outline(), "");
    write(&folder, "g.toml", "symbols.word = 'key'");
    assert_eq!(client.outline(), "a b");
    write(&folder, "g.toml", "symbols.words = 'key'");
    assert!(client.alert().starts_with("a configuration is ignored"));
    assert_eq!(
        client.diagnostics_of(&uri_of(&folder.path().join("g.toml")))[0]["code"],
        "unknown-rule"
    );
    assert_eq!(client.outline(), "");
}

#[test]
fn a_subgrammar_inherits_the_configuration() {
    let folder = TempDir::new().unwrap();
    write(&folder, "Base.ohm", "Base { All = item*  item = word | n  word = letter+  n = digit+ }");
    write(&folder, "Base.toml", "colors = { word = 'type', n = 'macro' }");
    write(&folder, "g.ohm", "G <: Base {}");
    write(&folder, "g.toml", "colors.n = 'label'");
    assert_eq!(serve(&folder).open("a 1").colors("full"), "type:a label:1");
}
