//! `gen transform`.

use super::common::Common;
use std::process::ExitCode;

/// Print an equivalent grammar
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|_job, _out| todo!())
}
