//! What the backend generates for a grammar, written out for grammars of up to four tokens.

use super::error::Cause;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    A = 3,
    B,
    C,
    D,
    EndOfInput = 0,
}

pub static TOKEN_KINDS: [TokenKind; 5] =
    [TokenKind::A, TokenKind::B, TokenKind::C, TokenKind::D, TokenKind::EndOfInput];

pub static CLOSING: &[u32] = &[0];

impl fmt::Display for TokenKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

#[derive(Clone, Copy)]
pub enum NodeKind {
    Token(TokenKind),
    Error,
    Rule(&'static str),
}

impl NodeKind {
    pub fn name(self) -> &'static str {
        if let Self::Rule(name) = self { name } else { "token" }
    }
}

#[derive(Clone, Copy)]
pub enum LeafKind {
    Token(TokenKind),
    Skipped,
    Dropped,
}

impl LeafKind {
    pub fn name(self) -> &'static str {
        "leaf"
    }
}

#[derive(Debug)]
pub enum LexError {}

impl LexError {
    pub fn into_cause(self) -> Option<Cause> {
        match self {}
    }

    pub fn is_reported(&self) -> bool {
        match *self {}
    }
}
