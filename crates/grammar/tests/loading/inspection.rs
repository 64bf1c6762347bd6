use ohmic_grammar::{ExprKind, Grammar, Loader, Source};
use pretty_assertions::assert_eq;

use crate::load;

fn body(grammar: &Grammar, rule: &str) -> String {
    grammar.rule(rule).unwrap().body().to_string()
}

#[test]
fn rules() {
    let text = "G {\n  Pair<x, y> ( a pair ) = x \",\" y -- both\n | x\n  word = letter+ }";
    let grammar = load(text);
    let own: Vec<_> = grammar
        .rules()
        .filter(|rule| !rule.is_built_in())
        .map(|r| (r.name(), r.case_name(), r.description(), r.arity(), r.is_syntactic()))
        .collect();
    assert_eq!(
        own,
        [
            ("Pair", None, Some("a pair"), 1, true),
            ("Pair_both", Some("both"), None, 3, true),
            ("word", None, None, 1, false),
        ]
    );
    let case = grammar.rule("Pair_both").unwrap();
    assert_eq!(case.parameters(), ["x", "y"]);
    assert_eq!(&text[case.span().range()], "x \",\" y -- both");
    assert_eq!(&text[case.name_span().range()], "both");
    assert_eq!(grammar.rule_by_id(case.id()), Some(case));
    assert_eq!(body(&grammar, "Pair"), "Pair_both<x, y> | x");
    assert_eq!(grammar.default_start_rule().unwrap().name(), "Pair");
    assert!(grammar.rules().enumerate().all(|(index, rule)| rule.id().index() == index));
    assert_eq!(load("G { digit := any }").default_start_rule(), None);
}

#[test]
fn bodies_are_flattened_and_written_back() {
    for (written, shown) in [
        (r#"| "a" | ("b" | ("c"))"#, r#""a" | "b" | "c""#),
        (r#""a" ("b" "c") ()"#, r#""a" "b" "c""#),
        ("", "()"),
        (r#"(any | end) (any end)* (any*)?"#, r#"(any | end) (any end)* (any*)?"#),
        ("~(~any) &(#any) #(&any) ~(any+)", "~(~any) &#any #(&any) ~(any+)"),
        ("x:any{2} (y:any){2,} any{ 2 , 3 }", "x:any{2} (y:any){2,} any{2,3}"),
        ("listOf<(any | end), ~end any>", "listOf<(any | end), ~end any>"),
        (r#""\'\b\f\x01\u00e9\u{1F600}\ud83d\ude00""#, r#""'\b\f\u0001é😀😀""#),
        (r#""a\uD800" "\x00".."\uDFFF""#, r#""a\ud800" "\u0000".."\udfff""#),
    ] {
        assert_eq!(body(&load(&format!("G {{ a = {written} }}")), "a"), shown);
    }
}

#[test]
fn inheritance() {
    let base = load("A { start = a<any>  a<x> (an a) = x -- one\n | digit  b = any }");
    let child =
        base.extend("B <: A { c = any  a<y> += y y -- two\n  b := c | ... | end }").unwrap();
    assert_eq!(body(&child, "a"), "a_two<y> | a_one<y> | digit");
    assert_eq!(body(&child, "b"), "c | any | end");
    assert_eq!(body(&base, "b"), "any");
    assert_eq!(child.rule("a").unwrap().description(), Some("an a"));
    assert_eq!(child.default_start_rule().unwrap().name(), "start");
    assert!(base.rules().all(|rule| child.rule(rule.name()).unwrap().id() == rule.id()));
    let own: Vec<_> = child.rules().filter(|rule| !rule.is_inherited()).map(|r| r.name()).collect();
    assert_eq!(own, ["a", "b", "c", "a_two"]);

    let sibling = child.extend("C <: A { b (a b) := end }").unwrap();
    assert_eq!(sibling.rule("b").unwrap().description(), Some("a b"));
    assert_eq!((base.parent(), sibling.parent()), (None, Some(&base)));
    assert!(child.inherits_from(&base) && !base.inherits_from(&base));
    assert_ne!(load("A {}"), load("A {}"));
}

#[test]
fn parents_come_from_the_source_then_the_loader_then_the_fallback() {
    let (given, spare) = (load("P { given = any }"), load("P { spare = any }"));
    let start = |loader: &Loader, text: &str| {
        loader.load(text).unwrap().last().default_start_rule().unwrap().name().to_owned()
    };
    let loader = Loader::new().with_fallback(move |name| (name == "P").then(|| spare.clone()));
    assert_eq!(start(&loader, "G <: P {}"), "spare");
    let loader = loader.with_grammar(&given);
    assert_eq!(start(&loader, "G <: P {}"), "given");
    assert_eq!(start(&loader, "P { own = any } G <: P {}"), "own");

    let text = "A <: P {} B <: IndentationSensitive {}";
    let grammars = loader.load(Source::new("two.ohm", text)).unwrap();
    assert_eq!(grammars.iter().map(Grammar::name).collect::<Vec<_>>(), ["A", "B"]);
    assert_eq!(grammars.get("A").unwrap().parent(), Some(&given));
    assert_eq!(grammars.last().source().name(), "two.ohm");
}

#[test]
fn built_in_rules() {
    let grammar = load("G <: IndentationSensitive { a = any }");
    assert_eq!(grammar.default_start_rule().unwrap().name(), "a");
    assert_eq!(body(&grammar, "any"), "indent | dedent | any");
    assert_eq!(body(&grammar, "NonemptyListOf"), "elem (sep elem)*");
    assert_eq!(grammar.rule("any").unwrap().description(), Some("any character"));
    assert_eq!(grammar.rule("spaces").unwrap().description(), None);
    assert_eq!(grammar.rule("EmptyListOf").unwrap().arity(), 0);
    assert!(matches!(grammar.rule("end").unwrap().body().kind(), ExprKind::Primitive(_)));
    assert_eq!(grammar.rules().filter(|rule| !rule.is_built_in()).count(), 1);
}

#[test]
fn children() {
    for (written, expected) in [
        (r#"~end x:any &digit #"a""#, &["x: any", ": digit", r#": "a""#][..]),
        ("(any x:digit?)*", &[":* any", "x:*? digit"]),
        ("x:(any | digit)+", &["x:+ any digit"]),
        ("end (any* | x:digit*)", &[": end", "x:* any digit"]),
        ("end (any* | digit | letter?)", &[": end", ": any* digit letter?"]),
    ] {
        let grammar = load(&format!("G {{ a = {written} }}"));
        let children = grammar.rule("a").unwrap().body().children();
        let describe = |child: &ohmic_grammar::Child<'_>| {
            let repetitions: String = child.repetitions().iter().map(|r| r.to_string()).collect();
            let sources: Vec<_> = child.expressions().iter().map(|e| e.to_string()).collect();
            format!("{}:{repetitions} {}", child.label().unwrap_or(""), sources.join(" "))
        };
        assert_eq!(children.iter().map(describe).collect::<Vec<_>>(), expected);
    }
}
