//! The frame of every Rust contestant; runner.h is the same in C.
//!
//! `PROGRAM INPUT PASSES` prints the processor time of its best pass, in nanoseconds, and a checksum.

use std::hint::black_box;

/// The input holds 16-bit token numbers, with 0 after each sentence. A token's value is its place.
pub fn time_tokens<T>(token: impl Fn(u16, usize) -> T, parse: impl Fn(&[T]) -> u64) {
    let bytes = std::fs::read(argument(1)).expect("the input");
    let mut tokens = Vec::with_capacity(bytes.len() / 2);
    let mut ends = vec![0];
    for (place, pair) in bytes.chunks(2).enumerate() {
        match u16::from_le_bytes([pair[0], pair[1]]) {
            0 => ends.push(tokens.len()),
            number => tokens.push(token(number, place)),
        }
    }
    drop(bytes);
    time(|| ends.windows(2).fold(0, |sum, ends| mix(sum, parse(&tokens[ends[0]..ends[1]]))));
}

/// The input holds texts, with a zero byte after each.
pub fn time_texts(parse: impl Fn(&str) -> u64) {
    let input = std::fs::read_to_string(argument(1)).expect("the input");
    let texts: Vec<&str> = input.split_terminator('\0').collect();
    time(|| texts.iter().fold(0, |sum, text| mix(sum, parse(text))));
}

/// The same for a parser that tells whether it accepts a text. With `sift` for the number of
/// passes, it prints each verdict.
pub fn time_verdicts(accepts: impl Fn(&str) -> bool) {
    if argument(2) == "sift" {
        for_each_text(|text| print!("{}", if accepts(text) { 'y' } else { 'n' }));
    } else {
        time_texts(|text| accepts(text).into());
    }
}

/// The same texts, outside the timing.
pub fn for_each_text(check: impl Fn(&str)) {
    let input = std::fs::read_to_string(argument(1)).expect("the input");
    input.split_terminator('\0').for_each(check);
}

pub fn mix(sum: u64, value: u64) -> u64 {
    sum.wrapping_mul(31).wrapping_add(value)
}

fn time(pass: impl Fn() -> u64) {
    let (mut best, mut checksum) = (u64::MAX, 0);
    for _ in 0..argument(2).parse().expect("the number of passes") {
        let start = processor_time();
        checksum = black_box(black_box(&pass)());
        best = best.min(processor_time() - start);
    }
    println!("{best} {checksum}");
}

pub fn processor_time() -> u64 {
    // Linux brings the count up to date when the thread yields.
    std::thread::yield_now();
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat").expect("Linux's schedstat");
    counts.split(' ').next().and_then(|time| time.parse().ok()).expect("a time")
}

fn argument(index: usize) -> String {
    std::env::args().nth(index).expect("usage: PROGRAM INPUT PASSES")
}
