//! The costs that order the search. Any would be correct; these find short examples early.

use crate::analysis::conflicts::graph::StateGraph;
use crate::analysis::lr::StateId;
use crate::grammar::SymbolId;

pub const REDUCTION: u32 = 1;
/// For each doubling of the number of predecessors that a guess tries.
pub const WIDER_GUESS: u32 = 6;
/// Makes the search follow one way of reaching the conflict's token before it tries every other.
pub const TOKEN_UNREAD: u32 = 34;
/// It is more than a token costs, so that a search for shared tokens goes deep first.
pub const TOKEN_STILL_WANTED: u32 = 20;
const SYMBOL: u32 = 5;
const SYMBOL_STILL_NEEDED: u32 = 6;
const UNEQUAL_ENTRY: u32 = 5;

/// The cost of shifting or guessing a symbol.
pub fn of_symbol(graph: &StateGraph<'_>, symbol: SymbolId) -> u32 {
    SYMBOL + graph.sentences.weight(symbol) / 2
}

/// Roughly what it costs to reduce away all in which two stacks differ.
pub fn to_unify(graph: &StateGraph<'_>, stacks: [&[StateId]; 2]) -> u32 {
    let mut shared = 1;
    while shared < stacks[0].len().min(stacks[1].len()) && stacks[0][shared] == stacks[1][shared] {
        shared += 1;
    }
    let mut needed = 0;
    for stack in stacks {
        let (mut height, mut symbols) = (stack.len(), 0);
        // One nonterminal may be just what the other parser is heading for.
        let is_done = height == shared + 1 && !graph.grammar.is_token(graph.symbol(stack[shared]));
        while height > shared && !is_done {
            let completions = &graph.completions[stack[height - 1]];
            let quickest =
                if height == stack.len() { completions.on_top } else { completions.covered };
            symbols += quickest.symbols;
            height = height.saturating_sub(quickest.pops as usize);
        }
        // Both read the same symbols, so the needs overlap rather than add up.
        needed = needed.max(symbols);
    }
    let unequal = (stacks[0].len() + stacks[1].len() - 2 * shared) as u32;
    needed * SYMBOL_STILL_NEEDED + unequal * UNEQUAL_ENTRY
}
