//! The choice among a phrase's readings under `%define glr.ambiguity first`.
//!
//! A reading is a sequence of choices, from the top down and from left to right, and the
//! lexicographically least sequence wins. The parts of a least reading are themselves least, so
//! each phrase is *settled* once, after its parts. Two readings of a phrase then agree up to one of
//! two things. Either they make different choices, and that decides. Or they have two parts that
//! start at the same vertex and end in different places, and then those parts are compared. So a
//! comparison follows a single path downwards.
//!
//! A list is left-recursive to the parser, but its user thinks of it as a loop, which chooses
//! before each item whether to go on. So two lists are compared at the first item in which they
//! differ, and if one is a prefix of the other, the longer one wins.
//!
//! Under `glr.left-recursion operators`, an operand with the operators after it is such a list too.
//! But a right operand has a *limit*, and would rather stop than go on with a looser operator.
//!
//! Left recursion is the only way in which a comparison can reach a symbol that was reduced before
//! the split. Take `e: e '*' e | e '+' e | N`, without `glr.left-recursion`. Whether the `e` on the
//! stack wins over a longer `e` that starts with it depends on the rules along its left edge.
//! [`Spines`] remembers those rules, and a symbol that needs this is called *tracked*.

use super::forest::{Forest, Packing};
use super::graph::ORIGIN;
use super::order::Order;
use super::tables::{GlrTables, NOTHING};
use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

/// For each slot of the driver's stack that holds a tracked symbol, the ranks of the rules along
/// its left edge, from the bottom up. A run of equal ranks is stored as the rank and a count.
#[derive(Default)]
pub struct Spines(Vec<Vec<(u32, u32)>>);

impl Spines {
    /// Notes that a tracked rule is reduced, and that its result goes into `slot`.
    #[inline]
    pub fn note(&mut self, slot: usize, rule: Order) {
        if self.0.len() <= slot {
            self.0.resize_with(slot + 1, Vec::new);
        }
        let spine = &mut self.0[slot];
        if !rule.is(Order::RECURSIVE) {
            spine.clear();
        }
        match spine.last_mut() {
            Some((rank, count)) if *rank == rule.rank(0) => *count = count.saturating_add(1),
            _ => spine.push((rule.rank(0), 1)),
        }
    }
}

pub struct Judge<'a> {
    pub tables: &'a GlrTables<'a>,
    /// Whether there are `%merge` functions to call. In a tree there are none, and one reading is
    /// kept.
    pub merges: bool,
    pub spines: &'a Spines,
    /// The slot of the symbol on top of the base.
    pub top: usize,
}

/// A phrase with one of its packings. For a settled phrase, that is the winner.
#[derive(Clone, Copy)]
struct Candidate {
    phrase: u32,
    /// A leaf has none.
    packing: Option<Packing>,
}

impl Candidate {
    fn settled(forest: &Forest, phrase: u32) -> Self {
        Self { phrase, packing: forest.packings(phrase).next() }
    }
}

impl Judge<'_> {
    /// Settles `root` and each phrase under it. Each keeps only its winning packing, and those that
    /// `%merge` joins with the winner. The phrases must not gain any more packings.
    pub fn settle(&self, forest: &mut Forest, root: u32) {
        forest.is_settled.resize(forest.phrases.len(), false);
        let (mut pending, mut rivals) = (vec![(root, false)], Vec::new());
        while let Some((phrase, has_settled_parts)) = pending.pop() {
            if has_settled_parts {
                self.choose(forest, phrase, &mut rivals);
                continue;
            }
            if phrase == NOTHING
                || core::mem::replace(&mut forest.is_settled[phrase as usize], true)
            {
                continue;
            }
            if forest.packings(phrase).nth(1).is_some() {
                self.narrow(forest, phrase, &mut rivals);
                pending.push((phrase, true));
            }
            for Packing { first, rest, .. } in forest.packings(phrase) {
                pending.extend([(first, false), (rest, false)]);
            }
        }
    }

    /// Drops the readings that lose whatever their parts are.
    fn narrow(&self, forest: &mut Forest, phrase: u32, rivals: &mut Vec<Packing>) {
        forest.retain(phrase, rivals, &|forest, packing| !self.may_loop(forest, phrase, packing));
        let least = forest.least_dprec(self.tables, phrase);
        forest.retain(phrase, rivals, &|_, packing| self.tables.rule(packing.rule).dprec >= least);

        let rank = |packing: Packing| self.order(packing).rank(0);
        let is_plain =
            |packing: Packing| !self.order(packing).is(Order::LIST) && !self.is_merged(packing);
        if forest.packings(phrase).all(is_plain) {
            let earliest = forest.packings(phrase).map(rank).min();
            forest.retain(phrase, rivals, &|_, packing| Some(rank(packing)) == earliest);
        }
    }

    /// Whether the packing could make `phrase` a part of itself. Every cycle has a step from a
    /// phrase to one that is not older, and the oldest packing of a phrase has no such step. So
    /// dropping these packings breaks all cycles, and never drops the last one.
    fn may_loop(&self, forest: &Forest, phrase: u32, packing: Packing) -> bool {
        let cycle = self.order(packing).cycle();
        let range = |phrase: u32| (forest.phrase(phrase).start, forest.phrase(phrase).end);
        let is_whole = |part: &u32| *part != NOTHING && range(*part) == range(phrase);
        let leads_back = |part: u32| {
            let mut pending = Vec::from_iter(Some(part).filter(is_whole));
            while let Some(part) = pending.pop() {
                if forest.is_tail(part) {
                    let parts = forest.packings(part).flat_map(|it| [it.first, it.rest]);
                    pending.extend(parts.filter(is_whole));
                } else if forest.packings(part).any(|it| self.order(it).cycle() == cycle) {
                    return true;
                }
            }
            false
        };
        cycle != 0
            && [packing.first, packing.rest].into_iter().any(|it| it >= phrase && leads_back(it))
    }

    fn order(&self, packing: Packing) -> Order<'_> {
        self.tables.order(packing.rule)
    }

    fn is_merged(&self, packing: Packing) -> bool {
        self.merges && self.tables.rule(packing.rule).merge != 0
    }

    /// Makes the winner the newest packing, and drops the others that it is not merged with.
    fn choose(&self, forest: &mut Forest, phrase: u32, rivals: &mut Vec<Packing>) {
        rivals.clear();
        rivals.extend(forest.packings(phrase));
        let candidate = |packing| Candidate { phrase, packing: Some(packing) };
        for index in 1..rivals.len() {
            let (rival, best) = (rivals[index], rivals[0]);
            let wins = match forest.is_tail(phrase) {
                true => self.precedes(forest, rival.first, best.first),
                false => self.compare(forest, candidate(rival), candidate(best)).is_lt(),
            };
            if wins {
                rivals.swap(0, index);
            }
        }
        let terms = |packing: &Packing| {
            let rule = self.tables.rule(packing.rule);
            (rule.merge, rule.dprec)
        };
        match rivals[0] {
            winner if self.is_merged(winner) => rivals.retain(|it| terms(it) == terms(&winner)),
            _ => rivals.truncate(1),
        }
        forest.repack(phrase, rivals);
    }

    /// Compares two phrases of one symbol that start at the same vertex, each of which is followed
    /// by the symbol of the phrase `next`. Returns whether the first one wins, or `None` if that
    /// depends on the rest of the input or on the stack below.
    pub fn always_precedes(&self, forest: &mut Forest, pair: [u32; 2], next: u32) -> Option<bool> {
        pair.iter().for_each(|&phrase| self.settle(forest, phrase));
        let [mut a, mut b] = pair.map(|phrase| Candidate::settled(forest, phrase));
        let Some((order, item)) = self.go_to_fork(forest, &mut a, &mut b) else {
            let is_limited =
                |it: Candidate| it.packing.is_some_and(|it| self.order(it).is_too_loose(0));
            let differ_in_rule = a.packing.map(|it| it.rule) != b.packing.map(|it| it.rule);
            let needs_limit = differ_in_rule && (is_limited(a) || is_limited(b));
            return (!needs_limit).then(|| self.compare(forest, a, b).is_lt());
        };
        // The longer list wins only if the shorter one cannot go on, and if no limit can forbid the
        // longer one's next item.
        let may_go_on = self.order(forest.packings(next).next()?).is(Order::BEGINS_ITEM);
        (!may_go_on && !item.is_too_loose(0)).then_some(order.is_lt())
    }

    /// Whether `a` wins over `b`. They are settled phrases of one symbol, and start at the same
    /// vertex.
    fn precedes(&self, forest: &Forest, a: u32, b: u32) -> bool {
        self.compare(forest, Candidate::settled(forest, a), Candidate::settled(forest, b)).is_lt()
    }

    fn compare(&self, forest: &Forest, mut a: Candidate, mut b: Candidate) -> Ordering {
        let mut limit = self.tables.limit(forest.phrase(a.phrase).state);
        'descent: loop {
            if let Some((order, item)) = self.go_to_fork(forest, &mut a, &mut b) {
                return if item.is_too_loose(limit) { order.reverse() } else { order };
            }
            let (left, right) = match (a.packing, b.packing) {
                (Some(left), Some(right)) => (left, right),
                (Some(longer), None) => return self.compare_with_leaf(forest, longer, b.phrase),
                (None, Some(longer)) => {
                    return self.compare_with_leaf(forest, longer, a.phrase).reverse();
                }
                (None, None) => return Ordering::Equal,
            };
            let rules = [left, right].map(|packing| self.order(packing));
            if rules[0].is_too_loose(limit) != rules[1].is_too_loose(limit) {
                return rules[0].is_too_loose(limit).cmp(&rules[1].is_too_loose(limit));
            }
            let parts = |packing| forest.parts(packing).chain([NOTHING]);
            for (index, (one, other)) in parts(left).zip(parts(right)).enumerate() {
                let order = rules[0].rank(index).cmp(&rules[1].rank(index));
                if order.is_ne() {
                    return order;
                }
                if one != other {
                    (a, b) = (Candidate::settled(forest, one), Candidate::settled(forest, other));
                    let is_last = index + 1 == self.tables.rule(left.rule).len as usize;
                    limit = if is_last { rules[0].limit() } else { Order::NO_LIMIT };
                    continue 'descent;
                }
            }
            return Ordering::Equal;
        }
    }

    /// Shortens two lists until they differ only in their last items. Other phrases stay as they
    /// are. If one list is a prefix of the other, it returns the ordering that puts the longer one
    /// first, and the rule by which the longer one goes on.
    fn go_to_fork(
        &self,
        forest: &Forest,
        a: &mut Candidate,
        b: &mut Candidate,
    ) -> Option<(Ordering, Order<'_>)> {
        let beginning = |list: &Candidate| {
            let packing = list.packing.filter(|it| self.order(*it).is(Order::EXTENDS_LIST))?;
            Some((forest.phrase(packing.first).end, packing.first))
        };
        loop {
            let (left, right) = (beginning(a), beginning(b));
            let (_, shorter) = left.max(right).filter(|_| left != right)?;
            match left > right {
                true if shorter == b.phrase => {
                    return Some((Ordering::Less, self.order(a.packing?)));
                }
                false if shorter == a.phrase => {
                    return Some((Ordering::Greater, self.order(b.packing?)));
                }
                true => *a = Candidate::settled(forest, shorter),
                false => *b = Candidate::settled(forest, shorter),
            }
        }
    }

    /// Compares a reading with a symbol of the base, which is the leftmost leaf of that reading.
    ///
    /// Let `c` be the choices from the reading's root down to the leaf, and `w` the choices inside
    /// the leaf. Then `c w` has to be compared with `w`, which gives the same result as comparing
    /// `c c c …` with `w`.
    fn compare_with_leaf(&self, forest: &Forest, longer: Packing, leaf: u32) -> Ordering {
        let edge = core::iter::successors(Some(longer), |it| forest.packings(it.first).next());
        let mut rules = edge.map(|it| self.order(it)).filter(|it| !it.is(Order::EXTENDS_LIST));
        let Some(top) = rules.next() else { return Ordering::Less };
        if !top.is(Order::TRACKED) {
            // The only recursive alternative is the first or the last.
            return if top.rank(0) == 0 { Ordering::Less } else { Ordering::Greater };
        }
        let rules = Vec::from_iter([top].into_iter().chain(rules));
        let slot = self.top - (ORIGIN - forest.phrase(leaf).end) as usize;
        let spine = self.spines.0.get(slot).into_iter().flatten().rev();
        // If all of `c` agrees with one run, so does the rest of that run.
        let inner =
            spine.flat_map(|&(rank, count)| (0..count).take(rules.len()).map(move |_| rank));
        let mut orders =
            rules.iter().cycle().zip(inner).map(|(rule, rank)| rule.rank(0).cmp(&rank));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Less)
    }
}
