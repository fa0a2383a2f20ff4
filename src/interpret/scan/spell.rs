//! From tokens back to text, by random walks through the DFA.
//!
//! A walk knows nothing of its neighbours, so each new word is kept only if the scanner reads it
//! as meant, after the words before it.

use super::{Event, Interpreter, symbol};
use crate::frontend::flex::{Action, ActionStep, ConditionId, Macro};
use crate::grammar::SymbolId;
use crate::interpret::input_text::MAX_TEXT_MIB;
use crate::lexer::{Cut, DEAD, Scanner, entry};
use crate::runtime::lexer::Fault;
use crate::support::hash::HashMap;
use crate::support::random::Random;
use std::collections::VecDeque;
use std::ops::ControlFlow;

const TRIES: usize = 60;
/// If only its neighbours can change how a word is read, it is checked together with this many
/// before it.
const NEIGHBOURS: usize = 4;
const UNREACHED: u32 = u32::MAX;

/// Why a sentence has no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unspelt {
    /// None was found for this token.
    NoText(SymbolId),
    /// Each token has a text, but not in this order: `%layout` gives no two `NEWLINE`s in a row,
    /// and a pattern may look ahead for what does not follow.
    Arrangement,
    TooLong,
}

/// A random text that the scanner reads as `sentence`.
pub fn spell(
    scanner: &Scanner,
    sentence: &[SymbolId],
    random: &mut Random,
) -> Result<String, Unspelt> {
    let mut speller = Speller::new(scanner);
    // Distant words can still join, as in a comment. Then the sentence is spelt again, and each
    // word is checked with all before it.
    for window in [if speller.is_local { NEIGHBOURS } else { usize::MAX }, usize::MAX] {
        let text = speller.words(sentence, window, random)?;
        if sentence.is_empty() || speller.scan(&text, true).is_some_and(|found| found == sentence) {
            return Ok(text);
        }
    }
    Err(Unspelt::Arrangement)
}

struct Speller<'a> {
    scanner: &'a Scanner,
    interpreter: Interpreter<'a>,
    /// Whether a word is read in the same way whatever has come before it.
    is_local: bool,
    /// `NEWLINE`, `INDENT` and `DEDENT`, as far as the grammar has them.
    layout: Vec<SymbolId>,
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
            is_local: scanner.lexicon.conditions.len() == 1
                && scanner.lexicon.rules.iter().all(|rule| !rule.pattern.at_line_start),
            layout: (scanner.layout.iter().flat_map(|layout| layout.tokens()))
                .filter_map(|token| scanner.bindings[token].symbol)
                .collect(),
            samples,
            sources,
            distances: HashMap::default(),
        }
    }

    /// Spells each token so that it is read as meant, together with the `window` tokens before it.
    fn words(
        &mut self,
        sentence: &[SymbolId],
        window: usize,
        random: &mut Random,
    ) -> Result<String, Unspelt> {
        let (mut text, mut starts) = (String::new(), Vec::new());
        let (mut depth, mut first_checked) = (0usize, 0);
        let indentation = if self.reads(" ", &[], false) { "    " } else { "\t" };
        for (index, &token) in sentence.iter().enumerate() {
            let made = self.layout.iter().position(|&made| made == token);
            if made.is_none() && text.ends_with('\n') {
                text += &indentation.repeat(depth);
            }
            starts.push(text.len());
            let from = index.saturating_sub(window).max(first_checked);
            let mut fits = |attempt| {
                text.truncate(starts[index]);
                self.append(&mut text, token, attempt, random);
                let is_last = index + 1 == sentence.len();
                self.reads(&text[starts[from]..], &sentence[from..=index], is_last)
            };
            match made {
                Some(0) => text.push('\n'),
                Some(1) => depth += 1,
                Some(_) => depth = depth.saturating_sub(1),
                None if (0..TRIES).any(&mut fits) => {}
                None => {
                    text.truncate(starts[index]);
                    self.append_head(&mut text, token, random).ok_or(Unspelt::NoText(token))?;
                    first_checked = index + 1;
                }
            }
            if text.len() > MAX_TEXT_MIB << 20 {
                return Err(Unspelt::TooLong);
            }
        }
        Ok(text)
    }

    /// Adds a word for a token whose pattern has trailing context, but leaves that context out.
    /// Only the whole text will show whether the words after it fit.
    fn append_head(
        &mut self,
        text: &mut String,
        token: SymbolId,
        random: &mut Random,
    ) -> Option<()> {
        let tries = if self.is_local { TRIES } else { 0 };
        let head = (0..tries).find_map(|_| {
            let (mut word, mut end) = (String::new(), None);
            self.walk(&mut word, Some(token), 0, random);
            let _ = self.interpreter.run(&mut word.as_bytes(), &mut |event, span, _| {
                let Some(first) = symbol(self.scanner, &event) else {
                    return ControlFlow::Continue(());
                };
                end = Some(span.end).filter(|&end| first == token && end < word.len());
                ControlFlow::Break(())
            });
            end.map(|end| word[..end].to_string())
        })?;
        self.append_blank(text);
        text.push_str(&head);
        Some(())
    }

    /// Whether `text` has the tokens of `sentence`. Those of the layout are left out of both, since
    /// they depend on more than a piece of the text.
    fn reads(&self, text: &str, sentence: &[SymbolId], is_whole: bool) -> bool {
        let is_word = |token: &&SymbolId| !self.layout.contains(token);
        let found = self.scan(text, is_whole);
        found.is_some_and(|found| found.iter().filter(is_word).eq(sentence.iter().filter(is_word)))
    }

    /// The tokens of `text`. Until it `is_whole`, what an `<<EOF>>` rule would do does not count,
    /// and nor does an indentation that fits no block.
    fn scan(&self, text: &str, is_whole: bool) -> Option<Vec<SymbolId>> {
        let (mut found, mut reached) = (Vec::new(), 0);
        let outcome = self.interpreter.run(&mut text.as_bytes(), &mut |event, span, _| {
            let is_misfit = matches!(&event, Event::Error(cause, _) if cause.is::<Fault>());
            if is_whole || span.start < text.len() && !is_misfit {
                found.extend(symbol(self.scanner, &event));
            }
            reached = span.end;
            ControlFlow::Continue(())
        });
        (outcome.is_ok() || !is_whole && reached == text.len()).then_some(found)
    }

    /// Adds a blank, unless a line begins here or the scanner does not skip it.
    fn append_blank(&self, text: &mut String) {
        let before = text.trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with('\n') && self.reads(" ", &[], false) {
            text.push(' ');
        }
    }

    /// Adds a word for `token`. Later attempts try other separators and start conditions.
    fn append(&mut self, text: &mut String, token: SymbolId, attempt: usize, random: &mut Random) {
        match attempt % 4 {
            0 => self.append_blank(text),
            2 if self.layout.is_empty() => text.push('\n'),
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
        if let Cut::Nested(pair) = self.scanner.cuts[dfa.accepts[state as usize] as usize - 1] {
            text.push_str(&self.scanner.nested[pair][1]);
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
