//! Tokens that a scanner in C gathers in a start condition, as it does a string.
//!
//! ```text
//! \"         BEGIN(STR);
//! <STR>[^"]+ append(yytext);
//! <STR>\"    { BEGIN(INITIAL); return STRING; }
//! ```
//!
//! The buffer that `append` fills is not there when the code is not run, so the token is made to
//! cover all from the match that entered the condition.

use super::{Dfa, entry};
use crate::frontend::flex::{Action, ActionStep, ConditionId, Lexicon, Macro, Rule};
use crate::support::index::{Id, IdVec};
use regex_syntax::hir::{Hir, HirKind};

pub struct Gathering {
    /// Whether a match in this condition belongs to what an earlier one began.
    pub conditions: IdVec<ConditionId, bool>,
    /// By the index of a rule: whether its token covers what has been gathered.
    pub closers: Vec<bool>,
}

/// A condition gathers if it is exclusive and a letter is no token in it. A rule closes it if it
/// returns a token and leaves, and if its own text is a mere delimiter or the others keep theirs.
pub fn gathering(lexicon: &Lexicon, dfa: &Dfa) -> Option<Gathering> {
    let action = |rule: &Rule| &lexicon.actions[rule.action];
    let returns = |action: &Action| action.may(&|step| matches!(step, ActionStep::Return(_)));
    let skips = |action: &Action| !returns(action) && !action.does(Macro::ReturnFirst);
    let leaves = |action: &Action| {
        [Macro::Begin, Macro::Push, Macro::Pop].iter().any(|&word| action.does(word))
    };
    let skips_letters = |condition: ConditionId| {
        let row = dfa.row(dfa.entries[entry(condition, false)]);
        let number = dfa.accepts[row[dfa.alphabet.class_of('z' as u32) as usize] as usize];
        let action = (number as usize).checked_sub(1).map(|index| action(&lexicon.rules[index]));
        action
            .is_some_and(|action| skips(action) || action.may(&|step| step == ActionStep::Less(0)))
    };
    let candidates = lexicon.conditions.entries();
    let mut candidates: IdVec<ConditionId, _> =
        candidates.map(|(id, it)| it.exclusive && skips_letters(id)).collect();
    // With `yymore()` the scanner says itself what its token covers.
    for rule in lexicon.rules.iter().filter(|rule| action(rule).does(Macro::More)) {
        rule.conditions.iter().for_each(|&condition| candidates[condition] = false);
    }
    if !candidates.contains(&true) {
        return None;
    }
    let mut keeps_text = vec![false; lexicon.actions.len()];
    for (action, code) in &lexicon.replaced {
        keeps_text[action.index()] = code.text.contains("yytext") || code.text.contains("YYText");
    }
    let mut stores = IdVec::filled(false, candidates.len());
    for rule in
        lexicon.rules.iter().filter(|rule| keeps_text[rule.action.index()] && skips(action(rule)))
    {
        rule.conditions.iter().for_each(|&condition| stores[condition] = true);
    }
    let mut conditions = IdVec::filled(false, candidates.len());
    let closes = |rule: &Rule| {
        let head = &rule.pattern.head;
        let is_delimiter = head.properties().maximum_len().is_some() && !has_line_end(head);
        let closed = rule.conditions.iter().filter(|&&condition| {
            candidates[condition]
                && (is_delimiter || stores[condition])
                && returns(action(rule))
                && leaves(action(rule))
        });
        closed.map(|&condition| conditions[condition] = true).count() > 0
    };
    let closers = Vec::from_iter(lexicon.rules.iter().map(closes));
    // A condition that leads to such a one holds the first part of the token.
    for _ in 0..2 {
        for rule in lexicon.rules.iter().filter(|rule| skips(action(rule))) {
            if action(rule).may(&|step| matches!(step, ActionStep::Begin(next) if conditions[next]))
            {
                let is_own = rule.conditions.iter().all(|&condition| candidates[condition]);
                rule.conditions.iter().for_each(|&condition| conditions[condition] |= is_own);
            }
        }
    }
    closers.contains(&true).then_some(Gathering { conditions, closers })
}

fn has_line_end(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&b'\n'),
        kind => kind.subs().iter().any(has_line_end),
    }
}
