//! Whether a repair may rewind a lexer to an earlier position, and the texts that it inserts for
//! each token.

use super::contextual::returned;
use super::{DEAD, Scanner};
use crate::diagnostics::{Diagnostic, Warning};
use crate::frontend::flex::{Action, ActionStep, Macro};
use crate::grammar::{Grammar, Spec, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::Id;
use crate::support::sort::IndirectSort;
use std::collections::VecDeque;

/// The most texts that are tried for one token. It may have one in each start condition.
const MOST_TEXTS: usize = 4;

impl Scanner {
    /// A lexer is not rewound if an action could do harm by running twice, unless it has
    /// `%option rewind`. One that uses `unput` is never rewound.
    pub fn may_rewind(&self) -> bool {
        (self.lexicon.settings.rewind.is_some() || !self.has_effects()) && !self.changes_text()
    }

    /// Whether a repair has to guess which `%contextual` tokens lie ahead, and cannot scan them
    /// again afterwards.
    pub fn reads_ahead_blindly(&self) -> bool {
        !self.contextual.is_empty() && !self.may_rewind()
    }

    /// Whether the tokens ahead depend on more than the offset.
    pub fn has_state(&self) -> bool {
        self.has_own_state() || self.layout.is_some()
    }

    /// Whether an action may do more than gen knows of, or prints.
    fn has_effects(&self) -> bool {
        let lexicon = &self.lexicon;
        let is_code = |action: &Action| match action {
            Action::Code { .. } => true,
            Action::Script(_) => lexicon.is_rust,
            Action::Plain(_) => false,
        };
        let has_entry =
            !lexicon.entry.is_empty() || lexicon.is_rust && !lexicon.entry_script.is_empty();
        has_entry || lexicon.actions.iter().any(is_code) || lexicon.does(Macro::Echo)
    }

    /// Whether its actions do no more than return tokens and change the start condition.
    pub fn runs_no_code(&self) -> bool {
        let lexicon = &self.lexicon;
        let is_plain = lexicon.actions.iter().all(|action| matches!(action, Action::Plain(_)));
        let has_entry = !lexicon.entry_script.is_empty() || lexicon.settings.debug;
        is_plain && !has_entry && !self.streams && !self.has_effects()
    }

    /// `unput` writes over the text that has been read.
    fn changes_text(&self) -> bool {
        self.lexicon.does(Macro::Unput)
    }

    /// Whether its actions have a state to change.
    pub fn has_own_state(&self) -> bool {
        let lexicon = &self.lexicon;
        lexicon.conditions.len() > 1
            || !lexicon.fields.is_empty()
            || !lexicon.memory.variables.is_empty()
    }

    /// A warning or an error about a scanner that a repair cannot rewind. It `is_steered` if it
    /// reads a `%parse-param`.
    pub fn review_rewinding(&self, spec: &Spec, is_steered: bool) -> Option<Diagnostic> {
        let (repairs, option) = (spec.settings.repairs?, self.lexicon.settings.rewind);
        if let Some(span) = option.filter(|_| self.changes_text()) {
            let error = Diagnostic::error("a scanner with `unput` cannot say `%option rewind`");
            let error = error
                .at(span, "")
                .note("`unput` writes over the text that a repair would read again");
            return Some(error.help("give back the end of the match with `yyless(n)`"));
        }
        let has_context = self.layout.is_some() || !self.contextual.is_empty() || is_steered;
        let is_missed = option.is_none() && self.has_effects() && !self.changes_text();
        (is_missed && (has_context || self.has_own_state())).then(|| {
            Diagnostic::warning(Warning::Hint, "a repair cannot reach the scanner's state")
                .at(repairs, "after a repair, the scanner reads on as if there had been none")
                .help("say `%option rewind` in the scanner, if its actions may run more than once")
        })
    }

    /// The action of the rule that wins on all of `text`, in the first start condition.
    fn action_on(&self, text: &str) -> Option<&Action> {
        Some(&self.lexicon.actions[self.lexicon.rules[self.dfa.winner(0, text)?].action])
    }

    /// Whether it skips a blank between two tokens.
    pub fn skips_blank(&self) -> bool {
        self.action_on(" ").is_some_and(|it| {
            !it.does(Macro::ReturnFirst)
                && returned(&self.lexicon, it).iter().all(|&it| self.bindings[it].symbol.is_none())
        })
    }

    /// For each token the shortest text of each rule that may return it, and its literal.
    pub fn texts(&self, grammar: &Grammar) -> Vec<Vec<Vec<u8>>> {
        let mut texts = vec![Vec::new(); grammar.token_count()];
        for (rule, text) in self.lexicon.rules.iter().zip(self.shortest_matches()) {
            let (action, Some(text)) = (&self.lexicon.actions[rule.action], text) else { continue };
            let is_sure = matches!(action, Action::Plain(steps) if matches!(steps[..], [.., ActionStep::Return(_)]));
            for token in returned(&self.lexicon, action) {
                let Some(symbol) = self.bindings[token].symbol else { continue };
                let known: &mut Vec<String> = &mut texts[symbol.index()];
                if !known.contains(&text) {
                    known.insert(if is_sure { 0 } else { known.len() }, text.clone());
                }
            }
        }
        for (token, known) in grammar.tokens().zip(&mut texts) {
            // An alias may be the text of a keyword that an action looks up.
            let literal = grammar.symbols[token].literal.clone().filter(|it| !it.is_empty());
            known.truncate(MOST_TEXTS - 1);
            if let Some(literal) = literal.filter(|it| it.is_ascii() || !self.bytes) {
                let is_text = self.matches_whole(&literal, token);
                known.retain(|other| *other != literal);
                known.insert(if is_text { 0 } else { known.len() }, literal);
            }
        }
        // In a scanner of bytes, U+00 to U+FF stand for those.
        let encode = |text: &String| match self.bytes {
            true => text.chars().map(|c| c as u8).collect_vec(),
            false => text.as_bytes().to_vec(),
        };
        texts.iter().map(|known| known.iter().map(encode).collect_vec()).collect_vec()
    }

    /// Whether a rule that may return `token` wins on all of `text`, in the first start condition.
    fn matches_whole(&self, text: &str, token: SymbolId) -> bool {
        let tokens =
            self.action_on(text).map_or(Vec::new(), |action| returned(&self.lexicon, action));
        tokens.iter().any(|&it| self.bindings[it].symbol == Some(token))
    }

    /// For each rule, a shortest text that it wins on, in the most readable characters.
    pub fn shortest_matches(&self) -> Vec<Option<String>> {
        let dfa = &self.dfa;
        let rank = |c: char| {
            (!c.is_ascii_lowercase(), !c.is_ascii_alphanumeric(), !c.is_ascii_graphic(), c != ' ')
        };
        let mut samples: Vec<Option<char>> = vec![None; dfa.alphabet.count];
        for (first, last, class) in dfa.alphabet.runs() {
            let characters = (first..=last).take(128).filter_map(char::from_u32);
            let sample = &mut samples[class as usize];
            *sample = sample.iter().copied().chain(characters).min_by_key(|&c| rank(c));
        }
        let mut samples =
            (0..).zip(samples).filter_map(|(class, c)| Some((c?, class))).collect_vec();
        samples.sort_indirectly_by_key(|sample| rank(sample.0));

        let mut matches = vec![None; self.lexicon.rules.len()];
        // For each state that has been reached, the state before it and the character between.
        let mut ways: Vec<Option<(u32, char)>> = vec![None; dfa.state_count()];
        let mut pending = VecDeque::from_iter(dfa.entries.iter().copied());
        while let Some(state) = pending.pop_front() {
            for &(c, class) in &samples {
                let next = dfa.row(state)[class];
                let rule = dfa.rule_at(next);
                if let Some(unknown) = rule.map(|it| &mut matches[it]).filter(|it| it.is_none()) {
                    let back = std::iter::successors(Some((state, c)), |way| ways[way.0 as usize]);
                    *unknown = Some(back.map(|way| way.1).collect_vec().iter().rev().collect());
                }
                if next != DEAD && ways[next as usize].is_none() && !dfa.entries.contains(&next) {
                    ways[next as usize] = Some((state, c));
                    pending.push_back(next);
                }
            }
        }
        matches
    }
}
