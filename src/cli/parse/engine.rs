//! The choice of parser for `gen parse`, and its tables.

use crate::analysis::classes::ll::{LlConflict, LlTable};
use crate::analysis::classes::words::WordSets;
use crate::analysis::classes::{MAX_STEPS, Reason};
use crate::analysis::ll::{LeftRecursion, Ll1, dangling_tokens};
use crate::analysis::lr::{self, Automaton, LrAction, TooManyStates};
use crate::analysis::sets::Sets;
use crate::cli::common::Stop;
use crate::cli::workbench::{self, Method};
use crate::diagnostics::{Diagnostic, Diagnostics, Warning};
use crate::grammar::{Settings, Spec};
use crate::interpret::parse::backtrack::Search;
use crate::interpret::parse::derivation::Derivation;
use crate::interpret::parse::earley::Earley;
use crate::interpret::parse::forest::{Count, Forest};
use crate::interpret::parse::glr::Glr;
use crate::interpret::parse::ll::Predictor;
use crate::interpret::parse::lr::Table;
use crate::interpret::parse::shipped::Built;
use crate::interpret::parse::trace::Trace;
use crate::interpret::parse::{self, Failure, Outcome, Task};
use crate::lexer::Scanner;
use crate::pipeline::Job;
use crate::report::analysis::reason;
use crate::support::budget::{Budget, Exhausted};
use crate::tables::guide::InsertionTables;

/// The default limit on a parser's steps, which keeps it within seconds and under 2 GB.
const PARSING_STEPS: usize = 20_000_000;

/// A deterministic parser gets this many more steps for each token, since its memory has a limit of
/// its own.
const TOKEN_STEPS: usize = 100;

/// This is more than the largest input has bytes, so only a scanner that gives text back can reach
/// it.
pub const MAX_TOKENS: usize = 135_000_000;

/// The default limits on counting trees, and on the nodes of one tree.
pub const COUNTING_STEPS: usize = 1_000_000_000;
pub const TREE_STEPS: usize = 30_000_000;

/// The trees of an input.
pub enum Parsed {
    One(Derivation),
    Forest(Box<Forest>),
}

/// Which parser is wanted.
#[derive(Clone, Copy)]
pub struct Choice {
    /// `None` is the grammar's own.
    pub method: Option<Method>,
    pub k: usize,
    pub max_steps: Option<usize>,
    pub wanted: Wanted,
    /// The order in which backtracking searches.
    pub breadth_first: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    OneTree,
    SeveralTrees,
    Count,
}

impl Choice {
    /// The parser that `gen` would generate.
    pub const GENERATED: Self =
        Self { method: None, k: 1, max_steps: None, wanted: Wanted::OneTree, breadth_first: false };
}

pub struct Engine<'a> {
    spec: &'a Spec,
    max_states: usize,
    choice: Choice,
    sets: Sets,
    parser: Parser<'a>,
}

enum Parser<'a> {
    Lr(Automaton),
    /// With several tokens of lookahead.
    WideLr(Box<dyn Table + 'a>),
    Ll(Predictor),
    Glr(Glr, Automaton),
    Earley,
    Cyk,
    Backtrack(Automaton),
}

impl<'a> Engine<'a> {
    pub fn new(choice: Choice, job: &mut Job, spec: &'a Spec) -> Result<Self, Stop> {
        let (grammar, k) = (&spec.grammar, choice.k);
        let method = choice.method.unwrap_or(Method::of(spec));
        let sets = Sets::new(grammar);
        let table_steps = choice.max_steps.unwrap_or(0).max(MAX_STEPS);
        let glr = |automaton| Parser::Glr(Glr::new(grammar, &automaton), automaton);
        let parser = match (method, method.wide_kind(), k) {
            (Method::Earley, ..) => Parser::Earley,
            (Method::Glr, _, 1) => glr(job.automaton(spec)?),
            (Method::Cyk, ..) => Parser::Cyk,
            (Method::Backtrack, ..) => {
                let limit = job.options.max_states;
                let automaton = lr::build_without_precedence(grammar, &Settings::default(), limit);
                Parser::Backtrack(automaton.map_err(|TooManyStates| {
                    let error =
                        Diagnostic::error(format!("the automaton has more than {limit} states"));
                    job.diagnostics.fail(error.help("raise `--max-states`"))
                })?)
            }
            (Method::Ll1 | Method::Ll, _, 1..) => {
                job.check_ll_size(grammar)?;
                let predictor = predictor(spec, &sets, k, table_steps);
                Parser::Ll(predictor.map_err(|error| job.diagnostics.fail(*error))?)
            }
            (Method::Lr0, _, 0 | 1) | (_, _, 1) => {
                let automaton = job.automaton(spec)?;
                let wants_all = choice.method.is_none() && choice.wanted != Wanted::OneTree;
                let expected = spec.settings.expect_sr.is_some() && choice.wanted != Wanted::Count;
                match automaton.conflicts.first() {
                    Some(_) if wants_all => glr(automaton),
                    Some(first) if !expected => {
                        job.diagnostics.push(conflicts(method, k, first.shift.is_some()));
                        Parser::Lr(automaton)
                    }
                    _ => Parser::Lr(automaton),
                }
            }
            (_, Some(kind), 2..) => {
                let table = workbench::wide_table(job, grammar, kind, k, table_steps)?;
                if let Some(actions) = table.open_conflict() {
                    let shifts = matches!(actions[0], LrAction::Shift(_));
                    job.diagnostics.push(conflicts(method, k, shifts));
                }
                Parser::WideLr(Box::new(table))
            }
            _ => {
                let title = method.title(1);
                return Err(Stop::Usage(format!("the {title} parser cannot take `-k {k}`")));
            }
        };
        Ok(Self { spec, max_states: job.options.max_states, choice, sets, parser })
    }

    /// The tables of a generated parser that accepts what this one does, unless its automaton is
    /// too large. Parsers without an automaton of their own know no precedence.
    pub fn shipped(
        &self,
        scanner: Option<&Scanner>,
        insertions: Option<InsertionTables>,
    ) -> Option<Built<'a>> {
        let Self { spec, max_states, .. } = *self;
        let (grammar, settings, built) = (&spec.grammar, &Settings::default(), &mut None);
        let automaton = match &self.parser {
            Parser::Lr(automaton) | Parser::Glr(_, automaton) | Parser::Backtrack(automaton) => {
                automaton
            }
            Parser::WideLr(_) => built.insert(lr::build(grammar, settings, max_states).ok()?),
            Parser::Ll(_) | Parser::Earley | Parser::Cyk => {
                built.insert(lr::build_without_precedence(grammar, settings, max_states).ok()?)
            }
        };
        let is_settled = matches!(self.parser, Parser::Lr(_));
        Built::new(spec, scanner, automaton, is_settled, insertions)
    }

    /// The automaton whose states a trace names, if it is one for a single token of lookahead.
    pub fn automaton(&self) -> Option<&Automaton> {
        match &self.parser {
            Parser::Lr(automaton) | Parser::Glr(_, automaton) => Some(automaton),
            _ => None,
        }
    }

    /// Whether the forest holds every tree that the parser can find.
    pub fn is_thorough(&self) -> bool {
        !matches!(self.parser, Parser::Backtrack(_)) || self.choice.wanted != Wanted::OneTree
    }

    /// The most tokens that are worth scanning. Each costs the parser a step, so its budget ends
    /// before them.
    pub fn reach(&self) -> usize {
        self.steps(MAX_TOKENS).saturating_add(self.choice.k).saturating_add(1).min(MAX_TOKENS)
    }

    fn steps(&self, tokens: usize) -> usize {
        self.choice.max_steps.unwrap_or(match self.parser {
            Parser::Lr(_) | Parser::WideLr(_) | Parser::Ll(_) => {
                PARSING_STEPS.saturating_add(tokens.saturating_mul(TOKEN_STEPS))
            }
            Parser::Glr(..) | Parser::Earley => PARSING_STEPS,
            Parser::Cyk => 50 * PARSING_STEPS,
            Parser::Backtrack(_) => PARSING_STEPS / 5,
        })
    }

    pub fn parse(
        &self,
        task: &Task,
        trace: &mut Trace,
        diagnostics: &mut Diagnostics,
    ) -> Outcome<Parsed> {
        let (choice, nullable) = (self.choice, &self.sets.nullable);
        let budget = &mut Budget::new(self.steps(task.tokens.len()));
        let earley = |lookahead| Earley::new(task.grammar, &self.sets, lookahead);
        let forest = |forest| Parsed::Forest(Box::new(forest));
        let outcome = task.run(|task| match &self.parser {
            Parser::Lr(table) => parse::lr::parse(table, task, budget, trace).map(Parsed::One),
            Parser::WideLr(table) => {
                parse::lr::parse(table.as_ref(), task, budget, trace).map(Parsed::One)
            }
            Parser::Ll(predictor) => {
                parse::ll::parse(predictor, &self.sets, task, budget, trace).map(Parsed::One)
            }
            Parser::Glr(glr, _) => glr.parse(task, budget, trace).map(forest),
            Parser::Earley => earley(choice.k > 0).parse(task, budget, trace).map(forest),
            Parser::Cyk => parse::cyk::parse(task, nullable, budget, trace).map(forest),
            Parser::Backtrack(automaton) => {
                let (breadth_first, exhaustive) = (choice.breadth_first, self.is_thorough());
                let search = Search { automaton, nullable, breadth_first, exhaustive };
                search.parse(task, budget, trace).map(forest)
            }
        });
        if matches!(self.parser, Parser::Backtrack(_))
            && !matches!(outcome, Err(Failure::Exhausted))
        {
            diagnostics
                .push(Diagnostic::remark(format!("the search took {} steps", budget.spent())));
        }
        let diagnosis = || {
            earley(true)
                .diagnose(task, &Budget::new(choice.max_steps.unwrap_or(0).max(PARSING_STEPS)))
        };
        match outcome {
            Err(Failure::Refused) => Err(diagnosis()
                .filter(|found| *found != Failure::Exhausted)
                .unwrap_or(Failure::Refused)),
            // With several tokens of lookahead, merged states make the table's expected tokens
            // inexact, so Earley's parser finds the error again. If that gets further, a settled
            // conflict has caused the refusal, and the table's account of it stands.
            Err(refusal @ Failure::Syntax { position, .. }) if choice.k > 1 => {
                Err(match diagnosis() {
                    Some(exact @ Failure::Syntax { position: at, .. })
                        if at < position + choice.k =>
                    {
                        exact
                    }
                    _ => refusal,
                })
            }
            outcome => outcome,
        }
    }

    /// Adds what another algorithm could do about the failure.
    pub fn advise(&self, error: Diagnostic, failure: &Failure) -> Diagnostic {
        match (&self.parser, failure) {
            (Parser::Cyk | Parser::Backtrack(_), Failure::Exhausted) => {
                error.help("`--algorithm earley` finds the same trees with far less work")
            }
            (Parser::Glr(..) | Parser::Earley, Failure::Exhausted) => {
                error.help("`--algorithm lalr` takes an input of any length, and finds one tree")
            }
            (_, Failure::Cycle { .. }) => {
                error.help("`--algorithm earley` can parse with any grammar")
            }
            _ => error,
        }
    }
}

/// The number of trees in words, if it is more than `shown`.
pub fn count_above(shown: usize, forest: &Forest) -> Option<String> {
    Some(match forest.count(&mut Budget::new(COUNTING_STEPS / 10)) {
        Ok(Count::Finite(count)) => match count.to_string() {
            digits if digits.parse().is_ok_and(|count: usize| count <= shown) => return None,
            digits if digits.len() > 30 => format!("at least 10^{}", digits.len() - 1),
            digits => digits,
        },
        Ok(Count::Infinite) => "infinitely many".into(),
        Err(Exhausted) => "very many".into(),
    })
}

fn conflicts(method: Method, k: usize, shift_reduce: bool) -> Diagnostic {
    let category = if shift_reduce { Warning::ConflictsSr } else { Warning::ConflictsRr };
    let message =
        format!("the {} parser has conflicts, and settles them as yacc does", method.title(k));
    Diagnostic::warning(category, message)
        .help("`gen check` explains them, and `--algorithm earley` finds every tree")
}

/// The LL(k) table, or why there is none.
fn predictor(
    spec: &Spec,
    sets: &Sets,
    k: usize,
    max_steps: usize,
) -> Result<Predictor, Box<Diagnostic>> {
    let grammar = &spec.grammar;
    let not_ll = |why: &Reason| {
        Diagnostic::error(format!("the grammar is not LL({k}): {}", reason(grammar, why)))
    };
    if let Some(cycle) = LeftRecursion::new(grammar, &sets.nullable).cycles.first() {
        let error =
            not_ll(&Reason::LeftRecursion(cycle.clone())).at(grammar.rules[cycle[0]].span, "");
        return Err(error.help("`gen transform --to no-left-recursion` removes it").into());
    }
    let conflict = if k == 1 {
        let ll1 = Ll1::new(grammar, sets);
        let Some(conflict) = ll1.conflicts.first() else { return Ok(Predictor::One(ll1)) };
        let expected = spec.settings.expect_sr.map(|expected| expected.count);
        if expected.is_some() && expected == dangling_tokens(grammar, sets, &ll1) {
            return Ok(Predictor::greedy(grammar, sets, ll1));
        }
        LlConflict::from(conflict)
    } else {
        let table = WordSets::new(grammar, k, &mut Budget::new(max_steps)).and_then(|words| {
            match LlTable::strong(grammar, &words, &mut Budget::new(max_steps))? {
                strong if strong.conflict().is_none() => Ok(Ok(strong)),
                _ => LlTable::full(grammar, &words, &mut Budget::new(max_steps)),
            }
        });
        match table.map_err(|Exhausted| workbench::table_too_large(grammar, k))? {
            Ok(table) => return Ok(Predictor::Several(table)),
            Err(conflict) => conflict,
        }
    };
    let mut error = not_ll(&Reason::Ll(conflict.clone())).at(grammar.rules[conflict.rule].span, "");
    if let Some(rival) = conflict.rival {
        error = error.also(grammar.rules[rival].span, "");
    }
    Err(error
        .help("try `gen transform --to left-factored`, or `--algorithm ll` with a larger `-k`")
        .into())
}
