//! Reading the tables of the whole automaton, conflicts included.
//!
//! They are consulted only while there are several stacks, so they are laid out to be small: a
//! state's shifts, gotos and reductions are three sorted runs of `keys`, with `values` beside them.

use super::order::Order;

/// No state, rule, vertex or phrase.
pub const NOTHING: u32 = u32::MAX;

pub const STATE_CELLS: usize = 8;
pub const RULE_CELLS: usize = 4;

#[derive(Clone, Copy)]
pub struct GlrTables<'a> {
    /// For each state: its symbol, its default rule plus one, whether that needs no lookahead,
    /// the bounds of its shifts, and the three bounds of its gotos and its reductions.
    pub states: &'a [u32],
    /// Symbols. Among the reductions, a token stands for all from there to the next key.
    pub keys: &'a [u32],
    /// States; or for reductions 0, which is the default, or the place of a list of rules. The lists
    /// come last, each after its length, and hold rules plus one. A list of just 0 is an error that
    /// `%nonassoc` asks for.
    pub values: &'a [u32],
    /// The fields of [`GlrRule`].
    pub rules: &'a [u32],
    /// Where each rule's [`Order`] starts, each state's [limit](Self::limit), and then the orders.
    /// Only `glr.ambiguity first` has any.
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

    /// Whether entering `state` ends the parse: only that one has no action at all.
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

    /// One of the rules that are reduced. It passes over none of the others, so that a search whose
    /// steps are counted is bounded in time however many rules are in conflict.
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
