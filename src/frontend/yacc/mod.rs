//! The `.y` format: all of Bison 3.8's syntax, with token patterns and shorthand.
//!
//! [`read`] gives the lossless [`Tree`] of any text, which the formatter and the language server
//! walk. [`lower`] makes of the trees of a grammar's files the typed [`File`] that the checker reads.

mod damage;
mod declarations;
mod directives;
mod join;
mod language;
mod literals;
mod lower;
mod parser;
mod posix;
mod regex;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

pub use damage::Damage;
pub use directives::{Class, Directive};
pub use join::{Part, lower, paths};
pub use literals::{character_name, string_value};
pub use regex::{definition_at, definition_uses, regex_marks};
pub use syntax::*;
pub use tokens::{Kind, Token};
#[cfg(feature = "cli")]
pub use tree::{Element, Node};
pub use tree::{NodeKind, Tree};

#[cfg(feature = "cli")]
pub use {declarations::OPTIONS, directives::DIRECTIVES, join::lower_alone};

use crate::diagnostics::{Diagnostics, Failed, FileId, Warning};
use crate::options::Purpose;

/// The tree of one file. Its syntax errors go to `diagnostics`.
pub fn read(text: &str, file: FileId, purpose: Purpose, diagnostics: &mut Diagnostics) -> Tree {
    let (tree, mut problems) = language::choose(text, file, purpose);
    if diagnostics.policy.is_on(Warning::Yacc) {
        posix::warn(&tree, text, diagnostics);
    }
    diagnostics.absorb(&mut problems);
    tree
}

/// Reads and lowers a text that includes no other. It fails on a syntax error.
pub fn parse<'a>(
    text: &'a str,
    file: FileId,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Result<File<'a>, Failed> {
    let part = Part { tree: read(text, file, purpose, diagnostics), included: Vec::new() };
    if part.tree.has_errors { Err(Failed) } else { lower(&[part], &|_| text, diagnostics) }
}
