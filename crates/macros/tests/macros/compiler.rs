//! Compiles small crates against the `ohmic` that Cargo built for these tests, so that nothing is
//! built twice.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{cmp, fs};

use tempfile::TempDir;

/// A directory with a `main.rs`, standing for a user's package.
pub struct Package(TempDir);

/// What the compiler printed.
pub type Outcome = Result<(), String>;

/// Builds with other features lie beside ours. One that is newer than ours has the same sources,
/// so the newest that has the macro will do.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let entries = fs::read_dir(dependencies()).unwrap().map(|entry| entry.unwrap());
    let is_ohmic = |name: &str| name.starts_with("libohmic-") && name.ends_with(".rlib");
    let mut builds: Vec<_> =
        entries.filter(|entry| is_ohmic(&entry.file_name().to_string_lossy())).collect();
    builds.sort_by_key(|entry| cmp::Reverse(entry.metadata().unwrap().modified().unwrap()));
    let probe = Package::new("ohmic::grammar!(mod g = CSV); fn main() {}");
    let works = |build: &PathBuf| finish(probe.command(rustc(), build).arg(CHECK)).is_ok();
    builds.iter().map(|entry| entry.path()).find(works).expect("a build of ohmic with `macros`")
});

const CHECK: &str = "--emit=metadata,dep-info";

impl Package {
    pub fn new(main: &str) -> Package {
        Package(TempDir::new().unwrap()).with("main.rs", main)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Package {
        fs::write(self.path().join(name), contents).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Checks the types. It leaves `main.d`, the list of files that Cargo would watch.
    pub fn check(&self) -> Outcome {
        finish(self.command(rustc(), &LIBRARY).arg(CHECK))
    }

    /// Runs a tool that takes the compiler's arguments.
    pub fn build_with(&self, tool: &str, arguments: &[&str]) -> Outcome {
        finish(self.command(tool.into(), &LIBRARY).args(arguments))
    }

    /// Runs the program that was built, and gives what it printed.
    pub fn run(&self, arguments: &[PathBuf]) -> Result<String, String> {
        let program = self.path().join(format!("main{EXE_SUFFIX}"));
        let output = Command::new(program).args(arguments).output().unwrap();
        match output.status.success() {
            true => Ok(String::from_utf8_lossy(&output.stdout).into()),
            false => Err(String::from_utf8_lossy(&output.stderr).into()),
        }
    }

    fn command(&self, tool: String, library: &Path) -> Command {
        let mut command = Command::new(tool);
        command.current_dir(self.path()).env("CARGO_MANIFEST_DIR", self.path());
        command.args(["main.rs", "--edition=2024", "--color=never", "-Dwarnings"]);
        command.arg(format!("--extern=ohmic={}", library.display()));
        command.arg(format!("-Ldependency={}", dependencies().display()));
        command
    }
}

pub fn rustc() -> String {
    env::var("RUSTC").unwrap_or("rustc".into())
}

fn dependencies() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

fn finish(command: &mut Command) -> Outcome {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let printed = String::from_utf8_lossy(&output.stderr);
    if output.status.success() && printed.is_empty() { Ok(()) } else { Err(printed.into()) }
}
