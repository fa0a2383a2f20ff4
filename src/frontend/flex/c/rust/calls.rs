//! Names and calls: lex's macros, tokens, errors, and the few methods that gen knows.

use super::super::types::{self, Type};
use super::syntax::{Kind, Name, Node};
use super::{Evaluator, Value};
use crate::diagnostics::excerpt;
use crate::frontend::flex::script::{Expr, MessagePart, Note, Operator, Statement, WIDE};
use crate::frontend::flex::{ActionStep, TokenId};
use crate::support::collect::{CollectVec, PushAll};

/// How the names begin of the standard methods that leave a scalar as it is.
const READING_METHODS: &str =
    "abs checked_ clamp cmp count_ div_ into is_ max min pow rem_ saturating_ to_ try_ wrapping_";

impl Evaluator<'_, '_, '_> {
    fn step(&mut self, step: ActionStep) -> Option<Value> {
        self.emit(Statement::Step(step));
        Some(Value::NOTHING)
    }

    pub fn path(&mut self, node: &Node, path: &[Name], expected: Type) -> Option<Value> {
        let state = |operator, ty| Some(Value { expr: Expr::Apply(operator, Vec::new()), ty });
        let (name, owners) = path.split_last()?;
        let owner = owners.last().map(|owner| &**owner);
        if owner.is_none() && self.translator.local(name).is_some() {
            return self.read(node);
        }
        match (owner, &**name) {
            (None, "ECHO") => return self.step(ActionStep::Echo),
            (None, "REJECT") => return self.step(ActionStep::Reject),
            (None, "YY_START" | "YYSTATE") => return state(Operator::Condition, Type::Condition),
            (None, "yyleng") if !self.changes_match => return state(Operator::Length, Type::USIZE),
            _ => {}
        }
        let constant = self.named_constant(owner, name);
        if (constant.is_none() || expected == Type::Token)
            && let Some(token) = self.token(node, expected)
        {
            let code = self.translator.reader.lexicon.tokens[token].code;
            return Some(Value { expr: Expr::Number(code), ty: Type::Token });
        }
        constant.map(|(n, ty)| Value { expr: Expr::Number(n), ty }).or_else(|| self.read(node))
    }

    /// A start condition, or a bound of an integer type.
    pub fn named_constant(&self, owner: Option<&str>, name: &str) -> Option<(i64, Type)> {
        match owner {
            None | Some("StartCondition") => {
                let condition = self.translator.reader.condition_numbers.get(name)?;
                Some((condition.0.into(), Type::Condition))
            }
            Some(owner) => Type::named(owner).and_then(|ty| Some((ty.constant(name)?, ty))),
        }
    }

    /// The token that `node` names or builds.
    fn token(&mut self, node: &Node, expected: Type) -> Option<TokenId> {
        let span = self.words[node.words.end.max(1) - 1].span;
        let is_hidden = |name: &str| self.translator.local(name).is_some();
        let name = match &node.kind {
            Kind::Call(callee, _) => return self.token(callee, Type::Unknown),
            Kind::Literal(text) if expected == Type::Token => {
                return self.translator.reader.character(text, span);
            }
            Kind::Path(path) => match &path[..] {
                [.., owner, name] if &**owner == "Token" => name,
                [name] if is_hidden(name) => return None,
                [name] if expected == Type::Token => name,
                [name] if self.translator.reader.is_known_token(name) => {
                    Some(name).filter(|name| name.starts_with(char::is_uppercase))?
                }
                _ => return None,
            },
            _ => return None,
        };
        let reader = &mut *self.translator.reader;
        reader.is_token(name).then(|| reader.token(name, span))
    }

    pub fn call(&mut self, node: &Node, callee: &Node, arguments: &[Node]) -> Option<Value> {
        let state = |operator, ty| Some(Value { expr: Expr::Apply(operator, Vec::new()), ty });
        let name = match &callee.kind {
            Kind::Path(path) if path.len() == 1 => &*path[0],
            Kind::Path(path) if path.ends_with(&["process".into(), "exit".into()]) => {
                return self.step(ActionStep::Fail);
            }
            Kind::Path(_) => "",
            _ => self.effects([callee]).map_or("", |_| ""),
        };
        let statement = match (name, arguments) {
            ("BEGIN", [condition]) => Statement::Begin(self.argument(condition, Type::Condition)),
            ("yy_push_state", [condition]) => {
                Statement::Push(self.argument(condition, Type::Condition))
            }
            ("yyless", [length]) => Statement::Less(self.argument(length, Type::USIZE)),
            ("unput" | "yyunput", [character]) => {
                let value = self.value(character, Type::Unknown).expr;
                let is_byte = self.translator.reader.lexicon.settings.bytes
                    || matches!(value, Expr::Number(..0x80));
                let offset = Expr::Number(if is_byte { 0 } else { WIDE });
                let code = Expr::binary(Operator::Add, value, offset);
                Statement::Unput(self.shown(code, &character.words))
            }
            ("input" | "yyinput", []) => return self.step(ActionStep::Input).and(None),
            ("yy_pop_state", []) => Statement::Step(ActionStep::Pop),
            ("yymore", []) => Statement::Step(ActionStep::More),
            ("yyterminate", []) => Statement::Step(ActionStep::Terminate),
            ("ECHO" | "REJECT", []) => return self.known_value(callee, Type::Unknown),
            ("yy_top_state", []) => return state(Operator::Top, Type::Condition),
            ("YY_AT_BOL", []) => return state(Operator::AtLineStart, Type::Bool),
            _ => {
                self.effects(arguments);
                let token = self.token(node, Type::Unknown)?;
                let code = self.translator.reader.lexicon.tokens[token].code;
                return Some(Value { expr: Expr::Number(code), ty: Type::Token });
            }
        };
        self.emit(statement);
        Some(Value::NOTHING)
    }

    fn argument(&mut self, node: &Node, ty: Type) -> Expr {
        let value = self.value(node, ty);
        self.learn(node, ty);
        self.shown(value.expr, &node.words)
    }

    pub fn method(
        &mut self,
        node: &Node,
        receiver: &Node,
        name: &str,
        arguments: &[Node],
    ) -> Option<Value> {
        if self.is_text(receiver) && name == "len" {
            return Some(Value {
                expr: Expr::Apply(Operator::Length, Vec::new()),
                ty: Type::USIZE,
            });
        }
        if self.is_name(receiver, "self") && matches!(name, "push_reader" | "reader_depth") {
            self.effects(arguments);
            let switch = Statement::Note(Note::Switch(self.span(&node.words)));
            self.translator.out.push_all((name == "push_reader").then_some(switch));
            return None;
        }
        let Value { expr, ty } = self.value(receiver, Type::Unknown);
        if !READING_METHODS.split(' ').any(|start| name.starts_with(start)) {
            self.escape(receiver);
        }
        let (Type::Integer { is_signed, .. }, [other]) = (ty, arguments) else {
            return self.effects(arguments);
        };
        // The argument of any other method may have another type.
        let is_known =
            matches!(name, "min" | "max" | "wrapping_add" | "wrapping_sub" | "wrapping_mul")
                || name == "saturating_sub" && !is_signed;
        if !is_known {
            return self.effects(arguments);
        }
        let a = self.kept(expr);
        let b = self.value(other, ty).expr;
        let b = self.kept(b);
        let apply = |operator| ty.apply(operator, a.clone(), b.clone());
        // `a + (b - a) * 1` is `b`, also where the difference wraps.
        let b_if = |test: Expr| {
            let difference = Expr::binary(Operator::Subtract, b.clone(), a.clone());
            Expr::binary(
                Operator::Add,
                a.clone(),
                Expr::binary(Operator::Multiply, difference, test),
            )
        };
        let expr = match name {
            "min" => b_if(apply(Operator::Greater)?),
            "max" => b_if(apply(Operator::Less)?),
            "wrapping_add" => apply(Operator::Add)?,
            "wrapping_sub" => apply(Operator::Subtract)?,
            "wrapping_mul" => apply(Operator::Multiply)?,
            _ => Expr::binary(
                Operator::Multiply,
                apply(Operator::Subtract)?,
                apply(Operator::Greater)?,
            ),
        };
        Some(Value { expr, ty })
    }

    pub fn standard_macro(&mut self, name: &str, arguments: &[Node]) -> Option<Value> {
        // `name = value` names an argument, and assigns nothing.
        self.effects(arguments.iter().map(|argument| match &argument.kind {
            Kind::Assign(None, _, value) => &**value,
            _ => argument,
        }));
        if !matches!(name, "panic" | "unreachable" | "todo" | "unimplemented") {
            return None;
        }
        let parts = self.formatted(arguments);
        self.fail(parts)
    }

    /// `operand?`. It is assumed to succeed, since failing is an error anyway. Only `Err(…)?` is
    /// known to fail.
    pub fn attempt(&mut self, operand: &Node) -> Option<Value> {
        match self.error(operand) {
            Some(error) => self.raise(error),
            None => self.effects([operand]),
        }
    }

    /// The `error` of `Err(error)`.
    fn error<'n>(&self, node: &'n Node) -> Option<&'n Node> {
        let Kind::Call(callee, arguments) = &node.kind else { return None };
        arguments.first().filter(|_| self.is_name(callee, "Err"))
    }

    fn raise(&mut self, error: &Node) -> Option<Value> {
        self.effects([error]);
        let parts = self.message(error);
        self.fail(parts)
    }

    fn fail(&mut self, parts: Vec<MessagePart>) -> Option<Value> {
        let message = self.translator.keep_message(parts);
        self.emit(Statement::failure(message));
        Some(Value::NOTHING)
    }

    /// The words of an error that is a string.
    fn message(&self, error: &Node) -> Vec<MessagePart> {
        match &error.kind {
            Kind::Literal(text) => Vec::from_iter(types::string(text).map(MessagePart::Words)),
            Kind::Macro(name, arguments) if &**name == "format" => self.formatted(arguments),
            Kind::Method(text, name, _) if matches!(&**name, "into" | "to_string" | "to_owned") => {
                self.message(text)
            }
            _ => Vec::new(),
        }
    }

    fn formatted(&self, arguments: &[Node]) -> Vec<MessagePart> {
        let (mut arguments, mut parts) = (arguments.iter(), Vec::new());
        let format = arguments.next().map(|format| self.message(format)).unwrap_or_default();
        let [MessagePart::Words(format)] = &format[..] else { return parts };
        let mut rest = &**format;
        while let Some(at) = rest.find(['{', '}']) {
            let is_doubled = rest[at + 1..].starts_with(&rest[at..=at]);
            let end = if is_doubled { Some(1) } else { rest[at..].find('}') };
            let hole = &rest[at..=at + end.unwrap_or(0)];
            let is_positional = hole == "{}" || hole.starts_with("{:");
            let argument = if is_positional { arguments.next() } else { None };
            parts.push(MessagePart::Words(rest[..at].into()));
            parts.push(match hole {
                "{{" | "}}" => MessagePart::Words(hole[1..].into()),
                "{}" if argument.is_some_and(|it| self.is_text(it)) => MessagePart::Match,
                "{yytext}" if !self.changes_match => MessagePart::Match,
                _ => MessagePart::unknown(),
            });
            rest = &rest[at + hole.len()..];
        }
        parts.push(MessagePart::Words(rest.into()));
        parts
    }

    pub fn returned(&mut self, operand: Option<&Node>) -> Value {
        let is_zero = |node: &Node| matches!(&node.kind, Kind::Literal(text) if &**text == "0");
        let Some(operand) = operand.filter(|it| !is_zero(it) && !self.is_name(it, "YY_NULL"))
        else {
            self.step(ActionStep::Terminate);
            return Value::NOTHING;
        };
        // These two are lex's, though Rust has no such index into a string.
        let is_first = match &operand.kind {
            Kind::Index(text, index) => self.is_name(text, "yytext") && is_zero(index),
            Kind::Unary("*", text) => self.is_name(text, "yytext"),
            _ => false,
        };
        if is_first {
            self.step(ActionStep::ReturnFirst);
        } else if let Some(error) = self.error(operand) {
            self.raise(error);
        } else {
            let value = self.value(operand, Type::Token);
            self.give(value, operand);
        }
        Value::NOTHING
    }

    /// Returns `value`, which is that of `node`, from the action.
    pub fn give(&mut self, value: Value, node: &Node) {
        if let Some(token) = self.token(node, Type::Token) {
            return self.emit(Statement::Step(ActionStep::Return(token)));
        }
        if let Kind::Call(_, arguments) | Kind::Method(_, _, arguments) = &node.kind
            && let tokens = arguments.iter().filter_map(|it| self.token(it, Type::Unknown))
            && let [token] = tokens.collect_vec()[..]
        {
            let (span, name) = (self.span(&node.words), &self.words[node.words.start].text);
            let name = if let Kind::Method(_, name, _) = &node.kind { name } else { name };
            return self.translator.take_as(token, &excerpt(name), span);
        }
        self.emit(Statement::Return(self.shown(value.expr, &node.words)));
    }
}
