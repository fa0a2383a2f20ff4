//! The statements of each step. The symbol in slot 2 of a frame has its span in `s2` and, if its
//! type has the number 5, its value in `v2_5`. The `yy::Ascent` is `m`.

use super::{Writer, function};
use crate::backend::actions::{Call, Semantics};
use crate::backend::names::rule_comment;
use crate::backend::params::argument_from_tuple;
use crate::backend::writer::{Rust, rust};
use crate::backend::{Unit, values};
use crate::grammar::{RuleId, SymbolId, TypeId};
use crate::support::index::Id;
use crate::tables::ascent::{Ahead, FunctionId, Node};

pub fn value(slot: usize, ty: TypeId) -> String {
    format!("v{slot}_{ty}")
}

impl Writer<'_> {
    pub(super) fn tracks_spans(&self) -> bool {
        self.unit.tracks_spans()
    }

    fn type_of(&self, symbol: SymbolId) -> TypeId {
        self.unit.spec.grammar.symbols[symbol].ty
    }

    /// The variable of the symbol in `slot`, if that has a value.
    fn variable(&self, frame: &[SymbolId], slot: usize) -> Option<String> {
        let ty = self.type_of(frame[slot]);
        (ty != TypeId::UNIT).then(|| value(slot, ty))
    }

    /// Puts `symbol` in `slot`, with the value that `code` gives.
    fn push(&self, slot: usize, symbol: SymbolId, code: &Rust) -> Rust {
        let mut push = match self.type_of(symbol) {
            _ if code.is_empty() => Rust::new(),
            TypeId::UNIT => rust!("«code»;", code),
            ty => rust!("«variable» = «code»;", variable = value(slot, ty), code),
        };
        push.line(self.tracks_spans().then(|| format!("s{slot} = m.last;")));
        push
    }

    /// Makes sure that a token is pending.
    pub(super) fn read(&mut self, ahead: Ahead, expected: &[SymbolId]) -> Rust {
        match ahead {
            Ahead::UNREAD => self.scan.read(expected),
            _ if !ahead.may_be(Ahead::UNREAD) => Rust::new(),
            _ => rust!("if m.kind == yy::UNREAD {\n  «read»\n}", read = self.scan.read(expected)),
        }
    }

    pub(super) fn shift(&self, frame: &[SymbolId], token: SymbolId) -> Rust {
        let taken = match self.type_of(token) {
            TypeId::UNIT => Rust::new(),
            ty => rust!("Self::take_«ty»(&mut m.token)", ty),
        };
        Rust::lines([rust!("m.shift();"), self.push(frame.len(), token, &taken)])
    }

    pub(super) fn reduce(&mut self, node: &Node, id: RuleId) -> Rust {
        let (unit, frame) = (self.unit, &node.frame[..]);
        let rule = &unit.spec.grammar.rules[id];
        let (len, base) = (rule.rhs.len(), frame.len() - rule.rhs.len());
        let mut code = Rust::lines([rule_comment(&unit.spec.grammar, id)]);
        if node.ahead.logs(len) {
            code.line(format!("m.log({});", self.right_side(id)));
        }
        if self.tracks_spans() && len != 1 {
            let last = if len == 0 { "m.last.end" } else { "m.last.start" };
            let start = (base..frame.len().saturating_sub(1)).rev();
            let start =
                start.fold(last.into(), |rest, slot| format!("yy::start_of(s{slot}, {rest})"));
            code.line(format!("m.last.start = {start};"));
        }

        let seen = rule.context.as_ref().unwrap_or(&rule.rhs).len();
        let slot = |position: i32| (frame.len() as i32 - seen as i32 + position - 1) as usize;
        let variable = |position: i32| self.variable(frame, slot(position)).unwrap_or("()".into());
        let (taken, result) = match &unit.actions.rules[id] {
            Semantics::Nothing => (&[][..], Rust::new()),
            Semantics::Zero => (&[][..], rust!("0")),
            Semantics::Keep(1) => (&[1][..], Rust::new()),
            Semantics::Keep(position) => {
                (std::slice::from_ref(position), rust!("«it»", it = variable(*position as i32)))
            }
            Semantics::Call(action) => {
                let mut arguments = Rust::list(action.owned.iter().map(|&it| variable(it as i32)));
                for borrow in &action.borrowed {
                    arguments.item(format!("&mut {}", variable(borrow.position)));
                }
                for &position in &action.spans {
                    arguments.item(format!("s{}", slot(position)));
                }
                (&action.owned[..], call(unit, action, arguments, "return yy::None"))
            }
        };
        // As in the table driver, what the action does not take is dropped before it runs.
        for position in (1..=len).rev().filter(|position| !taken.contains(position)) {
            let dropped = self.variable(frame, base + position - 1);
            code.line(dropped.map(|variable| format!("::core::mem::drop({variable});")));
        }
        code.line(self.push(base, rule.lhs, &result));
        code
    }

    pub(super) fn call(&self, frame: &[SymbolId], id: FunctionId, spill: &Rust) -> Rust {
        let callee = self.plan.functions[id].as_ref().expect("what is called is a function");
        let base = frame.len() - callee.arguments.len();
        let mut arguments =
            rust!("m, yy_params, room«less»", less = (base > 0).then(|| format!(" - {base}")));
        for slot in base..frame.len() {
            arguments.item(self.variable(frame, slot));
        }
        for slot in (base..frame.len().saturating_sub(1)).filter(|_| self.tracks_spans()) {
            arguments.item(format!("s{slot}"));
        }
        let name = function::name(&self.unit.spec.grammar, id, callee.result);
        let code = rust!(
            "match Self::«name»(«arguments») {\n  yy::Some(value) => value,\n  yy::None => {\n    «spill»\n  }\n}",
            name,
            arguments,
            spill,
        );
        self.push(base, callee.result, &code)
    }

    pub(super) fn give(&self, frame: &[SymbolId]) -> Rust {
        let value = self.variable(frame, frame.len() - 1).unwrap_or("()".into());
        rust!("return yy::Some(«value»);", value)
    }

    pub(super) fn spill(&self, frame: &[SymbolId]) -> Rust {
        let (slot, symbol) = (frame.len() - 1, frame[frame.len() - 1]);
        let mut arguments = rust!("&mut m.spilled, «symbol»", symbol);
        arguments.item(self.tracks_spans().then(|| format!("s{slot}")));
        arguments.item(self.variable(frame, slot));
        rust!("Self::spill_«ty»(«arguments»);", ty = self.type_of(symbol), arguments)
    }
}

/// Calls an action with the values and spans in `middle`. If it fails, the code leaves by `exit`.
pub fn call(unit: &Unit, call: &Call, middle: Rust, exit: &str) -> Rust {
    let params = call.params.iter().map(|&index| argument_from_tuple(&unit.spec.params, index));
    let mut arguments = Rust::list(params);
    arguments.item(middle);
    arguments.item(call.result_span.then_some("&mut m.last"));
    let template = match call.fallible {
        true => {
            "
            match «name»(«arguments») {
              yy::Ok(value) => value,
              yy::Err(cause) => { m.spilled.fail(cause); «exit» }
            }"
        }
        false => "«name»(«arguments»)",
    };
    rust!(template, name = call.name, arguments, exit)
}

/// The function that spills a symbol of type `ty`.
pub fn spill(unit: &Unit, ty: TypeId) -> Rust {
    let has_value = ty != TypeId::UNIT;
    rust!(
        "
        #[cold]
        #[inline(never)]
        fn spill_«ty»«generics»(spilled: &mut yy::Spilled<«values»>, symbol: u32«span_input»«value_input») {
            spilled.push(symbol, «span»)«push»;
        }",
        ty,
        generics = unit.generics.values,
        values = values::ty(unit),
        span_input = unit.tracks_spans().then_some(", span: Span"),
        value_input = has_value.then(|| format!(", value: {}", unit.types.name(ty))),
        span = if unit.tracks_spans() { "span" } else { "Span::default()" },
        push = has_value.then(|| format!(".v{ty}.push(value)")),
    )
}

/// The function that takes the value of a pending token of type `ty`, if there are such tokens.
pub fn take(unit: &Unit, ty: TypeId) -> Option<Rust> {
    let tokens = unit.tokens.public.iter().filter(|&&it| unit.spec.grammar.symbols[it].ty == ty);
    let name = &unit.tokens.name;
    let patterns =
        tokens.map(|token| format!("{name}::{}(value)", unit.tokens.variants[token.index()]));
    let patterns = Vec::from_iter(patterns).join(" | ");
    (!patterns.is_empty()).then(|| {
        rust!(
            "
            #[inline(always)]
            fn take_«ty»«generics»(token: &mut yy::Option<«token»>) -> «name» {
                match token.take() {
                    yy::Some(«patterns») => value,
                    other => { ::core::mem::forget(other); yy::missing_value() }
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
