//! Finds the uses of `x?` and `x*` that conflict only because they are rules of their own.
//!
//! In `t: 'L' | '&' 'L'? t`, the parser has to reduce `'L'?` before it sees whether an `'L'` is the
//! optional one. With `t: '&' t | '&' 'L' t` it need not. Whether that helps is found by trying: the
//! uses behind a conflict are written out, then those behind the conflicts that this brings, and the
//! result is kept only if no rule conflicts on a token that it did not conflict on before. So
//! `'a'? 'a'?` and a dangling `else` are still reported on the rule as it is written.
//!
//! A conflict that precedence hides counts too. With `%left 'x'`, the copies of `'x'? 'x'` would
//! reduce after one `'x'`, and so lose a sentence without a word. Precedence may only rank
//! operators, or keep the shift that the parser made before.

use super::lr::{self, Automaton, ConflictCounts, PrecedenceVerdict, Resolution, StateId};
use super::sets::Sets;
use crate::grammar::inline::{Reach, Use, WrittenOut, is_optional, write_out_optionals};
use crate::grammar::{Grammar, ItemId, LrType, Origin, RuleId, Settings, SymbolId};
use crate::options::Algorithm;
use crate::support::hash::{HashMap, HashSet};
use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

/// The trials end once their automata have this many states in all, or after this many of them.
const MAX_STATES: usize = 100_000;
const MAX_TRIALS: usize = 200;

/// What a conflict would reduce, in terms of the grammar as it came.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Culprit {
    Rule(RuleId),
    /// An optional part that can be written out.
    Part(Use),
}

/// Each culprit with a token that it conflicts on, and the first state where it does.
type Blame = BTreeMap<(Culprit, SymbolId), StateId>;

/// The grammar with fewer conflicts, if writing out optional parts gives one.
pub fn write_out(grammar: &Grammar, settings: &Settings, max_states: usize) -> Option<Grammar> {
    let has_parts = grammar.nonterminals().any(|symbol| is_optional(grammar, symbol));
    if settings.top_down || settings.algorithm == Algorithm::Glr || !has_parts {
        return None;
    }
    // What LALR(1) takes, the larger automata take too.
    let is_split = matches!(settings.lr_type, LrType::Ielr | LrType::Canonical);
    let merged = Settings { lr_type: LrType::Lalr, ..settings.clone() };
    if is_split && lr::build(grammar, &merged, max_states).ok()?.conflicts.is_empty() {
        return None;
    }
    let automaton = &lr::build(grammar, settings, max_states).ok()?;
    let counts = ConflictCounts::of(&automaton.conflicts);
    let expected = settings.expect_sr.map_or(0, |expected| expected.count);
    if counts == (ConflictCounts { shift_reduce: expected, reduce_reduce: 0 }) {
        return None;
    }
    let mut search = Search {
        grammar,
        settings,
        max_states,
        reach: Reach::new(grammar),
        obstacles: HashMap::default(),
        verdicts: HashSet::default(),
        states: 0,
        trials: 0,
    };
    let mut best =
        Trial { uses: BTreeSet::new(), blame: search.blame(None, automaton), made: None };
    let mut by_state: BTreeMap<StateId, BTreeSet<Use>> = BTreeMap::new();
    for (&(culprit, token), &state) in &best.blame {
        if let Culprit::Part(part) = culprit {
            by_state.entry(state).or_default().insert(part);
            search.verdicts.insert((part.rule, token, PrecedenceVerdict::Shift));
        }
    }
    let resolutions = automaton.states.iter().flat_map(|state| &state.resolutions);
    search.verdicts.extend(resolutions.map(|it| (it.rule, it.token, it.verdict)));
    // Mostly all can go at once, which takes one trial.
    let all = BTreeSet::from_iter(by_state.values().flatten().copied());
    let singly = by_state.into_values().filter(|uses| *uses != all).collect::<Vec<_>>();
    for uses in [all].into_iter().chain(singly) {
        if !uses.is_subset(&best.uses) {
            best = search.improve(&best, uses).unwrap_or(best);
        }
    }
    best.made
}

struct Trial {
    uses: BTreeSet<Use>,
    blame: Blame,
    made: Option<Grammar>,
}

struct Search<'a> {
    grammar: &'a Grammar,
    settings: &'a Settings,
    max_states: usize,
    reach: Reach<'a>,
    /// For the rules asked about, which of their symbols have to stay as they are.
    obstacles: HashMap<RuleId, Vec<bool>>,
    /// How the grammar as it came settles a rule against a token, by precedence or by shifting.
    verdicts: HashSet<(RuleId, SymbolId, PrecedenceVerdict)>,
    states: usize,
    trials: usize,
}

impl Search<'_> {
    /// `best` with `uses` written out too, and whatever else that takes.
    fn improve(&mut self, best: &Trial, mut uses: BTreeSet<Use>) -> Option<Trial> {
        uses.extend(&best.uses);
        while self.states < MAX_STATES && self.trials < MAX_TRIALS {
            self.trials += 1;
            let new = write_out_optionals(self.grammar, &uses)?;
            let Ok(automaton) = lr::build(&new.grammar, self.settings, self.max_states) else {
                self.states += self.max_states;
                return None;
            };
            self.states += automaton.states.len();
            let mut blame = self.blame(Some(&new), &automaton);
            blame.extend(self.hidden_blame(&new, &automaton));
            let fresh = blame.keys().filter(|key| !best.blame.contains_key(key));
            let (mut is_clean, before) = (true, uses.len());
            for &(culprit, _) in fresh {
                is_clean = false;
                if let Culprit::Part(part) = culprit {
                    uses.insert(part);
                }
            }
            if is_clean {
                return Some(Trial { uses, blame, made: Some(new.grammar) });
            } else if uses.len() == before {
                return None;
            }
        }
        None
    }

    /// `automaton` is that of `new`, or else of the grammar as it came.
    fn blame(&mut self, new: Option<&WrittenOut>, automaton: &Automaton) -> Blame {
        let grammar = new.map_or(self.grammar, |new| &new.grammar);
        let uses = uses_reduced(grammar, automaton);
        let mut blame = Blame::new();
        for conflict in &automaton.conflicts {
            for &rule in &conflict.rules {
                let whole = Culprit::Rule(new.map_or(rule, |new| new.source(rule)));
                let parts = uses.get(&(conflict.state, rule)).into_iter().flatten().map(|&part| {
                    let part = new.map_or(Some(part), |new| new.source_of_use(part));
                    part.filter(|&part| self.can_write_out(part)).map_or(whole, Culprit::Part)
                });
                let mut culprits = Vec::from_iter(parts);
                culprits.extend(culprits.is_empty().then_some(whole));
                for culprit in culprits {
                    blame.entry((culprit, conflict.token)).or_insert(conflict.state);
                }
            }
        }
        blame
    }

    /// The conflicts of `new` that precedence settles, though it was not declared for them.
    fn hidden_blame(&self, new: &WrittenOut, automaton: &Automaton) -> Blame {
        let (mut blame, sets) = (Blame::new(), LazyCell::new(|| Sets::new(&new.grammar)));
        for (id, state) in automaton.states.entries() {
            for &Resolution { rule, token, verdict } in &state.resolutions {
                let source = new.source(rule);
                if !self.verdicts.contains(&(source, token, verdict))
                    && !ranks_operators(&new.grammar, &sets, &state.kernel, rule, token)
                {
                    blame.entry((Culprit::Rule(source), token)).or_insert(id);
                }
            }
        }
        blame
    }

    fn can_write_out(&mut self, Use { rule: id, at }: Use) -> bool {
        let rule = &self.grammar.rules[id];
        let obstacles = self
            .obstacles
            .entry(id)
            .or_insert_with(|| self.reach.obstacles(id).iter().map(Option::is_some).collect());
        !obstacles[at] && rule.expect_sr.is_none() && is_optional(self.grammar, rule.rhs[at])
    }
}

/// Whether `rule` ends in an operand that `token` would only lengthen, as in `e: e • '+' e`.
fn ranks_operators(
    grammar: &Grammar,
    sets: &Sets,
    kernel: &[ItemId],
    rule: RuleId,
    token: SymbolId,
) -> bool {
    let is_operand =
        |&last: &SymbolId| !grammar.is_token(last) && !grammar.symbols[last].is_built_in;
    let needs_token = |&item: &ItemId| {
        let dot = grammar.dot(item);
        let next = grammar.rules[grammar.rule_of(item)].rhs.get(dot);
        dot > 1 && next.is_some_and(|&next| next == token || sets.first[next].contains(token))
    };
    grammar.rules[rule].rhs.last().is_some_and(is_operand) && !kernel.iter().any(needs_token)
}

/// For each state and rule of an optional part in a conflict, the uses that the reduction is for.
fn uses_reduced(grammar: &Grammar, automaton: &Automaton) -> HashMap<(StateId, RuleId), Vec<Use>> {
    let mut uses = HashMap::default();
    let mut rules_of: HashMap<SymbolId, BTreeSet<RuleId>> = HashMap::default();
    for conflict in &automaton.conflicts {
        for &id in &conflict.rules {
            let rule = &grammar.rules[id];
            // A list's further rounds stay as they are.
            let is_list = grammar.symbols[rule.lhs].origin == Origin::Repetition;
            if (rule.rhs.is_empty() || !is_list) && is_optional(grammar, rule.lhs) {
                uses.insert((conflict.state, id), Vec::new());
                rules_of.entry(rule.lhs).or_default().insert(id);
            }
        }
    }
    let next = |state, &symbol: &SymbolId| match grammar.is_token(symbol) {
        true => automaton.shift(state, symbol),
        false => automaton.goto(state, symbol),
    };
    for (id, state) in automaton.states.entries() {
        for goto in &state.gotos {
            for &rule in rules_of.get(&goto.symbol).into_iter().flatten() {
                let end = grammar.rules[rule].rhs.iter().try_fold(id, next);
                let Some(found) = end.and_then(|end| uses.get_mut(&(end, rule))) else { continue };
                for &item in &automaton.states[goto.target].kernel {
                    let part = Use { rule: grammar.rule_of(item), at: grammar.dot(item) - 1 };
                    if grammar.rules[part.rule].lhs != goto.symbol && !found.contains(&part) {
                        found.push(part);
                    }
                }
            }
        }
    }
    uses
}
