//! The recogniser, and the chart that it fills.

use super::Earley;
use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::interpret::parse::{Failure, Task};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::HashMap;
use crate::support::index::{Id, IdVec, define_id};
use std::iter::successors;

define_id!(EntryId);
define_id!(LinkId);
define_id!(FoundId);
define_id!(CauseId);
define_id!(WaitId);

/// The last completions of a chain are made one by one, so that a small chart is the textbook's.
const PLAIN_STEPS: u32 = 6;

/// An item whose rule began at `origin` and has reached `set`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub item: ItemId,
    pub origin: u32,
    pub set: u32,
    latest: Option<LinkId>,
    /// The entry before it in its set that waits for the same nonterminal.
    fellow: Option<EntryId>,
}

/// One way in which an entry came about: `from` has the dot one symbol earlier, and `child` is that
/// symbol.
pub struct Link {
    pub from: EntryId,
    pub child: Child,
    earlier: Option<LinkId>,
}

#[derive(Clone, Copy)]
pub enum Child {
    Token,
    Empty,
    Found(FoundId),
}

/// A nonterminal that derives the tokens from `origin` to `set`, of which there is at least one.
#[derive(Clone, Copy)]
pub struct Found {
    pub symbol: SymbolId,
    pub origin: u32,
    pub set: u32,
    latest: Option<CauseId>,
}

#[derive(Clone, Copy)]
pub enum Cause {
    Complete(EntryId),
    /// A leap over the chain of forced completions that starts at this nonterminal.
    Leap(FoundId),
}

/// The entries of one set that wait for one nonterminal.
#[derive(Clone, Copy)]
struct Wait {
    latest: EntryId,
    /// Leo's transitive item: the number of forced completions from here, and the symbol and
    /// origin to leap to if that is more than [`PLAIN_STEPS`].
    chain: (u32, (SymbolId, u32)),
}

pub struct Chart<'a> {
    pub entries: IdVec<EntryId, Entry>,
    pub found: IdVec<FoundId, Found>,
    /// `$accept: start • $end` in the last set.
    pub accepted: EntryId,
    links: IdVec<LinkId, Link>,
    causes: IdVec<CauseId, (Cause, Option<CauseId>)>,
    waits: IdVec<WaitId, Wait>,
    wait_ids: HashMap<(u32, SymbolId), WaitId>,
    earley: &'a Earley<'a>,
    task: Task<'a>,
    grammar: &'a Grammar,
    budget: Budget,
    /// The first items of a nonterminal's rules that fit a lookahead.
    predictions: HashMap<(SymbolId, Option<SymbolId>), Vec<ItemId>>,
    current: Current,
}

/// The set being filled.
#[derive(Default)]
struct Current {
    set: u32,
    lookahead: Option<SymbolId>,
    entries: HashMap<(ItemId, u32), EntryId>,
    found: HashMap<(SymbolId, u32), FoundId>,
    /// The entries with a token after the dot.
    scanning: Vec<EntryId>,
    /// The nonterminals predicted, in order.
    predicted: Vec<WaitId>,
}

impl<'a> Chart<'a> {
    pub fn new(earley: &'a Earley, task: &Task<'a>, budget: &Budget) -> Self {
        Self {
            entries: IdVec::new(),
            found: IdVec::new(),
            accepted: EntryId(0),
            links: IdVec::new(),
            causes: IdVec::new(),
            waits: IdVec::new(),
            wait_ids: HashMap::default(),
            earley,
            task: *task,
            grammar: task.grammar,
            budget: budget.clone(),
            predictions: HashMap::default(),
            current: Current::default(),
        }
    }

    pub fn recognize(&mut self) -> Result<(), Failure> {
        let accepting = self.task.start_item().advanced();
        let mut scanned = Vec::new();
        for position in 0..=self.task.tokens.len() {
            let token = self.task.token(position);
            let mark = self.entries.len();
            self.fill(position, self.earley.ahead.is_some().then_some(token), &scanned)?;
            let scans = |&entry: &EntryId| {
                let item = self.entries[entry].item;
                self.grammar.next_symbol(item) == Some(token)
                    && (position < self.task.tokens.len() || item == accepting)
            };
            let next: Vec<EntryId> = self.current.scanning.iter().copied().filter(scans).collect();
            if next.is_empty() {
                // Lookahead has hidden the entries that other tokens would continue.
                self.entries = self.entries.iter().take(mark).copied().collect();
                self.wait_ids.retain(|&(set, _), _| set < position as u32);
                self.fill(position, None, &scanned)?;
                let items = self.current.scanning.iter().map(|&entry| self.entries[entry].item);
                let expected = items.filter_map(|item| self.grammar.next_symbol(item));
                return Err(Failure::syntax(position, expected));
            }
            scanned = next;
        }
        self.accepted = scanned[0];
        Ok(())
    }

    /// The budget that the chart was given, less the steps that it has taken.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The latest comes first.
    pub fn links(&self, entry: EntryId) -> impl Iterator<Item = &Link> {
        successors(self.entries[entry].latest, |&id| self.links[id].earlier)
            .map(|id| &self.links[id])
    }

    pub fn causes(&self, found: FoundId) -> impl Iterator<Item = Cause> {
        successors(self.found[found].latest, |&id| self.causes[id].1).map(|id| self.causes[id].0)
    }

    /// The one entry that `symbol` from `origin` completes, if a leap skips that completion.
    pub fn skipped(&self, symbol: SymbolId, origin: u32) -> Option<EntryId> {
        let wait = self.waits[self.wait_ids[&(origin, symbol)]];
        (wait.chain.0 > PLAIN_STEPS).then_some(wait.latest)
    }

    fn fill(
        &mut self,
        set: usize,
        lookahead: Option<SymbolId>,
        scanned: &[EntryId],
    ) -> Result<(), Exhausted> {
        let current = &mut self.current;
        (current.set, current.lookahead) = (set as u32, lookahead);
        current.entries.clear();
        current.found.clear();
        current.scanning.clear();
        let (mut next_entry, mut next_found) = (self.entries.len(), self.found.len());
        if set == 0 {
            self.push(self.task.start_item(), 0)?;
        }
        for &entry in scanned {
            self.advance(entry, Child::Token)?;
        }
        loop {
            if next_entry < self.entries.len() {
                self.process(EntryId::new(next_entry))?;
                next_entry += 1;
            } else if next_found < self.found.len() {
                self.complete(FoundId::new(next_found))?;
                next_found += 1;
            } else {
                self.measure_chains();
                return Ok(());
            }
        }
    }

    fn process(&mut self, id: EntryId) -> Result<(), Exhausted> {
        let Entry { item, origin, set, .. } = self.entries[id];
        match self.grammar.next_symbol(item) {
            None => {
                let symbol = self.grammar.rules[self.grammar.rule_of(item)].lhs;
                if origin < set && symbol != self.grammar.accept() {
                    self.find(symbol, origin, Cause::Complete(id));
                }
            }
            Some(token) if self.grammar.is_token(token) => self.current.scanning.push(id),
            Some(symbol) => {
                if let Some(&wait) = self.wait_ids.get(&(set, symbol)) {
                    self.entries[id].fellow = Some(self.waits[wait].latest);
                    self.waits[wait].latest = id;
                } else {
                    let wait = self.waits.push(Wait { latest: id, chain: (0, (symbol, set)) });
                    self.wait_ids.insert((set, symbol), wait);
                    self.current.predicted.push(wait);
                    self.predict(symbol)?;
                }
                if self.earley.sets.nullable[symbol] {
                    self.advance(id, Child::Empty)?;
                }
            }
        }
        Ok(())
    }

    fn predict(&mut self, symbol: SymbolId) -> Result<(), Exhausted> {
        let key = (symbol, self.current.lookahead);
        let items = self.predictions.get_mut(&key).map(std::mem::take).unwrap_or_else(|| {
            let rules = self.grammar.rules_of(symbol).iter();
            rules
                .map(|&rule| self.grammar.first_item(rule))
                .filter(|&item| self.fits(item))
                .collect()
        });
        for &item in &items {
            self.push(item, self.current.set)?;
        }
        self.predictions.insert(key, items);
        Ok(())
    }

    fn complete(&mut self, id: FoundId) -> Result<(), Exhausted> {
        let Found { symbol, origin, .. } = self.found[id];
        let Wait { latest, chain: (length, top) } = self.waits[self.wait_ids[&(origin, symbol)]];
        if length > PLAIN_STEPS {
            self.find(top.0, top.1, Cause::Leap(id));
            return Ok(());
        }
        let mut waiting = Some(latest);
        while let Some(entry) = waiting {
            self.advance(entry, Child::Found(id))?;
            waiting = self.entries[entry].fellow;
        }
        Ok(())
    }

    /// Sets the `chain` of each nonterminal that this set has predicted. If only one entry waits
    /// for a nonterminal, that entry's left side was predicted earlier, so one pass in order
    /// suffices.
    fn measure_chains(&mut self) {
        for wait in std::mem::take(&mut self.current.predicted) {
            let entry = self.entries[self.waits[wait].latest];
            if entry.fellow.is_none() && self.earley.spent[entry.item.advanced()] {
                let lhs = self.grammar.rules[self.grammar.rule_of(entry.item)].lhs;
                let (length, top) = self.waits[self.wait_ids[&(entry.origin, lhs)]].chain;
                let top = if length > PLAIN_STEPS { top } else { (lhs, entry.origin) };
                self.waits[wait].chain = (length + 1, top);
            }
        }
    }

    #[inline(always)]
    fn fits(&self, item: ItemId) -> bool {
        match (&self.earley.ahead, self.current.lookahead) {
            (Some(ahead), Some(token)) => ahead[item].contains(token),
            _ => true,
        }
    }

    fn advance(&mut self, from: EntryId, child: Child) -> Result<(), Exhausted> {
        self.budget.spend(1)?;
        let key = (self.entries[from].item.advanced(), self.entries[from].origin);
        if !self.fits(key.0) {
            return Ok(());
        }
        let entry = match self.current.entries.get(&key) {
            Some(&entry) => entry,
            None => {
                let entry = self.push(key.0, key.1)?;
                self.current.entries.insert(key, entry);
                entry
            }
        };
        let earlier = self.entries[entry].latest;
        self.entries[entry].latest = Some(self.links.push(Link { from, child, earlier }));
        Ok(())
    }

    fn push(&mut self, item: ItemId, origin: u32) -> Result<EntryId, Exhausted> {
        self.budget.spend(1)?;
        let set = self.current.set;
        Ok(self.entries.push(Entry { item, origin, set, latest: None, fellow: None }))
    }

    fn find(&mut self, symbol: SymbolId, origin: u32, cause: Cause) {
        let set = self.current.set;
        let make = || self.found.push(Found { symbol, origin, set, latest: None });
        let id = *self.current.found.entry((symbol, origin)).or_insert_with(make);
        self.found[id].latest = Some(self.causes.push((cause, self.found[id].latest)));
    }
}
