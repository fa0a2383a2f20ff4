//! What a lexer has skipped, by which the gaps between a tree's tokens are cut into pieces.

use super::super::LeafKind;
use super::super::error::Outcome;
use super::Tree;
use alloc::vec::Vec;

/// The start and the rule of each match that gave no token, in order. A lexer that no parser runs
/// keeps none.
#[derive(Default)]
pub struct Matches(Option<Vec<(usize, u32)>>);

impl Matches {
    pub fn begin(&mut self) {
        self.0 = Some(Vec::new());
    }

    /// After `yymore`, `yyless` or `REJECT` a match starts where an earlier one did, and replaces it.
    #[inline(always)]
    pub fn note(&mut self, skipped: Option<(usize, u32)>) {
        if let (Some(skipped), Some(matches)) = (skipped, &mut self.0) {
            while matches.pop_if(|last| last.0 >= skipped.0).is_some() {}
            matches.push(skipped);
        }
    }
}

impl Outcome<Tree> {
    /// After a parse of a text of `len` bytes. `kind_of` tells what a rule skips.
    pub fn with_text_leaves(
        mut self,
        matches: &Matches,
        len: usize,
        kind_of: impl Fn(u32) -> LeafKind,
    ) -> Self {
        if let (Some(tree), Some(matches)) = (self.value(), &matches.0) {
            tree.lay_leaves(matches, len, kind_of);
        }
        self
    }
}
