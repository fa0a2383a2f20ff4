//! `gen parse`.

use super::common::Common;
use std::process::ExitCode;

/// Parse an input now, without compiling
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|_job, _out| todo!())
}
