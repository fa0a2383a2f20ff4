//! Rows side by side: one load a step.

use super::unpacked::{RowId, Unpacked};
use super::{Codes, KnownGoto, Layout};
use crate::grammar::{Grammar, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::{Id, IdVec};

pub fn lay_out(grammar: &Grammar, unpacked: &Unpacked, types: &IdVec<RowId, u32>) -> Layout {
    let width = grammar.symbol_count();
    let codes = Codes::new(unpacked.rows.ids().map(|row| row.0 * width as u32).collect(), unpacked);
    let mut cells = vec![0; unpacked.rows.len() * width];
    for ((id, row), cells) in unpacked.rows.entries().zip(cells.chunks_mut(width)) {
        cells[..grammar.token_count()].fill(codes.of(row.default));
        cells[grammar.accept().index()] = types[id];
        for &(symbol, step) in unpacked.lists[row.actions].iter().chain(&row.gotos) {
            cells[symbol.index()] = codes.of(step);
        }
    }
    Layout { cells, templates: Vec::new(), usual_gotos: IdVec::filled(0, width), codes }
}

/// A goto is known if its state is, or if all states agree on it.
pub fn known_gotos(grammar: &Grammar, unpacked: &Unpacked, codes: &Codes) -> Vec<KnownGoto> {
    let mut targets: IdVec<SymbolId, Vec<u32>> = IdVec::filled(Vec::new(), grammar.symbol_count());
    for &(symbol, step) in unpacked.rows.iter().flat_map(|row| &row.gotos) {
        targets[symbol].push(codes.of(step));
    }
    let known = unpacked.reductions.iter().map(|reduction| {
        let lhs = grammar.rules[reduction.rule].lhs;
        let own = reduction
            .row
            .and_then(|row| unpacked.rows[row].gotos.iter().find(|goto| goto.0 == lhs));
        let agreed =
            targets[lhs].first().filter(|first| targets[lhs].iter().all(|to| to == *first));
        KnownGoto {
            from: reduction.row.map(|row| codes.offsets[row]),
            to: own.map(|goto| codes.of(goto.1)).or(agreed.copied()),
        }
    });
    known.collect_vec()
}
