//! The statements for one rule: its symbols in turn, then its action.

use super::{Plan, mid_rule};
use crate::analysis::ll::is_round;
use crate::backend::actions::{Call, Semantics, params};
use crate::backend::writer::{Rust, rust};
use crate::diagnostics::Span;
use crate::frontend::code::Code;
use crate::grammar::{Action, Fragment, RuleId, SymbolId, TypeId};

/// A rule, with the names of its locals.
pub struct Alternative<'a> {
    plan: &'a Plan<'a>,
    pub id: RuleId,
    pub rhs: &'a [SymbolId],
    lhs: SymbolId,
    /// Its last symbol is its own left side, and is parsed by going round a loop.
    pub is_tail: bool,
}

impl<'a> Alternative<'a> {
    pub fn new(plan: &'a Plan<'a>, id: RuleId) -> Self {
        let rule = &plan.grammar.rules[id];
        // A round finds its arguments in the round before it. `YYACCEPT` needs the first round.
        let is_tail = rule.rhs.last() == Some(&rule.lhs)
            && !plan.leftmost[rule.lhs]
            && plan.inherited[rule.lhs].iter().all(|it| it.position(rule.rhs.len() - 1) > 0);
        Self { plan, id, rhs: &rule.rhs, lhs: rule.lhs, is_tail }
    }

    /// Parses the symbols, but for the list in a round and for a tail.
    pub fn symbols(&self) -> Rust {
        let plan = self.plan;
        let mut lines = Rust::lines(plan.trace(&format!("Predict({})", self.id)));
        let mut is_lent = vec![false; self.rhs.len() + 1];
        for (before, &symbol) in self.rhs.iter().enumerate() {
            for argument in plan.inherited[symbol].iter().filter(|it| it.ty.is_some()) {
                is_lent[argument.position(before).max(0) as usize] = true;
            }
        }
        for (position, &is_lent) in
            (1..=self.rhs.len() - usize::from(self.is_tail)).zip(&is_lent[1..])
        {
            if position > 1 || !is_round(plan.grammar, self.id) {
                let hands_back = position > 1 && plan.leftmost[self.lhs];
                let first = hands_back.then(|| (plan.type_of(self.rhs[0]), self.local(1)));
                lines.line(self.symbol(position, is_lent, first));
            }
            lines.line(self.keep_span(position));
        }
        lines
    }

    /// Parses the first symbol, in a loop that has gathered `so_far` for `YYACCEPT`.
    pub fn first_of_round(&self, so_far: Option<&str>) -> Rust {
        self.symbol(1, false, so_far.map(|list| (self.plan.type_of(self.lhs), list.into())))
    }

    /// `first` is the value to hand back, with its type, if `YYACCEPT` ends the parse in there.
    fn symbol(&self, position: usize, is_lent: bool, first: Option<(TypeId, String)>) -> Rust {
        let (plan, symbol) = (self.plan, self.rhs[position - 1]);
        let local = (plan.type_of(symbol) != TypeId::UNIT)
            .then(|| format!("{}{}", if is_lent { "mut " } else { "" }, self.local(position)));
        let mut lines = Rust::lines(plan.before(&self.rhs[position - 1..]));
        let mut is_accepting = false;
        let value = match mid_rule(plan.grammar, symbol) {
            Some(rule) => {
                lines.line(plan.trace(&format!("Reduce({rule})")));
                lines.line(plan.tracks_spans.then_some("self.cover(&[]);"));
                lines.line(plan.nodes.as_ref().map(|_| "self.results.reduce(0, 0, self.span);"));
                match &plan.unit.actions.rules[rule] {
                    Semantics::Call(call) => {
                        is_accepting = call.accepts_result;
                        self.call(call)
                    }
                    _ if local.is_some() => Value::plain(rust!("0")),
                    _ => return lines,
                }
            }
            None if plan.grammar.is_token(symbol) && local.is_none() => {
                Value { code: plan.take(symbol), is_step: true }
            }
            None => {
                let arguments = plan.inherited[symbol].iter();
                let arguments = arguments.map(|it| self.place(it.position(position - 1), it.ty));
                let (name, arguments) = (&plan.names[symbol], Rust::list(arguments));
                Value {
                    code: rust!("self.«name»(«arguments»)", name, arguments), is_step: true
                }
            }
        };
        lines.line(match first.filter(|_| value.is_step && !plan.grammar.is_token(symbol)) {
            Some((ty, first)) => rust!(
                "let yy::Ok(«local») = «step» else {\n    «guard»\n    return self.unwind(«results»);\n};",
                // Only a loop hands anything back from a first symbol, once it has an item.
                guard = (position == 1).then(|| format!("if {first}.is_empty() {{ return yy::Err(yy::Stop); }}")),
                local = local.as_deref().unwrap_or("()"),
                step = value.code,
                results = plan.results(ty, &first),
            ),
            None => value.statement(local.as_deref()),
        });
        lines.line(is_accepting.then(|| self.accept(symbol, &self.local(position))));
        lines
    }

    /// Follows the symbols. Returns the statements, and the expression for the rule's value.
    pub fn reduce(&self) -> (Rust, Rust) {
        let (plan, len) = (self.plan, self.rhs.len());
        let mut lines = Rust::new();
        if self.is_tail {
            lines.line(self.keep_span(len));
        }
        lines.line(plan.trace(&format!("Reduce({})", self.id)));
        if plan.tracks_spans && len != 1 {
            lines.line(rust!("self.cover(&[«parts»]);", parts = Rust::list((1..=len).map(span))));
        }
        if let Some(nodes) = &plan.nodes {
            let growth = nodes.growth(&plan.grammar.rules[self.id]);
            lines.line(growth.code("self.results", "self.span"));
        }
        let built_in = plan.grammar.rules[self.id].action.as_ref().and_then(|it| self.built_in(it));
        let value = match (&plan.unit.actions.rules[self.id], built_in) {
            (Semantics::Nothing, _) => rust!("()"),
            (Semantics::Zero, _) => rust!("0"),
            (&Semantics::Keep(position), _) => rust!("«it»", it = self.local(position)),
            (Semantics::Call(_), Some(code)) => code,
            (Semantics::Call(call), None) if plan.type_of(self.lhs) == TypeId::UNIT => {
                lines.line(self.call(call).statement(None));
                rust!("()")
            }
            (Semantics::Call(call), None) => {
                lines.line(self.call(call).statement(Some("yy_value")));
                lines.line(call.accepts_result.then(|| self.accept(self.lhs, "yy_value")));
                rust!("yy_value")
            }
        };
        (lines, value)
    }

    /// The action of shorthand, which reads better in place than as a call.
    fn built_in(&self, action: &Action) -> Option<Rust> {
        if action.span != Span::NOWHERE || self.plan.type_of(self.lhs) == TypeId::UNIT {
            return None;
        }
        let (mut code, mut has_statement) = (Rust::new(), false);
        for (index, fragment) in action.fragments.iter().enumerate() {
            match *fragment {
                Fragment::Text(Code { ref text, span: Span::NOWHERE }) => {
                    let text = if index == 0 { text.trim_start() } else { text };
                    code.add(if index + 1 == action.fragments.len() {
                        text.trim_end()
                    } else {
                        text
                    });
                    has_statement |= text.contains(';');
                }
                Fragment::Value { position: at @ 1.., .. } => code.add(self.local(at as usize)),
                _ => return None,
            }
        }
        Some(if has_statement { rust!("{ «code» }", code) } else { code })
    }

    fn call(&self, call: &Call) -> Value {
        let owned = call.owned.iter().map(|&position| self.local(position));
        let reached =
            super::inherited::reached(call).map(|(position, ty)| self.place(position, ty));
        self.plan.call(call, Rust::list(owned.chain(reached)))
    }

    fn accept(&self, symbol: SymbolId, value: &str) -> Rust {
        let results = self.plan.results(self.plan.type_of(symbol), value);
        rust!("if self.control.check().is_err() {\n    return self.accept(«results»);\n}", results)
    }

    fn keep_span(&self, position: usize) -> Option<String> {
        let is_read = || matches!(self.plan.unit.actions.rules[self.id], Semantics::Call(_));
        (self.plan.tracks_spans && (self.rhs.len() > 1 || is_read()))
            .then(|| format!("let {} = self.span;", span(position)))
    }

    /// The variable for the value at `position`.
    pub fn local(&self, position: usize) -> String {
        let symbol = self.rhs[position - 1];
        match () {
            () if position == 1 && is_round(self.plan.grammar, self.id) => "yy_list".into(),
            () if position == self.rhs.len() && self.is_tail => "yy_rest".into(),
            () if mid_rule(self.plan.grammar, symbol).is_some() => format!("yy_action_{position}"),
            () => {
                let name = self.plan.names[symbol].trim_start_matches("r#").trim_end_matches('_');
                format!("yy_{}_{position}", name.to_ascii_lowercase())
            }
        }
    }

    /// The argument for a borrowed value of type `ty`, or else for a span.
    fn place(&self, position: i32, ty: Option<TypeId>) -> String {
        match (usize::try_from(position), ty) {
            (Ok(position @ 1..), Some(_)) => format!("&mut {}", self.local(position)),
            (Ok(position @ 1..), None) => span(position),
            _ => outer(position.unsigned_abs() as usize, ty),
        }
    }
}

/// An expression that gives a symbol's value.
pub struct Value {
    code: Rust,
    /// It is a `yy::Parsed` of the value, since it can end the parse.
    is_step: bool,
}

impl Value {
    fn plain(code: Rust) -> Self {
        Self { code, is_step: false }
    }

    /// The statement that computes it, and binds it to `pattern`.
    pub fn statement(&self, pattern: Option<&str>) -> Rust {
        let template = if pattern.is_some() {
            "let «pattern» = «code»«check»;"
        } else {
            "«code»«check»;"
        };
        rust!(template, pattern, code = self.code, check = self.is_step.then_some("?"))
    }
}

impl Plan<'_> {
    /// Calls an action with the values and spans in `middle`.
    pub(super) fn call(&self, call: &Call, middle: Rust) -> Value {
        let param = |&index: &usize| {
            params::argument(&self.unit.spec.params[index], &format!("self.params.{index}"))
        };
        let mut arguments = Rust::list(call.params.iter().map(param));
        arguments.item(middle);
        arguments.item(call.result_span.then_some("&mut self.span"));
        arguments.item(call.control.then_some("&mut self.control"));
        let template = match call.fallible {
            true => "«name»(«arguments»)\n    .map_err(|yy_cause| self.fail(yy_cause))",
            false => "«name»(«arguments»)",
        };
        Value { code: rust!(template, name = call.name, arguments), is_step: call.fallible }
    }
}

/// The variable for the span at `position`. Only those of values have `_` before their number.
pub fn span(position: usize) -> String {
    format!("yy_span{position}")
}

/// The parameter for an inherited value of type `ty`, or else for an inherited span.
pub fn outer(distance: usize, ty: Option<TypeId>) -> String {
    format!("yy_{}{distance}", if ty.is_some() { "outer" } else { "outer_span" })
}
