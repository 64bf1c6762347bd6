//! Any text loads or gives errors that can be drawn, and a grammar that loads can be inspected.

#![no_main]

use ohmic_grammar::{Loader, Report};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(text) = std::str::from_utf8(data) else { return };
    let report = match Loader::new().with_limits(ohmic_fuzz::limits()).load(text) {
        Err(error) => error.report(),
        Ok(grammars) => {
            let grammar = grammars.last();
            for rule in grammar.rules().filter(|rule| !rule.is_built_in()) {
                assert!(!rule.body().to_string().is_empty());
            }
            for example in grammar.examples() {
                assert!(text.get(example.span().range()).is_some());
            }
            let mut findings = grammar.warnings().to_vec();
            findings.extend(grammar.unused_rules());
            findings.extend(grammar.portability_errors());
            Report::new(findings)
        }
    };
    assert!(
        report.to_string().chars().all(|character| character == '\n' || !character.is_control())
    );
});
