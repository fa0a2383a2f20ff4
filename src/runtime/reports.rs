//! The errors that actions record with `yyreport`.
//!
//! The drivers know nothing about them. They are collected in a list that is passed to the actions
//! like a `%parse-param`, and merged with the driver's errors when the parse is over.

use super::error::{Cause, Outcome, ParseError, ParseErrorKind, Place, Reading, new_error};
use super::input::IntoToken;
use super::span::Span;
use alloc::{collections::VecDeque, vec::Vec};

/// A position that sorts in the order of reading, even across several readers: the lexer's
/// [`Reading::switches`], and then the offset.
type Moment = (u32, usize);

/// How many of the latest tokens are remembered. The parser may have read ahead, so a rule's last
/// token has to be looked for among them.
const RECENT_TOKENS: usize = 256;

pub struct Reports {
    /// The reported errors, each with the end of its rule.
    list: Vec<(Moment, ParseError)>,
    place: Place,
    /// The length of `list` before the latest token was pushed or read.
    known: usize,
    /// The ends of the latest tokens. They are recorded only once the lexer has switched readers.
    recent: VecDeque<Moment>,
}

impl Default for Reports {
    #[inline]
    fn default() -> Self {
        Self { list: Vec::new(), place: Place::Offset, known: 0, recent: VecDeque::new() }
    }
}

impl Reports {
    pub fn report(&mut self, rule: Span, error: impl Into<Cause>) {
        self.report_at(rule, rule, error);
    }

    #[cold]
    pub fn report_at(&mut self, rule: Span, at: impl Into<Span>, error: impl Into<Cause>) {
        let error = new_error(ParseErrorKind::Action, at.into(), self.place, Some(error.into()));
        let oldest = self.recent.front().filter(|_| self.recent.len() == RECENT_TOKENS);
        let last_token = self.recent.iter().rfind(|end| end.1 == rule.end).or(oldest);
        self.list.push(((last_token.map_or(0, |end| end.0), rule.end), error));
    }

    /// Runs `parse`, and merges the reports into its errors. `place` says what the tokens' spans
    /// count, and `reports` finds this list in `params`.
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

    /// The first error that the pushed token caused, whether a report or the `driver`'s result.
    #[inline]
    pub fn after_push(&self, driver: Result<(), ParseError>) -> Result<(), ParseError> {
        match (self.list.get(self.known), driver) {
            (Some((end, _)), Err(error)) if precedes(&error, *end) => Err(error),
            (Some((_, report)), _) => Err(report.clone()),
            (None, driver) => driver,
        }
    }

    /// Gives the new reports their lines and columns, while a stream still has their text.
    #[inline]
    pub fn before_read(&mut self, locate: &mut dyn FnMut(usize) -> Option<(usize, usize)>) {
        for (_, report) in &mut self.list[self.known..] {
            let start = report.span().start;
            if let Some(line_and_column) = locate(start) {
                let reading =
                    Reading { offset: start, line_and_column, culprit: None, switches: 0 };
                report.0.place = Place::Read(reading);
            }
        }
        self.known = self.list.len();
    }

    /// Records the end of a stream's token, so that the end of a rule can be traced to its reader.
    #[inline]
    pub fn after_read(&mut self, switches: u32, end: usize) {
        if switches > 0 {
            if self.recent.len() == RECENT_TOKENS {
                self.recent.pop_front();
            }
            self.recent.push_back((switches, end));
        }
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

/// Whether the driver's `error` comes before the report of a rule that ends at `end`. An error that
/// is neither a syntax error nor a lexical one has ended the parse, so it comes last.
fn precedes(error: &ParseError, end: Moment) -> bool {
    let switches = if let Place::Read(reading) = error.0.place { reading.switches } else { 0 };
    matches!(error.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical)
        && (switches, error.span().start) < end
}
