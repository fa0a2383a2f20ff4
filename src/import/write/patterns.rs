//! Spells a pattern as a grammar's `/regex/`, or as flex does.

use crate::import::lexer::Pattern;
use crate::import::names::Names;
use crate::import::syntax::{Member, Repeat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Regex,
    Flex,
}

/// What a pattern is a part of, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Within {
    Choice,
    Sequence,
    Repeat,
}

#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub notation: Notation,
    pub names: &'a Names,
}

impl Speller<'_> {
    pub fn spell(self, pattern: &Pattern) -> String {
        self.part(pattern, Within::Choice)
    }

    fn part(self, pattern: &Pattern, within: Within) -> String {
        let is_flex = self.notation == Notation::Flex;
        let all = |within| pattern.children().iter().map(move |child| self.part(child, within));
        // The tightest place where the text can stand without parentheses.
        let (text, fits) = match pattern {
            _ if *pattern == Pattern::NEVER => (r"[^\x00-\u{10ffff}]".into(), Within::Repeat),
            _ if *pattern == Pattern::EMPTY => {
                (if is_flex { "\"\"" } else { "()" }.into(), Within::Repeat)
            }
            _ if *pattern == Pattern::ANY => ("(?s:.)".into(), Within::Repeat),
            Pattern::Literal(text) if is_flex => (super::string(text), Within::Repeat),
            Pattern::Literal(text) => (
                text.chars().map(|c| legible(c, r"\/.+*?()|[]{}^$")).collect(),
                if text.chars().count() == 1 { Within::Repeat } else { Within::Sequence },
            ),
            Pattern::Set { is_negated, members } => (set(*is_negated, members), Within::Repeat),
            Pattern::Named(name) => (format!("{{{}}}", self.names.symbol(name)), Within::Repeat),
            Pattern::Sequence(_) => (all(Within::Sequence).collect(), Within::Sequence),
            Pattern::Choice(_) => (Vec::from_iter(all(Within::Choice)).join("|"), Within::Choice),
            Pattern::Repeat(inner, repeat) => (self.repeat(inner, *repeat), Within::Sequence),
            Pattern::Case { is_ignored, inner } => {
                let flag = if *is_ignored { "i" } else { "-i" };
                (format!("(?{flag}:{})", self.spell(inner)), Within::Repeat)
            }
        };
        if within <= fits { text } else { format!("({text})") }
    }

    fn repeat(self, inner: &Pattern, Repeat { count, is_lazy }: Repeat) -> String {
        let (body, mark) = (self.part(inner, Within::Repeat), count.mark());
        let may_repeat = |it: &Pattern| matches!(it, Pattern::Named(_) | Pattern::Repeat(..));
        match self.notation {
            _ if !is_lazy => format!("{body}{mark}"),
            Notation::Regex => format!("{body}{mark}?"),
            Notation::Flex if *inner == Pattern::ANY => format!("(?sU:.{mark})"),
            Notation::Flex if inner.descendants().any(may_repeat) => {
                format!("(?U:(?-U:{}){mark})", self.spell(inner))
            }
            Notation::Flex => format!("(?U:{body}{mark})"),
        }
    }
}

fn set(is_negated: bool, members: &[Member]) -> String {
    let mut text = String::from(if is_negated { "[^" } else { "[" });
    for member in members {
        // `&&` and `~~` are operators on the classes of the `regex` crate.
        let marks = match text.chars().last() {
            Some('&') => r"\[]^-&",
            Some('~') => r"\[]^-~",
            _ => r"\[]^-",
        };
        match *member {
            Member::Property(ref name) => text += name,
            Member::Range(low, high) if low == high => text += &character(low, marks),
            Member::Range(low, high) => {
                text += &format!("{}-{}", character(low, marks), character(high, marks));
            }
        }
    }
    text + "]"
}

/// Escapes a character so that a regex, a flex pattern and a grammar's string all read it alike.
/// The characters in `marks` get a backslash.
pub fn character(c: char, marks: &str) -> String {
    match c {
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        '\t' => r"\t".into(),
        '\x0c' => r"\f".into(),
        _ if marks.contains(c) => format!("\\{c}"),
        ' '..='~' => c.into(),
        // Later characters may be hard to tell apart, or be shown from right to left.
        '\u{c0}'..='\u{52f}' if c.is_alphabetic() => c.into(),
        _ => c.escape_unicode().to_string(),
    }
}

/// Like [`character`], but a letter or sign of any script is written as it is, to keep words
/// readable.
pub fn legible(c: char, marks: &str) -> String {
    // Rust's own escapes know which characters can be seen.
    if !c.is_ascii() && c.escape_debug().len() == 1 { c.into() } else { character(c, marks) }
}
