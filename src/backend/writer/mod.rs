//! The code writer, which every part of the backend uses.
//!
//! Code is built as [`Rust`] values, from templates, and is printed once by [`print`]. A value
//! knows which of its parts the user wrote and where, and how its parts nest. It does not show its
//! text, so nothing can edit code that is already put together.

mod attributes;
pub mod flow;
mod literals;
mod printer;
mod template;
#[cfg(test)]
mod tests;

pub use literals::{comment, number_type, numbers, string};
pub use printer::print;
pub(super) use template::rust;

use crate::diagnostics::Span;
use crate::frontend::code::Code;
use crate::grammar::{RuleId, SymbolId, TypeId};

/// What is left of a line at the usual indentation.
const WRAP_WIDTH: usize = 84;

/// A piece of Rust source.
#[derive(Clone, Default)]
pub struct Rust {
    text: String,
    /// Each with its offset in the text, in order.
    marks: Vec<(usize, Mark)>,
}

/// Two pieces are equal if they are the same code, wherever that comes from.
impl PartialEq for Rust {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Rust {}

impl std::hash::Hash for Rust {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

#[derive(Clone, Copy)]
enum Mark {
    /// Generated lines begin this many columns further in, up to the matching `Dedent`.
    Indent(usize),
    Dedent(usize),
    /// This many of the next bytes are the user's own code. They begin outside any literal or
    /// comment.
    Quote(usize, Span),
    /// This many of the next bytes replace something that the user wrote, as `yy_1` replaces `$1`.
    StandIn(usize, Span),
    /// The number of the line on which this begins.
    LineNumber(Span),
}

/// What can fill a hole in a template.
pub trait Part {
    fn add_to(&self, code: &mut Rust);
}

impl Rust {
    pub fn new() -> Self {
        Self::default()
    }

    /// User code, byte for byte. Code at [`Span::NOWHERE`] is gen's own.
    pub fn quote(code: &Code) -> Self {
        Self::quote_text(&code.text, code.span)
    }

    /// The same for a text that begins where `span` does.
    pub fn quote_text(text: &str, span: Span) -> Self {
        Self::marked(text, span, Mark::Quote(text.len(), span))
    }

    /// Text whose errors belong to `span`. It may be what the user wrote there, or just like it.
    pub fn stand_in(text: &str, span: Span) -> Self {
        Self::marked(text, span, Mark::StandIn(text.len(), span))
    }

    /// The number of the line on which `span` begins, as a literal.
    pub fn line_number(span: Span) -> Self {
        Self::marked("0", span, Mark::LineNumber(span))
    }

    fn marked(text: &str, span: Span, mark: Mark) -> Self {
        let marks = if span == Span::NOWHERE { Vec::new() } else { vec![(0, mark)] };
        Self { text: text.into(), marks }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Adds `part` right behind what is there.
    pub fn add(&mut self, part: impl Part) {
        part.add_to(self);
    }

    /// Adds `part` on a line of its own, unless it is empty.
    pub fn line(&mut self, part: impl Part) {
        self.add_after("\n", &part);
    }

    /// Adds `part` after a blank line, unless it is empty.
    pub fn paragraph(&mut self, part: impl Part) {
        self.add_after("\n\n", &part);
    }

    /// Adds `part` after a comma, unless it is empty.
    pub fn item(&mut self, part: impl Part) {
        self.add_after(", ", &part);
    }

    /// Adds `part` after a blank, unless it is empty.
    pub fn word(&mut self, part: impl Part) {
        self.add_after(" ", &part);
    }

    /// Adds a short `word`, and begins a new line where the last is full.
    pub fn wrap(&mut self, word: &str) {
        let width = self.text.len() - self.text.rfind('\n').map_or(0, |end| end + 1);
        self.add_after(if width + word.len() < WRAP_WIDTH { " " } else { "\n" }, &word);
    }

    fn add_after(&mut self, separator: &str, part: &dyn Part) {
        let (len, marks) = (self.text.len(), self.marks.len());
        if len > 0 {
            self.text.push_str(separator);
        }
        let start = self.text.len();
        part.add_to(self);
        if self.text.len() == start {
            self.text.truncate(len);
            self.marks.truncate(marks);
        }
    }

    /// Each of `parts` on a line of its own.
    pub fn lines(parts: impl IntoIterator<Item = impl Part>) -> Self {
        let mut code = Self::new();
        for part in parts {
            code.add_after("\n", &part);
        }
        code
    }

    /// `parts` with commas between them.
    pub fn list(parts: impl IntoIterator<Item = impl Part>) -> Self {
        let mut code = Self::new();
        for part in parts {
            code.add_after(", ", &part);
        }
        code
    }

    /// A tuple, or its type, of any length.
    pub fn tuple(parts: &[Self]) -> Self {
        let comma = if parts.len() == 1 { "," } else { "" };
        rust!("(«parts»«comma»)", parts = Self::list(parts), comma)
    }
}

impl Part for Rust {
    fn add_to(&self, code: &mut Rust) {
        let start = code.text.len();
        for &(at, mark) in &self.marks {
            code.marks.push((start + at, mark));
        }
        code.text.push_str(&self.text);
    }
}

impl Part for str {
    fn add_to(&self, code: &mut Rust) {
        code.text.push_str(self);
    }
}

impl Part for String {
    fn add_to(&self, code: &mut Rust) {
        code.text.push_str(self);
    }
}

impl<T: Part + ?Sized> Part for &T {
    fn add_to(&self, code: &mut Rust) {
        T::add_to(self, code);
    }
}

impl<T: Part> Part for Option<T> {
    fn add_to(&self, code: &mut Rust) {
        if let Some(part) = self {
            part.add_to(code);
        }
    }
}

macro_rules! displayed {
    ($($ty:ty)*) => {$(
        impl Part for $ty {
            fn add_to(&self, code: &mut Rust) {
                code.text.push_str(&self.to_string());
            }
        }
    )*};
}
displayed!(bool u8 u32 usize RuleId SymbolId TypeId);
