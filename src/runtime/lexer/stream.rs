//! A lexer's position in a reader. Only a part of the input, the *window*, is kept in memory.
//!
//! The window holds the current match and a little text before it, and always ends at a character
//! boundary. It grows only when the automaton has reached its end and could continue. So the lexer
//! makes no unnecessary read, and the result does not depend on how the input is divided into
//! reads. Text in the window beyond the last match also stays in the reader's buffer, for whoever
//! reads next.

use super::cursor::{Cursor, Next, Progress, Range};
use super::error::{Cause, LexError};
use super::source::{Owned, Places, Source, Wanted};
use super::tables::Tables;
use super::unput::Returned;
use alloc::{sync::Arc, vec::Vec};
use core::borrow::Borrow;

extern crate std;

use std::io::{BufRead, Write};

/// The DFA's generated code returns this if it would have to backtrack, or needs more input.
pub const UNSURE: u32 = u32::MAX;

/// How many bytes are kept before a match, so that errors in them can still get a line and a
/// column.
const HISTORY: usize = 4 << 10;
const MAX_READERS: usize = 1_000;

/// `UNPUTS` tells whether the scanner uses `unput`. If it does not, the code for that is compiled
/// out.
pub struct Stream<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> {
    /// The window is shared with the running action, so that `yytext` need not borrow the lexer.
    pub(super) window: Arc<T::Owned>,
    /// A spare reference to the window, which is lent to each action in turn. That avoids changing
    /// the atomic reference count for every action.
    pub(super) share: Option<Arc<T::Owned>>,
    pub start: usize,
    pub end: usize,
    pub(super) source: Source<R>,
    /// The readers that are suspended until a pushed one ends, each with its window and its
    /// position in that window.
    outer: Vec<(Source<R>, Arc<T::Owned>, usize)>,
    /// How many bytes have left the window, over all readers. It starts at a high value, since
    /// `unput` can lower it.
    passed: usize,
    /// The readers that the current action has pushed. The switch happens before the next match, so
    /// that the current one stays valid.
    pub(super) pushed: Vec<Source<R>>,
    /// How many times the lexer has switched readers.
    pub switches: u32,
    pub(super) returned: Returned,
    /// Whether the lexer writes to standard output, which must then be flushed before each read.
    prints: bool,
    /// Buffered text for standard output. It is flushed before any code runs that may print.
    pub copies: Vec<u8>,
    /// How many bytes are kept before a match.
    pub(super) history: usize,
    /// How many times the window's text has been modified or truncated.
    pub(super) edits: u32,
    pub(super) trial: Trial,
    /// The real input, saved while a repair makes the lexer read an inserted token.
    pub(super) interrupted: Option<Interrupted<T>>,
}

/// Whether a repair is lexing speculatively. The lexer must then do nothing that rewinding cannot
/// undo.
#[derive(Clone, Copy, PartialEq)]
pub enum Trial {
    Off,
    On,
    /// The lexer has had to skip an irreversible step, so it cannot tell which tokens follow.
    Blocked,
}

pub struct Interrupted<T: Owned + ?Sized> {
    pub window: Arc<T::Owned>,
    pub span: Range,
    pub base: isize,
    pub has_ended: bool,
    pub places: Places,
}

impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Stream<T, R, UNPUTS> {
    pub fn new(reader: R, prints: bool) -> Self {
        Self {
            window: Arc::new(T::empty()),
            share: None,
            start: 0,
            end: 0,
            source: Source::new(reader),
            outer: Vec::new(),
            passed: 1 << 30,
            pushed: Vec::new(),
            switches: 0,
            returned: Returned::default(),
            prints,
            copies: Vec::new(),
            history: HISTORY,
            edits: 0,
            trial: Trial::Off,
            interrupted: None,
        }
    }

    #[inline(always)]
    fn cursor(&self) -> Cursor<'_, T> {
        Cursor { input: (*self.window).borrow(), start: self.start, end: self.end }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.cursor().bytes()
    }

    #[inline(always)]
    pub fn text(&self) -> &T {
        self.cursor().text()
    }

    /// A reference to the window, from which an action can borrow `yytext`.
    #[inline(always)]
    pub fn lend(&mut self) -> Arc<T::Owned> {
        self.share.take().unwrap_or_else(|| self.window.clone())
    }

    /// Keeps `share` for the next action, unless this one has changed the window.
    #[inline(always)]
    pub fn take_back(&mut self, share: Arc<T::Owned>) {
        if Arc::ptr_eq(&share, &self.window) {
            self.share = Some(share);
        }
    }

    /// The text of the match, borrowed from a reference that [`Self::lend`] has returned.
    #[inline(always)]
    pub fn text_in<'w>(&self, window: &'w T::Owned) -> &'w T {
        &window.borrow()[self.start..self.end]
    }

    /// The offset in the reader of the byte at `at` in the window.
    #[inline(always)]
    pub fn offset(&self, at: usize) -> usize {
        at.saturating_add_signed(self.source.base)
    }

    #[inline(always)]
    pub fn span(&self) -> Range {
        self.offset(self.start)..self.offset(self.end)
    }

    #[inline(always)]
    pub fn first(&self) -> Option<char> {
        self.cursor().first()
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        self.move_end(|cursor| cursor.advance());
    }

    pub fn keep(&mut self, at: usize, count: usize) {
        self.move_end(|cursor| cursor.keep(at, count));
    }

    pub fn give_back(&mut self, count: usize) {
        self.move_end(|cursor| cursor.give_back(count));
    }

    pub fn less(&mut self, length: usize) {
        self.move_end(|cursor| _ = cursor.less(length));
    }

    /// `input()`: returns a character that `unput` has put back, or else the next character, which
    /// is added to the match.
    #[inline]
    pub fn input(&mut self) -> Option<T::Unit> {
        if UNPUTS && !self.returned.bytes.is_empty() {
            return self.take_returned().map(T::unit);
        }
        if self.end == self.bytes().len() && !self.fill() {
            return None;
        }
        let (c, from) = (self.cursor().input.character(self.end)?, self.offset(self.end));
        self.advance();
        if UNPUTS {
            self.returned.take(from, self.offset(self.end));
        }
        Some(T::unit(c))
    }

    /// For `yyless` in an action that holds `text`.
    pub fn holding<'s, 'w>(&'s mut self, text: &'w T) -> Holding<'s, 'w, T, R, UNPUTS> {
        Holding { stream: self, text }
    }

    #[inline(always)]
    fn move_end(&mut self, change: impl FnOnce(&mut Cursor<'_, T>)) {
        let mut cursor = self.cursor();
        change(&mut cursor);
        self.end = cursor.end;
    }

    #[inline(always)]
    pub fn at_line_start(&self) -> bool {
        if UNPUTS && self.returned.edge.0 == Some(self.progress(self.end)) {
            return self.returned.edge.1;
        }
        self.cursor().at_line_start()
    }

    #[inline(always)]
    pub fn skip_byte_order_mark(&mut self) -> bool {
        self.end == 0 && self.skip_mark()
    }

    #[cold]
    fn skip_mark(&mut self) -> bool {
        while self.bytes().len() < 3 && b"\xef\xbb".starts_with(self.bytes()) && self.fill() {}
        let is_mark = self.cursor().skip_byte_order_mark();
        self.end += if is_mark { 3 } else { 0 };
        is_mark
    }

    #[inline(always)]
    pub fn unexpected(&self) -> Cause {
        self.cursor().unexpected()
    }

    pub fn failed<Token>(&mut self, cause: Cause) -> Next<Token> {
        let _ = self.flush();
        Some((Err(LexError::new(cause)), self.span()))
    }

    /// The line and the column of the byte at `at` in the window.
    #[inline(always)]
    pub fn place(&mut self, at: usize) -> (usize, usize) {
        if at == self.bytes().len() {
            self.look_past_return();
        }
        self.source.places.line_and_column((*self.window).borrow().as_ref(), at)
    }

    /// Only the next character tells whether a CR at the window's end is the end of its line.
    #[cold]
    fn look_past_return(&mut self) {
        if self.bytes().ends_with(b"\r") {
            self.read(&|_| false);
        }
    }

    /// `yylineno`
    #[inline(always)]
    pub fn line(&mut self) -> usize {
        self.place(self.end).0.saturating_sub(if UNPUTS { self.returned.lines } else { 0 })
    }

    /// The first character of the match. In a lexer of bytes, one outside ASCII is returned as
    /// `Err`.
    #[cold]
    pub fn culprit(&self) -> Option<Result<char, u8>> {
        self.first().map(|c| if T::IS_STR || c.is_ascii() { Ok(c) } else { Err(c as u8) })
    }

    /// The line and the column at `offset` in the reader, if the window still holds that.
    pub fn locate(&mut self, offset: usize) -> Option<(usize, usize)> {
        let at = self.index(offset)?;
        // Once there have been several readers, an offset does not tell which one it belongs to.
        (self.switches == 0 || at == self.end).then(|| self.place(at))
    }

    /// The text at `span` in the reader. It is returned only if it is so recent that it would be in
    /// the window however the input had been divided into reads.
    pub fn recent_text(&self, span: Range) -> Option<&[u8]> {
        let start = self.index(span.start).filter(|start| start + HISTORY >= self.start)?;
        self.bytes().get(start..self.index(span.end)?)
    }

    /// Where the byte at `offset` in the reader lies in the window.
    pub(super) fn index(&self, offset: usize) -> Option<usize> {
        offset.checked_add_signed(-self.source.base).filter(|&at| at <= self.bytes().len())
    }

    /// The rule with the longest match at `self.end`, and the length of that match, or 0 and 0 if
    /// no rule matches. This reads as much input as it needs, which may move the window. `None`
    /// means that a pushed reader has ended, and the lexer has returned to the previous one.
    #[inline(never)]
    pub fn longest<S: Copy + Into<u32>>(
        &mut self,
        tables: &Tables<'_, S>,
        entry: usize,
    ) -> Result<Option<(u32, usize)>, Cause> {
        let (mut state, mut length, mut best) = (tables.entries[entry].into() as usize, 0, (0, 0));
        loop {
            let rest = &self.bytes()[self.end..];
            if !rest.is_empty() {
                state = tables.resume(state, rest, &mut length, &mut best);
                if state == 0 || !tables.goes_on(state, tables.alphabet.classes) {
                    return Ok(Some(best));
                }
            }
            // The first bytes of a character may be enough to tell that it is no part of the match.
            let is_match = length > 0 && best.1 == length;
            let may_go_on = |bytes: &[u8]| {
                !is_match || tables.goes_on(state, tables.alphabet.classes_beginning(bytes))
            };
            if !self.fill_if(&may_go_on) {
                break;
            }
        }
        let is_at_end = self.end == self.bytes().len();
        let has_fault = self.source.fault.is_some() && (length == 0 || best.1 < length);
        if (has_fault || is_at_end && !self.outer.is_empty()) && self.is_barred() {
            return Err(core::fmt::Error.into());
        }
        // A match that a read error or invalid UTF-8 has cut short is not a token.
        if let Some((cause, length)) = self.source.fault.take_if(|_| has_fault) {
            self.start = self.bytes().len();
            self.end = self.start + length;
            self.replace(self.start..self.start, &b"????"[..length]);
            self.edits = self.edits.wrapping_add(1);
            return Err(cause);
        }
        if let Some(outer) = self.outer.pop_if(|_| is_at_end) {
            self.passed = self.progress(self.end);
            self.source.close(0);
            (self.source, self.window, self.end) = outer;
            (self.start, self.share, self.switches) =
                (self.end, None, self.switches.saturating_add(1));
            return Ok(None);
        }
        Ok(Some(best))
    }

    /// Reads more text into the window, unless the reader has ended or has an error. This may
    /// discard old text, which changes the indices in the window.
    pub fn fill(&mut self) -> bool {
        self.fill_if(&|_| true)
    }

    fn fill_if(&mut self, wanted: Wanted) -> bool {
        if self.start > 4 * self.history {
            let mut gone = self.start - self.history;
            while !self.cursor().input.is_boundary(gone) {
                gone -= 1;
            }
            self.source.places.forget((*self.window).borrow().as_ref(), gone);
            self.replace(0..gone, b"");
            self.shift(-(gone as isize));
        }
        self.read(wanted)
    }

    fn read(&mut self, wanted: Wanted) -> bool {
        let flushed = self.prints.then(|| self.flush().and_then(|()| std::io::stdout().flush()));
        if let Some(Err(error)) = flushed {
            self.copies.clear();
            self.source.fail(error.into());
        }
        self.share = None;
        self.source.read::<T>(Arc::make_mut(&mut self.window), wanted)
    }

    pub(super) fn replace(&mut self, range: Range, bytes: &[u8]) {
        self.share = None;
        T::replace(Arc::make_mut(&mut self.window), range, bytes);
    }

    /// Updates the indices after the window's contents have moved by `distance` bytes.
    pub(super) fn shift(&mut self, distance: isize) {
        self.start = self.start.wrapping_add_signed(distance);
        self.end = self.end.wrapping_add_signed(distance);
        self.source.base = self.source.base.saturating_sub(distance);
        self.passed = self.passed.saturating_add_signed(-distance);
    }

    pub fn push(&mut self, reader: R) {
        self.pushed.push(Source::new(reader));
    }

    pub fn depth(&self) -> usize {
        self.outer.len() + self.pushed.len()
    }

    /// Carries out the `unput`s and the pushes of readers that the last action has requested.
    #[inline(always)]
    pub fn settle(&mut self) {
        if UNPUTS && !self.returned.bytes.is_empty() {
            self.put_back();
        }
        if !self.pushed.is_empty() {
            self.switch();
        }
    }

    #[cold]
    fn switch(&mut self) {
        if self.is_barred() {
            return;
        }
        (self.share, self.switches) = (None, self.switches.saturating_add(1));
        for mut source in core::mem::take(&mut self.pushed) {
            if self.outer.len() == MAX_READERS {
                source.fail("too many readers are pushed on each other".into());
            }
            let window = core::mem::replace(&mut self.window, Arc::new(T::empty()));
            self.outer.push((core::mem::replace(&mut self.source, source), window, self.end));
            self.passed = self.progress(self.end) + 1;
            (self.start, self.end) = (0, 0);
        }
    }

    /// Called before an irreversible step. If the lexer is lexing speculatively, this marks it as
    /// blocked and returns `true`, and the caller must skip the step.
    fn is_barred(&mut self) -> bool {
        if self.trial == Trial::On {
            self.trial = Trial::Blocked;
        }
        self.trial == Trial::Blocked
    }

    /// Closes all readers, leaving in each the text that the lexer has not used.
    fn close_readers(&mut self) {
        let given_back = if self.returns_what_was_read() { self.returned.bytes.len() } else { 0 };
        self.source.close(self.bytes().len() - self.end + given_back);
        for (mut source, window, end) in self.outer.drain(..) {
            source.close((*window).borrow().as_ref().len() - end);
        }
    }

    #[inline(always)]
    pub fn echo(&mut self) {
        match &(*self.window).borrow().as_ref()[self.start..self.end] {
            &[byte] => self.copies.push(byte),
            text => self.copies.extend_from_slice(text),
        }
    }

    /// Buffers the output of `print!` or `println!`. `end` is the line end, if there is one.
    #[inline(always)]
    pub fn print(&mut self, text: core::fmt::Arguments<'_>, end: &[u8]) {
        let _ = self.copies.write_fmt(text);
        self.copies.extend_from_slice(end);
    }

    #[inline(always)]
    pub fn flush(&mut self) -> std::io::Result<()> {
        if !self.copies.is_empty() {
            std::io::stdout().write_all(&self.copies)?;
            self.copies.clear();
        }
        Ok(())
    }
}

impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Drop for Stream<T, R, UNPUTS> {
    fn drop(&mut self) {
        // An action may have panicked with text still to be printed.
        let _ = self.flush();
        self.close_readers();
    }
}

impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Progress for Stream<T, R, UNPUTS> {
    #[inline(always)]
    fn progress(&self, at: usize) -> usize {
        self.passed.wrapping_add(at)
    }

    fn terminate(&mut self) {
        let has_ended = self.source.has_ended && self.end == self.bytes().len();
        if has_ended && self.outer.is_empty() && self.trial != Trial::Off || self.is_barred() {
            return;
        }
        self.edits = self.edits.wrapping_add(u32::from(!has_ended));
        self.close_readers();
        self.replace(self.end..self.bytes().len(), b"");
        self.pushed.clear();
        self.returned = Returned::default();
    }
}

pub struct Holding<'s, 'w, T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> {
    stream: &'s mut Stream<T, R, UNPUTS>,
    text: &'w T,
}

impl<'w, T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Holding<'_, 'w, T, R, UNPUTS> {
    pub fn less(self, length: usize) -> (&'w T, usize, Range) {
        self.stream.less(length.min(self.text.as_ref().len()));
        let length = self.stream.end - self.stream.start;
        (&self.text[0..length], length, self.stream.span())
    }
}
