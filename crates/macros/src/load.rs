//! Finds and checks the grammar that a call asks for.

use std::env;
use std::path::{Component, Path, PathBuf};

use ohmic_grammar::{Grammar, Loader, Source};

use crate::bundled;
use crate::error::Error;
use crate::input::Request;

/// A grammar, and what it takes to load it again at run time.
pub struct Loaded {
    pub grammar: Grammar,
    /// Its own file first, then those of parents. A bundled grammar has none.
    pub files: Vec<File>,
}

pub struct File {
    /// The path from the package's directory, which errors show at run time.
    pub name: String,
    pub absolute_path: String,
    /// Decoded, so it may differ from the file's bytes.
    pub source: Source,
}

pub fn load(request: &Request) -> Result<Loaded, Error> {
    match &request.path {
        Some(path) => load_file(request, Path::new(path)),
        None => load_bundled(request, request.grammar.as_deref().unwrap_or_default()),
    }
}

/// Where the `Cargo.toml` of the calling crate is. Without Cargo, the compiler's directory.
pub fn package_directory() -> PathBuf {
    let directory = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    directory.or_else(|| env::current_dir().ok()).unwrap_or_default()
}

fn load_bundled(request: &Request, name: &str) -> Result<Loaded, Error> {
    let grammar = bundled::find(&request.bundled, name).ok_or_else(|| {
        let hint = format!("for a grammar of your own, write `{name} in \"file.ohm\"`");
        Error::new(request.span, format!("no bundled grammar is named `{name}`; {hint}"))
    })?;
    Ok(Loaded { grammar, files: Vec::new() })
}

fn load_file(request: &Request, path: &Path) -> Result<Loaded, Error> {
    let fail = |message: String| Error::new(request.span, message);
    let absolute = package_directory().join(path);
    // Errors name a file as the compiler's own do: from the directory that it runs in.
    let shown = env::current_dir().ok().and_then(|here| absolute.strip_prefix(here).ok());
    let shown = shown.unwrap_or(&absolute);
    if !absolute.exists() {
        let hint = "a path starts at the directory of Cargo.toml";
        return Err(fail(format!("there is no file {}; {hint}", absolute.display())));
    }

    let texts = request.bundled.clone();
    let loader = Loader::new().with_fallback(move |name| bundled::find(&texts, name));
    let grammars =
        loader.load_file(shown).map_err(|error| Error::in_grammar(request.span, &error))?;
    let grammar = match &request.grammar {
        None => grammars.last(),
        Some(name) => grammars.get(name).ok_or_else(|| {
            let names: Vec<_> = grammars.iter().map(Grammar::name).collect();
            let names = names.join("`, `");
            fail(format!("{} has no grammar `{name}`; it has `{names}`", shown.display()))
        })?,
    };

    let files = grammars.files().iter().map(|file| {
        let file_name = file.file_name().unwrap_or_default();
        Ok(File {
            name: plain(&path.with_file_name(file_name)),
            absolute_path: absolute.with_file_name(file_name).display().to_string(),
            source: Source::read(file).map_err(|error| fail(error.to_string()))?,
        })
    });
    Ok(Loaded { grammar: grammar.clone(), files: files.collect::<Result<_, _>>()? })
}

/// One spelling for `./a//b.ohm` and `a/b.ohm`.
fn plain(path: &Path) -> String {
    let path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    path.display().to_string()
}
