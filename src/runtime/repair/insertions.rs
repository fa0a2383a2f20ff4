//! Reading what a repair may insert.

/// The length of a symbol that cannot be made of tokens that may be inserted.
pub const ENDLESS: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Insertions<'a> {
    /// The tokens that may be inserted, the likeliest to be missing first.
    pub tokens: &'a [u32],
    /// For each symbol: the length of its shortest sentence of such tokens, and the first item of
    /// the rule that gives it.
    pub shortest: &'a [u32],
    /// The number of tokens that a repair is judged by.
    pub lookahead: usize,
    /// The grammar has `error` rules to fall back on.
    pub has_error_rules: bool,
}

impl Insertions<'_> {
    pub fn length(&self, symbol: u32) -> u32 {
        self.shortest[2 * symbol as usize]
    }

    pub fn first_item(&self, nonterminal: u32) -> u32 {
        self.shortest[2 * nonterminal as usize + 1]
    }
}
