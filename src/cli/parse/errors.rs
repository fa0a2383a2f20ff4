//! The errors of `gen parse`. Syntax errors are explained, and with `--recover` repaired.

use super::engine::Engine;
use super::input::{Input, Reading, item};
use crate::diagnostics::{Diagnostic, Failed, excerpt};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::lexemes::Lexemes;
use crate::interpret::parse::derivation::MAX_TREE_MIB;
use crate::interpret::parse::shipped::{Built, Sentence, Shipped};
use crate::interpret::parse::{Failure, Task};
use crate::interpret::scan::Lexer;
use crate::pipeline::Job;
use crate::runtime::error::account::{Edit, account_of, locate};
use crate::runtime::error::edit::help;
use crate::runtime::error::message::{Labels, labels, message, review};
use crate::runtime::error::{ParseError, ParseErrorKind};
use crate::runtime::explain::guide::Guide;
use crate::runtime::explain::source::Source;
use crate::runtime::input::Request;
use crate::runtime::lines::Lines;
use crate::tables::guide::{InsertionTables, is_insertable};
use std::ops::Range;

/// Up to this many expected tokens are named in the message itself, and more in a note.
const FEW: usize = 6;
const NOTE_WIDTH: usize = 90;

/// The most tokens that `--recover` takes. It needs about 60 bytes for each.
const MOST_TOKENS: usize = 8_000_000;

/// The most errors that are printed.
const MOST_PRINTED: usize = 1000;

/// After more errors than this, the input is not in the language at all, and repair gives up.
const MOST_REPAIRED: usize = 10_000;

fn items(lexemes: &Lexemes) -> impl Iterator<Item = (Result<SymbolId, ()>, Range<usize>)> {
    (0..).zip(&lexemes.tokens).map(|(at, &token)| item(token, lexemes.places.of_token(at)))
}

/// Explains a syntax error as a generated parser does, provided that such a parser finds it at the
/// same token.
pub fn explained(
    engine: &Engine,
    task: &Task,
    input: &Input,
    failure: &Failure,
) -> Option<Diagnostic> {
    let Failure::Syntax { position, expected } = failure else { return None };
    engine.shipped(input.scanner(), None)?.lend(|shipped| {
        let (mut tokens, mut count) = (items(&input.lexemes), 0);
        let next = &mut |_: &mut dyn FnMut(_) -> _| (count += 1, tokens.next()).1;
        let error = shipped.recognize(task.start, next).err().filter(|_| count == position + 1)?;
        let lines = &Lines::new(input.text.bytes());
        Some(in_words(input, task.grammar, (shipped.guide(), lines), error, expected))
    })
}

/// The tables that [`recover`] runs on.
pub fn repair_tables<'a>(
    job: &mut Job,
    engine: &Engine<'a>,
    spec: &Spec,
    reading: &Reading,
) -> Result<Built<'a>, Failed> {
    // No value is needed here, but a grammar that asks for repair gets what its parser would do.
    let has_value = |token| spec.settings.repairs.is_none() || is_insertable(spec, token);
    let insertions = InsertionTables::new(spec, reading.scanner(), &has_value, false);
    let tables = engine.shipped(reading.scanner(), Some(insertions));
    tables.ok_or_else(|| job.diagnostics.fail(too_many_states("--recover")))
}

/// Reports every syntax error, leaves the repaired tokens in `input`, and returns the edits that
/// made them. If there is no scanner, `input` must have been scanned already.
pub fn recover(
    job: &mut Job,
    tables: &Built,
    (spec, start): (&Spec, RuleId),
    input: &mut Input,
) -> Result<Vec<Edit>, Failed> {
    let (sentence, edits) = tables.lend(|shipped| {
        let (sentence, errors) = repair(job, shipped, start, input)?;
        job.diagnostics.most_errors = Some(MOST_PRINTED);
        // These come first, since no error is printed after the thousandth.
        if errors.len() > MOST_REPAIRED {
            let error = format!("`--recover` gives up after {MOST_REPAIRED} errors, with no tree");
            job.diagnostics.push(Diagnostic::error(error).help("is this the input's grammar?"));
        }
        if !errors.iter().all(|it| matches!(it.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical)) {
            let error = "the input is too deeply nested, or too ambiguous, to repair";
            return Err(job.diagnostics.fail(Diagnostic::error(error)));
        }
        let context = (shipped.guide(), &Lines::new(input.text.bytes()));
        for error in errors.iter().take(MOST_PRINTED + 1) {
            let mut expected = Vec::from_iter(error.expected().iter().map(|kind| SymbolId(kind.0)));
            expected.sort_unstable();
            job.diagnostics.push(in_words(input, &spec.grammar, context, error.clone(), &expected));
        }
        let edits = errors.iter().flat_map(|error| &account_of(error).edits).copied().collect();
        sentence.map(|sentence| (sentence, edits)).ok_or_else(|| {
            let note = "settled conflicts can leave the parser no way on, and a token with a value needs `%missing`";
            job.diagnostics.fail(Diagnostic::error("no repair ends the input").note(note))
        })
    })?;
    input.lexemes = Lexemes::default();
    sentence.into_iter().for_each(|(token, span)| input.lexemes.push(token, span.range()));
    Ok(edits)
}

fn repair(
    job: &mut Job,
    shipped: &Shipped,
    start: RuleId,
    input: &mut Input,
) -> Result<(Option<Sentence>, Vec<ParseError>), Failed> {
    let mut count = input.lexemes.tokens.len();
    let repaired = match input.scanner() {
        Some(_) => input.with_lexer(job, Some(shipped.texts()), |lexer, next| {
            let next = &mut |lexer: &mut Lexer, request: Request| {
                count += usize::from(request.skim.is_none());
                let (token, range) = (count <= MOST_TOKENS).then(|| next(lexer, request))??;
                Some(item(token, range))
            };
            shipped.repair(start, lexer, next, MOST_REPAIRED)
        })?,
        None => {
            let mut tokens = items(&input.lexemes).take(MOST_TOKENS);
            shipped.repair(start, &mut (), &mut |_, _| tokens.next(), MOST_REPAIRED)
        }
    };
    if count > MOST_TOKENS {
        let error = Diagnostic::error(format!("`--recover` takes at most {MOST_TOKENS} tokens"));
        return Err(job.diagnostics.fail(error.help("leave it out, or parse the input in parts")));
    }
    Ok(repaired)
}

/// The error for a failure, from no more than the failure itself tells.
pub fn describe(input: &Input, grammar: &Grammar, failure: &Failure) -> Diagnostic {
    let Lexemes { tokens, places } = &input.lexemes;
    match failure {
        Failure::Syntax { position, expected } => {
            let token = tokens.get(*position).copied().unwrap_or(SymbolId::END);
            let (place, expected) = (places.of_token(*position), names(grammar, expected));
            if token != SymbolId::UNDEFINED {
                return listing(names(grammar, &[token])[0], &expected).at(input.span(place), "");
            }
            let text = excerpt(&String::from_utf8_lossy(&input.text.bytes()[place.clone()]));
            let error = listing(&format!("text {text:?}"), &expected);
            input.hint(error.at(input.span(place), "no token matches this"))
        }
        Failure::Cycle { position, rules } => {
            let error = Diagnostic::error("the parser would reduce for ever")
                .at(input.span(places.of_token(*position)), "before this");
            rules.iter().fold(error, |error, &rule| {
                let label = format!("the cycle has `{}`", grammar.rule_text(rule));
                error.also(grammar.rules[rule].span, label)
            })
        }
        Failure::Refused => Diagnostic::error("the input is no sentence of the grammar"),
        Failure::Exhausted => too_much("parsing"),
        Failure::TooLarge => too_large(),
    }
}

/// The error as a generated parser words it, with its repair if that is shown.
fn in_words(
    input: &Input,
    grammar: &Grammar,
    (guide, lines): (&Guide, &Lines),
    mut error: ParseError,
    expected: &[SymbolId],
) -> Diagnostic {
    let bytes = input.text.bytes();
    let text = if input.is_text() { bytes } else { &[] };
    review(&mut error, guide, Source::whole(text));
    let place = &mut |offset| Some(lines.line_and_column(offset));
    locate(std::slice::from_mut(&mut error), guide, text, place);
    let (account, Labels { main: (span, label), others }) =
        (account_of(&error), labels(&error, guide, text));
    let message = message(&error, guide).unwrap_or_default();
    // The message of a syntax error has said what was expected.
    let has_label = error.kind() == ParseErrorKind::Lexical || span != error.span();
    let label = if has_label { label } else { String::new() };
    let mut diagnostic = Diagnostic::error(message).at(input.span(span.range()), label);
    for (span, label) in others {
        diagnostic = diagnostic.also(input.span(span.range()), label);
    }
    let explanation = &account.explanation;
    // Whoever works on the grammar may want to know the expected tokens that the message sums up or
    // leaves out.
    let is_named = |token: &SymbolId| explanation.named.contains(&token.0);
    if !account.story.moves_the_error() && !expected.iter().all(is_named) {
        diagnostic = diagnostic.note(wrapped(&names(grammar, expected)));
    }
    if error.kind() == ParseErrorKind::Lexical {
        diagnostic = input.hint(diagnostic);
    }
    help(guide, &error, bytes).into_iter().fold(diagnostic, Diagnostic::help)
}

/// The end of the input comes last.
fn names<'g>(grammar: &'g Grammar, tokens: &[SymbolId]) -> Vec<&'g str> {
    let name = |token| if token == SymbolId::END { "end of input" } else { grammar.name(token) };
    let mut names = Vec::from_iter(tokens.iter().map(|&token| name(token)));
    names.rotate_left(usize::from(tokens.first() == Some(&SymbolId::END)));
    names
}

fn listing(found: &str, names: &[&str]) -> Diagnostic {
    match names {
        [] => Diagnostic::error(format!("unexpected {found}")),
        [only] => Diagnostic::error(format!("unexpected {found}, expected {only}")),
        [most @ .., last] if names.len() <= FEW => {
            Diagnostic::error(format!("unexpected {found}, expected {} or {last}", most.join(", ")))
        }
        _ => Diagnostic::error(format!("unexpected {found}")).note(wrapped(names)),
    }
}

fn wrapped(names: &[&str]) -> String {
    let (mut note, mut line_start) = (String::from("expected one of:"), 0);
    for name in names {
        if note.len() - line_start + name.len() > NOTE_WIDTH {
            note.push_str("\n ");
            line_start = note.len();
        }
        note.extend([" ", name]);
    }
    note
}

pub fn too_large() -> Diagnostic {
    Diagnostic::error(format!("the tree and the parser's stack take more than {MAX_TREE_MIB} MiB"))
        .help("parse the input in parts; `--start` chooses among several `%start` symbols")
}

pub fn too_much(what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} takes more steps than the limit allows"))
        .help("raise it with `--max-steps`")
}

pub fn too_many_states(user: &str) -> Diagnostic {
    Diagnostic::error(format!("the automaton that `{user}` needs is too large"))
        .help("raise `--max-states`")
}
