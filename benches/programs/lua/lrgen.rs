//! Lua text to a tree, with the project's grammars/lua.y.

mod parser;
mod runner;

fn main() {
    runner::time_verdicts(|text| std::hint::black_box(parser::parse(text)).is_ok());
}
