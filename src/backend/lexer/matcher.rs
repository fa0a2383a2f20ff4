//! The function `longest`, which runs the DFA: as tables, or as code while that stays small.

use super::direct;
use crate::backend::runtime::{Feature, Features};
use crate::backend::writer::{Rust, number_type, numbers, rust};
use crate::frontend::flex::{Action, Macro};
use crate::lexer::{Cut, DEAD, Dfa, Scanner, entry};
use crate::support::collect::CollectVec;

/// Passes over the [`blanks`], in the start condition that has them.
pub const SKIP_BLANKS: &str = "self.yy.end = yy_lexer::skip_blanks(self.yy.bytes(), self.yy.end);";

/// The longest match in a whole text, by the automaton that was made for a stream.
pub const LONGEST_IN_TEXT: &str = "
    #[inline(always)]
    pub fn longest_in_text(input: &[u8], at: usize, entry: usize) -> (u32, usize) {
        match longest(input, at, entry) {
            (UNSURE, _) => TOKENS.longest(input, at, entry),
            sure => sure,
        }
    }";

/// The statement that passes over the [`blanks`] in any start condition.
pub fn skip(scanner: &Scanner) -> String {
    in_main_condition(scanner)
        .map_or(SKIP_BLANKS.into(), |test| format!("if {test} {{ {SKIP_BLANKS} }}"))
}

/// Whether nothing but a rule's action needs to see its match in a text.
pub fn is_plain(scanner: &Scanner) -> bool {
    let Scanner { lexicon, .. } = scanner;
    let has_entry_code = !lexicon.entry.is_empty() || !lexicon.entry_script.is_empty();
    let follows_tokens = scanner.gathering.is_some() || scanner.layout.is_some();
    !(lexicon.settings.debug || has_entry_code || follows_tokens)
}

/// What must hold for the next match to begin a token of the main start condition, if anything.
pub fn in_main_condition(scanner: &Scanner) -> Option<String> {
    let lexicon = &scanner.lexicon;
    let mut tests = Vec::new();
    if lexicon.conditions.len() > 1 {
        tests.push(format!("self.yy_modes.condition as usize == {}", scanner.main_condition()));
    }
    if lexicon.does(Macro::More) {
        tests.push("!self.yy_modes.more".into());
    }
    (!tests.is_empty()).then(|| tests.join(" && "))
}

/// The bytes that a loop can pass over before a token of the main start condition, which spares a
/// turn through the DFA.
///
/// They lead from its entry to a state that skips its text, and that goes on only by such
/// characters, and only to itself.
pub fn blanks(scanner: &Scanner) -> Option<Vec<u32>> {
    let Scanner { lexicon, dfa, .. } = scanner;
    let [start, at_line_start] =
        [false, true].map(|it| dfa.entries[entry(scanner.main_condition(), it)]);
    if lexicon.settings.debug || scanner.gathering.is_some() || start != at_line_start {
        return None;
    }
    let first = dfa.row(start);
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
        dfa.alphabet.narrow().iter().map(|class| is_blank(class).into()).collect_vec();
    set.resize(256, 0);
    set.contains(&1).then_some(set)
}

/// Items for the lexer's private module. What they need of the runtime is added to `features`.
pub fn items(
    scanner: &Scanner,
    blanks: Option<&[u32]>,
    tells_reach: bool,
    features: &mut Features,
) -> Rust {
    // In a stream the code must tell when it has looked past its match: see `yy_lexer::UNSURE`.
    let marked = scanner.streams.then(|| scanner.dfa.accepting_prefixes(u32::MAX));
    let code = match scanner.lexicon.settings.dfa_tables {
        true => None,
        false => direct::function(marked.as_ref().unwrap_or(&scanner.dfa), tells_reach),
    };
    let needs_tables = code.is_none()
        || scanner.contexts.is_some()
        || scanner.streams
        || scanner.choices.is_some();
    let reads_wide = code.as_ref().is_some_and(|code| code.reads_wide);
    features.add_if(code.is_some() || blanks.is_some(), Feature::Runs);
    features.add_if(needs_tables || reads_wide, Feature::Alphabet);
    features.add_if(needs_tables, Feature::DfaTables);

    let mut items = Rust::new();
    if let Some(blanks) = blanks {
        items.paragraph(rust!(
            "
            /// Skips the characters that are skipped wherever a token may start.
            #[inline(always)]
            pub fn skip_blanks(input: &[u8], at: usize) -> usize {
                static BLANKS: [u8; 256] = «blanks»;
                run_blanks(input, at, &BLANKS)
            }",
            blanks = numbers(blanks),
        ));
    }
    if reads_wide {
        let alphabet = alphabet(&scanner.dfa);
        items.paragraph(rust!("static ALPHABET: Alphabet<'static> = «alphabet»;", alphabet));
    }
    items.paragraph(scanner.contexts.as_ref().map(|dfa| tables("CONTEXTS", dfa)));
    if let Some(choices) = &scanner.choices {
        items.paragraph(tables("CHOICES", &choices.dfa));
        items.line(rust!(
            "pub static CHOICE_RULES: &[u32] = &«rules»;",
            rules = numbers(&choices.rules)
        ));
    }
    items.paragraph(scanner.streams.then(|| tables("TOKENS", &scanner.dfa)));
    items.paragraph(match code {
        Some(function) => function.code,
        None if scanner.streams => {
            rust!("pub fn longest(_: &[u8], at: usize, _: usize) -> (u32, usize) {\n    (UNSURE, at)\n}")
        }
        None if tells_reach => rust!(
            "
            «tables»

            #[inline(always)]
            pub fn longest(input: &[u8], mut at: usize, entry: usize, reach: &mut usize) -> (u32, usize) {
                let mut best = (0, at);
                TOKENS.resume(TOKENS.entries[entry] as usize, input, &mut at, &mut best);
                *reach = at.max(*reach);
                best
            }",
            tables = tables("TOKENS", &scanner.dfa),
        ),
        None => rust!(
            "
            «tables»

            #[inline(always)]
            pub fn longest(input: &[u8], at: usize, entry: usize) -> (u32, usize) {
                TOKENS.longest(input, at, entry)
            }",
            tables = tables("TOKENS", &scanner.dfa),
        ),
    });
    items
}

fn tables(name: &str, dfa: &Dfa) -> Rust {
    let cells = dfa.cells();
    let entries: Vec<u32> = dfa.entries.iter().map(|&state| dfa.offset(state)).collect_vec();
    let largest = cells.iter().chain(&entries).copied().max().unwrap_or(0);
    rust!(
        "
        pub static «name»: Tables<'static, «cell»> = Tables {
            alphabet: «alphabet»,
            cells: &«cells»,
            entries: &«entries»,
        };",
        name,
        cell = number_type(&[largest]),
        alphabet = alphabet(dfa),
        cells = numbers(&cells),
        entries = numbers(&entries),
    )
}

fn alphabet(dfa: &Dfa) -> Rust {
    let list = |classes: &[u16]| numbers(&classes.iter().map(|&class| class.into()).collect_vec());
    rust!(
        "Alphabet { narrow: &«narrow», starts: &«starts», classes: &«classes» }",
        narrow = list(&dfa.alphabet.narrow()),
        starts = numbers(&dfa.alphabet.starts),
        classes = list(&dfa.alphabet.classes),
    )
}
