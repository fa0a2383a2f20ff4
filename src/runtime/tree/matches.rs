//! What a lexer has skipped, by which the gaps between a tree's tokens are cut into pieces.

use super::super::LeafKind;
use super::super::error::Outcome;
use super::Tree;
use alloc::vec::Vec;

/// The start and the rule of each match that gave no token, in order. A lexer that no parser runs
/// keeps none.
#[derive(Default)]
pub struct Matches {
    all: Vec<(usize, u32)>,
    is_noting: bool,
}

impl Matches {
    pub fn begin(&mut self) {
        self.is_noting = true;
    }

    /// What a repair reads on trial is not noted.
    pub fn set_on_trial(&mut self, is_on_trial: bool) -> bool {
        !core::mem::replace(&mut self.is_noting, !is_on_trial)
    }

    /// After `yymore`, `yyless` or `REJECT` a match starts where an earlier one did, and replaces it.
    #[inline(always)]
    pub fn note(&mut self, skipped: Option<(usize, u32)>) {
        if let Some(skipped) = skipped.filter(|_| self.is_noting) {
            while self.all.pop_if(|last| last.0 >= skipped.0).is_some() {}
            self.all.push(skipped);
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
        if let Some(tree) = self.value() {
            tree.lay_leaves(&matches.all, len, kind_of);
        }
        self
    }
}
