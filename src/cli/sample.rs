//! `gen sample`.

use super::common::Common;
use std::process::ExitCode;

/// Print random sentences of a grammar
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|_job, _out| todo!())
}
