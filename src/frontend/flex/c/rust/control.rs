//! Blocks, bindings, patterns, branches, loops and jumps.

use super::super::names::Operand;
use super::super::types::{self, Type};
use super::super::words::{Class, Word, find};
use super::syntax::{Arm, Kind, Let, Name, Node, Words};
use super::{Evaluator, Target, Value};
use crate::frontend::flex::script::{Expr, Operator, Script, Statement, VariableId};
use crate::support::collect::PushAll;

/// What a pattern is matched against.
#[derive(Clone)]
struct Subject {
    value: Value,
    is_text: bool,
}

impl Evaluator<'_, '_, '_> {
    pub fn control(&mut self, node: &Node, expected: Type) -> Value {
        let locals = self.translator.locals.len();
        let value = match &node.kind {
            // What these bind outlives them.
            Kind::Let(binding) => return self.binding(binding),
            Kind::Test(pattern, value) => return self.test(pattern, value),

            Kind::Matches(value, pattern) => self.test(pattern, value),
            Kind::Block(None, statements, tail) => {
                self.sequence(statements, tail.as_deref(), expected)
            }
            Kind::Block(label, statements, tail) => self.target(label, false, |this, result| {
                let value = this.sequence(statements, tail.as_deref(), expected);
                this.set(result, value);
            }),
            Kind::If(condition, then, otherwise) => {
                let (result, holds) = (self.result(), self.condition(condition));
                let then = self.branch(then, result, expected);
                self.translator.locals.truncate(locals);
                let otherwise = otherwise.as_ref().map(|it| self.branch(it, result, expected));
                self.emit(Statement::If(holds, then, otherwise.unwrap_or_default()));
                self.variable(result)
            }
            Kind::Match(value, arms) => self.arms(value, arms, expected),
            Kind::Loop(label, condition, body) => self.repeat(label, body, |this| {
                condition.as_ref().map_or(Expr::Number(1), |it| this.condition(it))
            }),
            Kind::For(label, pattern, items, body) => self.for_each(label, pattern, items, body),
            Kind::Break(label, value) => self.jump(node, label, Some(value.as_deref())),
            Kind::Continue(label) => self.jump(node, label, None),
            Kind::Return(value) => self.returned(value.as_deref()),
            _ => self.unknown(node, expected),
        };
        self.translator.locals.truncate(locals);
        value
    }

    pub fn sequence(&mut self, statements: &[Node], tail: Option<&Node>, expected: Type) -> Value {
        self.effects(statements);
        tail.map_or(Value::NOTHING, |tail| self.value(tail, expected))
    }

    fn condition(&mut self, node: &Node) -> Expr {
        let value = self.value(node, Type::Bool);
        self.shown(value.expr, &node.words)
    }

    /// A variable for the value of a construct that has several ways to end.
    fn result(&mut self) -> VariableId {
        self.translator.temporary(Expr::Number(0))
    }

    fn set(&mut self, result: VariableId, value: Value) {
        let ty = &mut self.translator.variables[result].ty;
        *ty = ty.or(value.ty);
        self.emit(Statement::Assign(result, value.expr));
    }

    fn variable(&self, variable: VariableId) -> Value {
        Value { expr: Expr::Variable(variable), ty: self.translator.variables[variable].ty }
    }

    fn branch(&mut self, body: &Node, result: VariableId, expected: Type) -> Script {
        let expected = expected.or(self.translator.variables[result].ty);
        let evaluate = |this: &mut Self| {
            let value = this.value(body, expected);
            this.set(result, value);
        };
        self.collect(evaluate).0
    }

    fn declare(&mut self, name: &Word, value: Value) {
        let variable = self.translator.variable(&name.text, name.span, true);
        let learned = self.learned.get(&name.span).copied();
        self.translator.variables[variable].ty = learned.unwrap_or(value.ty);
        self.emit(Statement::Assign(variable, value.expr));
        self.translator.locals.push((name.text.clone(), Operand::Local(variable)));
    }

    fn binding(&mut self, Let { pattern, ty, value, otherwise }: &Let) -> Value {
        let name = self.words[pattern.clone()].last();
        let learned = name.and_then(|name| self.learned.get(&name.span)).copied();
        let expected = ty.unwrap_or(Type::Unknown).or(learned.unwrap_or(Type::Unknown));
        let mut subject = match value {
            Some(value) => self.subject(value, [pattern], expected),
            None => Subject { value: Value::NOTHING, is_text: false },
        };
        subject.value.ty = expected.or(subject.value.ty);
        if ty.is_none() {
            subject.value.expr = Expr::Unknown(self.span(pattern));
        }
        let otherwise = otherwise.as_deref().map(|it| self.collect(|this| this.effects([it])).0);
        let fits = self.pattern(pattern, &subject);
        if let Some(otherwise) = otherwise {
            self.emit(Statement::If(fits, Vec::new(), otherwise));
        }
        Value::NOTHING
    }

    fn test(&mut self, pattern: &Words, value: &Node) -> Value {
        let subject = self.subject(value, [pattern], Type::Unknown);
        Value { expr: self.pattern(pattern, &subject), ty: Type::Bool }
    }

    fn subject<'p>(
        &mut self,
        node: &Node,
        patterns: impl IntoIterator<Item = &'p Words>,
        expected: Type,
    ) -> Subject {
        let mut words = patterns.into_iter().flat_map(|pattern| &self.words[pattern.clone()]);
        if words.any(|word| word.is("ref")) {
            self.escape(node);
        }
        let Value { expr, ty } = self.value(node, expected);
        self.learn(node, ty.or(expected));
        Subject { value: Value { expr: self.kept(expr), ty }, is_text: self.is_text(node) }
    }

    /// Declares the names that the pattern binds, and gives the condition under which it fits.
    fn pattern(&mut self, pattern: &Words, subject: &Subject) -> Expr {
        let (all, unknown) = (self.words.clone(), Expr::Unknown(self.span(pattern)));
        let mut words = &all[pattern.clone()];
        words = if words.first().is_some_and(|word| word.is("mut")) { &words[1..] } else { words };
        match words {
            [name] if is_binding(name) => {
                self.declare(name, subject.value.clone());
                return Expr::Number(1);
            }
            [name, at, rest @ ..] if at.is("@") => {
                self.declare(name, subject.value.clone());
                words = rest;
            }
            _ => {}
        }
        for name in words.iter().filter(|word| is_binding(word)) {
            self.declare(name, Value { expr: unknown.clone(), ty: Type::Unknown });
        }
        let mut tests = Vec::new();
        while !words.is_empty() {
            let end = find(words, 0, &["|"]);
            tests.push_all((end > 0).then(|| self.fits(&words[..end], subject)));
            words = words.get(end + 1..).unwrap_or_default();
        }
        let fits = Option::from_iter(tests).and_then(any_of).unwrap_or(unknown);
        self.shown(fits, pattern)
    }

    /// The condition under which a pattern without `|` fits, if it is a constant or a range.
    fn fits(&mut self, pattern: &[Word], Subject { value, is_text }: &Subject) -> Option<Expr> {
        match pattern {
            [word] if word.is("_") => return Some(Expr::Number(1)),
            [literal] if *is_text => return self.text_is(&literal.text),
            _ => {}
        }
        let compare = |operator, end: &[Word]| {
            let (end, ty) = self.constant(end, value.ty)?;
            value.ty.or(ty).apply(operator, value.expr.clone(), Expr::Number(end))
        };
        let dots = find(pattern, 0, &["..", "..="]);
        let Some((dots, end)) = pattern.get(dots).zip(pattern.get(dots + 1..)) else {
            return compare(Operator::Equal, pattern);
        };
        let bound = |operator, end: &[Word]| match end {
            [] => Some(Expr::Number(1)),
            _ => compare(operator, end),
        };
        let above = bound(Operator::GreaterOrEqual, &pattern[..pattern.len() - end.len() - 1])?;
        let below = bound(if dots.is("..") { Operator::Less } else { Operator::LessOrEqual }, end)?;
        Some(Expr::binary(Operator::And, above, below))
    }

    fn constant(&self, words: &[Word], ty: Type) -> Option<(i64, Type)> {
        match words {
            [minus, number] if minus.is("-") => {
                types::literal(&number.text, ty).map(|(value, ty)| (value.wrapping_neg(), ty))
            }
            [word] => types::literal(&word.text, ty).or(self.named_constant(None, &word.text)),
            [.., owner, colons, name] if colons.is("::") => {
                self.named_constant(Some(&owner.text), &name.text)
            }
            _ => None,
        }
    }

    fn arms(&mut self, value: &Node, arms: &[Arm], expected: Type) -> Value {
        let subject = self.subject(value, arms.iter().map(|arm| &arm.pattern), Type::Unknown);
        let (result, end, locals) =
            (self.result(), self.translator.label(), self.translator.locals.len());
        let (tests, ()) = self.collect(|this| {
            for (index, Arm { pattern, guard, body }) in arms.iter().enumerate() {
                let fits = this.pattern(pattern, &subject);
                let (mut guarded, holds) = this.collect(|this| {
                    guard.as_ref().map_or(Expr::Number(1), |it| this.condition(it))
                });
                let mut body = this.branch(body, result, expected);
                body.push(Statement::Break(end));
                guarded.push(Statement::If(holds, body, Vec::new()));
                // The arms cover every value.
                let fits = if index + 1 == arms.len() { Expr::Number(1) } else { fits };
                this.emit(Statement::If(fits, guarded, Vec::new()));
                this.translator.locals.truncate(locals);
            }
        });
        self.emit(Statement::Block(end, tests));
        self.variable(result)
    }

    /// A block or a loop that `break` can leave. `fill` gets the variable for its value.
    fn target(
        &mut self,
        label: &Option<Name>,
        is_loop: bool,
        fill: impl FnOnce(&mut Self, VariableId),
    ) -> Value {
        let (breaks, result) = (self.translator.label(), self.result());
        let continues = is_loop.then(|| self.translator.label());
        self.targets.push(Target { label: label.clone(), breaks, continues, result });
        let (body, ()) = self.collect(|this| fill(this, result));
        self.targets.pop();
        let body = match continues {
            Some(continues) => vec![Statement::Loop(vec![Statement::Block(continues, body)])],
            None => body,
        };
        self.emit(Statement::Block(breaks, body));
        self.variable(result)
    }

    fn repeat(
        &mut self,
        label: &Option<Name>,
        body: &Node,
        goes_on: impl FnOnce(&mut Self) -> Expr,
    ) -> Value {
        self.target(label, true, |this, _| {
            let leaves = Vec::from_iter(this.targets.last().map(|it| Statement::Break(it.breaks)));
            let condition = goes_on(this);
            this.emit(Statement::If(condition, Vec::new(), leaves));
            this.effects([body]);
        })
    }

    /// Only the items of a range are known.
    fn for_each(
        &mut self,
        label: &Option<Name>,
        pattern: &Words,
        items: &Node,
        body: &Node,
    ) -> Value {
        let unknown = self.unknown(items, Type::Unknown);
        let (mut item, mut goes_on, mut counter) = (unknown.clone(), unknown.expr, None);
        if let Kind::Range(start, end, is_inclusive) = &items.kind {
            let expected = self.type_of(end);
            let start = self.value(start, expected);
            let first = self.translator.temporary(start.expr);
            let end = self.value(end, start.ty);
            let (ty, end, next) = (start.ty.or(end.ty), self.kept(end.expr), Expr::Variable(first));
            let within = if *is_inclusive { Operator::LessOrEqual } else { Operator::Less };
            goes_on = ty.apply(within, next.clone(), end).unwrap_or(goes_on);
            (item, counter) = (Value { expr: next, ty }, Some(first));
        } else {
            self.effects([items]);
        }
        self.repeat(label, body, |this| {
            let goes_on = this.kept(goes_on);
            let step = Expr::binary(Operator::Add, item.expr.clone(), Expr::Number(1));
            this.pattern(pattern, &Subject { value: item, is_text: false });
            this.translator.out.push_all(counter.map(|counter| Statement::Assign(counter, step)));
            this.shown(goes_on, &items.words)
        })
    }

    /// `break`, with its value if it has one, or else `continue`.
    fn jump(&mut self, node: &Node, label: &Option<Name>, breaks: Option<Option<&Node>>) -> Value {
        let is_meant = |target: &&Target| match label {
            Some(_) => target.label == *label,
            None => target.continues.is_some(),
        };
        let target = self.targets.iter().rfind(is_meant);
        let jump = match (target.map(|it| (it.breaks, it.continues, it.result)), breaks) {
            (Some((label, _, result)), Some(value)) => {
                let value = value.map_or(Value::NOTHING, |value| self.value(value, Type::Unknown));
                self.set(result, value);
                Statement::Break(label)
            }
            (Some((_, Some(label), _)), None) => Statement::Break(label),
            // As in flex, it ends the action.
            _ if label.is_none() => Statement::Break(self.translator.exit),
            _ => self.translator.refusal(self.span(&node.words), "gen cannot follow this"),
        };
        self.emit(jump);
        Value::NOTHING
    }
}

/// A name with a capital first letter is a constant or a variant, by Rust's convention.
fn is_binding(word: &Word) -> bool {
    (word.class == Class::Name || !word.text.is_ascii())
        && !word.text.starts_with(char::is_uppercase)
        && !word.text.contains(['\'', '"'])
        && !matches!(&*word.text, "_" | "true" | "false" | "ref" | "mut")
}

/// Joins `tests` by `||` into a tree that is not deep, however many they are.
fn any_of(mut tests: Vec<Expr>) -> Option<Expr> {
    if tests.len() < 2 {
        return tests.pop();
    }
    let later = any_of(tests.split_off(tests.len() / 2))?;
    Some(Expr::binary(Operator::Or, any_of(tests)?, later))
}
