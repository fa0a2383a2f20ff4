//! Printing [`Rust`]: its indentation, and the way back from each line to the grammar.
//!
//! Rust has no `#line`, but rustc shows the whole line of an error. So a line that holds user code
//! ends in a *label* such as `// calc.y:34`:
//!
//! ```text
//! error[E0308]: mismatched types
//!    |     yy_left + "one" // calc.y:34
//!    |               ^^^^^ expected `f64`, found `&str`
//! ```
//!
//! Three things keep that label in sight and the code's meaning as it was. A line that ends within
//! a literal has its label in front. A long line is broken at a blank, since rustc cuts off what
//! lies far from the error. And no line holds the code of two lines of the grammar.

use super::{Mark, Rust, comment};
use crate::backend::source_map::{Point, Segment};
use crate::diagnostics::{FileId, Sources, Span};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::support::collect::CollectVec;

/// User code goes on a new line past this many bytes. rustc shows 140 columns.
const WIDTH: usize = 104;

/// The text of `code`, and where the user's parts of it come from.
pub fn print(code: &Rust, sources: &Sources) -> (String, Vec<Segment>) {
    let file_name =
        |path: &std::path::Path| path.file_name().map(|it| comment(&it.to_string_lossy()));
    let mut printer = Printer {
        sources,
        names: sources
            .files
            .iter()
            .map(|file| file_name(&file.path).unwrap_or_default())
            .collect_vec(),
        out: String::with_capacity(code.text.len() + code.text.len() / 4),
        line: 1,
        line_start: 0,
        indent: 0,
        label: None,
        is_in_comment: false,
        segments: Vec::new(),
    };
    let mut done = 0;
    for &(at, mark) in &code.marks {
        printer.generated(&code.text[done..at]);
        done = at;
        match mark {
            Mark::Indent(columns) => printer.indent += columns,
            Mark::Dedent(columns) => printer.indent -= columns,
            Mark::Quote(len, span) => {
                done += len;
                printer.quote(&code.text[at..done], span);
            }
            Mark::LineNumber(span) => {
                done += 1;
                printer.generated(&sources.line(span).to_string());
            }
            Mark::StandIn(len, span) => {
                done += len;
                printer.stand_in(&code.text[at..done], span);
            }
        }
    }
    printer.generated(&code.text[done..]);
    printer.break_line();
    (printer.out, printer.segments)
}

struct Printer<'a> {
    sources: &'a Sources,
    /// The name of each file, without its folder.
    names: Vec<String>,
    out: String,
    /// The number of the last line of `out`, and its offset.
    line: usize,
    line_start: usize,
    indent: usize,
    label: Option<Label>,
    /// The line ends in the user's `//` comment, so nothing more can go on it.
    is_in_comment: bool,
    segments: Vec<Segment>,
}

#[derive(Clone, Copy)]
struct Label {
    file: FileId,
    line: usize,
    /// It is for the user's own text, which counts for more than a stand-in.
    is_quoted: bool,
}

impl Printer<'_> {
    fn generated(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (line, rest) = text.split_once('\n').map_or((text, None), |it| (it.0, Some(it.1)));
            if !line.is_empty() {
                self.begin_text();
                self.out.push_str(line);
            }
            let Some(rest) = rest else { return };
            self.end_line();
            text = rest;
        }
    }

    fn stand_in(&mut self, text: &str, span: Span) {
        if text.contains('\n') {
            return self.quote(text, span);
        }
        self.begin_text();
        let from = self.point(span);
        self.label.get_or_insert(Label { file: span.file, line: from.line, is_quoted: false });
        let is_copy = self.sources.files[span.file].text.get(span.range()) == Some(text);
        let to = (!is_copy).then(|| self.point(Span { start: span.end, ..span }));
        self.add_segment(text, span.file, from, to);
    }

    /// Cuts `text` into *runs* where a line ends or should end, outside literals and comments.
    fn quote(&mut self, text: &str, span: Span) {
        let (mut start, mut end, mut has_code) = (0, 0, false);
        let mut last_comment = None;
        for (piece, range) in Pieces::new(text, 0, Language::Rust) {
            let gap = &text[end..range.start];
            let is_doc = piece == Piece::Comment && is_doc_comment(&text[range.clone()]);
            let column = self.out.len() - self.line_start + range.end - start;
            let is_long = !gap.is_empty() && column > WIDTH && piece != Piece::Comment;
            let line_end = if gap.len() > 1 || gap == "\n" { gap.rfind('\n') } else { None };
            // A label behind a doc comment would become part of the documentation.
            if line_end.is_some() || is_long || is_doc && (has_code || self.label.is_some()) {
                self.run(&text[start..end], span.part(start..end), has_code);
                self.break_line();
                if end > 0 && gap.find('\n') != line_end {
                    self.end_line();
                }
                (start, has_code) = (line_end.map_or(range.start, |at| end + at + 1), false);
            }
            has_code |= piece != Piece::Comment;
            last_comment = (piece == Piece::Comment).then_some(range.start);
            end = range.end;
            // What follows a literal of several lines is on another line, and needs its own label.
            if matches!(piece, Piece::Literal | Piece::Comment) && text[range].contains('\n') {
                self.run(&text[start..end], span.part(start..end), has_code);
                (start, has_code) = (end, false);
            }
        }
        // Blanks at the end still part this text from the next. What is unclosed goes with them.
        let tail = &text[end..];
        let ends_line = tail.contains('\n') && tail.trim_ascii().is_empty();
        let end = if ends_line { end } else { text.len() };
        self.run(&text[start..end], span.part(start..end), has_code);
        self.is_in_comment |= last_comment.is_some_and(|at| text[at..].starts_with("//"));
        if ends_line {
            self.break_line();
        }
    }

    fn run(&mut self, text: &str, span: Span, has_code: bool) {
        if text.is_empty() {
            return;
        }
        let mut from = self.point(span);
        let is_elsewhere = |label: Label| (label.file, label.line) != (span.file, from.line);
        if has_code && self.label.is_some_and(|label| label.is_quoted && is_elsewhere(label)) {
            self.break_line();
        }
        self.begin_text();
        let mut rest = text;
        if has_code && text.contains('\n') {
            self.out += &format!("/* {}:{} */ ", self.names[span.file.0 as usize], from.line);
        }
        while let Some((line, more)) = rest.split_once('\n') {
            self.add_segment(line, span.file, from, None);
            self.out.push('\n');
            (self.line, self.line_start, self.label) = (self.line + 1, self.out.len(), None);
            (rest, from) = (more, Point { line: from.line + 1, offset: 0 });
        }
        self.add_segment(rest, span.file, from, None);
        if has_code {
            self.label = Some(Label { file: span.file, line: from.line, is_quoted: true });
        }
    }

    fn add_segment(&mut self, text: &str, file: FileId, from: Point, to: Option<Point>) {
        let at = Point { line: self.line, offset: self.out.len() - self.line_start };
        if !text.trim_ascii_start().is_empty() {
            self.segments.push(Segment { at, len: text.len(), file: file.0 as usize, from, to });
        }
        self.out.push_str(text);
    }

    fn point(&self, span: Span) -> Point {
        let (line, offset) = self.sources.line_and_offset(span);
        Point { line, offset }
    }

    fn begin_text(&mut self) {
        if self.is_in_comment {
            self.end_line();
        }
        const BLANKS: &str = "                                ";
        let mut missing = if self.out.len() == self.line_start { self.indent } else { 0 };
        while missing > 0 {
            self.out.push_str(&BLANKS[..missing.min(BLANKS.len())]);
            missing = missing.saturating_sub(BLANKS.len());
        }
    }

    /// Ends the line, unless nothing is on it yet.
    fn break_line(&mut self) {
        if self.out[self.line_start..].trim_ascii_start().is_empty() {
            self.out.truncate(self.line_start);
        } else {
            self.end_line();
        }
    }

    /// No two blank lines follow each other.
    fn end_line(&mut self) {
        let len = self.out[self.line_start..].trim_ascii_end().len();
        self.out.truncate(self.line_start + len);
        if len == 0 && self.out.ends_with("\n\n") {
            return;
        }
        if let Some(Label { file, line, .. }) = self.label.take() {
            self.out += &format!(" // {}:{line}", self.names[file.0 as usize]);
        }
        self.out.push('\n');
        (self.line, self.line_start, self.is_in_comment) = (self.line + 1, self.out.len(), false);
    }
}

fn is_doc_comment(comment: &str) -> bool {
    comment.starts_with("///") || comment.starts_with("//!")
}
