//! Repairs that the text of a token points to: a misspelt keyword, a keyword where a name belongs,
//! and a string or a comment that is not closed.

use super::super::super::explain::broken::Broken;
use super::super::super::explain::guide::{ABSENT, role};
use super::super::super::explain::source::is_line_end;
use super::super::super::explain::spelling::{Likeness, likeness};
use super::super::super::explain::story::Story;
use super::super::super::span::Span;
use super::super::super::symbols::INVALID;
use super::{Change, Configuration, EDIT, Search};
use alloc::vec::Vec;

/// The cost of replacing a token with one that is strongly like it, and with one that is weakly so.
pub const MISSPELT: u32 = EDIT - 1;
const PERHAPS_MISSPELT: u32 = EDIT + 2;

/// How many places are tried for the end of a string.
const MOST_ENDS: usize = 60;

impl Search<'_, '_> {
    /// Tries to replace the wrong token, and the one before it if `top` gives its span.
    pub fn reword(&mut self, top: &dyn Fn(usize) -> Option<Span>) {
        let guide = self.guide;
        for root in 0..self.roots {
            self.reword_next(root, 0);
            let Some(span) = top(root as usize) else { continue };
            // The parser may have reduced a name already.
            let on_top = guide.symbol(self.stacks.state(self.nodes[root as usize].stack));
            let is_it = |&it: &u32| {
                it == on_top || guide.is(it, role::NAME) && guide.begins_with(on_top, it)
            };
            let Some(token) = (0..guide.token_count).find(is_it) else { continue };
            let replacements = self.replacements(token, span);
            let place = replacements.first().and_then(|_| self.input.without(span.start));
            let Some(place) = place else { continue };
            let popped = self.popped(root, Change::Pop);
            let popped = self.link(Configuration { place, oddness: 0, ..popped });
            for (new, cost, oddness, story) in replacements {
                // The parser has taken this keyword, and one that begins a line is likely meant as one.
                let is_reserved = matches!(story, Story::Reserved { .. });
                if is_reserved && self.input.source().indentation(span.start).is_some_and(|it| it.1)
                {
                    continue;
                }
                let least = if is_reserved { PERHAPS_MISSPELT } else { 0 };
                let may_follow = self.may_follow(self.nodes[popped as usize], new);
                for node in self.inserted(popped, new).into_iter().filter(|_| may_follow) {
                    self.try_story(Configuration { oddness, ..node }, cost.max(least), story);
                }
            }
        }
    }

    /// Tries to replace the token that comes after a node, at a cost of at `least` so much. Returns
    /// whether it is strongly like a keyword that does not fit there.
    pub(super) fn reword_next(&mut self, from: u32, least: u32) -> bool {
        let Some(next) = self.next_of(self.nodes[from as usize]) else { return false };
        let mut is_refused = false;
        for (new, cost, oddness, story) in self.replacements(next.token, next.span) {
            is_refused |=
                cost == MISSPELT && !self.stacks.takes(self.nodes[from as usize].stack, new);
            let cost = cost.max(least);
            if least > 0 && !matches!(story, Story::Misspelt { .. }) {
                continue;
            }
            if !(self.could_win(cost, oddness) && self.may_follow(self.nodes[from as usize], new)) {
                continue;
            }
            for node in self.inserted(from, new) {
                let inserted = self.link(node);
                let Some(node) = self.deletion(inserted) else { continue };
                self.try_story(Configuration { oddness, ..node }, cost, story);
            }
        }
        is_refused
    }

    /// What the token at `span` may have been meant for: each token, with a cost and an oddness.
    fn replacements(&self, token: u32, span: Span) -> Vec<(u32, u32, u32, Story)> {
        let (guide, text) = (self.guide, self.input.source().text(span));
        let spelling = |token: u32| match self.insertions.texts[token as usize].first() {
            Some(&text) => text,
            None => guide.spelling(token),
        };
        let is_word = text.first().is_some_and(u8::is_ascii_alphabetic);
        let is_keyword = guide.is(token, role::KEYWORD) && is_word;
        // A mark that begins a line more likely lacks what comes before it.
        let begins_line = self.input.source().indentation(span.start).is_some_and(|it| it.1);
        let is_mark = !guide.is(token, role::CLASS) && !begins_line;
        let mut found = Vec::new();
        for &new in self.insertions.tokens.iter().filter(|&&new| new != token) {
            if is_keyword && guide.is(new, role::NAME) {
                found.push((new, EDIT, 2, Story::Reserved { token, span }));
            } else if token == INVALID as u32 && guide.is(new, role::CLASS) && !is_word {
                // A string that the scanner has refused still stands where a string does.
                let is_alike = text.first().is_some_and(|it| spelling(new).first() == Some(it));
                found.extend(is_alike.then_some((new, MISSPELT, 0, Story::Obvious)));
            } else if !guide.is(new, role::CLASS | role::SEPARATOR) && (is_word || is_mark) {
                let Some((likeness, distance)) = likeness(text, spelling(new)) else { continue };
                let cost = match likeness {
                    // A keyword is seldom written by a slip.
                    _ if is_keyword => PERHAPS_MISSPELT,
                    Likeness::Strong if is_word => MISSPELT,
                    Likeness::Strong => EDIT,
                    Likeness::Weak => PERHAPS_MISSPELT,
                };
                found.push((new, cost, distance, Story::Misspelt { token, span, meant: new }));
            }
        }
        found
    }

    /// Lets what has begun count as its token. It is tried with each likely end, since a string that
    /// runs to the end of its line has often taken a bracket with it. `span` is as for `look_back`.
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

        let text = self.input.source().text(broken.span);
        let line = &text[..text.iter().position(is_line_end).unwrap_or(text.len())];
        let may_end = |&len: &usize| line.get(len).is_none_or(|it| b"([{}]),;:.+% ".contains(it));
        let shorter = (1..=line.len()).rev().filter(may_end).take(MOST_ENDS);
        let is_cut_short = token != ABSENT && broken.fault.is_none();
        let lens = core::iter::once(text.len()).chain(shorter.filter(|_| is_cut_short));
        let mut fallback = None;
        for len in Vec::from_iter(lens) {
            let change = Change::Skip(Span { start, end: start + len });
            let node = self.changed(index, change, token);
            let Some(place) = self.input.skip(node.place, start, start + len) else { continue };
            let skipped = self.link(Configuration { place, oddness: 0, ..node });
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
