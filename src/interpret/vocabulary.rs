//! Tokens without a scanner: by their names, or by the text of their literals.

use super::input_text::MARK;
use super::lexemes::Lexemes;
use crate::grammar::{Grammar, Origin, SymbolId};
use crate::support::hash::HashMap;
use std::ops::Range;

pub struct Vocabulary<'a> {
    grammar: &'a Grammar,
    by_name: HashMap<&'a str, SymbolId>,
    /// The quoted names that hold white space, and so are more than one word.
    phrases: Vec<&'a str>,
}

impl<'a> Vocabulary<'a> {
    /// A word means the token with that identifier or quoted name; failing that the character,
    /// and failing that the alias.
    pub fn new(grammar: &'a Grammar) -> Self {
        let symbols = || written(grammar).map(|token| (token, &grammar.symbols[token]));
        let mut by_name = HashMap::default();
        for (token, symbol) in symbols() {
            by_name.extend(
                symbol.identifier.iter().chain([&symbol.name]).map(|name| (name.as_str(), token)),
            );
        }
        let characters = symbols().filter(|(_, symbol)| symbol.is_character());
        for (token, symbol) in characters.chain(symbols()) {
            if let Some(literal) = &symbol.literal {
                by_name.entry(literal.as_str()).or_insert(token);
            }
        }
        let names = written(grammar).map(|token| grammar.name(token));
        let phrases = names.filter(|name| name.contains(char::is_whitespace)).collect();
        Self { grammar, by_name, phrases }
    }

    /// Reads up to `limit` names, separated by white space. The error is the place of an unknown one.
    pub fn read_names(&self, text: &str, limit: usize) -> Result<Lexemes, Range<usize>> {
        let mut lexemes = Lexemes::default();
        let mut rest = text.strip_prefix(MARK).unwrap_or(text).trim_start();
        while !rest.is_empty() && lexemes.tokens.len() < limit {
            let word = rest.split(char::is_whitespace).next().unwrap_or(rest);
            let word =
                self.phrases.iter().find(|&phrase| rest.starts_with(phrase)).unwrap_or(&word);
            let start = text.len() - rest.len();
            let range = start..start + word.len();
            lexemes.push(*self.by_name.get(word).ok_or(range.clone())?, range);
            rest = rest[word.len()..].trim_start();
        }
        Ok(lexemes)
    }

    /// The plainest word that [`Self::read_names`] reads as `token`.
    pub fn name(&self, token: SymbolId) -> &'a str {
        let symbol = &self.grammar.symbols[token];
        let is_plain = |text: &&str| {
            text.chars().all(|c| c.is_ascii_graphic() && c != '\'' && c != '"')
                && self.by_name.get(text) == Some(&token)
        };
        let character = symbol.literal.as_deref().filter(|_| symbol.is_character());
        symbol.identifier.as_deref().or(character.filter(is_plain)).unwrap_or(&symbol.name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        written(self.grammar).map(|token| self.name(token))
    }

    /// A token of the rules that has no literal, so that text cannot be read without a scanner.
    pub fn needs_scanner(&self) -> Option<SymbolId> {
        let grammar = self.grammar;
        let mut used = grammar.rule_ids().flat_map(|rule| grammar.rules[rule].rhs.iter().copied());
        used.find(|&token| {
            let symbol = &grammar.symbols[token];
            grammar.is_token(token) && is_written(grammar, token) && symbol.literal.is_none()
        })
    }

    /// Reads text as the longest literals, up to `limit` of them. It skips the white space and the
    /// leading byte-order mark that none matches. Any other character is [`SymbolId::UNDEFINED`],
    /// and the last token unless the parser `recovers`.
    pub fn read_literals(&self, text: &str, limit: usize, recovers: bool) -> Lexemes {
        let mut by_initial: HashMap<char, Vec<(&str, SymbolId)>> = HashMap::default();
        for token in written(self.grammar).rev() {
            let literal = self.grammar.symbols[token].literal.as_deref().unwrap_or_default();
            if let Some(initial) = literal.chars().next() {
                by_initial.entry(initial).or_default().push((literal, token));
            }
        }
        let (mut lexemes, mut at) = (Lexemes::default(), 0);
        while let Some(initial) = text[at..].chars().next().filter(|_| lexemes.tokens.len() < limit)
        {
            let candidates = by_initial.get(&initial).into_iter().flatten();
            let matching = candidates.filter(|(literal, _)| text[at..].starts_with(literal));
            let start = at;
            if let Some(&(literal, token)) = matching.max_by_key(|(literal, _)| literal.len()) {
                at += literal.len();
                lexemes.push(token, start..at);
                continue;
            }
            at += initial.len_utf8();
            if !initial.is_whitespace() && text[..at] != *MARK {
                lexemes.push(SymbolId::UNDEFINED, start..at);
                if !recovers {
                    break;
                }
            }
        }
        lexemes
    }

    /// A text that [`Self::read_literals`] reads as `sentence`, if there is a plain one.
    pub fn write_literals(&self, sentence: &[SymbolId]) -> Option<String> {
        let literal = |&token: &SymbolId| self.grammar.symbols[token].literal.as_deref();
        let literals: Vec<&str> = sentence.iter().map(literal).collect::<Option<_>>()?;
        [" ", "", "\t"]
            .into_iter()
            .map(|gap| literals.join(gap))
            .find(|text| self.read_literals(text, usize::MAX, false).tokens == sentence)
    }
}

/// The tokens that an input may hold.
fn written(grammar: &Grammar) -> impl DoubleEndedIterator<Item = SymbolId> {
    grammar.tokens().filter(|&token| is_written(grammar, token))
}

fn is_written(grammar: &Grammar, token: SymbolId) -> bool {
    token > SymbolId::UNDEFINED && grammar.symbols[token].origin != Origin::BuiltIn
}
