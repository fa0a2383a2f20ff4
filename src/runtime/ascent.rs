//! What the states that are code share, and how they hand a parse over to the tables.
//!
//! The code keeps the stack in locals and knows no states. To hand over, each function spills its
//! symbols as it returns, and the tables are run over those symbols to find the states.
//!
//! The expected tokens are those of the stack as the bad token found it, before the reductions
//! that it caused. So each such reduction is logged, and undone on the symbols: after `a B` has
//! become `X`, the log has the right side `a B` to put in the place of `X`. A rule of one symbol
//! can change only the top, so it is logged only if it comes first.

use super::error::{Cause, ParseErrorKind, Place};
use super::input::{Cursor, END, Ending, IntoToken, Oracle, Request};
use super::lr::grammar::{Act, Grammar, Values};
use super::lr::run::read;
use super::lr::{Machine, Status};
use super::span::Span;
use super::tables::Cell;
use alloc::{boxed::Box, vec::Vec};

/// A frame is there before its function can look at the stack, so larger values stay out of locals.
pub const LARGEST_LOCAL: usize = 512;

const NEAR_LOG: usize = 16;

/// What `Ascent::kind` holds while no token is pending.
pub const UNREAD: u32 = u32::MAX;

/// A grammar whose states are code too.
pub trait Ascending: Values + Sized {
    const GRAMMAR: Self::Grammar;

    /// The right side of each rule that is logged, after its length.
    const RIGHT_SIDES: &'static [u32];

    /// The bytes of the thread's stack after which the tables take over.
    const STACK_ROOM: usize;

    /// A tree in the making, which is no local's value. Other parsers have `()`.
    type Log: Default;

    fn empty() -> Self;

    fn adopt(&mut self, _: Self::Log) {}

    /// A token is about to be read, so this is a place for a tree's mark.
    #[inline(always)]
    fn rest(_: &mut Self::Log, _: &mut impl Input) {}

    /// Turns each stack of values upside down.
    fn reverse(&mut self);
}

/// Where tokens come from. A lexer lets a state try its likely tokens of one byte by itself.
pub trait Input {
    const IS_TEXT: bool = false;

    /// The byte at which the next token begins, or 0 if only the lexer can tell.
    #[inline(always)]
    fn byte(&mut self) -> u8 {
        0
    }

    /// Takes that byte as a token.
    #[inline(always)]
    fn take_byte(&mut self) -> Span {
        Span::default()
    }

    // only: Reuse
    #[inline(always)]
    fn mark_if_due(&mut self, _: &mut super::tree::builder::TreeBuilder) {}
}

impl Input for () {}

/// A parse of `input`, from which `next` takes tokens.
pub struct Ascent<G: Ascending, In, Next> {
    pub input: In,
    pub next: Next,
    /// The number of the pending token.
    pub kind: u32,
    pub token: Option<G::Token>,
    /// That of the top symbol or, where symbols have no spans, of the token shifted last.
    pub last: Span,
    pub spilled: Spilled<G>,
    pub tree: G::Log,
    /// What the state that reads next knows of each `%contextual` token: `y` if the parser would
    /// take it, `n` if it would not, and `?` if only the stack can tell.
    pub answers: &'static [u8],
    cursor: Cursor,
    ending: Ending,
    /// The reductions since the last read, as places in `RIGHT_SIDES`. Any more are spilled.
    log: [u16; NEAR_LOG],
    logged: usize,
    stack_floor: usize,
}

/// An item as it came, or as `Ascent::read` has taken it apart.
enum Pulled<T, I> {
    Item(I),
    Read(Option<T>, Cursor),
}

impl<T, I: IntoToken<T>> IntoToken<T> for Pulled<T, I> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        match self {
            Self::Item(item) => item.into_token(cursor),
            Self::Read(token, moved) => {
                *cursor = moved;
                token
            }
        }
    }
}

/// What the functions have left behind, from the top of the stack down.
pub struct Spilled<G>(Option<Box<Remains<G>>>);

struct Remains<G> {
    symbols: Vec<(u32, Span)>,
    values: G,
    far_log: Vec<u16>,
    /// The error of an action, which ends the parse.
    failure: Option<Cause>,
}

impl<G: Ascending> Spilled<G> {
    /// Returns the stacks, for the symbol's value to go on one.
    #[inline(never)]
    pub fn push(&mut self, symbol: u32, span: Span) -> &mut G {
        let remains = self.remains();
        remains.symbols.push((symbol, span));
        &mut remains.values
    }

    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, cause: Cause) {
        self.remains().failure = Some(cause);
    }

    #[cold]
    #[inline(never)]
    fn log(&mut self, index: usize, right_side: u16) {
        let far_log = &mut self.remains().far_log;
        far_log.truncate(index);
        far_log.push(right_side);
    }

    #[inline(never)]
    fn remains(&mut self) -> &mut Remains<G> {
        let empty = || {
            Box::new(Remains {
                symbols: Vec::new(),
                values: G::empty(),
                far_log: Vec::new(),
                failure: None,
            })
        };
        self.0.get_or_insert_with(empty)
    }
}

impl<G: Ascending, In: Input, Next> Ascent<G, In, Next> {
    #[inline(always)]
    pub fn new(input: In, next: Next, ending: Ending, place: Place) -> Self {
        Self {
            input,
            next,
            kind: UNREAD,
            token: None,
            last: Span::default(),
            spilled: Spilled(None),
            tree: G::Log::default(),
            answers: &[],
            cursor: Cursor::new(place),
            ending,
            log: [0; NEAR_LOG],
            logged: 0,
            stack_floor: stack_address().wrapping_sub(G::STACK_ROOM),
        }
    }

    /// `room` is how many more symbols the stack may take. The thread's may grow either way.
    #[inline(always)]
    pub fn is_too_deep(&self, room: isize) -> bool {
        room < 0 || stack_address().wrapping_sub(self.stack_floor) > 2 * G::STACK_ROOM
    }

    /// Reads a token. A lexer is large, so all states share one copy of it.
    #[inline(always)]
    pub fn read<P, I: IntoToken<G::Token>>(&mut self, params: &mut P)
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        if In::IS_TEXT {
            return self.read_apart(params);
        }
        let token = self.read_here(params);
        self.hold(token);
    }

    #[inline(never)]
    fn read_apart<P, I: IntoToken<G::Token>>(&mut self, params: &mut P)
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        let token = self.read_here(params);
        self.hold(token);
    }

    /// Reads a token with a copy of the lexer, whose every match can then jump straight to its step.
    /// If the lexer has a question that the state cannot answer, the token stays [`UNREAD`].
    #[inline(always)]
    pub fn read_here<P, I: IntoToken<G::Token>>(&mut self, params: &mut P) -> Option<G::Token>
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        G::rest(&mut self.tree, &mut self.input);
        let (answers, mut is_unsure) = (self.answers, false);
        let fits = &mut |token: usize| {
            is_unsure = answers[token] == b'?';
            (!is_unsure).then_some(answers[token] == b'y')
        };
        let item = (self.next)(&mut self.input, params, Request { fits, skim: None });
        if is_unsure {
            self.kind = UNREAD;
            return None;
        }
        // `unwrap_or` would call the drop of the default that it does not need.
        let (number, token) =
            match read::<G, I>(G::GRAMMAR.tables(), item, &mut self.cursor, self.ending) {
                Some(lookahead) => lookahead,
                None => (END, None),
            };
        (self.kind, self.logged) = (number as u32, 0);
        token
    }

    /// Keeps a token that has been read for a later shift.
    #[inline(always)]
    pub fn hold(&mut self, token: Option<G::Token>) {
        // A shift has taken the token before this one, if that had a value.
        core::mem::forget(core::mem::replace(&mut self.token, token));
    }

    /// The next item, for the table driver. It too uses the one shared copy of a lexer.
    #[inline(always)]
    fn pull<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        fits: Oracle,
    ) -> Option<Pulled<G::Token, I>>
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        // The tables have the tree by now, so the code's way to read must leave no mark in it.
        if !In::IS_TEXT || G::GRAMMAR.tables().is_asked || size_of::<G::Log>() > 0 {
            return (self.next)(&mut self.input, params, Request { fits, skim: None })
                .map(Pulled::Item);
        }
        self.read_apart(params);
        Some(Pulled::Read(self.token.take(), self.take_cursor()))
            .filter(|_| self.kind as usize != END)
    }

    fn take_cursor(&mut self) -> Cursor {
        let unused = Cursor::new(self.cursor.place);
        core::mem::replace(&mut self.cursor, unused)
    }

    /// Reads the byte that `input` has shown, as `token`.
    #[inline(always)]
    pub fn read_byte(&mut self, token: G::Token) {
        self.cursor.span = self.input.take_byte();
        (self.kind, self.logged) = (G::number(&token) as u32, 0);
        self.hold(Some(token));
    }

    #[inline(always)]
    pub fn shift(&mut self) {
        self.kind = UNREAD;
        if G::GRAMMAR.tables().tracks_spans || G::GRAMMAR.tables().actions_fail {
            self.last = self.cursor.span;
        }
    }

    #[inline(always)]
    pub fn log(&mut self, right_side: u16) {
        match self.log.get_mut(self.logged) {
            Some(entry) => *entry = right_side,
            None => self.spilled.log(self.logged - NEAR_LOG, right_side),
        }
        self.logged += 1;
    }

    /// Puts the table driver where it would have come to by itself from `start`, and lets it finish.
    #[inline(always)]
    pub fn hand_over<P, I: IntoToken<G::Token>>(
        &mut self,
        start: usize,
        params: &mut P,
        act: impl Act<G, P>,
    ) -> Machine<G>
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        let (mut machine, ending) = (self.machine(start), self.ending);
        machine.run(params, |params, fits| self.pull(params, fits), ending, act);
        machine
    }

    /// The driver, with a log that leads back to the states that the pending token found.
    #[inline(never)]
    fn machine(&mut self, start: usize) -> Machine<G> {
        let (cursor, grammar) = (self.take_cursor(), G::GRAMMAR);
        let tables = grammar.tables();
        let Remains { symbols, values, far_log, failure } = self.spilled.remains();
        values.reverse();
        values.adopt(core::mem::take(&mut self.tree));
        let mut machine = Machine::new(grammar, core::mem::replace(values, G::empty()), start);
        (machine.status, machine.cursor, machine.last_shifted) =
            (Status::Running, cursor, self.last);
        if let Some(cause) = failure.take() {
            machine.fail(ParseErrorKind::Action, self.last, Some(cause));
            return machine;
        }
        let mut stack = Vec::new();
        for &(symbol, span) in symbols.iter().rev() {
            let step = tables.transition(tables.row(machine.state), symbol as usize);
            assert!(machine.push_state(step, span), "the code stops short of the limit on depth");
            stack.push(symbol);
            if tables.tracks_spans {
                machine.context.spans.push(span);
            }
        }
        if self.kind == UNREAD {
            return machine;
        }
        machine.held = Some((self.kind as usize, self.token.take()));
        machine.values.note_read(machine.cursor.span);
        for index in (0..self.logged).rev() {
            let at = self.log.get(index).unwrap_or_else(|| &far_log[index - NEAR_LOG]);
            let right_side = &G::RIGHT_SIDES[*at as usize..];
            stack.pop();
            stack.extend_from_slice(&right_side[1..=right_side[0] as usize]);
        }
        let mut top = start;
        for (slot, &symbol) in stack.iter().enumerate() {
            while machine.stack.len() <= slot && machine.stack.grow(usize::MAX).is_some() {}
            machine.log.add(slot, Cell::new(tables.row(top)));
            top = tables.transition(tables.row(top), symbol as usize);
        }
        (machine.log.read_at, machine.log.is_for_held) = ((stack.len(), top), true);
        machine
    }
}

/// Where a rule starts, if `first` is the span of a symbol and the rest starts at `rest`.
#[inline(always)]
pub fn start_of(first: Span, rest: usize) -> usize {
    if first.start != first.end { first.start } else { rest }
}

/// An address in the caller's frame.
#[inline(always)]
fn stack_address() -> usize {
    let local = core::mem::MaybeUninit::<u8>::uninit();
    (&raw const local).addr()
}

// only: Tree
impl<G: Ascending<Log = super::tree::builder::TreeBuilder>, In, Next> Ascent<G, In, Next> {
    /// The code has hundreds of these calls, and rustc would take long to inline them all.
    #[inline(never)]
    pub fn add_token(&mut self, number: usize) {
        self.tree.cover_top();
        self.tree.top = number as u32;
        self.tree.shift(number, self.last);
    }

    #[inline(never)]
    pub fn add_rule(&mut self, shape: super::kinds::Tag, len: usize) {
        if len == 0 {
            self.tree.cover_top();
        }
        self.tree.reduce(shape, len, self.last);
    }

    #[inline(never)]
    pub fn place(&mut self, offsets: &[super::kinds::Tag]) {
        self.tree.place(offsets);
    }
}
