//! Which routines are functions, and which are written out where they are used.

use super::{Function, FunctionId, Op};
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;

/// A routine of at most so many steps is written out at every use.
const TINY: usize = 6;
/// One with a single use is written out up to this size. Larger functions are slow to compile.
const LARGEST: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Inline,
    Function,
    /// A function, since it calls itself in the end.
    BreaksCycle,
}

pub type Placements = IdVec<FunctionId, Placement>;

/// In `draft` every routine is a function.
pub fn choose(draft: &IdVec<FunctionId, Option<Function>>, starts: &[FunctionId]) -> Placements {
    let callees: IdVec<FunctionId, Vec<FunctionId>> = draft.iter().map(callees).collect();
    let mut uses = IdVec::filled(0, draft.len());
    callees.iter().flatten().for_each(|&callee| uses[callee] += 1);

    // Depth first, so a routine is placed after those that it calls. A call to one that is still
    // open closes a cycle.
    let mut placements = IdVec::filled(Placement::Function, draft.len());
    let mut sizes: IdVec<FunctionId, Option<usize>> = IdVec::filled(None, draft.len());
    let mut is_seen = IdVec::filled(false, draft.len());
    let mut path = starts.iter().map(|&start| (start, 0)).collect_vec();
    while let Some((id, next)) = path.pop() {
        if let Some(&callee) = callees[id].get(next) {
            path.push((id, next + 1));
            if !std::mem::replace(&mut is_seen[callee], true) {
                path.push((callee, 0));
            } else if sizes[callee].is_none() {
                placements[callee] = Placement::BreaksCycle;
            }
            continue;
        }
        let nodes = draft[id].iter().flat_map(|function| function.nodes.iter());
        let steps = nodes.map(|node| match node.op {
            Op::Call { function, .. } if placements[function] == Placement::Inline => {
                sizes[function].unwrap_or(0)
            }
            Op::Return | Op::Spill(_) | Op::Leave => 0,
            _ => 1,
        });
        let size = steps.sum();
        sizes[id] = Some(size);
        let fits = size <= if uses[id] == 1 { LARGEST } else { TINY };
        if fits && uses[id] > 0 && placements[id] == Placement::Function {
            placements[id] = Placement::Inline;
        }
    }
    placements
}

/// Once for each call.
fn callees(function: &Option<Function>) -> Vec<FunctionId> {
    let nodes = function.iter().flat_map(|function| function.nodes.iter());
    let calls = nodes.filter_map(|node| match node.op {
        Op::Call { function, .. } => Some(function),
        _ => None,
    });
    calls.collect_vec()
}
