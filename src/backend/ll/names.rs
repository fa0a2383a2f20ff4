//! What the functions are called: a written symbol by its name, shorthand by what it is made of.

use crate::analysis::ll::{is_list, rounds};
use crate::backend::names::identifiers;
use crate::grammar::{Grammar, Origin, Symbol, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;

/// The other methods of `yy::Descent`.
#[rustfmt::skip]
const TAKEN: [&str; 25] = [
    "accept", "check", "cover", "enter", "expect", "fail", "fill", "finish", "has_syntax_error",
    "is_valid", "leave", "new", "peek", "report", "shift", "syntax_error", "taken", "too_deep",
    "unexpected", "unwind", "begin_with", "own_follow", "set_follow", "keep_round", "take_round",
];

/// How far a name looks into nested shorthand.
const MAX_NESTING: usize = 4;

pub fn of_functions(grammar: &Grammar) -> IdVec<SymbolId, String> {
    let owners = owners(grammar);
    let mut uses: IndexMap<String, usize> = IndexMap::default();
    let mut symbols: Vec<Symbol> =
        grammar.symbols.iter().take(grammar.symbol_count()).cloned().collect_vec();
    let ids = || grammar.tokens().chain(grammar.nonterminals());
    for (id, symbol) in ids().zip(&mut symbols) {
        if symbol.origin != Origin::Written {
            let name = describe(grammar, &owners, id, MAX_NESTING);
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            symbol.identifier = Some(if *count == 1 { name } else { format!("{name}{count}") });
        }
    }
    let starts = (0..grammar.starts().len()).map(|index| format!("yy_start_{index}")).collect_vec();
    let taken = TAKEN.into_iter().chain(starts.iter().map(String::as_str)).collect_vec();
    identifiers(symbols.iter(), &taken).into()
}

/// `expr_list`, `optional_expr`, `sum_group`, or the name of a `%rule`.
fn describe(
    grammar: &Grammar,
    owners: &IdVec<SymbolId, Option<SymbolId>>,
    id: SymbolId,
    nesting: usize,
) -> String {
    let symbol = &grammar.symbols[id];
    let inner = |part: SymbolId| describe(grammar, owners, part, nesting - 1);
    let sides = grammar.rules_of(id).iter().map(|&rule| &grammar.rules[rule].rhs[..]).collect_vec();
    match (symbol.origin, &sides[..]) {
        (Origin::Written, _) => {
            identifiers([symbol].into_iter(), &[]).concat().trim_start_matches("r#").into()
        }
        (Origin::MidRule, _) => "yy_mid_rule".into(),
        (Origin::BuiltIn, _) => "yy_built_in".into(),
        _ if nesting == 0 => "item".into(),
        _ if is_list(grammar, id) => {
            let item = rounds(grammar, id).find_map(|rule| grammar.rules[rule].rhs.last());
            item.map_or("list".into(), |&item| inner(item) + "_list")
        }
        (_, [[], [part]]) => format!("optional_{}", inner(*part)),
        _ if symbol.name.starts_with('(') => {
            owners[id].map_or("group".into(), |it| inner(it) + "_group")
        }
        _ => symbol.name.split('(').next().unwrap_or_default().into(),
    }
}

/// For each symbol, the first written nonterminal that uses it, through any shorthand.
fn owners(grammar: &Grammar) -> IdVec<SymbolId, Option<SymbolId>> {
    let mut owners = IdVec::filled(None, grammar.symbol_count());
    let is_written = |symbol: SymbolId| grammar.symbols[symbol].origin == Origin::Written;
    for owner in grammar.nonterminals().filter(|&symbol| is_written(symbol)) {
        let mut open = vec![owner];
        while let Some(symbol) = open.pop() {
            for &part in grammar.rules_of(symbol).iter().flat_map(|&rule| &grammar.rules[rule].rhs)
            {
                if !is_written(part) && owners[part].is_none() {
                    owners[part] = Some(owner);
                    open.push(part);
                }
            }
        }
    }
    owners
}
