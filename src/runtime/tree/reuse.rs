//! Incremental parsing: parsing an edited text with the help of its old tree.
//!
//! Every few kilobytes, a parse stores a *mark* in its tree: a snapshot of the lexer's state and of
//! the parser's stack. A reparse is an ordinary parse from the start of the new text. If it reaches
//! an old mark in the same state as that mark, it would repeat the old parse for as long as the
//! text is unchanged. So instead it copies the old entries up to a later mark, and continues from
//! there.
//!
//! ```text
//! old marks   0      1      2      3      4      5      6      7
//! text        ──────────────────────edit──────────────────────────
//! reparse     ═══copied═════┴──────parsed────────┴════copied═══┴──
//! ```
//!
//! Only ranges without errors are copied, and copying stops far enough before an error or the edit
//! for a repair to look back. So every error is found and repaired again, and the result is the
//! same as that of a full parse.

use super::super::Span;
use super::super::error::Outcome;
use super::super::kinds::{LexerState, Tag};
use super::super::lr::Machine;
use super::super::lr::grammar::Values;
use super::super::lr::rests::TOKENS_KEPT;
use super::Tree;
use super::builder::{IS_STATE, Leftovers, TreeBuilder};
use super::laying::Gap;
use super::log::{Entry, Log};
use super::matches::Matches;
use alloc::vec::Vec;
use core::ops::Range;

/// The distance in bytes between marks. A deeper stack makes a mark larger, so each symbol on it
/// adds `STRIDE_PER_SYMBOL` to the distance.
const STRIDE: usize = 2048;
const STRIDE_PER_SYMBOL: usize = 32;

/// The smaller distance between marks in text that a reparse has to parse, since the next edit is
/// likely to be there too.
const STRIDE_NEAR_EDITS: usize = 128;

/// How many bytes a lexer may inspect outside its matches: one character after them, and a line end
/// or a byte-order mark before them.
const MARGIN: usize = 4;

/// Extra capacity for the log. An edit seldom adds more entries than this, so the log is seldom
/// reallocated.
const SPARE_ROOM: usize = 256;

/// What a tree keeps for the next parse.
#[derive(Clone, Default)]
pub struct Marks {
    all: Vec<Mark>,
    /// The emptied vectors of the previous tree, kept for their capacity. Touching fresh memory
    /// would take longer than all the copying.
    spare: (Vec<Entry>, Vec<Gap>),
}

#[derive(Clone)]
struct Mark {
    offset: usize,
    /// The length of the log.
    len: usize,
    lexer: LexerState,
    symbols: Vec<Symbol>,
    /// For so many symbols from the bottom, `state` is a state. Recursive ascent does not know the
    /// states above those, and puts the number of each symbol there instead.
    known_states: usize,
    /// The furthest offset that the lexer has inspected since the previous mark, or `None` if there
    /// has been an error since then.
    reach: Option<usize>,
}

/// A symbol on the stack.
#[derive(Clone, Copy)]
struct Symbol {
    state: usize,
    span: Span,
    /// The symbol's entries are `first..end` in the log.
    first: usize,
    end: usize,
    /// During a parse, this is the slot that the symbol's last node had when the mark was made. In
    /// a finished tree, it is the amount that later reductions have added to the slots of all the
    /// symbol's top-level nodes.
    slot: Tag,
}

impl Mark {
    /// Converts each [`Symbol::slot`] from one of its two meanings to the other.
    fn flip_slots(&mut self, log: &Log) {
        for symbol in self.symbols.iter_mut().filter(|it| it.first < it.end) {
            symbol.slot = log.entries[symbol.end - 1].slot.wrapping_sub(symbol.slot);
        }
    }

    /// Whether parsing the same text from either mark would build the same nodes.
    fn agrees_with(&self, other: &Self) -> bool {
        let form = |it: &Symbol, offset: usize| {
            (it.state, it.first == it.end, it.span.start == it.span.end, it.span.end == offset)
        };
        let others = other.symbols.iter().map(|it| form(it, other.offset));
        self.lexer == other.lexer && self.symbols.iter().map(|it| form(it, self.offset)).eq(others)
    }
}

/// The old tree, and the edit that has been made to its text.
pub struct Old {
    tree: Tree,
    marks: Vec<Mark>,
    replaced: Range<usize>,
    inserted: usize,
    /// The first mark that the reparse has not passed.
    next: usize,
}

impl Old {
    /// `len` is the length of the new text. If that does not match the old text and the edit,
    /// nothing is reused.
    pub fn new(mut tree: Tree, replaced: Range<usize>, inserted: usize, len: usize) -> Self {
        let (mut marks, old_len) = (core::mem::take(&mut tree.marks.all), tree.row.end);
        let is_within = replaced.start <= replaced.end && replaced.end <= old_len;
        let is_right = is_within && len.checked_sub(inserted) == Some(old_len - replaced.len());
        // Copying handles only 32-bit offsets, so a longer text is parsed in full.
        if !is_right || len.max(old_len) > u32::MAX as usize {
            marks.clear();
        }
        Self { tree, marks, replaced, inserted, next: 0 }
    }

    /// Computes the states of the marks that have only symbols, by running the tables over those.
    fn find_states<V: Values>(&mut self, machine: &Machine<V>) {
        let (tables, start) = (machine.tables(), machine.row_under(machine.depth));
        // Most of a mark's stack is that of the mark before it. So for each slot this keeps the
        // latest transition: from a state, by a symbol, to a state.
        let mut previous: Vec<(usize, usize, usize)> = Vec::new();
        for mark in self.marks.iter_mut().filter(|mark| mark.known_states != usize::MAX) {
            previous.resize(mark.symbols.len(), (usize::MAX, 0, 0));
            let mut state = start;
            for (index, (it, previous)) in mark.symbols.iter_mut().zip(&mut previous).enumerate() {
                if index >= mark.known_states {
                    if (previous.0, previous.1) != (state, it.state) {
                        *previous =
                            (state, it.state, tables.row(tables.transition(state, it.state)));
                    }
                    it.state = previous.2;
                }
                state = it.state;
            }
            mark.known_states = usize::MAX;
        }
    }

    /// The offset of an old mark in the new text. A mark inside the edit maps to the start of the
    /// edit.
    fn offset_of(&self, mark: &Mark) -> usize {
        let after = mark.offset.checked_sub(self.replaced.end + MARGIN);
        after.map_or(mark.offset.min(self.replaced.start), |after| {
            self.replaced.start + self.inserted + MARGIN + after
        })
    }

    /// Whether the parse between the previous mark and this one had no error, and looked only at
    /// text that is unchanged.
    fn is_reusable(&self, index: usize) -> bool {
        self.marks.get(index).and_then(|mark| mark.reach).is_some_and(|reach| {
            reach + MARGIN <= self.replaced.start
                || self.marks[index - 1].offset >= self.replaced.end + MARGIN
        })
    }

    /// The range of old marks across which entries can be copied. It starts at a mark that agrees
    /// with `here`, and is `None` if there is no such mark or nothing to copy.
    fn stretch_from(&mut self, here: &Mark) -> Option<Range<usize>> {
        let is_here = |mark: &Mark| self.offset_of(mark) == here.offset;
        let from = self.next;
        self.marks.get(from).filter(|mark| is_here(mark) && mark.agrees_with(here))?;
        let last = (from..).find(|&index| !self.is_reusable(index + 1))?;
        let tokens = |mark: &Mark| self.tree.rank(mark.len);
        let bound = tokens(&self.marks[last]).checked_sub(TOKENS_KEPT)?;
        let end = self.marks[..=last].partition_point(|mark| tokens(mark) < bound);
        (end > from + 1).then_some(from..end)
    }
}

/// The marks of the current parse. This is stored in the lexer.
#[derive(Default)]
pub struct Marking {
    /// The offset at which the parser is to rest next.
    pub due: usize,
    /// The furthest offset that the lexer has inspected since the last mark.
    pub reach: usize,
    marks: Vec<Mark>,
    /// Whether there has been no recovery since the last mark. `errors` is the number of errors
    /// before that mark.
    is_clean: bool,
    errors: usize,
    old: Option<Old>,
}

/// The lexer during a pause between two tokens. `state` is `None` if lexing could not be resumed
/// from here.
pub struct Resting<'a> {
    pub offset: usize,
    pub state: Option<LexerState>,
    pub matches: &'a mut Matches,
}

impl Marking {
    pub fn begin(&mut self, old: Option<Old>) {
        self.old = old;
    }

    /// Makes a mark if one is due, and copies as much as possible from the old tree. If it has
    /// copied anything, it returns the offset and the state at which the lexer must continue, and
    /// the number of tokens that were copied.
    pub fn rest<V: Values>(
        &mut self,
        machine: Option<&mut Machine<V>>,
        lexer: Resting,
    ) -> Option<(usize, LexerState, usize)> {
        let offset = lexer.offset;
        // A GLR parser may have several stacks for a long time. Each attempt to rest costs it some
        // time, so it tries less often.
        self.due = offset + if machine.is_some() { 1 } else { STRIDE / 8 };
        let machine =
            machine.filter(|it| it.is_at_rest() && it.context.spans.get(0).end == offset)?;
        if let Some(old) = &mut self.old {
            old.find_states(machine);
        }
        let (errors, stack) = (machine.errors.reported.len(), machine.symbols());
        let builder = machine.values.tree()?;
        let here = self.mark(offset, lexer.state?, stack, builder, errors);

        self.pass_old_marks(offset);
        let stretch = self.old.as_mut().and_then(|old| old.stretch_from(&here));
        if stretch.is_some() || offset >= self.next_own() {
            (self.is_clean, self.errors, self.reach) = (true, errors, 0);
            self.marks.push(here);
        }
        let tokens = stretch.and_then(|stretch| self.copy(stretch, builder, lexer.matches));
        let last = self.marks.last()?;
        let resumed = tokens.map(|tokens| (last.offset, last.lexer.clone(), tokens));
        if resumed.is_some() {
            machine.set_symbols(&mut last.symbols.iter().map(|it| (it.state, it.span)));
        }
        let passed = offset.max(last.offset) + 1;
        self.due = self.pass_old_marks(passed).min(self.next_own()).max(passed);
        resumed
    }

    fn mark(
        &mut self,
        offset: usize,
        lexer: LexerState,
        stack: Vec<(usize, Span)>,
        builder: &mut TreeBuilder,
        errors: usize,
    ) -> Mark {
        builder.settle();
        self.note_cut(builder.leftovers.cut_to.take());
        let symbol = |(under, (state, span))| {
            let (first, end) = builder.stretch(under);
            let slot = if first < end { builder.log.entries[end - 1].slot } else { 0 };
            Symbol { state, span, first, end, slot }
        };
        let symbols = stack.into_iter().enumerate().map(symbol).collect();
        let reach = (self.is_clean && errors == self.errors).then_some(self.reach.max(offset));
        Mark { offset, len: builder.log.len(), lexer, symbols, known_states: usize::MAX, reach }
    }

    // only: Ascent
    /// Makes a mark for recursive ascent, which knows the symbols on its stack but not the states.
    #[inline(never)]
    pub fn leave(&mut self, builder: &mut TreeBuilder, Resting { offset, state, .. }: Resting) {
        self.due = offset + 1;
        let end = builder.log.len().checked_sub(1).map_or(0, |last| builder.log.span(last).end);
        let Some(state) = state.filter(|_| end == offset) else { return };
        let symbols = builder.symbols.iter().skip(1).take(builder.depth.saturating_sub(1));
        let known_states = symbols.clone().take_while(|&it| it & IS_STATE != 0).count();
        let symbols = symbols.chain([&builder.top]).take(builder.depth).enumerate();
        let stack = symbols.map(|(under, it)| ((it & !IS_STATE) as usize, builder.span_of(under)));
        let stack = stack.collect();
        let here = Mark { known_states, ..self.mark(offset, state, stack, builder, 0) };
        self.marks.push(here);
        (self.is_clean, self.reach, self.due) = (true, 0, self.next_own());
    }

    /// The offset at which the next mark is due, unless an old mark comes first.
    fn next_own(&self) -> usize {
        let least = if self.old.is_some() { STRIDE_NEAR_EDITS } else { STRIDE };
        let stride = |last: &Mark| least + STRIDE_PER_SYMBOL * last.symbols.len();
        self.marks.last().map_or(0, |last| last.offset + stride(last))
    }

    /// Skips the old marks before `offset`, and returns the offset of the next one.
    fn pass_old_marks(&mut self, offset: usize) -> usize {
        let Some(old) = &mut self.old else { return usize::MAX };
        old.next += old.marks[old.next..].partition_point(|mark| old.offset_of(mark) < offset);
        old.marks.get(old.next).map_or(usize::MAX, |mark| old.offset_of(mark))
    }

    /// Removes the marks whose nodes recovery has popped. `len` is the length to which it truncated
    /// the log.
    fn note_cut(&mut self, len: Option<usize>) {
        if let Some(len) = len {
            while self.marks.pop_if(|mark| mark.len > len).is_some() {}
            self.is_clean = false;
        }
    }

    /// Copies the entries and gaps between the first and the last of these old marks. The first
    /// must agree with the latest new mark. Returns the number of tokens copied.
    fn copy(
        &mut self,
        marks: Range<usize>,
        builder: &mut TreeBuilder,
        matches: &mut Matches,
    ) -> Option<usize> {
        let (entries, gaps) = &mut self.old.as_mut()?.tree.marks.spare;
        move_into(entries, &mut builder.log.entries);
        move_into(gaps, &mut matches.all);
        let (old, here) = (self.old.as_ref()?, self.marks.last()?.clone());
        let (from, to) = (&old.marks[marks.start], &old.marks[marks.end - 1]);
        let (shift, log) = (Shift { from, here: &here }, &mut builder.log);
        // The copied nodes already have their final slots, so the nodes on the stack are given
        // theirs too.
        for (symbol, was) in here.symbols.iter().zip(&from.symbols) {
            log.add_to_slots(symbol.first, symbol.end, was.slot);
        }
        shift.entries(&old.tree, to, log, &mut builder.leftovers);
        shift.gaps(&old.tree, to, &mut matches.all);
        for mark in &old.marks[marks.start + 1..marks.end] {
            let mut mark = shift.mark(mark);
            mark.flip_slots(log);
            self.marks.push(mark);
        }
        // The old parse added to these slots after the last mark. This parse may go differently
        // from there, so those additions are undone.
        let last = self.marks.last()?;
        for (symbol, was) in last.symbols.iter().zip(&to.symbols) {
            log.add_to_slots(symbol.first, symbol.end, was.slot.wrapping_neg());
        }
        builder.firsts = last.symbols.iter().map(|symbol| symbol.first as u32).collect();
        builder.depth = last.symbols.len();
        Some(old.tree.rank(to.len) - old.tree.rank(from.len))
    }
}

/// Moves `items` into the allocation of the empty vector `spare`, if that is larger than its own.
fn move_into<T>(spare: &mut Vec<T>, items: &mut Vec<T>) {
    if spare.capacity() > items.capacity() {
        spare.append(items);
        core::mem::swap(spare, items);
    }
}

/// Translates offsets and indices of the old parse, after the mark `from`, into those of the new
/// parse, after the mark `here` that agrees with it.
struct Shift<'a> {
    from: &'a Mark,
    here: &'a Mark,
}

impl Shift<'_> {
    /// Appends the old entries up to the mark `to`. Most are copied in bulk. A node needs
    /// individual work only if its parent is not among them, or began before the mark `from`.
    fn entries(&self, old: &Tree, to: &Mark, log: &mut Log, leftovers: &mut Leftovers) {
        let (from, by) = (self.from, self.here.offset.wrapping_sub(self.from.offset) as u32);
        log.entries.reserve_exact(old.log.len() - from.len + SPARE_ROOM);
        log.entries.extend(old.log.entries[from.len..to.len].iter().map(|it| Entry {
            start: it.start.wrapping_add(by),
            end: it.end.wrapping_add(by),
            ..*it
        }));
        leftovers.copies.push(self.here.len..log.len());
        let (known, mut end) = (leftovers.insides.len(), to.len);
        while end > from.len {
            let old_first = old.node(end - 1).entries().start;
            let (first, index) = (self.index(old_first), self.index(end - 1));
            log.entries[index].extent = (index + 1 - first) as u32;
            if old_first < from.len {
                log.set_span(index, self.span(old_first, old.log.span(end - 1)));
                end -= 1;
            } else {
                leftovers.insides.extend((first < index).then_some(first..index));
                end = old_first;
            }
        }
        leftovers.insides[known..].reverse();
    }

    /// Appends the old gaps up to the mark `to`, converted back into matches.
    fn gaps(&self, old: &Tree, to: &Mark, matches: &mut Vec<Gap>) {
        let all = &old.row.gaps;
        let before = |mark: &Mark| all.partition_point(|gap| (gap.key as usize) < 2 * mark.len);
        matches.reserve_exact(all.len() - before(self.from) + SPARE_ROOM);
        let mut last_end = self.from.offset;
        matches.extend(all[before(self.from)..before(to)].iter().map(|gap| {
            let index = gap.key as usize / 2;
            let before = old.log.entries.get(index.wrapping_sub(1)).map_or(0, |it| it.end as usize);
            let start = core::mem::replace(&mut last_end, gap.offset()).max(before);
            Gap::new(self.offset(start), gap.kind(), index - self.from.len + self.here.len + 1)
        }));
    }

    #[inline]
    fn offset(&self, offset: usize) -> usize {
        offset - self.from.offset + self.here.offset
    }

    /// Translates an index into the log. If it is before the mark, it must be the first entry of a
    /// symbol on the stack.
    #[inline]
    fn index(&self, index: usize) -> usize {
        match index.checked_sub(self.from.len) {
            Some(after) => self.here.len + after,
            None => self.symbols_from(index)[0].first,
        }
    }

    /// Translates the span of a symbol that begins at the entry `first`, and ends at or after the
    /// mark.
    #[inline]
    fn span(&self, first: usize, Span { start, end }: Span) -> Span {
        let start = match start >= self.from.offset {
            true => self.offset(start),
            false => {
                let mut spans = self.symbols_from(first).iter().map(|symbol| symbol.span);
                spans.find(|it| it.start != it.end).map_or(self.here.offset, |it| it.start)
            }
        };
        Span { start, end: self.offset(end) }
    }

    #[cold]
    fn symbols_from(&self, first: usize) -> &[Symbol] {
        &self.here.symbols[self.from.symbols.partition_point(|symbol| symbol.first < first)..]
    }

    fn mark(&self, mark: &Mark) -> Mark {
        let symbol = |(under, it): (usize, &Symbol)| Symbol {
            span: match it.span.end < self.from.offset {
                true => self.here.symbols[under].span,
                false => self.span(it.first, it.span),
            },
            first: self.index(it.first),
            end: self.index(it.end),
            ..*it
        };
        Mark {
            offset: self.offset(mark.offset),
            len: self.index(mark.len),
            lexer: mark.lexer.clone(),
            known_states: usize::MAX,
            symbols: mark.symbols.iter().enumerate().map(symbol).collect(),
            reach: mark.reach.map(|reach| self.offset(reach)),
        }
    }
}

impl Outcome<Tree> {
    /// Stores the marks in the tree. This must be called before the leaves are laid.
    pub fn with_marks(mut self, marking: &mut Marking) -> Self {
        if let Some(tree) = self.value() {
            marking.note_cut(tree.leftovers.as_ref().and_then(|it| it.cut_to));
            marking.marks.retain(|mark| mark.len < tree.log.len());
            marking.marks.iter_mut().for_each(|mark| mark.flip_slots(&tree.log));
            let Marking { marks: mut all, old, .. } = core::mem::take(marking);
            // Copying needs two marks, so a single one is not worth keeping.
            all.truncate(if all.len() > 1 { usize::MAX } else { 0 });
            all.shrink_to_fit();
            let mut spare =
                old.map(|it| (it.tree.log.entries, it.tree.row.gaps)).unwrap_or_default();
            spare.0.clear();
            spare.1.clear();
            tree.marks = Marks { all, spare };
        }
        self
    }
}
