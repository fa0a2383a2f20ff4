//! The input after an error, as the search sees it.

use super::super::explain::source::Source;
use super::super::span::Span;

/// A position between two tokens, together with the lexer's state there. Equal places are followed
/// by the same tokens.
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

/// The default methods are for tokens that cannot be lexed again.
pub trait Upcoming {
    /// The token at `place`, or `None` where nothing more is known. `fits` tells whether the parser
    /// could take a `%contextual` token.
    fn read(&mut self, place: Place, fits: &mut dyn FnMut(u32) -> bool) -> Option<Lexeme>;

    fn source(&self) -> Source<'_>;

    /// The place after skipping the text from `start` to `end`, which must come next.
    fn skip(&mut self, _: Place, _start: usize, _end: usize) -> Option<Place> {
        None
    }

    /// The place after deleting `lexeme`, which was read at the given place.
    fn delete(&mut self, _: Place, lexeme: Lexeme) -> Place {
        lexeme.after
    }

    /// The place after inserting a token at `place`, or `None` if the lexer would not read that
    /// token there. `_texts` is the number of the token's sample texts.
    fn insert(&mut self, place: Place, _token: u32, _texts: usize) -> Option<Place> {
        Some(place)
    }

    /// The place at the error, after deleting the text from this offset up to the error.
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
