//! From tokens back to text, by random walks through the DFA.
//!
//! A walk knows nothing of its neighbours, so each new word is kept only if the scanner reads it
//! as meant, after the words before it.

use super::{Interpreter, symbol};
use crate::frontend::flex::{Action, ActionStep, ConditionId, Macro};
use crate::grammar::SymbolId;
use crate::lexer::{DEAD, Scanner, entry};
use crate::support::hash::HashMap;
use crate::support::random::Random;
use std::collections::VecDeque;
use std::ops::ControlFlow;

const TRIES: usize = 60;
/// Where a word depends on no more than its neighbours, so many are read again with it.
const NEIGHBOURS: usize = 4;
const UNREACHED: u32 = u32::MAX;

/// As much as `gen parse` reads.
pub const MAX_TEXT_MIB: usize = 128;

/// Why a sentence has no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unspelt {
    /// None was found for this token.
    NoText(SymbolId),
    TooLong,
}

/// A random text that [`super::each_token`] reads as `sentence`.
pub fn spell(
    scanner: &Scanner,
    sentence: &[SymbolId],
    random: &mut Random,
) -> Result<String, Unspelt> {
    let mut speller = Speller::new(scanner);
    let is_local = scanner.lexicon.conditions.len() == 1
        && scanner.lexicon.rules.iter().all(|rule| !rule.pattern.at_line_start);
    let mut text = String::new();
    // Far-off words can still join, as in a comment: then all is done again, reading all each time.
    for window in [if is_local { NEIGHBOURS } else { usize::MAX }, usize::MAX] {
        text.clear();
        let mut starts = Vec::new();
        for (index, &token) in sentence.iter().enumerate() {
            starts.push(text.len());
            let from = index.saturating_sub(window);
            let fits = (0..TRIES).any(|attempt| {
                text.truncate(starts[index]);
                speller.append(&mut text, token, attempt, random);
                speller.reads(
                    &text[starts[from]..],
                    &sentence[from..=index],
                    index + 1 == sentence.len(),
                )
            });
            if !fits {
                return Err(Unspelt::NoText(token));
            }
            if text.len() > MAX_TEXT_MIB << 20 {
                return Err(Unspelt::TooLong);
            }
        }
        if sentence.is_empty() || speller.reads(&text, sentence, true) {
            break;
        }
    }
    Ok(text)
}

struct Speller<'a> {
    scanner: &'a Scanner,
    interpreter: Interpreter<'a>,
    /// For each class, the characters to choose from: the most readable that it has.
    samples: Vec<Vec<char>>,
    sources: Vec<Vec<u32>>,
    /// By token, or `None` for skipped text: how far each state is from accepting it.
    distances: HashMap<Option<SymbolId>, Vec<u32>>,
}

impl<'a> Speller<'a> {
    fn new(scanner: &'a Scanner) -> Self {
        let dfa = &scanner.dfa;
        let mut samples = vec![Vec::new(); dfa.alphabet.count];
        for (first, last, class) in dfa.alphabet.runs() {
            let codes = (first..=last).take(128).filter(|&code| !scanner.bytes || code < 0x80);
            samples[class as usize].extend(codes.filter_map(char::from_u32));
        }
        for sample in &mut samples {
            let best = sample.iter().map(|&c| oddness(c)).min();
            sample.retain(|&c| Some(oddness(c)) == best);
        }
        let mut sources = vec![Vec::new(); dfa.state_count()];
        for state in 1..dfa.state_count() as u32 {
            for (&next, sample) in dfa.row(state).iter().zip(&samples) {
                if next != DEAD
                    && !sample.is_empty()
                    && sources[next as usize].last() != Some(&state)
                {
                    sources[next as usize].push(state);
                }
            }
        }
        Self {
            scanner,
            interpreter: Interpreter::new(scanner),
            samples,
            sources,
            distances: HashMap::default(),
        }
    }

    /// Until the text `is_whole`, what an `<<EOF>>` rule would do does not count.
    fn reads(&self, text: &str, sentence: &[SymbolId], is_whole: bool) -> bool {
        let (mut found, mut reached) = (Vec::new(), 0);
        let outcome = self.interpreter.run(&mut text.as_bytes(), &mut |event, span, _| {
            if is_whole || span.start < text.len() {
                found.extend(symbol(self.scanner, &event));
            }
            reached = span.end;
            ControlFlow::Continue(())
        });
        (outcome.is_ok() || !is_whole && reached == text.len()) && found == sentence
    }

    /// Adds a word for `token`. Later attempts try other separators and start conditions.
    fn append(&mut self, text: &mut String, token: SymbolId, attempt: usize, random: &mut Random) {
        match attempt % 4 {
            0 if !text.is_empty() && !text.ends_with('\n') && self.reads(" ", &[], false) => {
                text.push(' ')
            }
            2 => text.push('\n'),
            3 => (0..=random.below(2)).for_each(|_| self.walk(text, None, attempt, random)),
            _ => {}
        }
        let lexicon = &self.scanner.lexicon;
        let character = lexicon.tokens.entries().find_map(|(id, name)| {
            name.character.filter(|_| self.scanner.bindings[id].symbol == Some(token))
        });
        match character {
            Some(c) if attempt < TRIES / 2 => text.push(c),
            _ => self.walk(text, Some(token), attempt, random),
        }
    }

    fn walk(
        &mut self,
        text: &mut String,
        goal: Option<SymbolId>,
        attempt: usize,
        random: &mut Random,
    ) {
        if !self.distances.contains_key(&goal) {
            self.distances.insert(goal, self.distances_to(goal));
        }
        let (dfa, distances) = (&self.scanner.dfa, &self.distances[&goal]);
        let initial = dfa.entries[entry(ConditionId::INITIAL, false)];
        let mut entries = dfa.entries.clone();
        entries.retain(|&state| distances[state as usize] != UNREACHED);
        let mut state = match entries.contains(&initial) {
            _ if entries.is_empty() => return,
            true if attempt < 4 => initial,
            _ => *random.pick(&entries),
        };
        // The steps that need not lead closer to the goal.
        let mut detours = random.below(4);
        while distances[state as usize] != 0 || detours > 0 {
            let limit = if detours > 0 { UNREACHED } else { distances[state as usize] };
            detours = detours.saturating_sub(1);
            let ways = dfa.row(state).iter().zip(&self.samples);
            let ways = ways.filter(|&(&next, _)| distances[next as usize] < limit);
            let mut ways: Vec<(u32, char)> =
                ways.flat_map(|(&next, sample)| sample.iter().map(move |&c| (next, c))).collect();
            // A detour is not worth an odd character.
            let best = ways.iter().map(|way| oddness(way.1)).min();
            let allowed = if limit == UNREACHED { Some(0) } else { best };
            ways.retain(|way| Some(oddness(way.1)) <= allowed);
            if !ways.is_empty() {
                let &(next, c) = random.pick(&ways);
                text.push(c);
                state = next;
            }
        }
    }

    fn distances_to(&self, goal: Option<SymbolId>) -> Vec<u32> {
        let Scanner { lexicon, bindings, dfa, .. } = self.scanner;
        let gives_goal = |rule: u32| {
            let action = &lexicon.actions[lexicon.rules[rule as usize - 1].action];
            match goal {
                None => !action.may(&ActionStep::is_exit) && !action.does(Macro::ReturnFirst),
                // A script's token may come out of a table.
                _ if matches!(action, Action::Script(_)) && action.does(Macro::ReturnFirst) => true,
                _ => action.may(
                    &|step| matches!(step, ActionStep::Return(token) if bindings[token].symbol == goal),
                ),
            }
        };
        let distance = |&rule: &u32| if rule != 0 && gives_goal(rule) { 0 } else { UNREACHED };
        let mut distances: Vec<u32> = dfa.accepts.iter().map(distance).collect();
        let mut pending: VecDeque<usize> =
            (0..distances.len()).filter(|&state| distances[state] == 0).collect();
        while let Some(state) = pending.pop_front() {
            for &source in &self.sources[state] {
                if distances[source as usize] == UNREACHED {
                    distances[source as usize] = distances[state] + 1;
                    pending.push_back(source as usize);
                }
            }
        }
        distances
    }
}

fn oddness(c: char) -> u8 {
    match c {
        ' '..='~' => 0,
        '\n' | '\t' => 1,
        _ if c.is_alphanumeric() => 2,
        _ => 3,
    }
}
