//! Measures lrgen beside its peers and prints Markdown tables. README.md has the method.

mod arguments;
mod bench;
mod contestants;
mod grammar;
mod inputs;
mod languages;
mod measure;
mod mistakes;
mod options;
mod phrases;
mod random;
mod real_files;
mod sampler;
mod sections;
mod table;
mod texts;
mod workloads;

use bench::Bench;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    if std::env::args().any(|argument| argument == "--help" || argument == "-h") {
        println!("{}", arguments::usage());
        return ExitCode::SUCCESS;
    }
    let options = match arguments::parse(std::env::args().skip(1)) {
        Ok(options) => options,
        Err(error) => {
            eprintln!("error: {error}\n\n{}", arguments::usage());
            return ExitCode::from(2);
        }
    };
    match Bench::new(options).and_then(|bench| sections::run(&bench)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
