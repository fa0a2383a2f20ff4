//! The shared packed parse forest that the stacks build. A *phrase* is a node of the forest, and a
//! *packing* is one way to derive it.
//!
//! The forest is binarised as in Scott, Johnstone and Economopoulos, "BRNGLR: a cubic Tomita-style
//! GLR parsing algorithm" (2007). A packing has a first symbol and a rest, so the forest is at most
//! cubic however long the rules are. The oldest packing of a phrase refers only to older phrases.
//! So every phrase has a finite tree, and every cycle passes through a phrase with several
//! packings.

use super::tables::{GlrTables, NOTHING};
use alloc::{vec, vec::Vec};

/// A symbol over a range of the input, or a *tail*: the last two or more symbols of a rule.
#[derive(Clone, Copy)]
pub struct Phrase {
    /// The state that the symbol leads to. For a tail it is `NOTHING`.
    pub state: u32,
    pub start: u32,
    pub end: u32,
    /// The newest packing. A *leaf* has none: it is a token, or was reduced before the split.
    pub packings: u32,
}

#[derive(Clone, Copy)]
pub struct Packing {
    pub rule: u32,
    /// The first symbol, if the rule has one.
    pub first: u32,
    /// The second symbol if that is the last one, a tail if there are more, or else `NOTHING`.
    pub rest: u32,
    pub older: u32,
}

/// A rule with a phrase for each of its symbols.
pub struct Reading {
    pub rule: u32,
    pub symbols: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct Forest {
    pub phrases: Vec<Phrase>,
    pub packings: Vec<Packing>,
    /// For each phrase, whether `glr.ambiguity first` has chosen its reading. The vector may be
    /// shorter than `phrases`, and a missing entry means no.
    pub is_settled: Vec<bool>,
}

impl Forest {
    pub fn size(&self) -> usize {
        self.phrases.len() + self.packings.len()
    }

    #[inline]
    pub fn phrase(&self, phrase: u32) -> Phrase {
        self.phrases[phrase as usize]
    }

    #[inline]
    pub fn is_tail(&self, phrase: u32) -> bool {
        phrase != NOTHING && self.phrase(phrase).state == NOTHING
    }

    #[inline]
    pub fn pack(&mut self, phrase: u32, rule: u32, first: u32, rest: u32) {
        let newest = self.packings.len() as u32;
        let older = core::mem::replace(&mut self.phrases[phrase as usize].packings, newest);
        self.packings.push(Packing { rule, first, rest, older });
    }

    /// The packings of a phrase, newest first.
    #[inline]
    pub fn packings(&self, phrase: u32) -> impl Iterator<Item = Packing> + '_ {
        let at = |index: u32| self.packings.get(index as usize).copied();
        core::iter::successors(at(self.phrase(phrase).packings), move |packing| at(packing.older))
    }

    /// Replaces the packings of a phrase by these, newest first. There must not be more than
    /// before.
    pub fn repack(&mut self, phrase: u32, packings: &[Packing]) {
        let mut at = self.phrase(phrase).packings as usize;
        for (index, &packing) in packings.iter().enumerate() {
            let older = if index + 1 < packings.len() { self.packings[at].older } else { NOTHING };
            self.packings[at] = Packing { older, ..packing };
            at = older as usize;
        }
    }

    /// Drops the packings that `keep` rejects. At least one must stay. `kept` is scratch space.
    pub fn retain(
        &mut self,
        phrase: u32,
        kept: &mut Vec<Packing>,
        keep: &dyn Fn(&Self, Packing) -> bool,
    ) {
        kept.clear();
        kept.extend(self.packings(phrase).filter(|&packing| keep(self, packing)));
        self.repack(phrase, kept);
    }

    /// The phrases for all symbols of a packing's rule. Of each tail, the newest packing is
    /// followed.
    pub fn parts(&self, packing: Packing) -> impl Iterator<Item = u32> + '_ {
        let pairs = core::iter::successors(Some((packing.first, packing.rest)), |&(_, rest)| {
            match self.is_tail(rest) {
                true => self.packings(rest).next().map(|tail| (tail.first, tail.rest)),
                false => Some((rest, NOTHING)),
            }
        });
        pairs.map(|(first, _)| first).take_while(|&part| part != NOTHING)
    }

    /// The `%dprec` that a packing needs in order to stay. It is 0 unless every packing's rule has
    /// one.
    pub fn least_dprec(&self, tables: &GlrTables, phrase: u32) -> u32 {
        let mut ranks = self.packings(phrase).map(|packing| tables.rule(packing.rule).dprec);
        ranks.try_fold(0, |best, rank| (rank != 0).then_some(rank.max(best))).unwrap_or(0)
    }

    /// The packings that `%dprec` leaves.
    pub fn preferred<'a>(
        &'a self,
        tables: &'a GlrTables<'a>,
        phrase: u32,
    ) -> impl Iterator<Item = Packing> + 'a {
        let least = self.least_dprec(tables, phrase);
        self.packings(phrase).filter(move |packing| tables.rule(packing.rule).dprec >= least)
    }

    /// The packing of a phrase, if neither the phrase nor any of its tails has another.
    #[inline]
    pub fn only_packing(&self, phrase: u32) -> Option<Packing> {
        let top = self.packings[self.phrase(phrase).packings as usize];
        let mut packing = top;
        while packing.older == NOTHING {
            if !self.is_tail(packing.rest) {
                return Some(top);
            }
            packing = self.packings[self.phrase(packing.rest).packings as usize];
        }
        None
    }

    /// Up to `most` readings of some packings. Readings by later rules come first, and among those
    /// by one rule, the readings with longer first symbols.
    pub fn readings(&self, packings: impl Iterator<Item = Packing>, most: usize) -> Vec<Reading> {
        let mut readings = Vec::new();
        for top in packings {
            let mut pending = vec![(Vec::new(), top)];
            while let Some((mut symbols, packing)) = pending.pop().filter(|_| readings.len() < most)
            {
                symbols.extend(Some(packing.first).filter(|&first| first != NOTHING));
                if self.is_tail(packing.rest) {
                    pending.extend(self.packings(packing.rest).map(|rest| (symbols.clone(), rest)));
                } else {
                    symbols.extend(Some(packing.rest).filter(|&rest| rest != NOTHING));
                    readings.push(Reading { rule: top.rule, symbols });
                }
            }
        }
        let end = |&symbol: &u32| self.phrase(symbol).end;
        readings.sort_by(|a, b| {
            b.rule
                .cmp(&a.rule)
                .then_with(|| b.symbols.iter().map(end).cmp(a.symbols.iter().map(end)))
        });
        readings
    }
}
