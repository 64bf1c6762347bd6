//! Finds the grammars, and installs the input files and ohm-js from npm.

use std::{
    fs, io,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::job::GrammarFile;

/// The version of ohm-js to compare with.
pub const OHM_JS_VERSION: &str = "17.5.0";

/// Everything that the command line chose to measure on.
pub struct Inputs {
    pub json: GrammarFile,
    pub es5: GrammarFile,
    pub es2025: GrammarFile,
    pub samples: Vec<Sample>,
    pub real: Vec<RealGrammar>,
}

/// One of the large input files.
pub struct Sample {
    pub name: &'static str,
    pub language: Language,
    pub path: PathBuf,
    pub size: f64,
}

/// The language of a [`Sample`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Json,
    Es5,
    /// Modules.
    Es2025,
}

/// A third-party grammar with its own inputs.
pub struct RealGrammar {
    pub name: String,
    pub grammar: GrammarFile,
    /// Some may be ill formed.
    pub inputs: Vec<PathBuf>,
}

impl Inputs {
    /// Resolves the paths, keeping only what `only` names unless it is empty.
    pub fn install(
        json: Option<PathBuf>,
        es5: Option<PathBuf>,
        real: Option<PathBuf>,
        only: Vec<String>,
    ) -> Result<Self> {
        let folders = real.as_deref().map(list).transpose()?.unwrap_or_default();
        let real = folders.iter().filter(|path| path.is_dir()).map(|path| real_grammar(path));
        let mut real = real.collect::<Result<Vec<_>>>()?;
        let known: Vec<&str> =
            SAMPLES.iter().map(|row| row.0).chain(real.iter().map(|r| r.name.as_str())).collect();
        for name in &only {
            ensure!(
                known.contains(&name.as_str()),
                "no input is named {name}; there are {}",
                known.join(", ")
            );
        }
        let is_chosen = |name: &str| only.is_empty() || only.iter().any(|chosen| chosen == name);
        real.retain(|grammar| is_chosen(&grammar.name));
        let (json, es5) = (Language::Json.grammar(json)?, Language::Es5.grammar(es5)?);
        let start = Some("Module".to_owned());
        let es2025 = GrammarFile { start, ..Language::Es2025.grammar(None)? };

        install_packages()?;
        let mut samples = Vec::new();
        for (name, _, file, language) in SAMPLES.into_iter().filter(|row| is_chosen(row.0)) {
            let path = npm_folder().join("node_modules").join(name).join(file);
            samples.push(Sample { name, language, size: size(&path)?, path });
        }
        Ok(Inputs { json, es5, es2025, samples, real })
    }

    /// The grammar chosen for `language`.
    pub fn grammar(&self, language: Language) -> &GrammarFile {
        match language {
            Language::Json => &self.json,
            Language::Es5 => &self.es5,
            Language::Es2025 => &self.es2025,
        }
    }

    /// The chosen samples in `language`.
    pub fn samples_in(&self, language: Language) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(move |sample| sample.language == language)
    }
}

impl Sample {
    /// Whether ohm-js, which needs thousands of bytes for each input byte, can take it.
    pub fn is_small(&self) -> bool {
        self.size < 1e6
    }
}

impl Language {
    /// The grammar at `path`, or the bundled one.
    pub fn grammar(self, path: Option<PathBuf>) -> Result<GrammarFile> {
        let (name, bundled) = match self {
            Language::Json => ("JSON", "grammars/json.ohm"),
            Language::Es5 => ("ES5", "grammars/es5.ohm"),
            Language::Es2025 => ("ES2025", "grammars/es2025.ohm"),
        };
        let primer = Some(self.tiny_input().to_owned());
        let path = match path {
            Some(folder) if folder.is_dir() => {
                return Ok(GrammarFile { primer, ..grammar_in(&folder)? });
            }
            Some(file) => {
                file.canonicalize().with_context(|| format!("cannot find {}", file.display()))?
            }
            None => repository().join(bundled),
        };
        Ok(GrammarFile { path, name: Some(name.to_owned()), start: None, primer })
    }

    /// A few well-formed bytes.
    pub fn tiny_input(self) -> &'static str {
        match self {
            Language::Json => r#"{"a": [1, true]}"#,
            Language::Es5 | Language::Es2025 => r#"var a = f(1, "b");"#,
        }
    }
}

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in crates/")
}

/// Where the npm packages are installed.
pub fn npm_folder() -> PathBuf {
    repository().join("target/npm/bench")
}

/// Reads a text file, naming it on failure.
pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The length of a file in bytes.
pub fn size(path: &Path) -> Result<f64> {
    Ok(fs::metadata(path).with_context(|| format!("cannot find {}", path.display()))?.len() as f64)
}

/// Stores a generated input or grammar where a child process can read it.
pub fn generate(name: &str, text: &str) -> Result<PathBuf> {
    let folder = repository().join("target/bench");
    fs::create_dir_all(&folder)?;
    let path = folder.join(name);
    fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}

/// Package, version, file and language.
const SAMPLES: [(&str, &str, &str, Language); 9] = [
    ("mime-db", "1.54.0", "db.json", Language::Json),
    ("world-atlas", "2.0.2", "countries-50m.json", Language::Json),
    ("caniuse-db", "1.0.30001813", "data.json", Language::Json),
    ("jquery", "3.7.1", "dist/jquery.js", Language::Es5),
    ("lodash", "4.17.21", "lodash.js", Language::Es5),
    ("typescript", "3.9.10", "lib/typescript.js", Language::Es5),
    ("three", "0.187.0", "build/three.core.js", Language::Es2025),
    ("rollup", "4.71.1", "dist/es/shared/node-entry.js", Language::Es2025),
    ("prettier", "3.10.3", "plugins/typescript.mjs", Language::Es2025),
];

fn install_packages() -> Result<()> {
    let mut packages: Vec<String> =
        SAMPLES.iter().map(|(name, version, ..)| format!("{name}@{version}")).collect();
    packages.push(format!("ohm-js@{OHM_JS_VERSION}"));
    let folder = npm_folder();
    // Written last, so that an interrupted installation is repeated.
    let stamp = folder.join("installed");
    if fs::read_to_string(&stamp).is_ok_and(|installed| installed == packages.join("\n")) {
        return Ok(());
    }
    eprintln!("Installing {} in {}", packages.join(", "), folder.display());
    fs::create_dir_all(&folder)?;
    let status = Command::new("npm")
        .args([
            "install",
            "--save-exact",
            "--no-package-lock",
            "--ignore-scripts",
            "--no-audit",
            "--no-fund",
        ])
        .arg("--prefix")
        .arg(&folder)
        .args(&packages)
        .stdout(io::stderr())
        .status()
        .context("cannot run npm, which installs the inputs")?;
    ensure!(status.success(), "npm install failed");
    Ok(fs::write(stamp, packages.join("\n"))?)
}

fn real_grammar(folder: &Path) -> Result<RealGrammar> {
    let inputs = list(&folder.join("inputs"))?;
    ensure!(!inputs.is_empty(), "{} has no inputs", folder.display());
    Ok(RealGrammar {
        name: folder.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        grammar: grammar_in(folder)?,
        inputs,
    })
}

fn grammar_in(folder: &Path) -> Result<GrammarFile> {
    #[derive(Deserialize)]
    struct Description {
        grammar: Option<String>,
        start: Option<String>,
    }
    let path = folder.join("source.json");
    let Description { grammar, start } = serde_json::from_str(&read(&path)?)
        .with_context(|| format!("cannot understand {}", path.display()))?;
    Ok(GrammarFile {
        path: folder.canonicalize()?.join("grammar.ohm"),
        name: grammar,
        start,
        primer: None,
    })
}

fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
