//! The `.l` format, as flex 2.6 reads it: definitions, `%%`, rules, `%%`, code.
//!
//! The format goes by lines, so after an error the reader goes on with the next one.

mod action;
mod class;
mod definitions;
mod pattern;
mod program;
mod rules;
mod syntax;

pub use syntax::*;

use super::code::{Code, Evidence, Language, closing_percent};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Severity, Span};
use crate::options::Purpose;
use crate::support::hash::HashMap;
use std::ops::Range;

const MAX_MESSAGES: usize = 50;

/// What reading depends on besides the text.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub file: FileId,
    pub purpose: Purpose,
    /// Those of the command line; `%option`s add to them.
    pub settings: Settings,
    /// Whether the grammar, if there is one, has a token of this name.
    pub is_token: Option<&'a dyn Fn(&str) -> bool>,
}

/// The code is taken for Rust, unless the file makes better sense as C.
pub fn read(
    text: &str,
    context: Context,
    diagnostics: &mut Diagnostics,
) -> Result<Lexicon, Failed> {
    let mut reader = Reader::run(text, context, Language::Rust);
    if reader.has_failed() || reader.evidence.foreign().is_some() {
        let as_c = Reader::run(text, context, Language::C);
        let is_c = as_c.evidence.foreign().is_some();
        if is_c || !as_c.has_failed() && context.purpose != Purpose::Rust {
            reader = as_c;
        }
    }
    let failed = reader.has_failed();
    let Reader { mut lexicon, messages, evidence, .. } = reader;
    lexicon.foreign = evidence.foreign();
    for message in messages {
        if message.severity == Severity::Error || !lexicon.settings.no_warnings {
            diagnostics.push(message);
        }
    }
    if failed { Err(Failed) } else { Ok(lexicon) }
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Reader<'a> {
    text: &'a str,
    at: usize,
    context: Context<'a>,
    language: Language,
    lexicon: Lexicon,
    patterns: pattern::Environment<'a>,
    condition_numbers: HashMap<&'a str, ConditionId>,
    token_numbers: HashMap<String, TokenId>,
    evidence: Evidence,
    messages: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn run(text: &'a str, context: Context<'a>, language: Language) -> Self {
        let mut reader = Self {
            text,
            at: 0,
            context,
            language,
            lexicon: Lexicon::new(context.settings),
            patterns: pattern::Environment::default(),
            condition_numbers: HashMap::from_iter([("INITIAL", ConditionId::INITIAL)]),
            token_numbers: HashMap::default(),
            evidence: Evidence::default(),
            messages: Vec::new(),
        };
        if !text.starts_with("%%") && !text.contains("\n%%") {
            let error = Diagnostic::error("this is no scanner: it has no `%%` line")
                .at(reader.span(0..text.chars().next().map_or(0, char::len_utf8)), "definitions start here")
                .help("a `.l` file is definitions, a line `%%`, and then a pattern and an action on each line");
            reader.messages.push(error);
            return reader;
        }
        reader.section(&mut Self::definition);
        reader.rules();
        if reader.at < text.len() && !reader.has_failed() {
            reader.lexicon.epilogue = Some(reader.code(reader.at..text.len()));
        }
        reader
    }

    /// Calls `item` at the start of each line, up to and past the next `%%`.
    fn section(&mut self, item: &mut dyn FnMut(&mut Self) -> Parsed<()>) {
        while self.at < self.text.len() && !self.rest().starts_with("%%") {
            if let Err(error) = item(self) {
                if self.messages.len() >= MAX_MESSAGES || self.patterns.is_exhausted() {
                    self.at = self.text.len();
                }
                self.messages.push(*error);
            }
            self.next_line();
        }
        self.next_line();
    }

    fn has_failed(&self) -> bool {
        self.messages.iter().any(|message| message.severity == Severity::Error)
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.messages.len() < MAX_MESSAGES {
            self.messages.push(warning);
        }
    }

    /// An error after which nothing more can be read.
    fn fatal(&mut self, error: Diagnostic) -> Box<Diagnostic> {
        self.at = self.text.len();
        error.into()
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// What is left of the line, without its end.
    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    fn next_line(&mut self) {
        self.at = self.text.len().min(self.at + self.line().len() + 1);
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, test: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn skip_blanks(&mut self) -> bool {
        !self.take_while(|c| c != '\n' && c.is_ascii_whitespace()).is_empty()
    }

    /// Skips blanks and comments, and tells whether the line ends there.
    fn skip_comments(&mut self) -> Parsed<bool> {
        loop {
            self.skip_blanks();
            if !self.rest().starts_with("/*") {
                return Ok(self.rest().starts_with("//")
                    || matches!(self.rest().bytes().next(), None | Some(b'\n')));
            }
            match self.rest()[2..].find("*/") {
                Some(length) => self.at += length + 4,
                None => {
                    let error =
                        Diagnostic::error("unclosed comment").at(self.here(), "it starts here");
                    return Err(self.fatal(error.help("end it with `*/`")));
                }
            }
        }
    }

    fn name(&mut self) -> &'a str {
        self.take_while(is_name_character)
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.context.file, range)
    }

    /// The place of `text`, which has just been read.
    fn span_of(&self, text: &str) -> Span {
        self.span(self.at - text.len()..self.at)
    }

    fn here(&self) -> Span {
        self.span(self.at..self.at + self.rest().chars().next().map_or(0, char::len_utf8))
    }

    fn code(&mut self, range: Range<usize>) -> Code {
        let code = Code { text: self.text[range.clone()].into(), span: self.span(range) };
        self.evidence.examine(&code.text, code.span, self.language);
        code
    }

    /// Reads `%{ … %}`, and returns what is inside.
    fn percent_block(&mut self) -> Parsed<Range<usize>> {
        let open = self.at;
        // flex looks for nothing but the line, so C that only a preprocessor can read passes too.
        let by_line = |unclosed| self.rest().find("\n%}").map(|at| open + at + 1).ok_or(unclosed);
        let close = closing_percent(self.text, open, self.language).or_else(by_line);
        let close = close.map_err(|unclosed| self.fatal(unclosed.diagnostic(self.context.file)))?;
        self.at = close + 2;
        Ok(open + 2..close)
    }

    /// The number of the token that is written `name`.
    fn token(&mut self, name: &str, span: Span) -> TokenId {
        let tokens = &mut self.lexicon.tokens;
        *self
            .token_numbers
            .entry(name.into())
            .or_insert_with(|| tokens.push(TokenName::new(name.into(), span)))
    }
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}
