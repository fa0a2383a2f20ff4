//! The errors of a whole parse, and its value.

use super::{ParseError, locate};
use alloc::{boxed::Box, vec::Vec};
use core::{error::Error, fmt};

/// The cause of an error for which the scanner has used `return YYerror`.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the scanner has reported an error here")
    }
}

impl Error for Reported {}

pub fn is_reported(error: &ParseError) -> bool {
    error.source().is_some_and(|cause| cause.is::<Reported>())
}

/// The errors of a parse so far.
#[derive(Default)]
pub struct Errors {
    pub reported: Vec<ParseError>,
    /// A `YYERROR` or `YYABORT` before any other error. As in yacc, it is not reported.
    pub silent: Option<ParseError>,
}

// only: Recovery
impl Errors {
    pub fn add_silent(&mut self, error: ParseError) {
        if self.reported.is_empty() && self.silent.is_none() {
            self.silent = Some(error);
        }
    }
}

/// A finished parse. Without a value it has an error.
///
/// Errors are boxed, so that a clean parse's value passes through here without being taken apart
/// and put together again, which would take a tenth of a short parse.
pub enum Outcome<T> {
    Clean(T),
    Faulty(Box<(Option<T>, Errors)>),
}

impl<T> Outcome<T> {
    #[inline]
    pub fn new(value: Option<T>, errors: Errors) -> Self {
        match value {
            Some(value) if errors.silent.is_none() && errors.reported.is_empty() => {
                Self::Clean(value)
            }
            value => Self::Faulty(Box::new((value, errors))),
        }
    }

    // only: Reports
    pub fn into_parts(self) -> (Option<T>, Errors) {
        match self {
            Self::Clean(value) => (Some(value), Errors::default()),
            Self::Faulty(parts) => *parts,
        }
    }

    // only: Tree
    pub fn value(&mut self) -> Option<&mut T> {
        match self {
            Self::Clean(value) => Some(value),
            Self::Faulty(parts) => parts.0.as_mut(),
        }
    }

    #[inline(always)]
    pub fn with_errors(self, change: impl FnOnce(&mut Errors)) -> Self {
        match self {
            Self::Faulty(mut parts) => {
                change(&mut parts.1);
                Self::Faulty(parts)
            }
            clean => clean,
        }
    }

    #[inline(always)]
    pub fn located(self, input: &[u8]) -> Self {
        self.with_errors(|errors| {
            locate(&mut errors.reported, input);
            locate(errors.silent.as_mut_slice(), input);
        })
    }

    #[inline(always)]
    pub fn strict(self) -> Result<T, ParseError> {
        match self {
            Self::Clean(value) => Ok(value),
            Self::Faulty(parts) => {
                let first = parts.1.reported.into_iter().next().or(parts.1.silent);
                Err(first.expect("a parse without a value has an error"))
            }
        }
    }

    pub fn recovering(self) -> (Option<T>, Vec<ParseError>) {
        match self {
            Self::Clean(value) => (Some(value), Vec::new()),
            Self::Faulty(parts) => {
                let (value, Errors { mut reported, silent }) = *parts;
                reported.extend(silent.filter(|_| value.is_none() && reported.is_empty()));
                (value, reported)
            }
        }
    }
}
