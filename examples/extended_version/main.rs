//! Prints a range of extended versions normalized, and then whether each version is in it.
//!
//!     cargo run --example extended_version -- '>=1.2 <2 || #lite' 1.4.0-beta.1:0 '#pro:1.4:0'

mod operations;
#[path = "../support/mod.rs"]
mod support;
mod version;

use std::process::ExitCode;

use ohmic::Source;

use crate::operations::Operations;
use crate::support::{Outcome, Problem};

fn main() -> ExitCode {
    support::finish(support::arguments().and_then(|arguments| match arguments.split_first() {
        Some((range, versions)) => report(range, versions),
        None => Err(Problem("usage: extended_version RANGE [VERSION...]".to_owned())),
    }))
}

fn report(range: &str, versions: &[impl AsRef<str>]) -> Outcome<String> {
    let Operations { semantics, read, admits, normalize } = Operations::new()?;
    let range = semantics.grammar().parse(Source::new("range", range))?;
    let mut output = semantics.run(normalize, &range, &mut ())?.text + "\n";

    let parser = semantics.grammar().parser().with_start("extendedVersion")?;
    for text in versions {
        let tree = parser.parse(Source::new("version", text.as_ref()))?;
        let mut version = semantics.run(read, &tree, &mut ())?;
        let answer = if semantics.run(admits, &range, &mut version)? { "yes" } else { "no" };
        output += &format!("{version} {answer}\n");
    }
    Ok(output)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[track_caller]
    fn check(range: &str, inside: &[&str], outside: &[&str]) {
        for (versions, answer) in [(inside, "yes"), (outside, "no")] {
            for version in versions {
                let output = report(range, &[version]).unwrap();
                assert!(output.ends_with(&format!(" {answer}\n")), "{output}");
            }
        }
    }

    #[test]
    fn versions_are_in_order() {
        let order = "1-2:0 1-10:0 1-RC:0 1-a:0 1-a.1:0 1-a.b:0 1-b:0 1:0-a 1:0 1:1 1.0.1:0 1.10:0";
        let order: Vec<_> = order.split(' ').collect();
        for (index, version) in order.iter().enumerate() {
            check(&format!("<{version}"), &order[..index], &order[index..]);
            check(&format!(">={version}"), &order[index..], &order[..index]);
            check(&format!("<={version}"), &order[..=index], &order[index + 1..]);
            check(&format!(">{version}"), &order[index + 1..], &order[..=index]);
        }
        check("=1", &["1.0.0:0.0", "01:0"], &["1:1"]);
    }

    #[test]
    fn caret_and_tilde() {
        check("1.2.3", &["1.2.3:0", "1.9:7"], &["1.2.2:9", "2:0"]);
        check("^0.1.2", &["0.1.9:0"], &["0.2:0"]);
        check("~1.2.3", &["1.2.9:0"], &["1.3:0"]);
        check("^0", &["0.9:0"], &["1:0"]);
        check("~1", &["1.9:0"], &["2:0"]);
        check("^18446744073709551615", &["18446744073709551615.1:0"], &["1:0"]);
    }

    #[test]
    fn flavors_do_not_compare() {
        check(">=#lite:1", &["#lite:2:0"], &["2:0", "#pro:2:0"]);
        check("!=1", &["#lite:1:0"], &["1:0"]);
        check("#lite || #", &["#lite:1:0", "1:0"], &["#pro:1:0"]);
    }

    #[test]
    fn operators_group_to_the_left() {
        check("=1 || =2 && >1", &["2:0"], &["1:0"]);
        check("=1 || (=2 >1)", &["1:0", "2:0"], &["3:0"]);
        check("* && !=2 && !(!)", &["1:0"], &["2:0"]);
    }

    #[test]
    fn normalizing_twice_changes_nothing() {
        for (range, normalized) in [
            (" 01.2-rc.01", "^1.2-rc.1:0\n"),
            (">= 1<2||((#lite))", "(>=1:0 && <2:0) || #lite\n"),
            ("* (~#:1:2 && ! =3)", "* && ~1:2 && !(=3:0)\n"),
            ("!!#a || !", "!!#a || !\n"),
        ] {
            assert_eq!(report(range, &[""; 0]).unwrap(), normalized);
            assert_eq!(report(normalized, &[""; 0]).unwrap(), normalized);
        }
    }

    #[test]
    fn errors_name_their_place() {
        let error = |range, version| report(range, &[version]).unwrap_err().to_string();
        assert!(error(">=1 && ", "1:0").contains("range:1:8"));
        assert!(error("*", "1.2.3").contains("version:1:6"));
        assert!(error("1.99999999999999999999", "1:0").contains("range:1:3"));
    }
}
