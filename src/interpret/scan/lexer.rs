//! A scan of a whole text, as a parser's lexer. A repair can rewind it, as it can a generated one.

use super::{Event, Interpreter, Scan, Stop, symbol};
use crate::diagnostics::Diagnostic;
use crate::frontend::flex::{ConditionId, Macro};
use crate::grammar::SymbolId;
use crate::lexer::Scanner;
use crate::runtime::explain::source::Source;
use crate::runtime::input::Request;
use crate::runtime::lexer::{Cause, Layout, Modes, Owned, Spot};
use crate::runtime::repair::rewind::Rewind;
use crate::support::index::Id;
use std::io::BufRead;
use std::ops::{ControlFlow, Range};

/// A token, or the error for text that is no token, with its bytes.
pub type Item = (Result<SymbolId, Cause>, Range<usize>);

/// By token, the texts by which a repair may insert it.
pub type Texts<'a> = &'a [&'a [&'a [u8]]];

pub struct Lexer<'a> {
    scanner: &'a Scanner,
    scan: AnyScan<'a>,
    input: &'a [u8],
    /// The texts of the tokens. They are `None` unless a repair may rewind this lexer.
    texts: Option<Texts<'a>>,
    /// Text from `unput` lies over what was read before it, but a tree's tokens must be in order.
    /// So for a scanner that has `unput`, this is where the last one has ended.
    done: Option<usize>,
    /// Whether it is reading the text of an inserted token, and not the input.
    is_in_insertion: bool,
    /// If it has come to an action that cannot be run without compiling, the index of that refusal.
    refused: Option<usize>,
}

enum AnyScan<'a> {
    Text(Scan<'a, str>),
    Bytes(Scan<'a, [u8]>),
}

macro_rules! with_scan {
    ($any:expr, |$scan:ident| $body:expr) => {
        match $any {
            AnyScan::Text($scan) => $body,
            AnyScan::Bytes($scan) => $body,
        }
    };
}

/// Lends a lexer for `input`, with the `texts` for a repair. The error names a rule
/// that cannot be run without compiling, at which the lexer has ended.
pub fn with_lexer<T>(
    interpreter: &Interpreter,
    input: &[u8],
    texts: Option<Texts>,
    work: impl FnOnce(&mut Lexer) -> T,
) -> Result<T, Box<Diagnostic>> {
    let (scanner, mut rest) = (interpreter.scanner, input);
    let (reader, listener): (&mut dyn BufRead, _) = (&mut rest, &mut ignore);
    let scan = match scanner.bytes {
        true => AnyScan::Bytes(Scan::new(interpreter, reader, listener)),
        false => AnyScan::Text(Scan::new(interpreter, reader, listener)),
    };
    let done = scanner.lexicon.does(Macro::Unput).then_some(0);
    let texts = texts.filter(|_| scanner.may_rewind());
    let mut lexer =
        Lexer { scanner, scan, input, texts, done, is_in_insertion: false, refused: None };
    let result = work(&mut lexer);
    lexer.refused.map_or(Ok(result), |number| Err(scanner.lexicon.refusals[number].clone().into()))
}

fn ignore(_: Event, _: Range<usize>, _: &[u8]) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

impl Lexer<'_> {
    pub fn next(&mut self, request: &mut Request) -> Option<Item> {
        let scanner = self.scanner;
        let (token, range) = loop {
            let may_hold = request.skim.is_none();
            match with_scan!(&mut self.scan, |scan| scan.next(request, may_hold)) {
                Ok(Some((Event::Error(cause, _), range))) => break (Err(cause), range),
                Ok(Some((event, range))) => match symbol(scanner, &event) {
                    Some(token) => break (Ok(token), range),
                    None => continue,
                },
                Err(Stop::Refused(number)) if may_hold => self.refused = Some(number),
                _ => {}
            }
            return None;
        };
        if self.is_in_insertion {
            return Some((token, range));
        }
        let is_inner =
            |at: &usize| !scanner.bytes && self.input.get(*at).is_some_and(|it| it & 0xc0 == 0x80);
        let [start, end] = [range.start, range.end].map(|at| {
            let at = at.clamp(self.done.unwrap_or(0), self.input.len());
            (at..).find(|at| !is_inner(at)).unwrap_or(at)
        });
        self.done = self.done.map(|_| end);
        Some((token, start..end))
    }

    /// Whether the latest item's range is one in the input.
    pub fn reads_input(&self) -> bool {
        !self.is_in_insertion
    }
}

pub struct Mark {
    spot: Spot,
    modes: Modes<ConditionId>,
    pub(super) layout: Layout,
    variables: Vec<i64>,
}

impl<T: Owned + ?Sized> Scan<'_, T> {
    pub(super) fn mark(&self) -> Option<Mark> {
        let (spot, modes) =
            (self.stream.spot().filter(|_| self.held.is_none())?, self.modes.mark()?);
        Some(Mark { spot, modes, layout: self.layout.clone(), variables: self.variables.clone() })
    }

    pub(super) fn rewind(&mut self, mark: &Mark) -> bool {
        let is_back = self.stream.seek(mark.spot);
        if is_back {
            (self.modes, self.layout) = (mark.modes.clone(), mark.layout.clone());
            (self.variables, self.held) = (mark.variables.clone(), None);
            self.choices.is_rejected = false;
        }
        is_back
    }
}

impl crate::runtime::lr::rests::Rests for Lexer<'_> {}

impl Rewind for Lexer<'_> {
    const REWINDS: bool = true;

    type Mark = Mark;

    fn mark(&self) -> Option<Mark> {
        self.texts.and_then(|_| with_scan!(&self.scan, |scan| scan.mark()))
    }

    fn rewind(&mut self, mark: &Mark) -> bool {
        with_scan!(&mut self.scan, |scan| scan.rewind(mark))
    }

    fn is_at(&self, mark: &Mark) -> bool {
        with_scan!(&self.scan, |scan| {
            scan.modes.is_same(&mark.modes)
                && (&scan.layout, &scan.variables) == (&mark.layout, &mark.variables)
        })
    }

    fn offset(&self) -> usize {
        with_scan!(&self.scan, |scan| scan.stream.span().end)
    }

    fn source(&self) -> Source<'_> {
        Source::whole(self.input)
    }

    fn go_to(&mut self, offset: usize) {
        with_scan!(&mut self.scan, |scan| scan.stream.go_to(offset));
    }

    fn condition(&self) -> usize {
        with_scan!(&self.scan, |scan| scan.modes.condition.index())
    }

    fn has_state(&self) -> bool {
        self.texts.is_some() && self.scanner.has_state()
    }

    fn changes(&self) -> u32 {
        with_scan!(&self.scan, |scan| scan.stream.changes())
    }

    fn keep(&mut self, bytes: usize) {
        with_scan!(&mut self.scan, |scan| scan.stream.keep_history(bytes));
    }

    fn set_on_trial(&mut self, is_on_trial: bool) -> bool {
        with_scan!(&mut self.scan, |scan| scan.stream.set_on_trial(is_on_trial))
    }

    fn scan_text(
        &mut self,
        [token, index]: [usize; 2],
        read: &mut dyn FnMut(&mut Self) -> usize,
    ) -> Option<usize> {
        let text = self.texts.filter(|_| self.scanner.has_own_state())?[token][index];
        let mut modes = Modes::new(ConditionId::INITIAL);
        let layout = with_scan!(&mut self.scan, |scan| {
            scan.modes.swap_progress(&mut modes);
            scan.stream.enter(text);
            std::mem::replace(&mut scan.layout, Layout::in_line())
        });
        self.is_in_insertion = true;
        let found = read(self);
        self.is_in_insertion = false;
        with_scan!(&mut self.scan, |scan| {
            scan.modes.swap_progress(&mut modes);
            scan.stream.leave(());
            scan.layout = layout;
        });
        Some(found)
    }

    fn line_start(&self) -> Option<[u32; 2]> {
        self.scanner.layout.as_ref().and(with_scan!(&self.scan, |scan| scan.layout.line_start()))
    }

    fn has_mended_blocks(&self) -> bool {
        with_scan!(&self.scan, |scan| scan.layout.has_mended_blocks())
    }

    fn note_inserted(&mut self, token: usize) {
        let offset = self.offset();
        with_scan!(&mut self.scan, |scan| if let Some(role) = scan.role(SymbolId::new(token)) {
            scan.layout.note_inserted(role, offset);
        });
    }

    fn note_deleted(&mut self, token: usize) {
        with_scan!(&mut self.scan, |scan| if let Some(role) = scan.role(SymbolId::new(token)) {
            scan.layout.note_deleted(role);
        });
    }
}
