//! Cargo's output on its way to the user.

use super::fix::Plan;
use super::invocation::Invocation;
use super::summary::Summary;
use crate::rustc::message::{items_of, text_of};
use crate::rustc::{Rewriter, keep_original_place};
use crate::support::hash::HashSet;
use serde_json::Value;
use std::io::{self, Write};

/// How each of Cargo's JSON lines starts. Codes that erase the progress bar may come before it.
const OPENING: &[u8] = br#"{"reason":"#;
const ERASE: &[u8] = b"\x1b[K";

pub struct Relay<'a> {
    invocation: &'a Invocation,
    plan: &'a Plan,
    summary: Summary<'a>,
    /// Everything but the rendered messages is written here.
    out: &'a mut dyn Write,
    /// The start of a line whose end has not come yet.
    line: Vec<u8>,
    is_building: bool,
    has_succeeded: bool,
    /// Made when the first message has a place, since finding the workspace takes a run of Cargo.
    rewriter: Option<Rewriter>,
    /// The messages so far. Cargo prints a message once even if a library and its tests both draw
    /// it, but its JSON has every copy.
    shown: HashSet<String>,
}

impl<'a> Relay<'a> {
    pub fn new(invocation: &'a Invocation, plan: &'a Plan, out: &'a mut dyn Write) -> Self {
        Self {
            invocation,
            plan,
            summary: Summary::new(invocation),
            out,
            line: Vec::new(),
            is_building: true,
            has_succeeded: false,
            rewriter: None,
            shown: HashSet::default(),
        }
    }

    pub fn take(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        // A progress bar ends in `\r`, and JSON holds none.
        while self.is_building
            && let Some(end) = bytes.iter().position(|byte| b"\n\r".contains(byte))
        {
            let mut line = std::mem::take(&mut self.line);
            line.extend(&bytes[..=end]);
            bytes = &bytes[end + 1..];
            self.take_line(&line)?;
        }
        if self.is_building {
            self.line.extend(bytes)
        } else {
            self.out.write_all(bytes)?
        }
        self.out.flush()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.line)?;
        let executables =
            if self.has_succeeded { self.summary.executables() } else { String::new() };
        self.show(&executables)
    }

    /// Writes to standard error, after all that has come so far.
    fn show(&mut self, text: &str) -> io::Result<()> {
        self.out.flush()?;
        io::stderr().write_all(text.as_bytes())
    }

    fn take_line(&mut self, line: &[u8]) -> io::Result<()> {
        let start = line.windows(OPENING.len()).position(|window| window == OPENING);
        let (before, json) = line.split_at(start.unwrap_or(line.len()));
        let is_cargos = before.first().is_none_or(|&byte| byte == 0x1b);
        let Some(event) = serde_json::from_slice::<Value>(json).ok().filter(|_| is_cargos) else {
            return self.take_text(line);
        };
        self.out.write_all(before)?;
        let counts = match text_of(&event["reason"]) {
            "compiler-message" => return self.take_message(event, json),
            "compiler-artifact" => self.summary.finished(&event),
            "build-finished" => {
                (self.is_building, self.has_succeeded) = (false, event["success"] == true);
                self.summary.failed(|_| true)
            }
            _ => String::new(),
        };
        self.show(&counts)?;
        if self.invocation.format.json { self.out.write_all(json) } else { Ok(()) }
    }

    fn take_text(&mut self, line: &[u8]) -> io::Result<()> {
        let (erasure, words) = line.split_at(if line.starts_with(ERASE) { ERASE.len() } else { 0 });
        self.out.write_all(erasure)?;
        let text = String::from_utf8_lossy(words);
        if let Some((_, rest)) = text.split_once("could not compile `") {
            let counts = self.summary.failed(|package| rest.split('`').next() == Some(package));
            self.show(&counts)?;
        }
        if self.plan.undoes(&text) { Ok(()) } else { self.out.write_all(words) }
    }

    fn take_message(&mut self, mut event: Value, json: &[u8]) -> io::Result<()> {
        let Invocation { command, format, .. } = self.invocation;
        let (package, original) = (super::package_of(&event), event["message"].clone());
        let mut is_rewritten = false;
        if !items_of(&original["spans"]).is_empty() {
            let rewriter = self
                .rewriter
                .get_or_insert_with(|| Rewriter::new(self.invocation.workspace_root()));
            // The lints that reach the actions reach the code around them too.
            let is_lint = command == "clippy" && original["level"] == "warning";
            if is_lint && rewriter.is_about_machinery(&original, &package) {
                return Ok(());
            }
            is_rewritten = rewriter.rewrite(&mut event["message"], &package, format.look);
        }
        if format.renders {
            self.summary.note_message(&event);
            let text = text_of(&event["message"]["rendered"]);
            if self.shown.insert(text.into()) {
                self.show(text)?;
            }
        } else if !is_rewritten {
            self.out.write_all(json)?;
        } else if self.shown.insert(event.to_string()) {
            keep_original_place(&mut event["message"], &original);
            // As in Cargo's lines, `reason` comes first, for the scripts that look for it there.
            event.as_object_mut().and_then(|fields| fields.remove("reason"));
            writeln!(self.out, r#"{{"reason":"compiler-message",{}"#, &event.to_string()[1..])?;
        }
        Ok(())
    }
}
