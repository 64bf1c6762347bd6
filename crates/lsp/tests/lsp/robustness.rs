//! Any request at any place in any text gets an answer, with ranges that are in the text.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::Value;

use crate::client::{Client, TINY, TINY_TOML, offsets};
use crate::grammars::Project;

const METHODS: [&str; 13] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "formatting",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "selectionRange",
    "semanticTokens/range",
];

fn check_ranges(client: &Client, value: &Value) {
    match value {
        Value::Object(fields) if fields.get("uri").is_some_and(|uri| *uri != *client.uri) => {}
        Value::Object(fields) if fields.contains_key("start") => {
            let range = offsets(client.text(), value);
            assert!(range.start <= range.end);
        }
        Value::Object(fields) => fields.values().for_each(|it| check_ranges(client, it)),
        Value::Array(items) => items.iter().for_each(|it| check_ranges(client, it)),
        _ => {}
    }
}

fn ask_everything(client: &mut Client) {
    for method in METHODS {
        match client.try_ask(method) {
            Ok(result) => check_ranges(client, &result),
            Err((_, message)) => assert!(
                method.ends_with("ename") && !message.contains("panic"),
                "{method}: {message}"
            ),
        }
    }
}

/// Types random pieces at random places. The answers must be those for the same text opened afresh.
fn type_at_random(client: &mut Client, start: &str, pieces: &'static str) {
    let pieces = Vec::from_iter(pieces.split(' ').chain([" ", "\n", "\r\n", "é", "😀"]));
    let edits =
        prop::collection::vec((any::<Index>(), prop::collection::vec(select(pieces), 1..5)), 1..6);
    let config = ProptestConfig {
        cases: 25,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let client = RefCell::new(client);
    let outcome = TestRunner::new(config).run(&edits, |edits| {
        let mut client = client.borrow_mut();
        client.open(start);
        for (place, typed) in edits {
            let text = client.text().to_owned();
            let places = Vec::from_iter(
                (0..=text.len())
                    .filter(|&it| text.is_char_boundary(it) && !text[..it].ends_with('\r')),
            );
            let at = *place.get(&places);
            ask_everything(client.replace(at..at, &typed.concat()));
        }
        let (text, edited) =
            (client.text().to_owned(), (client.diagnostics(), client.colors("full")));
        prop_assert!(
            edited.0.iter().all(|diagnostic| diagnostic["code"].is_string()),
            "{:?}",
            edited.0
        );
        prop_assert_eq!(edited, (client.open(&text).diagnostics(), client.colors("full")));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn in_a_language() {
    let start = "fun f(a, b) {\n  let c = a + f(1, \"s\"); // c\n}\n";
    type_at_random(
        &mut Client::of(TINY, TINY_TOML),
        start,
        "let fun as a f 1 = ; , ( ) { } \" \\ // /* */ < @",
    );
}

#[test]
fn in_a_grammar() {
    let start = "G {\n  A<p> (d) = k:p b  -- c\n    | A_c\n  b = \"x\"\n}\nH <: G { b += any }";
    type_at_random(
        &mut Project::new().client,
        start,
        "G b A_c = := <: { } < > ( ) , | -- ... \" \\ // /* $ : {2}",
    );
}

#[test]
fn deep_nesting_gives_answers_that_a_client_can_read() {
    let mut client = Client::of(TINY, TINY_TOML);
    client.open(&format!("{}‸f;{}", "fun f() {\n".repeat(3000), "}\n".repeat(3000)));
    for method in METHODS {
        client.ask(method);
    }
    assert_eq!(client.outline().matches('f').count(), 3000);
}
