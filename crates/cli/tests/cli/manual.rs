//! Runs the examples of the manual and of `--help` in a shell.
//!
//! In the manual, a block with a file's name after its language is that file, and a `console`
//! block is commands with their output. `UPDATE_EXPECTED=1` rewrites the output.

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use pretty_assertions::assert_eq;

use crate::support::{Folder, is_updating, repository};

/// A folder with the repository's grammars.
fn checkout() -> Folder {
    let copy =
        |folder: Folder, name: &str| folder.with(name, fs::read(repository().join(name)).unwrap());
    ["grammars/arithmetic.ohm", "grammars/json.ohm"].into_iter().fold(Folder::new(), copy)
}

fn shell(folder: &Folder, line: &str) -> Output {
    let programs = Path::new(env!("CARGO_BIN_EXE_ohmic")).parent().unwrap();
    Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()))
        .env("HOME", folder.path())
        .current_dir(folder.path())
        .output()
        .unwrap()
}

#[test]
fn the_manual_is_true() {
    assert!(run_page("docs/cli.md") > 10);
    assert!(run_page("docs/language-servers.md") > 0);
}

/// Checks or rewrites a page, and counts its commands.
fn run_page(name: &str) -> usize {
    let path = repository().join(name);
    let page = fs::read_to_string(&path).unwrap();
    let mut folder = checkout();
    let mut parts: Vec<_> = page.split("```").map(str::to_owned).collect();
    let mut commands = 0;
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        if let Some((_, name)) = heading.split_once(' ') {
            folder = folder.with(name, body);
        } else if heading == "console" {
            let mut session = "console\n".to_owned();
            for line in body.lines().filter_map(|line| line.strip_prefix("$ ")) {
                session += &format!("$ {line}\n");
                let output = String::from_utf8(shell(&folder, line).stdout).unwrap();
                session.extend(output.lines().flat_map(|line| [line.trim_end(), "\n"]));
                commands += 1;
            }
            *block = session;
        }
    }
    match is_updating() {
        true => fs::write(path, parts.join("```")).unwrap(),
        false => assert_eq!(page, parts.join("```")),
    }
    commands
}

#[test]
fn the_examples_in_the_help_succeed() {
    let folder =
        [".local/share/bash-completion/completions/x", ".config/fish/completions/x", ".zfunc/x"]
            .into_iter()
            .fold(checkout(), |folder, name| folder.with(name, ""))
            .with("data/a.json", r#"{"a": [1, 2]}"#);
    for command in [
        "",
        "check",
        "match",
        "trace",
        "test",
        "fmt",
        "lsp",
        "new-actions",
        "import",
        "completions",
    ] {
        let help = folder.run(&format!("{command} --help")).exits(0).stdout;
        let (_, examples) = help.split_once("Examples:\n").expect(command);
        for line in examples.lines().take_while(|line| !line.trim().is_empty()) {
            let output = shell(&folder, line);
            assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stdout));
        }
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = Folder::new().run(&format!("completions {shell}")).exits(0);
        run.prints("new-actions").prints("deny-warnings");
    }
}
