//! Timing: of the passes inside contestants, and of whole processes.

use crate::Result;
use crate::bench::{Bench, Folder};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The passes of a contestant in each round. The first warms its caches and its allocator.
const PASSES: &str = "3";

/// Runs the programs in turns on one input, and returns the time of a pass of each in nanoseconds.
/// One that is absent has no time. Unless all give one checksum, the run fails.
///
/// A shared machine changes its speed by a third from one second to the next, so best times from
/// different rounds do not compare. The first program's time is its median. Each other's is that,
/// times the median of their ratios within a round.
pub fn race<const N: usize>(
    bench: &Bench,
    programs: &[Option<PathBuf>; N],
    input: &Path,
) -> Result<[Option<f64>; N]> {
    race_in_modes(bench, programs.each_ref().map(|program| (program.as_deref(), "")), input)
}

/// The same, for programs that take one more argument, unless that is empty.
pub fn race_in_modes<const N: usize>(
    bench: &Bench,
    programs: [(Option<&Path>, &str); N],
    input: &Path,
) -> Result<[Option<f64>; N]> {
    let mut rounds = vec![[None; N]; bench.options.rounds];
    let mut first = None;
    for round in &mut rounds {
        for ((program, mode), best) in programs.into_iter().zip(round) {
            let Some(program) = program else { continue };
            let mode = Some(mode).filter(|mode| !mode.is_empty());
            let output = bench.run(Command::new(program).arg(input).arg(PASSES).args(mode))?;
            let (time, checksum) = output.trim().split_once(' ').ok_or("no checksum")?;
            let (other, expected) = first.get_or_insert((program, checksum.to_owned()));
            if checksum != expected {
                let sums = format!("{expected} from {other:?}, but {checksum} from {program:?}");
                return Err(format!("the checksums of {input:?} differ: {sums}").into());
            }
            *best = Some(time.parse::<f64>()?);
        }
    }
    let base = |round: &[Option<f64>; N]| round.iter().flatten().next().copied();
    let unit = median(rounds.iter().filter_map(base));
    Ok(std::array::from_fn(|index| {
        Some(unit? * median(rounds.iter().filter_map(|round| Some(round[index]? / base(round)?)))?)
    }))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The checksum that a contestant gives for an input.
pub fn checksum(bench: &Bench, program: &Path, input: &Path) -> Result<u64> {
    let output = bench.run(Command::new(program).arg(input).arg("1"))?;
    Ok(output.split_whitespace().last().ok_or("no checksum")?.parse()?)
}

/// What a process took, with its children.
#[derive(Clone)]
pub struct Cost {
    /// Processor time, user and system.
    pub seconds: f64,
    pub wall_seconds: f64,
    /// The peak of the largest process.
    pub megabytes: f64,
    /// Its standard error.
    pub messages: String,
}

/// Runs the commands in turns, and returns the least of each figure of each.
pub fn costs<const N: usize>(
    bench: &Bench,
    commands: [Command; N],
    rounds: usize,
) -> Result<[Cost; N]> {
    let worst = Cost {
        seconds: f64::MAX,
        wall_seconds: f64::MAX,
        megabytes: f64::MAX,
        messages: String::new(),
    };
    let mut least = [(); N].map(|()| worst.clone());
    let meter = meter(&mut bench.folder("measure")?)?;
    for _ in 0..rounds.min(bench.options.rounds) {
        for (command, least) in commands.iter().zip(&mut least) {
            let mut metered = Command::new(&meter);
            metered.arg(command.get_program()).args(command.get_args());
            let output = bench
                .output(metered.current_dir(command.get_current_dir().unwrap_or(&bench.root)))?;
            let printed = String::from_utf8_lossy(&output.stdout);
            let mut figures = printed.lines().last().unwrap_or_default().split(' ');
            let mut next = || figures.next().unwrap_or_default().parse::<f64>();
            *least = Cost {
                seconds: least.seconds.min(next()?),
                wall_seconds: least.wall_seconds.min(next()?),
                megabytes: least.megabytes.min(next()? * 1024.0 / 1e6),
                messages: String::from_utf8_lossy(&output.stderr).into(),
            };
        }
    }
    Ok(least)
}

/// The standard library cannot say what a child took, so a few lines of C do.
pub fn meter(folder: &mut Folder) -> Result<PathBuf> {
    folder.write("measure.c", include_str!("../programs/measure.c"))?;
    folder.build(&["gcc -O2 measure.c -o main"], "main")
}
