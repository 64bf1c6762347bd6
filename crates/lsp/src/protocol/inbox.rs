//! The queue between the thread that reads messages and the one that answers them.
//!
//! Reading ahead is what lets a `$/cancelRequest` stop the request that is running, and an edit
//! stop the check of a text that it outdates. Both set the flag that matching watches.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use lsp_server::{ErrorCode, RequestId};
use serde_json::Value;

use super::transport::{self, Incoming};

pub(super) struct Inbox {
    state: Mutex<State>,
    arrival: Condvar,
    cancel: Arc<AtomicBool>,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Incoming>,
    /// How the input ended, once it has.
    end: Option<io::Result<()>>,
    work: Work,
}

/// What the answering thread last took up.
#[derive(Default, PartialEq)]
enum Work {
    #[default]
    Other,
    Request(RequestId),
    Checking,
}

pub(super) enum Next {
    Message(Incoming),
    Nothing,
    End(io::Result<()>),
}

impl Inbox {
    /// Starts to read. The thread is never joined, since a read cannot be interrupted.
    pub(super) fn start(
        input: Box<dyn Read + Send>,
        cancel: Arc<AtomicBool>,
    ) -> io::Result<Arc<Inbox>> {
        let inbox = Arc::new(Inbox { state: Mutex::default(), arrival: Condvar::new(), cancel });
        let filled = inbox.clone();
        thread::Builder::new().name("reader".to_owned()).spawn(move || {
            let end = filled.fill(input);
            filled.lock().end = Some(end);
            filled.arrival.notify_one();
        })?;
        Ok(inbox)
    }

    /// Waits for a message, for at most `patience`.
    pub(super) fn next(&self, patience: Duration) -> Next {
        let is_empty = |state: &mut State| state.queue.is_empty() && state.end.is_none();
        let waited = self.arrival.wait_timeout_while(self.lock(), patience, is_empty);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let Some(message) = state.queue.pop_front() else {
            return state.end.take().map_or(Next::Nothing, Next::End);
        };
        let work = match &message {
            Incoming::Request(request) => Work::Request(request.id.clone()),
            _ => Work::Other,
        };
        self.begin(&mut state, work);
        Next::Message(message)
    }

    /// Announces the check of a document, unless an edit is next in line.
    pub(super) fn begin_check(&self) -> bool {
        let mut state = self.lock();
        self.begin(&mut state, Work::Checking);
        !state.queue.front().is_some_and(is_edit)
    }

    /// Under the lock, so that no cancellation is lost or hits the wrong work.
    fn begin(&self, state: &mut State, work: Work) {
        state.work = work;
        self.cancel.store(false, Ordering::Relaxed);
    }

    fn fill(&self, input: Box<dyn Read + Send>) -> io::Result<()> {
        let mut input = BufReader::new(input);
        while let Some(message) = transport::read(&mut input)? {
            let is_exit = matches!(&message, Incoming::Notification(it) if it.method == "exit");
            match message {
                Incoming::Notification(it) if it.method == "$/cancelRequest" => {
                    self.cancel(&it.params["id"])
                }
                message => self.push(message),
            }
            if is_exit {
                break;
            }
        }
        Ok(())
    }

    fn push(&self, message: Incoming) {
        let mut state = self.lock();
        if state.work == Work::Checking && is_edit(&message) {
            self.cancel.store(true, Ordering::Relaxed);
        }
        state.queue.push_back(message);
        self.arrival.notify_one();
    }

    fn cancel(&self, id: &Value) {
        let Ok(wanted) = serde_json::from_value::<RequestId>(id.clone()) else { return };
        let mut state = self.lock();
        let is_wanted = |it: &&mut Incoming| matches!(it, Incoming::Request(it) if it.id == wanted);
        if let Some(waiting) = state.queue.iter_mut().find(is_wanted) {
            let message = "the request was cancelled".to_owned();
            *waiting =
                Incoming::Refused { id: id.clone(), code: ErrorCode::RequestCanceled, message };
        } else if state.work == Work::Request(wanted) {
            self.cancel.store(true, Ordering::Relaxed);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_edit(message: &Incoming) -> bool {
    matches!(message, Incoming::Notification(it)
        if matches!(&*it.method, "textDocument/didChange" | "textDocument/didClose"))
}
