//! Breaks files and parses them. `PROGRAM LIST FOLDER SEED FAULTS` reads the files that LIST names.
//!
//! It writes each broken file to FOLDER as `N.txt`, with its tokens as `N.tokens` and its errors
//! as `N.errors`, and prints a line for it. The last line has the times for the files as they are,
//! whose tokens are in `whole/N.tokens`.

#![allow(dead_code)]
mod parser;
mod random;
mod runner;

use parser::{Edit, TokenKind};
use random::Random;
use std::hint::black_box;
use std::ops::Range;

const BROKEN_FILES: usize = 1000;

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [list, folder, seed, faults] = &arguments[..] else { panic!("usage: LIST FOLDER SEED FAULTS") };
    let list = std::fs::read_to_string(list).unwrap();
    let mut texts = Vec::from_iter(list.lines().filter_map(|path| std::fs::read_to_string(path).ok()));
    texts.retain(|text| parser::parse(text).is_ok() && tokens(text).len() >= 20);
    let mut random = Random::new(seed.parse().unwrap());
    std::fs::create_dir_all(format!("{folder}/whole")).unwrap();

    for (number, text) in texts.iter().cycle().take(BROKEN_FILES).enumerate() {
        let broken = break_text(text, faults.parse().unwrap(), &mut random);
        let (value, errors) = parser::parse_recovering(&broken);
        let time = least_time(|| drop(black_box(parser::parse_recovering(&broken))));
        let opener = errors[0].opened_at().map_or(0, |span| span.line_and_column(&broken).0);
        let edits = Vec::from_iter(errors.iter().flat_map(|error| error.repair()).copied());
        let is_restored = kinds(&broken, &edits) == kinds(text, &[]);
        let (has_value, count) = (value.is_some(), errors.len());
        println!("{has_value}\t{count}\t{time}\t{opener}\t{}\t{}\t{is_restored}", errors[0], edits.len());

        let names = |text| String::from_iter(kinds(text, &[]).iter().map(|kind| format!("{}\n", kind.name())));
        let rendered = errors.iter().map(|error| error.render(format!("{number}.txt"), &broken) + "\n");
        std::fs::write(format!("{folder}/{number}.tokens"), names(&broken)).unwrap();
        std::fs::write(format!("{folder}/whole/{number}.tokens"), names(text)).unwrap();
        std::fs::write(format!("{folder}/{number}.errors"), String::from_iter(rendered)).unwrap();
        std::fs::write(format!("{folder}/{number}.txt"), &broken).unwrap();
    }
    let (mut strict, mut recovering) = (u64::MAX, u64::MAX);
    for _ in 0..3 {
        let pass = |parse: &dyn Fn(&str)| least_time(|| texts.iter().for_each(|text| parse(text)));
        strict = strict.min(pass(&|text| drop(black_box(parser::parse(text)))));
        recovering = recovering.min(pass(&|text| drop(black_box(parser::parse_recovering(text)))));
    }
    println!("{}\t{strict}\t{recovering}", texts.len());
}

fn tokens(text: &str) -> Vec<Range<usize>> {
    parser::Lexer::new(text).map(|token| token.1).collect()
}

/// The tokens of the text after the edits.
fn kinds(text: &str, edits: &[Edit]) -> Vec<TokenKind> {
    let mut tokens = Vec::from_iter(parser::Lexer::new(text).map(|(token, at)| (token.unwrap().kind(), at)));
    for edit in edits.iter().rev() {
        match *edit {
            Edit::Insert { token, at } => tokens.insert(tokens.partition_point(|it| it.1.start < at), (token, at..at)),
            Edit::Delete { span } => tokens.retain(|it| it.1.is_empty() || !span.range().contains(&it.1.start)),
        }
    }
    tokens.into_iter().map(|token| token.0).collect()
}

/// Deletes, inserts or replaces a token in each of `faults` equal parts of the text, so that each
/// change alone is a syntax error. A new token is a copy of any token of the text.
fn break_text(text: &str, faults: usize, random: &mut Random) -> String {
    let (tokens, mut broken) = (tokens(text), text.to_owned());
    for part in tokens.chunks(tokens.len().div_ceil(faults)).rev() {
        let (place, new) = loop {
            let (at, other) = (random.pick(part).clone(), &text[random.pick(&tokens).clone()]);
            let (place, new) = match random.below(3) {
                0 => (at, " ".into()),
                1 => (at.start..at.start, format!(" {other} ")),
                _ => (at, format!(" {other} ")),
            };
            let mut alone = text.to_owned();
            alone.replace_range(place.clone(), &new);
            if parser::parse(&alone).is_err() {
                break (place, new);
            }
        };
        broken.replace_range(place, &new);
    }
    broken
}

/// Processor time, in nanoseconds.
fn least_time(work: impl Fn()) -> u64 {
    let once = |_| {
        let start = runner::processor_time();
        work();
        runner::processor_time() - start
    };
    (0..3).map(once).min().unwrap()
}
