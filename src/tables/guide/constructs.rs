//! Lists, and the keywords that open and close a construct, from the shapes of the rules.

use super::tokens::Tokens;
use crate::analysis::sets;
use crate::grammar::{Grammar, Origin, Rule, Spec, SymbolId};
use crate::lexer::Scanner;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;

/// How many rules deep a symbol's first token, or the list that it wraps, is looked for.
const DEEPEST: usize = 4;

pub struct Constructs<'a> {
    grammar: &'a Grammar,
    tokens: &'a Tokens<'a>,
    nullable: &'a IdVec<SymbolId, bool>,
    lists: IdVec<SymbolId, bool>,
    /// Nonterminals that are a list or begin with one, as a block does.
    bodies: IdVec<SymbolId, bool>,
    /// The token that every sentence of a symbol begins with.
    heads: IdVec<SymbolId, Option<SymbolId>>,
    /// The strongly connected component of each symbol. Symbols that can nest in each other share one.
    components: IdVec<SymbolId, u32>,
    begins_a_rule: IdVec<SymbolId, bool>,
}

impl<'a> Constructs<'a> {
    pub fn new(
        grammar: &'a Grammar,
        nullable: &'a IdVec<SymbolId, bool>,
        tokens: &'a Tokens,
    ) -> Self {
        let count = grammar.symbol_count();
        let (mut lists, mut heads) = (IdVec::filled(false, count), IdVec::filled(None, count));
        let (mut begins_a_rule, mut edges) = (IdVec::filled(false, count), Vec::new());
        for rule in grammar.rules.iter().take(grammar.rule_count()) {
            for symbol in &rule.rhs {
                edges.push((rule.lhs.0, symbol.0));
            }
            if let [first, _, ..] = rule.rhs[..] {
                begins_a_rule[first] = true;
            }
        }
        let mut components = IdVec::filled(0, count);
        Relation::new(count, &edges).components(&mut (0..count as u32), &mut |members| {
            for &member in members {
                components[SymbolId(member)] = members[0];
            }
        });
        for token in grammar.tokens() {
            heads[token] = Some(token);
        }
        for symbol in grammar.nonterminals() {
            lists[symbol] = is_list(grammar, symbol);
        }
        let mut bodies = lists.clone();
        for _ in 0..DEEPEST {
            for symbol in grammar.nonterminals() {
                let mut firsts = Vec::new();
                for &rule in grammar.rules_of(symbol) {
                    let rhs = &grammar.rules[rule].rhs;
                    bodies[symbol] |= rhs.first().is_some_and(|&first| bodies[first])
                        || rhs.last() == Some(&symbol) && nullable[symbol];
                    if rhs.first() != Some(&symbol) {
                        firsts.push(rhs.first().and_then(|&first| heads[first]));
                    }
                }
                firsts.dedup();
                heads[symbol] = if firsts.len() == 1 { firsts[0] } else { None };
            }
        }
        Self { grammar, tokens, nullable, lists, bodies, heads, components, begins_a_rule }
    }

    pub fn is_list(&self, symbol: SymbolId) -> bool {
        self.lists[symbol]
    }

    /// For a nonterminal that is only a token, such as `open: '(' { … }`, that token. Else the symbol itself.
    pub fn as_token(&self, symbol: SymbolId) -> SymbolId {
        let &[rule] = self.grammar.rules_of(symbol) else { return symbol };
        let is_action = |&symbol: &SymbolId| self.grammar.symbols[symbol].origin == Origin::MidRule;
        match self.grammar.rules[rule].rhs.split_first() {
            Some((&first, rest)) if self.grammar.is_token(first) && rest.iter().all(is_action) => {
                first
            }
            _ => symbol,
        }
    }

    /// The last of the rule's first keywords, as `function` is in `local function`, with its position.
    pub fn opener(&self, rule: &Rule) -> Option<(SymbolId, u32)> {
        let (before, rest) = rule.rhs.split_at(self.closer(rule).unwrap_or(rule.rhs.len()));
        // `<` and `>` are brackets only where a rule uses them so, as in `"list" '<' type '>'`.
        let is = |symbol: SymbolId, spelling: &str| {
            self.grammar.is_token(symbol) && self.tokens.spelling(symbol) == spelling
        };
        if rest.first().is_some_and(|&closer| is(closer, ">"))
            && let Some(at) = before.iter().rposition(|&symbol| is(symbol, "<"))
        {
            return Some((before[at], at as u32));
        }
        if let Some(head) = before
            .first()
            .filter(|&&first| !self.grammar.is_token(first))
            .and_then(|&first| self.heads[first])
            && self.tokens.is_keyword(head)
        {
            return Some((head, 0));
        }
        let mut at = before.iter().position(|&symbol| self.tokens.is_mark(symbol))?;
        while before.get(at + 1).is_some_and(|&next| self.tokens.is_keyword(next)) {
            at += 1;
        }
        Some((before[at], at as u32))
    }

    /// The position of the `end` in `"do" block "end"`, or of the `until` in `"repeat" block "until"
    /// exp`. The `then` in `"if" exp "then" block` closes nothing: no list comes before it.
    pub fn closer(&self, rule: &Rule) -> Option<usize> {
        let is_token = |&symbol: &SymbolId| self.grammar.is_token(symbol);
        let tail = rule.rhs.iter().rev().take_while(|&symbol| !is_token(symbol)).count();
        // The run of tokens in `"end" "if"` closes as one.
        let at =
            rule.rhs[..rule.rhs.len() - tail].iter().rposition(|symbol| !is_token(symbol))? + 1;
        let (inside, token) = (rule.rhs[at - 1], rule.rhs[at]);
        let nests = self.components[inside] == self.components[rule.lhs];
        let is_last = rule.rhs[rule.rhs.len() - tail..]
            .iter()
            .all(|&after| self.nullable[after] && !self.bodies[after]);
        let spelling = self.tokens.spelling(token);
        let is_end = spelling.contains("END") || spelling == ">";
        let encloses = match is_last {
            true => nests || self.bodies[inside] || self.nullable[inside] && is_end,
            false => nests && self.bodies[inside] && self.nullable[inside],
        };
        // With nothing before the phrase, the token is a postfix operator.
        let is_postfix = at == 1 && (inside == rule.lhs || !self.bodies[inside]);
        let goes_on = rule.rhs.get(at + 1).is_some_and(is_token) && !self.tokens.is_keyword(token);
        let ends_line = ["\n", "EOL", "NEWLINE", "NL"].contains(&spelling.as_str());
        let only_closes = is_end || !(self.begins_a_rule[token] || goes_on || ends_line);
        (encloses && !is_postfix && only_closes && self.tokens.is_mark(token)).then_some(at)
    }
}

/// Whether `L: L … x` comes with `L: x` or an empty rule, and is no operator's rule `L: L … L`.
fn is_list(grammar: &Grammar, symbol: SymbolId) -> bool {
    let (mut elements, mut repeated) = (Vec::new(), Vec::new());
    for &rule in grammar.rules_of(symbol) {
        match grammar.rules[rule].rhs[..] {
            [first, .., last] if first == symbol => repeated.push(last),
            [] => elements.push(None),
            [only] => elements.push(Some(only)),
            _ => {}
        }
    }
    let is_element = |&last: &SymbolId| {
        last != symbol && (elements.contains(&None) || elements.contains(&Some(last)))
    };
    // In `e: NAME | e '.' NAME | e arguments`, the rules add suffixes to a phrase.
    let is_suffix = |last: &SymbolId| !grammar.is_token(*last) && !is_element(last);
    let has_suffixes = repeated.iter().take(8).any(is_suffix);
    let repeats = |last: &SymbolId| is_element(last) && !(has_suffixes && grammar.is_token(*last));
    grammar.symbols[symbol].origin == Origin::Repetition || repeated.iter().take(8).any(repeats)
}

/// The tokens that close a construct or the input.
pub fn closing_tokens(spec: &Spec, scanner: Option<&Scanner>) -> Vec<SymbolId> {
    let grammar = &spec.grammar;
    let (tokens, nullable) = (Tokens::new(spec, scanner), sets::nullable(grammar));
    let constructs = Constructs::new(grammar, &nullable, &tokens);
    let mut closes = IdVec::filled(false, grammar.token_count());
    for rule in grammar.rules.iter().take(grammar.rule_count()) {
        if let Some(at) = constructs.closer(rule) {
            closes[rule.rhs[at]] = true;
        }
    }
    let is_closing = |&token: &SymbolId| {
        token == SymbolId::END || closes[token] || tokens.partner(token).is_some()
    };
    grammar.tokens().filter(is_closing).collect()
}
