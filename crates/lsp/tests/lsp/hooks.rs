//! A language's own diagnostics, hover and formatting.

use ohmic_grammar::Diagnostic;
use ohmic_lsp::{Language, Server};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::client::{Client, TINY, apply, language, string};

fn with(add: fn(Language<'static>) -> Language<'static>) -> Client {
    Client::start(move || Server::new(add(language(TINY))))
}

#[test]
fn a_checker_runs_beside_syntax_errors() {
    let mut client = with(|language| {
        language.with_diagnostics(|tree| {
            let zeros = tree
                .root()
                .descendants()
                .filter(|it| it.rule_name() == Some("number") && it.text() == "0");
            let warning = Diagnostic::warning("zero", "a zero").with_hint("add one");
            Ok(zeros.map(|zero| warning.clone().at(tree.source(), zero.span())).collect())
        })
    });
    let diagnostics = client.open("let a = 1\nlet b = 0;").diagnostics();
    assert_eq!(diagnostics.len(), 2);
    assert_eq!(client.slice(&diagnostics[1]["range"]), "0");
    assert_eq!(
        (&diagnostics[1]["severity"], &diagnostics[1]["message"]),
        (&json!(2), &json!("a zero\nhelp: add one"))
    );
}

#[test]
fn a_failing_checker_is_reported_unless_the_file_is_broken() {
    let mut client = with(|language| language.with_diagnostics(|_| Err("no database".into())));
    assert_eq!(client.open("a;").diagnostics()[0]["message"], "no database");
    assert!(!client.edit(";", "").codes().contains(&"failed-check".to_owned()));
}

#[test]
fn the_server_outlives_a_panic() {
    let mut client = with(|language| {
        language.with_diagnostics(|tree| {
            assert!(!tree.text().contains("boom"), "it went off");
            Ok(Vec::new())
        })
    });
    assert_eq!(
        string(&client.open("boom;").diagnostics()[0]["message"]),
        "the server panicked: it went off"
    );
    assert_eq!(client.edit("boom", "calm").diagnostics().len(), 0);
}

#[test]
fn hover_asks_from_the_token_outwards() {
    let mut client = with(|language| {
        language.with_hover(|node| {
            Ok((node.case_name() == Some("binary") || node.rule_name() == Some("digit"))
                .then(|| node.text().to_owned()))
        })
    });
    let hover = client.open("f(1‸2 + 3);").ask("hover");
    assert_eq!(
        (string(&hover["contents"]["value"]), client.slice(&hover["range"])),
        ("12 + 3".into(), "12 + 3".into())
    );
    assert!(client.move_to(0).ask("hover").is_null());
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_broken_file_alone() {
    assert_eq!(Client::of(TINY, "").capabilities["documentFormattingProvider"], false);
    let mut client = with(|language| {
        language.with_formatting(|tree| {
            Ok(tree.text().split_whitespace().flat_map(|it| [it, "\n"]).collect())
        })
    });
    let edits = client.open("a;\r\nb; c;\r\nd;\r\n").ask("formatting");
    assert_eq!(client.slice(&edits[0]["range"]), "b; c;\r\n");
    assert_eq!(apply(client.text(), &edits), "a;\r\nb;\r\nc;\r\nd;\r\n");
    assert_eq!(client.open("a;\n").ask("formatting"), json!([]));
    assert!(client.open("a; b").ask("formatting").is_null());
}
