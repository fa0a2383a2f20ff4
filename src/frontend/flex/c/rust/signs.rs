//! Telling Rust from C in an action that is too short for the usual evidence.

use super::super::types::{Type, is_comparison};
use super::super::words::{Class, Word, operator};
use super::syntax::parse;
use crate::diagnostics::Span;
use crate::frontend::flex::script::Operator;
use crate::support::collect::PushAll;

/// Whether the `words` of an action have syntax that C lacks. Marks are single characters.
pub fn is_rust_only(words: &[&str]) -> bool {
    // The preprocessor's `#if` needs no parentheses.
    (0..words.len()).any(|at| !words[..at].ends_with(&["#"]) && starts_with_rust(&words[at..]))
}

fn starts_with_rust(words: &[&str]) -> bool {
    match words {
        ["=", ">", ..] | ["loop", "{", ..] => true,
        ["as", ty, ..] => Type::named(ty).is_some(),
        ["print" | "println" | "eprintln" | "write" | "matches" | "panic", "!", "(", ..] => true,
        // In C the parentheses hold the whole condition.
        ["if" | "while", "(", rest @ ..] => {
            const MAX_WORDS: usize = 200;
            let mut depth = 1;
            let close = rest.iter().take(MAX_WORDS).position(|&word| {
                depth += i32::from(word == "(") - i32::from(word == ")");
                depth == 0
            });
            let next = close.and_then(|close| rest.get(close + 1));
            next.is_some_and(|next| matches!(*next, "=" | "<" | ">" | "|" | "%" | "/" | "^" | "."))
        }
        ["if" | "while", ..] => true,
        _ => false,
    }
}

pub fn is_rust(words: &[Word]) -> bool {
    parse(words).is_some()
}

/// The first place at which code that is both C and Rust means different things in them: an octal
/// number, or an operator on bits beside a comparison.
pub fn ambiguity(words: &[Word]) -> Option<Span> {
    // For each open bracket: whether the latest such operator within it was a comparison.
    let mut latest: Vec<Option<bool>> = vec![None];
    let differs = |word: &&Word| {
        let compares = match (operator(&word.text).map(|it| it.0), &*word.text) {
            (Some(Operator::BitAnd | Operator::BitOr | Operator::BitXor), _) => Some(false),
            (Some(operator), _) if is_comparison(operator) => Some(true),
            (_, "&&" | "||" | ";" | "," | "{" | "}") => None,
            (_, text) => {
                latest.push_all((text == "(").then_some(None));
                latest.pop_if(|_| text == ")");
                let is_octal = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
                return is_octal && matches!(word.class, Class::Number(8..));
            }
        };
        let before = latest.last_mut().and_then(|last| std::mem::replace(last, compares));
        before.zip(compares).is_some_and(|(before, now)| before != now)
    };
    words.iter().find(differs).map(|word| word.span)
}
