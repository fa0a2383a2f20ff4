//! Reading the tables of the whole automaton, conflicts included.
//!
//! They are used only while there are several stacks, so they are laid out to be small. The shifts,
//! gotos and reductions of a state are three sorted runs of `keys`, and `values` has the result for
//! each key.

use super::order::Order;

/// No state, rule, vertex or phrase.
pub const NOTHING: u32 = u32::MAX;

pub const STATE_CELLS: usize = 8;
pub const RULE_CELLS: usize = 4;

#[derive(Clone, Copy)]
pub struct GlrTables<'a> {
    /// Eight cells for each state: its accessing symbol; its default rule plus one, or 0; whether
    /// that rule needs no lookahead; the start and end of its shifts in `keys`; the start of its
    /// gotos; the start of its reductions, which is where the gotos end; and the end of its
    /// reductions.
    pub states: &'a [u32],
    /// Symbols. Among the reductions, a key stands for all tokens from itself up to the next key.
    pub keys: &'a [u32],
    /// For a shift or a goto, the target state. For reductions, 0 means the default, and any other
    /// value is the offset of a list of rules. These lists follow the values of the keys. Each has
    /// its length before it, and holds rule numbers plus one. A list of a single 0 is an error that
    /// `%nonassoc` asks for.
    pub values: &'a [u32],
    /// The fields of [`GlrRule`].
    pub rules: &'a [u32],
    /// The offset of each rule's [`Order`], then each state's [limit](Self::limit), and then the
    /// orders themselves. It is empty except under `glr.ambiguity first`.
    pub orders: &'a [u32],
}

/// What a state does on a token.
#[derive(Clone, Copy, Default)]
pub struct Actions {
    /// The state that it shifts to, or nothing.
    pub shift: u32,
    /// The first rule that it reduces plus one, or 0.
    pub first: u32,
    /// The bounds of the other rules in `values`.
    pub others: [u32; 2],
}

#[derive(Clone, Copy)]
pub struct GlrRule {
    pub lhs: u32,
    pub len: u32,
    /// 0 without `%dprec`.
    pub dprec: u32,
    /// The number of the function, or 0 without `%merge`.
    pub merge: u32,
}

impl<'a> GlrTables<'a> {
    pub fn state_count(&self) -> usize {
        self.states.len() / STATE_CELLS
    }

    /// The symbol of every transition into `state`.
    #[inline]
    pub fn symbol(&self, state: u32) -> u32 {
        self.row(state)[0]
    }

    /// Whether `state` reduces its default rule without looking at the input.
    #[inline]
    pub fn is_eager(&self, state: u32) -> bool {
        self.row(state)[2] != 0
    }

    /// Whether entering `state` ends the parse. The final state is the only one that has no action.
    pub fn accepts(&self, state: u32) -> bool {
        let row = self.row(state);
        (row[0], row[1], row[3], row[5]) == (0, 0, row[4], row[7])
    }

    #[inline]
    pub fn shift(&self, state: u32, token: u32) -> Option<u32> {
        let row = self.row(state);
        let at = self.search(row[3], row[4], token);
        (at < row[4] as usize && self.keys[at] == token).then(|| self.values[at])
    }

    #[inline]
    pub fn goto(&self, state: u32, symbol: u32) -> u32 {
        let row = self.row(state);
        self.values[self.search(row[5], row[6], symbol)]
    }

    /// What `state` does on `token`. Without a token it has just its default rule.
    pub fn actions(&self, state: u32, token: u32) -> Actions {
        let (row, shift) = (self.row(state), self.shift(state, token).unwrap_or(NOTHING));
        let ranges = &self.keys[row[6] as usize..row[7] as usize];
        let range = ranges.partition_point(|&first| first <= token).checked_sub(1);
        match range.map_or(0, |index| self.values[row[6] as usize + index]) {
            0 => {
                Actions { shift, first: if shift == NOTHING { row[1] } else { 0 }, others: [0, 0] }
            }
            list => {
                let at = self.keys.len() as u32 + list;
                let len = self.values[at as usize - 1];
                Actions { shift, first: self.values[at as usize], others: [at + 1, at + len] }
            }
        }
    }

    /// The rule at `index` among those that are reduced. This takes constant time, so a search that
    /// counts its steps is bounded in time however many rules are in conflict.
    #[inline(always)]
    pub fn nth_reduction(&self, actions: Actions, index: usize) -> Option<u32> {
        let Some(index) = index.checked_sub(1) else { return actions.first.checked_sub(1) };
        let at = (actions.others[0]..actions.others[1]).nth(index)?;
        Some(self.values[at as usize] - 1)
    }

    #[inline]
    pub fn rule(&self, rule: u32) -> GlrRule {
        let cells = &self.rules[rule as usize * RULE_CELLS..][..RULE_CELLS];
        GlrRule { lhs: cells[0], len: cells[1], dprec: cells[2], merge: cells[3] }
    }

    /// Whether the first of several readings wins.
    #[inline(always)]
    pub fn takes_first(&self) -> bool {
        !self.orders.is_empty()
    }

    #[inline]
    pub fn order(&self, rule: u32) -> Order<'a> {
        Order(&self.orders[self.orders[rule as usize] as usize..])
    }

    /// The limit on the operators in the symbol that leads to `state`, as far as the state tells it.
    #[inline]
    pub fn limit(&self, state: u32) -> u32 {
        self.orders[self.rules.len() / RULE_CELLS + state as usize]
    }

    #[inline(always)]
    fn row(&self, state: u32) -> &'a [u32] {
        &self.states[state as usize * STATE_CELLS..][..STATE_CELLS]
    }

    /// The first index between two bounds whose key is not less than `key`.
    #[inline(always)]
    fn search(&self, start: u32, end: u32, key: u32) -> usize {
        start as usize
            + self.keys[start as usize..end as usize].partition_point(|&other| other < key)
    }
}
