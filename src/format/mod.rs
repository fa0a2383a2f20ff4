//! The one layout of a `.y` file.
//!
//! Formatting changes the white space between tokens, ends each rule with one `;` and drops stray
//! commas. Code and comments are tokens, so nothing inside them moves. The result is a list of
//! edits, which leaves every other byte of the file as it is saved.

mod layout;
mod printer;
#[cfg(test)]
mod tests;

use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Fix, Severity};
use crate::frontend::yacc::{self, Kind, Tree};
use crate::options::Purpose;

/// The edits that format a grammar, whose lines end in `\n`. It fails on a syntax error.
pub fn format(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Result<Fix, Failed> {
    let mut problems = Diagnostics::default();
    let tree = yacc::read(text, file, Purpose::Inspect, &mut problems);
    if tree.has_errors {
        let errors = problems.take().into_iter().filter(|one| one.severity != Severity::Warning);
        errors.for_each(|error| diagnostics.push(error));
        return Err(Failed);
    }
    let (edits, formatted) = layout::lay_out(&tree, text).finish();
    let again = yacc::read(&formatted, file, Purpose::Inspect, &mut problems);
    let (mut old, mut new) = (meaning(&tree, text), meaning(&again, &formatted));
    if let Some(changed) = old.find(|token| new.next().is_none_or(|other| other.0 != token.0)) {
        let error = Diagnostic::error("formatting would change how this is read");
        let help = "the file is left as it was; write this part in another way";
        return Err(diagnostics.fail(error.at(tree.span(changed.1), "").help(help)));
    }
    Ok(Fix { edits, ..Fix::new("format the grammar") })
}

/// The tokens that formatting must keep, each with its place.
fn meaning<'a>(
    tree: &'a Tree,
    text: &'a str,
) -> impl Iterator<Item = ((Kind, &'a str), std::ops::Range<usize>)> {
    let tokens = tree.tokens.iter();
    tokens
        .filter(|token| !matches!(token.kind, Kind::Space | Kind::StrayComma | Kind::Mark(b';')))
        .map(|token| ((token.kind, &text[token.range()]), token.range()))
}
