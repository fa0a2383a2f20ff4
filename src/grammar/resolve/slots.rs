//! Numbers the places from which a node's children can come.
//!
//! Shorthand and `%inline` symbols have no node: they are *transparent*, and leave their children
//! to the rule around them. A symbol that has a node takes one slot in a rule, and a transparent one
//! as many as its own rules have. A child starts with slot 0, and each reduction adds the offset of
//! the symbol that holds it:
//!
//! ```text
//! call: NAME '(' (arg ',')* arg? ')'      (arg ','): arg ','
//!       0    1   2          4    5                   0   1
//! ```
//!
//! So an `arg` in the list has slot 2, its comma 3, and the last `arg` 4. A symbol's offsets do not
//! depend on who uses it, so equal uses of shorthand still share their rules. Transparent symbols
//! that hold each other share one numbering, and have the offset 0 in each other's rules. That
//! keeps the slots finite, and a round of a list from touching the items before it.
//! The nonterminals of a `%flatten` share one numbering too, since they share a view.

use super::{Draft, Resolver, Source};
use crate::grammar::{Origin, Rule, SymbolId};
use crate::support::collect::PushAll;
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec};

pub struct Slots {
    /// The indices of each symbol's drafts. The first nonterminal of a `%flatten` has those of all
    /// that make a node, and the others have none.
    pub drafts_of: IdVec<SymbolId, Vec<usize>>,
    pub is_transparent: IdVec<SymbolId, bool>,
    /// Whether a transparent symbol holds itself, and so can have any number of each child.
    pub is_recursive: Vec<bool>,
    /// The number of slots in each symbol's rules.
    pub counts: IdVec<SymbolId, u32>,
}

impl Resolver<'_> {
    pub(super) fn is_mid_rule(&self, symbol: SymbolId) -> bool {
        self.symbols.entries[symbol].symbol.origin == Origin::MidRule
    }

    /// The rule's symbol, if it has just one beside its mid-rule actions.
    pub(super) fn sole_symbol(&self, rule: &Rule) -> Option<SymbolId> {
        let mut symbols = rule.rhs.iter().copied().filter(|&symbol| !self.is_mid_rule(symbol));
        symbols.next().filter(|_| symbols.next().is_none())
    }

    /// Sets the offset of each occurrence. Where they pass `u32`, listing the parts gives up.
    pub(super) fn number_slots(&mut self) -> Slots {
        let entries = &self.symbols.entries;
        let is_transparent = IdVec::from_iter(entries.iter().map(|entry| {
            let has_node = entry.symbol.origin == Origin::Written && entry.symbol.inline.is_none();
            !entry.is_token && !has_node
        }));
        let (mut drafts_of, mut edges) = (IdVec::filled(Vec::new(), entries.len()), Vec::new());
        for (index, Draft { rule, .. }) in self.drafts.iter().enumerate() {
            drafts_of[self.node_symbol(rule.lhs)].push_all((!rule.is_passing).then_some(index));
            let parts = rule.rhs.iter().filter(|&&symbol| is_transparent[symbol]);
            edges.push_all(parts.map(|symbol| (self.node_symbol(rule.lhs).0, symbol.0)));
        }
        let holds = Relation::new(entries.len(), &edges);
        // `None` for the members of the component at hand.
        let mut widths: IdVec<SymbolId, Option<u32>> =
            is_transparent.iter().map(|is_transparent| (!is_transparent).then_some(1)).collect();
        let mut counts = IdVec::filled(0, entries.len());
        holds.components(&mut (0..entries.len() as u32), &mut |members| {
            let members = members.iter().map(|&member| SymbolId::new(member as usize));
            let mut next = 0u32;
            for &index in members.clone().flat_map(|member| &drafts_of[member]) {
                let Draft { rule, scope, source, .. } = &mut self.drafts[index];
                // gen may write `x*` out as nothing or `x+`, so both have just the slots of `x`.
                let is_plain_list = *source == Source::BuiltIn && self.scopes[*scope].len() == 1;
                for (&symbol, occurrence) in rule.rhs.iter().zip(&mut rule.occurrences) {
                    let Some(width) = widths[symbol] else { continue };
                    occurrence.offset = if is_plain_list { 0 } else { next };
                    next = occurrence.offset.saturating_add(width);
                }
            }
            for member in members {
                widths[member].get_or_insert(next);
                counts[member] = next;
            }
        });
        Slots { drafts_of, is_transparent, is_recursive: holds.on_cycle(), counts }
    }
}
