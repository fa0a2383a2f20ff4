//! A lexer's place in a reader, of which it holds only a window.
//!
//! The window ends at a character's end, and holds the match and a little before it. It grows only
//! when the automaton has come to its end and could go on, so no read is made that is not needed,
//! and how the reads cut the input changes nothing.

use super::cursor::{Cursor, Next, Progress, Range};
use super::error::{Cause, LexError};
use super::source::{Owned, Source};
use super::tables::Tables;
use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::borrow::Borrow;

extern crate std;

use std::io::BufRead;
// only: Copies
use std::io::Write;

/// What the automaton's code gives where it would have to go back, or to see more of the input.
pub const UNSURE: u32 = u32::MAX;

/// So much is kept before a match, to find the places of errors in it.
const HISTORY: usize = 4 << 10;
const MAX_READERS: usize = 1_000;

pub struct Stream<'input, T: Owned + ?Sized> {
    /// An action shares it, so that `yytext` does not borrow the lexer.
    pub window: Rc<T::Owned>,
    pub start: usize,
    pub end: usize,
    pub source: Source<'input>,
    /// The readers that wait for a pushed one to end, each with its window and its place in that.
    outer: Vec<(Source<'input>, Rc<T::Owned>, usize)>,
    /// The bytes of all readers that have left the window. It starts high, since `unput` lowers it.
    passed: usize,
    /// What an action has asked for. It is done before the next match, to leave this one whole.
    pushed: Vec<Source<'input>>,
    has_switched: bool,
    // only: Unput
    pub(super) returned: Returned,
    // only: Copies
    /// What is to go to standard output, before any code runs that may print.
    pub copies: Vec<u8>,
}

// only: Unput
#[derive(Default)]
pub struct Returned {
    /// What the action in hand has given back. The last is to be read first.
    pub bytes: Vec<u8>,
    /// The progress at which such text starts, and whether the match before it ended a line.
    pub edge: (Option<usize>, bool),
    /// The offsets of what `input()` has taken last.
    pub taken: (usize, usize),
}

// only: Unput
impl Returned {
    pub fn take(&mut self, from: usize, to: usize) {
        self.taken = (if self.taken.1 == from { self.taken.0 } else { from }, to);
    }
}

impl<'input, T: Owned + ?Sized> Stream<'input, T> {
    pub fn new(reader: impl BufRead + 'input) -> Self {
        Self {
            window: Rc::new(T::empty()),
            start: 0,
            end: 0,
            source: Source::new(Box::new(reader)),
            outer: Vec::new(),
            passed: 1 << 30,
            pushed: Vec::new(),
            has_switched: false,
            // only: Unput
            returned: Default::default(),
            // only: Copies
            copies: Vec::new(),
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

    /// The match, in a copy of the window's `Rc`.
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

    // only: Input
    /// `input()`: what `unput` gave back, or else the next character, which joins the match.
    pub fn input(&mut self) -> Option<T::Unit> {
        // only: Unput
        if let Some(c) = self.take_returned() {
            return Some(T::unit(c));
        }
        if self.end == self.bytes().len() && !self.fill() {
            return None;
        }
        let (c, from) = (self.cursor().input.character(self.end)?, self.offset(self.end));
        self.advance();
        // only: Unput
        self.returned.take(from, self.offset(self.end));
        Some(T::unit(c))
    }

    /// For `yyless` in an action that holds `text`.
    pub fn holding<'s, 'w>(&'s mut self, text: &'w T) -> Holding<'s, 'w, 'input, T> {
        Holding(self, text)
    }

    #[inline(always)]
    fn move_end(&mut self, change: impl FnOnce(&mut Cursor<'_, T>)) {
        let mut cursor = self.cursor();
        change(&mut cursor);
        self.end = cursor.end;
    }

    #[inline(always)]
    pub fn at_line_start(&self) -> bool {
        // only: Unput
        if self.returned.edge.0 == Some(self.progress(self.end)) {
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
        // only: Copies
        let _ = self.flush();
        Some((Err(LexError::new(cause)), self.span()))
    }

    /// The line and the column of the byte at `at` in the window.
    #[inline(always)]
    pub fn place(&mut self, at: usize) -> (usize, usize) {
        self.source.position.at((*self.window).borrow().as_ref(), at)
    }

    /// The character at which the match starts, or its byte if that is none.
    #[cold]
    pub fn culprit(&self) -> Option<Result<char, u8>> {
        self.first().map(|c| if T::IS_STR || c.is_ascii() { Ok(c) } else { Err(c as u8) })
    }

    /// The line and the column at `offset` in the reader, if the window still holds that.
    pub fn locate(&mut self, offset: usize) -> Option<(usize, usize)> {
        let at =
            offset.checked_add_signed(-self.source.base).filter(|&at| at <= self.bytes().len())?;
        let is_on_whole_line = self.source.base <= 0
            || at >= self.source.position.at
            || self.bytes()[..at].contains(&b'\n')
            || !self.bytes()[at..self.source.position.at].contains(&b'\n');
        // Among several readers, an offset does not tell which it is of.
        (is_on_whole_line && (!self.has_switched || at == self.end)).then(|| self.place(at))
    }

    /// The rule with the longest match at `self.end`, and its length; or 0 and 0. This reads as far
    /// as it must, which moves the window. After `None` the lexer stands in another reader.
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
                if state == 0 || tables.is_final(state) {
                    return Ok(Some(best));
                }
            }
            if !self.fill() {
                break;
            }
        }
        // A match that the fault has cut short is no token.
        if let Some((cause, length)) = self.source.fault.take_if(|_| length == 0 || best.1 < length)
        {
            self.start = self.bytes().len();
            self.end = self.start + length;
            T::replace(Rc::make_mut(&mut self.window), self.start..self.start, &b"????"[..length]);
            return Err(cause);
        }
        let is_at_end = self.end == self.bytes().len();
        if let Some(outer) = self.outer.pop_if(|_| is_at_end) {
            self.passed = self.progress(self.end);
            (self.source, self.window, self.end) = outer;
            self.start = self.end;
            return Ok(None);
        }
        Ok(Some(best))
    }

    /// Adds to the window, unless the reader has ended or has a fault.
    pub fn fill(&mut self) -> bool {
        // only: Copies
        if let Err(error) = self.flush().and_then(|()| std::io::stdout().flush()) {
            self.copies.clear();
            self.source.fail(error.into());
        }
        if self.start > 4 * HISTORY {
            let mut gone = self.start - HISTORY;
            while !self.cursor().input.is_boundary(gone) {
                gone -= 1;
            }
            self.source.position.forget((*self.window).borrow().as_ref(), gone);
            T::replace(Rc::make_mut(&mut self.window), 0..gone, b"");
            self.shift(-(gone as isize));
        }
        self.source.read::<T>(Rc::make_mut(&mut self.window))
    }

    /// All in the window has moved by `distance`.
    pub(super) fn shift(&mut self, distance: isize) {
        self.start = self.start.wrapping_add_signed(distance);
        self.end = self.end.wrapping_add_signed(distance);
        self.source.base = self.source.base.saturating_sub(distance);
        self.passed = self.passed.saturating_add_signed(-distance);
    }

    pub fn push(&mut self, reader: impl BufRead + 'input) {
        self.pushed.push(Source::new(Box::new(reader)));
    }

    pub fn depth(&self) -> usize {
        self.outer.len() + self.pushed.len()
    }

    /// Does what the last action has asked for.
    #[inline(always)]
    pub fn settle(&mut self) {
        // only: Unput
        if !self.returned.bytes.is_empty() {
            self.put_back();
        }
        if !self.pushed.is_empty() {
            self.switch();
        }
    }

    #[cold]
    fn switch(&mut self) {
        self.has_switched = true;
        for mut source in core::mem::take(&mut self.pushed) {
            if self.outer.len() == MAX_READERS {
                source.fail("too many readers are pushed on each other".into());
            }
            let window = core::mem::replace(&mut self.window, Rc::new(T::empty()));
            self.outer.push((core::mem::replace(&mut self.source, source), window, self.end));
            self.passed = self.progress(self.end) + 1;
            (self.start, self.end) = (0, 0);
        }
    }

    // only: Copies
    #[inline(always)]
    pub fn echo(&mut self) {
        match &(*self.window).borrow().as_ref()[self.start..self.end] {
            &[byte] => self.copies.push(byte),
            text => self.copies.extend_from_slice(text),
        }
    }

    // only: Copies
    /// `print!`, with what `println!` adds.
    #[inline(always)]
    pub fn print(&mut self, text: core::fmt::Arguments<'_>, end: &[u8]) {
        let _ = self.copies.write_fmt(text);
        self.copies.extend_from_slice(end);
    }

    // only: Copies
    #[inline(always)]
    pub fn flush(&mut self) -> std::io::Result<()> {
        if !self.copies.is_empty() {
            std::io::stdout().write_all(&self.copies)?;
            self.copies.clear();
        }
        Ok(())
    }
}

// only: Copies
/// An action may panic.
impl<T: Owned + ?Sized> Drop for Stream<'_, T> {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

impl<T: Owned + ?Sized> Progress for Stream<'_, T> {
    #[inline(always)]
    fn progress(&self, at: usize) -> usize {
        self.passed.wrapping_add(at)
    }

    fn terminate(&mut self) {
        let length = self.bytes().len();
        T::replace(Rc::make_mut(&mut self.window), self.end..length, b"");
        (self.source.has_ended, self.source.fault) = (true, None);
        self.outer.clear();
        self.pushed.clear();
        // only: Unput
        self.returned.bytes.clear();
    }
}

pub struct Holding<'s, 'w, 'input, T: Owned + ?Sized>(&'s mut Stream<'input, T>, &'w T);

impl<'w, T: Owned + ?Sized> Holding<'_, 'w, '_, T> {
    pub fn less(self, length: usize) -> (&'w T, usize, Range) {
        self.0.less(length.min(self.1.as_ref().len()));
        let length = self.0.end - self.0.start;
        (&self.1[0..length], length, self.0.span())
    }
}
