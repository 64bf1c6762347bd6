//! An operation that has evaluated many nodes finds its actions in a table. Nothing else may change.

use ohmic_grammar::Tree;
use ohmic_semantics::{Actions, Operation, Semantics};
use pretty_assertions::assert_eq;

use crate::{calculator, sums};

fn warm_up(semantics: &Semantics, eval: Operation<u64>) {
    let tree = semantics.grammar().parse("1+".repeat(200) + "1").unwrap();
    assert!(semantics.run(eval, &tree, &mut ()).unwrap() >= 201);
}

#[test]
fn trees_of_many_programs_are_evaluated_by_turns() {
    let (semantics, eval) = calculator();
    let parser = semantics.grammar().parser();
    let text = "([1, (2 + 3), []] + 4)";
    let mut trees: Vec<Tree> = vec![parser.parse_unoptimized(text).unwrap()];
    for start in ["Exp", "Sum", "Term", "Term_paren"] {
        let parser = parser.clone().with_start(start).unwrap();
        trees.extend([parser.parse(text).unwrap(), parser.matcher(text).parse().unwrap()]);
    }
    let last = parser.with_start("Sum_plus").unwrap();
    trees.push(last.parse("6 + 4").unwrap());
    for tree in trees.iter().cycle().take(300) {
        assert_eq!(semantics.run(eval, tree, &mut ()).unwrap(), 10);
    }
}

#[test]
fn errors_are_those_of_a_first_run() {
    let build = || {
        let mut semantics = Semantics::new(&sums());
        let actions = Actions::<u64>::new()
            .on("Sum_plus", |cx, [left, _, right]| Ok(cx.eval(left)? + cx.eval(right)?))
            .forward("Term_paren", 1)
            .on_node("number", |cx| Ok(cx.text().parse::<u8>()?.into()));
        let eval = semantics.add_operation("eval", actions).unwrap();
        (semantics, eval)
    };
    let (warm, warm_eval) = build();
    warm_up(&warm, warm_eval);
    for text in ["([])", "(999)"] {
        let (cold, cold_eval) = build();
        let [cold, warm] = [(&cold, cold_eval), (&warm, warm_eval)].map(|(semantics, eval)| {
            let tree = semantics.grammar().parse(text).unwrap();
            semantics.run(eval, &tree, &mut ()).unwrap_err().to_string()
        });
        assert_eq!(cold, warm);
    }
}

#[test]
fn overrides_and_extensions_start_afresh() {
    let (mut semantics, eval) = calculator();
    warm_up(&semantics, eval);
    let tree = semantics.grammar().parse("1 + 2").unwrap();
    let child = semantics.grammar().extend("Child <: Sums {}").unwrap();
    let extended = semantics.extend(&child).build().unwrap();
    assert_eq!(extended.run(eval, &tree, &mut ()).unwrap_err().code(), "foreign-tree");

    for factor in [10, 100] {
        let scaled = Actions::new()
            .on_node(["number", "Sum_plus"], |cx| cx.inherited())
            .on_node("Term", |cx| Ok(cx.inherited()? * 10));
        semantics.add_actions(eval, scaled).unwrap();
        warm_up(&semantics, eval);
        assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 3 * factor);
    }
}
