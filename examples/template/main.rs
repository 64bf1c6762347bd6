//! Two operations over configuration templates: resolve one against JSON, or list its keys.
//!
//!     cargo run --example template -- context.json 'http://${db.host}:${db.port || 5432}'
//!     cargo run --example template -- --keys '${ports[service.name]}'

mod keys;
mod resolve;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use ohmic::{Operation, Semantics, Source};
use serde_json::Value;

use crate::support::{Outcome, Problem};

fn main() -> ExitCode {
    support::finish(run())
}

fn run() -> Outcome<String> {
    let templates = Templates::new()?;
    match support::arguments()?.as_slice() {
        [flag, template] if flag == "--keys" => {
            Ok(templates.keys(template)?.into_iter().map(|key| key + "\n").collect())
        }
        [path, template] => {
            let context = Source::read(path)?.text().parse();
            let mut context = context.map_err(|error| Problem(format!("{path}: {error}")))?;
            let value = templates.resolve(template, &mut context)?;
            Ok(value.map(|value| format!("{value}\n")).unwrap_or_default())
        }
        _ => Err(Problem("usage: template (CONTEXT.json | --keys) TEMPLATE".to_owned())),
    }
}

struct Templates {
    semantics: Semantics,
    resolve: Operation<resolve::Resolved, Value>,
    keys: Operation<keys::Path, Vec<String>>,
}

impl Templates {
    fn new() -> Outcome<Templates> {
        let mut semantics = Semantics::new(ohmic::grammars::template());
        let resolve = semantics.add_operation("resolve", resolve::actions())?;
        let keys = semantics.add_operation("keys", keys::actions(resolve))?;
        Ok(Templates { semantics, resolve, keys })
    }

    /// `None` if the whole template is undefined, and allowed to be.
    fn resolve(&self, template: &str, context: &mut Value) -> Outcome<Option<Value>> {
        let tree = self.semantics.grammar().parse(Source::new("template", template))?;
        Ok(self.semantics.run(self.resolve, &tree, context)?.ok())
    }

    fn keys(&self, template: &str) -> Outcome<Vec<String>> {
        let tree = self.semantics.grammar().parse(Source::new("template", template))?;
        let mut keys = Vec::new();
        self.semantics.run(self.keys, &tree, &mut keys)?;
        Ok(keys)
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use serde_json::json;

    use super::*;

    fn resolve(template: &str) -> Outcome<Option<Value>> {
        let mut context = json!({
            "a": {"b": 1, "k": "v", "odd key": true, "x-v": "nested"},
            "list": [10, [20]],
            "pick": {"name": "k", "index": 1},
            "zero": 0,
            "nothing": null,
        });
        Templates::new()?.resolve(template, &mut context)
    }

    #[track_caller]
    fn check(template: &str, expected: Value) {
        assert_eq!(resolve(template).unwrap(), Some(expected));
    }

    #[track_caller]
    fn check_error(template: &str, column: usize, message: &str) {
        let error = resolve(template).unwrap_err().to_string();
        assert!(error.contains(&format!("template:1:{column} ")), "{error}");
        assert!(error.contains(message), "{error}");
    }

    #[test]
    fn keys_and_indexes() {
        check("${a.b}", json!(1));
        check("${a[\"odd key\"]}", json!(true));
        check("${list[0]}", json!(10));
        check("${a[pick.name]}", json!("v"));
        check("${ list[pick.index][0] }", json!(20));
    }

    #[test]
    fn only_a_whole_string_keeps_its_type() {
        check("${list}", json!([10, [20]]));
        check(" ${a.b}", json!(" 1"));
        check("${a.b}${nothing} ${list}", json!("1null [10,[20]]"));
        check("", json!(""));
        check("$5 $${a} {}", json!("$5 ${a} {}"));
    }

    #[test]
    fn literals_hold_templates() {
        check("${a['x-${a[\"${pick.name}\"]}']}", json!("nested"));
        check("${'${a.b}'}", json!(1));
        check(r#"${"it's \"}\"\n"}"#, json!("it's \"}\"\n"));
        check("${-1.5e1} ${true} ${null}", json!("-15.0 true null"));
    }

    #[test]
    fn operators() {
        check("${a.b == 1.0 && a.k != 'w' && 'a' < 'b' && 2 >= 2 && 1 <= 2}", json!(true));
        check("${a.b == '1' || 1 > 1}", json!(false));
        check("${9007199254740993 > 9007199254740992}", json!(true));
        check("${zero ? 'a' : !missing ? 'b' : 'c'}", json!("b"));
        check("${zero && missing}", json!(0));
    }

    #[test]
    fn or_is_a_fallback() {
        check("${missing.deeper || a.missing || list[9] || zero || 'last'}", json!("last"));
        check("${a.b || a.b.never}", json!(1));
    }

    #[test]
    fn a_question_mark_allows_undefined() {
        assert_eq!(resolve("${a.missing}?").unwrap(), None);
        check("<${a.missing}?>", json!("<>"));
        check("${a.b}?", json!(1));
        check_error("x ${a.missing.deeper}", 5, "`a.missing` is undefined");
    }

    #[test]
    fn errors_are_at_their_place() {
        check_error("${1 && a.b.c}?", 8, "cannot index `a.b`, which is a number");
        check_error("${nothing[0]}", 3, "which is null");
        check_error("${a[list] || 1}", 5, "cannot index with `list`, which is an array");
        check_error("${a.k < 1}", 3, "cannot order a string and a number");
        check_error("${a.}", 5, "a key");
    }

    #[test]
    fn keys_come_from_every_branch() {
        let keys = |template| Templates::new().unwrap().keys(template).unwrap();
        assert_eq!(keys("${a.b} ${a['b']} ${a[0].c} ${a['x y']}"), ["a.b", "a[0].c", "a[\"x y\"]"]);
        assert_eq!(keys("${a[b.c].d}"), ["a", "b.c"]);
        assert_eq!(keys("${!p ? (q || r).s : 'x${t.u}'}"), ["p", "q", "r", "t.u"]);
        assert_eq!(keys("plain $${a} ${true}"), [""; 0]);
    }
}
