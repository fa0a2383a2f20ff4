//! Syntax errors explained and repaired by the code that generated parsers have.

use super::Task;
use super::recognizer::{Overgrown, Recognizer, Settled};
use crate::analysis::lr::Automaton;
use crate::grammar::{Origin, Spec, SymbolId};
use crate::runtime::explain::explanation::Explanation;
use crate::runtime::explain::guide::Guide;
use crate::runtime::glr::tables::GlrTables;
use crate::runtime::repair::insertions::Insertions;
use crate::runtime::repair::ledger::Amendment;
use crate::runtime::repair::queue::{Queue, Remedy, Waiting};
use crate::runtime::span::Span;
use crate::tables::find_loop;
use crate::tables::glr::Whole;
use crate::tables::guide::{GuideTables, InsertionTables};

/// A token that does not fit.
pub struct Fault {
    pub position: usize,
    pub expected: Vec<SymbolId>,
    /// Its spans are ranges of tokens.
    pub explanation: Explanation,
}

/// The most faults that are kept.
pub const MOST_FAULTS: usize = 1001;

/// After more faults than this, the input is not in the language at all, and repair gives up.
pub const MOST_REPAIRED: usize = 10_000;

/// The deepest stack that is repaired, as in a generated parser. To close a symbol takes some
/// hundred bytes.
const MOST_DEPTH: usize = 1_000_000;

pub struct Repaired {
    /// How many faults there are, kept or not.
    pub count: usize,
    pub faults: Vec<Fault>,
    /// Their spans are ranges of tokens.
    pub amendments: Vec<Amendment>,
    /// Whether they make a sentence.
    pub is_whole: bool,
}

pub struct Explainer<'a> {
    spec: &'a Spec,
    automaton: &'a Automaton,
    /// For following every choice.
    whole: Option<Whole>,
    tables: GuideTables,
}

impl<'a> Explainer<'a> {
    /// Unless the automaton `is_settled`, every choice in it is followed.
    pub fn new(spec: &'a Spec, automaton: &'a Automaton, is_settled: bool) -> Self {
        let has_choices = (!is_settled && !automaton.conflicts.is_empty())
            || find_loop(&spec.grammar, automaton).is_some();
        let whole = has_choices.then(|| Whole::new(&spec.grammar, automaton));
        Self { spec, automaton, whole, tables: GuideTables::new(spec, automaton) }
    }

    pub fn with_guide<T>(&self, work: impl FnOnce(&Guide) -> T) -> T {
        self.tables.read(work)
    }

    pub fn with_recognizer<T>(&self, task: &Task, work: impl FnOnce(Recognizer, &Guide) -> T) -> T {
        let settled = Settled(task.grammar, self.automaton);
        let tables = self.whole.as_ref().map(|Whole { states, keys, values, rules, .. }| {
            GlrTables { states, keys, values, rules }
        });
        let recognizer = match &tables {
            Some(moves) => Recognizer::new(moves, tables, task),
            None => Recognizer::new(&settled, None, task),
        };
        self.with_guide(|guide| work(recognizer, guide))
    }

    /// Explains what a parser has found at `position`, if this one gets there too.
    pub fn explain(
        &self,
        task: &Task,
        position: usize,
        expected: &[SymbolId],
    ) -> Option<Explanation> {
        self.with_recognizer(task, |mut recognizer, guide| {
            for (start, token) in task.tokens.iter().enumerate().take(position) {
                recognizer
                    .fits(token.0)
                    .then(|| recognizer.shift(token.0, Span { start, end: start + 1 }))?
                    .ok()?;
            }
            Some(explanation(&recognizer, guide, expected, task.token(position)))
        })
    }

    /// As a generated parser's recovering functions, but for `error` rules, which need actions.
    pub fn repair(&self, task: &Task, insertions: &InsertionTables) -> Result<Repaired, Overgrown> {
        self.with_recognizer(task, |recognizer, guide| {
            self.repair_with(recognizer, guide, task, insertions)
        })
    }

    fn repair_with(
        &self,
        mut recognizer: Recognizer,
        guide: &Guide,
        task: &Task,
        insertions: &InsertionTables,
    ) -> Result<Repaired, Overgrown> {
        let InsertionTables { tokens, shortest, lookahead } = insertions;
        let insertions =
            Insertions { tokens, shortest, lookahead: *lookahead, has_error_rules: false };
        let mut input = (0..=task.tokens.len()).map(|start| {
            let span = Span { start, end: task.tokens.len().min(start + 1) };
            Waiting { number: task.token(start).0, span, token: Some(()) }
        });
        let (mut queue, mut faults, mut count) = (Queue::default(), Vec::new(), 0);
        let is_whole = 'input: loop {
            let Some(token) = queue.take().or_else(|| input.next()) else { break false };
            if token.number == SymbolId::END.0 && recognizer.accepts() {
                break true;
            }
            if token.number != SymbolId::END.0 && recognizer.fits(token.number) {
                queue.pass(token.span);
                recognizer.shift(token.number, token.span)?;
                continue;
            }
            if recognizer.depth() > MOST_DEPTH {
                return Err(Overgrown);
            }
            if !queue.is_unsettled() {
                let fault = self.fault(&mut recognizer, guide, task, token.span.start);
                queue.charge_report(guide, fault.explanation.steps);
                faults.extend((count < MOST_FAULTS).then_some(fault));
                count += 1;
            }
            if count > MOST_REPAIRED {
                break false;
            }
            queue.refuse(token);
            loop {
                while !queue.is_full(insertions.lookahead)
                    && let Some(token) = input.next()
                {
                    queue.add(token);
                }
                match recognizer.look(guide, |scene| queue.repair(scene, &insertions, count - 1)) {
                    Remedy::Edited(cut) => break recognizer.cut(cut),
                    Remedy::Unfinished => {}
                    Remedy::ErrorRule(_) | Remedy::None => break 'input false,
                }
            }
        };
        Ok(Repaired { count, faults, amendments: queue.ledger.amendments, is_whole })
    }

    fn fault(
        &self,
        recognizer: &mut Recognizer,
        guide: &Guide,
        task: &Task,
        position: usize,
    ) -> Fault {
        let is_public = |token: SymbolId| {
            token == SymbolId::END
                || token > SymbolId::UNDEFINED
                    && self.spec.grammar.symbols[token].origin != Origin::BuiltIn
        };
        let expected = Vec::from_iter(
            task.grammar.tokens().filter(|&token| is_public(token) && recognizer.fits(token.0)),
        );
        let explanation = explanation(recognizer, guide, &expected, task.token(position));
        Fault { position, expected, explanation }
    }
}

fn explanation(
    recognizer: &Recognizer,
    guide: &Guide,
    expected: &[SymbolId],
    found: SymbolId,
) -> Explanation {
    if found == SymbolId::UNDEFINED {
        return Explanation::default();
    }
    // As in a generated parser, the end of the input comes last.
    let mut numbers = Vec::from_iter(expected.iter().map(|token| token.0));
    numbers.rotate_left(usize::from(expected.first() == Some(&SymbolId::END)));
    recognizer.look(guide, |scene| scene.explain(&numbers, found.0))
}

impl Repaired {
    /// The repaired input: each token with its position, or with none if it is inserted.
    pub fn tokens(&self, input: &[SymbolId]) -> Vec<(SymbolId, Option<usize>)> {
        let (mut tokens, mut next) = (Vec::new(), 0);
        let kept = |position: usize| (input[position], Some(position));
        for Amendment { token, span, .. } in &self.amendments {
            tokens.extend((next..span.start).map(kept));
            tokens.extend(token.map(|token| (SymbolId(token), None)));
            next = next.max(span.end);
        }
        tokens.extend((next..input.len()).map(kept));
        tokens
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::lr;
    use crate::grammar::RuleId;
    use crate::runtime::explain::stacks::{Moves, Trial};
    use crate::support::random::Random;
    use crate::testing::{self, Extras};
    use std::cell::Cell;

    /// With the number of moves that are still allowed.
    struct Counted<'a>(Settled<'a>, Cell<usize>);

    impl Counted<'_> {
        fn count(&self) {
            self.1.set(self.1.get().checked_sub(1).expect("the work is within its bound"));
        }
    }

    impl Moves for Counted<'_> {
        fn at(&self, row: u32, token: Option<u32>, choice: usize) -> Option<Trial> {
            self.count();
            self.0.at(row, token, choice)
        }

        fn after(&self, row: u32, reduction: u32) -> u32 {
            self.0.after(row, reduction)
        }

        fn state(&self, row: u32) -> u32 {
            self.count();
            row
        }

        fn has_choices(&self) -> bool {
            false
        }
    }

    /// The tables are consulted a bounded number of times for each token.
    fn check_work(spec: &Spec, tokens: &[SymbolId], name: &str) {
        let (grammar, automaton) =
            (&spec.grammar, lr::build(&spec.grammar, &spec.settings, 10_000).unwrap());
        if !automaton.conflicts.is_empty() {
            return;
        }
        let (task, explainer) =
            (Task { grammar, start: RuleId(0), tokens }, Explainer::new(spec, &automaton, true));
        let most = 4 * (3_000_000 + 400 * tokens.len());
        let (moves, insertions) = (
            Counted(Settled(grammar, &automaton), Cell::new(most)),
            InsertionTables::new(spec, &|_| true, false),
        );
        let repaired = explainer.with_guide(|guide| {
            explainer.repair_with(Recognizer::new(&moves, None, &task), guide, &task, &insertions)
        });
        assert!(repaired.unwrap().is_whole, "{name}");
    }

    #[test]
    #[ignore = "slow without optimisation"]
    fn the_work_is_linear_however_wrong_the_input() {
        let mut random = Random::new(1);
        let mut noise = |from, to, count| {
            Vec::from_iter(
                (0..count).map(|_| SymbolId(from + random.below((to - from) as usize) as u32)),
            )
        };
        for (text, spec) in testing::random_specs(1, 6, Extras::default()) {
            check_work(&spec, &noise(2, spec.grammar.token_count() as u32, 5000), &text);
        }
        // Each wrong token reduces the whole stack before it fails. Without a bound, that is quadratic.
        let text = "%token 'a' 'b' 'c' %% s: list | 'c' list 'b'; list: 'a' list | 'a';";
        let (a, b) = (SymbolId(3), SymbolId(4));
        check_work(
            &testing::spec(text),
            &[[a].repeat(20_000), [b, a, a, a].repeat(5000)].concat(),
            text,
        );
    }
}
