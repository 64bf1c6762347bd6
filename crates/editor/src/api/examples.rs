//! Runs the examples in a grammar's comments, and writes and removes those comments.

use std::ops::Range;
use std::sync::atomic::Ordering;

use ohmic::{Example, Grammar, Grammars, Rule};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, Api, Subject, Text};
use crate::http::{Client, Refusal};
use crate::visual::{explain, pair};
use crate::watchdog::watch;

#[derive(Deserialize)]
pub struct Addition {
    #[serde(flatten)]
    subject: Subject,
    matches: bool,
}

#[derive(Deserialize)]
pub struct Removal {
    text: String,
    index: usize,
}

impl Api {
    pub(super) fn examples(&self, Text { text }: Text, client: &Client) -> Answer {
        let grammars = self.grammars(&text)?;
        let timeout = self.editor.timeout;
        let results = watch(client, timeout, |flag| {
            let limits = self.editor.limits.clone().with_cancel(flag.clone());
            let judge = |grammar: &Grammar, example: &Example| {
                if flag.load(Ordering::Relaxed) {
                    return (None, "not run: the examples before it took too long".to_owned());
                }
                let parser = grammar.parser().with_limits(limits.clone());
                let parser = example
                    .start_rule()
                    .into_iter()
                    .try_fold(parser, |it, rule| it.with_start(rule));
                match parser.and_then(|parser| parser.parse(example.text())) {
                    Ok(_) => (Some(example.should_match()), "it matches".to_owned()),
                    Err(error) => {
                        let passes = error.failure().is_some() && !example.should_match();
                        (Some(passes), explain(&error, Some(timeout)))
                    }
                }
            };
            let result = |(grammar, example): (&Grammar, &Example)| {
                let (passes, message) = judge(grammar, example);
                let default = || grammar.default_start_rule().map(Rule::name);
                json!({
                    "grammar": grammar.name(),
                    "start": example.start_rule().or_else(default),
                    "input": example.text(),
                    "matches": example.should_match(),
                    "span": pair(example.span()),
                    "passes": passes,
                    "message": message,
                })
            };
            all(&grammars).map(result).collect::<Value>()
        })?;
        Ok(json!({ "examples": results }))
    }

    /// Gives the grammar's text with one more comment.
    pub(super) fn add_example(&self, Addition { subject, matches }: Addition) -> Answer {
        let offset = anchor(&self.grammar(&subject)?, subject.start.as_deref())?;
        let (before, after) = subject.text.split_at(offset);
        let line = before.rsplit('\n').next().unwrap_or_default();
        let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let line_end = if subject.text.contains("\r\n") { "\r\n" } else { "\n" };
        let comment = format!("//{} {}", if matches { '+' } else { '-' }, quote(&subject.input));
        let text = if line == indentation {
            format!("{before}{comment}{line_end}{indentation}{after}")
        } else {
            let (before, next) =
                (before.trim_end_matches(' '), format!("{line_end}{indentation}  "));
            format!("{before}{next}{comment}{next}{after}")
        };
        Ok(json!({ "text": text }))
    }

    /// Gives the grammar's text without one example, and without its comment if that is all of it.
    pub(super) fn remove_example(&self, Removal { mut text, index }: Removal) -> Answer {
        let grammars = self.grammars(&text)?;
        let missing = || Refusal::impossible("that example is no longer there");
        let (_, example) = all(&grammars).nth(index).ok_or_else(missing)?;
        text.replace_range(extent(&text, example.span().range()), "");
        Ok(json!({ "text": text }))
    }
}

fn all(grammars: &Grammars) -> impl Iterator<Item = (&Grammar, &Example)> {
    grammars.iter().flat_map(|grammar| grammar.examples().iter().map(move |it| (grammar, it)))
}

/// The start of the rule or grammar that an example for `start` must stand before.
fn anchor(grammar: &Grammar, start: Option<&str>) -> Answer<usize> {
    let default = grammar.default_start_rule().map(Rule::name);
    let Some(name) = start.or(default) else {
        return Err(Refusal::impossible("an example needs a rule: define one first"));
    };
    let reason = match grammar.rule(name) {
        Some(rule) if rule.is_inherited() || rule.is_built_in() => {
            if Some(name) == default {
                return Ok(grammar.span().start());
            }
            "is not defined in this grammar"
        }
        Some(rule) if rule.case_name().is_some() => "is a case of another rule",
        Some(rule) if rule.parameters().is_empty() => return Ok(rule.span().start()),
        _ => "is not a rule without parameters",
    };
    Err(Refusal::impossible(format!(
        "an example is a comment before its rule, and `{name}` {reason}: start from a rule that \
         applies it"
    )))
}

/// A terminal that stays on one line.
fn quote(text: &str) -> String {
    let escape = |character| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        '\u{2028}' | '\u{2029}' | '\u{FEFF}' => format!("\\u{:04X}", u32::from(character)),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// What goes with the terminal at `literal`: a comma, or the comment, or the comment's line.
fn extent(text: &str, literal: Range<usize>) -> Range<usize> {
    let is_blank = |character: char| character.is_whitespace() && !"\r\n".contains(character);
    let before = text[..literal.start].trim_end_matches(is_blank);
    let after = text[literal.end..].trim_start_matches(is_blank);
    let start_of = |rest: &str| text.len() - rest.len();
    if let Some(rest) = after.strip_prefix(',') {
        return literal.start..start_of(rest.trim_start_matches(is_blank));
    }
    if let Some(rest) = before.strip_suffix(',') {
        return rest.len()..literal.end;
    }
    let before = before.strip_suffix("//+").or(before.strip_suffix("//-")).unwrap_or(before);
    let margin = before.trim_end_matches(is_blank);
    match after.strip_prefix("\r\n").or(after.strip_prefix('\n')) {
        Some(rest) if margin.is_empty() || margin.ends_with('\n') => margin.len()..start_of(rest),
        Some(_) => margin.len()..start_of(after),
        // A remark follows, and stays.
        None => before.len()..start_of(after),
    }
}
