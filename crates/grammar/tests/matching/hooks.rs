//! Conditions and scanners.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use ohmic_grammar::{Cursor, Grammar, Hooks, MatchError, Matched, Node, NodeKind, Tree};
use pretty_assertions::assert_eq;

use crate::generate::for_many;
use crate::outline;

fn hooked(text: &str, hooks: Hooks) -> Grammar {
    Grammar::new(text).unwrap().with_hooks(hooks).unwrap()
}

/// The tree, or the place and message of the error, on which every way to match agrees.
#[track_caller]
fn result(grammar: &Grammar, input: &str) -> String {
    let show = |result: Result<Tree, MatchError>| match result {
        Ok(tree) => outline::outline(tree.root(), false),
        Err(error) => {
            format!("{:?}: {}", error.diagnostic().span().unwrap(), error.diagnostic().message())
        }
    };
    let (parser, fast) = (grammar.parser(), show(grammar.parse(input)));
    assert_eq!(show(parser.parse_unoptimized(input)), fast);
    assert_eq!(show(parser.matcher(input).parse()), fast);
    assert_eq!(parser.listen(input, |_| ()).is_ok(), grammar.parse(input).is_ok());
    fast
}

fn at_most(limit: usize) -> impl Fn(Matched<'_>) -> Result<(), String> {
    move |matched| match matched.text().len() <= limit {
        true => Ok(()),
        false => Err(format!("`{}` is too long", matched.text())),
    }
}

fn counted(cursor: &mut Cursor<'_>) -> Option<()> {
    let length = cursor.take_while(|next| next.is_ascii_digit()).parse().ok()?;
    cursor.expect(":")?;
    cursor.take(length).map(drop)
}

#[test]
fn a_refusal_is_the_error_unless_something_got_farther() {
    let text =
        r#"G { S = "(" (short | long) ")"  long = "abcd-!"  short (a short word) = letter+ }"#;
    let grammar = hooked(text, Hooks::new().condition("short", at_most(2)));
    assert_eq!(result(&grammar, "( xyz)"), "2..5: `xyz` is too long");
    assert_eq!(result(&grammar, "(abcd-!)"), r#"S("(" long("abcd-!") ")")"#);
    assert_eq!(result(&grammar, "(abcd-!]"), r#"7..8: expected ")", found "]""#);
}

#[test]
fn a_refusal_fails_the_rule_and_a_case_only_itself() {
    let text = "G { s = w any*  w = letter letter -- two\n | letter -- one\n }";
    let on = |rule| hooked(text, Hooks::new().condition(rule, at_most(1)));
    assert_eq!(result(&on("w"), "ab"), "0..2: `ab` is too long");
    assert_eq!(result(&on("w_two"), "ab"), r#"s(w(w_one(letter(lower("a")))) *(any("b")))"#);
}

#[test]
fn left_recursion_stops_at_the_last_match_that_is_accepted() {
    let text = "G { s = e \"+\"*  e = e \"+\" -- more\n | \"1\" }";
    for rule in ["e", "e_more"] {
        let grammar = hooked(text, Hooks::new().condition(rule, at_most(2)));
        assert_eq!(result(&grammar, "1++"), r#"s(e(e_more(e("1") "+")) *("+"))"#);
    }
}

#[test]
fn a_description_around_a_refusal_keeps_it_as_the_hidden_failure() {
    let text = r#"G { pair (a pair) = n "," n  n = digit+ }"#;
    let error = hooked(text, Hooks::new().condition("n", at_most(1))).parse("1,23").unwrap_err();
    let hidden = error.failure().unwrap().hidden().unwrap();
    assert_eq!((hidden.offset(), hidden.message().as_str()), (2, "`23` is too long"));
}

#[test]
fn a_condition_sees_only_the_rows_that_stood() {
    let hooks = Hooks::new().condition_with("S", ["x", "y"], |all, [x, y]| {
        Err(format!("{all:?} {x:?} {:?} {y:?} {}", Vec::from_iter(x.items()), y.items().count()))
    });
    let grammar = hooked(r#"G { S = (x:letter ",")* letter | "!" y:digit digit }"#, hooks);
    let wanted = r#"1..9: Matched("a , b, c") Matched("a , b") ["a", "b"] Matched("") 0"#;
    assert_eq!(result(&grammar, " a , b, c"), wanted);
}

#[test]
fn hooks_see_no_indentation_markers() {
    let hooks = Hooks::new()
        .condition("Block", |block| Err(format!("{:?}", block.text())))
        .scanner("rest", |cursor| cursor.take(1).map(|_| _ = cursor.take_while(|_| true)));
    let text = "G <: IndentationSensitive { Block = rest indent rest dedent  rest = any }";
    assert_eq!(result(&hooked(text, hooks), "a\n b"), r#"0..4: "a\n b""#);
}

#[test]
fn a_scanner_gives_one_terminal() {
    let text = r#"G { S = field+ "."  field = digit+ ":" letter* }"#;
    let grammar = hooked(text, Hooks::new().scanner("field", counted));
    assert_eq!(
        result(&grammar, "3:é .0: 1:.."),
        r#"S(*(field("3:é .") field("0:") field("1:.")) ".")"#
    );
    assert_eq!(result(&grammar, " 9:a."), r#"1..2: expected a field, found "9""#);
    assert_eq!(grammar.rule("field").unwrap().arity(), 1);
}

#[test]
fn a_cursor_stays_where_it_is_after_none() {
    let hooks = Hooks::new().scanner("s", |cursor| {
        assert_eq!((cursor.take(9), cursor.take_bytes(usize::MAX)), (None, None));
        assert_eq!((cursor.take_bytes(2), cursor.take_until("x")), (None, None));
        assert_eq!(cursor.attempt(|cursor| cursor.expect("a").and(cursor.expect("éx"))), None);
        assert_eq!((cursor.text(), cursor.take_bytes(3)), ("", Some("aé")));
        assert_eq!((cursor.take_until("cd"), cursor.peek()), (Some("b"), Some('c')));
        cursor.expect("cd")
    });
    assert_eq!(result(&hooked("G { s = any }", hooks), "aébcd"), r#"s("aébcd")"#);
}

#[test]
fn an_edit_runs_only_the_scanners_that_looked_at_it() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let hooks = Hooks::new().scanner("early", move |cursor| {
        counter.fetch_add(1, Ordering::Relaxed);
        cursor.expect("a")?;
        let mut is_early = false;
        cursor.attempt(|cursor| {
            is_early = cursor.take(50).and(cursor.expect("z")).is_some();
            None::<()>
        });
        is_early.then_some(())
    });
    let text = r#"G { s = row*  row = (early | "a") ("-" | "y" | "z")+  early = "a" }"#;
    let row = format!("a{}y", "-".repeat(50));
    let mut matcher = hooked(text, hooks).parser().matcher(row.repeat(100));
    let count = |tree: Tree| outline::outline(tree.root(), false).matches("early").count();
    assert_eq!(count(matcher.parse().unwrap()), 0);
    calls.store(0, Ordering::Relaxed);
    matcher.replace(51..52, "z").unwrap();
    let tree = matcher.parse().unwrap();
    assert!(calls.load(Ordering::Relaxed) < 10);
    assert_eq!(count(tree), 1);
}

#[test]
fn a_panic_leaves_the_parser_and_the_matcher_usable() {
    let hooks = Hooks::new().condition_with("List", ["first"], |_, [first]| {
        assert_ne!(first.text(), "x");
        Ok(())
    });
    let parser = hooked(r#"G { List = "(" first:letter List* ")" }"#, hooks).parser();
    let text = "(a (b) (c (d)))";
    let wanted = outline::result(&parser.parse(text));
    let mut matcher = parser.matcher(text);
    let kept = matcher.parse();
    matcher.replace(11..12, "x").unwrap();
    assert!(catch_unwind(|| parser.parse("(a (x))").is_ok()).is_err());
    assert!(catch_unwind(AssertUnwindSafe(|| matcher.parse())).is_err());
    // With the first bracket gone, only a repaired text gets as far as the `x`.
    matcher.replace(0..1, "").unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| matcher.recover())).is_err());
    matcher.replace(0..0, "(").unwrap();
    matcher.replace(11..12, "d").unwrap();
    for result in [parser.parse(text), matcher.parse(), kept] {
        assert_eq!(outline::result(&result), wanted);
    }
}

#[test]
fn a_subgrammar_keeps_the_hooks_and_the_written_grammar_has_none() {
    let written = Grammar::new("G { s = w f  w = letter+  f = \"1:a\" }").unwrap();
    let hooks = Hooks::new().condition("w", at_most(1)).scanner("f", counted);
    let extended = written.with_hooks(hooks).unwrap().extend("H <: G { f += \"!\" }").unwrap();
    let inputs = ["a2:bc", "a!", "ab1:a"];
    assert_eq!(inputs.map(|input| extended.parse(input).is_ok()), [true, true, false]);
    assert_eq!(inputs.map(|input| written.parse(input).is_ok()), [false, false, true]);
}

#[test]
fn every_mistake_in_the_hooks_is_reported() {
    let grammar = Grammar::new("G { Sum = left:word \"+\" word -- plus\n word = letter }").unwrap();
    let hooks = Hooks::new()
        .condition("wrod", at_most(1))
        .condition("plus", at_most(1))
        .condition_with("Sum", ["left"], |_, _| Ok(()))
        .condition_with("Sum_plus", ["lfet"], |_, _| Ok(()))
        .scanner("Sum", counted)
        .scanner("word", counted)
        .scanner("word", counted);
    let error = grammar.with_hooks(hooks).unwrap_err();
    let found = error.diagnostics().iter().map(|it| format!("{}: {}", it.code(), it.hints()[0]));
    let wanted = [
        "unknown-rule: did you mean `word`?",
        "unknown-rule: did you mean `Sum_plus`?",
        "unknown-label: a case is a rule of its own: put the condition on `Sum_plus`",
        "unknown-label: did you mean `left`?",
        "syntactic-scanner: a rule is lexical if its name starts in lower case",
        "duplicate-hook: join the two into one closure",
    ];
    assert_eq!(Vec::from_iter(found), wanted);
    assert!(error.diagnostics().iter().all(|it| it.message().contains("hooks.rs:")));
}

/// The engines share how they capture a label's text. This holds that against the tree instead.
#[test]
fn a_condition_is_shown_what_the_tree_has() {
    let compared = AtomicUsize::new(0);
    for_many(150, |dice| {
        let (grammar, text) = dice.grammar_with_context();
        let (shown, mut hooks) = (Arc::new(Mutex::new(HashSet::new())), Hooks::new());
        let mut watched = Vec::new();
        for rule in grammar.rules() {
            let children = rule.body().alternatives().iter().flat_map(|it| it.children());
            let Some(label) = children.filter_map(|child| child.label()).next_back() else {
                continue;
            };
            let (shown, id) = (shown.clone(), rule.id());
            watched.push((id, label));
            hooks = hooks.condition_with(rule.name(), [label], move |all, [child]| {
                let items = Vec::from_iter(child.items().map(str::to_owned));
                shown.lock().unwrap().insert((id, all.text().to_owned(), items));
                Ok(())
            });
        }
        let hooked = grammar.with_hooks(hooks).unwrap();
        let trees = (0..8).filter_map(|_| hooked.parse(dice.input(&grammar)).ok());
        for tree in trees {
            for node in tree.root().descendants().take(2000) {
                let Some(&(id, label)) = watched.iter().find(|it| Some(it.0) == node.rule_id())
                else {
                    continue;
                };
                let seen = (id, node.text().to_owned(), node.labelled(label).map_or(vec![], items));
                assert!(
                    shown.lock().unwrap().contains(&seen),
                    "{text}\n{:?}\n{seen:?}",
                    tree.text()
                );
                compared.fetch_add(1, Ordering::Relaxed);
            }
        }
    });
    assert!(compared.into_inner() > 100);
}

fn items(node: Node<'_>) -> Vec<String> {
    match node.kind() {
        NodeKind::Iteration | NodeKind::Optional => node.children().flat_map(items).collect(),
        NodeKind::Rule | NodeKind::Terminal => vec![node.text().to_owned()],
    }
}
