//! The input after an error, as the search sees it.

use super::super::explain::source::Source;
use super::super::span::Span;

/// A point between two tokens, with all that the lexer knows there. Equal places have the same
/// tokens after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub u32);

impl Place {
    /// Just before the wrong token.
    pub const ERROR: Self = Self(0);
}

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: u32,
    pub span: Span,
    pub after: Place,
}

/// The provided methods are those of tokens that cannot be read again.
pub trait Upcoming {
    /// The token at `place`, or `None` where nothing more is known. `fits` tells whether the parser
    /// could take a `%contextual` token.
    fn read(&mut self, place: Place, fits: &mut dyn FnMut(u32) -> bool) -> Option<Lexeme>;

    fn source(&self) -> Source<'_>;

    /// Where the lexer is if it passes over the text from `start` to `end`, which comes next.
    fn skip(&mut self, _: Place, _start: usize, _end: usize) -> Option<Place> {
        None
    }

    /// Where the lexer is after `lexeme`, which it has read at a place, if that is deleted.
    fn delete(&mut self, _: Place, lexeme: Lexeme) -> Place {
        lexeme.after
    }

    /// Where the lexer is after a token that is inserted at `place`, and that has so many texts.
    /// `None` if the lexer would not read it there.
    fn insert(&mut self, place: Place, _token: u32, _texts: usize) -> Option<Place> {
        Some(place)
    }

    /// Where the lexer is at the error, if the text from this offset up to there is deleted.
    fn without(&mut self, _start: usize) -> Option<Place> {
        Some(Place::ERROR)
    }

    /// The place before the token at this offset, and the number of tokens from there to the error.
    /// It goes back by more than some hundred tokens only if it may go `far`, which takes longer.
    fn before(&mut self, _start: usize, _far: bool) -> Option<(Place, usize)> {
        None
    }

    /// The steps that lexing has taken since the last call.
    fn take_steps(&mut self) -> usize {
        0
    }
}

/// The number and span of each token in a queue, by its index.
pub struct Queued<'a>(pub &'a dyn Fn(usize) -> Option<(usize, Span)>, pub Source<'a>);

impl Upcoming for Queued<'_> {
    fn source(&self) -> Source<'_> {
        self.1
    }

    fn read(&mut self, place: Place, _: &mut dyn FnMut(u32) -> bool) -> Option<Lexeme> {
        let (token, span) = self.0(place.0 as usize)?;
        Some(Lexeme { token: token as u32, span, after: Place(place.0 + 1) })
    }
}
