//! The precedence declarations that settle an operator's conflicts, or a dangling else.
//!
//! Precedence can silence any shift/reduce conflict, but mostly by dropping sentences from the
//! language. So it is offered only for these two shapes, where it picks one of two trees.

use super::Explanation;
use super::graph::StateGraph;
use super::pairs::{ConflictPair, shifting_items};
use crate::grammar::{Associativity, Grammar, ItemId, RuleId, SymbolId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    /// Whether the rule is an optional ending left out, as of an `if` without its `else`.
    pub is_dangling: bool,
    /// The declarations to add, the loosest first.
    pub lines: Vec<String>,
    pub place: Place,
    /// The name to put after `%prec` in the reduced rule.
    pub prec: Option<String>,
    /// A token whose `%precedence` has to become `%left` or `%right`.
    pub needs_associativity: Option<SymbolId>,
}

/// Where new declarations go among those that the grammar has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// It has none.
    Anywhere,
    Before,
    After,
}

/// How most languages rank their operators, the loosest first.
const CUSTOM: [(Associativity, &[&str]); 13] = [
    (Associativity::Right, &["=", ":=", "+=", "-=", "*=", "/="]),
    (Associativity::Right, &["?", ":"]),
    (Associativity::Left, &["||", "or"]),
    (Associativity::Left, &["&&", "and"]),
    (Associativity::Left, &["|"]),
    (Associativity::Left, &["&"]),
    (Associativity::Left, &["==", "!=", "<>", "eq", "ne"]),
    (Associativity::Left, &["<", ">", "<=", ">=", "lt", "gt", "le", "ge"]),
    (Associativity::Left, &["<<", ">>"]),
    (Associativity::Left, &["+", "-", "plus", "minus"]),
    (
        Associativity::Left,
        &["*", "/", "%", "times", "star", "mul", "div", "divide", "slash", "mod"],
    ),
    (Associativity::Right, &["^", "**", "pow", "power"]),
    (Associativity::Left, &[".", "->", "(", "["]),
];

pub fn precedence(graph: &StateGraph<'_>, explanation: &Explanation) -> Option<Advice> {
    let grammar = graph.grammar;
    let id = explanation.pairs[0].rule;
    let rule = &grammar.rules[id];
    let last = *rule.rhs.last().filter(|&&it| rule.rhs.len() > 1 && !grammar.is_token(it))?;
    let all_shift = |shape: &dyn Fn(&[SymbolId], SymbolId) -> bool| {
        let has_shape = |&item: &ItemId| {
            let shifting = &grammar.rules[grammar.rule_of(item)];
            shape(&shifting.rhs[..grammar.dot(item)], shifting.lhs)
        };
        let fits = |pair: &ConflictPair| shifting_items(graph, pair).iter().any(has_shape);
        explanation.all_pairs().all(fits)
    };
    let mut tokens: Vec<SymbolId> = explanation.all_pairs().map(|pair| pair.token).collect();
    tokens.sort();
    tokens.dedup();
    let mut advice = if all_shift(&|read, lhs| read == [last] && lhs == last) {
        operator(grammar, id, &tokens)?
    } else if all_shift(&|read, lhs| read == rule.rhs && lhs == rule.lhs) {
        dangling(grammar, id, &tokens)?
    } else {
        return None;
    };
    // A token that is on the rule's level already lacks only an associativity.
    let level = |token: SymbolId| grammar.symbols[token].precedence.map(|it| it.level);
    let own = rule.precedence.and_then(level).filter(|_| advice.prec.is_none());
    advice.needs_associativity = tokens.into_iter().find(|&it| own.is_some() && level(it) == own);
    if grammar.tokens().all(|token| level(token).is_none()) {
        advice.place = Place::Anywhere;
    }
    Some(advice)
}

/// `e: e '+' e` or `e: '-' e`, followed by another operator.
fn operator(grammar: &Grammar, id: RuleId, tokens: &[SymbolId]) -> Option<Advice> {
    let rule = &grammar.rules[id];
    let own = rule.precedence?;
    // A sign that is also a binary operator needs a level of its own.
    let is_sign = rule.rhs[0] == own && rule.rhs.len() == 2 && tokens.contains(&own);
    let prec = (is_sign && rule.explicit_precedence.is_none()).then(|| fresh(grammar, "UNARY"));
    let rank = |token: SymbolId| {
        let symbol = &grammar.symbols[token];
        let text = symbol.literal.as_ref().unwrap_or(&symbol.name).to_lowercase();
        CUSTOM.iter().position(|level| level.1.contains(&text.as_str()))
    };
    let (declared, mut missing): (Vec<_>, Vec<_>) = grammar
        .tokens()
        .filter(|&it| it == own || tokens.contains(&it) || has_level(grammar, it))
        .partition(|&token| has_level(grammar, token));
    missing.sort_by_key(|&token| rank(token).unwrap_or(CUSTOM.len()));
    let mut lines: Vec<String> = missing
        .chunk_by(|&a, &b| rank(a) == rank(b))
        .map(|level| match rank(level[0]).map(|rank| CUSTOM[rank].0) {
            Some(Associativity::Right) => declaration(grammar, "%right", level),
            _ => declaration(grammar, "%left", level),
        })
        .collect();
    lines.extend(prec.iter().map(|name| format!("%precedence {name}")));
    let loosest = declared.iter().filter_map(|&token| rank(token)).min();
    let is_looser = |&token: &SymbolId| rank(token).is_some() && rank(token) < loosest;
    let is_before = prec.is_none() && missing.iter().all(is_looser);
    let place = if is_before { Place::Before } else { Place::After };
    Some(Advice { is_dangling: false, lines, place, prec, needs_associativity: None })
}

/// `s: IF e THEN s` beside `s: IF e THEN s ELSE s`: the rule has to rank below the token.
fn dangling(grammar: &Grammar, id: RuleId, tokens: &[SymbolId]) -> Option<Advice> {
    let rule = &grammar.rules[id];
    let missing: Vec<SymbolId> =
        tokens.iter().copied().filter(|&token| !has_level(grammar, token)).collect();
    let (mut lines, mut prec, mut place) = (Vec::new(), None, Place::After);
    if grammar.rule_precedence(id).is_none() {
        // A level for a token such as ')' would settle other rules' conflicts unseen.
        let is_private = |&token: &SymbolId| {
            let lends = |it: &RuleId| grammar.rules[*it].precedence == Some(token);
            !tokens.contains(&token) && grammar.rule_ids().filter(lends).count() == 1
        };
        match rule.precedence.filter(is_private) {
            Some(own) => lines.push(declaration(grammar, "%precedence", &[own])),
            None if rule.explicit_precedence.is_some() => return None,
            None => {
                let word = grammar.symbols[tokens[0]].identifier.as_deref().unwrap_or("MORE");
                let name = fresh(grammar, &format!("NO_{word}"));
                lines.push(format!("%precedence {name}"));
                prec = Some(name);
            }
        }
        place = Place::Before;
    }
    if !missing.is_empty() {
        lines.push(declaration(grammar, "%precedence", &missing));
    }
    Some(Advice { is_dangling: true, lines, place, prec, needs_associativity: None })
}

fn has_level(grammar: &Grammar, token: SymbolId) -> bool {
    grammar.symbols[token].precedence.is_some()
}

fn declaration(grammar: &Grammar, directive: &str, tokens: &[SymbolId]) -> String {
    let names: Vec<&str> = tokens.iter().map(|&token| grammar.name(token)).collect();
    format!("{directive} {}", names.join(" "))
}

/// `name`, made unlike every symbol's.
fn fresh(grammar: &Grammar, name: &str) -> String {
    let mut name = name.to_owned();
    while grammar.symbols.iter().any(|it| *it.identifier.as_ref().unwrap_or(&it.name) == name) {
        name.push('_');
    }
    name
}
