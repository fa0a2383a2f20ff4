//! flex's patterns, by recursive descent.
//!
//! A definition is read again at each use, since `(?i:…)` reaches into it. A budget for the whole
//! file keeps definitions that double each other from taking for ever.

use super::{Parsed, Pattern, Reader, is_name_character};
use crate::diagnostics::{Diagnostic, excerpt, nearest};
use crate::support::hash::HashMap;
use regex_syntax::hir::{Class, ClassUnicode, Hir, Repetition};
use std::ops::Range;

const MAX_NESTING: usize = 100;
const MAX_OPERATORS: usize = 4;
const MAX_COUNT: u32 = 100_000;
/// In characters read; a range of a class counts as a fraction of one.
const MAX_EXPANSION: usize = 500_000;

/// What all patterns of a file share.
#[derive(Default)]
pub struct Environment<'a> {
    pub definitions: HashMap<&'a str, Range<usize>>,
    /// As in POSIX, `ab{2}` is `(ab){2}`.
    pub counts_bind_loosely: bool,
    pub(super) properties: HashMap<&'a str, ClassUnicode>,
    pub(super) spent: usize,
}

impl Environment<'_> {
    pub fn is_exhausted(&self) -> bool {
        self.spent > MAX_EXPANSION
    }
}

#[derive(Clone, Copy)]
pub(super) struct Flags {
    pub ignore_case: bool,
    dot_takes_newline: bool,
    ignore_space: bool,
}

pub(super) struct Parser<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    /// Where the text of the pattern or definition ends at the latest.
    end: usize,
    pub flags: Flags,
    /// The definitions being read.
    expanding: Vec<&'a str>,
    groups: usize,
    /// Nothing of the rule's pattern has been read, or nothing follows the current definition.
    is_first: bool,
    is_last: bool,
    at_line_start: bool,
    at_line_end: bool,
}

impl Reader<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let ignore_case = self.lexicon.settings.case_insensitive;
        let start = self.at;
        let mut parser = Parser {
            end: self.text.len(),
            reader: self,
            flags: Flags { ignore_case, dot_takes_newline: false, ignore_space: false },
            expanding: Vec::new(),
            groups: 0,
            is_first: true,
            is_last: true,
            at_line_start: false,
            at_line_end: false,
        };
        let pattern = parser.whole();
        if pattern.is_err() {
            self.at = start;
        }
        if self.patterns.is_exhausted() {
            return Err(Diagnostic::error(
                "the patterns are too large once their definitions are expanded",
            )
            .at(
                self.span(
                    start..start + self.text[start..].chars().next().map_or(0, char::len_utf8),
                ),
                "the limit is passed in this one",
            )
            .note(format!("the limit is about {MAX_EXPANSION} characters in all"))
            .into());
        }
        pattern
    }
}

impl<'a> Parser<'_, 'a> {
    fn whole(&mut self) -> Parsed<Pattern> {
        let head = self.alternatives()?;
        let mut tail = if self.eat("/") { Some(self.alternatives()?) } else { None };
        if self.at_line_end {
            tail = Some(Hir::concat(tail.into_iter().chain([Hir::literal(*b"\n")]).collect()));
        }
        self.finish()?;
        Ok(Pattern { at_line_start: self.at_line_start, head, tail })
    }

    fn finish(&self) -> Parsed<()> {
        match self.peek() {
            Some(')') => Err(self.error("this `)` closes nothing", "to match it, write `\\)`")),
            Some('/') => Err(self.error(
                "trailing context can stand only once in a rule, outside any group or definition",
                "to match a slash, write `\\/` or `\"/\"`",
            )),
            _ => Ok(()),
        }
    }

    fn alternatives(&mut self) -> Parsed<Hir> {
        let mut choices = vec![self.sequence()?];
        while self.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Hir::alternation(choices))
    }

    fn sequence(&mut self) -> Parsed<Hir> {
        let mut parts = Vec::new();
        // Each operator in a row, and each loose count, makes the expression one level deeper.
        let (mut operators, mut loose_counts) = (0, 0);
        loop {
            self.skip_comments();
            if self.reader.patterns.is_exhausted() {
                return Err(self.error("the pattern is too large", "split it"));
            }
            let start = self.reader.at;
            if let Some((min, max)) = self.repetition()? {
                let is_loose = self.reader.patterns.counts_bind_loosely
                    && self.reader.text[start..].starts_with('{');
                operators += 1;
                loose_counts += usize::from(is_loose);
                if parts.is_empty() || operators > MAX_OPERATORS || loose_counts > 2 * MAX_OPERATORS
                {
                    self.reader.at = start;
                    let message = if parts.is_empty() {
                        "there is nothing to repeat"
                    } else {
                        "too many repetitions in a row"
                    };
                    return Err(self.error(message, "to match the character, put it in quotes"));
                }
                let sub = Hir::concat(parts.split_off(if is_loose { 0 } else { parts.len() - 1 }));
                parts.push(Hir::repetition(Repetition { min, max, greedy: true, sub: sub.into() }));
            } else if self.is_first && self.groups == 0 && self.eat("^") {
                (self.is_first, self.at_line_start) = (false, true);
            } else if !parts.is_empty() && self.is_final_dollar() {
                self.reader.at += 1;
                self.at_line_end = true;
            } else if self.at_end() || matches!(self.peek(), Some('|' | ')' | '/')) {
                if parts.is_empty() {
                    return Err(self.error(
                        "expected a pattern",
                        "quote an operator or a space to match it; `\"\"` is the empty string",
                    ));
                }
                return Ok(Hir::concat(parts));
            } else {
                parts.push(self.atom()?);
                self.is_first = false;
                operators = 0;
            }
        }
    }

    fn at_end(&self) -> bool {
        self.peek()
            .is_none_or(|c| c.is_ascii_whitespace() && (self.expanding.is_empty() || c == '\n'))
    }

    fn is_final_dollar(&mut self) -> bool {
        if self.groups > 0 || !self.is_last || !self.eat("$") {
            return false;
        }
        let is_final = self.at_end();
        self.reader.at -= 1;
        is_final
    }

    fn skip_comments(&mut self) {
        loop {
            let rest = self.rest();
            let through = |close: &str| rest.find(close).map_or(rest.len(), |at| at + close.len());
            let length = match self.peek() {
                Some('(') if rest.starts_with("(?#") => through(")"),
                Some('/') if self.flags.ignore_space && rest.starts_with("/*") => through("*/"),
                Some(c) if self.flags.ignore_space && c.is_ascii_whitespace() => 1,
                _ => return,
            };
            self.reader.at += length;
            self.reader.patterns.spent += 1 + length / 64;
        }
    }

    fn repetition(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let bounds = match self.rest().as_bytes() {
            [b'*', ..] => (0, None),
            [b'+', ..] => (1, None),
            [b'?', ..] => (0, Some(1)),
            [b'{', b'0'..=b'9', ..] => {
                let inside = &self.rest()[1..];
                let inside = &inside[..inside
                    .find(|c: char| !c.is_ascii_digit() && c != ',')
                    .unwrap_or(inside.len())];
                let number = |text: &str| text.parse().ok().filter(|&count| count <= MAX_COUNT);
                let bounds = match inside.split_once(',') {
                    None => number(inside).map(|count| (count, Some(count))),
                    Some((min, "")) => number(min).map(|min| (min, None)),
                    Some((min, max)) => number(min)
                        .zip(number(max))
                        .filter(|(min, max)| min <= max)
                        .map(|(min, max)| (min, Some(max))),
                };
                let Some(bounds) =
                    bounds.filter(|_| self.rest()[1 + inside.len()..].starts_with('}'))
                else {
                    return Err(self.error(
                        "invalid count",
                        &format!(
                            "write `{{2}}`, `{{2,}}` or `{{2,5}}`, with numbers up to {MAX_COUNT}"
                        ),
                    ));
                };
                self.reader.at += inside.len() + 1;
                bounds
            }
            _ => return Ok(None),
        };
        self.reader.at += 1;
        Ok(Some(bounds))
    }

    fn atom(&mut self) -> Parsed<Hir> {
        if self.groups + self.expanding.len() > MAX_NESTING {
            return Err(self.error(
                &format!("a pattern nests more than {MAX_NESTING} deep"),
                "split it into several rules",
            ));
        }
        let class = match self.peek() {
            Some('(') => return self.group(),
            Some('{') => return self.definition(),
            Some('"') => return self.quoted(),
            Some('[') => self.class_expression()?,
            Some('\\') if self.at_property() => self.property().map(|class| self.folded(class))?,
            Some('.') => {
                self.next();
                self.any_but(if self.flags.dot_takes_newline { None } else { Some('\n') })
            }
            _ => return self.literal(false),
        };
        Ok(Hir::class(Class::Unicode(class)))
    }

    fn group(&mut self) -> Parsed<Hir> {
        let (open, outer) = (self.reader.at, self.flags);
        self.next();
        if self.eat("?") {
            let mut on = true;
            while !self.eat(":") {
                match self.peek() {
                    Some('i') => self.flags.ignore_case = on,
                    Some('s') => self.flags.dot_takes_newline = on,
                    Some('x') => self.flags.ignore_space = on,
                    Some('-') => on = false,
                    _ => {
                        return Err(self.error(
                            "expected a flag or `:`",
                            "the flags are i, s and x, as in `(?i-s:…)`",
                        ));
                    }
                }
                self.next();
            }
        }
        self.groups += 1;
        let inner = self.alternatives()?;
        self.groups -= 1;
        self.flags = outer;
        if !self.eat(")") {
            self.finish()?;
            self.reader.at = open;
            return Err(self.error(
                "unclosed group",
                "a pattern ends at the first space outside quotes and classes",
            ));
        }
        Ok(inner)
    }

    fn definition(&mut self) -> Parsed<Hir> {
        let inside = &self.rest()[1..];
        let name = &inside[..inside.find(|c| !is_name_character(c)).unwrap_or(inside.len())];
        if name.is_empty() || !inside[name.len()..].starts_with('}') {
            return Err(self.error(
                "expected a name or a count in braces",
                "to match a brace, write `\\{` or `\"{\"`",
            ));
        }
        let after = self.reader.at + name.len() + 2;
        let span = self.reader.span(self.reader.at..after);
        let definitions = &self.reader.patterns.definitions;
        let Some(range) = definitions.get(name).cloned() else {
            let mut known: Vec<&str> = definitions.keys().copied().collect();
            known.sort();
            let help = match nearest(name, known) {
                Some(known) => format!("did you mean `{{{known}}}`?"),
                None => "define it before the first `%%`, as in `DIGIT [0-9]`".into(),
            };
            return Err(Diagnostic::error(format!("`{}` is not defined", excerpt(name)))
                .at(span, "here")
                .help(help)
                .into());
        };
        if self.expanding.contains(&name) {
            let error = Diagnostic::error(format!("`{}` is defined by itself", excerpt(name)))
                .at(span, "here");
            return Err(error
                .help("patterns cannot nest without end; use a start condition and `yy_push_state`")
                .into());
        }
        self.reader.patterns.spent += 1 + name.len() / 64;
        self.reader.at = after;
        let outer = (self.end, self.is_last);
        self.is_last &= self.at_end();
        (self.reader.at, self.end) = (range.start, range.end);
        self.expanding.push(name);
        let inner = self.alternatives()?;
        self.finish()?;
        self.expanding.pop();
        (self.end, self.is_last) = outer;
        self.reader.at = after;
        Ok(inner)
    }

    fn quoted(&mut self) -> Parsed<Hir> {
        let open = self.reader.at;
        self.next();
        let mut parts = Vec::new();
        while !self.eat("\"") {
            if matches!(self.peek(), None | Some('\n')) || self.reader.patterns.is_exhausted() {
                self.reader.at = open;
                return Err(self
                    .error("unclosed string", "end it with `\"`; to match a quote, write `\\\"`"));
            }
            parts.push(self.literal(true)?);
        }
        Ok(Hir::concat(parts))
    }

    pub fn rest(&self) -> &'a str {
        &self.reader.text[self.reader.at..self.end]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.reader.at += c.len_utf8();
        self.reader.patterns.spent += 1;
        Some(c)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text) && self.reader.eat(text)
    }

    pub fn error(&self, message: &str, help: &str) -> Box<Diagnostic> {
        Diagnostic::error(message).at(self.reader.here(), "here").help(help).into()
    }
}
