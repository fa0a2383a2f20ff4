//! From patterns to a minimal DFA.
//!
//! The automata read classes of characters, not the bytes of UTF-8, so that `\p{L}` costs no more
//! states than `[a-z]`. Rules count from 1, as in flex; 0 is no rule.

mod alphabet;
mod beginnings;
mod builtin;
mod contextual;
mod dfa;
mod flex;
mod gather;
mod input;
mod keywords;
mod layout;
mod minimize;
mod nfa;
mod regex;
mod review;
mod rewinding;
mod skips;
mod subsets;
#[cfg(test)]
mod tests;
mod tokens;

pub use beginnings::{BeginningTables, MatchKind};
pub use builtin::from_patterns;
pub use dfa::{DEAD, Dfa};
pub use flex::{Vocabulary, from_flex};
pub use keywords::Keywords;
pub use layout::{LINE_END_RULE, Layout};
pub use review::warn_of_guesses;
pub use tokens::{Binding, Value, value_of_type};

use crate::diagnostics::{Diagnostic, Diagnostics, Failed};
use crate::frontend::flex::{ConditionId, Lexicon, Macro, Pattern, TokenId};
use crate::grammar::{Spec, SymbolId};
use crate::support::index::{Id, IdVec};
use nfa::{Direction, Nfa};
use regex_syntax::hir::{Hir, HirKind};

/// A lexer, from `/regex/` tokens or from a `.l` file.
pub struct Scanner {
    /// Its input is `&[u8]`, not `&str`.
    pub bytes: bool,
    pub has_grammar: bool,
    pub lexicon: Lexicon,
    pub bindings: IdVec<TokenId, Binding>,
    /// It has two entries for each start condition: see [`entry`].
    pub dfa: Dfa,
    /// Where each rule's match is cut, by its index.
    pub cuts: Vec<Cut>,
    /// The automaton for every [`Cut::Search`].
    pub contexts: Option<Dfa>,
    /// By rule, the `%contextual` token that it returns. Empty if the grammar has none.
    pub contextual: Vec<Option<SymbolId>>,
    /// If any action says `REJECT`, or a token is contextual.
    pub choices: Option<Choices>,
    pub gathering: Option<gather::Gathering>,
    pub layout: Option<Layout>,
    /// The name of each kind of skipped text, after a number under which the lexer notes it: that
    /// of a rule, or [`Scanner::number_of_skip`].
    pub skips: Vec<(usize, String)>,
    /// The opener and the closer for every [`Cut::Nested`].
    pub nested: Vec<[String; 2]>,
    /// The generated lexer keeps a window on a reader, and does not borrow its input.
    pub streams: bool,
    pub nfa_states: usize,
    pub states_before_minimizing: usize,
}

/// An automaton with the entries of [`Scanner::dfa`], which tells all the rules that match.
pub struct Choices {
    /// What a state accepts is an index in `rules`.
    pub dfa: Dfa,
    /// Lists of rules in their order, each of which ends in 0.
    pub rules: Vec<u32>,
}

/// Where a token ends, if not with its match, as before trailing context. Lengths count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Whole,
    Head(usize),
    Tail(usize),
    /// This entry of [`Scanner::contexts`] reads the head; the next reads the tail backwards.
    Search(usize),
    /// The match is the opener of this pair of [`Scanner::nested`], and goes on to its closer.
    Nested(usize),
}

/// The entry of [`Scanner::dfa`] at which a token starts.
pub fn entry(condition: ConditionId, at_line_start: bool) -> usize {
    2 * condition.index() + usize::from(at_line_start)
}

/// A limit was passed, mostly through the rule with this number.
struct TooBig {
    rule: u32,
    what: String,
}

impl Scanner {
    /// Builds the automata, and warns of the rules that are of no use.
    fn new(
        mut lexicon: Lexicon,
        mut bindings: IdVec<TokenId, Binding>,
        spec: Option<&Spec>,
        max_states: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        let (layout, contextual) = match spec {
            Some(spec) => (
                layout::add(spec, &mut lexicon, &mut bindings, diagnostics)?,
                contextual::rules(&spec.grammar, &lexicon, &bindings, diagnostics)?,
            ),
            None => (None, Vec::new()),
        };
        let mut refuse = |TooBig { rule, what }| {
            let blamed = lexicon.rules.get((rule as usize).saturating_sub(1));
            let mut error = Diagnostic::error(format!("the lexer needs {what}"));
            if let Some(rule) = blamed {
                error = error.at(rule.span, "mostly for this pattern");
            }
            diagnostics.fail(
                error.help("use `+` or `*` for a long count, and check the length in an action"),
            )
        };
        let bytes = lexicon.settings.bytes;
        let nfa = token_nfa(&lexicon).map_err(&mut refuse)?;
        let subsets = subsets::determinize(&nfa, bytes, max_states).map_err(&mut refuse)?;
        let choices =
            (lexicon.does(Macro::Reject) || !contextual.is_empty()).then(|| subsets.choices(&nfa));
        let (cuts, context_nfa) = context_nfa(&lexicon).map_err(&mut refuse)?;
        let mut contexts = None;
        if !context_nfa.entries.is_empty() {
            let subsets = subsets::determinize(&context_nfa, bytes, max_states).map_err(refuse)?;
            contexts = Some(minimize::minimize(subsets.dfa));
        }
        if !lexicon.settings.no_warnings {
            review::useless_rules(
                &lexicon,
                &contextual,
                &subsets.winners,
                &subsets.dfa,
                diagnostics,
            );
        }
        let scanner = Self {
            bytes,
            has_grammar: spec.is_some(),
            bindings,
            cuts,
            contexts,
            contextual,
            choices,
            gathering: None,
            layout,
            skips: Vec::new(),
            nested: Vec::new(),
            streams: false,
            nfa_states: nfa.nodes.len(),
            states_before_minimizing: subsets.dfa.state_count() - 1,
            dfa: minimize::minimize(subsets.dfa),
            lexicon,
        };
        if scanner.layout.is_some() && !scanner.lexicon.settings.no_warnings {
            scanner.review_line_ends(diagnostics);
        }
        Ok(scanner)
    }

    /// The number for text that an action which is not plain skips, by returning the name `kind`.
    pub fn number_of_skip(&self, kind: TokenId) -> usize {
        self.lexicon.rules.len() + 1 + kind.index()
    }

    /// Whether the rule at `index` may match and yet take no input.
    pub fn may_be_empty(&self, index: usize) -> bool {
        let rule = &self.lexicon.rules[index];
        rule.pattern.tail.is_some()
            && is_nullable(&rule.pattern.head)
            && review::may_stand_still(&self.lexicon.actions[rule.action])
    }
}

fn token_nfa(lexicon: &Lexicon) -> Result<Nfa, TooBig> {
    let mut nfa = Nfa::default();
    nfa.entries = vec![Vec::new(); 2 * lexicon.conditions.len()];
    for (rule, number) in lexicon.rules.iter().zip(1..) {
        let Pattern { at_line_start, head, tail } = &rule.pattern;
        let mut start = nfa.accept(number);
        if let Some(tail) = tail {
            start = nfa.add(tail, start, Direction::Forward)?;
        }
        start = if tail.is_some() && review::may_stand_still(&lexicon.actions[rule.action]) {
            nfa.add(head, start, Direction::Forward)?
        } else {
            nfa.add_nonempty(head, start)?
        };
        for &condition in &rule.conditions {
            nfa.entries[entry(condition, true)].push(start);
            if !at_line_start {
                nfa.entries[entry(condition, false)].push(start);
            }
        }
    }
    Ok(nfa)
}

fn context_nfa(lexicon: &Lexicon) -> Result<(Vec<Cut>, Nfa), TooBig> {
    let mut nfa = Nfa::default();
    let mut cuts = Vec::new();
    for (rule, number) in lexicon.rules.iter().zip(1..) {
        let Pattern { head, tail: Some(tail), .. } = &rule.pattern else {
            cuts.push(Cut::Whole);
            continue;
        };
        let fixed = fixed_length(tail).map(Cut::Tail).or_else(|| fixed_length(head).map(Cut::Head));
        cuts.push(fixed.unwrap_or(Cut::Search(nfa.entries.len())));
        if fixed.is_none() {
            let accept = nfa.accept(number);
            for (part, direction) in [(head, Direction::Forward), (tail, Direction::Backward)] {
                let start = nfa.add(part, accept, direction)?;
                nfa.entries.push(vec![start]);
            }
        }
    }
    Ok((cuts, nfa))
}

fn is_nullable(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || is_nullable(&repetition.sub),
        HirKind::Capture(capture) => is_nullable(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(is_nullable),
        HirKind::Alternation(choices) => choices.iter().any(is_nullable),
    }
}

/// The number of characters, if all matches have the same.
fn fixed_length(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).chars().count()),
        HirKind::Class(_) => Some(1),
        HirKind::Repetition(repetition) => {
            let count = repetition.max.filter(|&max| max == repetition.min)?;
            fixed_length(&repetition.sub)?.checked_mul(count as usize)
        }
        HirKind::Capture(capture) => fixed_length(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(fixed_length).sum(),
        HirKind::Alternation(choices) => {
            let length = fixed_length(&choices[0]);
            length.filter(|_| choices[1..].iter().all(|choice| fixed_length(choice) == length))
        }
    }
}
