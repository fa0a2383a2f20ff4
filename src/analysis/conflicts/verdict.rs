//! What has been found out about conflicts.

use super::advice::Advice;
use super::derivation::Derivation;
use super::pairs::ConflictPair;
use crate::grammar::{ItemId, LrType};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// One sentence has two derivations, which part at the conflict.
    Ambiguous {
        /// One of them takes, elsewhere, an action that precedence has removed.
        against_precedence: bool,
    },
    /// This is the weakest construction whose automaton lacks the conflict.
    RemovedBy(LrType),
    /// The next `enough` tokens always tell which choice is right. The examples show that fewer
    /// than `needed` do not.
    Lookahead { needed: usize, enough: usize },
    /// For every k, there are two inputs that agree up to k tokens after the conflict and need
    /// different choices. The grammar may be ambiguous as well.
    UnboundedLookahead,
    /// Nothing more is known than that the automaton has it.
    Undecided,
    /// The run had used up its steps.
    NotSearched,
}

/// A verdict, and an example for each of the pair's two choices where there is one.
#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    pub examples: [Option<Derivation>; 2],
    /// For [`Verdict::UnboundedLookahead`]: why the examples can be made longer.
    pub pumping: Option<Pumping>,
}

/// How the symbols that two examples share after the dot can grow without end. Positions count
/// the leaves of either example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pumping {
    /// The nonterminal at this position derives sentences of any length.
    Symbol(usize),
    /// Both parsers can read these symbols again and again.
    Loop(Range<usize>),
}

/// The conflicts that have one cause and one kind of verdict.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The examples are those of the first.
    pub pairs: Vec<ConflictPair>,
    /// Further conflicts of this cause, for which the run had no steps left.
    pub not_searched: Vec<ConflictPair>,
    pub finding: Finding,
    /// For a shift: the kernel item that leads to it.
    pub shifting: Option<ItemId>,
    /// Left to the caller, since it takes the text of the grammar.
    pub advice: Option<Advice>,
}

impl Verdict {
    /// Whether one message can cover both. It then gives the larger numbers of tokens.
    pub(super) fn is_like(self, other: Self) -> bool {
        self == other || matches!((self, other), (Self::Lookahead { .. }, Self::Lookahead { .. }))
    }
}

impl Finding {
    pub(super) fn new(verdict: Verdict, examples: [Option<Derivation>; 2]) -> Self {
        Self { verdict, examples, pumping: None }
    }
}

impl Explanation {
    /// The searched pairs, then the others.
    pub fn all_pairs(&self) -> impl Iterator<Item = &ConflictPair> {
        self.pairs.iter().chain(&self.not_searched)
    }

    pub fn proved_ambiguous(&self) -> usize {
        match self.finding.verdict {
            Verdict::Ambiguous { .. } => self.pairs.len(),
            _ => 0,
        }
    }

    /// Takes in a pair whose verdict [is like](Verdict::is_like) this one.
    pub(super) fn add(&mut self, pair: ConflictPair, finding: &Finding) {
        self.pairs.push(pair);
        if let (
            Verdict::Lookahead { needed, enough },
            Verdict::Lookahead { needed: its_needed, enough: its_enough },
        ) = (self.finding.verdict, finding.verdict)
        {
            // The examples have to show the larger need, and so their pair comes first.
            if its_needed > needed {
                self.pairs.rotate_right(1);
                self.finding = finding.clone();
            }
            let (needed, enough) = (needed.max(its_needed), enough.max(its_enough));
            self.finding.verdict = Verdict::Lookahead { needed, enough };
        }
    }
}
