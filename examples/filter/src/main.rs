//! A lexer as a filter: `echo 'pages 3-7 -- or so...' | cargo run`.

use std::error::Error;
use std::io::{self, Write};

mod filter {
    include!(concat!(env!("OUT_DIR"), "/filter.rs"));
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = io::read_to_string(io::stdin())?;
    let mut lexer = filter::Lexer::new(&text);
    io::stdout().write_all(lexer.rewrite()?.as_bytes())?;
    eprintln!("the longest word has {} letters", lexer.longest_word);
    Ok(())
}
