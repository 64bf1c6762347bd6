//! Adds back-references, hooks and logical lines to random grammars.
//!
//! Hooks are written as comments, such as `// condition r2 x`, so that the text says all of a case
//! and shrinks as a whole.

use std::iter::repeat_with;

use ohmic_grammar::{Cursor, Grammar, Hooks, Matched};

use super::{Dice, Scope};

/// Ways to label `ITEM` as `q`.
const CAPTURES: &[&str] = &[
    "q:ITEM",
    "q:ITEM",
    "q:ITEM*",
    "q:ITEM+",
    "q:ITEM?",
    "q:(ITEM ~OTHER){0,2}",
    "&(q:ITEM) any",
    "(q:ITEM | OTHER)",
    "(q:ITEM OTHER)*",
    "(OTHER q:ITEM)?",
    "(q:ITEM ~$q)+",
    "(q:ITEM* OTHER $q)*",
];
const REFERENCES: &[&str] = &[
    "$q",
    "#$q",
    "$q?",
    "~$q any",
    "(OTHER $q)*",
    "(OTHER | $q)",
    "(~$q any)* $q",
    "(~$q any)+",
    r#"(~("," $q) any)* "," $q"#,
    r#"(~($q | "," | ")" | "+") any)* $q"#,
    "z:OTHER (~($q | $z) any)* $z",
];
const LINE_RULES: &[&str] = &[
    "",
    r#"unbroken := "/" (~"/" any)* "/""#,
    r#"unbroken += "-\n""#,
    r#"openingBracket += "if""#,
];

impl Dice {
    /// As [`grammar`](Dice::grammar), and often with parts that need context.
    pub fn any_grammar(&mut self) -> (Grammar, String) {
        if self.chance(40) { self.grammar_with_context() } else { self.grammar() }
    }

    pub fn grammar_with_context(&mut self) -> (Grammar, String) {
        let loads = |text: &String| load(text).is_some();
        let text = self.text(|dice| repeat_with(|| dice.grammar_text(true)).find(loads).unwrap());
        (load(&text).unwrap_or_else(|| self.give_up()), text)
    }

    /// A sequence with a label and a back-reference to it.
    pub(super) fn referring(&mut self, scope: Scope<'_>) -> String {
        let between = if self.chance(50) { self.item(scope, 0) } else { String::new() };
        let text = format!("{} {between} {}", self.pick(CAPTURES), self.pick(REFERENCES));
        text.replace("ITEM", &self.item(scope, 1)).replace("OTHER", &self.item(scope, 0))
    }

    /// A line that gives hooks to some of the rules that `text` defines for `name`.
    pub(super) fn hook(&mut self, name: &str, text: &str) -> String {
        let case = text.lines().filter_map(|line| line.split_once("-- ")).next_back();
        let (rule, scope) = match case.filter(|_| self.chance(50)) {
            Some((body, case)) => (format!("{name}_{case}"), body),
            None => (name.to_owned(), text.lines().find(|it| !it.contains("--")).unwrap_or("")),
        };
        let label = ["q", "x", "y"].into_iter().find(|it| scope.contains(&format!("{it}:")));
        match self.below(10) {
            0..2 => format!("// condition {rule} {}\n", label.unwrap_or_default()),
            2 if rule.starts_with('r') => format!("// scanner {rule}\n"),
            _ => String::new(),
        }
    }

    pub(super) fn line_rules(&mut self) -> String {
        format!("\n{}\n", self.pick(LINE_RULES))
    }
}

fn load(text: &str) -> Option<Grammar> {
    let hook = |hooks: Hooks, line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        ["//", "condition", rule] => hooks.condition(rule, judge),
        ["//", "condition", rule, label] => {
            hooks.condition_with(rule, [label], |_, [it]| judge(it))
        }
        ["//", "scanner", rule] => hooks.scanner(rule, scan),
        _ => hooks,
    };
    let grammar = Grammar::new(text).ok().filter(|it| it.default_start_rule().is_some())?;
    grammar.with_hooks(text.lines().fold(Hooks::new(), hook)).ok()
}

/// Refuses one match in five, by all that it is shown.
fn judge(matched: Matched<'_>) -> Result<(), String> {
    let texts = matched.items().chain([matched.text()]);
    let bytes = texts.flat_map(|text| text.bytes().chain([1]));
    let hash = bytes.fold(7, |hash, byte| (hash * 31 + usize::from(byte)) % 1009);
    if hash % 5 == 0 { Err(format!("not {matched:?}")) } else { Ok(()) }
}

/// Takes a few characters or none, and looks past its end.
fn scan(cursor: &mut Cursor<'_>) -> Option<()> {
    match cursor.peek()? {
        '1' => cursor.take(2).map(drop),
        'b' => cursor.take_bytes(3).map(drop),
        '(' => cursor.take_until(")").map(drop),
        '+' => cursor.attempt(|cursor| cursor.expect("++")).or(Some(())),
        _ => (!cursor.take_while(|next| "aé日".contains(next)).is_empty()).then_some(()),
    }
}
