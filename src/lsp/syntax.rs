//! The two formats of files, and the syntax tree of either.

use crate::diagnostics::{Diagnostics, FileId};
use crate::frontend::code::Evidence;
use crate::frontend::{flex, yacc};
use crate::options::Purpose;
use std::path::Path;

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

    /// What the file's code shows of its language.
    pub fn evidence(&self) -> Evidence {
        match self {
            Self::Grammar(tree) => tree.evidence,
            Self::Scanner(tree) => tree.evidence,
        }
    }
}
