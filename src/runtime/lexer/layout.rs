//! `%layout`: turns line ends and indentation into tokens, as Python's lexer does.
//!
//! ```text
//! if a:        if a : NEWLINE
//!     f(b,     INDENT f ( b ,
//!   c)         c ) NEWLINE
//! # Done.
//! d            DEDENT d NEWLINE
//! ```
//!
//! The lexer's automaton has a special rule that matches line ends. The lexer tells the [`Layout`]
//! what it finds, and asks it which tokens to return:
//!
//! | When | It calls |
//! |---|---|
//! | Before each match, if there are blocks | [`Layout::measure`] |
//! | At a line end | [`Layout::end_line`] |
//! | When it has found a token or an error, if there are blocks | [`Layout::before_token`], until that gives nothing |
//! | When it gives that token or error | [`Layout::note`] |
//! | At the end of the input | [`Layout::at_end`], until that gives nothing |
//!
//! `INDENT` and `DEDENT` have empty spans. An `INDENT` is placed at the start of its line's first
//! token, and a `DEDENT` at the end of the preceding `NEWLINE`. So the blank lines and comments
//! that follow a block are not part of it.

use super::ahead::Ahead;
use super::error::LexError;
use alloc::sync::Arc;
use core::cmp::Ordering;

/// A tab advances to the next multiple of this many columns.
const TAB: u64 = 8;

/// Whether an ordinary token is an opening bracket, a closing one, or neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Opener,
    Closer,
    Other,
}

/// A token or an error that the layout generates. It has no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Made {
    /// The `NEWLINE` of a last line that has no line end.
    Newline,
    Indent,
    Dedent,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The line is indented less than its block, but more than the enclosing block.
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

/// The layout's entire state between two tokens. Cloning it takes constant time.
#[derive(Clone, Default, PartialEq)]
pub struct Layout {
    line: Line,
    /// How many brackets are open.
    brackets: usize,
    blocks: Blocks,
    slip: Option<Slip>,
    mended: Mended,
}

/// Whether a repair has inserted or deleted a token on a line that has not produced one yet.
#[derive(Clone, Copy, Default, PartialEq)]
enum Mended {
    #[default]
    Nothing,
    Inserted,
    Deleted,
}

/// The lexer's progress within the current line. The offset that some variants hold is the end of
/// the last `NEWLINE`, which is where a `DEDENT` would be placed.
#[derive(Clone, Copy, Default, PartialEq)]
enum Line {
    /// Just after a `NEWLINE`, or at the start of the input.
    #[default]
    Fresh,
    /// Just after a line that had no token.
    AfterBlank(usize),
    /// The line's indentation has been measured, but none of its tokens has been returned.
    Measured(Width, usize),
    /// A token has been returned, so the line will end with a `NEWLINE`.
    Begun,
    /// The input has ended, and all blocks are closed.
    Finished,
}

/// An indentation, measured with two different tab widths. As in CPython, comparing two lines must
/// give the same result by both measures.
#[derive(Clone, Copy, Default, PartialEq)]
struct Width {
    columns: u32,
    /// The width if a tab counts as one column.
    characters: u32,
}

/// A wrong indentation that has already been reported, and the indentation that it is treated as.
/// It applies until a line is indented less, so that several lines with the same mistake give one
/// error.
#[derive(Clone, Copy, PartialEq)]
struct Slip {
    written: Width,
    meant: Width,
}

impl Layout {
    /// Measures the indentation if the lexer is at the start of a line. It consumes no input.
    #[inline(always)]
    pub fn measure(&mut self, input: &mut impl Ahead) {
        let last_end = match self.line {
            Line::Fresh => input.end_offset(),
            Line::AfterBlank(last_end) => last_end,
            _ => return,
        };
        // If a pushed reader ends here, the line belongs to the next reader, and is measured there.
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

    /// Whether the line has already produced a token, so that no `INDENT` or `DEDENT` can come
    /// next.
    #[inline(always)]
    pub fn is_in_line(&self) -> bool {
        self.line == Line::Begun
    }

    // only: Reuse
    /// A copy of the layout for a mark of `reparse`. There is none if the state includes an offset,
    /// since an edit could move that.
    pub fn resting(&self) -> Option<Self> {
        matches!(self.line, Line::Fresh | Line::Begun).then(|| self.clone())
    }

    /// Whether the next token is the first of a line whose indentation counts.
    #[inline(always)]
    pub fn awaits_first_token(&self) -> bool {
        matches!(self.line, Line::Measured(..))
    }

    /// The next layout token to return before the token that starts at `at`, with its offset. Call
    /// this until it returns `None`.
    #[inline(always)]
    pub fn before_token(&mut self, at: usize) -> Option<(Made, usize)> {
        let is_plain = self.slip.is_none() && self.blocks.kind != Kind::Filled;
        match self.line {
            Line::Measured(width, _) if width == self.blocks.width && is_plain => None,
            Line::Measured(width, last_end) => self.change_block(width, last_end, at),
            _ => None,
        }
    }

    /// Records that the lexer has returned an ordinary token or a lexical error.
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

    /// The next layout token to return at the end of the input, with its offset. `at` is that end.
    /// Inside brackets there is none, so that the parser's error is about the missing bracket.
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

    /// Opens or closes one block, or reports an error, as needed to reach a line with the
    /// indentation `written`. Returns `None` once the line belongs to the innermost block.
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
/// How the edits of a repair affect the layout. In these methods an ordinary token is `Ok` with its
/// role, and one of the layout's own tokens is `Err`.
impl Layout {
    /// A layout that is in the middle of a line, and so produces nothing before the next token.
    pub fn in_line() -> Self {
        Self { line: Line::Begun, ..Self::default() }
    }

    /// If the line has not produced a token yet, returns the indentation that it should have in the
    /// repaired text, in columns and in characters.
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

    /// Records that a repair has inserted `token`. `at` is the lexer's offset.
    pub fn note_inserted(&mut self, token: Result<Role, Made>, at: usize) {
        match token {
            Ok(role) if self.is_in_line() || self.mended == Mended::Deleted => self.note(role),
            // The inserted token joins the line of the next real token, so any lines before that
            // one stay blank.
            Ok(role) => {
                let line = self.line;
                self.note(role);
                (self.line, self.mended) = (line, Mended::Inserted);
            }
            // The rest of the line counts as a new line in the same block.
            Err(Made::Newline) if self.is_in_line() => {
                self.finish_line(Line::Measured(self.blocks.width, at));
            }
            Err(Made::Newline) => self.finish_line(self.line),
            Err(Made::Indent) => self.blocks.open(self.blocks.width, Kind::MadeUp),
            Err(_) => self.blocks.silence(),
        }
    }

    /// Records that a repair has deleted `token`. If that is a layout token, the layout's state
    /// already includes its effect. For an ordinary token it does not.
    pub fn note_deleted(&mut self, token: Result<Role, Made>) {
        let width = self.blocks.width;
        match token {
            Ok(_) if self.mended == Mended::Inserted => self.note(Role::Other),
            Ok(_) if !self.is_in_line() => self.mended = Mended::Deleted,
            Err(Made::Indent) => self.blocks.silence(),
            // Without its `DEDENT`, the block continues for one more line.
            Err(Made::Dedent) if matches!(self.line, Line::Measured(it, _) if it == width) => {
                self.blocks.open(width, Kind::MadeUp);
            }
            _ => {}
        }
    }
}

/// The width of the spaces and tabs that come next. A form feed resets the count, as in Python.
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

/// The open blocks, as a linked list from the innermost outwards. Clones share the outer blocks.
#[derive(Clone, Default)]
struct Blocks {
    width: Width,
    kind: Kind,
    /// Whether a repair has added or removed this block or an enclosing one.
    is_in_mended: bool,
    outer: Option<Arc<Blocks>>,
}

/// How a block relates to the text. When a repair inserts or deletes an `INDENT` or a `DEDENT`, the
/// block's kind makes sure that the two still come in pairs.
#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Written,
    /// The text is indented, but the parser is not inside the block. So its end gives no `DEDENT`.
    Silent,
    /// The parser is inside the block, but the text is not indented. The block will hold one line.
    MadeUp,
    /// A `MadeUp` block whose line has ended, and which closes before the next token.
    Filled,
}

impl Blocks {
    fn open(&mut self, width: Width, kind: Kind) {
        let outer = Arc::new(core::mem::take(self));
        self.is_in_mended = outer.is_in_mended || kind != Kind::Written;
        (self.width, self.kind, self.outer) = (width, kind, Some(outer));
    }

    /// Closes the innermost block and returns its kind, or `None` if no block is open.
    fn close(&mut self) -> Option<Kind> {
        let outer = Arc::unwrap_or_clone(self.outer.take()?);
        Some(core::mem::replace(self, outer).kind)
    }

    /// Closes the silent blocks that end at a line of this `width`. If the line is still indented
    /// further than the block around a silent one, it stays in the silent block, which takes on the
    /// line's width.
    fn leave_silent(&mut self, width: Width) {
        while self.kind == Kind::Silent && width.columns < self.width.columns {
            match &self.outer {
                Some(outer) if outer.width.columns < width.columns => self.width = width,
                _ => _ = self.close(),
            }
        }
    }

    /// Makes the innermost block that the parser is inside a silent one. Any silent blocks within
    /// it are merged with it.
    fn silence(&mut self) {
        let width = self.width;
        while self.kind == Kind::Silent && self.close().is_some() {}
        self.close();
        if width != self.width {
            self.open(width, Kind::Silent);
        }
    }

    /// The error, if any, for a line of this `width` in the innermost block, and the width that the
    /// line is then treated as having.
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

/// Drops the list in a loop, since recursion could overflow the stack on deeply nested blocks.
impl Drop for Blocks {
    fn drop(&mut self) {
        let mut next = self.outer.take();
        while let Some(mut outer) = next.and_then(Arc::into_inner) {
            next = outer.outer.take();
        }
    }
}
