//! Makes one everyday mistake in a text.

use super::tokens::{Class, Lexicon, Token, tokens};
use crate::languages::Source;
use crate::random::Random;
use std::ops::Range;

/// A kind of mistake. Its words stand between blanks.
#[derive(Clone, Copy)]
pub enum Kind {
    /// One of these tokens is left out.
    Missing(&'static str),
    /// The same, at the end of a line.
    MissingAtEnd(&'static str),
    /// `=` stands for `==`.
    Equals,
    /// A line is indented too far, or not far enough.
    Indentation,
    /// A string lacks its closing quote.
    UnclosedString,
    /// One of these keywords has a letter left out or doubled, or two letters swapped.
    Misspelt(&'static str),
    /// The name after one of the words `after` is one of the `reserved` words.
    Reserved { after: &'static str, reserved: &'static str },
    /// The text ends after some token of its second half.
    CutOff,
}

/// The bytes `replaced` of the whole text became `new`.
pub struct Mistake {
    pub replaced: Range<usize>,
    pub new: String,
}

impl Mistake {
    pub fn apply(&self, whole: &str) -> String {
        [&whole[..self.replaced.start], &self.new, &whole[self.replaced.end..]].concat()
    }
}

/// Chooses evenly among the places where the text allows this mistake. The result may be valid.
pub fn make(
    source: &Source,
    lexicon: &Lexicon,
    kind: Kind,
    random: &mut Random,
) -> Option<Mistake> {
    let text = &source.text;
    let mut tokens = tokens(text, lexicon);
    tokens.retain(|token| token.span.start >= source.own_start);
    let is_among = |token: &Token, words: &str| {
        words.split(' ').any(|word| word.eq_ignore_ascii_case(token.text))
    };
    let line_start = |token: &Token| text[..token.span.start].rfind('\n').map_or(0, |at| at + 1);
    let places = Vec::from_iter(tokens.iter().enumerate().filter(|&(index, token)| match kind {
        Kind::Missing(words) | Kind::Misspelt(words) => is_among(token, words),
        Kind::MissingAtEnd(words) => {
            is_among(token, words) && text[token.span.end..].starts_with(['\r', '\n'])
        }
        Kind::Equals => token.text == "==",
        Kind::Indentation => text[line_start(token)..token.span.start].bytes().all(|it| it == b' '),
        Kind::UnclosedString => token.class == Class::String,
        Kind::Reserved { after, .. } => {
            token.class == Class::Word
                // Hardly any keyword has a digit or an underscore, so this word is a name.
                && token.text.contains(|it: char| it == '_' || it.is_ascii_digit())
                && index > 0
                && is_among(&tokens[index - 1], after)
        }
        Kind::CutOff => index >= tokens.len() / 2,
    }));
    let (_, token) = (!places.is_empty()).then(|| random.pick(&places))?;
    let Range { start, end } = token.span;
    let (replaced, new) = match kind {
        Kind::Missing(_) | Kind::MissingAtEnd(_) => {
            let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
            let joins = text[..start].ends_with(is_in_word) && text[end..].starts_with(is_in_word);
            (start..end, if joins { " ".into() } else { String::new() })
        }
        Kind::Equals => (start..end, "=".into()),
        Kind::Indentation => {
            let blanks = random.pick(&[1, 2, 4]);
            if start - line_start(token) >= blanks && random.below(2) == 0 {
                (start - blanks..start, String::new())
            } else {
                (start..start, " ".repeat(blanks))
            }
        }
        Kind::UnclosedString => (end - 1..end, String::new()),
        Kind::Misspelt(_) => (start..end, misspell(token.text, random)),
        Kind::Reserved { reserved, .. } => {
            (start..end, random.pick(&Vec::from_iter(reserved.split(' '))).into())
        }
        Kind::CutOff => (end..text.len(), String::new()),
    };
    Some(Mistake { replaced, new })
}

fn misspell(keyword: &str, random: &mut Random) -> String {
    let mut letters = Vec::from_iter(keyword.chars());
    let at = 1 + random.below(letters.len() - 1);
    match random.below(3) {
        0 => drop(letters.remove(at)),
        1 => letters.insert(at, letters[at]),
        _ => letters.swap(at - 1, at),
    }
    String::from_iter(letters)
}
