//! From a grammar to its automaton.

use super::Job;
use crate::analysis::lr::review::{self, Difference, IdlePrecedence};
use crate::analysis::lr::{self, Automaton, LrAction, TooManyStates};
use crate::diagnostics::{Diagnostic, Failed, Warning};
use crate::grammar::{Grammar, LrType, RuleId, Settings, Spec, SymbolId};
use crate::options::Algorithm;
use crate::support::collect::CollectVec;

impl Job {
    /// Builds the automaton, and gives the warnings about it other than conflicts.
    pub fn automaton(&mut self, spec: &Spec) -> Result<Automaton, Failed> {
        let Spec { grammar, settings, .. } = spec;
        let automaton = self.stage("automaton", |job| job.build_automaton(grammar, settings))?;
        // Recursive descent never runs this automaton.
        if settings.algorithm == Algorithm::Ll1 {
            return Ok(automaton);
        }
        for rule in review::unreduced_rules(grammar, &automaton, settings.algorithm) {
            self.diagnostics.push(unreduced_rule(grammar, rule));
        }
        if self.diagnostics.policy.is_on(Warning::Precedence) {
            for (token, idle) in review::idle_precedence(grammar, &automaton) {
                self.diagnostics.push(idle_precedence(grammar, token, idle));
            }
        }
        if self.diagnostics.policy.is_on(Warning::Lr1Difference) {
            self.compare_with_lr1(spec, &automaton)?;
        }
        Ok(automaton)
    }

    fn build_automaton(
        &mut self,
        grammar: &Grammar,
        settings: &Settings,
    ) -> Result<Automaton, Failed> {
        let limit = self.options.max_states;
        lr::build_with_progress(grammar, settings, limit, self.progress).map_err(|TooManyStates| {
            self.diagnostics.fail(too_many_states(settings.lr_type, limit))
        })
    }

    fn compare_with_lr1(&mut self, spec: &Spec, automaton: &Automaton) -> Result<(), Failed> {
        if matches!(spec.settings.lr_type, LrType::Ielr | LrType::Canonical) {
            return Ok(());
        }
        let settings = Settings { lr_type: LrType::Ielr, ..spec.settings.clone() };
        let exact = self.stage("ielr", |job| job.build_automaton(&spec.grammar, &settings))?;
        for difference in review::silent_differences(automaton, &exact) {
            self.diagnostics.push(lr1_difference(&spec.grammar, automaton, &difference));
        }
        Ok(())
    }
}

fn too_many_states(lr_type: LrType, limit: usize) -> Diagnostic {
    let kind = crate::report::explanation::name_of(lr_type);
    let error =
        Diagnostic::error(format!("the {kind} automaton outgrows the limit of {limit} states"));
    let error = match lr_type {
        LrType::Canonical => error.help(
            "`--algorithm ielr` or `%define lr.type ielr` accepts the same input with far fewer states",
        ),
        _ => error,
    };
    error.help("`--max-states N` raises the limit on the number of states, and on their total size")
}

fn unreduced_rule(grammar: &Grammar, rule: RuleId) -> Diagnostic {
    let message = format!("rule useless in parser due to conflicts: `{}`", grammar.rule_text(rule));
    Diagnostic::warning(Warning::Other, message)
        .at(grammar.rules[rule].span, "never reduced")
        .help("another action wins wherever this rule could apply; `--report=solved` shows which")
}

fn idle_precedence(grammar: &Grammar, token: SymbolId, idle: IdlePrecedence) -> Diagnostic {
    let remove = "take it out of this declaration; a named token then needs a `%token`";
    let (what, label, help) = match idle {
        IdlePrecedence::Level => ("precedence", "settles no conflict", remove),
        IdlePrecedence::Both => ("precedence and associativity", "settles no conflict", remove),
        IdlePrecedence::Associativity => (
            "associativity",
            "only its level settles conflicts",
            "use `%precedence`, which leaves a later conflict at this level visible",
        ),
    };
    let symbol = &grammar.symbols[token];
    Diagnostic::warning(Warning::Precedence, format!("useless {what} for {}", symbol.name))
        .at(symbol.precedence.map_or(symbol.span, |precedence| precedence.span), label)
        .help(help)
}

fn lr1_difference(grammar: &Grammar, automaton: &Automaton, difference: &Difference) -> Diagnostic {
    let Difference { state, token, merged, exact, ref prefix } = *difference;
    let describe = |action| match action {
        LrAction::Shift(_) => "shifts".into(),
        LrAction::Reduce(rule) => format!("reduces by `{}`", grammar.rule_text(rule)),
        LrAction::Error => "reports a syntax error".to_owned(),
    };
    let name = grammar.name(token);
    let message = format!("precedence makes state {state} act unlike LR(1) on {name}");
    let mut warning = Diagnostic::warning(Warning::Lr1Difference, message);
    let resolutions = automaton.states[state].resolutions.iter();
    if let Some(last) = resolutions.rev().find(|resolution| resolution.token == token) {
        warning = warning.at(
            grammar.rules[last.rule].span,
            format!("its conflict with {name} is settled for every context of the state"),
        );
    }
    if let Some(precedence) = grammar.symbols[token].precedence {
        warning = warning.also(precedence.span, "by this precedence");
    }
    let prefix: Vec<&str> = prefix.iter().map(|&symbol| grammar.name(symbol)).collect_vec();
    warning
        .note(format!(
            "at `{} • {name}`\nthis parser {}\nbut LR(1) {}",
            prefix.join(" "),
            describe(merged),
            describe(exact)
        ))
        .help("`--algorithm ielr` or `%define lr.type ielr` keeps the contexts apart")
}
