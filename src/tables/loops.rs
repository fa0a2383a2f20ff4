//! Finds an automaton that can go on for ever without taking input.
//!
//! That takes a rule that derives itself, or a conflict settled for an empty rule in front of a
//! recursion. Either way the parser makes a goto from a state that is still on the stack from
//! making the same goto, with the same lookahead; from there on it repeats itself.

use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::analysis::sets::nullable_given;
use crate::diagnostics::{Diagnostic, Warning};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::hash::IndexMap;
use crate::support::index::Id;
use crate::support::sort::IndirectSort;

/// A warning that names the rules of such a loop.
pub fn find_loop(grammar: &Grammar, automaton: &Automaton) -> Option<Diagnostic> {
    let suspects = suspects(grammar, automaton);
    if suspects.is_empty() {
        return None;
    }
    for token in grammar.tokens().filter(|&token| token != SymbolId::ERROR).rev() {
        let mut known = IndexMap::default();
        let is_possible = |first: &&Move| first.1 != SymbolId::END || token == SymbolId::END;
        for &first in suspects.iter().filter(is_possible) {
            if let Some(rules) = run(grammar, automaton, first, token, &mut known) {
                return Some(describe(grammar, rules, token));
            }
        }
    }
    None
}

/// The gotos that a loop could repeat: those on a symbol that may derive itself, and those on a
/// blank symbol that may lead back to their state. A blank symbol can be read without input, so
/// `$end`, which comes again and again, is one.
fn suspects(grammar: &Grammar, automaton: &Automaton) -> Vec<Move> {
    let blank = nullable_given(grammar, Some(SymbolId::END));
    let cyclic = grammar.self_deriving(&blank);

    let mut moves = Vec::new();
    for (id, state) in automaton.states.entries() {
        let at_end = automaton.shifts(id).first().filter(|shift| shift.symbol == SymbolId::END);
        let blanks = state.gotos.iter().filter(|goto| blank[goto.symbol]).chain(at_end);
        moves.push_all(blanks.map(|transition| (id.0, transition.target.0)));
    }
    let growing = Relation::new(automaton.states.len(), &moves).on_cycle();

    let mut suspects = Vec::new();
    for (id, state) in automaton.states.entries() {
        let transitions = state
            .gotos
            .iter()
            .chain(automaton.shifts(id).first().filter(|shift| shift.symbol == SymbolId::END));
        let symbols = transitions.map(|transition| transition.symbol);
        suspects.push_all(
            symbols
                .filter(|&symbol| cyclic[symbol] || blank[symbol] && growing[id.index()])
                .map(|symbol| (id, symbol)),
        );
    }
    suspects
}

/// A goto, or a shift of `$end`.
type Move = (StateId, SymbolId);

/// How a run ends that starts with a move. It depends on nothing under the move's state.
#[derive(Clone, Copy)]
enum Outcome {
    /// It is still going, and started when this many rules had been reduced.
    Open(usize),
    /// It takes the token, fails or accepts.
    Stops,
    /// A reduction to the symbol pops this many states, from the move's state down.
    Pops(usize, SymbolId),
}

/// Runs the parser from `first` until it pops that state or takes `token`. If it comes back to a
/// move that is still open, returns the rules reduced in between.
///
/// Empty rules can make a run exponentially long, so each move is followed once and then `known`.
fn run(
    grammar: &Grammar,
    automaton: &Automaton,
    first: Move,
    token: SymbolId,
    known: &mut IndexMap<Move, Outcome>,
) -> Option<Vec<RuleId>> {
    // The open moves, and whether the state that each has pushed is still on the stack.
    let mut open: Vec<(Move, bool)> = Vec::new();
    let (mut next, mut rules) = (first, Vec::new());
    loop {
        let mut outcome = match known.get(&next) {
            Some(&Outcome::Open(since)) => return Some(rules.split_off(since)),
            Some(&outcome) => outcome,
            None => {
                known.insert(next, Outcome::Open(rules.len()));
                open.push((next, true));
                let (from, symbol) = next;
                let state = automaton.goto(from, symbol).or_else(|| automaton.shift(from, symbol));
                let state = state.filter(|&state| !super::accepts(grammar, automaton, state));
                match state.map(|state| (state, automaton.action(state, token))) {
                    Some((state, LrAction::Shift(_))) if token == SymbolId::END => {
                        next = (state, token);
                        continue;
                    }
                    Some((state, LrAction::Reduce(id))) => {
                        rules.push(id);
                        let rule = &grammar.rules[id];
                        if rule.rhs.is_empty() {
                            next = (state, rule.lhs);
                            continue;
                        }
                        Outcome::Pops(rule.rhs.len(), rule.lhs)
                    }
                    _ => Outcome::Stops,
                }
            }
        };
        next = loop {
            let (last, pushed) = open.last_mut()?;
            match (std::mem::take(pushed), outcome) {
                (true, Outcome::Pops(1, symbol)) => break (last.0, symbol),
                (true, Outcome::Pops(count, symbol)) => outcome = Outcome::Pops(count - 1, symbol),
                _ => {}
            }
            known.insert(*last, outcome);
            open.pop();
        };
    }
}

fn describe(grammar: &Grammar, mut rules: Vec<RuleId>, token: SymbolId) -> Diagnostic {
    rules.sort_indirectly();
    rules.dedup();
    rules.truncate(8);
    let texts: Vec<String> =
        rules.iter().map(|&rule| format!("`{}`", grammar.rule_text(rule))).collect_vec();
    let what = if texts.is_empty() {
        "shift the end of the input".into()
    } else {
        format!("reduce {}", texts.join(", "))
    };
    let token = if token == SymbolId::UNDEFINED { "an invalid token" } else { grammar.name(token) };
    let mut diagnostic =
        Diagnostic::warning(Warning::Other, format!("the parser would {what} for ever"));
    for rule in rules {
        diagnostic = diagnostic.at(grammar.rules[rule].span, "part of the cycle");
    }
    diagnostic
        .note(format!("with {token} as the lookahead, this cycle takes no input"))
        .help("let no rule derive itself, and put no empty rule in front of a recursion; or use `--algorithm glr`")
}
