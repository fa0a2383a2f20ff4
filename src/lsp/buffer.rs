//! An open file's text exactly as the editor has it, to which the editor's changes apply.
//!
//! An editor that counts in UTF-16 may send half of a surrogate pair, or cut a pair in two and mend
//! it in its next change. No `String` can follow that, so the text is kept in the editor's units.

use super::lines::Encoding;
use lsp_types::{Position, Range};

/// On its way from a message to the buffer, a lone surrogate is carried as the character this far
/// above it. That lies in the last plane, which is for private use.
const STAND_IN_OFFSET: u32 = 0x10_0000;

pub fn stand_in(surrogate: u16) -> char {
    char::from_u32(STAND_IN_OFFSET + u32::from(surrogate)).expect("it lies in the last plane")
}

fn surrogate_of(stand_in: char) -> Option<u16> {
    let unit = u32::from(stand_in).checked_sub(STAND_IN_OFFSET)?;
    (0xD800..0xE000).contains(&unit).then_some(unit as u16)
}

pub enum Buffer {
    Utf8(Vec<u8>),
    Utf16(Vec<u16>),
}

impl Buffer {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        match encoding {
            Encoding::Utf8 => Self::Utf8(text.into()),
            Encoding::Utf16 => Self::Utf16(utf16(text)),
        }
    }

    /// Without a range, the whole text is replaced.
    pub fn replace(&mut self, range: Option<Range>, text: &str) {
        match self {
            Self::Utf8(units) => splice(units, range, text.into()),
            Self::Utf16(units) => splice(units, range, utf16(text)),
        }
    }

    /// Units that form no character become U+FFFD.
    pub fn text(&self) -> String {
        match self {
            Self::Utf8(units) => String::from_utf8_lossy(units).into(),
            Self::Utf16(units) => String::from_utf16_lossy(units),
        }
    }
}

fn utf16(text: &str) -> Vec<u16> {
    let mut units = Vec::with_capacity(text.len());
    for c in text.chars() {
        match surrogate_of(c) {
            Some(half) => units.push(half),
            None => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
        }
    }
    units
}

fn splice<Unit: PartialEq + From<u8>>(units: &mut Vec<Unit>, range: Option<Range>, new: Vec<Unit>) {
    let Some(range) = range else { return *units = new };
    let [start, end] = [range.start, range.end].map(|at| offset(units, at));
    units.splice(start..end.max(start), new);
}

/// A position past the end of its line or of the text counts as that end.
fn offset<Unit: PartialEq + From<u8>>(units: &[Unit], position: Position) -> usize {
    let crlf = [b'\r', b'\n'].map(Unit::from);
    let line_end = |start: usize| {
        let length = units[start..].iter().position(|unit| crlf.contains(unit));
        length.map_or(units.len(), |length| start + length)
    };
    let mut start = 0;
    for _ in 0..position.line {
        let end = line_end(start);
        if end == units.len() {
            return end;
        }
        start = end + if units[end..].starts_with(&crlf) { 2 } else { 1 };
    }
    line_end(start).min(start.saturating_add(position.character as usize))
}
