//! The tables that explain and repair syntax errors, as `runtime::explain::guide`
//! describes and reads them.

mod constructs;
mod insertions;
mod mentions;
mod phrases;
#[cfg(test)]
mod tests;
mod tokens;

pub use constructs::closing_tokens;
pub use insertions::{InsertionTables, is_insertable};

use crate::analysis::lr::Automaton;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, Spec, SymbolId};
use crate::lexer::{BeginningTables, MatchKind, Scanner};
use crate::support::index::{Id, IdVec};
use constructs::Constructs;
use phrases::Phrases;
use tokens::Tokens;

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct GuideTables {
    pub token_count: u32,
    pub states: Vec<u32>,
    pub kernels: Vec<u32>,
    pub gotos: Vec<u32>,
    pub items: Vec<u32>,
    pub rules: Vec<u32>,
    pub symbols: Vec<u32>,
    pub mentions: Vec<u32>,
    pub firsts: Vec<u32>,
    pub phrases: Vec<u32>,
    pub words: Vec<String>,
    pub brackets: Vec<u32>,
    pub beginnings: BeginningTables,
    /// For each kind in `beginnings`, its token and its words.
    pub kinds: Vec<(u32, String)>,
}

impl GuideTables {
    pub fn new(spec: &Spec, scanner: Option<&Scanner>, automaton: &Automaton) -> Self {
        let grammar = &spec.grammar;
        let (sets, tokens) = (Sets::new(grammar), Tokens::new(spec, scanner));
        let constructs = Constructs::new(grammar, &sets.nullable, &tokens);
        let mut guide = Self { token_count: grammar.token_count() as u32, ..Self::default() };

        for state in automaton.states.iter() {
            let symbol = constructs.as_token(state.accessing_symbol);
            guide.states.extend([symbol.0, guide.kernels.len() as u32, guide.gotos.len() as u32]);
            for item in &state.kernel {
                guide.kernels.push(item.0);
            }
            for goto in &state.gotos {
                guide.gotos.extend([goto.symbol.0, goto.target.0]);
            }
        }
        guide.states.extend([0, guide.kernels.len() as u32, guide.gotos.len() as u32]);

        for item in 0..grammar.item_count() {
            let item = ItemId::new(item);
            guide.items.extend([number(grammar.next_symbol(item)), grammar.rule_of(item).0]);
        }
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let (opener, opener_at) = constructs.opener(rule).unwrap_or((SymbolId(ABSENT), ABSENT));
            let closer_at = constructs.closer(rule).map_or(ABSENT, |at| at as u32);
            guide.rules.extend([
                rule.lhs.0,
                grammar.first_item(id).0,
                opener.0,
                opener_at,
                closer_at,
            ]);
        }

        let phrases = Phrases::new(grammar, &sets);
        for (item, phrase) in &phrases.at {
            guide.phrases.extend([item.0, phrase.0]);
        }

        let (mentions, contested) =
            (mentions::of_symbols(grammar, &sets, &phrases), contested(grammar, automaton));
        for symbol in mentions.ids() {
            let is_token = grammar.is_token(symbol);
            let is_useful = symbol.index() < grammar.symbol_count();
            // In the order of `runtime::explain::guide::role`.
            let roles = [
                is_useful && sets.nullable[symbol],
                is_token && tokens.is_class(symbol),
                is_token && tokens.is_separator(symbol),
                is_token && tokens.is_keyword(symbol),
                is_token && contested[symbol],
                is_useful && constructs.is_list(symbol),
                is_token && tokens.is_comma(symbol),
                is_token && tokens.is_name(symbol),
                spec.layout.is_some_and(|layout| layout.tokens().any(|it| it == symbol)),
                spec.layout.is_some_and(|layout| layout.tokens().nth(1) == Some(symbol)),
            ];
            let roles = roles.iter().rfold(0, |bits, &role| bits << 1 | u32::from(role));
            guide.symbols.extend([
                roles,
                number(is_token.then(|| tokens.partner(symbol)).flatten()),
                guide.mentions.len() as u32,
            ]);
            for mention in &mentions[symbol] {
                guide.mentions.push(mention.0);
            }
            if is_token {
                guide.words.push(tokens.words(symbol));
            } else {
                guide.words.push(mentions::words(grammar, symbol));
                let row = guide.firsts.len();
                guide.firsts.resize(row + grammar.token_count().div_ceil(32), 0);
                for token in phrases.first[symbol].iter() {
                    guide.firsts[row + token.index() / 32] |= 1 << (token.0 % 32);
                }
            }
        }
        guide.symbols.extend([0, ABSENT, guide.mentions.len() as u32]);
        guide.brackets = tokens.brackets.iter().flatten().map(|token| token.0).collect();
        guide.beginnings = scanner.map(Scanner::beginnings).unwrap_or_default();
        for kind in &guide.beginnings.kinds {
            let (token, words) = match kind {
                MatchKind::Token(token) => (token.0, tokens.noun(*token)),
                MatchKind::Skipped(name) => {
                    (ABSENT, name.as_deref().unwrap_or("comment").to_lowercase().replace('_', " "))
                }
            };
            guide.kinds.push((token, words));
        }
        guide
    }

    /// The tables as the runtime reads them. `words` and `kinds` are borrowed forms of those fields.
    #[cfg(feature = "cli")]
    pub fn lend<'a>(
        &'a self,
        words: &'a [&'a str],
        kinds: &'a [(u32, &'a str)],
    ) -> crate::runtime::explain::guide::Guide<'a> {
        let Self {
            states, kernels, gotos, items, rules, symbols, mentions, firsts, phrases, ..
        } = self;
        crate::runtime::explain::guide::Guide {
            token_count: self.token_count,
            states,
            kernels,
            gotos,
            items,
            rules,
            symbols,
            mentions,
            firsts,
            phrases,
            words,
            brackets: &self.brackets,
            beginnings: crate::runtime::explain::broken::Beginnings {
                classes: &self.beginnings.classes,
                rows: &self.beginnings.rows,
                width: self.beginnings.width,
                kinds,
            },
        }
    }
}

fn number(symbol: Option<SymbolId>) -> u32 {
    symbol.map_or(ABSENT, |symbol| symbol.0)
}

fn contested(grammar: &Grammar, automaton: &Automaton) -> IdVec<SymbolId, bool> {
    let mut contested = IdVec::filled(false, grammar.symbol_count());
    for conflict in &automaton.conflicts {
        contested[conflict.token] = true;
    }
    for state in automaton.states.iter() {
        for resolution in &state.resolutions {
            contested[resolution.token] = true;
        }
    }
    contested
}
