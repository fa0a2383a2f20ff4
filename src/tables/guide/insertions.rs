//! The tokens that a repair may insert, and each symbol's shortest sentence of them.

use super::tokens::Tokens;
use crate::analysis::shortest::Shortest;
use crate::grammar::{Origin, Spec, SymbolId, TypeId};
use crate::lexer::{Value, value_of_type};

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
}

impl InsertionTables {
    /// `has_value` tells whether a token's value can be made. The lexer `is_steered` if actions can change what it does.
    pub fn new(spec: &Spec, has_value: &dyn Fn(SymbolId) -> bool, is_steered: bool) -> Self {
        let (grammar, roles) = (&spec.grammar, Tokens::new(spec));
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
        let lookahead = if is_steered { STEERED_LOOKAHEAD } else { LOOKAHEAD };
        Self {
            tokens: ranks.concat(),
            shortest,
            lookahead: spec.settings.repair_lookahead.unwrap_or(lookahead),
        }
    }

    /// Whether tokens that may be inserted can make the symbol.
    pub fn can_make(&self, symbol: SymbolId) -> bool {
        self.shortest[2 * symbol.0 as usize] != ENDLESS
    }
}
