//! The errors and the tree of an input that does not match.

use ohmic_grammar::internal::Expectation;
use ohmic_grammar::{Grammar, Limits, MatchErrorKind, Node, Recovered, Span};
use pretty_assertions::assert_eq;

use crate::messages::{C_LIKE, brief};
use crate::recovered::{assert_sound, describe, repaired};

const BLOCKS: &str = r#"Blocks <: IndentationSensitive {
  Program = Statement*
  Statement = "if" name ":" indent Statement+ dedent  -- if
            | name "=" name  -- set
  name = ~"if" letter+
}"#;

fn recover(grammar: &str, input: &str) -> Recovered {
    let parser = Grammar::new(grammar).unwrap().parser();
    let recovered = parser.recover(input).unwrap();
    assert_sound(&parser, &recovered);
    assert_eq!(describe(&parser.matcher(input).recover().unwrap()), describe(&recovered));
    recovered
}

/// Each case is an input, its errors, and the input with their repairs.
#[track_caller]
fn check(grammar: &str, cases: &[(&str, &str, &str)]) {
    let got = cases.iter().map(|&(input, ..)| {
        let recovered = recover(grammar, input);
        let errors = Vec::from_iter(recovered.errors().iter().map(|it| brief(it.diagnostic())));
        (input, errors.join("\n"), repaired(&recovered))
    });
    let wanted =
        cases.iter().map(|&(input, errors, text)| (input, errors.to_owned(), text.to_owned()));
    assert_eq!(Vec::from_iter(wanted), Vec::from_iter(got));
}

fn find<'t>(recovered: &'t Recovered, rule: &str) -> Vec<Node<'t>> {
    recovered.tree().root().descendants().filter(|node| node.rule_name() == Some(rule)).collect()
}

#[test]
fn a_valid_input_gives_its_tree_and_no_error() {
    let input = "var a = f(1);";
    let recovered = recover(C_LIKE, input);
    assert!(recovered.errors().is_empty() && !recovered.tree().root().has_error());
    let parsed = Grammar::new(C_LIKE).unwrap().parse(input).unwrap();
    assert_eq!(recovered.tree().to_string(), parsed.to_string());
}

#[test]
fn one_token_is_added_deleted_or_replaced() {
    check(
        C_LIKE,
        &[
            ("var a = 1\nvar b = 2;", r#"1:10 missing ";""#, "var a = 1;\nvar b = 2;"),
            ("f(1 + 2;", r#"1:8 missing ")" [1:2 the ")" would close this]"#, "f(1 + 2);"),
            (
                "var b = a;\nvar c = f(3;",
                r#"2:12 missing ")" [2:10 the ")" would close this]"#,
                "var b = a;\nvar c = f(3);",
            ),
            ("f(1 2);", r#"1:4 missing ",""#, "f(1, 2);"),
            (
                "a = 1 +;",
                r#"1:8 expected an expression, found ";" (what can come here: "-", "!", "(", a number, a string, "true", "false", or an identifier)"#,
                "a = 1 +x;",
            ),
            ("f(1));", r#"1:5 unexpected ")""#, "f(1);"),
            (
                "f(a);\ng(b};",
                r#"2:4 expected ")", found "}" [2:2 the ")" would close this]"#,
                "f(a);\ng(b);",
            ),
            ("var = 1;", r#"1:5 expected an identifier, found "=""#, "var x = 1;"),
            (
                "var class = 1;",
                r#"1:5 expected an identifier, found the reserved word "class""#,
                "var x = 1;",
            ),
            ("whlie (a) {}", r#"1:1 expected "while", found "whlie""#, "while (a) {}"),
        ],
    );
}

#[test]
fn strings_and_comments_are_closed() {
    check(
        C_LIKE,
        &[
            (
                "f(\"one);\ng(2);",
                r#"1:7 this string is not closed [1:3 the string starts here]"#,
                "f(\"one\");\ng(2);",
            ),
            (
                "/* all of\nit\nf(1);",
                r#"2:3 this comment is not closed [1:1 the comment starts here]"#,
                "/* all of\nit*/\nf(1);",
            ),
            ("/ a few words\nf(1);", r#"1:1 expected "//", found "/""#, "// a few words\nf(1);"),
        ],
    );
}

#[test]
fn code_is_never_commented_out() {
    let recovered = recover(C_LIKE, "var a = 1; @@ var b = 2;");
    assert_eq!(repaired(&recovered), "var a = 1;  var b = 2;");
}

#[test]
fn indentation_tells_which_brace_is_missing() {
    let whole = "while (a) {\n  if (b) {\n    f();\n  }\n  g();\n}\nh();\n";
    check(
        C_LIKE,
        &[
            (
                &whole.replace("  }\n", ""),
                r#"3:9 missing "}" [2:10 the "}" would close this]"#,
                whole,
            ),
            (&whole.replace("(b) {", "(b)"), r#"2:9 missing "{""#, &whole.replace("(b) {", "(b){")),
        ],
    );
    // The match fails only at the end, far beyond the first search.
    let long = whole.replace("  }\n", "") + &"var a = f(1, 2);\n".repeat(2000);
    let recovered = recover(C_LIKE, &long);
    assert_eq!(repaired(&recovered), whole.to_owned() + &"var a = f(1, 2);\n".repeat(2000));
}

#[test]
fn indentation_tells_which_keyword_is_missing() {
    let grammar = r#"G {
      Program = Statement*
      Statement = "if" name "then" Statement* "end"  -- if
                | name "=" name                      -- set
      name = ~("if" | "then" | "end") letter+
    }"#;
    let block = "if a then\n  if b then\n    c = d\n  end\nend\n";
    let broken = [block, &block.replace("  end\n", ""), block, "x = y\n"].concat();
    assert_eq!(repaired(&recover(grammar, &broken)), block.repeat(3) + "x = y\n");
}

#[test]
fn every_error_is_found() {
    let input = "var a = 1\nvar b = f(a;\nif (b) {\n  g(b));\n}\nx = ;\n";
    let recovered = recover(C_LIKE, input);
    let lines = recovered.errors().iter().map(|it| it.diagnostic().position().unwrap().line());
    assert_eq!(Vec::from_iter(lines), [1, 2, 4, 6]);
    let has_errors = find(&recovered, "Statement").into_iter().map(Node::has_error);
    assert_eq!(Vec::from_iter(has_errors), [true; 6]);
}

#[test]
fn what_no_token_repairs_is_skipped_or_closed() {
    let recovered = recover(C_LIKE, "a = 1;\n@ # ~ ] ] @\nb = 2;\n");
    assert_eq!(recovered.errors().len(), 1);
    assert_eq!(recovered.tree().discarded_spans(), [Span::new(7, 18)]);
    let statements = find(&recovered, "Statement");
    assert_eq!(
        Vec::from_iter(statements.iter().map(|it| (it.text(), it.has_error()))),
        [("a = 1;", false), ("b = 2;", false)]
    );
    assert!(recovered.tree().root().has_error());

    let recovered = recover(C_LIKE, "while (a) { f(g(1 +");
    assert!(recovered.tree().discarded_spans().is_empty());
    assert_eq!(find(&recovered, "Call_call").len(), 2);
}

#[test]
fn brackets_that_outrun_the_window_are_closed_in_one_round() {
    let parser = Grammar::new(r#"G { List = "[" List? "]" }"#).unwrap().parser();
    let parser = parser.with_limits(Limits::default().with_budget(8_000_000));
    let recovered = parser.recover("[".repeat(6000)).unwrap();
    assert_eq!(recovered.errors().len(), 1);
    assert_eq!(repaired(&recovered), "[".repeat(6000) + &"]".repeat(6000));
}

#[test]
fn a_missing_node_is_empty_and_has_its_rules_shape() {
    let recovered = recover(C_LIKE, "var = 1;");
    let [_, name, equals, ..] =
        find(&recovered, "Statement_declare")[0].children_array::<5>().unwrap();
    assert_eq!(
        (name.rule_name(), name.span(), name.child_count()),
        (Some("identifier"), Span::new(4, 4), 2)
    );
    assert!(name.is_missing() && name.has_error() && name.child(0).unwrap().is_missing());
    assert_eq!((equals.text(), equals.is_missing(), equals.has_error()), ("=", false, false));
    assert!(recovered.tree().to_string().contains("identifier (missing) 4..4"));
}

#[test]
fn it_works_for_lexical_rules_parameters_and_indentation() {
    check(
        r#"G { dates = listOf<date, "\n">  date = digit digit "-" digit digit }"#,
        &[(
            "01-02\n03-4\n05-06\n07+08",
            "2:5 expected a digit, found a line break\n4:3 expected \"-\", found \"+\"",
            "01-02\n03-40\n05-06\n07-08",
        )],
    );
    // Its arguments grow without end, so it runs in the plain mode.
    check(
        r#"G { S = Nest<"a">  Nest<p> = "(" Nest<(p | "b")> ")" -- deeper
                | p }"#,
        &[("(b", r#"1:3 missing ")" [1:1 the ")" would close this]"#, "(b)")],
    );
    check(
        BLOCKS,
        &[
            ("if a\n  b = c\nd = e\n", r#"1:5 missing ":""#, "if a:\n  b = c\nd = e\n"),
            (
                "a = b\n  c = d\ne = f\n",
                "2:3 this line is indented too far",
                "a = b\n  c = d\ne = f\n",
            ),
            (
                "if a:\n    b = c\n  d = e\n  f = g\n",
                "3:3 this line's indentation matches no open block",
                "if a:\n    b = c\n  d = e\n  f = g\n",
            ),
        ],
    );
}

#[test]
fn a_grammar_that_matches_nothing_still_has_a_shape() {
    let recovered = recover(r#"G { pair = ~item item "," item*  item = letter }"#, "a,b");
    let root = recovered.tree().root();
    assert!(root.is_missing() && root.child_count() == 3);
    assert_eq!(
        (recovered.errors().len(), recovered.tree().discarded_spans()),
        (1, &[Span::new(0, 3)][..])
    );
    let error = Grammar::new(r#"G { a = "x" a }"#).unwrap().parser().recover("x").unwrap_err();
    assert_eq!(error.kind(), MatchErrorKind::Mismatch);
}

#[test]
fn a_matcher_keeps_the_nodes_that_no_repair_touches() {
    let mut matcher = Grammar::new(C_LIKE).unwrap().parser().matcher("f(1);\ng(2);\nh(3);\n");
    let ids = |recovered: &Recovered| {
        Vec::from_iter(find(recovered, "Statement").into_iter().map(Node::id))
    };
    let whole = ids(&matcher.recover().unwrap());
    matcher.replace(9..10, "").unwrap();
    let broken = ids(&matcher.recover().unwrap());
    // The repaired text is the same as this, but its nodes are not.
    matcher.replace(9..9, ")").unwrap();
    let mended = ids(&matcher.recover().unwrap());
    assert_eq!(
        [broken[0], broken[2], mended[0], mended[2]],
        [whole[0], whole[2], whole[0], whole[2]]
    );
    assert!(broken[1] != whole[1] && broken[1] != mended[1]);
}

#[test]
fn a_matcher_knows_what_can_stand_at_a_cursor() {
    let grammar = Grammar::new(C_LIKE).unwrap();
    let at_bar = |text: &str| {
        let mut matcher = grammar.parser().matcher(text.replace('|', ""));
        let words =
            matcher.expected_at(text.find('|').unwrap()).unwrap().into_iter().map(|it| match it {
                Expectation::Text(text) => text,
                Expectation::Rule(rule) => {
                    format!("<{}>", grammar.rule_by_id(rule).unwrap().name())
                }
            });
        Vec::from_iter(words).join(" ")
    };
    assert_eq!(at_bar("var |"), "<identifier>");
    assert_eq!(at_bar("f(1;\nx = a.|\ng(;"), "<identifier>");
    assert_eq!(
        at_bar("if (a) {} |"),
        "else { var while if return <identifier> - ! ( <number> <string> true false"
    );
    assert_eq!(["x = \"a |b\";", "x = 1; // a |b", "x = 1 /* a |b */;"].map(at_bar), ["", "", ""]);
}
