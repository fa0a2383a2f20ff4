//! The nodes of the search: two parsers at the same place in the input.

use crate::analysis::conflicts::token_sets::TokenSet;
use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::support::index::{IdVec, define_id};

/// Between two shifts, one parser does all its reductions and then the other does, since the order
/// does not affect the result. The first parser is the one that reduces `pair.rule`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    First,
    Second,
}

#[derive(Clone, Copy)]
pub enum Move {
    None,
    /// Puts a state under both stacks: the paper's reverse transition.
    Guess(StateId),
    Reduce(Turn, RuleId),
    Shift(SymbolId),
}

define_id!(ConfigurationId);

#[derive(Clone, Copy)]
pub struct Configuration {
    pub parent: Option<ConfigurationId>,
    pub last: Move,
    pub cost: u32,
    /// The two stacks lie one after the other in [`Configurations::stacks`].
    pub start: usize,
    pub heights: [usize; 2],
    pub turn: Turn,
    /// A reduction that waits for more of the stack to be guessed.
    pub waiting: Option<RuleId>,
    /// The tokens that may come next, given the reductions since the last shift.
    pub ahead: TokenSet,
    /// How many symbols both have shifted. The first is the conflict's token.
    pub read: usize,
}

/// All that the search has made, as a tree.
#[derive(Default)]
pub struct Configurations {
    pub all: IdVec<ConfigurationId, Configuration>,
    pub stacks: Vec<StateId>,
}

impl Configurations {
    #[inline(always)]
    pub fn stack(&self, node: &Configuration, side: usize) -> &[StateId] {
        let start = node.start + side * node.heights[0];
        &self.stacks[start..start + node.heights[side]]
    }

    /// From `id` back to the conflict.
    pub fn ancestry(&self, id: ConfigurationId) -> impl Iterator<Item = &Configuration> {
        std::iter::successors(Some(&self.all[id]), |node| Some(&self.all[node.parent?]))
    }

    /// Gives `next` as much of the stacks of `node` as its heights say, with states under and on them.
    pub fn copy_stacks(
        &mut self,
        node: &Configuration,
        next: &mut Configuration,
        under: Option<StateId>,
        on_top: [Option<StateId>; 2],
    ) {
        next.start = self.stacks.len();
        for (side, top) in on_top.into_iter().enumerate() {
            let (from, to) = (node.start + side * node.heights[0], self.stacks.len());
            if let Some(state) = under {
                self.stacks.push(state);
            }
            self.stacks.extend_from_within(from..from + next.heights[side]);
            if let Some(state) = top {
                self.stacks.push(state);
            }
            next.heights[side] = self.stacks.len() - to;
        }
    }
}
