//! Finds where `$name` is a field in Rust's field init shorthand, as in
//! `Call { $callee, $arguments }`.
//!
//! A comma next to it proves that its braces are not a block. If it stands alone between braces, it
//! is a field only if they follow a type's name and are not in the head of an `if`, a loop or a
//! closure. Rust allows no struct literal there either.

use crate::frontend::code::{Piece, Pieces};

/// Follows the pieces of an action.
#[derive(Default)]
pub struct Fields {
    /// The open brackets.
    groups: Vec<Group>,
    /// The next `{` at this depth opens a block, whatever precedes it.
    awaits_block: bool,
}

struct Group {
    /// It is a `{` after a type's name.
    follows_type: bool,
    /// That of the code around it.
    awaits_block: bool,
    is_block: bool,
}

impl Fields {
    /// `last` is the piece before this one.
    pub fn pass(&mut self, piece: Piece, word: &str, last: &str) {
        match piece {
            Piece::Mark(mark @ (b'(' | b'[' | b'{')) => {
                let (is_brace, awaits) = (mark == b'{', std::mem::take(&mut self.awaits_block));
                let follows_type = is_brace && last.starts_with(char::is_uppercase);
                // After a type's name these may be the braces of a pattern, as in `if let`.
                let awaits_block = awaits && (!is_brace || follows_type);
                self.groups.push(Group { follows_type, awaits_block, is_block: awaits });
            }
            Piece::Mark(b')' | b']' | b'}') => {
                self.awaits_block = self.groups.pop().is_some_and(|group| group.awaits_block)
            }
            Piece::Mark(b'>') if last == "-" => self.awaits_block = true,
            Piece::Mark(b';') => self.awaits_block = false,
            // The `if` was a guard.
            Piece::Mark(b'>') if last == "=" => self.awaits_block = false,
            Piece::Word if matches!(word, "if" | "while" | "for") => self.awaits_block = true,
            _ => {}
        }
    }

    /// For a reference between the piece `last` and the pieces `ahead`.
    pub fn is_short(&self, last: &str, mut ahead: Pieces) -> bool {
        let Some(group) = self.groups.last().filter(|group| group.follows_type) else {
            return false;
        };
        match (last, ahead.find(|(piece, _)| *piece != Piece::Comment).map(|next| next.0)) {
            ("{", Some(Piece::Mark(b'}'))) => !group.is_block,
            ("{" | ",", Some(Piece::Mark(b',' | b'}'))) => true,
            _ => false,
        }
    }
}
