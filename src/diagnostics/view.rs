//! The lines that one diagnostic quotes, made safe to print.
//!
//! codespan-reporting prints whole lines as they are. It is given this view instead of the files:
//! long lines keep only the parts near a label, and line and column numbers stay the real ones.

use super::source::SourceFile;
use super::{Label, Sources};
use crate::support::collect::CollectVec;
use crate::support::visible::steers;
use crate::support::{self, sort::IndirectSort};
use codespan_reporting::files::{Error, Files};
use std::ops::Range;

/// A line of more bytes is cut down.
const LONG_LINE: usize = 200;
/// The bytes kept on each side of a label's ends.
const MARGIN: usize = 40;
/// A label of more lines shows only its first.
const MAX_LINES: usize = 6;

pub struct View<'a> {
    files: Vec<Quoted<'a>>,
    /// For each label, its file and its bytes in the view.
    pub places: Vec<(usize, Range<usize>)>,
}

struct Quoted<'a> {
    source: &'a SourceFile,
    text: String,
    /// Each line's index in the file, and its bytes in `text`.
    lines: Vec<(usize, Range<usize>)>,
    /// For each character of `text`, its offset in the file and its offset here.
    offsets: Vec<(usize, usize)>,
}

impl<'a> View<'a> {
    pub fn new(labels: &[Label], sources: &'a Sources) -> Self {
        let mut view = Self { files: Vec::new(), places: vec![(0, 0..0); labels.len()] };
        for (id, source) in sources.files.entries() {
            let here = || labels.iter().enumerate().filter(|(_, label)| label.span.file == id);
            let ranges = here().map(|(_, label)| shown(source, label)).collect_vec();
            let quoted = Quoted::new(source, &ranges);
            for ((index, _), range) in here().zip(ranges) {
                let range = quoted.offset(range.start)..quoted.offset(range.end);
                view.places[index] = (view.files.len(), range);
            }
            view.files.push(quoted);
        }
        view
    }
}

fn shown(source: &SourceFile, label: &Label) -> Range<usize> {
    let Range { start, end } = label.span.range();
    let first = source.line_index(start);
    let mut last = source.line_index(end.saturating_sub(1).max(start));
    if last >= first + MAX_LINES {
        last = first;
    }
    let start = source.boundary(start).min(source.line_range(first).end);
    start..source.boundary(end).min(source.line_range(last).end).max(start)
}

impl<'a> Quoted<'a> {
    fn new(source: &'a SourceFile, ranges: &[Range<usize>]) -> Self {
        // One line more, since a gap of one line between labels is printed.
        let lines_of = |r: &Range<usize>| source.line_index(r.start)..=source.line_index(r.end) + 1;
        let indices = support::distinct(ranges.iter().flat_map(lines_of));
        let mut ends: Vec<usize> = ranges.iter().flat_map(|r| [r.start, r.end]).collect_vec();
        ends.sort_indirectly();
        let mut quoted =
            Self { source, text: String::new(), lines: Vec::new(), offsets: Vec::new() };
        for index in indices {
            let start = quoted.text.len();
            quoted.add_line(source.line_range(index), &ends);
            quoted.lines.push((index, start..quoted.text.len()));
        }
        quoted
    }

    fn add_line(&mut self, line: Range<usize>, ends: &[usize]) {
        let near =
            |&at: &usize| at.saturating_sub(MARGIN).max(line.start)..line.end.min(at + MARGIN);
        let inside = ends.iter().filter(|&&at| line.start <= at && at <= line.end);
        let mut windows = inside.map(near).collect_vec();
        if line.len() <= LONG_LINE || windows.is_empty() {
            windows.clear();
            windows.push(line.start..line.end.min(line.start + LONG_LINE));
        }
        let mut done = line.start;
        for window in windows {
            let start = self.source.boundary(window.start).max(done);
            if start > done {
                self.text.push('…');
            }
            done = self.source.boundary(window.end).max(start);
            for (at, c) in self.source.text[start..done].char_indices() {
                self.offsets.push((start + at, self.text.len()));
                self.text.push(harmless(c));
            }
        }
        if done < line.end {
            self.text.push('…');
        }
        self.offsets.push((line.end, self.text.len()));
        self.text.push('\n');
    }

    fn offset(&self, in_file: usize) -> usize {
        self.offsets[self.offsets.partition_point(|pair| pair.0 < in_file)].1
    }
}

/// A stand-in for a character that would steer the terminal or reorder the line.
pub fn harmless(c: char) -> char {
    match c {
        '\t' => c,
        '\u{c}' => ' ',
        '\0'..' ' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
        _ if steers(c) => '\u{fffd}',
        _ => c,
    }
}

impl<'a> Files<'a> for View<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&self, id: usize) -> Result<String, Error> {
        Ok(self.files[id].source.path.to_string_lossy().chars().map(harmless).collect())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.files[id].text)
    }

    fn line_index(&self, id: usize, at: usize) -> Result<usize, Error> {
        let lines = &self.files[id].lines;
        Ok(lines[lines.partition_point(|line| line.1.start <= at) - 1].0)
    }

    fn line_range(&self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let lines = &self.files[id].lines;
        let found = lines.binary_search_by_key(&index, |line| line.0);
        Ok(found.map_or(0..0, |at| lines[at].1.clone()))
    }

    fn column_number(&self, id: usize, _line: usize, at: usize) -> Result<usize, Error> {
        let Quoted { source, offsets, .. } = &self.files[id];
        Ok(source.position(offsets[offsets.partition_point(|pair| pair.1 < at)].0).1)
    }
}
