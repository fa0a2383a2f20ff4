//! The sections of a generated file, in the order in which a reader wants them.
//!
//! The file must work under `include!`, where it can have no inner attribute. Two small macros do
//! what those would: one keeps rustfmt out of the whole file, and one keeps lints out of what gen
//! wrote. Both hand their tokens on as they are, so rustc's messages show the real lines. They are
//! named by their paths, since by name they would clash with those of a parser in an outer module.

use super::runtime::Features;
use super::source_map;
use super::writer::{self, Rust, comment, rust};
use crate::diagnostics::Sources;
use crate::frontend::code::{Code, Language, Piece, Pieces};

/// The lints that say nothing about generated code.
pub const ALLOW: &str = "#[allow(warnings, unused, missing_docs, nonstandard_style, bindings_with_variant_name, clippy::all, clippy::pedantic)]";

#[derive(Default)]
pub struct File {
    /// User code that has to stand outside any macro call, before and after the rest.
    before: Rust,
    after: Rust,
    prologue: Rust,
    /// The public items.
    pub(super) interface: Rust,
    /// Types, actions and the scanner's code. Items that gen wrote here carry their own `#[allow]`.
    pub(super) user_code: Rust,
    epilogue: Rust,
    /// The private items: engines and tables, then the runtime.
    pub(super) machinery: Rust,
    /// What the code so far needs of the runtime.
    pub(super) features: Features,
}

impl File {
    pub(super) fn new(prologue: &[Code], epilogue: Option<&Code>) -> Self {
        let mut file = Self::default();
        // A macro that a macro call defines cannot be named by its path in the crate.
        let exports_macro = |code: &Code| code.text.contains("macro_export");
        let is_outside = prologue.iter().any(exports_macro);
        for Code { text, span } in prologue {
            let head = match () {
                () if is_outside => text.len(),
                () if file.prologue.is_empty() => inner_attributes_end(text),
                () => 0,
            };
            file.before.line(Rust::quote_text(&text[..head], *span));
            if !text[head..].trim_ascii().is_empty() {
                file.prologue
                    .paragraph(Rust::quote_text(&text[head..], span.part(head..text.len())));
            }
        }
        match epilogue {
            Some(code) if exports_macro(code) => file.after = Rust::quote(code),
            Some(code) => file.epilogue = Rust::quote(code),
            None => {}
        }
        file
    }

    /// The file's text. `paths` has the way to each of `sources`, for the map at its end.
    pub fn print(&self, sources: &Sources, paths: &[String]) -> String {
        let input = sources.files.first().and_then(|file| file.path.file_name());
        let code = rust!(
            include_str!("templates/file.rs.in"),
            version = env!("CARGO_PKG_VERSION"),
            input = comment(&input.unwrap_or_default().to_string_lossy()),
            allow = ALLOW,
            before = self.before,
            prologue = self.prologue,
            interface = generated(&self.interface),
            user_code = self.user_code,
            epilogue = self.epilogue,
            machinery = generated(&self.machinery),
            after = self.after,
        );
        let (text, segments) = writer::print(&code, sources);
        text + &source_map::write(&segments, paths)
    }
}

/// `items`, out of the lints' sight.
pub fn generated(items: &Rust) -> Rust {
    match items.is_empty() {
        true => Rust::new(),
        false => rust!("self::yy_macros::generated! {\n\n«items»\n\n}", items),
    }
}

/// Where the `#![…]` and `//!` at the start of `code` end.
fn inner_attributes_end(code: &str) -> usize {
    let mut pieces = Pieces::new(code, 0, Language::Rust);
    let mut end = 0;
    while let Some((piece, range)) = pieces.next() {
        let rest = &code[range.start..];
        match piece {
            Piece::Comment if rest.starts_with("//!") || rest.starts_with("/*!") => end = range.end,
            Piece::Comment if !rest.starts_with("///") && !rest.starts_with("/**") => {}
            Piece::Mark(b'#') if rest[1..].trim_start().starts_with('!') => {
                let mut depth = 0;
                let close = pieces.find(|&(piece, _)| {
                    depth += i32::from(piece == Piece::Mark(b'['));
                    depth -= i32::from(piece == Piece::Mark(b']'));
                    depth == 0 && piece == Piece::Mark(b']')
                });
                end = close.map_or(end, |close| close.1.end);
            }
            _ => break,
        }
    }
    end
}
