//! The title of a group of conflicts, and the story of what goes wrong.

use super::paragraph::{Paragraph, Party, Reading};
use super::places;
use super::prose::{MAX_IN_TITLE, MAX_LISTED, counted, fill, name_of, names};
use crate::analysis::conflicts::{Choice, ConflictPair, Derivation, Explanation, Pumping, Verdict};
use crate::analysis::lr::{Automaton, LrAction};
use crate::grammar::{Grammar, LrType, Origin, Spec, SymbolId};
use crate::options::Algorithm;
use crate::support::collect::CollectVec;

const MERGED: &str = "caused by merging states";

pub struct Writer<'a> {
    pub spec: &'a Spec,
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub explanation: &'a Explanation,
    /// The conflict that the examples are about, and the name of its token.
    pub pair: ConflictPair,
    pub token: &'a str,
}

impl<'a> Writer<'a> {
    pub fn verdict(&self) -> Verdict {
        self.explanation.finding.verdict
    }

    pub fn title(&self, tokens: &[SymbolId]) -> String {
        let count = self.explanation.all_pairs().count();
        let conflicts = counted(count, self.pair.kind());
        let conflicts = conflicts.strip_prefix("1 ").unwrap_or(&conflicts);
        let claim = match self.verdict() {
            Verdict::Ambiguous { .. } => "the grammar is ambiguous".into(),
            Verdict::RemovedBy(LrType::Ielr | LrType::Canonical)
                if !matches!(self.spec.settings.lr_type, LrType::Lr0 | LrType::Slr) =>
            {
                MERGED.into()
            }
            Verdict::RemovedBy(_) => {
                format!("{} is too weak here", name_of(self.spec.settings.lr_type))
            }
            Verdict::Lookahead { needed, enough } => {
                let bound = if needed == enough { "" } else { "at most " };
                format!("the parser needs {bound}{enough} tokens of lookahead")
            }
            Verdict::UnboundedLookahead => "no fixed lookahead is enough".into(),
            Verdict::Undecided | Verdict::NotSearched => String::new(),
        };
        // One ambiguity makes the grammar ambiguous. Any other verdict is that of single conflicts.
        let searched = self.explanation.pairs.len();
        let is_of_all = searched == count || matches!(self.verdict(), Verdict::Ambiguous { .. });
        let why = match (claim.as_str(), is_of_all) {
            ("", _) => String::new(),
            (MERGED, true) => format!(", {claim}"),
            (MERGED, false) => format!(", {searched} of them {claim}"),
            (_, true) => format!(": {claim}"),
            (_, false) => format!(": for {searched} of them, {claim}"),
        };
        format!("{conflicts} on {}{why}", names(self.grammar, tokens, MAX_IN_TITLE))
    }

    pub fn rules(&self) -> Vec<Party> {
        let (grammar, token) = (self.grammar, self.token);
        let party = |(choice, example): (Choice, &Option<Derivation>)| {
            let rule = match choice {
                Choice::Reduce(rule) => rule,
                Choice::Shift => (example.as_ref().and_then(|it| it.nodes[it.decisive].rule))
                    .or(self.explanation.shifting.map(|item| grammar.rule_of(item)))?,
            };
            let lhs = &grammar.symbols[grammar.rules[rule].lhs];
            let role = match (choice, lhs.origin) {
                (Choice::Shift, _) => format!("this `{}` can go on with {token} (shift)", lhs.name),
                (_, Origin::MidRule) => format!("this action can run before {token} (reduce)"),
                _ if grammar.rules[rule].rhs.is_empty() => {
                    format!("an empty `{}` can stand before {token} (reduce)", lhs.name)
                }
                _ => format!("this `{}` can end before {token} (reduce)", lhs.name),
            };
            let (span, used_at) = match example {
                Some(example) => places::of_node(grammar, example, example.decisive),
                None => (grammar.rules[rule].span, None),
            };
            Some(Party { rule, role, span, used_at })
        };
        let choices = self.pair.choices().into_iter().zip(&self.explanation.finding.examples);
        choices.filter_map(party).collect_vec()
    }

    pub fn story(&self) -> Vec<Paragraph> {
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
            Verdict::Lookahead { needed, enough } => self.about_lookahead(needed, enough),
            Verdict::UnboundedLookahead => self.about_pumping(),
            Verdict::Undecided if examples.iter().all(Option::is_none) => {
                Paragraph::new("No input leads here, or none short enough to show.")
            }
            Verdict::Undecided if self.share_a_prefix() => Paragraph::new(format!(
                "These two examples are alike up to the dot and the {token} after it, yet need \
                 different choices there. gen found no ambiguity, and no number of tokens that \
                 would always tell them apart."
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

    fn about_lookahead(&self, needed: usize, enough: usize) -> Paragraph {
        let proof = format!(
            "The next {enough} tokens always tell which choice is right, so this is no ambiguity, \
             but the parser sees only one."
        );
        match self.shared_symbols(needed - 1) {
            Some(shared) => Paragraph::new(format!(
                "These two examples are alike up to the dot and the `{shared}` after it, yet need \
                 different choices there. {proof}"
            )),
            None => Paragraph::new(proof),
        }
    }

    fn about_pumping(&self) -> Paragraph {
        let finding = &self.explanation.finding;
        let (Some(example), Some(pumping)) = (&finding.examples[0], &finding.pumping) else {
            unreachable!("this verdict comes with its proof")
        };
        let (range, grows) = match pumping {
            Pumping::Symbol(at) => (*at..at + 1, "can be of any length"),
            Pumping::Loop(range) => (range.clone(), "can come any number of times"),
        };
        let shared = self.shared_symbols(range.end - example.dot).unwrap_or_default();
        let part = self.spell(&example.leaves()[range]);
        Paragraph::new(format!(
            "These two examples are alike up to the dot and the `{shared}` after it, yet need \
             different choices there. As `{part}` {grows}, what tells them apart can be \
             any distance away. No ambiguity was found, which does not prove that there is none."
        ))
    }

    /// The first `count` symbols after the dot, if there are two examples.
    fn shared_symbols(&self, count: usize) -> Option<String> {
        let [Some(example), Some(_)] = &self.explanation.finding.examples else { return None };
        Some(self.spell(&example.leaves()[example.dot..example.dot + count]))
    }

    fn spell(&self, symbols: &[SymbolId]) -> String {
        symbols.iter().map(|&symbol| self.grammar.name(symbol)).collect_vec().join(" ")
    }

    fn share_a_prefix(&self) -> bool {
        let [Some(a), Some(b)] = &self.explanation.finding.examples else { return false };
        a.leaves()[..a.dot] == b.leaves()[..b.dot]
    }

    pub fn readings(&self) -> Vec<Reading<'a>> {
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
        choices.filter_map(reading).collect_vec()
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
            before.iter().map(name).chain(["•"]).chain(after.iter().map(name)).collect_vec();
        let mut input = fill(&mut words.iter().copied());
        if self.grammar.starts().len() > 1 {
            input += &format!("   (parsed as `{}`)", self.grammar.name(derivation.start()));
        }
        (words.len() <= MAX_LISTED).then_some(input)
    }

    pub fn outcome(&self) -> String {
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
            Verdict::Ambiguous { .. } => choice + ".",
            _ if both => choice + ", so it may reject valid input like the second example.",
            _ => choice + ".",
        }
    }
}
