//! What an action in C does to the tokens, as Rust.

use super::actions::Actions;
use crate::backend::writer::{Rust, rust, string};
use crate::diagnostics::Span;
use crate::frontend::flex::script::{self, Expr, MessagePart, Operator, Statement};
use crate::frontend::flex::{Action, ActionStep, Lexicon, Macro, TokenName};

const METHODS: &str = "
    fn yy_memory(&self, yy_length: usize) -> yy_lexer::Memory<'_> {
        static CONSTANTS: &[&[i64]] = &[
            «constants»
        ];
        yy_lexer::Memory { text: &self.yy.bytes()[self.yy.start..][..yy_length], constants: CONSTANTS, copies: &self.yy_strings }
    }

    fn yy_condition(yy_code: i64) -> ::core::result::Result<yy_lexer::StartCondition, yy_lexer::Cause> {
        let yy_all = [«conditions»];
        yy_all.get(yy_code as usize).copied().ok_or_else(|| \"there is no such start condition\".into())
    }";

const RETURN: &str = "
    match «value» {
        ..=0 => «terminate»,
        «arms»
        yy_code => break 'yy_token self.yy_character«turbofish»(u32::try_from(yy_code).ok().and_then(char::from_u32))?,
    }";

impl Actions<'_> {
    /// The methods that scripts call.
    pub fn script_methods(&self) -> Rust {
        let lexicon = &self.scanner.lexicon;
        let is_read = |operand: &Expr| {
            operand.any(
                &mut |part| matches!(part, Expr::Apply(operator, _) if method(*operator).is_some()),
            )
        };
        let reads = scripts(lexicon)
            .any(|script| script::any(script, &mut |it| it.operand().is_some_and(is_read)));
        let constants = lexicon.memory.constants.iter().filter(|_| reads);
        rust!(
            METHODS,
            constants = Rust::lines(constants.map(|values| format!("&{values:?},"))),
            conditions = Rust::list(lexicon.conditions.ids().map(|id| self.condition(id))),
        )
    }

    pub fn script(&self, script: &[Statement]) -> Rust {
        let loops = script::any(script, &mut |statement| matches!(statement, Statement::Loop(_)));
        let mut code = rust!("let mut yy_length = self.yy.end - self.yy.start;");
        code.line(loops.then_some("let mut yy_turns = yy_lexer::Turns::default();"));
        code.line(self.statements(script));
        code
    }

    fn statements(&self, script: &[Statement]) -> Rust {
        Rust::lines(script.iter().map(|statement| self.statement(statement)))
    }

    fn statement(&self, statement: &Statement) -> Rust {
        let value = statement.operand().map(expression);
        match statement {
            Statement::Step(ActionStep::Less(length)) => {
                self.statement(&Statement::Less(Expr::Number(*length as i64)))
            }
            Statement::Report(message) => {
                let parts =
                    self.scanner.lexicon.memory.messages[*message].iter().map(|part| match part {
                        MessagePart::Words(words) => string(words),
                        _ => format!(
                            "&self.yy_memory(yy_length).quoted({})",
                            *part == MessagePart::Match
                        ),
                    });
                rust!("return yy_lexer::fail([«parts»].concat());", parts = Rust::list(parts))
            }
            Statement::Step(step) => self.step(*step),
            Statement::Assign(variable, _) => {
                rust!("self.yy_variables[«id»] = «value»;", id = variable.0, value)
            }
            Statement::Begin(_) => {
                rust!("self.yy_modes.begin(Self::yy_condition(«value»)?);", value)
            }
            Statement::Push(_) => rust!("self.yy_modes.push(Self::yy_condition(«value»)?);", value),
            Statement::Less(_) => rust!(
                "self.yy.less(i64::max(«value», 0) as usize);\nyy_length = yy_length.min(self.yy.end - self.yy.start);",
                value,
            ),
            Statement::Unput(_) => {
                self.unput(rust!("yy_lexer::bytes_of(«value», &mut [0; 4])", value))
            }
            Statement::Input(variable) => rust!(
                "self.yy_variables[«id»] = yy_lexer::code_of(self.yy.input().map(char::from), «is_str»);",
                id = variable.0,
                is_str = !self.scanner.bytes,
            ),
            Statement::Return(_) => {
                let named = self.scanner.lexicon.tokens.entries();
                let named = named.filter(|(_, token)| token.character.is_none() && token.code > 0);
                let arm = |(id, token): (_, &TokenName)| {
                    let exit = self.expansion(Macro::ReturnToken(id), Span::NOWHERE, true);
                    rust!("«code» => «exit»,", code = token.code.to_string(), exit)
                };
                let terminate = self.expansion(Macro::Terminate, Span::NOWHERE, true);
                rust!(
                    RETURN,
                    value,
                    terminate,
                    turbofish = self.target.generics.turbofish(),
                    arms = Rust::lines(named.map(arm))
                )
            }
            Statement::If(condition, then, otherwise) => rust!(
                match otherwise.is_empty() {
                    true => "if «test» {\n    «then»\n}",
                    false => "if «test» {\n    «then»\n} else {\n    «otherwise»\n}",
                },
                test = test(condition),
                then = self.statements(then),
                otherwise = self.statements(otherwise),
            ),
            Statement::Block(label, body) => {
                rust!(
                    "'yy_«label»: {\n    «body»\n}",
                    label = label.0,
                    body = self.statements(body)
                )
            }
            Statement::Loop(body) => rust!(
                "loop {\n    yy_turns.check(self.yy.end - self.yy.start).inspect_err(|_| self.yy_modes.terminate(&mut self.yy))?;\n    «body»\n}",
                body = self.statements(body),
            ),
            Statement::Break(label) => rust!("break 'yy_«label»;", label = label.0),
            Statement::Refuse(_) | Statement::Note(_) => unreachable!("such a script is refused"),
        }
    }
}

pub fn scripts(lexicon: &Lexicon) -> impl Iterator<Item = &[Statement]> {
    let actions = lexicon.actions.iter().filter_map(|action| match action {
        Action::Script(script) => Some(&script[..]),
        _ => None,
    });
    actions.chain(Some(&lexicon.entry_script[..]).filter(|script| !script.is_empty()))
}

/// `value` as a `bool`.
fn test(value: &Expr) -> Rust {
    let Expr::Apply(operator, parts) = value else {
        return rust!("«it» != 0", it = expression(value));
    };
    let mark = match operator {
        Operator::And => return rust!("(«a») && («b»)", a = test(&parts[0]), b = test(&parts[1])),
        Operator::Or => return rust!("(«a») || («b»)", a = test(&parts[0]), b = test(&parts[1])),
        Operator::Equal => "==",
        Operator::NotEqual => "!=",
        Operator::Less => "<",
        Operator::LessOrEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterOrEqual => ">=",
        _ => return rust!("«it» != 0", it = expression(value)),
    };
    rust!("«a» «mark» «b»", a = expression(&parts[0]), mark, b = expression(&parts[1]))
}

/// `value` as an `i64`, in a form that any operator can stand beside.
fn expression(value: &Expr) -> Rust {
    let (operator, parts) = match value {
        Expr::Number(number) => {
            return rust!(
                if *number < 0 { "(«it»i64)" } else { "«it»i64" },
                it = number.to_string()
            );
        }
        Expr::Variable(variable) => return rust!("self.yy_variables[«id»]", id = variable.0),
        Expr::Apply(operator, parts) => (*operator, parts),
        Expr::Unknown(_) => unreachable!("a finished script has no unknown value"),
    };
    let template = match operator {
        Operator::Add => "i64::wrapping_add(«a», «b»)",
        Operator::Subtract => "i64::wrapping_sub(«a», «b»)",
        Operator::Multiply => "i64::wrapping_mul(«a», «b»)",
        Operator::Divide => "i64::checked_div(«a», «b»).unwrap_or(0)",
        Operator::Remainder => "i64::checked_rem(«a», «b»).unwrap_or(0)",
        Operator::ShiftLeft => "i64::wrapping_shl(«a», «b» as u32)",
        Operator::ShiftRight => "i64::wrapping_shr(«a», «b» as u32)",
        Operator::DivideUnsigned => {
            "(u64::checked_div(«a» as u64, «b» as u64).unwrap_or(0) as i64)"
        }
        Operator::RemainderUnsigned => {
            "(u64::checked_rem(«a» as u64, «b» as u64).unwrap_or(0) as i64)"
        }
        Operator::ShiftRightUnsigned => "(u64::wrapping_shr(«a» as u64, «b» as u32) as i64)",
        Operator::Strndup => {
            "{ let yy_text = self.yy_memory(yy_length).prefix(«a», «b»); self.yy_strings.keep(yy_text) }"
        }
        Operator::BitAnd => "(«a» & «b»)",
        Operator::BitOr => "(«a» | «b»)",
        Operator::BitXor => "(«a» ^ «b»)",
        Operator::Length => "(yy_length as i64)",
        Operator::Condition => "(self.yy_modes.condition as i64)",
        Operator::Top => "(self.yy_modes.top() as i64)",
        Operator::AtLineStart => "i64::from(self.yy.at_line_start())",
        _ => {
            let Some(method) = method(operator) else {
                return rust!("i64::from(«it»)", it = test(value));
            };
            let arguments = Rust::list(parts.iter().map(expression));
            return rust!("self.yy_memory(yy_length).«method»(«arguments»)", method, arguments);
        }
    };
    rust!(template, a = parts.first().map(expression), b = parts.get(1).map(expression))
}

/// The method of the runtime's `Memory` that is `operator`.
fn method(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Load => "load",
        Operator::Strlen => "strlen",
        Operator::Strncmp => "strncmp",
        Operator::Strncasecmp => "strncasecmp",
        Operator::Strchr => "strchr",
        Operator::Strstr => "strstr",
        Operator::Strndup => "prefix",
        Operator::Atoi => "atoi",
        Operator::ToLower => "tolower",
        Operator::ToUpper => "toupper",
        _ => return None,
    })
}
