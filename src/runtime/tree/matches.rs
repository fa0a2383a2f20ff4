//! The matches that a lexer has skipped. They divide the text between a tree's tokens into leaves.

use super::super::error::Outcome;
use super::super::kinds::skipped_by;
use super::Tree;
use super::laying::Gap;
use super::log::push;
use alloc::vec::Vec;

/// The start and the kind of each match that gave no token, in order. Nothing is recorded when the
/// lexer is used without a parser.
#[derive(Default)]
pub struct Matches {
    pub(super) all: Vec<Gap>,
    is_noting: bool,
}

impl Matches {
    pub fn begin(&mut self) {
        self.is_noting = true;
    }

    /// Turns recording off while a repair is reading ahead speculatively. Returns the previous
    /// setting.
    pub fn set_on_trial(&mut self, is_on_trial: bool) -> bool {
        !core::mem::replace(&mut self.is_noting, !is_on_trial)
    }

    /// Records the start offset and the rule of a skipped match. After `yymore`, `yyless` or
    /// `REJECT`, a match can start where an earlier one did, and then replaces it.
    #[inline(always)]
    pub fn note(&mut self, skipped: Option<(usize, u32)>) {
        if let Some((start, rule)) = skipped.filter(|_| self.is_noting) {
            while self.all.pop_if(|last| last.offset() >= start).is_some() {}
            push(&mut self.all, Gap::new(start, skipped_by(rule), 0));
        }
    }
}

impl Outcome<Tree> {
    /// Computes the tree's leaves after parsing a text of `len` bytes.
    pub fn with_text_leaves(mut self, matches: &mut Matches, len: usize) -> Self {
        if let Some(tree) = self.value() {
            tree.lay_leaves(core::mem::take(&mut matches.all), len);
        }
        self
    }
}
