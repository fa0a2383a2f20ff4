//! Running plain actions and scripts.

use super::{Event, Scan, Stop};
use crate::frontend::flex::script::{Expr, Label, MessageId, MessagePart, Operator, Statement};
use crate::frontend::flex::{Action, ActionStep, ConditionId, TokenId};
use crate::grammar::SymbolId;
use crate::runtime::lexer::{Cause, Memory, Owned, Turns, bytes_of, code_of, reported};

/// How a request for a token ends.
pub enum Exit {
    Token(Event),
    Error(Cause),
    End,
}

/// Why a statement is not followed by the next.
enum Jump {
    Break(Label),
    /// The action ends, and the scan goes on.
    Skip,
    Exit(Exit),
    Stop(Stop),
}

impl From<Cause> for Jump {
    fn from(cause: Cause) -> Self {
        Self::Exit(Exit::Error(cause))
    }
}

/// What lasts for one run of a script.
struct Locals {
    /// The length of `yytext`, which `input()` does not add to.
    length: usize,
    turns: Turns,
}

fn outcome(flow: Result<(), Jump>) -> Result<Option<Exit>, Stop> {
    match flow {
        Err(Jump::Exit(exit)) => Ok(Some(exit)),
        Err(Jump::Stop(stop)) => Err(stop),
        _ => Ok(None),
    }
}

impl<T: Owned + ?Sized> Scan<'_, T> {
    pub(super) fn act(&mut self, action: &Action) -> Result<Option<Exit>, Stop> {
        match action {
            Action::Plain(steps) => outcome(steps.iter().try_for_each(|&step| self.step(step))),
            Action::Script(script) => self.script(script),
            Action::Code { .. } => unreachable!("code is kept only to be compiled"),
        }
    }

    pub(super) fn script(&mut self, script: &[Statement]) -> Result<Option<Exit>, Stop> {
        let mut locals =
            Locals { length: self.stream.end - self.stream.start, turns: Turns::default() };
        outcome(self.statements(script, &mut locals))
    }

    fn step(&mut self, step: ActionStep) -> Result<(), Jump> {
        match step {
            ActionStep::Begin(condition) => self.modes.begin(condition),
            ActionStep::Push(condition) => self.modes.push(condition),
            ActionStep::Pop => self.modes.pop()?,
            ActionStep::Echo => self.tell(Event::Echo).map_err(Jump::Stop)?,
            ActionStep::More => self.modes.more = true,
            ActionStep::Less(length) => self.stream.less(length),
            ActionStep::Unput(c) => self.stream.unput(T::unit(c)),
            ActionStep::Input => _ = self.stream.input(),
            ActionStep::Reject => {
                self.choices.is_rejected = true;
                return Err(Jump::Skip);
            }
            ActionStep::Terminate => {
                self.modes.terminate(&mut self.stream);
                return Err(Jump::Skip);
            }
            ActionStep::Return(token) => return self.give(token),
            ActionStep::ReturnFirst => return self.give_character(self.stream.first()),
            ActionStep::Fail => return Err(self.stream.unexpected().into()),
        }
        Ok(())
    }

    fn give(&mut self, token: TokenId) -> Result<(), Jump> {
        match self.interpreter.scanner.bindings[token].symbol {
            Some(SymbolId::END) => self.step(ActionStep::Terminate),
            None if self.interpreter.scanner.has_grammar => Err(Jump::Skip),
            Some(SymbolId::UNDEFINED) => self.step(ActionStep::Fail),
            Some(SymbolId::ERROR) => Err(reported(self.stream.unexpected()).into()),
            _ => Err(Jump::Exit(Exit::Token(Event::Token(token)))),
        }
    }

    fn give_character(&mut self, c: Option<char>) -> Result<(), Jump> {
        let scanner = self.interpreter.scanner;
        let event = c.and_then(|c| {
            if !scanner.has_grammar {
                return Some(Event::Character(c));
            }
            let (id, _) =
                scanner.lexicon.tokens.entries().find(|(_, it)| it.character == Some(c))?;
            (scanner.bindings[id].symbol > Some(SymbolId::UNDEFINED)).then_some(Event::Token(id))
        });
        Err(event.map_or_else(|| self.stream.unexpected().into(), |it| Jump::Exit(Exit::Token(it))))
    }

    fn statements(&mut self, script: &[Statement], locals: &mut Locals) -> Result<(), Jump> {
        for statement in script {
            let value = statement.operand().map_or(0, |operand| self.value(operand, locals.length));
            match statement {
                Statement::Report(message) => {
                    return Err(self.message(*message, locals.length).into());
                }
                Statement::Step(step) => self.step(*step)?,
                Statement::Assign(variable, _) => self.variables[variable.0 as usize] = value,
                Statement::Begin(_) => self.modes.begin(self.condition(value)?),
                Statement::Push(_) => self.modes.push(self.condition(value)?),
                Statement::Less(_) => self.stream.less(value.max(0) as usize),
                Statement::Unput(_) => self.stream.unput_bytes(bytes_of(value, &mut [0; 4])),
                Statement::Input(variable) => {
                    let c = self.stream.input().map(Into::into);
                    self.variables[variable.0 as usize] = code_of(c, T::IS_STR);
                }
                Statement::Return(_) if value <= 0 => self.step(ActionStep::Terminate)?,
                Statement::Return(_) => {
                    match self.interpreter.scanner.lexicon.token_with_code(value) {
                        Some(token) => self.give(token)?,
                        None => {
                            self.give_character(u32::try_from(value).ok().and_then(char::from_u32))?
                        }
                    }
                }
                Statement::If(_, then, otherwise) => {
                    self.statements(if value != 0 { then } else { otherwise }, locals)?;
                }
                Statement::Block(label, body) => match self.statements(body, locals) {
                    Err(Jump::Break(target)) if target == *label => {}
                    flow => flow?,
                },
                Statement::Loop(body) => loop {
                    let turn = locals.turns.check(self.stream.end - self.stream.start);
                    turn.inspect_err(|_| self.modes.terminate(&mut self.stream))?;
                    self.statements(body, locals)?;
                },
                Statement::Break(label) => return Err(Jump::Break(*label)),
                Statement::Refuse(number) => return Err(Jump::Stop(Stop::Refused(*number))),
                Statement::Note(_) => {}
            }
            locals.length = locals.length.min(self.stream.end - self.stream.start);
        }
        Ok(())
    }

    fn memory(&self, length: usize) -> Memory<'_> {
        let text = &self.stream.bytes()[self.stream.start..][..length];
        Memory { text, constants: &self.interpreter.constants, copies: &self.strings }
    }

    fn message(&self, message: MessageId, length: usize) -> Cause {
        let parts = self.interpreter.scanner.lexicon.memory.messages[message].iter();
        let words = parts.map(|part| match part {
            MessagePart::Words(words) => words.clone(),
            _ => self.memory(length).quoted(*part == MessagePart::Match),
        });
        String::from_iter(words).into()
    }

    fn condition(&self, code: i64) -> Result<ConditionId, Cause> {
        let condition = self.interpreter.scanner.lexicon.conditions.ids().nth(code as usize);
        condition.ok_or_else(|| "there is no such start condition".into())
    }

    fn value(&mut self, value: &Expr, length: usize) -> i64 {
        let (operator, parts) = match value {
            Expr::Number(number) => return *number,
            Expr::Variable(variable) => return self.variables[variable.0 as usize],
            Expr::Apply(operator, parts) => (*operator, parts),
            Expr::Unknown(_) => unreachable!("a finished script has no unknown value"),
        };
        let [a, b, c] =
            [0, 1, 2].map(|at| parts.get(at).map_or(0, |part| self.value(part, length)));
        let memory = self.memory(length);
        match operator {
            Operator::Length => length as i64,
            Operator::Condition => self.modes.condition.0.into(),
            Operator::Top => self.modes.top().0.into(),
            Operator::AtLineStart => self.stream.at_line_start().into(),
            Operator::Load => memory.load(a),
            Operator::Strlen => memory.strlen(a),
            Operator::Strncmp => memory.strncmp(a, b, c),
            Operator::Strncasecmp => memory.strncasecmp(a, b, c),
            Operator::Strchr => memory.strchr(a, b),
            Operator::Strstr => memory.strstr(a, b),
            Operator::Strndup => {
                let text = memory.prefix(a, b);
                self.strings.keep(text)
            }
            Operator::Atoi => memory.atoi(a),
            Operator::ToLower => memory.tolower(a),
            Operator::ToUpper => memory.toupper(a),
            _ => operator.compute(a, b).unwrap_or(0),
        }
    }
}
