//! Lists the statements of Python files, nested as their indentation says.
//!
//!     printf 'if a:\n    b = (1,\n  2)\n# note\n    c()\n' | cargo run --example python
//!
//! Given several files, it prints each one's name first, and goes on after one that does not match.

#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::sync::LazyLock;

use ohmic::{Grammar, Node, Rule, Source, Step};

use crate::support::Outcome;

static PYTHON: LazyLock<Grammar> = LazyLock::new(|| {
    let source = Source::new("python.ohm", include_str!("python.ohm"));
    Grammar::new(source).expect("the tests load this grammar")
});

const STATEMENTS: &str = "If Elif While For Try With Match FunctionDef ClassDef Return Raise Pass \
    Break Continue Delete Assert Global Nonlocal Import ImportFrom Assign AugAssign AnnAssign Expr";

fn main() -> ExitCode {
    support::finish(support::arguments().and_then(|paths| match paths.len() {
        0 | 1 => support::read_input("python [FILE]...").and_then(outline),
        _ => Ok(paths.iter().map(|path| section(path)).collect()),
    }))
}

fn section(path: &str) -> String {
    let outlined = Source::read(path).map_err(Into::into).and_then(outline);
    format!("== {path}\n{}", outlined.unwrap_or_else(|problem| format!("{problem}\n")))
}

/// A line for each statement: its kind, and the line and column of its start and of its end.
fn outline(source: Source) -> Outcome<String> {
    let tree = PYTHON.parse(source)?;
    let is_listed = |rule: Rule<'_>| STATEMENTS.split(' ').any(|name| name == rule.name());
    let listed: Vec<_> = PYTHON.rules().map(is_listed).collect();
    let is_statement = |node: Node<'_>| node.rule_id().is_some_and(|id| listed[id.index()]);
    let (mut output, mut depth) = (String::new(), 0);
    for step in tree.root().walk() {
        match step {
            Step::Enter(node) if is_statement(node) => {
                let (kind, span) = (node.rule_name().unwrap_or_default(), node.span());
                let [start, end] = [span.start(), span.end()].map(|at| tree.source().position(at));
                output += &format!("{}{kind} {start}-{end}\n", "  ".repeat(depth));
                depth += 1;
            }
            Step::Leave(node) if is_statement(node) => depth -= 1,
            _ => {}
        }
    }
    Ok(output)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn comments_and_continuation_lines_change_no_block() {
        let text =
            "if a:\n    b = (1,\n  2)  # (\n# note\n    c(\"\"\"\n)\"\"\")\n      # more\nd\n";
        let wanted = "If 1:1-6:6\n  Assign 2:5-3:5\n  Expr 5:5-6:6\nExpr 8:1-8:2\n";
        assert_eq!(outline(text.into()).unwrap(), wanted);
    }

    #[test]
    fn an_error_is_on_the_line_at_fault() {
        for (text, place) in [
            ("if a:\n    b\n  c\n", "input:3:3"),
            ("a\n  b\n", "input:2:3"),
            ("def f():\n    g(1,\n      2\n    return 3\n", "input:3:8"),
        ] {
            let error = outline(text.into()).unwrap_err().to_string();
            assert!(error.contains(place), "{error}");
        }
    }

    #[test]
    fn the_grammar_keeps_its_examples_and_has_no_warning() {
        for example in PYTHON.examples() {
            let parser = PYTHON.parser().with_start(example.start_rule().unwrap_or("Module"));
            let is_match = parser.unwrap().parse(example.text()).is_ok();
            assert_eq!(is_match, example.should_match(), "{:?}", example.text());
        }
        let warnings = PYTHON.warnings().iter().cloned().chain(PYTHON.unused_rules());
        assert_eq!(Vec::from_iter(warnings.map(|warning| warning.to_string())), [""; 0]);
    }
}
