//! Thompson's construction (Regular expression search algorithm, 1968).
//!
//! An expression is built before the node that it leads to, so no patching is needed but in loops.
//! A rule's nodes are consecutive. A fork lists its ways in order of preference, which matters only
//! to a rule with a lazy repetition.

use super::TooBig;
use crate::support::collect::CollectVec;
use crate::support::hash::{IndexMap, IndexSet};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

const MAX_NODES: usize = 1_000_000;

/// Inclusive ranges of code points, ascending and apart.
pub type CharSet = Vec<(u32, u32)>;

pub enum Node {
    Read { set: u32, next: u32 },
    Fork(Vec<u32>),
    Accept,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// The rule of each node.
    pub rules: Vec<u32>,
    /// By rule: whether it stops where the `regex` crate would, not at its longest match.
    pub lazy: Vec<bool>,
    pub sets: Vec<CharSet>,
    /// For each entry, the first nodes of its rules, in order.
    pub entries: Vec<Vec<u32>>,
    set_numbers: IndexMap<CharSet, u32>,
    /// Spares hashing a big class for each copy that a repetition makes of it.
    set_of_class: IndexMap<*const Class, u32>,
    rule: u32,
}

impl Nfa {
    /// Starts a rule with its last node.
    pub fn accept(&mut self, rule: u32) -> u32 {
        self.rule = rule;
        self.lazy.resize(rule as usize + 1, false);
        self.push(Node::Accept)
    }

    /// Returns a node that reads `hir` and goes on to `next`. The readers limit its depth.
    pub fn add(&mut self, hir: &Hir, mut next: u32, direction: Direction) -> Result<u32, TooBig> {
        self.check_size()?;
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => next = self.push(Node::Fork(vec![next])),
            HirKind::Literal(literal) => {
                let mut text: Vec<char> = String::from_utf8_lossy(&literal.0).chars().collect_vec();
                if direction == Direction::Forward {
                    text.reverse();
                }
                for c in text {
                    self.check_size()?;
                    let set = self.set(vec![(c as u32, c as u32)]);
                    next = self.push(Node::Read { set, next });
                }
            }
            HirKind::Class(class) => {
                let set = self.class(class);
                next = self.push(Node::Read { set, next });
            }
            HirKind::Capture(capture) => next = self.add(&capture.sub, next, direction)?,
            HirKind::Concat(parts) => {
                for index in 0..parts.len() {
                    let forward = direction == Direction::Forward;
                    let index = if forward { parts.len() - 1 - index } else { index };
                    next = self.add(&parts[index], next, direction)?;
                }
            }
            HirKind::Alternation(choices) => {
                let mut ways = Vec::with_capacity(choices.len());
                for choice in choices {
                    ways.push(self.add(choice, next, direction)?);
                }
                next = self.push(Node::Fork(ways));
            }
            HirKind::Repetition(repetition) => next = self.repeat(repetition, next, direction)?,
        }
        Ok(next)
    }

    /// Like [`Self::add`], without the empty string.
    pub fn add_nonempty(&mut self, hir: &Hir, next: u32) -> Result<u32, TooBig> {
        let mut pending = vec![self.add(hir, next, Direction::Forward)?];
        let mut seen = IndexSet::from_iter([next]);
        let mut readers = Vec::new();
        while let Some(node) = pending.pop() {
            match &self.nodes[node as usize] {
                _ if !seen.insert(node) => {}
                Node::Fork(ways) => pending.extend(ways.iter().rev()),
                _ => readers.push(node),
            }
        }
        Ok(self.push(Node::Fork(readers)))
    }

    fn repeat(&mut self, repeat: &Repetition, exit: u32, way: Direction) -> Result<u32, TooBig> {
        let Repetition { min, max, greedy, ref sub } = *repeat;
        self.lazy[self.rule as usize] |= !greedy;
        let choice = |more| Node::Fork(if greedy { vec![more, exit] } else { vec![exit, more] });
        let (mut next, mut copies) = (exit, min);
        if let Some(max) = max {
            for _ in min..max {
                let more = self.add(sub, next, way)?;
                next = self.push(choice(more));
            }
        } else {
            let again = self.push(Node::Accept);
            let body = self.add(sub, again, way)?;
            self.nodes[again as usize] = choice(body);
            next = if min == 0 { self.push(choice(body)) } else { body };
            copies = min.saturating_sub(1);
        }
        for _ in 0..copies {
            next = self.add(sub, next, way)?;
        }
        Ok(next)
    }

    fn class(&mut self, class: &Class) -> u32 {
        if let Some(&set) = self.set_of_class.get(&(class as *const Class)) {
            return set;
        }
        let ranges: CharSet = match class {
            Class::Unicode(class) => {
                class.iter().map(|r| (r.start() as u32, r.end() as u32)).collect_vec()
            }
            Class::Bytes(class) => {
                class.iter().map(|r| (r.start() as u32, r.end() as u32)).collect_vec()
            }
        };
        let set = self.set(ranges);
        self.set_of_class.insert(class, set);
        set
    }

    fn set(&mut self, mut ranges: CharSet) -> u32 {
        // The surrogates, which no text holds, go with their neighbour and so make no class.
        for range in ranges.iter_mut().filter(|range| range.1 == 0xD7FF) {
            range.1 = 0xDFFF;
        }
        *self.set_numbers.entry(ranges).or_insert_with_key(|ranges| {
            self.sets.push(ranges.clone());
            self.sets.len() as u32 - 1
        })
    }

    fn push(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.rules.push(self.rule);
        self.nodes.len() as u32 - 1
    }

    fn check_size(&self) -> Result<(), TooBig> {
        if self.nodes.len() < MAX_NODES {
            return Ok(());
        }
        let largest = self.rules.chunk_by(|a, b| a == b).max_by_key(|nodes| nodes.len());
        let what = format!("more than {MAX_NODES} NFA states");
        Err(TooBig { rule: largest.map_or(0, |nodes| nodes[0]), what })
    }
}
