//! The text that the repairs of a parse have made of its input.

use super::super::GUIDANCE;
use super::super::error::ParseError;
use super::super::error::account::{Indentation, Patch, Writing};
use super::super::explain::source::is_line_end;
use alloc::{string::String, vec::Vec};

/// `str`, or `[u8]` for a scanner of bytes.
pub trait Repairable: AsRef<[u8]> + alloc::borrow::ToOwned {
    #[doc(hidden)]
    fn from_bytes(bytes: Vec<u8>) -> Self::Owned;
}

impl Repairable for str {
    fn from_bytes(bytes: Vec<u8>) -> String {
        String::from_utf8_lossy(&bytes).into()
    }
}

impl Repairable for [u8] {
    fn from_bytes(bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }
}

/// The text with the repairs of all `errors` made. An inserted token whose text varies, such as a
/// name, stands as a sample. Blanks are added where two tokens could run together.
pub fn repaired<T: Repairable + ?Sized>(text: &T, errors: &[ParseError]) -> T::Owned {
    let mut patches = Vec::new();
    for error in errors {
        let (own, span) = (&error.0.account.patches, error.span());
        patches.extend_from_slice(own);
        // After an insertion a scanner may skip the wrong token. What was inserted comes before it.
        let is_inserted = |it: &Patch| matches!(it.writing, Writing::Token(..));
        let last = own
            .iter()
            .filter(|it| it.span.start <= span.start)
            .max_by_key(|it| (it.span.start, !is_inserted(it)));
        if span.start < span.end && last.is_some_and(is_inserted) {
            patches.push(Patch { span, writing: Writing::Kept, indentation: None });
        }
    }
    patches.sort_by_key(|patch| (patch.span.start, !matches!(patch.writing, Writing::Token(..))));
    let mut writer = Writer { text: text.as_ref(), ..Writer::default() };
    patches.into_iter().for_each(|patch| writer.apply(patch));
    writer.copy_to(usize::MAX);
    writer.begin_line();
    T::from_bytes(writer.out)
}

#[derive(Default)]
struct Writer<'a> {
    text: &'a [u8],
    /// So much of the text has been copied or deleted.
    done: usize,
    out: Vec<u8>,
    /// What comes next did not follow the end of `out` in the text.
    is_at_seam: bool,
    /// Under `%layout`: a line that is to begin, with its indentation and its first tokens. They
    /// wait, since blank lines and comments may lie between them and the rest of their line.
    line: Option<(Indentation, Vec<u8>)>,
}

impl Writer<'_> {
    fn apply(&mut self, Patch { span, writing, indentation }: Patch) {
        let [newline, indent, dedent] = GUIDANCE.insertions.layout;
        match writing {
            Writing::Token(token, _) if token == indent || token == dedent => {}
            Writing::Token(token, _) if token == newline => {
                self.copy_to(span.start);
                self.begin_line();
                self.out.push(b'\n');
            }
            Writing::Token(token, index) => {
                self.copy_to(span.start);
                let texts = GUIDANCE.insertions.texts[token as usize];
                let text = texts.get(index as usize).copied().unwrap_or_default();
                match indentation {
                    Some(it) => join(&mut self.line.get_or_insert((it, Vec::new())).1, text),
                    None => join(&mut self.out, text),
                }
                self.is_at_seam = true;
            }
            Writing::Nothing if span.start == span.end => {}
            Writing::Nothing | Writing::Popped => {
                self.copy_to(span.start);
                // A line that an insertion has begun in the middle of another waits for its next token.
                let mut before = self.text.iter().take(span.start).rev();
                let last = before.find(|byte| !matches!(byte, b' ' | b'\t'));
                if writing == Writing::Nothing || last.is_none_or(is_line_end) {
                    self.begin_line();
                }
                (self.done, self.is_at_seam) = (self.done.max(span.end), true);
            }
            // With its line end gone, a comment would take in the next line.
            Writing::NoLineEnd { after } => {
                self.copy_to(after);
                (self.done, self.is_at_seam) = (self.done.max(span.end), true);
            }
            Writing::Kept => {
                self.copy_to(span.start);
                self.line = self.line.take().or(indentation.map(|it| (it, Vec::new())));
                self.begin_line();
            }
        }
    }

    fn copy_to(&mut self, end: usize) {
        let end = end.min(self.text.len());
        let Some(text) = self.text.get(self.done..end).filter(|it| !it.is_empty()) else { return };
        match core::mem::take(&mut self.is_at_seam) {
            true => join(&mut self.out, text),
            false => self.out.extend_from_slice(text),
        }
        self.done = end;
    }

    fn begin_line(&mut self) {
        let Some(([columns, characters], tokens)) = self.line.take() else { return };
        // Without blocks, the indentation means nothing and stays as it is.
        if GUIDANCE.insertions.layout[1] != u32::MAX {
            while self.out.pop_if(|last| matches!(last, b' ' | b'\t')).is_some() {}
            if !matches!(self.out[..], [] | [.., b'\n' | b'\r'] | [0xef, 0xbb, 0xbf]) {
                self.out.push(b'\n');
            }
            let tabs = (columns.saturating_sub(characters) as usize).div_ceil(7);
            self.out.extend(core::iter::repeat_n(b'\t', tabs));
            self.out
                .extend(core::iter::repeat_n(b' ', (columns as usize).saturating_sub(8 * tabs)));
        }
        join(&mut self.out, &tokens);
        self.is_at_seam = true;
    }
}

/// Appends `text`, after a blank if it could become one token with what is there.
fn join(out: &mut Vec<u8>, text: &[u8]) {
    let is_apart = |left: &u8, right: &u8| {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
        left.is_ascii_whitespace()
            || right.is_ascii_whitespace()
            || b",;".contains(right) && left != right
            || b")]}".contains(right)
                && (is_word(left) || b"\"')]}".contains(left) && left != right)
            || b"([{".contains(left) && is_word(right)
    };
    if out.last().zip(text.first()).is_some_and(|(left, right)| !is_apart(left, right)) {
        out.extend_from_slice(GUIDANCE.insertions.blank.as_bytes());
    }
    out.extend_from_slice(text);
}
