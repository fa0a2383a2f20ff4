//! The input of `gen parse` as tokens, and failures shown in it.

use super::Args;
use crate::cli::line_ends::StrayReturns;
use crate::diagnostics::{Diagnostic, Failed, FileId, Span, excerpt, nearest};
use crate::grammar::{Grammar, Spec, SymbolId};
use crate::interpret::parse::Failure;
use crate::interpret::scan;
use crate::interpret::vocabulary::{Lexeme, Vocabulary};
use crate::options::Purpose;
use crate::pipeline::Job;
use std::path::Path;

/// Up to this many expected tokens are named in the message itself, and more in a note.
const FEW: usize = 6;
const NOTE_WIDTH: usize = 90;

const SCANNER_HELP: &str = "pass `--tokens` to read token names; to read text, give the tokens \
                            /patterns/, or name a scanner with `--lexer FILE.l`";

pub struct Input {
    pub bytes: Vec<u8>,
    pub lexemes: Vec<Lexeme>,
    file: FileId,
    /// Whether the text was read by the grammar's literals, for want of a scanner.
    by_literals: bool,
}

impl Input {
    /// `None`, after an error, if the input holds a word that names no token, and so has no tree.
    pub fn read(
        args: &Args,
        job: &mut Job,
        spec: &Spec,
        grammar_file: FileId,
    ) -> Result<Option<Self>, Failed> {
        let (grammar, path) = (&spec.grammar, args.input.as_deref());
        let vocabulary = Vocabulary::new(grammar);
        let scanner =
            if args.tokens { None } else { job.scanner_of(spec, grammar_file, Purpose::Inspect)? };
        let by_literals = !args.tokens && scanner.is_none();
        if let Some(token) = vocabulary.needs_scanner().filter(|_| by_literals) {
            let error = Diagnostic::error("the grammar has no scanner, so it cannot parse text")
                .at(grammar.symbols[token].span, "nothing says what this token looks like");
            return Err(job.diagnostics.fail(error.help(SCANNER_HELP)));
        }
        let (file, bytes) = if scanner.as_ref().is_some_and(|scanner| scanner.bytes) {
            let bytes = job.read_bytes(path)?;
            let name = path.filter(|&path| path != Path::new("-")).unwrap_or(Path::new("<stdin>"));
            (job.sources.add(name.into(), showable(&bytes)), bytes)
        } else {
            let file = job.read_input(path)?;
            (file, job.sources.files[file].text.clone().into_bytes())
        };
        let text = &job.sources.files[file].text;
        let lexemes = match &scanner {
            Some(scanner) => {
                job.warn_of_guesses(scanner);
                job.stage("scan", |_| scan::tokens(scanner, &bytes)).map_err(|error| *error)
            }
            None if by_literals => Ok(vocabulary.read_literals(text)),
            None => match vocabulary.read_names(text) {
                Ok(lexemes) => Ok(lexemes),
                Err(range) => {
                    let error = unknown_name(&text[range.clone()], &vocabulary);
                    job.diagnostics.push(error.at(Span::new(file, range), ""));
                    return Ok(None);
                }
            },
        };
        let mut lexemes = lexemes.map_err(|error| job.diagnostics.fail(error))?;
        if scanner.is_some_and(|scanner| !scanner.bytes) {
            let mut returns = StrayReturns::default();
            lexemes.retain(|(token, range)| {
                *token != SymbolId::UNDEFINED || !returns.skips(&bytes, range)
            });
            returns.report(file, &mut job.diagnostics);
        }
        Ok(Some(Self { bytes, lexemes, file, by_literals }))
    }

    pub fn explain(&self, grammar: &Grammar, failure: &Failure) -> Diagnostic {
        match failure {
            Failure::Syntax { position, expected } => {
                self.syntax_error(grammar, *position, expected)
            }
            Failure::Cycle { position, rules } => {
                let error = Diagnostic::error("the parser would reduce for ever")
                    .at(self.span(*position), "before this");
                rules.iter().fold(error, |error, &rule| {
                    error.also(
                        grammar.rules[rule].span,
                        format!("the cycle has `{}`", grammar.rule_text(rule)),
                    )
                })
            }
            Failure::Refused => Diagnostic::error("the input is no sentence of the grammar"),
            Failure::Exhausted => super::too_much("parsing"),
        }
    }

    fn syntax_error(
        &self,
        grammar: &Grammar,
        position: usize,
        expected: &[SymbolId],
    ) -> Diagnostic {
        let name =
            |token| if token == SymbolId::END { "end of input" } else { grammar.name(token) };
        let unmatched =
            self.lexemes.get(position).filter(|(token, _)| *token == SymbolId::UNDEFINED);
        let found = match (unmatched, self.lexemes.get(position)) {
            (Some((_, range)), _) => {
                format!("text {:?}", excerpt(&String::from_utf8_lossy(&self.bytes[range.clone()])))
            }
            (None, lexeme) => name(lexeme.map_or(SymbolId::END, |&(token, _)| token)).into(),
        };
        let mut names: Vec<&str> = expected.iter().map(|&token| name(token)).collect();
        names.rotate_left(usize::from(expected.first() == Some(&SymbolId::END)));
        let error = match names.as_slice() {
            [] => Diagnostic::error(format!("unexpected {found}")),
            [only] => Diagnostic::error(format!("unexpected {found}, expected {only}")),
            [most @ .., last] if names.len() <= FEW => Diagnostic::error(format!(
                "unexpected {found}, expected {} or {last}",
                most.join(", ")
            )),
            _ => Diagnostic::error(format!("unexpected {found}")).note(wrapped(&names)),
        };
        let error = error.at(
            self.span(position),
            if unmatched.is_some() { "no token matches this" } else { "" },
        );
        if unmatched.is_some() && self.by_literals {
            return error
                .note("without a scanner, each token matches its own literal")
                .help(SCANNER_HELP);
        }
        error
    }

    /// The end of the input lies right after the last token. A byte scanner may split a character.
    fn span(&self, position: usize) -> Span {
        let after_last = self.lexemes.last().map_or(0, |(_, range)| range.end);
        let range =
            self.lexemes.get(position).map_or(after_last..after_last, |(_, range)| range.clone());
        let text = showable(&self.bytes);
        let start = (0..=range.start).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let end = (range.end..text.len()).find(|&at| text.is_char_boundary(at));
        Span::new(self.file, start..end.unwrap_or(text.len()))
    }
}

/// The bytes as text of the same length, with `?` for each that is not UTF-8.
fn showable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}

fn unknown_name(word: &str, vocabulary: &Vocabulary) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is no token of the grammar", excerpt(word)));
    error.help(match nearest(word, vocabulary.names()) {
        _ if word == "error" => "`error` stands for a syntax error, so no input holds it".into(),
        Some(name) => format!("did you mean `{name}`?"),
        None => {
            let some = Vec::from_iter(vocabulary.names().take(FEW)).join(" ");
            format!("`--tokens` reads names with white space between them, such as: {some}")
        }
    })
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
