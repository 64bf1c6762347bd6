use ohmic_semantics::{Actions, EvalErrorKind, Semantics, to_ast};
use pretty_assertions::assert_eq;

use crate::{calculator, sum_actions, sums};

fn on_stack(bytes: usize, test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(bytes).spawn(test).unwrap().join().unwrap();
}

fn nested(depth: usize) -> String {
    "(".repeat(depth) + "7" + &")".repeat(depth)
}

#[test]
fn a_sum_of_a_million_terms_evaluates() {
    on_stack(2 << 20, || {
        let (semantics, eval) = calculator();
        let tree = semantics.grammar().parse("1+".repeat(999_999) + "1").unwrap();
        assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 1_000_000);
    });
}

#[test]
fn deep_input_is_not_recursion() {
    on_stack(2 << 20, || {
        let (mut semantics, eval) = calculator();
        semantics.add_actions(eval, Actions::new().on_any_rule(|cx| cx.inherited())).unwrap();
        let value = semantics.add_attribute("value", sum_actions()).unwrap();
        semantics.set_recursion_limit(0);
        let tree = semantics.grammar().parse(nested(50_000)).unwrap();
        assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 7);
        assert_eq!(semantics.evaluator().get(value, &tree).unwrap(), 7);
    });
}

#[test]
fn large_actions_fit_a_small_stack() {
    let (mut semantics, eval) = calculator();
    let large = Actions::new().on_node("Term_paren", |cx| {
        let ballast = std::hint::black_box([1u8; 32 << 10]);
        Ok(cx.inherited()? + u64::from(std::hint::black_box(&ballast)[9]))
    });
    semantics.add_actions(eval, large).unwrap();
    let tree = semantics.grammar().parse(nested(1000)).unwrap();
    on_stack(64 << 10, move || assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 1007));
}

#[test]
fn runaway_recursion_meets_the_limit_whatever_its_period() {
    for period in [0, 1, 126, 127, 128, 300] {
        let mut semantics = Semantics::new(&sums());
        let actions =
            Actions::<(), usize>::new().forward("Term_paren", 1).on_node("number", |cx| {
                *cx.state() += 1;
                cx.eval(cx.node().tree())
            });
        let again = semantics.add_operation("again", actions).unwrap();
        semantics.set_recursion_limit(20_000);
        let (tree, mut turns) = (semantics.grammar().parse(nested(period)).unwrap(), 0);
        let error = semantics.run(again, &tree, &mut turns).unwrap_err();
        assert_eq!(error.kind(), EvalErrorKind::RecursionLimit);
        assert!((19_000..40_000).contains(&(turns * (period + 1))), "{period}: {turns}");
    }
}

#[test]
fn a_deep_ast_is_built_printed_copied_and_dropped() {
    on_stack(2 << 20, || {
        const TERMS: usize = 100_000;
        let ast = to_ast(&sums().parse("1+".repeat(TERMS) + "1").unwrap());
        let expected =
            r#"{"type":"Sum_plus","0":"#.repeat(TERMS) + r#""1""# + &r#","2":"1"}"#.repeat(TERMS);
        assert!(ast.to_string() == expected);
        assert!(ast.clone() == ast);
        #[cfg(feature = "serde")]
        assert!(serde_json::to_string(&ast).unwrap() == expected);
    });
}
