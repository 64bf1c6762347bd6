use pretty_assertions::assert_eq;

use crate::{check, errors_of};

#[track_caller]
fn errors(code: &str, cases: &[&str]) {
    check(errors_of, code, cases);
}

#[test]
fn syntax() {
    errors(
        "syntax",
        &[
            "«»",
            "// only a comment«»",
            "G«»",
            "G { a = b«»",
            "G { } «}»",
            "G <: «{» }",
            "G { a «}»",
            "G { a<x,«>» = x }",
            "G { a «(» = x }",
            "G { «1»a = x }",
            "G { a«٣» = x }",
            "G { a = b «/*» }",
            r#"G { a = "a"*«*» }"#,
            r#"G { a = ~«~»"a" }"#,
            r#"G { a = #«~»"a" }"#,
            r#"G { a = «"ab"».."c" }"#,
            r#"G { a = "a"..«""» }"#,
            r#"G { a = "a"..«z» }"#,
            r#"G { a = «"\ud83d\ude00"».."x" }"#,
            r#"G { a = "«\q»" }"#,
            r#"G { a = "«\x»4" }"#,
            r#"G { a = "«\u»{}" }"#,
            r#"G { a = "«\u»{0000041}" }"#,
            r#"G { a = "«\u»+123" }"#,
            "G { a = «\"x»\n }",
            r#"G { a = b<"a" «|» "b"> }"#,
            r#"G { a = "a" -- x «|» "b" }"#,
            "G { a = \"a\" --«\n» x\n }",
            "G { a = \"a\" -- x /* \n */ «b» = \"\" }",
            r#"G { a = ("a" «--» x) }"#,
            "G { digit += «...» }",
            r#"G { digit := ... «"»a" }"#,
            "G { a = x:«}»",
            "G { a = ~«x»:any }",
            "G { a = any{2«;»} }",
            "G { a = any«{»,2} }",
            // Each broken rule has its own error.
            "G {\n a = «'x'»\n b = any\n c = (any\n «d» = «[0-9]»\n}\nH { e = «!»any }",
        ],
    );
}

#[test]
fn corners_that_load() {
    errors(
        "",
        &[
            "G{}",
            "\u{feff}G {} // the end",
            "G\0{\r\n\ta = any -- x\r\n}",
            "G { a = any --x}",
            "G { a = any -- x // comment\n | any -- y /* comment */ }",
            "G { a = b = }",
            "G { a<> = any }",
            "G { é𝐚中 = any }",
            "G { a = b (\"x\")\n b (x) = any }",
            r#"G { a = any ("):=") | any (")+=") }"#,
            r#"G { a = "a" .. "z" ~#"a" #"a"* }"#,
            r#"G { a = ~("a" | "b" "c") any }"#,
            r#"G { a = ""? ""{3} }"#,
            "G { a = b* b = b }",
            r#"G { a = b<"">* b<x> = x+ }"#,
            "G { A = b<C> b<x> = x C = any }",
            "G { a<X> = X }",
            "G { A = #applySyntactic<B> B = any }",
            r#"G { caseInsensitive<x> := x a = caseInsensitive<any> }"#,
            r#"G { a = unicodeChar unicodeChar = "u" }"#,
            "G { digit := undeclared digit := any }",
            "A { a = any -- x\n } B <: A { a := digit -- x\n | ... }",
            "A { a = any } B <: A { a (new) += digit }",
        ],
    );
}

#[test]
fn numbers() {
    errors("invalid-code-point", &[r#"G { a = "«\u{110000}»" "a".."«\u{FFFFFF}»" }"#]);
    errors("invalid-count", &["G { a = any«{3,2}» }", "G { a = any{«4294967296»} }"]);
}

#[test]
fn grammars() {
    errors("duplicate-grammar", &["G {} H {} «G» {}"]);
    errors(
        "undeclared-grammar",
        &[
            "G <: «G» {}",
            "B <: «A» {} A {}",
            "G <: «BuiltInRules» {}",
            // Any name may be one of the missing grammar's.
            "B <: «A» { a := b | ... c += d } C <: B { e = f g := ... }",
        ],
    );
}

#[test]
fn declarations() {
    errors(
        "undeclared-rule",
        &[
            "G { a = «b» ~«c» }",
            "G { a = «b»<«c»> }",
            "G { a = «indent» }",
            "G { a<p> = p b = «p» }",
        ],
    );
    errors(
        "duplicate-rule",
        &[
            "G { a = any «a» = any }",
            "G { «digit» = any }",
            "G { a = any -- x\n | any -- «x» }",
            "G { a = any -- x\n «a_x» = any }",
            "G { a = any -- x\n «a» = any -- x }",
            "A { a = any -- x } B <: A { a += any -- «x» }",
            r#"A { a = unicodeChar<"L"> } B <: A { «unicodeChar» = any }"#,
        ],
    );
    errors(
        "override-undeclared",
        &["G { «a» := any b = a }", "G { a = any «a» := any }", "G { «a» := ... a = any }"],
    );
    errors("extend-undeclared", &["G { «a» += any }", "G { a = any «a» += any }"]);
    errors("multiple-splices", &["G { digit := ... | any | «...» }"]);
    errors("duplicate-parameter", &["G { a<x, y, «x»> = x y }"]);
    errors(
        "parameter-count",
        &[
            "G { «ListOf»<a> += a }",
            "G { «digit»<a> := a }",
            "A { a = any a_x<p> = p } B <: A { a := any -- «x» }",
        ],
    );
}

#[test]
fn arguments() {
    errors(
        "argument-count",
        &[
            "G { a = «listOf<any>» «digit<any>» «listOf» }",
            "G { a = listOf<«two», any> two<x, y> = x y }",
            r#"G { a = call<«two»> call<r> = r<"x"> two<x, y> = x y }"#,
            r#"G { a = call<«"y"»> call<«digit»> call<r> = r<"x"> }"#,
            r#"G { a = pass<«two»> pass<r> = call<r> call<r> = r<"x"> two<x, y> = x y }"#,
            r#"A { a = f<«digit»> f<p> = p } B <: A { f<p> := p<"x"> }"#,
            "G { a = applySyntactic<«B»> B<x> = x }",
        ],
    );
    errors("argument-arity", &["G { a = listOf<«any any», «~any»> }", "G { a<p> = p<«»> }"]);
    errors(
        "argument-kind",
        &[
            "G { a = caseInsensitive<«any»> }",
            r#"G { a = caseInsensitive<«"a" "b"»> }"#,
            r#"G { a = k<"if"> k<«any»> k<«digit»> k<w> = j<w> j<w> = caseInsensitive<w> }"#,
            "G { a = call<caseInsensitive, «any»> call<r, p> = r<p> }",
            r#"G { a = unicodeChar<«"Zz"»> unicodeChar<«any»> unicodeChar<«""»> }"#,
            r#"G { a = unicodeChar<«"Greek"»> unicodeChar<"Sc"> unicodeChar<"Alphabetic"> }"#,
            r#"G { a = u<"Nd"> u<«"Nx"»> u<p> = unicodeChar<p> }"#,
            r#"G { a = applySyntactic<«digit»> applySyntactic<«"x"»> }"#,
            "G { a<p> = applySyntactic<«p»> }",
            "G { A = «applySyntactic<A>» }",
            "G { a = call<«applySyntactic»> call<r> = r<any> }",
            // Each call is followed on its own.
            r#"G { a = call<k, "x"> call<twice, digit>
                   call<r, p> = r<p>  k<w> = caseInsensitive<w>  twice<p> = p p }"#,
        ],
    );
    errors(
        "syntactic-in-lexical",
        &[
            "G { a = «B» B = any }",
            "G { A = #«A» }",
            "G { a = «_b» _b = any }",
            "G { ß = «中» 中 = any }",
            "G { a = listOf<«B», any> B = any }",
            "G { a = applySyntactic<B<«C»>> B<x> = x C = any }",
        ],
    );
}

#[test]
fn arities() {
    errors(
        "inconsistent-arity",
        &[
            "G { a = «any any» | any }",
            "G { a = any |«» }",
            "G { a = (any | «any any»)* }",
            "G { a = #(any | «any any») }",
            "G { a = listOf<(any | «any any»), any> }",
            "G { digit += «any any» }",
            "A { a = any any } B <: A { a := ... | «any» }",
        ],
    );
}

#[test]
fn repetitions() {
    errors(
        "nullable-repetition",
        &[
            r#"G { a = «""»* «end»+ «spaces»{2,} }"#,
            r#"G { a = «~"x"»* («&"x"»)* }"#,
            r#"G { a = «b<"">»* b<"x">* b<x> = x }"#,
            r#"G { a = «caseInsensitive<"">»* }"#,
            r#"G { a = «c»* b = c | "" c = b }"#,
            r#"G { a = listOf<«""»*, any> }"#,
            r#"G { a = «call<opt>»* call<r> = r<"x"> opt<p> = p? }"#,
            r#"A { a = «b»* b = "x" } B <: A { b := "" a += "y" }"#,
        ],
    );
}

#[test]
fn labels() {
    errors(
        "duplicate-label",
        &[
            "G { a = x:any «x»:any }",
            "G { a = x:(«y»:any) }",
            "G { a = any (x:any | «y»:digit) }",
            "G { a = (x:any any | any «x»:any)* }",
            "G { a = any (x:any | x:digit | letter) | y:any x:any }",
        ],
    );
    errors(
        "label-arity",
        &[
            "G { a = «x»:(any any) }",
            "G { a = «x»:~any }",
            "G { a = ~(«x»:any) }",
            "G { a = listOf<«x»:any, any> }",
        ],
    );
}

#[test]
fn all_errors_come_at_once_in_order() {
    let text = r#"G { a = b | c c  a = ""*  D<x, x> = listOf<x>  e = "\u{110000}" ""+ } G {}"#;
    let codes: Vec<_> = errors_of(text).iter().map(|error| error.code()).collect();
    assert_eq!(
        codes,
        [
            "undeclared-rule",
            "undeclared-rule",
            "inconsistent-arity",
            "undeclared-rule",
            "duplicate-rule",
            "duplicate-parameter",
            "argument-count",
            "invalid-code-point",
            "nullable-repetition",
            "duplicate-grammar"
        ]
    );
}

#[test]
fn related_places() {
    let related = |text: &str| -> Vec<String> {
        let errors = errors_of(text);
        let places = errors[0].related().iter();
        places
            .map(|place| format!("{}: {}", &text[place.span().range()], place.message()))
            .collect()
    };
    assert_eq!(related("G { ab = any ab = any }"), ["ab: first defined here"]);
    assert_eq!(related("G { a = any any | end | ~end }"), ["end: 1 node", "~end: 0 nodes"]);
    assert_eq!(related("G { a = (any }"), ["(: opened here"]);
}

#[test]
fn hints() {
    for (text, hint) in [
        ("G { a = nubmer number = any }", "did you mean `number`?"),
        ("G { A = Digit }", "did you mean `digit`?"),
        ("G { a<item> = iten }", "did you mean `item`?"),
        ("G { spcae += any }", "did you mean `space`?"),
        ("Base {} G <: Bsae {}", "did you mean `Base`?"),
        ("G { a = ListOf<any, any> }", "did you mean `listOf`?"),
        (r#"G { A = A "+" b | b  b = any }"#, r#"`A "+" b -- name`"#),
        ("G { a = “if” }", r#"straight double quotes: `"if"`"#),
        ("G { a = ‘if’ }", r#"straight double quotes: `"if"`"#),
        ("G { a = \"if” }", "not a curly one"),
        (r#"G { a = 'a"b' }"#, r#"`"a\"b"`"#),
        ("G { a =\u{a0}any }", "ordinary space"),
        ("G\u{a0}{ }", "ordinary space"),
        ("G { a = any / end }", "separated by `|`"),
        ("G { a = (any / end) }", "separated by `|`"),
        ("G { a = !end any }", "written `~`"),
        ("G { a = [a-z] }", r#"`"a".."z"`"#),
        (r"G { a = [^0-9\n-] }", r#"`(~("0".."9" | "\n" | "-") any)`"#),
        ("G { a = . }", "`any`"),
        ("G { a <- any }", "defined with `=`"),
        ("G { a = any\n b <- any }", "defined with `=`"),
        ("G { a ::= any }", "defined with `=`"),
        ("G { a: any }", "defined with `=`"),
        ("G { a = any; }", "needs no `;`"),
        (r#"G { a = "a"-"z" }"#, r#"`"a".."z"`"#),
        (r#"G { a = "\d" }"#, "`digit`"),
        ("G { a = any { return 1 } }", "holds no code"),
        ("G { a = any\nH { b = any }", "lacks its `}`"),
        ("G {\r// note\r a = any\r}", "CR alone"),
        ("G {\r a = any -- x\r | end\r}", "CR alone"),
        ("a = any", "inside a grammar"),
    ] {
        let errors = errors_of(text);
        let hints = errors[0].hints();
        assert!(hints.iter().any(|found| found.contains(hint)), "{text}: {hints:?}");
    }
    assert_eq!(errors_of("G { a = nothingLikeIt }")[0].hints(), [""; 0]);
}

#[test]
fn a_second_parent_is_told_how_to_chain() {
    for (parents, chain) in
        [("A, B", "`B <: A { ... }`, then `C <: B"), ("A <: B", "`A <: B { ... }`, then `C <: A")]
    {
        let errors = errors_of(&format!("A {{}} B {{}} C <: {parents} {{}}"));
        assert_eq!(errors[0].message(), "a grammar has only one parent");
        assert!(matches!(errors[0].hints(), [hint] if hint.contains(chain)), "{errors:?}");
    }
}
