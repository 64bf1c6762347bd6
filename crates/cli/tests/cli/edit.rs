//! `ohmic edit` and `ohmic trace --html`. The editor's own crate tests the server.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::support::{Folder, repository};

/// The page at the address that the command prints.
fn served(folder: &Folder, arguments: &str) -> String {
    let mut child = folder.command(&format!("{arguments} --port 0")).spawn().unwrap();
    let mut fetch = || {
        let address = BufReader::new(child.stdout.take()?).lines().next()?.ok()?;
        let (host, path) = address.strip_prefix("http://")?.split_once('/')?;
        let (mut stream, mut page) = (TcpStream::connect(host).ok()?, String::new());
        write!(stream, "GET /{path} HTTP/1.1\r\nHost: {host}\r\n\r\n").ok()?;
        stream.read_to_string(&mut page).ok().map(|_| page)
    };
    let page = fetch();
    child.kill().unwrap();
    child.wait().unwrap();
    page.expect(arguments)
}

#[test]
fn the_commands_of_the_manual_give_a_page() {
    let grammar = fs::read(repository().join("grammars/json.ohm")).unwrap();
    let folder = Folder::new().with("grammars/json.ohm", grammar).with("data/a.json", "[1]");
    let manual = fs::read_to_string(repository().join("docs/editor.md")).unwrap();
    let commands: Vec<_> = manual.lines().filter_map(|line| line.strip_prefix("ohmic ")).collect();
    assert!(commands.len() >= 4);
    for command in commands {
        let arguments = command.split(['#', '>']).next().unwrap();
        let page = match arguments.starts_with("edit") {
            true => served(&folder, arguments),
            false => folder.run(arguments).exits(0).stdout,
        };
        assert!(page.contains("<!doctype html>"), "{command}");
    }
}

#[test]
fn what_keeps_the_editor_from_starting_is_named() {
    let folder = Folder::new().with("latin.ohm", b"caf\xE9");
    folder.run("edit latin.ohm --port 0").exits(2).says("latin.ohm:1:4");
    folder.run("edit sum.ohm missing.txt --port 0").exits(2).says("missing.txt");
    folder.run("edit --timeout 0").exits(2).says("seconds above 0");

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    folder.run(&format!("edit --port {port}")).exits(2).says(&format!("port {port}"));
}

#[test]
fn a_failed_match_is_exported_too() {
    let run = Folder::new().run("trace sum.ohm --html --input 1+").exits(1);
    run.says("expected").prints(r#""outcome":"mismatch""#);
}
