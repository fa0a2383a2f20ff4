//! The parsers with and without writing out, run side by side on all short inputs.

use crate::analysis::lr::{self, Automaton, LrAction, StateId};
use crate::diagnostics::Warning;
use crate::grammar::{Grammar, SymbolId};
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::support::hash::HashSet;
use crate::support::random::Random;
use std::collections::VecDeque;

struct Parser {
    grammar: Grammar,
    automaton: Automaton,
    /// The message of the hint about lost input, if there is one.
    hint: String,
}

impl Parser {
    fn new(text: &str, write_out: &str) -> Option<Self> {
        let mut job = Job::default();
        let text = format!("%define lr.write-out {write_out}\n{text}");
        let file = job.sources.add("test.y".into(), text);
        let spec = job.grammar(file, Purpose::Inspect).ok()?;
        let automaton = lr::build(&spec.grammar, &spec.settings, usize::MAX).ok()?;
        let hint = job.diagnostics.take().into_iter().find(|it| it.category == Some(Warning::Hint));
        let hint = hint.map(|hint| format!("{} {}", hint.message, hint.notes[0]));
        Some(Self { grammar: spec.grammar, automaton, hint: hint.unwrap_or_default() })
    }

    /// The stack after `token`. It is empty after an error, and where the parser would never shift.
    fn after(&self, stack: &[StateId], token: SymbolId) -> Vec<StateId> {
        let mut stack = stack.to_vec();
        for _ in 0..200 {
            match stack.last().map(|&top| self.automaton.action(top, token)) {
                Some(LrAction::Shift(target)) => return [stack, vec![target]].concat(),
                Some(LrAction::Reduce(rule)) => {
                    let rule = &self.grammar.rules[rule];
                    stack.truncate(stack.len() - rule.rhs.len());
                    stack.push(self.automaton.goto(*stack.last().unwrap(), rule.lhs).unwrap());
                }
                Some(LrAction::Error) | None => break,
            }
        }
        Vec::new()
    }

    /// Whether the parser takes the input that ends `hint`.
    fn takes_input_of(&self, hint: &str) -> bool {
        let named = |name| self.grammar.tokens().find(|&token| self.grammar.name(token) == name);
        let input = hint.lines().last().unwrap().split_whitespace().filter_map(named);
        let tokens = input.chain([SymbolId::END]);
        !tokens.fold(vec![StateId(0)], |stack, token| self.after(&stack, token)).is_empty()
    }

    /// Whether `new` refuses one of the shortest inputs that this parser takes.
    fn has_input_that_is_refused_by(&self, new: &Self) -> bool {
        let mut pending = VecDeque::from([[vec![StateId(0)], vec![StateId(0)]]]);
        let mut seen = HashSet::default();
        while let Some([ours, theirs]) = pending.pop_front().filter(|_| seen.len() < 1_000) {
            for token in self.grammar.tokens() {
                let stacks = [self.after(&ours, token), new.after(&theirs, token)];
                match token {
                    _ if stacks[0].is_empty() => {}
                    SymbolId::END if stacks[1].is_empty() => return true,
                    SymbolId::END => {}
                    _ => pending.extend(seen.insert(stacks.clone()).then_some(stacks)),
                }
            }
        }
        false
    }
}

fn random_grammar(random: &mut Random) -> String {
    let tokens = &["'a'", "'b'", "'c'", "'d'"][..2 + random.below(3)];
    let nonterminals = &["s", "t", "u"][..1 + random.below(3)];
    let mut text = String::new();
    for token in tokens {
        let kinds = ["left", "left", "right", "nonassoc", "precedence", "token"];
        let line = format!("%{} {token}\n", random.pick(&kinds));
        text = if random.below(2) == 0 { text + &line } else { line + &text };
    }
    text += "%%\n";
    for lhs in nonterminals {
        for _ in 0..1 + random.below(3) {
            text += &format!("{lhs}:");
            for _ in 0..1 + random.below(3) {
                let symbols = if random.below(3) == 0 { nonterminals } else { tokens };
                let mark = ["?", "?", "*"].get(random.below(9)).unwrap_or(&"");
                text += &format!(" {}{mark}", random.pick(symbols));
            }
            if random.below(7) == 0 {
                text += &format!(" %prec {}", random.pick(tokens));
            }
            text += ";\n";
        }
    }
    text
}

/// `lr.write-out false` gives the first release's parser, and `true` that of the second, which wrote
/// out whatever removed a conflict. Returns how often gen kept parts, how often a hint told of lost
/// input, and how often its bounded search missed a loss, of which only the conflicts then warn.
fn compare(seed: u64, count: usize) -> [usize; 3] {
    let (mut random, mut counts) = (Random::new(seed), [0, 0, 0]);
    for _ in 0..count {
        let text = random_grammar(&mut random);
        let Some(plain) = Parser::new(&text, "false") else { continue };
        let bold = Parser::new(&text, "true").unwrap();
        if bold.grammar.replaced_rules().next().is_none() {
            continue;
        }
        let chosen = Parser::new(&text, "auto").unwrap();
        assert!(plain.hint.is_empty() && bold.hint.is_empty(), "{text}");
        let is_told = chosen.hint.contains("makes the parser refuse");
        let is_missed = !is_told && plain.has_input_that_is_refused_by(&chosen)
            || bold.has_input_that_is_refused_by(&chosen);
        assert!(!is_missed || !chosen.automaton.conflicts.is_empty(), "{text}");
        counts[2] += usize::from(is_missed);
        if !chosen.hint.is_empty() {
            let verdicts = [&plain, &bold, &chosen].map(|it| it.takes_input_of(&chosen.hint));
            assert_eq!(verdicts, [true, false, !is_told], "{text}{}", chosen.hint);
            counts[usize::from(is_told)] += 1;
        }
    }
    counts
}

#[test]
fn no_input_is_lost_without_a_hint_that_shows_one() {
    let [kept, lost, missed] = compare(1, 500);
    assert!(kept > 0 && lost > 0 && missed == 0, "{kept} {lost} {missed}");
}

#[test]
fn a_list_whose_item_derives_no_sentence_is_written_out_as_empty() {
    let text = "%%\ns: t* s t* | t? | 'a'? s?;\nt: t 'a';";
    let [plain, chosen] = ["false", "auto"].map(|it| Parser::new(text, it).unwrap());
    assert!(!plain.has_input_that_is_refused_by(&chosen) || !chosen.hint.is_empty());
}

#[test]
#[ignore = "slow"]
fn no_input_of_many_more_grammars_is_lost_without_a_warning() {
    let [kept, lost, missed] = compare(2, 8_000);
    assert!(kept > 10 && lost > 10 && missed < lost, "{kept} {lost} {missed}");
}
