//! A rough lexer that finds the places for mistakes. It owes nothing to the parsers that are
//! measured, so a change to one of them leaves the broken files as they were.

use std::ops::Range;

/// What the rough lexer must know of a language.
pub struct Lexicon {
    /// The opener and the closer of each comment, and of each string that may span lines.
    pub passed_over: &'static [(&'static str, &'static str)],
    /// Whether a backslash keeps a quote from closing its string.
    pub has_escapes: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Word,
    /// A string in quotes, on one line.
    String,
    /// A number, an operator or a bracket.
    Other,
}

pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Range<usize>,
}

pub fn tokens<'a>(text: &'a str, lexicon: &Lexicon) -> Vec<Token<'a>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let run = |holds: fn(char) -> bool| rest.find(|it| !holds(it)).unwrap_or(rest.len());
        let passed_over = lexicon.passed_over.iter().find(|pair| rest.starts_with(pair.0));
        let (class, length) = if let Some((opener, closer)) = passed_over {
            let end = rest[opener.len()..].find(closer);
            (None, end.map_or(rest.len(), |end| opener.len() + end + closer.len()))
        } else if first.is_whitespace() {
            (None, first.len_utf8())
        } else if first == '"' || first == '\'' {
            let length = string_length(rest, first, lexicon.has_escapes);
            ((!rest[..length].contains('\n')).then_some(Class::String), length)
        } else if first.is_alphanumeric() || first == '_' {
            let class = if first.is_numeric() { Class::Other } else { Class::Word };
            (Some(class), run(|it| it.is_alphanumeric() || it == '_'))
        } else {
            (Some(Class::Other), run(|it| "=<>!~:".contains(it)).max(first.len_utf8()))
        };
        let span = start..start + length;
        tokens.extend(class.map(|class| Token { class, text: &rest[..length], span }));
        start += length;
    }
    tokens
}

fn string_length(text: &str, quote: char, has_escapes: bool) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return at + 1;
        } else if character == '\\' && has_escapes {
            characters.next();
        }
    }
    text.len()
}
