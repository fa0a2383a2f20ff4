//! The lines and columns of errors in a stream, whose text is no longer available when the parse
//! ends.
//!
//! Each token carries its line and column, and an error copies those of the token read last. When a
//! whole text is parsed, the tokens need not carry them until an action pushes a reader.

pub use super::error::Reading;
use super::error::{Explains, Outcome, ParseError, ParseErrorKind, Place, locate, with_place};
use super::input::{Cursor, END, IntoToken};
use super::{Account, LexError, Span, number_of};
use core::ops::Range;

/// An item from the lexer, with the position at which it was read.
pub struct Placed<T>(pub (Result<T, LexError>, Range<usize>), pub Option<Reading>);

impl<T> IntoToken<T> for Placed<T> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        if let Some(reading) = self.1 {
            cursor.place = Place::Read(reading);
        }
        IntoToken::<T>::into_token(self.0, cursor)
    }
}

/// What a lexer still knows about its reader when the parse is over.
pub trait Window {
    /// The offset up to which the lexer has read, and how many times it has switched readers.
    fn end(&self) -> (usize, u32);
    fn locate(&mut self, offset: usize) -> Option<(usize, usize)>;
    fn recent_text(&self, span: Span) -> Option<&[u8]>;
}

impl<T> Outcome<T> {
    /// Gives the errors their lines and columns. `text` is the whole input, if there is one.
    #[inline(always)]
    pub fn placed(self, text: Option<&[u8]>, window: &mut dyn Window) -> Self {
        self.with_errors(|errors| {
            place_all(&mut errors.reported, text, window);
            place_all(errors.silent.as_mut_slice(), text, window);
        })
    }
}

fn place_all(errors: &mut [ParseError], text: Option<&[u8]>, window: &mut dyn Window) {
    let has_switched = window.end().1 > 0;
    // A token without a line and column was read before the first switch. That does not follow for
    // an action's error, which has no token of its own.
    let is_in_first_reader = |error: &ParseError| {
        !has_switched || error.0.place == Place::Offset && error.kind() != ParseErrorKind::Action
    };
    for run in errors.chunk_by_mut(|a, b| is_in_first_reader(a) == is_in_first_reader(b)) {
        match text.filter(|_| is_in_first_reader(&run[0])) {
            Some(text) => locate(run, text),
            None => run.iter_mut().for_each(|error| place(error, window)),
        }
    }
}

fn place(error: &mut ParseError, window: &mut dyn Window) {
    let (end, switches) = window.end();
    let is_at_end = error.found().is_some_and(|found| number_of(found) == END);
    let span = if is_at_end { Span { start: end, end } } else { error.span() };
    let is_in_last_reader = match error.0.place {
        Place::Read(read) if read.offset == span.start && !is_at_end => {
            with_place(error, span, Some(read.line_and_column), read.culprit);
            read.switches == switches
        }
        _ => {
            with_place(error, span, window.locate(span.start), None);
            false
        }
    };
    let found = window.recent_text(span).filter(|_| is_in_last_reader).map(<[u8]>::to_vec);
    Account::locate_in_stream(error, found.as_deref(), &mut |offset| window.locate(offset));
}
