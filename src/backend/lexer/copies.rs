//! Standard output of a lexer that streams.
//!
//! Rust's own is written line by line, which would cost a filter most of its time. So copied text
//! waits in the stream until the lexer reads, returns, or runs code that might print by itself.

use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::flex::Lexicon;
use crate::support::collect::CollectVec;

/// They take the place of `std`'s in an action that is quiet.
const MACROS: &str = "\
macro_rules! print { ($($part:tt)*) => { self.yy.print(::core::format_args!($($part)*), b\"\") } }
macro_rules! println { ($($part:tt)*) => { self.yy.print(::core::format_args!($($part)*), b\"\\n\") } }";

/// Whether `code` prints only by `ECHO`, `yyout` and the [`macros`], so that copied text may wait.
pub fn is_quiet(code: &str, lexicon: &Lexicon) -> bool {
    const HARMLESS: &str =
        "write writeln if while match return in else ECHO BEGIN REJECT unput input Err Ok Some";
    let words = words(code);
    // The macros hold `self.yy` while their arguments are computed, and yield to the user's own.
    let holds_stream =
        words.iter().any(|word| matches!(*word, "input" | "yyinput" | "YY_AT_BOL" | "yyout"));
    let has_own = |text: &str| text.contains("macro_rules") || text.contains("macro_use");
    let may_print = !holds_stream && !lexicon.prologue.iter().any(|code| has_own(&code.text));
    (0..words.len()).all(|at| match (&words[..at], &words[at..]) {
        ([.., "yytext", "."] | [.., "Token", ":", ":"], _) => true,
        (_, [">", "(", ..]) => false,
        (before, ["print" | "println", "!", _, first, ..]) => {
            may_print && before.last() != Some(&":") && first.ends_with(['"', '#'])
        }
        (_, [name, "(", ..] | [name, "!", "(" | "[" | "{", ..]) => {
            !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                || name.starts_with("yy")
                || HARMLESS.split(' ').any(|harmless| harmless == *name)
        }
        _ => true,
    })
}

/// What a quiet action needs before its `code`.
pub fn macros(code: &str) -> Option<&'static str> {
    words(code).windows(2).any(|pair| matches!(pair, ["print" | "println", "!"])).then_some(MACROS)
}

fn words(code: &str) -> Vec<&str> {
    let pieces = Pieces::new(code, 0, Language::Rust).filter(|(piece, _)| *piece != Piece::Comment);
    pieces.map(|(_, range)| &code[range]).collect_vec()
}
