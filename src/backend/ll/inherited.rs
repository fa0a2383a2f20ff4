//! Inherited attributes as arguments.
//!
//! A function takes what its own actions reach under their rule, and what the functions that it
//! calls reach beyond the symbols before them. The actions' types are proved already.

use crate::analysis::ll::is_round;
use crate::backend::actions::{Actions, Call, Semantics};
use crate::grammar::{Grammar, SymbolId, TypeId};
use crate::support::collect::PushAll;
use crate::support::index::IdVec;

/// `$0` and below, or `@0` and below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inherited {
    /// 0 for `$0`, 1 for `$-1`.
    pub distance: usize,
    /// `None` for a span.
    pub ty: Option<TypeId>,
}

impl Inherited {
    /// Its position in a rule that has `before` symbols before the call.
    pub fn position(self, before: usize) -> i32 {
        before as i32 - self.distance as i32
    }
}

/// The arguments of each nonterminal, in order. A mid-rule action's count from its own place.
pub fn of_symbols(grammar: &Grammar, actions: &Actions) -> IdVec<SymbolId, Vec<Inherited>> {
    let mut uses = IdVec::filled(Vec::new(), grammar.symbol_count());
    let mut found = Vec::new();
    for id in grammar.rule_ids().skip(grammar.starts().len()) {
        let rule = &grammar.rules[id];
        for (before, &symbol) in rule.rhs.iter().enumerate().skip(is_round(grammar, id).into()) {
            uses[symbol].push((rule.lhs, before));
        }
        if let Semantics::Call(call) = &actions.rules[id] {
            let before = rule.context.as_ref().map_or(0, Vec::len) as i32;
            found.push_all(reached(call).filter_map(|(position, ty)| {
                Some((rule.lhs, Inherited { distance: (before - position).try_into().ok()?, ty }))
            }));
        }
    }
    let mut arguments: IdVec<SymbolId, Vec<Inherited>> = IdVec::filled(Vec::new(), uses.len());
    while let Some((symbol, argument)) = found.pop() {
        let Err(index) = arguments[symbol].binary_search(&argument) else { continue };
        arguments[symbol].insert(index, argument);
        found.push_all(uses[symbol].iter().filter_map(|&(caller, before)| {
            Some((
                caller,
                Inherited { distance: argument.distance.checked_sub(before)?, ..argument },
            ))
        }));
    }
    arguments
}

/// The positions of the values that an action borrows, with their types, and of its spans.
pub fn reached(call: &Call) -> impl Iterator<Item = (i32, Option<TypeId>)> {
    let values = call.borrowed.iter().map(|borrow| (borrow.position, Some(borrow.ty)));
    values.chain(call.spans.iter().map(|&position| (position, None)))
}
