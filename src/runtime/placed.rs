//! The places of errors in a stream, whose text is gone by the end of the parse.
//!
//! Each token brings its line and column, and an error takes those of the token read last.

pub use super::error::Reading;
use super::error::{Explains, Outcome, ParseError, Place, with_place};
use super::input::{Cursor, END, IntoToken};
use super::{Account, LexError, Span, number_of};
use core::ops::Range;

/// What a lexer gives, and where it has read that.
pub struct Placed<T>(pub (Result<T, LexError>, Range<usize>), pub Reading);

impl<T> IntoToken<T> for Placed<T> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.place = Place::Read(self.1);
        IntoToken::<T>::into_token(self.0, cursor)
    }
}

/// What a lexer can still tell of its reader when the parse is over.
pub trait Window {
    /// The offset up to which it has read, and how often it has gone from one reader to another.
    fn end(&self) -> (usize, u32);
    fn locate(&mut self, offset: usize) -> Option<(usize, usize)>;
    fn recent_text(&self, span: Span) -> Option<&[u8]>;
}

impl<T> Outcome<T> {
    /// Gives the errors their lines and columns. `text` is the whole input, if there is one.
    pub fn placed(self, text: Option<&[u8]>, window: &mut dyn Window) -> Self {
        match text.filter(|_| window.end().1 == 0) {
            Some(text) => self.located(text),
            None => self.with_errors(|errors| {
                let errors = errors.reported.iter_mut().chain(&mut errors.silent);
                errors.for_each(|error| place(error, window));
            }),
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
