//! What each step that reads a token can tell a lexer about `%contextual` tokens.
//!
//! The code is followed from the step as if the token had been read. If every way shifts it, the
//! answer is yes, and if every way finds it wrong, no. A way that returns goes on at all the calls
//! of its function. Only where the ways disagree does the answer depend on the stack.

use super::{Function, FunctionId, NodeId, Op, Plan};
use crate::grammar::SymbolId;
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;

/// How the ways from a step can end, as bits.
type Ends = u8;
const SHIFTS: Ends = 1;
const REFUSES: Ends = 2;
const RETURNS: Ends = 4;

/// For each step, whether the parser would come to shift `token`, or `None` if that is not sure.
pub fn answers(plan: &Plan, token: SymbolId) -> IdVec<FunctionId, Vec<Option<bool>>> {
    let node_count = |function: &Option<Function>| function.as_ref().map_or(0, |it| it.nodes.len());
    let mut ends: IdVec<FunctionId, IdVec<NodeId, Ends>> =
        plan.functions.iter().map(|function| IdVec::filled(0, node_count(function))).collect();
    // The ends of the ways that go on after each function has returned.
    let mut after: IdVec<FunctionId, Ends> = IdVec::filled(0, plan.functions.len());
    let mut is_changing = true;
    while std::mem::take(&mut is_changing) {
        for (id, function) in plan.functions.entries() {
            let Some(Function { nodes, .. }) = function else { continue };
            for node in (0..nodes.len() as u32).rev().map(NodeId) {
                let new = match nodes[node].op {
                    Op::Switch { ref arms, default, .. } => {
                        let arm = arms.iter().find(|arm| arm.0.contains(&token));
                        let target = arm.map_or(default, |arm| arm.1);
                        let is_error = matches!(nodes[target].op, Op::Spill(_) | Op::Leave);
                        // A GLR parser also spills at a conflict, where it may well take the token.
                        if is_error && plan.lists.is_none() { REFUSES } else { ends[id][target] }
                    }
                    Op::Shift(..) => SHIFTS,
                    Op::Reduce(_, next) | Op::CheckDepth { next, .. } => ends[id][next],
                    Op::Call { function: callee, next, .. } => {
                        let outside = then(ends[id][next], after[id]);
                        is_changing |= outside & !after[callee] != 0;
                        after[callee] |= outside;
                        let entry = plan.functions[callee].as_ref().map(|callee| callee.entry);
                        then(entry.map_or(0, |entry| ends[callee][entry]), ends[id][next])
                    }
                    Op::Return => RETURNS,
                    // The tables take over, and may do either.
                    Op::Spill(_) | Op::Leave => SHIFTS | REFUSES,
                };
                is_changing |= new & !ends[id][node] != 0;
                ends[id][node] |= new;
            }
        }
    }
    let answer = |ends: Ends| (ends != SHIFTS | REFUSES).then_some(ends == SHIFTS);
    let of_function = |(id, ends): (FunctionId, &IdVec<NodeId, Ends>)| {
        ends.iter().map(|&ends| answer(then(ends, after[id]))).collect_vec()
    };
    ends.entries().map(of_function).collect()
}

/// The ends of some ways, where those that return go on to the ends `next`.
fn then(first: Ends, next: Ends) -> Ends {
    if first & RETURNS == 0 { first } else { first & !RETURNS | next }
}
