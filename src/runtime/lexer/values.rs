//! The values that tokens get from their text by `FromStr`.

use super::error::Cause;

/// Wraps the error of a `FromStr`. If that cannot be converted to a `Cause`, method resolution
/// falls back on [`OtherRefusal`].
pub struct Refusal<E>(pub E);

impl<E: Into<Cause>> Refusal<E> {
    pub fn cause(self) -> Cause {
        self.0.into()
    }
}

pub trait OtherRefusal: Sized {
    fn cause(self) -> Cause {
        "invalid value".into()
    }
}

impl<E> OtherRefusal for Refusal<E> {}

/// Parses the value for a variant of `Token`. Passing the variant lets rustc infer the type, so the
/// generated code need not repeat it. With `E` as a parameter, a type that lacks `FromStr` gives
/// only one compile error.
#[inline(always)]
pub fn from_str<T: core::str::FromStr<Err = E>, E, Token>(
    _: fn(T) -> Token,
    text: &str,
) -> Result<T, E> {
    text.parse()
}

/// The same result as `FromStr`, but faster for a whole number. Both round to the nearest value,
/// with ties to even.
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
