//! The Rust that a user fills in for the code that was not translated.

use std::collections::HashSet;

use super::spelling;
use crate::peg::Job;

/// A rule that needs a condition or a scanner.
pub(crate) struct Stub {
    pub rule: String,
    pub job: Job,
    /// The predicates and counts that it stands for, as they were written.
    pub code: Vec<String>,
}

/// A function that gives the hooks, each with `todo!` for its body.
pub(crate) fn print(stubs: &[Stub]) -> String {
    let mut lines =
        vec!["fn hooks() -> ohmic::Hooks {".to_owned(), "    ohmic::Hooks::new()".to_owned()];
    for Stub { rule, job, code } in stubs {
        lines.extend(code.iter().flat_map(|code| comment(code)).map(|it| format!("        {it}")));
        let (head, task) = match job {
            Job::Scanner => (
                format!(".scanner({rule:?}, |_cursor| {{"),
                "read all that the rule matches, then give Some(())".to_owned(),
            ),
            Job::Condition { labels, wants } => {
                let head = match variables(labels).join(", ") {
                    _ if labels.is_empty() => format!(".condition({rule:?}, |_matched| {{"),
                    names => {
                        format!(".condition_with({rule:?}, {labels:?}, |_matched, [{names}]| {{")
                    }
                };
                (
                    head,
                    format!("give Ok(()) where that code returns {wants}, and else Err(message)"),
                )
            }
        };
        lines.push(format!("        {head}\n            todo!({task:?})\n        }})"));
    }
    lines.join("\n") + "\n}\n"
}

fn comment(code: &str) -> Vec<String> {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = code.lines().skip(1).filter(|line| !line.trim().is_empty());
    let margin = later.map(indentation).min().unwrap_or(0);
    code.lines().map(|line| spelling::comment(&line[margin.min(indentation(line))..])).collect()
}

/// A name for each label that Rust takes without a warning, even while it is unused.
fn variables(labels: &[String]) -> Vec<String> {
    let mut taken = HashSet::from(["_matched".to_owned(), "_".to_owned()]);
    let variable = |label: &String| {
        let mut name = String::from("_");
        for character in label.chars() {
            if !character.is_ascii_lowercase()
                && !character.is_ascii_digit()
                && !name.ends_with('_')
            {
                name.push('_');
            }
            name.extend(character.is_ascii_alphanumeric().then(|| character.to_ascii_lowercase()));
        }
        while !taken.insert(name.clone()) {
            name.push('x');
        }
        name
    };
    labels.iter().map(variable).collect()
}
