use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::support::{SUM, Site, items};

fn add(site: &Site, text: &str, start: &str, input: &str) -> Result<String, String> {
    let question = json!({ "text": text, "start": start, "input": input, "matches": true });
    let reply = site.post("add-example", question);
    let answer = serde_json::from_str::<Value>(&reply.body).map_err(|_| reply.body)?;
    Ok(answer["text"].as_str().unwrap().to_owned())
}

#[test]
fn each_example_is_judged_from_its_rule() {
    let text =
        "//+ \"ab\"\nG {\n  s = a \"b\"\n  //+ \"a\", \"b\"\n  //- \"a\", \"b\"\n  a = \"a\"\n}";
    let answer = Site::new().call("examples", json!({ "text": text }));
    let marks = items(&answer["examples"]).iter().map(|it| json!([it["start"], it["passes"]]));
    assert_eq!(
        marks.collect::<Value>(),
        json!([["s", true], ["a", true], ["a", false], ["a", false], ["a", true]])
    );
}

#[test]
fn a_comment_goes_before_its_rule() {
    let site = Site::new();
    for (text, start, expected) in [
        ("G {\r\n\ta = any\r\n}", "a", "G {\r\n\t//+ \"x\"\r\n\ta = any\r\n}"),
        ("G { a = any }", "a", "G {\n  //+ \"x\"\n  a = any }"),
        ("G {\n  a = any  b = any\n}", "b", "G {\n  a = any\n    //+ \"x\"\n    b = any\n}"),
        ("G <: Arithmetic {}", "Exp", "//+ \"x\"\nG <: Arithmetic {}"),
    ] {
        assert_eq!(add(&site, text, start, "x").unwrap(), expected);
    }
    for (start, reason) in [
        ("Exp_plus", "is a case"),
        ("digit", "is not defined in this grammar"),
        ("ListOf<Exp, \",\">", "parameters"),
    ] {
        assert!(add(&site, SUM, start, "x").unwrap_err().contains(reason), "{start}");
    }
}

#[test]
fn removing_takes_no_more_than_the_example() {
    let site = Site::new();
    for (comment, index, expected) in [
        (r#"//+ "a", "b""#, 0, r#"//+ "b""#),
        (r#"//+ "a" , "b" // why"#, 1, r#"//+ "a"  // why"#),
        (r#"//- "a" // why"#, 0, "// why"),
        (r#"b = any //- "a""#, 0, "b = any"),
    ] {
        let grammar = |line| format!("G {{\n  {line}\n  a = any\n}}");
        let answer =
            site.call("remove-example", json!({ "text": grammar(comment), "index": index }));
        assert_eq!(answer["text"], grammar(expected));
    }
}

#[test]
fn any_input_survives_as_a_comment() {
    let site = Site::new();
    let config = Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let check = |characters: Vec<char>| {
        let input = String::from_iter(characters);
        let text = add(&site, SUM, "Term", &input).unwrap();
        let example = site.call("examples", json!({ "text": text }))["examples"][0].take();
        prop_assert_eq!(json!([example["start"], example["input"]]), json!(["Term", input]));
        let removed = site.call("remove-example", json!({ "text": text, "index": 0 }));
        prop_assert_eq!(&removed["text"], SUM);
        Ok(())
    };
    TestRunner::new(config).run(&prop::collection::vec(any::<char>(), 0..24), check).unwrap();
}
