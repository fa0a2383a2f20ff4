//! One version of one file, with what is derived from it alone.

use super::index::Index;
use super::lines::{Encoding, Lines};
use super::syntax::{Format, Link, Syntax};
use crate::support::files;
use lsp_types::{Location, Position, TextEdit, Uri};
use std::cell::OnceCell;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Document {
    /// The canonical path.
    pub path: PathBuf,
    pub uri: Uri,
    /// Its lines end in `\n`, whatever the editor has.
    pub text: Arc<str>,
    pub line_end: &'static str,
    pub lines: Lines,
    pub format: Format,
    syntax: OnceCell<Syntax>,
    index: OnceCell<Index>,
    links: OnceCell<Vec<Link>>,
}

impl Document {
    pub fn new(path: PathBuf, uri: Uri, text: &str, format: Format, encoding: Encoding) -> Self {
        let line_end = match text.find(['\r', '\n']).map(|at| &text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        };
        // The protocol knows the line ends `\r\n`, `\r` and `\n`.
        let text: Arc<str> = text.replace("\r\n", "\n").replace('\r', "\n").into();
        let lines = Lines::new(&text, encoding);
        let (syntax, index, links) = Default::default();
        Self { path, uri, text, line_end, lines, format, syntax, index, links }
    }

    pub fn is_scanner(&self) -> bool {
        self.format == Format::Scanner
    }

    pub fn syntax(&self) -> &Syntax {
        self.syntax.get_or_init(|| Syntax::read(&self.text, self.format))
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.syntax(), &self.text))
    }

    /// The files that this one names, with their paths resolved.
    pub fn links(&self) -> &[Link] {
        self.links.get_or_init(|| {
            // Most grammars have none, and need not be parsed to learn it.
            if !self.text.contains("%include") && !self.text.contains("%lexer") {
                return Vec::new();
            }
            let mut links = self.syntax().links(&self.text, &self.path);
            links.iter_mut().for_each(|link| link.path = files::resolve(&link.path));
            links
        })
    }

    pub fn slice(&self, range: &Range<usize>) -> &str {
        &self.text[range.clone()]
    }

    pub fn offset(&self, position: Position) -> usize {
        self.lines.offset(&self.text, position)
    }

    pub fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        self.lines.range(range.clone())
    }

    pub fn location(&self, range: &Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.range(range))
    }

    /// The lines of `text` end in `\n`.
    pub fn edit(&self, range: &Range<usize>, text: &str) -> TextEdit {
        TextEdit::new(self.range(range), text.replace('\n', self.line_end))
    }
}
