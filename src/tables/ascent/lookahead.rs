//! Whether the next token has been read, at each node. Most nodes can know, and need not ask.

use super::{Function, FunctionId, NodeId, Op};
use crate::support::index::IdVec;

/// A set of the things that may hold on the ways to a node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ahead(u8);

impl Ahead {
    /// No token is pending.
    pub const UNREAD: Self = Self(1);
    /// One is pending, and nothing has been reduced since it was read.
    pub const FRESH: Self = Self(2);
    /// One is pending, and has caused a reduction.
    pub const USED: Self = Self(4);

    pub fn may_be(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether a reduction by a rule of `len` symbols goes into the log: see `runtime::ascent`.
    pub fn logs(self, len: usize) -> bool {
        self.may_be(Self::FRESH) || self.may_be(Self::USED) && len != 1
    }

    fn turning(self, from: Self, to: Self) -> Self {
        if self.may_be(from) { Self(self.0 & !from.0 | to.0) } else { self }
    }

    /// Whether that adds anything.
    fn include(&mut self, other: Self) -> bool {
        let old = *self;
        self.0 |= other.0;
        *self != old
    }
}

/// Fills in [`Node::ahead`](super::Node::ahead), by iterating to the least fixed point.
pub fn annotate(
    functions: &mut IdVec<FunctionId, Option<Function>>,
    starts: &[FunctionId],
    lists: &[FunctionId],
) {
    let mut entries = IdVec::filled(Ahead::default(), functions.len());
    let mut exits = entries.clone();
    starts.iter().for_each(|&start| entries[start] = Ahead::UNREAD);
    // The tables may have read a token, or not.
    lists.iter().for_each(|&list| entries[list] = Ahead(Ahead::UNREAD.0 | Ahead::FRESH.0));
    let mut is_changing = true;
    while std::mem::take(&mut is_changing) {
        for id in functions.ids() {
            let Some(Function { nodes, entry, .. }) = &mut functions[id] else { continue };
            nodes[*entry].ahead.include(entries[id]);
            for at in nodes.ids() {
                let ahead = nodes[at].ahead;
                let (successors, after): (Vec<NodeId>, _) = match nodes[at].op {
                    Op::Switch { .. } => {
                        (nodes[at].op.successors(), ahead.turning(Ahead::UNREAD, Ahead::FRESH))
                    }
                    Op::CheckDepth { next, .. } => (vec![next], ahead),
                    Op::Shift(_, next) => (vec![next], Ahead::UNREAD),
                    Op::Reduce(_, next) => (vec![next], ahead.turning(Ahead::FRESH, Ahead::USED)),
                    Op::Call { function, next, .. } => {
                        is_changing |= entries[function].include(ahead);
                        (vec![next], exits[function])
                    }
                    Op::Return => {
                        is_changing |= exits[id].include(ahead);
                        continue;
                    }
                    Op::Spill(_) | Op::Leave => continue,
                };
                for next in successors {
                    is_changing |= nodes[next].ahead.include(after);
                }
            }
        }
    }
}
