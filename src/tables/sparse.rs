//! Overlapping rows (Tarjan and Yao, "Storing a sparse table", 1979) over shared templates.
//!
//! In a large grammar most cells lie in long rows that are nearly equal: every keyword that can
//! be a name, every token that can start an expression. Such a row keeps only its differences
//! from a template, which leaves tables small enough for the cache.
//!
//! What is left of the rows is pushed together, each at a *displacement* at which its cells fall
//! into the gaps of the others. Here A has the slots 0, 1 and 4, and B has 0, 1 and 3:
//!
//! ```text
//! A at 0   a0 a1 .  .  a4
//! B at 2         b0 b1 .  b3
//! steps    a0 a1 b0 b1 a4 b3
//! checks   0  1  0  1  4  3
//! ```
//!
//! The invariant: a cell's check is its slot in the row that owns it, and no two rows have the same
//! displacement. So a lookup that finds its own slot as the check has found its own row's cell. A's
//! slot 3 finds the check 1, and takes the default. Slot 0 names the row's template, and slot
//! `n + 1` holds the step for symbol `n`.

use super::encoding::{ABSENT_AFTER_ACCEPT, CHECK, EMPTY_TEMPLATE, STEP};
use super::unpacked::{ListId, RowId, Step, Unpacked};
use super::{Codes, Layout};
use crate::grammar::{Grammar, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;

const TEMPLATE_SLOT: u32 = 0;

fn slot_of(symbol: SymbolId) -> u32 {
    symbol.0 + 1
}

pub fn lay_out(grammar: &Grammar, unpacked: &Unpacked, types: &IdVec<RowId, u32>) -> Layout {
    let (templates, plans) = choose_templates(grammar, unpacked);
    let usual_gotos = usual_gotos(grammar, unpacked);

    // What each row holds itself, but for its template and its type.
    let mut own: IdVec<RowId, Vec<(SymbolId, Step)>> = IdVec::new();
    let mut slots: IdVec<RowId, Vec<u32>> = IdVec::new();
    for (id, row) in unpacked.rows.entries() {
        let differences = plans[row.actions].differences.iter();
        let mut steps = vec![(SymbolId::UNDEFINED, row.default)];
        steps.push_all(
            differences
                .filter(|entry| entry.0 != SymbolId::UNDEFINED)
                .map(|&(token, step)| (token, step.unwrap_or(row.default))),
        );
        // As in yacc, the commonest goto on a nonterminal is kept once, with its reductions.
        steps.extend(row.gotos.iter().filter(|&&(symbol, step)| usual_gotos[symbol] != Some(step)));
        let type_slot = (types[id] != 0).then_some(slot_of(grammar.accept()));
        slots.push(
            steps
                .iter()
                .map(|entry| slot_of(entry.0))
                .chain([TEMPLATE_SLOT])
                .chain(type_slot)
                .collect_vec(),
        );
        own.push(steps);
    }
    let codes = Codes::new(overlap(&slots), unpacked);

    let mut cells = vec![0; 2 * (codes.reducing as usize + grammar.symbol_count())];
    for (id, row) in unpacked.rows.entries() {
        let mut set = |slot: u32, value: u32| {
            let at = 2 * (codes.offsets[id] + slot) as usize;
            (cells[at + CHECK], cells[at + STEP]) = (slot, value);
        };
        set(TEMPLATE_SLOT, (plans[row.actions].template * grammar.token_count()) as u32);
        if types[id] != 0 {
            set(slot_of(grammar.accept()), types[id]);
        }
        for &(symbol, step) in &own[id] {
            set(slot_of(symbol), codes.of(step));
        }
    }
    let absent = codes.accept + ABSENT_AFTER_ACCEPT as u32;
    let code = |step: &Option<Step>| step.map_or(absent, |step| codes.of(step));
    let templates = templates.iter().flatten().map(code).collect_vec();
    let usual_gotos = usual_gotos.iter().map(code).collect();
    Layout { cells, templates, usual_gotos, codes }
}

/// A step for each token; `None` leaves it to the row's default.
type Template = Vec<Option<Step>>;

struct Plan {
    template: usize,
    differences: Vec<(SymbolId, Option<Step>)>,
}

/// Greedy, in one pass: each list takes the nearest of the recent templates, or becomes a template
/// itself. Template 0 is empty.
fn choose_templates(
    grammar: &Grammar,
    unpacked: &Unpacked,
) -> (Vec<Template>, IdVec<ListId, Plan>) {
    /// A list is compared with this many templates, the latest used, at this many of its tokens.
    const CANDIDATES: usize = 48;
    const SAMPLES: usize = 24;

    let mut users: IdVec<ListId, usize> = IdVec::filled(0, unpacked.lists.len());
    for row in unpacked.rows.iter() {
        users[row.actions] += 1;
    }
    let width = grammar.token_count();
    let mut templates: Vec<Template> = vec![vec![None; width]];
    let mut recent: Vec<(usize, usize)> = Vec::new();
    let mut plans = IdVec::new();
    for (id, list) in unpacked.lists.entries() {
        let alone = || Plan {
            template: EMPTY_TEMPLATE,
            differences: list.iter().map(|&(token, step)| (token, Some(step))).collect_vec(),
        };
        if list.len() < 8 {
            plans.push(alone());
            continue;
        }
        let samples = list.iter().step_by(list.len().div_ceil(SAMPLES)).collect_vec();
        let distance = |&(template, len): &(usize, usize)| {
            let template = &templates[template];
            let misses = samples
                .iter()
                .filter(|(token, step)| template[token.index()] != Some(*step))
                .count();
            2 * misses * list.len() / samples.len() + len.abs_diff(list.len())
        };
        let nearest = recent
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.1.abs_diff(list.len()) < list.len() / 2);
        let nearest = nearest.min_by_key(|(_, entry)| distance(entry)).map(|(at, _)| at);
        let mut plan = match nearest {
            Some(at) => {
                let entry = recent.remove(at);
                recent.insert(0, entry);
                Plan { template: entry.0, differences: differences(list, &templates[entry.0]) }
            }
            None => alone(),
        };
        if plan.differences.len() > list.len() {
            plan = alone();
        }
        // A row's own cell takes twice the room of a template's, and leaves gaps besides. A list
        // that is far from every template probably has relatives still to come.
        if plan.differences.len() * (users[id] + 2) * 3 > width + 32 && plan.differences.len() >= 8
        {
            let mut template = vec![None; width];
            for &(token, step) in list {
                template[token.index()] = Some(step);
            }
            plan = Plan { template: templates.len(), differences: Vec::new() };
            recent.insert(0, (templates.len(), list.len()));
            recent.truncate(CANDIDATES);
            templates.push(template);
        }
        plans.push(plan);
    }
    (templates, plans)
}

fn differences(
    mut list: &[(SymbolId, Step)],
    template: &[Option<Step>],
) -> Vec<(SymbolId, Option<Step>)> {
    let mut found = Vec::new();
    let mut token = 0;
    while token < template.len() {
        match (list, &template[token]) {
            ([(symbol, step), rest @ ..], shared) if symbol.index() == token => {
                if !matches!(shared, Some(shared) if shared == step) {
                    found.push((*symbol, Some(*step)));
                }
                list = rest;
            }
            (_, Some(_)) => found.push((SymbolId::new(token), None)),
            (_, None) => {}
        }
        token += 1;
    }
    found
}

/// The commonest goto on each nonterminal.
fn usual_gotos(grammar: &Grammar, unpacked: &Unpacked) -> IdVec<SymbolId, Option<Step>> {
    let mut counts: IndexMap<(SymbolId, Step), usize> = IndexMap::default();
    let mut best: IdVec<SymbolId, (usize, Option<Step>)> =
        IdVec::filled((0, None), grammar.symbol_count());
    for &(symbol, step) in unpacked.rows.iter().flat_map(|row| &row.gotos) {
        let count = counts.entry((symbol, step)).or_default();
        *count += 1;
        if *count > best[symbol].0 {
            best[symbol] = (*count, Some(step));
        }
    }
    best.iter().map(|entry| entry.1).collect()
}

/// An offset for each row such that no two share a slot: first fit, longest rows first, 64
/// offsets at a time. Every row has slot 0, so the offsets differ.
fn overlap(slots: &IdVec<RowId, Vec<u32>>) -> IdVec<RowId, u32> {
    /// The search for a row's offset starts this many words before the offset of the previous row,
    /// which keeps packing linear.
    const LOOK_BACK: usize = 24;

    let mut order: Vec<RowId> = slots.ids().collect_vec();
    order.sort_indirectly_by_key(|&row| std::cmp::Reverse(slots[row].len()));
    let reach = slots.iter().flatten().max().map_or(0, |&slot| slot as usize / 64) + 2;
    let mut taken: Vec<u64> = Vec::new();
    let mut offsets = IdVec::filled(0, slots.len());
    let (mut word, mut size_class) = (0usize, 0);
    for row in order {
        let row_slots = slots[row].as_slice();
        // Short rows fit into gaps that long ones could not use, so the search starts from the
        // beginning again for each class of size.
        let class = (row_slots.len() * row_slots.len()).ilog2();
        word = if std::mem::replace(&mut size_class, class) == class {
            word.saturating_sub(LOOK_BACK)
        } else {
            0
        };
        let offset = loop {
            if taken.len() < word + reach {
                taken.resize(word + reach, 0);
            }
            // Bit `i` of `blocked` says that offset `64 * word + i` would hit a slot that is taken.
            let (window, mut rest, mut blocked) = (&taken[word..], row_slots, 0u64);
            while let ([slot, others @ ..], false) = (rest, blocked == u64::MAX) {
                let at = *slot as usize / 64;
                blocked |=
                    ((window[at] as u128 | (window[at + 1] as u128) << 64) >> (*slot % 64)) as u64;
                rest = others;
            }
            if blocked != u64::MAX {
                break word as u32 * 64 + blocked.trailing_ones();
            }
            word += 1;
        };
        for slot in row_slots {
            taken[(offset + slot) as usize / 64] |= 1 << ((offset + slot) % 64);
        }
        offsets[row] = offset;
    }
    offsets
}
