//! What top-down parsing needs: no left recursion, and no common prefixes.

use super::rules::Rules;
use crate::grammar::SymbolId;
use crate::grammar::cycles::self_deriving;
use crate::support::budget::Exhausted;
use crate::support::digraph::Relation;
use crate::support::hash::HashMap;
use crate::support::index::IdVec;

/// A nonterminal can begin with `to`.
#[derive(Clone, Copy)]
struct Corner {
    from: SymbolId,
    to: SymbolId,
    /// Nullable symbols come before it.
    is_hidden: bool,
}

impl Rules<'_> {
    /// Paull's algorithm, within each group of symbols that begin with one another (Moore,
    /// "Removing left recursion from context-free grammars"). It needs a grammar without hidden
    /// recursion and without cycles, so only those cost a grammar its empty and its unit rules.
    pub fn remove_left_recursion(&mut self) -> Result<(), Exhausted> {
        if self.has_hidden_recursion() || self.has_cycle() {
            self.remove_empty_rules()?;
            if self.has_cycle() {
                self.remove_unit_rules()?;
            }
        }
        let groups = self.groups(&self.corners());
        // Later symbols go first. Grammars are written from the top down, so the symbol that the
        // rest of the grammar uses is left with the loop, and the others often vanish.
        for lhs in self.nonterminals().into_iter().rev() {
            let is_done =
                |first: SymbolId| first > lhs && groups.get(first.0 as usize) == Some(&groups[lhs]);
            let (mut bases, mut rounds) = (Vec::new(), Vec::new());
            let mut stack = self.take(lhs);
            stack.reverse();
            while let Some(body) = stack.pop() {
                match body.first() {
                    Some(&first) if first == lhs => rounds.push(body[1..].to_vec()),
                    Some(&first) if is_done(first) => {
                        stack.extend(self.expand_first(&body)?.into_iter().rev())
                    }
                    _ => bases.push(body),
                }
            }
            if !rounds.is_empty() {
                let tail = self.helper(lhs, "tail");
                bases.iter_mut().chain(&mut rounds).for_each(|body| body.push(tail));
                rounds.push(Vec::new());
                self.set(tail, rounds);
            }
            self.set(lhs, bases);
        }
        Ok(())
    }

    /// Whether a nonterminal derives itself.
    fn has_cycle(&self) -> bool {
        let mut rules = (self.nonterminals().into_iter())
            .flat_map(|lhs| self.bodies(lhs).map(move |body| (lhs, body)));
        self_deriving(&mut rules, &self.nullable()).contains(&true)
    }

    /// Whether a left recursion passes a corner that nullable symbols hide.
    fn has_hidden_recursion(&self) -> bool {
        let corners = self.corners();
        let groups = self.groups(&corners);
        corners.iter().any(|corner| corner.is_hidden && groups[corner.from] == groups[corner.to])
    }

    fn corners(&self) -> Vec<Corner> {
        let nullable = self.nullable();
        let mut corners = Vec::new();
        for from in self.nonterminals() {
            for body in self.bodies(from) {
                for (index, &to) in body.iter().enumerate() {
                    corners.push(Corner { from, to, is_hidden: index > 0 });
                    if !nullable[to] {
                        break;
                    }
                }
            }
        }
        corners
    }

    /// For each symbol, one member of its strongly connected component.
    fn groups(&self, corners: &[Corner]) -> IdVec<SymbolId, u32> {
        let count = self.alternatives.len();
        let edges: Vec<_> = corners.iter().map(|corner| (corner.from.0, corner.to.0)).collect();
        let mut groups = IdVec::filled(0, count);
        Relation::new(count, &edges).components(&mut (0..count as u32), &mut |members| {
            members.iter().for_each(|&member| groups[SymbolId(member)] = members[0]);
        });
        groups
    }

    /// Alternatives that begin with the same symbol share their longest common prefix.
    pub fn factor(&mut self) -> Result<(), Exhausted> {
        let mut pending = self.nonterminals();
        while let Some(lhs) = pending.pop() {
            let bodies = self.take(lhs);
            let mut groups: Vec<Vec<Vec<SymbolId>>> = Vec::new();
            let mut indices = HashMap::default();
            for body in bodies {
                let index = *indices.entry(body.first().copied()).or_insert(groups.len());
                groups.resize(groups.len().max(index + 1), Vec::new());
                groups[index].push(body);
            }
            let mut bodies = Vec::new();
            for group in &groups {
                let first = &group[0];
                if group.iter().all(|body| body == first) {
                    bodies.push(first.clone());
                    continue;
                }
                let common =
                    |body: &Vec<_>| body.iter().zip(first).take_while(|(a, b)| a == b).count();
                let shared = group.iter().map(common).min().unwrap_or(0);
                let helper = self.helper(lhs, "rest");
                let rests = group.iter().map(|body| self.join(&[&body[shared..]]));
                let rests = rests.collect::<Result<_, _>>()?;
                self.set(helper, rests);
                pending.push(helper);
                bodies.push([&first[..shared], &[helper]].concat());
            }
            self.set(lhs, bodies);
        }
        Ok(())
    }
}
