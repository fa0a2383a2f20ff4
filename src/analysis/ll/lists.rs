//! Which lists recursive descent parses in a loop, and which take stack for each item.

use crate::grammar::inline::Reach;
use crate::grammar::{Control, Fragment, Grammar, RuleId, SymbolId, TypeId};
use crate::support::collect::CollectVec;
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;

/// For a `trailing_list`, whose rules are `T: %empty | x R` and `R: %empty | sep T`, its `R`.
pub fn trailing_rest(grammar: &Grammar, symbol: SymbolId) -> Option<SymbolId> {
    let last = |symbol: SymbolId| match *grammar.rules_of(symbol) {
        [empty, more] if grammar.rules[empty].rhs.is_empty() => {
            grammar.rules[more].rhs.get(1).copied()
        }
        _ => None,
    };
    let rest = last(symbol).filter(|_| grammar.symbols[symbol].is_built_in)?;
    (!super::is_list(grammar, symbol) && last(rest) == Some(symbol)).then_some(rest)
}

/// The symbols that can begin the input, if `YYACCEPT` may make one of their values the result.
pub fn leftmost_under_accept(grammar: &Grammar) -> IdVec<SymbolId, bool> {
    let actions = grammar.acting_rules().filter_map(|rule| rule.action.as_ref());
    let accepts = actions
        .flat_map(|action| &action.fragments)
        .any(|fragment| matches!(fragment, Fragment::Control(Control::Accept, _)));
    let has_result = grammar.starts().any(|start| grammar.symbols[start].ty != TypeId::UNIT);
    let mut leftmost = IdVec::filled(false, grammar.symbol_count());
    let mut found = grammar.starts().filter(|_| accepts && has_result).collect_vec();
    while let Some(symbol) = found.pop() {
        if !std::mem::replace(&mut leftmost[symbol], true) {
            let rules = grammar.rules_of(symbol).iter();
            found.extend(rules.filter_map(|&rule| grammar.rules[rule].rhs.first()));
        }
    }
    leftmost
}

/// Why a list is parsed by a call for each item.
pub enum Deep {
    /// It recurses through other symbols.
    Indirect,
    /// Its actions look further back than the round before.
    Inherits,
    /// `YYACCEPT` needs its first round.
    Leftmost,
}

/// The lists that take stack for each item, each by the rules that go on with it.
///
/// A list is a set of symbols that end in each other, occur nowhere else in their own rules, and
/// stop only at an empty rule or at one closing token. Statements or types that end in each other
/// have more ways to stop: they nest, and may take stack.
pub fn deep_lists(grammar: &Grammar) -> Vec<(Deep, Vec<RuleId>)> {
    let last = |id: RuleId| grammar.rules[id].rhs.last().copied();
    let tails = grammar.rule_ids().filter_map(|id| Some((grammar.rules[id].lhs, last(id)?)));
    let tails = tails.map(|(from, to)| (from.index() as u32, to.index() as u32)).collect_vec();
    let (reach, leftmost) = (Reach::new(grammar), leftmost_under_accept(grammar));
    let mut lists = Vec::new();
    let mut components = Vec::new();
    Relation::new(grammar.symbol_count(), &tails).components(
        &mut grammar.nonterminals().map(|symbol| symbol.index() as u32),
        &mut |nodes| {
            components.push(nodes.iter().map(|&it| SymbolId::new(it as usize)).collect_vec())
        },
    );
    for mut members in components {
        members.sort_indirectly();
        let is_member = |symbol: &SymbolId| members.binary_search(symbol).is_ok();
        let rules = members.iter().flat_map(|&symbol| grammar.rules_of(symbol)).copied();
        let (rounds, exits): (Vec<_>, Vec<_>) =
            rules.partition(|&id| last(id).is_some_and(|last| is_member(&last)));
        let rhs = |id: &RuleId| &grammar.rules[*id].rhs[..];
        let nests =
            rounds.iter().chain(&exits).any(|id| rhs(id).iter().rev().skip(1).any(is_member));
        let is_closed = exits.len() > 1
            && exits.iter().all(|id| rhs(id) == rhs(&exits[0]))
            && matches!(rhs(&exits[0]), &[token] if grammar.is_token(token));
        if rounds.is_empty() || nests || !(is_closed || exits.iter().all(|id| rhs(id).is_empty())) {
            continue;
        }
        let depth = members.iter().map(|&symbol| reach.depth(symbol)).max().unwrap_or(0);
        let is_trailing = members.iter().any(|&symbol| trailing_rest(grammar, symbol).is_some());
        let why = match members[..] {
            _ if is_trailing && depth > 0 => Deep::Inherits,
            _ if is_trailing => continue,
            [_, _, ..] => Deep::Indirect,
            _ if rounds.iter().any(|id| depth >= rhs(id).len()) => Deep::Inherits,
            [only] if leftmost[only] => Deep::Leftmost,
            _ => continue,
        };
        lists.push((why, rounds));
    }
    lists.sort_indirectly_by_key(|(_, rounds)| rounds[0]);
    lists
}
