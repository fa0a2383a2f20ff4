//! Names and character literals, which C, Rust and patterns spell alike.

pub fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && !word.ends_with(['"', '#'])
}

pub fn is_capitalized(word: &str) -> bool {
    is_identifier(word)
        && word.trim_start_matches('_').starts_with(|c: char| c.is_ascii_uppercase())
}

/// The value of a literal such as `'a'` or `'\n'`.
pub fn character_of(literal: &str) -> Option<char> {
    let inside = literal.strip_prefix('\'')?.strip_suffix('\'')?;
    let number = |digits, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let single = |text: &str| text.chars().next().filter(|c| c.len_utf8() == text.len());
    match inside.as_bytes() {
        [b'\\', b'0'..=b'7', ..] => number(&inside[1..], 8),
        [b'\\', b'x', _, ..] => number(&inside[2..], 16),
        [b'\\', b'u', b'{', .., b'}'] => number(&inside[3..inside.len() - 1], 16),
        [b'\\', ..] => single(&inside[1..]).map(unescape),
        _ => single(inside),
    }
}

/// What `c` means after a backslash, in C.
pub fn unescape(c: char) -> char {
    match c {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        _ => c,
    }
}
