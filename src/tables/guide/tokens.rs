//! What a token is to a reader: a word, a mark, or a class of texts such as names.
//!
//! Brackets and separators are known by their spelling, or by names such as `RPAREN` and `COMMA`,
//! and brackets also by `%brackets`. The rules cannot tell them: `sum '+' term` has the shape of a list.

use super::mentions::with_article;
use crate::grammar::{Grammar, Layout, Spec, SymbolId};
use crate::lexer::Scanner;
use crate::support::hash::HashMap;
use crate::support::index::IdVec;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

/// What the tokens of `%layout` are called, unless they have aliases.
const LAYOUT_WORDS: [&str; 3] = ["end of line", "an indented block", "end of block"];

/// In a token's name, the part that says on which side a bracket stands.
const SIDES: [(&str, &str); 4] = [("LEFT", "RIGHT"), ("OPEN", "CLOSE"), ("L", "R"), ("O", "C")];
const SHAPES: [&str; 5] = ["PAR", "BRAC", "BRAK", "CURL", "SQ"];

pub struct Tokens<'a> {
    grammar: &'a Grammar,
    layout: Option<Layout>,
    classes: IdVec<SymbolId, bool>,
    names: IdVec<SymbolId, bool>,
    /// Each opening bracket, with its closer.
    pub brackets: Vec<[SymbolId; 2]>,
    /// For a closing bracket, the opening one.
    partners: IdVec<SymbolId, Option<SymbolId>>,
    openings: IdVec<SymbolId, bool>,
}

impl<'a> Tokens<'a> {
    pub fn new(spec: &'a Spec, scanner: Option<&Scanner>) -> Self {
        let (grammar, count) = (&spec.grammar, spec.grammar.symbol_count());
        let mut tokens = Self {
            grammar,
            layout: spec.layout,
            classes: classes(spec),
            names: IdVec::filled(false, count),
            brackets: spec.brackets.clone(),
            partners: IdVec::filled(None, count),
            openings: IdVec::filled(false, count),
        };
        tokens.find_names(spec, scanner);
        let mut by_spelling = HashMap::default();
        for token in grammar.tokens() {
            by_spelling.insert(tokens.spelling(token), token);
        }
        for token in grammar.tokens() {
            for closing in closing_spellings(&tokens.spelling(token)) {
                tokens.brackets.extend(by_spelling.get(&closing).map(|&closer| [token, closer]));
            }
        }
        for &[opener, closer] in &tokens.brackets {
            tokens.partners[closer].get_or_insert(opener);
            tokens.openings[opener] = true;
        }
        tokens
    }

    /// A scanner shows which tokens are fixed words, whatever their type, and which are names.
    fn find_names(&mut self, spec: &Spec, scanner: Option<&Scanner>) {
        let Some(scanner) = scanner else {
            for token in self.grammar.tokens() {
                let spelling = self.spelling(token);
                let is_called_so = matches!(
                    spelling.rsplit('_').next(),
                    Some("NAME" | "ID" | "IDENT" | "IDENTIFIER")
                );
                self.names[token] = is_called_so;
                self.classes[token] |=
                    is_called_so && self.grammar.symbols[token].literal.is_none();
            }
            return;
        };
        let mut is_fixed: IdVec<SymbolId, Option<bool>> = IdVec::filled(None, self.names.len());
        let samples = scanner.shortest_matches();
        for (rule, is_unbounded) in scanner.unbounded_rules().into_iter().enumerate() {
            let tokens = crate::support::distinct(scanner.symbols_of(rule).into_iter());
            let sample = samples[rule].as_deref().unwrap_or_default();
            let is_word = sample.starts_with(char::is_alphabetic)
                && sample.chars().all(|it| it.is_alphanumeric() || it == '_');
            for &token in &tokens {
                *is_fixed[token].get_or_insert(true) &= is_word && !is_unbounded;
                // A rule that gives many tokens looks keywords up.
                let varies = is_unbounded && (tokens.len() == 1 || self.classes[token]);
                self.names[token] |= varies && is_word && sample.len() <= 2;
                self.classes[token] |= varies
                    && spec.patterns.is_empty()
                    && !self.grammar.symbols[token].is_character();
            }
        }
        for token in self.grammar.tokens().filter(|_| spec.patterns.is_empty()) {
            self.classes[token] &= is_fixed[token] != Some(true);
        }
    }

    pub fn is_name(&self, token: SymbolId) -> bool {
        self.names[token] && self.classes[token]
    }

    /// What a class of tokens is called, without an article: `string`.
    pub fn noun(&self, token: SymbolId) -> String {
        let symbol = &self.grammar.symbols[token];
        let alias = symbol.literal.as_deref().filter(|alias| is_prose(alias));
        let words = alias.unwrap_or(&symbol.name);
        words.strip_prefix("a ").or(words.strip_prefix("an ")).unwrap_or(words).into()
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

    /// The token's text, or else its name, in capitals.
    pub fn spelling(&self, token: SymbolId) -> String {
        let symbol = &self.grammar.symbols[token];
        symbol.literal.as_ref().unwrap_or(&symbol.name).to_ascii_uppercase()
    }
}

/// For each token, whether its text varies. A pattern shows that. Without patterns, a token is taken
/// to vary if it has a type, and has either no alias or one that could be a noun.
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
        // As in `${` and `url(`.
        if spelling.ends_with(opening) && !spelling.contains(closing) {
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
