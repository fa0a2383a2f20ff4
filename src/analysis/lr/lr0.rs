//! The LR(0) automaton (Knuth, 1965), numbered as Bison numbers it: breadth first, and by symbol.
//!
//! A state is known by its *kernel*: the items whose dot has been moved to reach it. Its *closure*
//! adds the items that those predict, which are the rules of each nonterminal after a dot, with the
//! dot in front. Moving the dot over one symbol, in every item that allows it, gives the kernel of a
//! successor. Invariant: the states before the one being worked on have all their transitions, and
//! equal kernels have one number.
//!
//! ```text
//! s: l '=' r | r;  l: '*' r | 'i';  r: l;
//!
//! kernel        s: l '=' • r
//! predicted     r: • l      l: • '*' r      l: • 'i'
//! successors    on r: s: l '=' r •     on l: r: l •     on '*': l: '*' • r     on 'i': l: 'i' •
//! ```
//!
//! Large grammars have thousands of states that predict the same hundreds of items. The predicted
//! items depend only on the nonterminals after a kernel's dots, so they are found once for each such
//! list. The shifts depend only on the items that have a token after the dot, so states that agree in
//! those share one list of shifts, which is built once.

use super::budget::{Budget, TooManyStates, cost};
use super::pool::{Pool, SetId};
use super::{Automaton, Reduction, ShiftsId, State, StateId, Transition};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec, define_id};
use crate::support::interner::Interner;

/// The states with their transitions and reductions, but no lookahead.
pub fn build(grammar: &Grammar, budget: &mut Budget) -> Result<Automaton, TooManyStates> {
    let mut closures = Closures::new(grammar);
    let mut kernels = Kernels {
        all: Interner::new(),
        of_one_item: vec![None; grammar.item_count()].into(),
        scratch: Vec::new(),
        budget,
    };
    let accept_rules = grammar.rules_of(grammar.accept());
    kernels.scratch.push_all(accept_rules.iter().map(|&rule| grammar.first_item(rule).0));
    kernels.intern()?;

    let mut automaton = Automaton::default();
    let mut shift_keys: Interner<ShiftsId, u64> = Interner::new();
    let (mut on_tokens, mut on_nonterminals) = (Vec::new(), Vec::new());
    let (mut seeds, mut predicted) = (Vec::new(), Vec::new());
    while automaton.states.len() < kernels.all.len() {
        let kernel = &kernels.all[StateId::new(automaton.states.len())];
        let kernel: Box<[ItemId]> = kernel.iter().map(|&item| ItemId(item)).collect();
        let mut rules = Vec::new();
        on_tokens.clear();
        on_nonterminals.clear();
        for &item in &kernel {
            match grammar.next_symbol(item) {
                None => rules.push(grammar.rule_of(item)),
                Some(symbol) if grammar.is_token(symbol) => on_tokens.push(successor(symbol, item)),
                Some(symbol) => on_nonterminals.push(successor(symbol, item)),
            }
        }
        on_nonterminals.sort_unstable();
        seeds.clear();
        seeds.push_all(on_nonterminals.iter().map(|&successor| symbol_of(successor)));
        seeds.dedup();
        let closure = closures.of(&seeds);

        // The kernel's own items before a token, and the number of the predicted ones, are together
        // a key for the state's shifts.
        on_tokens.push(closure.on_tokens.0 as u64);
        let (shifts, is_new) = shift_keys.intern(&on_tokens);
        on_tokens.pop();
        if is_new {
            on_tokens.sort_unstable();
            closures.successors(closure.on_tokens, &mut predicted);
            automaton.shift_lists.push(kernels.transitions(&on_tokens, &predicted)?);
        }
        closures.successors(closure.on_nonterminals, &mut predicted);
        let gotos = kernels.transitions(&on_nonterminals, &predicted)?;

        closures.pool.for_each(closure.empty_rules, |rule| rules.push(RuleId(rule)));
        rules.sort_unstable();
        kernels.budget.spend(cost::GOTO * gotos.len() + cost::REDUCTION * rules.len())?;
        automaton.states.push(State {
            accessing_symbol: match automaton.states.len() {
                0 => SymbolId::END,
                _ => grammar.next_symbol(ItemId(kernel[0].0 - 1)).expect("a symbol before the dot"),
            },
            kernel,
            shifts,
            gotos,
            reductions: rules
                .iter()
                .map(|&rule| Reduction { rule, lookaheads: None })
                .collect_vec(),
            errors: Vec::new(),
            default_reduction: None,
            resolutions: Vec::new(),
        });
    }
    Ok(automaton)
}

/// A symbol and the item that it leads to, in one word that sorts by symbol and then by item.
type Successor = u64;

#[inline(always)]
fn successor(symbol: SymbolId, item: ItemId) -> Successor {
    (symbol.0 as u64) << 32 | item.advanced().0 as u64
}

#[inline(always)]
fn symbol_of(successor: Successor) -> u32 {
    (successor >> 32) as u32
}

/// The states found so far.
struct Kernels<'a> {
    all: Interner<StateId, u32>,
    /// Most transitions lead to a kernel of one item, which needs no hashing.
    of_one_item: Box<[Option<StateId>]>,
    scratch: Vec<u32>,
    budget: &'a mut Budget,
}

impl Kernels<'_> {
    /// Merges two ascending lists of successors, and finds the state that each symbol leads to.
    fn transitions<'s>(
        &mut self,
        mut own: &'s [Successor],
        mut predicted: &'s [Successor],
    ) -> Result<Box<[Transition]>, TooManyStates> {
        self.budget.spend(own.len() + predicted.len())?;
        let mut transitions = Vec::with_capacity(own.len() + predicted.len());
        loop {
            // `own` is made the list with the next successor.
            match (own, predicted) {
                ([_, ..], []) => {}
                ([ours, ..], [theirs, ..]) if *ours < *theirs => {}
                _ => (own, predicted) = (predicted, own),
            }
            let [successor, rest @ ..] = own else { return Ok(transitions.into()) };
            own = rest;
            let (symbol, item) = (symbol_of(*successor), *successor as u32);
            // The items with one symbol are adjacent, and gather in `scratch` until the last.
            let goes_on = matches!(own, [next, ..] if symbol_of(*next) == symbol)
                || matches!(predicted, [next, ..] if symbol_of(*next) == symbol);
            let is_alone = !goes_on && self.scratch.is_empty();
            let target = match self.of_one_item[item as usize] {
                Some(target) if is_alone => target,
                _ => {
                    self.scratch.push(item);
                    if goes_on {
                        continue;
                    }
                    self.intern()?
                }
            };
            transitions.push(Transition { symbol: SymbolId(symbol), target });
        }
    }

    /// Takes the kernel in `scratch`.
    fn intern(&mut self) -> Result<StateId, TooManyStates> {
        let (state, is_new) = self.all.intern(&self.scratch);
        if is_new {
            self.budget.admit(self.all.len())?;
            if let [item] = self.scratch[..] {
                self.of_one_item[item as usize] = Some(state);
            }
        }
        self.scratch.clear();
        Ok(state)
    }
}

define_id!(ClosureId);

/// Some rules with the dot in front, by what follows the dot.
#[derive(Clone, Copy)]
struct Closure {
    /// Indices into [`Closures::first_successors`].
    on_tokens: SetId,
    on_nonterminals: SetId,
    empty_rules: SetId,
}

struct Closures {
    pool: Pool,
    /// The first successor of every rule, in ascending order, so that a set of indices comes out sorted.
    first_successors: Box<[Successor]>,
    /// By nonterminal: its own rules, and the nonterminals that they start with.
    own: Box<[Closure]>,
    starts_with: Relation,
    seeds: Interner<ClosureId, u32>,
    known: IdVec<ClosureId, Closure>,
    /// By nonterminal: the last closure that took it in.
    visited_by: Box<[Option<ClosureId>]>,
}

impl Closures {
    fn new(grammar: &Grammar) -> Self {
        let first_symbol = |rule| grammar.next_symbol(grammar.first_item(rule));
        let by_symbol: Vec<(u32, u32)> = grammar
            .rule_ids()
            .filter_map(|rule| Some((first_symbol(rule)?.0, rule.0)))
            .collect_vec();
        let by_symbol = Relation::new(grammar.symbol_count(), &by_symbol);
        let (mut first_successors, mut starts_with) = (Vec::new(), Vec::new());
        let mut ranks: IdVec<RuleId, u32> = IdVec::filled(0, grammar.rule_count());
        for symbol in grammar.tokens().chain(grammar.nonterminals()) {
            for &rule in by_symbol.successors(symbol.0) {
                let rule = RuleId(rule);
                ranks[rule] = first_successors.len() as u32;
                first_successors.push(successor(symbol, grammar.first_item(rule)));
                if !grammar.is_token(symbol) {
                    starts_with.push((grammar.rules[rule].lhs.0, symbol.0));
                }
            }
        }

        let mut pool = Pool::new(grammar.rule_count());
        let own = grammar.tokens().chain(grammar.nonterminals()).map(|lhs| {
            let mut select = |starts_with_token: Option<bool>| {
                for &rule in grammar.rules_of(lhs) {
                    if first_symbol(rule).map(|first| grammar.is_token(first)) == starts_with_token
                    {
                        pool.insert(if starts_with_token.is_some() { ranks[rule] } else { rule.0 });
                    }
                }
                pool.finish()
            };
            Closure {
                on_tokens: select(Some(true)),
                on_nonterminals: select(Some(false)),
                empty_rules: select(None),
            }
        });
        Self {
            own: own.collect(),
            pool,
            first_successors: first_successors.into(),
            starts_with: Relation::new(grammar.symbol_count(), &starts_with),
            seeds: Interner::new(),
            known: IdVec::new(),
            visited_by: vec![None; grammar.symbol_count()].into(),
        }
    }

    /// What the nonterminals `seeds` predict.
    fn of(&mut self, seeds: &[u32]) -> Closure {
        let (id, is_new) = self.seeds.intern(seeds);
        if is_new {
            let (mut found, mut pending) = (Vec::new(), seeds.to_vec());
            while let Some(symbol) = pending.pop() {
                if self.visited_by[symbol as usize].replace(id) != Some(id) {
                    found.push(self.own[symbol as usize]);
                    pending.extend_from_slice(self.starts_with.successors(symbol));
                }
            }
            let mut union = |part: fn(&Closure) -> SetId| {
                for own in &found {
                    self.pool.add(part(own));
                }
                self.pool.finish()
            };
            let closure = Closure {
                on_tokens: union(|own| own.on_tokens),
                on_nonterminals: union(|own| own.on_nonterminals),
                empty_rules: union(|own| own.empty_rules),
            };
            self.known.push(closure);
        }
        self.known[id]
    }

    /// Fills `successors` with the members of `set`, in ascending order.
    fn successors(&self, set: SetId, successors: &mut Vec<Successor>) {
        successors.clear();
        self.pool.for_each(set, |rank| successors.push(self.first_successors[rank as usize]));
    }
}
