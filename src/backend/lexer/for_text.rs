//! The second lexer of a parser under `%option stream`.
//!
//! A stream's lexer copies its input, and asks at each token whether it needs more. That would make
//! `parse` two or three times slower than it is without the option. So `parse` gets a private lexer,
//! the same that it has without the option, unless the scanner's code could tell the two apart.

use super::code;
use crate::backend::Unit;
use crate::backend::actions::is_plain_macro;
use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::flex::{Lexicon, Macro};
use crate::support::collect::CollectVec;

pub const TEXT_LEXER: &str = "YyTextLexer";

pub fn has_text_lexer(unit: &Unit) -> bool {
    unit.scanner.is_some_and(|scanner| {
        let lexicon = &scanner.lexicon;
        let initial_values = lexicon.fields.iter().filter_map(|field| field.initial.as_deref());
        let mut texts = code(scanner).map(|code| code.text.as_str()).chain(initial_values);
        // With `unput` a lexer copies its input in any case.
        lexicon.settings.stream.is_some()
            && !lexicon.does(Macro::Unput)
            && !texts.any(|text| needs_the_one_lexer(text, lexicon))
    })
}

/// Whether `code` may use a method of `Lexer`, such as `push_reader` or one of the user's own, or has a
/// `static`, of which a copy of the code would have its own. An unknown macro may do either.
fn needs_the_one_lexer(code: &str, lexicon: &Lexicon) -> bool {
    let pieces = Pieces::new(code, 0, Language::Rust).filter(|(piece, _)| *piece != Piece::Comment);
    let words = pieces.map(|(_, range)| &code[range]).collect_vec();
    let is_field = |name: &str| lexicon.fields.iter().any(|field| field.name == name);
    (0..words.len()).any(|at| match words[at..] {
        ["self", ".", name, ref rest @ ..] => {
            !is_field(name) || matches!(rest, ["(", ..] | [":", ":", ..])
        }
        ["self", ":", ":", ..] => false,
        ["self" | "Self" | "static", ..] => true,
        [name, "!", "(" | "[" | "{", ..] => {
            name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && !matches!(name, "if" | "while" | "return" | "match")
                && !is_plain_macro(name)
        }
        _ => false,
    })
}
