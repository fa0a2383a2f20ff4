//! Empty rules, unit rules, and the forms of Chomsky and Greibach.

use super::rules::Rules;
use crate::grammar::SymbolId;
use crate::support::budget::Exhausted;
use crate::support::hash::{HashMap, HashSet};

/// A rule with more nullable symbols is split first, since each one doubles its variants.
const MAX_OPTIONAL: usize = 4;

impl Rules<'_> {
    /// Only a start symbol that no rule uses may stay nullable, by an empty rule of its own.
    pub fn remove_empty_rules(&mut self) -> Result<(), Exhausted> {
        let nullable = self.nullable();
        self.isolate_starts(|start| nullable[start]);
        self.split_optional_runs();
        let nullable = self.nullable();
        for lhs in self.nonterminals() {
            let mut bodies = Vec::new();
            for body in self.take(lhs) {
                let mut variants = vec![Vec::new()];
                for &symbol in &body {
                    let without = if nullable[symbol] { variants.clone() } else { Vec::new() };
                    variants.iter_mut().for_each(|variant| variant.push(symbol));
                    variants.extend(without);
                    self.spend(variants.len())?;
                }
                bodies
                    .extend(variants.into_iter().filter(|body| !body.is_empty() && *body != [lhs]));
            }
            if nullable[lhs] && self.grammar.starts().any(|start| start == lhs) {
                bodies.push(Vec::new());
            }
            self.set(lhs, bodies);
        }
        self.reduce();
        Ok(())
    }

    fn split_optional_runs(&mut self) {
        let nullable = self.nullable();
        for lhs in self.nonterminals() {
            let mut bodies = self.take(lhs);
            for body in &mut bodies {
                let optional = (0..body.len()).filter(|&index| nullable[body[index]]);
                let mut optional: Vec<usize> = optional.collect();
                while optional.len() > MAX_OPTIONAL {
                    // The helper takes the last few, and may itself be nullable.
                    optional.truncate(optional.len() - MAX_OPTIONAL + 1);
                    let rest = body.split_off(optional[optional.len() - 1]);
                    let helper = self.helper(lhs, "rest");
                    self.set(helper, vec![rest]);
                    body.push(helper);
                }
            }
            self.set(lhs, bodies);
        }
    }

    /// Works from the start symbols down, so that what only unit rules reached costs nothing.
    pub fn remove_unit_rules(&mut self) -> Result<(), Exhausted> {
        let old = self.alternatives.clone();
        self.alternatives.iter_mut().for_each(Vec::clear);
        let mut pending: Vec<SymbolId> = self.grammar.starts().collect();
        let mut wanted: HashSet<SymbolId> = pending.iter().copied().collect();
        while let Some(lhs) = pending.pop() {
            let (mut bodies, mut seen) = (Vec::new(), HashSet::from_iter([lhs]));
            let mut stack = Vec::from_iter(old[lhs].iter().rev());
            while let Some(alternative) = stack.pop() {
                match *alternative.symbols {
                    [unit] if !self.is_token(unit) => {
                        self.spend(1)?;
                        if seen.insert(unit) {
                            stack.extend(old[unit].iter().rev());
                        }
                    }
                    ref body => {
                        pending.extend(body.iter().filter(|&&symbol| wanted.insert(symbol)));
                        bodies.push(self.join(&[body])?);
                    }
                }
            }
            self.set(lhs, bodies);
        }
        Ok(())
    }

    /// Rules are made binary before the empty ones go, which keeps the result quadratic at worst.
    pub fn make_chomsky(&mut self) -> Result<(), Exhausted> {
        self.isolate_starts(|_| true);
        self.wrap_tokens(|body| usize::from(body.len() == 1));
        let mut pairs: HashMap<[SymbolId; 2], SymbolId> = HashMap::default();
        for lhs in self.nonterminals() {
            let mut bodies = self.take(lhs);
            for body in &mut bodies {
                while let [_, .., left, right] = **body {
                    let helper =
                        *pairs.entry([left, right]).or_insert_with(|| self.helper(lhs, "rest"));
                    self.set(helper, vec![vec![left, right]]);
                    body.truncate(body.len() - 2);
                    body.push(helper);
                }
            }
            self.set(lhs, bodies);
        }
        self.remove_empty_rules()?;
        self.remove_unit_rules()
    }

    /// By left corners (Rosenkrantz, "Matrix equations and normal forms for context-free
    /// grammars"), which stays polynomial where substituting rules into one another does not.
    pub fn make_greibach(&mut self) -> Result<(), Exhausted> {
        self.remove_empty_rules()?;
        self.remove_unit_rules()?;
        let old = self.alternatives.clone();
        let mut helpers = Vec::new();
        for lhs in self.nonterminals() {
            // The helper of a corner derives what is left of `lhs` once that corner has been read.
            let mut corners = vec![(lhs, self.helper(lhs, "tail"), Vec::new())];
            let mut indices = HashMap::from_iter([(lhs, 0)]);
            let (mut bodies, mut next) = (Vec::new(), 0);
            while let Some(&(corner, after, _)) = corners.get(next) {
                next += 1;
                for alternative in &old[corner] {
                    let (list, read) = match alternative.symbols.split_first() {
                        Some((&first, rest)) if !self.is_token(first) => {
                            let index = *indices.entry(first).or_insert_with(|| {
                                let helper =
                                    self.helper(lhs, &format!("after_{}", self.names[first]));
                                corners.push((first, helper, Vec::new()));
                                corners.len() - 1
                            });
                            (&mut corners[index].2, rest)
                        }
                        _ => (&mut bodies, alternative.symbols.as_slice()),
                    };
                    if corner == lhs {
                        list.push(self.join(&[read])?);
                    }
                    list.push(self.join(&[read, &[after]])?);
                }
            }
            self.set(lhs, bodies);
            for (_, helper, bodies) in corners {
                self.set(helper, bodies);
                helpers.push(helper);
            }
        }
        self.reduce();
        for helper in helpers {
            let mut bodies = Vec::new();
            for body in self.take(helper) {
                if self.is_token(body[0]) {
                    bodies.push(body);
                } else {
                    bodies.extend(self.expand_first(&body)?);
                }
            }
            self.set(helper, bodies);
        }
        self.wrap_tokens(|_| 1);
        Ok(())
    }

    /// `body` with each rule of its first symbol in that symbol's place.
    pub fn expand_first(&mut self, body: &[SymbolId]) -> Result<Vec<Vec<SymbolId>>, Exhausted> {
        let heads = self.alternatives[body[0]].clone();
        heads.iter().map(|head| self.join(&[&head.symbols, &body[1..]])).collect()
    }

    /// Puts a nonterminal in the place of each token, but for the first few symbols of a rule.
    fn wrap_tokens(&mut self, spared: impl Fn(&[SymbolId]) -> usize) {
        let mut wrappers = HashMap::default();
        for lhs in self.nonterminals() {
            let mut bodies = self.take(lhs);
            for body in &mut bodies {
                let spared = spared(body);
                for symbol in body.iter_mut().skip(spared) {
                    if self.is_token(*symbol) {
                        *symbol = *wrappers.entry(*symbol).or_insert_with(|| self.wrapper(*symbol));
                    }
                }
            }
            self.set(lhs, bodies);
        }
    }
}
