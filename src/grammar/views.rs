//! The typed views of `%tree`: what each nonterminal's node is called, and what its parts are.
//!
//! A node's children are flat, but each has a *slot*, which tells the place in its parent's rules
//! that it comes from. A part is a set of slots. Symbols go by their names here, since they are
//! numbered anew whenever rules are written out.

use crate::diagnostics::Span;

/// The view of a nonterminal.
#[derive(Clone, Debug)]
pub struct View {
    pub symbol: String,
    /// Its type, in CamelCase.
    pub name: String,
    pub span: Span,
    pub shape: Shape,
    /// The number of slots that its rules have.
    pub slots: u32,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Struct {
        parts: Vec<ViewPart>,
        /// If it holds itself at most once, as a recursive list does, the slots at which it does.
        rest: Vec<u32>,
    },
    /// By the numbers in [`Rule::variant`](super::Rule::variant).
    Enum(Vec<Variant>),
}

/// The alternatives that have one `%as` name.
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: String,
    /// The nonterminal whose view it holds, if it is that alone and has its name: `call %as Call`.
    pub wraps: Option<String>,
    pub parts: Vec<ViewPart>,
}

/// What a label or a symbol's name stands for.
#[derive(Clone, Debug)]
pub struct ViewPart {
    /// The label or the name, as it is written.
    pub name: String,
    pub is_label: bool,
    /// Whether it is the name of the children's own symbol, and no label or `%inline` symbol.
    pub is_own_name: bool,
    /// In rising order, each with the name of its symbol.
    pub slots: Vec<(u32, String)>,
    /// Whether one node can have several.
    pub is_many: bool,
}
