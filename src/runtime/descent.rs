//! What the functions of a recursive-descent parser share: the lookahead, the limits, the errors.
//!
//! A nonterminal's function chooses its empty rule on any token that begins none of its other
//! rules. Each choice adds the tokens that it could have accepted to a set, which is cleared when
//! the next token is read. So at an error, that set is exactly the expected tokens.

use super::actions::{Control, Signal};
use super::error::{Cause, Errors, Outcome, ParseError, ParseErrorKind, Place, new_error};
use super::input::{Cursor, Ending, INVALID, IntoToken, kinds_where};
use super::{Span, TOKEN_KINDS, TokenKind, number_of};
use alloc::vec::Vec;

/// Three quarters of the smallest stack that a thread usually has.
pub const DEFAULT_MAX_STACK: usize =
    if cfg!(any(windows, target_family = "wasm")) { 768 << 10 } else { 1536 << 10 };

/// WebAssembly keeps calls and small values on a stack that belongs to the engine, and that a
/// program cannot measure. So there the parser also counts its calls.
const COUNTS_CALLS: bool = cfg!(target_family = "wasm");

/// Ends the parse. The reason is recorded in the [`Descent`].
pub struct Stop;

pub type Parsed<T> = Result<T, Stop>;

#[derive(Clone, Copy)]
pub struct TokenSet<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> TokenSet<WORDS> {
    pub const fn of(mut kinds: &[TokenKind]) -> Self {
        let mut words = [0; WORDS];
        while let [kind, rest @ ..] = kinds {
            words[number_of(*kind) / 64] |= 1 << (number_of(*kind) % 64);
            kinds = rest;
        }
        Self(words)
    }

    #[inline]
    pub fn with(mut self, kinds: &[TokenKind]) -> Self {
        kinds.iter().for_each(|&kind| self.0[number_of(kind) / 64] |= 1 << (number_of(kind) % 64));
        self
    }
}

/// The token read last.
pub struct Lookahead<T> {
    /// An invalid token has the kind `EndOfInput`, since no rule begins with that unless the
    /// grammar uses `$end` itself.
    kind: TokenKind,
    token: Option<T>,
    is_valid: bool,
    cursor: Cursor,
    /// A bit set of the contextual tokens that the parser can accept next.
    possible: Vec<u64>,
}

impl<T> Lookahead<T> {
    #[inline(always)]
    pub fn set(
        &mut self,
        item: Option<impl IntoToken<T>>,
        ending: Ending,
        kind: impl FnOnce(&T) -> TokenKind,
    ) {
        self.token = match item {
            Some(item) => item.into_token(&mut self.cursor),
            None => {
                self.cursor.reach(ending);
                None
            }
        };
        self.kind = self.token.as_ref().map_or(TokenKind::EndOfInput, kind);
        self.is_valid = self.token.is_some() || self.cursor.at_end;
    }

    pub fn may_be(&self, token: usize) -> bool {
        self.possible[token / 64] >> (token % 64) & 1 == 1
    }

    /// The token's symbol number, as in the report.
    pub fn number(&self) -> usize {
        if self.is_valid { number_of(self.kind) } else { INVALID }
    }
}

pub struct Limits {
    /// How many rules may be unfinished.
    pub depth: usize,
    /// How many bytes of the thread's stack the parse may take.
    pub stack: usize,
    /// How many bytes of values one function may hold. That much stack must be kept in reserve,
    /// since a function's frame exists before the function can check the limit.
    pub frame: usize,
    /// The estimated bytes of a WebAssembly engine's stack that one call needs.
    pub call: usize,
}

/// A parser of tokens `T` with parameters `P`. The generated code adds a method for each rule.
pub struct Descent<'a, T, P, R, const WORDS: usize> {
    pub params: &'a mut P,
    /// The tree under construction, or the values with which `YYACCEPT` may end the parse.
    pub results: R,
    /// The span of the symbol parsed last, or of the last token if the grammar uses no `@`.
    pub span: Span,
    pub control: Control,
    read: &'a mut dyn FnMut(&mut P, &mut Lookahead<T>),
    lookahead: Lookahead<T>,
    has_lookahead: bool,
    expected: TokenSet<WORDS>,
    /// The contextual tokens that can come after the symbol that is parsed next.
    follow: TokenSet<WORDS>,
    depth_left: usize,
    /// This is updated only if the parser [`COUNTS_CALLS`].
    calls_left: usize,
    stack_base: usize,
    /// `None` if not even one frame is sure to fit.
    stack_room: Option<usize>,
    errors: Errors,
}

impl<'a, T, P, R: Default, const WORDS: usize> Descent<'a, T, P, R, WORDS> {
    #[inline]
    pub fn new(
        params: &'a mut P,
        read: &'a mut dyn FnMut(&mut P, &mut Lookahead<T>),
        place: Place,
        limits: Limits,
    ) -> Self {
        let (kind, cursor) = (TokenKind::EndOfInput, Cursor::new(place));
        Self {
            params,
            results: R::default(),
            span: Span::default(),
            control: Control::default(),
            read,
            lookahead: Lookahead {
                kind,
                token: None,
                is_valid: true,
                cursor,
                possible: Vec::new(),
            },
            follow: TokenSet([0; WORDS]),
            has_lookahead: false,
            expected: TokenSet([0; WORDS]),
            depth_left: limits.depth,
            calls_left: limits.stack / limits.call,
            stack_base: stack_address(),
            stack_room: limits.stack.checked_sub(limits.frame),
            errors: Errors::default(),
        }
    }

    /// Begins a rule, if the limits allow one more.
    #[inline]
    pub fn enter(&mut self) -> Parsed<()> {
        let has_room = |room| stack_address().abs_diff(self.stack_base) <= room;
        let may_call = !COUNTS_CALLS || self.calls_left > 0;
        if self.depth_left == 0 || !may_call || !self.stack_room.is_some_and(has_room) {
            return Err(self.too_deep());
        }
        self.depth_left -= 1;
        self.calls_left -= usize::from(COUNTS_CALLS);
        Ok(())
    }

    /// Ends a rule.
    #[inline]
    pub fn leave<V>(&mut self, value: V) -> Parsed<V> {
        self.depth_left += 1;
        self.calls_left += usize::from(COUNTS_CALLS);
        Ok(value)
    }

    /// Saves an unfinished iteration of a right-recursive list. It is then on the heap, and no
    /// longer counts as a call.
    #[inline]
    pub fn keep_round<V>(&mut self, rounds: &mut Vec<V>, round: V) {
        self.calls_left += usize::from(COUNTS_CALLS);
        rounds.push(round);
    }

    /// Takes back the iteration that was saved last, so that it can be finished.
    #[inline]
    pub fn take_round<V>(&mut self, rounds: &mut Vec<V>) -> Option<V> {
        let round = rounds.pop()?;
        self.calls_left = self.calls_left.saturating_sub(usize::from(COUNTS_CALLS));
        Some(round)
    }

    /// The next token, to choose among rules that begin with the tokens `first`.
    #[inline]
    pub fn peek(&mut self, first: &TokenSet<WORDS>) -> TokenKind {
        self.fill();
        for word in 0..WORDS {
            self.expected.0[word] |= first.0[word];
        }
        self.lookahead.kind
    }

    /// Sets the contextual tokens that can begin the input.
    pub fn begin_with(&mut self, kinds: &[TokenKind]) {
        self.lookahead.possible = TokenSet::<WORDS>::of(kinds).0.to_vec();
    }

    /// The contextual tokens that can follow the rule that is about to be parsed.
    #[inline]
    pub fn own_follow(&self) -> TokenSet<WORDS> {
        self.follow
    }

    #[inline]
    pub fn set_follow(&mut self, kinds: &[TokenKind], outer: Option<&TokenSet<WORDS>>) {
        self.follow = outer.copied().unwrap_or(TokenSet([0; WORDS])).with(kinds);
    }

    /// Whether the token that `peek` has returned is valid, and not a lexical error.
    pub fn is_valid(&self) -> bool {
        self.lookahead.is_valid
    }

    /// Takes the next token, which must be a `kind`.
    #[inline]
    pub fn expect(&mut self, kind: TokenKind) -> Parsed<()> {
        self.check(kind)?;
        (self.span, self.has_lookahead) = (self.lookahead.cursor.span, false);
        self.lookahead.possible.iter_mut().zip(self.follow.0).for_each(|(to, word)| *to = word);
        // The end of the input can be matched any number of times. Counting each match against the
        // depth limit prevents an endless loop.
        if kind == TokenKind::EndOfInput { self.enter() } else { Ok(()) }
    }

    /// The token that `expect` has just taken.
    #[inline]
    pub fn taken(&mut self) -> Option<T> {
        self.lookahead.token.take()
    }

    /// Fails unless the next token is a `kind`.
    #[inline]
    pub fn check(&mut self, kind: TokenKind) -> Parsed<()> {
        self.fill();
        if self.lookahead.kind == kind && self.lookahead.is_valid {
            return Ok(());
        }
        self.expected.0[number_of(kind) / 64] |= 1 << (number_of(kind) % 64);
        self.unexpected()
    }

    #[inline]
    fn fill(&mut self) {
        if !self.has_lookahead {
            (self.read)(self.params, &mut self.lookahead);
            (self.has_lookahead, self.expected) = (true, TokenSet([0; WORDS]));
        }
    }

    /// Extends `span`, which is that of a rule's last symbol, to the whole rule. `parts` are the
    /// spans of the rule's symbols.
    #[inline]
    pub fn cover(&mut self, parts: &[Span]) {
        let first = parts.iter().find(|part| part.start != part.end);
        self.span.start = first.map_or(self.span.end, |part| part.start);
    }

    #[inline]
    pub fn unexpected<V>(&mut self) -> Parsed<V> {
        Err(self.syntax_error())
    }

    #[cold]
    #[inline(never)]
    fn syntax_error(&mut self) -> Stop {
        let (found, TokenSet(words)) = (self.lookahead.number(), &self.expected);
        let expected = kinds_where(&TOKEN_KINDS, &mut |it| words[it / 64] >> (it % 64) & 1 == 1);
        let (cause, cursor) = (self.lookahead.cursor.cause.take(), &self.lookahead.cursor);
        self.errors.reported.push(cursor.unexpected(&TOKEN_KINDS, found, cause, expected));
        Stop
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Stop {
        let why = "the grammar's values are too large for `%define parse.max-stack`";
        let cause = self.stack_room.is_none().then(|| why.into());
        self.report(ParseErrorKind::TooDeep, self.lookahead.cursor.span, cause)
    }

    /// Ends the parse because an action has failed or raised a signal.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, cause: Cause) -> Stop {
        match self.control.signal {
            None => self.report(ParseErrorKind::Action, self.span, Some(cause)),
            Some(Signal::Abort | Signal::Error) => {
                self.report(ParseErrorKind::Aborted, self.span, None);
                self.errors.silent = self.errors.reported.pop();
                Stop
            }
            Some(Signal::Accept | Signal::AcceptResult(_)) => Stop,
        }
    }

    fn report(&mut self, kind: ParseErrorKind, span: Span, cause: Option<Cause>) -> Stop {
        self.errors.reported.push(new_error(kind, span, self.lookahead.cursor.place, cause));
        Stop
    }

    /// Ends the parse with the `$$` of an action that has used `YYACCEPT`.
    pub fn accept<V>(&mut self, results: R) -> Parsed<V> {
        self.results = results;
        Err(Stop)
    }

    /// Propagates a [`Stop`] out of a rule whose first value is in `results`. After a `YYACCEPT`
    /// without `$$`, the first value of the outermost rule becomes the result. That matches an LR
    /// parser, which uses the bottom of its stack.
    pub fn unwind<V>(&mut self, results: R) -> Parsed<V> {
        if self.control.signal == Some(Signal::Accept) {
            self.results = results;
        }
        Err(Stop)
    }

    pub fn has_syntax_error(&self) -> bool {
        let kind = self.errors.reported.first().map(ParseError::kind);
        matches!(kind, Some(ParseErrorKind::Syntax | ParseErrorKind::Lexical))
    }

    /// Returns the outcome of the parse. If `YYACCEPT` has ended it, `early` extracts the start
    /// symbol's value from `results`.
    #[inline]
    pub fn finish<V>(
        mut self,
        parsed: Parsed<V>,
        early: impl FnOnce(R) -> Option<V>,
    ) -> Outcome<V> {
        let has_failed = self.errors.silent.is_some() || !self.errors.reported.is_empty();
        let value = match parsed {
            Ok(value) => Some(value),
            Err(Stop) if !has_failed => early(core::mem::take(&mut self.results)),
            Err(Stop) => None,
        };
        if value.is_none() && !has_failed {
            let cause = "YYACCEPT came before there was a result".into();
            self.report(ParseErrorKind::Aborted, self.lookahead.cursor.span, Some(cause));
        }
        Outcome::new(value, self.errors)
    }
}

/// Runs one alternative in a stack frame of its own. Otherwise an unoptimised function would
/// reserve space for the locals of all its alternatives at once.
#[inline]
pub fn apart<V>(alternative: impl FnOnce() -> Parsed<V>) -> Parsed<V> {
    alternative()
}

/// An address just beyond the caller's frame. Miri has no stack to measure, or to overflow.
#[inline(never)]
fn stack_address() -> usize {
    let local = 0u8;
    if cfg!(miri) { 0 } else { core::hint::black_box(&raw const local).addr() }
}
