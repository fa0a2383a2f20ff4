//! flex's patterns, by recursive descent.
//!
//! A definition is read again at each use, since `(?i:…)` reaches into it. A budget for the whole
//! file keeps definitions that double each other from taking for ever.

use super::{Checked, Pattern, Reader, is_name_character};
use crate::diagnostics::{Diagnostic, Span, excerpt, nearest};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use crate::support::sort::IndirectSort;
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
    pub definitions: IndexMap<&'a str, Range<usize>>,
    /// As in POSIX, `ab{2}` is `(ab){2}`.
    pub counts_bind_loosely: bool,
    /// As in AT&T's lex, no definition stands in parentheses.
    pub definitions_are_bare: bool,
    pub(super) properties: IndexMap<&'a str, ClassUnicode>,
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
    is_lazy: bool,
}

pub(super) struct Parser<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub at: usize,
    /// Where the text of the pattern or definition ends.
    end: usize,
    /// For each bare definition that is being read within this group, what is left to read after it.
    after_bare: Vec<Range<usize>>,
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
    pub(super) fn pattern(&mut self, range: Range<usize>) -> Checked<Pattern> {
        let ignore_case = self.lexicon.settings.case_insensitive;
        let start = range.start;
        let mut parser = Parser {
            at: start,
            end: range.end,
            after_bare: Vec::new(),
            reader: self,
            flags: Flags {
                ignore_case,
                dot_takes_newline: false,
                ignore_space: false,
                is_lazy: false,
            },
            expanding: Vec::new(),
            groups: 0,
            is_first: true,
            is_last: true,
            at_line_start: false,
            at_line_end: false,
        };
        let pattern = parser.whole();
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
    fn whole(&mut self) -> Checked<Pattern> {
        let head = self.alternatives()?;
        let mut tail = if self.eat("/") { Some(self.alternatives()?) } else { None };
        if self.at_line_end {
            tail = Some(Hir::concat(tail.into_iter().chain([Hir::literal(*b"\n")]).collect_vec()));
        }
        self.finish()?;
        Ok(Pattern { at_line_start: self.at_line_start, head, tail })
    }

    fn finish(&self) -> Checked<()> {
        match self.peek() {
            Some(')') => Err(self.error("this `)` closes nothing", "to match it, write `\\)`")),
            Some('/') => Err(self.error(
                "trailing context can stand only once in a rule, outside any group or definition",
                "to match a slash, write `\\/` or `\"/\"`",
            )),
            _ => Ok(()),
        }
    }

    fn alternatives(&mut self) -> Checked<Hir> {
        let mut choices = vec![self.sequence()?];
        while self.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Hir::alternation(choices))
    }

    fn sequence(&mut self) -> Checked<Hir> {
        let mut parts = Vec::new();
        // Each operator in a row, and each loose count, makes the expression one level deeper.
        let (mut operators, mut loose_counts) = (0, 0);
        loop {
            self.skip_comments();
            if self.at == self.end
                && let Some(rest) = self.after_bare.pop()
            {
                (self.at, self.end) = (rest.start, rest.end);
                self.expanding.pop();
                continue;
            }
            if self.reader.patterns.is_exhausted() {
                return Err(self.error("the pattern is too large", "split it"));
            }
            let start = self.at;
            if let Some((min, max)) = self.repetition()? {
                let is_loose = self.reader.patterns.counts_bind_loosely
                    && self.reader.text[start..].starts_with('{');
                operators += 1;
                loose_counts += usize::from(is_loose);
                if parts.is_empty() || operators > MAX_OPERATORS || loose_counts > 2 * MAX_OPERATORS
                {
                    self.at = start;
                    let message = if parts.is_empty() {
                        "there is nothing to repeat"
                    } else {
                        "too many repetitions in a row"
                    };
                    return Err(self.error(message, "to match the character, put it in quotes"));
                }
                let sub = Hir::concat(parts.split_off(if is_loose { 0 } else { parts.len() - 1 }));
                let greedy = !self.flags.is_lazy;
                parts.push(Hir::repetition(Repetition { min, max, greedy, sub: sub.into() }));
            } else if self.is_first && self.groups == 0 && self.eat("^") {
                (self.is_first, self.at_line_start) = (false, true);
            } else if !parts.is_empty() && self.is_final_dollar() {
                self.at += 1;
                self.at_line_end = true;
            } else if self.at_end() || matches!(self.peek(), Some('|' | ')' | '/')) {
                if parts.is_empty() {
                    return Err(self.error(
                        "expected a pattern",
                        "quote an operator or a space to match it; `\"\"` is the empty string",
                    ));
                }
                return Ok(Hir::concat(parts));
            } else if let Some(atom) = self.atom()? {
                parts.push(atom);
                self.is_first = false;
                operators = 0;
            }
        }
    }

    fn at_end(&self) -> bool {
        self.at == self.end && self.after_bare.iter().all(Range::is_empty)
    }

    fn is_final_dollar(&mut self) -> bool {
        if self.groups > 0 || !self.is_last || !self.eat("$") {
            return false;
        }
        let is_final = self.at_end();
        self.at -= 1;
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
            self.at += length;
            self.reader.patterns.spent += 1 + length / 64;
        }
    }

    fn repetition(&mut self) -> Checked<Option<(u32, Option<u32>)>> {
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
                self.at += inside.len() + 1;
                bounds
            }
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(bounds))
    }

    /// `None` for a bare definition, whose text is to be read next.
    fn atom(&mut self) -> Checked<Option<Hir>> {
        if self.groups + self.expanding.len() > MAX_NESTING {
            return Err(self.error(
                &format!("a pattern nests more than {MAX_NESTING} deep"),
                "split it into several rules",
            ));
        }
        let class = match self.peek() {
            Some('(') => return self.group().map(Some),
            Some('{') => return self.definition(),
            Some('"') => return self.quoted().map(Some),
            Some('[') => self.class_expression()?,
            Some('\\') if self.at_property() => self.property().map(|class| self.folded(class))?,
            Some('.') => {
                self.next();
                self.any_but(if self.flags.dot_takes_newline { None } else { Some('\n') })
            }
            _ => return self.literal(false).map(Some),
        };
        Ok(Some(Hir::class(Class::Unicode(class))))
    }

    fn group(&mut self) -> Checked<Hir> {
        let (open, outer) = (self.at, self.flags);
        self.next();
        if self.eat("?") {
            let mut on = true;
            while !self.eat(":") {
                match self.peek() {
                    Some('i') => self.flags.ignore_case = on,
                    Some('s') => self.flags.dot_takes_newline = on,
                    Some('x') => self.flags.ignore_space = on,
                    Some('U') => self.flags.is_lazy = on,
                    Some('-') => on = false,
                    _ => {
                        return Err(self.error(
                            "expected a flag or `:`",
                            "the flags are i, s, x and U, as in `(?i-s:…)`",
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
            self.at = open;
            return Err(self.error(
                "unclosed group",
                "a pattern ends at the first space outside quotes and classes",
            ));
        }
        Ok(inner)
    }

    fn definition(&mut self) -> Checked<Option<Hir>> {
        let inside = &self.rest()[1..];
        let name = &inside[..inside.find(|c| !is_name_character(c)).unwrap_or(inside.len())];
        if name.is_empty() || !inside[name.len()..].starts_with('}') {
            return Err(self.error(
                "expected a name or a count in braces",
                "to match a brace, write `\\{` or `\"{\"`",
            ));
        }
        let after = self.at + name.len() + 2;
        let span = self.reader.span(self.at..after);
        let definitions = &self.reader.patterns.definitions;
        let Some(range) = definitions.get(name).cloned() else {
            let mut known: Vec<&str> = definitions.keys().copied().collect_vec();
            known.sort_indirectly();
            let error =
                Diagnostic::error(format!("`{}` is not defined", excerpt(name))).at(span, "here");
            return Err(Box::new(match nearest(name, known) {
                Some(known) => error.did_you_mean(span, &format!("{{{known}}}")),
                None => error.help("define it before the first `%%`, as in `DIGIT [0-9]`"),
            }));
        };
        if self.expanding.contains(&name) {
            let error = Diagnostic::error(format!("`{}` is defined by itself", excerpt(name)))
                .at(span, "here");
            return Err(error
                .help("patterns cannot nest without end; use a start condition and `yy_push_state`")
                .into());
        }
        self.reader.patterns.spent += 1 + name.len() / 64;
        self.at = after;
        self.expanding.push(name);
        // flex puts no parentheses round a definition with an anchor, so `^a|b` is not `^(a|b)`.
        let text = &self.reader.text[range.clone()];
        let is_anchored = text.starts_with('^') || text.ends_with('$');
        if is_anchored || self.reader.patterns.definitions_are_bare {
            self.after_bare.push(after..self.end);
            (self.at, self.end) = (range.start, range.end);
            return Ok(None);
        }
        let is_last = self.is_last && self.at_end();
        let outer = (self.end, self.is_last, std::mem::take(&mut self.after_bare));
        (self.at, self.end, self.is_last) = (range.start, range.end, is_last);
        let inner = self.alternatives()?;
        self.finish()?;
        self.expanding.pop();
        (self.end, self.is_last, self.after_bare) = outer;
        self.at = after;
        Ok(Some(inner))
    }

    fn quoted(&mut self) -> Checked<Hir> {
        let open = self.at;
        self.next();
        let mut parts = Vec::new();
        while !self.eat("\"") {
            if matches!(self.peek(), None | Some('\n')) || self.reader.patterns.is_exhausted() {
                self.at = open;
                return Err(self
                    .error("unclosed string", "end it with `\"`; to match a quote, write `\\\"`"));
            }
            parts.push(self.literal(true)?);
        }
        Ok(Hir::concat(parts))
    }

    pub fn rest(&self) -> &'a str {
        &self.reader.text[self.at..self.end]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        self.reader.patterns.spent += 1;
        Some(c)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn here(&self) -> Span {
        let next = self.reader.text[self.at..].chars().next();
        self.reader.span(self.at..self.at + next.map_or(0, char::len_utf8))
    }

    pub fn error(&self, message: &str, help: &str) -> Box<Diagnostic> {
        Diagnostic::error(message).at(self.here(), "here").help(help).into()
    }
}
