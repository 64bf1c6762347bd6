use pretty_assertions::assert_eq;

use crate::{check, check_language, imported, warnings};

#[test]
fn strings_have_the_escapes_of_javascript() {
    check(r#"a = '\'"\\\0\b\f\v\q\x41\u0042\u{43}'"#, r#"a = "'\"\\\x00\x08\x0C\x0BqABC""#);
    check("a = 'one \\\r\ntwo'", r#"a = "one two""#);
    check(r"a = 'é' '\u00A0' '\uD83D\uDE00' '+'i", r#"a = "é" "\xA0" "\u{1F600}" "+""#);
}

#[test]
fn classes_keep_their_characters() {
    check("a = [0-9a-f]i [a-] [^]", r#"a = hexDigit ("a" | "-") any"#);
    check_language("a = []? 'x'", &["x"], &["", "xx"]);
    check_language("a = [^é-ë]i", &["e", "😀"], &["É", "ê"]);
    check_language(r"a = [\d]", &["d"], &["1"]);
    check_language(r"a = [\p{Script=Greek}\P{L}]", &["α", "1"], &["a"]);
    check_language(r"a = [\p{Lu}]i", &["A", "a"], &["1"]);
}

#[test]
fn only_a_unicode_class_folds_ascii_with_other_letters() {
    check_language("a = [k]i", &["K"], &["\u{212A}"]);
    check_language("a = [k]iu", &["K", "\u{212A}"], &[]);
}

#[test]
fn code_units_become_code_points() {
    check_language(r"a = [\x80-\uFFFF]+", &["é😀"], &["e"]);
    check_language(r"a = [\x80-\uFFFF]u+", &["é\u{FFFF}"], &["😀"]);
    check_language(r"a = [^\uD800-\uDFFF]", &["é"], &["😀"]);
    check_language(r"a = [\uD800-\uDBFF\uDC00-\uDFFF]+", &["😀𐐀"], &["é"]);
    check_language(r"a = [\uD83D\uDE00]u", &["😀"], &["😁"]);
    let halves = r"a = high low; high = [\uD800-\uDBFF]; low = [\uDC00-\uDFFF]";
    check_language(halves, &["😀", "\u{10FFFF}"], &["a", "😀😀"]);
    assert_eq!(warnings(halves), []);
    assert_eq!(
        warnings(r"a = 'x\uD83D' / low; low = [\uDC00-\uDFFF]"),
        [("lone-surrogate", r"'x\uD83D'"), ("lone-surrogate", "low")]
    );
}

#[test]
fn a_prefix_applies_to_the_whole_repetition() {
    check("a = !'x'* &'y'+ (!'z')? .", r#"a = ~("x"*) &("y"+) (~"z")? any"#);
}

#[test]
fn counts_and_delimiters() {
    check("a = .|2| .|..| .|1..| .|..1| .|1| .|3..|", "a = any{2} any* any+ any? any any{3,}");
    check("a = .|1.., ',' / ';'|", r#"a = nonemptyListOf<any, ("," | ";")>"#);
    check_language("a = ('x' 'y')|..2, ','| ','?", &["", "xy,", "xy,xy,"], &["xy,xy,xy", "xyxy"]);
    check_language("a = ('x'?)|2.., ','|", &[",", "x,,x"], &["", "x"]);
    check_language("a = 'x'|3..2| / 'y'", &["y"], &["xx", "xxx"]);
}

#[test]
fn labels_end_up_on_one_node_each() {
    check("a = x:('b' 'c')* y:!'d' !(z:'e')", r#"a = x:aX* ~"d" ~"e" aX = "b" "c""#);
    check("a = x:(y:'b' / z:'c')", r#"a = x:("b" | "c")"#);
    check("a = (x:'b' / y:'c')+", r#"a = aPart+ aPart = x:"b" | y:"c""#);
    check("a = (x:'b') (x:'c') @'d' @'e'", r#"a = x:"b" x2:"c" value:"d" value2:"e""#);
    check("a = $1:'b' c$:'c'", r#"a = value1:"b" c:"c""#);
    check("a = (x:'b' 'c')|.., s:','|", r#"a = listOf<aItem, ","> aItem = x:"b" "c""#);
}

#[test]
fn the_text_of_several_nodes_is_one_node() {
    check("a = x:$.+ y:$.+", "a = x:aX y:aY aX = any+ aY = any+");
    check("a = $('b' x:'c')", r#"a = "b" "c""#);
    check("a = 'b' $('c' 'd')", r#"a = "b" aText aText = "c" "d""#);
    let imported = imported("a = x:$[0-9]+ y:$b z:b; b = v:'b'");
    let ast = ohmic_semantics::to_ast(&imported.grammar().parse("12bb").unwrap());
    assert_eq!(ast.to_string(), r#"{"type":"a","x":"12","y":"b","z":{"type":"b","v":"b"}}"#);
}

#[test]
fn names_become_lexical_and_stay_apart() {
    check(
        "HTMLTag = END_TAG _x __ 名 A$b; END_TAG = .; _x = .; __ = .; 名 = .; A$b = .",
        "htmlTag = end_tag x ws2 rule名 a_b end_tag = any x = any ws2 = any rule名 = any a_b = any",
    );
    check(
        "Word = word space; word = 'w'; space = '_'",
        r#"// Renamed from `Word`.
           wordRule = word spaceRule
           word = "w"
           // Renamed from `space`.
           spaceRule = "_""#,
    );
    check("a = DIGIT+; DIGIT = [0-9]", "a = digit+");
    check_language("digit = [0-9]", &["1"], &["a"]);
    check_language("a = digit [0-9]; digit = [a-f]", &["a1"], &["11", "aa"]);
    check(r"a = \u0062; b = .", "a = b b = any");
}

#[test]
fn cases_have_telling_names_that_no_rule_has() {
    check(
        "a = '(' a ')' / '-' a / 'if' a 'else' a / 'if' a / a_paren; a_paren = 'x'",
        r#"a = "(" a ")" -- paren2 | "-" a -- minus | "if" a "else" a -- else | "if" a -- if
             | a_paren
           a_paren = "x""#,
    );
}

#[test]
fn parentheses_never_start_or_end_a_description() {
    check(r#"a "a list (of b)" = ."#, "a (a list [of b]) = any");
    check(r#"a "')'\n" = ."#, r"a ('right parenthesis'\n) = any");
    check(r#"a "" = ."#, "a = any");
    for text in [")=", ") +=", "):=", ")//", ")/*"] {
        let original = format!("a = b ('{text}' / '*/=')\nb = 'b'");
        check_language(&original, &[&format!("b{text}")], &["b"]);
    }
}

#[test]
fn left_recursion_works() {
    check_language("sum = sum '+' [0-9] / [0-9]", &["1+2+3"], &["1+"]);
}

#[test]
fn one_note_lists_the_code() {
    let original = "{{ const a = {}; }} { let b; } a = b c { {} }; b = 'b'; c = ('c' { c })+";
    let note = "left out the initializer and the actions of `a`, `c`";
    assert_eq!(imported(original).note(), Some(note));
    assert_eq!(imported("a = 'a'").note(), None);
}

#[test]
fn a_property_is_no_end_of_a_range() {
    check_language(r"a = [\p{L}_-\p{N}]+", &["a-1", "_"], &["{", "`"]);
    check_language(r"a = [\p{N}-z]+", &["1-z"], &["a"]);
}

#[test]
fn a_predicate_is_a_primary_expression() {
    check("a = !&{ return false; } 'a'", r#"a = "a""#);
    check("a = $&{ return 1 } &{ return 0 }? !{ return 0 }|2| 'a'", r#"a = "a""#);
    check_language(
        "a = !!{ return false } 'a' / &{ return false }|1..2| 'b' / 'c'",
        &["c"],
        &["a", "b"],
    );
}

#[test]
fn an_action_that_can_end_the_parse_gets_a_warning() {
    let original = r#"{ function fail(m) { throw new Error(m); }
                        const check = (x) => { if (!x) fail("no") }
                        function fine() { return 1; } }
        a = 'a' { log.error(1); error('no') } / 'b' { expected ("b") } / 'c' { throw new Error() }
          / 'd' { return check(1) } / 'e' { /* throw */ return fine("error(") + /throw/ + `throw` }"#;
    let found = ["error", "expected", "throw", "check"].map(|it| ("rejecting-action", it));
    assert_eq!(warnings(original), found);
}
