//! The server for `.ohm` files.

use std::fs;
use std::path::PathBuf;

use ohmic_grammar::{Loader, Reader, Source};
use ohmic_lsp::command::{self, Parents};
use pretty_assertions::assert_eq;
use serde_json::json;
use tempfile::TempDir;

use crate::client::{Client, apply, list, offsets, string, uri_of};

const BASE: &str = "Base {
  // A sum.
  //+ \"1+1\"
  Exp = Exp \"+\" num  -- plus
      | num
  num = digit+
}";

/// A server, and a folder with `Base.ohm`. `Shipped` stands for the bundled grammars.
pub struct Project {
    pub client: Client,
    folder: PathBuf,
    _root: TempDir,
}

impl Project {
    pub fn new() -> Project {
        let root = TempDir::new().unwrap();
        let (folder, cache) = (root.path().join("café bar"), root.path().join("cache"));
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("Base.ohm"), BASE).unwrap();
        let with = vec![root.path().join("extra.ohm")];
        fs::write(&with[0], "Given { given = \"g\" }").unwrap();
        let client = Client::start(move || {
            let shipped = Source::new("shipped.ohm", "Shipped { item = \"i\" }");
            let loader = Loader::new()
                .with_fallback(move |name| Loader::new().load(&shipped).ok()?.get(name).cloned());
            command::for_grammars(Parents {
                loader,
                bundled: vec!["Shipped"],
                with,
                reader: Reader::new(),
                cache: Some(cache),
            })
        });
        Project { client, folder, _root: root }
    }

    fn uri(&self, name: &str) -> String {
        uri_of(&self.folder.join(name))
    }

    pub fn open(&mut self, name: &str, marked: &str) -> &mut Client {
        let uri = self.uri(name);
        self.client.open_at(&uri, marked)
    }

    /// The locations that a request gives, each as its file's name and its line with the range marked.
    fn places(&mut self, method: &str, marked: &str) -> Vec<String> {
        let locations = list(&self.open("g.ohm", marked).ask(method));
        let describe = |location: &serde_json::Value| {
            let uri = string(&location["uri"]);
            let text = self.client.text_of(&uri);
            let range = offsets(&text, &location["range"]);
            let before = text[..range.start].rsplit('\n').next().unwrap().trim_start();
            format!("{} {before}«{}»", uri.rsplit('/').next().unwrap(), &text[range])
        };
        locations.iter().map(describe).collect()
    }
}

#[test]
fn errors_warnings_and_failing_examples() {
    let mut project = Project::new();
    let client = project.open("g.ohm", "G { a = lettre b }");
    assert_eq!(client.codes(), ["undeclared-rule"; 2]);
    let fix = &client.ask("codeAction")[0];
    assert_eq!(apply(client.text(), &fix["edit"]["changes"][&client.uri]), "G { a = letter b }");

    client.open("G {\n//+ \"x\", \"y\"\n//- \"x\"\na = \"x\" f<p> = any }");
    let diagnostics = client.diagnostics();
    let summary = diagnostics
        .iter()
        .map(|it| format!("{} {} {}", it["severity"], it["code"], client.slice(&it["range"])));
    assert_eq!(
        Vec::from_iter(summary),
        [r#"2 "unused-parameter" p"#, r#"1 "failed-example" "y""#, r#"1 "failed-example" "x""#]
    );
}

#[test]
fn a_child_follows_its_parent_in_the_editor_and_on_disk() {
    let mut project = Project::new();
    let (child, parent) = (project.uri("g.ohm"), project.uri("Base.ohm"));
    assert_eq!(project.open("g.ohm", "G <: Base { a = num }").codes(), [""; 0]);
    project.open("Base.ohm", BASE).edit("num =", "number =");
    let diagnostic = &project.client.diagnostics_of(&child)[0];
    assert!(string(&diagnostic["message"]).contains("Base.ohm:4:"), "{diagnostic}");
    assert_eq!(diagnostic["range"]["start"]["character"], 5);
    assert_eq!(diagnostic["relatedInformation"][0]["location"]["uri"], parent);

    project.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": parent } }));
    assert_eq!(project.client.diagnostics_of(&child).len(), 0);
    fs::write(project.folder.join("Base.ohm"), "Base {}").unwrap();
    assert_eq!(project.client.diagnostics_of(&child)[0]["code"], "undeclared-rule");
}

#[test]
fn files_that_inherit_from_each_other_get_an_error() {
    let mut project = Project::new();
    fs::write(project.folder.join("A.ohm"), "A <: B {}").unwrap();
    fs::write(project.folder.join("B.ohm"), "B <: A { b = any }").unwrap();
    assert_eq!(project.open("A.ohm", "A <: B { a = ‸b }").codes(), ["inheritance-cycle"]);
    assert_eq!(list(&project.client.ask("definition")).len(), 1);
}

#[test]
fn definitions() {
    let mut project = Project::new();
    fs::write(project.folder.join("two-words.ohm"), "TwoWords {}").unwrap();
    for (marked, expected) in [
        ("G <: ‸TwoWords {}", "two-words.ohm «TwoWords»"),
        ("G { a = ‸b  b = any }", "g.ohm G { a = b  «b»"),
        ("G { a = ( ‸b\n b = \"open", "g.ohm «b»"),
        ("G { b = any  a<b> = b‸ }", "g.ohm G { b = any  a<«b»"),
        ("G { a = t:any $‸t }", "g.ohm G { a = «t»"),
        ("G <: Base { a = n‸um }", "Base.ohm «num»"),
        ("G <: Base { a = ‸num  num := any }", "g.ohm G <: Base { a = num  «num»"),
        ("G <: Base { ‸num += any }", "Base.ohm «num»"),
        ("G <: Base { A = ‸Exp_plus }", "Base.ohm Exp = Exp \"+\" num  -- «plus»"),
        ("G <: ‸Base {}", "Base.ohm «Base»"),
        ("G <: Given { a = ‸given }", "extra.ohm Given { «given»"),
        ("G <: Shipped { a = ‸item }", "shipped.ohm Shipped { «item»"),
        ("G { a = ‸letter }", "BuiltInRules.ohm «letter»"),
        ("G <: IndentationSensitive { a = ‸indent }", "IndentationSensitive.ohm «indent»"),
    ] {
        assert_eq!(project.places("definition", marked), [expected]);
    }
    assert_eq!(project.places("definition", "G { a = ‸absent }"), [""; 0]);
}

#[test]
fn the_built_in_rules_can_be_opened_and_followed() {
    let mut project = Project::new();
    let uri = string(&project.open("g.ohm", "G { a = ‸alnum }").ask("definition")[0]["uri"]);
    let text = project.client.text_of(&uri).replace("letter | digit", "letter | ‸digit");
    assert_eq!(project.client.open_at(&uri, &text).codes(), [""; 0]);
    assert_eq!(project.client.ask("definition")[0]["uri"], uri);
}

#[test]
fn references_reach_parents_and_siblings_but_not_strangers() {
    let mut project = Project::new();
    fs::write(
        project.folder.join("sibling.ohm"),
        "S <: Base {\nnum += any }\nStranger { num = any }",
    )
    .unwrap();
    let found = project.places("references", "G <: Base {\na = ‸num\nb<num> = num }");
    let expected = [
        "g.ohm a = «num»",
        "Base.ohm Exp = Exp \"+\" «num»",
        "Base.ohm | «num»",
        "Base.ohm «num»",
        "sibling.ohm «num»",
    ];
    assert_eq!(found, expected);
}

#[test]
fn renaming_a_rule_or_a_case_changes_both_spellings() {
    let mut project = Project::new();
    let child = "G <: Base { A = Exp_plus  Exp_plus := Exp  -- deep\n B = Exp_plus_deep }";
    let client = project.open("g.ohm", &child.replacen("Exp", "‸Exp", 1));
    assert_eq!(
        client.rename("Sum").unwrap(),
        [BASE.replace("Exp", "Sum"), child.replace("Exp", "Sum")]
    );

    let renamed = [BASE.replace("plus", "add"), child.replace("plus", "add")];
    let range = client.move_to(22).ask("prepareRename");
    assert_eq!(client.slice(&range), "plus");
    assert_eq!(client.rename("Exp_add").unwrap(), renamed);
    assert_eq!(
        project.open("Base.ohm", &BASE.replace("plus", "‸plus")).rename("add").unwrap(),
        renamed
    );
}

#[test]
fn renaming_parameters_labels_and_grammars() {
    let mut project = Project::new();
    for (marked, expected) in [
        ("G { a<‸p> = p  p = any  b = p }", "G { a<q> = q  p = any  b = p }"),
        (
            "G { a = ‸t:any $t -- x\n | t:any $t -- y\n }",
            "G { a = q:any $q -- x\n | t:any $t -- y\n }",
        ),
        ("‸G {} H <: G {}", "q {} H <: q {}"),
    ] {
        assert_eq!(project.open("g.ohm", marked).rename("q").unwrap(), [expected]);
    }
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    let mut project = Project::new();
    for (marked, name, reason) in [
        ("G { ‸a = b  b = any }", "b", "has a rule `b` already"),
        ("G { ‸a = any }", "digit", "`BuiltInRules` has a rule"),
        ("G { ‸a = any } H <: G { b = any }", "b", "`H` has a rule"),
        ("G { ‸a = any -- x\n b_x = any }", "b", "has a rule `b_x`"),
        ("G { ‸a = any  f<p> = a p }", "p", "is a parameter of `f`"),
        ("G { f<‸p> = p any }", "any", "uses the name"),
        ("G { ‸a = any }", "A", "would start skipping spaces"),
        ("G { ‸a = any }", "a-b", "is not a name"),
        ("G { ‸space += any }", "b", "comes with Ohmic"),
        ("G <: Shipped { a = ‸item }", "b", "comes with Ohmic"),
        ("G <: ‸Base {}", "Other", "by its file's name"),
        ("G { a = ‸b }", "c", "is not declared"),
    ] {
        let refusal = project.open("g.ohm", marked).rename(name).unwrap_err();
        assert!(refusal.contains(reason), "{marked}: {refusal}");
    }
}

#[test]
fn hover_shows_the_body_and_the_arity() {
    let mut project = Project::new();
    let mut hover =
        |marked: &str| string(&project.open("g.ohm", marked).ask("hover")["contents"]["value"]);
    assert_eq!(
        hover("G <: Base { A = ‸Exp }"),
        "```ohm\nExp = Exp \"+\" num  -- plus\n    | num\n```\n\nArity 1. Syntactic: it skips spaces. From `Base`.\n\nA sum."
    );
    assert!(
        hover("G <: Base { A = ‸Exp_plus }")
            .starts_with("```ohm\nExp_plus = Exp \"+\" num\n```\n\nArity 3.")
    );
    assert!(
        hover("G <: Base { ‸num += \"x\" }")
            .ends_with("With what it inherits:\n\n```ohm\n\"x\" | digit+\n```")
    );
    assert!(hover("G { ‸a = \"```\" ( }").starts_with("````ohm\na = \"```\" (\n````"));
}

#[test]
fn completion_depends_on_the_place() {
    let mut project = Project::new();
    let mut complete = |marked: &str| project.open("g.ohm", marked).completions();
    let rules = complete("G <: Base { f<p> = ( ‸\n b = any");
    assert_eq!(rules[..7], ["p", "f", "b", "Exp", "num", "Exp_plus", "any"]);
    assert_eq!(
        complete("A {} G <: ‸"),
        ["A", "Given", "Base", "Shipped", "IndentationSensitive", "LogicalLines"]
    );
    assert_eq!(complete("G { a = tag:any $‸ }"), ["tag"]);
    for nowhere in ["G { a = \"‸\" }", "G { // ‸\n }", "G { a = any -- ‸\n }", "G {} ‸"] {
        assert_eq!(complete(nowhere), [""; 0], "{nowhere}");
    }
}

#[test]
fn the_look_of_a_file() {
    let mut project = Project::new();
    let client = project.open(
        "g.ohm",
        "// a\n// b\nG {\n  A<p> (d)\n    = k:p (\"x\" | ‸b){2}  -- c\n  b = any\n}\n",
    );
    assert_eq!(client.outline(), "G(A(c) b)");
    assert_eq!(client.folds(), [(0, 1), (2, 5), (3, 4)]);
    assert_eq!(client.selections()[..3], ["b", "(\"x\" | b)", "k:p (\"x\" | b){2}  -- c"]);
    assert_eq!(
        client.colors("full"),
        "comment:// a comment:// b class!:G type!:A parameter!:p comment:(d) operator:= property!:k parameter:p \
         string:\"x\" operator:| function:b number:2 operator:-- enumMember!:c function!:b operator:= function:any"
    );
}

#[test]
fn formatting() {
    let mut project = Project::new();
    let edits = project.open("g.ohm", "G{a=b\r\n}").ask("formatting");
    assert_eq!(apply(project.client.text(), &edits), "G {\r\n  a = b\r\n}\r\n");
    assert!(project.open("g.ohm", "G{a=(}").ask("formatting").is_null());
}
