use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{SUM, Site, items};

const SKIP: u64 = 1;
const LAST_TRY: u64 = 4;

/// One traced match.
struct Chart<'s>(&'s Site, Value);

struct Bar {
    id: Value,
    label: String,
    role: u64,
    is_match: bool,
    span: Value,
    inside: Value,
}

impl Chart<'_> {
    fn list(&self, id: &Value) -> Vec<Bar> {
        if id.is_null() {
            return Vec::new();
        }
        let batch = self.0.call("bars", json!({ "run": self.1["run"], "lists": [id] }));
        let bar = |row: &Value| Bar {
            id: row[0].clone(),
            label: items(&batch["terms"])[row[1].as_u64().unwrap() as usize]["label"]
                .as_str()
                .unwrap()
                .into(),
            role: row[2].as_u64().unwrap(),
            is_match: row[3] == 1,
            span: json!([row[4], row[5]]),
            inside: row[6].clone(),
        };
        items(&batch["lists"][id.to_string()]).iter().map(bar).collect()
    }

    /// What matched, with `✗` for each failure if `has_failures`.
    fn outline(&self, id: &Value, has_failures: bool) -> String {
        let bars = self.list(id).into_iter().filter(|bar| bar.is_match || has_failures);
        let outline = |bar: Bar| match bar {
            Bar { role: SKIP, .. } => "·".to_owned(),
            Bar { role: LAST_TRY, .. } => format!("↻{}", bar.label),
            Bar { is_match: false, .. } => format!("✗[{}]", bar.label),
            _ if bar.inside.is_null() || bar.label == "number" => bar.label,
            _ => format!("{}({})", bar.label, self.outline(&bar.inside, has_failures)),
        };
        bars.map(outline).collect::<Vec<_>>().join(" ")
    }

    /// The bars that lead to an expectation.
    fn path(&self, index: usize) -> Vec<Bar> {
        let located = self.0.call("locate", json!({ "run": self.1["run"], "index": index }));
        let mut list = json!(0);
        let descend = |id: &Value| {
            let bar = self.list(&list).into_iter().find(|bar| bar.id == *id).unwrap();
            list = bar.inside.clone();
            bar
        };
        items(&located["path"]).iter().map(descend).collect()
    }
}

fn outline(text: &str, input: &str, has_failures: bool) -> String {
    let site = Site::new();
    Chart(&site, site.trace(text, input)).outline(&json!(0), has_failures)
}

#[test]
fn left_recursion_nests_as_in_the_tree() {
    assert_eq!(
        outline(SUM, "1+2 +3", false),
        r#"Exp(Exp_plus(Exp(Exp_plus(Exp(Term(number)) "+" Term(number))) · "+" Term(number))) end"#
    );
    assert_eq!(
        outline(
            r#"G { a = b  b = a "x" -- more
            | "y" }"#,
            "yx",
            true
        ),
        r#"a(b(b_more(a(b(✗[b_more] "y")) "x")) ↻a) end"#
    );
}

#[test]
fn a_reused_result_has_its_bars_and_arguments_are_filled_in() {
    let text = r#"G { s = twice<"a"> "!" | twice<"a"> "?"  twice<x> = x x }"#;
    assert_eq!(outline(text, "aa?", false), r#"s(twice<"a">("a" "a") "?") end"#);
}

#[test]
fn what_matched_in_a_failed_part_is_not_among_the_results() {
    let text = r#"G { s = ("a" "b")? ("a"{3})? ~"b" any }"#;
    assert_eq!(outline(text, "a", true), r#"s(✗["a" "b"] ✗["a"{3}] ~"b"(✗["b"]) any) end"#);
}

#[test]
fn every_expectation_leads_to_a_bar_that_failed_there() {
    let site = Site::new();
    // The farthest failure is in the first step of a left recursion that grows twice more.
    let early = r#"G { e = e "+" n -- plus
        | n  n = "1" ("+1+1+" "x")? }"#;
    for (text, input, labels) in [
        (SUM, "1 + (2 + *", &[r#""(""#, "number"][..]),
        (SUM, "1 2", &[r#""+""#, "end"]),
        (early, "1+1+1+y", &[r#""x""#, r#""1""#]),
        (
            r#"G { s = ~"a" any | caseInsensitive<"b"> }"#,
            "a",
            &[r#"~"a""#, r#"caseInsensitive<"b">"#],
        ),
        (r#"G { s (a text) = "'" digit }"#, "'x", &["s", "digit"]),
    ] {
        let chart = Chart(&site, site.trace(text, input));
        let failures = items(&chart.1["verdict"]["failures"]).iter();
        let places = failures.flat_map(|it| items(&it["expected"]).iter().map(|_| &it["offset"]));
        let last_label = |(index, offset): (usize, &Value)| {
            let bar = chart.path(index).pop().unwrap();
            assert_eq!((bar.is_match, &bar.span[0]), (false, offset));
            bar.label
        };
        assert_eq!(places.enumerate().map(last_label).collect::<Vec<_>>(), labels, "{input}");
    }
}

#[test]
fn a_deep_match_overflows_no_stack() {
    let site = Site::new();
    let run = site.trace(r#"G { s = "(" s }"#, &"(".repeat(20_000))["run"].take();
    let located = site.call("locate", json!({ "run": run }));
    assert_eq!(items(&located["path"]).len(), 20_002);
}
