//! Where in the grammar's text the rules of an example stand.
//!
//! All uses of `x?` share one symbol, and its rules lie at the first of them. The use that is in
//! conflict is the one in the rule above it in the example.

use crate::analysis::conflicts::Derivation;
use crate::diagnostics::Span;
use crate::grammar::{Grammar, Origin};

/// The place of the rule of `node`, and if that is in a `%rule`, the place where this is used.
pub fn of_node(grammar: &Grammar, derivation: &Derivation, node: usize) -> (Span, Option<Span>) {
    let Some(rule) = derivation.nodes[node].rule else { return (Span::NOWHERE, None) };
    let (mut span, mut used_at) = (grammar.rules[rule].span, None);
    let mut symbol = &grammar.symbols[derivation.nodes[node].symbol];
    // Set when the way up leads through a built-in rule, which has no text to point into.
    let mut is_adrift = false;
    for (parent, position) in derivation.ancestors(node) {
        if !matches!(symbol.origin, Origin::Shorthand | Origin::Repetition | Origin::MidRule) {
            break;
        }
        let occurrence = parent.rule.and_then(|rule| grammar.rules[rule].occurrences.get(position));
        let this_use = occurrence.map(|it| it.span).filter(|&span| span != Span::NOWHERE);
        let first_use = symbol.span;
        let is_inside = first_use.file == span.file
            && first_use.start <= span.start
            && span.end <= first_use.end;
        match this_use {
            None => is_adrift |= is_inside,
            // Two uses of one length are as good as surely spelled alike.
            Some(this_use)
                if is_inside && !is_adrift && this_use.range().len() == first_use.range().len() =>
            {
                let start = (span.start - first_use.start) as usize;
                span = this_use.part(start..start + span.range().len());
            }
            Some(this_use) if is_inside || is_adrift => (span, is_adrift) = (this_use, false),
            Some(this_use) => used_at = Some(this_use),
        }
        symbol = &grammar.symbols[parent.symbol];
    }
    (span, used_at)
}
