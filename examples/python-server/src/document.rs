//! An open file: its text, and a tree that follows each change.

use crate::python::{self, ParseError, Span, Tree, yy};
use lsp_types as lsp;

pub struct Document {
    pub text: String,
    /// A broken text has one too, with its repairs made.
    pub tree: Option<Tree>,
    pub errors: Vec<ParseError>,
}

impl Document {
    pub fn new(text: String) -> Self {
        let (tree, errors) = python::parse_recovering(&text);
        Self { text, tree, errors }
    }

    /// Puts `new` in the place of a range, or of the whole text.
    pub fn change(&mut self, range: Option<lsp::Range>, new: &str) {
        let replaced = range.map_or(0..self.text.len(), |range| self.places().offsets(range));
        self.text.replace_range(replaced.clone(), new);
        (self.tree, self.errors) = match self.tree.take() {
            Some(tree) => tree.reparse(&self.text, replaced, new.len()),
            None => python::parse_recovering(&self.text),
        };
    }

    pub fn places(&self) -> Places<'_> {
        Places { lines: yy::Lines::new(&self.text), len: self.text.len() }
    }

    /// The edit that makes the text `new`. It spares the lines at both ends that stay as they are.
    pub fn edit_to(&self, new: &str) -> lsp::TextEdit {
        let lines = |text| str::split_inclusive(text, '\n');
        let equal_len = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = lines(&self.text).zip(lines(new)).map_while(equal_len).sum();
        // A byte-order mark has no position, and so cannot be replaced.
        let has_mark = self.text.starts_with('\u{feff}') && new.starts_with('\u{feff}');
        let start = start.max(if has_mark { '\u{feff}'.len_utf8() } else { 0 });
        let from_end = lines(&self.text[start..]).rev().zip(lines(&new[start..]).rev());
        let after: usize = from_end.map_while(equal_len).sum();
        let range = self.places().range((start..self.text.len() - after).into());
        lsp::TextEdit::new(range, new[start..new.len() - after].into())
    }
}

/// Translates between offsets and the protocol's positions, which count UTF-16 from 0.
pub struct Places<'text> {
    lines: yy::Lines<'text>,
    len: usize,
}

impl Places<'_> {
    pub fn range(&self, span: Span) -> lsp::Range {
        let [start, end] = [span.start, span.end].map(|offset| {
            let (line, column) = self.lines.line_and_column_utf16(offset);
            lsp::Position::new(line as u32 - 1, column as u32 - 1)
        });
        lsp::Range { start, end }
    }

    /// The place as a message has it.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        self.lines.line_and_column(span.start)
    }

    fn offsets(&self, range: lsp::Range) -> std::ops::Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    /// A position past the end of its line is that end, and likewise for the text.
    fn offset(&self, position: lsp::Position) -> usize {
        let line = position.line as usize + 1;
        let last = match self.lines.offset(line + 1, 1) {
            Some(next_line) => next_line - 1,
            None if self.lines.offset(line, 1).is_some() => self.len,
            None => return self.len,
        };
        let column = self.lines.line_and_column_utf16(last).1.min(position.character as usize + 1);
        // A column in the middle of a character is that character's.
        let mut offsets = (1..=column).rev().filter_map(|it| self.lines.offset_utf16(line, it));
        offsets.next().unwrap_or(last)
    }
}
