//! Sessions without standard input, for the targets in `fuzz/`.

use super::{Event, Server, initialize, read_messages, run};
use lsp_server::Notification;
use serde_json::Value;
use std::sync::mpsc::{self, Receiver};

/// Serves a client that has sent `bytes` and left. The server is never idle, so it starts no work.
pub fn replay(mut bytes: &[u8]) {
    let (sender, events) = mpsc::channel();
    read_messages(&mut bytes, &sender);
    let _ = sender.send(Event::Closed);
    if let Some(server) = initialize(&events, sender) {
        run(server, &events);
    }
}

/// A server that does one thing at a time, so that a run can be repeated.
pub struct Session {
    server: Server,
    events: Receiver<Event>,
}

impl Session {
    /// Takes the parameters of `initialize`.
    pub fn new(params: Value) -> Self {
        let (sender, events) = mpsc::channel();
        Self { server: Server::new(params, sender), events }
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, params: Value) {
        self.server.notice(Notification { method: method.into(), params });
    }

    /// The result of a request, or the code of its error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.server.answer(method, params).map_err(|(code, _)| code as i32)
    }

    /// Runs the checks that are due, and waits for them.
    pub fn check(&mut self) {
        self.server.start_work();
        while self.server.is_checking() {
            if let Ok(Event::Checked(outcome)) = self.events.recv() {
                self.server.checked(outcome);
            }
        }
    }
}
