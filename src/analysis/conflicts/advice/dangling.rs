//! Precedence levels that give an `else` to the nearest `if`. The rule without the `else` has to
//! rank below that token.

use super::optional_ending;
use super::proposal::{NewLevel, Proposal, Shape, fresh_name};
use super::shapes::Shapes;
use crate::analysis::conflicts::pairs::ConflictPair;
use crate::grammar::{Associativity, Grammar, Precedence, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;

pub fn propose(shapes: &Shapes<'_>, pairs: &[ConflictPair]) -> Vec<Proposal> {
    let is_dangling = |pair: &ConflictPair| {
        shapes.conflict(pair.state, pair.token).is_some_and(|it| shapes.is_dangling(it))
    };
    if !pairs.iter().all(is_dangling) {
        return Vec::new();
    }
    let (grammar, reduced) = (shapes.grammar, pairs[0].rule);
    let to_rank = match optional_ending::is_left_out_by(grammar, reduced) {
        true => optional_ending::holders(shapes, pairs),
        false => vec![reduced],
    };
    let short = to_rank[0];
    let tokens = distinct(pairs.iter().map(|pair| pair.token));
    let mut proposal = Proposal::new(Shape::Dangling(reduced));
    let level = grammar.rule_precedence(short);
    let short_name = match (level, grammar.rules[short].precedence) {
        (Some(_), Some(token)) => grammar.name(token).to_owned(),
        _ => rank_lowest(grammar, short, &tokens, &mut proposal),
    };
    let others = to_rank[1..].iter().filter(|&&id| {
        let lender = grammar.rules[id].precedence;
        grammar.rule_precedence(id).is_none()
            && lender.is_none_or(|it| grammar.name(it) != short_name)
    });
    proposal.precs.push_all(others.map(|&id| (id, short_name.clone())));
    let (ranked, unranked): (Vec<_>, Vec<_>) =
        tokens.iter().partition(|&&token| grammar.symbols[token].precedence.is_some());
    if let (Some(level), false) = (level, ranked.is_empty()) {
        // Both sides have a level, so it is one level, and it lacks an associativity.
        proposal.associativities.push((level, Associativity::Right));
    }
    if unranked.is_empty() {
        return vec![proposal];
    }
    let names = unranked.iter().map(|&token| grammar.name(token).to_owned()).collect_vec();
    proposal.levels.push(new_level(level, names));

    // The token's new level also goes to the rules whose last token it is, the long one above all.
    // Where that settles their own conflicts the wrong way, they can rank as the short rule does.
    let mut pinned = proposal.clone();
    for id in grammar.rule_ids() {
        let rule = &grammar.rules[id];
        let borrows = rule.precedence.is_some_and(|token| unranked.contains(&token));
        if !to_rank.contains(&id) && borrows && rule.explicit_precedence.is_none() {
            pinned.precs.push((id, short_name.clone()));
        }
    }
    vec![proposal, pinned]
}

/// Puts the rule below every level. Returns the name that stands for its own.
fn rank_lowest(
    grammar: &Grammar,
    id: RuleId,
    tokens: &[SymbolId],
    proposal: &mut Proposal,
) -> String {
    let rule = &grammar.rules[id];
    // A level for a token such as ')' would settle other rules' conflicts unseen.
    let is_private = |&token: &SymbolId| {
        let lends = |it: &RuleId| grammar.rules[*it].precedence == Some(token);
        !tokens.contains(&token) && grammar.rule_ids().filter(lends).count() == 1
    };
    let name =
        match rule.precedence.filter(|it| rule.explicit_precedence.is_some() || is_private(it)) {
            Some(own) => grammar.name(own).to_owned(),
            None => {
                let word = grammar.symbols[tokens[0]].identifier.as_deref().unwrap_or("MORE");
                let name = fresh_name(grammar, &format!("NO_{word}"));
                proposal.precs.push((id, name.clone()));
                name
            }
        };
    proposal.levels.push(new_level(None, vec![name.clone()]));
    name
}

fn new_level(after: Option<Precedence>, names: Vec<String>) -> NewLevel {
    NewLevel { after, associativity: Associativity::Unspecified, names }
}
