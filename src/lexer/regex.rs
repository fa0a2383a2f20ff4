//! A grammar's `/regex/`es, with each `{NAME}` of a `%pattern` written out.
//!
//! A pattern may end in `(?=…)`, which becomes its trailing context. `regex` knows no such group, so
//! it is given a named one in its place.

use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Span, Warning, excerpt, nearest};
use crate::frontend::code::Code;
use crate::frontend::flex::Pattern;
use crate::frontend::yacc::{definition_at, definition_uses, regex_marks};
use crate::grammar::Definition;
use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Hir, HirKind};
use std::ops::Range;

const MAX_PATTERN_BYTES: usize = 100_000;
const MAX_NESTING: u32 = 200;
/// The limit on Unicode classes, each of which takes time and memory.
const MAX_CLASSES: usize = 5_000;
/// The limit on what `{NAME}`s add to all patterns together. Each `%pattern` could double it.
const MAX_ADDED_BYTES: usize = 5_000_000;

const LOOKAHEAD: &str = "(?=";
const LOOKAHEAD_NAME: &str = "yy_lookahead";

/// Reads the patterns of one grammar.
pub struct Reader<'a> {
    definitions: &'a [Definition],
    /// What each `%pattern` so far stands for.
    texts: Vec<String>,
    is_used: Vec<bool>,
    ignores_case: bool,
    classes: usize,
    added_bytes: usize,
}

/// A pattern as `regex` is to read it.
struct Expansion {
    text: String,
    /// The place of each `{NAME}` or `(?=` in the written pattern, and of what it became in `text`.
    uses: Vec<(Range<usize>, Range<usize>)>,
}

impl<'a> Reader<'a> {
    /// Reads the `%pattern`s, each of which may use those before it.
    pub fn new(
        definitions: &'a [Definition],
        ignores_case: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        let (texts, is_used) = (Vec::new(), vec![false; definitions.len()]);
        let mut reader =
            Self { definitions, texts, is_used, ignores_case, classes: 0, added_bytes: 0 };
        for definition in definitions {
            let expansion = reader.expand(&definition.regex.text, None);
            reader
                .parse(&definition.regex, &expansion)
                .map_err(|error| diagnostics.fail(*error))?;
            reader.texts.push(expansion.text);
        }
        Ok(reader)
    }

    /// Whether a limit on all patterns together has been passed, so that no other can be read.
    pub fn is_exhausted(&self) -> bool {
        self.classes > MAX_CLASSES || self.added_bytes > MAX_ADDED_BYTES
    }

    /// The pattern of a token or a `%skip`.
    pub fn read(&mut self, regex: &Code) -> Result<Pattern, Box<Diagnostic>> {
        let lookahead = lookahead(&regex.text);
        let expansion = self.expand(&regex.text, lookahead);
        let hir = self.parse(regex, &expansion)?;
        let Some(at) = lookahead else {
            return Ok(Pattern { at_line_start: false, head: hir, tail: None });
        };
        if let HirKind::Concat(parts) = hir.kind()
            && let Some((last, head)) = parts.split_last()
            && let HirKind::Capture(group) = last.kind()
            && group.name.as_deref() == Some(LOOKAHEAD_NAME)
        {
            let (head, tail) = (Hir::concat(head.to_vec()), Some((*group.sub).clone()));
            return Ok(Pattern { at_line_start: false, head, tail });
        }
        Err(misplaced_lookaround(regex.span.part(at..at + LOOKAHEAD.len())).into())
    }

    pub fn warn_of_unused_definitions(&self, diagnostics: &mut Diagnostics) {
        for (Definition { name, .. }, _) in
            self.definitions.iter().zip(&self.is_used).filter(|it| !it.1)
        {
            let message = format!("the pattern `{}` is never used", excerpt(&name.text));
            let help =
                format!("write `{{{}}}` within a `/regex/`, or remove it", excerpt(&name.text));
            diagnostics
                .push(Diagnostic::warning(Warning::Hint, message).at(name.span, "").help(help));
        }
    }

    fn parse(&mut self, regex: &Code, expansion: &Expansion) -> Result<Hir, Box<Diagnostic>> {
        if expansion.text.len() > MAX_PATTERN_BYTES {
            let error =
                Diagnostic::error(format!("a pattern is longer than {MAX_PATTERN_BYTES} bytes"));
            return Err(error
                .at(regex.span, "this one")
                .help("split it among several tokens")
                .into());
        }
        self.classes += class_cost(&expansion.text, self.ignores_case);
        if self.is_exhausted() {
            let message = match self.classes > MAX_CLASSES {
                true => format!("the patterns have more than {MAX_CLASSES} Unicode classes"),
                false => {
                    format!("`%pattern`s add more than {MAX_ADDED_BYTES} bytes to the patterns")
                }
            };
            return Err(Diagnostic::error(message)
                .at(regex.span, "the limit is passed here")
                .into());
        }
        let parsed = regex_syntax::ParserBuilder::new()
            .nest_limit(MAX_NESTING)
            .case_insensitive(self.ignores_case)
            .build()
            .parse(&expansion.text);
        let hir = parsed.map_err(|error| self.invalid(regex, expansion, &error))?;
        if !hir.properties().look_set().is_empty() {
            return Err(Diagnostic::error(
                "a token's pattern cannot hold `^`, `$` or a word boundary",
            )
            .at(regex.span, "it is matched where the last token ends")
            .note("the longest match wins, so a keyword needs no `\\b`")
            .help("for the character, write `\\^` or `\\$`; for line anchors, use a `.l` file")
            .into());
        }
        Ok(hir)
    }

    /// A name that is not defined stays as it is, since it may lie in a comment of `(?x)`.
    /// `lookahead` is the place of the `(?=`.
    fn expand(&mut self, written: &str, lookahead: Option<usize>) -> Expansion {
        let (mut text, mut uses, mut copied) = (String::new(), Vec::new(), 0);
        let known = &self.definitions[..self.texts.len()];
        for at in regex_marks(written) {
            let name = definition_at(written, at);
            let index = name.and_then(|name| known.iter().position(|it| it.name.text == name));
            let (length, parts) = match index {
                _ if text.len() > MAX_PATTERN_BYTES => break,
                Some(index) => {
                    self.is_used[index] = true;
                    self.added_bytes += self.texts[index].len();
                    (known[index].name.text.len() + 2, ["(?:", &self.texts[index], ")"])
                }
                None if lookahead == Some(at) => (LOOKAHEAD.len(), ["(?<", LOOKAHEAD_NAME, ">"]),
                None => continue,
            };
            text += &written[copied..at];
            let start = text.len();
            text.extend(parts);
            copied = at + length;
            uses.push((at..copied, start..text.len()));
        }
        Expansion { text: text + &written[copied..], uses }
    }

    fn invalid(
        &self,
        regex: &Code,
        expansion: &Expansion,
        error: &regex_syntax::Error,
    ) -> Diagnostic {
        let (why, place) = match error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            _ => (String::new(), None),
        };
        let place = place
            .map_or(0..regex.text.len(), |at| expansion.written(at.start.offset..at.end.offset));
        if is_lookaround(error) {
            return misplaced_lookaround(regex.span.part(place));
        }
        let is_at_fault = |name: &Range<usize>| {
            place.start <= name.end
                && name.start <= place.end + 1
                && expansion.uses.iter().all(|(written, _)| !written.contains(&name.start))
        };
        match definition_uses(&regex.text).find(is_at_fault) {
            Some(name) => self.undefined(&regex.text[name.clone()], regex.span.part(name)),
            None => Diagnostic::error("invalid pattern").at(regex.span.part(place), why).help(
                "patterns have the syntax of the `regex` crate; `\\` makes punctuation stand for itself",
            ),
        }
    }

    fn undefined(&self, name: &str, span: Span) -> Diagnostic {
        let shown = excerpt(name);
        if let Some(later) = self.definitions.iter().find(|it| it.name.text == name) {
            return Diagnostic::error(format!(
                "the pattern `{shown}` is used before it is complete"
            ))
            .at(span, "")
            .also(later.name.span, "it is defined here")
            .help("a `%pattern` can use only those before it; for text that nests, use `%nested`");
        }
        let error = Diagnostic::error(format!("undefined pattern `{shown}`")).at(span, "");
        match nearest(name, self.definitions.iter().map(|it| &*it.name.text)) {
            Some(near) => error.did_you_mean(span, near),
            None => error.help(format!(
                "define it with `%pattern {shown} /regex/`; for the brace itself, write `\\{{`"
            )),
        }
    }
}

impl Expansion {
    /// The part of the written pattern from which `range` of the text comes.
    fn written(&self, range: Range<usize>) -> Range<usize> {
        let offset = |at: usize, is_end: bool| match self
            .uses
            .iter()
            .rfind(|(_, expanded)| expanded.start < at)
        {
            Some((written, expanded)) if at >= expanded.end => written.end + at - expanded.end,
            Some((written, _)) if is_end => written.end,
            Some((written, _)) => written.start,
            None => at,
        };
        offset(range.start, false)..offset(range.end, true)
    }
}

/// Where the first `(?=` stands that is neither escaped nor in a class.
fn lookahead(written: &str) -> Option<usize> {
    let mut marks = regex_marks(written).into_iter();
    marks.find(|&at| written[at..].starts_with(LOOKAHEAD))
}

fn is_lookaround(error: &regex_syntax::Error) -> bool {
    matches!(error, regex_syntax::Error::Parse(it) if *it.kind() == ErrorKind::UnsupportedLookAround)
}

fn misplaced_lookaround(span: Span) -> Diagnostic {
    Diagnostic::error("a pattern cannot look around here")
        .at(span, "")
        .help("a token's whole pattern may end in one `(?=…)`, as in `/(a|b)(?=[^c])/`")
}

/// To ignore case in a large class takes a walk over all of its characters, so that counts for more.
fn class_cost(pattern: &str, ignores_case: bool) -> usize {
    let count =
        |marks: &[&str]| marks.iter().map(|mark| pattern.matches(mark).count()).sum::<usize>();
    let classes = count(&["\\p", "\\P", "\\w", "\\W"]);
    let mut flags = pattern.split("(?").skip(1).filter_map(|rest| rest.split([':', ')']).next());
    if !ignores_case && !flags.any(|flags| flags.contains('i')) {
        return classes;
    }
    let wide_ranges = pattern
        .split('-')
        .skip(1)
        .filter(|rest| rest.starts_with(|c: char| c == '\\' || !c.is_ascii()));
    10 * (classes + count(&["\\S", "\\D", "[[", "[:^"]) + wide_ranges.count())
}
