//! What a language has with no configuration.

use ohmic_lsp::{Language, Server};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::client::{Client, TINY, URI, apply, bundled, list};

fn tiny() -> Client {
    Client::of(TINY, "")
}

#[test]
fn every_syntax_error_is_reported_and_has_a_fix() {
    let mut client = tiny();
    client.open("let a = 1\nlet b = 2;\nlet c = f(0, 3;\nlet d = 4;\n");
    let lines =
        Vec::from_iter(client.diagnostics().iter().map(|it| it["range"]["start"]["line"].clone()));
    assert_eq!(lines, [0, 2]);
    let actions = list(&client.ask("codeAction"));
    assert_eq!(Vec::from_iter(actions.iter().map(|it| &it["title"])), ["Insert `;`", "Insert `)`"]);
    let edits = actions.iter().flat_map(|action| list(&action["edit"]["changes"][URI]));
    assert_eq!(
        apply(client.text(), &edits.collect()),
        "let a = 1;\nlet b = 2;\nlet c = f(0, 3);\nlet d = 4;\n"
    );

    assert_eq!(list(&client.move_to(12).ask("codeAction")).len(), 1);
    let mut params = client.params();
    params["context"]["only"] = json!(["refactor"]);
    assert_eq!(client.request("textDocument/codeAction", params), Ok(json!([])));
    assert_eq!(client.edit("1", "1;").edit("3", "3)").diagnostics().len(), 0);
}

#[test]
fn text_that_recovery_skips_is_no_comment() {
    assert_eq!(tiny().open("1; @@ 2;").colors("full"), "number:1 number:2");
}

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    let mut client = tiny();
    let mut check = |text: &str, expected: &[&str]| {
        let mut found = client.open(text).completions();
        found.sort();
        assert_eq!(found, expected, "{text}");
    };
    check("let apple = 1; ‸", &["apple", "fun", "let", "type", "while", "{"]);
    check("let apple = 1; wh‸", &["while"]);
    check("let apple = 1; let banana = 2; let c = ap‸", &["apple"]);
    check("let apple = 1 ‸", &["+", ";", "<", "<=", "as"]);
    check("let apple ‸", &["="]);
    check("let apple = ; let = 2; f(ap‸ let pear = 3;", &["apple"]);
    check("let later = ap‸; let apple = 1;", &["apple"]);
    for prose in ["a; // ‸", "a; /* ‸ */", "a; \"‸\";", "a; \"open ‸"] {
        check(prose, &[]);
    }
}

#[test]
fn completion_replaces_what_is_typed_of_a_token() {
    let grammar = r#"G { All = ("@media" | "end if" | name)*  name = letter (letter | "-")* }"#;
    let mut client = Client::of(grammar, "");
    for (text, expected) in
        [("@me‸", "@media"), ("end i‸", "end if"), ("is-on is-‸", "is-on is-on")]
    {
        let items = list(&client.open(text).ask("completion")["items"]);
        let results =
            Vec::from_iter(items.iter().map(|it| apply(client.text(), &json!([it["textEdit"]]))));
        assert!(results.contains(&expected.to_owned()), "{text}: {results:?}");
    }
}

#[test]
fn completion_works_where_free_text_can_stand() {
    let grammar = r#"G {
      Lines = Line*
      Line = ~keyword name ":" -- label
           | go name ";" -- go
           | caseInsensitive<"gone"> ";" -- gone
           | other
      keyword = go | "never"
      go = "go" ~alnum
      name = letter+
      other = (~"\n" any)+
    }"#;
    let mut client = Client::of(grammar, "");
    for filler in [String::new(), "goal:\n".repeat(1000)] {
        assert_eq!(
            client.open(&format!("{filler}goal:\ng‸ 1")).completions(),
            ["go", "gone", "goal"]
        );
        assert!(
            client
                .open(&format!("{filler}goal:\ngo g‸"))
                .completions()
                .contains(&"goal".to_owned())
        );
    }
}

#[test]
fn completion_offers_only_names_of_the_right_form() {
    let grammar = r#"G { All = (name ":" type)*  name = lower+  type = upper lower* }"#;
    assert_eq!(Client::of(grammar, "").open("a: Int b: Text c: ‸").completions(), ["Text", "Int"]);
}

#[test]
fn a_long_list_has_the_nearest_names_and_grows_complete_as_one_types() {
    let mut client = Client::of(r#"G { All = (name ";")*  name = letter alnum* }"#, "");
    let names = String::from_iter((0..5000).map(|number| format!("n{number}; same; ")));
    let text = format!("remote; {names}‸; {}", "last; ".repeat(3000));
    let found = client.open(&text).completions();
    assert_eq!((found.len(), &found[..3]), (250, &["last", "same", "n4999"].map(String::from)[..]));
    assert_eq!(client.ask("completion")["isIncomplete"], true);
    assert_eq!(client.open(&text.replace('‸', "rt‸")).completions(), ["remote"]);
    assert_eq!(client.ask("completion")["isIncomplete"], false);
}

#[test]
fn blocks_and_comments_fold() {
    let mut client = Client::start(|| Server::new(Language::new(bundled("es5.ohm").parser())));
    client.open("// a\n// b\nf();\nif (a) {\n  g([\n    1\n  ]);\n} else {\n  h()\n    .i()\n    .j();\n}\nk();\n");
    assert_eq!(client.folds(), [(0, 1), (3, 6), (4, 5), (7, 10), (8, 10)]);
    assert_eq!(client.ask("foldingRange")[0]["kind"], "comment");
}

#[test]
fn indented_blocks_and_sections_fold() {
    let mut client = Client::start(|| Server::new(Language::new(bundled("outline.ohm").parser())));
    assert_eq!(client.open("a\n  b\n    c\n  d\n\ne\nf\n").folds(), [(0, 3), (1, 2)]);
    let ini = r#"G { All = Section*  Section = "[" word "]" (word "=" word)*  word = letter+ }"#;
    assert_eq!(Client::of(ini, "").open("[a]\nb=c\nd=e\n\n[f]\ng=h\n").folds(), [(0, 2), (4, 5)]);
}

#[test]
fn a_selection_grows_by_the_syntax() {
    let expected = [
        "abc",
        "abc + 1",
        "x, abc + 1, y",
        "f(x, abc + 1, y)",
        "f(x, abc + 1, y);",
        "0; f(x, abc + 1, y);",
    ];
    assert_eq!(tiny().open("0; f(x, a‸bc + 1, y);").selections(), expected);
    assert_eq!(tiny().open("").selections(), [""]);
}
