//! A gigabyte through a pipe, into programs that may have 100 MB of address space.

use crate::bench::Bench;
use crate::contestants::{fill, lrgen};
use crate::inputs::{REALISTIC_LONG, TOKENS};
use crate::measure::meter;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;
use crate::{Result, texts};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BYTES: usize = 1_000_000_000;
const CAP_KIB: usize = 100_000_000 / 1024;

const FILTER: &str = include_str!("../../programs/streams/filter.l");
const GRAMMAR: &str = include_str!("../../programs/streams/json.y");
const SCANNER: &str = include_str!("../../programs/lexing/json.l");
const FLEX: &str = "flex -Cf -8 -o lexer.c lexer.l";

const READER: &str = "std::io::BufReader::with_capacity(1 << 16, std::io::stdin())";
const RUST_MAINS: [&str; 2] = [
    "let mut count = 0u64; for (token, _) in json::Lexer::from_reader(«reader») { token.unwrap(); count += 1; }",
    "let mut count = 0; json::parse_reader(«reader», &mut count).unwrap();",
];
const C_MAINS: [&str; 2] = ["while (yylex()) count++;", "if (yyparse(&count)) return 1;"];

pub fn run(bench: &Bench) -> Result<()> {
    let workload = Workload::own(bench, "json")?;
    let records = workload.sentences(bench, REALISTIC_LONG, TOKENS)?;
    let (json, c) = (
        texts::json::spell(&workload.grammar, &records, false).replace('\0', "\n") + "\n",
        texts::c::program(),
    );
    table::heading(
        "Streams",
        "Megabytes a second of processor time, and peak megabytes, for 1 GB from a pipe.",
        &["Program", "lrgen", "flex -Cf", "× flex", "lrgen's peak", "flex's peak"],
    );
    let programs = [
        ("filter by yyout", filter(bench, "yyout", ["write!(yyout, ", ")?;"])?, &c),
        ("filter by print!", filter(bench, "print", ["print!(", ");"])?, &c),
        ("JSON lexer", counter(bench, "lexer", 0)?, &json),
        ("JSON parser", counter(bench, "parser", 1)?, &json),
    ];
    let meter = meter(&mut bench.folder("measure")?)?;
    for (name, programs, text) in programs {
        let (mut best, mut sums) = ([None; 2], Vec::new());
        for _ in 0..bench.options.rounds.min(2) {
            for (program, best) in programs.iter().zip(&mut best) {
                let Some(program) = program else { continue };
                let (speed, peak, sum) = feed(&meter, program, text)?;
                *best = Some((speed.max(best.map_or(0.0, |(speed, _)| speed)), peak));
                sums.push(sum);
            }
        }
        if sums.iter().any(|sum| *sum != sums[0]) {
            return Err(format!("the outputs of the {name} differ").into());
        }
        let (speeds, peaks) = (best.map(|it| Some(it?.0)), best.map(|it| Some(it?.1)));
        let ratio = ratio(speeds[0], speeds[1], Goal::AtLeast(1.0));
        table::row(
            [name.into()]
                .into_iter()
                .chain(speeds.map(figure))
                .chain([ratio])
                .chain(peaks.map(figure)),
        );
    }
    Ok(())
}

/// `put` is what stands before and after a string to print it in Rust.
fn filter(bench: &Bench, name: &str, put: [&str; 2]) -> Result<[Option<PathBuf>; 2]> {
    let scanner = |[put, end]: [&str; 2]| fill(FILTER, &[("put", put), ("end", end)]);
    let mut ours = bench.folder(&format!("streams-{name}-lrgen"))?;
    ours.write("lexer.l", scanner(put))?;
    ours.write("main.rs", ours.run("gen lexer.l -o -")?)?;
    let flex = || {
        let mut folder = bench.folder("streams-filter-flex")?;
        folder.write("lexer.l", scanner(["fputs(", ", yyout);"]))?;
        folder.build(&[FLEX, "gcc -O2 lexer.c -o main"], "main")
    };
    Ok([
        Some(ours.build(&[lrgen::COMPILE], "main")?),
        bench.options.peers.has("flex").then(flex).transpose()?,
    ])
}

/// A program that counts in JSON, by one of the mains.
fn counter(bench: &Bench, name: &str, main: usize) -> Result<[Option<PathBuf>; 2]> {
    let mut ours = bench.folder(&format!("streams-{name}-lrgen"))?;
    ours.write("lexer.l", format!("%option stream\n{SCANNER}"))?;
    ours.write("json.y", fill(GRAMMAR, &[("parameter", "count: &mut u64")]))?;
    ours.write("json.rs", ours.run("gen json.y --lexer lexer.l -o -")?)?;
    let body = fill(RUST_MAINS[main], &[("reader", READER)]);
    ours.write("main.rs", format!("mod json;\nfn main() {{ {body} println!(\"{{count}}\"); }}"))?;
    let flex = || {
        let mut folder = bench.folder(&format!("streams-{name}-flex"))?;
        folder.write("lexer.l", SCANNER)?;
        folder.write("json.y", fill(GRAMMAR, &[("parameter", "long *count")]))?;
        let head = "static int yylex(void);\n#define YY_DECL static int yylex(void)\n#define yyerror(...)\n\
                    #include \"json.c\"\n#include \"lexer.c\"\n";
        let body = C_MAINS[main];
        folder.write(
            "main.c",
            format!("{head}int main(void) {{ long count = 0; {body} printf(\"%ld\\n\", count); }}"),
        )?;
        folder.build(&[FLEX, "bison -o json.c json.y", "gcc -O2 main.c -o main"], "main")
    };
    Ok([
        Some(ours.build(&[lrgen::COMPILE], "main")?),
        bench.options.peers.has("flex").then(flex).transpose()?,
    ])
}

/// Writes `text` to `program` again and again. Returns its speed, its peak and a checksum of its output.
fn feed(meter: &Path, program: &Path, text: &str) -> Result<(f64, f64, u64)> {
    let mut command = Command::new(meter);
    command.args(["sh", "-c", &format!("ulimit -v {CAP_KIB} && exec \"$0\"")]).arg(program);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let (copies, mut output) =
        (BYTES.div_ceil(text.len()), BufReader::with_capacity(1 << 16, output));
    let (mut sum, mut last, mut line) = (0u64, Vec::new(), Vec::new());
    std::thread::scope(|scope| {
        scope.spawn(move || (0..copies).try_for_each(|_| input.write_all(text.as_bytes())));
        // The last line is the meter's.
        while output.read_until(b'\n', &mut line)? > 0 {
            sum = sum.wrapping_mul(31).wrapping_add(last.iter().map(|&byte| u64::from(byte)).sum());
            std::mem::swap(&mut last, &mut line);
            line.clear();
        }
        std::io::Result::Ok(())
    })?;
    if !child.wait()?.success() {
        return Err(format!("{program:?} failed").into());
    }
    let figures: Vec<f64> = String::from_utf8(last)?
        .split_whitespace()
        .map(str::parse)
        .collect::<std::result::Result<_, _>>()?;
    Ok(((copies * text.len()) as f64 / 1e6 / figures[0], figures[2] * 1024.0 / 1e6, sum))
}
