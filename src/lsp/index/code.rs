//! A file's Rust or C as a list of words, in which a name can be told by the words around it.

use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::{flex, yacc};
use crate::lsp::syntax::Syntax;
use crate::support::hash::HashMap;
use std::ops::Range;

/// The marks of two bytes that matter here, each of which is one word.
const PAIRS: [&str; 6] = ["::", "->", "=>", "..", "##", "=="];

/// Comments are left out. A block, such as an action, stands between braces of its own.
#[derive(Default)]
pub struct Code<'a> {
    /// A raw identifier is here without its `r#`.
    words: Vec<&'a str>,
    ranges: Vec<Range<usize>>,
    /// The innermost bracket that is open before each word.
    openers: Vec<Option<usize>>,
    /// For each distinct word, the indices at which it stands.
    places: HashMap<&'a str, Vec<usize>>,
    /// The words of each of a scanner's actions.
    actions: Vec<Range<usize>>,
}

impl<'a> Code<'a> {
    /// Of a file that is all code.
    pub fn new(text: &'a str, language: Language) -> Self {
        let mut code = Self::default();
        code.add(text, 0..text.len(), language, false);
        code
    }

    /// All code and types of a grammar or a scanner.
    pub fn of(syntax: &Syntax, text: &'a str) -> Self {
        let mut code = Self::default();
        match syntax {
            Syntax::Grammar(tree) => code.add_grammar(tree, text),
            Syntax::Scanner(tree) => code.add_scanner(tree, text),
        }
        code
    }

    fn add_grammar(&mut self, tree: &yacc::Tree, text: &'a str) {
        use yacc::{Directive, Kind};
        let (is_c, mut directive) = (tree.evidence.foreign().is_some(), None);
        for token in &tree.tokens {
            let is_block = match token.kind {
                Kind::Directive(found) => {
                    directive = Some(found);
                    continue;
                }
                Kind::Prologue | Kind::Epilogue => false,
                // In C these hold the names of members, which may be those of tokens too.
                Kind::Tag if is_c => continue,
                Kind::Tag | Kind::Predicate => true,
                Kind::Code => match directive.take() {
                    Some(Directive::Union) if is_c => continue,
                    other => other != Some(Directive::Code),
                },
                _ => continue,
            };
            self.add(text, token.inner(), tree.language, is_block);
        }
    }

    fn add_scanner(&mut self, tree: &flex::Tree, text: &'a str) {
        use flex::Kind;
        for node in tree.root().descendants() {
            let (first, is_block) =
                (self.words.len(), !matches!(node.kind(), Kind::Block | Kind::Epilogue));
            for part in node.children().filter(|it| matches!(it.kind(), Kind::Code | Kind::Type)) {
                self.add(text, part.range(), tree.language, is_block);
            }
            self.actions.extend((node.kind() == Kind::Action).then_some(first..self.words.len()));
        }
    }

    fn add(&mut self, text: &'a str, range: Range<usize>, language: Language, is_block: bool) {
        let mut open = Vec::new();
        let mut push = |word: &'a str, range| {
            self.openers.push(open.last().copied());
            match word {
                "(" | "[" | "{" => open.push(self.words.len()),
                ")" | "]" | "}" => _ = open.pop(),
                _ => {}
            }
            self.places.entry(word).or_default().push(self.words.len());
            self.words.push(word);
            self.ranges.push(range);
        };
        let text = &text[..range.end];
        push(if is_block { "{" } else { ";" }, range.start..range.start);
        let mut pieces = Pieces::new(text, range.start, language);
        loop {
            let (piece, Range { start, mut end }) = match pieces.try_next() {
                Ok(Some(found)) => found,
                Ok(None) => break,
                // As in `#error it's late`. The lines after it are code all the same.
                Err(unclosed) => {
                    pieces.at =
                        text[unclosed.at..].find('\n').map_or(range.end, |n| unclosed.at + n);
                    continue;
                }
            };
            let mut name = start;
            if PAIRS.iter().any(|pair| text[start..].starts_with(pair)) {
                end = start + 2;
            } else if language == Language::Rust
                && piece == Piece::Word
                && text[start..].starts_with("r#")
            {
                name = start + 2;
                end = text.len() - text[name..].trim_start_matches(is_name_character).len();
            }
            pieces.at = end;
            if piece != Piece::Comment {
                push(&text[name..end], start..end);
            }
        }
        push(if is_block { "}" } else { ";" }, range.end..range.end);
    }

    pub fn indices(&self) -> Range<usize> {
        0..self.words.len()
    }

    /// The places of a word.
    pub fn find(&self, word: &str) -> impl Iterator<Item = usize> {
        self.places.get(word).into_iter().flatten().copied()
    }

    /// Empty past the end.
    pub fn word(&self, at: usize) -> &'a str {
        self.words.get(at).copied().unwrap_or_default()
    }

    pub fn before(&self, at: usize) -> &[&'a str] {
        &self.words[..at]
    }

    pub fn after(&self, at: usize) -> &[&'a str] {
        &self.words[at + 1..]
    }

    /// Its bytes, with any `r#`.
    pub fn range(&self, at: usize) -> Range<usize> {
        self.ranges[at].clone()
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.word(at).starts_with(|c: char| c.is_alphabetic() || c == '_')
            && self.word(at).chars().all(is_name_character)
    }

    /// The brackets that are open at a word, from the innermost outwards.
    pub fn openers(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.openers[at], |&opener| self.openers[opener])
    }

    /// The first word of the statement or item that holds `at`. The braces of a `use` are part of it.
    pub fn statement(&self, mut at: usize) -> usize {
        while let Some(group) = self.openers[at].filter(|&opener| self.is_group(opener)) {
            at = group;
        }
        let last = self.words[..at].iter().rposition(|&word| matches!(word, ";" | "{" | "}"));
        last.map_or(0, |last| last + 1)
    }

    /// The words of that statement that come before `at`.
    pub fn lead(&self, at: usize) -> &[&'a str] {
        &self.words[self.statement(at)..at]
    }

    /// Whether the bracket is that of `use path::{…}`.
    pub fn is_group(&self, opener: usize) -> bool {
        self.words[opener] == "{" && matches!(self.before(opener), [.., "::" | "use"])
    }

    /// The word before the `::` that leads to `at`: the `Token` of `Token::A` and `Token::{B, A}`.
    pub fn qualifier(&self, at: usize) -> Option<usize> {
        match self.before(at) {
            [.., _, "::"] => Some(at - 2),
            [.., "{" | ","] => self.qualifier(self.openers[at].filter(|&it| self.is_group(it))?),
            _ => None,
        }
    }

    /// Whether it is a field or a method, or follows the `$` or `@` of a reference.
    pub fn is_member(&self, at: usize) -> bool {
        matches!(self.before(at), [.., "." | "$" | "@"] | [.., "$" | "@", "["])
    }

    /// The same in C, where a member may also follow `->`.
    pub fn is_c_member(&self, at: usize) -> bool {
        self.is_member(at) || self.before(at).ends_with(&["->"])
    }

    /// Whether the innermost bracket around the word is the body of an `enum`.
    pub fn is_in_enum(&self, at: usize) -> bool {
        self.openers[at].is_some_and(|opener| self.lead(opener).contains(&"enum"))
    }

    pub fn is_in_action(&self, at: usize) -> bool {
        let next = self.actions.partition_point(|action| action.end <= at);
        self.actions.get(next).is_some_and(|action| action.contains(&at))
    }

    /// Whether a scanner's action gives this word as its token: after `return`, or as a statement.
    pub fn is_returned(&self, at: usize) -> bool {
        let is_plain_block = |opener| matches!(self.before(opener), [] | [.., "{" | ";" | "}"]);
        self.is_in_action(at)
            && match (self.before(at), self.after(at)) {
                ([.., "return"], [";" | "}" | ",", ..]) | ([.., "return", "("], [")", ..]) => true,
                ([.., "{" | ";"], [";" | "}", ..]) => self.openers(at).all(is_plain_block),
                _ => false,
            }
    }

    /// The bytes of the words that may be tokens. Rust names one as `Token::NUM`, and C by the
    /// bare name. Under `%token-type`, `Token` is the user's own.
    pub fn token_names(&self, may_be_c: bool, has_own_type: bool) -> Vec<Range<usize>> {
        let names = self.indices().filter(|&at| self.is_name(at));
        let tokens = names.filter(|&at| match self.qualifier(at).map(|it| self.words[it]) {
            Some("TokenKind") => true,
            Some("Token") => !has_own_type,
            Some(other) => may_be_c && other.contains("token"),
            None => may_be_c && !self.is_c_member(at),
        });
        tokens.map(|at| self.ranges[at].end - self.words[at].len()..self.ranges[at].end).collect()
    }
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
