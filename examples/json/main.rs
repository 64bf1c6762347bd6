//! Reads a JSON file into a `serde_json::Value` through closures, and prints it.
//!
//! ```text
//! cargo run --release --example json -- FILE
//! ```

mod semantics;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use ohmic::{Grammar, Limits, Report, Source};
use serde_json::Value;

/// `Value` is printed and dropped by recursion, so it must not get very deep.
const NESTING: usize = 2_000;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [path] = &arguments[..] else {
        eprintln!("usage: json FILE");
        return ExitCode::from(2);
    };
    match Source::read(path).map_err(|error| error.report()).and_then(to_value) {
        Ok(value) => match io::stdout().write_all(format!("{value}\n").as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => eprintln!("{error}"),
            _ => return ExitCode::SUCCESS,
        },
        Err(report) => eprint!("{report}"),
    }
    ExitCode::FAILURE
}

fn to_value(source: Source) -> Result<Value, Report> {
    let grammar = Grammar::new(include_str!("../../grammars/json.ohm"));
    let grammar = grammar.map_err(|error| error.report())?;
    let (semantics, value) = semantics::json_semantics(&grammar).map_err(|error| error.report())?;
    let parser = grammar.parser().with_limits(Limits::default().with_nesting(NESTING));
    let tree = parser.parse(source).map_err(|error| error.report())?;
    semantics.run(value, &tree, &mut ()).map_err(|error| error.report())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn agrees_with_serde_json() {
        for text in [
            r#" {"a": [1, -2.5e3, true, false, null], "b": {}, "c": [[]], "a": "last"} "#,
            r#"["", "é😀", "\"\\\/\b\f\n\r\t", "x\u00e9\ud83d\ude00\u0000y", "\\u12"]"#,
            "[0, -0, 1E+2, 0.1, 18446744073709551615, 18446744073709551616, -9223372036854775808]",
            r#""\ud83d""#,
            r#""\ude00\ud83d""#,
            "1e999",
            "[1,]",
            "01",
            "\"\t\"",
            "\u{c}1",
            "",
        ] {
            assert_eq!(to_value(text.into()).ok(), serde_json::from_str(text).ok(), "{text}");
        }
    }

    #[test]
    fn an_action_error_points_at_its_value() {
        let report = to_value("[1,\n 1e999]".into()).unwrap_err().to_string();
        assert!(report.contains("out of range") && report.contains("input:2:2"), "{report}");
    }

    #[test]
    fn deep_nesting_meets_a_limit() {
        let text = "[".repeat(50_000) + &"]".repeat(50_000);
        let report = to_value(text.into()).unwrap_err().to_string();
        assert!(report.contains("nesting"));
    }
}
