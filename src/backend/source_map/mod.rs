//! The comment at the end of a generated file that says where each piece of user code is from.
//!
//! The labels on the lines tell a person the line. This map tells `gen cargo` the columns too, and
//! travels with a parser that is checked in.
//!
//! ```text
//! // Places, for `gen cargo`:
//! // file "../src/calc.y"
//! // 31:8+4=34:26-34:28 12+3=34:28 @1 40:8+9=7:0
//! ```
//!
//! A word is a segment: `LINE:OFFSET+LENGTH` in this file, then `=`, then `LINE:OFFSET` in the
//! grammar. Offsets are bytes within the line. The first `LINE:` is left out where it is that of
//! the word before. A stand-in also has the end of what it stands for. `@N` turns to file `N`.

#[cfg(feature = "cli")]
mod reader;

#[cfg(feature = "cli")]
pub use reader::{Place, SourceMap};

use std::fmt::Write;

/// The `--cfg` by which `gen cargo clippy` lets lints reach the actions.
pub const LINTS_CFG: &str = "lrgen_lints";

const HEADING: &str = "// Places, for `gen cargo`:\n";
const FILE: &str = "// file ";

/// A line, from 1, and a number of bytes within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub line: usize,
    pub offset: usize,
}

/// Some bytes of a generated line, and their place in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub at: Point,
    pub len: usize,
    pub file: usize,
    pub from: Point,
    /// The end of what a stand-in stands for. Other segments are copies.
    pub to: Option<Point>,
}

/// The comment. It is empty for a file without user code.
pub fn write(segments: &[Segment], paths: &[String]) -> String {
    if segments.is_empty() {
        return String::new();
    }
    let mut out = format!("\n{HEADING}");
    for path in paths {
        let _ = writeln!(out, "{FILE}{path:?}");
    }
    out += "//";
    let (mut last_line, mut last_file, mut line_end) = (0, 0, out.len() + 80);
    for &Segment { at, len, file, from, to } in segments {
        if out.len() > line_end {
            out += "\n//";
            line_end = out.len() + 80;
        }
        out.push(' ');
        if file != last_file {
            let _ = write!(out, "@{file} ");
        }
        if at.line != last_line {
            let _ = write!(out, "{}:", at.line);
        }
        let _ = write!(out, "{}+{len}={}:{}", at.offset, from.line, from.offset);
        if let Some(to) = to {
            let _ = write!(out, "-{}:{}", to.line, to.offset);
        }
        (last_line, last_file) = (at.line, file);
    }
    out + "\n"
}
