//! The syntax tree of a `.l` file. Its leaves, in order, are the whole text, however broken.
//!
//! ```text
//! <STR>{D}+  BEGIN(A);      Rule
//! <STR>                       ConditionList: Mark ConditionUse Mark
//!      {D}+                   Pattern: Mark DefinitionUse Mark PatternText
//!            BEGIN(A);        Action: Code: Word Mark ConditionUse Mark Mark
//! ```

use crate::diagnostics::Diagnostic;
use crate::frontend::code::{Evidence, Language};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `Definitions`, `Rules` and `Epilogue`, as far as it has them, with `Separator`s between.
    File,
    Definitions,
    Rules,
    /// The `Code` after the second `%%`.
    Epilogue,
    /// A `DefinitionName` and a `Pattern`.
    Definition,
    /// `%s` and its `ConditionName`s.
    Inclusive,
    /// `%x` and its `ConditionName`s.
    Exclusive,
    /// `%option`, with an `OptionName` for each.
    Options,
    /// `%token`, perhaps a `Type`, and `TokenName`s.
    Tokens,
    /// `%field`, a `FieldName`, a `Type`, and perhaps `Code` for the first value.
    Field,
    /// `Code` that is no action: `%{ … %}`, `%top{ … }` or indented lines.
    Block,
    /// A `ConditionList`, and between braces what `Rules` can hold.
    Scope,
    /// Perhaps a `ConditionList`; a `Pattern` or `EndOfFile`; an `Action` or a `Bar`.
    Rule,
    /// `<A,B>`, or `<*>`, which has no `ConditionUse`.
    ConditionList,
    Pattern,
    /// `Code`, perhaps empty, perhaps between `%{` and `%}`.
    Action,
    /// Rust or C, split into words.
    Code,

    // The leaves.
    Space,
    Comment,
    /// `%%`
    Separator,
    /// A word that starts with `%`.
    Directive,
    /// `<<EOF>>`
    EndOfFile,
    /// The action `|`.
    Bar,
    /// Punctuation; in code, one byte of it.
    Mark,
    DefinitionName,
    /// The `D` of `{D}`.
    DefinitionUse,
    ConditionName,
    /// In a list; in code, a declared condition's name, or a capitalized word after `BEGIN`.
    ConditionUse,
    TokenName,
    /// In code, a name that stands where a token does: after `return` or `Token::`, or alone.
    /// Whether it is one, only a grammar can tell; and a `Word` may be one too.
    TokenUse,
    OptionName,
    OptionValue,
    FieldName,
    Type,
    PatternText,
    /// Any other name, keyword or number in code.
    Word,
    /// A string, a character or a lifetime in code.
    Literal,
    /// What flex passes over, such as the rest of a `%%` line.
    Ignored,
    /// What could not be read.
    Error,
}

impl Kind {
    pub fn is_leaf(self) -> bool {
        self as u8 >= Self::Space as u8
    }
}

pub struct Tree {
    /// In preorder.
    pub(super) elements: Vec<Element>,
    /// The syntax errors, each with the offset of the line or rule that has it.
    pub errors: Vec<(usize, Diagnostic)>,
    /// How the literals and comments of its code were read.
    pub language: Language,
    pub evidence: Evidence,
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The number of elements below it.
    pub descendants: u32,
    /// It has a syntax error of its own, so parts may be missing.
    pub is_broken: bool,
}

impl Tree {
    pub fn root(&self) -> Node<'_> {
        Node(&self.elements)
    }
}

/// A node or a leaf, with all that is below it.
#[derive(Clone, Copy)]
pub struct Node<'t>(&'t [Element]);

impl<'t> Node<'t> {
    pub fn kind(self) -> Kind {
        self.0[0].kind
    }

    pub fn range(self) -> Range<usize> {
        self.0[0].start as usize..self.0[0].end as usize
    }

    pub fn is_broken(self) -> bool {
        self.0[0].is_broken
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || {
            let (child, after) = rest.split_at(rest.first()?.descendants as usize + 1);
            rest = after;
            Some(Node(child))
        })
    }

    /// The first child of this kind.
    pub fn child(self, kind: Kind) -> Option<Node<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    /// This node and all below it, in preorder.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        (0..self.0.len()).map(move |at| Node(&self.0[at..=at + self.0[at].descendants as usize]))
    }

    /// None is empty, and each starts where the one before it ends.
    pub fn leaves(self) -> impl Iterator<Item = Node<'t>> {
        self.descendants().filter(|node| node.kind().is_leaf())
    }
}
