//! The function `longest`, which runs the DFA: as tables, or as code while that stays small.

use super::direct;
use crate::backend::source::{fill, number_type, numbers};
use crate::frontend::flex::{Action, Macro, Step};
use crate::lexer::{Cut, DEAD, Dfa, Scanner};

const ALPHABET: &str = include_str!("../../runtime/lexer/alphabet.rs");
const TABLES: &str = include_str!("../../runtime/lexer/tables.rs");
const RUNS: &str = include_str!("../../runtime/lexer/runs.rs");

const BY_TABLES: &str = "
#[inline(always)]
pub fn longest(input: &[u8], at: usize, entry: usize) -> (u32, usize) {
    TOKENS.longest(input, at, entry)
}
";

const SKIP_BLANKS: &str = "\
/// Skips the characters that are skipped wherever a token may start.
#[inline(always)]
pub fn skip_blanks(input: &[u8], at: usize) -> usize {
    static BLANKS: [u8; 256] = [«blanks»];
    run(input, at, &BLANKS, 1)
}
";

/// The bytes that a loop can pass over before a token, which spares a turn through the DFA.
///
/// They lead from the one entry to a state that skips its text, and that goes on only by such
/// characters, and only to itself.
pub fn blanks(scanner: &Scanner) -> Option<Vec<u32>> {
    let Scanner { lexicon, dfa, .. } = scanner;
    let is_watched = lexicon.settings.debug || lexicon.does(&Step::More, Macro::More);
    if is_watched || dfa.entries.iter().any(|&entry| entry != dfa.entries[0]) {
        return None;
    }
    let first = dfa.row(dfa.entries[0]);
    let is_blank = |&class: &u16| {
        let state = first[class as usize];
        let Some(rule) = (dfa.accepts[state as usize] as usize).checked_sub(1) else {
            return false;
        };
        matches!(&lexicon.actions[lexicon.rules[rule].action], Action::Plain(steps) if steps.is_empty())
            && scanner.cuts[rule] == Cut::Whole
            && dfa
                .row(state)
                .iter()
                .zip(first)
                .all(|pair| *pair.0 == DEAD || pair == (&state, &state))
    };
    let mut set: Vec<u32> =
        dfa.alphabet.narrow().iter().map(|class| is_blank(class).into()).collect();
    set.resize(256, 0);
    set.contains(&1).then_some(set)
}

/// Items for the lexer's private module.
pub fn items(scanner: &Scanner, blanks: Option<&[u32]>) -> String {
    let code = direct::function(&scanner.dfa);
    let needs_tables = code.is_none() || scanner.contexts.is_some();
    let reads_wide = code.as_ref().is_some_and(|code| code.reads_wide);
    let mut items = vec![RUNS.to_owned()];
    items.extend(blanks.map(|set| fill(SKIP_BLANKS, &[("blanks", &numbers(set))])));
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
        Some(code) => items.push(code.text),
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
