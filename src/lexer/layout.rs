//! What `%layout` adds to a scanner: a rule for line ends, and the tokens that it makes.
//!
//! The rule is the first, so it wins against another that matches only the line end, such as `.|\n`.
//! Like any rule without a start condition, it is not active in the exclusive ones.
//! `runtime/lexer/layout.rs` has the rest.

use super::{Binding, Scanner, Value, entry};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Warning};
use crate::frontend::flex::{
    Action, ActionStep, ConditionId, Fragment, Lexicon, Macro, Pattern, Rule, TokenId, TokenName,
};
use crate::grammar::{Spec, SymbolId, TypeId};
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;
use regex_syntax::hir::Hir;

/// The index of the rule for line ends.
pub const LINE_END_RULE: usize = 0;

pub struct Layout {
    pub newline: TokenId,
    /// `INDENT` and `DEDENT`
    pub blocks: Option<[TokenId; 2]>,
    /// Each opener with its closer.
    pub brackets: Vec<[SymbolId; 2]>,
}

impl Layout {
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> {
        [self.newline].into_iter().chain(self.blocks.into_iter().flatten())
    }
}

/// Adds the rule and the tokens, if the grammar has a `%layout`.
pub fn add(
    spec: &Spec,
    lexicon: &mut Lexicon,
    bindings: &mut IdVec<TokenId, Binding>,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Layout>, Failed> {
    let Some(layout) = spec.layout else { return Ok(None) };
    for (token, binding) in lexicon.tokens.iter().zip(bindings.iter()) {
        if layout.tokens().any(|made| binding.symbol == Some(made)) {
            let error = Diagnostic::error(format!("the scanner cannot return {}", token.name))
                .at(token.span, "here")
                .also(layout.span, "this makes that token")
                .help("remove the scanner's rule, or leave out `%layout`");
            return Err(diagnostics.fail(error));
        }
    }
    let mut add_token = |token: SymbolId| {
        let symbol = &spec.grammar.symbols[token];
        // It has a type only where all symbols have one by default.
        let value = if symbol.ty == TypeId::UNIT { Value::None } else { Value::Default };
        bindings.push(Binding { symbol: Some(token), value });
        let name = symbol.identifier.as_ref().unwrap_or(&symbol.name);
        lexicon.tokens.push(TokenName::new(name.clone(), layout.span))
    };
    let (newline, blocks) = (add_token(layout.newline), layout.blocks.map(|it| it.map(add_token)));
    let head = Hir::alternation(["\n", "\r\n", "\r"].map(|it| Hir::literal(it.as_bytes())).into());
    let inclusive = lexicon.conditions.entries().filter(|(_, condition)| !condition.exclusive);
    let rule = Rule {
        pattern: Pattern { at_line_start: false, head, tail: None },
        conditions: inclusive.map(|(id, _)| id).collect_vec(),
        action: lexicon.actions.push(Action::Plain(vec![ActionStep::Return(newline)])),
        span: layout.span,
    };
    lexicon.rules.insert(LINE_END_RULE, rule);
    Ok(Some(Layout { newline, blocks, brackets: spec.brackets.clone() }))
}

impl Scanner {
    /// Whether a match of the rule at `index` is known to begin a token or an error before its
    /// action has run. The layout's tokens can then be given first.
    pub fn surely_gives_token(&self, index: usize) -> bool {
        let is_gathered = self.gathering.as_ref().is_some_and(|it| it.closers[index]);
        let gives = match &self.lexicon.actions[self.lexicon.rules[index].action] {
            _ if matches!(self.contextual.get(index), Some(Some(_))) => true,
            Action::Plain(steps) => steps.last().is_some_and(|&step| {
                step == ActionStep::Fail || step.word().is_some_and(|word| self.returns(word))
            }),
            Action::Code { program } => {
                let is_blank = |text: &str| text.trim_ascii().trim_start_matches('{').is_empty();
                let mut fragments = program.fragments.iter();
                let first =
                    fragments.find(|it| !matches!(it, Fragment::Text(text) if is_blank(text)));
                matches!(first, Some(&Fragment::Macro(word)) if self.returns(word))
            }
            Action::Script(_) => false,
        };
        gives && !is_gathered && index != LINE_END_RULE
    }

    /// Whether `word` ends an action with a token or an error.
    fn returns(&self, word: Macro) -> bool {
        match word {
            Macro::ReturnToken(token) => {
                self.bindings[token].symbol.is_some_and(|symbol| symbol != SymbolId::END)
            }
            _ => matches!(word, Macro::Return | Macro::ReturnError | Macro::ReturnFirst),
        }
    }

    /// Whether an action may have to run before it is known that a token begins a line. That token
    /// must then wait while the layout's tokens are given.
    pub fn holds_token_for_layout(&self) -> bool {
        let lexicon = &self.lexicon;
        let may_give = |action: &Action| match action {
            Action::Plain(steps) => steps.last().is_some_and(|step| step.is_exit()),
            Action::Code { program } => (program.fragments.iter())
                .any(|it| matches!(it, &Fragment::Macro(word) if self.returns(word))),
            Action::Script(_) => true,
        };
        let is_unsure = |(index, rule): (usize, &Rule)| {
            index != LINE_END_RULE
                && !self.surely_gives_token(index)
                && may_give(&lexicon.actions[rule.action])
        };
        let has_other_ways = lexicon.does(Macro::Reject)
            || lexicon.unmatched.is_some()
            || !lexicon.entry.is_empty()
            || !lexicon.entry_script.is_empty()
            || (lexicon.conditions.iter().filter(|condition| condition.exclusive))
                .filter_map(|condition| condition.end_rule)
                .any(|(action, _)| may_give(&lexicon.actions[action]));
        self.layout.as_ref().is_some_and(|layout| layout.blocks.is_some())
            && (has_other_ways || lexicon.rules.iter().enumerate().any(is_unsure))
    }

    /// A generated `Lexer` has no generic parameter but `'input`, so it cannot hold a token that has.
    pub(super) fn check_held_token(
        &self,
        spec: &Spec,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Failed> {
        let Some(layout) = spec.layout.filter(|_| self.holds_token_for_layout()) else {
            return Ok(());
        };
        let is_generic = |&ty: &TypeId| {
            spec.interface.names_in(&spec.types[ty]).iter().any(|&name| name != "'input")
        };
        let mut types = spec.grammar.tokens().map(|token| spec.grammar.symbols[token].ty);
        let Some(ty) = types.find(is_generic) else { return Ok(()) };
        Err(diagnostics.fail(
            Diagnostic::error("with this scanner, `%layout` cannot have a token of a generic type")
                .at(layout.span, "the first token of a line has to wait for the layout's tokens")
                .also(spec.type_origins[ty].span, "the lexer cannot keep this")
                .note("a token waits if only its action can tell that there is one")
                .help("begin each action that gives a token with its `return`, or use a type without parameters"),
        ))
    }

    /// Warns of the rules that take a line end together with the blanks or the comment next to it.
    /// The layout would not see that line end, and would join two lines.
    pub(super) fn review_line_ends(&self, diagnostics: &mut Diagnostics) {
        let dfa = &self.dfa;
        let next = |state, c: char| dfa.step(state, c.into());
        let start = dfa.entries[entry(ConditionId::INITIAL, false)];
        let blanks = [" \n", "\t\n", "\n\n", "\n "].map(|text| text.chars().fold(start, next));
        // A comment of one line stays in its state on any letter, and ends with its line end.
        let comments = (1..dfa.state_count() as u32)
            .filter(|&state| next(state, 'x') == state && next(state, ' ') == state)
            .map(|state| next(state, '\n'))
            .filter(|&state| next(state, 'x') == super::DEAD);
        let rules = blanks.into_iter().chain(comments).filter_map(|state| dfa.rule_at(state));
        for index in crate::support::distinct(rules) {
            let rule = &self.lexicon.rules[index];
            let is_skip =
                matches!(&self.lexicon.actions[rule.action], Action::Plain(it) if it.is_empty());
            if is_skip
                && rule.conditions.contains(&ConditionId::INITIAL)
                && rule.pattern.tail.is_none()
            {
                diagnostics.push(
                    Diagnostic::warning(
                        Warning::Hint,
                        "this pattern hides line ends from `%layout`",
                    )
                    .at(rule.span, "a line end within its match ends no line")
                    .help(r"leave `\n` out of it, as in `[ \t]+` or `#[^\n]*`"),
                );
            }
        }
    }
}
