//! One version of one file, with what is derived from it alone.

use super::index::Index;
use super::lines::{Encoding, Lines};
use crate::diagnostics::{Diagnostics, FileId};
use crate::frontend::{flex, yacc};
use crate::options::Purpose;
use crate::support::files;
use lsp_types::{Location, Position, TextEdit, Uri};
use std::cell::OnceCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Document {
    /// In its one spelling.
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Grammar,
    Scanner,
}

impl Format {
    /// By the extension, for a file of which neither the editor nor a grammar says what it is.
    pub fn of(path: &Path) -> Self {
        if crate::pipeline::is_scanner(path) { Self::Scanner } else { Self::Grammar }
    }

    pub fn of_language(id: &str) -> Option<Self> {
        match id {
            "yacc" | "bison" => Some(Self::Grammar),
            "lex" | "flex" => Some(Self::Scanner),
            _ => None,
        }
    }
}

pub enum Syntax {
    Grammar(yacc::Tree),
    Scanner(flex::Tree),
}

/// A `%include` or a `%lexer`.
pub struct Link {
    /// Of its string.
    pub range: Range<usize>,
    pub path: PathBuf,
    pub format: Format,
}

impl Document {
    pub fn new(path: PathBuf, uri: Uri, text: &str, format: Format, encoding: Encoding) -> Self {
        let line_end = match text.find(['\r', '\n']).map(|at| &text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        };
        let text: Arc<str> = plain_line_ends(text).into();
        let lines = Lines::new(&text, encoding);
        let (syntax, index, links) = Default::default();
        Self { path, uri, text, line_end, lines, format, syntax, index, links }
    }

    pub fn is_scanner(&self) -> bool {
        self.format == Format::Scanner
    }

    pub fn syntax(&self) -> &Syntax {
        self.syntax.get_or_init(|| {
            let (text, file, purpose) = (&*self.text, FileId(0), Purpose::Inspect);
            match self.is_scanner() {
                true => Syntax::Scanner(flex::parse(text, file, purpose)),
                false => {
                    Syntax::Grammar(yacc::read(text, file, purpose, &mut Diagnostics::default()))
                }
            }
        })
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.syntax(), &self.text))
    }

    pub fn links(&self) -> &[Link] {
        self.links.get_or_init(|| {
            // Most grammars have none, and need not be parsed to learn it.
            let may_have_any = self.text.contains("%include") || self.text.contains("%lexer");
            let Some(Syntax::Grammar(tree)) = may_have_any.then(|| self.syntax()) else {
                return Vec::new();
            };
            let mut links = Vec::new();
            for (directive, format) in [
                (yacc::Directive::Include, Format::Grammar),
                (yacc::Directive::Lexer, Format::Scanner),
            ] {
                for (name, span) in yacc::paths(tree, &self.text, directive) {
                    let path = files::resolve(&self.path.with_file_name("").join(name));
                    links.push(Link { range: span.range(), path, format });
                }
            }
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

/// The protocol knows the line ends `\r\n`, `\r` and `\n`.
fn plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
