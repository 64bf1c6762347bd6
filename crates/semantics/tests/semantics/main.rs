//! The behaviour of operations and attributes, through the public API.

mod ast;
mod attributes;
mod borrowing;
mod checks;
mod control;
mod coverage;
mod depth;
mod emit;
mod extension;
mod incremental;
mod operations;
mod recovered;
mod routes;
mod skipped;

use ohmic_grammar::Grammar;
use ohmic_semantics::{Actions, EvalError, Operation, Semantics};

const SUMS: &str = r#"Sums {
  Exp = Sum
  Sum = Sum "+" Term  -- plus
      | Term
  Term = "(" Exp ")"  -- paren
       | "[" ListOf<Exp, ","> "]"  -- list
       | number
  number = digit+
}"#;

fn grammar(rules: &str) -> Grammar {
    Grammar::new(format!("G {{ {rules}\n}}").as_str()).unwrap()
}

fn sums() -> Grammar {
    Grammar::new(SUMS).unwrap()
}

fn sum_actions() -> Actions<u64> {
    Actions::new()
        .on("Sum_plus", |cx, [left, _, right]| Ok(cx.eval(left)? + cx.eval(right)?))
        .on("Term_paren", |cx, [_, inner, _]| cx.eval(inner))
        .on("Term_list", |cx, [_, items, _]| Ok(cx.eval_all(items)?.iter().sum()))
        .on_node("number", |cx| Ok(cx.text().parse()?))
}

fn calculator() -> (Semantics, Operation<u64>) {
    let mut semantics = Semantics::new(&sums());
    let eval = semantics.add_operation("eval", sum_actions()).unwrap();
    (semantics, eval)
}

/// Runs `actions` as the operation `op`.
fn run<T: 'static>(grammar: &Grammar, actions: Actions<T>, input: &str) -> Result<T, EvalError> {
    let mut semantics = Semantics::new(grammar);
    let operation = semantics.add_operation("op", actions).unwrap();
    semantics.run(operation, &grammar.parse(input).unwrap(), &mut ())
}
