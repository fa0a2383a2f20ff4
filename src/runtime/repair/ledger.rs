//! The edits made so far, kept so that they can be applied to the input in order.
//!
//! An inserted token lies at the end of the token before it, as an empty rule does. A later repair
//! may pop a phrase that holds earlier edits; its one deletion then takes their place.

use super::super::span::Span;
use alloc::vec::Vec;

/// An edit of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amendment {
    /// The number of the error that it is for.
    pub error: usize,
    /// The token that is inserted at the empty span. Without one, what the span covers is deleted.
    pub token: Option<u32>,
    pub span: Span,
}

#[derive(Default)]
pub struct Ledger {
    /// By place. At one place, insertions come first.
    pub amendments: Vec<Amendment>,
}

impl Ledger {
    pub fn add(&mut self, amendment: Amendment) {
        let key = |it: &Amendment| (it.span.start, it.token.is_none());
        let later =
            self.amendments.iter().rev().take_while(|&it| key(it) > key(&amendment)).count();
        self.amendments.insert(self.amendments.len() - later, amendment);
    }

    /// Deletes symbols that the parser had taken, once their insertions are [retracted](Self::retract).
    pub fn delete_phrase(&mut self, error: usize, mut span: Span) {
        while let Some(last) =
            self.amendments.pop_if(|last| last.token.is_none() && last.span.start >= span.start)
        {
            span.end = span.end.max(last.span.end);
        }
        self.add(Amendment { error, token: None, span });
    }

    pub fn inserted_at(&self, offset: usize) -> usize {
        let from = self.amendments.partition_point(|it| it.span.start < offset);
        self.amendments[from..].partition_point(|it| it.span.end == offset && it.token.is_some())
    }

    /// Takes back the insertions from `offset` on, but for the first `kept` of those right there.
    pub fn retract(&mut self, offset: usize, kept: usize) {
        let from = self.amendments.partition_point(|it| it.span.start < offset) + kept;
        let later = self.amendments.split_off(from);
        self.amendments.extend(later.into_iter().filter(|it| it.token.is_none()));
    }
}

/// How many inserted tokens the popped symbols begin with. Their spans are all the same, so a
/// stack may be cut among them only where they can be counted.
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
