//! The outline, and what scopes give.

use pretty_assertions::assert_eq;

use crate::client::{Client, TINY, TINY_TOML};

fn tiny() -> Client {
    Client::of(TINY, TINY_TOML)
}

#[track_caller]
fn check(client: &mut Client, method: &str, marked: &str) {
    let found = client.open(marked).ask(method);
    assert_eq!(client.marked(&found), marked.replace('‸', ""));
}

#[test]
fn the_outline_nests() {
    assert_eq!(
        tiny().open("fun f() { let a = 1; fun g() { let b = 2; } } let c = 3;").outline(),
        "f(a g(b)) c"
    );
}

#[test]
fn the_outline_survives_a_syntax_error() {
    assert_eq!(tiny().open("fun f() {\n  let a = ;\n}\nfun g() {}").outline(), "f(a) g");
}

#[test]
fn a_reference_means_the_innermost_definition_in_force() {
    let mut client = tiny();
    for marked in [
        "let a = 1; { let «a» = 2; ‸a; }",
        "let «a» = 1; { let a = 2; } a‸;",
        "let «a» = 1; let a = ‸a + 1;",
        "let a = 1; let «a» = a + 1; ‸a;",
        "‸f(); fun «f»() {}",
        "fun f(p, «q») { ‸q; } let q = 1;",
        "fun f(p) {} ‸p;",
        "fun f() { fun g() {} } ‸g();",
        "let t = 1; type «t»; t as ‸t;",
    ] {
        check(&mut client, "definition", marked);
    }
}

#[test]
fn references_and_highlights() {
    let mut client = tiny();
    check(&mut client, "references", "«print»(1); fun f(print) { print; } «‸print»(2);");
    check(&mut client, "documentHighlight", "let «‸a» = 1; fun f(a) { a; } «a» + «a»;");
    assert_eq!([0, 1].map(|index| client.ask("documentHighlight")[index]["kind"].clone()), [3, 2]);
    let mut params = client.params();
    params["context"]["includeDeclaration"] = false.into();
    let uses = client.request("textDocument/references", params).unwrap();
    assert_eq!(client.marked(&uses), "let a = 1; fun f(a) { a; } «a» + «a»;");
}

#[test]
fn a_definition_can_name_its_scope() {
    let toml = "scopes = ['Block', 'Statement_fun']\nreferences = { id = true }\n\
        [definitions]\nStatement_let.id = { kind = 'variable', scope = 'Statement_fun' }";
    let mut client = Client::of(TINY, toml);
    check(&mut client, "definition", "fun f() { ‸a; { let «a» = 1; } let «a» = 2; } let a = 3;");
    check(&mut client, "definition", "{ let «a» = 1; } ‸a;");
}

#[test]
fn rename_keeps_every_meaning_or_is_refused() {
    let mut client = tiny();
    client.open("let ‸a = 1; fun f(b) { a + b + out; } fun g(a) { a; }");
    let range = client.ask("prepareRename");
    assert_eq!(client.slice(&range), "a");
    assert_eq!(
        client.rename("né").unwrap(),
        ["let né = 1; fun f(b) { né + b + out; } fun g(a) { a; }"]
    );
    for taken in ["b", "out"] {
        assert!(client.rename(taken).unwrap_err().contains("is in use"), "{taken}");
    }
    for malformed in ["while", "1", "", "x y", "x "] {
        assert!(client.rename(malformed).unwrap_err().contains("cannot be a name"), "{malformed}");
    }
    assert_eq!(client.open("‸out;").rename("x").unwrap_err(), "`out` is not defined in this file");
    assert!(client.open("‸1;").ask("prepareRename").is_null());
}

#[test]
fn completion_knows_what_is_in_scope() {
    let mut client = tiny();
    client.open("let outer = 1; fun other(hidden) { hidden + free; } fun f(inner) { let x = ‸; let later = 2; }");
    assert_eq!(client.completions(), ["inner", "outer", "other", "f", "free"]);
    assert_eq!(client.ask("completion")["items"][0]["detail"], "parameter");
}
