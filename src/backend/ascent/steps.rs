//! The statements of each step. They see the `yy::Ascent` as `yy_m`.

use super::{Writer, function_name};
use crate::backend::Unit;
use crate::backend::actions::params::argument_from_tuple;
use crate::backend::actions::{Call, Semantics};
use crate::backend::lr::values;
use crate::backend::names::rule_comment;
use crate::backend::writer::{Rust, rust};
use crate::grammar::{RuleId, SymbolId, TypeId};
use crate::support::index::Id;
use crate::tables::ascent::{Ahead, FunctionId};

/// A symbol of a frame, with the variables that hold its value and its span.
#[derive(Clone)]
pub struct Slot {
    pub symbol: SymbolId,
    pub value: Option<String>,
    pub span: Option<String>,
}

pub type Frame = Vec<Slot>;

impl Writer<'_> {
    fn type_of(&self, symbol: SymbolId) -> TypeId {
        self.unit.stacked_type(symbol)
    }

    /// A slot with new variables.
    pub(super) fn slot(&mut self, symbol: SymbolId) -> Slot {
        self.variables += 1;
        let value =
            (self.type_of(symbol) != TypeId::UNIT).then(|| format!("yy_v{}", self.variables));
        Slot { symbol, value, span: self.has_spans.then(|| format!("yy_s{}", self.variables)) }
    }

    /// Pushes `symbol`, with the value that `code` gives and the span in `yy_m.last`.
    fn push(&mut self, frame: &mut Frame, symbol: SymbolId, code: &Rust) -> Rust {
        let slot = self.slot(symbol);
        let mut push = match &slot.value {
            _ if code.is_empty() => Rust::new(),
            Some(value) => rust!("let mut «value» = «code»;", value, code),
            None => rust!("«code»;", code),
        };
        push.line(slot.span.as_ref().map(|span| format!("let {span} = yy_m.last;")));
        frame.push(slot);
        push
    }

    /// Makes sure that a token is pending, and tells whether it is then in the local `yy_token`.
    pub(super) fn read(&mut self, ahead: Ahead, expected: &[SymbolId]) -> (Rust, bool) {
        if !ahead.may_be(Ahead::UNREAD) {
            return (Rust::new(), false);
        }
        let is_local = self.scan.takes_a_copy(expected);
        let template = match (is_local, ahead == Ahead::UNREAD) {
            (true, true) => "let yy_token = yy_m.read_here(yy_params);",
            (true, false) => {
                "let yy_token = if yy_m.kind == yy::UNREAD { yy_m.read_here(yy_params) } else { yy_m.token.take() };"
            }
            (false, true) => "«read»",
            (false, false) => "if yy_m.kind == yy::UNREAD {\n  «read»\n}",
        };
        (rust!(template, read = self.scan.read(expected)), is_local)
    }

    pub(super) fn shift(&mut self, frame: &mut Frame, token: SymbolId) -> Rust {
        let is_local = std::mem::take(&mut self.is_token_local);
        let has_value = self.unit.spec.grammar.symbols[token].ty != TypeId::UNIT;
        let taken = match (self.type_of(token), is_local) {
            // A tree keeps no token's value.
            (TypeId::UNIT, false) if has_value => rust!("yy_m.token = yy::None"),
            (TypeId::UNIT, true) if has_value => rust!("::core::mem::drop(yy_token)"),
            (TypeId::UNIT, false) => Rust::new(),
            (TypeId::UNIT, true) => rust!("::core::mem::forget(yy_token)"),
            (ty, false) => rust!("Self::take_«ty»(yy_m.token.take())", ty),
            (ty, true) => rust!("Self::take_«ty»(yy_token)", ty),
        };
        let leaf = self.shapes.as_ref().map(|_| rust!(" yy_m.add_token(«token»);", token));
        Rust::lines([rust!("yy_m.shift();«leaf»", leaf), self.push(frame, token, &taken)])
    }

    pub(super) fn reduce(&mut self, frame: &mut Frame, id: RuleId, ahead: Ahead) -> Rust {
        let unit = self.unit;
        let rule = &unit.spec.grammar.rules[id];
        let (len, base) = (rule.rhs.len(), frame.len() - rule.rhs.len());
        let mut code = Rust::lines([rule_comment(&unit.spec.grammar, id)]);
        if ahead.logs(len) {
            code.line(format!("yy_m.log({});", self.right_side(id)));
        }
        if self.has_spans && len != 1 {
            let last = if len == 0 { "yy_m.last.end" } else { "yy_m.last.start" };
            let others = frame[base..].iter().rev().skip(1).flat_map(|slot| &slot.span);
            let start =
                others.fold(last.into(), |rest, span| format!("yy::start_of({span}, {rest})"));
            code.line(format!("yy_m.last.start = {start};"));
        }
        code.line(self.shapes.as_ref().map(|shapes| shapes.growth(rule).code_in_states()));
        code.line(self.leaves_marks.then(|| format!("yy_m.tree.top = {};", rule.lhs)));

        let seen = rule.context.as_ref().unwrap_or(&rule.rhs).len();
        let height = |position: i32| (frame.len() as i32 - seen as i32 + position) as usize;
        let at = |position: i32| &frame[height(position) - 1];
        let value = |position: i32| at(position).value.as_deref().unwrap_or("()");
        let (mut kept, mut result) = (None, Rust::new());
        let taken = match &unit.actions.rules[id] {
            Semantics::Nothing => &[][..],
            Semantics::Zero => {
                result.add("0");
                &[][..]
            }
            Semantics::Keep(position) => {
                kept = at(*position as i32).value.clone();
                std::slice::from_ref(position)
            }
            Semantics::Call(action) => {
                let mut arguments = Rust::list(action.owned.iter().map(|&it| value(it as i32)));
                for borrow in &action.borrowed {
                    arguments.item(format!("&mut {}", value(borrow.position)));
                }
                for &position in &action.spans {
                    arguments.item(top_span(&frame[..height(position)]));
                }
                result = call(unit, action, arguments, "return yy::None");
                &action.owned[..]
            }
        };
        // As in the table driver, what the action does not take is dropped before it runs.
        for position in (1..=len).rev().filter(|position| !taken.contains(position)) {
            let dropped = frame[base + position - 1].value.as_ref();
            code.line(dropped.map(|value| format!("::core::mem::drop({value});")));
        }
        frame.truncate(base);
        code.line(self.push(frame, rule.lhs, &result));
        if kept.is_some() {
            frame[base].value = kept;
        }
        code
    }

    pub(super) fn call(&mut self, frame: &mut Frame, id: FunctionId, spill: &Rust) -> Rust {
        let callee = self.plan.functions[id].as_ref().expect("what is called is a function");
        let base = frame.len() - callee.arguments.len();
        let mut arguments = rust!(
            "yy_m, yy_params, yy_room«less»",
            less = (base > 0).then(|| format!(" - {base}"))
        );
        arguments.item(top_span(&frame[..base]).filter(|_| self.passes_span_under));
        for (index, slot) in frame.split_off(base).iter().enumerate() {
            arguments.item(&slot.value);
            arguments.item(slot.span.as_ref().filter(|_| index + 1 < callee.arguments.len()));
        }
        let code = rust!(
            "match Self::«name»(«arguments») {\n  yy::Some(yy_value) => yy_value,\n  yy::None => {\n    «spill»\n  }\n}",
            name = function_name(&self.unit.spec.grammar, id, callee.result),
            arguments,
            spill,
        );
        self.push(frame, callee.result, &code)
    }

    pub(super) fn spill(&self, frame: &mut Frame) -> Rust {
        let Slot { symbol, value, span } = frame.pop().expect("a symbol to spill");
        let arguments = Rust::list([Some(format!("&mut yy_m.spilled, {symbol}")), span, value]);
        rust!("Self::spill_«ty»(«arguments»);", ty = self.type_of(symbol), arguments)
    }
}

/// The variable for the span of the last of `slots`, which are the bottom of a frame.
fn top_span(slots: &[Slot]) -> Option<&str> {
    slots.last().map_or(Some("yy_under"), |slot| slot.span.as_deref())
}

/// Calls an action with the values and spans in `middle`. If it fails, the code leaves by `exit`.
pub fn call(unit: &Unit, call: &Call, middle: Rust, exit: &str) -> Rust {
    let params = call.params.iter().map(|&index| argument_from_tuple(&unit.spec.params, index));
    let mut arguments = Rust::list(params);
    arguments.item(middle);
    arguments.item(call.result_span.then_some("&mut yy_m.last"));
    let template = match call.fallible {
        true => {
            "
            match «name»(«arguments») {
              yy::Ok(yy_value) => yy_value,
              yy::Err(yy_cause) => { yy_m.spilled.fail(yy_cause); «exit» }
            }"
        }
        false => "«name»(«arguments»)",
    };
    rust!(template, name = call.name, arguments, exit)
}

/// The function that spills a symbol of type `ty`.
pub fn spill(unit: &Unit, ty: TypeId, has_spans: bool) -> Rust {
    let has_value = ty != TypeId::UNIT;
    rust!(
        "
        #[cold]
        #[inline(never)]
        fn spill_«ty»«generics»(yy_spilled: &mut yy::Spilled<«values»>, yy_symbol: u32«span_input»«value_input») {
            yy_spilled.push(yy_symbol, «span»)«push»;
        }",
        ty,
        generics = unit.generics.values,
        values = values::ty(unit),
        span_input = has_spans.then_some(", yy_span: Span"),
        value_input = has_value.then(|| format!(", yy_value: {}", unit.types.name(ty))),
        span = if has_spans { "yy_span" } else { "Span::default()" },
        push = has_value.then(|| format!(".v{ty}.push(yy_value)")),
    )
}

/// The function that takes the value of a pending token of type `ty`, if there are such tokens.
pub fn take(unit: &Unit, ty: TypeId) -> Option<Rust> {
    let tokens = unit.tokens.public.iter().filter(|&&it| unit.spec.grammar.symbols[it].ty == ty);
    let name = &unit.tokens.name;
    let patterns =
        tokens.map(|token| format!("{name}::{}(yy_value)", unit.tokens.variants[token.index()]));
    let patterns = Vec::from_iter(patterns).join(" | ");
    (!patterns.is_empty()).then(|| {
        rust!(
            "
            #[inline(always)]
            fn take_«ty»«generics»(yy_token: yy::Option<«token»>) -> «name» {
                match yy_token {
                    yy::Some(«patterns») => yy_value,
                    yy_other => { ::core::mem::forget(yy_other); yy::missing_value() }
                }
            }",
            ty,
            generics = unit.tokens.generics,
            token = unit.tokens.ty,
            name = unit.types.name(ty),
            patterns,
        )
    })
}
