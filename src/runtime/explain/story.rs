//! A *story* is a diagnosis of the mistake, for when the text shows more than just an unexpected
//! token.

use super::super::span::Span;
use super::broken::Broken;
use super::explanation::Opener;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Story {
    #[default]
    None,
    /// The scanner's own message says what is wrong, and the repair needs no help.
    Obvious,
    /// The token at `span` is a misspelling of the token `meant`.
    Misspelt {
        token: u32,
        span: Span,
        meant: u32,
    },
    /// The keyword at `span` stands where a name belongs.
    Reserved {
        token: u32,
        span: Span,
    },
    /// A closer is missing before the error. If `opener` is `None`, its opener is the
    /// innermost on the stack.
    Unclosed {
        closer: u32,
        opener: Option<Opener>,
    },
    Broken(Broken),
}

impl Story {
    /// Whether the error lies at the story's own place, which need not be where the parser stopped.
    pub fn moves_the_error(self) -> bool {
        matches!(self, Self::Misspelt { .. } | Self::Reserved { .. } | Self::Broken(_))
    }
}
