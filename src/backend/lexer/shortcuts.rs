//! How a state that is code reads a token, knowing which tokens it is likely to see.
//!
//! A token such as `,` is one byte that nothing can lengthen. A state that expects a few of those
//! looks at the byte itself, and calls the lexer only for any other. A small lexer is copied into
//! the states that need it, so that each match jumps straight to its step.

use super::{TEXT_LEXER, has_modes, has_text_lexer, matcher};
use crate::backend::interface::api;
use crate::backend::writer::{Rust, rust};
use crate::backend::{Unit, ascent, tree};
use crate::frontend::flex::{Action, ActionStep, ConditionId};
use crate::grammar::{SymbolId, TypeId};
use crate::lexer::{Cut, DEAD, Scanner, Value, entry};
use crate::support::collect::CollectVec;
use crate::support::index::Id;

/// A state that expects more tokens of one byte than this leaves them all to the lexer.
const MOST_BYTES: usize = 4;
/// The states of all copies of the lexer's DFA together.
const MOST_COPIED_STATES: usize = 256;
const LARGEST_COPY: usize = 64;

#[derive(Default)]
pub struct Shortcuts {
    /// Each token of one byte, with that byte and the token as an expression.
    singles: Vec<(SymbolId, u8, String)>,
    copies_left: usize,
    /// The `impl yy::Input` of each lexer.
    pub input: Rust,
}

impl Shortcuts {
    pub fn of(unit: &Unit) -> Self {
        let Some(scanner) = unit.scanner else { return Self::default() };
        // A tree has to be told of each match.
        let is_tree = unit.spec.settings.tree;
        let condition = scanner.main_condition();
        let has_text_lexer = has_text_lexer(unit);
        let reads_text = !scanner.streams || has_text_lexer;
        let singles = if matcher::is_plain(scanner) && reads_text && !is_tree {
            singles(unit, scanner, condition)
        } else {
            Vec::new()
        };
        let guard = matcher::in_main_condition(scanner)
            .map(|test| rust!("if !(«test») {\n    return 0;\n}", test));
        let methods = (!singles.is_empty()).then(|| {
            rust!(
                "

                #[inline(always)]
                fn byte(&mut self) -> u8 {
                    «guard»
                    «skip»
                    self.yy.bytes().get(self.yy.end).map_or(0, |&yy_byte| yy_byte)
                }

                #[inline(always)]
                fn take_byte(&mut self) -> Span {
                    self.yy.end += 1;
                    Span { start: self.yy.end - 1, end: self.yy.end }
                }",
                guard,
                skip = matcher::blanks(scanner).map(|_| matcher::SKIP_BLANKS),
            )
        });
        let methods = methods.or_else(|| tree::marks_from_code(unit));
        let template =
            "impl yy::Input for «lexer»<'_> {\n    const IS_TEXT: bool = true;\n    «methods»\n}";
        // The code only borrows a lexer that is needed afterwards, for leaves or for places.
        let lexer = if is_tree || api::has_readers(unit) { "&mut Lexer" } else { "Lexer" };
        let mut input =
            rust!(template, lexer, methods = methods.clone().filter(|_| !has_text_lexer));
        input.paragraph(has_text_lexer.then(|| {
            let input = rust!(template, lexer = TEXT_LEXER, methods);
            rust!("«when»\n«input»", when = ascent::condition(unit), input)
        }));
        let states = scanner.dfa.state_count();
        let is_small = states <= LARGEST_COPY && !has_modes(scanner) && reads_text;
        Self { singles, copies_left: if is_small { MOST_COPIED_STATES / states } else { 0 }, input }
    }

    /// Whether a state where valid input has one of `expected` is to have a copy of the lexer.
    pub fn takes_a_copy(&mut self, expected: &[SymbolId]) -> bool {
        let is_single = |token: &SymbolId| self.singles.iter().any(|single| single.0 == *token);
        let needs_lexer = expected.iter().any(|it| *it > SymbolId::UNDEFINED && !is_single(it));
        let takes = needs_lexer && self.copies_left > 0;
        self.copies_left -= usize::from(takes);
        takes
    }

    /// The statement by which any other state reads a token.
    pub fn read(&self, expected: &[SymbolId]) -> Rust {
        let singles = self.singles.iter().filter(|it| expected.contains(&it.0)).collect_vec();
        if singles.is_empty() || singles.len() > MOST_BYTES {
            return rust!("yy_m.read(yy_params);");
        }
        let arm = |(_, byte, token): &&(SymbolId, u8, String)| {
            format!("b'{}' => yy_m.read_byte({token}),", byte.escape_ascii())
        };
        let arms = Rust::lines(singles.iter().map(arm));
        rust!("match yy_m.input.byte() {\n  «arms»\n  _ => yy_m.read(yy_params),\n}", arms)
    }
}

fn singles(unit: &Unit, scanner: &Scanner, condition: ConditionId) -> Vec<(SymbolId, u8, String)> {
    let Scanner { lexicon, dfa, bindings, .. } = scanner;
    let classes = dfa.alphabet.narrow();
    let token_of = |byte: u8| {
        let [state, at_line_start] = [false, true].map(|bol| {
            dfa.row(dfa.entries[entry(condition, bol)])[classes[usize::from(byte)] as usize]
        });
        let rule = (dfa.accepts[state as usize] as usize).checked_sub(1)?;
        let is_contextual = scanner.contextual.get(rule).is_some_and(Option::is_some);
        if state != at_line_start || scanner.cuts[rule] != Cut::Whole || is_contextual {
            return None;
        }
        let Action::Plain(steps) = &lexicon.actions[lexicon.rules[rule].action] else {
            return None;
        };
        let token = match steps[..] {
            _ if dfa.row(state).iter().any(|&next| next != DEAD) => return None,
            [ActionStep::Return(token)] => token,
            [ActionStep::ReturnFirst] => {
                lexicon.tokens.entries().find(|it| it.1.character == Some(byte.into()))?.0
            }
            _ => return None,
        };
        let symbol = bindings[token].symbol.filter(|&symbol| symbol > SymbolId::UNDEFINED)?;
        let is_bare = matches!(bindings[token].value, Value::None)
            && unit.spec.grammar.symbols[symbol].ty == TypeId::UNIT;
        let variant = &unit.tokens.variants[symbol.index()];
        is_bare.then(|| (symbol, byte, format!("{}::{variant}", unit.tokens.name)))
    };
    (1..0x80).filter_map(token_of).collect_vec()
}
