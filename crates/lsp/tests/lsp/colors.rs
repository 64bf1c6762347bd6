use ohmic_lsp::{Language, Server};
use pretty_assertions::assert_eq;

use crate::client::{Client, TINY, TINY_TOML, bundled};

#[track_caller]
fn check(grammar: &'static str, text: &str, expected: &str) {
    let mut client = Client::of(grammar, "");
    assert_eq!(client.open(text).codes(), [""; 0]);
    assert_eq!(client.colors("full"), expected);
}

#[track_caller]
fn check_bundled(file: &'static str, text: &str, expected: &str) {
    let mut client = Client::start(move || Server::new(Language::new(bundled(file).parser())));
    assert_eq!(client.open(text).codes(), [""; 0]);
    assert_eq!(client.colors("full"), expected);
}

#[test]
fn a_syntactic_grammar() {
    check(
        TINY,
        "let lets = f(1.5, \"é😀\n//\") <= x2; /* a\r\n b */ // c",
        "keyword:let operator:= number:1.5 string:\"é😀 string://\" operator:<= comment:/* a comment:b */ // c",
    );
}

#[test]
fn the_bundled_grammars() {
    check_bundled(
        "es5.ohm",
        "if (a1.in in b) return typeof /x+/g, 0xFF, 1e-3, 'it\\'s', null // end",
        "keyword:if keyword:in keyword:return keyword:typeof regexp:/x+/g number:0xFF number:1e-3 \
         string:'it\\'s' keyword:null comment:// end",
    );
    check_bundled("es5-plus.ohm", "`a${1}b${x}c`", "string:`a${ number:1 string:}b${ string:}c`");
    check_bundled("json.ohm", r#"{"a": [-1, true]}"#, r#"string:"a" number:-1 keyword:true"#);
    check_bundled("csv.ohm", "a b-1,\"c,d\",12\n", "string:\"c,d\" number:12");
    check_bundled(
        "template.ohm",
        "1 + ${'a${b > 2}c'}",
        "operator:${ string:'a${ operator:> number:2 string:}c'",
    );
}

#[test]
fn a_grammar_that_is_lexical_throughout() {
    let grammar = r##"G {
      file = line*
      line = blank* (command | remark) blank* "\n"
      command = caseInsensitive<"stop">  -- stop
              | "set" blank+ name blank* "=" blank* sum  -- set
      sum = value ("-" value)*
      value = name | digit+ -- number
            | "'" (~"'" any)* "'"  -- text
      name = letter alnum*
      remark = lineComment
      lineComment = "#" (~"\n" any)*
      blank = " "
    }"##;
    check(
        grammar,
        "set a1 = b-12-'x'-'y'\nSTOP\n# set 1\n",
        "keyword:set operator:= operator:- number:12 operator:- string:'x' operator:- string:'y' keyword:STOP comment:# set 1",
    );
}

#[test]
fn tokens_that_are_written_as_syntactic_rules() {
    let grammar = r#"G {
      All = (Number | Text | name)*
      Number = digit+
      Text = quote (~quote any)* quote
      quote = "\""
      name = "$"? letter (alnum | "-")*
      space += ","
    }"#;
    check(grammar, "12, \"a + 1\", $is-1", "number:12 string:\"a + 1\"");
}

#[test]
fn names_and_descriptions_of_rules_are_hints() {
    let grammar = r##"G {
      All = (doc | wordOrComment | operator)*
      doc (a documentation comment) = "!" (~"\n" any)*
      wordOrComment = id | "%" any* -- rest
      id = part ("-" part)*
      part = letter+
      operator = ("+" | "-")+
    }"##;
    check(grammar, "! 1\na-b +-+ c", "comment:! 1 operator:+-+");
}

#[test]
fn a_range_has_only_its_tokens() {
    assert_eq!(
        Client::of(TINY, "").open("let a = 1;\n/* b\n‸c */ 2;").colors("range"),
        "comment:c */ number:2"
    );
}

#[test]
fn names_have_the_colour_of_their_definition() {
    assert_eq!(
        Client::of(TINY, TINY_TOML).open("fun f(p) { f(p, unknown); }").colors("full"),
        "keyword:fun function!:f parameter!:p function:f parameter:p"
    );
}

#[test]
fn configured_colours_win_and_nest() {
    let toml = "[colors]\nstring = 'regexp'\nescape = 'macro'\ndoc = 'decorator'\nlet = 'none'\nTerm_call.id = 'function'";
    assert_eq!(
        Client::of(TINY, toml).open("/// a\n// b\nlet x = f(\"c\\nd\");").colors("full"),
        "decorator:/// a comment:// b operator:= function:f regexp:\"c macro:\\n regexp:d\""
    );
}
