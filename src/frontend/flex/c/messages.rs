//! The errors that a scanner reports itself, and their words.
//!
//! A call such as `yyerror("unclosed %s", yytext)` leaves a [`Note`] with its message. An action that
//! passes such a note does all else that it would, and then ends in a lexical error with those words.

use super::Translator;
use super::names::Operand;
use super::words::{Class, Word, find, split, unquoted};
use crate::frontend::flex::ActionStep;
use crate::frontend::flex::script::{
    self, Expr, MessageId, MessagePart, Note, Operator, REGION, Script, Statement,
};
use crate::support::collect::{CollectVec, PushAll};

impl Translator<'_, '_> {
    /// Notes the call from `start` on, if its name or its first argument says that it reports an error.
    pub fn note_report(&mut self, function: &str, arguments: &[Operand], start: usize) {
        let name = function.to_ascii_lowercase();
        let is_verb =
            |part| matches!(part, "clear" | "reset" | "set" | "get" | "has" | "is" | "strerror");
        let is_named_so =
            (name.contains("error") || name.contains("fatal")) && !name.split('_').any(is_verb);
        // As in `log(ERROR, "…")`.
        let has_level = matches!(arguments, [Operand::Path(level, _), _, ..] if matches!(&**level, "ERROR" | "FATAL"));
        if is_named_so && !arguments.is_empty() || has_level {
            let message = self.message_since(start);
            let is_warning = self.says(message, |words| words.starts_with("warning"));
            self.out.push_all((!is_warning).then_some(Statement::Note(Note::Report(message))));
        }
    }

    /// The words from `start` on write to standard error.
    pub fn note_message(&mut self, start: usize) {
        let message = self.message_since(start);
        let note = match self.says(message, |words| words.contains("error")) {
            true => Note::Report(message),
            false => Note::Message(message),
        };
        self.out.push(Statement::Note(note));
    }

    fn says(&self, message: Option<MessageId>, test: fn(&str) -> bool) -> bool {
        let parts = message.map_or(&[][..], |id| &self.reader.lexicon.memory.messages[id]);
        parts
            .iter()
            .any(|it| matches!(it, MessagePart::Words(words) if test(&words.to_lowercase())))
    }

    /// The message in the words from `start` on: the first string, with what a format takes from
    /// the arguments after it, or with what `<<` and `+` add to it.
    pub fn message_since(&mut self, start: usize) -> Option<MessageId> {
        let words = self.words.clone();
        let words = words.get(start..self.at)?;
        let first = (0..words.len()).find(|&at| self.text_of(&words[at..=at]).is_some())?;
        let words = &words[first..find(words, first, &[")", "}", ";"])];
        let arguments = split(words);
        let (mut rest, mut parts) = (arguments[0], Vec::new());
        while !rest.is_empty() {
            let end = find(rest, 0, &["<<", "+"]);
            parts.push_all(self.shown(&rest[..end]));
            rest = rest.get(end + 1..).unwrap_or_default();
        }
        if let ([MessagePart::Words(format)], [_, values @ ..]) = (&parts[..], &arguments[..])
            && !values.is_empty()
        {
            parts = self.filled(format, values);
        }
        self.keep_message(parts)
    }

    /// The text of string literals, or of a parameter that holds one.
    fn text_of(&self, words: &[Word]) -> Option<String> {
        let codes = match (words, self.local(&words.first()?.text)) {
            ([_], Some(&Operand::Value(Expr::Number(address)))) if address % REGION == 0 => {
                let index = usize::try_from(address / REGION - 2).ok()?;
                self.reader.lexicon.memory.constants.get(index)?.clone()
            }
            _ if words.iter().all(|word| word.class == Class::String) => {
                words.iter().flat_map(|word| unquoted(&word.text)).collect_vec()
            }
            _ => return None,
        };
        Some(String::from_utf8_lossy(&codes.iter().map(|&it| it as u8).collect_vec()).into())
    }

    /// What printing the value of `words` shows.
    fn shown(&self, words: &[Word]) -> Option<MessagePart> {
        let texts = words.iter().map(|word| &*word.text).collect_vec();
        Some(match texts[..] {
            [.., "endl"] => return None,
            ["yytext"] | ["YYText", "(", ")"] => MessagePart::Match,
            ["*", "yytext"] | ["yytext", "[", "0", "]"] => MessagePart::FirstCharacter,
            ["_" | "gettext" | "string", "(", _, ")"] => return self.shown(&words[2..3]),
            ["std", "::", "string", "(", _, ")"] => return self.shown(&words[4..5]),
            _ => self.text_of(words).map_or_else(MessagePart::unknown, MessagePart::Words),
        })
    }

    /// What `printf` makes of `format` and `values`.
    fn filled(&self, mut format: &str, values: &[&[Word]]) -> Vec<MessagePart> {
        let (mut parts, mut values) = (Vec::new(), values.iter());
        while let Some((before, rest)) = format.split_once('%') {
            let conversion = rest.trim_start_matches(|c| "-+#.*0123456789hlzjt".contains(c));
            let (is_plain, mut after) = (conversion.len() == rest.len(), conversion.chars());
            parts.push(MessagePart::Words(before.into()));
            let part = match after.next() {
                Some('%') if is_plain => Some(MessagePart::Words("%".into())),
                Some('s' | 'c') if is_plain => values.next().and_then(|value| self.shown(value)),
                _ => values.next().and(None),
            };
            parts.push(part.unwrap_or_else(MessagePart::unknown));
            format = after.as_str();
        }
        parts.push(MessagePart::Words(format.into()));
        parts
    }

    /// Gives the message a number, unless it has no words. It loses the white space around it.
    pub fn keep_message(&mut self, parts: Vec<MessagePart>) -> Option<MessageId> {
        let mut message = Vec::new();
        for part in parts {
            match (message.last_mut(), part) {
                (Some(MessagePart::Words(words)), MessagePart::Words(more)) => *words += &more,
                (None, MessagePart::Words(words)) => {
                    message.push(MessagePart::Words(words.trim_start().into()));
                }
                (_, part) => message.push(part),
            }
        }
        if let Some(MessagePart::Words(words)) = message.last_mut() {
            words.truncate(words.trim_end().len());
        }
        let has_words = |it: &MessagePart| matches!(it, MessagePart::Words(it) if it.contains(char::is_alphabetic));
        let messages = &mut self.reader.lexicon.memory.messages;
        let is_message = message.iter().any(has_words);
        let number = self.message_numbers.entry(message);
        is_message.then(|| *number.or_insert_with_key(|message| messages.push(message.clone())))
    }

    /// Changes `script` so that it ends in a lexical error if it has reported one. Of several
    /// reports, the first that has a message is used.
    pub fn fail_after_reports(&mut self, script: &mut Script) {
        const NONE: i64 = -2;
        const WORDLESS: i64 = -1;
        let reported = |statement: &Statement| match *statement {
            Statement::Note(Note::Complaint(message)) => Some(message),
            Statement::Note(Note::Report(Some(message))) => Some(Some(message)),
            _ => None,
        };
        let mut messages = Vec::new();
        script::any(script, &mut |statement| {
            messages.push_all(reported(statement).filter(|message| !messages.contains(message)));
            false
        });
        let Some(last) = messages.pop() else { return };
        let (error, end, done) = (self.variable("", self.action, true), self.label(), self.label());
        let code = |message: Option<MessageId>| message.map_or(WORDLESS, |id| id.0.into());
        let when = |operator, value, then| {
            let test = Expr::binary(operator, Expr::Variable(error), Expr::Number(value));
            Statement::If(test, vec![then], Vec::new())
        };
        script::edit_lists(script, &mut |list| {
            for statement in std::mem::take(list) {
                if let Some(message) = reported(&statement) {
                    let record = Statement::Assign(error, Expr::Number(code(message)));
                    list.push(when(Operator::LessOrEqual, WORDLESS, record));
                    continue;
                }
                if statement.is_exit() && statement != Statement::Step(ActionStep::Reject) {
                    list.push(when(Operator::Greater, WORDLESS, Statement::Break(end)));
                }
                list.push(statement);
            }
        });
        script.push(when(Operator::Equal, NONE, Statement::Break(done)));
        let fail = Statement::failure;
        let mut whole = vec![Statement::Block(end, std::mem::take(script))];
        whole.push_all(messages.into_iter().map(|it| when(Operator::Equal, code(it), fail(it))));
        whole.push(fail(last));
        script.push_all([
            Statement::Assign(error, Expr::Number(NONE)),
            Statement::Block(done, whole),
        ]);
    }
}

/// Turns two kinds of message into lexical errors: one after which the scanner stops, and a report
/// in an action that returns no token.
pub fn settle_reports(script: &mut Script) {
    let goes_on = script::any(script, &mut |statement| {
        statement.returns()
            || matches!(
                statement,
                Statement::Step(ActionStep::Reject) | Statement::Note(Note::Switch(_))
            )
    });
    script::edit_lists(script, &mut |list| {
        let mut spoken: Option<Option<MessageId>> = None;
        for statement in list {
            match (&*statement, spoken) {
                (&Statement::Note(note @ (Note::Report(message) | Note::Message(message))), _) => {
                    spoken = Some(spoken.flatten().or(message));
                    if !goes_on && note == Note::Report(message) {
                        *statement = Statement::Note(Note::Complaint(message));
                    }
                }
                (
                    Statement::Step(ActionStep::Terminate | ActionStep::Fail)
                    | Statement::Refuse(_),
                    Some(message),
                ) => *statement = Statement::failure(message),
                _ => {}
            }
        }
    });
}
