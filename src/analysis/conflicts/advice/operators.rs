//! Proposes precedence levels for the operators of an expression, and fits them in among the levels
//! that are declared already.

use super::proposal::{NewLevel, Proposal, Shape, fresh_name};
use super::ranks::{self, Rank, Ranked};
use super::shapes::Shapes;
use crate::analysis::conflicts::pairs::ConflictPair;
use crate::analysis::lr::Conflict;
use crate::grammar::{Associativity, Grammar, Precedence, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use crate::support::hash::IndexMap;

/// First a proposal for all operators of the expression, since their ranks depend on each other.
/// Then one for `pairs` alone, in case some other rule spoils the first.
pub fn propose(shapes: &Shapes<'_>, pairs: &[ConflictPair]) -> Vec<Proposal> {
    let own = pairs.iter().map(|pair| shapes.conflict(pair.state, pair.token));
    let own: Vec<&Conflict> = own.flatten().collect_vec();
    let operand = shapes.owner(pairs[0].rule);
    let operators = Operators::new(shapes, operand);
    let can_be_ranked = |conflict: &&Conflict| {
        shapes.operand_of(conflict) == Some(operand) && operators.sign(conflict.rules[0]).is_some()
    };
    if !own.iter().all(can_be_ranked) {
        return Vec::new();
    }
    let all = shapes.automaton.conflicts.iter().filter(can_be_ranked).collect_vec();
    vec![operators.settle(&all), operators.settle(&own)]
}

struct Operators<'a> {
    shapes: &'a Shapes<'a>,
    grammar: &'a Grammar,
    operand: SymbolId,
    /// The tokens that follow an operand, each with whether some rule has a second operand.
    after_operand: IndexMap<SymbolId, bool>,
    infix_spellings: Vec<String>,
    /// What custom says of the levels that are declared already.
    declared: Vec<(Precedence, Rank)>,
}

/// The names that need a level, by rank, each with whether that level has to associate.
type Wanted = IndexMap<Rank, Vec<(String, bool)>>;

impl<'a> Operators<'a> {
    fn new(shapes: &'a Shapes<'a>, operand: SymbolId) -> Self {
        let grammar = shapes.grammar;
        let rules = || grammar.rule_ids().filter(|&rule| shapes.owner(rule) == operand);
        let mut after_operand = IndexMap::<_, bool>::default();
        for rule in rules().filter(|&rule| shapes.has_left_operand(rule)) {
            let sign = grammar.rules[rule].rhs[1];
            if grammar.is_token(sign) {
                *after_operand.entry(sign).or_default() |= shapes.has_right_operand(rule);
            }
        }
        let after_operand = IndexMap::from_iter(after_operand.into_sorted());
        let infix = after_operand.iter().filter(|(_, is_infix)| **is_infix);
        let infix_spellings =
            infix.map(|(&it, _)| ranks::spelling(&grammar.symbols[it])).collect_vec();
        let mut this =
            Self { shapes, grammar, operand, after_operand, infix_spellings, declared: Vec::new() };

        let level = |&token| Some((grammar.symbols[token].precedence?, this.of_token(token).rank));
        let mut declared = this.after_operand.keys().filter_map(level).collect_vec();
        for rule in
            rules().filter(|&it| shapes.has_right_operand(it) && !shapes.has_left_operand(it))
        {
            // A prefix operator that only has the level of the same token as an infix operator, as
            // unary `-` may, says nothing about that level.
            if let Some(own) = grammar.rule_precedence(rule)
                && declared.iter().all(|(other, _)| other.level != own.level)
            {
                declared.push((own, this.of_rule(rule).rank));
            }
        }
        this.declared = declared;
        this
    }

    /// The rule's operator token. `e: e op e` has none, and no single level would suit it.
    fn sign(&self, rule: RuleId) -> Option<SymbolId> {
        let symbol = self.grammar.rules[rule].rhs[usize::from(self.shapes.has_left_operand(rule))];
        self.grammar.is_token(symbol).then_some(symbol)
    }

    /// The rank of a token that follows an operand.
    fn of_token(&self, token: SymbolId) -> Ranked {
        let spelling = ranks::spelling(&self.grammar.symbols[token]);
        match self.after_operand[&token] {
            true => ranks::of_infix(&spelling, &self.infix_spellings),
            false => ranks::of_postfix(&spelling),
        }
    }

    /// The rank of a rule that ends in an operand.
    fn of_rule(&self, id: RuleId) -> Ranked {
        let rhs = &self.grammar.rules[id].rhs;
        match self.sign(id) {
            Some(sign) if self.shapes.has_left_operand(id) => self.of_token(sign),
            _ => ranks::of_prefix(&ranks::spelling(&self.grammar.symbols[rhs[0]]), rhs.len() == 2),
        }
    }

    fn settle(&self, conflicts: &[&Conflict]) -> Proposal {
        let grammar = self.grammar;
        let mut proposal = Proposal::new(Shape::Operators(self.operand));
        let mut wanted = Wanted::default();
        let mut tokens = conflicts.iter().map(|conflict| conflict.token).collect_vec();
        for rule in distinct(conflicts.iter().map(|conflict| conflict.rules[0])) {
            if grammar.rule_precedence(rule).is_none() {
                tokens.push_all(self.rank_rule(rule, &mut wanted, &mut proposal));
            }
        }
        for token in distinct(tokens.into_iter()) {
            if grammar.symbols[token].precedence.is_none() {
                let Ranked { rank, is_sure } = self.of_token(token);
                let name = grammar.name(token).to_owned();
                wanted.entry(rank).or_default().push((name, self.after_operand[&token]));
                proposal.guessed.push_all((!is_sure || !self.has_place(rank)).then_some(token));
            }
        }
        for conflict in conflicts {
            // Both sides have a level, so it is one level, and it lacks an associativity.
            if let Some(level) = grammar.symbols[conflict.token].precedence
                && grammar.rule_precedence(conflict.rules[0]).is_some()
                && proposal.associativities.iter().all(|(other, _)| other.level != level.level)
            {
                let Ranked { rank, is_sure } = self.of_token(conflict.token);
                proposal.associativities.push((level, rank.associativity()));
                proposal.guessed.push_all((!is_sure).then_some(conflict.token));
            }
        }
        for (rank, names) in wanted.into_sorted() {
            self.declare(rank, names, &mut proposal);
        }
        proposal.guessed = distinct(proposal.guessed.iter().copied());
        proposal
    }

    /// Finds a level for a rule that has none. If the rule takes the level of an infix or postfix
    /// token, that token is returned.
    fn rank_rule(
        &self,
        id: RuleId,
        wanted: &mut Wanted,
        proposal: &mut Proposal,
    ) -> Option<SymbolId> {
        let (grammar, rule, sign) = (self.grammar, &self.grammar.rules[id], self.sign(id)?);
        let is_infix = self.shapes.has_left_operand(id);
        let Ranked { rank, is_sure } = self.of_rule(id);
        let name = match rule.precedence {
            Some(named) if rule.explicit_precedence.is_some() => {
                if self.after_operand.contains_key(&named) {
                    return Some(named);
                }
                grammar.name(named).to_owned()
            }
            last if is_infix => {
                // A rule has the precedence of its last token. In `e '?' e ':' e` that is not its
                // operator.
                if last != Some(sign) {
                    proposal.precs.push((id, grammar.name(sign).to_owned()));
                }
                return Some(sign);
            }
            Some(_) if rule.rhs.len() == 2 && !self.after_operand.contains_key(&sign) => {
                grammar.name(sign).to_owned()
            }
            // A level for a token such as '-' or ')' would act on other rules too.
            _ => {
                let stem = match rank {
                    Rank::Unary => "UNARY",
                    Rank::Not => "NEGATION",
                    _ => "LOOSEST",
                };
                proposal.precs.push((id, fresh_name(grammar, stem)));
                fresh_name(grammar, stem)
            }
        };
        if wanted.values().flatten().all(|(other, _)| *other != name) {
            wanted.entry(rank).or_default().push((name, is_infix));
        }
        proposal.guessed.push_all((!is_sure).then_some(sign));
        None
    }

    /// Adds the names to the declaration of their rank, or else to a new one.
    fn declare(&self, rank: Rank, names: Vec<(String, bool)>, proposal: &mut Proposal) {
        let associates = names.iter().any(|&(_, is_infix)| is_infix);
        let names = names.into_iter().map(|(name, _)| name);
        let is_home = |&&(level, other): &&(Precedence, Rank)| {
            let suits = !associates || level.associativity != Associativity::Unspecified;
            other == rank && rank != Rank::Unknown && rank != Rank::Open && suits
        };
        match self.declared.iter().find(is_home) {
            Some(&(level, _)) => proposal.joins.push_all(names.map(|name| (level, name))),
            None => proposal.levels.push(NewLevel {
                after: self.looser_than(rank),
                associativity: match associates {
                    true => rank.associativity(),
                    false => Associativity::Unspecified,
                },
                names: names.collect_vec(),
            }),
        }
    }

    /// The last declaration that custom puts no higher than `rank`.
    fn looser_than(&self, rank: Rank) -> Option<Precedence> {
        let looser =
            self.declared.iter().filter(|&&(_, other)| other <= rank && rank != Rank::Open);
        looser.map(|&(level, _)| level).max_by_key(|level| level.level)
    }

    /// Whether custom decides how `rank` stands to every declared level.
    fn has_place(&self, rank: Rank) -> bool {
        let after = self.looser_than(rank).map_or(0, |it| it.level);
        self.declared.iter().all(|&(level, other)| {
            other != Rank::Unknown && (other <= rank || level.level > after)
                || rank > Rank::Unknown && other < rank
        })
    }
}
