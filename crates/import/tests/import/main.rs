//! Imports small grammars, and checks the text and the language of the results.

mod canopy;
mod errors;
mod hooks;
mod layout;
mod peggy;
mod predicates;
mod robustness;

use ohmic_grammar::Source;
use ohmic_import::{Import, import};
use pretty_assertions::assert_eq;

#[track_caller]
fn imported(original: &str) -> Import {
    import(Source::new("g.peggy", original)).unwrap()
}

/// Checks the rules that `original` gives, whatever their layout.
#[track_caller]
fn check(original: &str, rules: &str) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words(imported(original).text()), words(&format!("G {{ {rules} }}")));
}

#[track_caller]
fn check_language(original: &str, accepted: &[&str], refused: &[&str]) {
    let imported = imported(original);
    for (inputs, verdict) in [(accepted, true), (refused, false)] {
        for &input in inputs {
            let matches = imported.grammar().parse(input).is_ok();
            assert_eq!(matches, verdict, "{input:?} in\n{}", imported.text());
        }
    }
}

/// The code of each warning, and the text that it points at.
fn warnings(original: &str) -> Vec<(&'static str, &str)> {
    let imported = imported(original);
    imported
        .warnings()
        .iter()
        .map(|it| (it.code(), &original[it.span().unwrap().range()]))
        .collect()
}
