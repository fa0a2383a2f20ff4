//! Edits among the tokens that the parser has taken already.
//!
//! Symbols are popped one by one, and their text is read again. In each function, `span(n)` gives
//! the span of the symbol that the nth pop takes, or `None` if that may not be popped.

use super::super::super::explain::explanation::Opener;
use super::super::super::explain::guide::{LAST, role};
use super::super::super::explain::stacks::Stack;
use super::super::super::explain::story::Story;
use super::super::super::explain::unfinished::open_construct;
use super::super::super::span::Span;
use super::super::upcoming::Lexeme;
use super::words::MISSPELT;
use super::{Change, Configuration, EARLIER_EDIT, EDIT, Search};
use alloc::{vec, vec::Vec};

/// How many tokens before the error an edit may come, unless the indentation points to it.
const MOST_TOKENS_BACK: usize = 100;

/// Up to this many tokens before the error, a misspelt keyword is as likely as at the error.
const NEAR: i32 = 3;

/// The cost of a closer where the indentation wants one. It is less than that of one at the error.
const OUTDENTED: u32 = EDIT - 1;

/// How many such places are tried.
const MOST_OUTDENTED: usize = 6;

/// A construct whose lines are being read again.
struct Block {
    opener: Opener,
    closer: u32,
    slot: u32,
    indentation: usize,
    /// The stack before the first line inside it, if that is indented further.
    body: Option<Stack>,
    /// The first line that is indented as if the construct were over.
    outdented: Option<u32>,
}

impl Search<'_, '_> {
    /// Tries a closing bracket and a misspelt keyword among the last tokens.
    ///
    /// Where a `)` is missing in Python's `f(a⏎if b:`, the `if` goes on with the expression, and
    /// only the `:` is wrong.
    pub fn look_back(&mut self, span: &dyn Fn(usize) -> Option<Span>) {
        // A keyword such as `else` may fit only once the whole phrase before it is read again.
        let (mut index, mut end, mut goes_far) = (0, 0, false);
        for count in 1..=self.stacks.depth(self.nodes[0].stack) as usize {
            let least = if end > -NEAR || goes_far { MISSPELT } else { EARLIER_EDIT };
            let is_worth_it = self.could_win(least, 0) && self.stacks.step();
            let Some(span) = is_worth_it.then(|| span(count)).flatten() else { return };
            let unread = self.popped(index, Change::Unread);
            if span.start == span.end {
                index = self.link(unread);
                continue;
            }
            let found = self.input.before(span.start, goes_far);
            let Some((place, distance)) = found.filter(|it| goes_far || it.1 <= MOST_TOKENS_BACK)
            else {
                return;
            };
            let position = -(distance as i32);
            index = self.link(Configuration { place, position, ..unread });
            // The first token of the symbol above is tried again, now that its reductions are undone.
            let mut points = vec![(index, 0)];
            for _ in position..end.min(-1) {
                let last = points[points.len() - 1].0;
                let passed = self.next_of(self.nodes[last as usize]).map_or(0, |it| it.span.end);
                let Some(&next) = self.shifted(last).first() else { break };
                points.push((self.link(next), passed));
            }
            let near = (MOST_TOKENS_BACK + points.len()).saturating_sub(distance);
            for &(point, passed) in points.iter().rev().take(near.max(1)) {
                self.try_closers(point, passed);
                let is_near = self.nodes[point as usize].position >= -NEAR;
                let least = if is_near { MISSPELT } else { EARLIER_EDIT };
                goes_far = self.reword_next(point, least) && point == index;
            }
            end = position;
        }
    }

    /// Tries each closing bracket after the node `point`. `passed` is the end of the token before
    /// that. A bracket is likelier to be missing at the end of a line.
    fn try_closers(&mut self, point: u32, passed: usize) {
        let (node, guide) = (self.nodes[point as usize], self.guide);
        let next = self.next_of(node).map_or(passed, |next| next.span.start);
        let oddness = 1 + u32::from(passed == 0 || !self.input.source().has_line_end(passed, next));
        for &closer in self.insertions.tokens.iter().filter(|&&it| guide.partner(it).is_some()) {
            if self.may_follow(node, closer) && self.could_win(EARLIER_EDIT, oddness) {
                for node in self.inserted(point, closer) {
                    let story = Story::Unclosed { closer, opener: None };
                    self.try_story(Configuration { oddness, ..node }, EARLIER_EDIT, story);
                }
            }
        }
    }

    /// Lets `work` try edits among the earlier tokens. If the grammar's actions must not run twice,
    /// no such edit can be made. The best of them still shows what is wrong, so its story is returned.
    pub fn blame(&mut self, work: impl FnOnce(&mut Self)) -> Option<Story> {
        let before = (self.best, self.cost, self.fence);
        work(self);
        if self.insertions.may_reparse || self.best == before.0 {
            return None;
        }
        let story = self.best()?.story;
        (self.best, self.cost, self.fence) = before;
        Some(story)
    }

    /// Tries a closer where the indentation says that one is missing.
    ///
    /// A construct that lacks its closer uses up the closer of the enclosing one, and so on
    /// outwards, so the error may appear only at the end of the file. The text of the construct
    /// that is still open at the error is therefore parsed again. The culprit is the first
    /// construct that contains a line indented no further than its opener's line, and that is not
    /// closed by a token at exactly that indentation.
    pub fn outdent(&mut self, span: &dyn Fn(usize) -> Option<Span>) -> Option<()> {
        let own = self.nodes[0].stack;
        let (closer, open) = open_construct(self.guide, self.stacks, own)?;
        let found = self.next_of(self.nodes[0])?.span.start;
        let count = (self.stacks.depth(own) + 1 - open.slot) as usize;
        let start = span(count)?.start;
        let source = self.input.source();
        let mut line = source.indentation(start)?;
        // A small repair will do, unless the error's line is indented as if the construct were over.
        let is_inside = source.indentation(found).is_none_or(|width| width > line);
        let is_local = self.is_settled()
            && is_inside
            && self.best().is_some_and(|best| !best.changes.contains(&Change::Insert(closer)));
        if is_local || !source.has_line_end(start, found) {
            return None;
        }
        let mut index = 0;
        for _ in 0..count {
            let unread = self.popped(index, Change::Unread);
            index = self.link(unread);
        }
        let (place, distance) = self.input.before(start, true)?;
        let node = &mut self.nodes[index as usize];
        (node.place, node.position, node.is_uncovered) = (place, -(distance as i32), false);

        // By slot, the first token of each symbol, and the indentation of its statement.
        let mut firsts = vec![(Span::default(), 0); open.slot as usize];
        let (mut blocks, mut culprits) = (Vec::<Block>::new(), Vec::new());
        let mut brackets = Vec::new();
        while culprits.len() < MOST_OUTDENTED {
            let node = self.nodes[index as usize];
            let Lexeme { token, span, .. } = self.next_of(node)?;
            let source = self.input.source();
            let begins_line = token != LAST && span.start > start && source.begins_line(span.start);
            if let Some(width) = begins_line.then(|| source.indentation(span.start)).flatten() {
                line = width;
                self.begin_line((index, token, width), &firsts, &mut blocks, &mut culprits);
            }
            let Some(&next) = self.shifted(index).first().filter(|_| span.start < found) else {
                break;
            };
            index = self.link(next);
            // After `if (a &&⏎ b)`, the `{` belongs to the line of the `if`.
            if self.guide.closer_of(token).is_some() {
                brackets.push(line);
            } else if self.guide.partner(token).is_some() {
                line = brackets.pop().unwrap_or(line);
            }
            let depth = self.stacks.depth(next.stack) as usize;
            firsts.truncate(self.slot_of_shifted(token, next.stack).unwrap_or(depth + 1));
            firsts.resize(depth + 1, (span, line));
        }
        culprits.extend(blocks.into_iter().rev().filter(|block| block.outdented.is_some()));
        for (rank, Block { opener, closer, outdented, .. }) in
            (0..).zip(culprits).take(MOST_OUTDENTED)
        {
            for node in self.inserted(outdented?, closer) {
                let story = Story::Unclosed { closer, opener: Some(opener) };
                self.try_story(Configuration { oddness: rank, ..node }, OUTDENTED, story);
            }
        }
        Some(())
    }

    /// The slot of the token that has just been shifted, unless it has been reduced already. Symbols
    /// without text, such as actions in the middle of a rule, may lie above it.
    fn slot_of_shifted(&mut self, token: u32, mut stack: Stack) -> Option<usize> {
        loop {
            match self.guide.symbol(self.stacks.state(stack)) {
                symbol if symbol == token => return Some(self.stacks.depth(stack) as usize),
                symbol if !self.guide.is(symbol, role::NULLABLE) || !self.stacks.step() => {
                    return None;
                }
                _ => stack = self.stacks.pop(stack, 1),
            }
        }
    }

    /// Notes that `token`, which comes after the node at `index`, begins a line that is indented by
    /// `width`. A block that this shows to lack its closer moves from `blocks` to `culprits`.
    fn begin_line(
        &mut self,
        (index, token, width): (u32, u32, usize),
        firsts: &[(Span, usize)],
        blocks: &mut Vec<Block>,
        culprits: &mut Vec<Block>,
    ) -> Option<()> {
        let stack = self.nodes[index as usize].stack;
        let (closer, open) = open_construct(self.guide, self.stacks, stack)?;
        let &(span, indentation) =
            firsts.get(open.slot as usize).filter(|it| it.0.start != it.0.end)?;
        while blocks.pop_if(|last| last.slot >= open.slot && last.opener.span != span).is_some() {}
        if blocks.last().is_none_or(|last| last.slot != open.slot) {
            let opener = Opener { token: open.token, span, is_phrase: false };
            let body = (width > indentation).then_some(stack);
            blocks.push(Block {
                opener,
                closer,
                slot: open.slot,
                indentation,
                body,
                outdented: None,
            });
        }
        let block = blocks.last_mut()?;
        // A keyword such as `else` goes on with the construct, and could not begin its body.
        let goes_on = width == indentation
            && self.guide.is(token, role::KEYWORD)
            && block.body.is_none_or(|body| !self.stacks.takes(body, token));
        if token == closer && width >= block.indentation {
            blocks.pop();
        } else if width <= block.indentation && !goes_on {
            block.outdented.get_or_insert(index);
            culprits.extend(blocks.pop_if(|_| token == closer));
        }
        Some(())
    }
}
