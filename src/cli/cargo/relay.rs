//! Cargo's output on its way to the user.

use super::invocation::Invocation;
use crate::rustc::Rewriter;
use crate::support::hash::HashSet;
use serde_json::Value;
use std::io::{self, Write};
use std::path::Path;

/// How each of Cargo's JSON lines starts. Codes that erase the progress bar may come before it.
const OPENING: &[u8] = br#"{"reason":"#;

pub struct Relay<'a> {
    invocation: &'a Invocation,
    /// Takes all but the rendered messages.
    out: &'a mut dyn Write,
    /// The start of a line whose end has not come yet.
    line: Vec<u8>,
    is_building: bool,
    /// Made when the first message has a place, since finding the workspace takes a run of Cargo.
    rewriter: Option<Rewriter>,
    /// The messages so far. Cargo shows none twice, as for a library and its tests, but leaves that
    /// to the reader of its JSON.
    shown: HashSet<String>,
}

impl<'a> Relay<'a> {
    pub fn new(invocation: &'a Invocation, out: &'a mut dyn Write) -> Self {
        let (line, shown) = (Vec::new(), HashSet::default());
        Self { invocation, out, line, is_building: true, rewriter: None, shown }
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

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.line)?;
        self.out.flush()
    }

    fn take_line(&mut self, line: &[u8]) -> io::Result<()> {
        let format = self.invocation.format;
        let start = line.windows(OPENING.len()).position(|window| window == OPENING);
        let (before, json) = line.split_at(start.unwrap_or(line.len()));
        let is_cargos = before.first().is_none_or(|&byte| byte == 0x1b);
        let Some(mut event) = serde_json::from_slice::<Value>(json).ok().filter(|_| is_cargos)
        else {
            return self.out.write_all(line);
        };
        self.out.write_all(before)?;
        self.is_building = event["reason"] != "build-finished";
        if event["reason"] != "compiler-message" {
            return if format.json { self.out.write_all(json) } else { Ok(()) };
        }
        let is_rewritten = self.rewrite(&mut event);
        if format.renders {
            let text = event["message"]["rendered"].as_str().unwrap_or_default();
            if self.shown.insert(text.into()) {
                self.out.flush()?;
                io::stderr().write_all(text.as_bytes())?;
            }
        } else if !is_rewritten {
            self.out.write_all(json)?;
        } else if self.shown.insert(event.to_string()) {
            // As in Cargo's lines, `reason` comes first, for the scripts that look for it there.
            event.as_object_mut().and_then(|fields| fields.remove("reason"));
            writeln!(self.out, r#"{{"reason":"compiler-message",{}"#, &event.to_string()[1..])?;
        }
        Ok(())
    }

    fn rewrite(&mut self, event: &mut Value) -> bool {
        if event["message"]["spans"].as_array().is_none_or(Vec::is_empty) {
            return false;
        }
        let manifest = Path::new(event["manifest_path"].as_str().unwrap_or_default());
        let package = manifest.parent().unwrap_or(manifest).to_owned();
        let rewriter =
            self.rewriter.get_or_insert_with(|| Rewriter::new(self.invocation.workspace_root()));
        rewriter.rewrite(&mut event["message"], &package, self.invocation.format.look)
    }
}
