//! Breaks ties between repairs. The *oddness* of an edit measures how unlikely the mistake is that
//! it would undo.
//!
//! The most common mistakes are missing and doubled punctuation. A repair should keep what the
//! author wrote, and invent as little as possible.

use super::super::explain::guide::{Guide, role};
use super::search::Change;

/// The context of a change.
pub struct Oddness<'a> {
    pub guide: &'a Guide<'a>,
    /// The symbol on top of the stack.
    pub on_top: u32,
    pub last: Option<Change>,
    /// The next token begins a line, which is indented no further than the one before it.
    pub is_between_lines: bool,
}

impl Oddness<'_> {
    /// The oddness of `change`. `next` is the next token of the input.
    pub fn of(&self, change: Change, next: u32) -> u32 {
        let (is, on_top) = (|symbol, role| self.guide.is(symbol, role), self.on_top);
        let follows_mark = on_top < self.guide.token_count && !is(on_top, role::CLASS);
        match change {
            Change::Shift | Change::Unread | Change::Skip(_) => 0,
            Change::Insert(token) if is(token, role::COMMA) => 1,
            // In C, a comma would also join two statements.
            Change::Insert(token) if is(token, role::SEPARATOR) => {
                u32::from(!self.is_between_lines)
            }
            Change::Insert(token) if self.guide.partner(token).is_some() => 1,
            // A block that is made up has to be closed too.
            Change::Insert(token) if is(token, role::INDENT) => 5,
            // A name is a plausible missing operand, but not directly after another operand.
            Change::Insert(token) if is(token, role::CLASS) => {
                if follows_mark || is(on_top, role::NULLABLE) { 3 } else { 7 }
            }
            Change::Insert(_) => 6,
            Change::Delete => match self.last {
                // With the insertion before it, this is one replacement.
                Some(Change::Insert(new)) => u32::from(!self.look_alike(next, new)),
                // One wrong word is likelier than two spare ones.
                Some(Change::Delete | Change::Pop) => 6,
                _ if is(next, role::INDENT) => 1,
                _ if is(next, role::CLASS) => 4,
                // In `1 + , 2` the comma is right, and an operand is missing.
                _ if is(next, role::SEPARATOR) && follows_mark && !is(on_top, role::SEPARATOR) => 4,
                _ => 2,
            },
            // In `[1, 2, ]` it is the comma that is wrong.
            Change::Pop if is(on_top, role::SEPARATOR) && !is(next, role::SEPARATOR) => 1,
            Change::Pop => 4,
        }
    }

    /// Whether one is the other doubled, as `==` is `=`.
    fn look_alike(&self, one: u32, other: u32) -> bool {
        let spelling = |token: u32| self.guide.spelling(token);
        let doubles = |long: &[u8], short| long.strip_prefix(short) == Some(short);
        doubles(spelling(one), spelling(other)) || doubles(spelling(other), spelling(one))
    }
}
