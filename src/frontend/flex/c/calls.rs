//! Calls: lex's macros, the C library, the file's own functions, and those that it lacks.

use super::items::Function;
use super::names::Operand;
use super::words::{Word, operator};
use super::{Frame, Translator};
use crate::frontend::flex::ActionStep;
use crate::frontend::flex::script::{Expr, Note, Operator, REGION, Statement};
use crate::support::collect::CollectVec;
use std::rc::Rc;

const MAX_CALL_DEPTH: usize = 8;

/// The classes of `<ctype.h>`, each as the first and last characters of its ranges.
const CLASSES: [(&str, &str); 8] = [
    ("isdigit", "09"),
    ("isxdigit", "09AFaf"),
    ("isalpha", "AZaz"),
    ("isalnum", "09AZaz"),
    ("isupper", "AZ"),
    ("islower", "az"),
    ("isspace", "\t\r  "),
    ("isprint", " ~"),
];

const SWITCHES: &str = "yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yyrestart \
                        yy_scan_string yy_scan_bytes yy_scan_buffer yy_flush_buffer switch_streams";

impl Translator<'_, '_> {
    /// `name` has just been read, with its namespaces from `start` on.
    pub fn call(&mut self, name: &Word, start: usize) -> Option<Operand> {
        let nothing = Operand::Value(Expr::Unknown(name.span));
        let is_hidden = self.local(&name.text).is_some();
        match &*name.text {
            "BEGIN" => {
                let condition = self.assignment()?;
                let condition = self.condition(condition);
                self.out.push(Statement::Begin(condition));
                return Some(nothing);
            }
            "ECHO" | "REJECT" if !is_hidden => {
                self.at += if self.peek() == "(" && self.text(1) == ")" { 2 } else { 0 };
                self.step(if name.is("ECHO") { ActionStep::Echo } else { ActionStep::Reject });
                return Some(nothing);
            }
            "YY_NEW_FILE" | "YY_FLUSH_BUFFER" => {
                self.out.push(Statement::Note(Note::Switch(name.span)));
                return Some(nothing);
            }
            _ if !self.eat("(") => return Some(self.named(name)),
            _ => {}
        }
        let arguments = self.arguments()?;
        let number = self.items.function_numbers.get(&name.text).filter(|_| !is_hidden);
        if let Some(function) = number.map(|&number| self.items.functions[number].clone()) {
            self.note_report(&name.text, &arguments, start);
            let is_tail = self.tail_call == Some(start) && matches!(self.peek(), ";" | "}" | "");
            return Some(self.inline(&function, arguments, is_tail).unwrap_or(nothing));
        }
        if self.lex_macro(name, &arguments) {
            return Some(nothing);
        }
        let known = self.library(&name.text, &arguments);
        Some(known.unwrap_or_else(|| self.foreign(&name.text, &arguments, start)))
    }

    pub fn step(&mut self, step: ActionStep) {
        self.out.push(Statement::Step(step));
    }

    fn condition(&mut self, operand: Operand) -> Expr {
        if let Operand::Path(name, span) = &operand
            && self.is_undeclared(name)
            && let Err(error) = self.reader.check_condition(name, *span)
        {
            self.reader.fail(*error);
        }
        self.value(operand)
    }

    /// Tells whether `name` is one of those that have an effect and no value.
    fn lex_macro(&mut self, name: &Word, arguments: &[Operand]) -> bool {
        let statement = match (&*name.text, arguments.first().cloned()) {
            ("yy_push_state", Some(first)) => Statement::Push(self.condition(first)),
            ("yyless", Some(first)) => Statement::Less(self.value(first)),
            ("unput" | "yyunput", Some(first)) => Statement::Unput(self.value(first)),
            ("yy_pop_state", _) => Statement::Step(ActionStep::Pop),
            ("yymore", _) => Statement::Step(ActionStep::More),
            ("yyterminate", _) => Statement::Step(ActionStep::Terminate),
            ("exit", Some(Operand::Constant(0, _))) => Statement::Step(ActionStep::Terminate),
            ("yy_set_bol", _) => self.doubt(
                name.span,
                "gen does not follow `yy_set_bol`",
                "`^` goes by the text alone",
            ),
            (text, _) if SWITCHES.split_whitespace().any(|switch| switch == text) => {
                self.has_closed_input = text == "yypop_buffer_state";
                Statement::Note(Note::Switch(name.span))
            }
            _ => return false,
        };
        self.out.push(statement);
        true
    }

    /// The value of a function of flex or of the C library that gen knows.
    fn library(&mut self, name: &str, arguments: &[Operand]) -> Option<Operand> {
        let whole = Expr::Number(REGION - 1);
        let (operator, count, more) = match name {
            "input" | "yyinput" => {
                let character = self.temporary(Expr::Number(0));
                self.out.push(Statement::Input(character));
                return Some(Operand::Value(Expr::Variable(character)));
            }
            "YYText" => return Some(self.named(&Word::new("yytext", self.action))),
            // Many projects have their own, such as `xstrdup`.
            _ if name.ends_with("strdup") && arguments.len() == 1 => {
                (Operator::Strndup, 1, Some(whole))
            }
            _ if name.ends_with("strndup") && arguments.len() == 2 => (Operator::Strndup, 2, None),
            "YYLeng" => (Operator::Length, 0, None),
            "yy_top_state" => (Operator::Top, 0, None),
            "YY_AT_BOL" => (Operator::AtLineStart, 0, None),
            "strlen" => (Operator::Strlen, 1, None),
            "strcmp" => (Operator::Strncmp, 2, Some(whole)),
            "strncmp" => (Operator::Strncmp, 3, None),
            "strcasecmp" | "stricmp" => (Operator::Strncasecmp, 2, Some(whole)),
            "strncasecmp" | "strnicmp" => (Operator::Strncasecmp, 3, None),
            "strchr" => (Operator::Strchr, 2, None),
            "strstr" => (Operator::Strstr, 2, None),
            "atoi" | "atol" => (Operator::Atoi, 1, None),
            "tolower" => (Operator::ToLower, 1, None),
            "toupper" => (Operator::ToUpper, 1, None),
            // Casts, and the types of Bison's C++ parsers.
            "static_cast" | "int" | "char" | "symbol_type" | "token_type" | "token_kind_type" => {
                return arguments.first().cloned();
            }
            _ => return self.character_class(name, arguments.first()?),
        };
        let parts = arguments.get(..count)?.iter().map(|argument| self.value(argument.clone()));
        let value = Expr::Apply(operator, parts.chain(more).collect_vec());
        Some(Operand::Value(match operator {
            Operator::Strndup => Expr::Variable(self.temporary(value)),
            _ => value,
        }))
    }

    fn character_class(&mut self, name: &str, character: &Operand) -> Option<Operand> {
        let (_, ends) = CLASSES.iter().find(|class| class.0 == name)?;
        let character = self.value(character.clone());
        let character = Expr::Variable(self.temporary(character));
        let compare =
            |operator, end: u8| Expr::binary(operator, character.clone(), Expr::Number(end.into()));
        let ranges = ends.as_bytes().chunks(2).map(|ends| {
            let above = compare(Operator::GreaterOrEqual, ends[0]);
            Expr::binary(Operator::And, above, compare(Operator::LessOrEqual, ends[1]))
        });
        ranges.reduce(|a, b| Expr::binary(Operator::Or, a, b)).map(Operand::Value)
    }

    /// A call to what the file does not define. Its name may still tell that it reports an error.
    pub fn foreign(&mut self, name: &Rc<str>, arguments: &[Operand], start: usize) -> Operand {
        const NEVER_RETURN: &str = "exit _exit _Exit abort longjmp unreachable __builtin_unreachable \
                                    YY_FATAL_ERROR yy_fatal_error LexerError panic";
        let is_stderr =
            |argument: &Operand| matches!(argument, Operand::Path(name, _) if **name == *"stderr");
        if NEVER_RETURN.split_whitespace().any(|known| **name == *known) {
            let message = self.message_since(start);
            self.out.push(Statement::failure(message));
        } else if arguments.iter().any(is_stderr) {
            self.note_message(start);
        } else {
            self.note_report(name, arguments, start);
        }
        let is_condition = |argument: &Operand| matches!(argument, Operand::Constant(_, word) if self.reader.condition_numbers.contains_key(&*word.text));
        let takes_condition = arguments.iter().any(is_condition);
        let mut tokens = arguments.iter().filter_map(|argument| match argument {
            Operand::Token(token) => Some(*token),
            _ => None,
        });
        let token = tokens.next().filter(|_| tokens.next().is_none());
        Operand::Foreign { name: name.clone(), span: self.since(start), token, takes_condition }
    }

    /// Writes out the body of `function`. In a tail call, its `return`s are those of its caller.
    fn inline(
        &mut self,
        function: &Rc<Function>,
        arguments: Vec<Operand>,
        is_tail: bool,
    ) -> Option<Operand> {
        let Function { name, parameters, body } = &**function;
        self.called.insert(name.text.clone());
        if self.calls.len() >= MAX_CALL_DEPTH
            || self.calls.contains(&name.text)
            || body.iter().any(|word| word.is("goto"))
            || !self.spend(body.len())
        {
            if self.pass_over(body, false).is_none() {
                self.refuse(name.span, "this function is more than gen can follow");
            }
            return None;
        }
        let first_local = self.locals.len();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let is_fixed = matches!(
                argument,
                Operand::Constant(..) | Operand::Token(_) | Operand::Value(Expr::Number(_))
            ) && !is_changed(&parameter.name.text, body);
            let local = if is_fixed && parameter.is_scalar || parameter.is_reference {
                argument
            } else {
                let value = self.token_or_value(argument);
                let variable = self.temporary(value);
                self.variables[variable].is_unknown = !parameter.is_scalar && !parameter.is_array;
                Operand::Local(variable)
            };
            self.locals.push((parameter.name.text.clone(), local));
        }
        let (label, result) = (self.label(), self.temporary(Expr::Number(0)));
        let returns = if is_tail { self.frame.returns } else { Some((label, result)) };
        let frame = Frame { first_local, returns, breaks: label, continues: label };
        let frame = std::mem::replace(&mut self.frame, frame);
        let outer =
            (std::mem::replace(&mut self.words, body.clone()), std::mem::take(&mut self.at));
        self.calls.push(name.text.clone());
        let statements = self.collect(&mut Self::statement);
        self.calls.pop();
        (self.frame, (self.words, self.at)) = (frame, outer);
        self.locals.truncate(first_local);
        self.out.push(Statement::Block(label, statements.unwrap_or_default()));
        Some(Operand::Local(result))
    }
}

/// Whether `words` may assign to the variable `name`.
pub fn is_changed(name: &str, words: &[Word]) -> bool {
    let assigns = |mark: &str| {
        matches!(mark, "=" | "++" | "--")
            || operator(mark).is_none() && mark.strip_suffix('=').and_then(operator).is_some()
    };
    words.windows(2).any(|pair| {
        pair[0].is(name) && assigns(&pair[1].text)
            || pair[1].is(name) && matches!(&*pair[0].text, "++" | "--" | "&")
    })
}
