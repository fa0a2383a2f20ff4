//! The tokens that a repair may insert, and each symbol's shortest sentence of them.

use super::tokens::Tokens;
use crate::analysis::shortest::Shortest;
use crate::grammar::{Origin, Rule, Spec, SymbolId, TypeId};
use crate::lexer::{Scanner, Value, value_of_type};

const ENDLESS: u32 = u32::MAX;

/// No repair makes up a phrase of more tokens than this. A shortest one can be exponentially long.
const LONGEST: u32 = 10_000;

const LOOKAHEAD: usize = 1000;

/// Tokens that are read ahead miss what the actions would have told the lexer, so they are few.
const STEERED_LOOKAHEAD: usize = 16;

/// Whether a generated parser can make the token's value: it has none, is text, or has a `%missing`.
pub fn is_insertable(spec: &Spec, token: SymbolId) -> bool {
    let symbol = &spec.grammar.symbols[token];
    let is_text = |bytes| matches!(value_of_type(&spec.types[symbol.ty], bytes), Some(Value::Text));
    symbol.ty == TypeId::UNIT || symbol.missing.is_some() || is_text(false) || is_text(true)
}

pub struct InsertionTables {
    pub tokens: Vec<u32>,
    pub shortest: Vec<u32>,
    pub lookahead: usize,
    pub may_reparse: bool,
    pub texts: Vec<Vec<Vec<u8>>>,
    pub blank: &'static str,
    pub layout: [u32; 3],
}

impl InsertionTables {
    /// `has_value` tells whether a token's value can be made. The lexer `is_steered` if actions can
    /// change what it does.
    pub fn new(
        spec: &Spec,
        scanner: Option<&Scanner>,
        has_value: &dyn Fn(SymbolId) -> bool,
        is_steered: bool,
    ) -> Self {
        let (grammar, roles) = (&spec.grammar, Tokens::new(spec, scanner));
        let may_insert = |token: SymbolId| {
            token > SymbolId::UNDEFINED
                && grammar.symbols[token].origin != Origin::BuiltIn
                && has_value(token)
        };
        // The search takes the first of equally good repairs. So a comma goes before a semicolon.
        let mut ranks: [Vec<u32>; 4] = Default::default();
        for token in grammar.tokens().filter(|&token| may_insert(token)) {
            let rank = match token {
                _ if roles.is_comma(token) => 0,
                _ if roles.is_separator(token) || roles.partner(token).is_some() => 1,
                _ if roles.is_class(token) => 2,
                _ => 3,
            };
            ranks[rank].push(token.0);
        }
        let found = Shortest::new(grammar, &|token| match token {
            SymbolId::END => 0,
            _ if may_insert(token) => 1,
            _ => ENDLESS,
        });
        let mut shortest = Vec::new();
        for symbol in grammar.tokens().chain(grammar.nonterminals()) {
            let length = Some(found.length(symbol)).filter(|&length| length <= LONGEST);
            shortest.extend([
                length.unwrap_or(ENDLESS),
                found.rule(symbol).map_or(0, |rule| grammar.first_item(rule).0),
            ]);
        }
        let literal =
            |token| Vec::from_iter(grammar.symbols[token].literal.clone().map(String::into_bytes));
        let mut layout = [ENDLESS; 3];
        for (number, token) in layout.iter_mut().zip(spec.layout.iter().flat_map(|it| it.tokens()))
        {
            *number = token.0;
        }
        let is_steered = is_steered || scanner.is_some_and(Scanner::reads_ahead_blindly);
        let lookahead = if is_steered { STEERED_LOOKAHEAD } else { LOOKAHEAD };
        Self {
            tokens: ranks.concat(),
            shortest,
            texts: scanner
                .map_or_else(|| grammar.tokens().map(literal).collect(), |it| it.texts(grammar)),
            blank: if scanner.is_none_or(Scanner::skips_blank) { " " } else { "" },
            layout,
            lookahead: spec.settings.repair_lookahead.unwrap_or(lookahead),
            may_reparse: spec.settings.repair_rewind.unwrap_or_else(|| {
                // A grammar that does not ask for repair has it only in `gen parse`, which runs no action.
                spec.settings.repairs.is_none() || !is_steered && only_build_values(spec)
            }),
        }
    }

    /// Lends the tables as the runtime reads them, to a parser that uses no `error` rule.
    #[cfg(feature = "cli")]
    pub fn lend<T>(&self, to: impl FnOnce(crate::runtime::explain::guide::Insertions) -> T) -> T {
        let Self { ref tokens, ref shortest, lookahead, may_reparse, blank, layout, .. } = *self;
        let texts = self.texts.iter().map(|texts| Vec::from_iter(texts.iter().map(Vec::as_slice)));
        let texts = Vec::from_iter(texts);
        let (texts, has_error_rules) = (&Vec::from_iter(texts.iter().map(Vec::as_slice)), false);
        to(crate::runtime::explain::guide::Insertions {
            tokens,
            shortest,
            lookahead,
            has_error_rules,
            may_reparse,
            texts,
            blank,
            layout,
        })
    }

    /// Whether tokens that may be inserted can make the symbol.
    pub fn can_make(&self, symbol: SymbolId) -> bool {
        self.shortest[2 * symbol.0 as usize] != ENDLESS
    }
}

/// Whether no action has a side effect, as far as can be told. An action that has no value, or that
/// sees a parameter, is taken to have one.
fn only_build_values(spec: &Spec) -> bool {
    let has_value = |rule: &Rule| spec.grammar.symbols[rule.lhs].ty != TypeId::UNIT;
    let mut rules = spec.grammar.rules.iter().filter(|rule| rule.action.is_some());
    rules.all(|rule| has_value(rule) && spec.params.is_empty())
}
