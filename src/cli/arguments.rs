//! Ways to write a command line that people bring from Bison and Cargo, and that clap cannot describe.
//!
//! Bison reads its flags with `getopt_long`: a long flag may be cut short, an optional value may be
//! glued to its letter, and of two flags that disagree the later wins. Such words are spelt out
//! before clap sees them: `-vgx.gv --verb` becomes `--report=states --graph=x.gv --report=states`.

use super::common::Color;
use crate::diagnostics::WarningPolicy;
use crate::options::ReportParts;
use crate::support::visible::visible;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command, Parser, ValueEnum};
use std::ffi::OsString;
use std::path::Path;

/// Bison's flags that gen has no use for, with what to do instead.
const REFUSED: [(&str, &str, &str); 7] = [
    ("-L", "--language", "gen writes only Rust"),
    ("-S", "--skeleton", "'--algorithm' chooses the kind of parser"),
    ("-x", "--xml", "'gen analyze --format json' and '--html' give the analysis to tools"),
    ("-u", "--update", "gen leaves the grammar as it is"),
    ("-f", "--feature", "messages always quote the grammar; '--message-format json' has fixes"),
    ("-M", "--file-prefix-map", "the output holds no absolute path"),
    ("", "--style", "'--color' turns colours on or off"),
];

/// Reads the arguments, or ends the process with help or a usage error.
pub fn read<Cli: Parser>(mut words: Vec<OsString>) -> Cli {
    let mut command = Cli::command();
    command.build();
    let parse = |words: &[OsString]| Cli::try_parse_from(spell_out(&command, words));
    let mut parsed = parse(&words);
    // Flags may come before the command, as in `gen --color never check g.y`.
    if let Some(at) = (2..words.len()).find(|&at| command.find_subcommand(&words[at]).is_some())
        && command.find_subcommand(&words[1]).is_none()
        && parsed.as_ref().is_err_and(|error| error.kind() == ErrorKind::ArgumentConflict)
    {
        words[1..=at].rotate_right(1);
        parsed = parse(&words);
    }
    parsed.unwrap_or_else(|error| reword(error, &mut command).exit())
}

fn reword(error: clap::Error, command: &mut Command) -> clap::Error {
    let quoted = |kind| error.get(kind).map(|word| visible(&word.to_string()).into_owned());
    let message = match error.kind() {
        // clap takes a second file name for a misplaced command.
        ErrorKind::ArgumentConflict => quoted(ContextKind::InvalidSubcommand).map(|word| {
            format!(
                "unexpected argument '{word}': gen takes one file\n\n  \
                 tip: name a scanner with '--lexer FILE', and write an optional value with '=', \
                 as in '--graph=FILE'"
            )
        }),
        ErrorKind::UnknownArgument => quoted(ContextKind::InvalidArg).and_then(|flag| {
            let (.., tip) = REFUSED.iter().find(|known| known.0 == flag || known.1 == flag)?;
            Some(format!("gen does not have Bison's '{flag}'\n\n  tip: {tip}"))
        }),
        _ => None,
    };
    message.map_or(error, |message| command.error(ErrorKind::UnknownArgument, message))
}

/// The words with each known flag in its plainest form. What is unknown is left for clap to refuse.
fn spell_out(top: &Command, words: &[OsString]) -> Vec<OsString> {
    let subcommand = words.get(1).and_then(|word| top.find_subcommand(word));
    let command = subcommand.unwrap_or(top);
    // `gen cargo` hands its words on to another program, so they stay as they are.
    if command.get_positionals().any(Arg::is_trailing_var_arg_set) {
        return words.to_vec();
    }
    let (head, rest) = words.split_at(words.len().min(1 + usize::from(subcommand.is_some())));
    let (mut plain, mut rest) = (head.to_vec(), rest.iter().peekable());
    while let Some(word) = rest.next() {
        if word == "--" {
            plain.extend([word].into_iter().chain(rest).cloned());
            break;
        }
        let Some(flags) = word.to_str().and_then(|word| flags_in(command, word)) else {
            plain.push(word.clone());
            continue;
        };
        for (flag, glued) in flags {
            let id = flag.get_id().as_str();
            let mut value = glued.map(OsString::from);
            if value.is_none() {
                value = rest.next_if(|next| takes_next(flag, next)).cloned();
            }
            let (name, value) = match (id, value) {
                ("verbose", None) => ("--report".into(), Some("states".into())),
                ("short_report", value @ Some(_)) => ("--report".into(), value),
                ("warnings", None) => (name_of(flag), Some("all".into())),
                ("color", None) => (name_of(flag), Some("always".into())),
                (_, value) => (name_of(flag), value),
            };
            let mut word = OsString::from(name);
            if let Some(value) = value {
                word.extend(["=".as_ref(), value.as_os_str()]);
            }
            plain.push(word);
            plain.extend((id == "yacc").then(|| "--warnings=yacc".into()));
        }
    }
    plain
}

fn name_of(flag: &Arg) -> String {
    match (flag.get_long(), flag.get_short()) {
        (Some(long), _) => format!("--{long}"),
        (None, short) => format!("-{}", short.expect("a flag has a name")),
    }
}

/// The flags that one word names, each with the value that is glued to it.
fn flags_in<'a>(command: &'a Command, word: &'a str) -> Option<Vec<(&'a Arg, Option<&'a str>)>> {
    if let Some(long) = word.strip_prefix("--") {
        let (name, value) = long.split_once('=').map_or((long, None), |(a, b)| (a, Some(b)));
        return Some(vec![(by_prefix(command, name)?, value)]);
    }
    // `-h` stays as it is, since `--help` prints the long help.
    let mut letters =
        word.strip_prefix('-').filter(|rest| !rest.is_empty() && *rest != "h")?.chars();
    let mut flags = Vec::new();
    while let Some(letter) = letters.next() {
        let (flag, rest) = (by_letter(command, letter)?, letters.as_str());
        let is_value = match flag.get_action().takes_values() {
            // `-gv` is two flags, but `-gout.gv` is not `-g -o ut.gv`.
            true if flag.is_require_equals_set() => !are_flags(command, rest),
            true => !rest.is_empty(),
            false => false,
        };
        if is_value {
            flags.push((flag, Some(rest.strip_prefix('=').unwrap_or(rest))));
            break;
        }
        flags.push((flag, None));
    }
    Some(flags)
}

/// Whether each letter is a flag, and none but the last needs a value.
fn are_flags(command: &Command, letters: &str) -> bool {
    letters.char_indices().all(|(at, letter)| {
        by_letter(command, letter)
            .is_some_and(|flag| !needs_value(flag) || at + letter.len_utf8() == letters.len())
    })
}

fn needs_value(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// Whether the word after a flag is its value. Where Bison's flag needs no value, the next word
/// counts only if it is a valid one, since it may be the grammar's name.
fn takes_next(flag: &Arg, next: &OsString) -> bool {
    let word = next.to_str().unwrap_or_default();
    match flag.get_id().as_str() {
        "warnings" => WarningPolicy::default().apply(word).is_ok(),
        "color" => Color::from_str(word, false).is_ok(),
        "report" => ReportParts::read(word).is_ok() && !Path::new(next).is_file(),
        _ => needs_value(flag) && (word == "-" || !word.starts_with('-')),
    }
}

fn by_letter(command: &Command, letter: char) -> Option<&Arg> {
    command.get_arguments().find(|flag| {
        flag.get_short() == Some(letter)
            || flag.get_all_short_aliases().is_some_and(|aliases| aliases.contains(&letter))
    })
}

/// The flag of that name, or else the only one whose name begins so.
fn by_prefix<'a>(command: &'a Command, prefix: &str) -> Option<&'a Arg> {
    let matching = |is_meant: &dyn Fn(&str) -> bool| {
        Vec::from_iter(command.get_arguments().filter(|flag| {
            flag.get_long()
                .into_iter()
                .chain(flag.get_all_aliases().unwrap_or_default())
                .any(is_meant)
        }))
    };
    match (&matching(&|name| name == prefix)[..], &matching(&|name| name.starts_with(prefix))[..]) {
        (&[flag], _) | (_, &[flag]) => Some(flag),
        _ => None,
    }
}
