//! The code that is left to Rust.

use ohmic_grammar::{Grammar, Hooks};
use pretty_assertions::assert_eq;

use crate::{check, check_language, imported, warnings};

#[track_caller]
fn check_with(original: &str, hooks: Hooks, accepted: &[&str], refused: &[&str]) {
    let imported = imported(original);
    let grammar: Grammar = imported.grammar().clone().with_hooks(hooks).unwrap();
    let verdicts: Vec<_> =
        accepted.iter().chain(refused).filter(|it| grammar.parse(**it).is_ok()).copied().collect();
    assert_eq!(verdicts, accepted, "{}", imported.text());
}

fn require(holds: bool) -> Result<(), String> {
    if holds { Ok(()) } else { Err("no".to_owned()) }
}

#[test]
fn a_predicate_gets_a_case_and_a_stub() {
    let original = "a = lowByte:$[0-9]+ &{\n    return lowByte < 256;\n  } ';' / 'x'";
    check(
        original,
        r#"a = lowByte:aLowByte ";" -- checked // Needs a condition for &{ return lowByte < 256; }
             | "x"
           aLowByte = digit+"#,
    );
    let expected = r#"fn hooks() -> ohmic::Hooks {
    ohmic::Hooks::new()
        // &{
        //   return lowByte < 256;
        // }
        .condition_with("a_checked", ["lowByte"], |_matched, [_low_byte]| {
            todo!("give Ok(()) where that code returns true, and else Err(message)")
        })
}
"#;
    let import = imported(original);
    assert_eq!(import.hooks(), Some(expected));
    assert_eq!(
        import.warnings()[0].message(),
        "valid input may be refused until this predicate has a condition on `a_checked`"
    );
    let hooks = Hooks::new().condition_with("a_checked", ["lowByte"], |_, [it]| {
        require(it.text().parse::<u8>().is_ok())
    });
    check_with(original, hooks, &["255;", "x"], &["256;"]);
}

#[test]
fn each_predicate_has_its_own_rule() {
    let original = "a = &{ return options.a } x:. &{ f(x) } y:. !{ g(x, y) } (z:. &{ h(z) })*";
    assert_eq!(warnings(original).len(), 4);
    let hooks = Hooks::new()
        .condition("aChecked", |_| Ok(()))
        .condition_with("a_checked", ["x"], |_, [x]| require(x.text() != "x"))
        .condition_with("aChecked2", ["x", "y"], |_, [x, y]| require(x.text() <= y.text()))
        .condition_with("aChecked3", ["z"], |_, [z]| require(z.text() == "z"));
    check_with(original, hooks, &["ab", "aazz"], &["xy", "ba", "abzy"]);
}

#[test]
fn a_predicate_under_a_negation_does_not_keep_its_loop_from_running() {
    for original in [
        "a = (!(c:. &{ return isStop(c) }) .)+ ';'?",
        "a = (!stop .)+ ';'?; stop = c:. &{ return isStop(c) }",
    ] {
        check_language(original, &["ab", "a;b"], &[""]);
        let stub = imported(original).hooks().unwrap().to_owned();
        assert!(stub.contains("where that code returns false"), "{stub}");
        let rule = stub.split('"').nth(1).unwrap().to_owned();
        let hooks = Hooks::new().condition_with(&rule, ["c"], |_, [c]| require(c.text() != ";"));
        check_with(original, hooks, &["ab", "ab;"], &["a;b", ";"]);
    }
    check_language("a = (!&{ return done } .)+", &["ab"], &[""]);
    let both_ways = imported("a = (!stop .)* stop; stop = c:. &{ return isStop(c) }");
    assert!(both_ways.warnings()[0].hints()[0].ends_with("may never run"));
}

#[test]
fn a_nested_predicate_reads_an_outer_label() {
    let original = "a = n:[0-9] (&{ return n > 4 } 'x' / 'y')+";
    let hooks = Hooks::new().condition_with("aChecked", ["n"], |_, [n]| require(n.text() > "4"));
    check_with(original, hooks, &["5xy", "1y"], &["1x", "1yx"]);
}

#[test]
fn a_computed_count_gets_a_scanner_with_its_label() {
    let original = "a = '<' n:[0-9] ':' data:.|n| '>'";
    assert_eq!(warnings(original), [("computed-count", "n")]);
    check(
        original,
        r#"a = "<" data:aScanned ">"
           aScanned = n:digit ":" data:any* // Needs a scanner for |n|"#,
    );
    assert!(imported(original).hooks().unwrap().contains(r#".scanner("aScanned", |_cursor| {"#));
    let hooks = Hooks::new().scanner("aScanned", |cursor| {
        let length = cursor.take(1)?.parse().ok()?;
        cursor.expect(":")?;
        cursor.take(length).map(drop)
    });
    check_with(original, hooks, &["<2:>>>", "<0:>"], &["<2:a>"]);
}

#[test]
fn a_scanner_takes_what_no_condition_can_see() {
    let stubs = |original| imported(original).hooks().unwrap().matches("todo!").count();
    for original in [
        "a = x:. (y:. &{ return x < y })* ';'",
        "a = .|{ return options.n }|",
        "a = n:. .|n| &{ f(n) }",
    ] {
        assert!(imported(original).hooks().unwrap().contains(".scanner("), "{original}");
        assert_eq!(stubs(original), 1, "{original}");
    }
}

#[test]
fn code_stays_text_in_a_comment() {
    let import = imported("a = type:. Type:. &{ f(type, Type) */\r\x1B[2J }");
    let stub = import.hooks().unwrap();
    assert!(
        stub.contains(r"// &{ f(type, Type) */\r\u{1b}[2J }") && stub.contains("[_type, _typex]"),
        "{stub}"
    );
}
