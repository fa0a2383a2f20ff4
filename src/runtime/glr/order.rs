//! What `glr.ambiguity first` needs to know about a rule. The generator includes this file too, to
//! write the same layout.

/// A rule's cells: its flags, its looseness as an operator, the limit of its right operand, its
/// cycle, and then its ranks.
#[derive(Clone, Copy)]
pub struct Order<'a>(pub &'a [u32]);

impl Order<'_> {
    /// The left side is a list: a built-in one, or an operand with the operators that follow it.
    pub const LIST: u32 = 1;
    /// The rule adds an item to such a list.
    pub const EXTENDS_LIST: u32 = 2;
    /// Its first symbol can begin with its left side.
    pub const RECURSIVE: u32 = 4;
    /// The driver records each reduction by this rule in its `Spines`.
    pub const TRACKED: u32 = 8;
    /// An item of some list can begin with the left side.
    pub const BEGINS_ITEM: u32 = 16;

    /// The limit of a phrase that is no right operand. No rule has as many operators.
    pub const NO_LIMIT: u32 = u32::MAX;

    #[inline]
    pub fn is(self, flag: u32) -> bool {
        self.0[0] & flag != 0
    }

    /// The limit on the operators in the rule's last symbol.
    #[inline]
    pub fn limit(self) -> u32 {
        self.0[2]
    }

    /// Whether the rule is an operator that binds too loosely for a phrase with this limit.
    #[inline]
    pub fn is_too_loose(self, limit: u32) -> bool {
        self.0[1] > limit
    }

    /// 0 unless the left side derives itself. Symbols that derive each other have the same number.
    #[inline]
    pub fn cycle(self) -> u32 {
        self.0[3]
    }

    /// The rank of the choices that the rule stands for after this many of its symbols. The least
    /// rank wins. Only a rule with inlined parts makes any choice after its start.
    #[inline]
    pub fn rank(self, symbols: usize) -> u32 {
        self.0[4 + symbols]
    }
}
