//! A group of conflicts put into words, the same for a warning, the report and the page.

mod drawing;
mod help;
mod outline;
mod paragraph;
mod places;
mod prose;
mod writer;

pub use paragraph::{Paragraph, Party, Reading};
pub use prose::{counted, indent, name_of};

use crate::analysis::conflicts::advice::Advice;
use crate::analysis::conflicts::{Derivation, Explanation, Pumping, Verdict};
use crate::analysis::lr::{Automaton, ConflictCounts, StateId};
use crate::grammar::{Grammar, Spec, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use prose::{MAX_IN_TITLE, MAX_LISTED, list, names, wrap};
use writer::Writer;

pub struct Account<'a> {
    pub title: String,
    pub tokens: Vec<SymbolId>,
    pub states: Vec<StateId>,
    pub rules: Vec<Party>,
    /// What is wrong.
    pub story: Vec<Paragraph>,
    pub readings: Vec<Reading<'a>>,
    /// What the parser will do.
    pub outcome: String,
    pub help: Vec<Paragraph>,
    /// The title and the lines of the edit that is offered.
    pub edit: Option<Paragraph>,
    /// How many leaves after the dot the story speaks of.
    ahead: usize,
}

impl<'a> Account<'a> {
    /// `totals` are those of the whole automaton.
    pub fn new(
        spec: &'a Spec,
        automaton: &'a Automaton,
        totals: ConflictCounts,
        explanation: &'a Explanation,
    ) -> Self {
        let (grammar, pair) = (&spec.grammar, explanation.pairs[0]);
        let token = grammar.name(pair.token);
        let writer = Writer { spec, grammar, automaton, explanation, pair, token };
        let tokens = distinct(explanation.all_pairs().map(|pair| pair.token));
        let finding = &explanation.finding;
        Self {
            title: writer.title(&tokens),
            tokens,
            states: distinct(explanation.all_pairs().map(|pair| pair.state)),
            rules: writer.rules(),
            story: writer.story(),
            readings: writer.readings(),
            outcome: writer.outcome(),
            help: writer.help(totals),
            edit: match &explanation.advice {
                Some(Advice::Offered { fix, preview, .. }) => {
                    Some(Paragraph { text: format!("{}:", fix.title), display: preview.clone() })
                }
                _ => None,
            },
            ahead: match (finding.verdict, &finding.pumping, &finding.examples[0]) {
                (Verdict::Lookahead { needed, .. }, ..) => needed,
                (_, Some(Pumping::Symbol(at)), Some(example)) => at + 1 - example.dot,
                (_, Some(Pumping::Loop(range)), Some(example)) => range.end - example.dot,
                _ => 1,
            },
        }
    }

    /// All but the title, the rules and the edit, as paragraphs of plain text.
    pub fn body(&self, grammar: &Grammar) -> Vec<String> {
        let mut body: Vec<String> = self.story.iter().map(|it| it.plain("")).collect_vec();
        let derivations: Vec<&Derivation> =
            self.readings.iter().map(|it| it.derivation).collect_vec();
        let drawings = match derivations.as_slice() {
            [a, b] if self.readings[0].input.is_none() && a.leaves() == b.leaves() => {
                drawing::draw(grammar, &derivations, self.ahead)
            }
            _ => derivations
                .iter()
                .flat_map(|&it| drawing::draw(grammar, &[it], self.ahead))
                .collect_vec(),
        };
        for (reading, drawing) in self.readings.iter().zip(drawings) {
            let input = reading.input.as_ref().map(|input| match input.chars().count() < 76 {
                true => format!("\n  for example: {input}"),
                false => format!("\n  for example:\n{}", indent(&indent(input))),
            });
            let heading = wrap(&reading.heading);
            body.push(format!("{heading}\n{}{}", indent(&drawing), input.unwrap_or_default()));
        }
        body.push(wrap(&self.outcome));
        let states = self.states.iter().map(StateId::to_string);
        let noun = if self.states.len() == 1 { "state" } else { "states" };
        let mut place = format!("This happens in {noun} {}", list(states, 12));
        if self.tokens.len() > MAX_IN_TITLE {
            place += &format!(", on {}", names(grammar, &self.tokens, MAX_LISTED));
        }
        body.push(wrap(&(place + ".")));
        body.push_all(self.help.iter().map(|help| help.plain("help: ")));
        body
    }
}
