//! Numbers the items of an indented outline.
//!
//!     printf 'Fruit\n  Apple\n  Pear\nBread\n' | cargo run --example outline

mod support;

use std::process::ExitCode;

use ohmic::{ActionResult, Actions, Cx, Node, Semantics, Source};

use crate::support::Outcome;

fn main() -> ExitCode {
    support::finish(support::read_input("outline [FILE]").and_then(number))
}

/// The state is the output so far, and the argument is the number of the item, such as `1.2.`.
fn number(source: Source) -> Outcome<String> {
    let mut semantics = Semantics::new(ohmic::grammars::outline());
    let number = semantics.add_operation(
        "number",
        Actions::<(), String, String>::new()
            .on("Document", |cx, [items]| number_each(cx, items))
            .on("Item", |cx, [title, _, children, _]| {
                let line = format!("{} {}\n", cx.argument(), title.text().trim_end());
                cx.state().push_str(&line);
                children.elements().try_for_each(|items| number_each(cx, items))
            }),
    )?;
    let mut output = String::new();
    semantics.run(number, &semantics.grammar().parse(source)?, &mut output)?;
    Ok(output)
}

fn number_each(cx: &mut Cx<'_, (), String, String>, items: Node<'_>) -> ActionResult<()> {
    for (number, item) in (1..).zip(items.elements()) {
        cx.eval_with(item, format!("{}{number}.", cx.argument()))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn numbers_follow_the_indentation() {
        let numbered = number("Fruit\n  Apple\n    Cox\n\n  Pear \nBread\n".into()).unwrap();
        assert_eq!(numbered, "1. Fruit\n1.1. Apple\n1.1.1. Cox\n1.2. Pear\n2. Bread\n");
    }

    #[test]
    fn tabs_and_windows_line_breaks_work() {
        assert_eq!(number("a\r\n\tb\r\n\t\tc".into()).unwrap(), "1. a\n1.1. b\n1.1.1. c\n");
        assert_eq!(number("".into()).unwrap(), "");
    }

    #[test]
    fn a_dedent_to_no_open_level_is_an_error_on_its_line() {
        let error = number("a\n    b\n  c\n".into()).unwrap_err().to_string();
        assert!(error.contains("input:3:"), "{error}");
    }
}
