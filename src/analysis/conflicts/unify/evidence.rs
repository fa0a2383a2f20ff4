//! What a configuration proves, and the two derivations that show it.

use super::configuration::{ConfigurationId, Configurations, Move, Turn};
use crate::analysis::conflicts::complete;
use crate::analysis::conflicts::derivation::Derivation;
use crate::analysis::conflicts::graph::StateGraph;
use crate::analysis::conflicts::sentences::DerivationStep;
use crate::analysis::conflicts::verdict::Pumping;
use crate::support::collect::{CollectVec, PushAll};

/// The most moves of a loop that is looked for.
const MAX_LOOP: usize = 100;

/// How the symbols that both parsers have read could grow without end, if the last moves
/// before `id` show a way. Positions count from the conflict's token.
///
/// A run of moves can be repeated if it leaves on top of each stack all the states that it has
/// looked at. In `( a` against `( b`, with `a: '(' a ')'` and `b: '(' b ']'`, a shift of `'('`
/// looks at the top states and pushes the same two, so any number of `'('` may follow.
pub fn pumping(
    graph: &StateGraph<'_>,
    tree: &Configurations,
    id: ConfigurationId,
) -> Option<Pumping> {
    let end = &tree.all[id];
    if matches!(end.last, Move::Shift(last) if graph.sentences.is_unbounded(last)) {
        return Some(Pumping::Symbol(end.read - 1));
    }
    // The index of the lowest entry of each stack that the moves after an ancestor depend on.
    let mut lowest = [usize::MAX; 2];
    let mut takes_input = false;
    for node in tree.ancestry(id).take_while(|node| node.read > 0).take(MAX_LOOP) {
        lowest = [0, 1].map(|side| lowest[side].min(node.heights[side] - 1));
        let is_restored =
            |side| tree.stack(end, side).ends_with(&tree.stack(node, side)[lowest[side]..]);
        if takes_input && node.ahead == end.ahead && is_restored(0) && is_restored(1) {
            return Some(Pumping::Loop(node.read..end.read));
        }
        match node.last {
            Move::Shift(symbol) => takes_input |= !graph.sets.nullable[symbol],
            // The goto has looked at the state under the new top.
            Move::Reduce(turn, _) => {
                let side = turn as usize;
                lowest[side] = lowest[side].min(node.heights[side] - 2);
            }
            // A loop that eats into the stack under the conflict comes to an end.
            Move::Guess(_) => return None,
            Move::None => {}
        }
    }
    None
}

/// Replays the moves that led to `id`, between the shortest way in and the shortest way out. The
/// derivations are in the order of the pair's choices.
pub fn derivations(
    graph: &StateGraph<'_>,
    tree: &Configurations,
    id: ConfigurationId,
) -> Option<[Derivation; 2]> {
    let ancestry = tree.ancestry(id).collect_vec();
    let (end, root) = (ancestry[0], ancestry[ancestry.len() - 1]);
    let mut outer = graph.path_to(tree.stack(end, 0)[0]);
    outer.pop();

    // The stack at the conflict. Later guesses lie deeper, so they come first.
    let mut path = outer.clone();
    path.push_all(ancestry.iter().filter_map(|node| match node.last {
        Move::Guess(state) => Some(state),
        _ => None,
    }));
    path.extend(tree.stack(root, 0));

    let derivation = |parser: Turn| {
        let mut steps = complete::leaves(graph, &path);
        steps.push_all(ancestry.iter().rev().filter_map(|node| match node.last {
            Move::Reduce(turn, rule) if turn == parser => Some(DerivationStep::Reduce(rule)),
            Move::Shift(symbol) => Some(DerivationStep::Leaf(symbol)),
            _ => None,
        }));
        // Equal stacks get equal endings, and then the two derivations have one sentence.
        let mut stack = [&outer, tree.stack(end, parser as usize)].concat();
        let top = stack.pop()?;
        complete::finish(graph, &stack, top, None, &mut steps)?;
        Derivation::new(graph, &steps, path.len() - 1)
    };
    Some([derivation(Turn::Second)?, derivation(Turn::First)?])
}
