//! Rewinding a stream, as far as its window reaches.

use super::cursor::Spot;
use super::position::Position;
use super::source::{BufRead, Owned, Places};
use super::stream::{Interrupted, Stream, Trial};
use alloc::sync::Arc;
use core::mem::replace;

impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Stream<T, R, UNPUTS> {
    pub fn keep_history(&mut self, bytes: usize) {
        self.history = self.history.max(bytes);
    }

    pub fn set_on_trial(&mut self, is_on_trial: bool) -> bool {
        replace(&mut self.trial, if is_on_trial { Trial::On } else { Trial::Off }) != Trial::Off
    }

    #[inline(always)]
    pub fn changes(&self) -> u32 {
        self.switches.wrapping_add(self.edits)
    }

    pub fn spot(&self) -> Option<Spot> {
        let (span, is_sure) = (self.span(), self.trial != Trial::Blocked && self.pushed.is_empty());
        is_sure.then(|| Spot { start: span.start, end: span.end, changes: self.changes() })
    }

    pub fn seek(&mut self, spot: Spot) -> bool {
        let Some(end) = self.index(spot.end).filter(|_| spot.changes == self.changes()) else {
            return false;
        };
        (self.start, self.end) = (self.index(spot.start).unwrap_or(end), end);
        self.set_on_trial(self.trial != Trial::Off);
        self.pushed.clear();
        true
    }

    pub fn go_to(&mut self, offset: usize) {
        self.end = self.index(offset).unwrap_or(self.end);
        self.start = self.end;
    }

    /// Reads `text` in place of the input, until [`Self::leave`]. The lexer must be on trial.
    pub fn enter(&mut self, text: &(impl AsRef<[u8]> + ?Sized)) {
        let mut window = T::empty();
        T::replace(&mut window, 0..0, text.as_ref());
        self.share = None;
        self.interrupted = Some(Interrupted {
            window: replace(&mut self.window, Arc::new(window)),
            span: replace(&mut self.start, 0)..replace(&mut self.end, 0),
            base: replace(&mut self.source.base, 0),
            has_ended: replace(&mut self.source.has_ended, true),
            places: replace(&mut self.source.places, Places::new(Position::START)),
        });
    }

    pub fn leave(&mut self, (): ()) {
        let Some(outer) = self.interrupted.take() else { return };
        (self.window, self.share) = (outer.window, None);
        (self.start, self.end) = (outer.span.start, outer.span.end);
        (self.source.base, self.source.has_ended) = (outer.base, outer.has_ended);
        self.source.places = outer.places;
    }
}
