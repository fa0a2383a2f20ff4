//! Ways to write a command line that people bring from Bison and Cargo, and that clap cannot describe.

use crate::diagnostics::WarningPolicy;
use clap::Parser;
use clap::error::{ContextKind, ErrorKind};
use std::ffi::OsString;

/// Reads the arguments, or ends the process with help or a usage error.
pub fn read<Cli: Parser>(mut words: Vec<OsString>) -> Cli {
    complete_warning_flags(&mut words);
    let error = match Cli::try_parse_from(&words) {
        Ok(cli) => return cli,
        Err(error) => error,
    };
    let mut command = Cli::command();
    // Flags may come before the command, as in `gen --color never check g.y`.
    if let Some(at) = (2..words.len()).find(|&at| command.find_subcommand(&words[at]).is_some())
        && command.find_subcommand(&words[1]).is_none()
        && error.kind() == ErrorKind::ArgumentConflict
    {
        words[1..=at].rotate_right(1);
        return Cli::parse_from(words);
    }
    // clap takes a second file name for a misplaced command.
    match error.get(ContextKind::InvalidSubcommand) {
        Some(word) if error.kind() == ErrorKind::ArgumentConflict => {
            let message = format!(
                "unexpected argument '{word}': gen takes one file\n\n  \
                 tip: name a scanner with '--lexer FILE', and write an optional value with '=', \
                 as in '--report=all'"
            );
            command.error(ErrorKind::UnknownArgument, message).exit()
        }
        _ => error.exit(),
    }
}

/// As in Bison, `-W` without a category is `-Wall`.
fn complete_warning_flags(words: &mut [OsString]) {
    let is_category = |word: &OsString| {
        word.to_str().is_some_and(|word| WarningPolicy::default().apply(word).is_ok())
    };
    for at in 1..words.iter().position(|word| word == "--").unwrap_or(words.len()) {
        if (words[at] == "-W" || words[at] == "--warnings")
            && !words.get(at + 1).is_some_and(is_category)
        {
            words[at] = "-Wall".into();
        }
    }
}
