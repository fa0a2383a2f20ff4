//! `ECHO` and `%option debug`, which need `std`.

use super::error::Cause;

extern crate std;

pub use std::io::{Write, stdout};

pub fn print(text: &[u8]) -> Result<(), Cause> {
    Ok(stdout().write_all(text)?)
}

/// The line that `%option debug` prints for a match.
pub fn trace(line: Option<usize>, text: &[u8]) {
    let rule = line.map_or("default rule".into(), |line| alloc::format!("rule at line {line}"));
    let text = alloc::string::String::from_utf8_lossy(text);
    let _ = writeln!(std::io::stderr(), "--accepting {rule} ({text:?})");
}
