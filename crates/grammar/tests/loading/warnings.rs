use ohmic_grammar::Loader;

use crate::{check, load, warnings_of};

#[track_caller]
fn warnings(code: &str, cases: &[&str]) {
    check(warnings_of, code, cases);
    for text in cases.iter().map(|case| case.replace(['«', '»'], "")) {
        assert!(warnings_of(&text).iter().all(|warning| !warning.hints().is_empty()), "{text}");
    }
}

#[test]
fn shadowed_alternatives() {
    warnings(
        "shadowed-alternative",
        &[
            r#"G { a = "<" | «"<="» | ">=" | ">" }"#,
            r#"G { A = any ("a" | «"a"») }"#,
            r#"G { a = "x"? | «"y"» }"#,
            r#"G { a = lt | «le»  lt = "<"  le = "<" "=" }"#,
            "G { A = \"if\" B -- short\n | «\"if\" B \"else\" B -- long»\n B = any }",
            r#"G { A = name | «"if"» | "_"  name = letter alnum* }"#,
            r#"G { a = alnum | «digit» | «"a".."f"» | «upper» }"#,
            r#"G { a = digit | «digit+» }"#,
            r#"G { a = caseInsensitive<"in"> | «caseInsensitive<"INT">» }"#,
            r#"G { a = listOf<("x" | «"xy"»), ","> }"#,
            r#"A { op = "<=" } B <: A { op += «"<"» }"#,
            r#"A { op = "<" } B <: A { op := ... | «"<="» }"#,
            r#"A { op = "<" | «"<="» } B <: A { op += "=" } C <: B {}"#,
        ],
    );
}

#[test]
fn alternatives_that_can_match() {
    warnings(
        "",
        &[
            r#"G { a = "<=" | "<" }"#,
            r#"G { a = "<" ~"=" | "<=" }"#,
            r#"G { a = name | "if"  name = ~"if" letter+ }"#,
            r#"G { a = lower | letter }"#,
            r#"G { a = "a".."m" | "a".."z" }"#,
            r#"G { a = "x" end | "x" "y" }"#,
            r#"G { a = ~("a" | "ab") any }"#,
            r#"G { a<p> = p | "x" }"#,
            r#"G { a = f<"x"> | f<"y">  f<p> = p }"#,
            // Only the second skips spaces.
            r#"G { A = b | C  b = "x" "y"  C = "x" "y" }"#,
            // Left recursion first fails, and so lets the second alternative match.
            r#"G { a = b | "x"  b = a "y"? }"#,
            "A { a = any -- x\n } B <: A { a := digit -- x\n | ... }",
            r#"A { a = "x" } B <: A { a += letter }"#,
        ],
    );
}

#[test]
fn greedy_repetitions() {
    warnings(
        "greedy-repetition",
        &[
            r#"G { a = «any*» "x" }"#,
            r#"G { A = "(" «any+» ")" }"#,
            "G { a = «digit*» digit }",
            "G { a = «alnum*» digit }",
            r#"G { a = «letter*» ("x" | upper) }"#,
            r#"G { a = «spaces» "\n" }"#,
            r#"G { A = «("x" ",")*» "x" "," "y" }"#,
            r#"G { a = (~"x" any)* "x" }"#,
            r#"G { a = any* end  b = digit* digit?  c = digit{2} digit  d = lower* letter }"#,
            r#"G { a = letter* "-"? "x" }"#,
            r#"G { A = name "x"  name = letter+ }"#,
            r#"G { A = ("x" ",")* "x" }"#,
        ],
    );
}

#[test]
fn recursion_on_both_sides() {
    warnings(
        "left-and-right-recursion",
        &[
            "G { E = E \"-\" «E» -- minus\n | digit }",
            "G { E = Sub | digit  Sub = left:E \"-\" «right:E» }",
            "G { E = E \"-\" «Any» -- minus\n | digit  Any = E }",
            "G { E = E \"-\" T -- minus\n | T  T = digit \"^\" T -- power\n | digit }",
            "G { E = E \"[\" E \"]\" -- index\n | \"-\" E -- negate\n | digit }",
            r#"G { Sum = Atom "+" Atom  Atom = Parens<Sum> | digit  Parens<x> = "(" x ")" }"#,
        ],
    );
}

#[test]
fn missing_base_cases() {
    warnings(
        "no-base-case",
        &[
            r#"G { «a» = a "x" }"#,
            "G { start = a  «a» = b \"x\" -- one\n | b \"y\" -- two\n b = a }",
            r#"G { «a» = "(" a ")" }"#,
            "G { list = list \",\" -- more\n | a  «a» = a }",
            r#"A { a = b | "x"  b = a "y" } B <: A { «a» := b }"#,
            r#"G { a = "(" a? ")"  b = "x" ~b }"#,
        ],
    );
}

#[test]
fn endless_loops() {
    warnings(
        "endless-loop",
        &[
            r#"G { a = «many<"x"?>» "-" many<"y">  many<p> = p* }"#,
            r#"G { a = «listOf<"", "">» listOf<"x"?, ","> }"#,
            r#"G { a = b<"x">  b<p> = «many<p?>»  many<p> = p+ }"#,
            r#"G { a = «call<many, "">»  call<r, p> = r<p>  many<p> = p* }"#,
            r#"A { a = b*  b = "x" } B <: A { «b» := "x"? } C <: B {}"#,
            r#"G { «space» := " "* }"#,
        ],
    );
}

#[test]
fn local_mistakes() {
    warnings("empty-range", &[r#"G { a = «"z".."a"» "a".."a" }"#]);
    warnings(
        "unused-parameter",
        &[
            "G { a<x, «y», _z> = x }",
            "G { a<x, «y»> = x \"1\" -- one\n | \"2\" -- two\n }",
            "A { a<x> = x } B <: A { a<x> := any }",
        ],
    );
    warnings("replaced-definition", &[r#"G { «digit» += "x" digit += "y" }"#]);
}

#[test]
fn unused_rules() {
    check(
        |text| Loader::new().load(text).unwrap().unused_rules(),
        "unused-rule",
        &[
            "G { a = b  b = any  «c» = d -- x\n «d» = c }",
            "G { A = any  space += comment  comment = \"#\" }",
            "G { a = any  space += comment  «comment» = \"#\" }",
            "A { a = any  b = any  «c» = any } B <: A { a := b }",
            "G { a = call<twice>  call<r> = r<any>  twice<p> = p p }",
        ],
    );
}

#[test]
fn the_cure_for_a_greedy_loop_works() {
    for (operand, next, input) in [("any", r#""x""#, "abx"), ("digit", "digit", "123")] {
        let warning = &warnings_of(&format!("G {{ a = {operand}* {next} }}"))[0];
        let cure = warning.hints()[0].split('`').nth(1).unwrap();
        let cured = load(&format!("G {{ a = {cure}* {next} }}"));
        assert!(cured.warnings().is_empty() && cured.parse(input).is_ok(), "{cure}");
    }
}

#[test]
fn folded_texts_and_properties_get_the_warnings_of_terminals() {
    warnings(
        "greedy-repetition",
        &[
            r#"G { s = «any*» caseInsensitive<"title"> }"#,
            r#"G { S = «letter*» caseInsensitive<"k"> }"#,
            r#"G { s = «caseInsensitive<"a">+» "Ab" }"#,
            r#"G { s = «any*» unicodeChar<"Nd"> }"#,
            r#"G { s = lower* caseInsensitive<"a">  t = "a"* caseInsensitive<"a"> }"#,
            r#"G { s = any* caseInsensitive<"">  t = letter* unicodeChar<"Nd"> }"#,
        ],
    );
    warnings(
        "shadowed-alternative",
        &[
            r#"G { s = letter+ | «caseInsensitive<"if">» }"#,
            r#"G { S = name | «caseInsensitive<"if">»  name = letter letter alnum* }"#,
            r#"G { s = caseInsensitive<"in"> | «"Int"» }"#,
            r#"G { s = letter | «unicodeChar<"Lu">» | unicodeChar<"Nd"> | "1" }"#,
            r#"G { s = "if" | "IF" | caseInsensitive<"if"> }"#,
            // The Kelvin sign is a case of `k`.
            r#"G { s = ("a".."z" | "A".."Z") | caseInsensitive<"k"> }"#,
        ],
    );
}

#[test]
fn left_recursion_is_a_greedy_loop() {
    let cases = [
        (r#"Set = «Call» "." name "=" name"#, "GET | name"),
        (r#"Set = «Target» "." name  Target = Call"#, "Call \"!\" -- bang\n | GET | name"),
        (r#"Set = «Call» "." "x" "=""#, "Get | name  Get = of:Call \".\" name"),
        (r#"Set = Call "." digit | Call "=" name"#, "GET | name"),
        (r#"Set = Call "." name "=" name"#, "Call \".\" name ~\"=\" -- get\n | name"),
        // The first alternative ends the growth.
        (r#"Set = Call "." name "=" name"#, "name | GET"),
        // A seed has not grown yet.
        ("Set = Call", "GET | Call \".\" \"x\" \"=\" \"1\" -- set\n | name"),
    ];
    for (set, call) in cases {
        let call = call.replace("GET", "Call \".\" name -- get\n");
        let text = format!("G {{ {set}  Call = {call}  name = letter+ }}");
        let greedy = |text: &str| {
            warnings_of(text).into_iter().filter(|it| it.code() == "greedy-repetition").collect()
        };
        check(greedy, "greedy-repetition", &[&text]);
    }
}

#[test]
fn the_cure_for_greedy_recursion_works() {
    for (rest, input) in [
        (r#""." name "=" name"#, "a.b.c=d"),
        (r#""." name"#, "a.b.c"),
        (r#""." "x" "!""#, "a.b.x!"),
    ] {
        let text = |get: &str| {
            format!("G {{ Set = Call {rest}  Call = {get} -- get\n | name  name = letter+ }}")
        };
        let greedy = load(&text(r#"Call "." name"#));
        let cured = load(&text(greedy.warnings()[0].hints()[0].split('`').nth(1).unwrap()));
        assert!(greedy.parse(input).is_err() && cured.parse(input).is_ok(), "{rest}");
        assert!(cured.warnings().is_empty(), "{rest}");
    }
}

#[test]
fn blocked_left_recursion() {
    let lua = |start: &str, prefix: &str| {
        format!(
            "G {{ Stat = {start}  Call = Prefix \"(\" \")\"  Prefix = {prefix}
            Var = Prefix \".\" name -- field\n | name  name = letter+ }}"
        )
    };
    for (start, prefix) in
        [("«Call»", "Call | Var"), ("«Call»", "Var | Call"), ("«Var» \"=\" name", "Var | Call")]
    {
        let text = lua(start, prefix);
        warnings("blocked-left-recursion", &[&text]);
        // The example in the message does fail.
        let grammar = load(&text.replace(['«', '»'], ""));
        let words: Vec<_> = grammar.warnings()[0].message().split('`').collect();
        let parser = grammar.parser().with_start(words[1]).unwrap();
        assert!(parser.parse(words[3].replace('"', "")).is_err(), "{words:?}");
    }
    warnings(
        "",
        &[
            &lua("Prefix", "Call | Var"),
            &lua("Var", "Call | Var"),
            r#"G { Exp = Add | Sub | digit  Add = Exp "+" digit  Sub = Exp "-" digit }"#,
            r#"G { Exp = Neg | Index | digit  Neg = "-" digit  Index = Exp "[" "]" }"#,
            r#"G { Stat = Add  Exp = Add | digit  Add = Exp "+" digit }"#,
            "G { a = b \"x\" -- more\n | \"1\"  b = a \"y\" -- more\n | \"2\" }",
        ],
    );
}

#[test]
fn interlocking_left_recursion() {
    let rule =
        |name| format!("{name} = a \"1\" -- a\n | b \"2\" -- b\n | c \"3\" -- c\n | \"y\"\n");
    let all = format!("G {{ {} }}", ["«a»", "b", "c"].map(rule).concat());
    warnings("interlocking-left-recursion", &[&all]);
    let ring = "G { a = b \"1\" -- b\n | \"y\"  b = c \"2\"  c = a \"3\" }";
    warnings("", &[ring]);
}
