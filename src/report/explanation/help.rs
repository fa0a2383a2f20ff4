//! What to do about a group of conflicts.

use super::paragraph::Paragraph;
use super::prose::names;
use super::writer::Writer;
use crate::analysis::conflicts::advice::{Advice, Effect, Harm, Proposal, Shape};
use crate::analysis::conflicts::{ConflictKind, Verdict};
use crate::analysis::lr::ConflictCounts;
use crate::diagnostics::counted;
use crate::grammar::{Ambiguity, Grammar, LrType, Origin, RuleId, Symbol};
use crate::options::Algorithm;
use crate::support::collect::PushAll;

impl Writer<'_> {
    /// `totals` are those of the whole automaton.
    pub fn help(&self, totals: ConflictCounts) -> Vec<Paragraph> {
        let is_glr = self.spec.settings.algorithm == Algorithm::Glr;
        let Grammar { rules, symbols, .. } = self.grammar;
        let id = rules[self.pair.rule].lhs;
        let is_recursive = self.grammar.rules_of(id).iter().any(|&it| rules[it].rhs.contains(&id));
        let lhs = &symbols[id];
        let mut help = Vec::new();
        match &self.explanation.advice {
            Some(Advice::Offered { proposal, effect, .. }) => {
                help.push_all(self.about_choosing());
                help.push(self.about_edit(proposal, effect));
                return help;
            }
            Some(Advice::Withheld(harm)) => help.push_all(self.about_harm(*harm)),
            None => {}
        }
        let fix = match self.verdict() {
            Verdict::RemovedBy(lr_type) => {
                let (flag, value) = match lr_type {
                    LrType::Lr0 | LrType::Slr => ("slr", None),
                    LrType::Lalr => ("lalr", Some("lalr")),
                    LrType::Ielr => ("ielr", Some("ielr")),
                    LrType::Canonical => ("lr1", Some("canonical-lr")),
                };
                let how = match value {
                    Some(value) if is_glr => format!("`%define lr.type {value}`"),
                    Some(value) if lr_type != LrType::Lalr => {
                        format!("`--algorithm {flag}` (or `%define lr.type {value}`)")
                    }
                    _ => format!("`--algorithm {flag}`"),
                };
                let what = match self.explanation.not_searched.is_empty() {
                    true => "this; the grammar can stay",
                    false => "those that were searched",
                };
                return vec![Paragraph::new(format!("{how} removes {what}"))];
            }
            Verdict::NotSearched => return Vec::new(),
            Verdict::Ambiguous { .. } => match self.operators() {
                Some(Symbol { name, origin: Origin::Written, .. }) => format!(
                    "no one precedence suits all of `{name}`; with `%inline {name}`, each of its \
                     tokens can have its own"
                ),
                Some(Symbol { name, .. }) => format!(
                    "no one precedence suits all of `{name}`; make it a nonterminal `op`, and with \
                     `%inline op` each of its tokens can have its own"
                ),
                None => "change the rules so that only one of the two readings is left".into(),
            },
            _ if is_glr => String::new(),
            _ if lhs.origin == Origin::MidRule => {
                "move the action further right, past the point where the rules differ".into()
            }
            _ if is_recursive => {
                "change the rules so that the next token tells the two apart, or let \
                 `%glr-parser` try both"
                    .into()
            }
            _ if lhs.origin == Origin::Written => format!(
                "put off the choice, say by `%inline {}`, or let `%glr-parser` try both",
                lhs.name
            ),
            _ => format!(
                "put off the choice, say by writing out `{}` where it is used, or let \
                 `%glr-parser` try both",
                lhs.name
            ),
        };
        let accept = match (totals.shift_reduce, totals.reduce_reduce) {
            (count, 0) => format!("`%expect {count}`"),
            (0, count) if is_glr => format!("`%expect-rr {count}`"),
            (sr, rr) if is_glr => format!("`%expect {sr}` and `%expect-rr {rr}`"),
            (count, _) if self.pair.kind() == ConflictKind::ShiftReduce => {
                format!("`%expect {count}` (but settle the reduce/reduce conflicts first)")
            }
            _ => String::new(),
        };
        help.push_all((!fix.is_empty()).then(|| Paragraph::new(fix)));
        help.push_all(self.about_choosing());
        if !accept.is_empty() && self.spec.settings.ambiguity != Ambiguity::First {
            help.push(Paragraph::new(format!(
                "if the parser does what you want, declare {accept}"
            )));
        }
        help
    }

    /// How a GLR parser can keep an ambiguous grammar as it is.
    fn about_choosing(&self) -> Option<Paragraph> {
        let text = match (self.spec.settings.algorithm, self.spec.settings.ambiguity) {
            (_, Ambiguity::First) => {
                "the reading with the earlier alternative wins, unless \
                `%dprec` ranks the rules"
            }
            (Algorithm::Glr, _) => {
                "`%define glr.ambiguity first` takes the reading with the \
                earlier alternative, and `%dprec` ranks single rules"
            }
            _ => {
                "in a `%glr-parser`, `%define glr.ambiguity first` takes the reading with the \
                earlier alternative, and `%dprec` ranks single rules"
            }
        };
        matches!(self.verdict(), Verdict::Ambiguous { .. }).then(|| Paragraph::new(text))
    }

    /// `op`, if the rule is `e: e op e` and each rule of `op` is one token.
    fn operators(&self) -> Option<&Symbol> {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[self.pair.rule]);
        let [left, op, right] = rule.rhs[..] else { return None };
        let is_token =
            |&it: &RuleId| matches!(grammar.rules[it].rhs[..], [only] if grammar.is_token(only));
        let fits = [left, right] == [rule.lhs; 2]
            && !grammar.is_token(op)
            && grammar.rules_of(op).iter().all(is_token);
        fits.then(|| &grammar.symbols[op])
    }

    /// What the reader should know before making an edit that is offered.
    fn about_edit(&self, proposal: &Proposal, effect: &Effect) -> Paragraph {
        let Effect { settled, reduced, .. } = *effect;
        let settled = counted(settled, "conflict");
        let mut text = format!("gen has tried the edit below. It settles {settled}");
        text += &match reduced {
            0 if self.spec.settings.algorithm != Algorithm::Glr => {
                ", and the parser still does just what it does now.".into()
            }
            0 => ", and the parser still accepts all that it does now.".into(),
            _ => format!(
                " ({reduced} by reducing), and the parser still accepts all that it does now."
            ),
        };
        if let Shape::Operators(_) = proposal.shape {
            text +=
                " A later line binds tighter; on one line, `%left` reduces and `%right` shifts.";
        }
        if !proposal.guessed.is_empty() {
            let guessed = names(self.grammar, &proposal.guessed, 8);
            text += &format!(" For {guessed} the rank is a guess, so check it.");
        }
        Paragraph::new(text)
    }

    /// Why no edit is offered, although the conflicts look as if precedence would do.
    fn about_harm(&self, harm: Harm) -> Option<Paragraph> {
        let grammar = self.grammar;
        let why = match harm {
            Harm::Useless => return None,
            Harm::Elsewhere(rule, token) => format!(
                "would also decide between {} and `{}`",
                grammar.name(token),
                grammar.rule_text(rule)
            ),
            Harm::LosesInput(token) => format!(
                "may make the parser reject some input with {} that it accepts now",
                grammar.name(token)
            ),
        };
        Some(Paragraph::new(format!(
            "precedence could settle this, but the usual declarations {why}"
        )))
    }
}
