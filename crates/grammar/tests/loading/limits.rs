//! Huge grammars give an answer or a `limit` error. Quadratic work would not end in time.

use ohmic_grammar::{Limit, Limits, Loader};
use pretty_assertions::assert_eq;

use crate::{errors_of, warnings_of};

const MANY: usize = 21_000;

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn codes(text: &str) -> Vec<&'static str> {
    errors_of(text).iter().map(|error| error.code()).collect()
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("G {{ a = {}any{} }}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(codes(&nested(200)), [""; 0]);
    assert_eq!(codes(&nested(201)), ["limit"]);
    assert_eq!(codes(&nested(100_000)), ["limit"]);
    assert_eq!(codes(&format!("G {{ a = {}", "a<".repeat(100_000))), ["limit"]);
}

#[test]
fn an_error_names_its_limit() {
    let limits = Limits::default().with_grammar_nesting(3).with_rule_instances(1);
    let limit =
        |text: &str| Loader::new().with_limits(limits.clone()).load(text).unwrap_err().limit();
    assert_eq!(limit("G { a = ((((any)))) }"), Some(Limit::GrammarNesting));
    let lineage = repeat(9, |i| format!("G{} <: G{i} {{}}\n", i + 1));
    assert_eq!(limit(&format!("G0 {{}} {lineage}")), Some(Limit::GrammarNesting));
    let rules = repeat(1000, |i| format!("r{i} = any\n"));
    let heirs = repeat(1000, |i| format!("H{i} <: G {{}}\n"));
    assert_eq!(limit(&format!("G {{ {rules} }} {heirs}")), Some(Limit::RuleInstances));
    assert_eq!(limit("G { a = b }"), None);
}

#[test]
fn a_raised_limit_does_not_overflow_the_stack() {
    let text = format!("G {{ a = x:{}any{} }}", "&(".repeat(MANY), ")".repeat(MANY));
    let loader = Loader::new().with_limits(Limits::default().with_grammar_nesting(MANY));
    let grammars = loader.load(text).unwrap();
    let body = grammars.last().rule("a").unwrap().body();
    assert_eq!(body.to_string().matches('&').count(), MANY);
    assert_eq!(body.children()[0].label(), Some("x"));
    assert!(grammars.warnings().is_empty());
}

#[test]
fn long_chains_of_rules() {
    let chain = repeat(MANY, |i| format!("r{i} = r{}\n", i + 1));
    assert!(warnings_of(&format!("G {{ a = r0* {chain} r{MANY} = any }}")).is_empty());
    let cycle = warnings_of(&format!("G {{ {chain} r{MANY} = r0 }}"));
    assert_eq!(cycle.iter().map(|warning| warning.code()).collect::<Vec<_>>(), ["no-base-case"]);
}

#[test]
fn many_alternatives() {
    let words = repeat(MANY, |i| format!("| \"{i};\" "));
    assert_eq!(warnings_of(&format!("G {{ a = {words} | \"7;7\" }}")).len(), 1);
}

#[test]
fn many_errors() {
    let text = format!("G {{ {} }}", repeat(2000, |i| format!("rule{i} = missing{i}\n")));
    let error = Loader::new().load(text).unwrap_err();
    assert_eq!(error.diagnostics().len(), 2000);
    assert!(error.report().to_string().ends_with("and 1900 more\n"));
    assert_eq!(codes(&format!("G {{\n{}", "a = (;\n".repeat(MANY))).len(), 51);
}

#[test]
fn inheritance_is_limited() {
    let chain = format!("G0 {{}} {}", repeat(5000, |i| format!("G{} <: G{i} {{}}\n", i + 1)));
    assert_eq!(codes(&chain), ["limit"]);
    let limits = Limits::default().with_grammar_nesting(5000).with_rule_instances(1 << 20);
    let last = Loader::new().with_limits(limits).load(chain).unwrap().last().clone();
    assert_eq!(last.name(), "G5000");
    std::thread::Builder::new().stack_size(192 << 10).spawn(|| drop(last)).unwrap().join().unwrap();

    let rules = repeat(3000, |i| format!("r{i} = any\n"));
    let children = repeat(3000, |i| format!("G{i} <: Big {{}}\n"));
    assert_eq!(codes(&format!("Big {{ {rules} }} {children}")), ["limit"]);
}

#[test]
fn arguments_that_grow() {
    let doubling = repeat(40, |i| format!("r{i}<p> = r{0}<(p | p)> r{0}<p>\n", i + 1));
    let text = format!("G {{ a = r0<\"x\">* unicodeChar<\"L\"> {doubling} r40<p> = p }}");
    assert_eq!(codes(&text), [""; 0]);

    // Each rule mixes one more argument in, so the combinations double.
    let names = (0..30).map(|i| format!("p{i}")).collect::<Vec<_>>();
    let (all, rest) = (names.join(","), names[1..].join(","));
    let mixing = format!("r<{all}> = r<{rest},\"a\"> | r<{rest},\"b\"> | caseInsensitive<p0>");
    let loader = Loader::new().with_limits(Limits::default().with_rule_instances(500));
    assert_eq!(loader.load(format!("G {{ {mixing} }}")).unwrap_err().code(), "limit");
}

#[test]
fn long_names_are_not_copied_without_end() {
    let (name, uses) = ("p".repeat(100_000), "x ".repeat(5000));
    let cases = repeat(5000, |i| format!("| any -- c{i}\n"));
    let loader = Loader::new().with_limits(Limits::default().with_rule_instances(500));
    for text in [
        format!("G {{ {name} = {cases} }}"),
        format!("G {{ a<{name}> = {cases} }}"),
        format!("G {{ a<x> = {uses} }} H <: G {{ a<{name}> := ... }}"),
    ] {
        assert_eq!(loader.load(text).unwrap_err().code(), "limit");
    }
}
