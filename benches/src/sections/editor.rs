//! How long after an edit the language server's diagnostics come.

use crate::Result;
use crate::bench::Bench;
use crate::measure::costs;
use crate::table::{self, Goal, figure, ratio};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::time::{Duration, Instant};

const GOAL_MS: f64 = 200.0;
const EDITS: usize = 15;
const URI: &str = "untitled:postgres";

/// A name, the line that is typed at the top of the rules, and what the answer must hold.
const CASES: [(&str, &str, &str); 3] = [
    ("that leaves it right", "/* a comment */", r#""diagnostics":[]"#),
    ("with an undefined symbol", "a_expr: a_exp;", "undefined symbol"),
    ("with a conflict", "a_expr: a_expr '!' a_expr;", "•"),
];

pub fn run(bench: &Bench) -> Result<()> {
    let Some(path) = bench.corpus("postgres.y") else { return Ok(()) };
    let mut folder = bench.folder("editor")?;
    folder.copy("postgres.y", &path)?;
    let [bison] = costs(bench, [folder.command("bison postgres.y -o parser.c")], 3)?;
    let text = std::fs::read_to_string(path)?;
    let line = text.lines().position(|line| line == "%%").ok_or("no rules")? + 1;

    let mut server =
        folder.command("gen lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("no pipes")?;
    let mut editor = Editor { input, output: BufReader::new(output), version: 0 };
    editor.send(r#""id":1,"method":"initialize","params":{"capabilities":{}}"#)?;
    // Rust's escapes are JSON's, for a text of ASCII without control characters but line ends.
    let text = text.replacen("%%\n", "%%\n\n", 1);
    let item = format!(r#""uri":"{URI}","languageId":"yacc","version":0,"text":{text:?}"#);
    editor.send(&format!(
        r#""method":"textDocument/didOpen","params":{{"textDocument":{{{item}}}}}"#
    ))?;
    editor.diagnostics()?;

    table::heading(
        "In the editor",
        &format!(
            "Wall time from an edit to `gen lsp`'s diagnostics, over {EDITS} edits. \
             The goal is {GOAL_MS} ms. Processor time is all that the server spends on an edit. \
             Bison is run on the unedited file."
        ),
        &[
            "Edit of postgres.y",
            "Median ms",
            "Worst ms",
            "Processor ms",
            "Bison ms",
            "Time ratio",
            "Share of the goal",
        ],
    );
    for (name, typed, expected) in CASES {
        let (mut times, before) = (Vec::new(), processor_ms(server.id())?);
        for _ in 0..EDITS {
            // About the time between two keys.
            std::thread::sleep(Duration::from_millis(100));
            let start = Instant::now();
            let answer = editor.replace_line(line, typed)?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
            if !answer.contains(expected) {
                return Err(format!("no {expected} after the edit {name}: {answer:.500}").into());
            }
        }
        times.sort_by(f64::total_cmp);
        let (median, theirs) = (times[EDITS / 2], bison.wall_seconds * 1e3);
        let processor = (processor_ms(server.id())? - before) / EDITS as f64;
        let figures = [median, times[EDITS - 1], processor, theirs].map(figure);
        let ratios = [ratio(median, theirs, Goal::None), ratio(median, GOAL_MS, Goal::AtMost(1.0))];
        table::row([format!("One {name}")].into_iter().chain(figures).chain(ratios));
    }
    drop(editor);
    server.wait()?;
    Ok(())
}

/// The user and system time of a running process. Linux counts it in hundredths of a second.
fn processor_ms(process: u32) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat"))?;
    let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
    fields.skip(11).take(2).map(|ticks| Ok(ticks.parse::<f64>()? * 10.0)).sum()
}

struct Editor {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    version: usize,
}

impl Editor {
    fn send(&mut self, fields: &str) -> Result<()> {
        let body = format!(r#"{{"jsonrpc":"2.0",{fields}}}"#);
        Ok(self
            .input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// Returns the diagnostics of the new version.
    fn replace_line(&mut self, line: usize, text: &str) -> Result<String> {
        self.version += 1;
        let document = format!(r#"{{"uri":"{URI}","version":{}}}"#, self.version);
        let range = format!(
            r#"{{"start":{{"line":{line},"character":0}},"end":{{"line":{line},"character":999}}}}"#
        );
        let change = format!(r#"{{"range":{range},"text":{text:?}}}"#);
        self.send(&format!(
            r#""method":"textDocument/didChange","params":{{"textDocument":{document},"contentChanges":[{change}]}}"#
        ))?;
        self.diagnostics()
    }

    fn diagnostics(&mut self) -> Result<String> {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                if self.output.read_line(&mut header)? == 0 {
                    return Err("the server has ended".into());
                }
            }
            let length = header.trim_start_matches("Content-Length:").trim().parse()?;
            let mut body = String::new();
            self.output.by_ref().take(length).read_to_string(&mut body)?;
            if body.contains(&format!(r#""version":{}}}"#, self.version)) {
                return Ok(body);
            }
        }
    }
}
