//! Lexes the text after an error again for each repair that the search tries.
//!
//! The lexer's positions, or *places*, form a graph whose edges are tokens. It is built only as far
//! as the search goes. Two places with the same offset and the same lexer state are merged. So an
//! edit that does not change the lexer's state, as most do not, leads back to tokens that have
//! already been read, and costs no lexing. In Python's `f(a b⏎ c`, inserting `,` is such an edit.
//! Inserting `)` starts a new path, on which the line end is a token.

use super::super::explain::memo::Memo;
use super::super::explain::source::Source;
use super::super::input::INVALID;
use super::super::lr::rests::TOKENS_KEPT;
use super::super::span::Span;
use super::rewind::{
    Earlier, MOST_BYTES, Reader, Rewind, Scan, Skimmed, erase, insert, jump, skim, skip,
};
use super::upcoming::{Lexeme, Place, Upcoming};
use alloc::{vec, vec::Vec};

/// A new lexer state is compared with at most this many others at the same offset. Any further ones
/// are never merged.
const MOST_COMPARED: u32 = 16;

/// Lexing this many bytes counts as one step of the search.
const BYTES_PER_STEP: usize = 16;

struct Known<M> {
    mark: M,
    /// The results of lexing from here. There are several only if the lexer asks about a
    /// `%contextual` token.
    readings: Vec<Reading>,
}

struct Reading {
    /// Each token that the lexer asked about, and whether it fitted.
    answers: Vec<(u32, bool)>,
    outcome: Option<(Skimmed, Place)>,
}

pub struct Rescanner<'a, 'l, L: Rewind> {
    reader: &'a mut Reader<'l, L>,
    scan: Scan<'a, L>,
    places: Vec<Known<L::Mark>>,
    /// An index of the places. The key is the offset, and a counter among the places with that
    /// offset.
    by_offset: Memo,
    /// The lexer's current position, if that is a known place.
    current: Option<Place>,
    /// The offset of [`Place::ERROR`].
    origin: usize,
    /// The span of a token whose block has failed. Skimming runs no blocks, so it could not find
    /// that out.
    invalid: Option<Span>,
    steps: usize,
}

impl<'a, 'l, L: Rewind> Rescanner<'a, 'l, L> {
    /// Calls `to` with the input from the lexer's position on, and then rewinds the lexer to that
    /// position.
    pub fn lend<T>(
        reader: &'a mut Reader<'l, L>,
        scan: Scan<'a, L>,
        invalid: Option<Span>,
        to: impl FnOnce(&mut dyn Upcoming) -> T,
    ) -> Option<T> {
        let (mark, origin) = (reader.lexer.mark()?, reader.lexer.offset());
        let (places, mut by_offset) = (vec![Known { mark, readings: Vec::new() }], Memo::default());
        by_offset.add([0, 0, 0], 0);
        reader.lexer.set_on_trial(true);
        let current = Some(Place::ERROR);
        let mut this = Self { reader, scan, places, by_offset, current, origin, invalid, steps: 0 };
        let result = to(&mut this);
        this.visit(Place::ERROR);
        this.reader.lexer.set_on_trial(false);
        Some(result)
    }

    fn visit(&mut self, place: Place) {
        if self.current.take() != Some(place) {
            self.reader.lexer.rewind(&self.places[place.0 as usize].mark);
        }
    }

    /// The place for the lexer's current position and state, which is added if it is new.
    fn here(&mut self) -> Option<Place> {
        let (lexer, new) = (&*self.reader.lexer, self.places.len() as u32);
        let (mark, offset) = (lexer.mark()?, lexer.offset().wrapping_sub(self.origin) as u32);
        let mut others =
            (0..MOST_COMPARED).map_while(|at| self.by_offset.add([at, offset, 0], new));
        let same = others.find(|&other| lexer.is_at(&self.places[other as usize].mark));
        if same.is_none() {
            self.places.push(Known { mark, readings: Vec::new() });
        }
        self.steps += 1;
        self.current = Some(Place(same.unwrap_or(new)));
        self.current
    }

    fn read_anew(&mut self, place: Place, fits: &mut dyn FnMut(u32) -> bool) -> Reading {
        self.visit(place);
        let (lexer, mut answers) = (&mut *self.reader.lexer, Vec::new());
        let oracle = &mut |token: usize| {
            let answer = fits(token as u32);
            answers.push((token as u32, answer));
            Some(answer)
        };
        let start = lexer.offset();
        let mut token = skim(lexer, self.scan, oracle, self.origin + MOST_BYTES);
        self.steps += lexer.offset().saturating_sub(start) / BYTES_PER_STEP;
        if let Some(token) = token.as_mut().filter(|it| it.is_withheld) {
            token.number = if Some(token.span) == self.invalid { INVALID } else { token.number };
        }
        Reading { answers, outcome: token.and_then(|token| Some((token, self.here()?))) }
    }

    /// Rewinds the lexer to just before the token at `start`, which the parser has already shifted.
    fn visit_earlier(&mut self, start: usize, far: bool) -> Option<Earlier<L::Mark>> {
        (self.current, self.steps) = (None, self.steps + 1 + self.reader.lexer.stride() / 4);
        let earlier = self.reader.find(self.scan, start, self.origin, far)?;
        self.steps +=
            if earlier.distance > TOKENS_KEPT { start.min(MOST_BYTES) / BYTES_PER_STEP } else { 0 };
        self.reader.lexer.rewind(&earlier.before).then_some(earlier)
    }
}

impl<L: Rewind> Upcoming for Rescanner<'_, '_, L> {
    fn read(&mut self, place: Place, fits: &mut dyn FnMut(u32) -> bool) -> Option<Lexeme> {
        let holds = |known: &&Reading| known.answers.iter().all(|it| fits(it.0) == it.1);
        let outcome = match self.places[place.0 as usize].readings.iter().find(holds) {
            Some(known) => known.outcome,
            None => {
                let new @ Reading { outcome, .. } = self.read_anew(place, fits);
                let readings = &mut self.places[place.0 as usize].readings;
                readings.reserve_exact(1);
                readings.push(new);
                outcome
            }
        };
        outcome.map(|(token, after)| Lexeme { token: token.number as u32, span: token.span, after })
    }

    fn source(&self) -> Source<'_> {
        self.reader.lexer.source()
    }

    fn skip(&mut self, place: Place, start: usize, end: usize) -> Option<Place> {
        self.visit(place);
        skip(self.reader.lexer, self.scan, Span { start, end });
        self.here()
    }

    fn delete(&mut self, place: Place, lexeme: Lexeme) -> Place {
        let mut outcomes = self.places[place.0 as usize].readings.iter().flat_map(|it| it.outcome);
        let is_it = |(token, after): &(Skimmed, Place)| {
            (token.number as u32, *after) == (lexeme.token, lexeme.after)
        };
        let Some((token, after)) = outcomes.find(is_it).filter(|_| self.reader.lexer.has_state())
        else {
            return lexeme.after;
        };
        self.visit(after);
        erase(self.reader.lexer, self.scan, Some(&self.places[place.0 as usize].mark), token);
        self.steps += self.reader.lexer.offset().saturating_sub(token.first) / BYTES_PER_STEP;
        self.here().unwrap_or(after)
    }

    fn insert(&mut self, place: Place, token: u32, texts: usize) -> Option<Place> {
        if !self.reader.lexer.has_state() {
            return Some(place);
        }
        self.visit(place);
        insert(self.reader.lexer, self.scan, token as usize, texts)?;
        self.here().or(Some(place))
    }

    fn without(&mut self, start: usize) -> Option<Place> {
        if !self.reader.lexer.has_state() {
            return Some(Place::ERROR);
        }
        let earlier = self.visit_earlier(start, false)?;
        jump(self.reader.lexer, self.scan, earlier.token.first, self.origin);
        self.reader.lexer.note_deleted(earlier.token.number);
        self.here()
    }

    fn before(&mut self, start: usize, far: bool) -> Option<(Place, usize)> {
        let earlier = self.visit_earlier(start, far)?;
        Some((self.here()?, earlier.distance))
    }

    fn take_steps(&mut self) -> usize {
        core::mem::take(&mut self.steps)
    }
}
