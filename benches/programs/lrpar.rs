//! An array of tokens as lrpar's lexer. Its tokens have no values, so their offsets stand in.

use lrlex::{DefaultLexeme, DefaultLexerTypes, LRLexError};
use lrpar::{Lexeme, Lexer, NonStreamingLexer, Span};

pub struct Tokens<'a>(pub &'a [DefaultLexeme]);

#[inline]
pub fn value(token: Result<DefaultLexeme, DefaultLexeme>) -> usize {
    token.unwrap().span().start()
}

impl Lexer<DefaultLexerTypes> for Tokens<'_> {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<DefaultLexeme, LRLexError>> + 'a> {
        Box::new(self.0.iter().copied().map(Ok))
    }
}

impl NonStreamingLexer<'static, DefaultLexerTypes> for Tokens<'_> {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        ((1, 1), (1, 1))
    }
}
