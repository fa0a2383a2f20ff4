//! What reducing each rule does to the stacks of values.

use crate::backend::actions::params::argument_from_tuple;
use crate::backend::actions::{Call, Semantics};
use crate::backend::writer::{Rust, rust};
use crate::backend::{Unit, tree};
use crate::grammar::{Rule, RuleId, TypeId};
use crate::support;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;
use crate::tables::Effect;

pub struct Effects {
    /// The tables may treat rules with one effect as one.
    pub of_rule: IdVec<RuleId, Effect>,
    pub(super) steps: IdVec<Effect, Steps>,
    /// That of `%initial-action`.
    pub(super) initial: Option<Effect>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Steps {
    /// From the top down.
    pub pops: Vec<Pop>,
    pub growth: Option<tree::Growth>,
    pub then: Then,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pop {
    pub ty: TypeId,
    /// What comes next needs the value. Such values are `yy_v0`, `yy_v1`..., from the bottom up.
    pub is_taken: bool,
}

/// What is done once a rule's values are popped.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Then {
    Nothing,
    PushZero(TypeId),
    /// Pushes `yy_v0` again.
    PushTaken(TypeId),
    /// Calls an action whose `$n` is `len - n` symbols from the top, and pushes its result.
    Call {
        call: Call,
        len: i32,
        result: TypeId,
    },
}

impl Effects {
    pub fn new(unit: &Unit) -> Self {
        let without_pops = |then| Steps { pops: Vec::new(), growth: None, then };
        let mut steps: IdVec<Effect, Steps> = vec![without_pops(Then::Nothing)].into();
        let mut known: IndexMap<Steps, Effect> = IndexMap::default();
        known.insert(without_pops(Then::Nothing), Effect::NONE);
        let mut effect =
            |new: Steps| *known.entry(new).or_insert_with_key(|new| steps.push(new.clone()));
        let shapes = unit.spec.settings.tree.then(|| tree::Shapes::of(unit));
        let mut of_rule = IdVec::new();
        for (id, semantics) in unit.actions.rules.entries() {
            let rule = &unit.spec.grammar.rules[id];
            let steps = rule_steps(unit, rule, semantics);
            let growth = shapes.as_ref().map(|shapes| shapes.growth(rule));
            let growth = growth.filter(|it| !it.is_nothing() || steps.then != Then::Nothing);
            of_rule.push(effect(Steps { growth, ..steps }));
        }
        let initial = unit.actions.initial.clone();
        let initial = initial
            .map(|call| effect(without_pops(Then::Call { call, len: 0, result: TypeId::UNIT })));
        Self { of_rule, steps, initial }
    }
}

fn rule_steps(unit: &Unit, rule: &Rule, semantics: &Semantics) -> Steps {
    let symbols = &unit.spec.grammar.symbols;
    let ty = symbols[rule.lhs].ty;
    let type_at = |position: usize| unit.stacked_type(rule.rhs[position - 1]);
    let (stays, taken, then) = match semantics {
        Semantics::Nothing => (0, &[][..], Then::Nothing),
        Semantics::Zero => (0, &[][..], Then::PushZero(ty)),
        // The lowest value of its type is where the result belongs already.
        &Semantics::Keep(position) if (1..position).all(|before| type_at(before) != ty) => {
            (position, &[][..], Then::Nothing)
        }
        Semantics::Keep(position) => (0, std::slice::from_ref(position), Then::PushTaken(ty)),
        Semantics::Call(call) => {
            // Only spans are found by their distance, so other rules of any length can be alike.
            let symbols = rule.context.as_ref().unwrap_or(&rule.rhs);
            let len = if call.spans.is_empty() { 0 } else { symbols.len() as i32 };
            (0, &call.owned[..], Then::Call { call: call.clone(), len, result: ty })
        }
    };
    let mut pops = Vec::new();
    for position in (1..=rule.rhs.len()).rev() {
        if position != stays && type_at(position) != TypeId::UNIT {
            pops.push(Pop { ty: type_at(position), is_taken: taken.contains(&position) });
        }
    }
    Steps { pops, growth: None, then }
}

pub fn pop_statements(pops: &[Pop]) -> Rust {
    let mut taken = pops.iter().filter(|pop| pop.is_taken).count();
    let mut code = Rust::new();
    for &Pop { ty, is_taken } in pops {
        if is_taken {
            taken -= 1;
            code.word(format!("let yy_v{taken} ="));
        }
        code.word(format!("yy::pop(&mut yy_values.v{ty});"));
    }
    code
}

impl Steps {
    /// The statements after the pops. They see `yy_values`, `yy_context` and `yy_params`.
    pub fn code(&self, unit: &Unit) -> Rust {
        let growth = self.growth.as_ref();
        let mut code =
            Rust::lines(growth.map(|it| it.code("yy_values.tree", "yy_context.spans.result")));
        // The driver takes it that an action which fails has left nothing of its rule.
        let check = growth.map_or("?", |_| ".inspect_err(|_| yy_values.tree.discard())?");
        code.word(match &self.then {
            Then::Nothing => Rust::new(),
            Then::PushZero(ty) => rust!("yy::push(&mut yy_values.v«ty», 0);", ty),
            Then::PushTaken(ty) => rust!("yy::push(&mut yy_values.v«ty», yy_v0);", ty),
            Then::Call { call, len, result } => call_code(unit, call, *len, *result, check),
        });
        code
    }
}

fn call_code(unit: &Unit, call: &Call, len: i32, result: TypeId, check: &str) -> Rust {
    let mut code = borrow_statements(call);
    let mut arguments = Rust::new();
    for &index in &call.params {
        arguments.item(argument_from_tuple(&unit.spec.params, index));
    }
    for index in 0..call.owned.len() {
        arguments.item(format!("yy_v{index}"));
    }
    for index in 0..call.borrowed.len() {
        arguments.item(format!("yy_b{index}"));
    }
    for position in &call.spans {
        arguments.item(format!("yy_context.spans.get({})", len - position));
    }
    arguments.item(call.result_span.then_some("&mut yy_context.spans.result"));
    arguments.item(call.control.then_some("&mut yy_context.control"));
    let check = call.fallible.then_some(check);
    let value = rust!("«name»(«arguments»)«check»", name = call.name, arguments, check);
    code.word(match result {
        TypeId::UNIT => rust!("«value»;", value),
        ty => rust!("let yy_value = «value»; yy::push(&mut yy_values.v«ty», yy_value);", value, ty),
    });
    code.word(call.accepts_result.then_some("yy_context.control.check()?;"));
    code
}

/// Binds `yy_b0`, `yy_b1`... to the values that the action reaches in place.
fn borrow_statements(call: &Call) -> Rust {
    let types = support::distinct(call.borrowed.iter().map(|borrow| borrow.ty));
    let mut code = Rust::new();
    for ty in types {
        let mut pattern = Vec::new();
        for (index, borrow) in call.borrowed.iter().enumerate().filter(|it| it.1.ty == ty) {
            pattern.resize(pattern.len().max(borrow.depth + 1), String::from("_"));
            pattern[borrow.depth] = format!("yy_b{index}");
        }
        code.word(rust!(
            "let [.., «pattern»] = &mut yy_values.v«ty»[..] else { yy::missing_value() };",
            pattern = Rust::list(pattern.iter().rev()),
            ty,
        ));
    }
    code
}
