//! Compiles a program, and runs or lists it.

use std::io::Write;
use std::process::ExitCode;

const USAGE: &str = "usage: compiler [-O] [--list] PROGRAM";

fn main() -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it.starts_with('-'));
    if paths.len() != 1 || flags.iter().any(|flag| flag != "-O" && flag != "--list") {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    }
    let has = |name: &str| flags.iter().any(|flag| flag == name);
    let Err(errors) = run(&paths[0], has("-O"), has("--list")) else { return ExitCode::SUCCESS };
    for error in errors {
        eprintln!("{error}");
    }
    ExitCode::FAILURE
}

fn run(path: &str, optimises: bool, lists: bool) -> Result<(), Vec<String>> {
    let failure = |why: String| vec![format!("{path}: {why}")];
    let text = std::fs::read_to_string(path).map_err(|why| failure(why.to_string()))?;
    let mut program = compiler::compile(&text)
        .map_err(|errors| Vec::from_iter(errors.iter().map(|error| format!("{path}:{error}"))))?;
    if optimises {
        compiler::optimise::optimise(&mut program);
    }
    if lists {
        print(&compiler::flow::listing(&program));
        return Ok(());
    }
    let lines = std::io::stdin().lines().map_while(Result::ok);
    let mut numbers =
        lines.flat_map(|line| Vec::from_iter(line.split_whitespace().map(str::parse)));
    let write = |number| print(&format!("{number}\n"));
    compiler::interpret::run(&program, || numbers.next()?.ok(), write).map(drop).map_err(failure)
}

/// Unlike `print!`, it ends quietly when the reader has gone.
fn print(text: &str) {
    if std::io::stdout().write_all(text.as_bytes()).is_err() {
        std::process::exit(1);
    }
}
