//! What a scanner with `%contextual` tokens asks: whether the parser could take a token next.
//!
//! The parsers here get all their tokens at once, so a recognizer runs beside the scanner first.
//! Under `--recover` it gets past an error as a generated parser does.

use super::recognizer::Recognizer;
use crate::grammar::SymbolId;
use crate::runtime::explain::guide::Guide;
use crate::runtime::repair::insertions::Insertions;
use crate::runtime::repair::queue::{Queue, Remedy, Waiting};
use crate::runtime::span::Span;
use crate::tables::guide::InsertionTables;

pub struct Context<'a> {
    recognizer: Recognizer<'a>,
    guide: &'a Guide<'a>,
    insertions: Option<Insertions<'a>>,
    queue: Queue<()>,
    count: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Running,
    /// The first token of the queue does not fit.
    Stuck,
    /// No parser will get any further.
    Lost,
}

impl<'a> Context<'a> {
    /// With `insertions`, errors are repaired.
    pub fn new(
        recognizer: Recognizer<'a>,
        guide: &'a Guide<'a>,
        insertions: Option<&'a InsertionTables>,
    ) -> Self {
        let insertions = insertions.map(|InsertionTables { tokens, shortest, lookahead }| {
            Insertions { tokens, shortest, lookahead: *lookahead, has_error_rules: false }
        });
        let (queue, state) = (Queue::default(), State::Running);
        Self { recognizer, guide, insertions, queue, count: 0, state }
    }

    pub fn push(&mut self, token: SymbolId) {
        if self.state != State::Lost {
            let span = Span { start: self.count, end: self.count + 1 };
            self.queue.add(Waiting { number: token.0, span, token: Some(()) });
            self.count += 1;
            self.advance(self.insertions.as_ref().map_or(1, |it| it.lookahead));
        }
    }

    pub fn fits(&mut self, token: SymbolId) -> bool {
        self.advance(1);
        self.state == State::Lost || self.recognizer.fits(token.0)
    }

    /// Takes the tokens of the queue. A repair waits until there are `lookahead` of them.
    fn advance(&mut self, lookahead: usize) {
        loop {
            self.state = match (self.state, &self.insertions) {
                (State::Running, _) => {
                    let Some(token) = self.queue.take() else { return };
                    self.offer(token)
                }
                (State::Stuck, Some(insertions)) if self.queue.is_full(lookahead) => {
                    let (queue, guide) = (&mut self.queue, self.guide);
                    match self.recognizer.look(guide, |scene| queue.repair(scene, insertions, 0)) {
                        Remedy::Edited(cut) => {
                            self.recognizer.cut(cut);
                            State::Running
                        }
                        Remedy::Unfinished => State::Stuck,
                        Remedy::ErrorRule(_) | Remedy::None => State::Lost,
                    }
                }
                (State::Stuck, None) => State::Lost,
                (State::Stuck | State::Lost, _) => return,
            };
        }
    }

    fn offer(&mut self, token: Waiting<()>) -> State {
        if token.number == SymbolId::END.0 {
            return State::Lost;
        }
        if !self.recognizer.fits(token.number) {
            self.queue.refuse(token);
            return State::Stuck;
        }
        self.queue.pass(token.span);
        self.recognizer.shift(token.number, token.span).map_or(State::Lost, |()| State::Running)
    }
}
