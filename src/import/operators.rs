//! Finds the precedence declarations that say what the order of ANTLR's operators says.
//!
//! `glr.left-recursion operators` makes the operators group as in ANTLR. Precedence says the same,
//! and saves the parser a split, provided that the next token tells which operator comes. It does
//! not if it begins operators of two levels, or if it can also follow the whole expression, as the
//! `AND` of `BETWEEN` can. Such a token gets no rank.

use super::files::Grammar;
use super::lexer::Lexer;
use super::sets::{Sets, TokenId, operator_of};
use super::syntax::{Alternative, Element, Kind, Rule};
use super::vocabulary::Token;
use crate::support::hash::{HashMap, HashSet, IndexSet};
use crate::support::index::{IdVec, define_id};

define_id!(LevelId);

/// One line of precedence.
pub struct Level {
    pub is_right_associative: bool,
    pub tokens: Vec<Token>,
    /// What to call it if it has no token.
    pub name: String,
}

#[derive(Default)]
pub struct Precedence {
    pub levels: IdVec<LevelId, Level>,
    /// From the loosest to the tightest.
    pub order: Vec<LevelId>,
    /// Whether any rule is left-recursive.
    pub has_operators: bool,
}

/// An alternative of a left-recursive rule that begins or ends with that rule.
struct Operator {
    /// Among the alternatives.
    index: usize,
    has_right_operand: bool,
    /// The tokens that can follow the left operand.
    tokens: Vec<TokenId>,
    level: LevelId,
}

/// Gives the alternatives their `%prec`.
pub fn rank(grammar: &mut Grammar, lexer: &Lexer, reachable: &HashSet<String>) -> Precedence {
    let sets = Sets::new(grammar, lexer, reachable);
    let mut ranking =
        Ranking { sets: &sets, precedence: Precedence::default(), ranks: <_>::default() };
    let mut plans = Vec::new();
    for (index, rule) in grammar.parser.rules.values().enumerate() {
        let name = &rule.name.text;
        if reachable.contains(name)
            && rule.alternatives.iter().any(|it| operator_of(it, name).is_some())
        {
            let enclosed = sets.ending_in(index).into_iter();
            let open =
                IndexSet::from_iter(enclosed.filter(|&it| sets.ending_in(it).contains(&index)));
            plans.push((index, ranking.operators(index, rule), open));
        }
    }
    let Ranking { mut precedence, ranks, .. } = ranking;
    for (index, token) in sets.tokens.iter().enumerate() {
        if let Some(&Some(level)) = ranks.get(&TokenId(index as u32)) {
            precedence.levels[level].tokens.push(token.clone());
        }
    }

    precedence.has_operators = !plans.is_empty();
    let has_rank = |token: &TokenId| ranks[token].is_some();
    let mut used = HashSet::from_iter(ranks.values().copied().flatten());
    for (index, operators, open) in plans {
        let rules = &mut grammar.parser.rules;
        let name = rules[index].name.text.clone();
        let has_ranks = operators.iter().flat_map(|it| &it.tokens).any(has_rank);
        for operator in operators.iter().filter(|it| it.has_right_operand) {
            let alternative = &mut rules[index].alternatives[operator.index];
            let is_needed = has_ranks || alternative.is_right_associative;
            alternative.precedence = is_needed.then_some(operator.level);
            used.extend(alternative.precedence);
        }
        if has_ranks {
            let name_of_level = format!("{name}_end");
            let level =
                Level { is_right_associative: false, tokens: Vec::new(), name: name_of_level };
            let loosest = precedence.levels.push(level);
            precedence.order.insert(0, loosest);
            for rule in open {
                if let Some((_, rule)) = rules.get_index_mut(rule)
                    && let_operand_go_on(&mut rule.alternatives, &name, loosest)
                {
                    used.insert(loosest);
                }
            }
        }
    }
    precedence.order.retain(|level| used.contains(level));
    precedence
}

struct Ranking<'a> {
    sets: &'a Sets<'a>,
    precedence: Precedence,
    /// The level of each operator's token, or `None` if it must not have one.
    ranks: HashMap<TokenId, Option<LevelId>>,
}

impl Ranking<'_> {
    /// The operators of a rule, from the loosest to the tightest. A token has one level in the
    /// whole grammar, so rules share a level where their orders agree.
    fn operators(&mut self, rule_index: usize, rule: &Rule) -> Vec<Operator> {
        let (name, follow) = (&rule.name.text, self.sets.follow(rule_index));
        let (mut operators, mut place) = (Vec::new(), 0);
        for (index, alternative) in rule.alternatives.iter().enumerate().rev() {
            let operator = operator_of(alternative, name);
            let has_right_operand =
                matches!(&alternative.elements[..], [_, .., last] if last.name() == Some(name));
            if operator.is_none() && !has_right_operand {
                continue;
            }
            let first = self.sets.first(operator.unwrap_or_default());
            let tokens = Vec::from_iter(first.tokens.iter());
            let level = self.level(&tokens, alternative, name, &mut place);
            for &token in &tokens {
                let is_clear = !first.after_empty.contains(token) && !follow.contains(token);
                let rank = self.ranks.entry(token).or_insert(Some(level));
                *rank = rank.filter(|&rank| is_clear && rank == level);
            }
            operators.push(Operator { index, has_right_operand, tokens, level });
        }
        operators
    }

    /// A level for an operator at `place` in the order or later. `place` moves past it.
    fn level(
        &mut self,
        tokens: &[TokenId],
        alternative: &Alternative,
        rule: &str,
        place: &mut usize,
    ) -> LevelId {
        let Precedence { levels, order, .. } = &mut self.precedence;
        let is_right_associative = alternative.is_right_associative;
        let known = tokens.iter().find_map(|token| *self.ranks.get(token)?);
        let shared = known.filter(|&it| levels[it].is_right_associative == is_right_associative);
        match order[*place..].iter().position(|&level| Some(level) == shared) {
            Some(offset) => *place += offset,
            None => {
                let kind = if tokens.is_empty() { "prefix" } else { "operator" };
                let label = alternative.label.as_ref().map(|label| label.text.clone());
                let name = label.unwrap_or_else(|| format!("{rule}_{kind}"));
                let level = levels.push(Level { is_right_associative, tokens: Vec::new(), name });
                order.insert(*place, level);
            }
        }
        *place += 1;
        order[*place - 1]
    }
}

/// Where an expression ends in a whole expression, as a lambda does in its body, the inner one
/// takes any operator that follows. Returns whether an alternative got `loosest` for that.
fn let_operand_go_on(alternatives: &mut [Alternative], rule: &str, loosest: LevelId) -> bool {
    let mut found = false;
    for alternative in alternatives.iter_mut().filter(|it| it.precedence.is_none()) {
        let Some(last) = alternative.elements.last_mut() else { continue };
        if last.name() == Some(rule) {
            alternative.precedence = Some(loosest);
            found = true;
        } else if let Some(inner) = group_of(last) {
            found |= let_operand_go_on(inner, rule, loosest);
        }
    }
    found
}

fn group_of(element: &mut Element) -> Option<&mut [Alternative]> {
    match &mut element.kind {
        Kind::Group(alternatives) => Some(alternatives),
        Kind::Repeat(inner, _) => group_of(inner),
        _ => None,
    }
}
