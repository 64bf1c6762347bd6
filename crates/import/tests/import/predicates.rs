//! The predicates that are translated. `tests/peers/import.mjs` holds many more against Peggy.

use pretty_assertions::assert_eq;

use crate::{check, check_language, imported, warnings};

#[track_caller]
fn check_exact(original: &str, accepted: &[&str], refused: &[&str]) {
    assert_eq!((warnings(original), imported(original).hooks()), (vec![], None));
    check_language(original, accepted, refused);
}

#[track_caller]
fn is_translated(initializer: &str, code: &str, action: &str) -> bool {
    let original = format!("{{ {initializer} }} a = x:$[a-z]+ &{{ {code} }} {{ {action} }}");
    imported(&original).hooks().is_none()
}

#[test]
fn constants() {
    check("a = &{ return true } 'a' / !{ return true } 'b' / 'c'", r#"a = "a" | "c""#);
    check("{ let n = 0 } a = &{ n++; names = []; return true; } 'a'", r#"a = "a""#);
    check_exact("{ const ON = false } a = (&{ return ON } 'a' / 'b')+", &["bb"], &["a"]);
    check("{{ const N = 2 }} a = .|{ return N + 1 }| 'a'|{ return 0 }, ','|", "a = any{3}");
}

#[test]
fn a_table_refuses_its_words_whole_and_in_any_case() {
    let original = r#"
        { const reserved = { IN: true, INTO: true, ON: false, ASK: true, /* } { */ } }
        a = name:word !{ return reserved[name.toUpperCase()] === true; } rest:.*
        word = first:[a-z]i rest:[a-z0-9]i* { return first + rest.join(""); }"#;
    let accepted = ["i", "int", "In2", "intox", "on", "constructor", "aſk", "as\u{212A}"];
    check_exact(original, &accepted, &["in", "iN", "INTO", "into x", "aSk", "inſ"]);
}

#[test]
fn the_guard_reads_as_if_written_by_hand() {
    check(
        "a = x:w !{ return ['do', 'done'].includes(x) }; w = $[a-z]+",
        r#"a = ~(("done" | "do") ~"a".."z") x:w  w = "a".."z"+"#,
    );
    check(
        "{ const kinds = new Set('a b c d dd'.split(' ')) }
         a = x:w !{ return kinds.has(x.toLowerCase()) } y:w &{ return kinds.has(y.toLowerCase()) }
         w = $c+; c = [a-z]i",
        r#"a = ~kindsWord x:w &kindsWord y:w
           kindsWords = caseInsensitive<"DD"> | caseInsensitive<"A"> | caseInsensitive<"B">
             | caseInsensitive<"C"> | caseInsensitive<"D">
           kindsWord = kindsWords ~c
           w = c+  c = "a".."z" | "A".."Z""#,
    );
}

#[test]
fn a_conversion_is_that_of_javascript() {
    let with = |test: &str| format!("a = x:$.+ &{{ return {test} }}");
    check_exact(
        &with("x.toUpperCase() === 'KISS'"),
        &["kiss", "kıſS", "kiß"],
        &["\u{212A}iss", "kis"],
    );
    check_exact(&with("x.toLowerCase() === 'ks'"), &["KS", "\u{212A}s"], &["kſ"]);
    check_exact(&with("x.toLowerCase() === 'σος'"), &["ΣΟΣ", "σος"], &["σοσ", "ςος"]);
    check_exact(&with("x.toUpperCase() === 'a'"), &[], &["a", "A"]);
}

#[test]
fn an_object_has_what_it_inherits() {
    let with =
        |test: &str| format!("{{ var t = {{ a: 1, b: 0 }} }} a = x:$.+ &{{ return {test} }}");
    check_exact(&with("x in t"), &["a", "b", "toString"], &["c"]);
    check_exact(&with("t[x]"), &["a", "toString"], &["b"]);
    check_exact(&with("t.hasOwnProperty(x)"), &["a", "b"], &["toString"]);
}

#[test]
fn a_label_of_any_form_ends_where_its_word_does() {
    let original = "a = x:('<=' / '<' / '<>' / $[0-9]+ '.') &{ return x === '<' } .*";
    check_exact(original, &["<", "<>", "<<"], &["<=", "1."]);
    let original = "a = x:w !{ return ['a', 'ab', 'abc'].indexOf(x) > -1 } .*; w = $([a-z] [a-z]?)";
    check_exact(original, &["ac", "b", "aa"], &["a", "ab", "abc", "a1"]);
}

#[test]
fn a_value_may_be_a_part_of_the_match() {
    let original =
        "a = x:t &{ return x.name !== 'if' }; t = '$' n:w ' '* { return { name: n } }; w = $[a-z]+";
    check_exact(original, &["$i ", "$iff"], &["$if", "$if  "]);
}

#[test]
fn two_labels_are_compared() {
    check(
        "a = x:w '/' y:w &{ return x === y }; w = $[a-z]+",
        r#"a = x:w "/" &($x ~"a".."z") y:w  w = "a".."z"+"#,
    );
    let xml = "e = a:open e* b:close &{ return a == b }
               open = '<' @name '>'; close = '</' n:name '>' { return n }; name = $([a-z]+ ':'?)";
    check_exact(
        xml,
        &["<a><ab:></ab:></a>"],
        &["<a></ab>", "<ab></a>", "<a></a:>", "<a><b></a></b>"],
    );
    check_exact("a = x:. y:. !{ return x === y }", &["ab"], &["aa"]);
    check_exact(
        "a = x:'#'* '.' y:'#'* &{ return x.length === y.length }",
        &[".", "#.#"],
        &["#.##", "#."],
    );
}

#[test]
fn a_loop_stops_at_an_earlier_text() {
    let original =
        r"a = '<<' tag:w body:$(!('\n' t:w &{ return t === tag }) .)* '\n' w; w = $[A-Z]+";
    check_exact(original, &["<<A\nAB\nx\nA", "<<A\nA"], &["<<A\nB", "<<A\nA\nA"]);
    let original =
        r"a = '<<' tag:$[A-Z]+ '\n' (line:$[^\n]* '\n' &{ return line !== tag })* [A-Z]+ '\n'";
    check_exact(original, &["<<A\nAB\n\nA b\nA\n"], &["<<A\nB\n", "<<A\nA\nA\n"]);
}

#[test]
fn a_question_may_stand_anywhere_after_its_label() {
    let original = "a = x:. (&{ return x === '1' } 'a' / 'b')+";
    check_exact(original, &["1ab", "2bb"], &["2a", "2ba"]);
    let original = "a = l:'['? 'x' r:']'? !{ return (l && !r) || (!l && r) }";
    check_exact(original, &["x", "[x]"], &["[x", "x]"]);
}

#[test]
fn a_predicate_that_throws_fails() {
    let original = "a = x:$.+ !{ if (x === 'no') throw new Error(`${x}!`); return false }";
    assert_eq!(warnings(original), [("rejecting-action", "throw")]);
    check_language(original, &["yes"], &["no"]);
}

#[test]
fn a_table_that_code_may_change_is_not_trusted() {
    let test = "return t.includes(x)";
    assert!(is_translated("const t = ['a']", test, "return [...t, t[0], t.length, other.t]"));
    for action in [
        "t.push(x)",
        "t[0] = x",
        "t.length--",
        "delete t[0]",
        "f(t)",
        "const u = t",
        "`${t.pop()}`",
    ] {
        assert!(!is_translated("const t = ['a']", test, action), "{action}");
    }
    assert!(!is_translated("var t = ['a']\nif (options.b) t = ['b']", test, ""));
    assert!(!is_translated("var t = ['a']\n  .concat(options.more)", test, ""));
    assert!(!is_translated("let on = true", "return on", "on = false"));
    assert!(!is_translated("const t = { a: ['a'] }", "return t.a.includes(x)", "f(t.a)"));
}

#[test]
fn a_value_that_is_not_the_text_is_not_taken_for_it() {
    for rule in [
        "[a-z]+",
        "c:[a-z]+ { return c.join(',') }",
        "c:[a-z]+ { c.pop(); return c.join('') }",
        "a:[a-z] b:[a-z] { return b + a }",
        "a:[a-z] '-' b:[a-z] { return a + b }",
        "c:('\\\\' @. / [a-z])+ { return c.join('') }",
        "[0-9]+ { return parseInt(text()) }",
        "$.+ { return text().trim() }",
    ] {
        let original = format!("a = x:w &{{ return x == 'ab' }}; w = {rule}");
        assert!(imported(&original).hooks().is_some(), "{rule}");
    }
}

#[test]
fn a_label_that_recurs_is_not_taken_for_its_namesake() {
    check_exact("a = (x:.) x:. y:. &{ return x === y }", &["abb"], &["aba"]);
    check_exact("a = y:. (x:. &{ return x === y } y:.)", &["aab"], &["abb"]);
}
