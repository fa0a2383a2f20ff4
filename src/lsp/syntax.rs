//! The two formats of files, and the syntax tree of either.

use crate::diagnostics::{Diagnostics, FileId};
use crate::frontend::code::Evidence;
use crate::frontend::{flex, yacc};
use crate::options::Purpose;
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Grammar,
    Scanner,
}

impl Format {
    /// The format by the file's extension. It counts only if neither the editor nor a grammar has
    /// said what the file is.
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

/// A `%include` or a `%lexer`.
pub struct Link {
    /// The bytes of its string.
    pub range: Range<usize>,
    pub path: PathBuf,
    pub format: Format,
}

pub enum Syntax {
    Grammar(yacc::Tree),
    Scanner(flex::Tree),
}

impl Syntax {
    pub fn read(text: &str, format: Format) -> Self {
        let (file, purpose, ignored) = (FileId(0), Purpose::Inspect, &mut Diagnostics::default());
        match format {
            Format::Grammar => Self::Grammar(yacc::read(text, file, purpose, ignored)),
            Format::Scanner => Self::Scanner(flex::parse(text, file, purpose)),
        }
    }

    /// The files that are named in `text`, which is the text of this tree and of the file `path`.
    pub fn links(&self, text: &str, path: &Path) -> Vec<Link> {
        let Self::Grammar(tree) = self else { return Vec::new() };
        let mut links = Vec::new();
        for (directive, format) in
            [(yacc::Directive::Include, Format::Grammar), (yacc::Directive::Lexer, Format::Scanner)]
        {
            for (name, span) in yacc::paths(tree, text, directive) {
                links.push(Link {
                    range: span.range(),
                    path: path.with_file_name("").join(name),
                    format,
                });
            }
        }
        links
    }

    /// What the file's code shows of its language.
    pub fn evidence(&self) -> Evidence {
        match self {
            Self::Grammar(tree) => tree.evidence,
            Self::Scanner(tree) => tree.evidence,
        }
    }
}
