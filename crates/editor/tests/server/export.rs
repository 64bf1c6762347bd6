use ohmic::{Grammar, Source, TraceOptions};
use ohmic_editor::trace_html;
use pretty_assertions::assert_eq;
use serde_json::Value;

#[test]
fn an_exported_trace_holds_its_texts_as_data() {
    let markup = r#"</script><!-- "DATA" /* SCRIPT */"#;
    let grammar = Grammar::new(format!("// {markup}\nG {{ s = any* }}")).unwrap();
    let trace =
        grammar.parser().trace(Source::new("/private/in", markup), &TraceOptions::default());
    let page = trace_html(&grammar, &trace);
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<!--") && !page.contains("/private") && !page.contains("\nimport "));

    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap();
    assert_eq!(data["input"]["text"], markup);
    assert_eq!(data["grammar"]["text"], grammar.source().text());
}
