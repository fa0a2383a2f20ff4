//! The ACTION and GOTO table as one grid: `s4` shifts, `r2` reduces, and `s4/r2` is a conflict.

use super::{grid, names};
use crate::analysis::classes::lr::LrTable;
use crate::analysis::classes::words::Word;
use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::grammar::{Grammar, Origin, SymbolId};
use crate::support::index::Id;
use std::collections::BTreeSet;
use std::io::{self, Write};

/// A grid is mostly blank, and each cell is made twice. Past these limits it would take minutes to
/// print gigabytes.
pub const MAX_CELLS: usize = 250_000_000;
pub const MAX_COLUMNS: usize = 100_000;

/// The characters of a column's title, which may name dozens of tokens.
const MAX_TITLE: usize = 1000;

/// Why no table was written.
pub enum Unwritten {
    TooLarge,
    Output(io::Error),
}

fn check_size(grammar: &Grammar, states: usize, lookaheads: usize) -> Result<(), Unwritten> {
    let columns = lookaheads + grammar.nonterminals().count();
    let fits = columns <= MAX_COLUMNS && columns.saturating_mul(states) <= MAX_CELLS;
    if fits { Ok(()) } else { Err(Unwritten::TooLarge) }
}

/// The table of an automaton, with every lookahead written out instead of default reductions.
pub fn write(
    grammar: &Grammar,
    automaton: &Automaton,
    out: &mut dyn Write,
) -> Result<(), Unwritten> {
    let mut used = BTreeSet::new();
    grammar.rule_ids().for_each(|rule| used.extend(&grammar.rules[rule].rhs));
    used.retain(|&symbol| grammar.is_token(symbol) && !is_switch(grammar, symbol));
    let tokens = Vec::from_iter(used);
    check_size(grammar, automaton.states.len(), tokens.len())?;
    let titles = tokens.iter().map(|&token| grammar.name(token).into()).collect();
    let actions = |id: StateId, column: usize| {
        let (state, token) = (&automaton.states[id], tokens[column]);
        let reductions = state.reductions.iter().filter(|reduction| match &reduction.lookaheads {
            Some(lookaheads) => lookaheads.contains(token) && !state.errors.contains(&token),
            None => token == SymbolId::END || grammar.rules[reduction.rule].lhs != grammar.accept(),
        });
        let shift = automaton.shift(id, token).map(LrAction::Shift);
        shift
            .into_iter()
            .chain(reductions.map(|reduction| LrAction::Reduce(reduction.rule)))
            .collect()
    };
    let goto = |state, symbol| automaton.goto(state, symbol);
    write_grid(grammar, automaton.states.len(), titles, &actions, &goto, out)
        .map_err(Unwritten::Output)
}

/// The table for more than one token of lookahead.
pub fn write_wide(
    grammar: &Grammar,
    table: &LrTable,
    out: &mut dyn Write,
) -> Result<(), Unwritten> {
    let end = table.packing.lookahead(&[]);
    let mut words: BTreeSet<Word> =
        table.states.ids().flat_map(|id| table.lookaheads(id)).collect();
    words.retain(|&word| word != Word::EMPTY && !is_switch(grammar, table.packing.token(word, 0)));
    let words = Vec::from_iter(words);
    check_size(grammar, table.states.len(), words.len())?;
    let title = |&word| {
        let names = names(grammar, &table.packing.tokens(word)).join(" ");
        names.chars().take(MAX_TITLE).collect()
    };
    let titles = words.iter().map(title);
    let actions = |state, column: usize| {
        let mut actions = table.actions(state, words[column]);
        if words[column] == end {
            actions.extend(table.actions(state, Word::EMPTY));
        }
        actions
    };
    let goto = |state, symbol| table.target(state, symbol);
    write_grid(grammar, table.states.len(), titles.collect(), &actions, &goto, out)
        .map_err(Unwritten::Output)
}

fn is_switch(grammar: &Grammar, token: SymbolId) -> bool {
    token > SymbolId::UNDEFINED && grammar.symbols[token].origin == Origin::BuiltIn
}

fn write_grid(
    grammar: &Grammar,
    state_count: usize,
    lookaheads: Vec<String>,
    actions: &dyn Fn(StateId, usize) -> Vec<LrAction>,
    goto: &dyn Fn(StateId, SymbolId) -> Option<StateId>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let show = |action: LrAction| match action {
        LrAction::Shift(state) => format!("s{state}"),
        LrAction::Reduce(rule) if grammar.rules[rule].lhs == grammar.accept() => "acc".into(),
        LrAction::Reduce(rule) => format!("r{rule}"),
        LrAction::Error => String::new(),
    };
    let nonterminals = grammar.nonterminals().skip(1);
    let row = |index: usize| {
        let Some(state) = index.checked_sub(1).map(StateId::new) else {
            let titles = nonterminals.clone().map(|symbol| grammar.name(symbol).into());
            return [vec!["State".into()], lookaheads.clone(), vec!["|".into()], titles.collect()]
                .concat();
        };
        let action =
            |column| Vec::from_iter(actions(state, column).into_iter().map(show)).join("/");
        let target = |symbol| goto(state, symbol).map_or(String::new(), |to| to.to_string());
        let mut cells = vec![state.to_string()];
        cells.extend((0..lookaheads.len()).map(action));
        cells.push("|".into());
        cells.extend(nonterminals.clone().map(target));
        cells
    };
    grid::write_rows(state_count + 1, &row, out)
}
