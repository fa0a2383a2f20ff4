//! The function `longest`, which runs the DFA: as tables, or as code while that stays small.

use super::direct;
use crate::backend::source::{fill, number_type, numbers};
use crate::lexer::{Dfa, Scanner};

const ALPHABET: &str = include_str!("../../runtime/lexer/alphabet.rs");
const TABLES: &str = include_str!("../../runtime/lexer/tables.rs");
const RUNS: &str = include_str!("../../runtime/lexer/runs.rs");

const BY_TABLES: &str = "
#[inline(always)]
pub fn longest(input: &[u8], at: usize, entry: usize) -> (u32, usize) {
    TOKENS.longest(input, at, entry)
}
";

/// Items for the lexer's private module.
pub fn items(scanner: &Scanner) -> String {
    let code = direct::function(&scanner.dfa);
    let needs_tables = code.is_none() || scanner.contexts.is_some();
    let reads_wide = code.as_ref().is_some_and(|code| code.reads_wide);
    let mut items = Vec::new();
    if needs_tables || reads_wide {
        items.push(ALPHABET.into());
    }
    if needs_tables {
        items.push(TABLES.into());
    }
    if reads_wide {
        items.push(format!("static ALPHABET: Alphabet<'static> = {};\n", alphabet(&scanner.dfa)));
    }
    items.extend(scanner.contexts.iter().map(|dfa| tables("CONTEXTS", dfa)));
    match code {
        Some(code) => items.extend([RUNS.into(), code.text]),
        None => items.push(tables("TOKENS", &scanner.dfa) + BY_TABLES),
    }
    items.join("\n")
}

fn tables(name: &str, dfa: &Dfa) -> String {
    let cells = dfa.cells();
    let entries: Vec<u32> = dfa.entries.iter().map(|&state| dfa.offset(state)).collect();
    let largest = cells.iter().chain(&entries).copied().max().unwrap_or(0);
    fill(
        "pub static «name»: Tables<'static, «cell»> = Tables {
    alphabet: «alphabet»,
    cells: &[«cells»],
    entries: &[«entries»],
};
",
        &[
            ("name", name),
            ("cell", number_type(&[largest])),
            ("alphabet", &alphabet(dfa)),
            ("cells", &numbers(&cells)),
            ("entries", &numbers(&entries)),
        ],
    )
}

fn alphabet(dfa: &Dfa) -> String {
    let list =
        |classes: &[u16]| numbers(&Vec::from_iter(classes.iter().map(|&class| class.into())));
    let alphabet = &dfa.alphabet;
    format!(
        "Alphabet {{ narrow: &[{}], starts: &[{}], classes: &[{}] }}",
        list(&alphabet.narrow()),
        numbers(&alphabet.starts),
        list(&alphabet.classes)
    )
}
