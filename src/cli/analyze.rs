//! `gen analyze`.

use super::common::Common;
use std::process::ExitCode;

/// Show NULL, FIRST, FOLLOW, the LL table and the grammar's classes
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|_job, _out| todo!())
}
