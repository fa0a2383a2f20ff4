//! Running a scanner's DFA and what its actions do, on the runtime of the generated lexers.

mod actions;
mod decoder;
mod layout;
mod lexer;
mod spell;

pub use decoder::{Decoder, Log};
pub use lexer::{Lexer, Texts, with_lexer};
pub use spell::{Unspelt, spell};

use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::flex::{ActionId, ConditionId, Macro, TokenId};
use crate::grammar::SymbolId;
use crate::lexer::{Cut, Dfa, Scanner, entry};
use crate::runtime::input::Request;
use crate::runtime::lexer::{
    Alphabet, Cause, Choices, Layout, Made, Modes, Owned, Reported, Stream, Strings, Tables,
    close_nested,
};
use actions::Exit;
use std::io::BufRead;
use std::ops::{ControlFlow, Range};

/// What happens to a piece of the input.
pub enum Event {
    /// The rule at this place matched it. The place is [`Span::NOWHERE`] if no rule did.
    Match(Span),
    Token(TokenId),
    /// `return yytext[0]`, where there is no grammar.
    Character(char),
    Echo,
    /// With the line on which it starts.
    Error(Cause, usize),
}

/// It gets each event with its range in the input and its text.
pub type Listener<'a> = dyn FnMut(Event, Range<usize>, &[u8]) -> ControlFlow<()> + 'a;

/// What a parser would get for `event`.
fn symbol(scanner: &Scanner, event: &Event) -> Option<SymbolId> {
    match event {
        Event::Token(token) => scanner.bindings[*token].symbol,
        Event::Error(cause, _) if cause.is::<Reported>() => Some(SymbolId::ERROR),
        Event::Character(_) | Event::Error(..) => Some(SymbolId::UNDEFINED),
        Event::Match(_) | Event::Echo => None,
    }
}

/// A scanner, with its automata in the runtime's form.
pub struct Interpreter<'a> {
    scanner: &'a Scanner,
    tokens: Packed<'a>,
    contexts: Option<Packed<'a>>,
    choices: Option<Packed<'a>>,
    constants: Vec<&'a [i64]>,
    /// By action: whether it may leave the lexer where it was, or further back.
    gives_back: Vec<bool>,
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

impl<'a> Interpreter<'a> {
    pub fn new(scanner: &'a Scanner) -> Self {
        let lexicon = &scanner.lexicon;
        Self {
            scanner,
            tokens: Packed::new(&scanner.dfa),
            contexts: scanner.contexts.as_ref().map(Packed::new),
            choices: scanner.choices.as_ref().map(|choices| Packed::new(&choices.dfa)),
            constants: lexicon.memory.constants.iter().map(|values| &values[..]).collect(),
            gives_back: lexicon
                .actions
                .iter()
                .map(|it| it.does(Macro::Less) || it.does(Macro::Unput))
                .collect(),
        }
    }

    /// Scans `input` as it comes, until it ends or `listener` has had enough.
    pub fn run(
        &self,
        input: &mut dyn BufRead,
        listener: &mut Listener,
    ) -> Result<(), Box<Diagnostic>> {
        let stop = match self.scanner.bytes {
            true => Scan::<[u8]>::new(self, input, listener).run(),
            false => Scan::<str>::new(self, input, listener).run(),
        };
        match stop {
            Err(Stop::Refused(number)) => Err(self.scanner.lexicon.refusals[number].clone().into()),
            _ => Ok(()),
        }
    }
}

/// Why a scan ends before its input does.
enum Stop {
    Enough,
    Refused(usize),
    /// The layout has something to give first. The scan goes on at the next call.
    Made((Made, usize)),
}

/// A token or an error, with its range in the input.
type Given = (Event, Range<usize>);

struct Scan<'a, T: Owned + ?Sized> {
    interpreter: &'a Interpreter<'a>,
    listener: &'a mut Listener<'a>,
    stream: Stream<T, &'a mut dyn BufRead, true>,
    modes: Modes<ConditionId>,
    choices: Choices,
    layout: Layout,
    variables: Vec<i64>,
    strings: Strings,
    /// Where a start condition gathers a token from several matches, how far before this match that
    /// token starts.
    gathered: usize,
    /// What an action has given, while the layout gives what comes before it.
    held: Option<Event>,
}

impl<'a, T: Owned + ?Sized> Scan<'a, T> {
    fn new(
        interpreter: &'a Interpreter,
        input: &'a mut dyn BufRead,
        listener: &'a mut Listener,
    ) -> Self {
        Self {
            interpreter,
            listener,
            stream: Stream::new(input, false),
            modes: Modes::new(ConditionId::INITIAL),
            choices: Choices::default(),
            layout: Layout::default(),
            variables: interpreter.scanner.lexicon.memory.variables.to_vec(),
            strings: Strings::default(),
            gathered: 0,
            held: None,
        }
    }

    fn run(&mut self) -> Result<(), Stop> {
        let request = &mut Request { fits: &mut |_| Some(true), skim: None };
        while let Some((event, range)) = self.next(request, true)? {
            // The layout's tokens have no text.
            let text = if range.is_empty() { 0..0 } else { self.stream.start..self.stream.end };
            let flow = (self.listener)(event, range, &self.stream.bytes()[text]);
            flow.continue_value().ok_or(Stop::Enough)?;
        }
        Ok(())
    }

    /// The next token or error. Where the layout has something to give before the token of an
    /// action, that token is held if the scan `may_hold` it. Otherwise it is read again.
    fn next(&mut self, request: &mut Request, may_hold: bool) -> Result<Option<Given>, Stop> {
        let has_blocks =
            self.interpreter.scanner.layout.as_ref().is_some_and(|it| it.blocks.is_some());
        let before = (has_blocks && !may_hold && !self.layout.is_in_line()).then(|| self.mark());
        let event = match self.held.take().map_or_else(|| self.scan(request), |it| Ok(Some(it))) {
            Err(Stop::Made(made)) => return Ok(Some(self.made(made))),
            scanned => scanned?,
        };
        let Some(event) = event else { return Ok(None) };
        let Err(made) = self.lay_out_after_action(&event) else {
            return Ok(Some((event, self.stream.span())));
        };
        let made = self.made(made);
        match before.flatten() {
            Some(mut mark) => {
                mark.layout = std::mem::take(&mut self.layout);
                self.rewind(&mark);
            }
            None => self.held = Some(event),
        }
        Ok(Some(made))
    }

    /// Runs actions until one gives a token or an error.
    fn scan(&mut self, request: &mut Request) -> Result<Option<Event>, Stop> {
        let (entry_script, mut exit) = (&self.interpreter.scanner.lexicon.entry_script, None);
        if !entry_script.is_empty() {
            self.stream.start = if self.modes.more { self.stream.start } else { self.stream.end };
            exit = self.script(entry_script)?;
        }
        let mut is_first = true;
        while exit.is_none() {
            exit = self.next_match(request, std::mem::take(&mut is_first))?;
        }
        Ok(match exit {
            Some(Exit::Token(event)) => Some(event),
            Some(Exit::Error(cause)) => {
                Some(Event::Error(cause, self.stream.place(self.stream.start).0))
            }
            _ => self.lay_out_end().map(|()| None)?,
        })
    }

    fn tell(&mut self, event: Event) -> Result<(), Stop> {
        let text = &self.stream.bytes()[self.stream.start..self.stream.end];
        (self.listener)(event, self.stream.span(), text).continue_value().ok_or(Stop::Enough)
    }

    /// Finds a match and runs its action. `is_first` if a token has just been asked for.
    fn next_match(&mut self, request: &mut Request, is_first: bool) -> Result<Option<Exit>, Stop> {
        let scanner = self.interpreter.scanner;
        let lexicon = &scanner.lexicon;
        let is_rejected = self.choices.is_rejected;
        let (rule, at) = match self.find(is_first) {
            Ok(found) => found,
            Err(cause) => return Ok(Some(Exit::Error(cause))),
        };
        let (index, at_end) = ((rule as usize).checked_sub(1), at == self.stream.bytes().len());
        let (offset, condition) = (self.stream.offset(at), self.modes.condition.0 as usize);
        if !is_rejected && request.skim.as_mut().is_some_and(|it| it.stops(offset, condition)) {
            self.stream.end = at;
            return Err(Stop::Enough);
        }
        if index.is_none() && !at_end && self.stream.skip_byte_order_mark() {
            return Ok(None);
        }
        if !is_rejected && !at_end {
            self.lay_out_before_action(index, at)?;
        }
        if let Some(&Some(token)) = index.and_then(|index| scanner.contextual.get(index))
            && (request.fits)(token.0 as usize) == Some(false)
        {
            self.choices.is_rejected = true;
            return Ok(None);
        }
        let (action, place): (Option<ActionId>, _) = match index {
            Some(index) => {
                if let Err(cause) = self.cut(index, at) {
                    return Ok(Some(Exit::Error(cause)));
                }
                (Some(lexicon.rules[index].action), lexicon.rules[index].span)
            }
            None if at_end => match self.end_rule()? {
                Some((action, place)) => (Some(action), place),
                None => return Ok(Some(Exit::End)),
            },
            None => {
                self.stream.advance();
                (lexicon.unmatched, Span::NOWHERE)
            }
        };
        self.tell(Event::Match(place))?;
        if self.skips_line_end(index) {
            return Ok(None);
        }
        if index.is_none() && !at_end && lexicon.settings.no_default {
            return Ok(Some(Exit::Error(self.stream.unexpected())));
        }
        let Some(action) = action else { return self.tell(Event::Echo).map(|()| None) };
        if (self.stream.end == at || self.interpreter.gives_back[action.0 as usize])
            && let Err(cause) = self.modes.check_progress(&mut self.stream, at)
        {
            return Ok(Some(Exit::Error(cause)));
        }
        let exit = self.act(&lexicon.actions[action])?;
        self.modes.done |= at_end && matches!(exit, Some(Exit::Error(_)));
        if let Some(gathering) = &scanner.gathering
            && match (&exit, index) {
                (Some(Exit::Token(_)), Some(index)) => gathering.closers[index],
                (Some(Exit::Token(_)), None) => gathering.end_closers.contains(&action),
                (exit, _) => at_end && matches!(exit, Some(Exit::Error(_))),
            }
        {
            self.stream.start = self.stream.start.saturating_sub(self.gathered);
        }
        Ok(exit)
    }

    /// The `<<EOF>>` rule that is to run. The layout ends before it, unless its condition is exclusive.
    fn end_rule(&mut self) -> Result<Option<(ActionId, Span)>, Stop> {
        let lexicon = &self.interpreter.scanner.lexicon;
        let condition = &lexicon.conditions[self.modes.condition];
        if !condition.exclusive {
            self.lay_out_end()?;
        }
        let repeats = |action: ActionId| lexicon.actions[action].repeats();
        Ok(condition.end_rule.filter(|&(action, _)| self.modes.runs_end_rule(repeats(action))))
    }

    /// Makes the stream's match the next one. Returns its rule, and where the new text starts.
    fn find(&mut self, is_first: bool) -> Result<(u32, usize), Cause> {
        let (Interpreter { scanner, tokens, choices, .. }, stream) =
            (self.interpreter, &mut self.stream);
        if let (true, Some(packed), Some(all)) =
            (self.choices.is_rejected, choices, &scanner.choices)
        {
            let (rule, at, end) =
                self.choices.next(&packed.tables(), &all.rules, stream.bytes(), stream.start);
            stream.end = end;
            return Ok((rule, at));
        }
        stream.settle();
        if scanner.layout.as_ref().is_some_and(|layout| layout.blocks.is_some()) {
            self.layout.measure(stream);
        }
        let kept = if std::mem::take(&mut self.modes.more) { stream.end - stream.start } else { 0 };
        let gathers =
            scanner.gathering.as_ref().is_some_and(|it| it.conditions[self.modes.condition]);
        // The stream keeps the text from `start` on, so that must cover a gathered token.
        let opened = if gathers && !is_first {
            stream.start.saturating_sub(self.gathered)
        } else {
            stream.end - kept
        };
        (stream.start, self.gathered) = (opened, stream.end - kept - opened);
        let entry = entry(self.modes.condition, stream.at_line_start());
        let (rule, length) = stream.longest(&tokens.tables(), entry)?.unwrap_or_default();
        let at = stream.end;
        (stream.start, stream.end) = (at - kept, at + length);
        self.choices.begin(entry, kept, length);
        Ok((rule, at))
    }

    fn cut(&mut self, rule: usize, at: usize) -> Result<(), Cause> {
        let stream = &mut self.stream;
        match (self.interpreter.scanner.cuts[rule], &self.interpreter.contexts) {
            (Cut::Head(count), _) => stream.keep(at, count),
            (Cut::Tail(count), _) => stream.give_back(count),
            (Cut::Search(entry), Some(contexts)) => {
                stream.end = contexts.tables().cut(stream.bytes(), at..stream.end, entry);
            }
            (Cut::Nested(pair), _) => {
                let [opener, closer] = &self.interpreter.scanner.nested[pair];
                close_nested(stream, opener, closer)?;
            }
            _ => {}
        }
        Ok(())
    }
}
