//! What must not compile. Only Ohmic's own words and the compiler's error codes are compared.

use std::fs;

use pretty_assertions::assert_eq;

use crate::compiler::{Package, rustc};

const GRAMMAR: &str = "G {\n  Sum = Sum \"+\" digit  -- plus\n      | digit\n}";

fn package(call: &str, code: &str) -> Package {
    Package::new(&format!("ohmic::grammar!(mod g = {call}); {code} fn main() {{}}"))
}

#[track_caller]
fn assert_fails(package: Package, expected: &[&str]) -> String {
    let printed = package.check().expect_err("it must not compile");
    for part in expected {
        assert!(printed.contains(part), "`{part}` is not in:\n{printed}");
    }
    printed
}

#[test]
fn each_error_has_its_file_line_and_excerpt() {
    let grammar = "G {\n  Sum = number \"+\" numbr\n  number = digit+\n  number = \"0\"\n}";
    assert_fails(
        package(r#""g.ohm""#, "").with("g.ohm", grammar),
        &[
            "g.ohm:2:20: ",
            "[undeclared-rule]",
            r#"2 │   Sum = number "+" numbr"#,
            "did you mean `number`?",
            "g.ohm:4:3: ",
            "[duplicate-rule]",
            "main.rs:1:25",
        ],
    );
}

#[test]
fn an_error_in_a_parent_names_the_parent() {
    let child = || package(r#""g.ohm""#, "").with("g.ohm", "G <: Base {}");
    assert_fails(child().with("Base.ohm", "Base {\n  a = (\n}"), &["Base.ohm:3:1: ", "[syntax]"]);
    assert_fails(child(), &["g.ohm:1:6: ", "[undeclared-grammar]"]);
    let cycle = child().with("Base.ohm", "Base <: Top {}").with("Top.ohm", "Top <: Base {}");
    assert_fails(cycle, &["[inheritance-cycle]"]);
}

#[test]
fn rules_are_checked_against_a_bundled_parent() {
    let child = |text| package(r#""g.ohm""#, "").with("g.ohm", text);
    assert_fails(child(r#"G <: ES5 { Statment += "x" }"#), &["did you mean `Statement`?"]);
    assert_fails(child(r#"G <: JSON { Value = "x" }"#), &["[duplicate-rule]", "the bundled JSON"]);
}

#[test]
fn a_faulty_call_says_what_to_write() {
    assert_fails(package(r#""g.ohm""#, ""), &["there is no file ", "g.ohm", "Cargo.toml"]);
    assert_fails(package("Other", ""), &["no bundled grammar is named `Other`"]);
    assert_fails(package("42", ""), &[r#"expected `"file.ohm"`"#]);
    let other = package(r#"H in "g.ohm""#, "").with("g.ohm", GRAMMAR);
    assert_fails(other, &["g.ohm has no grammar `H`; it has `G`"]);
    assert_fails(package(r#""g.ohm""#, "").with("g.ohm", b"G { \xFF }"), &["UTF-8"]);
}

#[test]
fn a_forgotten_case_is_an_error() {
    let code = "pub fn _f(sum: g::Sum) {
        match sum.case() { g::SumCase::Plus(_) | g::SumCase::Digit(_) => {} }
    }";
    let with = |grammar: &str| package(r#""g.ohm""#, code).with("g.ohm", grammar);
    assert_eq!(with(GRAMMAR).check(), Ok(()));
    let more = GRAMMAR.replace("| digit", "| Sum \"-\" digit  -- minus\n | digit");
    assert_fails(with(&more), &["E0004", "Minus"]);
}

#[test]
fn a_wrong_child_is_an_error() {
    let with = |code| package(r#""g.ohm""#, code).with("g.ohm", GRAMMAR);
    assert_fails(with("fn _f(plus: g::SumPlus) { plus.letter(); }"), &["E0599"]);
    assert_fails(with("fn _f(plus: g::SumPlus) -> g::Sum { plus.digit() }"), &["E0308"]);
    assert_fails(with("fn _f(node: ohmic::Node) -> g::Sum { g::Sum { node } }"), &["E0451"]);
}

#[test]
fn cargo_watches_every_file() {
    let package = package(r#""g.ohm""#, "")
        .with("g.ohm", "G <: Base {}")
        .with("Base.ohm", "Base <: Top {}")
        .with("Top.ohm", "Top {}");
    assert_eq!(package.check(), Ok(()));
    let watched = fs::read_to_string(package.path().join("main.d")).unwrap();
    for file in ["g.ohm", "Base.ohm", "Top.ohm"] {
        assert!(watched.contains(file), "{file} is not in {watched}");
    }
}

#[test]
fn a_program_needs_no_file_at_run_time() {
    let main = r#"ohmic::grammar!(mod g = "JSON.ohm");
        fn main() { print!("{}", g::GRAMMAR.parse("[é]").unwrap().root().span().end()); }"#;
    let text = "\u{FEFF}JSON <: JSON {\r\n  Value += \"é\"\r\n}";
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let package = Package::new(main).with("JSON.ohm", utf_16);
    assert_eq!(package.build_with(&rustc(), &[]), Ok(()));
    fs::remove_file(package.path().join("JSON.ohm")).unwrap();
    assert_eq!(package.run(&[]), Ok("4".into()));
}

#[test]
fn every_bundled_grammar_can_be_a_parent() {
    let names = ohmic::grammars::files().iter().flat_map(|file| file.grammar_names());
    let children: String = names.map(|name| format!("My{name} <: {name} {{}}\n")).collect();
    assert_eq!(package(r#""g.ohm""#, "").with("g.ohm", children + "G {}").check(), Ok(()));

    // The macro takes the directory for the list of bundled files.
    let directory = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars")).unwrap();
    for name in directory.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let is_bundled = ohmic::grammars::files().iter().any(|file| file.name() == name);
        assert!(is_bundled || !name.ends_with(".ohm"), "{name} is not in ohmic::grammars");
    }
}

#[test]
fn grammar_text_makes_no_doctest_link_or_warning() {
    let main = r#"#![deny(missing_docs, missing_debug_implementations, unreachable_pub)]
        #![forbid(dead_code, non_camel_case_types, non_snake_case, unsafe_code)]
        //! A library.
        ohmic::grammar!(#[doc = "Types."] pub mod g = "g.ohm");"#;
    let package = Package::new(main).with("g.ohm", include_str!("grammars/names.ohm"));
    let library = "--crate-type=lib";
    assert_eq!(package.build_with(&rustc(), &[library, "--emit=metadata"]), Ok(()));
    assert_eq!(package.build_with("rustdoc", &[library, "--test"]), Ok(()));
    assert_eq!(package.build_with("rustdoc", &[library]), Ok(()));
    let page = fs::read_to_string(package.path().join("doc/main/g/struct.Markup.html")).unwrap();
    assert!(page.contains("[Missing]") && page.contains("&lt;b&gt;"), "{page}");
}
