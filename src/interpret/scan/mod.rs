//! Running a scanner's DFA and plain actions, on the runtime of the generated lexers.

mod spell;

pub use spell::{MAX_TEXT_MIB, Unspelt, spell};

use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::flex::{Action, ActionId, ConditionId, Step, TokenId};
use crate::grammar::SymbolId;
use crate::lexer::{Cut, Dfa, Scanner, cannot_run, entry};
use crate::runtime::lexer::{Alphabet, Cause, Cursor, Modes, Tables, Text};
use std::ops::{ControlFlow, Range};

/// What happens to a range of the input.
pub enum Event {
    /// The rule at this place matched it, or none did.
    Match(Span),
    Token(TokenId),
    /// `return yytext[0]`, where there is no grammar.
    Character(char),
    Echo,
    Error(Cause),
}

/// Gives `take` the grammar's tokens in `input`, without `$end`, until it has had enough. Unmatched
/// text is [`SymbolId::UNDEFINED`]. The error names a rule that cannot be run without compiling.
pub fn each_token(
    scanner: &Scanner,
    input: &[u8],
    take: &mut dyn FnMut(SymbolId, Range<usize>) -> ControlFlow<()>,
) -> Result<(), Box<Diagnostic>> {
    Machine::new(scanner).run(input, &mut |event, span| {
        symbol(scanner, &event).map_or(ControlFlow::Continue(()), |symbol| take(symbol, span))
    })
}

/// What a parser would get for `event`.
fn symbol(scanner: &Scanner, event: &Event) -> Option<SymbolId> {
    match event {
        Event::Token(token) => scanner.bindings[*token].symbol,
        Event::Character(_) | Event::Error(_) => Some(SymbolId::UNDEFINED),
        Event::Match(_) | Event::Echo => None,
    }
}

pub type Listener<'a> = dyn FnMut(Event, Range<usize>) -> ControlFlow<()> + 'a;

/// A scanner, with its automata in the runtime's form.
pub struct Machine<'a> {
    scanner: &'a Scanner,
    tokens: Packed<'a>,
    contexts: Option<Packed<'a>>,
}

struct Packed<'a> {
    dfa: &'a Dfa,
    narrow: Vec<u16>,
    cells: Vec<u32>,
    entries: Vec<u32>,
}

impl<'a> Packed<'a> {
    fn new(dfa: &'a Dfa) -> Self {
        let entries = dfa.entries.iter().map(|&state| dfa.offset(state)).collect();
        Self { dfa, narrow: dfa.alphabet.narrow(), cells: dfa.cells(), entries }
    }

    fn tables(&self) -> Tables<'_, u32> {
        let (starts, classes) = (&self.dfa.alphabet.starts, &self.dfa.alphabet.classes);
        let alphabet = Alphabet { narrow: &self.narrow, starts, classes };
        Tables { alphabet, cells: &self.cells, entries: &self.entries }
    }
}

impl<'a> Machine<'a> {
    pub fn new(scanner: &'a Scanner) -> Self {
        Self {
            scanner,
            tokens: Packed::new(&scanner.dfa),
            contexts: scanner.contexts.as_ref().map(Packed::new),
        }
    }

    /// Scans `input` until it ends or `listener` has had enough.
    pub fn run(&self, input: &[u8], listener: &mut Listener) -> Result<(), Box<Diagnostic>> {
        if self.scanner.bytes {
            return self.scan(input, listener);
        }
        let text = std::str::from_utf8(input).map_err(|error| {
            Diagnostic::error(format!("the input is not UTF-8 at byte {}", error.valid_up_to()))
                .help("`%option bytes` makes a `.l` file read any bytes")
        })?;
        self.scan(text, listener)
    }

    fn scan<T: Text + ?Sized>(
        &self,
        input: &T,
        listener: &mut Listener,
    ) -> Result<(), Box<Diagnostic>> {
        let lexicon = &self.scanner.lexicon;
        let tables = self.tokens.tables();
        let mut cursor = Cursor { input, start: 0, end: 0 };
        let mut modes = Modes::new(ConditionId::INITIAL);
        let mut events = Vec::new();
        loop {
            let at = cursor.end;
            if !std::mem::take(&mut modes.more) {
                cursor.start = at;
            }
            let at_end = at == cursor.bytes().len();
            let (rule, end) =
                tables.longest(cursor.bytes(), at, entry(modes.condition, cursor.at_line_start()));
            cursor.end = end;
            let (action, place, may_stall) = match (rule as usize).checked_sub(1) {
                Some(index) => {
                    self.cut(index, &mut cursor, at);
                    let rule = &lexicon.rules[index];
                    (Some(rule.action), rule.span, cursor.end == at)
                }
                None if at_end => match lexicon.conditions[modes.condition].end_rule {
                    Some((action, place)) if modes.runs_end_rule(false) => {
                        (Some(action), place, true)
                    }
                    _ => return Ok(()),
                },
                None => {
                    cursor.advance();
                    (None, Span::NOWHERE, false)
                }
            };
            events.push((Event::Match(place), cursor.span()));
            let steps = self.steps(action).ok_or_else(|| cannot_run(place))?;
            let mut outcome = Ok(());
            if action.is_none() && lexicon.settings.no_default {
                outcome = Err(cursor.unexpected());
            } else if may_stall || steps.iter().any(|step| matches!(step, Step::Less(_))) {
                outcome = modes.check_progress(&mut cursor, at);
            }
            if let Err(cause) =
                outcome.and_then(|()| self.act(steps, &mut cursor, &mut modes, &mut events))
            {
                modes.done |= at_end;
                events.push((Event::Error(cause), cursor.span()));
            }
            if events.drain(..).try_for_each(|(event, span)| listener(event, span)).is_break() {
                return Ok(());
            }
        }
    }

    fn steps(&self, action: Option<ActionId>) -> Option<&'a [Step]> {
        action
            .map(|action| &self.scanner.lexicon.actions[action])
            .map_or(Some(&[Step::Echo]), Action::steps)
    }

    fn cut<T: Text + ?Sized>(&self, rule: usize, cursor: &mut Cursor<T>, at: usize) {
        match (self.scanner.cuts[rule], &self.contexts) {
            (Cut::Head(count), _) => cursor.keep(at, count),
            (Cut::Tail(count), _) => cursor.give_back(count),
            (Cut::Search(entry), Some(contexts)) => {
                cursor.end = contexts.tables().cut(cursor.bytes(), at..cursor.end, entry);
            }
            _ => {}
        }
    }

    fn act<T: Text + ?Sized>(
        &self,
        steps: &[Step],
        cursor: &mut Cursor<T>,
        modes: &mut Modes<ConditionId>,
        events: &mut Vec<(Event, Range<usize>)>,
    ) -> Result<(), Cause> {
        for &step in steps {
            match step {
                Step::Begin(condition) => modes.begin(condition),
                Step::Push(condition) => modes.push(condition),
                Step::Pop => modes.pop()?,
                Step::Echo => events.push((Event::Echo, cursor.span())),
                Step::More => modes.more = true,
                Step::Less(length) => _ = cursor.less(length),
                Step::Terminate => modes.terminate(cursor),
                Step::Return(token) => match self.scanner.bindings[token].symbol {
                    Some(SymbolId::END) => modes.terminate(cursor),
                    Some(SymbolId::UNDEFINED) => return Err(cursor.unexpected()),
                    _ => events.push((Event::Token(token), cursor.span())),
                },
                Step::ReturnFirst => {
                    let event = cursor.first().and_then(|c| self.character(c));
                    events.push((event.ok_or_else(|| cursor.unexpected())?, cursor.span()));
                }
            }
        }
        Ok(())
    }

    fn character(&self, c: char) -> Option<Event> {
        let Scanner { lexicon, bindings, has_grammar, .. } = self.scanner;
        if !has_grammar {
            return Some(Event::Character(c));
        }
        let (token, _) = lexicon.tokens.entries().find(|(_, token)| token.character == Some(c))?;
        (bindings[token].symbol > Some(SymbolId::UNDEFINED)).then_some(Event::Token(token))
    }
}
