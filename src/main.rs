//! The `gen` command.

fn main() -> std::process::ExitCode {
    lrgen::run_command()
}
