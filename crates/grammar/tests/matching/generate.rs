//! Random grammars that load, and inputs that come close to matching them.

// The paths hold for `src/properties.rs` too.
#[path = "generate/context.rs"]
mod context;
#[path = "generate/dice.rs"]
mod dice;
#[path = "generate/tokens.rs"]
mod tokens;
#[path = "generate/wordy.rs"]
mod wordy;

use std::iter::repeat_with;

pub use dice::{Dice, for_many};
use ohmic_grammar::{Expr, ExprKind, Grammar, Primitive};

const WORDS: &[&str] = &[
    "a",
    "b",
    "ab",
    "abc",
    "+",
    "++",
    "-",
    "(",
    ")",
    ",",
    "if",
    "é",
    "日本",
    " ",
    "/",
    "abcabcabc",
];
const CLASSES: &[&str] = &[
    r#""a".."c""#,
    r#""b".."ü""#,
    "digit",
    "letter",
    "any",
    "alnum",
    "space",
    r#"caseInsensitive<"if">"#,
    r#"(~"a" any)"#,
    r#"(~("," | ")" | "é") any)"#,
];
const CHARACTERS: &[char] =
    &['a', 'b', 'c', '+', '-', '(', ')', ',', '1', 'Z', 'é', '日', '😀', ' ', ' ', '\n', '/', '#'];
const SPACE_RULES: &[&str] = &[
    r#"space += "-""#,
    r#"space := " ""#,
    r#"space := " " | note  note = "/" (" " | "/" | "ab")*"#,
    r#"space := note | " "  note = "/" (" a" | "b")*"#,
    r#"spaces := " "?"#,
    r#"spaces := (" " | "é")+"#,
    "space += note\n note = \"/\" (~\"/\" any)* \"/\"",
    "space += note\n note = \"#\" (note | letter)* \"/\"",
    r##"space += "#" applySyntactic<Quoted> -- quote
        Quoted = "(" digit* ")""##,
];

#[derive(Clone, Copy)]
struct Scope<'a> {
    /// The names of the rules. One that ends in `p` takes a parameter.
    rules: &'a [String],
    is_syntactic: bool,
    has_parameter: bool,
    /// The rules that match markers.
    markers: &'a [&'a str],
    has_references: bool,
}

/// An input that is being derived.
#[derive(Default)]
struct Derived {
    text: String,
    /// The labels of the open applications, with their texts.
    labels: Vec<(String, String)>,
}

impl Dice {
    /// A grammar and its text.
    pub fn grammar(&mut self) -> (Grammar, String) {
        let loads = |text: &String| Grammar::new(text).is_ok();
        let text = self.text(|dice| repeat_with(|| dice.grammar_text(false)).find(loads).unwrap());
        let grammar = Grammar::new(&text).ok().filter(|it| it.default_start_rule().is_some());
        (grammar.unwrap_or_else(|| self.give_up()), text)
    }

    /// Text that follows the grammar, but for ordered choice and predicates.
    pub fn input(&mut self, grammar: &Grammar) -> String {
        self.text(|dice| dice.derived(grammar))
    }

    /// An [`input`](Dice::input), or at times one that an edit has spoilt.
    pub fn doubtful_input(&mut self, grammar: &Grammar) -> String {
        self.text(|dice| {
            let mut input = dice.derived(grammar);
            if dice.chance(25) {
                let (range, replacement) = dice.edit(&input);
                input.replace_range(range, &replacement);
            }
            input
        })
    }

    fn derived(&mut self, grammar: &Grammar) -> String {
        let (mut out, start) = (Derived::default(), grammar.default_start_rule().unwrap());
        self.derive(grammar, start.body(), &[], start.is_syntactic(), 0, &mut out);
        out.text.chars().take(150).collect()
    }

    /// A range of `text` and something to put there.
    pub fn edit(&mut self, text: &str) -> (std::ops::Range<usize>, String) {
        let bounds: Vec<_> =
            (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).collect();
        let first = self.below(bounds.len());
        let last = (first + self.pick(&[0, 0, 1, 1, 2, 7])).min(bounds.len() - 1);
        let replacement = self.text(|dice| match dice.below(4) {
            0 => String::new(),
            1 => dice.pick(WORDS).to_string(),
            _ => dice.pick(CHARACTERS).to_string(),
        });
        (bounds[first]..bounds[last], replacement)
    }

    fn grammar_text(&mut self, has_context: bool) -> String {
        let has_lines = has_context && self.chance(20);
        let (parent, markers): (_, &[_]) = match self.chance(10) {
            _ if has_lines => ("<: LogicalLines ", &["newline", "newline", "indent", "dedent"]),
            true => ("<: IndentationSensitive ", &["indent", "dedent"]),
            false => ("", &[]),
        };
        let name = |dice: &mut Dice, index| {
            let initial = if dice.chance(if index < 3 { 70 } else { 30 }) { 'R' } else { 'r' };
            format!("{initial}{index}{}", if index > 0 && dice.chance(15) { "p" } else { "" })
        };
        let rules: Vec<_> = (0..2 + self.below(6)).map(|index| name(self, index)).collect();
        let mut text = format!("G {parent}{{\n");
        // With no way back to earlier rules, more of them are tokens, towers and plain loops.
        let is_layered = self.chance(50);
        for (index, name) in rules.iter().enumerate() {
            let rules = if is_layered { &rules[index + 1..] } else { &rules[..] };
            let scope = Scope {
                rules,
                is_syntactic: name.starts_with('R'),
                has_parameter: name.ends_with('p'),
                markers,
                has_references: has_context,
            };
            let rule = self.rule(name, scope);
            text += &rule;
            if has_context {
                text += &self.hook(name, &rule);
            }
        }
        if has_lines {
            text += &self.line_rules();
        }
        if self.chance(35) {
            text += *self.pick(SPACE_RULES);
        }
        text + "\n}"
    }

    fn rule(&mut self, name: &str, scope: Scope<'_>) -> String {
        let head = if scope.has_parameter { format!("{name}<p>") } else { name.to_owned() };
        let next = scope.rules.first().filter(|_| self.chance(60));
        let shared = next
            .and_then(|next| self.application(next, scope))
            .unwrap_or_else(|| self.item(scope, 1));
        let style = self.below(5);
        let mut alternatives: Vec<_> = (0..self.below(4))
            .map(|case| match if self.chance(75) { style } else { self.below(5) } {
                _ if scope.has_references && self.chance(25) => {
                    let opening = if self.chance(20) { &head } else { "" };
                    format!("{opening} {} -- c{case}", self.referring(scope))
                }
                0 => format!("{head} {:?} {shared} -- c{case}", self.pick(WORDS)),
                1 => format!("{head} {} -- c{case}", self.sequence(scope, 1)),
                2 => format!("{shared} {} -- c{case}", self.sequence(scope, 1)),
                3 => format!(
                    "x{case}:{} {} -- c{case}",
                    self.item(scope, 0),
                    self.sequence(scope, 2)
                ),
                _ => format!("{}{}", self.pick(&["", "", "", "x:", "y:"]), self.item(scope, 2)),
            })
            .collect();
        alternatives.push(if self.chance(70) {
            shared
        } else {
            format!("{} -- last", self.sequence(scope, 2))
        });
        let description = if self.chance(15) { format!("(some {name})") } else { String::new() };
        format!("{head} {description} = {}\n", alternatives.join("\n  | "))
    }

    fn sequence(&mut self, scope: Scope<'_>, depth: usize) -> String {
        let factor = |dice: &mut Dice| {
            let group = match depth > 0 && dice.chance(35) {
                true => format!("({})", dice.sequence(scope, depth - 1)),
                false => dice.item(scope, depth),
            };
            match dice.below(10) {
                0..5 => group,
                5..8 => {
                    group
                        + *dice.pick(&["*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{2,}", "{0}"])
                }
                _ => format!("{}{group}", dice.pick(&["~", "~", "&"])),
            }
        };
        (0..=self.below(3)).map(|_| factor(self)).collect::<Vec<_>>().join(" ")
    }

    /// An expression of arity 1.
    fn item(&mut self, scope: Scope<'_>, depth: usize) -> String {
        let lexical = Scope { is_syntactic: false, ..scope };
        let chosen = match self.below(if depth == 0 { 16 } else { 21 }) {
            0..2 if scope.has_parameter => Some("p".to_owned()),
            0..5 if !scope.rules.is_empty() => {
                let rule = self.pick(scope.rules);
                self.application(rule, scope)
            }
            5..8 => Some(self.pick(CLASSES).to_string()),
            8..10 if !scope.markers.is_empty() => Some(self.pick(scope.markers).to_string()),
            8 if self.chance(20) => Some(self.pick(&["end", "\"\""]).to_string()),
            16..19 => Some(format!(
                "({})",
                (0..2 + self.below(3))
                    .map(|_| self.item(scope, depth - 1))
                    .collect::<Vec<_>>()
                    .join(" | ")
            )),
            19 => Some(format!(
                "{}istOf<{}, \",\">",
                if scope.is_syntactic { 'L' } else { 'l' },
                self.item(scope, depth - 1)
            )),
            20 => Some(format!("(#{})", self.item(lexical, 0))),
            _ => None,
        };
        chosen.unwrap_or_else(|| format!("{:?}", self.pick(WORDS)))
    }

    fn application(&mut self, rule: &str, scope: Scope<'_>) -> Option<String> {
        let argument = if rule.ends_with('p') {
            format!("<{}>", self.item(Scope { rules: &[], ..scope }, 0))
        } else {
            String::new()
        };
        if scope.is_syntactic || rule.starts_with('r') {
            return Some(format!("{rule}{argument}"));
        }
        self.chance(30).then(|| format!("applySyntactic<{rule}{argument}>"))
    }

    fn derive(
        &mut self,
        grammar: &Grammar,
        expr: &Expr,
        arguments: &[String],
        is_spaced: bool,
        depth: usize,
        out: &mut Derived,
    ) {
        if out.text.len() > 150 {
            return;
        }
        if is_spaced
            && matches!(expr.kind(), ExprKind::Terminal(_) | ExprKind::Apply { .. })
            && self.chance(15)
        {
            self.derive(
                grammar,
                grammar.rule("spaces").unwrap().body(),
                &[],
                false,
                depth + 1,
                out,
            );
        }
        let mut inner = |dice: &mut Dice, part: &Expr| {
            dice.derive(grammar, part, arguments, is_spaced, depth, out)
        };
        match expr.kind() {
            ExprKind::Terminal(text) => out.text.push_str(text),
            ExprKind::Range(first, last) => out.text.extend(char::from_u32(if *last == 0x20 {
                0x20
            } else {
                *self.pick(&[*first, *last])
            })),
            ExprKind::Parameter { index, .. } => out.text.push_str(&arguments[*index]),
            ExprKind::Apply { name, arguments: given, .. } if depth < 12 => {
                let sample = |argument| {
                    let mut sample = Derived::default();
                    self.derive(grammar, argument, arguments, false, depth + 1, &mut sample);
                    sample.text
                };
                let (samples, rule): (Vec<_>, _) =
                    (given.iter().map(sample).collect(), grammar.rule(name).unwrap());
                let outer = std::mem::take(&mut out.labels);
                self.derive(grammar, rule.body(), &samples, rule.is_syntactic(), depth + 1, out);
                out.labels = outer;
            }
            ExprKind::Choice(parts) => {
                let part = if depth > 5 && self.chance(80) {
                    &parts[parts.len() - 1]
                } else {
                    self.pick(parts)
                };
                inner(self, part);
            }
            ExprKind::Sequence(parts) => parts.iter().for_each(|part| inner(self, part)),
            ExprKind::Repeat(part, count) => {
                let extra = if self.chance(3) { 40 } else { self.below(3) as u32 };
                (0..count.max().unwrap_or(99).min(count.min() + extra))
                    .for_each(|_| inner(self, part));
            }
            ExprKind::Labelled(label, part) => {
                let start = out.text.len();
                self.derive(grammar, part, arguments, is_spaced, depth, out);
                out.labels.push((label.clone(), out.text[start..].trim_start().to_owned()));
            }
            ExprKind::BackReference(wanted) => {
                let found = out.labels.iter().rfind(|(label, _)| label == wanted);
                out.text += found.map_or("", |(_, text)| text);
            }
            ExprKind::Primitive(Primitive::Scanner) => out.text += *self.pick(&["1,", "abc", "é"]),
            ExprKind::Lexical(part) => self.derive(grammar, part, arguments, false, depth, out),
            ExprKind::Primitive(Primitive::Any) => out.text.push(*self.pick(CHARACTERS)),
            ExprKind::Primitive(Primitive::Lower) => out.text.push(*self.pick(&['a', 'b', 'é'])),
            ExprKind::Primitive(Primitive::Upper) => out.text.push('Z'),
            ExprKind::Primitive(Primitive::UnicodeLtmo) => out.text.push('日'),
            ExprKind::Primitive(Primitive::CaseInsensitive) => out.text.push_str("iF"),
            ExprKind::Primitive(Primitive::ApplySyntactic) => out.text.push_str(&arguments[0]),
            ExprKind::Primitive(Primitive::Indent) => out.text.push_str("\n  "),
            ExprKind::Primitive(Primitive::Dedent | Primitive::Newline) => out.text.push('\n'),
            _ => {}
        }
    }
}
