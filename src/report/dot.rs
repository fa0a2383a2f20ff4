//! Strings in Graphviz's language.

use crate::support::visible::steers;
use std::fmt::{self, Write};

/// Graphviz refuses a string of more than 16 kB, but joins several with `+`.
const CHARACTERS_PER_STRING: usize = 1_500;

/// Writes the inside of a quoted label.
pub struct Label<'a> {
    out: &'a mut dyn Write,
    /// `\n` centres the line before it, and `\l` sets it flush left.
    line_end: &'static str,
    characters: usize,
}

impl<'a> Label<'a> {
    pub fn new(out: &'a mut dyn Write, line_end: &'static str) -> Self {
        Self { out, line_end, characters: 0 }
    }
}

impl Write for Label<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut escaped = String::with_capacity(text.len());
        for c in text.chars() {
            if self.characters == CHARACTERS_PER_STRING {
                escaped.push_str("\" + \"");
                self.characters = 0;
            }
            self.characters += 1;
            match c {
                '"' | '\\' => escaped.extend(['\\', c]),
                '&' => escaped.push_str("&amp;"),
                '\n' => escaped.push_str(self.line_end),
                _ if c == '\t' || steers(c) => write!(escaped, "\\{}", c.escape_unicode())?,
                _ => escaped.push(c),
            }
        }
        self.out.write_str(&escaped)
    }
}

/// Shows a text as a [`Label`] with this line end, between quotes.
pub struct Quoted<'a>(pub &'a dyn fmt::Display, pub &'static str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        write!(Label::new(f, self.1), "{}", self.0)?;
        f.write_char('"')
    }
}

pub fn quote(text: &str, line_end: &'static str) -> String {
    Quoted(&text, line_end).to_string()
}
