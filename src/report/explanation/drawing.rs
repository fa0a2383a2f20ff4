//! Derivations as text: the leaves on one line, and under them a bracket for each rule.
//!
//! ```text
//! expr '+' expr • '*' expr
//!          ┗━━━━ expr ━━━┛
//! └──────── expr ────────┘
//! ```
//!
//! Where that is too wide, `…` stands for runs of leaves that neither end a bracket nor lie at the
//! dot. Where it is still too wide, the derivation is written as an outline.

use super::outline::outline;
use super::prose::MAX_DRAWING_WIDTH;
use crate::analysis::conflicts::Derivation;
use crate::grammar::Grammar;
use crate::support::collect::CollectVec;
use crate::support::distinct;
use crate::support::sort::IndirectSort;
use std::ops::Range;

/// A taller drawing would not be read.
const MAX_HEIGHT: usize = 40;
/// Of a longer chain of rules with one symbol each, only the ends are drawn.
const MAX_CHAIN: usize = 3;

/// Orders the columns: the position of a leaf, and what stands before it or is the leaf.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot(usize, Cell);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cell {
    Dot,
    /// The so-manieth empty rule.
    Empty(usize),
    Leaf,
}

struct Bracket {
    slots: [Slot; 2],
    label: String,
    row: usize,
    is_heavy: bool,
}

struct Figure<'a> {
    cells: Vec<(Slot, &'a str)>,
    /// Inner ones first.
    brackets: Vec<Bracket>,
}

/// Draws the focus of each derivation. All get the same columns, so they must have the same leaves.
/// The first `ahead` leaves after the dot are never left out.
pub fn draw(grammar: &Grammar, derivations: &[&Derivation], ahead: usize) -> Vec<String> {
    let mut figures: Vec<Figure<'_>> =
        derivations.iter().map(|it| figure(grammar, it)).collect_vec();
    let whole = lay_out(&figures);
    let abridged = whole.or_else(|| {
        let dot = derivations[0].dot;
        abridge(&mut figures, dot.saturating_sub(1)..dot + ahead);
        lay_out(&figures)
    });
    let too_large = || "(too large to draw here; `--html` shows it)".into();
    let outlines = derivations.iter().map(|it| outline(grammar, it).unwrap_or_else(too_large));
    abridged.unwrap_or_else(|| outlines.collect_vec())
}

/// Puts `…` for each run of leaves that is not needed to see the rules. Those at `kept` stay.
fn abridge(figures: &mut [Figure<'_>], kept: Range<usize>) {
    let ends = distinct(figures.iter().flat_map(|it| &it.brackets).flat_map(|it| it.slots));
    let is_spare = |slot: Slot| {
        slot.1 == Cell::Leaf && !kept.contains(&slot.0) && ends.binary_search(&slot).is_err()
    };
    // An empty rule of either figure parts a run in both, so that their columns stay the same.
    let joins = |a: Slot, b: Slot| {
        let is_parted = ends.get(ends.partition_point(|&end| end < a)).is_some_and(|&end| end < b);
        is_spare(a) && is_spare(b) && !is_parted
    };
    for figure in figures {
        let runs = figure.cells.chunk_by(|a, b| joins(a.0, b.0));
        figure.cells =
            runs.map(|run| if run.len() > 1 { (run[0].0, "…") } else { run[0] }).collect_vec();
    }
}

/// The figures as text, if they fit.
fn lay_out(figures: &[Figure<'_>]) -> Option<Vec<String>> {
    let mut columns =
        distinct(figures.iter().flat_map(|it| &it.cells).map(|&(slot, text)| (slot, width(text))));
    let column = |columns: &[(Slot, usize)], slot| columns.partition_point(|it| it.0 < slot);
    let extent = |columns: &[(Slot, usize)], [first, last]: [Slot; 2]| -> Range<usize> {
        let offset = |end| columns[..end].iter().map(|it| it.1 + 1).sum::<usize>();
        offset(column(columns, first))..offset(column(columns, last) + 1) - 1
    };
    for bracket in figures.iter().flat_map(|figure| &figure.brackets) {
        let lack =
            (width(&bracket.label) + 4).saturating_sub(extent(&columns, bracket.slots).len());
        let [first, last] = bracket.slots.map(|slot| column(&columns, slot));
        columns[first].1 += lack / 2;
        columns[last].1 += lack - lack / 2;
    }
    let total: usize = columns.iter().map(|it| it.1 + 1).sum();
    let height = |figure: &Figure<'_>| figure.brackets.iter().map(|it| it.row).max().unwrap_or(0);
    if total - 1 > MAX_DRAWING_WIDTH || figures.iter().any(|it| height(it) > MAX_HEIGHT) {
        return None;
    }

    let render = |figure: &Figure<'_>| {
        let mut rows = vec![String::new(); height(figure) + 1];
        let mut put = |row: usize, start: usize, text: String| {
            let gap = " ".repeat(start - width(&rows[row]));
            rows[row].extend([gap, text]);
        };
        for &(slot, text) in &figure.cells {
            let extent = extent(&columns, [slot; 2]);
            put(0, extent.start + (extent.len() - width(text)) / 2, text.into());
        }
        for Bracket { slots, label, row, is_heavy } in &figure.brackets {
            let extent = extent(&columns, *slots);
            let [left, line, right] =
                if *is_heavy { ["┗", "━", "┛"] } else { ["└", "─", "┘"] };
            let spare = extent.len() - width(label) - 4;
            let (before, after) = (line.repeat(spare / 2), line.repeat(spare - spare / 2));
            put(*row, extent.start, format!("{left}{before} {label} {after}{right}"));
        }
        rows.join("\n")
    };
    Some(figures.iter().map(render).collect_vec())
}

fn figure<'a>(grammar: &'a Grammar, derivation: &Derivation) -> Figure<'a> {
    let Derivation { nodes, dot, focus, .. } = derivation;
    let (first, decisive) = (nodes[*focus].first, derivation.decisive);
    let mut figure = Figure { cells: vec![(Slot(*dot, Cell::Dot), "•")], brackets: Vec::new() };
    // For each node: its slots, its row, and how many rules of one symbol end in it.
    let mut placed: Vec<([Slot; 2], usize, usize)> = Vec::new();
    let mut empties = 0;
    for (index, node) in nodes.iter().enumerate().take(focus + 1).skip(first) {
        let name = grammar.name(node.symbol);
        if node.rule.is_none() {
            let slot = Slot(node.leaves.start, Cell::Leaf);
            figure.cells.push((slot, name));
            placed.push(([slot; 2], 0, 0));
            empties = 0;
            continue;
        }
        let children = || node.children.iter().map(|&child| placed[child - first]);
        let slots = match (children().next(), children().next_back()) {
            (Some(eldest), Some(youngest)) => [eldest.0[0], youngest.0[1]],
            _ => {
                let slot = Slot(node.leaves.start, Cell::Empty(empties));
                figure.cells.push((slot, "ε"));
                empties += 1;
                [slot; 2]
            }
        };
        let is_heavy = index == decisive;
        let mut row = 1 + children().map(|child| child.1).max().unwrap_or_default();
        let chain = match *node.children.as_slice() {
            [only] if !is_heavy => placed[only - first].2 + 1,
            _ => 0,
        };
        let mut label = name.to_owned();
        if chain > MAX_CHAIN {
            figure.brackets.pop();
            row -= 1;
            label.insert_str(0, "… ");
        }
        figure.brackets.push(Bracket { slots, label, row, is_heavy });
        placed.push((slots, row, chain));
    }
    if nodes[*focus].leaves.end == *dot {
        figure.cells.push((Slot(*dot, Cell::Leaf), grammar.name(derivation.leaves()[*dot])));
    }
    figure.cells.sort_indirectly();
    figure
}

fn width(text: &str) -> usize {
    text.chars().count()
}
