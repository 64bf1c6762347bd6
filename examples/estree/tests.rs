//! `tests/peers/es2025.mjs` compares whole trees with acorn's. These tests need no Node.js.

use ohmic::Ast;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::node::Fields;
use crate::{Converter, SUBGRAMMARS};

fn convert(grammar: &str, is_module: bool, source: &str) -> Ast {
    Converter::new(grammar, is_module).unwrap().convert(&source.into()).unwrap()
}

fn expression(source: &str) -> Ast {
    let mut program = convert("ES2025", false, source);
    crate::node::into_items(program.take("body")).remove(0).take("expression")
}

/// The types in a tree, outermost first, without their ending "Expression".
fn types(ast: &Ast) -> String {
    let json = ast.to_string();
    let names = json.split(r#""type":""#).skip(1).flat_map(|rest| rest.split('"').next());
    Vec::from_iter(names.map(|name| name.trim_end_matches("Expression"))).join(" ")
}

#[test]
fn a_module_has_the_fields_of_estree() {
    let tree = convert("ES2025", true, "export * as a from 'b' with {c: 'd'}");
    let name = |name| json!({"type": "Identifier", "name": name});
    let string = |text| json!({"type": "Literal", "value": text, "raw": format!("'{text}'")});
    let attribute = json!({"type": "ImportAttribute", "key": name("c"), "value": string("d")});
    assert_eq!(
        serde_json::from_str::<Value>(&tree.to_string()).unwrap(),
        json!({"type": "Program", "sourceType": "module", "body": [{
            "type": "ExportAllDeclaration",
            "exported": name("a"),
            "source": string("b"),
            "attributes": [attribute],
        }]})
    );
}

#[test]
fn the_actions_of_es5_suffice_for_es5_in_every_subgrammar() {
    let source = "'use strict'; a: for (var b in [, {get c() {}, d: /e/g}]) try { f(new G, 010) }
        catch (h) { (function i(j, k) { do switch (l) { default: m++ } while (n ? o : p) })() }";
    let es5 = Converter::new("ES5", false).unwrap();
    let expected = es5.convert(&source.into()).unwrap();
    for (subgrammar, _) in SUBGRAMMARS {
        let bare = es5.semantics.extend(subgrammar()).build().unwrap();
        let tree = subgrammar().parse(source).unwrap();
        assert_eq!(bare.run(es5.estree, &tree, &mut ()).unwrap(), expected);
    }
}

#[test]
fn every_corner_case_has_its_actions() {
    let corners: Value =
        serde_json::from_str(include_str!("../../tests/peers/es2025-corners.json")).unwrap();
    for (key, kind) in [("scripts", "script"), ("modules", "module"), ("jsx", "module")] {
        let converter = Converter::new("JSX", kind == "module").unwrap();
        for source in corners[key].as_array().unwrap() {
            let tree = converter.convert(&source.as_str().unwrap().into()).unwrap();
            assert_eq!(tree.text("sourceType"), Some(kind));
        }
    }
}

#[test]
fn the_function_decides_what_yield_and_await_are() {
    for (source, expected) in [
        ("yield * 1 + 2", "Binary Binary Identifier Literal Literal"),
        (
            "(function* () { yield * 1 })",
            "Function BlockStatement ExpressionStatement Yield Literal",
        ),
        ("await /a/g", "Binary Binary Identifier Identifier Identifier"),
        ("async () => await /a/g", "ArrowFunction Await Literal"),
        ("async () => () => await (1)", "ArrowFunction ArrowFunction Call Identifier Literal"),
    ] {
        assert_eq!(types(&expression(source)), expected);
    }
    assert_eq!(expression("yield").text("name"), Some("yield"));
    assert!(expression("yield /'/ + (yield) + /'/g").to_string().contains("'/ + (yield) + /'"));
}

#[test]
fn a_keyword_outside_its_function_is_an_error_at_its_place() {
    let converter = Converter::new("ES2025", false).unwrap();
    let error = |source: &str| converter.convert(&source.into()).unwrap_err().to_string();
    let misplaced = error("yield; yield\nfunction f() { await (a); await b }");
    assert!(misplaced.contains("`await` works only in an async function"), "{misplaced}");
    assert!(misplaced.contains("input:2:27") && !misplaced.contains("--module"), "{misplaced}");
    assert!(error("import a from 'b'").ends_with("add --module."));
}

#[test]
fn literals_keep_their_exact_values() {
    for (source, field, json) in [
        (r"('\uD83D\u{1F600}\101\x41\q')", "value", r#""\ud83d😀AAq""#),
        ("0x20_0000_0000_0001", "value", "9007199254740992"),
        ("0xFFFF_FFFF_FFFF_FFFF_FFn", "bigint", r#""4722366482869645213695""#),
    ] {
        assert_eq!(expression(source).get(field).unwrap().to_string(), json);
    }
    assert!(expression(r"a`\u{`").to_string().contains(r#"{"cooked":null,"raw":"\\u{"}"#));
}

#[test]
fn jsx_decodes_references_and_keeps_the_raw_text() {
    let tree = convert("JSX", false, "<a b='&quot;\\'>&yuml;&Omega;&#x41;&no; {...c}</a>");
    let json = tree.to_string();
    assert!(json.contains(r#""value":"\"\\","raw":"'&quot;\\'""#), "{json}");
    assert!(json.contains(r#""value":"ÿΩA&no; ","raw":"&yuml;&Omega;&#x41;&no; ""#), "{json}");
    assert!(types(&tree).ends_with("JSXText JSXSpreadChild Identifier"));
}

#[test]
fn depth_is_no_problem() {
    let source = format!("{}a{} = b", "[".repeat(5000), "]".repeat(5000));
    assert_eq!(types(&expression(&source)).matches("ArrayPattern").count(), 5000);
}
