//! Telling Rust from C, C++, D and Java by syntax that only one side has.
//!
//! Names are no evidence: Rust may call a function `sizeof`, and C may call a field `i32`. Nor is
//! anything inside a macro call or an attribute, since Rust allows any tokens there. So code that
//! this module calls foreign is certainly not Rust.

use super::trees::{Trees, tokens};
use super::{Language, Piece, Pieces, is_word_byte};
use crate::diagnostics::Span;

/// What the code of one file says about its language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    /// The first syntax that Rust lacks. If other code in the file is Rust, this is more likely a
    /// typo, which rustc will report.
    foreign: Option<Span>,
    /// Whether there is a line for C's preprocessor, which is no slip.
    has_directive: bool,
    rust: bool,
}

impl Evidence {
    /// The first proof that the code is not Rust, unless the rest of it is.
    pub fn foreign(&self) -> Option<Span> {
        self.foreign.filter(|_| !self.is_rust())
    }

    pub fn is_rust(&self) -> bool {
        self.rust && !self.has_directive
    }

    /// Looks at a type, or at the name of a `%union`'s field.
    pub fn examine_type(&mut self, text: &str, span: Span) {
        if is_c_type(text) {
            self.add_foreign(span);
        }
        self.rust |= Pieces::new(text, 0, Language::Rust).any(|(_, at)| &text[at] == "'input");
    }

    /// Looks at a list of fields or parameters, which Rust writes as `name: Type`.
    pub fn examine_fields(&mut self, text: &str, span: Span) {
        let tokens = tokens(text, Language::Rust);
        let name = Trees::new(text, &tokens).find(|at| !matches!(at.word(), "mut" | "pub"));
        let colon = name.rest();
        if colon.word() == ":" && !colon.at("::") {
            self.rust = true;
        } else if (name.piece() == Some(Piece::Word) || name.at("::")) && !colon.is_empty() {
            self.add_foreign(span);
        }
    }

    pub fn add_foreign(&mut self, span: Span) {
        self.foreign.get_or_insert(span);
    }

    /// Looks at `text`, which starts where `span` does.
    pub fn examine(&mut self, text: &str, span: Span, language: Language) {
        if self.has_directive || (self.rust && !text.contains('#')) {
            return;
        }
        // As in `%define api.value.type {long int}`.
        if is_c_type(text) {
            self.add_foreign(span);
        }
        let tokens = tokens(text, language);
        let (mut at, mut last) = (Trees::new(text, &tokens).after_attributes(), ";");
        while !at.is_empty() {
            let (word, next) = (at.word(), at.step());
            self.rust |= matches!(word, "let" | "fn" | "use" | "mut" | "impl" | "pub")
                && next.piece() == Some(Piece::Word);
            if let Some(end) = foreign_syntax(last, at) {
                self.add_foreign(span.part(at.range().start..end.range().end));
                self.has_directive |= word == "#";
            }
            (at, last) = (at.macro_group().map_or(next, Trees::rest).after_attributes(), word);
        }
    }
}

/// The last token of what comes next, after the token `last`, if Rust has no such syntax.
fn foreign_syntax<'a>(last: &str, at: Trees<'a>) -> Option<Trees<'a>> {
    let (next, third) = (at.step(), at.step().step());
    let is_foreign = match at.word() {
        "#" => matches!(next.word(), "include" | "define" | "ifdef" | "ifndef" | "pragma"),
        // Two names never follow each other. After `as`, a `;` may be missing.
        "int" | "void" | "char" | "double" | "float" | "long" | "unsigned" | "bool" | "typedef"
        | "import" | "package" | "class" | "public" | "private" | "using" | "namespace" | "new"
        | "delete" | "throw"
            if next.is_name() =>
        {
            !matches!(last, "as" | ":" | "." | ">" | "$" | "@")
        }
        "struct" if next.is_name() && third.word() == "*" => return Some(third),
        // Rust's arrow follows a list of parameters.
        word if next.at("->") && (at.is_name() || word == "$") => return Some(third.step()),
        _ if next.at("++") && matches!(third.step().word(), ";" | ")") => return Some(third),
        // A function with no `fn`. A condition's call has a keyword or an operator before it.
        _ if matches!(last, ";" | "}") && at.is_name() => {
            let mut head = at;
            while head.is_name() || head.word() == "*" {
                head = head.step();
            }
            return (head.word() == "(" && head.rest().word() == "{").then_some(head);
        }
        _ => false,
    };
    is_foreign.then_some(next)
}

/// Whether all of `text` is a type of C that Rust cannot have. `<*>` is no type.
fn is_c_type(text: &str) -> bool {
    let text = text.trim();
    let is_pointer = text.ends_with('*')
        && text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|byte| is_word_byte(byte) || b" :*".contains(&byte));
    is_pointer || text == "std::string" || (text.contains(' ') && text.split(' ').all(is_c_number))
}

/// Whether C has a type of numbers by this name, and Rust has none.
pub fn is_c_number(word: &str) -> bool {
    matches!(word, "int" | "long" | "short" | "float" | "double" | "signed" | "unsigned")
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
        for c in [
            "#include <a.h>",
            "int x;",
            "$$ = $1->next;",
            "$$->next = 0;",
            "new Node($1)",
            "import a.b;",
            "n++;",
            "main() { yylex(); }",
            "size_t *count(FILE *f) { return 0; }",
            "typedef int (*fn)(); fn f;\n#include <a.h>",
        ] {
            assert!(is_foreign(c), "{c}");
        }
        for rust in [
            "for int in ints { long as u8 }",
            "|x| -> T { \"int x\" } // #include",
            "quote! { #include a->b; int c }",
            "#[doc(new a)] r#define",
            "libc::malloc(1) as char\nf()",
            "sizeof($1) + printf(double)",
            "double",
            "a(); match unsafe { b }.c() { _ => d }",
        ] {
            assert!(!is_foreign(rust), "{rust}");
        }
    }
}
