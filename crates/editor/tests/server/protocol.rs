//! What RFC 9110 and 9112 ask of a server, beyond what a browser sends.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

use ohmic_editor::Editor;
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::{Reply, Site};

fn head(site: &Site, method: &str, name: &str) -> String {
    format!("{method} /{}/{name} HTTP/1.1\r\nHost: {}\r\n", site.token, site.host)
}

#[test]
fn head_is_get_without_the_body() {
    let site = Site::new();
    let undated = |reply: &Reply| {
        let (dates, others): (Vec<_>, Vec<_>) =
            reply.head.lines().partition(|it| it.starts_with("Date: "));
        assert_eq!(dates.len(), 1);
        others.join("\n")
    };
    for name in ["", "main.js", "missing"] {
        let reply = site.send(&(head(&site, "HEAD", name) + "\r\n"));
        assert_eq!((undated(&reply), &*reply.body), (undated(&site.get(name)), ""));
    }
    let refusal = site.send("HEAD / HTTP/1.1\r\n\r\n");
    assert_eq!((refusal.status, &*refusal.body), (403, ""));

    let refusal = site.send(&(head(&site, "PUT", "main.js") + "\r\n"));
    assert!(refusal.head.starts_with("HTTP/1.1 405 Method Not Allowed\r\n"));
    assert!(refusal.head.contains("\r\nAllow: GET, HEAD\r\n"));
}

#[test]
fn a_client_that_asks_first_is_told_to_go_on() {
    let site = Site::new();
    let head = head(&site, "POST", "api/check");
    let mut stream = TcpStream::connect(&site.host).unwrap();
    write!(stream, "{head}Expect: 100-Continue\r\nContent-Length: 11\r\n\r\n").unwrap();
    let mut interim = [0; 25];
    stream.read_exact(&mut interim).unwrap();
    assert_eq!(&interim, b"HTTP/1.1 100 Continue\r\n\r\n");
    stream.write_all(br#"{"text":""}"#).unwrap();
    assert_eq!(Reply::read(stream).status, 200);

    let status = |head: &str, rest: &str| site.send(&format!("{head}{rest}")).status;
    assert_eq!(status(&head, "Expect: 100-continue\r\nContent-Length: 999999999\r\n\r\n"), 413);
    assert_eq!(status(&head, "Expect: more\r\nContent-Length: 11\r\n\r\n"), 417);
    let rest = "Expect: 100-continue\r\nContent-Length: 11\r\n\r\n{\"text\":\"\"}";
    assert_eq!(status(&head.replace("HTTP/1.1", "HTTP/1.0"), rest), 200);
}

#[test]
fn an_address_has_several_spellings() {
    let site = Site::new();
    let Site { host, token } = &site;
    let loud = host.replace("127.0.0.1", "LOCALHOST");
    let status = |start: &str, headers: &str| {
        site.send(&format!("GET {start}/{token}/ HTTP/1.1\r\n{headers}\r\n\r\n")).status
    };
    assert_eq!(status("", &format!("hOST:  {loud} ")), 200);
    assert_eq!(status("", &format!("Host: {loud}\r\nOrigin: HTTP://{}", loud.to_lowercase())), 200);
    assert_eq!(status(&format!("http://{host}"), &format!("Host: {host}")), 200);
    assert_eq!(status("http://other.invalid", &format!("Host: {host}")), 403);
    assert_eq!(status(&format!("http://{host}"), "Host: other.invalid"), 403);
}

#[test]
fn a_body_has_one_length_or_comes_in_chunks() {
    let site = Site::new();
    let status = |name, rest: &str| site.send(&(head(&site, "POST", name) + rest)).status;
    let chunks = "\r\n\r\n8;note\r\n{\"text\":\r\n3\r\n\"\"}\r\n0\r\nTrailer: 1\r\n\r\n";
    for (headers, expected) in [
        ("Transfer-Encoding: Chunked", 200),
        ("Transfer-Encoding: gzip, chunked", 501),
        ("Transfer-Encoding: gzip", 400),
        ("Transfer-Encoding: chunked\r\nContent-Length: 11", 400),
    ] {
        assert_eq!(status("api/check", &format!("{headers}{chunks}")), expected, "{headers}");
    }
    assert_eq!(status("api/open", "Transfer-Encoding: chunked\r\n\r\n1\r\n{}\r\n"), 400);
    assert_eq!(status("api/open", "Content-Length: +2\r\n\r\n{}"), 400);
    assert_eq!(status("api/open", "\r\n"), 200);
}

#[test]
fn a_client_that_stops_sending_gets_its_whole_time() {
    let timeout = Duration::from_millis(200);
    let site = Site::of(Editor::new().with_timeout(timeout));
    let input = "a".repeat(2_000_000);
    let body = json!({ "text": "Slow { s = (&(any*) any)* }", "input": input }).to_string();
    let mut stream = TcpStream::connect(&site.host).unwrap();
    let (head, start) = (head(&site, "POST", "api/match"), std::time::Instant::now());
    write!(stream, "{head}Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    let reply = Reply::read(stream);
    assert!(reply.head.starts_with("HTTP/1.1 200 OK\r\n"), "{}", reply.head);
    assert!(reply.body.contains(r#""outcome":"match""#) || start.elapsed() >= timeout);
}

#[test]
fn the_limit_counts_text_and_not_its_escapes() {
    let site = Site::new();
    let status = |body: String| {
        let head = head(&site, "POST", "api/match");
        site.send(&format!("{head}Content-Length: {}\r\n\r\n{body}", body.len())).status
    };
    let text = "G { s = any }";
    let subject = |input: String| format!(r#"{{"text":"{text}","input":"{input}"}}"#);
    assert_eq!(status(subject(r"\u000A".repeat(3 << 20))), 200);
    assert_eq!(status(subject("a".repeat((16 << 20) - text.len() + 1))), 413);
}
