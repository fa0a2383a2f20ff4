//! Gives each comment, and each piece of code as a comment, to the part of the grammar beside it.
//!
//! A comment that follows something on its line belongs to that. Any other belongs to what comes
//! next. So comments move with their rules and alternatives.

use crate::diagnostics::Span;
use crate::import::syntax::{Alternative, Comment, Element, File, Kind};
use std::collections::VecDeque;
use std::ops::Range;

/// `tokens` are the places of all tokens of `text`, and `code` those of its code.
pub fn attach(
    file: &mut File,
    text: &str,
    tokens: impl Iterator<Item = Range<usize>>,
    code: &[Span],
) {
    let place = |range| Span::new(file.name.span.file, range);
    let mut all = Vec::from_iter(code.iter().map(|&span| comment(text, span, as_comment)));
    let mut end = 0;
    for token in tokens.chain(std::iter::once(text.len()..text.len())) {
        let last_code = code[..code.partition_point(|it| it.range().start < end)].last();
        if last_code.is_none_or(|it| it.range().end <= end) {
            let found = comments_in(text, end..token.start).into_iter();
            all.extend(found.map(|range| comment(text, place(range), str::to_owned)));
        }
        end = token.end;
    }
    all.sort_by_key(|comment| comment.span);

    let mut queue = Queue(all.into());
    file.head = queue.before(file.name.span.start);
    let next_starts = Vec::from_iter(file.rules.iter().skip(1).map(|rule| rule.span.start));
    for (rule, next) in file.rules.iter_mut().zip(next_starts.into_iter().chain([u32::MAX])) {
        rule.blank_line_before = has_blank_line(text[..rule.span.start as usize].chars().rev());
        let body = rule.alternatives[0].span.start;
        rule.comments.before = queue.before(body);
        queue.alternatives(&mut rule.alternatives, rule.span.end);
        rule.comments.after = queue.on_this_line(next);
    }
    file.foot = queue.0.into();
}

/// The comments that have no owner yet, in the order of the text.
struct Queue(VecDeque<Comment>);

impl Queue {
    fn take_while(&mut self, is_taken: impl Fn(&Comment) -> bool) -> Vec<Comment> {
        let count = self.0.iter().take_while(|comment| is_taken(comment)).count();
        self.0.drain(..count).collect()
    }

    fn before(&mut self, end: u32) -> Vec<Comment> {
        self.take_while(|comment| comment.span.start < end)
    }

    fn on_this_line(&mut self, end: u32) -> Vec<Comment> {
        self.take_while(|comment| comment.span.start < end && !comment.starts_line)
    }

    /// `end` is that of the rule or the group.
    fn alternatives(&mut self, alternatives: &mut [Alternative], end: u32) {
        for index in 0..alternatives.len() {
            let next = alternatives.get(index + 1).map(|next| next.span.start);
            let alternative = &mut alternatives[index];
            alternative.comments.before = self.before(alternative.span.start);
            alternative.elements.iter_mut().for_each(|element| self.element(element));
            alternative.comments.after = self.before(next.map_or(end, |_| alternative.span.end));
            alternative.comments.after.extend(self.on_this_line(next.unwrap_or(end)));
        }
    }

    fn element(&mut self, element: &mut Element) {
        element.comments = self.before(element.span.start);
        match &mut element.kind {
            Kind::Repeat(inner, _) => self.element(inner),
            Kind::Group(alternatives) => self.alternatives(alternatives, element.span.end),
            _ => {}
        }
    }
}

/// The comments in a gap between two tokens, which holds nothing else but white space.
fn comments_in(text: &str, mut gap: Range<usize>) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    while let Some(offset) = text[gap.clone()].find('/') {
        let start = gap.start + offset;
        let rest = &text[start..gap.end];
        let length = match rest.strip_prefix("/*") {
            Some(inside) => inside.find("*/").map(|at| at + "/**/".len()),
            None => rest.find('\n'),
        };
        gap.start = start + length.unwrap_or(rest.len());
        comments.push(start..gap.start);
    }
    comments
}

fn comment(text: &str, span: Span, spell: fn(&str) -> String) -> Comment {
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let indented = before.trim_end_matches([' ', '\t']);
    Comment {
        text: spell(text[span.range()].trim_end()),
        span,
        starts_line: indented.is_empty() || indented.ends_with('\n'),
        blank_line_before: has_blank_line(before.chars().rev()),
        blank_line_after: has_blank_line(after.chars()),
    }
}

/// Whether the white space that these characters begin with holds an empty line.
fn has_blank_line(characters: impl Iterator<Item = char>) -> bool {
    characters.take_while(|c| c.is_whitespace()).filter(|&c| c == '\n').count() > 1
}

fn as_comment(code: &str) -> String {
    format!("/* ANTLR: {} */", code.replace("*/", "* /"))
}
