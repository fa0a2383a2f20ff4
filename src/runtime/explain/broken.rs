//! Tokens and comments that have begun and do not end, such as a string without its closing quote.
//!
//! The lexer falls back on a shorter match there, or on none, so the parser stumbles over the quote,
//! or over the `/` of `/*`, or over a word inside. The part of the lexer's DFA that leads into such
//! tokens tells what had begun, and where it failed.

use super::super::span::Span;
use super::memo::Memo;
use super::source::{Source, is_line_end};
use alloc::{vec, vec::Vec};

/// The DFA has no move.
const FAILED: usize = 0;
/// The DFA has moved on to a token that cannot be left open, or has completed one that can.
const OVER: usize = 1;
const START: usize = 2;

/// A quote that is left over may be looked for within so many bytes, however short the line is.
const LEAST_SEARCHED: usize = 400;

/// After a character that a token cannot hold, its end is looked for within so many bytes.
const MOST_AFTER_FAULT: usize = 4096;

#[derive(Clone, Copy)]
pub struct Beginnings<'a> {
    /// The class of each ASCII character, and last that of all others. It is empty if no token can
    /// be left open.
    pub classes: &'a [u8],
    /// A row for each state. It holds 0, or one more than the kind of token that the state is
    /// inside, and then the next state for each class.
    pub rows: &'a [u32],
    pub width: usize,
    /// For each kind, its token, or `ABSENT` for skipped text, and what a message calls it.
    pub kinds: &'a [(u32, &'a str)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Broken {
    /// An index in [`Beginnings::kinds`].
    pub kind: usize,
    /// The text that the token could hold at most.
    pub span: Span,
    /// Text that it cannot hold, such as a bad escape. If there is none, the token is not closed.
    pub fault: Option<Span>,
}

enum Run {
    /// The text is complete after `len` bytes. If it is a token that can be left open, it has a kind.
    Over {
        len: usize,
        kind: Option<usize>,
    },
    Broken(Broken),
}

impl Beginnings<'_> {
    pub const NONE: Self = Self { classes: &[], rows: &[], width: 0, kinds: &[] };

    /// Finds a broken token at or before the wrong one. `line` runs from the start of the wrong
    /// token to the end of its line, or as far as that is to be searched. `starts` are those of
    /// the symbols before it, the latest first.
    pub fn find(&self, source: Source, line: Span, starts: &[usize]) -> Option<Broken> {
        let broken = |start: usize| match self.run(source, start)? {
            Run::Broken(broken) => Some(broken).filter(|it| it.span.end > line.start),
            Run::Over { .. } => None,
        };
        let own = starts.iter().rev().chain([&line.start]).find_map(|&start| broken(start));
        own.or_else(|| starts.iter().find_map(|&start| self.find_swallowed(source, start, line)))
    }

    /// The shortest text that would close the token which has begun with `text`.
    pub fn closing(&self, text: &[u8]) -> Option<Vec<u8>> {
        let first_bytes = text.iter().filter(|&&byte| !is_continuation(byte));
        let states = first_bytes.scan(START, |state, &byte| {
            *state = self.next(*state, byte);
            (*state >= START).then_some(*state)
        });
        let (mut paths, mut seen) = (vec![(states.last()?, Vec::new())], Memo::default());
        for index in 0.. {
            let (state, path) = paths.get(index)?.clone();
            if self.kind(state).is_none() {
                return Some(path).filter(|path| !path.is_empty());
            }
            for byte in b'!'..=b'~' {
                let next = self.next(state, byte);
                if next != FAILED && seen.add([next as u32, 0, 0], 0).is_none() {
                    paths.push((next, [&path[..], &[byte]].concat()));
                }
            }
        }
        None
    }

    /// Whether the token at `start` has ended only by taking the quote of a later one. In
    /// `f("a, "b")` the first string has done so, and the last quote of the line is left over.
    fn find_swallowed(&self, source: Source, start: usize, line: Span) -> Option<Broken> {
        let Run::Over { len, kind: Some(kind) } = self.run(source, start)? else { return None };
        let mut at = Some(start + len).filter(|_| !source.has_line_end(start, line.start))?;
        // A string that spans lines carries the search on to its last line, but only a little way.
        let end = line.end.max(line.start + LEAST_SEARCHED);
        while at < end && !is_line_end(source.rest(at).first()?) {
            match self.run(source, at)? {
                Run::Broken(other) => {
                    let span = Span { start, end: start + len - 1 };
                    let is_alike = other.kind == kind && other.fault.is_none();
                    return is_alike.then_some(Broken { kind, span, fault: None });
                }
                Run::Over { len, kind: Some(_) } => at += len,
                Run::Over { .. } => at += 1,
            }
        }
        None
    }

    /// Runs the DFA from `start`. To find the end of a token that has a character which it cannot
    /// hold, it goes on as if that character were not there.
    fn run(&self, source: Source, start: usize) -> Option<Run> {
        let text = Some(source.rest(start)).filter(|_| !self.classes.is_empty())?;
        let (mut state, mut last_kind, mut fault) = (START, None, None::<Span>);
        // The last state that takes plain text, and where it was. After a fault the run goes on from it.
        let mut plain = None;
        let mut len = 0;
        while let Some(byte) = text.get(len).filter(|_| state != OVER) {
            if fault.is_some_and(|fault| start + len > fault.end + MOST_AFTER_FAULT) {
                break;
            }
            let rest = text[len + 1..].iter().take(3).take_while(|&&it| is_continuation(it));
            let width = 1 + rest.count();
            last_kind = self.kind(state).or(last_kind);
            if self.kind(state).is_some() && self.next(state, b' ') == state {
                plain = Some((state, len));
            }
            match self.next(state, *byte) {
                FAILED if self.kind(state).is_none() || is_line_end(byte) => break,
                FAILED => {
                    let (back, first) = plain.unwrap_or((state, len));
                    fault.get_or_insert(Span { start: start + first, end: start + len + width });
                    state = back;
                }
                next => state = next,
            }
            len += width;
        }
        let mut span = Span { start, end: start + len };
        Some(match (self.kind(state), fault) {
            (Some(kind), _) => {
                // A token that never ends was not meant to reach past the line on which it failed.
                if let Some(Span { end, .. }) = fault {
                    span.end = end + source.rest_of_line(end, span.end - end).len();
                }
                Run::Broken(Broken { kind, span, fault: None })
            }
            (None, Some(_)) => Run::Broken(Broken { kind: last_kind?, span, fault }),
            (None, None) => Run::Over { len, kind: last_kind },
        })
    }

    /// The kind of token that the state is inside.
    fn kind(&self, state: usize) -> Option<usize> {
        (self.rows[state * self.width] as usize).checked_sub(1)
    }

    fn next(&self, state: usize, byte: u8) -> usize {
        let class = self.classes[usize::from(byte.min(128))];
        self.rows[state * self.width + 1 + usize::from(class)] as usize
    }
}

/// Whether the byte continues a character of UTF-8.
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
