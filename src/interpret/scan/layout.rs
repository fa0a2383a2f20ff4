//! `%layout` in a scan. It asks the runtime's `Layout` when a generated lexer would.

use super::actions::Exit;
use super::{Event, Scan, Stop};
use crate::lexer::LINE_END_RULE;
use crate::runtime::lexer::{Made, Owned, Role};

impl<T: Owned + ?Sized> Scan<'_, T> {
    /// Tells what comes before a match of the rule at `index`, if that is sure to begin a token.
    /// Without an index the match is of no rule.
    pub(super) fn lay_out_before_action(&mut self, index: Option<usize>) -> Result<(), Stop> {
        let scanner = self.interpreter.scanner;
        let is_sure = |index| scanner.surely_gives_token(index);
        if self.layout.awaits_first_token()
            && index.map_or(scanner.lexicon.unmatched.is_none(), is_sure)
        {
            self.change_blocks()?;
            self.layout.note(Role::Other);
        }
        Ok(())
    }

    /// Whether the match of the rule at `index` is a line end that gives no `NEWLINE`.
    pub(super) fn skips_line_end(&mut self, index: Option<usize>) -> bool {
        self.interpreter.scanner.layout.is_some()
            && index == Some(LINE_END_RULE)
            && !self.layout.end_line()
    }

    /// Tells what is still to come before the token or error that an action has given, and notes it.
    pub(super) fn lay_out_after_action(&mut self, exit: &Exit) -> Result<(), Stop> {
        let scanner = self.interpreter.scanner;
        let Some(layout) = &scanner.layout else { return Ok(()) };
        let role = match exit {
            Exit::Token(Event::Token(token)) if *token != layout.newline => {
                let is_on_side = |side: usize| {
                    let symbol = scanner.bindings[*token].symbol;
                    layout.brackets.iter().any(|pair| Some(pair[side]) == symbol)
                };
                match () {
                    () if is_on_side(0) => Role::Opener,
                    () if is_on_side(1) => Role::Closer,
                    () => Role::Other,
                }
            }
            Exit::Error(_) if self.stream.start == self.stream.end => return Ok(()),
            Exit::Error(_) if !self.layout.awaits_first_token() => Role::Other,
            Exit::Error(_) if scanner.holds_token_for_layout() => Role::Other,
            _ => return Ok(()),
        };
        self.change_blocks()?;
        self.layout.note(role);
        Ok(())
    }

    /// Ends the last line and the open blocks.
    pub(super) fn lay_out_end(&mut self) -> Result<(), Stop> {
        while self.interpreter.scanner.layout.is_some()
            && let Some(made) = self.layout.at_end(self.stream.span().end)
        {
            self.tell_made(made)?;
        }
        Ok(())
    }

    fn change_blocks(&mut self) -> Result<(), Stop> {
        while let Some(made) = self.layout.before_token(self.stream.span().start) {
            self.tell_made(made)?;
        }
        Ok(())
    }

    fn tell_made(&mut self, (made, at): (Made, usize)) -> Result<(), Stop> {
        let Some(layout) = &self.interpreter.scanner.layout else { return Ok(()) };
        let event = match (made, layout.blocks) {
            (Made::Fault(fault), _) => {
                Event::Error(fault.into(), self.stream.place(self.stream.start).0)
            }
            (Made::Indent, Some([token, _])) | (Made::Dedent, Some([_, token])) => {
                Event::Token(token)
            }
            _ => Event::Token(layout.newline),
        };
        (self.listener)(event, at..at, b"").continue_value().ok_or(Stop::Enough)
    }
}
