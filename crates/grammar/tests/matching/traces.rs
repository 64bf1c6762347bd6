//! Traces, events and profiles.

use ohmic_grammar::{Event, Grammar, Limits, MatchErrorKind, Parser, TraceOptions};
use pretty_assertions::assert_eq;

const SUMS: &str = r#"G {
  Sum = Sum "+" one<"x"> -- plus
      | one<"x">
  one<p> = p
}"#;

fn parser() -> Parser {
    Grammar::new(SUMS).unwrap().parser()
}

fn print(input: &str, options: TraceOptions) -> String {
    parser().trace(input, &options).to_string()
}

#[test]
fn a_trace_shows_arguments_reuse_and_growth() {
    let expected = r#"1:1     ✓ Sum  ⇒ "x +x"
1:1       ✓ Sum_plus | one<"x">  ⇒ "x"
1:1         ✗ Sum_plus
1:1         ✓ one<"x">  ⇒ "x"
1:1       ✓ Sum_plus | one<"x">  ⇒ "x +x"  (growth step 1)
1:1         ✓ Sum_plus  ⇒ "x +x"
1:1       ✓ Sum_plus | one<"x">  ⇒ "x"  (growth step 2)
1:1         ✗ Sum_plus
1:1         ✓ one<"x">  ⇒ "x"  (reused)
1:5     ✓ end  ⇒ ""
"#;
    assert_eq!(print("x +x", TraceOptions::default().with_depth(3)), expected);
}

#[test]
fn filters_choose_rules_ranges_and_spaces() {
    let only_one = || TraceOptions::default().with_rule("one");
    assert_eq!(
        print("x +x", only_one().with_range(3..4)),
        "1:4     ✓ one<\"x\">  ⇒ \"x\"\n1:4       ✓ \"x\"  ⇒ \"x\"\n"
    );
    assert_eq!(print("x +x", only_one().with_depth(1)).lines().count(), 3);
    assert!(!print("x +x", TraceOptions::default()).contains("spaces"));
    assert!(print("x +x", TraceOptions::default().with_spaces(true)).contains("✓ spaces  ⇒ \" \""));
    let short = parser().trace("x +x", &TraceOptions::default().with_max_attempts(4));
    assert!(short.is_truncated() && short.nodes().count() == 4 && short.error().is_none());
}

#[test]
fn an_attempt_knows_its_place_and_its_original() {
    let trace = parser().trace("x+y", &TraceOptions::default());
    let failure = trace.error().unwrap().failure().unwrap();
    let culprit = trace
        .nodes()
        .map(|node| node.attempt())
        .find(|attempt| attempt.span().start() == 2 && attempt.expectation().is_some());
    assert_eq!(culprit.unwrap().expectation().as_slice(), failure.expected());
    assert_eq!(&SUMS[culprit.unwrap().expr().span().range()], "\"x\"");
    let seed = trace
        .nodes()
        .find(|node| node.attempt().is_reused() && node.attempt().outcome() == Some(true))
        .unwrap();
    assert_eq!(seed.attempt().rule().unwrap().name(), "Sum");
    assert_eq!(
        seed.original().unwrap().index(),
        trace.roots().next().unwrap().children().next().unwrap().index()
    );
}

#[test]
fn a_match_that_is_cut_off_keeps_its_trace() {
    let endless = Grammar::new("G { s = many<\"\">  many<p> = p* }").unwrap().parser();
    let trace = endless.trace("a", &TraceOptions::default());
    assert_eq!(trace.error().unwrap().kind(), MatchErrorKind::EndlessLoop);
    assert_eq!(
        trace.to_string(),
        "1:1     … s\n1:1       … many<\"\">\n1:1         … \"\"*\n1:1           ✓ \"\"  ⇒ \"\"\n"
    );
    let trace = parser()
        .with_limits(Limits::default().with_budget(20))
        .trace("x+x", &TraceOptions::default());
    assert_eq!(trace.error().unwrap().code(), "limit");
    assert!(trace.nodes().count() > 3);
}

#[test]
fn a_listener_hears_what_a_trace_keeps() {
    let (mut open, mut entered) = (Vec::new(), Vec::new());
    let result = parser().listen("x + x +", |event| match event {
        Event::Enter(attempt) => {
            open.push(attempt.to_string());
            entered.push(attempt.to_string());
        }
        Event::Match(attempt) | Event::Fail(attempt) => {
            assert_eq!(open.pop(), Some(attempt.to_string()));
            assert_eq!(attempt.outcome(), Some(matches!(event, Event::Match(_))));
        }
        other => panic!("{other:?}"),
    });
    assert_eq!(result.unwrap_err().failure().unwrap().offset(), 7);
    let trace = parser().trace("x + x +", &TraceOptions::default().with_spaces(true));
    assert_eq!(entered, trace.nodes().map(|node| node.attempt().to_string()).collect::<Vec<_>>());
    assert!(open.is_empty());
}

#[test]
fn a_profile_counts_each_rule() {
    let profile = parser().profile("x+x");
    let counts = |name| {
        let rule = profile.rules().iter().find(|rule| rule.name() == name).unwrap();
        (rule.attempts(), rule.failures(), rule.repeats(), rule.steps())
    };
    assert_eq!(counts("one"), (3, 0, 1, 2));
    assert_eq!(counts("Sum_plus").0, 3);
    assert_eq!(counts("Sum_plus").1, 2);
    assert!(profile.rules().is_sorted_by_key(|rule| std::cmp::Reverse(rule.steps())));
}
