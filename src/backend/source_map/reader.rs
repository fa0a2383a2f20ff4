//! Reading the map back from a generated file.

use super::{FILE, HEADING, LINTS_CFG, Point, Segment};
use std::ops::Range;

/// The places of the user code in one generated file.
#[derive(Debug)]
pub struct SourceMap {
    files: Vec<String>,
    /// In the order of the generated file.
    segments: Vec<Segment>,
    line_starts: Vec<usize>,
}

/// A range in one of [`SourceMap::files`], as it is after decoding: UTF-8, with no byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: usize,
    pub start: Point,
    pub end: Point,
    /// The generated range is a copy of this one, so an edit to it can be made here.
    pub is_copy: bool,
}

impl SourceMap {
    /// `None` unless `generated` ends in a map.
    pub fn read(generated: &str) -> Option<Self> {
        let map = &generated[generated.rfind(HEADING.trim_end())?..];
        let (mut files, mut segments) = (Vec::new(), Vec::new());
        let (mut line, mut file) = (0, 0);
        for text in map.lines().skip(1) {
            if let Some(path) = text.strip_prefix(FILE) {
                files.push(unescape(path)?);
                continue;
            }
            for word in text.strip_prefix("//")?.split_whitespace() {
                match word.strip_prefix('@') {
                    Some(number) => file = number.parse().ok()?,
                    None if file >= files.len() => return None,
                    None => segments.push(segment(word, &mut line, file)?),
                }
            }
        }
        // The searches rely on this order, which only an edit to the map can upset.
        if !segments.is_sorted_by(|one, next| one.at.plus(one.len) <= next.at) {
            return None;
        }
        let ends = generated.match_indices('\n').map(|(at, _)| at + 1);
        Some(Self { files, segments, line_starts: std::iter::once(0).chain(ends).collect() })
    }

    /// The map of a generated file that has no user code, and so ends without the comment. Such a
    /// file matters only if lints can reach into it, which is how it is recognised.
    pub fn without_places(generated: &str) -> Option<Self> {
        let is_linted = generated.contains(&format!("#[cfg({LINTS_CFG})]"));
        let empty = Self { files: Vec::new(), segments: Vec::new(), line_starts: vec![0] };
        (is_linted && !generated.contains(HEADING.trim_end())).then_some(empty)
    }

    /// The paths of the grammar and its other files, with `/` between their parts. They are
    /// relative to the generated file's folder or, for a file in `OUT_DIR`, to the package's.
    pub fn files(&self) -> &[String] {
        &self.files
    }

    /// Where the bytes at `range` of the generated file are from: all that lies between the first
    /// and the last piece of user code among them. `None` if there is no such piece.
    pub fn locate(&self, range: Range<usize>) -> Option<Place> {
        let (start, end) = (self.point(range.start), self.point(range.end));
        let end_of = |segment: &Segment| segment.at.plus(segment.len);
        // An empty range, where rustc would insert something, belongs to the piece that it touches.
        let touches = range.is_empty();
        let first = self
            .segments
            .partition_point(|it| end_of(it) < start || end_of(it) == start && !touches);
        let after = self.segments.partition_point(|it| it.at < end || it.at == end && touches);
        let segments = self.segments.get(first..after)?;
        let head = segments.first()?;
        let from = match head.to {
            _ if start <= head.at => head.from,
            Some(to) if start == end_of(head) => to,
            Some(_) => head.from,
            None => head.from.plus(start.offset - head.at.offset),
        };
        let reach = |segment: &Segment| match segment.to {
            _ if touches => from,
            Some(to) => to,
            None => segment.from.plus(end.min(end_of(segment)).offset - segment.at.offset),
        };
        let to = segments.iter().filter(|it| it.file == head.file).map(reach).max()?;
        let is_copy = touches || head.to.is_none() && head.at <= start && end <= end_of(head);
        Some(Place { file: head.file, start: from, end: to.max(from), is_copy })
    }

    /// Each copy and each stand-in, with its bytes in the generated file.
    pub fn pieces(&self) -> impl Iterator<Item = (Range<usize>, Place)> {
        self.segments.iter().filter_map(|&Segment { at, len, file, from, to }| {
            let start = self.line_starts.get(at.line.checked_sub(1)?)?.saturating_add(at.offset);
            let end = to.unwrap_or(from.plus(len));
            Some((
                start..start.saturating_add(len),
                Place { file, start: from, end, is_copy: to.is_none() },
            ))
        })
    }

    fn point(&self, offset: usize) -> Point {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        Point { line, offset: offset - self.line_starts[line - 1] }
    }
}

impl Point {
    fn plus(self, bytes: usize) -> Self {
        Self { offset: self.offset.saturating_add(bytes), ..self }
    }
}

fn segment(word: &str, line: &mut usize, file: usize) -> Option<Segment> {
    let point = |text: &str| {
        let (line, offset) = text.split_once(':')?;
        Some(Point { line: line.parse().ok()?, offset: offset.parse().ok()? })
    };
    let (here, there) = word.split_once('=')?;
    let (at, len) = here.split_once('+')?;
    let at = point(at).or_else(|| Some(Point { line: *line, offset: at.parse().ok()? }))?;
    *line = at.line;
    let (from, to) = match there.split_once('-') {
        Some((from, to)) => (from, Some(point(to)?)),
        None => (there, None),
    };
    Some(Segment { at, len: len.parse().ok()?, file, from: point(from)?, to })
}

/// Undoes `{:?}`.
fn unescape(literal: &str) -> Option<String> {
    let mut rest = literal.strip_prefix('"')?.strip_suffix('"')?;
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        let first = escape.chars().next()?;
        rest = &escape[first.len_utf8()..];
        text.push(match first {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => {
                let digits;
                (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            other => other,
        });
    }
    Some(text + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn segments_that_overlap_or_are_out_of_order_make_no_map() {
        let read = |words| SourceMap::read(&format!("f(a, b)\n{HEADING}{FILE}\"g.y\"\n// {words}"));
        let place = read("1:0+2=3:4 2+4=5:0").unwrap().locate(3..4).unwrap();
        assert_eq!(place.start, Point { line: 5, offset: 1 });
        for words in ["1:2+4=5:0 0+2=3:4", "1:0+3=3:4 2+4=5:0", "2:0+2=3:4 1:2+4=5:0"] {
            assert!(read(words).is_none(), "{words}");
        }
    }
}
