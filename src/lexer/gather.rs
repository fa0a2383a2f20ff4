//! Tokens that a scanner in C gathers in a start condition, as it does a string.
//!
//! ```text
//! \"         BEGIN(STR);
//! <STR>[^"]+ append(yytext);
//! <STR>\"    { BEGIN(INITIAL); return STRING; }
//! ```
//!
//! The buffer that `append` fills does not exist when the C code is not run. So if a start
//! condition skips letters and digits, the token that ends it covers all the text from the match
//! that entered it. This is decided only from the patterns and from what the actions do to the
//! tokens.

use super::{Dfa, entry, is_nullable};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt};
use crate::frontend::flex::script::{self, Label, Statement};
use crate::frontend::flex::{Action, ActionId, ActionStep, ConditionId, Lexicon, Macro, Rule};
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;
use regex_syntax::hir::{Class, Hir, HirKind};

pub struct Gathering {
    /// Whether a match in this condition belongs to what an earlier one began.
    pub conditions: IdVec<ConditionId, bool>,
    /// By the index of a rule: whether its token covers what has been gathered.
    pub closers: Vec<bool>,
    /// The actions of `<<EOF>>` rules whose tokens do.
    pub end_closers: Vec<ActionId>,
}

/// The first and last characters of some ranges.
type Characters = &'static [(char, char)];

const LETTERS_AND_DIGITS: Characters = &[('a', 'z'), ('A', 'Z'), ('0', '9')];
const VISIBLE: Characters = &[('!', '~'), ('\u{a1}', char::MAX)];

/// What is gathered, if anything, and a warning for each string that may be meant to be and is not.
pub fn gathering(
    lexicon: &Lexicon,
    dfa: &Dfa,
    purpose: Purpose,
) -> (Option<Gathering>, Vec<Diagnostic>) {
    if purpose == Purpose::Rust && lexicon.is_rust {
        return (None, Vec::new());
    }
    let survey = Survey::new(lexicon, dfa);
    let gathering = survey.gathering();
    let note = if lexicon.is_rust {
        "in a scanner for Rust a token is only its match, with what `yymore()` has kept"
    } else if purpose == Purpose::Rust {
        "`gen lex`, `gen parse` and `--tree` gather a string, but a lexer of this kind does not"
    } else {
        let warnings = survey.unclear(&gathering);
        return (gathering.conditions.contains(&true).then_some(gathering), warnings);
    };
    let closers = lexicon.rules.iter().zip(&gathering.closers).filter(|(_, closes)| **closes);
    let warn = |(rule, _): (&Rule, _)| only_its_match(rule.span, note.into());
    (None, closers.map(warn).collect_vec())
}

fn only_its_match(rule: Span, note: String) -> Diagnostic {
    Diagnostic::warning(
        Warning::Hint,
        "this token does not cover the text that is skipped before it",
    )
    .at(rule, "it is only this match")
    .note(note)
    .help("if that text is part of the token, call `yymore()` in the rules that skip it")
}

struct Survey<'a> {
    lexicon: &'a Lexicon,
    dfa: &'a Dfa,
    /// The rules that are written for each condition itself. Those that an inclusive condition only
    /// inherits from `INITIAL` are left out.
    own_rules: IdVec<ConditionId, Vec<usize>>,
    /// By action: whether it may drop its match and stay in its condition.
    skips: IdVec<ActionId, bool>,
}

impl<'a> Survey<'a> {
    fn new(lexicon: &'a Lexicon, dfa: &'a Dfa) -> Self {
        let mut own_rules = IdVec::filled(Vec::new(), lexicon.conditions.len());
        for (index, rule) in lexicon.rules.iter().enumerate() {
            let is_common = rule.conditions.contains(&ConditionId::INITIAL);
            let is_own = |id: &&ConditionId| !is_common || lexicon.conditions[**id].exclusive;
            rule.conditions.iter().filter(is_own).for_each(|&id| own_rules[id].push(index));
        }
        let skips = lexicon.actions.iter().map(|action| match action {
            Action::Plain(steps) => !steps.iter().any(|&step| ends_skipping(step)),
            Action::Script(script) => may_skip(script, &mut Vec::new()),
            Action::Code { .. } => false,
        });
        Self { lexicon, dfa, own_rules, skips: skips.collect() }
    }

    fn rules(&self, condition: ConditionId) -> impl Iterator<Item = &'a Rule> {
        self.own_rules[condition].iter().map(|&index| &self.lexicon.rules[index])
    }

    fn action(&self, rule: &Rule) -> &'a Action {
        &self.lexicon.actions[rule.action]
    }

    /// The index of the rule that takes `c` where that stands alone.
    fn winner(&self, condition: ConditionId, c: char) -> Option<usize> {
        self.dfa.rule_at(self.dfa.after(entry(condition, false), [c as u32]))
    }

    fn takes_nothing(&self, rule: &Rule) -> bool {
        self.action(rule).may(&|step| step == ActionStep::Less(0))
    }

    /// For each letter and digit, whether it is a token by itself.
    fn word_tokens(&self, condition: ConditionId) -> impl Iterator<Item = bool> {
        let characters = LETTERS_AND_DIGITS.iter().flat_map(|&(first, last)| first..=last);
        characters.map(move |c| {
            let rule = self.winner(condition, c).map(|index| &self.lexicon.rules[index]);
            rule.is_some_and(|rule| {
                let action = self.action(rule);
                (returns(action) || action.does(Macro::ReturnFirst))
                    && !self.skips[rule.action]
                    && !self.takes_nothing(rule)
            })
        })
    }

    /// Whether the condition skips letters or digits, or gives them back, and none is a token in it.
    fn holds_text(&self, condition: ConditionId) -> bool {
        self.rules(condition).any(|rule| {
            (self.skips[rule.action] || self.takes_nothing(rule))
                && may_start_with(&rule.pattern.head, LETTERS_AND_DIGITS)
        }) && !self.word_tokens(condition).any(|is_token| is_token)
    }

    /// Whether the rule at `index` matches a line end, and returns a token that a line end also
    /// gives in some condition that gathers no text. The rule then ends a comment, and the comment
    /// is not part of that token.
    fn ends_comment(&self, index: usize, condition: ConditionId, holds_text: &[bool]) -> bool {
        let action = |index: usize| self.action(&self.lexicon.rules[index]);
        let others = self.lexicon.conditions.ids().zip(holds_text).filter(|(_, holds)| !**holds);
        let gives_the_same = |other: &Action| {
            let is_shared = |step| other.may(&|own| own == step) || other.does(Macro::ReturnFirst);
            action(index).may(&|step| matches!(step, ActionStep::Return(_)) && is_shared(step))
        };
        self.winner(condition, '\n') == Some(index)
            && others.filter_map(|(id, _)| self.winner(id, '\n')).map(action).any(gives_the_same)
    }

    fn gathering(&self) -> Gathering {
        let lexicon = self.lexicon;
        let holds_text: IdVec<ConditionId, _> =
            lexicon.conditions.ids().map(|id| self.holds_text(id)).collect();
        let mut conditions = IdVec::filled(false, holds_text.len());
        let (mut closers, mut end_closers) = (vec![false; lexicon.rules.len()], Vec::new());
        for (id, condition) in lexicon.conditions.entries().filter(|(id, _)| holds_text[*id]) {
            for &index in &self.own_rules[id] {
                if closes(self.action(&lexicon.rules[index]))
                    && !self.ends_comment(index, id, &holds_text)
                {
                    (closers[index], conditions[id]) = (true, true);
                }
            }
            let end = condition.end_rule.map(|rule| rule.0);
            end_closers
                .push_all(end.filter(|&end| conditions[id] && closes(&lexicon.actions[end])));
        }
        // A string may pass through several conditions: an earlier one that holds text too, and any
        // that it turns to for a while and that has no tokens, as for an escape.
        let is_silent: IdVec<ConditionId, _> = (lexicon.conditions.entries())
            .map(|(id, it)| it.exclusive && !self.rules(id).any(|rule| returns(self.action(rule))))
            .collect();
        let mut turns = Vec::new();
        for id in lexicon.conditions.ids() {
            let silent_rules = self.rules(id).filter(|rule| !returns(self.action(rule)));
            turns.push_all(
                silent_rules.flat_map(|rule| targets(self.action(rule))).map(|to| (id, to)),
            );
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(from, to) in &turns {
                let is_joined = if conditions[from] { is_silent[to] } else { holds_text[from] };
                if conditions[from] != conditions[to] && is_joined {
                    (conditions[from], conditions[to], has_grown) = (true, true, true);
                }
            }
        }
        Gathering { conditions, closers, end_closers }
    }

    /// Warnings about conditions that look like strings in part.
    fn unclear(&self, gathering: &Gathering) -> Vec<Diagnostic> {
        let doubt = |id: ConditionId| {
            let skips = |rule: &Rule| {
                self.skips[rule.action] && may_start_with(&rule.pattern.head, VISIBLE)
            };
            if gathering.conditions[id]
                || !self.rules(id).any(skips)
                || self.rules(id).any(|rule| self.action(rule).does(Macro::More))
            {
                return None;
            }
            // A token that is a word or a line end has a text of its own.
            let mut delimiters = self.rules(id).filter(|rule| {
                let head = &rule.pattern.head;
                returns(self.action(rule))
                    && may_start_with(head, VISIBLE)
                    && !may_start_with(head, LETTERS_AND_DIGITS)
            });
            let mut letters = self.word_tokens(id).take(2 * 26);
            let (rule, why) = match self.holds_text(id) {
                true => (delimiters.next()?, "no rule that returns a token leaves"),
                false if letters.all(|is_token| is_token) => return None,
                false => (
                    delimiters.find(|rule| closes(self.action(rule)))?,
                    "letters and digits are not all skipped in",
                ),
            };
            let name = excerpt(&self.lexicon.conditions[id].name);
            Some(only_its_match(rule.span, format!("gen sees no string here, since {why} {name}")))
        };
        self.lexicon.conditions.ids().filter_map(doubt).collect_vec()
    }
}

/// Whether `action` may return a token, other than the first character of its match.
fn returns(action: &Action) -> bool {
    action.may(&|step| matches!(step, ActionStep::Return(_)))
        || matches!(action, Action::Script(script) if script::any(script, &mut |it| matches!(it, Statement::Return(_))))
}

fn closes(action: &Action) -> bool {
    returns(action) && [Macro::Begin, Macro::Push, Macro::Pop].iter().any(|&it| action.does(it))
}

/// The conditions that `action` may turn to by name.
fn targets(action: &Action) -> Vec<ConditionId> {
    let all = std::cell::RefCell::new(Vec::new());
    action.may(&|step| {
        if let ActionStep::Begin(target) | ActionStep::Push(target) = step {
            all.borrow_mut().push(target);
        }
        false
    });
    all.into_inner()
}

fn ends_skipping(step: ActionStep) -> bool {
    use ActionStep::{Begin, More, Pop, Push};
    step.is_exit() || matches!(step, Begin(_) | Push(_) | Pop | More)
}

/// Whether some way through `script` only skips. Those that jump out add their labels to `breaks`.
fn may_skip(script: &[Statement], breaks: &mut Vec<Label>) -> bool {
    script.iter().all(|statement| match statement {
        Statement::Step(step) => !ends_skipping(*step),
        Statement::If(_, then, otherwise) => may_skip(then, breaks) | may_skip(otherwise, breaks),
        Statement::Block(label, body) => may_skip(body, breaks) || breaks.contains(label),
        Statement::Loop(body) => {
            may_skip(body, breaks);
            false
        }
        Statement::Break(label) => {
            breaks.push(*label);
            false
        }
        Statement::Begin(_) | Statement::Push(_) => false,
        _ => !statement.is_exit(),
    })
}

fn may_start_with(hir: &Hir, characters: Characters) -> bool {
    let meets = |start, end| characters.iter().any(|&(first, last)| start <= last && first <= end);
    match hir.kind() {
        HirKind::Literal(text) => String::from_utf8_lossy(&text.0).starts_with(|c| meets(c, c)),
        HirKind::Class(Class::Unicode(class)) => class.iter().any(|it| meets(it.start(), it.end())),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|it| meets(it.start().into(), it.end().into()))
        }
        HirKind::Concat(parts) => {
            let first_needed = parts.iter().position(|part| !is_nullable(part));
            let leading = first_needed.map_or(&parts[..], |last| &parts[..=last]);
            leading.iter().any(|part| may_start_with(part, characters))
        }
        kind => kind.subs().iter().any(|part| may_start_with(part, characters)),
    }
}
