//! `gen lex`.

use super::common::Common;
use std::process::ExitCode;

/// Print the tokens of an input
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|_job, _out| todo!())
}
