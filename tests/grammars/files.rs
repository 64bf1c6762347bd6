//! What holds for every file in the folder.

use std::fs;

use ohmic::{Grammar, Loader, Source, grammars};
use pretty_assertions::assert_eq;

fn all_grammars() -> impl Iterator<Item = Grammar> {
    let names = grammars::files().iter().flat_map(|file| file.grammar_names());
    names.map(|name| grammars::find(name).unwrap())
}

#[test]
fn every_file_is_bundled_with_all_its_grammars() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    let mut on_disk: Vec<_> = folder.map(|entry| entry.unwrap().file_name()).collect();
    let mut bundled: Vec<_> = grammars::files().iter().map(|file| file.name()).collect();
    on_disk.sort();
    bundled.sort();
    assert_eq!(on_disk, bundled);

    for file in grammars::files() {
        let source = Source::new(file.name(), file.text());
        let loaded = Loader::new().with_fallback(grammars::find).load(source).unwrap();
        let names: Vec<_> = loaded.iter().map(|grammar| grammar.name()).collect();
        assert_eq!(names, file.grammar_names());
    }
}

#[test]
fn every_example_holds() {
    let mut misses = Vec::new();
    for grammar in all_grammars() {
        for should_match in [true, false] {
            let mut examples = grammar.examples().iter();
            let has_one = examples.any(|example| example.should_match() == should_match);
            assert!(has_one, "{} needs both kinds of example", grammar.name());
        }
        for example in grammar.examples() {
            let parser = match example.start_rule() {
                Some(rule) => grammar.parser().with_start(rule).unwrap(),
                None => grammar.parser(),
            };
            let matches = match parser.parse(example.text()) {
                Ok(_) => true,
                Err(error) if error.failure().is_some() => false,
                Err(error) => panic!("{error}"),
            };
            if matches != example.should_match() {
                misses.push(format!("{}: {:?}", grammar.name(), example.text()));
            }
        }
    }
    assert_eq!(misses, [""; 0]);
}

#[test]
fn none_has_a_warning() {
    for grammar in all_grammars() {
        let warnings: Vec<_> = grammar.warnings().iter().map(ToString::to_string).collect();
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn a_subgrammar_inherits_from_the_shared_parent() {
    assert!(grammars::es5_plus().inherits_from(grammars::es5()));
    assert!(grammars::relaxed_json().inherits_from(grammars::json()));
    assert!(grammars::ohmic().inherits_from(grammars::ohm()));
    assert_eq!(grammars::find("ES5").as_ref(), Some(grammars::es5()));
    assert_eq!(grammars::find("es5"), None);
}
