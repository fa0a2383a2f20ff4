//! Timing: of the passes inside contestants, and of whole processes.

use crate::Result;
use crate::bench::Bench;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The passes of a contestant in each round. The first warms its caches and its allocator.
const PASSES: &str = "3";

/// Runs the programs in turns on one input, and returns the best pass of each in nanoseconds.
/// One that is absent has no time. Unless all give one checksum, the run fails.
pub fn race<const N: usize>(
    bench: &Bench,
    programs: &[Option<PathBuf>; N],
    input: &Path,
) -> Result<[Option<f64>; N]> {
    let mut best = [None; N];
    let mut first = None;
    for _ in 0..bench.options.rounds {
        for (program, best) in programs.iter().zip(&mut best) {
            let Some(program) = program else { continue };
            let output = bench.run(Command::new(program).arg(input).arg(PASSES))?;
            let (time, checksum) = output.trim().split_once(' ').ok_or("no checksum")?;
            let (other, expected) = first.get_or_insert((program, checksum.to_owned()));
            if checksum != expected {
                let sums = format!("{expected} from {other:?}, but {checksum} from {program:?}");
                return Err(format!("the checksums of {input:?} differ: {sums}").into());
            }
            *best = Some(time.parse::<f64>()?.min(best.unwrap_or(f64::MAX)));
        }
    }
    Ok(best)
}
