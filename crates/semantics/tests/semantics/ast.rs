use ohmic_semantics::{Actions, Ast, Properties, Semantics, to_ast};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::{grammar, run, sums};

fn parsed(ast: &Ast) -> Value {
    let value = serde_json::from_str(&ast.to_string()).unwrap();
    #[cfg(feature = "serde")]
    assert_eq!(serde_json::to_value(ast).unwrap(), value);
    value
}

fn check(rules: &str, input: &str, expected: Value) {
    let tree = grammar(&format!("{rules}\n x = letter")).parse(input).unwrap();
    assert_eq!(parsed(&to_ast(&tree)), expected, "{rules}");
}

/// The expected values are those of ohm-js 17.5.0.
#[test]
fn default_shapes() {
    check(r#"S = "a""#, "a", json!({"type": "S"}));
    check("S =", "", json!({"type": "S"}));
    check(r#"s = "a" "b""#, "ab", json!("ab"));
    check(r#"S = x "b""#, "ab", json!("a"));
    check(r#"S = x "b" x"#, "aba", json!({"type": "S", "0": "a", "2": "a"}));
    check(r#"S = "a"*"#, "aa", json!(["a", "a"]));
    check(r#"S = "a"? x"#, "b", json!({"type": "S", "0": null, "1": "b"}));
    check(r#"S = ("1" x?)*"#, "1b1", json!({"type": "S", "0": ["1", "1"], "1": ["b", null]}));
    check("S = (x*)?", "bb", json!(["b", "b"]));
    check("S = any end", "a", json!({"type": "S", "0": "a", "1": ""}));
    check(r#"S = ListOf<x, ",">"#, "a,b", json!(["a", "b"]));
    check(r#"S = ListOf<x, ",">"#, "", json!([]));
    check(r#"S = listOf<"b", ",">"#, "b,b", json!(["b", "b"]));
}

/// The expected values are those of ohm-js 17.5.0.
#[test]
fn an_overridden_list_is_read_by_its_children() {
    for (body, input, expected) in [
        ("(e s)* e", "ab,cd,ef", json!([["ab", "cd"], "ef"])),
        ("(e s)* e", "ab", json!([[], "ab"])),
        ("e (s+ e)*", "ab,,cd", json!(["ab", "cd"])),
        ("e s e", "ab,cd", json!(["ab", "cd"])),
        ("e s ListOf<e, s>", "ab,cd,", json!(["ab", "cd"])),
    ] {
        let rules = format!(r#"S = ListOf<item, ","> item = x x NonemptyListOf<e, s> := {body}"#);
        check(&rules, input, expected);
    }
}

#[test]
fn labels_name_the_properties_and_drop_the_rest() {
    let sum = json!({"type": "S", "left": "a", "op": "+"});
    check(r#"S = left:x op:"+" x"#, "a+b", sum);
    check(r#"S = "(" inner:x* ")""#, "(ab)", json!({"type": "S", "inner": ["a", "b"]}));
    check(r#"s = key:x "=" value:digit"#, "a=1", json!({"type": "s", "key": "a", "value": "1"}));
    check("S = type:x", "a", json!({"type": "a"}));
    check("S = one:digit | x", "a", json!("a"));
}

#[test]
fn any_text_stays_text() {
    let text: String = ('\0'..'\u{80}').chain("é\u{2028}😀".chars()).collect();
    check("s = any*", &text, json!(text));
}

#[test]
fn a_mapping_changes_the_shape() {
    let sum = Properties::new()
        .constant("type", "Sum")
        .child("left", 0)
        .child("op", 1)
        .constant("rank", 2)
        .computed("size", |cx| Ok(Ast::Number(cx.text().len() as f64 / 2.0)));
    let mapping = Actions::to_ast()
        .object("Sum_plus", sum)
        .object("Term_list", Properties::new().without_type().child("items", 1))
        .forward("Term_paren", 0)
        .on_terminal(|cx| Ok(format!("'{}'", cx.text()).into()))
        .on_node("number", |cx| Ok(Ast::Number(cx.text().parse()?)));
    assert_eq!(
        parsed(&run(&sums(), mapping, "[1,(2)]+3").unwrap()),
        json!({"type": "Sum", "left": {"items": [1, "'('"]}, "op": "'+'", "rank": 2, "size": 4.5})
    );
}

#[test]
fn a_mapping_is_checked_when_added() {
    let mapping = Actions::to_ast()
        .forward("Nope", 0)
        .object("Sum_plus", Properties::new().child("fourth", 3));
    let error = Semantics::new(&sums()).add_operation("ast", mapping).unwrap_err();
    let codes: Vec<_> = error.diagnostics().iter().map(|diagnostic| diagnostic.code()).collect();
    assert_eq!(codes, ["unknown-rule", "wrong-arity"]);
}
