//! What a message names where a symbol is expected.
//!
//! A token, or a nonterminal with words of its own, is named itself. Any other is named by the few
//! things that can begin it. If those are many, it borrows the words of a nonterminal that it can
//! begin, as a `term` borrows "an expression", and failing that its own name serves.

use super::phrases::Phrases;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Origin, SymbolId};
use crate::support::index::IdVec;

const FEW: usize = 3;

/// How many symbols are looked at on behalf of one. It keeps a long chain of rules from taking quadratic time.
const MOST_VISITED: usize = 200;

pub fn of_symbols(
    grammar: &Grammar,
    sets: &Sets,
    phrases: &Phrases,
) -> IdVec<SymbolId, Vec<SymbolId>> {
    let (count, first) = (phrases.first.len(), &phrases.first);
    let mut corners = IdVec::filled(Vec::new(), count);
    for (id, rule) in grammar.rules.entries().take(grammar.rule_count()) {
        if let Some(&phrase) = phrases.at.get(&grammar.first_item(id)) {
            corners[rule.lhs].push(phrase);
            continue;
        }
        for &symbol in &rule.rhs {
            if symbol != rule.lhs
                && symbol != SymbolId::ERROR
                && corners[rule.lhs].last() != Some(&symbol)
            {
                corners[rule.lhs].push(symbol);
            }
            if !sets.nullable[symbol] {
                break;
            }
        }
    }
    let has_words =
        |symbol: SymbolId| grammar.is_token(symbol) || grammar.symbols[symbol].words.is_some();

    // A symbol borrows words from the narrowest nonterminal that it can begin, if it has at least
    // half of that one's first tokens.
    let mut lenders: IdVec<SymbolId, Option<SymbolId>> = IdVec::filled(None, count);
    for lender in grammar.nonterminals().filter(|&symbol| has_words(symbol)) {
        let (width, mut pending) = (first[lender].len(), corners[lender].clone());
        while let Some(symbol) = pending.pop() {
            let is_narrower = lenders[symbol].is_none_or(|other| first[other].len() > width);
            if !has_words(symbol) && is_narrower && 2 * first[symbol].len() >= width {
                lenders[symbol] = Some(lender);
                pending.extend(&corners[symbol]);
            }
        }
    }

    let mut known = IdVec::filled(true, count);
    for symbol in grammar.nonterminals().filter(|&symbol| !has_words(symbol)) {
        known[symbol] = !words(grammar, symbol).is_empty();
    }
    let is_known = |symbol: SymbolId| known[symbol];

    // What is named in place of each symbol: itself, its lender, or for `None` what can begin it.
    let mut stand_ins: IdVec<SymbolId, Option<SymbolId>> = IdVec::filled(None, count);
    for symbol in stand_ins.ids() {
        let is_written = |symbol: SymbolId| grammar.symbols[symbol].origin == Origin::Written;
        let is_wrapper = match corners[symbol][..] {
            [only] => {
                !is_written(symbol) || !is_written(only) || grammar.rules_of(symbol).len() == 1
            }
            _ => !is_written(symbol),
        };
        stand_ins[symbol] = match lenders[symbol] {
            _ if has_words(symbol) => Some(symbol),
            Some(lender) if first[symbol].len() == first[lender].len() => Some(lender),
            _ if beginnings(&corners, symbol, FEW, &|it| has_words(it).then_some(it)).is_some() => {
                None
            }
            None if is_wrapper => None,
            // PostgreSQL's `target_el` says nothing, but "an expression or '*'" does.
            None if !is_known(symbol)
                && beginnings(&corners, symbol, FEW, &|it| is_known(it).then_some(it))
                    .is_some() =>
            {
                None
            }
            lender => lender.or(Some(symbol)),
        };
    }
    let mut mentions = IdVec::new();
    for symbol in stand_ins.ids() {
        let named = beginnings(&corners, symbol, usize::MAX, &|it| stand_ins[it]);
        mentions.push(named.unwrap_or_else(|| first[symbol].iter().take(MOST_VISITED).collect()));
    }
    mentions
}

/// Goes down from `root` through the symbols that can begin it, and collects the first that `name`
/// gives on each path. `None` if there are more than `most`.
fn beginnings(
    corners: &IdVec<SymbolId, Vec<SymbolId>>,
    root: SymbolId,
    most: usize,
    name: &dyn Fn(SymbolId) -> Option<SymbolId>,
) -> Option<Vec<SymbolId>> {
    let (mut pending, mut visited, mut found) = (vec![root], Vec::new(), Vec::new());
    while let Some(symbol) = pending.pop() {
        if visited.contains(&symbol) {
            continue;
        }
        visited.push(symbol);
        match name(symbol) {
            Some(named) if found.contains(&named) => {}
            Some(named) => found.push(named),
            None => pending.extend(corners[symbol].iter().rev()),
        }
        if found.len() > most || visited.len() > MOST_VISITED {
            return None;
        }
    }
    Some(found)
}

/// A nonterminal's words, or else its name as prose: `type_name` and `TypeName` are "a type name".
/// A name such as `parse_toplevel` gives none.
pub fn words(grammar: &Grammar, nonterminal: SymbolId) -> String {
    let symbol = &grammar.symbols[nonterminal];
    if symbol.words.is_some() || symbol.origin != Origin::Written {
        return symbol.words.clone().unwrap_or_default();
    }
    let (mut prose, mut after_lowercase) = (String::new(), false);
    for character in symbol.name.chars() {
        match character {
            '_' | '-' | '.' => prose.push(' '),
            _ if character.is_uppercase() && after_lowercase => prose.extend([' ', character]),
            _ => prose.push(character),
        }
        after_lowercase = character.is_lowercase();
    }
    // `E` is no word, and takes no article.
    if prose.trim().chars().nth(1).is_none() {
        return symbol.name.clone();
    }
    let prose = prose.to_lowercase();
    let mut words = Vec::from_iter(prose.split_whitespace());
    let last = words.pop().unwrap_or_default();
    let Some(noun) = NOUNS.iter().find(|forms| forms.contains(&last)) else { return String::new() };
    // Short words before the noun are mostly abbreviations, as in `a_expr` and `opt_name`.
    words.truncate(if words.iter().all(|word| word.len() > 3) { 2 } else { 0 });
    words.push(noun[0]);
    with_article(&words.join(" "))
}

/// What a nonterminal's name must end in to mean something to the reader of a message. The first
/// form of each is the one to print.
const NOUNS: &[&[&str]] = &[
    &["argument", "arg"],
    &["attribute", "attr"],
    &["block"],
    &["clause"],
    &["command", "cmd"],
    &["condition", "cond"],
    &["constant", "const"],
    &["declaration", "decl"],
    &["definition", "def"],
    &["element"],
    &["expression", "expr", "exp"],
    &["factor"],
    &["field"],
    &["item"],
    &["key"],
    &["literal"],
    &["name", "id", "ident", "identifier"],
    &["number"],
    &["operand"],
    &["operator", "op"],
    &["parameter", "param"],
    &["pattern", "pat"],
    &["specifier"],
    &["statement", "stmt", "stat"],
    &["string"],
    &["term"],
    &["type"],
    &["value"],
    &["variable", "var"],
];

pub fn with_article(noun: &str) -> String {
    let has_one = ["a ", "an ", "the ", "end of "].iter().any(|article| noun.starts_with(article));
    let is_plural =
        noun.ends_with('s') && !["ss", "us", "is", "as"].iter().any(|end| noun.ends_with(end));
    let lower = noun.to_ascii_lowercase();
    let starts_with_vowel = lower.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !["una", "uni", "us", "ur", "ut"].iter().any(|start| lower.starts_with(start));
    match (has_one || is_plural, starts_with_vowel) {
        (true, _) => noun.into(),
        (false, true) => format!("an {noun}"),
        (false, false) => format!("a {noun}"),
    }
}
