//! Rewinding a lexer to an earlier token.
//!
//! Copying the lexer's state before every token would slow down valid input. So the [`Reader`]
//! takes a *checkpoint* only every few tokens, and reaches any later token by lexing again from
//! there. In doing so it *skims*: it finds the tokens, but does not run the blocks that compute
//! their values. The parser's answers about `%contextual` tokens are stored with the checkpoint, so
//! the second reading gives the same tokens as the first.

use super::super::error::account::Indentation;
use super::super::explain::source::Source;
use super::super::input::{END, INVALID, Oracle, Request, Skim};
use super::super::lr::rests::{Rests, TOKENS_KEPT};
use super::super::span::Span;
use alloc::{collections::VecDeque, vec::Vec};

/// A repair looks at most this far back or ahead, so a stream has to keep only twice this much.
pub const MOST_BYTES: usize = 256 << 10;

/// What a repair needs from a lexer. The default methods describe one that cannot be rewound. The
/// trait's visibility is restricted so that the types of a scanner's `%field`s, which are part of
/// `Mark`, need not be public.
pub(in super::super::super) trait Rewind: Rests {
    const REWINDS: bool = false;

    /// The lexer's offset and its whole state.
    type Mark;

    /// Saves the lexer's position and state. Returns `None` in a state that cannot be restored.
    fn mark(&self) -> Option<Self::Mark> {
        None
    }

    /// Restores a mark. Returns `false` and changes nothing if a stream has switched readers since.
    fn rewind(&mut self, _: &Self::Mark) -> bool {
        false
    }

    /// Whether the lexer is certain to give the same tokens from here as from the mark.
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

    /// How many times a stream has switched readers or changed its text. It cannot be rewound
    /// across such a change.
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

    /// Tells a stream to keep this many bytes before its latest match.
    fn keep(&mut self, _bytes: usize) {}

    /// Turns speculative lexing on or off, and returns the previous setting. While it is on, the
    /// lexer does nothing that [`Self::rewind`] could not undo.
    fn set_on_trial(&mut self, _: bool) -> bool {
        false
    }

    /// Calls `scan` with a sample text of a token in place of the input, so that the token's action
    /// can update the lexer's state. Returns `None` if no action could change that state. `_text`
    /// is the token's number and the index of one of its sample texts.
    fn scan_text(
        &mut self,
        _text: [usize; 2],
        _scan: &mut dyn FnMut(&mut Self) -> usize,
    ) -> Option<usize> {
        None
    }

    /// With `%layout`, the indentation of the current line, if it has not given a token yet.
    fn line_start(&self) -> Option<Indentation> {
        None
    }

    /// Whether an earlier repair still affects how `%layout` treats indentation.
    fn has_mended_blocks(&self) -> bool {
        false
    }

    /// Tells `%layout` that this token has been inserted.
    fn note_inserted(&mut self, _token: usize) {}

    fn note_deleted(&mut self, _token: usize) {}
}

/// Used in place of a lexer when the caller supplies the tokens.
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

/// Reads one token. Returns its number and span, and drops its value.
pub type Scan<'a, L> = &'a mut dyn FnMut(&mut L, Request) -> (usize, Span);

/// A token that has been read without its value.
#[derive(Clone, Copy)]
pub struct Skimmed {
    pub number: usize,
    pub span: Span,
    /// Whether the token has a block, which was skipped.
    pub is_withheld: bool,
    /// The offset from which to delete the token. A string that was collected in a start condition
    /// is deleted as a whole, even if the token's span is only its closing quote.
    pub first: usize,
}

/// Skims the next token. Returns `None` if it would begin at `stop_at` or later.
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

/// Moves the lexer past the text from `start` to `end`, without lexing it. Skipped text before
/// `start` is still lexed, since it can change the lexer's state.
pub fn jump<L: Rewind>(lexer: &mut L, scan: Scan<L>, start: usize, end: usize) {
    skim(lexer, scan, &mut |_| Some(false), start);
    lexer.go_to(end);
}

/// Moves the lexer past text that is not a token. The beginning of that text may already have been
/// deleted.
pub fn skip<L: Rewind>(lexer: &mut L, scan: Scan<L>, text: Span) {
    jump(lexer, scan, text.start, text.end);
    lexer.note_deleted(INVALID);
}

/// Undoes the effect of `token` on the lexer's state, and leaves the lexer just after it. The lexer
/// has just read it, starting from the mark `before`. An empty token has no text to delete, so for
/// one of those the lexer is not rewound.
pub fn erase<L: Rewind>(lexer: &mut L, scan: Scan<L>, before: Option<&L::Mark>, token: Skimmed) {
    let (end, has_text) = (lexer.offset(), token.first < token.span.end);
    if lexer.has_state() && has_text && before.is_some_and(|mark| lexer.rewind(mark)) {
        jump(lexer, scan, token.first, end);
    }
    // An indentation error does not count as one of its line's tokens.
    if has_text || token.number != INVALID {
        lexer.note_deleted(token.number);
    }
}

/// Puts the lexer in the state that it would have after reading the inserted `token`. It tries the
/// token's sample texts, of which there are `texts`, and returns the index of the first that is
/// read as that token. If none is, the state is unchanged and the result is 0. `None` means that
/// the token cannot be inserted here, since its first text would be read as another token.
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
    /// The token count at which the input was edited. Lexing again would not repeat the edit, so
    /// this checkpoint is valid only up to there.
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

/// A lexer, together with checkpoints that cover its most recent tokens.
pub struct Reader<'l, L: Rewind> {
    pub lexer: &'l mut L,
    /// How many tokens have been read.
    pub count: usize,
    /// The offset at which the next checkpoint is taken.
    due: usize,
    /// The value of [`Rewind::changes`] at the last checkpoint.
    changes: u32,
    checkpoints: VecDeque<Checkpoint<L::Mark>>,
    /// The first checkpoint since the last edit, from which any later token can be found. It stores
    /// no answers, so lexing from it assumes that the parser accepts every `%contextual` token.
    anchor: Option<Checkpoint<L::Mark>>,
}

impl<'l, L: Rewind> Reader<'l, L> {
    #[inline]
    pub fn new(lexer: &'l mut L) -> Self {
        lexer.keep(2 * MOST_BYTES);
        Self { lexer, count: 0, due: 0, changes: 0, checkpoints: VecDeque::new(), anchor: None }
    }

    /// Reads one token with `next`, after taking a checkpoint if one is due.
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

    /// Sets the anchor to the current position, unless there already is an anchor.
    pub fn drop_anchor(&mut self) {
        if self.anchor.is_none() {
            self.anchor = self.checkpoint();
        }
    }

    /// Records that an edit has moved the lexer to its current position.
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

    /// Records that the lexer has skipped this many tokens. No repair will go back to them.
    pub fn note_passed(&mut self, tokens: usize) {
        if tokens > 0 {
            self.checkpoints.clear();
            (self.count, self.due) = (self.count + tokens, 0);
        }
    }

    /// Rewinds the lexer to just before the token that it read last, if it can.
    pub fn unread(&mut self, scan: Scan<L>) -> Option<Skimmed> {
        let wanted = self.count.checked_sub(1)?;
        let (last, now) = (self.checkpoints.len().checked_sub(1)?, self.lexer.offset());
        let earlier = self.replay(scan, Some(last), now, &|count, _| count == wanted)?;
        self.go_back(&earlier);
        Some(earlier.token)
    }

    /// Finds the earlier token whose text begins at `start`. The caller must not rely on the
    /// lexer's position afterwards. `now` is the offset after the last token that counts as read.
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
        // Whether a more distant token is found would depend on where the checkpoints happen to be.
        let near = near.filter(|found| found.distance <= TOKENS_KEPT);
        let found = near.or_else(|| far.then(|| self.replay(scan, None, now, is_wanted))?);
        found.filter(|found| found.token.span.start == start)
    }

    /// Rewinds to just before a token, as if it and all later tokens had never been read.
    pub fn go_back(&mut self, earlier: &Earlier<L::Mark>) {
        self.lexer.rewind(&earlier.before);
        self.count -= earlier.distance;
        self.note_move(false);
    }

    /// If possible, gives the lexer the state that it would have if the text from `start` to its
    /// position had been deleted.
    pub fn delete_since(&mut self, scan: Scan<L>, start: usize) {
        let Some(present) = self.lexer.mark().filter(|_| self.lexer.has_state()) else { return };
        let end = self.lexer.offset();
        let Some(earlier) = self.find(scan, start, end, false) else {
            self.lexer.rewind(&present);
            return;
        };
        self.go_back(&earlier);
        self.note_edit();
        // The text that is skipped on the way has already been recorded for the tree.
        let was_on_trial = self.lexer.set_on_trial(true);
        jump(self.lexer, scan, earlier.token.first, end);
        self.lexer.set_on_trial(was_on_trial);
        self.lexer.note_deleted(earlier.token.number);
    }

    /// Lexes again from the checkpoint at `index`, or from the anchor if that is `None`, until it
    /// finds a token whose count and span satisfy `is_wanted`.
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
