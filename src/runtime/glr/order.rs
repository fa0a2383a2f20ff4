//! What `glr.ambiguity first` knows of a rule. The generator writes it by this file too.

/// A rule's place among the alternatives: its flags, and then its ranks.
#[derive(Clone, Copy)]
pub struct Order<'a>(pub &'a [u32]);

impl Order<'_> {
    /// The left side is a built-in list.
    pub const LIST: u32 = 1;
    /// The rule adds an item to such a list.
    pub const EXTENDS_LIST: u32 = 2;
    /// Its first symbol can begin with its left side.
    pub const RECURSIVE: u32 = 4;
    /// The driver notes where it is reduced.
    pub const TRACKED: u32 = 8;
    /// The left side derives itself.
    pub const CYCLIC: u32 = 16;
    /// An item of some list can begin with the left side.
    pub const BEGINS_ITEM: u32 = 32;

    #[inline]
    pub fn is(self, flag: u32) -> bool {
        self.0[0] & flag != 0
    }

    /// The rank of the choices that the rule makes after this many of its symbols. The least wins.
    #[inline]
    pub fn rank(self, symbols: usize) -> u32 {
        self.0[1 + symbols]
    }
}
