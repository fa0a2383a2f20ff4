//! The keywords of a scanner that looks them up by code that gen does not have.
//!
//! `%define lexer.keywords` names a file that lists them. Each becomes a rule of its own, just before
//! the rule whose action would look it up, so all that works with rules works with these too.

use super::{entry, subsets, token_nfa};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span, Warning, excerpt};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::flex::script::{self, Statement};
use crate::frontend::flex::{
    Action, ActionId, ActionStep, FIRST_CODE, Grammar, Lexicon, Pattern, Rule, TokenId, TokenName,
};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::{IndexMap, IndexSet};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};
use std::ops::Range;

pub struct Keywords {
    entries: Vec<Entry>,
    /// The line `* TOKEN`, for the words that are no keywords.
    others: Option<Entry>,
    ignores_case: bool,
}

struct Entry {
    word: String,
    token: String,
    span: Span,
}

impl Keywords {
    /// Reads the lines that pair a word with a token of `grammar`, and passes over all else. So a
    /// table in C, or the input of gperf, will do as it is. `named_at` is the place of the setting.
    pub fn read(
        (text, file, named_at): (&str, FileId, Span),
        ignores_case: bool,
        grammar: &dyn Grammar,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        let (mut entries, mut strangers) = (Vec::new(), Vec::new());
        let pieces = Pieces::new(text, 0, Language::C).filter(|it| it.0 != Piece::Comment);
        let pieces = pieces.map(|(_, range)| range).collect_vec();
        for line in pieces.chunk_by(|a, b| !text[a.end..b.start].contains('\n')) {
            for (word, name) in pairs(text, line) {
                let (token, span) = (&text[name.clone()], Span::new(file, word.start..name.end));
                let word = text[word].trim_matches('"').into();
                match grammar.has_token(token) {
                    true => entries.push(Entry { word, token: token.into(), span }),
                    false if token.contains(char::is_lowercase) => {}
                    false => strangers.push((token, span)),
                }
            }
        }
        let is_for_others = |entry: &Entry| text[entry.span.range()].starts_with('*');
        let others = entries.iter().position(is_for_others).map(|index| entries.remove(index));
        if entries.is_empty() {
            let error = Diagnostic::error(
                "the file that `lexer.keywords` names lists none of the grammar's tokens",
            )
            .at(named_at, "it is named here")
            .help("write a word and its token on each line, as in `select SELECT`");
            return Err(diagnostics.fail(error));
        }
        if let [(token, span), more @ ..] = &strangers[..] {
            let message = format!("the grammar has no token {}", excerpt(token));
            let label = left_out(more.len());
            diagnostics.push(Diagnostic::warning(Warning::Hint, message).at(*span, label));
        }
        Ok(Self { entries, others, ignores_case })
    }

    /// Gives each keyword its rule, and drops the warnings about the lookups that this settles.
    pub fn add_rules(
        &self,
        lexicon: &mut Lexicon,
        max_states: usize,
        diagnostics: &mut Diagnostics,
    ) {
        let (bytes, ignores_case) =
            (lexicon.settings.bytes, self.ignores_case || lexicon.settings.case_insensitive);
        // The whole lexer is larger still, and will be refused in its turn.
        let Ok(automaton) =
            token_nfa(lexicon).and_then(|nfa| subsets::determinize(&nfa, bytes, max_states))
        else {
            return;
        };
        let (dfa, mut unmet, mut seen) = (&automaton.dfa, Vec::new(), IndexSet::default());
        let mut rules = lexicon.rules.iter().map(|_| Vec::new()).collect_vec();
        let (mut actions, mut settled) = (IndexMap::default(), Vec::new());
        let looks_up = |rule: &Rule| lexicon.memory.lookups.iter().any(|it| it.0 == rule.action);
        let lookups = (0..rules.len()).filter(|&it| looks_up(&lexicon.rules[it])).collect_vec();
        for keyword in &self.entries {
            let word = &keyword.word;
            if !seen.insert(if ignores_case { word.to_ascii_lowercase() } else { word.clone() }) {
                continue;
            }
            let units: Vec<char> = if bytes {
                word.bytes().map(char::from).collect_vec()
            } else {
                word.chars().collect_vec()
            };
            let takes_it = |&index: &usize| {
                let Rule { pattern, conditions, .. } = &lexicon.rules[index];
                conditions.iter().any(|&condition| {
                    let start = entry(condition, pattern.at_line_start);
                    let state = dfa.after(start, units.iter().map(|&c| c as u32));
                    dfa.rule_at(state) == Some(index)
                })
            };
            let takers = lookups.iter().copied().filter(takes_it).collect_vec();
            unmet.push_all(takers.is_empty().then_some(keyword.span));
            for index in takers {
                let (lookup, token) = (lexicon.rules[index].action, token(lexicon, keyword));
                let action = *actions.entry((lookup, token)).or_insert_with(|| {
                    lexicon.actions.push(returning(&lexicon.actions[lookup], token))
                });
                let Rule { pattern, conditions, .. } = &lexicon.rules[index];
                let head = spelling(&units, ignores_case);
                let pattern = Pattern { at_line_start: pattern.at_line_start, head, tail: None };
                let (conditions, span) = (conditions.clone(), keyword.span);
                rules[index].push(Rule { pattern, conditions, action, span });
                settled.push_all((!settled.contains(&lookup)).then_some(lookup));
            }
        }
        let all = rules.into_iter().zip(std::mem::take(&mut lexicon.rules));
        lexicon.rules =
            all.flat_map(|(before, rule)| before.into_iter().chain([rule])).collect_vec();
        settled.into_iter().for_each(|action| self.settle(action, lexicon));
        if let [span, more @ ..] = &unmet[..] {
            let warning = Diagnostic::warning(Warning::Hint, "no rule looks this keyword up")
                .at(*span, left_out(more.len()))
                .note("a rule looks a word up if it matches it, and may return a token that gen cannot tell");
            diagnostics.push(warning);
        }
    }

    /// What is left for `action` is no keyword, so its lookup fails.
    fn settle(&self, action: ActionId, lexicon: &mut Lexicon) {
        let places = lexicon.memory.lookups.extract_if(.., |lookup| lookup.0 == action);
        let places = places.map(|lookup| lookup.1).collect_vec();
        let is_about_it = |message: &Diagnostic| {
            message.labels.first().is_some_and(|it| places.contains(&it.span))
        };
        lexicon.doubts.retain(|doubt| !is_about_it(doubt));
        while let Some(number) = lexicon.refusals.iter().position(is_about_it) {
            let Some(others) = &self.others else {
                let help = "name the token of all other words among the keywords, as in `* NAME`";
                lexicon.refusals[number] = lexicon.refusals[number].clone().help(help);
                return;
            };
            let answer = Statement::Step(ActionStep::Return(token(lexicon, others)));
            lexicon.refusals.remove(number);
            let scripts = lexicon.actions.iter_mut().filter_map(|action| match action {
                Action::Script(script) => Some(script),
                _ => None,
            });
            for script in scripts.chain([&mut lexicon.entry_script]) {
                script::edit_lists(script, &mut |list| {
                    for statement in list {
                        match statement {
                            Statement::Refuse(own) if *own == number => *statement = answer.clone(),
                            Statement::Refuse(later) if *later > number => *later -= 1,
                            _ => {}
                        }
                    }
                });
            }
        }
    }
}

fn left_out(more: usize) -> String {
    match more {
        0 => "so this is left out".into(),
        _ => format!("so this is left out, and {more} more like it"),
    }
}

/// Each word of a `line` with the name that follows it, perhaps after a comma and in a namespace.
/// Only at the start of the line does a word need no quotes.
fn pairs(text: &str, line: &[Range<usize>]) -> Vec<(Range<usize>, Range<usize>)> {
    let words = line.iter().map(|range| &text[range.clone()]).collect_vec();
    let is_name = |word: &str| word.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let pair = |at: usize| {
        let is_quoted = words[at].len() > 2 && words[at].starts_with('"');
        let mut name = at + 1 + usize::from(words.get(at + 1) == Some(&","));
        while matches!(words[name.min(words.len())..], [_, ":", ":", _, ..]) {
            name += 3;
        }
        let is_bare = at == 0
            && (is_name(words[0]) || words[0] == "*")
            && words.get(name + 1).is_none_or(|next| *next == ",");
        ((is_quoted || is_bare) && is_name(words.get(name)?))
            .then(|| (line[at].clone(), line[name].clone()))
    };
    (0..words.len()).filter_map(pair).collect_vec()
}

fn token(lexicon: &mut Lexicon, Entry { token: name, span, .. }: &Entry) -> TokenId {
    let tokens = &mut lexicon.tokens;
    let known = tokens.entries().find(|(_, token)| token.name == *name).map(|(id, _)| id);
    known.unwrap_or_else(|| {
        let code = FIRST_CODE + tokens.len() as i64;
        tokens.push(TokenName { code, ..TokenName::new(name.clone(), *span) })
    })
}

/// An action that does all that `action` does, but returns `token` in the place of any other.
fn returning(action: &Action, token: TokenId) -> Action {
    let answer = ActionStep::Return(token);
    match action {
        Action::Script(script) => {
            let mut script = script.clone();
            script::edit_lists(&mut script, &mut |list| {
                let exits =
                    list.iter_mut().filter(|it| it.returns() || matches!(it, Statement::Refuse(_)));
                exits.for_each(|exit| *exit = Statement::Step(answer));
            });
            script.push(Statement::Step(answer));
            Action::Script(script)
        }
        Action::Plain(steps) => Action::Plain(
            steps.iter().copied().filter(|it| !it.is_exit()).chain([answer]).collect_vec(),
        ),
        Action::Code { .. } => unreachable!("code that is compiled does its own lookup"),
    }
}

fn spelling(word: &[char], ignores_case: bool) -> Hir {
    let one = |&c: &char| {
        let cases =
            if ignores_case { [c.to_ascii_lowercase(), c.to_ascii_uppercase()] } else { [c; 2] };
        Hir::class(Class::Unicode(ClassUnicode::new(cases.map(|c| ClassUnicodeRange::new(c, c)))))
    };
    Hir::concat(word.iter().map(one).collect_vec())
}
