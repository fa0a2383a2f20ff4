//! Lua text to the lossless tree of full_moon, which is written by hand.

mod runner;

fn main() {
    runner::time_verdicts(|text| std::hint::black_box(full_moon::parse(text)).is_ok());
}
