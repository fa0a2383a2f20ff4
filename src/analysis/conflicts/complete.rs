//! From a parser's stack to a whole derivation, by the shortest way to acceptance.

use super::atlas::Atlas;
use super::causes::Choice;
use super::derivation::{Derivation, MAX_STEPS, Step, focus_on_token};
use super::queue::Queue;
use crate::analysis::lr::StateId;
use crate::grammar::{ItemId, SymbolId};
use crate::support::hash::HashSet;

/// A derivation in which the parser, with the stack `path` and `token` ahead, makes the choice.
pub fn example(
    atlas: &Atlas<'_>,
    path: &[StateId],
    choice: Choice,
    token: SymbolId,
) -> Option<Derivation> {
    let mut steps = leaves(atlas, path);
    let dot = steps.len();
    match choice {
        Choice::Shift => {
            steps.push(Step::Leaf(token));
            finish(atlas, path, atlas.automaton.shift(path[dot], token)?, None, &mut steps)?;
        }
        Choice::Reduce(id) => {
            steps.push(Step::Reduce(id));
            let rule = &atlas.grammar.rules[id];
            let height = dot - rule.rhs.len();
            let top = atlas.automaton.goto(path[height], rule.lhs)?;
            finish(atlas, &path[..=height], top, Some(token), &mut steps)?;
        }
    }
    let mut derivation = Derivation::new(atlas, &steps, dot)?;
    focus_on_token(&mut derivation);
    Some(derivation)
}

/// The symbols of a stack that begins with the start state.
pub fn leaves(atlas: &Atlas<'_>, path: &[StateId]) -> Vec<Step> {
    path[1..].iter().map(|&state| Step::Leaf(atlas.symbol(state))).collect()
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
    atlas: &Atlas<'_>,
    below: &[StateId],
    top: StateId,
    awaited: Option<SymbolId>,
    steps: &mut Vec<Step>,
) -> Option<()> {
    let grammar = atlas.grammar;
    let mut links: Vec<Link> = Vec::new();
    let mut seen = HashSet::default();
    let mut queue = Queue::new();
    queue.push(0, (Some(Position { height: below.len(), top, awaited }), None));
    let last = loop {
        let (cost, (position, previous)) = queue.pop()?;
        let Some(position) = position else { break previous };
        if !seen.insert(position) {
            continue;
        }
        for &item in &atlas.automaton.states[position.top].kernel {
            atlas.spend(1);
            let (rest, toll) = match position.awaited {
                None => (Rest::AsItIs, 0),
                Some(token) => match atlas.outlook(item, token) {
                    outlook if outlook.can_start => {
                        (Rest::StartingWith(token), atlas.toll(position.top, item, token))
                    }
                    outlook if outlook.can_vanish => {
                        (Rest::Empty, atlas.toll(position.top, item, token))
                    }
                    _ => continue,
                },
            };
            let height = position.height + 1 - grammar.dot(item);
            let awaited = position.awaited.filter(|_| matches!(rest, Rest::Empty));
            // Only `$accept` has no goto.
            let top = atlas.automaton.goto(below[height - 1], atlas.lhs(item));
            if top.is_none() && awaited.is_some() {
                continue;
            }
            let length: u32 = atlas.rest(item).iter().map(|&it| atlas.shortest.weight(it)).sum();
            let next = top.map(|top| Position { height, top, awaited });
            queue.push(cost + toll + length, (next, Some(links.len())));
            links.push(Link { item, rest, previous });
        }
    };
    let chain: Vec<usize> = std::iter::successors(last, |&link| links[link].previous).collect();
    for &Link { item, rest, .. } in chain.iter().rev().map(|&link| &links[link]) {
        let symbols = atlas.rest(item);
        match rest {
            Rest::AsItIs => steps.extend(symbols.iter().map(|&symbol| Step::Leaf(symbol))),
            Rest::Empty => vanish(atlas, symbols, steps)?,
            Rest::StartingWith(token) => start_with(atlas, item, token, steps)?,
        }
        steps.push(Step::Reduce(grammar.rule_of(item)));
    }
    Some(())
}

fn vanish(atlas: &Atlas<'_>, symbols: &[SymbolId], steps: &mut Vec<Step>) -> Option<()> {
    symbols.iter().try_for_each(|&symbol| atlas.shortest.derive(atlas.grammar, symbol, steps))
}

/// Derives the rest of `item` just so far that its first leaf is `token`.
fn start_with(
    atlas: &Atlas<'_>,
    item: ItemId,
    token: SymbolId,
    steps: &mut Vec<Step>,
) -> Option<()> {
    /// The rest of `item`, of which `skipped` symbols vanish.
    struct Corner {
        item: ItemId,
        skipped: usize,
        parent: Option<usize>,
    }
    let grammar = atlas.grammar;
    let add = |corners: &mut Vec<Corner>, item, parent| {
        atlas.spend(1);
        for (skipped, &symbol) in atlas.rest(item).iter().enumerate() {
            if atlas.sets.first[symbol].contains(token) {
                corners.push(Corner { item, skipped, parent });
            }
            if !atlas.sets.nullable[symbol] {
                break;
            }
        }
    };
    let mut corners = Vec::new();
    add(&mut corners, item, None);
    let mut seen = HashSet::default();
    let mut index = 0;
    loop {
        let corner = corners.get(index)?;
        let symbol = atlas.rest(corner.item)[corner.skipped];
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
        std::iter::successors(Some(&corners[index]), |it| Some(&corners[it.parent?])).collect();
    for corner in upwards.iter().rev() {
        vanish(atlas, &atlas.rest(corner.item)[..corner.skipped], steps)?;
    }
    steps.push(Step::Leaf(token));
    for corner in upwards {
        let after = &atlas.rest(corner.item)[corner.skipped + 1..];
        steps.extend(after.iter().map(|&symbol| Step::Leaf(symbol)));
        steps.extend(corner.parent.map(|_| Step::Reduce(grammar.rule_of(corner.item))));
    }
    (steps.len() <= MAX_STEPS).then_some(())
}
