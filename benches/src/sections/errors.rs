//! Real files with wrong tokens: the messages beside luac's, and the repairs beside grmtools'.

use crate::bench::{Bench, Folder};
use crate::contestants::{RUNNER_RS, cargo, lrgen};
use crate::table::{self, figure};
use crate::{Result, real_files};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A larger file would only time the parser.
const LARGEST_FILE: u64 = 200_000;

const LRPAR: &str = r#"[dependencies]
cfgrammar = "=0.15.0"
lrlex = "=0.15.0"
lrpar = "=0.15.0"
lrtable = "=0.15.0""#;

/// What a parser made of one broken file. A peer tells only the first three things.
#[derive(Default)]
struct Outcome {
    has_value: bool,
    errors: usize,
    milliseconds: f64,
    /// The line of the first error's opener, or 0.
    opener: String,
    message: String,
    edits: usize,
    is_restored: bool,
}

pub fn run(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    for (language, packages) in
        [("lua", real_files::LUA_PACKAGES), ("json", real_files::JSON_PACKAGES)]
    {
        let mut folder = bench.folder(&format!("errors-{language}"))?;
        let list = list(bench, language, packages)?;
        let program = ours(bench, &mut folder, language)?;
        let peer = bench.options.peers.has("lrpar").then(|| lrpar(bench)).transpose()?;
        let grammar = folder.run("gen transform parser.y --to reduced")?;
        let grammar = folder.write("plain.y", for_grmtools(&grammar))?;
        for faults in [1, 3] {
            let broken = bench.folder(&format!("errors-{language}/broken-{faults}"))?.path;
            let printed = bench.run(
                Command::new(&program).args([&list, &broken]).args(["1", &faults.to_string()]),
            )?;
            let (lines, valid) = printed.trim_end().rsplit_once('\n').ok_or("no broken file")?;
            let outcomes = read(lines)?;
            let name = format!("{language}, {faults} wrong");
            rows.push(recovery_row(&name, "lrgen", faults, &outcomes));
            if let Some(peer) = &peer {
                let run = |folder: &Path| {
                    let count = outcomes.len().to_string();
                    read(&bench.run(Command::new(peer).args([&grammar, folder]).arg(count))?)
                };
                if faults == 1 && run(&broken.join("whole"))?.iter().any(|it| it.errors > 0) {
                    return Err(format!("lrpar refuses valid {language} files").into());
                }
                rows.push(recovery_row(&name, "CPCT+", faults, &run(&broken)?));
            }
            if faults == 1 {
                messages(language, &outcomes, &broken, valid)?;
            }
        }
    }
    table::heading(
        "Repair",
        "Of 1,000 broken files, those that give a value and those with as many errors as wrong tokens. \
         The goals for one wrong token are 1,000, 920, and 10 ms. lrgen's time includes lexing and \
         the tree; CPCT+ is given tokens and builds nothing. A file is restored if the repaired \
         tokens are of the same kinds as the original's.",
        &[
            "Input",
            "Parser",
            "Value",
            "Errors exact",
            "All errors",
            "Median ms",
            "99th percentile ms",
            "At most 2 edits an error",
            "Restored",
        ],
    );
    rows.into_iter().for_each(table::row);
    Ok(())
}

/// A file that lists the language's files.
fn list(bench: &Bench, language: &str, packages: &str) -> Result<PathBuf> {
    let mut files = real_files::given_or_packaged(bench, language, packages)?;
    files.retain(|path| path.metadata().is_ok_and(|it| it.len() <= LARGEST_FILE));
    let lines = String::from_iter(files.iter().map(|path| format!("{}\n", path.display())));
    bench.folder("inputs")?.write(&format!("{language}-files"), lines)
}

fn ours(bench: &Bench, folder: &mut Folder, language: &str) -> Result<PathBuf> {
    folder.copy("parser.y", &bench.root.join(format!("grammars/{language}.y")))?;
    folder.copy("lua.l", &bench.root.join("grammars/lua.l"))?;
    let parser =
        folder.run("gen parser.y -D parse.error=explained -D parse.recovery=repair -o -")?;
    folder.write("parser.rs", parser)?;
    folder.write("main.rs", include_str!("../../programs/errors/lrgen.rs"))?;
    folder.write("runner.rs", RUNNER_RS)?;
    folder.copy("random.rs", &bench.root.join("src/support/random.rs"))?;
    folder.build(&[lrgen::COMPILE], "main")
}

fn lrpar(bench: &Bench) -> Result<PathBuf> {
    let mut folder = bench.folder("errors-lrpar")?;
    folder.write("main.rs", include_str!("../../programs/errors/lrpar.rs"))?;
    folder.write("lexer.rs", include_str!("../../programs/lrpar.rs"))?;
    folder.write("runner.rs", RUNNER_RS)?;
    cargo(&mut folder, LRPAR)
}

/// The same rules and precedence, with `%inline` symbols and optional parts written out, as gen
/// would do. There a token is known by the text in its quotes, so no nonterminal may be called so.
fn for_grmtools(grammar: &str) -> String {
    let (declarations, rules) = grammar.split_once("\n%%\n").unwrap_or_default();
    let words = Vec::from_iter(rules.split_whitespace());
    let rules: Rules = words
        .split(|&word| word == ";")
        .filter_map(|rule| match rule {
            [name, _, body @ ..] => Some((*name, body.split(|&word| word == "|").collect())),
            _ => None,
        })
        .collect();
    let is_inline = |name: &str| {
        name.ends_with("_opt") || declarations.lines().any(|it| it == format!("%inline {name}"))
    };
    let mut text = String::new();
    for line in declarations.lines() {
        match line.split_once(' ') {
            Some(("%left" | "%right" | "%nonassoc", _)) => text += &format!("{line}\n"),
            Some(("%precedence", tokens)) => text += &format!("%nonassoc {tokens}\n"),
            Some(("%start", name)) => text += &format!("%start rule_{name}\n"),
            _ => {}
        }
    }
    text += "%%\n";
    for name in rules.iter().map(|rule| rule.0).filter(|name| !is_inline(name)) {
        text += &format!("rule_{name}:{};\n", written_out(&rules, name, &is_inline).join(" |"));
    }
    text
}

/// Each nonterminal, with the words of its alternatives.
type Rules<'a> = Vec<(&'a str, Vec<&'a [&'a str]>)>;

fn written_out(rules: &Rules, name: &str, is_inline: &dyn Fn(&str) -> bool) -> Vec<String> {
    let alternatives = |name: &str| rules.iter().find(|rule| rule.0 == name).map(|rule| &rule.1);
    let mut all = Vec::new();
    for words in alternatives(name).into_iter().flatten() {
        let mut texts = vec![String::new()];
        for &word in words.iter().filter(|&&word| word != "%empty") {
            let ends = match alternatives(word) {
                Some(_) if is_inline(word) => written_out(rules, word, is_inline),
                Some(_) => vec![format!(" rule_{word}")],
                None => vec![format!(" {word}")],
            };
            let longer = texts.iter().flat_map(|it| ends.iter().map(move |end| it.clone() + end));
            texts = longer.collect();
        }
        all.extend(texts);
    }
    all
}

fn read(lines: &str) -> Result<Vec<Outcome>> {
    let outcome = |line: &str| -> Result<Outcome> {
        let mut cells = line.split('\t');
        let mut next = || cells.next().unwrap_or("0");
        Ok(Outcome {
            has_value: next() == "true",
            errors: next().parse()?,
            milliseconds: next().parse::<f64>()? / 1e6,
            opener: next().into(),
            message: next().into(),
            edits: next().parse()?,
            is_restored: next() == "true",
        })
    };
    lines.lines().map(outcome).collect()
}

fn percentile(values: impl Iterator<Item = f64>, percent: usize) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[(values.len() * percent).div_ceil(100) - 1]
}

fn recovery_row(input: &str, parser: &str, faults: usize, outcomes: &[Outcome]) -> Vec<String> {
    let count = |holds: &dyn Fn(&Outcome) -> bool| {
        outcomes.iter().filter(|it| holds(it)).count().to_string()
    };
    let time = |percent| figure(percentile(outcomes.iter().map(|it| it.milliseconds), percent));
    let own = |cell: String| if parser == "lrgen" { cell } else { "–".into() };
    vec![
        input.into(),
        parser.into(),
        count(&|it| it.has_value),
        count(&|it| it.has_value && it.errors == faults),
        outcomes.iter().map(|it| it.errors).sum::<usize>().to_string(),
        time(50),
        time(99),
        own(count(&|it| it.edits <= 2 * it.errors)),
        own(count(&|it| it.is_restored)),
    ]
}

/// `valid` is the line with the times for the unbroken files.
fn messages(language: &str, outcomes: &[Outcome], broken: &Path, valid: &str) -> Result<()> {
    let valid: Vec<f64> =
        valid.split('\t').map(str::parse).collect::<std::result::Result<_, _>>()?;
    let note = format!(
        "The first error of each of {} broken copies of {} files.",
        outcomes.len(),
        valid[0]
    );
    table::heading(&format!("Messages for {language}"), &note, &["Measure", "Result", "Goal"]);
    let row = |cells: [&str; 3]| table::row(cells.map(String::from));
    let lengths = outcomes.iter().map(|it| it.message.chars().count() as f64);
    row(["Median length, with the place", &percentile(lengths, 50).to_string(), "≤ 70"]);
    row([
        "Valid files: time of `parse_recovering` over that of `parse`",
        &figure(valid[2] / valid[1]),
        "",
    ]);
    if language != "lua" {
        return Ok(());
    }
    let (mut tokens, mut openers, mut marked) = ([0, 0], [0, 0], [0, 0]);
    for (number, ours) in outcomes.iter().enumerate() {
        let luac = Command::new("luac5.4")
            .arg("-p")
            .arg(format!("{number}.txt"))
            .current_dir(broken)
            .output();
        let luac =
            String::from_utf8_lossy(&luac.map_err(|error| format!("luac5.4: {error}"))?.stderr)
                .into_owned();
        // luac5.4: 7.txt:12: ')' expected (to close '(' at line 11) near 'end'
        let text = luac.splitn(3, ": ").last().unwrap_or_default();
        let Some((wanted, rest)) =
            text.split(" near ").next().and_then(|it| it.split_once(" expected"))
        else {
            continue;
        };
        let named = ours.message.split(", found ").next().unwrap_or_default();
        let named = named.split(" to close ").next().unwrap_or_default().replace('"', "'");
        let is_named = |token| match token {
            "<name>" => named.contains("a name"),
            "<eof>" => named.contains("end of input"),
            _ => named.contains(token),
        };
        if wanted.starts_with(['\'', '<']) {
            tokens[usize::from(wanted.split(" or ").any(is_named))] += 1;
        }
        if let Some((_, line)) = rest.split_once(" at line ") {
            let line = line.trim_end_matches(')');
            let rendered = std::fs::read_to_string(broken.join(format!("{number}.errors")))?;
            openers[usize::from(line == ours.opener)] += 1;
            marked[usize::from(marks_opener(&rendered, line))] += 1;
        }
    }
    let share = |[missed, met]: [usize; 2]| format!("{met} of {}", met + missed);
    row(["A token that luac names is named", &share(tokens), "90%"]);
    row(["The opener that luac names is marked by `render`", &share(marked), "90%"]);
    row(["It is also the one in the message", &share(openers), ""]);
    Ok(())
}

/// Whether the first of the rendered errors marks an opener on this line.
fn marks_opener(rendered: &str, line: &str) -> bool {
    let lines = Vec::from_iter(rendered.lines().take_while(|it| !it.is_empty()));
    lines.windows(2).any(|pair| {
        pair[0].trim_start().starts_with(&format!("{line} |")) && pair[1].contains("- this ")
    })
}
