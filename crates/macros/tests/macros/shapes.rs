//! What the accessors give for each kind of expression.

use ohmic::{Actions, Node, NodeKind, Semantics, Tree};
use pretty_assertions::assert_eq;

ohmic::grammar!(mod shapes = "tests/macros/grammars/shapes.ohm");

use shapes::*;

fn parse(start: &str, input: &str) -> Tree {
    GRAMMAR.parser().with_start(start).unwrap().parse(input).unwrap()
}

fn root<'t, T: TryFrom<Node<'t>, Error = ohmic::NodeTypeError>>(tree: &'t Tree) -> T {
    tree.root().try_into().unwrap()
}

fn texts<'t>(items: impl IntoIterator<Item = impl Into<Node<'t>>>) -> Vec<&'t str> {
    items.into_iter().map(|item| item.into().text()).collect()
}

#[test]
fn cases_are_variants_and_children_go_by_label_or_rule() {
    fn value(sum: Sum<'_>) -> i32 {
        let digit = |digit: Digit<'_>| digit.text().parse::<i32>().unwrap();
        match sum.case() {
            SumCase::Plus(plus) => value(plus.left()) + digit(plus.right()),
            SumCase::Minus(minus) => value(minus.sum()) - digit(minus.digit()),
            SumCase::Digit(only) => digit(only),
        }
    }
    assert_eq!(value(root(&parse("Sum", "9 - 4 + 2"))), 7);
    let tree = parse("Lone", "a");
    let LoneCase::Only(only) = root::<Lone>(&tree).case();
    assert_eq!(only.letter().text(), "a");
}

#[test]
fn optionals_are_options() {
    let (full, bare) = (parse("Function", "async f(): 1 2"), parse("Function", "g()"));
    let (full, bare): (Function, Function) = (root(&full), root(&bare));
    assert_eq!(texts(full.async_()), ["async"]);
    assert_eq!([texts(full.digit_1()), texts(full.digit_2())], [["1"], ["2"]]);
    assert!(bare.async_().is_none() && bare.digit_1().is_none());
}

#[test]
fn lists_iterate_without_separators() {
    let tree = parse("Function", "f(a, b = 1, c)");
    let parameters = root::<Function>(&tree).parameter();
    assert_eq!((parameters.len(), parameters.text()), (3, "a, b = 1, c"));
    assert_eq!(texts(parameters.clone().rev()), ["c", "b = 1", "a"]);
    assert_eq!(texts(parameters.clone().filter_map(Parameter::default)), ["1"]);
    assert_eq!(format!("{parameters:?}").matches("Parameter@").count(), 3);
    assert_eq!(root::<Function>(&parse("Function", "f()")).parameter().len(), 0);
}

#[test]
fn repetitions_nest_and_count() {
    let tree = parse("Table", "a: 1 2; b:;");
    let table: Table = root(&tree);
    let rows: Vec<_> =
        table.letter().zip(table.digit()).map(|(a, b)| (a.text(), texts(b))).collect();
    assert_eq!(rows, [("a", vec!["1", "2"]), ("b", vec![])]);

    let tree = parse("counted", "12ab");
    let counted: Counted = root(&tree);
    assert_eq!(texts(counted.digit()), ["1", "2"]);
    assert_eq!((counted.letter_1().text(), texts(counted.letter_2())), ("a", vec!["a", "b"]));
}

#[test]
fn inner_choices_are_enums() {
    let describe = |input| {
        let tree = parse("Comparison", input);
        let comparison: Comparison = root(&tree);
        let operator = match comparison.operator() {
            ComparisonOperator::LessEquals(_) => "at most",
            ComparisonOperator::Less(_) => "below",
            ComparisonOperator::In(_) => "within",
            ComparisonOperator::Terminal(_) => "other",
        };
        (operator, matches!(comparison.letter_or_digit(), ComparisonLetterOrDigit::Letter(_)))
    };
    assert_eq!(
        ["1 <= a", "1 < 2", "1 in 2", "1 # b"].map(describe),
        [("at most", true), ("below", false), ("within", false), ("other", true)]
    );

    let tree = parse("Mixed", "a 1 b");
    let letters = root::<Mixed>(&tree).cases().filter(|one| matches!(one, MixedCase::Letter(_)));
    assert_eq!(texts(letters), ["a", "b"]);
}

#[test]
fn a_choice_may_mix_repetitions() {
    let describe = |input| match root::<Either>(&parse("either", input)).case() {
        EitherCase::Iteration(letters) => format!("letters {:?}", texts(letters)),
        EitherCase::NonemptyListOfToken(lists) => {
            format!("digits {:?}", texts(lists.flat_map(Bracketed::digit)))
        }
        EitherCase::Optional(marks) => format!("{} marks", marks.len()),
    };
    assert_eq!(
        ["ab", "[1,2][3]", "!", ""].map(describe),
        [r#"letters ["a", "b"]"#, r#"digits ["1", "2", "3"]"#, "1 marks", "0 marks"]
    );
}

#[test]
fn a_label_follows_its_alternative() {
    for (input, to, arrow) in [("a -> 1", "1", false), ("2 <- a", "2", true), ("a = b", "b", false)]
    {
        let tree = parse("Move", input);
        let step: Move = root(&tree);
        let from: Letter = step.from();
        assert_eq!((from.text(), step.to().text(), step.arrow().is_some()), ("a", to, arrow));
        assert_eq!(matches!(step.to(), MoveTo::Letter(_)), to == "b");
    }
}

#[test]
fn types_see_through_apply_syntactic() {
    let tree = parse("template_sum", "${1 + 2 }");
    assert_eq!(root::<TemplateSum>(&tree).sum().text(), "1 + 2");
    let tree = parse("template_other", "$ 1, 2");
    let TemplateOtherChild1::ListOf(digits) = root::<TemplateOther>(&tree).child_1() else {
        panic!("it is a list");
    };
    assert_eq!(texts(digits), ["1", "2"]);
}

#[test]
fn an_argument_is_a_plain_node() {
    let tree = parse("Generic", "(a) bc");
    let generic: Generic = root(&tree);
    assert_eq!(Letter::try_from(generic.boxed().item()).unwrap().text(), "a");
    let MaybeCase::Iteration(items) = generic.maybe().case() else { panic!("it repeats") };
    assert_eq!(items.map(Node::rule_name).collect::<Vec<_>>(), [Some("letter"); 2]);

    let tree = parse(r#"Maybe<"x">"#, "x");
    let MaybeCase::Argument(node) = root::<Maybe>(&tree).case() else { panic!("it is no digit") };
    assert_eq!(node.kind(), NodeKind::Terminal);
}

#[test]
fn conversion_is_checked() {
    let tree = parse("Sum", " 1 + 2");
    assert_eq!(Node::from(root::<Sum>(&tree)), tree.root());
    let error = Table::try_from(tree.root()).unwrap_err();
    assert_eq!(error.code(), "node-type");
    assert_eq!(error.to_string(), "input:1:2: expected a node of `Table`, found one of `Sum`");
    assert!(error.report().to_string().contains("1 + 2"));
    let plus = tree.root().child(0).unwrap().child(1).unwrap();
    assert!(Sum::try_from(plus).unwrap_err().to_string().ends_with("found a terminal"));

    let other = GRAMMAR.extend(r#"More <: Shapes { Sum += "x" }"#).unwrap().parse("x").unwrap();
    let error = Sum::try_from(other.root()).unwrap_err();
    assert!(error.to_string().ends_with("found a node of another grammar, `More`"));
}

#[test]
fn closures_take_typed_nodes() {
    let actions = Actions::<usize>::new()
        .on_node("Function", |cx| {
            let function = Function::try_from(cx.node())?;
            Ok(cx.eval(function.letter())? + cx.eval_all(function.parameter())?.len())
        })
        .on_node("letter", |_| Ok(100))
        .on_node("Parameter", |_| Ok(0));
    let mut semantics = Semantics::new(&GRAMMAR);
    let count = semantics.add_operation("count", actions).unwrap();
    let tree = parse("Function", "f(a, b)");
    assert_eq!(semantics.run(count, root::<Function>(&tree), &mut ()).unwrap(), 102);
}
