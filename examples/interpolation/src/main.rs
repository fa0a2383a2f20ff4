//! Runs the script on standard input: `echo 'print "1 + 2 = ${1 + 2}";' | cargo run`.

use std::collections::HashMap;
use std::process::ExitCode;
use std::{fmt, io};

mod parser {
    include!(concat!(env!("OUT_DIR"), "/interpolation.rs"));
}

#[derive(Clone)]
enum Value {
    Number(i64),
    Text(String),
}

impl Value {
    fn add(self, other: Self) -> Result<Self, &'static str> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => {
                a.checked_add(b).map(Self::Number).ok_or("overflow")
            }
            (a, b) => Ok(Self::Text(format!("{a}{b}"))),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

fn main() -> io::Result<ExitCode> {
    match parser::parse(&io::read_to_string(io::stdin())?, &mut HashMap::new()) {
        Ok(output) => print!("{output}"),
        Err(error) => {
            eprintln!("{error}");
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
