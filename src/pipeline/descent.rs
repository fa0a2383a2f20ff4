//! Whether a grammar can be parsed by recursive descent, and what to do if not.

use super::Job;
use crate::analysis::ll::{Conflict, LeftRecursion, Ll1, dangling_tokens, first_of};
use crate::analysis::sets::Sets;
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::{Control, Fragment, Grammar, RuleId, Spec, SymbolId};
use crate::support::collect::{CollectVec, PushAll};

/// How many conflicts are explained.
const FEW: usize = 10;

/// The code spells out the FIRST set of each nonterminal.
const MAX_PREDICTIONS: usize = 2_000_000;

/// The table has a set of tokens for each rule.
const MAX_TABLE_BITS: u64 = 4_000_000_000;

const USE_LR: &str = "`--algorithm lalr`, the default, has it";

impl Job {
    /// Reports the grammar's LL(1) conflicts, and what it asks for that only LR parsers have.
    pub fn review_descent(&mut self, spec: &Spec) {
        for error in refusals(spec) {
            self.diagnostics.push(error);
        }
        let grammar = &spec.grammar;
        let sets = Sets::new(grammar);
        let predictions = grammar.nonterminals().map(|symbol| sets.first[symbol].len());
        if predictions.sum::<usize>() > MAX_PREDICTIONS {
            let message = format!("the FIRST sets hold more than {MAX_PREDICTIONS} tokens in all");
            let help = "`--algorithm lalr`, the default, packs its tables";
            return self.diagnostics.push(Diagnostic::error(message).help(help));
        }
        let ll1 = self.stage("ll1", |_| Ll1::new(grammar, &sets));
        if ll1.conflicts.is_empty() {
            return self.review_lists(grammar);
        }
        let recursion = LeftRecursion::new(grammar, &sets.nullable);
        let dangling =
            dangling_tokens(grammar, &sets, &ll1).filter(|_| recursion.cycles.is_empty());
        if dangling.is_some() && dangling == spec.settings.expect_sr.map(|expected| expected.count)
        {
            return self.review_lists(grammar);
        }
        for conflict in ll1.conflicts.iter().take(FEW) {
            let mut error = explain(grammar, &sets, &recursion, conflict);
            // Taking every separator would lose the lists that end in one.
            if let Some(count) = dangling.filter(|_| !is_at_separator(grammar, conflict)) {
                error = error.help(format!(
                    "`%expect {count}` takes the token wherever it can, as for a dangling `else`"
                ));
            }
            self.diagnostics.push(error.help("or try `--algorithm lalr`, the default"));
        }
        if ll1.conflicts.len() > FEW {
            let text = format!("{FEW} of {} LL(1) conflicts explained", ll1.conflicts.len());
            self.diagnostics.push(Diagnostic::remark(text).help("`--report` lists them all"));
        }
    }

    /// Refuses a grammar whose LL table would not fit in memory.
    pub fn check_ll_size(&mut self, grammar: &Grammar) -> Result<(), Failed> {
        let (rules, tokens) = (grammar.rule_count(), grammar.token_count());
        if rules as u64 * tokens as u64 <= MAX_TABLE_BITS {
            return Ok(());
        }
        let message = format!("an LL table of {rules} rules and {tokens} tokens is too large");
        let note = format!("the limit on rules times tokens is {MAX_TABLE_BITS}");
        Err(self.diagnostics.fail(Diagnostic::error(message).note(note)))
    }
}

fn refusals(spec: &Spec) -> Vec<Diagnostic> {
    let refuse = |what: &str| Diagnostic::error(format!("an LL(1) parser has no {what}"));
    let mut errors = Vec::new();
    if let Some(span) = spec.settings.push {
        let error = refuse("push interface").at(span, "`api.push-pull` asks for it");
        errors.push(error.note("recursive descent calls the lexer, and cannot wait for a token"));
    }
    if let Some(span) = spec.settings.explains {
        let error = refuse("explained errors").at(span, "`parse.error explained` asks for them");
        errors.push(error.note("they are read off a stack of states; `-D parse.error=verbose` lists the expected tokens"));
    }
    if let Some(span) = spec.settings.repairs {
        let error = refuse("repair").at(span, "`parse.recovery repair` asks for it");
        errors.push(error.note(
            "recursive descent stops at the first error; `-D parse.recovery=rules` accepts that",
        ));
    }
    let rules = || spec.grammar.useful_rules().iter();
    if let Some(rule) = rules().find(|rule| rule.rhs.contains(&SymbolId::ERROR)) {
        let error = refuse("`error` recovery").at(rule.span, "this rule uses `error`");
        errors.push(error.note("recursive descent stops at the first error"));
    }
    let actions = rules().filter_map(|rule| rule.action.as_ref()).chain(&spec.initial_action);
    errors.push_all(actions.flat_map(|action| &action.fragments).find_map(
        |fragment| match *fragment {
            Fragment::Control(Control::ClearIn, span) => {
                Some(refuse("`yyclearin`").at(span, "the lookahead has chosen the rules under way"))
            }
            _ => None,
        },
    ));
    if let Some(rule) = rules().find(|rule| rule.rhs.contains(&SymbolId::UNDEFINED)) {
        errors.push(refuse("rule for invalid input").at(rule.span, "this rule uses `YYUNDEF`"));
    }
    errors.into_iter().map(|error| error.help(USE_LR)).collect_vec()
}

/// Whether the separator of a list can also follow it.
fn is_at_separator(grammar: &Grammar, conflict: &Conflict) -> bool {
    let rule = &grammar.rules[conflict.rule];
    conflict.rival.is_none()
        && matches!(rule.rhs[..], [list, separator, _] if (list, separator) == (rule.lhs, conflict.token))
}

fn explain(
    grammar: &Grammar,
    sets: &Sets,
    recursion: &LeftRecursion,
    conflict: &Conflict,
) -> Diagnostic {
    let &Conflict { token, rule, rival } = conflict;
    let lhs = grammar.rules[rule].lhs;
    let (name, shown) = (grammar.name(lhs), grammar.name(token));
    let begins = |rule: RuleId| first_of(grammar, sets, rule).0.contains(token);
    let role = |rule: RuleId| match begins(rule) {
        true => format!("can begin with {shown}"),
        false => format!("can be empty, and {shown} can follow"),
    };
    let text = |rule: RuleId| format!("`{}`", grammar.rule_text(rule));
    let choice = match rival {
        Some(rival) => format!("both {} and {}", text(rival), text(rule)),
        None => format!("both {} and the end of that list", text(rule)),
    };
    let mut error =
        Diagnostic::error(format!("the grammar is not LL(1): {shown} predicts {choice}"));
    error = match rival {
        Some(rival) if grammar.rules[rival].span != grammar.rules[rule].span => error
            .also(grammar.rules[rival].span, format!("this {}", role(rival)))
            .at(grammar.rules[rule].span, format!("this {}", role(rule))),
        _ if begins(rule) => {
            error.at(grammar.rules[rule].span, format!("{shown} can be in this, or after it"))
        }
        _ => error.at(grammar.rules[rule].span, "this holds something that can be empty"),
    };

    if recursion.symbols.binary_search(&lhs).is_ok() {
        let through = |cycle: &&Vec<RuleId>| cycle.iter().any(|&it| grammar.rules[it].lhs == lhs);
        let path = recursion.cycles.iter().find(through).map_or(String::new(), |cycle| {
            format!(": {}", cycle.iter().take(FEW).map(|&it| text(it)).collect_vec().join(", "))
        });
        return error.note(format!("`{name}` is left-recursive{path}")).help(
            "write the repetition with `*` or `+`, or run `gen transform --to no-left-recursion`",
        );
    }
    if begins(rule) && rival.is_some_and(begins) {
        return error.help(
            "put what they begin with in one rule, or run `gen transform --to left-factored`",
        );
    }
    let is_before = |&id: &RuleId| {
        let rhs = &grammar.rules[id].rhs[usize::from(id == rule && rival.is_none())..];
        rhs.windows(2).any(|pair| {
            let ends_in = pair[0] == lhs
                || grammar
                    .rules_of(pair[0])
                    .iter()
                    .any(|&it| grammar.rules[it].rhs.last() == Some(&lhs));
            ends_in && sets.first[pair[1]].contains(token)
        })
    };
    if let Some(user) = grammar.rule_ids().skip(grammar.starts().len()).find(is_before) {
        error = error.note(format!("{shown} follows `{name}` in {}", text(user)));
    }
    if is_at_separator(grammar, conflict) {
        let item = grammar.name(grammar.rules[rule].rhs[2]);
        error = error.help(format!(
            "if the list may end in {shown}, write `trailing_list({shown}, {item})`"
        ));
    }
    error.help(format!("rewrite the rules so that one token tells where `{name}` ends; `gen analyze` shows FIRST and FOLLOW"))
}
