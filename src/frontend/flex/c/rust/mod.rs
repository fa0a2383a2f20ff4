//! Actions in Rust, which become scripts as those in C do, but by Rust's own rules.
//!
//! gen follows integers, `bool`, `char`, start conditions and tokens. It infers no type but from
//! the other side of an operator or an assignment. A value that it cannot compute exactly is
//! `Unknown`, and so draws a warning if the tokens depend on it.

mod calls;
mod control;
pub mod signs;
mod syntax;

use super::Translator;
use super::calls::is_changed;
use super::names::Operand;
use super::types::{self, Type, is_comparison};
use super::words::Word;
use crate::diagnostics::Span;
use crate::frontend::flex::script::{Expr, Label, Operator, REGION, Statement, VariableId};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use std::rc::Rc;
use syntax::{Kind, Name, Node, Words};

#[derive(Clone)]
struct Value {
    expr: Expr,
    ty: Type,
}

impl Value {
    /// `()`, and what stands for the value of a jump.
    const NOTHING: Self = Self { expr: Expr::Number(0), ty: Type::Unknown };
}

/// A loop or a block with a label.
struct Target {
    label: Option<Name>,
    breaks: Label,
    /// `None` for a block.
    continues: Option<Label>,
    result: VariableId,
}

/// Translates one piece of code.
struct Evaluator<'t, 'r, 'a> {
    translator: &'t mut Translator<'r, 'a>,
    words: Rc<[Word]>,
    targets: Vec<Target>,
    /// The code does not leave `yytext` and `yyleng` to `yyless` alone.
    changes_match: bool,
    /// The types that assignments have given to variables, by the places of their names.
    learned: IndexMap<Span, Type>,
}

impl Translator<'_, '_> {
    /// Translates the code in hand, unless it is not Rust. What it declares at its top stays in scope.
    pub(super) fn rust(&mut self) -> Option<()> {
        let words = self.words.clone();
        let code = syntax::parse(&words)?;
        let Kind::Block(_, statements, tail) = &code.kind else { return None };
        let (done, locals) = (self.out.len(), self.locals.len());
        let mut evaluator = Evaluator::new(self, words);
        // A variable's type may show only after its first use, so a second pass may know more.
        for _ in 0..2 {
            evaluator.translator.out.truncate(done);
            evaluator.translator.locals.truncate(locals);
            let value = evaluator.sequence(statements, tail.as_deref(), Type::Unknown);
            if let Some(tail) = tail.as_ref().filter(|_| value.ty == Type::Token) {
                evaluator.give(value, tail);
            }
            if evaluator.learned.is_empty() {
                break;
            }
        }
        Some(())
    }

    /// The first value of a `%field`, if it is a constant.
    pub(super) fn rust_constant(&mut self, words: Vec<Word>, ty: Type) -> Option<i64> {
        let code = syntax::parse(&words)?;
        let value = Evaluator::new(self, words.into()).value(&code, ty).expr;
        let has_effects = !std::mem::take(&mut self.out).is_empty();
        if let (Expr::Number(number), false) = (value, has_effects) { Some(number) } else { None }
    }
}

impl<'t, 'r, 'a> Evaluator<'t, 'r, 'a> {
    fn new(translator: &'t mut Translator<'r, 'a>, words: Rc<[Word]>) -> Self {
        let borrows = |name| words.windows(2).any(|pair| pair[0].is("mut") && pair[1].is(name));
        let assigns =
            |name| words.windows(2).any(|pair| pair[0].is(name) && is_changed(name, pair));
        let changes_match = ["yytext", "yyleng"].into_iter().any(|it| borrows(it) || assigns(it));
        Self { translator, words, targets: Vec::new(), changes_match, learned: IndexMap::default() }
    }

    fn span(&self, words: &Words) -> Span {
        let written = &self.words[words.clone()];
        written
            .first()
            .zip(written.last())
            .map_or(self.translator.action, |it| it.0.span.to(it.1.span))
    }

    fn unknown(&self, node: &Node, ty: Type) -> Value {
        Value { expr: Expr::Unknown(self.span(&node.words)), ty }
    }

    fn emit(&mut self, statement: Statement) {
        self.translator.out.push(statement);
    }

    /// The statements that `read` gives, and its result.
    fn collect<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.translator.out);
        let result = read(self);
        (std::mem::replace(&mut self.translator.out, outer), result)
    }

    /// `value` as it is now, whatever happens later.
    fn kept(&mut self, value: Expr) -> Expr {
        match value {
            Expr::Number(_) | Expr::Unknown(_) => value,
            _ => Expr::Variable(self.translator.temporary(value)),
        }
    }

    /// Makes `value` point at `words`, should it turn out to be unknown.
    fn shown(&self, value: Expr, words: &Words) -> Expr {
        Expr::Apply(Operator::Written, vec![value, Expr::Unknown(self.span(words))])
    }

    /// Emits the effects of `node`. Its type is `expected`, if that is known.
    fn value(&mut self, node: &Node, expected: Type) -> Value {
        let known = self.known_value(node, expected);
        known.unwrap_or_else(|| self.unknown(node, Type::Unknown))
    }

    fn known_value(&mut self, node: &Node, expected: Type) -> Option<Value> {
        match &node.kind {
            Kind::Literal(text) => {
                types::literal(text, expected).map(|(n, ty)| Value { expr: Expr::Number(n), ty })
            }
            Kind::Path(path) => self.path(node, path, expected),
            Kind::Field(owner, _) => self.read(node).or_else(|| self.effects([&**owner])),
            Kind::Unary(mark, operand) => self.unary(node, mark, operand, expected),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right, expected),
            Kind::Assign(operator, target, value) => {
                self.assign(*operator, target, value);
                Some(Value::NOTHING)
            }
            Kind::Cast(operand, ty) => {
                let value = self.value(operand, Type::Unknown);
                let ty = ty.filter(|_| value.ty != Type::Token)?;
                Some(Value { expr: ty.wrap(value.expr), ty })
            }
            Kind::Call(callee, arguments) => self.call(node, callee, arguments),
            Kind::Method(receiver, name, arguments) => self.method(node, receiver, name, arguments),
            Kind::Macro(name, arguments) => self.standard_macro(name, arguments),
            Kind::Try(operand) => self.attempt(operand),
            Kind::Index(a, b) | Kind::Range(a, b, _) => self.effects([&**a, &**b]),
            Kind::Parts(parts) => self.effects(parts),
            Kind::Unread => {
                self.pass_over(&node.words);
                None
            }
            _ => Some(self.control(node, expected)),
        }
    }

    /// Emits the effects of the parts of a value that is not followed.
    fn effects<'n>(&mut self, nodes: impl IntoIterator<Item = &'n Node>) -> Option<Value> {
        nodes.into_iter().for_each(|node| _ = self.value(node, Type::Unknown));
        None
    }

    /// Code that is not read may change what it names, and must not act on the tokens.
    fn pass_over(&mut self, words: &Words) {
        let written = &self.words[words.clone()];
        let is_closure = matches!(&*written[0].text, "|" | "||" | "move");
        let jumps = !is_closure && written.iter().any(|it| it.is("break") || it.is("continue"));
        if self.translator.pass_over(written, !is_closure).is_none() || jumps {
            self.translator.refuse(self.span(words), "gen cannot follow this");
        }
    }

    /// The type of `node`, as far as it shows without evaluation.
    fn type_of(&mut self, node: &Node) -> Type {
        match &node.kind {
            Kind::Field(..) => self.read(node).map_or(Type::Unknown, |value| value.ty),
            Kind::Literal(_) | Kind::Path(_) => {
                self.collect(|this| this.value(node, Type::Unknown)).1.ty
            }
            Kind::Cast(_, ty) => ty.unwrap_or(Type::Unknown),
            Kind::Unary("-" | "!", operand)
            | Kind::Binary(Operator::ShiftLeft | Operator::ShiftRight, operand, _) => {
                self.type_of(operand)
            }
            Kind::Binary(operator, ..) if is_comparison(*operator) => Type::Bool,
            Kind::Binary(_, left, right) => self.type_of(left).or(self.type_of(right)),
            _ => Type::Unknown,
        }
    }

    /// `self.depth` or the like: a name that no block declares, and fields of that.
    fn outer_path(&self, node: &Node) -> Option<String> {
        match &node.kind {
            Kind::Path(path) if path.len() == 1 && self.translator.local(&path[0]).is_none() => {
                Some(path[0].to_string())
            }
            Kind::Field(owner, name) => Some(format!("{}.{name}", self.outer_path(owner)?)),
            Kind::Unary("*", reference) => self.outer_path(reference),
            _ => None,
        }
    }

    /// The variable that `node` names.
    fn place(&mut self, node: &Node) -> Option<VariableId> {
        if let Kind::Path(path) = &node.kind
            && let [name] = &path[..]
            && let Some(&Operand::Local(variable)) = self.translator.local(name)
        {
            return Some(variable);
        }
        let path = self.outer_path(node)?;
        Some(self.translator.global(&path.into(), self.span(&node.words)))
    }

    fn read(&mut self, node: &Node) -> Option<Value> {
        let variable = self.place(node)?;
        // Whoever is given the whole lexer may change any of its fields.
        self.translator.variables[variable].is_unknown |= self.is_name(node, "self");
        Some(Value { expr: Expr::Variable(variable), ty: self.translator.variables[variable].ty })
    }

    fn escape(&mut self, node: &Node) {
        if let Some(variable) = self.place(node) {
            self.translator.variables[variable].is_unknown = true;
        }
    }

    /// Whether `node` is `name`, and no variable of the code's own hides that.
    fn is_name(&self, node: &Node, name: &str) -> bool {
        matches!(&node.kind, Kind::Path(path) if path.len() == 1 && *path[0] == *name)
            && self.translator.local(name).is_none()
    }

    fn is_text(&self, node: &Node) -> bool {
        self.is_name(node, "yytext") && !self.changes_match
    }

    /// Whether `yytext` is the string `literal`.
    fn text_is(&mut self, literal: &str) -> Option<Expr> {
        let bytes = types::string(literal)?.bytes().map(i64::from).collect_vec();
        let length = Expr::Number(bytes.len() as i64);
        let parts =
            vec![Expr::Number(REGION), Expr::Number(self.translator.string(bytes)), length.clone()];
        let fits = Expr::binary(Operator::Equal, Expr::Apply(Operator::Length, Vec::new()), length);
        Some(Expr::binary(Operator::And, fits, Expr::Apply(Operator::Strncmp, parts).not()))
    }

    fn unary(&mut self, node: &Node, mark: &str, operand: &Node, expected: Type) -> Option<Value> {
        match mark {
            "-" | "!" => {
                let value = self.value(operand, expected);
                let ty = value.ty.or(expected);
                let expr = match mark {
                    "-" => ty.apply(Operator::Subtract, Expr::Number(0), value.expr),
                    _ => ty.not(value.expr),
                };
                Some(Value { expr: expr?, ty })
            }
            "*" => self.read(node).or_else(|| self.effects([operand])),
            _ => {
                if mark == "&mut" {
                    self.escape(operand);
                }
                self.effects([operand])
            }
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &Node,
        right: &Node,
        expected: Type,
    ) -> Option<Value> {
        use Operator::*;
        if matches!(operator, And | Or) {
            return Some(self.short_circuit(operator, left, right));
        }
        for (text, other) in [(left, right), (right, left)] {
            if let (true, Equal | NotEqual, Kind::Literal(literal)) =
                (self.is_text(text), operator, &other.kind)
            {
                let equals = self.text_is(literal)?;
                let expr = if operator == Equal { equals } else { equals.not() };
                return Some(Value { expr, ty: Type::Bool });
            }
        }
        let is_shift = matches!(operator, ShiftLeft | ShiftRight);
        let expected = if is_comparison(operator) { Type::Unknown } else { expected };
        let expected = if is_shift { expected } else { expected.or(self.type_of(right)) };
        let mut a = self.value(left, expected);
        let other = if is_shift { Type::Unknown } else { a.ty.or(expected) };
        let (effects, b) = self.collect(|this| this.value(right, other));
        if !effects.is_empty() {
            a.expr = self.kept(a.expr);
            self.translator.out.extend(effects);
        }
        let ty = if is_shift { a.ty } else { a.ty.or(b.ty) }.or(expected);
        if !is_shift {
            [left, right].into_iter().for_each(|side| self.learn(side, ty));
        }
        let expr = ty.apply(operator, a.expr, b.expr)?;
        Some(Value { expr, ty: if is_comparison(operator) { Type::Bool } else { ty } })
    }

    fn short_circuit(&mut self, operator: Operator, left: &Node, right: &Node) -> Value {
        let a = self.value(left, Type::Bool).expr;
        let (mut effects, b) = self.collect(|this| this.value(right, Type::Bool).expr);
        if effects.is_empty() {
            return Value { expr: Expr::binary(operator, a, b), ty: Type::Bool };
        }
        let result = self.translator.temporary(Expr::Number((operator == Operator::Or).into()));
        effects.push(Statement::Assign(result, b));
        let goes_on = self.shown(if operator == Operator::Or { a.not() } else { a }, &left.words);
        self.emit(Statement::If(goes_on, effects, Vec::new()));
        Value { expr: Expr::Variable(result), ty: Type::Bool }
    }

    /// Notes that `node` has the type `ty`, if it is a local variable whose type was not known.
    fn learn(&mut self, node: &Node, ty: Type) {
        if let Kind::Path(path) = &node.kind
            && let [name] = &path[..]
            && let Some(&Operand::Local(variable)) = self.translator.local(name)
            && let variable = &mut self.translator.variables[variable]
            && variable.ty == Type::Unknown
            && ty != Type::Unknown
        {
            variable.ty = ty;
            self.learned.insert(variable.span, ty);
        }
    }

    fn assign(&mut self, operator: Option<Operator>, target: &Node, source: &Node) {
        let Some(variable) = self.place(target) else {
            self.effects([source, target]);
            // A tuple or an array on the left assigns to each of its parts.
            if matches!(target.kind, Kind::Parts(_) | Kind::Call(..)) {
                self.translator.escape_all(&self.words[target.words.clone()]);
            }
            return;
        };
        let is_shift = matches!(operator, Some(Operator::ShiftLeft | Operator::ShiftRight));
        let ty = self.translator.variables[variable].ty;
        let value = self.value(source, if is_shift { Type::Unknown } else { ty });
        let ty = if is_shift { ty } else { ty.or(value.ty) };
        self.learn(target, ty);
        if !is_shift {
            self.learn(source, ty);
        }
        let expr = match operator {
            Some(operator) => ty.apply(operator, Expr::Variable(variable), value.expr),
            None => Some(value.expr),
        };
        self.emit(Statement::Assign(variable, expr.unwrap_or(self.unknown(source, ty).expr)));
    }
}
