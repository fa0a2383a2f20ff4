//! What a parser did: as the rows of a table, or as steps for the playground to draw.

use super::Task;
use crate::analysis::lr::StateId;
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use std::ops::Range;

/// Rows are kept so that they can be aligned, so their number and their size are bounded.
const MAX_ROWS: usize = 200_000;
const MAX_BYTES: usize = 100_000_000;

/// A stack or an input is shown up to this many symbols, which keeps a trace linear.
pub const WINDOW: usize = 16;

/// An item is shown up to this many symbols on each side of its dot.
const ITEM_WINDOW: usize = 500;

/// The default records nothing.
#[derive(Default)]
pub struct Trace {
    enabled: bool,
    bytes: usize,
    /// The heading comes first.
    pub rows: Vec<Vec<String>>,
    /// Whether rows were left out at the end.
    pub cut: bool,
    pub steps: Steps,
}

/// All steps are counted, but only those `wanted` are kept.
#[derive(Default)]
pub struct Steps {
    pub wanted: Range<usize>,
    pub count: usize,
    pub list: Vec<Step>,
}

/// An LR, GLR or LL parser, just before it acts.
pub struct Step {
    /// The position of the lookahead in the input.
    pub position: usize,
    /// There is one stack, unless the parser is GLR.
    pub stacks: Vec<Stack>,
    /// Top-down: where it is in the rule that it parses.
    pub item: Option<ItemId>,
    /// Top-down: how many nodes it has begun. A list is one node, however often it goes round.
    pub nodes: usize,
    pub action: Action,
}

/// A stack's entries from the top down, up to one more than the [`WINDOW`]. The bottom of an LR
/// stack has no symbol, and a top-down parser has no states.
pub type Stack = Vec<(Option<SymbolId>, Option<StateId>)>;

#[derive(Clone)]
pub enum Action {
    /// Each with the state that it leads to.
    Shift(StateId),
    Reduce(RuleId, StateId),
    /// These two are taken on all the stacks of a GLR parser.
    ShiftAll,
    ReduceAll(Vec<RuleId>),
    Predict(RuleId),
    Match(SymbolId),
    /// A list has no further round.
    Leave(SymbolId),
    Accept,
    Error,
}

impl Action {
    pub fn text(&self, grammar: &Grammar) -> String {
        match self {
            Self::Shift(state) => format!("shift {state}"),
            Self::Reduce(rule, _) => format!("reduce {rule} ({})", grammar.rule_text(*rule)),
            Self::ShiftAll => "shift".into(),
            Self::ReduceAll(rules) => {
                format!("reduce {}", front(rules.iter().map(RuleId::to_string)))
            }
            Self::Predict(rule) => format!("predict {rule} ({})", grammar.rule_text(*rule)),
            Self::Match(token) => format!("match {}", grammar.name(*token)),
            Self::Leave(list) => format!("leave {}", grammar.name(*list)),
            Self::Accept => "accept".into(),
            Self::Error => "error".into(),
        }
    }
}

impl Trace {
    pub fn new(enabled: bool) -> Self {
        Self { enabled, ..Self::default() }
    }

    /// A trace that keeps the `wanted` steps, and no rows.
    pub fn stepping(wanted: Range<usize>) -> Self {
        Self { steps: Steps { wanted, ..Steps::default() }, ..Self::default() }
    }

    /// Starts the table afresh.
    pub fn heading(&mut self, titles: &[&str]) {
        *self = Self { enabled: self.enabled, ..Self::stepping(self.steps.wanted.clone()) };
        self.row(|| titles.iter().map(|&title| title.into()).collect());
    }

    pub fn is_on(&self) -> bool {
        self.enabled && !self.cut
    }

    pub fn is_stepping(&self) -> bool {
        !self.steps.wanted.is_empty()
    }

    pub fn keeps_next_step(&self) -> bool {
        self.steps.wanted.contains(&self.steps.count)
    }

    /// Records one action of an LR or LL parser, both as a step and as a row.
    #[inline(always)]
    pub fn act(&mut self, &Task { grammar, tokens, .. }: &Task, step: impl Fn() -> Step) {
        self.row(|| {
            let Step { position, stacks, action, .. } = step();
            let entries = stacks[0].iter().map(|&(symbol, state)| {
                let words =
                    [symbol.map(|it| grammar.name(it).into()), state.map(|it| it.to_string())];
                front(words.into_iter().flatten())
            });
            vec![stack(entries), input(grammar, tokens, position), action.text(grammar)]
        });
        self.step(step);
    }

    #[inline(always)]
    pub fn step(&mut self, step: impl FnOnce() -> Step) {
        if self.keeps_next_step() {
            self.steps.list.push(step());
        }
        self.steps.count += 1;
    }

    #[inline(always)]
    pub fn row(&mut self, cells: impl FnOnce() -> Vec<String>) {
        self.cut = self.rows.len() == MAX_ROWS || self.bytes > MAX_BYTES;
        if self.is_on() {
            let cells = cells();
            self.bytes += cells.iter().map(|cell| size_of::<String>() + cell.len()).sum::<usize>();
            self.rows.push(cells);
        }
    }
}

/// The first words of a sequence.
pub fn front<S: Into<String>>(words: impl Iterator<Item = S>) -> String {
    window(words).join(" ")
}

/// A stack, given from the top, with its top at the right.
pub fn stack<S: Into<String>>(from_top: impl Iterator<Item = S>) -> String {
    let mut words = window(from_top);
    words.reverse();
    words.join(" ")
}

fn window<S: Into<String>>(words: impl Iterator<Item = S>) -> Vec<String> {
    let mut words: Vec<String> = words.take(WINDOW + 1).map(Into::into).collect();
    if let Some(last) = words.get_mut(WINDOW) {
        *last = "…".into();
    }
    words
}

/// The input from `position` on.
pub fn input(grammar: &Grammar, tokens: &[SymbolId], position: usize) -> String {
    let rest = tokens.iter().chain(&[SymbolId::END]).skip(position);
    front(rest.map(|&token| grammar.name(token)))
}

/// An item such as `E: E • '+' T`, without the token that chooses among start symbols.
pub fn item(grammar: &Grammar, item: ItemId) -> String {
    let rule = &grammar.rules[grammar.rule_of(item)];
    let hidden = if rule.lhs == grammar.accept() { rule.rhs.len() - 2 } else { 0 };
    let (before, after) = rule.rhs.split_at(grammar.dot(item));
    let near = |side: &mut dyn Iterator<Item = &SymbolId>| {
        let mut words = Vec::from_iter(side.take(ITEM_WINDOW).map(|&symbol| grammar.name(symbol)));
        words.extend(side.next().map(|_| "…"));
        words
    };
    let mut words = near(&mut before.iter().skip(hidden).rev());
    words.reverse();
    words.push("•");
    words.extend(near(&mut after.iter().skip(hidden.saturating_sub(before.len()))));
    format!("{}: {}", grammar.name(rule.lhs), words.join(" "))
}
