//! Tries a pattern on a short text, such as a keyword.

use super::pattern::{Definitions, Pattern};
use crate::import::syntax::{Count, Member, Repeat};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::collections::BTreeSet;

pub fn class(members: &[Member]) -> ClassUnicode {
    let mut ranges = Vec::new();
    for member in members {
        match member {
            Member::Range(low, high) => ranges.push(ClassUnicodeRange::new(*low, *high)),
            Member::Property(name) => {
                if let Ok(hir) = regex_syntax::parse(name)
                    && let HirKind::Class(Class::Unicode(class)) = hir.kind()
                {
                    ranges.extend(class.iter());
                }
            }
        }
    }
    ClassUnicode::new(ranges)
}

/// Whether matches of the two can begin with the same character, in any case.
pub fn may_begin_alike(one: &Pattern, other: &Pattern, names: &Definitions) -> bool {
    let [mut one, other] = [one, other].map(|pattern| {
        let mut first = ClassUnicode::empty();
        add_first(pattern, names, &mut first);
        first.case_fold_simple();
        first
    });
    one.intersect(&other);
    !one.ranges().is_empty()
}

/// Adds the characters that a match can begin with, and returns whether it can be empty.
fn add_first(pattern: &Pattern, names: &Definitions, first: &mut ClassUnicode) -> bool {
    let mut children = pattern.children().iter().map(|child| add_first(child, names, first));
    let own = match pattern {
        Pattern::Sequence(_) | Pattern::Case { .. } => return children.all(|is_empty| is_empty),
        Pattern::Choice(_) => return children.filter(|&is_empty| is_empty).count() > 0,
        Pattern::Repeat(_, it) => return children.all(|it| it) || it.count != Count::AtLeastOne,
        Pattern::Named(name) => return add_first(&names[name], names, first),
        Pattern::Literal(text) => {
            ClassUnicode::new(text.chars().next().map(|c| ClassUnicodeRange::new(c, c)))
        }
        Pattern::Set { is_negated, members } => {
            let mut own = class(members);
            if *is_negated {
                own.negate();
            }
            own
        }
    };
    first.union(&own);
    false
}

/// Whether `pattern` matches all of `text`. No definition may be recursive.
pub fn matches(pattern: &Pattern, text: &str, ignores_case: bool, names: &Definitions) -> bool {
    let text = Vec::from_iter(text.chars());
    Matcher { text: &text, may_go_on: false, ignores_case, names }.reaches_end(pattern)
}

/// Whether some match of `pattern` begins with `text`.
pub fn begins_with(pattern: &Pattern, text: &str, ignores_case: bool, names: &Definitions) -> bool {
    let text = Vec::from_iter(text.chars());
    Matcher { text: &text, may_go_on: true, ignores_case, names }.reaches_end(pattern)
}

#[derive(Clone, Copy)]
struct Matcher<'a> {
    text: &'a [char],
    /// Whether anything may follow the text. A match that has reached its end then stays there.
    may_go_on: bool,
    ignores_case: bool,
    names: &'a Definitions,
}

impl Matcher<'_> {
    fn reaches_end(self, pattern: &Pattern) -> bool {
        self.ends(pattern, BTreeSet::from([0])).contains(&self.text.len())
    }

    /// Where the matches end that begin at any of `starts`.
    fn ends(self, pattern: &Pattern, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match pattern {
            _ if starts.is_empty() => starts,
            Pattern::Literal(text) => {
                text.chars().fold(starts, |starts, c| self.step(starts, false, |found| found == c))
            }
            Pattern::Set { is_negated, members } => {
                let class = class(members);
                let has = |c| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
                self.step(starts, *is_negated, has)
            }
            Pattern::Named(name) => self.ends(&self.names[name], starts),
            Pattern::Sequence(parts) => parts.iter().fold(starts, |at, part| self.ends(part, at)),
            Pattern::Choice(choices) => {
                choices.iter().flat_map(|choice| self.ends(choice, starts.clone())).collect()
            }
            Pattern::Repeat(inner, Repeat { count, .. }) => {
                let mut new = self.ends(inner, starts.clone());
                let mut all = if *count == Count::AtLeastOne { BTreeSet::new() } else { starts };
                loop {
                    new.retain(|&end| all.insert(end));
                    if new.is_empty() || *count == Count::Optional {
                        return all;
                    }
                    new = self.ends(inner, new);
                }
            }
            Pattern::Case { is_ignored, inner } => {
                Self { ignores_case: *is_ignored, ..self }.ends(inner, starts)
            }
        }
    }

    fn step(
        self,
        starts: BTreeSet<usize>,
        is_negated: bool,
        has: impl Fn(char) -> bool,
    ) -> BTreeSet<usize> {
        let fits = |&c: &char| {
            has(c) || self.ignores_case && c.to_lowercase().chain(c.to_uppercase()).any(&has)
        };
        let next = |at: usize| match self.text.get(at) {
            Some(c) => (fits(c) != is_negated).then_some(at + 1),
            None => self.may_go_on.then_some(at),
        };
        starts.into_iter().filter_map(next).collect()
    }
}
