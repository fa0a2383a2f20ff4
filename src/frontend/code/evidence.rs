//! Telling Rust from C, C++, D and Java by words that only one side uses.

use super::{Language, Piece, Pieces, is_word_byte};
use crate::diagnostics::Span;

/// What the code of one file says about its language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    foreign: Option<Span>,
    rust: bool,
}

impl Evidence {
    /// The first sign of C, C++, D or Java, unless there is any sign of Rust.
    pub fn foreign(&self) -> Option<Span> {
        self.foreign.filter(|_| !self.rust)
    }

    pub fn is_rust(&self) -> bool {
        self.rust
    }

    /// Looks at a type for words that only one side uses.
    pub fn examine_type(&mut self, text: &str, span: Span) {
        if is_c_type(text) {
            self.add_foreign(span);
        }
        self.rust |= Pieces::new(text, 0, Language::Rust)
            .any(|(_, range)| matches!(&text[range], "'input" | "f32" | "f64" | "i32" | "usize"));
    }

    /// Looks at a list of fields or parameters, which Rust writes as `name: Type`.
    pub fn examine_fields(&mut self, text: &str, span: Span) {
        self.examine_type(text, span);
        let pieces = Pieces::new(text, 0, Language::C).filter(|(kind, _)| *kind != Piece::Comment);
        let kinds: Vec<Piece> = pieces.map(|(kind, _)| kind).take(3).collect();
        match kinds[..] {
            [Piece::Word, Piece::Mark(b':'), third, ..] if third != Piece::Mark(b':') => {
                self.rust = true
            }
            [Piece::Word, _, ..] | [Piece::Mark(b':'), ..] => self.add_foreign(span),
            _ => {}
        }
    }

    pub fn add_foreign(&mut self, span: Span) {
        self.foreign.get_or_insert(span);
    }

    /// Looks at `text`, which starts where `span` does.
    pub fn examine(&mut self, text: &str, span: Span, language: Language) {
        if self.rust {
            return;
        }
        // As in `%define api.value.type {double}`.
        if is_c_type(text) {
            self.add_foreign(span);
        }
        let mut pieces = Pieces::new(text, 0, language).filter(|(kind, _)| *kind != Piece::Comment);
        let mut seen = [("", 0); 3];
        while let Some((piece, range)) = pieces.next().filter(|_| !self.rust) {
            let [(earlier, _), (before, _), (last, start)] = seen;
            let this = &text[range.clone()];
            let is_name = piece == Piece::Word && !matches!(this, "as" | "in" | "if" | "else");
            self.rust = is_name && matches!(last, "let" | "fn" | "use" | "mut" | "impl" | "pub")
                || (before, piece) == ("type", Piece::Mark(b'=')) && is_c_type(last);
            let foreign = match last {
                "#" => matches!(this, "include" | "define" | "ifdef" | "ifndef" | "pragma"),
                "int" | "void" | "char" | "double" | "float" | "long" | "unsigned" | "bool" => {
                    is_name && !matches!(before, "as" | ":" | "=" | "." | ">")
                }
                "typedef" | "import" | "package" | "class" | "public" | "private" | "using"
                | "namespace" | "new" | "delete" | "throw" => {
                    is_name && text[start + last.len()..range.start] == *" "
                }
                // Rust's arrow follows a list of parameters.
                ">" => before == "-" && is_name && earlier.bytes().any(is_word_byte),
                "printf" | "fprintf" | "malloc" | "strdup" | "sizeof" => {
                    this == "(" && !matches!(before, "." | ":")
                }
                _ => false,
            };
            if foreign {
                self.add_foreign(span.part(start..range.end));
            }
            seen = [seen[1], seen[2], (this, range.start)];
        }
    }
}

/// Whether all of `text` is a type that Rust would spell otherwise. `<*>` is no type.
fn is_c_type(text: &str) -> bool {
    let text = text.trim();
    let is_number = |word| {
        matches!(word, "int" | "long" | "short" | "float" | "double" | "signed" | "unsigned")
    };
    let is_pointer = text.ends_with('*')
        && text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|byte| is_word_byte(byte) || b" :*".contains(&byte));
    is_pointer || text == "std::string" || text.split(' ').all(is_number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::FileId;

    #[test]
    fn rust_is_never_called_foreign() {
        let is_foreign = |text: &str| {
            let mut evidence = Evidence::default();
            evidence.examine(text, Span::new(FileId(0), 0..text.len()), Language::Rust);
            evidence.foreign().is_some()
        };
        for c in ["#include <a.h>", "int x;", "$$ = $1->next;", "new Node($1)", "import a.b;"] {
            assert!(is_foreign(c), "{c}");
        }
        for rust in [
            "for int in ints { long as u8 }",
            "|x| -> T { \"int x\" } // #include",
            "let q = quote! { #include a->b };",
            "libc::malloc(1) as char\nf()",
        ] {
            assert!(!is_foreign(rust), "{rust}");
        }
    }
}
