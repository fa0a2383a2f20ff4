//! Runs a program from standard input, in a language with significant indentation and a soft
//! keyword:
//!
//! ```text
//! times = 2
//! repeat times times:
//!     print times + 1
//! ```

mod blocks {
    include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
}

use blocks::{Statement, Term};
use std::collections::HashMap;
use std::process::ExitCode;

#[derive(Default)]
struct Machine<'a> {
    variables: HashMap<&'a str, u64>,
    printed: Vec<u64>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, statements: &[Statement<'a>]) {
        for statement in statements {
            match statement {
                Statement::Set(name, sum) => drop(self.variables.insert(name, self.sum(sum))),
                Statement::Print(sum) => self.printed.push(self.sum(sum)),
                Statement::Repeat(count, body) => (0..self.sum(count)).for_each(|_| self.run(body)),
            }
        }
    }

    /// A variable starts out as 0.
    fn sum(&self, terms: &[Term]) -> u64 {
        let value = |term: &Term| match *term {
            Term::Number(number) => number,
            Term::Name(name) => self.variables.get(name).copied().unwrap_or(0),
            Term::Sum(ref terms) => self.sum(terms),
        };
        terms.iter().map(value).fold(0, u64::wrapping_add)
    }
}

fn run(text: &str) -> Result<Vec<u64>, String> {
    let mut machine = Machine::default();
    machine.run(&blocks::parse(text).map_err(|error| error.to_string())?);
    Ok(machine.printed)
}

fn main() -> ExitCode {
    let text = std::io::read_to_string(std::io::stdin()).map_err(|error| error.to_string());
    match text.and_then(|text| run(&text)) {
        Ok(printed) => {
            printed.iter().for_each(|number| println!("{number}"));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn blocks_end_where_the_indentation_does() {
    let text = "
times = 2
repeat times times:
    repeat 3 times:   # A comment.

        n = n + times
  # Another, at no depth.
    print n
repeat 1 times:
  repeat 1 times:
    repeat 1 times:
      print 7
print 8
repeat 1 times:
  repeat 1 times:
    print times";
    assert_eq!(run(text).unwrap(), [6, 12, 7, 8, 2]);
}

#[test]
fn a_line_goes_on_within_parentheses() {
    assert_eq!(run("repeat 2 times:\n    print (1 +\n  2\n        + 3)\n").unwrap(), [6, 6]);
}

#[test]
fn wrong_indentation_is_an_error() {
    let error = |text| run(text).unwrap_err();
    assert_eq!(
        error("repeat 1 times:\nprint 1"),
        r#"2:1: expected an indented block, found "print""#
    );
    assert_eq!(
        error("repeat 1 times:\n    print 1\n  print 2"),
        "3:3: no open block has this indentation"
    );
}
