//! What a token is to a reader: a word, a mark, or a class of texts such as names.
//!
//! Brackets and separators are known by their spelling, or by names such as `RPAREN` and `COMMA`,
//! and brackets also by `%brackets`. The rules cannot tell them: `sum '+' term` has the shape of a list.

use super::mentions::with_article;
use crate::grammar::{Grammar, Layout, Spec, SymbolId};
use crate::support::hash::HashMap;
use crate::support::index::IdVec;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

/// What the tokens of `%layout` are called, unless they have aliases.
const LAYOUT_WORDS: [&str; 3] = ["end of line", "indentation", "end of block"];

/// In a token's name, the part that says on which side a bracket stands.
const SIDES: [(&str, &str); 4] = [("LEFT", "RIGHT"), ("OPEN", "CLOSE"), ("L", "R"), ("O", "C")];
const SHAPES: [&str; 5] = ["PAR", "BRAC", "BRAK", "CURL", "SQ"];

pub struct Tokens<'a> {
    grammar: &'a Grammar,
    layout: Option<Layout>,
    classes: IdVec<SymbolId, bool>,
    /// For a closing bracket, the opening one.
    partners: IdVec<SymbolId, Option<SymbolId>>,
    openings: IdVec<SymbolId, bool>,
}

impl<'a> Tokens<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let (grammar, count) = (&spec.grammar, spec.grammar.symbol_count());
        let mut tokens = Self {
            grammar,
            layout: spec.layout,
            classes: classes(spec),
            partners: IdVec::filled(None, count),
            openings: IdVec::filled(false, count),
        };
        let mut by_spelling = HashMap::default();
        for token in grammar.tokens() {
            by_spelling.insert(tokens.spelling(token), token);
        }
        for token in grammar.tokens() {
            for closing in closing_spellings(&tokens.spelling(token)) {
                if let Some(&closer) = by_spelling.get(&closing) {
                    (tokens.partners[closer], tokens.openings[token]) = (Some(token), true);
                }
            }
        }
        for &[opener, closer] in &spec.brackets {
            (tokens.partners[closer], tokens.openings[opener]) = (Some(opener), true);
        }
        tokens
    }

    pub fn is_class(&self, token: SymbolId) -> bool {
        self.classes[token]
    }

    pub fn is_comma(&self, token: SymbolId) -> bool {
        matches!(self.spelling(token).rsplit('_').next(), Some("," | "COMMA"))
    }

    pub fn is_separator(&self, token: SymbolId) -> bool {
        self.is_comma(token)
            || matches!(self.spelling(token).rsplit('_').next(), Some(";" | "SEMI" | "SEMICOLON"))
    }

    pub fn is_keyword(&self, token: SymbolId) -> bool {
        self.is_mark(token) && self.spelling(token).contains(char::is_alphabetic)
    }

    /// Whether the token has one spelling, and is no bracket and no separator.
    pub fn is_mark(&self, token: SymbolId) -> bool {
        let is_bracket = self.openings[token] || self.partners[token].is_some();
        let is_written = token > SymbolId::UNDEFINED && self.grammar.is_token(token);
        is_written && !(self.classes[token] || is_bracket || self.is_separator(token))
    }

    pub fn partner(&self, symbol: SymbolId) -> Option<SymbolId> {
        self.partners[symbol]
    }

    /// `'+'`, `"then"`, `a number`, `NUM`.
    pub fn words(&self, token: SymbolId) -> String {
        let symbol = &self.grammar.symbols[token];
        let mut made = self.layout.iter().flat_map(|layout| layout.tokens()).zip(LAYOUT_WORDS);
        if let Some((_, words)) = made.find(|&(made, _)| made == token) {
            let alias = symbol.literal.as_deref().filter(|alias| is_prose(alias));
            return alias.unwrap_or(words).into();
        }
        match &symbol.literal {
            Some(alias) if token == SymbolId::END => alias.clone(),
            _ if token == SymbolId::END && symbol.name == "$end" => "end of input".into(),
            Some(alias) if self.classes[token] && is_prose(alias) => with_article(alias),
            _ => symbol.name.clone(),
        }
    }

    /// Its text or else its name, in capitals.
    pub fn spelling(&self, token: SymbolId) -> String {
        let symbol = &self.grammar.symbols[token];
        symbol.literal.as_ref().unwrap_or(&symbol.name).to_ascii_uppercase()
    }
}

/// A pattern shows whether a token's text varies. A scanner's tokens are taken to vary if they
/// have a type, and an alias that could be a noun or none.
fn classes(spec: &Spec) -> IdVec<SymbolId, bool> {
    let grammar = &spec.grammar;
    let mut classes = IdVec::filled(false, grammar.symbol_count());
    for token in grammar.tokens().filter(|_| spec.patterns.is_empty()) {
        let symbol = &grammar.symbols[token];
        let has_value = symbol.tag.as_ref().is_some_and(|tag| tag != "bool" && tag != "Span");
        classes[token] =
            has_value && !symbol.is_character() && symbol.literal.as_deref().is_none_or(is_prose);
    }
    for pattern in &spec.patterns {
        let text = pattern.regex.text.trim_start_matches("(?i)");
        // What a pattern looks ahead for is no part of its token.
        let text = text.split_once("(?=").map_or(text, |(head, _)| head);
        let is_plain = text.chars().all(|it| it.is_alphanumeric() || it == '_');
        if let Some(token) = pattern.token.filter(|_| !is_plain) {
            classes[token] |= grammar.symbols[token].literal.as_deref().is_none_or(is_prose);
        }
    }
    for token in spec.layout.iter().flat_map(|layout| layout.tokens()) {
        classes[token] = true;
    }
    classes
}

fn is_prose(alias: &str) -> bool {
    alias.starts_with(char::is_alphabetic) && alias.chars().nth(1).is_some()
}

/// How the partner would be spelled, if this is an opening bracket.
fn closing_spellings(spelling: &str) -> Vec<String> {
    let mut found = Vec::new();
    for (opening, closing) in BRACKETS {
        if spelling == opening {
            found.push(closing.into());
        }
    }
    if SHAPES.iter().any(|shape| spelling.contains(shape)) {
        for (left, right) in SIDES {
            for (at, _) in spelling.match_indices(left) {
                found.push([&spelling[..at], right, &spelling[at + left.len()..]].concat());
            }
        }
    }
    found
}
