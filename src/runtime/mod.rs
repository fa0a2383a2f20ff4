//! The drivers. The backend embeds the text of each file in the generated code, as a module
//! beside the others. They use only `core` and `alloc`, and reach what is generated for the
//! grammar through `super`, where [`stand_ins`] takes its place for the tests.

pub mod lexer;

#[cfg(test)]
#[allow(dead_code)] // Generated code is the only user of much of this.
#[path = "."]
pub mod parser {
    pub mod actions;
    pub mod error;
    pub mod input;
    pub mod lr;
    pub mod push;
    pub mod recovery;
    pub mod span;
    pub mod stand_ins;
    pub mod tables;
    pub mod trace;
    pub mod tree;

    use span::Span;
    use stand_ins::{LexError, NodeKind, TOKEN_KINDS, TokenKind};
}
