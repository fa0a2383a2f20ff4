//! Rows side by side: one load a step.

use super::machine::{Machine, RowId};
use super::{Codes, Layout};
use crate::grammar::Grammar;
use crate::support::index::{Id, IdVec};

pub fn lay_out(grammar: &Grammar, machine: &Machine, types: &IdVec<RowId, u32>) -> Layout {
    let width = grammar.symbol_count();
    let codes = Codes::new(machine.rows.ids().map(|row| row.0 * width as u32).collect(), machine);
    let mut cells = vec![0; machine.rows.len() * width];
    for ((id, row), cells) in machine.rows.entries().zip(cells.chunks_mut(width)) {
        cells[..grammar.token_count()].fill(codes.of(row.default));
        cells[grammar.accept().index()] = types[id];
        for &(symbol, step) in machine.lists[row.actions].iter().chain(&row.gotos) {
            cells[symbol.index()] = codes.of(step);
        }
    }
    Layout { cells, templates: Vec::new(), usual_gotos: IdVec::filled(0, width), codes }
}
