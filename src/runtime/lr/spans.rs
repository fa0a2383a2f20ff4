//! The spans of the symbols on the stack.

use super::super::slots::push;
use super::super::span::Span;
use alloc::vec::Vec;

/// The span of each symbol on the parser's stack. Below them is an extra span for the start of the
/// input.
///
/// A symbol without tokens has an empty span at the end of the symbol before it. So only empty
/// symbols at the start of a rule could pull white space into the rule's span, and `cover` skips
/// those.
#[derive(Default)]
pub struct Spans {
    stack: Vec<Span>,
    /// `@$`
    pub result: Span,
}

impl Spans {
    #[inline]
    pub fn push(&mut self, span: Span) {
        push(&mut self.stack, span);
    }

    /// The span of the symbol that has `depth` others above it.
    #[inline]
    pub fn get(&self, depth: usize) -> Span {
        self.stack[self.stack.len() - 1 - depth]
    }

    /// Sets `result` to cover the top `len` symbols.
    #[inline]
    pub fn cover(&mut self, len: usize) {
        let end = self.get(0).end;
        let mut first = self.get(len.max(1) - 1);
        if len == 0 || first.start == first.end {
            let mut parts = self.stack[self.stack.len() - len..].iter().copied();
            first = parts.find(|part| part.start != part.end).unwrap_or(Span { start: end, end });
        }
        let start = first.start;
        self.result = Span { start, end };
    }

    #[inline]
    pub fn pop(&mut self, len: usize) {
        self.stack.truncate(self.stack.len() - len);
    }

    #[inline(always)]
    pub fn reduce_to(&mut self, len: usize, span: Span) {
        if len == 0 {
            return self.push(span);
        }
        self.pop(len - 1);
        let top = self.stack.len() - 1;
        (self.stack[top].start, self.stack[top].end) = (span.start, span.end);
    }
}

// only: Glr | Guidance | Reuse
impl Spans {
    /// The number of symbols, which is also the slot of the top one.
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len() - 1
    }

    /// The span of the symbol in a slot of the stack, counted from the bottom, if it is still there.
    pub fn in_slot(&self, slot: usize) -> Span {
        self.stack.get(slot).copied().unwrap_or_default()
    }

    /// Replaces the top `len` spans with `result`.
    #[inline]
    pub fn reduce(&mut self, len: usize) {
        self.reduce_to(len, self.result);
    }
}
