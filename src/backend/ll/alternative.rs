//! The statements for one rule: its symbols in turn, then its action.

use super::text::{Lines, block, statement};
use super::{Plan, mid_rule};
use crate::analysis::ll::is_round;
use crate::backend::actions::{Call, Semantics};
use crate::backend::params;
use crate::diagnostics::Span;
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
    pub fn symbols(&self) -> Lines {
        let plan = self.plan;
        let mut lines = Lines::from_iter(plan.trace(&format!("Predict({})", self.id)));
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
                lines.extend(self.symbol(position, is_lent));
            }
            lines.extend(self.keep_span(position));
        }
        lines
    }

    fn symbol(&self, position: usize, is_lent: bool) -> Lines {
        let (plan, symbol) = (self.plan, self.rhs[position - 1]);
        let local = (plan.type_of(symbol) != TypeId::UNIT)
            .then(|| format!("{}{}", if is_lent { "mut " } else { "" }, self.local(position)));
        let (mut lines, mut is_accepting) = (Lines::new(), false);
        let value = match mid_rule(plan.grammar, symbol) {
            Some(rule) => {
                lines.extend(plan.trace(&format!("Reduce({rule})")));
                lines.extend(plan.tracks_spans.then(|| "self.cover(&[]);".into()));
                match &plan.actions.rules[rule] {
                    Semantics::Call(call) => {
                        is_accepting = call.accepts_result;
                        self.call(call)
                    }
                    _ if plan.nodes.is_some() => {
                        "self.results.reduce(yy::None, 0, self.span)".into()
                    }
                    _ if local.is_some() => "0".into(),
                    _ => return lines,
                }
            }
            None if plan.grammar.is_token(symbol) && local.is_none() => plan.take(symbol) + "?",
            None => {
                let arguments = plan.inherited[symbol].iter();
                let arguments = arguments.map(|it| self.place(it.position(position - 1), it.ty));
                format!("self.{}({})?", plan.names[symbol], Vec::from_iter(arguments).join(", "))
            }
        };
        let hands_back = position > 1 && plan.leftmost[self.lhs] && !plan.grammar.is_token(symbol);
        match (value.strip_suffix('?').filter(|_| hands_back), local) {
            (Some(step), local) => {
                let head =
                    format!("let yy::Ok({}) = {step} else {{", local.as_deref().unwrap_or("()"));
                let results = plan.results(plan.type_of(self.rhs[0]), &self.local(1));
                lines.extend(block(&head, vec![format!("return self.unwind({results});")], "};"));
            }
            (None, Some(local)) => lines.extend(statement(format!("let {local} = {value};"))),
            (None, None) => lines.extend(statement(format!("{value};"))),
        }
        if is_accepting {
            lines.extend(self.accept(symbol, &self.local(position)));
        }
        lines
    }

    /// Follows the symbols. Returns the statements, and the expression for the rule's value.
    pub fn reduce(&self) -> (Lines, String) {
        let (plan, len) = (self.plan, self.rhs.len());
        let mut lines = Lines::new();
        if self.is_tail {
            lines.extend(self.keep_span(len));
        }
        lines.extend(plan.trace(&format!("Reduce({})", self.id)));
        if plan.tracks_spans && len != 1 {
            let parts = Vec::from_iter((1..=len).map(span)).join(", ");
            lines.push(format!("self.cover(&[{parts}]);"));
        }
        if let Some(nodes) = &plan.nodes {
            let kind = nodes[self.lhs].as_ref().map(|name| format!("yy::Some(NodeKind::{name})"));
            let kind = kind.as_deref().unwrap_or("yy::None");
            lines.push(format!("self.results.reduce({kind}, {len}, self.span);"));
        }
        let built_in = plan.grammar.rules[self.id].action.as_ref().and_then(|it| self.built_in(it));
        let value = match (&plan.actions.rules[self.id], built_in) {
            (Semantics::Nothing, _) => "()".into(),
            (Semantics::Zero, _) => "0".into(),
            (&Semantics::Keep(position), _) => self.local(position),
            (Semantics::Call(_), Some(code)) => {
                let mut parts = code.split_inclusive(';').map(|part| part.trim().to_owned());
                let value = parts.next_back().unwrap_or_default();
                lines.extend(parts);
                value
            }
            (Semantics::Call(call), None) if plan.type_of(self.lhs) == TypeId::UNIT => {
                lines.extend(statement(self.call(call) + ";"));
                "()".into()
            }
            (Semantics::Call(call), None) => {
                lines.extend(statement(format!("let value = {};", self.call(call))));
                if call.accepts_result {
                    lines.extend(self.accept(self.lhs, "value"));
                }
                "value".into()
            }
        };
        (lines, value)
    }

    /// The action of shorthand, which reads better in place than as a call.
    fn built_in(&self, action: &Action) -> Option<String> {
        if action.span != Span::NOWHERE || self.plan.type_of(self.lhs) == TypeId::UNIT {
            return None;
        }
        let parts = action.fragments.iter().map(|fragment| match *fragment {
            Fragment::Text(ref text) => Some(text.text.clone()),
            Fragment::Value { position: position @ 1.., .. } => Some(self.local(position as usize)),
            _ => None,
        });
        parts.collect()
    }

    fn call(&self, call: &Call) -> String {
        let owned = call.owned.iter().map(|&position| self.local(position));
        let reached =
            super::inherited::reached(call).map(|(position, ty)| self.place(position, ty));
        self.plan.call(call, owned.chain(reached).collect())
    }

    fn accept(&self, symbol: SymbolId, value: &str) -> Lines {
        let results = self.plan.results(self.plan.type_of(symbol), value);
        block(
            "if self.control.check().is_err() {",
            vec![format!("return self.accept({results});")],
            "}",
        )
    }

    fn keep_span(&self, position: usize) -> Option<String> {
        let is_read = || matches!(self.plan.actions.rules[self.id], Semantics::Call(_));
        (self.plan.tracks_spans && (self.rhs.len() > 1 || is_read()))
            .then(|| format!("let {} = self.span;", span(position)))
    }

    /// The variable for the value at `position`.
    pub fn local(&self, position: usize) -> String {
        let symbol = self.rhs[position - 1];
        match () {
            () if position == 1 && is_round(self.plan.grammar, self.id) => "list".into(),
            () if position == self.rhs.len() && self.is_tail => "rest".into(),
            () if mid_rule(self.plan.grammar, symbol).is_some() => format!("action_{position}"),
            () => {
                let name = self.plan.names[symbol].trim_start_matches("r#").trim_end_matches('_');
                format!("{}_{position}", name.to_ascii_lowercase())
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

impl Plan<'_> {
    /// Calls an action with the values and spans in `middle`. It ends in `?` if it can fail.
    pub(super) fn call(&self, call: &Call, middle: Vec<String>) -> String {
        let param = |&index: &usize| {
            params::argument(&self.unit.spec.params[index], &format!("self.params.{index}"))
        };
        let mut arguments = Vec::from_iter(call.params.iter().map(param));
        arguments.extend(middle);
        arguments.extend(call.result_span.then(|| "&mut self.span".into()));
        arguments.extend(call.control.then(|| "&mut self.control".into()));
        let check = if call.fallible { ".map_err(|cause| self.fail(cause))?" } else { "" };
        format!("{}({}){check}", call.name, arguments.join(", "))
    }
}

/// The variable for the span at `position`. Only those of values have `_` before their number.
pub fn span(position: usize) -> String {
    format!("span{position}")
}

/// The parameter for an inherited value of type `ty`, or else for an inherited span.
pub fn outer(distance: usize, ty: Option<TypeId>) -> String {
    format!("{}{distance}", if ty.is_some() { "outer" } else { "outer_span" })
}
