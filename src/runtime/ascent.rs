//! Support for recursive ascent, where the LR states are generated as functions, and for handing
//! such a parse over to the table driver.
//!
//! The generated functions keep the stack's symbols in local variables, and keep no state numbers.
//! To hand over, each function *spills* its symbols to the heap as it returns. The states are then
//! recovered by running the tables over those symbols.
//!
//! An error must list the tokens that were expected when the unexpected token was read, before any
//! reductions that it caused. So each reduction on a lookahead is logged, and can be undone on the
//! symbols: after `a B` has been reduced to `X`, the log has the right side `a B` to put in place
//! of `X`. A rule with one symbol changes only the top of the stack, so it is logged only if it is
//! the first reduction on that lookahead.

use super::error::{Cause, ParseErrorKind, Place};
use super::input::{Cursor, END, Ending, IntoToken, Oracle, Request};
use super::lr::grammar::{Act, Grammar, Values};
use super::lr::run::read;
use super::lr::{Machine, Status};
use super::span::Span;
use super::tables::Cell;
use alloc::{boxed::Box, vec::Vec};

/// A function's frame exists before the function can check the stack. So if any value is larger
/// than this many bytes, the tables do the whole parse.
pub const LARGEST_LOCAL: usize = 512;

const NEAR_LOG: usize = 16;

/// What `Ascent::kind` holds while no token is pending.
pub const UNREAD: u32 = u32::MAX;

/// A grammar whose states are generated as functions, as well as tables.
pub trait Ascending: Values + Sized {
    const GRAMMAR: Self::Grammar;

    /// For each rule that is logged, its length and then the symbols of its right side.
    const RIGHT_SIDES: &'static [u32];

    /// The bytes of the thread's stack after which the tables take over.
    const STACK_ROOM: usize;

    /// The tree that is being built, which is not kept in local variables. For a parser without a
    /// tree this is `()`.
    type Log: Default;

    fn empty() -> Self;

    /// Passes the tree from the functions to the table driver, or back.
    fn swap_log(&mut self, _: &mut Self::Log) {}

    /// Tells the tree which states lie under a function that takes over from the tables.
    fn note_states(_: &mut Self::Log, _: &mut dyn Iterator<Item = usize>) {}

    /// Called before each token is read, so that the tree can record a mark for `reparse`.
    #[inline(always)]
    fn rest(_: &mut Self::Log, _: &mut impl Input) {}

    /// Moves the spilled values onto these stacks. They were spilled from the top down.
    fn take_spilled(&mut self, spilled: &mut Self);
}

/// The source of tokens. If it is a lexer, a state can peek at the next byte and match its likely
/// one-byte tokens without calling the lexer.
pub trait Input {
    const IS_TEXT: bool = false;

    /// The byte at which the next token begins, or 0 if only the lexer can tell.
    #[inline(always)]
    fn byte(&mut self) -> u8 {
        0
    }

    /// Consumes that byte as a token, and returns its span.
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
    /// The span of the top symbol, or of the token shifted last if the parser tracks no spans.
    pub last: Span,
    pub spilled: Spilled<G>,
    pub tree: G::Log,
    /// For each `%contextual` token, whether the state that reads next accepts it: `y` for yes, `n`
    /// for no, and `?` if that depends on the stack.
    pub answers: &'static [u8],
    cursor: Cursor,
    pub(super) ending: Ending,
    /// The reductions since the last token was read, as indices into `RIGHT_SIDES`. Those that do
    /// not fit here go to `Remains::far_log`.
    log: [u16; NEAR_LOG],
    logged: usize,
    stack_floor: usize,
}

/// An item straight from the lexer, or one that `Ascent::read` has already split into its token and
/// its position.
pub(super) enum Pulled<T, I> {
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

/// The symbols and values that the functions have spilled, from the top of the stack down.
pub struct Spilled<G>(Option<Box<Remains<G>>>);

struct Remains<G> {
    symbols: Vec<(u32, Span)>,
    values: G,
    far_log: Vec<u16>,
    /// The error of an action, which ends the parse.
    failure: Option<Cause>,
}

impl<G: Ascending> Spilled<G> {
    /// Spills a symbol. Returns the stacks of values, onto which the caller pushes its value.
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

    /// Whether the parser's stack or the thread's is at its limit. `room` is how many more symbols
    /// the parser's may hold. The test works whether the thread's stack grows up or down.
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

    /// Reads a token with the lexer inlined, so that each match can jump straight to the code that
    /// handles that token. If the lexer asks about a contextual token and the state alone cannot
    /// answer, `kind` stays [`UNREAD`].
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
        // The previous token needs no drop: if it had a value, its shift has already taken that.
        core::mem::forget(core::mem::replace(&mut self.token, token));
    }

    /// Reads the next item for the table driver, which also calls the one shared copy of the lexer.
    #[inline(always)]
    pub(super) fn pull<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        fits: Oracle,
    ) -> Option<Pulled<G::Token, I>>
    where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        // The tree now belongs to the table driver. So a parser with a tree cannot use
        // `read_apart`, which would record marks in `self.tree`.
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

    /// Consumes the byte that [`Input::byte`] has returned, as `token`.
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

    /// Builds the table driver in the configuration that it would have reached by itself from the
    /// state `start`, and lets it finish the parse.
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
        let (mut machine, ending) = (Machine::new(G::GRAMMAR, G::empty(), start), self.ending);
        self.spill_onto(&mut machine);
        machine.run(params, |params, fits| self.pull(params, fits), ending, act);
        machine
    }

    /// Puts the spilled symbols on the table driver's stack. Its undo log then restores the states
    /// as they were when the pending token was read.
    #[inline(never)]
    pub(super) fn spill_onto(&mut self, machine: &mut Machine<G>) {
        let (cursor, grammar) = (self.take_cursor(), G::GRAMMAR);
        let (tables, base, mut top) = (grammar.tables(), machine.depth, machine.state);
        let Remains { symbols, values, far_log, failure } = self.spilled.remains();
        machine.values.take_spilled(values);
        machine.values.swap_log(&mut self.tree);
        (machine.status, machine.cursor, machine.last_shifted) =
            (Status::Running, cursor, self.last);
        if let Some(cause) = failure.take() {
            return machine.fail(ParseErrorKind::Action, self.last, Some(cause));
        }
        symbols.reverse();
        for &(symbol, span) in symbols.iter() {
            let step = tables.transition(tables.row(machine.state), symbol as usize);
            assert!(machine.push_state(step, span), "the code stops short of the limit on depth");
            if tables.tracks_spans {
                machine.context.spans.push(span);
            }
        }
        if self.kind == UNREAD {
            return symbols.clear();
        }
        machine.held = Some((self.kind as usize, self.token.take()));
        machine.values.note_read(machine.cursor.span);
        for index in (0..self.logged).rev() {
            let at = self.log.get(index).unwrap_or_else(|| &far_log[index - NEAR_LOG]);
            let right_side = &G::RIGHT_SIDES[*at as usize..];
            symbols.pop();
            let restored = &right_side[1..=right_side[0] as usize];
            symbols.extend(restored.iter().map(|&symbol| (symbol, Span::default())));
        }
        let depth = base + symbols.len();
        machine.log.len = 0;
        for (slot, (symbol, _)) in (base..).zip(symbols.drain(..)) {
            while machine.stack.len() <= slot && machine.stack.grow(usize::MAX).is_some() {}
            machine.log.add(slot, Cell::new(tables.row(top)));
            top = tables.transition(tables.row(top), symbol as usize);
        }
        (machine.log.read_at, machine.log.is_for_held) = ((depth, top), true);
    }

    // only: Glr
    /// The reverse of [`Self::spill_onto`], for the top symbol alone. Its value stays on the
    /// driver's stacks, for the function to pop.
    #[inline(always)]
    pub(super) fn take_back(&mut self, machine: &mut Machine<G>) {
        let (kind, token) = machine.held.take().map_or((UNREAD, None), |it| (it.0 as u32, it.1));
        (self.kind, self.token, self.logged) = (kind, token, 0);
        core::mem::swap(&mut self.cursor, &mut machine.cursor);
        self.last = machine.context.spans.get(0);
        self.stack_floor = stack_address().wrapping_sub(G::STACK_ROOM);
        machine.context.spans.pop(1);
        machine.pop_states(1);
        machine.values.swap_log(&mut self.tree);
        let mut states = (0..machine.depth).rev().map(|above| machine.row_under(above));
        G::note_states(&mut self.tree, &mut states);
    }
}

/// Moves spilled values of one type onto the table driver's stack of that type.
pub fn move_reversed<T>(spilled: &mut Vec<T>, stack: &mut Vec<T>) {
    stack.extend(spilled.drain(..).rev());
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
