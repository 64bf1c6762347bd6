//! Three interpreters over one grammar: an evaluator, a printer and a compiler.
//!
//! ```text
//! cargo run --example calculator -- '1 + 2 * 3'           7
//! cargo run --example calculator -- --sexp '1 + 2 * 3'    (+ 1 (* 2 3))
//! cargo run --example calculator -- --code '1 + 2 * 3'    push 1, push 2, push 3, mul, add
//! ```

use std::f64::consts::{E, PI};
use std::process::ExitCode;

use ohmic::{ActionResult, Actions, Cx, Grammar, Report, Semantics};

const USAGE: &str = "usage: calculator [--sexp | --code] EXPRESSION";
const BINARY: [&str; 5] =
    ["AddExp_plus", "AddExp_minus", "MulExp_times", "MulExp_divide", "PowExp_power"];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--sexp", input] => interpret(printer(), input).map(|((), text)| text),
        ["--code", input] => interpret(compiler(), input).map(|((), code)| code.join("\n")),
        [input] if !["--help", "--sexp", "--code"].contains(&input) => {
            interpret(evaluator(), input).map(|(value, ())| value.to_string())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(output) => {
            println!("{output}");
            ExitCode::SUCCESS
        }
        Err(report) => {
            eprint!("{report}");
            ExitCode::FAILURE
        }
    }
}

/// Gives each expression's value.
fn evaluator() -> Actions<f64> {
    Actions::new()
        .on("AddExp_plus", |cx, [left, _, right]| Ok(cx.eval(left)? + cx.eval(right)?))
        .on("AddExp_minus", |cx, [left, _, right]| Ok(cx.eval(left)? - cx.eval(right)?))
        .on("MulExp_times", |cx, [left, _, right]| Ok(cx.eval(left)? * cx.eval(right)?))
        .on("MulExp_divide", |cx, [left, _, right]| match (cx.eval(left)?, cx.eval(right)?) {
            (_, 0.0) => Err(cx.error("division by zero").at(right)),
            (dividend, divisor) => Ok(dividend / divisor),
        })
        .on("PowExp_power", |cx, [base, _, power]| Ok(f64::powf(cx.eval(base)?, cx.eval(power)?)))
        .on("UnaryExp_negate", |cx, [_, operand]| Ok(-cx.eval(operand)?))
        .on("PriExp_paren", |cx, [_, inner, _]| cx.eval(inner))
        .on_node("number", |cx| Ok(cx.text().parse()?))
        .on_node("name", |cx| match cx.text() {
            "pi" => Ok(PI),
            "e" => Ok(E),
            name => Err(cx.error(format!("unknown name `{name}`")).with_hint("try `pi` or `e`")),
        })
}

/// Appends an S-expression to its state.
fn printer() -> Actions<(), String> {
    Actions::<(), String>::new()
        .on(BINARY, |cx, [left, operator, right]| {
            cx.state().extend(["(", operator.text(), " "]);
            cx.eval(left)?;
            cx.state().push(' ');
            cx.eval(right)?;
            cx.state().push(')');
            Ok(())
        })
        .on("UnaryExp_negate", |cx, [_, operand]| {
            cx.state().push_str("(- ");
            cx.eval(operand)?;
            cx.state().push(')');
            Ok(())
        })
        .forward("PriExp_paren", 1)
        .on_node(["number", "name"], |cx| {
            let text = cx.text();
            cx.state().push_str(text);
            Ok(())
        })
}

/// Appends instructions for a stack machine to its state.
fn compiler() -> Actions<(), Vec<String>> {
    fn emit(cx: &mut Cx<(), Vec<String>>, instruction: impl Into<String>) -> ActionResult<()> {
        cx.state().push(instruction.into());
        Ok(())
    }
    Actions::new()
        .on(BINARY, |cx, [left, operator, right]| {
            cx.eval(left)?;
            cx.eval(right)?;
            match operator.text() {
                "+" => emit(cx, "add"),
                "-" => emit(cx, "sub"),
                "*" => emit(cx, "mul"),
                "/" => emit(cx, "div"),
                _ => emit(cx, "pow"),
            }
        })
        .on("UnaryExp_negate", |cx, [_, operand]| {
            cx.eval(operand)?;
            emit(cx, "neg")
        })
        .forward("PriExp_paren", 1)
        .on_node("number", |cx| emit(cx, format!("push {}", cx.text())))
        .on_node("name", |cx| emit(cx, format!("load {}", cx.text())))
}

/// Runs `actions` on `input`, and gives the result with the final state.
fn interpret<T: 'static, S: Default + 'static>(
    actions: Actions<T, S>,
    input: &str,
) -> Result<(T, S), Report> {
    let grammar = Grammar::new(include_str!("../grammars/arithmetic.ohm"));
    let grammar = grammar.map_err(|error| error.report())?;
    let mut semantics = Semantics::new(&grammar);
    let operation = semantics.add_operation("run", actions).map_err(|error| error.report())?;
    let tree = grammar.parse(input).map_err(|error| error.report())?;
    let mut state = S::default();
    let value = semantics.run(operation, &tree, &mut state).map_err(|error| error.report())?;
    Ok((value, state))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn value(input: &str) -> Result<f64, String> {
        interpret(evaluator(), input).map(|(value, ())| value).map_err(|report| report.to_string())
    }

    #[test]
    fn evaluates_with_precedence_and_associativity() {
        assert_eq!(value("1 + 2 * 3"), Ok(7.0));
        assert_eq!(value("(1 + 2) * 3"), Ok(9.0));
        assert_eq!(value("10 - 4 - 3"), Ok(3.0));
        assert_eq!(value("8 / 4 / 2"), Ok(1.0));
        assert_eq!(value("2 ^ 3 ^ 2"), Ok(512.0));
        assert_eq!(value("-2 ^ 2"), Ok(-4.0));
        assert_eq!(value("0.5 * pi"), Ok(PI / 2.0));
    }

    #[test]
    fn prints_s_expressions() {
        let (_, text) = interpret(printer(), "1 - 2 - -(x * 3.5)").unwrap();
        assert_eq!(text, "(- (- 1 2) (- (* x 3.5)))");
    }

    #[test]
    fn compiles_to_stack_code() {
        let (_, code) = interpret(compiler(), "1 + 2 * -x ^ 3").unwrap();
        assert_eq!(code, ["push 1", "push 2", "load x", "push 3", "pow", "neg", "mul", "add"]);
    }

    #[test]
    fn errors_name_their_cause_and_place() {
        for (input, cause, place) in [
            ("1 + * 2", "a number", "input:1:5"),
            ("1 / (2 - 2)", "division by zero", "input:1:5"),
            ("2 * tau", "unknown name `tau`", "input:1:5"),
        ] {
            let report = value(input).unwrap_err();
            assert!(report.contains(cause) && report.contains(place), "{report}");
        }
    }
}
