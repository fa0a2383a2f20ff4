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
    mended: Mended,
}

/// What a repair has done to a line that has given no token yet.
#[derive(Clone, Copy, Default, PartialEq)]
enum Mended {
    #[default]
    Nothing,
    Inserted,
    Deleted,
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
                self.finish_line(Line::Fresh);
                return true;
            }
            Line::Measured(_, last_end) => {
                self.line = Line::AfterBlank(last_end);
                if self.mended == Mended::Deleted {
                    self.mended = Mended::Nothing;
                }
            }
            _ => {}
        }
        false
    }

    #[inline(always)]
    fn finish_line(&mut self, next: Line) {
        (self.line, self.mended) = (next, Mended::Nothing);
        if self.blocks.kind == Kind::MadeUp {
            self.blocks.kind = Kind::Filled;
        }
    }

    /// Whether the line has given a token, so that nothing comes before its next one.
    #[inline(always)]
    pub fn is_in_line(&self) -> bool {
        self.line == Line::Begun
    }

    // only: Reuse
    /// A copy of itself, if it holds no offset.
    pub fn resting(&self) -> Option<Self> {
        matches!(self.line, Line::Fresh | Line::Begun).then(|| self.clone())
    }

    /// Whether the next token is the first of a line whose indentation counts.
    #[inline(always)]
    pub fn awaits_first_token(&self) -> bool {
        matches!(self.line, Line::Measured(..))
    }

    /// What is still to come before the token that starts at `at`, and its offset.
    #[inline(always)]
    pub fn before_token(&mut self, at: usize) -> Option<(Made, usize)> {
        let is_plain = self.slip.is_none() && self.blocks.kind != Kind::Filled;
        match self.line {
            Line::Measured(width, _) if width == self.blocks.width && is_plain => None,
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
        while let Some(kind) = self.blocks.close() {
            if kind != Kind::Silent {
                return Some((Made::Dedent, last_end));
            }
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
        let slip = self.slip.filter(|slip| slip.written == written);
        self.blocks.leave_silent(slip.map_or(written, |slip| slip.meant));
        let width = match slip {
            Some(slip) => slip.meant,
            None => match self.blocks.fault(written) {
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
                self.blocks.open(width, Kind::Written);
                Some((Made::Indent, at))
            }
            Ordering::Equal if self.blocks.kind != Kind::Filled => None,
            _ => self.blocks.close().map(|_| (Made::Dedent, last_end)),
        }
    }
}

// only: Rewind
/// What the edits of a repair mean. A token is `Err` if the layout makes it.
impl Layout {
    /// A layout in the middle of a line, which gives nothing before a token.
    pub fn in_line() -> Self {
        Self { line: Line::Begun, ..Self::default() }
    }

    /// For a line that has given no token yet, the indentation that its block would have in a text
    /// that needs no repair: in columns, and in characters.
    pub fn line_start(&self) -> Option<[u32; 2]> {
        let blocks = || core::iter::successors(Some(&self.blocks), |it| it.outer.as_deref());
        let count = blocks().take_while(|block| block.is_in_mended).count();
        let mut width = blocks().nth(count).filter(|_| !self.is_in_line())?.width;
        for block in alloc::vec::Vec::from_iter(blocks().take(count)).into_iter().rev() {
            let (columns, characters) = (width.columns + 1, width.characters + 1);
            width = match block.kind {
                Kind::Silent => width,
                Kind::Written if block.width.columns > columns => block.width,
                _ => Width { columns, characters },
            };
        }
        Some([width.columns, width.characters])
    }

    pub fn has_mended_blocks(&self) -> bool {
        self.blocks.is_in_mended || self.slip.is_some()
    }

    /// `at` is the lexer's offset.
    pub fn note_inserted(&mut self, token: Result<Role, Made>, at: usize) {
        match token {
            Ok(role) if self.is_in_line() || self.mended == Mended::Deleted => self.note(role),
            // It belongs with the next token, so the lines before that one stay blank.
            Ok(role) => {
                let line = self.line;
                self.note(role);
                (self.line, self.mended) = (line, Mended::Inserted);
            }
            // The rest of the line goes on a line of its own, in the same block.
            Err(Made::Newline) if self.is_in_line() => {
                self.finish_line(Line::Measured(self.blocks.width, at));
            }
            Err(Made::Newline) => self.finish_line(self.line),
            Err(Made::Indent) => self.blocks.open(self.blocks.width, Kind::MadeUp),
            Err(_) => self.blocks.silence(),
        }
    }

    /// The layout stands behind a token that it has made, and before any other.
    pub fn note_deleted(&mut self, token: Result<Role, Made>) {
        let width = self.blocks.width;
        match token {
            Ok(_) if self.mended == Mended::Inserted => self.note(Role::Other),
            Ok(_) if !self.is_in_line() => self.mended = Mended::Deleted,
            Err(Made::Indent) => self.blocks.silence(),
            // The block takes in one more line.
            Err(Made::Dedent) if matches!(self.line, Line::Measured(it, _) if it == width) => {
                self.blocks.open(width, Kind::MadeUp);
            }
            _ => {}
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
    kind: Kind,
    /// It, or one around it, is not as it was written.
    is_in_mended: bool,
    outer: Option<Arc<Blocks>>,
}

/// A repair keeps `INDENT` and `DEDENT` in pairs, by what it makes of a block.
#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Written,
    /// The parser is not in it, so its end gives no `DEDENT`.
    Silent,
    /// The parser is in it, though it is not indented. It is to hold one line.
    MadeUp,
    /// Such a block, after its line.
    Filled,
}

impl Blocks {
    fn open(&mut self, width: Width, kind: Kind) {
        let outer = Arc::new(core::mem::take(self));
        self.is_in_mended = outer.is_in_mended || kind != Kind::Written;
        (self.width, self.kind, self.outer) = (width, kind, Some(outer));
    }

    /// Gives the kind of the block, if there was one to close.
    fn close(&mut self) -> Option<Kind> {
        let outer = Arc::unwrap_or_clone(self.outer.take()?);
        Some(core::mem::replace(self, outer).kind)
    }

    /// Closes the silent blocks that a line of this `width` leaves. One that is still indented
    /// further than the block around a silent one stays in that, and gives it its width.
    fn leave_silent(&mut self, width: Width) {
        while self.kind == Kind::Silent && width.columns < self.width.columns {
            match &self.outer {
                Some(outer) if outer.width.columns < width.columns => self.width = width,
                _ => _ = self.close(),
            }
        }
    }

    /// Takes the parser out of its innermost block. Silent blocks within that become one with it.
    fn silence(&mut self) {
        let width = self.width;
        while self.kind == Kind::Silent && self.close().is_some() {}
        self.close();
        if width != self.width {
            self.open(width, Kind::Silent);
        }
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
        while (one.width, one.kind) == (other.width, other.kind) {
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
