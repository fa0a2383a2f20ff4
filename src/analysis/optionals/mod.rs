//! Finds the uses of `x?` and `x*` that conflict only because they are rules of their own.
//!
//! In `t: 'L' | '&' 'L'? t`, the parser has to reduce `'L'?` before it sees whether an `'L'` is the
//! optional one. With `t: '&' t | '&' 'L' t` it need not. Whether that helps is found by trying: the
//! uses behind a conflict are written out, then those behind the conflicts that this brings, and the
//! result is kept only if each conflict that is left was there before, between the same rules in the
//! same order. Any other would be settled anew, and the parser could lose inputs that it takes. So
//! `'a'? 'a'?` and a dangling `else` are still reported on the rule as it is written.
//!
//! A conflict that precedence hides counts too. With `%left 'x'`, the copies of `'x'? 'x'` would
//! reduce after one `'x'`, and so lose a sentence without a word. Precedence may only rank
//! operators, keep the shift that the parser made before, or settle what was a reduce/reduce
//! conflict with the part.
//!
//! Even that can cost inputs, so [`losses`] compares the result with the plain rules' parser. If it
//! finds a loss, the search is repeated without the trials that have one. That second result stands
//! unless the first has gained something: inputs, the grouping of operators, or the count of a
//! `%expect`. Then no choice is safe. Either way the user is shown the input.

mod losses;
mod splits;
#[cfg(test)]
mod tests;

use super::lr::{self, Automaton, ConflictCounts, PrecedenceVerdict, Resolution, StateId};
use super::sets::Sets;
use crate::grammar::inline::{Reach, Use, WrittenOut, is_optional, write_out_optionals};
use crate::grammar::{Ambiguity, Grammar, ItemId, LrType, Origin, RuleId, Settings, SymbolId};
use crate::options::Algorithm;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use crate::support::hash::{IndexMap, IndexSet};
use losses::Parser;
use std::cell::LazyCell;
use std::collections::BTreeSet;

/// The trials end once their automata have this many states in all, or after this many of them.
const MAX_STATES: usize = 100_000;
const MAX_TRIALS: usize = 200;
/// A search for lost inputs counts as so many trials.
const TRIALS_PER_COMPARISON: usize = 10;

/// What a conflict would reduce, in terms of the grammar as it came.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Culprit {
    Rule(RuleId),
    /// An optional part that can be written out.
    Part(Use),
}

/// A conflict, in terms of the grammar as it came.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Choice {
    token: SymbolId,
    shifts: bool,
    /// In the order of their rank: whether the rule is empty, and what it is reduced for, sorted.
    reductions: Vec<(bool, Vec<Culprit>)>,
}

impl Choice {
    fn parts(&self) -> impl Iterator<Item = Use> {
        self.reductions.iter().flat_map(|it| &it.1).filter_map(|&culprit| match culprit {
            Culprit::Part(part) => Some(part),
            Culprit::Rule(_) => None,
        })
    }
}

/// Each with the first state that has it.
type Choices = IndexMap<Choice, StateId>;

/// What came of writing out optional parts.
pub struct Outcome {
    /// The grammar with fewer conflicts, if there is one.
    pub grammar: Option<Grammar>,
    pub loss: Option<Loss>,
}

/// An input that the plain rules' parser takes, and that is refused if some parts are written out.
pub struct Loss {
    pub input: Vec<SymbolId>,
    /// Those parts, in the grammar as it came.
    pub uses: Vec<Use>,
    /// Whether they are written out all the same.
    pub is_suffered: bool,
}

/// `None` if there is nothing to gain.
pub fn write_out(grammar: &Grammar, settings: &Settings, max_states: usize) -> Option<Outcome> {
    let has_parts = grammar.nonterminals().any(|symbol| is_optional(grammar, symbol));
    if settings.top_down || settings.write_out == Some(false) || !has_parts {
        return None;
    }
    if settings.algorithm == Algorithm::Glr {
        let is_wanted = settings.write_out == Some(true) && settings.ambiguity == Ambiguity::First;
        return is_wanted.then(|| Outcome {
            grammar: splits::write_out(grammar, settings, max_states),
            loss: None,
        });
    }
    // What LALR(1) takes, the larger automata take too.
    let is_split = matches!(settings.lr_type, LrType::Ielr | LrType::Canonical);
    let merged = Settings { lr_type: LrType::Lalr, ..settings.clone() };
    if is_split && lr::build(grammar, &merged, max_states).ok()?.conflicts.is_empty() {
        return None;
    }
    let automaton = lr::build(grammar, settings, max_states).ok()?;
    if is_as_expected(&automaton, settings) {
        return None;
    }
    let mut search = Search::new(grammar, settings, max_states, &automaton);
    let plain = Trial { uses: BTreeSet::new(), grammar: grammar.clone(), automaton };
    let groups = search.groups_by_state();
    let (mut best, mut loss) = (search.extend(&plain, &groups, false), None);
    if let (Some(bold), None) = (&best, settings.write_out)
        && let Some(input) = losses::find(plain.parser(), bold.parser())
    {
        (search.states, search.trials) = (0, 0);
        let careful = search.extend(&plain, &groups, true);
        let other = careful.as_ref().unwrap_or(&plain);
        let uses = bold.uses.difference(&other.uses).copied().collect_vec();
        // Such a count or such precedence was declared for the copies, and means nothing without them.
        let is_counted = settings.expect_sr.is_some() && is_as_expected(&bold.automaton, settings);
        let is_suffered = is_counted
            || bold.groups_operators_of(grammar, &uses)
            || losses::find(bold.parser(), other.parser()).is_some();
        loss = Some(Loss { input, uses, is_suffered });
        best = if is_suffered { best } else { careful };
    }
    // A part that cannot be written out makes the whole trial of its state fail, so the parts of
    // each conflict get a trial of their own.
    let so_far = best.as_ref().unwrap_or(&plain);
    let counts_by_rule = grammar.rules.iter().any(|rule| rule.expect_sr.is_some());
    if !is_as_expected(&so_far.automaton, settings) && !counts_by_rule {
        let mut smaller = search.groups_by_conflict();
        smaller.retain(|group| !groups.contains(group));
        best = search.extend(so_far, &smaller, true).or(best);
    }
    Some(Outcome { grammar: best.map(|best| best.grammar), loss })
}

fn is_as_expected(automaton: &Automaton, settings: &Settings) -> bool {
    let shift_reduce = settings.expect_sr.map_or(0, |expected| expected.count);
    ConflictCounts::of(&automaton.conflicts) == ConflictCounts { shift_reduce, reduce_reduce: 0 }
}

/// The grammar with some uses written out.
struct Trial {
    uses: BTreeSet<Use>,
    grammar: Grammar,
    automaton: Automaton,
}

impl Trial {
    fn parser(&self) -> Parser<'_> {
        Parser { grammar: &self.grammar, automaton: &self.automaton }
    }

    /// Whether precedence ends an operand in a copy of a rule of `plain` that has one of `uses`.
    fn groups_operators_of(&self, plain: &Grammar, uses: &[Use]) -> bool {
        let (grammar, sets) = (&self.grammar, Sets::new(&self.grammar));
        let is_copy = |rule: RuleId| {
            uses.iter().any(|one| plain.rules[one.rule].span == grammar.rules[rule].span)
        };
        self.automaton.states.iter().any(|state| {
            state.resolutions.iter().any(|&Resolution { rule, token, verdict }| {
                verdict != PrecedenceVerdict::Shift
                    && is_copy(rule)
                    && ranks_operators(grammar, &sets, &state.kernel, rule, token)
            })
        })
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    settings: &'a Settings,
    max_states: usize,
    reach: Reach<'a>,
    /// For the rules asked about, which of their symbols have to stay as they are.
    obstacles: IndexMap<RuleId, Vec<bool>>,
    /// The conflicts of the grammar as it came.
    old: Choices,
    /// What precedence may decide between a rule and a token, besides ranking operators.
    verdicts: IndexSet<(RuleId, SymbolId, PrecedenceVerdict)>,
    states: usize,
    trials: usize,
}

impl<'a> Search<'a> {
    /// `automaton` is that of `grammar`.
    fn new(
        grammar: &'a Grammar,
        settings: &'a Settings,
        max_states: usize,
        automaton: &Automaton,
    ) -> Self {
        let mut search = Self {
            grammar,
            settings,
            max_states,
            reach: Reach::new(grammar),
            obstacles: IndexMap::default(),
            old: Choices::default(),
            verdicts: IndexSet::default(),
            states: 0,
            trials: 0,
        };
        search.old = search.choices(None, automaton);
        for choice in search.old.keys() {
            for part in choice.parts() {
                search.verdicts.insert((part.rule, choice.token, PrecedenceVerdict::Shift));
            }
            // A rule that competes with a part could not be ranked so far, whatever its `%prec` said.
            let has_parts = choice.parts().next().is_some();
            let rivals = choice.reductions.iter().filter(|_| has_parts);
            for &culprit in rivals.flat_map(|it| &it.1) {
                let Culprit::Rule(rule) = culprit else { continue };
                let verdicts = [PrecedenceVerdict::Shift, PrecedenceVerdict::Reduce];
                search.verdicts.extend(verdicts.map(|verdict| (rule, choice.token, verdict)));
            }
        }
        let resolutions = automaton.states.iter().flat_map(|state| &state.resolutions);
        search.verdicts.extend(resolutions.map(|it| (it.rule, it.token, it.verdict)));
        search
    }

    /// The groups of uses to try. The first holds all that conflict, since they can mostly be
    /// written out in one trial. Then comes a group for each state.
    fn groups_by_state(&self) -> Vec<BTreeSet<Use>> {
        let mut by_state: IndexMap<StateId, BTreeSet<Use>> = IndexMap::default();
        for (choice, &state) in &self.old {
            by_state.entry(state).or_default().extend(choice.parts());
        }
        let all = BTreeSet::from_iter(by_state.values().flatten().copied());
        let groups = by_state.into_sorted().into_iter().map(|(_, uses)| uses);
        let mut groups = groups.filter(|uses| *uses != all).collect_vec();
        groups.insert(0, all);
        groups
    }

    /// The uses of each conflict.
    fn groups_by_conflict(&self) -> Vec<BTreeSet<Use>> {
        distinct(self.old.keys().map(|choice| choice.parts().collect()))
    }

    /// Starts from `first`, and writes out as many of `groups` as possible. It is `None` if none
    /// can be. If the search `is_careful`, no group may lose an input that `first` accepts.
    fn extend(
        &mut self,
        first: &Trial,
        groups: &[BTreeSet<Use>],
        is_careful: bool,
    ) -> Option<Trial> {
        let mut best = None;
        for uses in groups {
            let so_far = best.as_ref().unwrap_or(first);
            if !uses.is_subset(&so_far.uses)
                && let Some(trial) = self.improve(so_far, uses.clone())
            {
                self.trials += if is_careful { TRIALS_PER_COMPARISON } else { 0 };
                if !is_careful || losses::find(first.parser(), trial.parser()).is_none() {
                    best = Some(trial);
                }
            }
        }
        best
    }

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
            let (known, before) = (self.what_may_remain(&uses), uses.len());
            let choices = self.choices(Some(&new), &automaton);
            let mut is_clean = true;
            for choice in choices.keys().filter(|choice| !known.contains(choice)) {
                is_clean = false;
                uses.extend(choice.parts());
            }
            if is_clean && !self.hides_a_conflict(&new, &automaton) {
                return Some(Trial { uses, grammar: new.grammar, automaton });
            } else if uses.len() == before {
                return None;
            }
        }
        None
    }

    /// The conflicts of the grammar as it came, as they look once `uses` are written out.
    fn what_may_remain(&self, uses: &BTreeSet<Use>) -> IndexSet<Choice> {
        let stays = |culprit: &Culprit| !matches!(culprit, Culprit::Part(it) if uses.contains(it));
        let mut known = IndexSet::default();
        for old in self.old.keys() {
            let mut choice = Choice { reductions: Vec::new(), ..*old };
            let mut may_shift = false;
            for (is_empty, culprits) in &old.reductions {
                let rest = culprits.iter().copied().filter(stays).collect_vec();
                may_shift |= *is_empty && rest.len() < culprits.len();
                choice.reductions.push_all((!rest.is_empty()).then_some((*is_empty, rest)));
            }
            // The token behind a part that is left out is now shifted at once.
            known.extend(may_shift.then(|| Choice { shifts: true, ..choice.clone() }));
            known.insert(choice);
        }
        known
    }

    /// `automaton` is that of `new`, or else of the grammar as it came.
    fn choices(&mut self, new: Option<&WrittenOut>, automaton: &Automaton) -> Choices {
        let grammar = new.map_or(self.grammar, |new| &new.grammar);
        let uses = uses_reduced(grammar, automaton);
        let mut choices = Choices::default();
        for conflict in &automaton.conflicts {
            let mut reductions = Vec::new();
            for &rule in &conflict.rules {
                let source = new.map_or(rule, |new| new.source(rule));
                let whole = Culprit::Rule(source);
                let parts = uses.get(&(conflict.state, rule)).into_iter().flatten().map(|&part| {
                    let part = new.map_or(Some(part), |new| new.source_of_use(part));
                    part.filter(|&part| self.can_write_out(part)).map_or(whole, Culprit::Part)
                });
                let mut culprits = distinct(parts);
                culprits.push_all(culprits.is_empty().then_some(whole));
                reductions.push((self.grammar.rules[source].rhs.is_empty(), culprits));
            }
            let choice =
                Choice { token: conflict.token, shifts: conflict.shift.is_some(), reductions };
            choices.entry(choice).or_insert(conflict.state);
        }
        choices
    }

    /// Whether precedence settles a conflict of `new` that it was not declared for.
    fn hides_a_conflict(&self, new: &WrittenOut, automaton: &Automaton) -> bool {
        let sets = LazyCell::new(|| Sets::new(&new.grammar));
        automaton.states.iter().any(|state| {
            state.resolutions.iter().any(|&Resolution { rule, token, verdict }| {
                !self.verdicts.contains(&(new.source(rule), token, verdict))
                    && !ranks_operators(&new.grammar, &sets, &state.kernel, rule, token)
            })
        })
    }

    fn can_write_out(&mut self, Use { rule: id, at }: Use) -> bool {
        let rule = &self.grammar.rules[id];
        let obstacles = self
            .obstacles
            .entry(id)
            .or_insert_with(|| self.reach.obstacles(id).iter().map(Option::is_some).collect_vec());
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
fn uses_reduced(grammar: &Grammar, automaton: &Automaton) -> IndexMap<(StateId, RuleId), Vec<Use>> {
    let mut uses = IndexMap::default();
    let mut rules_of: IndexMap<SymbolId, IndexSet<RuleId>> = IndexMap::default();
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
