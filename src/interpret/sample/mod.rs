//! Random sentences of bounded size, and sentences that cover every rule (after Purdom, "A
//! sentence generator for testing parsers").
//!
//! Precedence and settled conflicts make a parser refuse some sentences of its grammar, such as
//! `a < b < c`. Given the parser's table, the sampler yields only what that parser accepts.

mod derive;
mod sizes;
#[cfg(test)]
mod tests;

use super::parse::Task;
use super::parse::lr::Table;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use crate::support::random::Random;
use derive::{Plan, Sentence};
use sizes::INFINITE;
pub use sizes::Sizes;
use std::io;

/// No sentence is longer than this.
pub const MAX_SIZE: usize = 1_000_000;

/// How many derivations are begun for one sentence, or for one rule to cover.
const ATTEMPTS: usize = 60;

/// After this many steps of covering, each remaining rule gets one attempt.
const COVERING_STEPS: usize = 30_000_000;

pub struct Sampler<'a> {
    task: Task<'a>,
    parser: Option<&'a dyn Table>,
    sizes: Sizes,
    random: Random,
    /// The steps of all derivations so far.
    steps: usize,
    /// The rules that the sentences so far have used, while covering.
    covered: Option<IdVec<RuleId, bool>>,
}

impl<'a> Sampler<'a> {
    /// `start` is the `$accept` rule of the start symbol.
    pub fn new(
        grammar: &'a Grammar,
        start: RuleId,
        parser: Option<&'a dyn Table>,
        seed: u64,
    ) -> Self {
        let task = Task { grammar, start, tokens: &[] };
        Self {
            task,
            parser,
            sizes: Sizes::new(grammar),
            random: Random::new(seed),
            steps: 0,
            covered: None,
        }
    }

    /// The size of the shortest sentence; `None` if every sentence holds `error`.
    pub fn shortest(&self) -> Option<usize> {
        Some(self.sizes.shortest[self.task.start_symbol()]).filter(|&size| size < INFINITE)
    }

    /// A sentence of at most `max_size` tokens, if one is found. Sizes are spread evenly.
    pub fn sentence(&mut self, max_size: usize) -> Option<Vec<SymbolId>> {
        let shortest = self.shortest().filter(|&shortest| shortest <= max_size)?;
        (0..ATTEMPTS).find_map(|attempt| {
            // A parser that refuses much is likelier to accept something small.
            let room = (max_size - shortest) >> (attempt / 3);
            let plan = Plan { path: Vec::new(), slack: self.random.below(room + 1) };
            self.derive(&plan).map(|sentence| sentence.tokens)
        })
    }

    /// Gives `take` sentences that together use every rule. One is longer than `max_size` only for
    /// a rule that needs it. Returns the rules that can do without `error`, but that no accepted
    /// sentence was found for.
    pub fn cover(
        &mut self,
        max_size: usize,
        take: &mut dyn FnMut(Vec<SymbolId>) -> io::Result<()>,
    ) -> io::Result<Vec<RuleId>> {
        let grammar = self.task.grammar;
        let parents = self.sizes.parents(grammar, self.task.start);
        let mut wanted: Vec<RuleId> = grammar.rule_ids().collect();
        wanted.retain(|&rule| {
            self.sizes.rule_shortest[rule] < INFINITE && parents[grammar.rules[rule].lhs].is_some()
        });
        self.covered = Some(IdVec::filled(false, grammar.rule_count()));
        for &rule in &wanted {
            for attempt in 0..ATTEMPTS {
                if self.is_covered(rule) || (attempt > 0 && self.steps > COVERING_STEPS) {
                    break;
                }
                let path = self.path_to(rule, &parents, attempt / 4);
                let needed = self.path_size(&path);
                if needed > MAX_SIZE {
                    break;
                }
                let room = max_size.saturating_sub(needed).max(attempt / 2);
                let plan = Plan { path, slack: self.random.below(room + 1) };
                if let Some(Sentence { tokens, rules }) = self.derive(&plan)
                    && rules.contains(&rule)
                    && let Some(covered) = &mut self.covered
                {
                    rules.into_iter().for_each(|rule| covered[rule] = true);
                    take(tokens)?;
                }
            }
        }
        wanted.retain(|&rule| !self.is_covered(rule));
        self.covered = None;
        Ok(wanted)
    }

    fn is_covered(&self, rule: RuleId) -> bool {
        self.covered.as_ref().is_none_or(|covered| covered[rule])
    }

    /// The rules from the start symbol down to `rule`. The lowest `detours` are chosen at random.
    fn path_to(
        &mut self,
        rule: RuleId,
        parents: &IdVec<SymbolId, Option<(RuleId, usize)>>,
        detours: usize,
    ) -> Vec<(RuleId, Option<usize>)> {
        let grammar = self.task.grammar;
        let mut path = vec![(rule, None)];
        let mut symbol = grammar.rules[rule].lhs;
        loop {
            let mut parent = parents[symbol];
            if path.len() <= detours {
                let (user, index) = *self.random.pick(&self.sizes.uses[symbol]);
                parent = parents[grammar.rules[user].lhs].and(Some((user, index))).or(parent);
            }
            let Some((rule, index)) = parent.filter(|&(rule, _)| rule != self.task.start) else {
                path.reverse();
                return path;
            };
            path.push((rule, Some(index)));
            symbol = grammar.rules[rule].lhs;
        }
    }

    /// The size of the shortest sentence that follows `path`.
    fn path_size(&self, path: &[(RuleId, Option<usize>)]) -> usize {
        path.iter().fold(0, |sum: usize, &(rule, index)| {
            let rhs = &self.task.grammar.rules[rule].rhs;
            let below = index.map_or(0, |index| self.sizes.shortest[rhs[index]]);
            sum.saturating_add(self.sizes.rule_shortest[rule] - below)
        })
    }
}
