//! The generated lexer.

use crate::diagnostics::Sources;
use crate::grammar::Spec;
use crate::lexer::Scanner;

/// The grammar that a lexer serves. Its `Token` is emitted with the parser.
pub struct Host<'a> {
    pub spec: &'a Spec,
    /// The variant of `Token` for each token, by its number.
    pub variants: &'a [String],
    /// `Token` or `Token<'input>`.
    pub token_type: &'a str,
}

/// A lexer's part of a parser's file.
pub struct LexerCode {
    /// Top-level items, among them:
    ///
    /// ```text
    /// pub struct Lexer<'input>;
    /// Lexer::new(input: &'input str) -> Self
    /// Lexer::next_token(&mut self, PARAMS) -> Option<(Result<Token, LexError>, Range<usize>)>
    /// pub struct LexError;
    /// LexError::into_cause(self) -> Option<Box<dyn Error + Send + Sync>>    // pub(crate)
    /// ```
    pub items: String,
    /// The indices of the `%parse-param`s that `next_token` takes.
    pub params: Vec<usize>,
}

pub fn for_parser(_scanner: &Scanner, _host: &Host, _sources: &Sources) -> LexerCode {
    todo!()
}

/// A whole file: a lexer without a grammar.
pub fn alone(_scanner: &Scanner, _sources: &Sources) -> String {
    todo!()
}
