//! The alternatives of left-recursive rules as operators, for `%define glr.left-recursion operators`.
//!
//! This is precedence climbing as ANTLR does it (Parr, Harwell and Fisher, "Adaptive LL(*) parsing",
//! 2014). An earlier alternative binds tighter, and a right operand takes only tighter operators.

use super::{Automaton, State};
use crate::analysis::sets::Sets;
use crate::grammar::{Associativity, Grammar, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::index::IdVec;

/// How an alternative binds. The right operand of one takes the operator of another if the
/// `looseness` of that is at most its `limit`.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    /// Only for an alternative that begins with its own symbol.
    pub looseness: Option<u32>,
    /// Only for one that ends with its own symbol.
    pub limit: Option<u32>,
}

/// All copies of a written rule bind as that does.
pub fn bindings(grammar: &Grammar) -> IdVec<RuleId, Binding> {
    let mut bindings = IdVec::filled(Binding::default(), grammar.rule_count());
    let is_left_recursive = |id: RuleId| matches!(grammar.rules[id].rhs[..], [first, _, ..] if first == grammar.rules[id].lhs);
    for symbol in grammar.nonterminals().filter(|&it| !grammar.symbols[it].is_built_in) {
        let rules = grammar.rules_of(symbol);
        if !rules.iter().any(|&id| is_left_recursive(grammar.as_written(id))) {
            continue;
        }
        // The number of right operands so far. None of them takes a later operator.
        let mut operands = 0;
        for copies in rules.chunk_by(|&a, &b| grammar.as_written(a) == grammar.as_written(b)) {
            let written = grammar.as_written(copies[0]);
            let has_operand =
                matches!(grammar.rules[written].rhs[..], [_, .., last] if last == symbol);
            for &id in copies {
                let associativity = grammar.rule_precedence(id).map(|it| it.associativity);
                let refuses_itself = has_operand && associativity != Some(Associativity::Right);
                bindings[id] = Binding {
                    looseness: is_left_recursive(written)
                        .then_some(operands + u32::from(refuses_itself)),
                    limit: has_operand.then_some(operands),
                };
            }
            operands += u32::from(has_operand);
        }
    }
    bindings
}

/// Ends a right operand wherever only a looser operator could go on with it.
///
/// No input is lost: that operator can as well take the whole phrase that the operand belongs to.
/// A tighter operator keeps its conflict, since its token may also be what follows the expression.
pub fn end_operands(grammar: &Grammar, automaton: &mut Automaton) {
    let (bindings, sets) = (bindings(grammar), Sets::new(grammar));
    for state in automaton.states.iter_mut() {
        let Some(ending) = tokens_that_end_operand(grammar, &bindings, &sets, state) else {
            continue;
        };
        let others = state.reductions.iter_mut().filter(|it| bindings[it.rule].limit.is_none());
        for lookaheads in others.filter_map(|it| it.lookaheads.as_mut()) {
            ending.iter().for_each(|token| lookaheads.remove(token));
        }
        let shifts = automaton.shift_lists[state.shifts].iter().copied();
        let kept = shifts.filter(|shift| !ending.contains(shift.symbol)).collect();
        state.shifts = automaton.shift_lists.push(kept);
    }
}

/// The greatest limit on the symbol on top, if that is a right operand in every stack with this state.
pub fn limit_in(
    grammar: &Grammar,
    bindings: &IdVec<RuleId, Binding>,
    state: &State,
) -> Option<u32> {
    let mut limit = None;
    for &item in &state.kernel {
        let (id, dot) = (grammar.rule_of(item), grammar.dot(item));
        match bindings[id] {
            Binding { looseness: Some(_), .. } if dot == 1 => {}
            Binding { limit: Some(own), .. } if dot == grammar.rules[id].rhs.len() => {
                limit = limit.max(Some(own))
            }
            _ => return None,
        }
    }
    limit
}

/// The tokens on which the state can end a right operand, without those that begin a tighter operator.
fn tokens_that_end_operand(
    grammar: &Grammar,
    bindings: &IdVec<RuleId, Binding>,
    sets: &Sets,
    state: &State,
) -> Option<BitSet<SymbolId>> {
    let limit = limit_in(grammar, bindings, state)?;
    let mut ending = BitSet::new(grammar.token_count());
    for reduction in state.reductions.iter().filter(|it| bindings[it.rule].limit.is_some()) {
        ending.union_with(reduction.lookaheads.as_ref()?);
    }
    let operators = state
        .kernel
        .iter()
        .filter(|&&item| grammar.dot(item) == 1)
        .map(|&item| grammar.rule_of(item));
    for id in operators.filter(|&id| bindings[id].looseness <= Some(limit)) {
        let rest = &grammar.rules[id].rhs[1..];
        let first_needed = rest.iter().position(|&symbol| !sets.nullable[symbol])?;
        for &symbol in &rest[..=first_needed] {
            sets.first[symbol].iter().for_each(|token| ending.remove(token));
        }
    }
    Some(ending)
}
