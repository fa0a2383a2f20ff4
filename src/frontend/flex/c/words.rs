//! The tokens of C and of Rust, made from the leaves of the tree.

use crate::diagnostics::{FileId, Span};
use crate::frontend::flex::script::Operator;
use crate::frontend::flex::spelling::{is_identifier, unescape};
use crate::frontend::flex::{Kind, Node};
use crate::support::collect::PushAll;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// A name or a keyword.
    Name,
    /// An integer, a character, or a macro that is only a number and so keeps its name.
    Number(i64),
    String,
    /// Punctuation, and literals whose values play no part.
    Other,
}

#[derive(Clone)]
pub struct Word {
    pub text: Rc<str>,
    pub class: Class,
    /// For a word from a macro's body, where the macro is used.
    pub span: Span,
    pub starts_line: bool,
    /// A macro's name within its own expansion, which is never expanded.
    pub is_spent: bool,
}

impl Word {
    pub fn new(text: &str, span: Span) -> Self {
        let class = match text.as_bytes() {
            [b'0'..=b'9', ..] => integer(text).map_or(Class::Other, Class::Number),
            [b'"', .., b'"'] => Class::String,
            [b'\'', .., b'\''] => match unquoted(text)[..] {
                [code] => Class::Number(code),
                _ => Class::Other,
            },
            _ if is_identifier(text) => Class::Name,
            _ => Class::Other,
        };
        Self { text: text.into(), class, span, starts_line: false, is_spent: false }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

const RUST_MARKS: &str = "<< >> <<= >>= <= >= == != && || += -= *= /= %= &= |= ^= -> :: => .. ..=";
const C_MARKS: &str =
    "<< >> <<= >>= <= >= == != && || ++ -- += -= *= /= %= &= |= ^= -> :: ## => .. ...";

pub fn words(code: Node, text: &str, file: FileId, is_rust: bool) -> Vec<Word> {
    let long_marks = if is_rust { RUST_MARKS } else { C_MARKS };
    let (mut words, mut starts_line, mut is_joined) = (Vec::<Word>::new(), true, false);
    for leaf in code.leaves() {
        let (range, written) = (leaf.range(), &text[leaf.range()]);
        match leaf.kind() {
            Kind::Space => {
                let mut ends = written.matches('\n');
                starts_line |= ends.nth(usize::from(std::mem::take(&mut is_joined))).is_some();
            }
            Kind::Comment => {}
            _ if written == "\\" => is_joined = true,
            kind => {
                if let Some(last) = words.last_mut()
                    && last.span.end as usize == range.start
                    && let both = &text[last.span.start as usize..range.end]
                    && (kind == Kind::Mark && long_marks.split(' ').any(|mark| mark == both)
                        || is_rust && kind == Kind::Literal && (last.is("b") || last.is("c")))
                {
                    (last.text, last.span.end) = (both.into(), range.end as u32);
                    continue;
                }
                words.push(Word { starts_line, ..Word::new(written, Span::new(file, range)) });
                (starts_line, is_joined) = (false, false);
            }
        }
    }
    words
}

fn integer(text: &str) -> Option<i64> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']).replace(['_', '\''], "");
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (&*digits, 8),
        _ => (&*digits, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}

/// The characters of a literal; for a string, its bytes.
pub fn unquoted(literal: &str) -> Vec<i64> {
    let (mut rest, mut codes) = (&literal[1..literal.len() - 1], Vec::new());
    while let Some(c) = rest.chars().next() {
        let number = |from: usize, most, radix| {
            let count = rest[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            codes_of(&rest[from..from + count], radix, from + count)
        };
        let (code, length) = match rest.as_bytes() {
            [b'\\', b'0'..=b'7', ..] => number(1, 3, 8),
            [b'\\', b'x', ..] => number(2, 2, 16),
            [b'\\', next @ ..0x80, ..] => (unescape(char::from(*next)) as i64, 2),
            bytes if literal.starts_with('"') => {
                codes.push_all(bytes[..c.len_utf8()].iter().map(|&byte| i64::from(byte)));
                rest = &rest[c.len_utf8()..];
                continue;
            }
            _ => (c as i64, c.len_utf8()),
        };
        codes.push(code);
        rest = &rest[length..];
    }
    codes
}

fn codes_of(digits: &str, radix: u32, length: usize) -> (i64, usize) {
    (i64::from_str_radix(digits, radix).unwrap_or(0), length)
}

/// A binary operator, and how tightly it binds.
pub fn operator(mark: &str) -> Option<(Operator, u8)> {
    use Operator::*;
    Some(match mark {
        "||" => (Or, 1),
        "&&" => (And, 2),
        "|" => (BitOr, 3),
        "^" => (BitXor, 4),
        "&" => (BitAnd, 5),
        "==" => (Equal, 6),
        "!=" => (NotEqual, 6),
        "<" => (Less, 7),
        "<=" => (LessOrEqual, 7),
        ">" => (Greater, 7),
        ">=" => (GreaterOrEqual, 7),
        "<<" => (ShiftLeft, 8),
        ">>" => (ShiftRight, 8),
        "+" => (Add, 9),
        "-" => (Subtract, 9),
        "*" => (Multiply, 10),
        "/" => (Divide, 10),
        "%" => (Remainder, 10),
        _ => return None,
    })
}

/// The index after the word at `at`, or after its closing bracket if it opens one.
pub fn after(words: &[Word], mut at: usize) -> usize {
    let mut depth = 0usize;
    while let Some(word) = words.get(at) {
        at += 1;
        match &*word.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    at
}

/// The index of the first of `stops` from `at` on that no bracket holds, or else the end.
pub fn find(words: &[Word], mut at: usize, stops: &[&str]) -> usize {
    while words.get(at).is_some_and(|word| !stops.contains(&&*word.text)) {
        at = after(words, at);
    }
    at
}

/// The parts between the commas that no bracket holds.
pub fn split(mut words: &[Word]) -> Vec<&[Word]> {
    let mut parts = Vec::new();
    while !words.is_empty() {
        let end = find(words, 0, &[","]);
        parts.push(&words[..end]);
        words = words.get(end + 1..).unwrap_or_default();
    }
    parts
}

/// What is between the bracket at `open` and its partner.
pub fn inside(words: &[Word], open: usize) -> &[Word] {
    words.get(open + 1..after(words, open).saturating_sub(1)).unwrap_or_default()
}

/// The value of a constant expression. `name` gives those of the names in it.
pub fn constant(words: &[Word], name: &dyn Fn(&str) -> Option<i64>) -> Option<i64> {
    const MAX_WORDS: usize = 200;
    let mut rest = Some(words).filter(|words| words.len() <= MAX_WORDS)?;
    constant_above(0, &mut rest, name).filter(|_| rest.is_empty())
}

fn constant_above(
    level: u8,
    words: &mut &[Word],
    name: &dyn Fn(&str) -> Option<i64>,
) -> Option<i64> {
    let first = words.split_off_first()?;
    let mut value = match (first.class, &*first.text) {
        (Class::Number(value), _) => value,
        (Class::Name, text) => name(text)?,
        (_, "!") => (constant_above(u8::MAX, words, name)? == 0).into(),
        (_, "-") => constant_above(u8::MAX, words, name)?.wrapping_neg(),
        (_, "(") => {
            let value = constant_above(0, words, name)?;
            words.split_off_first().filter(|close| close.is(")")).map(|_| value)?
        }
        _ => return None,
    };
    while let Some((operator, tightness)) = words.first().and_then(|word| operator(&word.text))
        && tightness > level
    {
        *words = &words[1..];
        value = operator.compute(value, constant_above(tightness, words, name)?)?;
    }
    Some(value)
}
