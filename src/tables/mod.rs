//! From an automaton to the packed tables that `runtime::tables` describes and reads.

pub mod ascent;
mod dense;
pub mod glr;
pub mod guide;
mod loops;
mod machine;
mod sparse;
#[cfg(test)]
mod tests;

pub use loops::find_loop;
pub use machine::Effect;

use crate::analysis::lr::{Automaton, StateId};
use crate::diagnostics::Diagnostic;
use crate::grammar::{Grammar, RuleId, Settings, SymbolId};
use crate::options::Algorithm;
use crate::support::index::IdVec;
use machine::{Machine, RowId, Shortcuts, Step};

/// Dense rows are quickest while they stay in the cache, and their offsets fit in a `u16`.
const MOST_DENSE_CELLS: usize = 60_000;

/// All the tables of a shift-reduce or GLR parser.
pub struct ParserTables {
    pub packed: Packed,
    /// Only for a GLR parser that has choices to follow.
    pub glr: Option<glr::GraphTables>,
}

impl ParserTables {
    /// The error shows how the parser could reduce for ever.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        settings: &Settings,
        effects: &IdVec<RuleId, Effect>,
    ) -> Result<Self, Box<Diagnostic>> {
        let splits = settings.algorithm == Algorithm::Glr && glr::has_choices(grammar, automaton);
        let part = splits.then(|| glr::deterministic_part(grammar, automaton));
        if let Some(endless) = find_loop(grammar, part.as_ref().unwrap_or(automaton)) {
            return Err(endless.into());
        }
        let Some(part) = part else {
            return Ok(Self {
                packed: pack(grammar, automaton, effects, settings.trace),
                glr: None,
            });
        };
        let mut packed = pack_resumable(grammar, &part, effects, settings.trace);
        let reductions = glr::number_reductions(grammar, &mut packed);
        let whole = glr::Whole::new(grammar, automaton);
        Ok(Self { packed, glr: Some(glr::GraphTables { whole, reductions }) })
    }
}

pub struct Packed {
    pub cells: Vec<u32>,
    pub templates: Vec<u32>,
    pub reductions: Vec<u32>,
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
    /// In resumable tables: the step that enters each state.
    pub steps: Vec<u32>,
    /// Each row with its state, in order.
    pub rows: Vec<(u32, StateId)>,
}

#[derive(Clone, Copy)]
pub struct KnownGoto {
    /// The state that it starts from.
    pub from: Option<u32>,
    /// The step that it takes.
    pub to: Option<u32>,
}

/// `effects` tells which rules are alike or can be skipped. For `trace` none is merged or skipped.
/// The automaton must have passed [`find_loop`].
pub fn pack(
    grammar: &Grammar,
    automaton: &Automaton,
    effects: &IdVec<RuleId, Effect>,
    trace: bool,
) -> Packed {
    pack_within(grammar, automaton, effects, trace, MOST_DENSE_CELLS, false)
}

/// Tables on which another driver can put any stack of the automaton, and read it back.
pub fn pack_resumable(
    grammar: &Grammar,
    automaton: &Automaton,
    effects: &IdVec<RuleId, Effect>,
    trace: bool,
) -> Packed {
    pack_within(grammar, automaton, effects, trace, MOST_DENSE_CELLS, true)
}

fn pack_within(
    grammar: &Grammar,
    automaton: &Automaton,
    effects: &IdVec<RuleId, Effect>,
    trace: bool,
    most_dense_cells: usize,
    resumable: bool,
) -> Packed {
    let most_dense_rows = most_dense_cells / grammar.symbol_count();
    let build = |shortcuts, max_rows| {
        Machine::new(grammar, automaton, effects, shortcuts, max_rows, resumable)
    };
    let may_fit = !trace && automaton.shift_lists.len() <= 2 * most_dense_rows;
    let machine = may_fit.then(|| build(Shortcuts::All, most_dense_rows)).flatten();
    let machine = machine
        .or_else(|| build(if trace { Shortcuts::None } else { Shortcuts::Gotos }, usize::MAX));
    let machine = machine.expect("it has no limit");
    let types = machine
        .rows
        .iter()
        .map(|row| grammar.symbols[automaton.states[row.state].accessing_symbol].ty.0);
    let lay_out =
        if machine.rows.len() <= most_dense_rows { dense::lay_out } else { sparse::lay_out };
    let Layout { cells, templates, usual_gotos, codes } =
        lay_out(grammar, &machine, &types.collect());

    let mut reductions = Vec::new();
    for reduction in machine.reductions.iter() {
        let rule = &grammar.rules[reduction.rule];
        let state = reduction.row.map_or(0, |row| codes.offsets[row]);
        reductions.extend([rule.rhs.len() as u32, rule.lhs.0, usual_gotos[rule.lhs], state]);
    }
    let gotos = if templates.is_empty() {
        dense::known_gotos(grammar, &machine, &codes)
    } else {
        Vec::new()
    };
    let mut entries = Vec::new();
    if trace {
        entries.extend(
            machine.entries.entries().filter_map(|(state, &step)| Some((codes.of(step?), state))),
        );
        entries.extend(machine.rows.entries().map(|(id, row)| (codes.offsets[id], row.state)));
        entries.sort();
        entries.dedup();
    }
    let mut steps = Vec::new();
    if resumable {
        steps.extend(machine.entries.iter().flatten().map(|&step| codes.of(step)));
    }
    let mut rows =
        Vec::from_iter(machine.rows.entries().map(|(id, row)| (codes.offsets[id], row.state)));
    rows.sort();
    Packed {
        cells,
        templates,
        reductions,
        rules: machine.reductions.iter().map(|reduction| reduction.rule).collect(),
        gotos,
        reducing: codes.reducing,
        reduce: codes.reduce,
        accept: codes.accept,
        starts: machine.starts.iter().map(|&step| codes.of(step)).collect(),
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
    fn new(offsets: IdVec<RowId, u32>, machine: &Machine) -> Self {
        let reducing = offsets.iter().max().map_or(0, |last| last + 1);
        let count = machine.reductions.len() as u32;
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
