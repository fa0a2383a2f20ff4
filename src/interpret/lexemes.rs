//! The tokens of an input with their places, in about five bytes a token.

use crate::grammar::SymbolId;
use crate::support::compact::{Numbers, add_difference, push_frugally};
use std::ops::Range;

#[derive(Default)]
pub struct Lexemes {
    pub tokens: Vec<SymbolId>,
    pub places: Places,
}

impl Lexemes {
    /// Adds a token and its bytes in the text.
    pub fn push(&mut self, token: SymbolId, place: Range<usize>) {
        push_frugally(&mut self.tokens, token);
        self.places.push(place);
    }
}

/// A range is found by adding up at most this many differences.
const STRIDE: usize = 16;

/// The bytes of each token, kept as the differences from those of the token before.
#[derive(Default)]
pub struct Places {
    differences: Numbers,
    /// Every [`STRIDE`]th range in full, and where the differences after it start.
    anchors: Vec<(Range<u32>, u32)>,
    count: usize,
    last: Range<usize>,
}

impl Places {
    fn push(&mut self, place: Range<usize>) {
        if self.count.is_multiple_of(STRIDE) {
            let anchor = (place.start as u32..place.end as u32, self.differences.end() as u32);
            push_frugally(&mut self.anchors, anchor);
        } else {
            self.differences.push_difference(self.last.start, place.start);
            self.differences.push_difference(self.last.end, place.end);
        }
        (self.count, self.last) = (self.count + 1, place);
    }

    /// The bytes of the token at `position`. Past the last token lies the empty range after it.
    pub fn of_token(&self, position: usize) -> Range<usize> {
        if position >= self.count {
            return self.last.end..self.last.end;
        }
        let (anchor, next) = &self.anchors[position / STRIDE];
        let (mut start, mut end, mut next) =
            (anchor.start as usize, anchor.end as usize, *next as usize);
        for _ in 0..position % STRIDE {
            start = add_difference(start, self.differences.read(&mut next));
            end = add_difference(end, self.differences.read(&mut next));
        }
        start..end
    }

    /// The bytes of several tokens. An empty run of tokens lies at the end of the token before it.
    pub fn of_tokens(&self, positions: Range<usize>) -> Range<usize> {
        let last = positions.end.checked_sub(1).map_or(0..0, |last| self.of_token(last));
        match positions.len() {
            0 => last.end..last.end,
            1 => last,
            _ => self.of_token(positions.start).start.min(last.end)..last.end,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    /// `yymore` and `yyless` let tokens overlap, so no order is assumed.
    #[test]
    fn every_place_comes_back() {
        let (mut random, mut lexemes) = (Random::new(1), Lexemes::default());
        let places = Vec::from_iter((0..100).map(|_| {
            let start = random.below(1000);
            start..start + random.below(50)
        }));
        places.iter().for_each(|place| lexemes.push(SymbolId::END, place.clone()));
        assert_eq!(Vec::from_iter((0..100).map(|at| lexemes.places.of_token(at))), places);
        assert_eq!(lexemes.places.of_token(100), places[99].end..places[99].end);
    }
}
