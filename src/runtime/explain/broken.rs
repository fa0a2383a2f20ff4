//! Tokens and comments that have begun and do not end, such as a string without its closing quote.
//!
//! The lexer falls back on a shorter match there, or on none, so the parser stumbles over the quote,
//! or over the `/` of `/*`, or over a word inside. The part of the lexer's DFA that leads into such
//! tokens tells what had begun, and where it failed.

use super::super::span::Span;
use super::source::{Source, is_line_end};

/// The states in which the DFA has failed, and in which nothing more is of interest.
const FAILED: usize = 0;
const OVER: usize = 1;
const START: usize = 2;

/// How far a line is searched for a quote that is left over.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy)]
pub struct Beginnings<'a> {
    /// For each ASCII character, and last for all others. Empty if there is no such token.
    pub classes: &'a [u8],
    /// For each state: 0, or one more than the kind that it is inside; then its next states.
    pub rows: &'a [u32],
    pub width: usize,
    /// The token, or `ABSENT` for skipped text, and what a message calls it.
    pub kinds: &'a [(u32, &'a str)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Broken {
    /// An index in [`Beginnings::kinds`].
    pub kind: usize,
    /// As far as the token could reach.
    pub span: Span,
    /// What it cannot hold, such as a bad escape. Without one, it is not closed.
    pub fault: Option<Span>,
}

enum Run {
    /// It is complete after so many bytes, and was inside this kind, if in any.
    Over(usize, Option<usize>),
    Broken(Broken),
}

impl Beginnings<'_> {
    pub const NONE: Self = Self { classes: &[], rows: &[], width: 0, kinds: &[] };

    /// What is broken at or before the token at `found`. `starts` are those of the symbols before
    /// it, the latest first.
    pub fn find(&self, source: Source, found: usize, starts: &[usize]) -> Option<Broken> {
        let broken = |start: usize| match self.run(source, start)? {
            Run::Broken(broken) => Some(broken).filter(|it| it.span.end > found),
            Run::Over(..) => None,
        };
        let own = starts.iter().rev().chain([&found]).find_map(|&start| broken(start));
        own.or_else(|| starts.iter().find_map(|&start| self.find_swallowed(source, start, found)))
    }

    /// In `f("a, "b")` the first string has taken the second one's quote, and a quote is left over.
    fn find_swallowed(&self, source: Source, start: usize, found: usize) -> Option<Broken> {
        let Run::Over(len, Some(kind)) = self.run(source, start)? else { return None };
        let mut at = Some(start + len).filter(|_| !source.has_line_end(start, found))?;
        while at < found + LONGEST_LINE && !is_line_end(source.rest(at).first()?) {
            match self.run(source, at) {
                Some(Run::Broken(other)) => {
                    let span = Span { start, end: start + len - 1 };
                    let is_alike = other.kind == kind && other.fault.is_none();
                    return is_alike.then_some(Broken { kind, span, fault: None });
                }
                Some(Run::Over(len, Some(_))) => at += len,
                _ => at += 1,
            }
        }
        None
    }

    /// After a character that it cannot hold, it goes on as if that were not there, to find its end.
    fn run(&self, source: Source, start: usize) -> Option<Run> {
        let text = Some(source.rest(start)).filter(|_| !self.classes.is_empty())?;
        let (mut state, mut last_kind, mut fault) = (START, None, None);
        // The last state that takes plain text, from which to go on after a fault, and where it was.
        let mut plain = None;
        let kind_of = |state: usize| (self.rows[state * self.width] as usize).checked_sub(1);
        let next = |state: usize, byte: u8| {
            let class = self.classes[usize::from(byte.min(128))];
            self.rows[state * self.width + 1 + usize::from(class)] as usize
        };
        let mut len = 0;
        while let Some(byte) = text.get(len).filter(|_| state != OVER) {
            let width =
                1 + text[len + 1..].iter().take(3).take_while(|&it| it & 0xc0 == 0x80).count();
            last_kind = kind_of(state).or(last_kind);
            if kind_of(state).is_some() && next(state, b' ') == state {
                plain = Some((state, len));
            }
            match next(state, *byte) {
                FAILED if kind_of(state).is_none() || is_line_end(byte) => break,
                FAILED => {
                    let (back, first) = plain.unwrap_or((state, len));
                    fault.get_or_insert(Span { start: start + first, end: start + len + width });
                    state = back;
                }
                next => state = next,
            }
            len += width;
        }
        let span = Span { start, end: start + len };
        Some(match (kind_of(state), fault) {
            (Some(kind), _) => Run::Broken(Broken { kind, span, fault: None }),
            (None, Some(_)) => Run::Broken(Broken { kind: last_kind?, span, fault }),
            (None, None) => Run::Over(len, last_kind),
        })
    }
}
