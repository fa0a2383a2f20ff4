//! One generated file, with the sources that its map names.

use crate::backend::names::UNFORMATTED;
use crate::backend::source_map::{Place, Point, SourceMap};
use crate::diagnostics::{FileId, SourceFile};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::pipeline::Job;
use crate::support::files;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

/// Before a place is trusted, this many pieces of code on each side are compared with the source.
const NEIGHBOURS: usize = 4;

pub struct GeneratedFile {
    text: String,
    map: SourceMap,
    /// The user's code and its stand-ins, in the order of `text`.
    pieces: Vec<(Range<usize>, Place)>,
    /// Holds the sources.
    job: Job,
    /// For each file of the map, unless it was not found.
    files: Vec<Option<FileId>>,
    /// For each name such as `yy_1`, where it stands and what was written for it there.
    names: BTreeMap<String, Vec<(usize, String)>>,
}

/// A range of the generated file, found in a source.
pub struct Located<'a> {
    pub source: &'a SourceFile,
    pub range: Range<usize>,
    /// Whether the two ranges hold the same text.
    is_copy: bool,
}

/// Why a range of the generated file has no place in a source.
pub enum Miss<'a> {
    /// It holds no code of the user's.
    Machinery,
    /// The grammar is not there, as in a published crate that leaves it out.
    NoSource,
    /// This source, or the generated file, has been edited since the file was written.
    Stale(&'a Path),
}

impl GeneratedFile {
    /// `None` unless the file at `path` ends in a map, or is one that gen wrote without user code.
    pub fn read(path: &Path, package: &Path) -> Option<Self> {
        let text = std::fs::read_to_string(path).ok()?;
        let map = SourceMap::read(&text).or_else(|| SourceMap::without_places(&text))?;
        let (mut job, path) = (Job::default(), files::resolve(path));
        let mut find = |name: &String| {
            let folders = path.parent().into_iter().chain(package.ancestors());
            let found = folders.map(|folder| folder.join(name)).find(|path| path.is_file())?;
            job.read_source(&files::resolve(&found)).ok()
        };
        let files = map.files().iter().map(&mut find).collect();
        let pieces = map.pieces().collect();
        let mut file = Self { text, map, pieces, job, files, names: BTreeMap::new() };
        file.names = file.stand_in_names();
        Some(file)
    }

    fn stand_in_names(&self) -> BTreeMap<String, Vec<(usize, String)>> {
        let mut names: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (range, place) in self.pieces.iter().filter(|(_, place)| !place.is_copy) {
            let (Some(name), Some(written)) = (self.text.get(range.clone()), self.written(place))
            else {
                continue;
            };
            // A value, a span, or the alias of a type. Other stand-ins are for mere punctuation.
            if name.contains("yy") && written.starts_with(['$', '@']) || name.starts_with("Yy") {
                // rustc writes `(*yyloc)` without its parentheses.
                let bare = name.strip_prefix('(').and_then(|name| name.strip_suffix(')'));
                for name in [name].into_iter().chain(bare) {
                    names.entry(name.into()).or_default().push((range.start, written.into()));
                }
            }
        }
        names
    }

    pub fn locate(&self, range: Range<usize>) -> Result<Located<'_>, Miss<'_>> {
        let place = self.map.locate(range.clone()).ok_or(Miss::Machinery)?;
        let source = self.source(&place).ok_or(Miss::NoSource)?;
        let first = self.pieces.partition_point(|(piece, _)| piece.end <= range.start);
        let near = self.pieces[first.saturating_sub(NEIGHBOURS)..].iter().take(2 * NEIGHBOURS + 1);
        let mut copies = near.filter(|(_, piece)| piece.is_copy && piece.file == place.file);
        let agrees = copies.all(|(copy, piece)| self.text.get(copy.clone()) == self.written(piece));
        let range = range_of(source, &place).filter(|_| agrees).ok_or(Miss::Stale(&source.path))?;
        Ok(Located { source, range, is_copy: place.is_copy })
    }

    /// Translates an edit of the generated file, `replacement` at `range`, into the text to put at
    /// `located` in the grammar. `None` if the range holds more than the user's code, so that the
    /// edit means something else there.
    pub fn carry_edit(
        &self,
        range: Range<usize>,
        replacement: &str,
        located: &Located,
    ) -> Option<String> {
        let restore = |text| self.restore_names(&without_labels(text, located.source), range.start);
        let squashed = |text: &str| text.split_whitespace().collect::<String>();
        let holds = located.is_copy
            || squashed(&restore(self.text.get(range.clone())?))
                == squashed(&located.source.text[located.range.clone()]);
        // A name such as `yy_1` is an error in a grammar, and `$1` is mere text inside a string.
        let new = restore(replacement);
        let is_generated = |(piece, range): (Piece, Range<usize>)| {
            let text = &new[range];
            let is_own =
                text.starts_with("yy") || text.starts_with("'yy") || text.starts_with("Yy");
            let has_reference = piece == Piece::Literal && text.contains(['$', '@']);
            (is_own || has_reference) && !located.source.text.contains(text)
        };
        (holds && !Pieces::new(&new, 0, Language::Rust).any(is_generated))
            .then(|| new.replace("\r\n", "\n").replace('\n', located.source.saved_line_end()))
    }

    /// `text` with the names of the generated code, such as `yy_1`, as they are written in the
    /// grammar nearest to the offset `near`.
    pub fn restore_names(&self, text: &str, near: usize) -> String {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut names = Vec::from_iter(self.names.iter().filter(|(name, _)| text.contains(*name)));
        names.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        let (mut restored, mut at) = (String::new(), 0);
        while let Some(c) = text[at..].chars().next() {
            let is_here = |name: &str| {
                let joins_before = is_word(c) && text[..at].ends_with(is_word);
                let after = text[at..].strip_prefix(name);
                !joins_before && after.is_some_and(|after| !after.starts_with(is_word))
            };
            if let Some((name, uses)) = names.iter().find(|(name, _)| is_here(name)) {
                let nearest = uses.iter().min_by_key(|(offset, _)| offset.abs_diff(near));
                restored += nearest.map_or(*name, |(_, written)| written);
                at += name.len();
            } else {
                restored.push(c);
                at += c.len_utf8();
            }
        }
        restored
    }

    fn source(&self, place: &Place) -> Option<&SourceFile> {
        Some(&self.job.sources.files[self.files[place.file]?])
    }

    fn written(&self, place: &Place) -> Option<&str> {
        let source = self.source(place)?;
        Some(&source.text[range_of(source, place)?])
    }
}

/// `None` if the source has no such place.
fn range_of(source: &SourceFile, place: &Place) -> Option<Range<usize>> {
    let offset = |point: Point| {
        let line = source.line_range(point.line.checked_sub(1)?);
        (point.offset <= line.len()).then(|| line.start + point.offset)
    };
    let range = offset(place.start)?..offset(place.end)?;
    source.text.get(range.clone()).map(|_| range)
}

/// `text` without the attributes before its items, and without the comments that label its lines:
/// ` // calc.y:34` and `/* calc.y:34 */ `.
fn without_labels(text: &str, source: &SourceFile) -> String {
    let name = source.path.file_name().unwrap_or_default().to_string_lossy();
    let mut text = text.replace(&format!("{UNFORMATTED}\n"), "");
    for (opening, closing) in [(format!(" // {name}:"), ""), (format!("/* {name}:"), " */ ")] {
        while let Some((before, rest)) = text.split_once(&opening) {
            let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            text = [before, rest.strip_prefix(closing).unwrap_or(rest)].concat();
        }
    }
    text
}
