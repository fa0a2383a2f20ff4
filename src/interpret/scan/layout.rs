//! `%layout` in a scan. It asks the runtime's `Layout` when a generated lexer would.

use super::{Event, Given, Scan, Stop};
use crate::frontend::flex::Macro;
use crate::grammar::SymbolId;
use crate::lexer::LINE_END_RULE;
use crate::runtime::lexer::{Made, Owned, Role};

impl<T: Owned + ?Sized> Scan<'_, T> {
    /// If the match at `at` is sure to begin a line's first token, and the layout has a token to
    /// give before it, this stops the scan with that token. `index` is the rule that has matched,
    /// if any has.
    pub(super) fn lay_out_before_action(
        &mut self,
        index: Option<usize>,
        at: usize,
    ) -> Result<(), Stop> {
        let scanner = self.interpreter.scanner;
        let is_sure = |index| scanner.surely_gives_token(index);
        if self.layout.awaits_first_token()
            && index.map_or(scanner.lexicon.unmatched.is_none(), is_sure)
        {
            if let Some(made) = self.layout.before_token(self.stream.span().start) {
                (self.stream.end, self.modes.more) = (at, scanner.lexicon.does(Macro::More));
                return Err(Stop::Made(made));
            }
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

    /// Tells the layout of the token or error that an action has given. If the layout has a token
    /// to give first, it returns that as `Err` instead.
    pub(super) fn lay_out_after_action(&mut self, event: &Event) -> Result<(), (Made, usize)> {
        let scanner = self.interpreter.scanner;
        let role = match event {
            _ if scanner.layout.is_none() => return Ok(()),
            Event::Token(token) => match scanner.bindings[*token].symbol.map(|it| self.role(it)) {
                Some(Some(Err(_))) => return Ok(()),
                role => role.flatten().and_then(Result::ok).unwrap_or(Role::Other),
            },
            Event::Error(..) if self.stream.start == self.stream.end => return Ok(()),
            Event::Error(..) if !self.layout.awaits_first_token() => Role::Other,
            Event::Error(..) if scanner.holds_token_for_layout() => Role::Other,
            _ => return Ok(()),
        };
        self.layout.before_token(self.stream.span().start).map_or(Ok(()), Err)?;
        self.layout.note(role);
        Ok(())
    }

    /// What a token is to the layout, if there is one. It is `Err` if the layout makes it.
    pub(super) fn role(&self, token: SymbolId) -> Option<Result<Role, Made>> {
        let scanner = self.interpreter.scanner;
        let layout = scanner.layout.as_ref()?;
        let mut made = layout.tokens().zip([Made::Newline, Made::Indent, Made::Dedent]);
        let is_on_side = |side: usize| layout.brackets.iter().any(|pair| pair[side] == token);
        Some(match made.find(|made| scanner.bindings[made.0].symbol == Some(token)) {
            Some((_, made)) => Err(made),
            None if is_on_side(0) => Ok(Role::Opener),
            None if is_on_side(1) => Ok(Role::Closer),
            None => Ok(Role::Other),
        })
    }

    /// At the end of the input, stops the scan with the token that ends the last line or an open
    /// block, until none is left.
    pub(super) fn lay_out_end(&mut self) -> Result<(), Stop> {
        let has_layout = self.interpreter.scanner.layout.is_some();
        let made = has_layout.then(|| self.layout.at_end(self.stream.span().end)).flatten();
        made.map_or(Ok(()), |made| Err(Stop::Made(made)))
    }

    pub(super) fn made(&mut self, (made, at): (Made, usize)) -> Given {
        let layout = self.interpreter.scanner.layout.as_ref().expect("a layout has made it");
        let event = match (made, layout.blocks) {
            (Made::Fault(fault), _) => {
                Event::Error(fault.into(), self.stream.place(self.stream.start).0)
            }
            (Made::Indent, Some([token, _])) | (Made::Dedent, Some([_, token])) => {
                Event::Token(token)
            }
            _ => Event::Token(layout.newline),
        };
        (event, at..at)
    }
}
