//! A prompt that feeds one push parser a line at a time.

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::collections::HashMap;
use std::io::{self, IsTerminal};

fn main() -> io::Result<()> {
    let mut parser = calc::Parser::new();
    let mut vars = HashMap::new();
    let prompt = || {
        if io::stdin().is_terminal() {
            eprint!("> ");
        }
    };
    prompt();
    for line in io::stdin().lines() {
        let line = line? + "\n";
        for token in calc::Lexer::new(&line) {
            if let Err(error) = parser.push(token, &mut vars) {
                eprintln!("column {}: {}", error.span().start + 1, error.locate(&line).message());
            }
        }
        prompt();
    }
    Ok(())
}
