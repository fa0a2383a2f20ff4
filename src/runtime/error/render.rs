//! An error shown in its source, in rustc's manner.

use super::super::GUIDANCE;
use super::snippet::{Mark, push_safely, snippet};
use super::{ParseError, ParseErrorKind, Place};
use alloc::{format, string::String, vec::Vec};

impl ParseError {
    /// The message, the lines of `input` with the error and the opener marked, and the repair if
    /// there is one. `name` is that of the file. Tokens that came without ranges have no lines.
    pub fn render(&self, name: impl core::fmt::Display, input: impl AsRef<[u8]>) -> String {
        // To locate it again would take time for all the text before it.
        let error = if self.line().is_some() { self.clone() } else { self.clone().locate(&input) };
        render(&error, &format!("{name}"), input.as_ref())
    }
}

fn render(error: &ParseError, name: &str, input: &[u8]) -> String {
    let (mut marks, mut label) = (Vec::new(), String::new());
    let (explanation, guide) = (&error.0.account.explanation, &GUIDANCE.guide);
    if matches!(error.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical) {
        if let (Some(span), Some(label)) = (error.opened_at(), explanation.opener_label(guide)) {
            marks.push(Mark { span, line: error.0.account.opener_line, sign: '-', label });
        }
        label = super::message::label(error, guide);
    }
    marks.push(Mark { span: error.span(), line: error.line().unwrap_or(0), sign: '^', label });

    let (place, margin, lines) = match error.0.place {
        Place::LineAndColumn(line, column) => {
            let margin = " ".repeat(line.ilog10() as usize + 1);
            let lines = snippet(input, &marks, margin.len());
            (format!("{line}:{column}"), margin, lines)
        }
        _ => (format!(" token {}", error.span().start + 1), " ".into(), String::new()),
    };
    let mut text = String::from("error: ");
    for line in format!("{}", error.message()).split('\n') {
        push_safely(&mut text, line);
        text.push('\n');
    }
    text += &format!("{margin}--> ");
    push_safely(&mut text, name);
    text += &format!(":{place}\n{lines}");
    if let Some(help) = super::edit::help(guide, error, input) {
        text += &format!("{margin} |\n{margin} = help: {help}\n");
    }
    text
}
