//! Edits that mend what a diagnostic reports.

use super::source::SourceFile;
use super::{FileId, Sources, Span};
use crate::support::collect::{CollectVec, PushAll};
use std::fmt::Write;
use std::ops::Range;

/// A quoted line of more characters is cut down to the part around its change.
const MAX_QUOTED: usize = 84;

/// Edits that belong together: all are made, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// One line that says what the edits do, fit for an editor's menu.
    pub title: String,
    /// They are sorted by position and do not overlap. All offsets refer to the unedited text.
    pub edits: Vec<Edit>,
    /// Whether a note of the message already describes the fix, so that plain text output need not
    /// show it again.
    pub is_in_notes: bool,
}

/// Puts `text` in the place of `span`, which is empty for an insertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    /// Its lines end in `\n`, like those of the decoded file.
    pub text: String,
}

impl Fix {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), edits: Vec::new(), is_in_notes: false }
    }

    /// Adds an edit. Insertions at one place keep the order of the calls.
    pub fn replace(mut self, span: Span, text: impl Into<String>) -> Self {
        let at = self.edits.partition_point(|edit| edit.span <= span);
        match self.edits[..at].last_mut() {
            // Editors disagree on the order of two insertions at one place, so they become one.
            Some(last) if last.span == span && span.start == span.end => last.text += &text.into(),
            _ => self.edits.insert(at, Edit { span, text: text.into() }),
        }
        self
    }

    pub fn insert(self, file: FileId, offset: usize, text: impl Into<String>) -> Self {
        self.replace(Span::new(file, offset..offset), text)
    }

    /// The decoded text of `file` with the edits made.
    pub fn apply(&self, file: FileId, sources: &Sources) -> String {
        let text = &sources.files[file].text;
        edited(text, 0..text.len(), self.edits.iter().filter(|edit| edit.span.file == file))
    }

    /// The same in the encoding and with the line ends that the file is saved with.
    #[cfg(feature = "cli")]
    pub fn saved_bytes(&self, file: FileId, sources: &Sources) -> Vec<u8> {
        let source = &sources.files[file];
        match &source.saved {
            Some(saved) => saved.edited(&source.text, &self.edits),
            None => self.apply(file, sources).into_bytes(),
        }
    }

    /// The removed and the added lines, marked `-` and `+`. If lines are only added, their
    /// neighbours are shown with line numbers. Lines of any file but `home` are headed by its name.
    pub fn preview(&self, sources: &Sources, home: Option<FileId>) -> String {
        let mut text = String::new();
        for edits in self.edits.chunk_by(|a, b| a.span.file == b.span.file) {
            let id = edits[0].span.file;
            let file = &sources.files[id];
            if home != Some(id) {
                let _ = writeln!(text, "in {}:", file.path.display());
            }
            let line = |offset: u32| file.line_index(offset as usize);
            let hunks = edits.chunk_by(|a, b| line(a.span.end) == line(b.span.start));
            let rows = tidy(hunks.flat_map(|edits| rows_of(file, edits)).collect_vec());
            let width = rows.last().map_or(0, |row| (row.line + 1).to_string().len());
            let mut previous = rows.first().map_or(0, |row| row.line);
            for Row { line, mark, text: quoted } in rows {
                if line > previous + 1 {
                    let _ = writeln!(text, "{:width$} ·", "");
                }
                previous = line;
                let _ = match mark {
                    Mark::Kept => writeln!(text, "{:width$} │ {quoted}", line + 1),
                    Mark::Removed => writeln!(text, "{:width$} - {quoted}", line + 1),
                    Mark::Added => writeln!(text, "{:width$} + {quoted}", ""),
                };
            }
        }
        text.pop();
        text
    }
}

fn edited<'a>(text: &str, range: Range<usize>, edits: impl Iterator<Item = &'a Edit>) -> String {
    let (mut result, mut done) = (String::new(), range.start);
    for edit in edits {
        result.extend([&text[done..edit.span.start as usize], &edit.text]);
        done = edit.span.end as usize;
    }
    result + &text[done..range.end]
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Kept,
    Removed,
    Added,
}

/// A line of a preview. An added one has the index of an old line beside it.
struct Row {
    line: usize,
    mark: Mark,
    text: String,
}

/// The rows for edits that share their lines.
fn rows_of(file: &SourceFile, edits: &[Edit]) -> Vec<Row> {
    let first = file.line_index(edits[0].span.start as usize);
    let last = file.line_index(edits[edits.len() - 1].span.end as usize);
    let range = file.line_range(first).start..file.line_range(last).end;
    let new = edited(&file.text, range.clone(), edits.iter());
    let old: Vec<&str> = file.text[range].split('\n').collect_vec();
    let new: Vec<&str> = new.split('\n').collect_vec();
    // An edit that adds or removes whole lines leaves the line at one of its ends as it was.
    let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let tails = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = tails.take_while(|(a, b)| a == b).count();
    let (removed, added) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);

    let start = first + head;
    let change = match (removed.first(), added.last()) {
        (Some(old), Some(new)) => old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count(),
        _ => 0,
    };
    let row = |line, mark, text: &str| Row { line, mark, text: around(text, change) };
    let neighbour = |line: usize| {
        let range = file.line_range(line);
        let is_shown = removed.is_empty() && range.start < file.text.len();
        is_shown.then(|| row(line, Mark::Kept, &file.text[range]))
    };
    let mut rows = Vec::from_iter(start.checked_sub(1).and_then(neighbour));
    rows.push_all(removed.iter().zip(start..).map(|(text, line)| row(line, Mark::Removed, text)));
    let beside = (start + removed.len()).saturating_sub(1);
    // New lines are shown whole, since the reader may have to type them.
    let whole = |text: &str| Row { line: beside, mark: Mark::Added, text: text.into() };
    rows.push_all(added.iter().map(|text| match (removed.len(), added.len()) {
        (1, 1) => row(beside, Mark::Added, text),
        _ => whole(text),
    }));
    rows.push_all(neighbour(start));
    rows
}

/// Drops a neighbour that the next or the previous edit shows as well.
fn tidy(rows: Vec<Row>) -> Vec<Row> {
    let mut kept: Vec<Row> = Vec::new();
    for row in rows {
        let shown = kept.iter().rposition(|it| it.line == row.line && it.mark != Mark::Added);
        match (row.mark, shown) {
            (Mark::Kept, Some(_)) => continue,
            (Mark::Removed, Some(at)) => drop(kept.remove(at)),
            _ => {}
        }
        kept.push(row);
    }
    kept
}

/// `line`, or as much of it as fits around the character at `column`.
fn around(line: &str, column: usize) -> String {
    let length = line.chars().count();
    if length <= MAX_QUOTED {
        return line.into();
    }
    let start = column.saturating_sub(MAX_QUOTED / 2);
    let mut part = String::from(if start > 0 { "…" } else { "" });
    part.extend(line.chars().skip(start).take(MAX_QUOTED));
    part + if start + MAX_QUOTED < length { "…" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "%left '<'\n%left '*'\n%%\ne: e '<' e\n | '-' e { 1 }\n | 'n';\n";

    fn sources() -> (Sources, FileId) {
        let mut sources = Sources::default();
        let file = sources.add("g.y".into(), TEXT.into());
        (sources, file)
    }

    #[test]
    fn edits_are_made_in_the_order_of_their_places() {
        let (sources, file) = sources();
        let fix = Fix::new("")
            .insert(file, 10, "%left 'a'\n")
            .replace(Span::new(file, 0..5), "%right")
            .insert(file, 10, "%left 'b'\n");
        assert_eq!(fix.edits.len(), 2);
        assert!(
            fix.apply(file, &sources).starts_with("%right '<'\n%left 'a'\n%left 'b'\n%left '*'")
        );
    }

    #[test]
    fn a_preview_shows_added_lines_between_their_neighbours() {
        let (sources, file) = sources();
        let fix = Fix::new("")
            .insert(file, 10, "%left '+'\n")
            .insert(file, 20, "%precedence NEG\n")
            .insert(file, TEXT.find(" {").unwrap(), " %prec NEG");
        let expected = [
            "1 │ %left '<'",
            "  + %left '+'",
            "2 │ %left '*'",
            "  + %precedence NEG",
            "3 │ %%",
            "  ·",
            "5 -  | '-' e { 1 }",
            "  +  | '-' e %prec NEG { 1 }",
        ];
        assert_eq!(fix.preview(&sources, Some(file)), expected.join("\n"));
    }

    #[test]
    fn a_preview_holds_at_both_ends_of_a_file() {
        let (sources, file) = sources();
        let preview = |fix: Fix| fix.preview(&sources, None);
        assert_eq!(preview(Fix::new("").insert(file, 0, "x\n")), "in g.y:\n  + x\n1 │ %left '<'");
        let appended = Fix::new("").insert(file, TEXT.len(), "x\n");
        assert_eq!(preview(appended), "in g.y:\n6 │  | 'n';\n  + x");
        let removed = Fix::new("").replace(Span::new(file, 0..10), "");
        assert_eq!(preview(removed), "in g.y:\n1 - %left '<'");
    }
}
