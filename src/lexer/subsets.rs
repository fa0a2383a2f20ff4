//! The subset construction (Rabin and Scott, Finite automata and their decision problems, 1959).
//!
//! A state is the list of its reading and accepting nodes, ordered by rule. Within a rule they are
//! sorted, unless it is lazy: then they are in order of preference, and end at its accepting node.

use super::alphabet::Alphabet;
use super::dfa::{DEAD, Dfa};
use super::minimize::minimize;
use super::nfa::{Nfa, Node};
use super::{Choices, TooBig};
use crate::support::collect::CollectVec;
use crate::support::hash::{IndexMap, IndexSet};
use std::rc::Rc;

const MAX_CELLS: usize = 16_000_000;
const MAX_STEPS: usize = 40_000_000;
/// How many of the rules that beat a rule are remembered.
const MAX_WINNERS: usize = 4;

pub struct Subsets {
    pub dfa: Dfa,
    /// By rule: itself if it ever wins, or else some of the rules that win where it matches.
    pub winners: Vec<Vec<u32>>,
    states: Vec<Rc<[u32]>>,
}

impl Subsets {
    pub fn choices(&self, nfa: &Nfa) -> Choices {
        let (mut rules, mut starts) = (vec![0], IndexMap::from_iter([(Vec::new(), 0)]));
        let list_of = |nodes: &Rc<[u32]>| {
            let accepting =
                nodes.iter().filter(|&&node| matches!(nfa.nodes[node as usize], Node::Accept));
            let list = accepting.map(|&node| nfa.rules[node as usize]).collect_vec();
            *starts.entry(list).or_insert_with_key(|list| {
                rules.extend(list.iter().chain(&[0]));
                (rules.len() - list.len() - 1) as u32
            })
        };
        let accepts = self.states.iter().map(list_of).collect_vec();
        Choices { dfa: minimize(Dfa { accepts, ..self.dfa.clone() }), rules }
    }
}

pub fn determinize(nfa: &Nfa, bytes: bool, max_states: usize) -> Result<Subsets, TooBig> {
    let (alphabet, members) = Alphabet::new(&nfa.sets, bytes).map_err(|culprit| {
        let reads =
            |node: &Node| matches!(node, Node::Read { set, .. } if *set as usize == culprit);
        let rule = nfa.nodes.iter().position(reads).map_or(0, |node| nfa.rules[node]);
        TooBig { rule, what: "too many classes of characters".into() }
    })?;
    let mut builder = Builder::new(nfa);
    builder.state(&[]);
    let mut entries = Vec::new();
    for seeds in &nfa.entries {
        entries.push(builder.state(seeds));
        builder.check(max_states, alphabet.count)?;
    }

    let mut winners = vec![Vec::new(); nfa.lazy.len()];
    let (mut next, mut accepts) = (Vec::new(), Vec::new());
    let mut moves: Vec<Vec<u32>> = vec![Vec::new(); alphabet.count];
    while let Some(nodes) = builder.states.get(accepts.len()).cloned() {
        let mut winner = 0;
        for &node in nodes.iter() {
            if let Node::Read { set, next } = nfa.nodes[node as usize] {
                builder.steps += members[set as usize].len();
                for &class in &members[set as usize] {
                    moves[class as usize].push(next);
                }
                if builder.steps > MAX_STEPS {
                    break;
                }
            } else {
                let rule = nfa.rules[node as usize];
                winner = if winner == 0 { rule } else { winner };
                note_winner(&mut winners[rule as usize], rule, winner);
            }
        }
        accepts.push(winner);
        // Most classes of a row lead to the same state as a recent class, and comparing with those
        // is cheaper than computing a closure.
        let mut recent = [0; 2];
        let row = next.len();
        for (class, seeds) in moves.iter().enumerate() {
            let same = |other: usize| other < class && moves[other] == *seeds;
            if seeds.is_empty() {
                next.push(DEAD);
            } else if same(recent[0]) {
                next.push(next[row + recent[0]]);
            } else {
                let known = same(recent[1]).then(|| next[row + recent[1]]);
                next.push(known.unwrap_or_else(|| builder.state(seeds)));
                recent = [class, recent[0]];
                builder.check(max_states, alphabet.count)?;
            }
        }
        moves.iter_mut().for_each(Vec::clear);
    }
    Ok(Subsets { dfa: Dfa { alphabet, next, accepts, entries }, winners, states: builder.states })
}

fn note_winner(winners: &mut Vec<u32>, rule: u32, winner: u32) {
    if winner == rule {
        winners.clear();
    }
    if winners.len() < MAX_WINNERS && !winners.contains(&rule) && !winners.contains(&winner) {
        winners.push(winner);
    }
}

struct Builder<'a> {
    nfa: &'a Nfa,
    any_lazy: bool,
    states: Vec<Rc<[u32]>>,
    numbers: IndexMap<Rc<[u32]>, u32>,
    /// For each node, the last closure that reached it.
    visited: Vec<u32>,
    closures: u32,
    pending: Vec<u32>,
    nodes: Vec<u32>,
    steps: usize,
}

impl<'a> Builder<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            any_lazy: nfa.lazy.contains(&true),
            states: Vec::new(),
            numbers: IndexMap::default(),
            visited: vec![0; nfa.nodes.len()],
            closures: 0,
            pending: Vec::new(),
            nodes: Vec::new(),
            steps: 0,
        }
    }

    /// The state that is the closure of `seeds`.
    fn state(&mut self, seeds: &[u32]) -> u32 {
        let (graph, rules, lazy) = (&self.nfa.nodes[..], &self.nfa.rules[..], &self.nfa.lazy[..]);
        let visited = &mut self.visited[..];
        self.closures += 1;
        self.nodes.clear();
        self.pending.extend(seeds.iter().rev());
        let mut finished_rule = 0;
        while let Some(node) = self.pending.pop() {
            let index = node as usize;
            self.steps += 1;
            if visited[index] == self.closures || rules[index] == finished_rule {
                continue;
            }
            visited[index] = self.closures;
            match &graph[index] {
                Node::Fork(ways) => {
                    let mut ways = &ways[..];
                    while let [earlier @ .., last] = ways {
                        self.pending.push(*last);
                        ways = earlier;
                    }
                    continue;
                }
                Node::Accept if lazy[rules[index] as usize] => finished_rule = rules[index],
                _ => {}
            }
            self.nodes.push(node);
        }
        if self.any_lazy {
            let is_lazy = |node: u32| lazy[rules[node as usize] as usize];
            self.nodes
                .sort_by_key(|&node| (rules[node as usize], if is_lazy(node) { 0 } else { node }));
        } else {
            self.nodes.sort_unstable();
        }
        if let Some(&state) = self.numbers.get(&self.nodes[..]) {
            return state;
        }
        let (nodes, state) = (Rc::from(&self.nodes[..]), self.states.len() as u32);
        self.states.push(Rc::clone(&nodes));
        self.numbers.insert(nodes, state);
        state
    }

    fn check(&self, max_states: usize, width: usize) -> Result<(), TooBig> {
        let what = if self.states.len() - 1 > max_states {
            format!("more than {max_states} states, the limit that `--max-states` sets")
        } else if self.states.len() * width > MAX_CELLS {
            format!("a table of more than {MAX_CELLS} cells")
        } else if self.steps > MAX_STEPS {
            format!("more than {MAX_STEPS} steps to build")
        } else {
            return Ok(());
        };
        Err(TooBig { rule: self.culprit(), what })
    }

    /// The rule that takes the most different forms in the latest states.
    fn culprit(&self) -> u32 {
        let rule = |node: u32| self.nfa.rules[node as usize];
        let mut forms = vec![0; self.nfa.lazy.len()];
        let mut seen = IndexSet::default();
        let mut budget = 1_000_000usize;
        for nodes in self.states.iter().rev() {
            for part in nodes.chunk_by(|&a, &b| rule(a) == rule(b)) {
                forms[rule(part[0]) as usize] += usize::from(seen.insert(part));
            }
            let Some(rest) = budget.checked_sub(nodes.len()) else { break };
            budget = rest;
        }
        (0..forms.len()).max_by_key(|&rule| forms[rule]).unwrap_or(0) as u32
    }
}
