//! Substitutes for the items that the backend generates for each grammar, so that the runtime
//! compiles in this crate. `gen parse` runs the drivers with these, and translates their numbers
//! into the grammar's names itself.

pub use super::error::account::Account;
use super::error::{Cause, Reported};
use super::explain::guide::{Guidance, Guide, Insertions};
pub use super::lexer::LexError;
use std::fmt;

/// A token's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenKind(pub u32);

#[allow(non_upper_case_globals)]
impl TokenKind {
    pub const EndOfInput: Self = Self(0);
}

impl fmt::Display for TokenKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "token {}", self.0)
    }
}

pub const fn number_of(kind: TokenKind) -> usize {
    kind.0 as usize
}

pub fn cause_of(error: LexError) -> Option<Cause> {
    if error.is_reported() { Some(Reported.into()) } else { error.into_cause() }
}

pub static TOKEN_KINDS: [TokenKind; 0] = [];

pub static CLOSING: &[u32] = &[];

/// An empty guide, so errors are printed in the plain wording.
pub static GUIDANCE: Guidance = Guidance {
    guide: Guide {
        token_count: 0,
        states: &[],
        kernels: &[],
        gotos: &[],
        items: &[],
        rules: &[],
        symbols: &[],
        mentions: &[],
        firsts: &[],
        phrases: &[],
        words: &[],
        brackets: &[],
        beginnings: super::explain::broken::Beginnings::NONE,
    },
    rows: &[],
    row_states: &[],
    explains: false,
    insertions: Insertions::NONE,
};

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

pub use super::tree::reuse::Marks;

/// What a tree's numbers stand for.
pub mod kinds {
    use super::{NodeKind, TokenKind};

    pub type Tag = u32;
    pub type LexerState = Vec<u32>;

    pub const TOKEN_COUNT: usize = 3;
    pub static SHAPES: &[(NodeKind, u32)] = &[];
    pub static LEAF_KINDS: &[LeafKind] = &[];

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

    pub fn skipped_by(_rule: u32) -> u16 {
        0
    }
}
