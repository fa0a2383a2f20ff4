//! The fewest tokens that close all that is open on a stack (the *continuation* of Röhrich,
//! "Methods for the automatic construction of error correcting parsers", 1980).
//!
//! The cost of finishing an item is the length of the shortest sentence of its remaining symbols.
//! Finishing it leads to the state after its rule, lower on the stack. So this is a shortest-path
//! problem, solved by Dijkstra's algorithm. For `f(1 +` the path goes through `exp '+' • exp` and
//! `'(' exps • ')'`, and gives an operand and `)`.

use super::super::explain::guide::{ABSENT, ENDLESS, Guide, Insertions, LAST};
use super::super::explain::memo::Memo;
use super::super::explain::stacks::{Stack, Stacks};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// How many alternatives are tried if the tables reject the shortest completion, as they can after
/// a resolved conflict.
const MOST_DETOURS: usize = 256;

/// A node of the search: the state reached by finishing `item` at the node `from`. It replaces the
/// top of `stack`.
struct Place {
    state: u32,
    stack: Stack,
    from: usize,
    item: u32,
}

pub struct Completer<'a> {
    guide: &'a Guide<'a>,
    insertions: &'a Insertions<'a>,
    /// The nodes from which the input cannot be completed.
    hopeless: Memo,
}

impl<'a> Completer<'a> {
    pub fn new(guide: &'a Guide<'a>, insertions: &'a Insertions<'a>) -> Self {
        Self { guide, insertions, hopeless: Memo::default() }
    }

    /// Finds tokens after which the tables accept.
    pub fn complete(&mut self, stacks: &mut Stacks, stack: Stack) -> Option<Vec<u32>> {
        let (mut detours, mut spare) = (vec![(stack, Vec::new())], Vec::new());
        for index in 0..MOST_DETOURS {
            let (stack, detour) = detours.get(index)?.clone();
            let Some(tokens) = self.continuation(stacks, stack, usize::MAX) else { continue };
            let mut tops = vec![stack];
            for &token in &tokens {
                stacks.advance(&mut tops, token, &mut spare);
            }
            if stacks.accept(&mut tops) {
                return Some([detour, tokens].concat());
            }
            for &token in self.insertions.tokens {
                tops.clear();
                stacks.feed(stack, token, &mut tops);
                for &top in &tops {
                    if detours.len() < MOST_DETOURS && detours.iter().all(|known| known.0 != top) {
                        detours.push((top, [&detour[..], &[token]].concat()));
                    }
                }
            }
        }
        None
    }

    /// The first `most` tokens of the shortest way by the grammar's rules.
    pub fn continuation(
        &mut self,
        stacks: &mut Stacks,
        stack: Stack,
        most: usize,
    ) -> Option<Vec<u32>> {
        let (mut pending, mut tokens) = (self.shortest_path(stacks, stack)?, Vec::new());
        while let Some(item) = pending.pop().filter(|_| tokens.len() < most) {
            match self.guide.next(item) {
                _ if !stacks.step() => return None,
                ABSENT => {}
                LAST => break,
                token if token < self.guide.token_count => {
                    tokens.push(token);
                    pending.push(item + 1);
                }
                symbol if self.insertions.length(symbol) == 0 => pending.push(item + 1),
                symbol => pending.extend([item + 1, self.insertions.first_item(symbol)]),
            }
        }
        Some(tokens)
    }

    /// The items to finish, the outermost first.
    fn shortest_path(&mut self, stacks: &mut Stacks, stack: Stack) -> Option<Vec<u32>> {
        let (guide, mut seen) = (self.guide, Memo::default());
        let mut places = vec![Place { state: stacks.state(stack), stack, from: 0, item: ABSENT }];
        let mut queue = BinaryHeap::from([Reverse((0u32, 0))]);
        while let Some(Reverse((distance, mut index))) = queue.pop() {
            let Place { state, stack, .. } = places[index];
            if state == ABSENT {
                let mut items = Vec::new();
                while index > 0 {
                    items.push(places[index].item);
                    index = places[index].from;
                }
                return Some(items);
            }
            let key = [stack.below, state, 0];
            if self.hopeless.get(key).is_some() || seen.add(key, 0).is_some() {
                continue;
            }
            for &item in guide.kernel(state) {
                if !stacks.step() {
                    return None;
                }
                let rest = (item..).map(|item| guide.next(item)).take_while(|&next| next != ABSENT);
                let distance = rest
                    .fold(distance, |sum, next| sum.saturating_add(self.insertions.length(next)));
                let rule = guide.rule(item);
                let place = if guide.is_outermost(rule) {
                    Some((ABSENT, stack))
                } else {
                    let first = stacks.pop(stack, item - rule.first_item - 1);
                    let under = stacks.pop(first, 1);
                    guide.goto(stacks.state(under), rule.lhs).map(|state| (state, first))
                };
                // Each operator leads back to where it began. To queue those would take most of the memory.
                let is_new = |&(state, stack): &(u32, Stack)| {
                    distance != ENDLESS && seen.get([stack.below, state, 0]).is_none()
                };
                if let Some((state, stack)) = place.filter(is_new) {
                    queue.push(Reverse((distance, places.len())));
                    places.push(Place { state, stack, from: index, item });
                }
            }
        }
        for place in places {
            self.hopeless.add([place.stack.below, place.state, 0], 0);
        }
        None
    }
}
