//! The message for an ambiguity that nothing settles.

use super::super::span::Span;
use super::forest::{Forest, Reading};
use super::tables::{GlrTables, NOTHING};
use alloc::{format, string::String};

/// A reading is shown to the greatest depth at which it takes no more bytes than this.
const ROOM: usize = 240;
const DEEPEST: usize = 12;

pub struct Ambiguity<'a> {
    pub tables: &'a GlrTables<'a>,
    pub names: &'a [&'a str],
    pub forest: &'a Forest,
    /// The span of the leaf that starts at a position.
    pub leaf_span: &'a dyn Fn(u32) -> Span,
}

impl Ambiguity<'_> {
    pub fn message(&self, phrase: u32, readings: &[Reading]) -> String {
        let (Span { start, end }, mut name) = (self.span(phrase), String::from(self.name(phrase)));
        shorten(&mut name);
        let [first, second] = [0, 1].map(|index| self.text(phrase, &readings[index]));
        format!("ambiguous {name} at {start}..{end}: it reads as {first} and as {second}")
    }

    pub fn span(&self, phrase: u32) -> Span {
        let phrase = self.forest.phrase(phrase);
        let end = (self.leaf_span)(phrase.end - 1).end;
        let solid =
            (phrase.start..phrase.end).map(self.leaf_span).find(|span| span.start != span.end);
        Span { start: solid.map_or(end, |span| span.start), end }
    }

    fn name(&self, phrase: u32) -> &str {
        self.names[self.tables.symbol(self.forest.phrase(phrase).state) as usize]
    }

    fn text(&self, phrase: u32, reading: &Reading) -> String {
        let mut text = String::new();
        for depth in (0..DEEPEST).rev() {
            text.clear();
            self.write(&mut text, phrase, reading, depth);
            if text.len() <= ROOM {
                break;
            }
        }
        shorten(&mut text);
        text
    }

    /// A part that is too deep, or has several readings itself, shows only its span.
    fn write(&self, text: &mut String, phrase: u32, reading: &Reading, depth: usize) {
        text.extend(["(", self.name(phrase)]);
        for &symbol in &reading.symbols {
            if text.len() > ROOM {
                return;
            }
            text.push(' ');
            if self.forest.phrase(symbol).packings == NOTHING {
                text.push_str(self.name(symbol));
                continue;
            }
            match &self.forest.readings(self.forest.preferred(self.tables, symbol), 2)[..] {
                [only] if depth > 0 => self.write(text, symbol, only, depth - 1),
                _ => text.push_str(&format!(
                    "({} {:?})",
                    self.name(symbol),
                    self.span(symbol).range()
                )),
            }
        }
        text.push(')');
    }
}

fn shorten(text: &mut String) {
    if let Some(end) = (ROOM..text.len()).find(|&end| text.is_char_boundary(end)) {
        text.truncate(end);
        text.push('…');
    }
}
