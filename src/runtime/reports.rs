//! The errors that actions record with `yyreport`.
//!
//! No driver knows of them. They gather in a list that reaches the actions as a `%parse-param`
//! does, and join the driver's errors when the parse is over.

use super::error::{Cause, Outcome, ParseError, ParseErrorKind, Place, new_error};
use super::input::IntoToken;
use super::span::Span;
use alloc::vec::Vec;

pub struct Reports {
    /// Each with the end of its rule.
    list: Vec<(usize, ParseError)>,
    place: Place,
    /// How many of them there were before the token that was pushed or read last.
    known: usize,
}

impl Default for Reports {
    #[inline]
    fn default() -> Self {
        Self { list: Vec::new(), place: Place::Offset, known: 0 }
    }
}

impl Reports {
    pub fn report(&mut self, rule: Span, error: impl Into<Cause>) {
        self.report_at(rule, rule, error);
    }

    #[cold]
    pub fn report_at(&mut self, rule: Span, at: impl Into<Span>, error: impl Into<Cause>) {
        let error = new_error(ParseErrorKind::Action, at.into(), self.place, Some(error.into()));
        self.list.push((rule.end, error));
    }

    /// Runs a whole parse of items that have such a `place`. `reports` finds the list in `params`.
    #[inline(always)]
    pub fn around<P, T>(
        params: &mut P,
        place: Place,
        reports: impl Fn(&mut P) -> &mut Self,
        parse: impl FnOnce(&mut P) -> Outcome<T>,
    ) -> Outcome<T> {
        reports(params).place = place;
        let outcome = parse(params);
        reports(params).join(outcome)
    }

    #[inline]
    pub fn before_push<T, I: IntoToken<T>>(&mut self, _: &I) {
        (self.place, self.known) = (I::PLACE, self.list.len());
    }

    /// The first error that the pushed token led to. `driver` is what the driver has said.
    #[inline]
    pub fn after_push(&self, driver: Result<(), ParseError>) -> Result<(), ParseError> {
        match (self.list.get(self.known), driver) {
            (Some((end, _)), Err(error)) if precedes(&error, *end) => Err(error),
            (Some((_, report)), _) => Err(report.clone()),
            (None, driver) => driver,
        }
    }

    // only: Stream
    /// Gives the new reports their lines and columns, while a stream still has their text.
    #[inline]
    pub fn before_read(&mut self, locate: &mut dyn FnMut(usize) -> Option<(usize, usize)>) {
        for (_, report) in &mut self.list[self.known..] {
            let start = report.span().start;
            if let Some(place) = locate(start) {
                report.0.place = Place::Read(start, place, None);
            }
        }
        self.known = self.list.len();
    }

    /// Puts the reports among the driver's errors.
    #[inline]
    pub fn join<T>(&mut self, outcome: Outcome<T>) -> Outcome<T> {
        if self.list.is_empty() {
            return outcome;
        }
        let (value, mut errors) = outcome.into_parts();
        errors.reported = self.among(errors.reported);
        Outcome::new(value, errors)
    }

    #[cold]
    fn among(&mut self, errors: Vec<ParseError>) -> Vec<ParseError> {
        let (mut all, mut errors) = (Vec::new(), errors.into_iter().peekable());
        for (end, report) in self.list.drain(..) {
            all.extend(core::iter::from_fn(|| errors.next_if(|error| precedes(error, end))));
            all.push(report);
        }
        all.extend(errors);
        all
    }
}

/// Whether the driver's `error` comes before the report of a rule that ends at `end`. Any but a
/// bad token has ended the parse, and so comes last.
fn precedes(error: &ParseError, end: usize) -> bool {
    matches!(error.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical)
        && error.span().start < end
}
