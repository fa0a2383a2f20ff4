//! The syntax errors of `gen parse`: explained, and with `--recover` repaired.

use super::engine::Engine;
use super::input::{Input, Reading};
use crate::diagnostics::{Diagnostic, Failed, excerpt};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::lexemes::Lexemes;
use crate::interpret::parse::shipped::{Built, Sentence, Shipped};
use crate::interpret::parse::{Failure, Task};
use crate::interpret::scan::Lexer;
use crate::pipeline::Job;
use crate::runtime::error::account::{Edit, account_of, locate};
use crate::runtime::error::edit::help;
use crate::runtime::error::message::{label, message, review};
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

/// A token of the input as a driver takes it.
fn item(token: SymbolId, range: Range<usize>) -> (Result<SymbolId, ()>, Range<usize>) {
    (Some(token).filter(|&token| token != SymbolId::UNDEFINED).ok_or(()), range)
}

fn items(lexemes: &Lexemes) -> impl Iterator<Item = (Result<SymbolId, ()>, Range<usize>)> {
    (0..).zip(&lexemes.tokens).map(|(at, &token)| item(token, lexemes.places.of_token(at)))
}

/// The error for a failure that is a syntax error, if a generated parser would find it there too.
pub fn explained(
    job: &Job,
    engine: &Engine,
    spec: &Spec,
    task: &Task,
    input: &Input,
    failure: &Failure,
) -> Option<Diagnostic> {
    let Failure::Syntax { position, expected } = failure else { return None };
    engine.with_shipped(spec, input.scanner(), job.options.max_states, |shipped| {
        let (mut tokens, mut count) = (items(&input.lexemes), 0);
        let next = &mut |_: &mut dyn FnMut(_) -> _| (count += 1, tokens.next()).1;
        let error = shipped.recognize(task.start, next).err().filter(|_| count == position + 1)?;
        let lines = &Lines::new(input.text.bytes());
        Some(in_words(input, task.grammar, (shipped.guide(), lines), error, expected))
    })?
}

/// Scans `input` as a parser would ask for its tokens. After an error, every token is taken to fit.
pub fn scan_in_context(
    job: &mut Job,
    shipped: &Shipped,
    start: RuleId,
    input: &mut Input,
    limit: usize,
) -> Result<(), Failed> {
    let mut lexemes = Lexemes::default();
    input.with_lexer(job, None, |lexer, next| {
        let mut next = |fits: &mut dyn FnMut(usize) -> Option<bool>| {
            let has_room = lexemes.tokens.len() < limit;
            let (token, range) = has_room.then(|| next(lexer, Request { fits, skim: None }))??;
            lexemes.push(token, range.clone());
            Some(item(token, range))
        };
        if shipped.recognize(start, &mut next).is_err() {
            while next(&mut |_| Some(true)).is_some() {}
        }
    })?;
    input.lexemes = lexemes;
    Ok(())
}

/// The tables that [`recover`] runs on.
pub fn repair_tables<'a>(
    job: &mut Job,
    engine: &Engine,
    spec: &'a Spec,
    reading: &Reading,
) -> Result<Built<'a>, Failed> {
    // No value is needed here, but a grammar that asks for repair gets what its parser would do.
    let has_value = |token| spec.settings.repairs.is_none() || is_insertable(spec, token);
    let insertions = InsertionTables::new(spec, reading.scanner(), &has_value, false);
    engine.shipped(spec, reading.scanner(), job.options.max_states, Some(insertions)).ok_or_else(
        || {
            let error = Diagnostic::error("the automaton that `--recover` needs is too large");
            job.diagnostics.fail(error.help("raise `--max-states`"))
        },
    )
}

/// Reports every syntax error, leaves the repaired tokens in `input`, and returns the edits that
/// made them. Without a scanner, it has its tokens already.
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
        let is_about_token =
            |it: &&ParseError| matches!(it.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical);
        if !errors.iter().all(|error| is_about_token(&error)) {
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

/// The `token` at `place` is not among those `expected`, and nothing more is known.
pub fn syntax_error(
    input: &Input,
    grammar: &Grammar,
    (token, place): (SymbolId, Range<usize>),
    expected: &[SymbolId],
) -> Diagnostic {
    let (text, span) = (&input.text.bytes()[place.clone()], input.span(place));
    if token == SymbolId::UNDEFINED {
        let found = format!("text {:?}", excerpt(&String::from_utf8_lossy(text)));
        return input
            .hint(listing(&found, &names(grammar, expected)).at(span, "no token matches this"));
    }
    listing(names(grammar, &[token])[0], &names(grammar, expected)).at(span, "")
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
    let (account, span) = (account_of(&error), input.span(error.span().range()));
    let message = message(&error, guide).unwrap_or_default();
    // Any other message has said what was expected.
    let is_stray = error.kind() == ParseErrorKind::Lexical && !account.story.moves_the_error();
    let label = if is_stray { label(&error, guide) } else { String::new() };
    let mut diagnostic = Diagnostic::error(message).at(span, label);
    let explanation = &account.explanation;
    if let (Some(at), Some(label)) = (explanation.opener, explanation.opener_label(guide)) {
        diagnostic = diagnostic.also(input.span(at.span.range()), label);
    }
    // Whoever works on the grammar may want to know what the message has folded away.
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
