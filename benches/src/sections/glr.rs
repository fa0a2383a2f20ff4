//! Generalised parsing: its price where it is not needed, and its growth where it is.

use super::scaling;
use crate::Result;
use crate::bench::Bench;
use crate::contestants::{Algorithm, bison, lrgen};
use crate::grammar::{Grammar, Rule};
use crate::inputs::{Input, TOKENS};
use crate::measure::{checksum, race};
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;

pub fn run(bench: &Bench) -> Result<()> {
    without_conflicts(bench)?;
    not_lr(bench)?;
    ambiguous(bench)
}

fn without_conflicts(bench: &Bench) -> Result<()> {
    table::heading(
        "GLR where there is no conflict",
        "Nanoseconds a token. For a grammar without conflicts lrgen writes its LR parser, so each \
         is also run with one conflict that the input never reaches.",
        &[
            "Workload",
            "Input",
            "lrgen GLR",
            "lrgen LALR",
            "Bison GLR",
            "Time ratio to LALR",
            "× Bison GLR",
        ],
    );
    let plain = Workload::chosen(bench, &["json", "statements"])?;
    for (plain, workload) in
        plain.iter().flat_map(|plain| [(plain, plain.clone()), (plain, with_conflict(plain))])
    {
        let bison = || bison::build(bench, &workload, Algorithm::Glr);
        let programs = [
            Some(lrgen::build(bench, &workload, Algorithm::Glr)?),
            Some(lrgen::build(bench, plain, Algorithm::Lalr)?),
            bench.options.peers.has("bison").then(bison).transpose()?,
        ];
        for input in Input::chosen(bench) {
            let (path, tokens) = plain.input(bench, input, TOKENS)?;
            let times = race(bench, &programs, &path)?.map(|time| Some(time? / tokens as f64));
            let [glr, lalr, bison] = times;
            let ratios =
                [ratio(glr, lalr, Goal::AtMost(1.5)), ratio(bison, glr, Goal::AtLeast(1.0))];
            let names = [workload.name.clone(), input.name().into()];
            table::row(names.into_iter().chain(times.map(figure)).chain(ratios));
        }
    }
    Ok(())
}

/// Adds a token that starts a sentence in two ways. The numbers of the others stay as they are.
fn with_conflict(plain: &Workload) -> Workload {
    let mut grammar = plain.grammar.clone();
    let rule = |constant: &str| Rule {
        lhs: plain.grammar.start.clone(),
        rhs: vec!["NEVER".into()],
        action: Some(constant.into()),
        ..Rule::default()
    };
    grammar.tokens.push("NEVER".into());
    let place = grammar.rules.iter().take_while(|rule| rule.lhs != grammar.start).count();
    grammar.rules.splice(place..place, [rule("1"), rule("2")]);
    Workload::bare(&format!("{}-conflict", plain.name), grammar)
}

fn not_lr(bench: &Bench) -> Result<()> {
    let grammar = Grammar::read(include_str!("../../grammars/not-lr.y"))?.summing(true);
    let (a, d) = (grammar.number("a")?, grammar.number("d")?);
    let workload = Workload::bare("not-lr", grammar);
    let program = lrgen::build(bench, &workload, Algorithm::Glr)?;
    let [small, large] = [TOKENS / 10, TOKENS].map(|tokens| {
        workload.write(bench, &tokens.to_string(), &[[vec![a; tokens - 1], vec![d]].concat()])
    });
    scaling::heading("GLR on a grammar that is LR(k) for no k");
    scaling::parsing(
        bench,
        &format!("not-lr.y, {} tokens", TOKENS / 10),
        &program,
        [small?.0, large?.0],
    )
}

fn ambiguous(bench: &Bench) -> Result<()> {
    let grammar = Grammar::read(include_str!("../../grammars/ambiguous.y"))?;
    let [n, plus, times] = [grammar.number("n")?, grammar.number("+")?, grammar.number("*")?];
    let workload = Workload::bare("ambiguous", grammar);
    let program = lrgen::build(bench, &workload, Algorithm::Glr)?;
    table::heading(
        "GLR on an ambiguous grammar",
        "ambiguous.y, whose `%merge` counts the trees. The count is checked against Catalan's number.",
        &["Operators", "ms"],
    );
    for operators in [50, 100, 200] {
        let sentence = [n, plus, n, times].into_iter().cycle().take(2 * operators + 1).collect();
        let (path, _) = workload.write(bench, &operators.to_string(), &[sentence])?;
        if checksum(bench, &program, &path)? != catalan(operators) {
            return Err(format!("the wrong number of trees for {operators} operators").into());
        }
        let [time] = race(bench, &[Some(program.clone())], &path)?;
        table::row([operators.to_string(), figure(time.map(|time| time / 1e6))]);
    }
    Ok(())
}

/// Modulo 2^64.
fn catalan(n: usize) -> u64 {
    let mut numbers = vec![1u64];
    for _ in 0..n {
        let products = numbers.iter().zip(numbers.iter().rev()).map(|(a, b)| a.wrapping_mul(*b));
        numbers.push(products.fold(0, u64::wrapping_add));
    }
    numbers[n]
}
