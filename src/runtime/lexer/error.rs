//! Lexical errors.

pub type Cause = alloc::boxed::Box<dyn core::error::Error + Send + Sync>;

/// A lexical error: text that matches no rule, or the error of an action.
pub struct LexError(alloc::boxed::Box<Cause>);

impl LexError {
    #[cold]
    pub(crate) fn new(cause: Cause) -> Self {
        Self(alloc::boxed::Box::new(cause))
    }

    /// The error that an action or `FromStr` returned, or `None` for text that matches no rule.
    pub fn into_cause(self) -> Option<Cause> {
        Some(*self.0).filter(|cause| !cause.is::<Unexpected>() && !cause.is::<Reported>())
    }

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

/// Two errors are equal if their messages are.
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

/// The error for `return YYerror`. The scanner has already reported it, so the parser does not.
#[derive(Debug)]
pub struct Reported(pub Cause);

impl core::fmt::Display for Reported {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for Reported {}

pub fn reported(cause: Cause) -> Cause {
    alloc::boxed::Box::new(Reported(cause))
}

pub fn fail<T>(error: impl Into<Cause>) -> Result<T, Cause> {
    Err(error.into())
}
