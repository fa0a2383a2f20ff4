//! A proof that the edited parser accepts all that the old one does.
//!
//! The question is undecidable in general, so this checks conditions that are sufficient, and
//! refuses where they fail. If no action has changed, there is nothing to prove.
//!
//! # Operators
//!
//! Call a state *pending* if it holds one finished rule `e: … e •`, and otherwise only items
//! `e: e • …`: an operator waits there for the next token to decide its fate. Any other state
//! reached on `e`, such as that after `'(' e`, is a *base*. Within an expression the stack is a base
//! with a list of pending states on it. The next token reduces some of them, and then is shifted by
//! a pending state, is refused by one, or arrives at the base.
//!
//! Actions may change only in pending states. Invariant: after the same input, the stacks of the two
//! parsers differ only in those lists. In `n * n + n`, the old one has `[*, +]` where the new one
//! has `[+]`. The invariant holds if each token fares alike whatever the lists are. A token that
//! every pending state reduces on does so, as it always arrives at the base. Any other has to be
//! *uniform* or *stable*, as the two methods explain.
//!
//! Both fail for `'+'` added above `%nonassoc '<'`, and rightly: `n < n + n < n` was accepted while
//! `'+'` stayed pending, and is not once it is reduced.

use super::compare::{Comparison, Harm, Twins};
use super::proposal::Shape;
use crate::analysis::lr::{LrAction, StateId, Transition};
use crate::grammar::{RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;

pub fn check(comparison: &Comparison<'_>, shape: Shape) -> Result<(), Harm> {
    let mut changes = Vec::new();
    for &twins in &comparison.twins {
        for token in comparison.contested(twins) {
            let [old, new] = comparison.actions(twins, token);
            if old.taken(comparison.old.is_glr) != new.taken(comparison.old.is_glr) {
                changes.push((twins, token));
            }
        }
    }
    let unproved = match shape {
        _ if changes.is_empty() => None,
        Shape::Operators(operand) => Expression::new(comparison, operand).unproved(&changes),
        Shape::Dangling(short) => {
            let tokens = distinct(changes.iter().map(|&(_, token)| token));
            tokens.into_iter().find(|&token| !can_move_inwards(comparison, short, token))
        }
    };
    unproved.map_or(Ok(()), |token| Err(Harm::LosesInput(token)))
}

struct Expression<'a> {
    comparison: &'a Comparison<'a>,
    /// Each with its finished rule.
    pending: Vec<(Twins, RuleId)>,
    bases: Vec<Twins>,
    /// The rules that begin with an operand.
    continuations: Vec<RuleId>,
    /// The tokens on which some pending state does not just reduce, in either parser.
    operators: Vec<SymbolId>,
}

impl<'a> Expression<'a> {
    fn new(comparison: &'a Comparison<'a>, operand: SymbolId) -> Self {
        let shapes = comparison.old;
        let (mut pending, mut bases, mut operators) = (Vec::new(), Vec::new(), Vec::new());
        for &twins in &comparison.twins {
            let state = &shapes.automaton.states[twins[0]];
            if state.accessing_symbol != operand {
                continue;
            }
            let others =
                state.kernel.iter().filter(|&&it| !shapes.continues_operand(it, operand, 1));
            match state.reductions[..] {
                [ref only]
                    if others.count() == 1
                        && shapes.owner(only.rule) == operand
                        && shapes.has_right_operand(only.rule) =>
                {
                    pending.push((twins, only.rule));
                    operators
                        .push_all(shapes.automaton.shifts(twins[0]).iter().map(|it| it.symbol));
                    // The new parser has no shift or error that the old one lacks.
                    operators.extend(&state.errors);
                }
                _ => bases.push(twins),
            }
        }
        let is_continuation =
            |&rule: &RuleId| shapes.owner(rule) == operand && shapes.has_left_operand(rule);
        let continuations = shapes.grammar.rule_ids().filter(is_continuation).collect_vec();
        Self {
            comparison,
            pending,
            bases,
            continuations,
            operators: distinct(operators.into_iter()),
        }
    }

    /// A token for which the proof fails.
    fn unproved(&self, changes: &[(Twins, SymbolId)]) -> Option<SymbolId> {
        let is_pending = |twins: &Twins| self.pending.iter().any(|(other, _)| other == twins);
        let misplaced = changes.iter().find(|(twins, _)| !is_pending(twins)).map(|change| change.1);
        let is_safe = |token| self.is_uniform(token) || self.is_stable(token);
        misplaced.or_else(|| self.operators.iter().copied().find(|&token| !is_safe(token)))
    }

    /// What the old and the new parser do.
    fn taken(&self, twins: Twins, token: SymbolId) -> [Vec<LrAction>; 2] {
        self.comparison.actions(twins, token).map(|it| it.taken(self.comparison.old.is_glr))
    }

    /// Whether the token is shifted in the end, wherever its reductions stop, and always into the
    /// same items. Then it does not matter where they stop.
    fn is_uniform(&self, token: SymbolId) -> bool {
        let shapes = self.comparison.old;
        let automaton = shapes.automaton;
        let kernel = |state: Option<StateId>| state.map(|state| &automaton.states[state].kernel);
        // All pending states have the same unfinished items, so one can stand for all.
        let mut states = self.pending.iter().map(|(twins, _)| twins[0]);
        let Some(model) = states.find(|&it| automaton.shift(it, token).is_some()) else {
            return false;
        };
        // The token may be the start of a nonterminal, as in `e: e arguments`.
        let begun = automaton.states[model].gotos.iter();
        let begun: Vec<&Transition> =
            begun.filter(|it| shapes.sets.first[it.symbol].contains(token)).collect_vec();
        let acts_as_model = |&base: &Twins| {
            self.taken(base, token).iter().all(|taken| matches!(taken[..], [LrAction::Shift(_)]))
                && kernel(automaton.shift(base[0], token)) == kernel(automaton.shift(model, token))
                && begun
                    .iter()
                    .all(|it| kernel(automaton.goto(base[0], it.symbol)) == kernel(Some(it.target)))
        };
        let is_refused =
            |&(twins, _): &(Twins, RuleId)| self.taken(twins, token)[1] == [LrAction::Error];
        !self.pending.iter().any(is_refused) && self.bases.iter().all(acts_as_model)
    }

    /// Whether the token's fate is the same for both lists.
    ///
    /// The topmost pending state that does not reduce on it decides; call such a state a *stop*. If
    /// an operator that removes a stop always leaves another one on top, then the topmost stop is
    /// the one pushed last. Both parsers push the same states, so they agree on that.
    fn is_stable(&self, token: SymbolId) -> bool {
        let shapes = self.comparison.old;
        let mut stops = Vec::new();
        for &(twins, rule) in &self.pending {
            let [old, new] = self.taken(twins, token);
            if old != new || old.len() > 1 {
                return false;
            }
            stops.push_all(
                matches!(old[..], [LrAction::Shift(_) | LrAction::Error]).then_some((twins, rule)),
            );
        }
        let ends_in_stop = |&rule: &RuleId| {
            let finishes = |base: &Twins| {
                shapes.automaton.states[base[0]].reductions.iter().any(|it| it.rule == rule)
            };
            shapes.has_right_operand(rule)
                && !self.bases.iter().any(finishes)
                && self.pending.iter().all(|it| it.1 != rule || stops.contains(it))
        };
        self.operators.iter().all(|&operator| {
            let reduces = |action: &LrAction| matches!(action, LrAction::Reduce(_));
            let is_removed = |&(stop, _): &(Twins, RuleId)| {
                self.taken(stop, operator).iter().flatten().any(reduces)
            };
            let has_operator = |rule: &&RuleId| {
                shapes.sets.first[shapes.grammar.rules[**rule].rhs[1]].contains(operator)
            };
            !stops.iter().any(is_removed)
                || self.continuations.iter().filter(has_operator).all(ends_in_stop)
        })
    }
}

/// Whether an ending that begins with `token` can always be given to the nearest `short` instead.
/// Only a GLR parser needs this, since yacc's choice in such a conflict is the shift already.
///
/// If the token begins nothing but such endings, an outer `IF s ELSE t` whose `s` ends in an inner
/// `IF u` can trade rules with it, and the sentence stays the same. The new tree is allowed too,
/// unless precedence has a say on one of the rules that enclose the inner `IF`.
fn can_move_inwards(comparison: &Comparison<'_>, short: RuleId, token: SymbolId) -> bool {
    let shapes = comparison.old;
    let (grammar, owner) = (shapes.grammar, shapes.owner(short));
    let read = &grammar.rules[short].rhs;
    let begins_only_endings = grammar.rule_ids().all(|id| {
        let rhs = &grammar.rules[id].rhs;
        let is_long = shapes.owner(id) == owner && rhs.starts_with(read);
        (0..rhs.len()).all(|at| rhs[at] != token || is_long && at == read.len())
    });
    let resolutions = shapes.automaton.states.iter().flat_map(|state| &state.resolutions);
    let may_enclose = |rule: RuleId| {
        let endings = shapes.endings(rule);
        endings.is_empty() || endings.iter().any(|&last| shapes.can_end_with(last, owner))
    };
    // An ending with a rule of its own could be in use after other things too.
    !read.is_empty()
        && begins_only_endings
        && !distinct(resolutions.map(|it| it.rule)).into_iter().any(may_enclose)
}
