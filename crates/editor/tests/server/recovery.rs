use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Site, items};

const LIST: &str = r#"List { Items = Item*  Item = "let" name "=" digit ";"  name = letter }"#;

/// The rows with a flaw, in the order of the page.
fn flaws(row: &Value, found: &mut Vec<Value>) {
    if row["is_missing"] == true {
        found.push(json!({ "missing": row["span"] }));
    }
    for index in 0..=items(&row["children"]).len() {
        let here = items(&row["discarded"]).iter().filter(|it| it[0] == index);
        found.extend(here.map(|it| json!({ "discarded": it[1] })));
        row["children"].get(index).into_iter().for_each(|child| flaws(child, found));
    }
}

#[test]
fn every_error_is_listed_and_is_in_the_tree() {
    let (site, input) = (Site::new(), "let a = 1\nlet b = 2;\nlet c = § 3;\nlet d = 4;");
    let run = site.call("match", json!({ "text": LIST, "input": input }))["run"].take();
    let recovery = site.call("recover", json!({ "run": run }));
    let repairs: Value =
        items(&recovery["errors"]).iter().map(|it| it["repair"][0]["text"].clone()).collect();
    assert_eq!(repairs, json!([";", ""]));
    assert_eq!(
        (&recovery["errors"][1]["place"], &recovery["errors"][1]["span"]),
        (&json!("3:9"), &json!([29, 31]))
    );
    assert_eq!(recovery["discarded"], json!([[29, 31]]));

    let (tree, mut found) = (site.call("outline", json!({ "run": run })), Vec::new());
    flaws(&tree, &mut found);
    assert_eq!(found, [json!({ "missing": [9, 9] }), json!({ "discarded": [29, 31] })]);
    let lines = items(&tree["children"][0]["children"]).iter();
    assert_eq!(
        lines.map(|it| it["has_error"] == true).collect::<Vec<_>>(),
        [true, false, true, false]
    );
    assert_eq!(site.post("outline", json!({ "run": run, "ast": true })).status, 422);
}

#[test]
fn text_outside_every_node_is_shown_at_the_root() {
    let site = Site::new();
    let run = site.call("match", json!({ "text": LIST, "input": "let a = 1; §" }))["run"].take();
    site.call("recover", json!({ "run": run }));
    assert_eq!(site.call("outline", json!({ "run": run }))["discarded"], json!([[1, [11, 13]]]));
}
