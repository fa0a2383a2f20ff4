//! The parts of `next_token` around its actions: finding a match, and what goes with a token.

use super::actions::Actions;
use super::{layout, rewind};
use crate::backend::writer::{Rust, rust};
use crate::frontend::flex::Macro;
use crate::lexer::Scanner;
use crate::support::collect::CollectVec;

/// Makes the match cover the string that it ends.
pub const COVER_STRING: &str = "self.yy.start = self.yy.start.min(yy_opened);";

const IN_TEXT: &str = "
    «measure»
    «skip»
    let yy_at = self.yy.end;
    «start»
    let (yy_rule, yy_end) = yy_lexer::longest«in_text»(self.yy.bytes(), yy_at, «entry»«reach»);";

/// The automaton's code does not know that its input may go on. Where that matters, the tables do.
const IN_STREAM: &str = "
    «settle»
    «measure»
    «skip»
    let mut yy_at = self.yy.end;
    «start»
    let (mut yy_rule, mut yy_end) = yy_lexer::longest(self.yy.bytes(), yy_at, «entry»);
    if yy_rule == yy_lexer::UNSURE || yy_end == self.yy.bytes().len() {
        match self.yy.longest(&yy_lexer::TOKENS, «entry») {
            yy_lexer::Ok(yy_lexer::Some((yy_winner, yy_length))) => (yy_rule, yy_at, yy_end) = (yy_winner, self.yy.end, self.yy.end + yy_length),
            yy_lexer::Ok(yy_lexer::None) => continue,
            yy_lexer::Err(yy_cause) => return self.yy.failed(yy_cause),
        }
    }";

const WITH_REJECT: &str = "
    let (yy_rule, yy_at, yy_end) = if self.yy_choices.is_rejected {
        self.yy_choices.next(&yy_lexer::CHOICES, yy_lexer::CHOICE_RULES, self.yy.bytes(), self.yy.start)
    } else {
        «first»
        self.yy_choices.begin(«entry», yy_at - self.yy.start, yy_end - yy_at);
        (yy_rule, yy_at, yy_end)
    };";

/// The expression for the entry of the automaton at which the next match starts.
pub fn entry(scanner: &Scanner) -> &'static str {
    let lexicon = &scanner.lexicon;
    let anchored = lexicon.rules.iter().any(|rule| rule.pattern.at_line_start);
    match (lexicon.conditions.len() > 1, anchored) {
        (false, false) => "0",
        (false, true) => "self.yy.at_line_start() as usize",
        (true, false) => "2 * self.yy_modes.condition as usize",
        (true, true) => "2 * self.yy_modes.condition as usize + self.yy.at_line_start() as usize",
    }
}

/// Statements that set `yy_rule`, and the start and end of its match, `yy_at` and `yy_end`.
pub fn matching(actions: &Actions, skips_blanks: bool) -> Rust {
    let (scanner, lexicon) = (actions.scanner, &actions.scanner.lexicon);
    let entry = entry(scanner);
    let start = match lexicon.does(Macro::More) {
        true => "if !::core::mem::take(&mut self.yy_modes.more) { self.yy.start = yy_at; }",
        false => "self.yy.start = yy_at;",
    };
    let settles = lexicon.settings.stream.is_some() || lexicon.does(Macro::Unput);
    let mut code = rust!(
        if actions.target.streams { IN_STREAM } else { IN_TEXT },
        in_text = scanner.streams.then_some("_in_text"),
        settle = settles.then_some("self.yy.settle();"),
        measure = layout::measure(scanner),
        skip = skips_blanks.then(|| super::matcher::skip(scanner)),
        start,
        entry,
        reach = actions.target.leaves_marks.then_some(", &mut self.yy_marking.reach"),
    );
    // A match may be cut short again, as for trailing context.
    let note_reach = "self.yy_marking.reach = self.yy_marking.reach.max(yy_end);";
    code.line(actions.target.leaves_marks.then_some(note_reach));
    code.line(rewind::stop(actions));
    code.line(layout::before_action(actions));
    if lexicon.does(Macro::Reject) {
        code = rust!(WITH_REJECT, first = code, entry);
    }
    if let Some(gathering) = &scanner.gathering {
        let inner = gathering.conditions.entries().filter(|(_, gathers)| **gathers);
        let inner = inner.map(|(condition, _)| actions.condition(condition)).collect_vec();
        code.line(rust!(
            "if !::core::matches!(self.yy_modes.condition, «inner») { yy_opened = self.yy.start; }",
            inner = inner.join(" | "),
        ));
    }
    code
}

/// What comes before the first match for a token.
pub fn before_token(actions: &Actions) -> Rust {
    let mut code = actions.entry_code();
    code.line(actions.scanner.gathering.as_ref().map(|_| "let mut yy_opened = self.yy.end;"));
    code
}

/// What comes between an action and the return of its token.
pub fn after_action(scanner: &Scanner, copies: bool) -> Rust {
    let mut code = Rust::lines(copies.then_some("let _ = self.yy.flush();"));
    if let Some(gathering) = &scanner.gathering {
        let numbers = gathering.closers.iter().zip(1..).filter(|(closes, _)| **closes);
        code.line(rust!(
            "if ::core::matches!(yy_rule, «closers») { «COVER_STRING» }",
            COVER_STRING,
            closers =
                numbers.map(|(_, number): (_, u32)| number.to_string()).collect_vec().join(" | "),
        ));
    }
    code
}
