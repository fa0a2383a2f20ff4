//! The work that every contestant of the section `trees` does. `PROGRAM INPUT PASSES MODE` is as in
//! runner.rs, and the mode chooses the work.

#![allow(dead_code)]

use crate::runner;
use std::hint::black_box;

/// How many places of a file are typed at.
const PLACES: usize = 10;

/// One character, inserted at this offset. Rows and columns count from 0.
pub struct Keystroke {
    pub offset: usize,
    pub row: usize,
    pub column: usize,
    character: char,
}

pub fn mode() -> String {
    std::env::args().nth(3).unwrap_or_default()
}

/// Builds and frees the tree of each text.
pub fn parse_all<T>(parse: impl Fn(&str) -> T, is_valid: impl Fn(&T) -> bool) {
    if mode() != "heap" {
        return runner::time_verdicts(|text| is_valid(&black_box(parse(text))));
    }
    // At each yield, heap.c prints its counts.
    runner::for_each_text(|text| {
        std::thread::yield_now();
        let tree = black_box(parse(text));
        std::thread::yield_now();
        drop(tree);
        std::thread::yield_now();
    });
}

/// The same, or in the modes `name` and `statement` types into one Python file, with a reparse
/// after each key. The time is then that of one key.
pub fn parse_or_type<T>(
    parse: impl Fn(&str) -> T,
    reparse: impl Fn(T, &str, &Keystroke) -> T,
    is_valid: impl Fn(&T) -> bool,
) {
    let (before, typed) = match mode().as_str() {
        "name" => ("self.", "longer_"),
        "statement" => ("return self", "total = add(a, [b, 'c']); "),
        _ => return parse_all(parse, is_valid),
    };
    runner::for_each_text(|whole| {
        let keystrokes = keystrokes(whole, before, typed);
        let pass = |_| {
            let (mut text, mut tree) = (whole.to_owned(), parse(whole));
            let start = runner::processor_time();
            for keystroke in &keystrokes {
                text.insert(keystroke.offset, keystroke.character);
                tree = reparse(tree, &text, keystroke);
            }
            let time = runner::processor_time() - start;
            assert!(is_valid(&tree));
            time / keystrokes.len() as u64
        };
        let passes: usize = std::env::args().nth(2).unwrap().parse().unwrap();
        println!("{} {}", (0..passes).map(pass).min().unwrap(), keystrokes.len());
    });
}

/// Types before some of the places where `before` stands, going to and fro in the whole file.
fn keystrokes(whole: &str, before: &str, typed: &str) -> Vec<Keystroke> {
    let (mut text, mut keystrokes) = (whole.to_owned(), Vec::new());
    for place in (0..PLACES).map(|turn| turn * 7 % PLACES) {
        let all = Vec::from_iter(text.match_indices(before).map(|found| found.0));
        let start = *all.get(all.len() * place / PLACES).expect("a file with methods");
        let row = text[..start].matches('\n').count();
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        for (offset, character) in (start..).zip(typed.chars()) {
            keystrokes.push(Keystroke { offset, row, column: offset - line_start, character });
        }
        text.insert_str(start, typed);
    }
    keystrokes
}
