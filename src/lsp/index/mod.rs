//! The names in one file, and what each mention of one does. It needs only the file's tree.

mod code;
mod grammar;
mod scanner;

pub use code::Code;

use super::syntax::Syntax;
use crate::frontend::yacc::{Directive, NodeKind};
use std::ops::Range;

#[derive(Default)]
pub struct Index {
    /// They are in the order of the text, and do not overlap.
    pub mentions: Vec<Mention>,
    /// The right sides that have an action.
    pub sides: Vec<RightSide>,
    /// Each `$1`, `@name` and `$$`, in order.
    pub references: Vec<Reference>,
    /// Each token's name and its alias.
    pub aliases: Vec<(Range<usize>, Range<usize>)>,
    /// Each symbol's name and its declared type.
    pub types: Vec<(Range<usize>, Range<usize>)>,
    /// `%define api.token.prefix`, which C puts before the names of tokens.
    pub token_prefix: String,
    pub has_patterns: bool,
}

#[derive(Clone)]
pub struct Mention {
    pub range: Range<usize>,
    pub namespace: Namespace,
    pub role: Role,
}

/// Two mentions mean the same if they have the same namespace and the same text. For a character,
/// the namespace alone decides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// A name or a string.
    Symbol,
    Character(char),
    /// A `%rule`.
    Template,
    /// A label or a parameter, with the bytes in which it is known.
    Local(Range<usize>),
    /// A scanner's named pattern, or a `%pattern`.
    Definition,
    /// The name in `%skip NAME`, which a scanner returns.
    Skipped,
    /// A scanner's start condition.
    Condition,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The left side of a rule, a label, a parameter, or a scanner's own declaration.
    Defines,
    /// `%token`
    DeclaresToken,
    /// `%left` and its kin, which declare a token too.
    Ranks,
    /// `%type` or `%nterm`
    Describes,
    Uses,
    /// `$name` or `@name`
    InAction,
    /// A word in a scanner's code that stands where a token does.
    Returns,
    /// Another word in code, which means a token if there is one of its name.
    InCode,
}

impl Role {
    pub fn is_token(self) -> bool {
        matches!(self, Self::DeclaresToken | Self::Ranks)
    }

    pub fn is_in_code(self) -> bool {
        matches!(self, Self::Returns | Self::InCode)
    }
}

pub struct RightSide {
    pub left: Slot,
    /// The symbols and the actions, the last action too.
    pub slots: Vec<Slot>,
}

/// What an action can refer to.
#[derive(Clone)]
pub struct Slot {
    pub range: Range<usize>,
    /// The label, or else the symbol's own name.
    pub name: Option<Mention>,
    /// The type that is written at a mid-rule action or a group.
    pub tag: Option<Range<usize>>,
    pub is_action: bool,
}

pub struct Reference {
    pub range: Range<usize>,
    pub side: usize,
    /// `None` for the left side.
    pub slot: Option<usize>,
    /// It also names a struct's field, as in `Call { $callee }`.
    pub is_field: bool,
}

impl Index {
    pub fn new(syntax: &Syntax, text: &str) -> Self {
        let mut index = match syntax {
            Syntax::Grammar(tree) => grammar::index(tree, text),
            Syntax::Scanner(tree) => scanner::index(tree),
        };
        let may_be_c = match syntax {
            Syntax::Grammar(tree) => tree.evidence.foreign().is_some(),
            Syntax::Scanner(tree) => !tree.evidence.is_rust(),
        };
        let words = Code::of(syntax, text).token_names(may_be_c, has_own_token_type(syntax));
        let mention = |range| Mention { range, namespace: Namespace::Symbol, role: Role::InCode };
        index.mentions.extend(words.into_iter().map(mention));
        index.mentions.sort_by_key(|mention| (mention.range.start, mention.role));
        index.mentions.dedup_by(|later, kept| later.range.start < kept.range.end);
        index.references.sort_by_key(|reference| reference.range.start);
        index
    }

    /// The mention that holds `offset`, or else one that ends there.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let before = self.mentions.partition_point(|mention| mention.range.start <= offset);
        self.mentions[..before].last().filter(|mention| offset <= mention.range.end)
    }

    pub fn reference_at(&self, offset: usize) -> Option<(&Reference, &Slot)> {
        let before = self.references.partition_point(|reference| reference.range.start <= offset);
        let reference = self.references[..before].last().filter(|one| offset <= one.range.end)?;
        let side = &self.sides[reference.side];
        Some((reference, reference.slot.map_or(&side.left, |slot| &side.slots[slot])))
    }
}

fn has_own_token_type(syntax: &Syntax) -> bool {
    let Syntax::Grammar(tree) = syntax else { return false };
    tree.root().children().any(|node| node.kind() == NodeKind::Declaration(Directive::TokenType))
}
