//! `trailing_list(sep, x)` as one loop.
//!
//! Its top-down rules are `T: %empty | x R` and `R: %empty | sep T`. They call each other last of
//! all, and only gather the items, so `T` can go through both in turn and `R` needs no function.

use super::Plan;
use super::alternative::Alternative;
use crate::analysis::ll::{Choice, trailing_rest};
use crate::backend::tree;
use crate::backend::writer::{Rust, rust};
use crate::grammar::{SymbolId, TypeId};

impl Plan<'_> {
    /// `R`, if `symbol` is a `T`. An item that looks under itself needs the calls as they stand.
    pub(super) fn trailing_rest(&self, symbol: SymbolId) -> Option<SymbolId> {
        trailing_rest(self.grammar, symbol)
            .filter(|_| self.inherited[symbol].is_empty())
            .filter(|&rest| self.inherited[rest].is_empty())
    }

    pub(super) fn trailing_list(&self, list: SymbolId, rest: SymbolId) -> Rust {
        let has_value = self.type_of(list) != TypeId::UNIT;
        let counts = self.watches_tokens();
        let half = |symbol: SymbolId| {
            let &[empty, more] = self.grammar.rules_of(symbol) else { unreachable!("it has two") };
            let first = Choice::of(self.grammar, &self.sets, symbol).first;
            let more = Alternative::new(self, more);
            let item = match self.type_of(more.rhs[0]) {
                TypeId::UNIT => "()".into(),
                _ => more.local(1),
            };
            let keeps = has_value && self.leftmost[list];
            let mut pattern = self.pattern(&first);
            pattern.word(first.contains(SymbolId::END).then_some("if self.is_valid()"));
            rust!(
                "
                if !::core::matches!(«peek», «pattern») {
                    «predict_empty»
                    «reduce_empty»
                    break;
                }
                «predict»
                «symbol»
                «place»
                «push»
                «cover»
                «count»",
                peek = self.peek(symbol),
                pattern,
                predict_empty = self.trace(&format!("Predict({empty})")),
                reduce_empty = self.trace(&format!("Reduce({empty})")),
                predict = self.trace(&format!("Predict({})", more.id)),
                symbol = more.first_of_round(keeps.then_some("yy_list")),
                place = tree::place(
                    "self.results",
                    &[self.grammar.rules[more.id].occurrences[0].offset]
                ),
                push = (has_value && symbol == list).then(|| format!("yy_list.push({item});")),
                cover = self
                    .tracks_spans
                    .then_some("self.cover(&[yy_so_far, self.span]);\nyy_so_far = self.span;"),
                count = counts.then_some("yy_count += 1;"),
            )
        };
        let [item, separator] = [list, rest].map(|symbol| self.grammar.rules_of(symbol)[1]);
        let reductions = self.trace(&format!("Reduce([{item}, {separator}][yy_index % 2])"));
        rust!(
            "
            «list»
            «span»
            «count»
            loop {
                «item»
                «separator»
            }
            «trace»
            «node»
            self.leave(«value»)",
            list = has_value.then_some("let mut yy_list = yy::Vec::new();"),
            span = self.tracks_spans.then_some("self.cover(&[]);\nlet mut yy_so_far = self.span;"),
            count = counts.then_some("let mut yy_count = 0;"),
            item = half(list),
            separator = half(rest),
            trace = reductions
                .map(|print| format!("for yy_index in (0..yy_count).rev() {{ {print} }}")),
            node = self.nodes.is_some().then_some("self.results.reduce(0, yy_count, self.span);"),
            value = if has_value { "yy_list" } else { "()" },
        )
    }
}
