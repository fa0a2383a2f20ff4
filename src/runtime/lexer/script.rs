//! Support for the actions of a scanner in C, once gen has translated them to Rust.

use super::error::Cause;
use alloc::{collections::BTreeMap, string::String, vec::Vec};

/// A pointer is the number of a region times this, plus an offset.
const REGION: i64 = 1 << 32;
/// `input()` adds this to a character outside ASCII, so that `unput` can tell it from a byte.
const WIDE: i64 = 1 << 21;
/// The region of the first string that `strdup` makes.
const FIRST_COPY: i64 = 1 << 24;

/// The strings that `strdup` has made. Equal strings are stored once, and none is ever changed or
/// freed.
#[derive(Clone, Default)]
pub struct Strings {
    texts: Vec<Vec<u8>>,
    pointers: BTreeMap<Vec<u8>, i64>,
}

impl Strings {
    /// A pointer to `text`.
    pub fn keep(&mut self, text: Vec<u8>) -> i64 {
        *self.pointers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            (FIRST_COPY + self.texts.len() as i64 - 1) * REGION
        })
    }
}

/// The memory that pointers refer to. Region 1 is `yytext`, the next regions are the constants, and
/// those from `FIRST_COPY` on are the copied strings. Any other address reads as 0.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub text: &'a [u8],
    pub constants: &'a [&'a [i64]],
    pub copies: &'a Strings,
}

impl<'a> Memory<'a> {
    pub fn load(self, pointer: i64) -> i64 {
        let offset = (pointer & (REGION - 1)) as usize;
        match pointer / REGION {
            ..1 => None,
            1 => self.text.get(offset).map(|&byte| byte.into()),
            region @ FIRST_COPY.. => {
                let text = self.copies.texts.get((region - FIRST_COPY) as usize);
                text.and_then(|text| text.get(offset)).map(|&byte| byte.into())
            }
            region => {
                self.constants.get(region as usize - 2).and_then(|it| it.get(offset)).copied()
            }
        }
        .unwrap_or(0)
    }

    /// The characters of a string, and then 0 for ever.
    fn string(self, pointer: i64) -> impl Iterator<Item = i64> + 'a {
        (0..).map(move |index| self.load(pointer.wrapping_add(index)))
    }

    pub fn strlen(self, string: i64) -> i64 {
        self.string(string).take_while(|&c| c != 0).count() as i64
    }

    pub fn strncmp(self, a: i64, b: i64, limit: i64) -> i64 {
        self.compare(a, b, limit, |c| c)
    }

    pub fn strncasecmp(self, a: i64, b: i64, limit: i64) -> i64 {
        self.compare(a, b, limit, |c| self.tolower(c))
    }

    fn compare(self, a: i64, b: i64, limit: i64, fold: impl Fn(i64) -> i64) -> i64 {
        let pairs = self.string(a).zip(self.string(b)).take(limit as usize);
        let last = pairs.map(|(a, b)| (fold(a), fold(b))).find(|&(a, b)| a != b || a == 0);
        last.map_or(0, |(a, b)| a.wrapping_sub(b))
    }

    pub fn strchr(self, string: i64, wanted: i64) -> i64 {
        let index = self.string(string).take_while(|&c| c != 0 && c != wanted).count();
        let found = string.wrapping_add(index as i64);
        if self.load(found) == wanted { found } else { 0 }
    }

    pub fn strstr(self, string: i64, wanted: i64) -> i64 {
        let length = self.strlen(wanted);
        let mut places = (0..=self.strlen(string)).map(|index| string.wrapping_add(index));
        places.find(|&place| self.strncmp(place, wanted, length) == 0).unwrap_or(0)
    }

    /// What `strndup` copies.
    pub fn prefix(self, string: i64, limit: i64) -> Vec<u8> {
        self.string(string).take(limit as usize).take_while(|&c| c != 0).map(|c| c as u8).collect()
    }

    /// `yytext` for a message, or only its first character.
    pub fn quoted(self, is_whole: bool) -> String {
        String::from_utf8_lossy(self.text)
            .chars()
            .take(if is_whole { usize::MAX } else { 1 })
            .collect()
    }

    pub fn atoi(self, string: i64) -> i64 {
        let mut rest = self.string(string).skip_while(|c| matches!(c, 9..=13 | 32)).peekable();
        let sign = rest.next_if(|&c| c == '-' as i64 || c == '+' as i64);
        let digits =
            rest.map(|c| c.wrapping_sub('0' as i64)).take_while(|digit| (0..10).contains(digit));
        let value =
            digits.fold(0, |value: i64, digit| value.saturating_mul(10).saturating_add(digit));
        if sign == Some('-' as i64) { -value } else { value }
    }

    pub fn tolower(self, c: i64) -> i64 {
        u8::try_from(c).map_or(c, |byte| byte.to_ascii_lowercase().into())
    }

    pub fn toupper(self, c: i64) -> i64 {
        u8::try_from(c).map_or(c, |byte| byte.to_ascii_uppercase().into())
    }
}

/// The result of `input()` as C has it: 0 at the end, as in flex 2.6.
pub fn code_of(c: Option<char>, is_str: bool) -> i64 {
    c.map_or(0, |c| c as i64 + if is_str && !c.is_ascii() { WIDE } else { 0 })
}

/// The bytes that `unput(code)` gives back.
pub fn bytes_of(code: i64, buffer: &mut [u8; 4]) -> &[u8] {
    match u32::try_from(code.wrapping_sub(WIDE)).ok().and_then(char::from_u32) {
        Some(c) => c.encode_utf8(buffer).as_bytes(),
        None => {
            buffer[0] = code as u8;
            &buffer[..1]
        }
    }
}

/// Counts the iterations of an action's loops since it last consumed input, to detect an endless
/// loop.
#[derive(Default)]
pub struct Turns {
    count: usize,
    length: usize,
}

impl Turns {
    /// Counts one iteration. `length` is the length of the match, including what `input()` has
    /// consumed. After an error the lexer must end, since the next match might loop in the same
    /// way.
    pub fn check(&mut self, length: usize) -> Result<(), Cause> {
        self.count = if length > self.length { 0 } else { self.count + 1 };
        self.length = self.length.max(length);
        if self.count / 64 > 4_000 + length {
            return Err("an action goes round in circles, perhaps at the end of the input".into());
        }
        Ok(())
    }
}
