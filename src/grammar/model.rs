//! Symbols, rules and items, numbered as Bison numbers them.
//!
//! Symbols: `$end`, `error`, `$undefined`, the other tokens, `$accept`, the other useful
//! nonterminals, the useless ones. Rules: one `$accept` rule for each start symbol, the other
//! useful rules, the useless ones. All iterators and counts leave the useless ones out unless
//! their name says otherwise.
//!
//! Where symbols are [written out](super::inline), those that are gone lie among the useless ones,
//! and the rules as they were written come last of all. Neither counts as useless.

use super::{Action, TypeId};
use crate::diagnostics::Span;
use crate::frontend::code::Code;
use crate::support::index::{Id, IdVec, define_id};

define_id!(SymbolId);
define_id!(RuleId);
define_id!(
    /// A rule with a dot. A rule's items are consecutive, and ordered as the rules are.
    ItemId
);

impl SymbolId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    /// Stands for input that is no token of the grammar. Reports leave it out.
    pub const UNDEFINED: Self = Self(2);
}

impl ItemId {
    /// The item with the dot one symbol further on.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    NonAssoc,
    /// `%precedence`: a level alone.
    Unspecified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
    /// The symbol in its declaration.
    pub span: Span,
}

/// Where a symbol comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// `$end`, `error`, `$undefined`, `$accept`, and the tokens that choose among start symbols.
    BuiltIn,
    MidRule,
    /// Expanded from `?`, a group, or a rule with parameters.
    Shorthand,
    /// An expanded list. Its rules are `L: first` and `L: L more`, so top-down it is a loop.
    Repetition,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// As reports spell it: `"number"` for a token with an alias, `'+'`, `expr`, `$@1`, `item*`.
    pub name: String,
    /// The declared name, such as `NUM`. A bare character or string has none.
    pub identifier: Option<String>,
    /// The text that a character or an alias stands for, without quotes and escapes.
    pub literal: Option<String>,
    /// The token's number in yacc: its character, the declared one, or the next free one.
    pub code: Option<u32>,
    pub precedence: Option<Precedence>,
    /// The `<tag>` as written.
    pub tag: Option<String>,
    pub ty: TypeId,
    pub origin: Origin,
    /// Whether a declaration names it.
    pub is_declared: bool,
    /// Whether it is `x?`, `x*` or another use of a `%rule` that gen has built in.
    pub is_built_in: bool,
    /// The place of its name after `%inline`.
    pub inline: Option<Span>,
    /// The first nonterminal of the `%flatten` that names it.
    pub flattened: Option<SymbolId>,
    /// Its place in a `%contextual`.
    pub contextual: Option<Span>,
    /// Whether it has been written out wherever it was used.
    pub is_replaced: bool,
    /// What a message calls a nonterminal, from `%nterm exp "an expression"`.
    pub words: Option<String>,
    /// The value of a token that a repair inserts, from `%missing`.
    pub missing: Option<Code>,
    /// A token's declaration, or the left side of a nonterminal's first rule.
    pub span: Span,
}

impl Symbol {
    /// A symbol with nothing but a name.
    pub fn new(name: impl Into<String>, origin: Origin, span: Span) -> Self {
        Self {
            name: name.into(),
            identifier: None,
            literal: None,
            code: None,
            precedence: None,
            tag: None,
            ty: TypeId::UNIT,
            origin,
            is_declared: false,
            is_built_in: false,
            inline: None,
            flattened: None,
            contextual: None,
            is_replaced: false,
            words: None,
            missing: None,
            span,
        }
    }

    /// Whether it is written like `'+'`.
    pub fn is_character(&self) -> bool {
        self.name.starts_with('\'') && self.origin == Origin::Written
    }
}

/// A `%expect` or `%expect-rr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expectation {
    pub count: usize,
    pub span: Span,
}

/// One use of a symbol in a right side.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// [`Span::NOWHERE`] in the rules of built-in shorthand.
    pub span: Span,
    /// Under `%tree`, what the rule adds to the slots of the symbol's nodes. See [`View`](super::View).
    pub offset: u32,
}

/// A reduction by a rule as it was written, which is made inside a rule that is written out.
#[derive(Clone, Copy, Debug)]
pub struct Reduction {
    /// Which of the [`Grammar::replaced_rules`] it is by.
    pub(super) index: usize,
    /// How many symbols of the written-out rule come before it.
    pub after: usize,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: SymbolId,
    pub rhs: Vec<SymbolId>,
    /// One for each symbol of `rhs`, or none in a rule that no file holds.
    pub occurrences: Vec<Occurrence>,
    /// The token that lends the rule its precedence: that of `%prec`, or else the last one.
    pub precedence: Option<SymbolId>,
    /// The place of `%prec TOKEN`, if it is written.
    pub explicit_precedence: Option<Span>,
    pub dprec: Option<u32>,
    /// Under `%tree`, the number of its `%as` name among those of its left side's view.
    pub variant: u32,
    /// Whether it only passes one nonterminal of a `%flatten` to another, and so has no node.
    pub is_passing: bool,
    /// The function that `%merge` names.
    pub merge: Option<(String, Span)>,
    pub expect_sr: Option<Expectation>,
    pub expect_rr: Option<Expectation>,
    /// `None` is the default action: `$$ = $1`, or nothing for a rule of type `()`.
    /// A rule with `reductions` has no action of its own.
    pub action: Option<Action>,
    /// If alternatives are written out in it, the reductions that it stands for, in their order.
    pub reductions: Vec<Reduction>,
    /// Whether it is kept only for the `reductions` of others.
    pub is_replaced: bool,
    /// For the empty rule of a mid-rule action: the symbols before it, which are its `$1`, `$2`...
    pub context: Option<Vec<SymbolId>>,
    /// The right side, without the final action.
    pub span: Span,
}

impl Rule {
    /// A rule with no annotation.
    pub fn new(lhs: SymbolId, rhs: Vec<SymbolId>, span: Span) -> Self {
        Self {
            lhs,
            rhs,
            occurrences: Vec::new(),
            precedence: None,
            explicit_precedence: None,
            dprec: None,
            variant: 0,
            is_passing: false,
            merge: None,
            expect_sr: None,
            expect_rr: None,
            action: None,
            reductions: Vec::new(),
            is_replaced: false,
            context: None,
            span,
        }
    }

    pub fn sides(&self) -> (SymbolId, &[SymbolId]) {
        (self.lhs, &self.rhs)
    }
}

/// An augmented grammar, made by [`Grammar::new`].
///
/// With one start symbol, rule 0 is `$accept: start $end`. With several, rule `i` is
/// `$accept: YY_PARSE_start start $end`, whose first token no input holds.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// Every symbol, the useless ones too.
    pub symbols: IdVec<SymbolId, Symbol>,
    /// Every rule, the useless and the replaced ones too.
    pub rules: IdVec<RuleId, Rule>,
    pub(super) token_count: usize,
    pub(super) symbol_count: usize,
    pub(super) rule_count: usize,
    pub(super) first_replaced: usize,
    pub(super) productive: IdVec<SymbolId, bool>,
    pub(super) rules_of: IdVec<SymbolId, Vec<RuleId>>,
    pub(super) first_items: IdVec<RuleId, ItemId>,
    pub(super) items: IdVec<ItemId, (RuleId, Option<SymbolId>)>,
}

impl Grammar {
    #[inline(always)]
    pub fn token_count(&self) -> usize {
        self.token_count
    }

    /// Tokens and useful nonterminals.
    pub fn symbol_count(&self) -> usize {
        self.symbol_count
    }

    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    #[inline(always)]
    pub fn is_token(&self, symbol: SymbolId) -> bool {
        (symbol.0 as usize) < self.token_count
    }

    pub fn accept(&self) -> SymbolId {
        SymbolId::new(self.token_count)
    }

    pub fn name(&self, symbol: SymbolId) -> &str {
        &self.symbols[symbol].name
    }

    /// The symbol whose name the nodes of `symbol` have in a tree. It may be a useless one.
    pub fn node_symbol(&self, symbol: SymbolId) -> SymbolId {
        self.symbols[symbol].flattened.unwrap_or(symbol)
    }

    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = SymbolId> + Clone + use<> {
        (0..self.token_count).map(SymbolId::new)
    }

    pub fn contextual_tokens(&self) -> impl Iterator<Item = SymbolId> {
        self.tokens().filter(|&token| self.symbols[token].contextual.is_some())
    }

    /// `$accept` comes first.
    pub fn nonterminals(&self) -> impl DoubleEndedIterator<Item = SymbolId> + Clone + use<> {
        (self.token_count..self.symbol_count).map(SymbolId::new)
    }

    pub fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + Clone + use<> {
        (0..self.rule_count).map(RuleId::new)
    }

    pub fn useful_rules(&self) -> &[Rule] {
        &(*self.rules)[..self.rule_count]
    }

    pub fn useless_nonterminals(&self) -> impl Iterator<Item = SymbolId> {
        let all = (self.symbol_count..self.symbols.len()).map(SymbolId::new);
        all.filter(|&symbol| !self.symbols[symbol].is_replaced)
    }

    pub fn useless_rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (self.rule_count..self.first_replaced).map(RuleId::new)
    }

    /// The rules as they were written, of those that are written out or written into others.
    pub fn replaced_rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (self.first_replaced..self.rules.len()).map(RuleId::new)
    }

    pub fn reduced_by(&self, reduction: Reduction) -> RuleId {
        RuleId::new(self.first_replaced + reduction.index)
    }

    /// The rule that this one is a copy of, or else itself.
    pub fn as_written(&self, rule: RuleId) -> RuleId {
        self.rules[rule].reductions.last().map_or(rule, |&last| self.reduced_by(last))
    }

    /// The rules whose actions the parser runs, the default action too.
    pub fn acting_rules(&self) -> impl Iterator<Item = &Rule> {
        let rules = self.rule_ids().chain(self.replaced_rules()).map(|id| &self.rules[id]);
        rules.filter(|rule| rule.reductions.is_empty())
    }

    /// Whether the symbol derives any sentence. A useless one that does is unreachable.
    pub fn is_productive(&self, symbol: SymbolId) -> bool {
        self.productive[symbol]
    }

    /// The useful rules of a nonterminal, in order. A token has none.
    #[inline(always)]
    pub fn rules_of(&self, symbol: SymbolId) -> &[RuleId] {
        &self.rules_of[symbol]
    }

    /// The start symbols, in the order of their `$accept` rules.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = SymbolId> {
        self.rules_of(self.accept()).iter().map(|&rule| {
            let rhs = &self.rules[rule].rhs;
            rhs[rhs.len() - 2]
        })
    }

    pub fn rule_precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.symbols[self.rules[rule].precedence?].precedence
    }

    /// The rule's item with the dot in front.
    #[inline(always)]
    pub fn first_item(&self, rule: RuleId) -> ItemId {
        self.first_items[rule]
    }

    #[inline(always)]
    pub fn rule_of(&self, item: ItemId) -> RuleId {
        self.items[item].0
    }

    /// The symbol after the dot.
    #[inline(always)]
    pub fn next_symbol(&self, item: ItemId) -> Option<SymbolId> {
        self.items[item].1
    }

    /// The left side of the item's rule.
    pub fn lhs_of(&self, item: ItemId) -> SymbolId {
        self.rules[self.rule_of(item)].lhs
    }

    /// The symbols after the dot.
    pub fn rest_of(&self, item: ItemId) -> &[SymbolId] {
        &self.rules[self.rule_of(item)].rhs[self.dot(item)..]
    }

    /// The number of symbols before the dot.
    pub fn dot(&self, item: ItemId) -> usize {
        item.index() - self.first_item(self.rule_of(item)).index()
    }

    /// A rule as a message shows it: `expr: expr '+' term`, or `list: %empty`.
    pub fn rule_text(&self, rule: RuleId) -> String {
        let Rule { lhs, rhs, .. } = &self.rules[rule];
        let mut text =
            format!("{}:{}", self.name(*lhs), if rhs.is_empty() { " %empty" } else { "" });
        for &symbol in rhs {
            // A short name may stand for a long alias, so a rule may be a gigabyte spelt out.
            if text.len() > 100_000 {
                return text + " …";
            }
            text.extend([" ", self.name(symbol)]);
        }
        text
    }
}
