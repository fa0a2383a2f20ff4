//! The input of `gen parse`, as text and as tokens.

use crate::cli::line_ends::StrayReturns;
use crate::diagnostics::{Diagnostic, Failed, FileId, Span, excerpt, nearest};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::input_text::{InputText, MAX_TEXT_MIB};
use crate::interpret::lexemes::Lexemes;
use crate::interpret::parse::shipped::Shipped;
use crate::interpret::scan::{Interpreter, Lexer, Texts, with_lexer};
use crate::interpret::vocabulary::Vocabulary;
use crate::lexer::Scanner;
use crate::options::Purpose;
use crate::pipeline::{Job, shown};
use crate::runtime::input::Request;
use crate::runtime::lexer::{Cause, Reported, Unexpected};
use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::Path;

/// How many token names a hint gives.
const FEW: usize = 6;

const SCANNER_HELP: &str = "pass `--tokens` to read token names; to read text, give the tokens \
                            /patterns/, or name a scanner with `--lexer FILE.l`";

pub struct Input<'a> {
    pub text: InputText,
    pub lexemes: Lexemes,
    file: FileId,
    pub reading: &'a Reading<'a>,
    /// The lexical errors that say more than that no token matches, by where they start.
    causes: BTreeMap<usize, Cause>,
    recovers: bool,
}

/// Reads one token from a lexer. Text that matches no token is [`SymbolId::UNDEFINED`].
pub type Next<'a> = dyn FnMut(&mut Lexer, Request) -> Option<(SymbolId, Range<usize>)> + 'a;

/// How a text becomes tokens.
pub enum Reading<'a> {
    Names,
    /// By the grammar's literals, for want of a scanner.
    Literals,
    Scanner(&'a Scanner, Box<Interpreter<'a>>),
}

impl<'a> Reading<'a> {
    /// Chooses how to read an input that is text, and not token names.
    pub fn of_text(
        grammar: &Grammar,
        scanner: Option<&'a Scanner>,
    ) -> Result<Self, Box<Diagnostic>> {
        if let Some(scanner) = scanner {
            return Ok(Self::Scanner(scanner, Box::new(Interpreter::new(scanner))));
        }
        let Some(token) = Vocabulary::new(grammar).needs_scanner() else {
            return Ok(Self::Literals);
        };
        let error = Diagnostic::error("the grammar has no scanner, so it cannot parse text")
            .at(grammar.symbols[token].span, "nothing says what this token looks like");
        Err(error.help(SCANNER_HELP).into())
    }

    /// Reads names under `--tokens`, and otherwise text. The grammar's scanner, if it has one, is
    /// stored in `home`, from which the result borrows it.
    pub fn by_flag(
        job: &mut Job,
        spec: &Spec,
        tokens: bool,
        home: &'a mut Option<Scanner>,
    ) -> Result<Self, Failed> {
        if tokens {
            return Ok(Self::Names);
        }
        *home = job.scanner_of(spec, Purpose::Inspect)?;
        Self::of_text(&spec.grammar, home.as_ref()).map_err(|error| job.diagnostics.fail(*error))
    }

    pub fn scanner(&self) -> Option<&'a Scanner> {
        if let Self::Scanner(scanner, _) = self { Some(scanner) } else { None }
    }
}

impl<'a> Input<'a> {
    /// Reads the file at `path` and lends it to `work`, without any tokens yet. Messages may point
    /// into it at once, but it becomes one of the job's sources only afterwards. That spares a copy
    /// of a text that may be huge.
    pub fn lend<T>(
        job: &mut Job,
        path: &Path,
        reading: &'a Reading<'a>,
        recovers: bool,
        work: impl FnOnce(&mut Job, &mut Self) -> T,
    ) -> Result<T, Failed> {
        let (file, bytes) = (job.sources.next_id(), job.read_limited(path, MAX_TEXT_MIB as u64)?);
        let text = match reading.scanner() {
            Some(scanner) if scanner.bytes => InputText::raw(bytes),
            _ => InputText::decode(bytes)
                .map_err(|why| job.cannot_read(path, io::Error::other(why)))?,
        };
        if let Some((at, c)) = text.first_guess {
            job.warn_of_latin(Span::new(file, at..at + c.len_utf8()), c);
        }
        let (lexemes, causes) = Default::default();
        let mut input = Self { text, lexemes, file, reading, causes, recovers };
        let result = work(job, &mut input);
        drop(input.lexemes);
        let added = job.sources.add(shown(path).into(), input.text.into_showable());
        assert_eq!(added, file, "no other file is read while the input is open");
        Ok(result)
    }

    /// Finds the tokens, up to `limit` of them. If a word of the input names no token, it reports
    /// that and returns `false`.
    pub fn scan(&mut self, job: &mut Job, grammar: &Grammar, limit: usize) -> Result<bool, Failed> {
        let (vocabulary, bytes) = (Vocabulary::new(grammar), self.text.bytes());
        let text = || str::from_utf8(bytes).expect("only a scanner reads raw bytes");
        self.lexemes = match &self.reading {
            Reading::Literals => vocabulary.read_literals(text(), limit, self.recovers),
            Reading::Names => match vocabulary.read_names(text(), limit) {
                Ok(lexemes) => lexemes,
                Err(range) => {
                    let error = unknown_name(&text()[range.clone()], &vocabulary);
                    job.diagnostics.push(error.at(Span::new(self.file, range), ""));
                    return Ok(false);
                }
            },
            Reading::Scanner(..) => return self.run_scanner(job, limit, None).map(|()| true),
        };
        self.lexemes.tokens.shrink_to_fit();
        Ok(true)
    }

    /// Has the scanner find up to `limit` tokens. A `parser`, with the rule of its start symbol, tells
    /// it which `%contextual` tokens fit. Without one, and after a syntax error, they all do.
    pub fn run_scanner(
        &mut self,
        job: &mut Job,
        limit: usize,
        parser: Option<(&Shipped, RuleId)>,
    ) -> Result<(), Failed> {
        let mut lexemes = Lexemes::default();
        self.with_lexer(job, None, |lexer, next| {
            let mut next = |fits: &mut dyn FnMut(usize) -> Option<bool>| {
                let has_room = lexemes.tokens.len() < limit;
                let (token, range) =
                    has_room.then(|| next(lexer, Request { fits, skim: None }))??;
                lexemes.push(token, range.clone());
                Some(item(token, range))
            };
            if parser.is_none_or(|(parser, start)| parser.recognize(start, &mut next).is_err()) {
                while next(&mut |_| Some(true)).is_some() {}
            }
        })?;
        lexemes.tokens.shrink_to_fit();
        self.lexemes = lexemes;
        Ok(())
    }

    pub fn scanner(&self) -> Option<&Scanner> {
        self.reading.scanner()
    }

    /// Lends the scanner's lexer, and the function that takes a token from it.
    pub fn with_lexer<T>(
        &mut self,
        job: &mut Job,
        texts: Option<Texts>,
        work: impl FnOnce(&mut Lexer, &mut Next) -> T,
    ) -> Result<T, Failed> {
        let Reading::Scanner(scanner, interpreter) = self.reading else {
            unreachable!("it has a scanner")
        };
        let (bytes, mut returns) = (self.text.bytes(), StrayReturns::default());
        job.warn_of_guesses(scanner);
        let next = &mut |lexer: &mut Lexer, mut request: Request| loop {
            match lexer.next(&mut request)? {
                (Ok(token), range) => return Some((token, range)),
                (Err(_), range) if !lexer.reads_input() => {
                    return Some((SymbolId::UNDEFINED, range));
                }
                (Err(_), range) if !scanner.bytes && returns.skips(bytes, &range) => {}
                (Err(cause), range) => {
                    let is_told = request.skim.is_none() && !cause.is::<Unexpected>();
                    self.causes.extend(is_told.then_some((range.start, cause)));
                    return Some((SymbolId::UNDEFINED, range));
                }
            }
        };
        let result =
            job.stage("scan", |_| with_lexer(interpreter, bytes, texts, |it| work(it, next)));
        let result = result.map_err(|error| job.diagnostics.fail(*error))?;
        returns.report(self.file, &mut job.diagnostics);
        Ok(result)
    }

    /// Whether the input is text, and not token names.
    pub fn is_text(&self) -> bool {
        !matches!(self.reading, Reading::Names)
    }

    /// Improves an error at text that no token matches, by its cause or by a hint.
    pub fn hint(&self, error: Diagnostic) -> Diagnostic {
        let span = error.labels.first().map_or(Span::NOWHERE, |label| label.span);
        match (self.causes.get(&(span.start as usize)), &self.reading) {
            (Some(cause), _) if cause.is::<Reported>() => {
                let message = "the scanner has reported an error here";
                // As in a generated parser, it does not count as an error of a parser that
                // recovers.
                let error = if self.recovers {
                    Diagnostic::remark(message)
                } else {
                    Diagnostic::error(message)
                };
                error.at(span, "its action says `return YYerror`")
            }
            (Some(cause), _) => Diagnostic::error(cause.to_string()).at(span, ""),
            (_, Reading::Literals) => error
                .note("without a scanner, each token matches its own literal")
                .help(SCANNER_HELP),
            _ => error,
        }
    }

    /// The span of `range`, widened to whole characters, since a scanner of bytes may split one.
    pub fn span(&self, range: Range<usize>) -> Span {
        let bytes = self.text.bytes();
        // The bytes of the character that goes on at `at`, if one does.
        let split_at = |at: usize| {
            (at.saturating_sub(3)..at).find_map(|start| {
                let first = bytes[start..bytes.len().min(start + 4)].utf8_chunks().next()?;
                let end = start + first.valid().chars().next()?.len_utf8();
                (end > at).then_some(start..end)
            })
        };
        let start = split_at(range.start).map_or(range.start, |character| character.start);
        let end = split_at(range.end).map_or(range.end, |character| character.end);
        Span::new(self.file, start..end)
    }
}

/// A token of the input as a driver takes it.
pub fn item(token: SymbolId, range: Range<usize>) -> (Result<SymbolId, ()>, Range<usize>) {
    (Some(token).filter(|&token| token != SymbolId::UNDEFINED).ok_or(()), range)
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
