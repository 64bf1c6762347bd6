use std::num::ParseIntError;

use ohmic_semantics::{ActionError, Actions, Cx, EvalErrorKind, Evaluator, Semantics};
use pretty_assertions::assert_eq;

use crate::{calculator, grammar, run, sum_actions, sums};

#[test]
fn evaluates_trees_nodes_and_owned_nodes_on_any_thread() {
    fn is_send<T: Send + 'static>() {}
    is_send::<Evaluator>();
    assert_eq!(size_of::<ActionError>(), size_of::<usize>());

    let (semantics, eval) = calculator();
    let tree = semantics.grammar().parse("1 + (2 + 3) + [4, 5] + []").unwrap();
    let paren = tree.root().descendants().find(|node| node.case_name() == Some("paren")).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 15));
        scope.spawn(|| assert_eq!(semantics.run(eval, paren, &mut ()).unwrap(), 5));
    });
    assert_eq!(semantics.run(eval, &paren.to_owned_node(), &mut ()).unwrap(), 5);
}

#[test]
fn an_argument_holds_below_its_node_and_state_holds_everywhere() {
    let mut semantics = Semantics::new(&sums());
    let actions = Actions::<(), Vec<u32>, u32>::new()
        .on("Sum_plus", |cx, [left, _, right]| cx.eval(left).and_then(|()| cx.eval(right)))
        .on("Term_paren", |cx, [_, inner, _]| cx.eval_with(inner, cx.argument() + 1))
        .on_node("number", |cx| {
            let depth = *cx.argument();
            cx.state().push(depth);
            Ok(())
        });
    let depths = semantics.add_operation("depths", actions).unwrap();
    let (tree, mut seen) = (semantics.grammar().parse("1+((2)+3)+4").unwrap(), Vec::new());
    semantics.run(depths, &tree, &mut seen).unwrap();
    semantics.run_with(depths, &tree, &mut seen, 10).unwrap();
    assert_eq!(seen, [0, 2, 1, 0, 10, 12, 11, 10]);
}

#[test]
fn operations_call_each_other_by_handle_and_by_name() {
    let (mut semantics, eval) = calculator();
    let describe = Actions::<String, u32>::new()
        .on("Term_list", |cx, [_, items, _]| {
            let count = cx.semantics().operation::<usize, u32, ()>("count")?;
            Ok(format!("{:?}", cx.call_all(count, items)?))
        })
        .on_node("Sum_plus", move |cx| Ok(cx.run(eval, cx.node(), &mut ())?.to_string()));
    let describe = semantics.add_operation("describe", describe).unwrap();
    let count = Actions::<usize, u32>::new().on_node("Exp", move |cx| {
        *cx.state() += 1;
        Ok(cx.call(describe, cx.node())?.len())
    });
    semantics.add_operation("count", count).unwrap();

    let (tree, mut calls) = (semantics.grammar().parse("[99+1, [1+1, 5+5]]").unwrap(), 0);
    assert_eq!(semantics.run(describe, &tree, &mut calls).unwrap(), "[3, 6]");
    assert_eq!(calls, 4);
    assert_eq!(semantics.names().collect::<Vec<_>>(), ["eval", "describe", "count"]);
}

#[test]
fn fallbacks_take_what_no_action_names() {
    let actions = Actions::<String>::new()
        .on_terminal(|cx| Ok(format!("'{}'", cx.text())))
        .on_iteration(|cx| Ok(format!("[{}]", cx.eval_all(cx.node())?.join(" "))))
        .on_node(["b", "c"], |cx| Ok(cx.text().to_uppercase()))
        .on_any_rule(|cx| {
            let children: Result<Vec<_>, _> = cx.node().children().map(|x| cx.eval(x)).collect();
            Ok(format!("{}({})", cx.node().rule_name().unwrap(), children?.join(" ")))
        });
    let grammar = grammar(r#"S = a b* "x"? c  a = "a"  b = "b"  c = "c" "d""#);
    assert_eq!(run(&grammar, actions, "a b b cd").unwrap(), "S(a('a') [B B] [] CD)");
}

#[test]
fn optionals_map_in_one_call() {
    let grammar = grammar(r#"S = a? b?  a = "a"  b = "b""#);
    let actions = Actions::<String>::new()
        .on("S", |cx, [a, b]| {
            let optionals = (cx.eval_optional(a)?, cx.eval_optional(b)?);
            let same = cx.semantics().operation::<String, (), ()>("op")?;
            assert_eq!((cx.call_optional(same, a)?, cx.call_optional(same, b)?), optionals);
            Ok(format!("{optionals:?} {:?} {:?}", cx.eval_all(a)?, cx.eval_all(b)?))
        })
        .on_terminal(|cx| Ok(cx.text().into()));
    assert_eq!(run(&grammar, actions, "b").unwrap(), r#"(None, Some("b")) [] ["b"]"#);
}

#[test]
fn labels_reach_children_in_any_alternative() {
    let grammar = grammar(r#"S = key:letter "=" value:digit | value:digit "<" key:letter"#);
    let pick = |label: &'static str| {
        Actions::<String>::new().on_node("S", move |cx| Ok(cx.labelled(label)?.text().into()))
    };
    assert_eq!(run(&grammar, pick("key"), "a=1").unwrap(), "a");
    assert_eq!(run(&grammar, pick("key"), "1<b").unwrap(), "b");
    let error = run(&grammar, pick("name"), "a=1").unwrap_err();
    assert_eq!(error.to_string(), "input:1:1: `S` has no child labelled `name`");
    assert_eq!(error.diagnostic().hints(), ["its labels are `key`, `value`"]);
}

#[test]
fn a_missing_action_names_the_chain_that_led_to_it() {
    let only_sums = || Actions::<u64>::new().forward("Sum_plus", 2);
    let error = run(&sums(), only_sums(), "1 + (2)").unwrap_err();
    assert_eq!((error.kind(), error.code()), (EvalErrorKind::MissingAction, "missing-action"));
    assert_eq!(
        error.to_string(),
        "input:1:5: `op` has no action for `Term_paren`, reached through \
         op: Exp > Sum > Sum_plus > Term"
    );
    assert_eq!(
        run(&sums(), only_sums(), "7").unwrap_err().to_string(),
        "input:1:1: `op` has no action for an iteration, reached through op: Exp > Sum > Term > number"
    );

    let deep = "(".repeat(500) + "1" + &")".repeat(500);
    let error = run(&sums(), only_sums().forward("Term_paren", 1), &deep).unwrap_err().to_string();
    assert!(error.contains("through ... > ") && error.len() < 400, "{error}");
}

#[test]
fn a_users_error_comes_back_by_type_with_its_place() {
    let error = run(&sums(), sum_actions(), "1 +\n 99999999999999999999").unwrap_err();
    assert_eq!(error.to_string(), "input:2:2: number too large to fit in target type");
    assert!(error.report().to_string().contains("99999999999999999999"));
    let error = error.downcast::<std::fmt::Error>().unwrap_err();
    assert_eq!(error.downcast::<ParseIntError>().ok(), "99999999999999999999".parse::<u64>().err());
}

#[test]
fn an_action_can_catch_an_error_and_raise_its_own() {
    let actions = Actions::<u8>::new()
        .on("Sum_plus", |cx, [left, _, right]| match cx.eval(right) {
            Err(error) if error.downcast_ref::<ParseIntError>().is_some() => Err(cx
                .error("too big")
                .at(right)
                .with_related(left, "added to this")
                .with_code("overflow")),
            other => other,
        })
        .on_node("number", |cx| Ok(cx.text().parse()?));
    let error = run(&sums(), actions, "1 + 256").unwrap_err();
    assert_eq!((error.code(), error.to_string().as_str()), ("overflow", "input:1:5: too big"));
    assert_eq!(error.diagnostic().related()[0].span().range(), 0..1);
}

#[test]
fn an_error_can_point_into_a_token() {
    for (part, span) in [(1..3, 3..5), (3..usize::MAX, 5..6), (9..10, 6..6)] {
        let fail = move |cx: &mut Cx<()>| Err(cx.error("no").at_part(cx.node(), part.clone()));
        let error = run(&sums(), Actions::new().on_node("number", fail), "  1234 ").unwrap_err();
        assert_eq!(error.diagnostic().span().unwrap().range(), span);
    }
}

#[test]
fn an_error_from_a_nested_run_keeps_its_place_and_type() {
    let (inner, eval) = calculator();
    let actions = Actions::<u64>::new().on_node("Exp", move |_| {
        Ok(inner.run(eval, &inner.grammar().parse("0 + 99999999999999999999")?, &mut ())?)
    });
    let error = run(&sums(), actions, "1").unwrap_err();
    assert!(error.to_string().starts_with("input:1:5: number too large"));
    assert!(error.downcast_ref::<ParseIntError>().is_some());
}

#[test]
fn foreign_trees_and_handles_are_errors() {
    let ((mut semantics, eval), (_, foreign)) = (calculator(), calculator());
    let own = semantics.grammar().parse("1").unwrap();
    let other = sums().parse("1").unwrap();
    let error = semantics.run(eval, &other, &mut ()).unwrap_err();
    assert_eq!(error.kind(), EvalErrorKind::ForeignTree);
    assert!(error.to_string().contains("two different loads of `Sums`"));
    let error = semantics.run(foreign, &own, &mut ()).unwrap_err();
    assert_eq!(error.kind(), EvalErrorKind::ForeignHandle);
    assert_eq!(
        semantics.add_actions(foreign, Actions::new()).unwrap_err().code(),
        "foreign-handle"
    );

    semantics
        .add_actions(eval, Actions::new().on_node("number", move |cx| cx.eval(&other)))
        .unwrap();
    assert_eq!(semantics.run(eval, &own, &mut ()).unwrap_err().kind(), EvalErrorKind::ForeignTree);
}

#[test]
fn evaluating_a_list_as_one_node_points_at_eval_all() {
    let lists = grammar(r#"L = "[" ListOf<digit, ","> "]""#);
    for input in ["[]", "[1, 2]"] {
        let error = run(&lists, Actions::<()>::new().forward("L", 1), input).unwrap_err();
        assert!(error.diagnostic().hints()[0].starts_with("`cx.eval_all`"), "{error:?}");
    }
}
