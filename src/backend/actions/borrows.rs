//! The values that an action reaches in place: those before a mid-rule action, and `$0` and below.
//!
//! Each type has a stack of its own, so a value is found by counting the values of its type above
//! it. Under the rule, that count has to be the same on every path through the automaton.

use crate::analysis::inherited::Predecessors;
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostic, Span};
use crate::grammar::{Fragment, RuleId, Spec, SymbolId, TypeId};
use crate::support::collect::CollectVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Borrow {
    pub position: i32,
    pub ty: TypeId,
    /// The values of this type above it, once the rule's own are gone.
    pub depth: usize,
}

/// Whether an action has a `$0`, a `$-1` or an `@-1`, which only the automaton can check.
pub fn reaches_under_a_rule(spec: &Spec) -> bool {
    let actions = spec.grammar.rules.iter().filter_map(|rule| rule.action.as_ref());
    actions.flat_map(|action| &action.fragments).any(|fragment| {
        matches!(
            fragment,
            Fragment::Value { position: ..=0, .. } | Fragment::Span { position: ..0, .. }
        )
    })
}

pub struct Finder<'a> {
    spec: &'a Spec,
    automaton: Option<&'a Automaton>,
    predecessors: Option<Predecessors<'a>>,
}

impl<'a> Finder<'a> {
    pub fn new(spec: &'a Spec, automaton: Option<&'a Automaton>) -> Self {
        Self { spec, automaton, predecessors: None }
    }

    /// `claimed` is the type in `$<T>0`.
    pub fn value(
        &mut self,
        rule: RuleId,
        position: i32,
        claimed: Option<TypeId>,
        at: Span,
    ) -> Result<Borrow, Box<Diagnostic>> {
        let (grammar, types) = (&self.spec.grammar, &self.spec.types);
        let type_of = |symbol: SymbolId| grammar.symbols[symbol].ty;
        let context = grammar.rules[rule].context.as_deref().unwrap_or_default();
        let count = |symbols: &[SymbolId], ty| {
            symbols.iter().filter(|&&symbol| type_of(symbol) == ty).count()
        };
        if position > 0 {
            let ty = type_of(context[position as usize - 1]);
            return Ok(Borrow { position, ty, depth: count(&context[position as usize..], ty) });
        }

        let refuse = |why: String| {
            let error = Diagnostic::error(format!("`${position}` has no single type and place"))
                .at(at, why);
            Box::new(error.help("put the same type of symbol before every use of this rule, such as a mid-rule action that holds the value"))
        };
        let describe = |symbol: SymbolId| {
            format!("`{}` of type `{}`", grammar.name(symbol), types[type_of(symbol)])
        };
        let mut layers = self.layers(rule, position);
        if layers.len() <= position.unsigned_abs() as usize {
            return Err(refuse("the stack can end before it".into()));
        }
        let target = layers.pop().unwrap_or_default();
        // No state reduces a rule that has lost all its conflicts, so whatever type the action
        // claims is accepted.
        let Some(ty) = claimed.or(target.first().map(|&symbol| type_of(symbol))) else {
            return Err(refuse("the parser never uses this rule".into()));
        };
        if let Some(&other) =
            target.iter().find(|&&symbol| type_of(symbol) != ty || ty == TypeId::UNIT)
        {
            return Err(refuse(match target.iter().find(|&&symbol| type_of(symbol) == ty) {
                _ if type_of(other) == TypeId::UNIT => {
                    format!("it can be `{}`, which has no value", grammar.name(other))
                }
                Some(&symbol) => format!("it can be {} or {}", describe(symbol), describe(other)),
                None => format!("it is {}", describe(other)),
            }));
        }
        let mut depth = count(context, ty);
        for (distance, layer) in layers.iter().enumerate() {
            match layer.iter().partition::<Vec<SymbolId>, _>(|&&symbol| type_of(symbol) == ty) {
                (same, others) if same.is_empty() || others.is_empty() => {
                    depth += same.len().min(1)
                }
                (same, others) => {
                    let between = -(distance as i32);
                    return Err(refuse(format!(
                        "`${between}`, above it, can be {} or {}",
                        describe(same[0]),
                        describe(others[0])
                    )));
                }
            }
        }
        Ok(Borrow { position, ty, depth })
    }

    /// Checks `@0` and below. Under the first symbol lies the start of the input.
    pub fn span(&mut self, rule: RuleId, position: i32, at: Span) -> Result<(), Box<Diagnostic>> {
        if position >= 0 || self.layers(rule, position).len() >= position.unsigned_abs() as usize {
            return Ok(());
        }
        let error = Diagnostic::error(format!("`@{position}` may not exist"))
            .at(at, "the stack can end before it");
        Err(Box::new(error.help("pass the span in the value of a symbol before this rule")))
    }

    fn layers(&mut self, rule: RuleId, position: i32) -> Vec<Vec<SymbolId>> {
        #[cfg(test)]
        tests::WALKS.set(tests::WALKS.get() + 1);
        let predecessors = self.predecessors.get_or_insert_with(|| {
            Predecessors::new(
                &self.spec.grammar,
                self.automaton.expect("it was found to be needed"),
            )
        });
        predecessors.under(rule).take(position.unsigned_abs() as usize + 1).collect_vec()
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::Unit;
    use crate::options::Purpose;
    use crate::pipeline::Job;
    use std::cell::Cell;

    thread_local!(pub static WALKS: Cell<usize> = const { Cell::new(0) });

    /// A walk may pass a thousand layers of the automaton, and an action may have 100,000 references.
    #[test]
    fn a_deep_value_is_sought_once_for_an_action() {
        let uses = "f($<u8>-2, @-2);".repeat(50);
        let text = format!("%token <u8> A\n%%\ns: A A A a; a: A {{ {uses} }};");
        let mut job = Job::default();
        let file = job.sources.add("test.y".into(), text);
        let spec = job.grammar(file, Purpose::Rust).unwrap();
        let automaton = job.automaton(&spec).unwrap();
        assert!(
            Unit::new(&spec, None, Some(&automaton), &job.options, &mut job.diagnostics).is_ok()
        );
        assert_eq!(WALKS.get(), 2, "one for the value, and one for the span");
    }
}
