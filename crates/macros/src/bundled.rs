//! The bundled grammars, at compile time.

use std::{fs, io};

use ohmic_grammar::{Grammar, Loader, Source};
use proc_macro::Span;

use crate::error::Error;
use crate::load::package_directory;

/// The texts in `grammars/` of the package that is being compiled, which is `ohmic`.
pub fn read() -> Result<Vec<String>, Error> {
    let directory = package_directory().join("grammars");
    let read = || -> io::Result<Vec<String>> {
        let entries = fs::read_dir(&directory)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "ohm"));
        paths.sort();
        paths.iter().map(fs::read_to_string).collect()
    };
    read().map_err(|error| {
        Error::new(Span::call_site(), format!("cannot read {}: {error}", directory.display()))
    })
}

/// The grammar `name`, from whichever of `texts` declares it.
pub fn find(texts: &[String], name: &str) -> Option<Grammar> {
    let mut candidates = texts.iter().enumerate().filter(|(_, text)| declares(text, name));
    candidates.find_map(|(index, text)| {
        let mut others = texts.to_vec();
        others.remove(index);
        let loader = Loader::new().with_fallback(move |parent| find(&others, parent));
        let source = Source::new(format!("the bundled {name}"), text);
        loader.load(source).ok()?.get(name).cloned()
    })
}

/// Whether a line starts with the name, so that the text is worth loading.
fn declares(text: &str, name: &str) -> bool {
    let mut rests = text.lines().filter_map(|line| line.strip_prefix(name));
    rests.any(|rest| !rest.starts_with(char::is_alphanumeric))
}
