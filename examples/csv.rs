//! Reads CSV and prints each record as a JSON array. All records must be as long as the first.
//!
//!     printf 'name,says\nAda,"""Hi"", all"\n' | cargo run --example csv

mod support;

use std::process::ExitCode;

use ohmic::{Actions, Semantics, Source};

use crate::support::Outcome;

fn main() -> ExitCode {
    let records = support::read_input("csv [FILE]").and_then(read);
    let line = |record| format!("{}\n", serde_json::Value::from(record));
    support::finish(records.map(|records| records.into_iter().map(line).collect()))
}

fn read(source: Source) -> Outcome<Vec<Vec<String>>> {
    let mut semantics = Semantics::new(ohmic::grammars::csv());
    let text = semantics.add_operation(
        "text",
        Actions::<String>::new()
            .on_node("nonEscaped", |cx| Ok(cx.text().to_owned()))
            .on("escaped", |_, [_, inside, _]| Ok(inside.text().replace("\"\"", "\""))),
    )?;
    let records = semantics.add_operation(
        "records",
        Actions::<Vec<Vec<String>>>::new().on("file", move |cx, [records, _]| {
            let mut table: Vec<Vec<String>> = Vec::new();
            for record in records.elements() {
                let fields = cx.call_all(text, record)?;
                if let Some(first) = table.first().filter(|first| first.len() != fields.len()) {
                    let (wanted, found) = (first.len(), fields.len());
                    let message = format!("expected {wanted} fields as in line 1, found {found}");
                    return Err(cx.error(message).at(record).with_code("field-count"));
                }
                table.push(fields);
            }
            Ok(table)
        }),
    )?;
    Ok(semantics.run(records, &semantics.grammar().parse(source)?, &mut ())?)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn quotes_hide_commas_line_breaks_and_quotes() {
        let table = read("a, b \r\n\"1,\r\n2\",\"\"\"3\"\"\"\r\n,".into()).unwrap();
        assert_eq!(table, [["a", " b "], ["1,\r\n2", "\"3\""], ["", ""]]);
    }

    #[test]
    fn the_last_line_break_is_not_a_record() {
        assert_eq!(read("".into()).unwrap().len(), 0);
        assert_eq!(read("a\n".into()).unwrap(), [["a"]]);
        assert_eq!(read("a\n\n".into()).unwrap(), [["a"], [""]]);
    }

    #[test]
    fn every_line_end_gives_the_same_rows() {
        for end in ["\n", "\r\n", "\r"] {
            let table = read(format!("a,b{end}1,\"2\r\"{end}").into()).unwrap();
            assert_eq!(table, [["a", "b"], ["1", "2\r"]]);
        }
    }

    #[test]
    fn errors_name_their_place() {
        let short = read("a,b\n1,2\n3\n".into()).unwrap_err().to_string();
        assert!(short.contains("input:3:1") && short.contains("expected 2 fields"), "{short}");
        let stray = read("a,b\"c".into()).unwrap_err().to_string();
        assert!(stray.contains("input:1:4"), "{stray}");
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_written_table_reads_back(
            table in prop::collection::vec(prop::collection::vec("[a é,\"\r\n]{0,4}", 3), 0..4),
        ) {
            let field = |text: &String| match text.contains([',', '"', '\r', '\n']) {
                true => format!("\"{}\"", text.replace('"', "\"\"")),
                false => text.clone(),
            };
            let line = |row: &Vec<String>| row.iter().map(field).collect::<Vec<_>>().join(",");
            let text: String = table.iter().map(|row| line(row) + "\r\n").collect();
            prop_assert_eq!(read(text.into()).unwrap(), table);
        }
    }
}
