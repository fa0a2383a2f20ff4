//! The command line: arguments and printing.

mod analyze;
mod arguments;
mod cargo;
mod common;
mod files;
mod fmt;
mod generate;
mod import;
mod lex;
mod line_ends;
mod parse;
mod play;
mod sample;
mod test;
mod transform;
mod workbench;

#[cfg(fuzzing)]
pub use play::play_back;

use clap::{CommandFactory, Parser, Subcommand};
use common::With;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  gen calc.y -o parser.rs           Write a parser
  gen calc.y --lexer calc.l -v      With a flex scanner, and the report calc.output
  gen c-grammar.y --tree            A parser that returns a tree, from a grammar with C actions
  gen check calc.y --html           Explain the conflicts, and write calc.html
  gen cargo check                   Run Cargo, with rustc's messages shown in the grammar
  echo '1 + 2' | gen parse calc.y   Try a grammar without compiling
  gen play calc.y                   Edit it in the browser, and watch the tree

Exit status: 0 done, 1 a fault in the grammar or input, 2 wrong usage.";

/// yacc and lex for Rust: turns a Bison grammar or a flex scanner into one Rust file
#[derive(Parser)]
#[command(name = "gen", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    args_override_self = true
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    generate: With<generate::Args>,
}

#[derive(Subcommand)]
enum Command {
    Check(With<generate::CheckArgs>),
    Cargo(cargo::Args),
    Analyze(With<analyze::Args>),
    Parse(With<parse::Args>),
    Test(With<test::Args>),
    Play(With<play::Args>),
    Lex(With<lex::Args>),
    Transform(With<transform::Args>),
    Sample(With<sample::Args>),
    Fmt(With<fmt::Args>),
    Import(With<import::Args>),
    /// Run the language server, on standard input and output
    Lsp {
        /// Accepted, since some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

pub fn main(words: Vec<std::ffi::OsString>) -> ExitCode {
    let cli: Cli = arguments::read(words);
    match cli.command {
        None => cli.generate.run(generate::run),
        Some(Command::Check(args)) => args.run(generate::check),
        Some(Command::Cargo(args)) => cargo::run(args),
        Some(Command::Analyze(args)) => args.run(analyze::run),
        Some(Command::Parse(args)) => args.run(parse::run),
        Some(Command::Test(args)) => args.run(test::run),
        Some(Command::Play(args)) => args.run(play::run),
        Some(Command::Lex(args)) => args.run(lex::run),
        Some(Command::Transform(args)) => args.run(transform::run),
        Some(Command::Sample(args)) => args.run(sample::run),
        Some(Command::Fmt(args)) => args.run(fmt::run),
        Some(Command::Import(args)) => args.run(import::run),
        Some(Command::Lsp { .. }) => crate::lsp::serve(),
        Some(Command::Completions { shell }) => common::print(|out| {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "gen", &mut script);
            out.write_all(&script)
        }),
        Some(Command::Man) => {
            common::print(|out| clap_mangen::Man::new(Cli::command()).render(out))
        }
    }
}
