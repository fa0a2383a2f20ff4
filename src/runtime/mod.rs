//! The drivers. The backend embeds the text of each file in the generated code, as a module
//! beside the others. They use only `core` and `alloc`, and reach what is generated for the
//! grammar through `super`, where [`stand_ins`] takes its place for the tests.

// `gen parse` runs the graph too, but has no use for what replays or recovers.
#[allow(dead_code)]
pub mod glr_forest;
#[allow(dead_code)]
pub mod glr_graph;
pub mod glr_tables;
pub mod lexer;

#[cfg(test)]
#[allow(dead_code)] // Generated code is the only user of much of this.
#[path = "."]
pub mod parser {
    pub mod actions;
    pub mod descent;
    pub mod error;
    pub mod glr;
    pub mod glr_ambiguity;
    pub mod glr_plan;
    pub mod glr_replay;
    pub mod input;
    pub mod lr;
    pub mod push;
    pub mod recovery;
    pub mod slots;
    pub mod span;
    pub mod stand_ins;
    pub mod tables;
    pub mod trace;
    pub mod tree;

    use super::{glr_forest, glr_graph, glr_tables};
    use span::Span;
    use stand_ins::{LexError, NodeKind, TOKEN_KINDS, TokenKind};
}
