use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread;

use ohmic_editor::Editor;
use serde_json::{Value, json};

pub const SUM: &str = r#"Sum {
  Exp = Exp "+" Term -- plus
      | Term
  Term = "(" Exp ")" -- paren
       | number
  number (a number) = digit+
}"#;

/// A running server.
pub struct Site {
    pub host: String,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Reply {
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }
}

impl Site {
    pub fn new() -> Site {
        Site::of(Editor::new())
    }

    pub fn of(editor: Editor) -> Site {
        let server = editor.bind(0).unwrap();
        let url = server.url();
        let parts: Vec<_> = url.split('/').collect();
        thread::spawn(|| server.run());
        Site { host: parts[2].to_owned(), token: parts[3].to_owned() }
    }

    pub fn send(&self, request: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        Reply::read(stream)
    }

    pub fn get(&self, name: &str) -> Reply {
        let Site { host, token } = self;
        self.send(&format!("GET /{token}/{name} HTTP/1.1\r\nHost: {host}\r\n\r\n"))
    }

    pub fn post(&self, name: &str, question: Value) -> Reply {
        let (Site { host, token }, body) = (self, question.to_string());
        self.send(&format!(
            "POST /{token}/api/{name} HTTP/1.1\r\nHost: {host}\r\nOrigin: http://{host}\r\n\
             Content-Length: {}\r\n\r\n{body}",
            body.len()
        ))
    }

    #[track_caller]
    pub fn call(&self, name: &str, question: Value) -> Value {
        let reply = self.post(name, question);
        assert_eq!(reply.status, 200, "{}", reply.body);
        serde_json::from_str(&reply.body).unwrap()
    }

    /// Matches and traces. It gives `run`, `verdict` and `note`.
    pub fn trace(&self, text: &str, input: &str) -> Value {
        let mut answer = self.call("match", json!({ "text": text, "input": input }));
        answer["note"] = self.call("trace", json!({ "run": answer["run"] }))["note"].take();
        answer
    }
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}
