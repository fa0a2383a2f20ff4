//! `%layout`: the tokens that line ends and indentation stand for, by Python's rule.
//!
//! ```text
//! if a:        if a : NEWLINE
//!     f(b,     INDENT f ( b ,
//!   c)         c ) NEWLINE
//! # Done.
//! d            DEDENT d NEWLINE
//! ```
//!
//! The lexer's automaton matches the line ends, by a rule of their own. The lexer then tells the
//! [`Layout`] what it sees, and asks what to give:
//!
//! | When | It calls |
//! |---|---|
//! | Before each match, if there are blocks | [`Layout::measure`] |
//! | At a line end | [`Layout::end_line`] |
//! | When it has found a token or an error, if there are blocks | [`Layout::before_token`], until that gives nothing |
//! | When it gives that token or error | [`Layout::note`] |
//! | At the end of the input | [`Layout::at_end`], until that gives nothing |
//!
//! `INDENT` and `DEDENT` have no text. An `INDENT` lies where its line's first token starts, and a
//! `DEDENT` where the `NEWLINE` before it ends. So the blank lines and comments that follow a block
//! are not part of it.

use super::ahead::Ahead;
use super::error::LexError;
use alloc::sync::Arc;
use core::cmp::Ordering;

/// A tab goes on to the next multiple of this.
const TAB: u64 = 8;

/// What a token of the lexer's own is to the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Opener,
    Closer,
    Other,
}

/// What the layout gives in place of a token. It has no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Made {
    /// For a last line that has no line end.
    Newline,
    Indent,
    Dedent,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The line is indented less than its block, and more than the one around that.
    FitsNoBlock,
    /// Which block the line belongs to depends on how wide a tab is.
    MixedTabs,
}

impl core::fmt::Display for Fault {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(match self {
            Self::FitsNoBlock => "no open block has this indentation",
            Self::MixedTabs => "this indentation mixes tabs and spaces ambiguously",
        })
    }
}

impl core::error::Error for Fault {}

impl Fault {
    pub fn into_error(self) -> LexError {
        LexError::new(self.into())
    }
}

/// All that the layout knows between two tokens. It is cloned in constant time.
#[derive(Clone, Default, PartialEq)]
pub struct Layout {
    line: Line,
    /// How many brackets are open.
    brackets: usize,
    blocks: Blocks,
    slip: Option<Slip>,
}

/// How far the lexer has come in a line. An offset in it is where the last `NEWLINE` ends.
#[derive(Clone, Copy, Default, PartialEq)]
enum Line {
    /// It is just after a `NEWLINE`, or at the start of the input.
    #[default]
    Fresh,
    /// It is just after a line that had no token.
    AfterBlank(usize),
    /// It knows the line's indentation, and has given none of its tokens.
    Measured(Width, usize),
    /// It has given a token, so a `NEWLINE` is to come.
    Begun,
    /// The input has ended, and all blocks are closed.
    Finished,
}

/// An indentation, measured twice. As in CPython, two lines must compare alike by both measures.
#[derive(Clone, Copy, Default, PartialEq)]
struct Width {
    columns: u32,
    /// With a tab as one column.
    characters: u32,
}

/// A faulty indentation that has been reported, and what it is taken for. It holds until a line is
/// indented less, so that several lines with one mistake give one error.
#[derive(Clone, Copy, PartialEq)]
struct Slip {
    written: Width,
    meant: Width,
}

impl Layout {
    /// Measures the indentation, if the lexer stands at the start of a line. It takes no input.
    #[inline(always)]
    pub fn measure(&mut self, input: &mut impl Ahead) {
        let last_end = match self.line {
            Line::Fresh => input.end_offset(),
            Line::AfterBlank(last_end) => last_end,
            _ => return,
        };
        // Where a pushed reader ends, the line is the next reader's.
        self.line = match input.peek(0) {
            Some(_) => Line::Measured(indentation(input), last_end),
            None => Line::AfterBlank(last_end),
        };
    }

    /// Whether the line end that has just been matched is a `NEWLINE`. If not, it is skipped.
    #[inline(always)]
    pub fn end_line(&mut self) -> bool {
        match self.line {
            Line::Begun if self.brackets == 0 => {
                self.line = Line::Fresh;
                return true;
            }
            Line::Measured(_, last_end) => self.line = Line::AfterBlank(last_end),
            _ => {}
        }
        false
    }

    /// Whether the next token is the first of a line whose indentation counts.
    #[inline(always)]
    pub fn awaits_first_token(&self) -> bool {
        matches!(self.line, Line::Measured(..))
    }

    /// What is still to come before the token that starts at `at`, and its offset.
    #[inline(always)]
    pub fn before_token(&mut self, at: usize) -> Option<(Made, usize)> {
        match self.line {
            Line::Measured(width, _) if width == self.blocks.width && self.slip.is_none() => None,
            Line::Measured(width, last_end) => self.change_block(width, last_end, at),
            _ => None,
        }
    }

    /// A token has been given, other than one of the layout's. A lexical error counts as one.
    #[inline(always)]
    pub fn note(&mut self, role: Role) {
        if !matches!(self.line, Line::Finished) {
            self.line = Line::Begun;
        }
        self.brackets = match role {
            Role::Opener => self.brackets + 1,
            Role::Closer => self.brackets.saturating_sub(1),
            Role::Other => self.brackets,
        };
    }

    /// What is still to come at the end of the input, which is at `at`, and its offset. Within
    /// brackets nothing is, so that the parser misses the closer first.
    #[cold]
    pub fn at_end(&mut self, at: usize) -> Option<(Made, usize)> {
        let last_end = match self.line {
            _ if self.brackets > 0 => return None,
            Line::Begun => {
                self.line = Line::Fresh;
                return Some((Made::Newline, at));
            }
            Line::AfterBlank(last_end) | Line::Measured(_, last_end) => last_end,
            Line::Fresh | Line::Finished => at,
        };
        if self.blocks.close() {
            return Some((Made::Dedent, last_end));
        }
        self.line = Line::Finished;
        None
    }

    /// Takes one step from the innermost block towards a line with the indentation `written`.
    #[inline(never)]
    fn change_block(
        &mut self,
        written: Width,
        last_end: usize,
        at: usize,
    ) -> Option<(Made, usize)> {
        self.slip = self.slip.filter(|slip| written.columns >= slip.written.columns);
        let width = match self.slip {
            Some(slip) if slip.written == written => slip.meant,
            _ => match self.blocks.fault(written) {
                Some((fault, meant)) => {
                    self.slip = Some(Slip { written, meant });
                    // A `DEDENT` that follows the error must not lie before it.
                    self.line = Line::Measured(written, at);
                    return Some((Made::Fault(fault), at));
                }
                None => written,
            },
        };
        match width.columns.cmp(&self.blocks.width.columns) {
            Ordering::Greater => {
                self.blocks.open(width);
                Some((Made::Indent, at))
            }
            Ordering::Less => self.blocks.close().then_some((Made::Dedent, last_end)),
            Ordering::Equal => None,
        }
    }
}

/// The width of the blanks that come next. A form feed starts the count again, as in Python.
#[inline]
fn indentation(input: &mut impl Ahead) -> Width {
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    let mut at = if input.has(0, BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let (mut columns, mut first) = (0, at);
    loop {
        match input.peek(at) {
            Some(b' ') => columns += 1,
            Some(b'\t') => columns += TAB - columns % TAB,
            Some(b'\x0c') => (columns, first) = (0, at + 1),
            _ => break,
        }
        at += 1;
    }
    Width {
        columns: columns.try_into().unwrap_or(u32::MAX),
        characters: (at - first).try_into().unwrap_or(u32::MAX),
    }
}

/// The open blocks, as a list from the innermost outwards. Its clones share the outer ones.
#[derive(Clone, Default)]
struct Blocks {
    width: Width,
    outer: Option<Arc<Blocks>>,
}

impl Blocks {
    fn open(&mut self, width: Width) {
        let outer = Arc::new(core::mem::take(self));
        (self.width, self.outer) = (width, Some(outer));
    }

    /// Whether there was a block to close.
    fn close(&mut self) -> bool {
        self.outer.take().map(|outer| *self = Arc::unwrap_or_clone(outer)).is_some()
    }

    /// What is wrong with a line of this `width` in the innermost block, and the width to go on with.
    fn fault(&self, width: Width) -> Option<(Fault, Width)> {
        let (inner, outer) = (self.width, self.outer.as_ref().map(|outer| outer.width));
        match width.columns.cmp(&inner.columns) {
            Ordering::Greater if width.characters <= inner.characters => {
                Some((Fault::MixedTabs, width))
            }
            Ordering::Equal if width != inner => Some((Fault::MixedTabs, inner)),
            Ordering::Less => {
                let outer = outer.filter(|outer| outer.columns < width.columns)?;
                let is_nearer = width.columns - outer.columns < inner.columns - width.columns;
                Some((Fault::FitsNoBlock, if is_nearer { outer } else { inner }))
            }
            _ => None,
        }
    }
}

/// Unlike the derived comparison, this one does not recurse, and stops where the lists are shared.
impl PartialEq for Blocks {
    fn eq(&self, other: &Self) -> bool {
        let (mut one, mut other) = (self, other);
        while one.width == other.width {
            match (&one.outer, &other.outer) {
                (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => (one, other) = (a, b),
                (a, b) => return a.is_some() == b.is_some(),
            }
        }
        false
    }
}

/// The list is taken apart in a loop, since it is as long as the input's blocks are deep.
impl Drop for Blocks {
    fn drop(&mut self) {
        let mut next = self.outer.take();
        while let Some(mut outer) = next.and_then(Arc::into_inner) {
            next = outer.outer.take();
        }
    }
}
