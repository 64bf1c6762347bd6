//! Loads, at run time, the files that the macro read.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use ohmic_grammar::internal::is_named_after;
use ohmic_grammar::{Grammar, Grammars, Loader, Source};

/// The name and text of each file that the macro read, the grammar's own first.
type Files = &'static [(&'static str, &'static str)];

/// Loads a grammar that the macro has checked. With no files, it is a bundled one.
pub fn load(package: &'static str, files: Files, name: &str) -> Grammar {
    let grammar = find(package, files, (!files.is_empty()).then_some(0), name);
    grammar.expect("the grammar was there at compile time")
}

fn find(package: &'static str, files: Files, index: Option<usize>, name: &str) -> Option<Grammar> {
    // Calls on one file share its grammars, so that a parent's semantics extends to its children.
    static LOADED: Mutex<BTreeMap<[&str; 3], Grammars>> = Mutex::new(BTreeMap::new());
    let loaded = || LOADED.lock().unwrap_or_else(PoisonError::into_inner);

    let Some(index) = index else { return crate::grammars::find(name) };
    let (path, text) = files[index];
    if let Some(grammars) = loaded().get(&[package, path, text]) {
        return grammars.get(name).cloned();
    }
    let loader = Loader::new().with_fallback(move |parent| {
        let file_name = format!("{parent}.ohm");
        let beside = files.iter().position(|(path, _)| Path::new(path).ends_with(&file_name));
        // The order is that of `Loader::load_file`.
        find(package, files, beside.filter(|beside| *beside != index), parent).or_else(|| {
            let mut others = (0..files.len()).filter(|&other| other != index);
            let similar =
                others.find(|&other| is_named_after(Path::new(files[other].0), parent))?;
            find(package, files, Some(similar), parent)
        })
    });
    let grammars = loader.load(Source::new(path, text)).expect("it loaded at compile time");
    loaded().entry([package, path, text]).or_insert(grammars).get(name).cloned()
}
