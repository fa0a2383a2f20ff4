//! A group of conflicts put into words, the same for a warning, the report and the page.

mod drawing;
mod prose;

pub use prose::indent;

use crate::analysis::conflicts::{
    Advice, Choice, ConflictKind, ConflictPair, Derivation, Explanation, Place, Verdict,
};
use crate::analysis::lr::{Automaton, ConflictCounts, LrAction, StateId};
use crate::grammar::{Grammar, LrType, Origin, RuleId, Spec, SymbolId};
use crate::options::Algorithm;
use crate::support::distinct;
use prose::{list, names, wrap};

/// Longer lists end in a count.
const MAX_IN_TITLE: usize = 4;
const MAX_LISTED: usize = 60;

pub struct Account<'a> {
    pub title: String,
    pub tokens: Vec<SymbolId>,
    pub states: Vec<StateId>,
    /// The two rules, each with what it does there.
    pub rules: Vec<(RuleId, String)>,
    /// What is wrong.
    pub story: Vec<Paragraph>,
    pub readings: Vec<Reading<'a>>,
    /// What the parser will do.
    pub outcome: String,
    pub fixes: Vec<Paragraph>,
}

/// Prose, and lines that are set off under it.
pub struct Paragraph {
    pub text: String,
    pub display: String,
}

/// The example for one of the two choices.
pub struct Reading<'a> {
    pub heading: String,
    /// Its own input, unless both share one.
    pub input: Option<String>,
    pub derivation: &'a Derivation,
}

struct Writer<'a> {
    spec: &'a Spec,
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    explanation: &'a Explanation,
    pair: ConflictPair,
    token: &'a str,
}

impl<'a> Account<'a> {
    /// `totals` are those of the whole automaton.
    pub fn new(
        spec: &'a Spec,
        automaton: &'a Automaton,
        totals: ConflictCounts,
        explanation: &'a Explanation,
    ) -> Self {
        let (grammar, pair) = (&spec.grammar, explanation.pairs[0]);
        let token = grammar.name(pair.token);
        let writer = Writer { spec, grammar, automaton, explanation, pair, token };
        let tokens = distinct(explanation.all_pairs().map(|pair| pair.token));
        Self {
            title: writer.title(&tokens),
            tokens,
            states: distinct(explanation.all_pairs().map(|pair| pair.state)),
            rules: writer.rules(),
            story: writer.story(),
            readings: writer.readings(),
            outcome: writer.outcome(),
            fixes: writer.fixes(totals),
        }
    }

    /// All but the title and the rules, as paragraphs of plain text.
    pub fn body(&self, grammar: &Grammar) -> Vec<String> {
        let mut body: Vec<String> = self.story.iter().map(|it| it.plain("")).collect();
        let derivations: Vec<&Derivation> = self.readings.iter().map(|it| it.derivation).collect();
        let drawings = match derivations.as_slice() {
            [a, b] if self.readings[0].input.is_none() && a.leaves() == b.leaves() => {
                drawing::draw(grammar, &derivations)
            }
            _ => derivations.iter().flat_map(|&it| drawing::draw(grammar, &[it])).collect(),
        };
        for (reading, drawing) in self.readings.iter().zip(drawings) {
            let input = reading.input.as_ref().map(|it| format!("\n  for example: {it}"));
            let heading = wrap(&reading.heading);
            body.push(format!("{heading}\n{}{}", indent(&drawing), input.unwrap_or_default()));
        }
        body.push(wrap(&self.outcome));
        let states = self.states.iter().map(StateId::to_string);
        let noun = if self.states.len() == 1 { "state" } else { "states" };
        let mut place = format!("This happens in {noun} {}", list(states, 12));
        if self.tokens.len() > MAX_IN_TITLE {
            place += &format!(", on {}", names(grammar, &self.tokens, MAX_LISTED));
        }
        body.push(wrap(&(place + ".")));
        body.extend(self.fixes.iter().map(|fix| fix.plain("help: ")));
        body
    }
}

impl Paragraph {
    fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), display: String::new() }
    }

    fn plain(&self, lead: &str) -> String {
        let text = wrap(&format!("{lead}{}", self.text));
        match self.display.as_str() {
            "" => text,
            display => format!("{text}\n{}", indent(display)),
        }
    }
}

impl<'a> Writer<'a> {
    fn verdict(&self) -> Verdict {
        self.explanation.finding.verdict
    }

    fn title(&self, tokens: &[SymbolId]) -> String {
        let count = self.explanation.all_pairs().count();
        let conflicts = counted(count, self.pair.kind());
        let conflicts = conflicts.strip_prefix("1 ").unwrap_or(&conflicts);
        let why = match self.verdict() {
            Verdict::Ambiguous { .. } => ": the grammar is ambiguous".into(),
            Verdict::RemovedBy(LrType::Ielr | LrType::Canonical)
                if !matches!(self.spec.settings.lr_type, LrType::Lr0 | LrType::Slr) =>
            {
                ", caused by merging states".into()
            }
            Verdict::RemovedBy(_) => {
                format!(": {} is too weak here", name_of(self.spec.settings.lr_type))
            }
            Verdict::Undecided | Verdict::NotSearched => String::new(),
        };
        format!("{conflicts} on {}{why}", names(self.grammar, tokens, MAX_IN_TITLE))
    }

    fn rules(&self) -> Vec<(RuleId, String)> {
        let token = self.token;
        let describe = |(choice, example): (Choice, &Option<Derivation>)| match choice {
            Choice::Reduce(rule) => {
                let Grammar { rules, symbols, .. } = self.grammar;
                let lhs = &symbols[rules[rule].lhs];
                let text = match lhs.origin {
                    Origin::MidRule => format!("this action can run before {token} (reduce)"),
                    _ if rules[rule].rhs.is_empty() => {
                        format!("an empty `{}` can stand before {token} (reduce)", lhs.name)
                    }
                    _ => format!("this `{}` can end before {token} (reduce)", lhs.name),
                };
                Some((rule, text))
            }
            Choice::Shift => {
                let shown = example.as_ref().and_then(|it| it.nodes[it.decisive()].rule);
                let rule =
                    shown.or(self.explanation.shifting.map(|it| self.grammar.rule_of(it)))?;
                let lhs = self.grammar.name(self.grammar.rules[rule].lhs);
                Some((rule, format!("this `{lhs}` can go on with {token} (shift)")))
            }
        };
        let choices = self.pair.choices().into_iter().zip(&self.explanation.finding.examples);
        choices.filter_map(describe).collect()
    }

    fn story(&self) -> Vec<Paragraph> {
        let token = self.token;
        let examples = &self.explanation.finding.examples;
        let mut story = vec![match self.verdict() {
            Verdict::Ambiguous { .. } => match examples[0].as_ref().and_then(|it| self.input(it)) {
                Some(display) => Paragraph {
                    text: "This input can be read in two ways; the parser must choose at the dot:"
                        .into(),
                    display,
                },
                None => Paragraph::new("The same symbols can be read in two ways."),
            },
            Verdict::RemovedBy(_) => Paragraph::new(match self.spec.settings.lr_type {
                LrType::Lr0 => format!(
                    "LR(0) reduces without a look at the next token. That it is {token} would \
                     settle the choice, given what came before."
                ),
                LrType::Slr => format!(
                    "SLR(1) reduces if {token} can follow the rule anywhere in the grammar. What \
                     came before would settle the choice."
                ),
                lr_type => format!(
                    "No input allows both choices before {token}. But {} has one state for \
                     several contexts, and so forgets which of them it is in.",
                    name_of(lr_type)
                ),
            }),
            Verdict::Undecided if examples.iter().all(Option::is_none) => {
                Paragraph::new("No input leads here, or none short enough to show.")
            }
            Verdict::Undecided if self.share_a_prefix() => Paragraph::new(format!(
                "These two examples are alike up to the dot and the {token} after it, yet need \
                 different choices there. No ambiguity was found: the parser may just need to see \
                 further ahead than one token."
            )),
            Verdict::Undecided => {
                Paragraph::new("No input was found that allows both choices, and no ambiguity.")
            }
            Verdict::NotSearched => {
                Paragraph::new("The search for examples had used up its steps on other conflicts.")
            }
        }];
        if self.verdict() == (Verdict::Ambiguous { against_precedence: true }) {
            story.push(Paragraph::new(
                "Precedence may rule out one of the two readings further on.",
            ));
        }
        if let rest @ 1.. = self.explanation.not_searched.len() {
            let text =
                format!("Of these conflicts, {rest} involve the same rules but were not searched.");
            story.push(Paragraph::new(text));
        }
        story
    }

    fn share_a_prefix(&self) -> bool {
        let [Some(a), Some(b)] = &self.explanation.finding.examples else { return false };
        a.leaves()[..a.dot] == b.leaves()[..b.dot]
    }

    fn readings(&self) -> Vec<Reading<'a>> {
        let is_ambiguous = matches!(self.verdict(), Verdict::Ambiguous { .. });
        let reading = |(choice, example): (Choice, &'a Option<Derivation>)| {
            let derivation = example.as_ref()?;
            let action = self.action(choice);
            Some(match is_ambiguous {
                true => Reading { heading: format!("If it {action}:"), input: None, derivation },
                false => Reading {
                    heading: format!("Here the parser is right if it {action}:"),
                    input: self.input(derivation),
                    derivation,
                },
            })
        };
        let choices = self.pair.choices().into_iter().zip(&self.explanation.finding.examples);
        choices.filter_map(reading).collect()
    }

    fn action(&self, choice: Choice) -> String {
        match choice {
            Choice::Shift => format!("shifts {}", self.token),
            Choice::Reduce(rule) => format!("reduces by `{}`", self.grammar.rule_text(rule)),
        }
    }

    /// The example as a whole input.
    fn input(&self, derivation: &Derivation) -> Option<String> {
        let [before, after] = derivation.sentence.as_ref()?;
        let name = |&token: &SymbolId| self.grammar.name(token);
        let words: Vec<&str> =
            before.iter().map(name).chain(["•"]).chain(after.iter().map(name)).collect();
        let mut input = words.join(" ");
        if self.grammar.starts().len() > 1 {
            input += &format!("   (parsed as `{}`)", self.grammar.name(derivation.start()));
        }
        (words.len() <= MAX_LISTED).then_some(input)
    }

    fn outcome(&self) -> String {
        let token = self.token;
        if self.spec.settings.algorithm == Algorithm::Glr {
            return match self.verdict() {
                Verdict::Ambiguous { .. } => {
                    "The parser will try both. Where both succeed, `%dprec` or `%merge` has to \
                     decide, or the parse fails."
                }
                _ => "The parser will try both, and drop the one that fails.",
            }
            .into();
        }
        let choice = match self.automaton.action(self.pair.state, self.pair.token) {
            LrAction::Shift(_) => format!("The parser will shift {token}, as yacc does"),
            LrAction::Reduce(rule) => format!(
                "The parser will reduce by `{}`, the earlier rule",
                self.grammar.rule_text(rule)
            ),
            LrAction::Error => {
                return format!("The parser will do neither: `%nonassoc` makes {token} an error.");
            }
        };
        let both = self.explanation.finding.examples.iter().all(Option::is_some);
        match self.verdict() {
            Verdict::RemovedBy(_) | Verdict::Undecided if both => {
                choice + ", so it may reject valid input like the second example."
            }
            _ => choice + ".",
        }
    }

    fn fixes(&self, totals: ConflictCounts) -> Vec<Paragraph> {
        let is_glr = self.spec.settings.algorithm == Algorithm::Glr;
        let Grammar { rules, symbols, .. } = self.grammar;
        let id = rules[self.pair.rule].lhs;
        let is_recursive = self.grammar.rules_of(id).iter().any(|&it| rules[it].rhs.contains(&id));
        let lhs = &symbols[id];
        let fix = match (self.verdict(), &self.explanation.advice) {
            (_, Some(advice)) => return self.precedence_fixes(advice),
            (Verdict::RemovedBy(lr_type), _) => {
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
                return vec![Paragraph::new(format!("{how} removes this; the grammar can stay"))];
            }
            (Verdict::NotSearched, _) => return Vec::new(),
            (Verdict::Ambiguous { .. }, _) => {
                "change the rules so that only one of the two readings is left".into()
            }
            (Verdict::Undecided, _) if is_glr => String::new(),
            (Verdict::Undecided, _) if lhs.origin == Origin::MidRule => {
                "move the action further right, past the point where the rules differ".into()
            }
            (Verdict::Undecided, _) if is_recursive => {
                "change the rules so that the next token tells the two apart, or let \
                 `%glr-parser` try both"
                    .into()
            }
            (Verdict::Undecided, _) => format!(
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
            _ => return vec![Paragraph::new(fix)],
        };
        let accept = format!("if the parser does what you want, declare {accept}");
        [fix, accept].into_iter().filter(|it| !it.is_empty()).map(Paragraph::new).collect()
    }

    fn precedence_fixes(&self, advice: &Advice) -> Vec<Paragraph> {
        let mut fixes = Vec::new();
        if !advice.lines.is_empty() {
            let place = match advice.place {
                Place::Anywhere => "before the first `%%`",
                Place::Before => "above the other precedence declarations",
                Place::After => "below the other precedence declarations",
            };
            let text = match advice.is_dangling {
                true => format!("to say that shifting is meant, add this {place}:"),
                false => format!(
                    "declare how the operators group (a later line binds tighter; on one line, \
                     `%left` reduces and `%right` shifts), {place}:"
                ),
            };
            fixes.push(Paragraph { text, display: advice.lines.join("\n") });
        }
        if let Some(name) = &advice.prec {
            let display = format!("{} %prec {name}", self.grammar.rule_text(self.pair.rule));
            fixes.push(Paragraph { text: "and give the rule that level:".into(), display });
        }
        if let Some(token) = advice.needs_associativity {
            fixes.push(Paragraph::new(format!(
                "`%precedence` gives {} no associativity: make that line `%left` to reduce, or \
                 `%right` to shift",
                self.grammar.name(token)
            )));
        }
        fixes
    }
}

/// Such as `44 shift/reduce conflicts`.
pub fn counted(count: usize, kind: ConflictKind) -> String {
    format!("{count} {kind} conflict{}", if count == 1 { "" } else { "s" })
}

pub fn name_of(lr_type: LrType) -> &'static str {
    match lr_type {
        LrType::Lr0 => "LR(0)",
        LrType::Slr => "SLR(1)",
        LrType::Lalr => "LALR(1)",
        LrType::Ielr => "IELR(1)",
        LrType::Canonical => "canonical LR(1)",
    }
}
