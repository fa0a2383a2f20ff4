//! Lexing speed beside logos and `flex -Cf`: `cargo run --release [-- FILE.json FILE.c …]`.
//!
//! The lexers take turns on one input, and each one's least processor time counts.

mod inputs;
mod peers;

use logos::Logos;
use std::ffi::c_long;
use std::hint::black_box;
use std::ops::Range;

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

mod c {
    include!(concat!(env!("OUT_DIR"), "/c.rs"));
}

type Flex = unsafe extern "C" fn(*mut u8, usize) -> u64;

unsafe extern "C" {
    /// The processor time so far, which POSIX counts in microseconds.
    safe fn clock() -> c_long;
    fn checksum_json(text: *mut u8, size: usize) -> u64;
    fn checksum_c(text: *mut u8, size: usize) -> u64;
}

const ROUNDS: usize = 40;

struct Language {
    lrgen: fn(&str) -> u64,
    logos: fn(&str) -> u64,
    flex: Flex,
}

const JSON: Language = Language {
    lrgen: |text| checksum(json::Lexer::new(text), |token| token as u64),
    logos: |text| checksum(peers::Json::lexer(text).spanned(), |token| token as u64),
    flex: checksum_json,
};

const C: Language = Language {
    lrgen: |text| checksum(c::Lexer::new(text), |token| token as u64),
    logos: |text| checksum(peers::C::lexer(text).spanned(), |token| token as u64),
    flex: checksum_c,
};

fn checksum<T, E>(
    tokens: impl Iterator<Item = (Result<T, E>, Range<usize>)>,
    kind: impl Fn(T) -> u64,
) -> u64 {
    let mut sum = 0u64;
    for (token, span) in tokens {
        let Ok(token) = token else { panic!("no token at byte {}", span.start) };
        sum = sum.wrapping_mul(3).wrapping_add(kind(token) + span.end as u64);
    }
    sum
}

fn main() {
    println!(
        "{:<24}{:>8}{:>8}{:>10}{:>10}{:>10}",
        "MB/s", "lrgen", "logos", "flex -Cf", "to logos", "to flex"
    );
    compare("JSON, indented", &JSON, &inputs::json(true));
    compare("JSON, compact", &JSON, &inputs::json(false));
    compare("JSON, numbers", &JSON, &inputs::numbers());
    compare("C", &C, &inputs::c());
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        compare(&path, if path.ends_with(".json") { &JSON } else { &C }, &text);
    }
}

fn compare(name: &str, language: &Language, text: &str) {
    let mut buffer = [text.as_bytes(), &[0, 0]].concat();
    let mut best = [c_long::MAX; 3];
    for _ in 0..ROUNDS {
        let sums = [0, 1, 2].map(|lexer| {
            let start = clock();
            let sum = match lexer {
                0 => (language.lrgen)(black_box(text)),
                1 => (language.logos)(black_box(text)),
                // SAFETY: the buffer is writable and ends in the two zeros that flex asks for.
                _ => unsafe { (language.flex)(buffer.as_mut_ptr(), buffer.len()) },
            };
            best[lexer] = best[lexer].min(clock() - start);
            sum
        });
        assert_eq!(sums, [sums[0]; 3], "the lexers disagree on {name}");
    }
    let [lrgen, logos, flex] = best.map(|time| text.len() as f64 / time as f64);
    println!(
        "{name:<24}{lrgen:>8.0}{logos:>8.0}{flex:>10.0}{:>10.2}{:>10.2}",
        lrgen / logos,
        lrgen / flex
    );
}
