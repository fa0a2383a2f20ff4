//! How the code of a GLR parser takes the parse back from the tables: see `runtime/glr/turns.rs`.

use super::{Ascent, Writer, condition, function_name};
use crate::analysis::lr::StateId;
use crate::backend::Unit;
use crate::backend::writer::{Rust, rust};
use crate::grammar::TypeId;
use crate::support::collect::CollectVec;
use crate::tables::Packed;

const TAKE_TURNS: &str = "
    let mut yy_machine = yy::Glr::new(YyGrammar, YyValues::new(), «step»);
    let yy_room = if «is_small» { «room» } else { 0 };
    yy_machine.take_turns(yy_m, yy_room, yy_params, yy_reduce, |yy_m, yy_params, yy_turn| match yy_turn.state {
        «arms»
        _ => ::core::unreachable!(),
    });";

const YIELDS: &str = "
    «when»
    #[inline(always)]
    fn yields(yy_state: usize, yy_context: &mut yy::Context) -> bool {
        yy_context.yields_after > 0 && ::core::matches!(yy_state, «rows») && yy_context.count_element()
    }";

/// The state after a list, and the code that calls the list's function.
pub struct List {
    state: StateId,
    call: Rust,
}

impl Writer<'_> {
    /// `None` unless this is a GLR parser.
    pub(super) fn lists(&self) -> Option<Vec<List>> {
        let lists = self.plan.lists.as_ref()?.iter().map(|&(state, id)| {
            let symbol = self.plan.functions[id].as_ref().expect("a list has a function").result;
            let ty = self.unit.stacked_type(symbol);
            let call = rust!(
                "«top»Self::«name»(yy_m, yy_params, yy_turn.room«under»«value»);",
                top = self.leaves_marks.then(|| format!("yy_m.tree.top = {symbol}; ")),
                name = function_name(&self.unit.spec.grammar, id, symbol),
                under = self.passes_span_under.then_some(", yy_turn.under"),
                value =
                    (ty != TypeId::UNIT).then(|| format!(", yy::pop(&mut yy_turn.values.v{ty})")),
            );
            List { state, call }
        });
        Some(lists.collect_vec())
    }
}

impl List {
    /// The rows that stand for its state. A state that only reduces has none.
    fn rows(&self, packed: &Packed) -> Vec<String> {
        let rows = packed.rows.iter().filter(|row| row.1 == self.state && row.0 < packed.reducing);
        rows.map(|row| row.0.to_string()).collect_vec()
    }
}

impl Ascent {
    /// The method of the grammar that tells the tables where the code can take over, if anywhere.
    pub(in crate::backend) fn yields(&self, unit: &Unit, packed: &Packed) -> Option<Rust> {
        let rows = self.lists.as_ref()?.iter().flat_map(|list| list.rows(packed)).collect_vec();
        (!rows.is_empty()).then(|| rust!(YIELDS, when = condition(unit), rows = rows.join(" | ")))
    }

    /// The statements that finish the parse of `yy_m` in a new `yy_machine`, which starts by `step`.
    pub(super) fn hand_over(&self, packed: &Packed, step: u32, is_small: &Rust) -> Rust {
        let Some(lists) = &self.lists else {
            return rust!(
                "let mut yy_machine = yy_m.hand_over(«step», yy_params, yy_reduce);",
                step
            );
        };
        let mut arms = Rust::new();
        for list in lists {
            let rows = list.rows(packed).join(" | ");
            arms.line(
                (!rows.is_empty()).then(|| rust!("«rows» => { «call» }", rows, call = list.call)),
            );
        }
        rust!(TAKE_TURNS, step, is_small, room = self.room, arms)
    }
}
