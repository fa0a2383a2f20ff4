//! The drivers of generated parsers, on tables that have just been built.
//!
//! They run no action here. They explain errors, repair them, and answer a scanner's questions about
//! `%contextual` tokens, so `gen parse` says what a generated parser would.

use crate::analysis::lr::Automaton;
use crate::grammar::{Origin, RuleId, Spec, SymbolId};
use crate::lexer::Scanner;
use crate::runtime::error::{Outcome, ParseError};
use crate::runtime::explain::guide::{Guidance, Guide, Insertions};
use crate::runtime::glr::tables::RULE_CELLS;
use crate::runtime::glr::{Glr, GlrGrammar, GlrValues, Glue, Split};
use crate::runtime::input::{Ending, IntoToken, Oracle, Request};
use crate::runtime::lr::Machine;
use crate::runtime::lr::grammar::{Context, Grammar, Values};
use crate::runtime::lr::guided::Guided;
use crate::runtime::lr::trial::Probe;
use crate::runtime::repair::driver::{Driver, Repairing};
use crate::runtime::repair::rewind::Rewind;
use crate::runtime::span::Span;
use crate::runtime::stand_ins::TokenKind;
use crate::runtime::tables::{Done, Reduced, Tables};
use crate::support::index::Id;
use crate::tables::guide::{GuideTables, InsertionTables};
use crate::tables::{Effect, Packed, ParserTables, find_loop};

/// The most symbols on the stack, and the most entries in a GLR parser's forest.
const MOST_SYMBOLS: usize = 8_000_000;

/// The deepest stack that is repaired, as in a generated parser. A repair needs some hundred bytes
/// for each symbol that it has to complete.
const MOST_REPAIRED_SYMBOLS: usize = 1_000_000;

/// The tables that a generated file would hold.
pub struct Built<'a> {
    spec: &'a Spec,
    tables: ParserTables,
    guide: GuideTables,
    insertions: Option<InsertionTables>,
}

/// The same, as the drivers read them.
pub struct Shipped<'a> {
    spec: &'a Spec,
    packed: &'a Packed,
    tables: Tables<'a, u32>,
    guidance: Guidance<'a>,
    glue: Option<Glue<'a>>,
}

impl<'a> Built<'a> {
    /// If the automaton `is_settled`, its conflicts are settled as yacc does, and otherwise GLR
    /// follows every choice. The tables can repair only if `insertions` are given. Returns `None`
    /// if the parser would reduce for ever.
    pub fn new(
        spec: &'a Spec,
        scanner: Option<&Scanner>,
        automaton: &Automaton,
        is_settled: bool,
        insertions: Option<InsertionTables>,
    ) -> Option<Self> {
        let grammar = &spec.grammar;
        let is_glr = !is_settled || find_loop(grammar, automaton).is_some();
        let effects = grammar.rule_ids().map(|rule| Effect(rule.0 + 1)).collect();
        let mut tables = ParserTables::new(grammar, automaton, (is_glr, false), &effects).ok()?;
        // An ambiguity must not be an error here. Unless the grammar chooses among readings, any
        // will do, so every rule is given a `%merge` that takes one.
        for graph in tables.glr.iter_mut().filter(|graph| graph.whole.orders.is_empty()) {
            graph
                .whole
                .rules
                .chunks_mut(RULE_CELLS)
                .for_each(|rule| rule[2..].copy_from_slice(&[0, 1]));
        }
        Some(Self { spec, tables, guide: GuideTables::new(spec, scanner, automaton), insertions })
    }

    pub fn lend<T>(&self, to: impl FnOnce(&Shipped) -> T) -> T {
        match &self.insertions {
            Some(insertions) => insertions.lend(|insertions| self.lend_with(insertions, to)),
            None => self.lend_with(Insertions::NONE, to),
        }
    }

    fn lend_with<T>(&self, insertions: Insertions, to: impl FnOnce(&Shipped) -> T) -> T {
        let (spec, grammar, packed) = (self.spec, &self.spec.grammar, &self.tables.packed);
        let is_public = |&token: &SymbolId| grammar.symbols[token].origin != Origin::BuiltIn;
        let kinds = grammar.tokens().skip(3).filter(is_public).chain([SymbolId::END]);
        let kinds = &Vec::from_iter(kinds.map(|token| TokenKind(token.0)));
        let (rows, row_states): (Vec<u32>, Vec<u32>) =
            packed.rows.iter().map(|&(row, state)| (row, state.0)).unzip();
        let (rows, row_states) = (&rows[..], &row_states[..]);
        let words = &Vec::from_iter(self.guide.words.iter().map(String::as_str));
        let unclosed = &Vec::from_iter(self.guide.kinds.iter().map(|it| (it.0, it.1.as_str())));
        let names = &Vec::from_iter(grammar.symbols.iter().map(|symbol| symbol.name.as_str()));
        let types = &vec![0; names.len()];
        let max_depth =
            if self.insertions.is_some() { MOST_REPAIRED_SYMBOLS } else { MOST_SYMBOLS };
        let glue = self.tables.glr.as_ref().map(|graph| {
            let (whole, reductions, steps) = (&graph.whole, &graph.reductions, &packed.steps);
            Glue {
                tables: whole.lend(),
                steps,
                rows,
                row_states,
                reductions,
                tracked: &graph.tracked,
                types,
                names,
                merges: false,
                limit: MOST_SYMBOLS,
            }
        });
        to(&Shipped {
            spec,
            packed,
            tables: Tables {
                kinds,
                max_depth,
                tracks_spans: true,
                is_asked: grammar.contextual_tokens().next().is_some(),
                ..packed.lend(grammar)
            },
            guidance: Guidance {
                guide: self.guide.lend(words, unclosed),
                rows,
                row_states,
                explains: true,
                insertions,
            },
            glue,
        })
    }
}

/// The tokens of a repaired input, with their places.
pub type Sentence = Vec<(SymbolId, Span)>;

impl Shipped<'_> {
    pub fn guide(&self) -> &Guide<'_> {
        &self.guidance.guide
    }

    pub fn texts(&self) -> &[&[&[u8]]] {
        self.guidance.insertions.texts
    }

    /// Parses what `next` gives, up to the first error. `start` is a rule of `$accept`.
    pub fn recognize<I: IntoToken<SymbolId>>(
        &self,
        start: RuleId,
        next: &mut dyn FnMut(Oracle) -> Option<I>,
    ) -> Result<(), ParseError> {
        let (values, step) = (Recorder { grammar: self, tokens: None }, self.first_step(start));
        let (next, ending) = (|_: &mut (), fits: Oracle| next(fits), Ending::AfterLastToken);
        let outcome = if self.glue.is_some() {
            let mut driver = Glr::new(self, values, step);
            driver.run(&mut (), next, ending, act);
            driver.finish(0, |_| Some(()))
        } else {
            let mut driver = Machine::new(self, values, step);
            driver.run(&mut (), next, ending, act);
            driver.finish(0, |_| Some(()))
        };
        outcome.strict()
    }

    /// Parses and repairs as a generated parser's recovering functions do, but ignores `error`
    /// rules, which need actions. It gives up after `most_errors`.
    pub(crate) fn repair<L: Rewind, I: IntoToken<SymbolId>>(
        &self,
        start: RuleId,
        lexer: &mut L,
        next: &mut dyn FnMut(&mut L, Request) -> Option<I>,
        most_errors: usize,
    ) -> (Option<Sentence>, Vec<ParseError>) {
        let values = Recorder { grammar: self, tokens: Some(Tokens::default()) };
        let step = self.first_step(start);
        match self.glue {
            Some(_) => repair(Glr::new(self, values, step), lexer, next, most_errors),
            None => repair(Machine::new(self, values, step), lexer, next, most_errors),
        }
        .recovering()
    }

    fn first_step(&self, start: RuleId) -> usize {
        let starts = self.spec.grammar.rules_of(self.spec.grammar.accept());
        self.packed.starts[starts.iter().position(|&rule| rule == start).unwrap_or(0)] as usize
    }
}

fn repair<'a, L: Rewind, I: IntoToken<SymbolId>>(
    driver: impl Driver<Values = Recorder<'a>>,
    lexer: &mut L,
    next: &mut dyn FnMut(&mut L, Request) -> Option<I>,
    most_errors: usize,
) -> Outcome<Sentence> {
    let mut parser = Repairing::new(driver);
    parser.most_errors = most_errors;
    let next = |lexer: &mut L, _: &mut (), request: Request| next(lexer, request);
    parser
        .run(&mut (), lexer, next, Ending::AfterLastToken, act, |number, _| SymbolId::new(number));
    parser.finish(0, |values| values.tokens.take().map(|tokens| tokens.all))
}

impl Grammar for &Shipped<'_> {
    type Cell = u32;

    fn tables(&self) -> &Tables<'_, u32> {
        &self.tables
    }

    fn takes(probe: &mut Probe<u32>, token: usize) -> bool {
        probe.takes(token)
    }

    fn explain<V: Values<Grammar = Self>>(machine: &Machine<V>, error: &mut ParseError) {
        machine.explain(error);
    }
}

impl Guided for &Shipped<'_> {
    fn guidance(&self) -> &Guidance<'_> {
        &self.guidance
    }
}

impl GlrGrammar for &Shipped<'_> {
    fn glue(&self) -> &Glue<'_> {
        self.glue.as_ref().expect("only tables with choices run on the GLR driver")
    }

    fn explain_stacks<V: GlrValues<Grammar = Self>>(split: Split<V>, error: &mut ParseError) {
        split.explain(error);
    }
}

/// It stands in for a parser's values, and records the tokens that the symbols on the stack consist
/// of, if they are wanted.
struct Recorder<'a> {
    grammar: &'a Shipped<'a>,
    tokens: Option<Tokens>,
}

#[derive(Default)]
struct Tokens {
    all: Sentence,
    /// Where those of each symbol begin.
    starts: Vec<usize>,
}

fn act(values: &mut Recorder, number: usize, _: &mut Context, _: &mut ()) -> Reduced {
    let Shipped { spec, packed, .. } = values.grammar;
    if let Some(Tokens { all, starts }) = &mut values.tokens {
        let below = starts.len() - spec.grammar.rules[packed.rules[number]].rhs.len();
        starts.resize(below + 1, all.len());
    }
    Ok(Done::Key(number as u64))
}

impl<'a> Values for Recorder<'a> {
    type Grammar = &'a Shipped<'a>;
    type Token = SymbolId;

    fn number(token: &SymbolId) -> usize {
        token.index()
    }

    fn shift(&mut self, _: usize, token: Option<SymbolId>, span: Span) {
        if let Some(Tokens { all, starts }) = &mut self.tokens {
            starts.push(all.len());
            all.extend(token.map(|token| (token, span)));
        }
    }

    fn discard(&mut self, _: usize) {
        if let Some(Tokens { all, starts }) = &mut self.tokens {
            all.truncate(starts.pop().unwrap_or(0));
        }
    }
}

/// Without a function for `%merge` to call, no value leaves the stack.
impl GlrValues for Recorder<'_> {
    type Value = ();

    fn take(&mut self, _: usize) {}

    fn put(&mut self, (): ()) {}

    fn copy((): &()) {}

    fn merge(_: usize, (): (), (): ()) {}
}
