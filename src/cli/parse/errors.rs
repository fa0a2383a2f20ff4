//! The syntax errors of `gen parse`: explained, and with `--recover` repaired.

use super::engine::Engine;
use super::input::Input;
use crate::diagnostics::{Diagnostic, Failed, excerpt};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::lexemes::Lexemes;
use crate::interpret::parse::errors::{MOST_FAULTS, MOST_REPAIRED, Repaired};
use crate::interpret::parse::{Failure, Task};
use crate::pipeline::Job;
use crate::runtime::error::edit::describe;
use crate::runtime::explain::explanation::Explanation;
use crate::runtime::explain::guide::Guide;
use crate::runtime::explain::wording::found_words;
use crate::runtime::span::{Position, Span};
use crate::tables::guide::{InsertionTables, is_insertable};

/// Up to this many expected tokens are named in the message itself, and more in a note.
const FEW: usize = 6;
const NOTE_WIDTH: usize = 90;

/// The most tokens that `--recover` takes. It needs about 50 bytes for each.
const MOST_TOKENS: usize = 8_000_000;

/// The error for a failure that is a syntax error, if it can be explained.
pub fn explained(
    job: &Job,
    engine: &Engine,
    spec: &Spec,
    task: &Task,
    input: &Input,
    failure: &Failure,
) -> Option<Diagnostic> {
    let Failure::Syntax { position, expected } = failure else { return None };
    engine.with_explainer(spec, job.options.max_states, |explainer| {
        let explanation = explainer.explain(task, *position, expected)?;
        let error = |guide: &Guide| {
            syntax_error(input, task.grammar, *position, expected, Some((guide, &explanation)))
        };
        Some(explainer.with_guide(error))
    })?
}

pub fn insertions(spec: &Spec) -> InsertionTables {
    // No value is needed here, but a grammar that asks for repair gets what its parser would do.
    let has_value = |token| spec.settings.repairs.is_none() || is_insertable(spec, token);
    InsertionTables::new(spec, &has_value, false)
}

/// Reports every syntax error, and leaves the repaired tokens in `input`.
pub fn recover(
    job: &mut Job,
    engine: &Engine,
    (spec, start): (&Spec, RuleId),
    input: &mut Input,
) -> Result<(), Failed> {
    let (grammar, diagnostics) = (&spec.grammar, &mut job.diagnostics);
    if input.lexemes.tokens.len() > MOST_TOKENS {
        let error = Diagnostic::error(format!("`--recover` takes at most {MOST_TOKENS} tokens"));
        return Err(diagnostics.fail(error.help("leave it out, or parse the input in parts")));
    }
    let insertions = insertions(spec);
    let task = Task { grammar, start, tokens: &input.lexemes.tokens };
    let repaired = engine.with_explainer(spec, job.options.max_states, |explainer| {
        let repaired = explainer.repair(&task, &insertions).ok()?;
        diagnostics.most_errors = Some(MOST_FAULTS - 1);
        // This comes first, since no error is printed after the thousandth.
        if repaired.count > MOST_REPAIRED {
            let error = format!("`--recover` gives up after {MOST_REPAIRED} errors, with no tree");
            diagnostics.push(Diagnostic::error(error).help("is this the input's grammar?"));
        }
        explainer.with_guide(|guide| {
            for index in 0..repaired.faults.len() {
                diagnostics.push(repaired_error(input, grammar, guide, &repaired, index));
            }
        });
        Some(repaired)
    });
    let error = match repaired {
        Some(Some(repaired)) if repaired.is_whole => {
            if !repaired.faults.is_empty() {
                input.lexemes = repaired_lexemes(&input.lexemes, &repaired);
            }
            return Ok(());
        }
        Some(Some(_)) => Diagnostic::error("no repair ends the input")
            .note("settled conflicts can leave the parser no way on, and a token with a value needs `%missing`"),
        Some(None) => Diagnostic::error("the input is too deeply nested, or too ambiguous, to repair"),
        None => Diagnostic::error("the automaton that `--recover` needs is too large").help("raise `--max-states`"),
    };
    Err(diagnostics.fail(error))
}

/// The token at `position` is not among those `expected`.
pub fn syntax_error(
    input: &Input,
    grammar: &Grammar,
    position: usize,
    expected: &[SymbolId],
    explained: Option<(&Guide, &Explanation)>,
) -> Diagnostic {
    let name = |token| if token == SymbolId::END { "end of input" } else { grammar.name(token) };
    let mut names: Vec<&str> = expected.iter().map(|&token| name(token)).collect();
    names.rotate_left(usize::from(expected.first() == Some(&SymbolId::END)));
    let token = input.lexemes.tokens.get(position).copied().unwrap_or(SymbolId::END);
    let text = &input.text.bytes()[input.lexemes.places.of_token(position)];
    if token == SymbolId::UNDEFINED {
        let found = format!("text {:?}", excerpt(&String::from_utf8_lossy(text)));
        return input
            .hint(listing(&found, &names).at(input.span(position), "no token matches this"));
    }
    let Some((guide, explanation)) = explained else {
        return listing(name(token), &names).at(input.span(position), "");
    };
    let found = found_words(guide, token.0, if input.is_text() { text } else { &[] });
    let opener = explanation.opener.map(|opener| opener.span.start);
    let opened_at =
        opener.map_or(String::new(), |at| place(input, input.lexemes.places.of_token(at).start));
    let mut error = Diagnostic::error(explanation.message(guide, &opened_at, &found))
        .at(input.span(position), "");
    if let (Some(at), Some(label)) = (opener, explanation.opener_label(guide)) {
        error = error.also(input.span(at), label);
    }
    // Whoever works on the grammar may want to know what the message has folded away.
    let is_named = |token: &SymbolId| explanation.named.contains(&token.0);
    if expected.iter().all(is_named) { error } else { error.note(wrapped(&names)) }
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

fn place(input: &Input, offset: usize) -> String {
    let mut position = Position::START;
    position.move_to(offset, input.text.bytes());
    format!("{}:{}", position.line, position.column)
}

/// The error for one fault, with its repair.
fn repaired_error(
    input: &Input,
    grammar: &Grammar,
    guide: &Guide,
    repaired: &Repaired,
    index: usize,
) -> Diagnostic {
    let fault = &repaired.faults[index];
    let error = syntax_error(
        input,
        grammar,
        fault.position,
        &fault.expected,
        Some((guide, &fault.explanation)),
    );
    let own = repaired.amendments.iter().filter(|amendment| amendment.error == index);
    let edits = Vec::from_iter(own.map(|amendment| (amendment.token, amendment.span)));
    let bytes = |span: Span| input.lexemes.places.of_tokens(span.range());
    let text = |span| Some(&input.text.bytes()[bytes(span)]);
    let at = |span| format!("at {}", place(input, bytes(span).start));
    let token = input.lexemes.tokens.get(fault.position).unwrap_or(&SymbolId::END);
    let found = (token.0, Span { start: fault.position, end: fault.position + 1 });
    match describe(guide, found, &edits, &|end, start| end >= start, &text, &at) {
        Some(help) => error.help(help),
        None => error,
    }
}

/// An inserted token has no text, and lies at the end of the one before it.
fn repaired_lexemes(lexemes: &Lexemes, repaired: &Repaired) -> Lexemes {
    let (mut new, mut end) = (Lexemes::default(), 0);
    for (token, position) in repaired.tokens(&lexemes.tokens) {
        let place = position.map_or(end..end, |position| lexemes.places.of_token(position));
        end = place.end;
        new.push(token, place);
    }
    new
}
