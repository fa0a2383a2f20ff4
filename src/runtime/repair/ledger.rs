//! The edits made so far, kept so that they can be applied to the input in order.
//!
//! An inserted token lies at the end of the token before it, as an empty rule does. A later repair
//! may pop a phrase that holds earlier edits; its one deletion then takes their place.

use super::super::error::ParseError;
use super::super::error::account::{Edit, Indentation, Patch, Writing};
use super::super::span::Span;
use super::super::{TokenKind, number_of};
use alloc::vec::Vec;

/// An edit of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amendment {
    /// The number of the error that it is for.
    pub error: usize,
    pub span: Span,
    pub writing: Writing,
    pub indentation: Option<Indentation>,
}

impl Amendment {
    pub fn new(error: usize, span: Span, writing: Writing) -> Self {
        Self { error, span, writing, indentation: None }
    }

    /// The token that is inserted. `None` means that the text of the span is deleted.
    pub fn token(&self) -> Option<u32> {
        if let Writing::Token(token, _) = self.writing { Some(token) } else { None }
    }
}

#[derive(Default)]
pub struct Ledger {
    /// By place. At one place, insertions come first.
    pub amendments: Vec<Amendment>,
    /// The first tokens of lines whose indentation a repair may have changed, in order.
    pub lines: Vec<Amendment>,
}

impl ParseError {
    /// The edits by which the parser went on, in the order of the input. Only the recovering
    /// functions make any.
    pub fn repair(&self) -> &[Edit] {
        &self.0.account.edits
    }
}

impl Ledger {
    /// Gives each error its edits.
    pub fn hand_out(&self, kinds: &[TokenKind], errors: &mut [ParseError]) {
        for &Amendment { error, span, writing, indentation } in
            self.amendments.iter().chain(&self.lines)
        {
            errors[error].0.account.patches.push(Patch { span, writing, indentation });
        }
        for amendment @ &Amendment { error, span, .. } in &self.amendments {
            let token = amendment.token();
            let kind =
                token.and_then(|it| kinds.iter().find(|&&kind| number_of(kind) == it as usize));
            let edit =
                kind.map_or(Edit::Delete { span }, |&token| Edit::Insert { token, at: span.start });
            errors[error].0.account.edits.push(edit);
        }
    }

    pub fn add(&mut self, amendment: Amendment) {
        let key = |it: &Amendment| (it.span.start, it.token().is_none());
        let later =
            self.amendments.iter().rev().take_while(|&it| key(it) > key(&amendment)).count();
        self.amendments.insert(self.amendments.len() - later, amendment);
    }

    /// Deletes symbols that the parser had taken, once their insertions are [retracted](Self::retract).
    pub fn delete_phrase(&mut self, error: usize, mut span: Span) {
        while let Some(last) =
            self.amendments.pop_if(|last| last.token().is_none() && last.span.start >= span.start)
        {
            span.end = span.end.max(last.span.end);
        }
        self.add(Amendment::new(error, span, Writing::Popped));
    }

    /// Whether no edit reaches past `offset`.
    pub fn ends_by(&self, offset: usize) -> bool {
        self.amendments.last().is_none_or(|last| last.span.end <= offset)
    }

    pub fn has_inserted(&self, token: usize, span: Span) -> bool {
        let mut there = self.amendments.iter().rev().take_while(|it| it.span.start >= span.start);
        there.any(|it| (it.token(), it.span) == (Some(token as u32), span))
    }

    pub fn inserted_at(&self, offset: usize) -> usize {
        let from = self.amendments.partition_point(|it| it.span.start < offset);
        self.amendments[from..].partition_point(|it| it.span.end == offset && it.token().is_some())
    }

    /// Takes back the insertions from `offset` on, but for the first `kept` of those right there.
    pub fn retract(&mut self, offset: usize, kept: usize) {
        let from = self.amendments.partition_point(|it| it.span.start < offset) + kept;
        while self.lines.pop_if(|line| line.span.start >= offset).is_some() {}
        let later = self.amendments.split_off(from);
        self.amendments.extend(later.into_iter().filter(|it| it.token().is_none()));
    }
}

/// How many inserted tokens the popped symbols begin with. Tokens that are inserted at one place all
/// have the same span. So a stack may be cut between two of them only if they can be counted.
#[derive(Clone, Copy, Default)]
pub struct Popped {
    pub inserted: usize,
    /// A phrase follows them, and might begin with more.
    pub is_vague: bool,
}

impl Popped {
    pub fn add(&mut self, is_token: bool, span: Span) {
        match is_token && span.start == span.end {
            true => self.inserted += 1,
            false => *self = Self { inserted: 0, is_vague: !is_token },
        }
    }
}
