//! From a parser's stack to a whole derivation, by the shortest way to acceptance.
//!
//! Done once for each choice, this gives Isradisaikul and Myers' nonunifying counterexample. A stack
//! is completed by finishing a kernel item of its top state: the rest of the item is written down,
//! the rule is reduced, and so on with the state that its goto leads to. Dijkstra's algorithm picks
//! the items.
//!
//! Nonterminals are left as leaves, with one exception: after a reduction, the conflict's token has
//! to come first. So the rest of each item either derives the empty word, or is expanded just until
//! it begins with that token. If the token is `'-'`, the rest `term ';'` becomes `'-' factor ';'`.

use super::derivation::{Derivation, focus_on_token};
use super::graph::StateGraph;
use super::pairs::Choice;
use super::queue::Queue;
use super::sentences::{DerivationStep, MAX_STEPS};
use crate::analysis::lr::StateId;
use crate::grammar::{ItemId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexSet;

/// A derivation in which the parser, with the stack `path` and `token` ahead, makes the choice.
pub fn example(
    graph: &StateGraph<'_>,
    path: &[StateId],
    choice: Choice,
    token: SymbolId,
) -> Option<Derivation> {
    let mut steps = leaves(graph, path);
    let dot = steps.len();
    match choice {
        Choice::Shift => {
            steps.push(DerivationStep::Leaf(token));
            finish(graph, path, graph.automaton.shift(path[dot], token)?, None, &mut steps)?;
        }
        Choice::Reduce(id) => {
            steps.push(DerivationStep::Reduce(id));
            let rule = &graph.grammar.rules[id];
            let height = dot - rule.rhs.len();
            let top = graph.automaton.goto(path[height], rule.lhs)?;
            finish(graph, &path[..=height], top, Some(token), &mut steps)?;
        }
    }
    let mut derivation = Derivation::new(graph, &steps, dot)?;
    focus_on_token(&mut derivation);
    Some(derivation)
}

/// The symbols of a stack that begins with the start state.
pub fn leaves(graph: &StateGraph<'_>, path: &[StateId]) -> Vec<DerivationStep> {
    path[1..].iter().map(|&state| DerivationStep::Leaf(graph.symbol(state))).collect_vec()
}

/// The stack is the first `height` states of the given one, and then `top`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    height: usize,
    top: StateId,
    /// The token that has to come next.
    awaited: Option<SymbolId>,
}

/// A kernel item that is completed, and how.
#[derive(Clone, Copy)]
struct Link {
    item: ItemId,
    rest: Rest,
    previous: Option<usize>,
}

#[derive(Clone, Copy)]
enum Rest {
    AsItIs,
    Empty,
    StartingWith(SymbolId),
}

/// Appends the steps that take the stack `below` and `top` to acceptance, `awaited` coming first.
pub fn finish(
    graph: &StateGraph<'_>,
    below: &[StateId],
    top: StateId,
    awaited: Option<SymbolId>,
    steps: &mut Vec<DerivationStep>,
) -> Option<()> {
    let grammar = graph.grammar;
    let mut links: Vec<Link> = Vec::new();
    let mut seen = IndexSet::default();
    let mut queue = Queue::new();
    // An entry without a position has accepted.
    queue.push(0, (Some(Position { height: below.len(), top, awaited }), None));
    let last = loop {
        let (cost, (position, previous)) = queue.pop()?;
        let Some(position) = position else { break previous };
        if !seen.insert(position) {
            continue;
        }
        for &item in &graph.automaton.states[position.top].kernel {
            graph.spend(1);
            let (rest, penalty) = match position.awaited {
                None => (Rest::AsItIs, 0),
                Some(token) => match graph.first_of_rest(item, token) {
                    first if first.has_token => (
                        Rest::StartingWith(token),
                        graph.precedence_penalty(position.top, item, token),
                    ),
                    first if first.is_nullable => {
                        (Rest::Empty, graph.precedence_penalty(position.top, item, token))
                    }
                    _ => continue,
                },
            };
            let height = position.height + 1 - grammar.dot(item);
            let awaited = position.awaited.filter(|_| matches!(rest, Rest::Empty));
            // Only `$accept` has no goto.
            let top = graph.automaton.goto(below[height - 1], graph.grammar.lhs_of(item));
            if top.is_none() && awaited.is_some() {
                continue;
            }
            let length: u32 =
                graph.grammar.rest_of(item).iter().map(|&it| graph.sentences.weight(it)).sum();
            let next = top.map(|top| Position { height, top, awaited });
            queue.push(cost + penalty + length, (next, Some(links.len())));
            links.push(Link { item, rest, previous });
        }
    };
    let chain: Vec<usize> = std::iter::successors(last, |&link| links[link].previous).collect_vec();
    for &Link { item, rest, .. } in chain.iter().rev().map(|&link| &links[link]) {
        let symbols = graph.grammar.rest_of(item);
        match rest {
            Rest::AsItIs => {
                steps.push_all(symbols.iter().map(|&symbol| DerivationStep::Leaf(symbol)))
            }
            Rest::Empty => derive_empty(graph, symbols, steps)?,
            Rest::StartingWith(token) => start_with(graph, item, token, steps)?,
        }
        steps.push(DerivationStep::Reduce(grammar.rule_of(item)));
    }
    Some(())
}

fn derive_empty(
    graph: &StateGraph<'_>,
    symbols: &[SymbolId],
    steps: &mut Vec<DerivationStep>,
) -> Option<()> {
    symbols.iter().try_for_each(|&symbol| graph.sentences.derive(graph.grammar, symbol, steps))
}

/// Derives the rest of `item` just so far that its first leaf is `token`.
fn start_with(
    graph: &StateGraph<'_>,
    item: ItemId,
    token: SymbolId,
    steps: &mut Vec<DerivationStep>,
) -> Option<()> {
    /// A left corner: the symbol that comes first in the rest of `item` if `skipped` are empty.
    struct Corner {
        item: ItemId,
        skipped: usize,
        parent: Option<usize>,
    }
    let grammar = graph.grammar;
    let add = |corners: &mut Vec<Corner>, item, parent| {
        graph.spend(1);
        for (skipped, &symbol) in graph.grammar.rest_of(item).iter().enumerate() {
            if graph.sets.first[symbol].contains(token) {
                corners.push(Corner { item, skipped, parent });
            }
            if !graph.sets.nullable[symbol] {
                break;
            }
        }
    };
    // Breadth first down the left corners, until one is the token itself.
    let mut corners = Vec::new();
    add(&mut corners, item, None);
    let mut seen = IndexSet::default();
    let mut index = 0;
    loop {
        let corner = corners.get(index)?;
        let symbol = graph.grammar.rest_of(corner.item)[corner.skipped];
        if symbol == token {
            break;
        }
        if seen.insert(symbol) {
            for &rule in grammar.rules_of(symbol) {
                add(&mut corners, grammar.first_item(rule), Some(index));
            }
        }
        index += 1;
    }
    let upwards: Vec<&Corner> =
        std::iter::successors(Some(&corners[index]), |it| Some(&corners[it.parent?])).collect_vec();
    // Steps are in postorder: the empty symbols on the way down, and the rests on the way up.
    for corner in upwards.iter().rev() {
        derive_empty(graph, &graph.grammar.rest_of(corner.item)[..corner.skipped], steps)?;
    }
    steps.push(DerivationStep::Leaf(token));
    for corner in upwards {
        let after = &graph.grammar.rest_of(corner.item)[corner.skipped + 1..];
        steps.push_all(after.iter().map(|&symbol| DerivationStep::Leaf(symbol)));
        steps.push_all(corner.parent.map(|_| DerivationStep::Reduce(grammar.rule_of(corner.item))));
    }
    (steps.len() <= MAX_STEPS).then_some(())
}
