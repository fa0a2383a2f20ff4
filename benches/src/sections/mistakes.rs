//! Real files with one everyday mistake each: where the first error is, and what the repair does.

use crate::bench::{Bench, Folder};
use crate::contestants::{fill, lrgen};
use crate::languages::Language;
use crate::mistakes::cases::{Case, Judge, numbers};
use crate::mistakes::plan::{self, Plan};
use crate::random::Random;
use crate::table::{self, Goal, figure, ratio};
use crate::{Result, real_files};
use std::fmt::Write;
use std::process::Command;

/// Everyday files are no larger.
const LARGEST_FILE: usize = 100_000;

/// A case, and what our parser made of it.
struct Outcome<'a> {
    case: Case<'a>,
    /// The line that `render` gives for the first error, and that of its opener.
    lines: Vec<usize>,
    errors: usize,
    untouched: usize,
    lost: usize,
    is_restored: bool,
    has_help: bool,
    milliseconds: f64,
    message: String,
    repair: String,
}

impl Outcome<'_> {
    fn is_on_line(&self) -> bool {
        self.lines.contains(&self.case.line())
    }

    /// Nothing could restore a file that is cut off.
    fn can_be_restored(&self) -> bool {
        self.case.kind != "cut"
    }

    fn misses(&self) -> Vec<String> {
        let misses = [
            (!self.is_on_line()).then(|| "on another line".into()),
            (self.errors != 1).then(|| format!("{} errors", self.errors)),
            (self.lost > 0).then(|| format!("{} definitions lost", self.lost)),
            (self.can_be_restored() && !self.is_restored).then(|| "not restored".into()),
        ];
        misses.into_iter().flatten().collect()
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    let mut chosen = Language::ALL.into_iter().filter(|it| bench.options.languages.has(it.name()));
    chosen.try_for_each(|language| run_language(bench, language))
}

fn run_language(bench: &Bench, language: Language) -> Result<()> {
    let Some(mut folder) = language.prepare(bench, "mistakes")? else { return Ok(()) };
    let main = include_str!("../../programs/mistakes/lrgen.rs.in");
    folder.write("main.rs", fill(main, &[("arguments", language.arguments())]))?;
    let (program, plan) = (folder.build(&[lrgen::COMPILE], "main")?, plan::of(language));
    let judge = Judge { bench, plan: &plan, program: &program };
    let mut sources = language.sources(bench)?;
    judge.keep_valid(&mut sources)?;
    let everyday = sources.iter().filter(|it| it.text.len() - it.own_start <= LARGEST_FILE);
    let everyday = Vec::from_iter(everyday);
    if everyday.is_empty() {
        return Err(format!("no valid {} file", language.name()).into());
    }
    let mut outcomes = measure(&judge, judge.everyday(&everyday)?)?;
    print_kinds(language, &plan, everyday.len(), &outcomes);
    if language == Language::Python {
        let all = Vec::from_iter(&sources);
        let cases = judge.break_each(&all, "bracket", plan::CLOSER, &mut Random::default())?;
        let brackets = measure(&judge, cases)?;
        let with_one = brackets.iter().filter(|it| it.errors == 1).count();
        println!(
            "\nWith one closing bracket removed, {with_one} of {} files give exactly one error, \
             which is a share of {}.",
            brackets.len(),
            ratio(with_one as f64, brackets.len() as f64, Goal::AtLeast(0.95))
        );
        outcomes.extend(brackets.into_iter().filter(|it| it.errors != 1));
    }
    list_misses(&mut folder, &outcomes)
}

fn measure<'a>(judge: &Judge, cases: Vec<Case<'a>>) -> Result<Vec<Outcome<'a>>> {
    let texts = Vec::from_iter(cases.iter().flat_map(|case| {
        let replaced = &case.mistake.replaced;
        let replaced = format!("{} {}", replaced.start, replaced.end);
        [case.source.text.clone(), case.broken.clone(), replaced]
    }));
    let input = real_files::write_input_for(judge.bench, judge.program, &texts)?;
    let mut command = Command::new(judge.program);
    let printed =
        judge.bench.run(command.arg(input).arg("measure").args(judge.plan.definitions))?;
    let outcome = |(case, line): (Case<'a>, &str)| {
        let mut cells = line.split('\t');
        let mut next = || cells.next().unwrap_or_default();
        Ok(Outcome {
            case,
            lines: numbers(next())?,
            errors: next().parse()?,
            untouched: next().parse()?,
            lost: next().parse()?,
            is_restored: next().parse()?,
            has_help: next().parse()?,
            milliseconds: next().parse::<f64>()? / 1e6,
            message: next().into(),
            repair: next().into(),
        })
    };
    cases.into_iter().zip(printed.lines()).map(outcome).collect()
}

fn print_kinds(language: Language, plan: &Plan, sources: usize, outcomes: &[Outcome]) {
    let tool = plan.tool.as_ref().map(|tool| tool.name);
    let goals = match language {
        Language::Python => {
            " The goals are to be on the line as often as CPython, 304 files with one error, at \
             most 350 errors, 5 lost definitions and 50 ms, and to restore 36 keywords and 32 `==`."
        }
        Language::Sql => " The goals are to restore 50 keywords and 24 reserved words.",
        _ => "",
    };
    table::heading(
        &format!("Everyday mistakes in {}", language.name()),
        &format!(
            "Drawn from {sources} real texts. Each case has one mistake, and {} refuses it.{goals}",
            tool.unwrap_or("our strict parser")
        ),
        &[
            "Mistake",
            "Cases",
            "On its line",
            &format!("The same, {}", tool.unwrap_or("a peer")),
            "One error",
            "All errors",
            "Definitions lost",
            "Restored",
            "Help that restores",
            "Slowest, ms",
        ],
    );
    for kind in plan.kinds.iter().map(|kind| Some(kind.0)).chain([None]) {
        let chosen = || outcomes.iter().filter(|it| kind.is_none_or(|kind| kind == it.case.kind));
        let sum = |part: fn(&Outcome) -> usize| chosen().map(part).sum::<usize>();
        let share =
            |part, whole| if whole == 0 { "–".into() } else { format!("{part} of {whole}") };
        let by_tool = sum(|it| it.case.tool_lines.contains(&it.case.line()).into());
        table::row([
            kind.unwrap_or("**all**").into(),
            chosen().count().to_string(),
            sum(|it| it.is_on_line().into()).to_string(),
            tool.map_or("–".into(), |_| by_tool.to_string()),
            sum(|it| (it.errors == 1).into()).to_string(),
            sum(|it| it.errors).to_string(),
            share(sum(|it| it.lost), sum(|it| it.untouched)),
            share(
                sum(|it| (it.can_be_restored() && it.is_restored).into()),
                sum(|it| it.can_be_restored().into()),
            ),
            share(
                sum(|it| (it.can_be_restored() && it.has_help && it.is_restored).into()),
                sum(|it| (it.can_be_restored() && it.has_help).into()),
            ),
            figure(chosen().map(|it| it.milliseconds).reduce(f64::max)),
        ]);
    }
}

/// Writes every case, and a list of those that miss.
fn list_misses(folder: &mut Folder, outcomes: &[Outcome]) -> Result<()> {
    if folder.path.join("cases").exists() {
        std::fs::remove_dir_all(folder.path.join("cases"))?;
    }
    let mut list = String::new();
    for (number, outcome) in outcomes.iter().enumerate() {
        let (case, misses) = (&outcome.case, outcome.misses().join(", "));
        let name = format!("cases/{number:03}.{}", case.kind);
        folder.write(&format!("{name}.whole"), &case.source.text)?;
        folder.write(&format!("{name}.broken"), &case.broken)?;
        if !misses.is_empty() {
            let line =
                |text: &str| text.lines().nth(case.line() - 1).unwrap_or_default().to_owned();
            writeln!(list, "{name}.broken:{}: {misses}", case.line())?;
            writeln!(list, "  from     {}", case.source.path.display())?;
            writeln!(list, "  whole    {:.160}", line(&case.source.text))?;
            writeln!(list, "  broken   {:.160}", line(&case.broken))?;
            writeln!(list, "  message  {}\n  repair   {:.400}\n", outcome.message, outcome.repair)?;
        }
    }
    eprintln!("the cases that miss are listed in {}", folder.write("misses.txt", list)?.display());
    Ok(())
}
