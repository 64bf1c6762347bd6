use std::process::ExitCode;
use std::sync::mpsc::channel;

use ohmic_grammar::Limits;
use ohmic_lsp::Server;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::client::{Client, TINY, TINY_TOML, URI, language, string};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

fn connect() -> Client {
    Client::connect(|| Server::new(language(TINY).with_configuration(TINY_TOML).unwrap()))
}

fn code(client: &mut Client, method: &str, params: Value) -> i64 {
    client.request(method, params).unwrap_err().0
}

#[test]
fn a_session_has_three_phases() {
    let mut client = connect();
    assert_eq!(code(&mut client, "shutdown", Value::Null), NOT_INITIALIZED);
    client.open("dropped;");
    let mut client = client.initialize(json!({}));
    assert_eq!(
        client.try_ask("hover").unwrap_err(),
        (INVALID_PARAMS, format!("{URI} is not open"))
    );
    assert_eq!(code(&mut client, "initialize", json!({})), INVALID_REQUEST);
    assert_eq!(code(&mut client, "$/unknown", Value::Null), METHOD_NOT_FOUND);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(client.try_ask("hover").unwrap_err().0, INVALID_REQUEST);
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), ExitCode::SUCCESS);
}

#[test]
fn an_end_without_a_shutdown_is_a_failure() {
    let mut client = connect();
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), ExitCode::FAILURE);
    let mut client = connect().initialize(json!({}));
    client.write("Content-Length: 100\r\n\r\n{");
    assert_eq!(client.finish(), ExitCode::FAILURE);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut client = connect().initialize(json!({}));
    let frame = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let cases = [
        (frame("{not json"), Value::Null, PARSE_ERROR),
        (frame(&"[".repeat(100_000)), Value::Null, PARSE_ERROR),
        (frame(""), Value::Null, PARSE_ERROR),
        ("Content-Length: 2\r\n\r\n{\"too\": \"long\"}".to_owned(), Value::Null, PARSE_ERROR),
        ("Content-Length: many\r\n\r\n{}".to_owned(), Value::Null, PARSE_ERROR),
        ("Content-Length: 99999999999999\r\n\r\n{}".to_owned(), Value::Null, PARSE_ERROR),
        ("Content-Type: text\r\n\r\n{}".to_owned(), Value::Null, PARSE_ERROR),
        (frame("[]"), Value::Null, INVALID_REQUEST),
        (frame(r#"{"id": "a"}"#), json!("a"), INVALID_REQUEST),
        (frame(r#"{"id": 1.5, "method": "shutdown"}"#), json!(1.5), INVALID_REQUEST),
        (
            frame(r#"{"id": "b", "method": "textDocument/hover", "params": 7}"#),
            json!("b"),
            INVALID_PARAMS,
        ),
    ];
    for (message, id, expected) in cases {
        client.write(&message);
        assert_eq!(client.response(&id).unwrap_err().0, expected, "{message:.60}");
        assert_eq!(
            client.open("let a = 1;").colors("full"),
            "keyword:let variable!:a operator:= number:1"
        );
    }
}

#[test]
fn headers_may_come_in_any_order_and_case() {
    let mut client = connect().initialize(json!({}));
    let body = r#"{"id": "x", "method": "shutdown"}"#;
    client.write(format!(
        "content-length:{}\r\nContent-Type: a; charset=utf-8\r\n\r\n{body}",
        body.len()
    ));
    assert_eq!(client.response(&json!("x")), Ok(Value::Null));
}

#[test]
fn a_bad_edit_is_reported_and_changes_nothing() {
    let mut client = connect().initialize(json!({}));
    client.open("let a = 1;").change(json!([{ "range": { "start": -1 }, "text": "x" }]));
    assert!(client.alert().starts_with("textDocument/didChange is ignored: bad parameters"));
    assert_eq!(client.outline(), "a");
}

#[test]
fn text_that_is_no_unicode_is_kept_in_step() {
    let mut client = connect().initialize(json!({}));
    client.open("\"xyz\"; let a = 1;");
    let change = br#"{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "untitled:test", "version": 9}, "contentChanges": [{"text": "\"\ud83d"#;
    client.frame([&change[..], b"\xFF", br#"z\"; let a = 1;"}]}}"#].concat());
    assert_eq!(client.colors("full"), "string:\"xyz\" keyword:let variable!:a operator:= number:1");
}

#[test]
fn positions_count_the_agreed_units() {
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 11),
        (json!(["other", "utf-8", "utf-16"]), "utf-8", 14),
        (json!(["utf-32"]), "utf-32", 10),
    ] {
        let mut client =
            connect().initialize(json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        client.open("1;\r\n2;\r\"é😀\"; let a = 1;");
        let at = |character: u32| json!({ "line": 2, "character": character });
        client.change(json!([
            { "range": { "start": at(column), "end": at(column + 1) }, "text": "bc" },
            { "range": { "start": at(column + 2), "end": at(column + 2) }, "text": "d" },
        ]));
        let mut params = client.params();
        params["position"] = at(column + 1);
        let definitions = client.request("textDocument/definition", params).unwrap();
        assert_eq!(definitions[0]["range"], json!({ "start": at(column), "end": at(column + 3) }));
    }
}

#[test]
fn diagnostics_have_a_version_and_end_with_the_document() {
    let mut client = connect().initialize(json!({}));
    client.open("\u{feff}let a = 1;");
    assert_eq!(client.diagnostics().len(), 0);
    client.edit("1", "");
    let published = client.wait(|it| it["params"]["diagnostics"][0].is_object());
    assert!(published["params"]["version"].as_i64() > Some(2));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    let cleared = client.wait(|it| it["params"]["uri"] == URI && it["params"]["version"].is_null());
    assert_eq!(cleared["params"]["diagnostics"], json!([]));
}

#[test]
fn a_request_is_cancelled_while_it_waits_or_while_it_runs() {
    let ((release, gate), (entered, is_running)) = (channel::<()>(), channel());
    let mut client = Client::start(move || {
        Server::new(language(TINY).with_hover(move |_| {
            entered.send(())?;
            gate.recv()?;
            Ok(Some("done".to_owned()))
        }))
    });
    client.open("‸a;");
    let running = client.post("textDocument/hover", client.params());
    is_running.recv().unwrap();
    let waiting = client.post("textDocument/foldingRange", client.params());
    client.notify("$/cancelRequest", json!({ "id": waiting }));
    client.notify("$/cancelRequest", json!({ "id": running }));
    // A pipe holds less than this, so the cancellations have been read when the write returns.
    client.notify("$/padding", json!(" ".repeat(1 << 21)));
    release.send(()).unwrap();
    assert_eq!(client.response(&waiting).unwrap_err().0, CANCELLED);
    // A closure is not interrupted, and its answer still comes. The next match is not affected.
    assert_eq!(client.response(&running).unwrap()["contents"]["value"], "done");
    assert_eq!(client.open(&"let a = 1;".repeat(5000)).diagnostics().len(), 0);
}

#[test]
fn a_file_past_a_limit_gets_an_error_until_it_shrinks() {
    let limits = Limits::default().with_input_size(20);
    let mut client = Client::start(|| Server::new(language(TINY)).with_limits(limits));
    client.open("let a = 1; let tooMuch = 2;");
    assert!(string(&client.diagnostics()[0]["message"]).contains("more than 20 bytes"));
    assert!(client.try_ask("completion").unwrap_err().1.contains("more than 20 bytes"));
    assert_eq!(client.edit("let tooMuch = 2;", "").diagnostics().len(), 0);
}

#[test]
fn a_simple_client_gets_simple_answers() {
    let mut client =
        connect().initialize(json!({ "textDocument": { "foldingRange": { "rangeLimit": 1 } } }));
    assert_eq!(client.capabilities["renameProvider"], true);
    client.open("{\n1;\n}\nfun ‸f() {\nlet a = 1;\na;\n}");
    let symbols = client.ask("documentSymbol");
    assert_eq!(
        (&symbols[1]["containerName"], &symbols[1]["location"]["uri"]),
        (&json!("f"), &json!(URI))
    );
    let hover = json!({ "kind": "plaintext", "value": "fun f() {\n\nfunction, defined in line 4" });
    assert_eq!(client.ask("hover")["contents"], hover);
    assert_eq!(client.folds(), [(3, 5)]);
}
