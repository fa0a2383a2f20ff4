//! Python to a lossless tree, with repair unless the mode is `strict`, and reparsed as one types.

#![allow(dead_code)]
mod frame;
mod parser;
mod runner;

fn main() {
    if frame::mode() == "strict" {
        frame::parse_all(|text| parser::parse(text), Result::is_ok);
    } else {
        frame::parse_or_type(
            |text| parser::parse_recovering(text),
            |(tree, _), text, key| tree.unwrap().reparse(text, key.offset..key.offset, 1),
            |(_, errors)| errors.is_empty(),
        );
    }
}
