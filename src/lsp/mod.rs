//! `gen lsp`: the Language Server Protocol for `.y` and `.l` files.
//!
//! One thread owns the open documents and answers requests from their syntax trees, which exist
//! for any text. Whatever may take long, the checks and Cargo, runs on other threads and comes back
//! as an [`Event`], so typing never waits for it.

mod buffer;
mod checks;
mod client;
mod document;
pub mod embedded;
mod facts;
mod features;
mod framing;
#[cfg(fuzzing)]
pub mod fuzzing;
mod index;
mod lines;
mod problems;
mod rustc;
mod server;
mod syntax;
mod uri;
mod workspace;

use crate::diagnostics::excerpt;
use lsp_server::{ErrorCode, Message, Request, RequestId, Response};
use serde_json::json;
use server::Server;
use std::collections::VecDeque;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

/// How often an idle server looks whether a closed file of an open grammar has changed. Many
/// editors watch no files, and none watches all that a grammar may name.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

enum Event {
    Message(Message),
    /// The client has closed its end.
    Closed,
    Checked(checks::Outcome),
    Compiled(rustc::Outcome),
}

pub fn serve() -> ExitCode {
    let (sender, events) = mpsc::channel();
    let reader = sender.clone();
    std::thread::spawn(move || {
        survive(|| read_messages(&mut io::stdin().lock(), &reader));
        reader.send(Event::Closed)
    });
    match initialize(&events, sender) {
        Some(server) => run(server, &events),
        None => ExitCode::FAILURE,
    }
}

/// A message that cannot be read gets an error, and does not end the session.
fn read_messages(input: &mut impl BufRead, events: &Sender<Event>) {
    while let Some(message) = framing::read(input) {
        match message {
            Ok(message) => _ = events.send(Event::Message(message)),
            Err(framing::Malformed { id, code, why }) => {
                // A `Response` cannot have the id null, so this one is written by hand.
                let error = json!({ "code": code as i32, "message": excerpt(&why) });
                let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
                let mut out = io::stdout().lock();
                let written = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len());
                let _ = written.and_then(|()| out.flush());
            }
        }
    }
}

fn initialize(events: &Receiver<Event>, sender: Sender<Event>) -> Option<Server> {
    loop {
        let Event::Message(message) = events.recv().ok()? else { return None };
        match message {
            Message::Request(Request { id, method, params }) if method == "initialize" => {
                if params["capabilities"].is_object() {
                    let server = Server::new(params, sender);
                    send(Response::new_ok(id, server.introduction()));
                    return Some(server);
                }
                refuse(id, ErrorCode::InvalidParams, "the client names no capabilities".into())
            }
            Message::Request(Request { id, .. }) => {
                refuse(id, ErrorCode::ServerNotInitialized, "send `initialize` first".into())
            }
            Message::Notification(notification) if notification.method == "exit" => return None,
            _ => {}
        }
    }
}

fn run(mut server: Server, events: &Receiver<Event>) -> ExitCode {
    let mut queue = VecDeque::new();
    let mut is_shut_down = false;
    loop {
        queue.extend(events.try_iter());
        let Some(event) = queue.pop_front() else {
            // Work starts only when no event is waiting, so that a burst of edits is checked once.
            if !is_shut_down {
                survive(|| server.start_work());
            }
            match events.recv_timeout(DISK_INTERVAL) {
                Ok(event) => queue.push_back(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            continue;
        };
        match event {
            Event::Closed => break,
            Event::Message(Message::Notification(exit)) if exit.method == "exit" => break,
            Event::Message(Message::Request(Request { id, method, params })) => {
                if is_shut_down {
                    refuse(id, ErrorCode::InvalidRequest, "the server is shut down".into());
                } else if method == "initialize" {
                    refuse(id, ErrorCode::InvalidRequest, "the server is initialized".into());
                } else if method == "shutdown" {
                    is_shut_down = true;
                    send(Response::new_ok(id, ()));
                } else if queue.iter().any(|later| cancels(later, &id)) {
                    refuse(id, ErrorCode::RequestCanceled, "cancelled".into());
                } else {
                    match survive(|| server.answer(&method, params)) {
                        Some(Ok(result)) => send(Response::new_ok(id, result)),
                        Some(Err((code, why))) => refuse(id, code, why),
                        None => refuse(id, ErrorCode::InternalError, "a fault in gen".into()),
                    }
                }
            }
            _ if is_shut_down => {}
            Event::Message(Message::Notification(told)) => _ = survive(|| server.notice(told)),
            Event::Message(Message::Response(_)) => {}
            Event::Checked(outcome) => _ = survive(|| server.checked(outcome)),
            Event::Compiled(outcome) => _ = survive(|| server.compiled(outcome)),
        }
    }
    if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn cancels(event: &Event, id: &RequestId) -> bool {
    let Event::Message(Message::Notification(notification)) = event else { return false };
    notification.method == "$/cancelRequest"
        && serde_json::from_value(notification.params["id"].clone()).ok().as_ref() == Some(id)
}

/// A fault in one piece of work must not cost the user the session.
fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}

/// A client that no longer reads will close the input too, which ends the server.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

fn refuse(id: RequestId, code: ErrorCode, why: String) {
    send(Response::new_err(id, code as i32, why));
}

/// Editors keep a server's standard error in their log.
fn log(text: &str) {
    let _ = io::stderr().write_all(format!("gen lsp: {text}\n").as_bytes());
}
