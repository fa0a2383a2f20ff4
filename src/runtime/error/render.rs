//! An error shown in its source, in rustc's manner.

use super::super::GUIDANCE;
use super::super::position::line_ends;
use super::super::span::{Position, Span};
use super::message::{Labels, labels};
use super::snippet::{Mark, push_safely, snippet};
use super::{ParseError, Place};
use alloc::{format, string::String, vec};

impl ParseError {
    /// Formats the error as rustc would: the message, the lines of `input` with the error and its
    /// opener marked, and the repair if it is likely to help. `name` is the file's name. No lines
    /// are shown if the tokens had no ranges.
    pub fn render(&self, name: impl core::fmt::Display, input: impl AsRef<[u8]>) -> String {
        // To locate it again would take time for all the text before it.
        let error = if self.line().is_some() { self.clone() } else { self.clone().locate(&input) };
        render(&error, &format!("{name}"), input.as_ref())
    }
}

/// The line and column of `offset`. It counts from the error, so it is quick for a place near that.
pub fn position_of(error: &ParseError, offset: usize, input: &[u8]) -> Position {
    let mut position = Position::START;
    if let Place::LineAndColumn(line, column) = error.0.place {
        (position.offset, position.line, position.column) = (error.span().start, line, column);
    }
    position.move_to(offset, input);
    position
}

fn render(error: &ParseError, name: &str, input: &[u8]) -> String {
    let guide = &GUIDANCE.guide;
    let (place, margin, lines) = match error.0.place {
        Place::LineAndColumn(line, _) => {
            let Labels { main: (span, label), others } = labels(error, guide, input);
            let Position { line: main_line, column, .. } = position_of(error, span.start, input);
            let mut marks = vec![Mark { span, line: main_line, sign: '^', label }];
            for (span, label) in others {
                marks.push(Mark { span, line: line_of(error, span, input), sign: '-', label });
            }
            marks.sort_by_key(|mark| mark.span.start);
            let margin = " ".repeat(line.ilog10() as usize + 1);
            let lines = snippet(input, &marks, margin.len());
            (format!("{main_line}:{column}"), margin, lines)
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

/// An opener may lie far before its error, so its line has been counted already.
fn line_of(error: &ParseError, span: Span, input: &[u8]) -> usize {
    match error.opened_at().filter(|opener| span.start <= opener.start) {
        Some(opener) => {
            let between = span.start.min(input.len())..opener.start.min(input.len());
            error.0.account.opener_line.saturating_sub(line_ends(input, between))
        }
        None => position_of(error, span.start, input).line,
    }
}
