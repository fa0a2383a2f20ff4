//! The public functions, which are the same for every algorithm, and the push parser.

use super::Unit;
use super::lexer::LexerCode;
use super::lifetimes::{generics, leading};
use super::params::{argument_from_tuple, tuple_type};
use super::source::{comment, fill};
use crate::grammar::SymbolId;
use crate::lexer::Scanner;
use crate::support::hash::HashSet;

/// `parse` and `parse_tokens`, with their recovering forms.
pub(super) fn functions(unit: &Unit, lexer: Option<(&Scanner, &LexerCode)>) -> String {
    let mut out = String::new();
    let bytes = lexer.is_some_and(|(scanner, _)| scanner.bytes);
    let text = ("text", if bytes { "[u8]" } else { "str" });
    for (index, suffix) in entry_points(unit) {
        let holes = [
            text,
            ("suffix", &suffix),
            ("input", &free_name(unit, "input")),
            ("tokens", &free_name(unit, "tokens")),
        ];
        if lexer.is_some() {
            out += &fill_for(unit, index, include_str!("templates/parse_text.rs.in"), &holes);
        }
        out += &fill_for(unit, index, include_str!("templates/parse_tokens.rs.in"), &holes);
    }
    if let Some((_, code)) = lexer {
        let arguments: Vec<String> = code
            .params
            .iter()
            .map(|&index| argument_from_tuple(&unit.spec.params, index))
            .collect();
        let holes = [
            text,
            ("lexer_arguments", &arguments.join(", ")),
            ("as_bytes", if bytes { "" } else { ".as_bytes()" }),
        ];
        for index in 0..unit.spec.grammar.starts().len() {
            out += &fill_for(unit, index, include_str!("templates/text_engine.rs.in"), &holes);
        }
    }
    out
}

/// The function behind all forms of `parse` for one start symbol. Its `body` sees the parameters
/// in `yy_params`, takes tokens from `next` until `ending`, and gives a `yy::Outcome`.
pub(super) fn engine(unit: &Unit, start: usize, body: &str) -> String {
    fill_for(unit, start, include_str!("templates/engine.rs.in"), &[("body", body)])
}

/// `Parser`. For each start symbol, `ends` has the expressions that make a `machine` and finish it.
/// Its type is `driver`.
pub(super) fn push_parser(unit: &Unit, driver: &str, ends: &[(String, String)]) -> String {
    let own = &unit.lifetimes.values;
    let others: Vec<String> =
        unit.lifetimes.all.iter().filter(|lifetime| !own.contains(lifetime)).cloned().collect();
    let (own_generics, own_leading) = (generics(own), leading(own));
    let shared = [("generics", own_generics.as_str()), ("leading", &own_leading)];
    let constructor = |(index, suffix): (usize, String)| {
        let (machine, finish) = &ends[index];
        let holes =
            [shared[0], shared[1], ("suffix", &suffix), ("machine", machine), ("finish", finish)];
        fill_for(unit, index, include_str!("templates/push_new.rs.in"), &holes)
    };
    let constructors = Vec::from_iter(entry_points(unit).into_iter().map(constructor)).join("\n");
    let holes = [
        shared[0],
        shared[1],
        ("driver", driver),
        ("others", &generics(&others)),
        ("item", &free_name(unit, "token")),
        ("constructors", &constructors),
    ];
    fill_for(unit, 0, include_str!("templates/push.rs.in"), &holes)
}

/// Fills a template with `holes` and with what is known of a start symbol and the parameters.
fn fill_for(unit: &Unit, index: usize, template: &str, holes: &[(&str, &str)]) -> String {
    let (spec, start) = (unit.spec, start(unit, index));
    let known = [
        ("index", index.to_string()),
        ("start", comment(spec.grammar.name(start))),
        (
            "result",
            if unit.options.tree {
                "Tree".into()
            } else {
                spec.types[spec.grammar.symbols[start].ty].clone()
            },
        ),
        ("token", unit.tokens.ty.clone()),
        ("lifetimes", unit.lifetimes.all.join(", ")),
        (
            "params",
            spec.params.iter().map(|param| format!(", {}: {}", param.name, param.ty)).collect(),
        ),
        (
            "arguments",
            Vec::from_iter(spec.params.iter().map(|param| format!("{},", param.name))).join(" "),
        ),
        ("tuple", tuple_type(&spec.params)),
    ];
    fill(
        template,
        &Vec::from_iter(
            known.iter().map(|(name, text)| (*name, text.as_str())).chain(holes.iter().copied()),
        ),
    )
}

fn start(unit: &Unit, index: usize) -> SymbolId {
    unit.spec.grammar.starts().nth(index).expect("the index of a start symbol")
}

/// The start symbols by number, with what their functions add to `parse` and `new`. The first
/// has the plain names, so that a second `%start` breaks no caller.
fn entry_points(unit: &Unit) -> Vec<(usize, String)> {
    const FORMS: [&str; 4] = ["", "_recovering", "_tokens", "_tokens_recovering"];
    let grammar = &unit.spec.grammar;
    let mut taken: HashSet<String> = FORMS.map(String::from).into_iter().collect();
    let mut points = vec![(0, String::new())];
    for (index, start) in grammar.starts().enumerate().filter(|_| grammar.starts().len() > 1) {
        let mut suffix =
            format!("_{}", grammar.name(start).replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        while FORMS.iter().any(|form| taken.contains(&format!("{suffix}{form}"))) {
            suffix.push('_');
        }
        taken.extend(FORMS.map(|form| format!("{suffix}{form}")));
        points.push((index, suffix));
    }
    points
}

/// `name`, unless a `%parse-param` has it.
fn free_name(unit: &Unit, name: &str) -> String {
    let taken = unit.spec.params.iter().any(|param| param.name == name);
    if taken { format!("yy_{name}_argument") } else { name.into() }
}
