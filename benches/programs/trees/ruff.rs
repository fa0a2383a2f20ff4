//! Python to the syntax tree and the tokens of ruff, whose parser is written by hand.

#![allow(dead_code)]
mod frame;
mod runner;

fn main() {
    frame::parse_all(rustpython_ruff_python_parser::parse_module, Result::is_ok);
}
