//! Rust code as token trees. A tree is one token, or a pair of brackets with everything between
//! them.

use super::{Language, Piece, Pieces};
use std::ops::Range;

pub struct Token {
    piece: Piece,
    range: Range<usize>,
    /// The tokens in its tree: 1, or for an opening bracket all up to its partner or the end.
    size: usize,
}

/// The tokens of `text`, without comments. `r#type` is one word.
pub fn tokens(text: &str, language: Language) -> Vec<Token> {
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    let mut pieces = Pieces::new(text, 0, language);
    while let Some((piece, mut range)) = pieces.next() {
        match piece {
            Piece::Comment => continue,
            Piece::Word if range.len() == 1 && text[range.start..].starts_with("r#") => {
                range.end = pieces.word_end(range.end + 1);
                pieces.at = range.end;
            }
            Piece::Mark(b'(' | b'[' | b'{') => open.push(tokens.len()),
            Piece::Mark(b')' | b']' | b'}') => {
                if let Some(first) = open.pop() {
                    tokens[first].size = tokens.len() + 1 - first;
                }
            }
            _ => {}
        }
        tokens.push(Token { piece, range, size: 1 });
    }
    for first in open {
        tokens[first].size = tokens.len() - first;
    }
    tokens
}

/// A place in a sequence of trees.
#[derive(Clone, Copy)]
pub struct Trees<'a> {
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Trees<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        Self { text, tokens }
    }

    pub fn is_empty(self) -> bool {
        self.tokens.is_empty()
    }

    /// The next token, which for a group is its opening bracket. It is empty at the end.
    pub fn word(self) -> &'a str {
        &self.text[self.range()]
    }

    pub fn range(self) -> Range<usize> {
        self.tokens.first().map_or(self.text.len()..self.text.len(), |token| token.range.clone())
    }

    /// The offset at which the next tree ends.
    pub fn end(self) -> usize {
        self.tokens[..self.size()].last().map_or(self.text.len(), |token| token.range.end)
    }

    pub fn piece(self) -> Option<Piece> {
        self.tokens.first().map(|token| token.piece)
    }

    /// Whether the marks of `operator` come next, with nothing between them.
    pub fn at(self, operator: &str) -> bool {
        self.text[self.range().start..].starts_with(operator)
    }

    pub fn is_group(self) -> bool {
        matches!(self.word(), "(" | "[" | "{")
    }

    /// Whether a name or a number comes next.
    pub fn is_name(self) -> bool {
        self.piece() == Some(Piece::Word) && !is_keyword(self.word())
    }

    /// The place after the next tree.
    pub fn rest(self) -> Self {
        Self { tokens: &self.tokens[self.size()..], ..self }
    }

    /// The trees in the group that comes next.
    pub fn inside(self) -> Self {
        let end = self.size().saturating_sub(1);
        Self { tokens: self.tokens.get(1..end).unwrap_or_default(), ..self }
    }

    /// The tokens in the next tree, which may be cut short if it is never closed.
    fn size(self) -> usize {
        self.tokens.first().map_or(0, |token| token.size.min(self.tokens.len()))
    }

    /// The place after the next token, which is inside a group if it opens one.
    pub fn step(self) -> Self {
        Self { tokens: self.tokens.get(1..).unwrap_or_default(), ..self }
    }

    /// The trees from here up to the later place `end`.
    pub fn until(self, end: Self) -> Self {
        Self { tokens: &self.tokens[..self.tokens.len() - end.tokens.len()], ..self }
    }

    /// The first place from here on at which `stops` holds, or the end.
    pub fn find(mut self, stops: impl Fn(Self) -> bool) -> Self {
        while !self.is_empty() && !stops(self) {
            self = self.rest();
        }
        self
    }

    /// The group of a `name!(…)` or `macro_rules! name {…}` that comes next.
    pub fn macro_group(self) -> Option<Self> {
        let bang = Some(self.rest()).filter(|bang| self.is_name() && bang.word() == "!")?;
        let group = if self.word() == "macro_rules" { bang.rest().rest() } else { bang.rest() };
        group.is_group().then_some(group)
    }

    /// The place after any `#[…]` and `#![…]`.
    pub fn after_attributes(mut self) -> Self {
        while self.word() == "#" {
            let group = if self.rest().word() == "!" { self.rest().rest() } else { self.rest() };
            if group.word() != "[" {
                break;
            }
            self = group.rest();
        }
        self
    }

    /// The place after the `<…>` that comes next.
    pub fn after_angles(mut self) -> Self {
        let mut depth = 0usize;
        loop {
            match self.word() {
                "<" => depth += 1,
                "-" if self.at("->") => self = self.rest(),
                ">" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self = self.rest();
            if depth == 0 || self.is_empty() {
                return self;
            }
        }
    }
}

/// Whether Rust reserves the word, and it cannot begin a path or be a literal.
#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "as" | "async" | "break" | "const" | "continue" | "dyn" | "else" | "enum" | "extern" | "fn"
            | "for" | "if" | "impl" | "in" | "let" | "loop" | "match" | "mod" | "move" | "mut"
            | "pub" | "ref" | "return" | "static" | "struct" | "trait" | "type" | "unsafe" | "use"
            | "where" | "while"
    )
}

/// The bytes between the brackets of each outermost macro call or definition, in order. A macro
/// takes any tokens, so what stands there need not be Rust.
pub fn macro_bodies(text: &str) -> Vec<Range<usize>> {
    let tokens = tokens(text, Language::Rust);
    let (mut at, mut bodies) = (Trees::new(text, &tokens), Vec::new());
    while !at.is_empty() {
        at = at.macro_group().map_or(at.step(), |group| {
            bodies.push(group.range().end..group.rest().range().start);
            group.rest()
        });
    }
    bodies
}
