//! Lexical errors.

pub type Cause = alloc::boxed::Box<dyn core::error::Error + Send + Sync>;

/// Text that is no token, or the error of an action.
pub struct LexError(alloc::boxed::Box<Cause>);

impl LexError {
    #[cold]
    pub(crate) fn new(cause: Cause) -> Self {
        Self(alloc::boxed::Box::new(cause))
    }

    /// The error that an action or `FromStr` gave, or `None` for text that is no token.
    pub fn into_cause(self) -> Option<Cause> {
        // only: Reported
        if self.is_reported() {
            return None;
        }
        Some(*self.0).filter(|cause| !cause.is::<Unexpected>())
    }

    // only: Reported
    pub(crate) fn is_reported(&self) -> bool {
        self.0.is::<Reported>()
    }
}

impl core::fmt::Display for LexError {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        core::fmt::Display::fmt(&self.0, f)
    }
}

impl core::fmt::Debug for LexError {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("LexError").field(&self.0).finish()
    }
}

impl core::error::Error for LexError {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source()
    }
}

/// Errors are equal if they read the same.
impl PartialEq for LexError {
    fn eq(&self, other: &Self) -> bool {
        alloc::format!("{self}") == alloc::format!("{other}")
    }
}

#[derive(Debug)]
pub enum Unexpected {
    Character(char),
    Byte(u8),
    End,
}

impl core::fmt::Display for Unexpected {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Character(c) => write!(f, "unexpected character {c:?}"),
            Self::Byte(byte) => write!(f, "unexpected byte 0x{byte:02x}"),
            Self::End => f.write_str("unexpected end of input"),
        }
    }
}

impl core::error::Error for Unexpected {}

// only: Reported
/// `return YYerror`: the scanner has told of this error itself, so the parser need not.
#[derive(Debug)]
pub struct Reported(pub Cause);

// only: Reported
impl core::fmt::Display for Reported {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.fmt(f)
    }
}

// only: Reported
impl core::error::Error for Reported {}

// only: Reported
pub fn reported(cause: Cause) -> Cause {
    alloc::boxed::Box::new(Reported(cause))
}

// only: FromStr
/// The error of a `FromStr`. Method lookup falls back on the trait for one that is no `Error`.
pub struct Refusal<E>(pub E);

// only: FromStr
impl<E: Into<Cause>> Refusal<E> {
    pub fn cause(self) -> Cause {
        self.0.into()
    }
}

// only: FromStr
pub trait OtherRefusal: Sized {
    fn cause(self) -> Cause {
        "invalid value".into()
    }
}

// only: FromStr
impl<E> OtherRefusal for Refusal<E> {}

// only: FromStr
/// The value for a variant of `Token`. Naming the variant spares spelling its type, and naming
/// `E` leaves a type without `FromStr` only one error.
#[inline(always)]
pub fn from_str<T: core::str::FromStr<Err = E>, E, Token>(
    _: fn(T) -> Token,
    text: &str,
) -> Result<T, E> {
    text.parse()
}

// only: Float
/// What `FromStr` gives, but sooner for a whole number. Both round to the nearest, and to even.
#[inline(always)]
pub fn float_from_str(text: &str) -> Result<f64, core::num::ParseFloatError> {
    let add_digit =
        |whole: u64, byte: u8| byte.is_ascii_digit().then(|| whole * 10 + u64::from(byte - b'0'));
    // Nineteen digits always fit.
    match matches!(text.len(), 1..=19).then(|| text.bytes().try_fold(0, add_digit)) {
        Some(Some(whole)) => Ok(whole as f64),
        _ => text.parse(),
    }
}

pub fn fail<T>(error: impl Into<Cause>) -> Result<T, Cause> {
    Err(error.into())
}

// only: FromStr
/// The value of a token that has a type only by default, and that no action reads.
pub fn number_or_zero<T: core::str::FromStr + Default>(text: &[u8]) -> T {
    core::str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::float_from_str;
    use crate::support::random::Random;

    #[test]
    fn floats_are_those_of_the_standard_library() {
        let mut random = Random::new(1);
        let mut digits =
            |len| String::from_iter((0..len).map(|_| *random.pick(b"0123456789") as char));
        let texts = Vec::from_iter((0..22_000).map(|count| digits(count % 22)));
        let edges =
            ["9007199254740993", "9007199254740995", "9999999999999999999", "-0", "1e3", "1_"];
        for text in texts.iter().map(String::as_str).chain(edges) {
            assert_eq!(
                float_from_str(text).map(f64::to_bits),
                text.parse().map(f64::to_bits),
                "{text}"
            );
        }
    }
}
