use std::cell::RefCell;
use std::rc::Rc;

use pretty_assertions::assert_eq;

use super::*;

const DEMO: &str = include_str!("demo.mini");

#[derive(Clone, Default)]
struct Capture(Rc<RefCell<Vec<u8>>>);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Capture {
    fn text(&self) -> String {
        String::from_utf8(self.0.take()).unwrap()
    }
}

fn language() -> Language {
    for_loops::extend(&Language::new().unwrap()).unwrap()
}

fn run(program: &str) -> Result<String, String> {
    let (language, capture) = (language(), Capture::default());
    let tree = language.parse(program).unwrap();
    let result = language.run(&tree, &Scope::global(), &mut Machine::new(capture.clone()));
    result.map(|_| capture.text()).map_err(|report| report.to_string())
}

fn format(program: &str) -> String {
    let language = language();
    language.format(&language.parse(program).unwrap()).unwrap()
}

/// Each as its code and its offset.
fn problems(program: &str) -> Vec<String> {
    let (_, problems) = language().diagnose(program).unwrap();
    problems.iter().map(|it| format!("{} {}", it.code(), it.span().unwrap().start())).collect()
}

#[test]
fn runs_the_demo() {
    assert_eq!(run(DEMO).unwrap(), "tick\ntick\n8 21\n9 34\n10 55\n");
}

#[test]
fn scopes_are_lexical() {
    let program = r#"
        let x = "outer";
        fn show() { return x; }
        fn shadow() { let x = "inner"; return show() + " " + x; }
        fn first(limit) { for i in 1..99 { while true { if i * i > limit { return i; } i = i + 1; } } }
        print(shadow(), first(50), nil || 3, false && missing, 7 % 4 == 3);
        if false { print(1); } else if nil { print(2); } else { print(3); }
    "#;
    assert_eq!(run(program).unwrap(), "outer inner 8 3 false true\n3\n");
}

#[test]
fn errors_name_their_cause_and_place() {
    for (program, cause, place) in [
        ("print(1);\nprint(y);", "`y` is not defined", "input:2:7"),
        ("let a = 1 + (2 * nil);", "nil is not a number", "input:1:14"),
        ("let a = 1; 2 + a();", "1 is not a function", "input:1:16"),
        ("fn f(a) {}\nf();", "wrong number of arguments: 0 for 1", "input:2:1"),
    ] {
        let report = run(program).unwrap_err();
        assert!(report.contains(cause) && report.contains(place), "{report}");
    }
}

#[test]
fn deep_recursion_works_and_runaway_recursion_ends() {
    let count = "fn count(n) { if n == 0 { return 0; } return 1 + count(n - 1); }";
    assert_eq!(run(&format!("{count} print(count(10000));")).unwrap(), "10000\n");
    assert!(run("fn f() { f(); } f();").unwrap_err().contains("recursion is deeper"));
}

#[test]
fn a_long_chain_of_closures_is_dropped() {
    let program = "let list = nil; for i in 0..30000 { let next = list; list = fn() { next; }; }";
    assert_eq!(run(&format!("{program} list = 0; print(list);")).unwrap(), "0\n");
}

#[test]
fn formats_and_keeps_comments() {
    let messy = "// top\n\n\nfn  f ( a,b ){// why\nreturn -a*(b+1) ;\n\n// last\n}\n\n\
                 for i in 0 .. 2{print( f(i, // first\n2));if !i{}else{i=1;}}// end";
    let tidy = "\
// top

fn f(a, b) { // why
    return -a * (b + 1);

    // last
}

for i in 0..2 {
    print(f(i, // first
        2));
    if !i {} else {
        i = 1;
    }
} // end
";
    assert_eq!(format(messy), tidy);
    assert_eq!(format(tidy), tidy);
    assert_eq!(format(DEMO), DEMO.replace("\r\n", "\n"));
    assert_eq!(format(""), "");
    assert_eq!(format(" // only"), "// only\n");
}

#[test]
fn a_comment_survives_before_any_token() {
    let language = language();
    let format = |text: &str| language.parse(text).and_then(|tree| language.format(&tree));
    let tree = language.parse(DEMO).unwrap();
    let nodes = tree
        .root()
        .descendants()
        .filter(|node| node.rule().is_some_and(|rule| rule.is_syntactic()));
    let offsets = nodes.flat_map(|node| node.children()).map(|child| child.span().start());
    for offset in std::collections::BTreeSet::from_iter(offsets) {
        let marked = format!("{}// mark\n{}", &DEMO[..offset], &DEMO[offset..]);
        let formatted = format(&marked).unwrap();
        assert_eq!(formatted.matches("// mark").count(), 1, "{marked}");
        assert_eq!(formatted.matches("//").count(), marked.matches("//").count(), "{marked}");
        assert_eq!(format(&formatted).unwrap(), formatted);
    }
}

#[test]
fn break_leaves_the_innermost_loop() {
    let program =
        "for i in 0..9 { while true { break; } if i == 2 { break; } print(i); } print(9);";
    assert_eq!(run(program).unwrap(), "0\n1\n9\n");
}

#[test]
fn the_checker_finds_every_mistake_in_one_pass() {
    for (program, expected) in [
        (DEMO, &[][..]),
        ("fn a(x) { b(x, y); } fn b() { a(x); }", &["undefined-name 15", "undefined-name 32"]),
        ("{ let a = 1; a; } a = 2;", &["undefined-name 18"]),
        ("for i in 0..n { i; } for k in k..1 { k; }", &["undefined-name 12", "undefined-name 30"]),
        ("break; return 1;", &["misplaced-jump 0", "misplaced-jump 7"]),
        ("for i in 0..1 { if i { break; } fn f() { break; return 1; } }", &["misplaced-jump 41"]),
        ("let a = 1; { let a = 2; } fn a() {}", &["redeclared-name 29"]),
    ] {
        assert_eq!(problems(program), expected, "{program}");
    }
    assert_eq!(language().load("let a = 1; let a = 2;").unwrap().1.len(), 1);
}

#[test]
fn every_syntax_error_is_reported_and_the_rest_is_checked() {
    let program = "let a = 1\nprint(a, b);\nlet c = a * ;\nwhile c { print(c; }\nbreak;\n";
    let (_, problems) = language().diagnose(program).unwrap();
    let lines = Vec::from_iter(problems.iter().map(|it| it.position().unwrap().line()));
    assert_eq!(lines, [1, 2, 3, 4, 5], "{problems:?}");
    assert_eq!([problems[1].code(), problems[4].code()], ["undefined-name", "misplaced-jump"]);
    assert!(language().load(program).is_err());
    let report = language().parse(program).unwrap_err().to_string();
    assert!(
        ["input:1:", "input:3:", "input:4:"].iter().all(|line| report.contains(line)),
        "{report}"
    );
}

#[test]
fn the_checker_takes_a_program_at_any_stage_of_being_typed() {
    let language = language();
    for end in (0..DEMO.len()).step_by(37) {
        let (tree, problems) = language.diagnose(&DEMO[..end]).unwrap();
        assert!(!problems.is_empty() || !tree.root().has_error());
    }
}

#[test]
fn the_interpreter_lacks_no_action() {
    assert_eq!(language().semantics.missing_actions_among(&["exec", "eval"]).unwrap(), []);
}

#[test]
fn the_base_language_has_no_for() {
    let base = Language::new().unwrap();
    for_loops::extend(&base).unwrap();
    assert!(base.parse("for i in 0..1 {}").is_err());
    assert_eq!(base.format(&base.parse("let for=1;").unwrap()).unwrap(), "let for = 1;\n");
}

#[test]
fn the_prompt_keeps_definitions_and_survives_errors() {
    let typed = "fn twice(x) {\nreturn 2 * x;\n}\nnope\n1 + )\ntwice(21)\n";
    let (capture, mut errors) = (Capture::default(), Vec::new());
    let mut machine = Machine::new(capture.clone());
    language().prompt(typed.as_bytes(), &mut machine, &mut errors).unwrap();
    assert_eq!(capture.text(), "> . . > > > 42\n> \n");
    let errors = String::from_utf8(errors).unwrap();
    assert!(errors.contains("`nope` is not defined") && errors.contains("input:1:5"), "{errors}");
}

#[test]
fn the_server_checks_describes_and_formats() {
    use serde_json::json;
    let document =
        json!({ "uri": "a:a", "languageId": "mini", "version": 1, "text": "print(6*7,b);" });
    let at = json!({ "textDocument": document, "position": { "line": 0, "character": 6 }, "options": { "tabSize": 4, "insertSpaces": true } });
    let messages = [
        json!({ "id": 1, "method": "initialize" }),
        json!({ "method": "textDocument/didOpen", "params": at }),
        json!({ "id": 2, "method": "textDocument/hover", "params": at }),
        json!({ "id": 3, "method": "textDocument/formatting", "params": at }),
    ];
    let frames = messages.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    let (language, mut output) =
        (for_loops::extend(&Language::new().unwrap()).unwrap(), Vec::new());
    server::new(&language).unwrap().serve(io::Cursor::new(frames.concat()), &mut output).unwrap();
    let output = String::from_utf8(output).unwrap();
    for expected in ["undefined-name", "`42`", "print(6 * 7, b);"] {
        assert!(output.contains(expected), "no {expected} in {output}");
    }
}
