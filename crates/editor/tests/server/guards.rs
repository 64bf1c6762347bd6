use std::fs;
use std::io::ErrorKind;

use ohmic_editor::Editor;
use pretty_assertions::{assert_eq, assert_ne};
use serde_json::json;

use crate::support::Site;

#[test]
fn each_server_has_its_own_token_on_loopback() {
    let (one, other) = (Site::new(), Site::new());
    assert!(one.host.starts_with("127.0.0.1:"));
    assert_eq!(one.token.len(), 32);
    assert_ne!(one.token, other.token);

    let taken = one.host.rsplit(':').next().unwrap().parse().unwrap();
    assert_eq!(Editor::new().bind(taken).unwrap_err().kind(), ErrorKind::AddrInUse);
}

#[test]
fn only_the_page_itself_can_save() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.ohm");
    let site = Site::of(Editor::new().with_file(&path));
    let (host, token) = (&*site.host, &*site.token);
    let local = host.replace("127.0.0.1", "localhost");
    let save = |token: &str, headers: &str| {
        let head = format!("POST /{token}/api/save HTTP/1.1\r\n{headers}Content-Length: 12\r\n");
        site.send(&format!("{head}\r\n{{\"text\":\"x\"}}")).status
    };

    for wrong in ["", &token[..31], &format!("{token}0"), &"0".repeat(32)] {
        assert_eq!(save(wrong, &format!("Host: {host}\r\n")), 403, "{wrong}");
    }
    for headers in [
        String::new(),
        format!("Host: {}\r\n", host.replace("127.0.0.1", "other.invalid")),
        format!("Host: {}\r\n", host.replace("127.0.0.1", "localhost.invalid")),
        "Host: 127.0.0.1\r\n".to_owned(),
        format!("Host: {host}\r\nHost: other.invalid\r\n"),
        format!("Host: {host}\r\nOrigin: http://other.invalid\r\n"),
        format!("Host: {host}\r\nOrigin: http://{host}.invalid\r\n"),
        format!("Host: {host}\r\nOrigin: http://127.0.0.1\r\n"),
        format!("Host: {host}\r\nOrigin: null\r\n"),
    ] {
        assert_eq!(save(token, &headers), 403, "{headers}");
    }
    assert!(!path.exists());

    assert_eq!(save(token, &format!("Host: {local}\r\nOrigin: http://{local}\r\n")), 200);
    assert_eq!(fs::read_to_string(path).unwrap(), "x");
}

#[test]
fn the_page_needs_the_token_and_nothing_else_is_served() {
    let site = Site::new();
    let refusal = site.send(&format!("GET / HTTP/1.1\r\nHost: {}\r\n\r\n", site.host));
    assert_eq!(refusal.status, 403);
    assert!(!refusal.body.contains(&site.token));

    assert!(site.get("").head.contains("default-src 'none'; script-src 'self';"));
    for name in ["../Cargo.toml", "Cargo.toml", "api/open", "page/main.js"] {
        assert_eq!(site.get(name).status, 404, "{name}");
    }
}

#[test]
fn every_file_that_the_page_names_is_embedded() {
    let site = Site::new();
    let (mut names, mut next) = (vec![String::new()], 0);
    while let Some(name) = names.get(next) {
        let reply = site.get(name);
        assert_eq!(reply.status, 200, "{name}");
        let links = reply.body.lines().filter(|it| {
            it.starts_with("import ") || it.contains("<link") || it.contains("<script")
        });
        for link in links.filter_map(|line| line.rsplit('"').nth(1)) {
            let link = link.trim_start_matches("./").to_owned();
            if !names.contains(&link) {
                names.push(link);
            }
        }
        next += 1;
    }
    assert!(names.iter().any(|name| name == "layout.js"));
}

#[test]
fn requests_are_bounded() {
    let site = Site::new();
    let Site { host, token } = &site;
    let head = format!("POST /{token}/api/check HTTP/1.1\r\nHost: {host}\r\n");
    let status = |rest: &str| site.send(&format!("{head}{rest}")).status;
    assert_eq!(status("Content-Length: 300000000\r\n\r\n"), 413);
    assert_eq!(status(&format!("Filler: {}\r\n\r\n", "x".repeat(70_000))), 413);
    assert_eq!(status("Transfer-Encoding: chunked\r\n\r\nFFFFFFFFFF\r\n"), 413);
    assert_eq!(status("Content-Length: -1\r\n\r\n"), 400);
    assert_eq!(status("Content-Length: 1\r\n\r\n{"), 400);
    assert_eq!(site.send("\u{1}\u{2}\r\n\r\n").status, 400);
    assert_eq!(site.post("check", json!({ "text": "" })).status, 200);
}

#[test]
fn without_a_file_nothing_is_written() {
    let site = Site::new();
    assert_eq!(site.post("save", json!({ "text": "x" })).status, 422);
    assert_eq!(site.call("open", json!({}))["samples"][0]["name"], "arithmetic.ohm");
}
