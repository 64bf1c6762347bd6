//! The Language Server Protocol: a session's life, its open documents and their diagnostics.

mod client;
mod convert;
mod inbox;
mod requests;
mod transport;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, BufWriter, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::client::Client;
use self::inbox::{Inbox, Next};
use self::transport::Incoming;
use crate::document::{Document, Documents};
use crate::service::{Answer, News, Problem, Query, Refusal, Service};
use crate::text::Text;

/// How often an idle server looks at its files.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

pub(crate) fn serve<'s>(
    service: Box<dyn Service + 's>,
    cancel: Arc<AtomicBool>,
    input: Box<dyn Read + Send>,
    output: Box<dyn Write + 's>,
) -> io::Result<ExitCode> {
    let mut session = Session {
        service,
        inbox: Inbox::start(input, cancel)?,
        output: BufWriter::new(output),
        phase: Phase::New,
        client: Client::default(),
        documents: Documents::new(),
        unchecked: BTreeSet::new(),
        problems: HashMap::new(),
        own_files: Vec::new(),
        requests_sent: 0,
    };
    match session.run() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ if session.phase == Phase::ShutDown => Ok(ExitCode::SUCCESS),
        _ => Ok(ExitCode::FAILURE),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

struct Session<'s> {
    service: Box<dyn Service + 's>,
    inbox: Arc<Inbox>,
    output: BufWriter<Box<dyn Write + 's>>,
    phase: Phase,
    client: Client,
    documents: Documents,
    /// The open documents whose published diagnostics are out of date.
    unchecked: BTreeSet<String>,
    /// What the last check found in each of the others, for quick fixes.
    problems: HashMap<String, Vec<Problem>>,
    /// The grammars and configurations that have diagnostics published.
    own_files: Vec<String>,
    requests_sent: i32,
}

impl Session<'_> {
    fn run(&mut self) -> io::Result<()> {
        loop {
            let next = self.inbox.next(POLL_INTERVAL);
            if self.phase == Phase::Running
                && let Some(news) = self.service.poll()
            {
                self.announce(news)?;
            }
            match next {
                Next::End(result) => return result,
                Next::Nothing | Next::Message(Incoming::Response) => {}
                Next::Message(Incoming::Request(request)) => self.respond(request)?,
                Next::Message(Incoming::Notification(notification)) => self.hear(notification)?,
                Next::Message(Incoming::Refused { id, code, message }) => {
                    transport::write_error(&mut self.output, &id, code, &message)?;
                }
            }
            self.check_documents()?;
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        use ErrorCode::*;
        let result = match (self.phase, method.as_str()) {
            (Phase::New, "initialize") => {
                (self.phase, self.client) = (Phase::Running, Client::new(&params));
                Ok(self.client.offer(self.service.can_format()))
            }
            (Phase::New, _) => Err((ServerNotInitialized, "`initialize` comes first".to_owned())),
            (Phase::ShutDown, _) => Err((InvalidRequest, "the server has shut down".to_owned())),
            (_, "initialize") => Err((InvalidRequest, "`initialize` comes only once".to_owned())),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => match requests::handler(&method) {
                None => Err((MethodNotFound, format!("there is no method `{method}`"))),
                Some(handle) => self.guarded(|it| handle(it, params)).map_err(|it| match it {
                    Refusal::Cancelled => (RequestCanceled, "the request was cancelled".to_owned()),
                    Refusal::Invalid(message) => (InvalidParams, message),
                    Refusal::Failed(message) => (RequestFailed, message),
                }),
            },
        };
        self.send(match result {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    /// A notification has no response, so the user is told of a bad one.
    fn hear(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let changed = match method.as_str() {
            _ if self.phase != Phase::Running => return Ok(()),
            "textDocument/didOpen" => parse(params).map(|params| self.open(params)),
            "textDocument/didChange" => parse_change(params).and_then(|params| self.change(params)),
            "textDocument/didClose" => parse(params).and_then(|params| self.close(params)),
            _ => return Ok(()),
        };
        let changed = match changed {
            Ok(document) => document,
            Err(Refusal::Cancelled) => return Ok(()),
            Err(Refusal::Invalid(why) | Refusal::Failed(why)) => {
                return self.alert(format!("{method} is ignored: {why}"));
            }
        };
        let is_affected =
            |it: &&Rc<Document>| it.uri == changed.uri || self.service.depends_on(it, &changed);
        let affected =
            Vec::from_iter(self.documents.values().filter(is_affected).map(|it| it.uri.clone()));
        self.unchecked.extend(affected);
        if !self.documents.contains_key(&changed.uri) {
            self.unchecked.remove(&changed.uri);
            self.publish(&changed.uri, None, Vec::new())?;
        }
        Ok(())
    }

    fn open(&mut self, params: lsp::DidOpenTextDocumentParams) -> Rc<Document> {
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        let document = Rc::new(Document::open(uri.0, version, text));
        self.service.changed(&document, None);
        self.documents.insert(document.uri.clone(), document.clone());
        document
    }

    fn change(&mut self, params: lsp::DidChangeTextDocumentParams) -> Answer<Rc<Document>> {
        use lsp::TextDocumentContentChangeEvent::*;
        let uri = &params.text_document.text_document_identifier.uri;
        // They may share the document, which would then be copied.
        self.problems.remove(&uri.0);
        let shared = self.documents.get_mut(&uri.0).ok_or_else(|| not_open(uri))?;
        let document = Rc::make_mut(shared);
        document.version = Some(params.text_document.version);
        for change in params.content_changes {
            match change {
                TextDocumentContentChangePartial(it) => {
                    let span = document.text.change(it.range, &it.text, self.client.encoding);
                    self.service.changed(document, span.map(|span| (span, it.text.as_str())));
                }
                TextDocumentContentChangeWholeDocument(it) => {
                    document.text = Text::new(it.text);
                    self.service.changed(document, None);
                }
            }
        }
        Ok(shared.clone())
    }

    fn close(&mut self, params: lsp::DidCloseTextDocumentParams) -> Answer<Rc<Document>> {
        let uri = &params.text_document.uri;
        self.problems.remove(&uri.0);
        let document = self.documents.remove(&uri.0).ok_or_else(|| not_open(uri))?;
        self.service.changed(&document, None);
        Ok(document)
    }

    /// Publishes diagnostics, until an edit comes that may outdate them.
    fn check_documents(&mut self) -> io::Result<()> {
        while let Some(uri) = self.unchecked.first().cloned()
            && self.phase == Phase::Running
            && self.inbox.begin_check()
        {
            let document = self.documents[&uri].clone();
            self.problems.remove(&uri);
            let check = |it: &mut Self| {
                it.service.problems(Query { document: &document, open: &it.documents })
            };
            let diagnostics = match self.guarded(check) {
                Ok(problems) => {
                    let problems =
                        self.problems.entry(uri.clone()).insert_entry(problems).into_mut();
                    problems.iter().map(|it| self.client.diagnostic(&document, it)).collect()
                }
                Err(Refusal::Cancelled) => break,
                Err(Refusal::Invalid(why) | Refusal::Failed(why)) => vec![convert::failure(why)],
            };
            self.unchecked.remove(&uri);
            self.publish(&uri, document.version, diagnostics)?;
        }
        Ok(())
    }

    fn announce(&mut self, news: News) -> io::Result<()> {
        let cleared = self.own_files.drain(..).map(|uri| (uri, Vec::new()));
        let mut files: BTreeMap<String, Vec<lsp::Diagnostic>> = cleared.collect();
        for (file, problem) in &news.problems {
            files.entry(file.uri.clone()).or_default().push(self.client.diagnostic(file, problem));
        }
        for (uri, diagnostics) in files {
            self.own_files.extend((!diagnostics.is_empty()).then(|| uri.clone()));
            self.publish(&uri, None, diagnostics)?;
        }
        news.alert.into_iter().try_for_each(|alert| self.alert(alert))?;
        self.unchecked.extend(self.documents.keys().cloned());
        if self.client.refreshes_colors && !self.documents.is_empty() {
            self.requests_sent += 1;
            let method = "workspace/semanticTokens/refresh".to_owned();
            self.send(Request::new(self.requests_sent.into(), method, ()))?;
        }
        Ok(())
    }

    /// Outlives a panic, in a language's own closures above all.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            // What the service has kept may be half updated.
            self.documents.values().for_each(|document| self.service.changed(document, None));
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text =
                text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(Refusal::Failed(format!("the server panicked: {text}")))
        })
    }

    fn publish(
        &mut self,
        uri: &str,
        version: Option<i32>,
        diagnostics: Vec<lsp::Diagnostic>,
    ) -> io::Result<()> {
        let params = lsp::PublishDiagnosticsParams { uri: uri.into(), version, diagnostics };
        self.notify("textDocument/publishDiagnostics", params)
    }

    fn alert(&mut self, message: String) -> io::Result<()> {
        self.notify(
            "window/showMessage",
            lsp::ShowMessageParams { kind: lsp::MessageType::Error, message },
        )
    }

    fn notify(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        self.send(Notification::new(method.to_owned(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

fn parse<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params)
        .map_err(|error| Refusal::Invalid(format!("bad parameters: {error}")))
}

/// Left to itself, a change with a malformed range would pass for the whole new text.
fn parse_change(params: Value) -> Answer<lsp::DidChangeTextDocumentParams> {
    let changes = params["contentChanges"].as_array().into_iter().flatten();
    for change in changes {
        parse::<Option<lsp::Range>>(change["range"].clone())?;
    }
    parse(params)
}

fn not_open(uri: &lsp::Uri) -> Refusal {
    Refusal::Invalid(format!("{} is not open", uri.0))
}
