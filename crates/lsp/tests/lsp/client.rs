//! A small client. In its texts `‸` is the cursor, and `«»` enclose a range.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, PipeWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ohmic_grammar::{Grammar, Loader};
use ohmic_lsp::{Language, Server};
use serde_json::{Value, json};

/// Only a hung server makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub const URI: &str = "untitled:test";

pub const TINY: &str = r#"Tiny {
  Program = Statement*
  Statement
    = let name:id "=" Exp ";"                                     -- let
    | fun name:id "(" parameters:ListOf<id, ","> ")" "{" Statement* "}"  -- fun
    | type id ";"                                                 -- type
    | while Exp Block                                             -- while
    | Exp ";"                                                     -- exp
    | Block
  Block = "{" Statement* "}"
  Exp = Exp ("+" | "<=" | "<") Term  -- binary
      | Exp as id                    -- cast
      | Term
  Term = id "(" ListOf<Exp, ","> ")"  -- call
       | id | number | string
  id (a name) = ~keyword letter alnum*
  number (a number) = digit+ ("." digit+)?
  string (a string) = "\"" (escape | ~"\"" any)* "\""
  escape = "\\" any
  keyword = as | let | fun | type | while
  as = "as" ~alnum
  let = "let" ~alnum
  fun = "fun" ~alnum
  type = "type" ~alnum
  while = "while" ~alnum
  space += doc | comment
  doc = "///" (~"\n" any)*
  comment = "//" (~"\n" any)* -- line
          | "/*" (~"*/" any)* "*/" -- block
}"#;

pub const TINY_TOML: &str = r#"
scopes = ["Block", "Statement_fun"]

[symbols]
Statement_fun.name = "function"
Statement_let.name = "variable"

[definitions]
Statement_let.name = { kind = "variable", hoisted = false }
Statement_fun.name = "function"
Statement_fun.parameters = "parameter"
Statement_type.1 = { kind = "type", namespace = "types" }

[references]
Term.id = true
Term_call.id = true
Exp_cast.id = { namespace = "types" }
"#;

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn bundled(file: &str) -> Grammar {
    let loader = Loader::new().with_fallback(|name| (name == "ES5").then(|| bundled("es5.ohm")));
    loader.load_file(repository().join("grammars").join(file)).unwrap().last().clone()
}

pub fn language(grammar: &str) -> Language<'static> {
    Language::new(Grammar::new(grammar).unwrap().parser())
}

pub fn uri_of(path: &Path) -> String {
    format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
}

pub struct Client {
    input: PipeWriter,
    output: Receiver<Value>,
    server: JoinHandle<ExitCode>,
    /// What came while something else was awaited.
    unread: VecDeque<Value>,
    pub capabilities: Value,
    texts: HashMap<String, String>,
    /// The document that was last opened, and its cursor.
    pub uri: String,
    cursor: usize,
    last_number: i32,
}

impl Client {
    pub fn connect(server: impl FnOnce() -> Server<'static> + Send + 'static) -> Client {
        let (server_input, input) = std::io::pipe().unwrap();
        let (stream, server_output) = std::io::pipe().unwrap();
        let server = thread::spawn(|| server().serve(server_input, server_output).unwrap());
        let (sender, output) = channel();
        thread::spawn(move || {
            let (mut stream, mut header) = (BufReader::new(stream), String::new());
            while stream.read_line(&mut header).unwrap() > 0 {
                let length: usize =
                    header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; 2 + length];
                stream.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let (unread, capabilities, texts, uri) = Default::default();
        Client {
            input,
            output,
            server,
            unread,
            capabilities,
            texts,
            uri,
            cursor: 0,
            last_number: 0,
        }
    }

    pub fn start(server: impl FnOnce() -> Server<'static> + Send + 'static) -> Client {
        Client::connect(server).initialize(json!({
            "workspace": { "semanticTokens": { "refreshSupport": true } },
            "textDocument": {
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                "hover": { "contentFormat": ["markdown"] },
                "rename": { "prepareSupport": true },
            },
        }))
    }

    pub fn of(grammar: &'static str, toml: &'static str) -> Client {
        Client::start(move || Server::new(language(grammar).with_configuration(toml).unwrap()))
    }

    pub fn initialize(mut self, capabilities: Value) -> Client {
        let result = self.request("initialize", json!({ "capabilities": capabilities }));
        self.capabilities = result.unwrap()["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    pub fn frame(&mut self, body: impl AsRef<[u8]>) {
        self.write(format!("Content-Length: {}\r\n\r\n", body.as_ref().len()));
        self.write(body);
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.frame(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Sends a request, and gives its id.
    pub fn post(&mut self, method: &str, params: Value) -> Value {
        self.last_number += 1;
        let id = json!(self.last_number);
        self.frame(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        id
    }

    /// The result, or the error's code and message.
    pub fn response(&mut self, id: &Value) -> Result<Value, (i64, String)> {
        let mut response = self.wait(|it| it.get("id") == Some(id) && it.get("method").is_none());
        match response.get("error") {
            Some(error) => Err((error["code"].as_i64().unwrap(), string(&error["message"]))),
            None => Ok(response.get_mut("result").unwrap().take()),
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, (i64, String)> {
        let id = self.post(method, params);
        self.response(&id)
    }

    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index).unwrap();
            }
            self.unread.push_back(self.output.recv_timeout(PATIENCE).unwrap());
        }
    }

    pub fn alert(&mut self) -> String {
        string(&self.wait(|it| it["method"] == "window/showMessage")["params"]["message"])
    }

    /// Closes the server's input, and waits for it to end.
    pub fn finish(self) -> ExitCode {
        drop(self.input);
        self.server.join().unwrap()
    }

    pub fn open(&mut self, marked: &str) -> &mut Client {
        self.open_at(URI, marked)
    }

    pub fn open_at(&mut self, uri: &str, marked: &str) -> &mut Client {
        let text = marked.replace(['‸', '«', '»'], "");
        self.cursor = marked.replace(['«', '»'], "").find('‸').unwrap_or(0);
        self.last_number += 1;
        let document =
            json!({ "uri": uri, "languageId": "test", "version": self.last_number, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.uri = uri.to_owned();
        self.texts.insert(uri.to_owned(), text);
        self
    }

    /// Replaces the first `old` in the document.
    pub fn edit(&mut self, old: &str, new: &str) -> &mut Client {
        let start = self.text().find(old).unwrap();
        self.replace(start..start + old.len(), new)
    }

    pub fn replace(&mut self, old: std::ops::Range<usize>, new: &str) -> &mut Client {
        let range = json!({ "start": position(self.text(), old.start), "end": position(self.text(), old.end) });
        self.cursor = old.start + new.len();
        self.texts.get_mut(&self.uri).unwrap().replace_range(old, new);
        self.change(json!([{ "range": range, "text": new }]))
    }

    pub fn change(&mut self, changes: Value) -> &mut Client {
        self.last_number += 1;
        let document = json!({ "uri": self.uri, "version": self.last_number });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        self
    }

    pub fn text(&self) -> &str {
        &self.texts[&self.uri]
    }

    pub fn move_to(&mut self, offset: usize) -> &mut Client {
        self.cursor = offset;
        self
    }

    /// The parameters of any request about the cursor or the whole document.
    pub fn params(&self) -> Value {
        let (at, end) =
            (position(self.text(), self.cursor), position(self.text(), self.text().len()));
        json!({
            "textDocument": { "uri": self.uri },
            "position": at,
            "positions": [at],
            "range": { "start": at, "end": end },
            "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": "renamed",
        })
    }

    pub fn try_ask(&mut self, method: &str) -> Result<Value, (i64, String)> {
        self.request(&format!("textDocument/{method}"), self.params())
    }

    pub fn ask(&mut self, method: &str) -> Value {
        self.try_ask(method).unwrap()
    }

    /// The last diagnostics that were published for `uri`, once the server has caught up.
    pub fn diagnostics_of(&mut self, uri: &str) -> Vec<Value> {
        // It looks at its files before a request, and checks the documents after it.
        for _ in 0..2 {
            self.request("$/barrier", Value::Null).unwrap_err();
        }
        let last = self.unread.iter().rfind(|it| it["params"]["uri"] == uri);
        list(&last.expect("diagnostics")["params"]["diagnostics"])
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        self.diagnostics_of(&self.uri.clone())
    }

    pub fn codes(&mut self) -> Vec<String> {
        self.diagnostics().iter().map(|diagnostic| string(&diagnostic["code"])).collect()
    }

    pub fn completions(&mut self) -> Vec<String> {
        list(&self.ask("completion")["items"]).iter().map(|item| string(&item["label"])).collect()
    }

    /// The text of an open document, or else of its file.
    pub fn text_of(&self, uri: &str) -> String {
        let path =
            || uri.strip_prefix("file://").unwrap().replace("%20", " ").replace("%C3%A9", "é");
        self.texts.get(uri).cloned().unwrap_or_else(|| std::fs::read_to_string(path()).unwrap())
    }

    pub fn slice(&self, range: &Value) -> String {
        self.text()[offsets(self.text(), range)].to_owned()
    }

    /// The document, with the ranges of some items marked.
    pub fn marked(&self, items: &Value) -> String {
        let edits = list(items).into_iter().map(|item| {
            json!({ "range": item["range"], "newText": format!("«{}»", self.slice(&item["range"])) })
        });
        apply(self.text(), &edits.collect())
    }

    /// The new texts of the files that a rename changes, in the order of their URIs, or the refusal.
    pub fn rename(&mut self, name: &str) -> Result<Vec<String>, String> {
        let mut params = self.params();
        params["newName"] = json!(name);
        let edit = self.request("textDocument/rename", params).map_err(|(_, message)| message)?;
        Ok(edit["changes"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(uri, edits)| apply(&self.text_of(uri), edits))
            .collect())
    }

    /// The semantic tokens, each as `type:text`, and `!` after a declaration's type.
    pub fn colors(&mut self, request: &str) -> String {
        let data = list(&self.ask(&format!("semanticTokens/{request}"))["data"]);
        let data = Vec::from_iter(data.iter().map(|number| number.as_u64().unwrap()));
        let (mut line, mut start, mut end) = (0, 0, 0);
        let tokens = data.as_chunks().0.iter().map(|&[down, right, length, kind, modifiers]| {
            (line, start) = (line + down, if down == 0 { start + right } else { right });
            assert!(length > 0 && (down > 0 || start >= end), "tokens overlap");
            end = start + length;
            let text = self.slice(&json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } }));
            let kind = string(&self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"][kind as usize]);
            format!("{kind}{}:{text}", "!".repeat(modifiers as usize))
        });
        Vec::from_iter(tokens).join(" ")
    }

    pub fn folds(&mut self) -> Vec<(u64, u64)> {
        let lines =
            |it: &Value| (it["startLine"].as_u64().unwrap(), it["endLine"].as_u64().unwrap());
        list(&self.ask("foldingRange")).iter().map(lines).collect()
    }

    pub fn selections(&mut self) -> Vec<String> {
        let result = self.ask("selectionRange");
        std::iter::successors(Some(&result[0]), |it| it.get("parent"))
            .map(|it| self.slice(&it["range"]))
            .collect()
    }

    /// The outline, as in `f(x y) g`.
    pub fn outline(&mut self) -> String {
        fn write(symbols: &Value) -> String {
            let one = |it: &Value| {
                string(&it["name"])
                    + &it.get("children").map_or(String::new(), |it| format!("({})", write(it)))
            };
            Vec::from_iter(list(symbols).iter().map(one)).join(" ")
        }
        write(&self.ask("documentSymbol"))
    }
}

pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list")).clone()
}

pub fn string(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string")).to_owned()
}

pub fn apply(text: &str, edits: &Value) -> String {
    let mut edits = Vec::from_iter(
        list(edits).iter().map(|it| (offsets(text, &it["range"]), string(&it["newText"]))),
    );
    edits.sort_by_key(|(range, _)| range.start);
    edits.into_iter().rfold(text.to_owned(), |mut text, (range, new)| {
        text.replace_range(range, &new);
        text
    })
}

fn position(text: &str, offset: usize) -> Value {
    let lines = Vec::from_iter(text[..offset].split('\n'));
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}

/// Panics on a position that is not in the text.
pub fn offsets(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, character] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split('\n').take(line).map(|it| it.len() + 1).sum();
        let units = Vec::from_iter(text[start..].split('\n').next().unwrap().encode_utf16());
        start + String::from_utf16(&units[..character]).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}
