//! What `gen parse --recover` does, for one input after another. `gen test` and `gen play` run on it.

use super::engine::{Choice, Engine, Parsed, TREE_STEPS, count_above};
use super::errors::{self, too_large, too_much};
use super::input::{Input, Reading};
use crate::cli::common::Stop;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed};
use crate::grammar::{Grammar, Origin, RuleId, Spec, SymbolId};
use crate::interpret::lexemes::Lexemes;
use crate::interpret::parse::Task;
use crate::interpret::parse::derivation::{Preorder, TooLarge};
use crate::interpret::parse::shipped::Built;
use crate::interpret::parse::trace::Trace;
use crate::interpret::parse::trees::Trees;
use crate::pipeline::Job;
use crate::runtime::error::account::Edit;
use crate::support::budget::{Budget, Exhausted};
use crate::support::distinct;
use crate::support::hash::HashMap;
use std::ops::Range;
use std::path::Path;

/// A parser that repairs, with all its tables built.
pub struct Recovering<'a> {
    pub spec: &'a Spec,
    pub engine: Engine<'a>,
    pub reading: Reading<'a>,
    start: RuleId,
    tables: Built<'a>,
}

/// What became of one input. Its offsets count in `text`.
#[derive(Default)]
pub struct Parse<'a> {
    pub text: Vec<u8>,
    /// Warnings about the scanner, which were given with the tables, are among them again.
    pub diagnostics: Vec<Diagnostic>,
    /// The tokens, with all repairs made.
    pub lexemes: Lexemes,
    /// The positions of those that a repair has inserted, in order.
    pub missing: Vec<usize>,
    /// The text that repairs have deleted.
    pub deleted: Vec<Range<usize>>,
    /// If there is none, the diagnostics say why.
    pub tree: Option<Preorder<'a>>,
    /// The number of trees in words, if there are several.
    pub ambiguity: Option<String>,
    /// The rules of all those trees.
    pub rules_of_forest: Vec<RuleId>,
}

/// The name of the node that `rule` makes in a generated tree, if it makes one. The parts of lists,
/// options, groups and `%rule`s are children of the node that holds them.
pub fn shown_as(grammar: &Grammar, rule: RuleId) -> Option<SymbolId> {
    let rule = &grammar.rules[rule];
    let has_node = grammar.symbols[rule.lhs].origin == Origin::Written && !rule.is_passing;
    has_node.then(|| grammar.node_symbol(rule.lhs))
}

impl<'a> Recovering<'a> {
    pub fn new(
        job: &mut Job,
        (spec, start): (&'a Spec, RuleId),
        choice: Choice,
        reading: Reading<'a>,
    ) -> Result<Self, Stop> {
        let engine = Engine::new(choice, job, spec)?;
        reading.scanner().inspect(|scanner| job.warn_of_guesses(scanner));
        let tables = errors::repair_tables(job, &engine, spec, &reading)?;
        Ok(Self { spec, engine, reading, start, tables })
    }

    /// Parses the file at `path`. If it has several trees, `which` is the index of the one to take.
    /// While `look` runs, the input is the last of the job's sources. Afterwards the job is as it
    /// was, unless the file cannot be read: then its diagnostics say so.
    pub fn parse<T>(
        &self,
        job: &mut Job,
        path: &Path,
        (which, trace): (usize, &mut Trace),
        look: impl FnOnce(&Job, Parse<'a>) -> T,
    ) -> Result<T, Failed> {
        let (mut outer, stages) = (std::mem::take(&mut job.diagnostics), job.timings.len());
        let parse = Input::lend(job, path, &self.reading, true, |job, input| {
            let mut parse = Parse { text: input.text.bytes().into(), ..Parse::default() };
            let _ = self.find_tree(job, input, (which, trace), &mut parse);
            Parse {
                lexemes: std::mem::take(&mut input.lexemes),
                diagnostics: job.diagnostics.take(),
                ..parse
            }
        });
        let result = parse.map(|parse| {
            let result = look(job, parse);
            job.sources.files.pop();
            result
        });
        outer.absorb(&mut job.diagnostics);
        job.diagnostics = outer;
        job.timings.truncate(stages);
        result
    }

    fn find_tree(
        &self,
        job: &mut Job,
        input: &mut Input,
        (which, trace): (usize, &mut Trace),
        parse: &mut Parse<'a>,
    ) -> Result<(), Failed> {
        let grammar = &self.spec.grammar;
        if input.scanner().is_none() && !input.scan(job, grammar, self.engine.reach())? {
            return Err(Failed);
        }
        let edits = errors::recover(job, &self.tables, (self.spec, self.start), input)?;
        parse.note_edits(&edits, &input.lexemes);
        let task = Task { grammar, start: self.start, tokens: &input.lexemes.tokens };
        let parsed = self.engine.parse(&task, trace, &mut Diagnostics::default());
        let parsed = parsed
            .map_err(|failure| job.diagnostics.fail(errors::describe(input, grammar, &failure)))?;
        let tree = match parsed {
            Parsed::One(tree) => tree,
            Parsed::Forest(forest) => {
                parse.ambiguity = count_above(1, &forest);
                let alternatives = forest.nodes.ids().flat_map(|node| forest.alternatives(node));
                parse.rules_of_forest = distinct(alternatives.map(|it| forest.rule(it)));
                let (mut trees, mut budget) =
                    (Trees::new(grammar, &forest), Budget::new(TREE_STEPS));
                let trees = std::iter::from_fn(|| trees.next(&mut budget).transpose());
                let tree = trees.take(which + 1).last().expect("a forest has a tree");
                tree.map_err(|Exhausted| job.diagnostics.fail(too_much("listing the trees")))?
            }
        };
        let tree = tree.preorder(grammar).map_err(|TooLarge| job.diagnostics.fail(too_large()))?;
        parse.tree = Some(tree);
        Ok(())
    }
}

impl Parse<'_> {
    /// Fills `missing` and `deleted`. An empty place does not show that a token was inserted, since
    /// an `INDENT` has one too, so the tokens are matched with the edits.
    fn note_edits(&mut self, edits: &[Edit], lexemes: &Lexemes) {
        let mut inserted: HashMap<(SymbolId, usize), usize> = HashMap::default();
        for edit in edits {
            match *edit {
                Edit::Insert { token, at } => {
                    *inserted.entry((SymbolId(token.0), at)).or_default() += 1
                }
                Edit::Delete { span } => self.deleted.push(span.range()),
            }
        }
        for (position, &token) in lexemes.tokens.iter().enumerate().filter(|_| !edits.is_empty()) {
            let place = lexemes.places.of_token(position);
            if place.is_empty()
                && let Some(left @ 1..) = inserted.get_mut(&(token, place.start))
            {
                *left -= 1;
                self.missing.push(position);
            }
        }
    }
}
