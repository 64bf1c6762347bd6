//! The calls that the page makes. Each takes and gives one JSON object.
//!
//! A call that needs the grammar brings its text, so that any number of tabs can share a server.

mod check;
mod examples;
mod runs;
mod size;

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ohmic::{Grammar, GrammarError, Grammars, Source};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::runs::Runs;
use crate::Editor;
use crate::file::{GrammarFile, Saved};
use crate::http::{Client, Refusal, Request, Status};

pub struct Api {
    editor: Editor,
    file: Option<Mutex<GrammarFile>>,
    /// What the last check loaded, since the calls after it bring the same text.
    loaded: Mutex<Option<Grammars>>,
    runs: Mutex<Runs>,
}

type Answer<T = Value> = Result<T, Refusal>;

#[derive(Deserialize)]
struct Text {
    text: String,
}

/// An input, and what to match it with.
#[derive(Deserialize)]
struct Subject {
    text: String,
    /// By default, the last.
    grammar: Option<String>,
    start: Option<String>,
    input: String,
}

#[derive(Deserialize)]
struct Save {
    text: String,
    /// The file's text as the page last saw it.
    base: Option<String>,
}

impl Api {
    pub fn new(editor: Editor) -> io::Result<Api> {
        let mut file = editor.file.clone().map(GrammarFile::new);
        file.as_mut().map(GrammarFile::read).transpose()?;
        let file = file.map(Mutex::new);
        Ok(Api { editor, file, loaded: Mutex::default(), runs: Mutex::default() })
    }

    pub fn call(&self, name: &str, request: Request<'_>, client: &Client) -> Answer<Vec<u8>> {
        let body = &size::read_body(request)?;
        match name {
            "open" => encode(self.open()?),
            "read" => encode(json!({ "disk": self.read()? })),
            "save" => encode(self.save(decode(body)?)?),
            "check" => encode(self.check(decode(body)?)),
            "examples" => encode(self.examples(decode(body)?, client)?),
            "add-example" => encode(self.add_example(decode(body)?)?),
            "remove-example" => encode(self.remove_example(decode(body)?)?),
            "match" => encode(self.start_run(decode(body)?, client)?),
            "recover" => encode(self.recover(decode(body)?, client)?),
            "trace" => encode(self.trace(decode(body)?, client)?),
            "bars" => self.bars(decode(body)?),
            "locate" => self.locate(decode(body)?),
            "outline" => encode(self.outline(decode(body)?)?),
            _ => Err(Refusal::new(Status::NotFound, "there is no such call")),
        }
    }

    fn open(&self) -> Answer {
        let file = match &self.editor.file {
            Some(path) => json!({
                "name": path.file_name().unwrap_or_default().to_string_lossy(),
                "path": std::path::absolute(path).as_ref().unwrap_or(path).to_string_lossy(),
                "disk": self.read()?,
            }),
            None => Value::Null,
        };
        let samples = ohmic::grammars::files().iter().filter(|_| self.file.is_none());
        let samples = samples.map(|file| json!({ "name": file.name(), "text": file.text() }));
        Ok(json!({
            "file": file,
            "samples": samples.collect::<Value>(),
            "input": self.editor.input.as_ref().map(Source::text),
        }))
    }

    fn read(&self) -> Answer<Option<String>> {
        self.file()?.read().map_err(Refusal::impossible)
    }

    fn save(&self, Save { text, base }: Save) -> Answer {
        Ok(match self.file()?.save(&text, base.as_deref()).map_err(Refusal::impossible)? {
            Saved::Yes => json!({ "conflict": null }),
            Saved::Conflict(disk) => json!({ "conflict": disk }),
        })
    }

    fn file(&self) -> Answer<MutexGuard<'_, GrammarFile>> {
        let none = || Refusal::impossible("the editor was started without a file");
        self.file.as_ref().map(lock).ok_or_else(none)
    }

    fn source(&self, text: &str) -> Source {
        let name = self.editor.file.as_ref().map(|path| path.display().to_string());
        Source::new(name.as_deref().unwrap_or("grammar"), text)
    }

    /// Reads the files of any parents again too.
    fn load(&self, source: &Source) -> Result<Grammars, GrammarError> {
        let grammars = match &self.editor.file {
            Some(path) => self.editor.loader.load_at(path, source),
            None => self.editor.loader.load(source),
        };
        grammars.inspect(|grammars| *lock(&self.loaded) = Some(grammars.clone()))
    }

    fn grammars(&self, text: &str) -> Answer<Grammars> {
        let known = lock(&self.loaded).clone().filter(|it| it.last().source().text() == text);
        known.map_or_else(|| self.load(&self.source(text)).map_err(Refusal::impossible), Ok)
    }

    fn grammar(&self, subject: &Subject) -> Answer<Grammar> {
        let grammars = self.grammars(&subject.text)?;
        let Some(name) = &subject.grammar else { return Ok(grammars.last().clone()) };
        let missing = || Refusal::impossible(format!("there is no grammar named `{name}`"));
        grammars.get(name).cloned().ok_or_else(missing)
    }
}

fn decode<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Answer<T> {
    serde_json::from_slice(body).map_err(Refusal::malformed)
}

fn encode(answer: impl Serialize) -> Answer<Vec<u8>> {
    serde_json::to_vec(&answer).map_err(Refusal::impossible)
}

/// Whatever happens to one request, the user must still be able to save.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
