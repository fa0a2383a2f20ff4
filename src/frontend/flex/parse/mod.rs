//! From the text of a `.l` file to its [`Tree`]: definitions, `%%`, rules, `%%`, code.
//!
//! The format goes by lines, so after an error the parser goes on with the next one. A leaf runs
//! from the end of the one before it to the parser's position, so no byte can be lost.

mod code;
mod definitions;
mod rules;
#[cfg(test)]
mod tests;

use super::tree::{Element, Kind, Tree};
use super::{MAX_MESSAGES, is_name_character};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::frontend::code::{Evidence, Language};
use crate::options::Purpose;
use std::ops::Range;

/// The code is taken for Rust, unless the file makes better sense as C.
pub fn parse(text: &str, file: FileId, purpose: Purpose) -> Tree {
    let as_rust = Parser::run(text, file, Language::Rust);
    if as_rust.errors.is_empty() && as_rust.evidence.foreign().is_none() {
        return as_rust;
    }
    let as_c = Parser::run(text, file, Language::C);
    let is_c = as_c.evidence.foreign().is_some();
    if is_c || as_c.errors.is_empty() && purpose != Purpose::Rust { as_c } else { as_rust }
}

type Parsed = Result<(), Box<Diagnostic>>;

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    at: usize,
    /// Where the last leaf ends.
    taken: usize,
    /// The indices of the nodes that are not closed yet.
    open: Vec<usize>,
    /// How many patterns were searched in vain for their end.
    endless_patterns: usize,
    tree: Tree,
}

impl<'a> Parser<'a> {
    fn run(text: &'a str, file: FileId, language: Language) -> Tree {
        let evidence = Evidence::default();
        let tree = Tree { elements: Vec::new(), errors: Vec::new(), language, evidence };
        let mut parser =
            Self { text, file, at: 0, taken: 0, open: Vec::new(), endless_patterns: 0, tree };
        parser.file();
        parser.name_conditions();
        parser.tree
    }

    fn file(&mut self) {
        self.open(Kind::File);
        let first = self.here();
        self.section(Kind::Definitions, &mut Self::definition);
        if !self.text.starts_with("%%") && !self.text.contains("\n%%") {
            let error = Diagnostic::error("this is no scanner: it has no `%%` line")
                .at(first, "definitions start here")
                .help("a `.l` file is definitions, a line `%%`, and then a pattern and an action on each line");
            self.tree.errors = vec![(0, error)];
            self.tree.elements[0].is_broken = true;
        }
        self.rules();
        if self.at < self.text.len() {
            self.open(Kind::Epilogue);
            self.code(self.text.len());
            self.close();
        }
        self.close();
    }

    /// Calls `item` at the start of each line, up to and past the next `%%`.
    fn section(&mut self, kind: Kind, item: &mut dyn FnMut(&mut Self) -> Parsed) {
        let depth = self.open.len();
        self.open(kind);
        while self.at < self.text.len() && !self.rest().starts_with("%%") {
            let start = self.at;
            let outcome = item(self);
            let rest = if outcome.is_ok() { Kind::Ignored } else { Kind::Error };
            if let Err(error) = outcome {
                self.tree.errors.push((start, *error));
                if self.tree.errors.len() >= MAX_MESSAGES {
                    self.at = self.text.len();
                }
                self.leaf(Kind::Error);
            }
            // An item that fails leaves its nodes open.
            while let Some(&node) = self.open[depth + 1..].last()
                && self.tree.elements[node].kind != Kind::Scope
            {
                self.tree.elements[node].is_broken = true;
                self.close();
            }
            self.end_line(rest);
        }
        if let Some(&scope) = self.open[depth + 1..].last() {
            self.unclosed_scope(scope);
        }
        while self.open.len() > depth {
            self.close();
        }
        if self.eat("%%", Kind::Separator) {
            self.end_line(Kind::Ignored);
        }
    }

    /// Takes what is left of the line, as `kind` unless it is a comment, and the line's end.
    fn end_line(&mut self, kind: Kind) {
        self.blanks();
        let line = self.line();
        let is_comment = line.starts_with("//") || line.starts_with("/*");
        self.take(line.len(), if is_comment { Kind::Comment } else { kind });
        self.eat("\n", Kind::Space);
    }

    fn open(&mut self, kind: Kind) {
        self.open.push(self.tree.elements.len());
        self.push(kind);
    }

    fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        let descendants = (self.tree.elements.len() - index - 1) as u32;
        let node = &mut self.tree.elements[index];
        (node.end, node.descendants) = (self.taken as u32, descendants);
    }

    /// Makes a leaf of what has been passed since the last one, if anything.
    fn leaf(&mut self, kind: Kind) {
        if self.at > self.taken {
            self.push(kind);
            self.taken = self.at;
        }
    }

    fn push(&mut self, kind: Kind) {
        let (start, end) = (self.taken as u32, self.at as u32);
        self.tree.elements.push(Element { kind, start, end, descendants: 0, is_broken: false });
    }

    fn take(&mut self, length: usize, kind: Kind) {
        self.at += length;
        self.leaf(kind);
    }

    fn eat(&mut self, text: &str, kind: Kind) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.take(text.len(), kind);
        }
        found
    }

    /// What comes next, as far as `test` holds.
    fn peek_while(&self, test: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())]
    }

    fn take_while(&mut self, test: fn(char) -> bool, kind: Kind) -> &'a str {
        let taken = self.peek_while(test);
        self.take(taken.len(), kind);
        taken
    }

    fn name(&mut self, kind: Kind) -> &'a str {
        self.take_while(is_name_character, kind)
    }

    fn blanks(&mut self) -> bool {
        !self.take_while(|c| c != '\n' && c.is_ascii_whitespace(), Kind::Space).is_empty()
    }

    /// Takes blanks and comments, and tells whether the line ends there.
    fn comments(&mut self) -> Result<bool, Box<Diagnostic>> {
        loop {
            self.blanks();
            if self.rest().starts_with("//") {
                self.take(self.line().len(), Kind::Comment);
            }
            if !self.rest().starts_with("/*") {
                return Ok(matches!(self.rest().bytes().next(), None | Some(b'\n')));
            }
            match self.rest()[2..].find("*/") {
                Some(length) => self.take(length + 4, Kind::Comment),
                None => {
                    let error =
                        Diagnostic::error("unclosed comment").at(self.here(), "it starts here");
                    return Err(self.skip_section(error.help("end it with `*/`")));
                }
            }
        }
    }

    /// After `error`, nothing can be read before the next `%%`.
    fn skip_section(&mut self, error: Diagnostic) -> Box<Diagnostic> {
        self.at += self.rest().find("\n%%").unwrap_or(self.rest().len());
        error.into()
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// What is left of the line, without its end.
    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    fn here(&self) -> Span {
        self.span(self.at..self.at + self.rest().chars().next().map_or(0, char::len_utf8))
    }
}

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}
