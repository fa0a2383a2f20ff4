//! Putting a lexer back to an earlier token.
//!
//! To copy the lexer's state before every token would slow valid input down. So the [`Reader`]
//! takes a *checkpoint* every few tokens, and comes to any token after one by reading again. It
//! then *skims*: it finds the tokens, but runs no token's block. What the parser has answered about
//! `%contextual` tokens is kept with the checkpoint, so the second reading is the same as the first.

use super::super::error::account::Indentation;
use super::super::explain::source::Source;
use super::super::input::{END, INVALID, Oracle, Request, Skim};
use super::super::lr::rests::{Rests, TOKENS_KEPT};
use super::super::span::Span;
use alloc::{collections::VecDeque, vec::Vec};

/// A repair looks no further back or ahead than this, so a stream keeps only twice as much.
pub const MOST_BYTES: usize = 256 << 10;

/// A lexer, as a repair holds it. With the provided methods it cannot be put back. It is no more
/// public than the types of a scanner's own fields need be.
pub(in super::super::super) trait Rewind: Rests {
    const REWINDS: bool = false;

    /// The lexer's offset and its whole state.
    type Mark;

    /// `None` in a state to which it cannot come back.
    fn mark(&self) -> Option<Self::Mark> {
        None
    }

    /// `false`, with nothing changed, if a stream has gone on to another reader since.
    fn rewind(&mut self, _: &Self::Mark) -> bool {
        false
    }

    /// Whether it is sure to read on as it would from the mark.
    fn is_at(&self, _: &Self::Mark) -> bool {
        false
    }

    fn offset(&self) -> usize {
        0
    }

    fn source(&self) -> Source<'_> {
        Source::default()
    }

    /// Moves to an offset within its source, and keeps its state.
    fn go_to(&mut self, _offset: usize) {}

    /// How often a stream has changed its reader or its text. It cannot go back across that.
    fn changes(&self) -> u32 {
        0
    }

    /// The number of its start condition.
    fn condition(&self) -> usize {
        0
    }

    /// The number of bytes from one checkpoint to the next.
    fn stride(&self) -> usize {
        256
    }

    /// Whether the tokens ahead depend on more than the offset.
    fn has_state(&self) -> bool {
        false
    }

    /// A stream is to keep so many bytes before its latest match.
    fn keep(&mut self, _bytes: usize) {}

    /// While it is on trial, it does nothing that [`Self::rewind`] could not undo. Returns whether
    /// it was.
    fn set_on_trial(&mut self, _: bool) -> bool {
        false
    }

    /// Lets `scan` read a text in place of the input, if an action could change the lexer's state.
    /// It is given by a token, and an index among the texts of that.
    fn scan_text(
        &mut self,
        _text: [usize; 2],
        _scan: &mut dyn FnMut(&mut Self) -> usize,
    ) -> Option<usize> {
        None
    }

    /// Under `%layout`, the indentation of a line that has given no token yet.
    fn line_start(&self) -> Option<Indentation> {
        None
    }

    /// Whether edits still bear on how lines are indented.
    fn has_mended_blocks(&self) -> bool {
        false
    }

    /// Tells `%layout` that this token has been inserted.
    fn note_inserted(&mut self, _token: usize) {}

    fn note_deleted(&mut self, _token: usize) {}
}

/// In the place of a lexer, for tokens that are given.
impl Rewind for () {
    type Mark = ();
}

impl Request<'_> {
    pub fn withheld(&self) -> Option<usize> {
        self.skim.as_ref()?.withheld
    }
}

impl Skim {
    pub fn new(stop_at: usize) -> Self {
        Self { stop_at, has_stopped: false, only: None, withheld: None, outermost: None }
    }

    /// Whether the lexer is to stop before a match at `offset`, in this start condition.
    pub fn stops(&mut self, offset: usize, condition: usize) -> bool {
        if self.outermost.is_none_or(|outermost| outermost.0 == condition) {
            self.outermost = Some((condition, offset));
        }
        self.has_stopped = offset >= self.stop_at;
        self.has_stopped
    }

    /// Whether the block of this token is not to run.
    pub fn withholds(&mut self, token: usize, span: Span) -> bool {
        let is_withheld = self.only.as_ref().is_none_or(|only| only.contains(&(token, span)));
        self.withheld = is_withheld.then_some(token);
        is_withheld
    }
}

/// Runs the lexer once. It gives the token's number and span, and drops its value.
pub type Scan<'a, L> = &'a mut dyn FnMut(&mut L, Request) -> (usize, Span);

/// A token that has been read without its value.
#[derive(Clone, Copy)]
pub struct Skimmed {
    pub number: usize,
    pub span: Span,
    /// Its block has not run.
    pub is_withheld: bool,
    /// Where its text begins, if it is to be deleted. A string that a start condition has gathered
    /// goes whole, though its span may be only its closing quote.
    pub first: usize,
}

/// The next token, unless it would begin at `stop_at` or later.
pub fn skim<L: Rewind>(
    lexer: &mut L,
    scan: Scan<L>,
    fits: Oracle,
    stop_at: usize,
) -> Option<Skimmed> {
    let (condition, mut skim) = (lexer.condition(), Skim::new(stop_at));
    let (number, span) = scan(lexer, Request { fits, skim: Some(&mut skim) });
    let opened = skim.outermost.filter(|_| lexer.condition() == condition);
    (!skim.has_stopped).then(|| Skimmed {
        number: skim.withheld.unwrap_or(number),
        span,
        is_withheld: skim.withheld.is_some(),
        first: opened.map_or(span.start, |opened| opened.1.min(span.start)),
    })
}

/// Passes over the text from `start` to `end`, in the state that the skipped text before it gives.
pub fn jump<L: Rewind>(lexer: &mut L, scan: Scan<L>, start: usize, end: usize) {
    skim(lexer, scan, &mut |_| Some(false), start);
    lexer.go_to(end);
}

/// Passes over text that is no token. Its beginning may have been deleted already.
pub fn skip<L: Rewind>(lexer: &mut L, scan: Scan<L>, text: Span) {
    jump(lexer, scan, text.start, text.end);
    lexer.note_deleted(INVALID);
}

/// Takes from the lexer's state all trace of `token`, which it has just read from the mark `before`.
/// A token without text cannot be deleted from the text, so the lexer stays behind it.
pub fn erase<L: Rewind>(lexer: &mut L, scan: Scan<L>, before: Option<&L::Mark>, token: Skimmed) {
    let (end, has_text) = (lexer.offset(), token.first < token.span.end);
    if lexer.has_state() && has_text && before.is_some_and(|mark| lexer.rewind(mark)) {
        jump(lexer, scan, token.first, end);
    }
    // A fault of the indentation is no token of its line.
    if has_text || token.number != INVALID {
        lexer.note_deleted(token.number);
    }
}

/// Gives the lexer the state that it would have after one of the token's so many `texts`, and returns the
/// index of that. If it reads none of them as that token here, it stays as it is. `None` means that
/// the token cannot be written here, since its usual text would be another token.
pub fn insert<L: Rewind>(
    lexer: &mut L,
    scan: Scan<L>,
    token: usize,
    texts: usize,
) -> Option<usize> {
    let Some(before) = lexer.mark() else { return Some(0) };
    let (was_on_trial, mut is_another) = (lexer.set_on_trial(true), false);
    let scan = &mut |lexer: &mut L| {
        let skimmed = skim(lexer, scan, &mut |other| Some(other == token), usize::MAX);
        skimmed.map_or(END, |skimmed| skimmed.number)
    };
    let index = (0..texts).position(|index| {
        let found = lexer.scan_text([token, index], scan).unwrap_or(token);
        is_another |= index == 0 && found > INVALID;
        found == token || !lexer.rewind(&before)
    });
    lexer.set_on_trial(was_on_trial);
    lexer.note_inserted(token);
    index.or((!is_another).then_some(0))
}

struct Checkpoint<M> {
    mark: M,
    offset: usize,
    /// How many tokens had been read.
    count: usize,
    /// The count at which an edit has come, which reading again would not repeat.
    edited_at: usize,
    answers: Vec<bool>,
}

/// A token that has been read before.
pub struct Earlier<M> {
    pub before: M,
    pub token: Skimmed,
    /// How many tokens have been read since `before`.
    pub distance: usize,
}

/// A lexer, with checkpoints among its latest tokens.
pub struct Reader<'l, L: Rewind> {
    pub lexer: &'l mut L,
    /// How many tokens have been read.
    pub count: usize,
    /// The offset at which the next checkpoint is taken.
    due: usize,
    /// The lexer's changes at the last one.
    changes: u32,
    checkpoints: VecDeque<Checkpoint<L::Mark>>,
    /// The first checkpoint since the last edit, from which any later token can be found. It has no
    /// answers, so every `%contextual` token is taken to fit.
    anchor: Option<Checkpoint<L::Mark>>,
}

impl<'l, L: Rewind> Reader<'l, L> {
    #[inline]
    pub fn new(lexer: &'l mut L) -> Self {
        lexer.keep(2 * MOST_BYTES);
        Self { lexer, count: 0, due: 0, changes: 0, checkpoints: VecDeque::new(), anchor: None }
    }

    /// Lets `next` read one token.
    #[inline(always)]
    pub fn read<I>(&mut self, fits: Oracle, next: impl FnOnce(&mut L, Oracle) -> I) -> I {
        if L::REWINDS && (self.lexer.offset() >= self.due || self.lexer.changes() != self.changes) {
            self.take_checkpoint();
        }
        self.count += 1;
        let checkpoints = &mut self.checkpoints;
        next(self.lexer, &mut |token| {
            let answer = fits(token);
            if let Some(checkpoint) = checkpoints.back_mut() {
                checkpoint.answers.extend(answer);
            }
            answer
        })
    }

    #[inline(never)]
    fn take_checkpoint(&mut self) {
        self.drop_anchor();
        let Some(checkpoint @ Checkpoint { count, offset, .. }) = self.checkpoint() else { return };
        while self.checkpoints.get(1).is_some_and(|second| second.count + TOKENS_KEPT <= count) {
            self.checkpoints.pop_front();
        }
        self.checkpoints.push_back(checkpoint);
        (self.due, self.changes) = (offset + self.lexer.stride(), self.lexer.changes());
    }

    fn checkpoint(&self) -> Option<Checkpoint<L::Mark>> {
        let (mark, offset, count) = (self.lexer.mark()?, self.lexer.offset(), self.count);
        Some(Checkpoint { mark, offset, count, edited_at: usize::MAX, answers: Vec::new() })
    }

    /// Makes the present place the anchor, unless there is one.
    pub fn drop_anchor(&mut self) {
        if self.anchor.is_none() {
            self.anchor = self.checkpoint();
        }
    }

    /// The lexer has come to its present place by an edit.
    pub fn note_edit(&mut self) {
        self.note_move(true);
    }

    fn note_move(&mut self, is_edit: bool) {
        let count = self.count;
        while self.checkpoints.back().is_some_and(|last| last.count >= count) {
            self.checkpoints.pop_back();
        }
        if let Some(last) = self.checkpoints.back_mut() {
            last.edited_at = last.edited_at.min(count);
        }
        self.anchor.take_if(|anchor| is_edit || anchor.count >= count);
        self.due = 0;
    }

    /// The lexer has passed over so many tokens, to which no repair is going to go back.
    pub fn note_passed(&mut self, tokens: usize) {
        if tokens > 0 {
            self.checkpoints.clear();
            (self.count, self.due) = (self.count + tokens, 0);
        }
    }

    /// Puts the lexer back before the token that it has read last, if it can.
    pub fn unread(&mut self, scan: Scan<L>) -> Option<Skimmed> {
        let wanted = self.count.checked_sub(1)?;
        let (last, now) = (self.checkpoints.len().checked_sub(1)?, self.lexer.offset());
        let earlier = self.replay(scan, Some(last), now, &|count, _| count == wanted)?;
        self.go_back(&earlier);
        Some(earlier.token)
    }

    /// Finds the token whose text begins at `start`. It leaves the lexer anywhere. `now` is the
    /// offset after the last token that counts as read.
    pub fn find(
        &mut self,
        scan: Scan<L>,
        start: usize,
        now: usize,
        far: bool,
    ) -> Option<Earlier<L::Mark>> {
        let is_wanted = &|_, span: Span| span.start >= start && span.start < span.end;
        let index = self.checkpoints.iter().rposition(|it| it.offset <= start);
        let near = index.and_then(|_| self.replay(scan, index, now, is_wanted));
        // Further back it would depend on where the checkpoints happen to lie.
        let near = near.filter(|found| found.distance <= TOKENS_KEPT);
        let found = near.or_else(|| far.then(|| self.replay(scan, None, now, is_wanted))?);
        found.filter(|found| found.token.span.start == start)
    }

    /// Goes on from before a token, as if that and all after it had never been read.
    pub fn go_back(&mut self, earlier: &Earlier<L::Mark>) {
        self.lexer.rewind(&earlier.before);
        self.count -= earlier.distance;
        self.note_move(false);
    }

    /// Goes on as if the text from `start` up to the lexer were not there, if it can.
    pub fn delete_since(&mut self, scan: Scan<L>, start: usize) {
        let Some(present) = self.lexer.mark().filter(|_| self.lexer.has_state()) else { return };
        let end = self.lexer.offset();
        let Some(earlier) = self.find(scan, start, end, false) else {
            self.lexer.rewind(&present);
            return;
        };
        self.go_back(&earlier);
        self.note_edit();
        // What it skips on the way has been noted for the tree already.
        let was_on_trial = self.lexer.set_on_trial(true);
        jump(self.lexer, scan, earlier.token.first, end);
        self.lexer.set_on_trial(was_on_trial);
        self.lexer.note_deleted(earlier.token.number);
    }

    /// Reads again from a checkpoint or else from the anchor, up to the token for whose count and span `is_wanted` holds.
    fn replay(
        &mut self,
        scan: Scan<L>,
        index: Option<usize>,
        now: usize,
        is_wanted: &dyn Fn(usize, Span) -> bool,
    ) -> Option<Earlier<L::Mark>> {
        let checkpoint = index.map_or(self.anchor.as_ref(), |index| self.checkpoints.get(index))?;
        let next = index.and_then(|index| self.checkpoints.get(index + 1));
        let (lexer, next) = (&mut *self.lexer, next.map_or(self.count, |next| next.count));
        let counts = checkpoint.count..next.min(checkpoint.edited_at);
        let (present, is_near) =
            (lexer.mark(), now.saturating_sub(checkpoint.offset) <= MOST_BYTES);
        if !(is_near && lexer.rewind(&checkpoint.mark)) {
            return None;
        }
        let was_on_trial = lexer.set_on_trial(true);
        let (mut answers, mut found) = (checkpoint.answers.iter().copied(), None);
        for count in counts {
            let Some(before) = lexer.mark() else { break };
            let fits = &mut |_| answers.next().or(Some(true));
            let Some(token) = skim(lexer, scan, fits, usize::MAX) else { break };
            if is_wanted(count, token.span) {
                found = Some(Earlier { before, token, distance: self.count - count });
                break;
            }
        }
        lexer.set_on_trial(was_on_trial);
        if let Some(present) = present {
            lexer.rewind(&present);
        }
        found
    }
}
