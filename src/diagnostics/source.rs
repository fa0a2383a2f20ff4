//! The decoded text of the input files, and places in it.

use crate::support::collect::CollectVec;
use crate::support::index::{IdVec, define_id};
use std::path::PathBuf;

define_id!(FileId);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of something that no file holds.
    pub const NOWHERE: Self = Self { file: FileId(u32::MAX), start: 0, end: 0 };

    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// The bytes at `range`, counted from this span's start. A part of [`Self::NOWHERE`] is
    /// `NOWHERE` too.
    pub fn part(self, range: std::ops::Range<usize>) -> Self {
        if self.file.0 == Self::NOWHERE.file.0 {
            return Self::NOWHERE;
        }
        Self { start: self.start + range.start as u32, end: self.start + range.end as u32, ..self }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
pub struct SourceFile {
    /// The path as the user gave it.
    pub path: PathBuf,
    pub text: String,
    line_starts: Vec<u32>,
    /// The bytes that `text` was decoded from, unless they are the same.
    #[cfg(feature = "cli")]
    pub saved: Option<super::Saved>,
}

impl SourceFile {
    /// Where the byte at `offset` of the text lies in the file as it is saved.
    #[cfg(feature = "cli")]
    pub fn saved_offset(&self, offset: usize) -> usize {
        let offset = self.boundary(offset);
        self.saved.as_ref().map_or(offset, |saved| saved.offset_of(&self.text, offset))
    }

    /// What ends a line in the file as it is saved.
    #[cfg(feature = "cli")]
    pub fn saved_line_end(&self) -> &'static str {
        self.saved.as_ref().map_or("\n", super::Saved::line_end)
    }

    /// The line that holds the byte at `offset`, counted from 0.
    pub(super) fn line_index(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The bytes of a line without its end. A line past the last is empty.
    pub fn line_range(&self, index: usize) -> std::ops::Range<usize> {
        let start_of = |line| self.line_starts.get(line).map_or(self.text.len(), |&at| at as usize);
        let line = &self.text[start_of(index)..start_of(index + 1)];
        let line = line.strip_suffix('\n').unwrap_or(line);
        start_of(index)..start_of(index) + line.strip_suffix('\r').unwrap_or(line).len()
    }

    /// The line and the column in characters of the byte at `offset`, counted from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.boundary(offset);
        let line = self.line_index(offset);
        (line + 1, self.text[self.line_starts[line] as usize..offset].chars().count() + 1)
    }

    /// The start of the character that holds the byte at `offset`, or the end of the text.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        let mut offset = offset.min(self.text.len());
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    pub files: IdVec<FileId, SourceFile>,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> FileId {
        // A line ends where it does for a generated parser: at LF, at CRLF and at a lone CR.
        let ends = text.match_indices(['\n', '\r']);
        let ends =
            ends.filter(|&(at, _)| !text[at..].starts_with("\r\n")).map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(ends).collect_vec();
        self.files.push(SourceFile {
            path,
            text,
            line_starts,
            #[cfg(feature = "cli")]
            saved: None,
        })
    }

    /// What the next call of [`Self::add`] returns.
    pub fn next_id(&self) -> FileId {
        FileId(self.files.len() as u32)
    }

    /// The line on which `span` starts, counted from 1, and the bytes before it on that line.
    pub fn line_and_offset(&self, span: Span) -> (usize, usize) {
        let line = self.line(span);
        (line, (span.start - self.files[span.file].line_starts[line - 1]) as usize)
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.files[span.file].line_index(span.start as usize) + 1
    }
}
