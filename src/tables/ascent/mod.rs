//! The automaton as code: recursive ascent (Pennello, "Very fast LR parsing", 1986), with descent
//! wherever the automaton has already decided what it is parsing (Horspool, "Recursive
//! ascent-descent parsing", 1993).
//!
//! A function holds the top of the LR stack, its *frame*, in locals. Within it the states under
//! the top are known, so a goto is a jump. A stretch of the parse becomes a function of its own
//! only where it is sure to pop exactly its arguments and to give one nonterminal: see
//! [`Routine`](routines::Routine). For `e: e '+' t | t; t: '(' e ')' | N;` that comes to:
//!
//! ```text
//! fn e() { v = t(); while next is '+' { shift; v = action(v, t()) }; return v }
//! fn t() { match next { '(' => { shift; v = e(); expect ')'; v }, N => shift } }
//! ```
//!
//! The invariant: the code reads, shifts and reduces exactly when the automaton does. It names
//! symbols and never states, so states that act alike share it. Whatever it cannot do (an error,
//! deep nesting, a cycle of states that holds no routine) it leaves to the tables: each function
//! *spills* its frame and returns, and `runtime::ascent` finds the states again from the symbols.
//!
//! For a GLR parser the code is that of the automaton without its conflicts, so it spills at those
//! too. It has a further function for each list, by which it takes the parse back from the tables.

mod answers;
mod inlining;
mod lookahead;
mod routines;
#[cfg(test)]
mod tests;
mod unfold;

pub use answers::answers;
pub use lookahead::Ahead;

use crate::analysis::lr::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::{IdVec, define_id};
use routines::Routines;

define_id!(FunctionId);
define_id!(NodeId);

pub struct Plan {
    /// `None` for a routine that is written out wherever it is used.
    pub functions: IdVec<FunctionId, Option<Function>>,
    /// The function for each start symbol.
    pub starts: Vec<FunctionId>,
    /// Only for a GLR parser: the function that goes on with a list, for the state after that list.
    pub lists: Option<Vec<(StateId, FunctionId)>>,
    /// The most symbols that the stack can gain between two looks at its depth.
    pub slack: usize,
}

pub struct Function {
    /// The symbols that it takes over from its caller's frame.
    pub arguments: Vec<SymbolId>,
    pub result: SymbolId,
    pub nodes: IdVec<NodeId, Node>,
    pub entry: NodeId,
}

pub struct Node {
    /// The symbols in locals before the step.
    pub frame: Vec<SymbolId>,
    pub op: Op,
    /// What may be known of the next token before the step.
    pub ahead: Ahead,
}

pub enum Op {
    /// Spills if the parser's stack or the thread's has grown too far. Every cycle of calls has one.
    CheckDepth {
        next: NodeId,
        spill: NodeId,
    },
    /// Reads a token unless one is pending, and jumps by it.
    Switch {
        arms: Vec<(Vec<SymbolId>, NodeId)>,
        default: NodeId,
        /// The tokens that valid input can have here.
        expected: Vec<SymbolId>,
    },
    Shift(SymbolId, NodeId),
    Reduce(RuleId, NodeId),
    Call {
        function: FunctionId,
        next: NodeId,
        spill: NodeId,
    },
    /// Returns the top symbol.
    Return,
    /// Moves the top symbol to the heap.
    Spill(NodeId),
    /// Ends a spill, and returns no value.
    Leave,
}

impl Op {
    /// Where it can go, once for each place in its code that jumps.
    pub fn successors(&self) -> Vec<NodeId> {
        match *self {
            Self::Switch { ref arms, default, .. } => {
                arms.iter().map(|arm| arm.1).chain([default]).collect_vec()
            }
            Self::Shift(_, next) | Self::Reduce(_, next) | Self::Spill(next) => vec![next],
            Self::Call { next, spill, .. } | Self::CheckDepth { next, spill } => vec![next, spill],
            Self::Return | Self::Leave => Vec::new(),
        }
    }
}

/// How many symbols under its own each rule's action reaches, or `None` if only the table driver
/// can run it.
pub type Reaches = IdVec<RuleId, Option<usize>>;

/// Why the states cannot be code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    TooLarge,
    /// The limit on depth is too low.
    TooShallow,
    /// The grammar uses this, which needs the table driver at every step.
    Feature(&'static str),
    /// This rule's action needs the table driver, or a symbol outside its function's frame.
    Action(RuleId),
}

impl Plan {
    /// A plan of at most `limit` nodes. The automaton must have passed
    /// [`find_loop`](super::find_loop).
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        reaches: &Reaches,
        limit: usize,
    ) -> Result<Self, Obstacle> {
        Self::of(Routines::new(grammar, automaton, reaches), None, limit)
    }

    /// The same for the [deterministic part](super::glr::deterministic_part) of a GLR parser.
    pub fn between_splits(
        grammar: &Grammar,
        automaton: &Automaton,
        reaches: &Reaches,
        limit: usize,
    ) -> Result<Self, Obstacle> {
        let mut routines = Routines::new(grammar, automaton, reaches);
        let lists = routines.lists();
        Self::of(routines, Some(lists), limit)
    }

    fn of(
        mut routines: Routines,
        lists: Option<Vec<(StateId, FunctionId)>>,
        limit: usize,
    ) -> Result<Self, Obstacle> {
        let starts = routines.starts();
        let resumed = lists.iter().flatten().map(|list| list.1).collect_vec();
        let roots = [&resumed[..], &starts].concat();
        // First every routine is a function, which shows how large each is and who calls it.
        let draft = unfold::all(&mut routines, &roots, &IdVec::new(), limit.saturating_mul(4))?;
        let placements = inlining::choose(&draft, &roots);
        let mut functions = unfold::all(&mut routines, &roots, &placements, limit)?;
        lookahead::annotate(&mut functions, &starts, &resumed);
        Ok(Self { slack: slack(&functions), functions, starts, lists })
    }
}

/// The most symbols that can lie above the base of any frame before a callee checks the depth.
fn slack(functions: &IdVec<FunctionId, Option<Function>>) -> usize {
    // Without the calls that lead to a check there is no cycle, so this ends.
    let (mut heights, mut is_changing) = (IdVec::filled(0, functions.len()), true);
    while std::mem::take(&mut is_changing) {
        for (id, function) in functions.entries() {
            for node in function.iter().flat_map(|function| function.nodes.iter()) {
                let mut height = node.frame.len();
                if let Op::Call { function: callee, .. } = node.op
                    && let Some(Function { arguments, nodes, entry, .. }) = &functions[callee]
                    && !matches!(nodes[*entry].op, Op::CheckDepth { .. })
                {
                    height = height.max(height - arguments.len() + heights[callee]);
                }
                is_changing |= height > heights[id];
                heights[id] = heights[id].max(height);
            }
        }
    }
    heights.iter().copied().max().unwrap_or(0)
}
