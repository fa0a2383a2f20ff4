//! Text to a lossless tree, with repair unless the mode is `strict`.

#![allow(dead_code)]
mod frame;
mod parser;
mod runner;

fn main() {
    if frame::mode() == "strict" {
        frame::parse_all(|text| parser::parse(text), Result::is_ok);
    } else {
        frame::parse_all(|text| parser::parse_recovering(text), |(_, errors)| errors.is_empty());
    }
}
