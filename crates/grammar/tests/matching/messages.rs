//! What a person reads when an input does not match.

use ohmic_grammar::{Diagnostic, Grammar};
use pretty_assertions::assert_eq;

/// A small language in the manner of C.
pub const C_LIKE: &str = r#"CLike {
  Program = Statement*
  Statement = Block
            | var identifier "=" Expression ";"  -- declare
            | while "(" Expression ")" Statement  -- while
            | if "(" Expression ")" Statement (else Statement)?  -- if
            | return Expression? ";"  -- return
            | Expression ";"  -- expression
  Block = "{" Statement* "}"
  Expression = identifier "=" Expression  -- assign
             | Comparison
  Comparison = Sum ("==" | "!=" | "<=" | ">=" | "<" | ">") Sum  -- binary
             | Sum
  Sum = Sum ("+" | "-") Product  -- binary
      | Product
  Product = Product ("*" | "/" | "%") Unary  -- binary
          | Unary
  Unary = ("-" | "!") Unary  -- prefix
        | Call
  Call = Call "(" ListOf<Expression, ","> ")"  -- call
       | Call "." identifier  -- field
       | Primary
  Primary = "(" Expression ")"  -- paren
          | number | string | true | false | identifier
  identifier (an identifier) = ~keyword letter alnum*
  number (a number) = digit+ ("." digit+)?
  string (a string) = "\"" (~("\"" | "\\" | "\n") any | escape)* "\""
  escape = "\\" ("n" | "t") -- letter
  keyword = var | while | if | else | return | true | false | class
  var = "var" ~alnum
  while = "while" ~alnum
  if = "if" ~alnum
  else = "else" ~alnum
  return = "return" ~alnum
  true = "true" ~alnum
  false = "false" ~alnum
  class = "class" ~alnum
  space += comment
  comment = "//" (~"\n" any)*  -- line
          | "/*" (~"*/" any)* "*/"  -- block
}"#;

/// `line:column message [line:column related] (hint)`
pub fn brief(diagnostic: &Diagnostic) -> String {
    let mut text = format!("{} {}", diagnostic.position().unwrap(), diagnostic.message());
    for related in diagnostic.related() {
        let position = related.source().position(related.span().start());
        text += &format!(" [{position} {}]", related.message());
    }
    diagnostic.hints().iter().fold(text, |text, hint| format!("{text} ({hint})"))
}

#[track_caller]
fn check(grammar: &str, cases: &[(&str, &str)]) {
    let parser = Grammar::new(grammar).unwrap().parser();
    let said = cases.iter().map(|&(input, _)| {
        let error = parser.parse(input).unwrap_err();
        let said = brief(error.diagnostic());
        assert_eq!(error.failure().unwrap().message(), error.diagnostic().message());
        assert!(error.diagnostic().message().chars().count() <= 80, "{said}");
        assert_eq!(brief(parser.parse_unoptimized(input).unwrap_err().diagnostic()), said);
        assert_eq!(brief(parser.matcher(input).parse().unwrap_err().diagnostic()), said);
        (input, said)
    });
    let wanted = cases.iter().map(|&(input, wanted)| (input, wanted.to_owned()));
    assert_eq!(Vec::from_iter(wanted), Vec::from_iter(said));
}

#[test]
fn a_closer_comes_first_and_points_at_its_opener() {
    check(
        C_LIKE,
        &[
            (
                "if (a) {\n  f();\n",
                r#"3:1 expected "}" or a statement, found end of input [1:8 the "}" would close this]"#,
            ),
            ("f(1 + 2 ;", r#"1:9 expected ")" or ",", found ";" [1:2 the ")" would close this]"#),
            ("f(1 + 2;", r#"1:8 expected ")" or ",", found ";" [1:2 the ")" would close this]"#),
            (
                "f(1 /* one */ ;",
                r#"1:15 expected ")" or ",", found ";" [1:2 the ")" would close this]"#,
            ),
            (
                "f( ;",
                r#"1:4 expected ")" or an expression, found ";" [1:2 the ")" would close this]"#,
            ),
            ("f();\n}", r#"2:1 expected a statement or end of input, found "}""#),
        ],
    );
    check(
        r#"G { Loop = "do" name+ "end"  name = ~"end" letter+ }"#,
        &[(
            "do a b",
            r#"1:7 expected "end" or a name, found end of input [1:1 the "end" would close this]"#,
        )],
    );
}

#[test]
fn a_terminator_is_missed_where_it_belongs() {
    check(
        C_LIKE,
        &[
            ("var a = 1\nvar b = 2;", r#"1:10 missing ";" before "var""#),
            ("var a = 1 // one\n\nb = 2;", r#"1:10 missing ";" before "b""#),
            ("var a = 1 var b = 2;", r#"1:11 expected ";", found "var""#),
        ],
    );
}

#[test]
fn words_are_whole_and_reserved_ones_are_called_so() {
    check(
        C_LIKE,
        &[
            ("var class = 1;", r#"1:5 expected an identifier, found the reserved word "class""#),
            ("var 12345 = 1;", r#"1:5 expected an identifier, found "12345""#),
            ("a = 1 “;", r#"1:7 expected ";", found "“" (U+201C)"#),
        ],
    );
    check(
        r#"G { Let = "let" name  name = ~("if" ~letter) letter+ }"#,
        &[("let if", r#"1:5 expected a name, found the reserved word "if""#)],
    );
}

#[test]
fn many_tokens_are_called_by_their_rule() {
    let hint = r#"(what can come here: "-", "!", "(", a number, a string, "true", "false", or an identifier)"#;
    let wanted = format!(r#"1:9 expected an expression, found ";" {hint}"#);
    check(C_LIKE, &[("x = 1 + ;", &wanted)]);
    let described = C_LIKE.replace("Expression = identifier", "Expression (a value) = identifier");
    check(&described, &[("x = 1 + ;", &wanted.replace("an expression", "a value"))]);
    check(
        r#"G { Set = "set" DayOfWeek  DayOfWeek = "mon" | "tue" | "wed" | "thu" | "fri" }"#,
        &[(
            "set 1",
            r#"1:5 expected a day of week, found "1" (what can come here: "mon", "tue", "wed", "thu", or "fri")"#,
        )],
    );
}

#[test]
fn the_expected_set_stays_that_of_ohm() {
    let described = C_LIKE.replace("Expression = identifier", "Expression (a value) = identifier");
    let error = Grammar::new(described).unwrap().parse("x = 1 + ;").unwrap_err();
    let failure = error.failure().unwrap();
    assert_eq!((failure.offset(), failure.expected()), (6, &[r#"";""#.to_owned()][..]));
    assert_eq!(failure.hidden().unwrap().offset(), 8);
}

#[test]
fn strings_and_comments_say_that_they_are_not_closed() {
    let string = "1:5 this string is not closed (end it with `\"`)";
    let comment = |place| format!("{place} this comment is not closed (end it with `*/`)");
    check(
        C_LIKE,
        &[
            ("a = \"one;\nb = 2;", string),
            ("a = \"one", string),
            ("a = 1;\n/* one\nb = 2;", &comment("2:1")),
            ("a = 1 /* one\nb = 2;", &comment("1:7")),
            (r#"a = "o\qe";"#, r#"1:8 expected "n" or "t", found "q" [1:5 in what starts here]"#),
        ],
    );
    let undescribed = C_LIKE.replace("string (a string)", "string");
    check(&undescribed, &[("a = \"one;\nb = 2;", string)]);
    let many_lines = C_LIKE.replace(r#" | "\n") any | escape"#, ") any | escape");
    check(&many_lines, &[("a = \"one;\nb = 2;", string), ("a = \"one;\nb = \"two\";", string)]);
}

#[test]
fn a_tag_is_no_comment_though_a_comment_starts_alike() {
    let grammar = r#"G { page = (comment | tag)*  comment = "{%" "!" (~"%}" any)* "%}"  tag = "{%" "if" "%}" }"#;
    check(grammar, &[("{%", r#"1:3 expected "if", found end of input"#)]);
}

#[test]
fn a_misspelt_keyword_gets_a_hint() {
    check(
        C_LIKE,
        &[
            (
                "whlie (a) {}",
                r#"1:11 expected ";", found "{" [1:1 this is not a keyword] (did you mean "while" in place of "whlie"?)"#,
            ),
            (
                "retrun 1;",
                r#"1:8 expected ";", found "1" [1:1 this is not a keyword] (did you mean "return" in place of "retrun"?)"#,
            ),
            // `var` is as near, and would not help.
            ("bar (a) {}", r#"1:9 expected ";", found "{""#),
        ],
    );
}

#[test]
fn a_long_list_keeps_to_one_line() {
    let words = Vec::from_iter((0..40).map(|number| format!("\"word{number:02}\""))).join(" | ");
    let error = Grammar::new(format!("G {{ Say = \"say\" ({words}) }}"))
        .unwrap()
        .parse("say ?")
        .unwrap_err();
    let wanted =
        r#"expected "word00", "word01", "word02", "word03", "word04", or 35 more, found "?""#;
    assert_eq!(error.diagnostic().message(), wanted);
}
