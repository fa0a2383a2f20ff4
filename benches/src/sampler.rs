//! Random sentences of a grammar.

use crate::grammar::Grammar;
use crate::random::Random;
use std::collections::HashMap;

/// Derives sentences by choosing evenly among the rules that fit the room left. It is not
/// `gen sample`, so that the inputs stay the same from one version of lrgen to the next.
pub struct Sampler {
    /// Symbols by number: 0, the tokens, the nonterminals.
    symbols: Vec<Symbol>,
    start: usize,
}

#[derive(Clone)]
struct Symbol {
    /// None for a token.
    rules: Vec<Vec<usize>>,
    shortest: usize,
}

impl Sampler {
    pub fn new(grammar: &Grammar, start: &str) -> Self {
        let nonterminals = grammar.nonterminals().map(|rules| &rules[0].lhs);
        let numbers: HashMap<&str, usize> =
            grammar.tokens.iter().chain(nonterminals).map(String::as_str).zip(1..).collect();
        let mut symbols = vec![Symbol { rules: Vec::new(), shortest: 1 }; numbers.len() + 1];
        for rule in &grammar.rules {
            let symbol = &mut symbols[numbers[rule.lhs.as_str()]];
            symbol.rules.push(rule.rhs.iter().map(|name| numbers[name.as_str()]).collect());
            symbol.shortest = u32::MAX as usize;
        }
        let mut sampler = Self { symbols, start: numbers[start] };
        while sampler.shorten() {}
        sampler
    }

    /// A sentence of at most `spare` tokens more than the shortest.
    pub fn sentence(&self, spare: usize, random: &mut Random) -> Vec<u16> {
        let mut out = Vec::new();
        self.derive(self.start, self.symbols[self.start].shortest + spare, random, &mut out);
        out
    }

    fn derive(&self, symbol: usize, room: usize, random: &mut Random, out: &mut Vec<u16>) {
        let rules = &self.symbols[symbol].rules;
        if rules.is_empty() {
            return out.push(symbol as u16);
        }
        let rhs = loop {
            let rhs = &rules[random.below(rules.len())];
            if self.shortest(rhs) <= room {
                break rhs;
            }
        };
        // Each part gets a random share of the room to spare, and hands on what it does not use.
        let end = out.len() + room;
        for (index, &part) in rhs.iter().enumerate() {
            let spare = end - out.len() - self.shortest(&rhs[index..]);
            let is_last = rhs[index + 1..].iter().all(|&next| self.symbols[next].rules.is_empty());
            let share = if is_last { spare } else { random.below(spare + 1) };
            self.derive(part, self.symbols[part].shortest + share, random, out);
        }
    }

    /// One round towards the shortest sentence of each symbol. Says whether any got shorter.
    fn shorten(&mut self) -> bool {
        let mut changed = false;
        for index in (0..self.symbols.len()).rev() {
            let least = self.symbols[index].rules.iter().map(|rhs| self.shortest(rhs)).min();
            if let Some(least) = least.filter(|&least| least < self.symbols[index].shortest) {
                (self.symbols[index].shortest, changed) = (least, true);
            }
        }
        changed
    }

    fn shortest(&self, symbols: &[usize]) -> usize {
        symbols.iter().map(|&symbol| self.symbols[symbol].shortest).sum()
    }
}
