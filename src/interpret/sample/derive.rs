//! One random leftmost derivation.
//!
//! Room is set aside for the shortest sentence of every pending symbol. The tokens that the
//! sentence may have beyond that are the *slack*, and each pending symbol holds a share of it. What
//! a symbol leaves unused passes to the next, so a sentence never exceeds its bound and seldom
//! falls far short of it.
//!
//! The parser reads each token as it is made. When it refuses the operator of a left-recursive
//! rule, another such rule takes its place. Otherwise the derivation goes back a few tokens, and
//! further each time that it fails to get past that place.

use super::Sampler;
use crate::grammar::{Rule, RuleId, SymbolId};
use crate::interpret::parse::lr::{LrStack, Trial, UndoLog};
use crate::support::budget::Budget;

/// The refusals at one place after which a derivation is given up.
const PATIENCE: usize = 80;

/// The limit on one derivation, which keeps it under a gigabyte.
const MAX_STEPS: usize = 15_000_000;

pub struct Plan {
    /// Rules to use, from the start symbol down, each with the index of the child to follow.
    pub path: Vec<(RuleId, Option<usize>)>,
    pub slack: usize,
}

pub struct Sentence {
    pub tokens: Vec<SymbolId>,
    /// The rules that the parser reduced or, without one, those of the derivation.
    pub rules: Vec<RuleId>,
}

/// A cell of the stack of symbols to derive. Cells never change, so an old stack stays valid.
#[derive(Clone, Copy)]
struct Pending {
    symbol: SymbolId,
    slack: usize,
    /// The step of the plan's path that says how to derive it.
    step: Option<usize>,
    /// The rule `A: A x …` of which this is the `x`, if it may still be exchanged.
    operator_of: Option<RuleId>,
    next: Option<usize>,
}

/// All that is needed to take a derivation up again after a token.
#[derive(Clone, Copy)]
struct Point {
    pending: Option<usize>,
    unused: usize,
    rules: usize,
}

impl Sampler<'_> {
    pub(super) fn derive(&mut self, plan: &Plan) -> Option<Sentence> {
        let grammar = self.task.grammar;
        let symbol = self.task.start_symbol();
        let size = self.sizes.shortest[symbol].max(self.path_size(&plan.path)) + plan.slack;
        let mut budget =
            Budget::new((200 * size + 10 * grammar.item_count() + 5000).min(MAX_STEPS));
        let sentence = self.derive_within(plan, &mut budget);
        self.steps += budget.spent();
        sentence
    }

    fn derive_within(&mut self, plan: &Plan, budget: &mut Budget) -> Option<Sentence> {
        let (grammar, symbol) = (self.task.grammar, self.task.start_symbol());
        let mut parser =
            self.parser.map(|table| (LrStack::new(table, &self.task), UndoLog::default()));
        let step = (!plan.path.is_empty()).then_some(0);
        let mut cells = vec![
            Pending { symbol: SymbolId::END, slack: 0, step: None, operator_of: None, next: None },
            Pending { symbol, slack: plan.slack, step, operator_of: None, next: Some(0) },
        ];
        let mut at = Point { pending: Some(1), unused: 0, rules: 0 };
        let mut points = vec![at];
        let mut sentence = Sentence { tokens: Vec::new(), rules: Vec::new() };
        let (mut furthest, mut refusals) = (0, 0);
        while let Some(index) = at.pending {
            budget.spend(1).ok()?;
            let cell = cells[index];
            at.pending = cell.next;
            at.unused += cell.slack;
            if !grammar.is_token(cell.symbol) {
                let rule = self.expand(cell, plan, &mut at, &mut cells);
                sentence.rules.extend(rule.filter(|_| parser.is_none()));
                continue;
            }
            // A rule may name `$end`, but no other token can come after that.
            let mut accepted =
                cell.symbol == SymbolId::END || sentence.tokens.last() != Some(&SymbolId::END);
            if let Some((stack, log)) = &mut parser {
                let before = sentence.rules.len();
                let trial = stack.try_token(&[cell.symbol], budget, &mut |rule, _| {
                    sentence.rules.push(rule);
                    Ok(())
                });
                accepted &=
                    trial.ok()? == Trial::Shifted && (cell.next.is_some() || stack.accepts());
                if accepted { log.commit(stack) } else { sentence.rules.truncate(before) }
            }
            if accepted {
                sentence.tokens.push(cell.symbol);
                points.push(Point { rules: sentence.rules.len(), ..at });
                continue;
            }
            if let Some(rule) = cell.operator_of {
                self.exchange(rule, &mut at, &mut cells);
                continue;
            }
            let position = sentence.tokens.len();
            refusals = if position > furthest { 1 } else { refusals + 1 };
            furthest = furthest.max(position);
            if refusals > PATIENCE {
                return None;
            }
            let back = self.random.below(2 << (refusals / 3)).min(position);
            sentence.tokens.truncate(position - back);
            points.truncate(position - back + 1);
            at = points[position - back];
            sentence.rules.truncate(at.rules);
            if let Some((stack, log)) = &mut parser {
                log.rewind(stack, position - back);
            }
        }
        sentence.tokens.retain(|&token| token != SymbolId::END);
        Some(sentence)
    }

    /// Replaces the nonterminal of `cell` by the right side of a rule.
    fn expand(
        &mut self,
        cell: Pending,
        plan: &Plan,
        at: &mut Point,
        cells: &mut Vec<Pending>,
    ) -> Option<RuleId> {
        let shortest = self.sizes.shortest[cell.symbol];
        let (rule, followed) = match cell.step {
            Some(step) => plan.path[step],
            // Deriving the empty word step by step might never end.
            None if shortest + at.unused == 0 => return None,
            None => {
                let rule = self.choose(cell.symbol, shortest + at.unused);
                at.unused -= self.sizes.rule_shortest[rule] - shortest;
                (rule, None)
            }
        };
        self.push(rule, 0, cell.step.map(|step| (step + 1, followed)), at, cells);
        Some(rule)
    }

    /// Replaces the rest of `A: A x …`, whose `x` was refused, by that of any such rule or by
    /// nothing. What has been read is an `A` either way.
    fn exchange(&mut self, refused: RuleId, at: &mut Point, cells: &mut Vec<Pending>) {
        let grammar = self.task.grammar;
        let Rule { lhs, rhs, .. } = &grammar.rules[refused];
        let extra = |rule: RuleId| self.sizes.rule_shortest[rule] - self.sizes.shortest[*lhs];
        at.unused += extra(refused);
        for _ in &rhs[2..] {
            let cell = cells[at.pending.expect("the rest of the rule is pending")];
            (at.pending, at.unused) = (cell.next, at.unused + cell.slack);
        }
        let mut rules = self.sizes.rules[*lhs].clone();
        rules.retain(|&rule| {
            grammar.rules[rule].rhs.first() == Some(lhs) && extra(rule) <= at.unused
        });
        if let Some(&rule) = rules.get(self.random.below(4 * rules.len() + 1) / 4) {
            at.unused -= extra(rule);
            self.push(rule, 1, None, at, cells);
        }
    }

    /// Pushes a rule's symbols from `skipped` on, and shares out the slack. For a rule of the
    /// plan's path, `planned` is the next step and the child that takes it.
    fn push(
        &mut self,
        rule: RuleId,
        skipped: usize,
        planned: Option<(usize, Option<usize>)>,
        at: &mut Point,
        cells: &mut Vec<Pending>,
    ) {
        let Rule { lhs, rhs, .. } = &self.task.grammar.rules[rule];
        let exchangeable = planned.is_none() && rhs.first() == Some(lhs);
        let room = |symbol: SymbolId| self.sizes.longest[symbol] - self.sizes.shortest[symbol];
        let weigh = |&symbol: &SymbolId| match room(symbol) {
            0 => 0,
            _ => (1 + self.random.below(32)).pow(2),
        };
        let weights: Vec<usize> = rhs.iter().map(weigh).collect();
        let mut total: usize = weights[skipped..].iter().sum();
        for (index, &symbol) in rhs.iter().enumerate().skip(skipped).rev() {
            let mut slack = 0;
            if weights[index] > 0 {
                let share = (at.unused as u64 * weights[index] as u64
                    + self.random.below(total) as u64)
                    / total as u64;
                slack = room(symbol).min(share as usize);
                total -= weights[index];
                at.unused -= slack;
            }
            let step = planned.filter(|&(_, child)| child == Some(index)).map(|(step, _)| step);
            let operator_of = (exchangeable && index == 1).then_some(rule);
            cells.push(Pending { symbol, slack, step, operator_of, next: at.pending });
            at.pending = Some(cells.len() - 1);
        }
    }

    /// A rule that fits in `size` tokens. The more tokens there are to fill, the likelier it is a
    /// rule that can derive so many.
    fn choose(&mut self, symbol: SymbolId, size: usize) -> RuleId {
        let sizes = &self.sizes;
        let rules = &sizes.rules[symbol];
        let fitting = &rules[..rules.partition_point(|&rule| sizes.rule_shortest[rule] <= size)];
        let mut preferred = Vec::new();
        if self.covered.is_some() && self.random.below(4) > 0 {
            preferred.extend(fitting.iter().filter(|&&rule| !self.is_covered(rule)));
        }
        if preferred.is_empty() && self.random.below(size - sizes.shortest[symbol] + 2) >= 2 {
            preferred.extend(fitting.iter().filter(|&&rule| sizes.rule_longest[rule] >= size));
        }
        *self.random.pick(if preferred.is_empty() { fitting } else { &preferred })
    }
}
