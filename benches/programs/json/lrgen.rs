//! JSON text to a value, with the project's grammars/json.y.

mod parser;
mod runner;
use parser::Json;
include!("digest.rs");

fn main() {
    runner::time_texts(|text| digest(parser::parse(text).unwrap()));
}
