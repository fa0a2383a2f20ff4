//! From an automaton to the packed tables that `runtime::tables` describes and reads.
//!
//! There are three stages. [`Unpacked`] drops the steps that do nothing. `dense` or `sparse` gives
//! each row an offset in one array. [`Codes`] then numbers the steps so that a shift is simply the
//! offset of the row that it enters, and the driver's usual case is one load and one comparison.

pub mod ascent;
mod dense;
// A build script does not compile the runtime, which reads the tables by this same file.
#[path = "../runtime/encoding.rs"]
#[allow(clippy::duplicate_mod)]
mod encoding;
pub mod glr;
pub mod guide;
mod loops;
mod sparse;
#[cfg(test)]
mod tests;
mod unpacked;

pub use loops::find_loop;
pub use unpacked::Effect;

use crate::analysis::lr::{Automaton, StateId};
use crate::diagnostics::Diagnostic;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;
use encoding::{ABSENT_AFTER_ACCEPT, REDUCTION_CELLS};
use unpacked::{Entries, RowId, Shortcuts, Step, Unpacked};

/// Dense rows are quickest while they stay in the cache, and their offsets fit in a `u16`.
const MOST_DENSE_CELLS: usize = 60_000;

/// All the tables of a shift-reduce or GLR parser.
pub struct ParserTables {
    pub packed: Packed,
    /// Only for a GLR parser that has choices to follow.
    pub glr: Option<glr::GraphTables>,
    /// For such a parser, the automaton without its choices, from which `packed` is made.
    pub deterministic_part: Option<Automaton>,
}

impl ParserTables {
    /// Those of a GLR parser follow every choice, and those for a trace skip no step. The error
    /// shows how the parser could reduce for ever.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        (is_glr, trace): (bool, bool),
        effects: &IdVec<RuleId, Effect>,
    ) -> Result<Self, Box<Diagnostic>> {
        let splits = is_glr && glr::has_choices(grammar, automaton);
        let part = splits.then(|| glr::deterministic_part(grammar, automaton));
        if let Some(endless) = find_loop(grammar, part.as_ref().unwrap_or(automaton)) {
            return Err(endless.into());
        }
        let packing = |entries| Packing { entries, trace, most_dense_cells: MOST_DENSE_CELLS };
        let Some(part) = part else {
            let packed = pack(grammar, automaton, effects, packing(Entries::Reachable));
            return Ok(Self { packed, glr: None, deterministic_part: None });
        };
        let orders = glr::Orders::new(grammar, automaton);
        let mut packed = pack(grammar, &part, &orders.set_apart(effects), packing(Entries::All));
        let glr = Some(glr::GraphTables::new(grammar, automaton, &mut packed, orders));
        Ok(Self { packed, glr, deterministic_part: Some(part) })
    }
}

pub struct Packed {
    pub cells: Vec<u32>,
    pub templates: Vec<u32>,
    pub reductions: Vec<u32>,
    /// In tables with templates: for each nonterminal, the goto of most states.
    pub usual_gotos: Vec<u32>,
    /// For each reduction, a rule that it stands for.
    pub rules: Vec<RuleId>,
    /// In dense tables: what is known in advance of each reduction's goto.
    pub gotos: Vec<KnownGoto>,
    pub reducing: u32,
    pub reduce: u32,
    pub accept: u32,
    /// The first step for each start symbol.
    pub starts: Vec<u32>,
    /// The step that enters each state, if the tables are for tracing.
    pub entries: Vec<(u32, StateId)>,
    /// Under [`Entries::All`]: the step that enters each state.
    pub steps: Vec<u32>,
    /// Each row with its state, in order.
    pub rows: Vec<(u32, StateId)>,
}

impl Packed {
    /// Whether the cells need 32 bits.
    pub fn is_wide(&self) -> bool {
        let is_wide = |cells: &[u32]| cells.iter().any(|&cell| cell > u16::MAX.into());
        is_wide(&[self.accept + ABSENT_AFTER_ACCEPT as u32])
            || is_wide(&self.cells)
            || is_wide(&self.templates)
            || is_wide(&self.reductions)
            || is_wide(&self.usual_gotos)
    }

    /// As a driver reads them, for a parser that has nothing but its states.
    #[cfg(feature = "cli")]
    pub fn lend(&self, grammar: &Grammar) -> crate::runtime::tables::Tables<'_, u32> {
        crate::runtime::tables::Tables {
            kinds: &[],
            cells: &self.cells,
            templates: &self.templates,
            reductions: &self.reductions,
            usual_gotos: &self.usual_gotos,
            reducing: self.reducing as usize,
            reduce: self.reduce as usize,
            accept: self.accept as usize,
            type_column: grammar.accept().0 as usize,
            max_depth: u32::MAX as usize,
            has_empty_rules: true,
            recovers: false,
            tracks_spans: false,
            actions_fail: false,
            is_asked: false,
            initial_action: None,
            trace: None,
        }
    }

    /// For each reduction, the constant that `runtime::tables::Done::Key` describes.
    pub fn keys(&self) -> Vec<u64> {
        if self.is_wide() {
            return (0..self.rules.len() as u64).collect();
        }
        let key = |cells: &[u32]| cells.iter().rfold(0, |key, &cell| key << 16 | u64::from(cell));
        self.reductions.chunks(REDUCTION_CELLS).map(key).collect()
    }
}

#[derive(Clone, Copy)]
pub struct KnownGoto {
    /// The state that it starts from.
    pub from: Option<u32>,
    /// The step that it takes.
    pub to: Option<u32>,
}

#[derive(Clone, Copy)]
struct Packing {
    entries: Entries,
    /// A trace shows every step of the automaton, so none is merged or skipped.
    trace: bool,
    most_dense_cells: usize,
}

/// `effects` tells which rules are alike or can be skipped. The automaton must have passed
/// [`find_loop`].
fn pack(
    grammar: &Grammar,
    automaton: &Automaton,
    effects: &IdVec<RuleId, Effect>,
    Packing { entries: wanted, trace, most_dense_cells }: Packing,
) -> Packed {
    let most_dense_rows = most_dense_cells / grammar.symbol_count();
    let build = |shortcuts, max_rows| {
        Unpacked::new(grammar, automaton, effects, shortcuts, max_rows, wanted)
    };
    // Chained rows are faster but more numerous, so they are tried only where they may be dense.
    let may_fit = !trace && automaton.shift_lists.len() <= 2 * most_dense_rows;
    let unpacked = may_fit.then(|| build(Shortcuts::All, most_dense_rows)).flatten();
    let unpacked = unpacked
        .or_else(|| build(if trace { Shortcuts::None } else { Shortcuts::Gotos }, usize::MAX));
    let unpacked = unpacked.expect("it has no limit");
    let types = unpacked
        .rows
        .iter()
        .map(|row| grammar.symbols[automaton.states[row.state].accessing_symbol].ty.0);
    let lay_out =
        if unpacked.rows.len() <= most_dense_rows { dense::lay_out } else { sparse::lay_out };
    let Layout { cells, templates, usual_gotos, codes } =
        lay_out(grammar, &unpacked, &types.collect());

    let mut reductions = Vec::new();
    for reduction in unpacked.reductions.iter() {
        let rule = &grammar.rules[reduction.rule];
        let state = reduction.row.map_or(0, |row| codes.offsets[row]);
        reductions.extend([rule.rhs.len() as u32, rule.lhs.0, usual_gotos[rule.lhs], state]);
    }
    let gotos = if templates.is_empty() {
        dense::known_gotos(grammar, &unpacked, &codes)
    } else {
        Vec::new()
    };
    let mut entries = Vec::new();
    if trace {
        entries.extend(
            unpacked.entries.entries().filter_map(|(state, &step)| Some((codes.of(step?), state))),
        );
        entries.extend(unpacked.rows.entries().map(|(id, row)| (codes.offsets[id], row.state)));
        entries.sort_indirectly();
        entries.dedup();
    }
    let mut steps = Vec::new();
    if wanted == Entries::All {
        steps.extend(unpacked.entries.iter().flatten().map(|&step| codes.of(step)));
    }
    let mut rows =
        Vec::from_iter(unpacked.rows.entries().map(|(id, row)| (codes.offsets[id], row.state)));
    rows.sort_indirectly();
    let nonterminals = usual_gotos.split_at(grammar.token_count()).1;
    Packed {
        usual_gotos: if templates.is_empty() { Vec::new() } else { nonterminals.to_vec() },
        cells,
        templates,
        reductions,
        rules: unpacked.reductions.iter().map(|reduction| reduction.rule).collect(),
        gotos,
        reducing: codes.reducing,
        reduce: codes.reduce,
        accept: codes.accept,
        starts: unpacked.starts.iter().map(|&step| codes.of(step)).collect(),
        entries,
        steps,
        rows,
    }
}

/// Whether entering `state` ends the parse.
fn accepts(grammar: &Grammar, automaton: &Automaton, state: StateId) -> bool {
    let first = automaton.states[state].reductions.first();
    first.is_some_and(|reduction| grammar.rules[reduction.rule].lhs == grammar.accept())
}

struct Layout {
    cells: Vec<u32>,
    templates: Vec<u32>,
    usual_gotos: IdVec<SymbolId, u32>,
    codes: Codes,
}

/// The numbers of the steps, once the rows have their places.
struct Codes {
    offsets: IdVec<RowId, u32>,
    reducing: u32,
    reduce: u32,
    accept: u32,
}

impl Codes {
    fn new(offsets: IdVec<RowId, u32>, unpacked: &Unpacked) -> Self {
        let reducing = offsets.iter().max().map_or(0, |last| last + 1);
        let count = unpacked.reductions.len() as u32;
        Self { offsets, reducing, reduce: reducing + count, accept: reducing + 2 * count }
    }

    fn of(&self, step: Step) -> u32 {
        match step {
            Step::Enter(row) => self.offsets[row],
            Step::EnterReducing(reduction) => self.reducing + reduction.0,
            Step::Reduce(reduction) => self.reduce + reduction.0,
            Step::Accept => self.accept,
            Step::Error => self.accept + 1,
        }
    }
}
