//! The `.y` format: all of Bison 3.8's syntax, with token patterns and shorthand.
//!
//! Where a block of code ends depends on its language, and the language shows only in the code.
//! So a file is read as Rust first, and again as C if that fails or turns up signs of C.

mod declarations;
mod literals;
mod parser;
mod posix;
mod rules;
mod syntax;
mod tokens;

pub use literals::{character_name, string_value};
pub use syntax::*;

use super::code::Language;
use crate::diagnostics::{Diagnostics, Failed, FileId, Warning};
use crate::options::Purpose;
use parser::Parser;

pub fn parse<'a>(
    text: &'a str,
    file: FileId,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Result<File<'a>, Failed> {
    let mut chosen = Parser::run(text, file, Language::Rust);
    if chosen.failed() || chosen.evidence.foreign().is_some() {
        let c = Parser::run(text, file, Language::C);
        let is_foreign = c.evidence.foreign().is_some() && !chosen.evidence.is_rust();
        let prefer_c = match c.failed() {
            true => is_foreign && chosen.failed(),
            false => is_foreign || purpose != Purpose::Rust,
        };
        if prefer_c {
            chosen = c;
        }
    }
    if diagnostics.policy.is_on(Warning::Yacc) {
        posix::warn(&chosen, diagnostics);
    }
    chosen.finish(diagnostics)
}
