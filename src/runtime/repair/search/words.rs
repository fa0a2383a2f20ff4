//! Repairs that the text of a token points to: a misspelt keyword, a keyword where a name belongs,
//! and a string or a comment that is not closed.

use super::super::super::explain::broken::Broken;
use super::super::super::explain::guide::{ABSENT, role};
use super::super::super::explain::spelling::{Likeness, likeness};
use super::super::super::explain::story::Story;
use super::super::super::span::Span;
use super::super::super::symbols::INVALID;
use super::{Change, Configuration, EDIT, Search};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The cost of replacing a token with a very similar one, and with a somewhat similar one.
pub const MISSPELT: u32 = EDIT - 1;
const PERHAPS_MISSPELT: u32 = EDIT + 2;

/// How many places are tried for the end of a string.
const MOST_ENDS: usize = 60;

/// A token that may have been meant where another was written.
struct Replacement {
    token: u32,
    cost: u32,
    oddness: u32,
    story: Story,
}

impl Search<'_, '_> {
    /// Tries to replace the wrong token, and the one before it if `top` gives its span.
    pub fn reword(&mut self, top: &dyn Fn(usize) -> Option<Span>) {
        for root in 0..self.roots {
            self.reword_next(root, 0);
            top(root as usize).into_iter().for_each(|span| _ = self.reword_top(root, span));
        }
    }

    /// Tries to replace the token on top of a root's stack, which lies at `span`.
    fn reword_top(&mut self, root: u32, span: Span) -> Option<()> {
        let guide = self.guide;
        // The parser may have reduced a name already.
        let on_top = guide.symbol(self.stacks.state(self.nodes[root as usize].stack));
        let is_it =
            |&it: &u32| it == on_top || guide.is(it, role::NAME) && guide.begins_with(on_top, it);
        let written = (0..guide.token_count).find(is_it)?;
        let mut replacements = self.replacements(written, span);
        // A keyword that begins a line, and that the parser has taken, is likely meant as one.
        if self.input.source().begins_line(span.start) {
            replacements.retain(|it| !matches!(it.story, Story::Reserved { .. }));
        }
        let place = replacements.first().and_then(|_| self.input.without(span.start))?;
        let popped = self.popped(root, Change::Pop);
        let popped = self.link(Configuration { place, oddness: 0, ..popped });
        let least = self.least_cost_of_taken(written);
        for Replacement { token, cost, oddness, story } in replacements {
            let may_follow = self.may_follow(self.nodes[popped as usize], token);
            for node in self.inserted(popped, token).into_iter().filter(|_| may_follow) {
                self.try_story(Configuration { oddness, ..node }, cost.max(least), story);
            }
        }
        Some(())
    }

    /// Tries to replace the token that comes after a node, at a cost of at least `least`. Returns
    /// whether that token is very similar to a keyword that is not valid there.
    pub(super) fn reword_next(&mut self, from: u32, least: u32) -> bool {
        let before = self.nodes[from as usize];
        let Some(next) = self.next_of(before) else { return false };
        let (is_taken, mut is_refused) = (before.position < 0, false);
        for Replacement { token, cost, oddness, story } in self.replacements(next.token, next.span)
        {
            is_refused |= cost == MISSPELT && !self.stacks.takes(before.stack, token);
            // Before the error, only a slip of spelling is looked for.
            let is_tried = !is_taken || matches!(story, Story::Misspelt { .. });
            let cost = cost.max(least).max(if is_taken {
                self.least_cost_of_taken(next.token)
            } else {
                0
            });
            if !(is_tried && self.could_win(cost, oddness) && self.may_follow(before, token)) {
                continue;
            }
            for node in self.inserted(from, token) {
                let inserted = self.link(node);
                let Some(node) = self.deletion(inserted) else { continue };
                self.try_story(Configuration { oddness, ..node }, cost, story);
            }
        }
        is_refused
    }

    /// The least cost of replacing a token that the parser has already shifted. A keyword or
    /// punctuation is less likely to be wrong than a name.
    fn least_cost_of_taken(&self, token: u32) -> u32 {
        if self.guide.is(token, role::CLASS) { 0 } else { PERHAPS_MISSPELT }
    }

    /// What may have been meant by the token `written`, which lies at `span`.
    fn replacements(&self, written: u32, span: Span) -> Vec<Replacement> {
        let (guide, source) = (self.guide, self.input.source());
        let text = source.text(span);
        let spelling = |token: u32| match self.insertions.texts[token as usize].first() {
            Some(&text) => text,
            None => guide.spelling(token),
        };
        let is_word = text.first().is_some_and(u8::is_ascii_alphabetic);
        let is_keyword = guide.is(written, role::KEYWORD) && is_word;
        let new_line = source.indentation_change(span.start);
        // Punctuation at the start of a line more likely lacks something before it than is a typo.
        let may_be_misspelt = is_word || !guide.is(written, role::CLASS) && new_line.is_none();
        let replacement = |token: u32| {
            let (cost, oddness, story) = if is_keyword && guide.is(token, role::NAME) {
                let oddness = match new_line {
                    None => 2,
                    // It stands where `end` or `else` would.
                    Some(Ordering::Less) => return None,
                    // It more likely begins a statement, and a name is missing before it.
                    Some(_) => 4,
                };
                (EDIT, oddness, Story::Reserved { token: written, span })
            } else if written == INVALID as u32 && guide.is(token, role::CLASS) && !is_word {
                // A string that the scanner has refused still stands where a string does.
                text.first().filter(|&it| spelling(token).first() == Some(it))?;
                (MISSPELT, 0, Story::Obvious)
            } else if may_be_misspelt && !guide.is(token, role::CLASS | role::SEPARATOR) {
                let (likeness, distance) = likeness(text, spelling(token))?;
                let cost = match likeness {
                    // A typo seldom happens to produce a keyword.
                    _ if is_keyword => PERHAPS_MISSPELT,
                    Likeness::Strong if is_word => MISSPELT,
                    Likeness::Strong => EDIT,
                    Likeness::Weak => PERHAPS_MISSPELT,
                };
                (cost, distance, Story::Misspelt { token: written, span, meant: token })
            } else {
                return None;
            };
            Some(Replacement { token, cost, oddness, story })
        };
        let others = self.insertions.tokens.iter().copied().filter(|&token| token != written);
        others.filter_map(replacement).collect()
    }

    /// Replaces a broken token with a whole one. Each likely end is tried, since a string that runs
    /// to the end of its line has often taken a bracket with it. `span` is as for `look_back`.
    pub fn close_broken(&mut self, broken: Broken, span: &dyn Fn(usize) -> Option<Span>) -> bool {
        let (token, start) = (self.guide.beginnings.kinds[broken.kind].0, broken.span.start);
        let (mut index, mut count) = (0, 0);
        let mut first = self.next_of(self.nodes[0]).map_or(start, |next| next.span.start);
        while first > start {
            count += 1;
            let Some(symbol) = span(count) else { return false };
            first = if symbol.start == symbol.end { first } else { symbol.start };
            let popped = self.popped(index, Change::Pop);
            index = self.link(Configuration { is_uncovered: false, ..popped });
        }
        let place = if count == 0 { Some(self.nodes[0].place) } else { self.input.without(start) };
        let Some(place) = place else { return false };
        self.nodes[index as usize].place = place;
        if token != ABSENT && self.insertions.tokens.contains(&token) {
            index = self.inserted(index, token).first().map_or(index, |&node| self.link(node));
        }

        // Skipped text that runs to the end of the input is taken to be a comment as a whole.
        let source = self.input.source();
        let is_whole = token == ABSENT && source.rest(broken.span.end).is_empty();
        let mut ends = Vec::from([(broken.span.range().len(), 1)]);
        if broken.fault.is_none() && !is_whole {
            ends.extend(likely_ends(source.rest_of_line(start, ends[0].0)));
        }
        let mut fallback = None;
        for (len, oddness) in ends {
            let change = Change::Skip(Span { start, end: start + len });
            let node = self.changed(index, change, token);
            let Some(place) = self.input.skip(node.place, start, start + len) else { continue };
            let skipped = self.link(Configuration { place, oddness, ..node });
            fallback.get_or_insert(skipped);
            self.judge(skipped, EDIT, false);
        }
        self.best = self.best.or(fallback.map(|index| ((0, 0, 0), index)));
        self.stories.extend(self.best.map(|best| (best.1, Story::Broken(broken))));
        self.best.is_some()
    }

    pub(super) fn try_story(&mut self, node: Configuration, cost: u32, story: Story) {
        let index = self.link(node);
        self.stories.push((index, story));
        self.judge(index, cost, false);
    }
}

/// The lengths at which the string that begins `line` may have been meant to end, each with its
/// oddness. Strings whose brackets pair up are the least odd, and of those the longest come first.
fn likely_ends(line: &[u8]) -> Vec<(usize, u32)> {
    let (mut paired, mut others, mut open) = (Vec::new(), Vec::new(), Some(0usize));
    for (len, byte) in (1..).zip(line) {
        match byte {
            b'(' | b'[' | b'{' => open = open.map(|open| open + 1),
            b')' | b']' | b'}' => open = open.and_then(|open| open.checked_sub(1)),
            _ => {}
        }
        if line.get(len).is_none_or(|next| b"([{}]),;:.+% ".contains(next)) {
            if open == Some(0) { paired.push((len, 0)) } else { others.push((len, 1)) }
        }
    }
    [paired, others].into_iter().flat_map(|ends| ends.into_iter().rev().take(MOST_ENDS)).collect()
}
