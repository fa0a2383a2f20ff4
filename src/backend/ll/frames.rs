//! How large the functions' frames can get.
//!
//! Unoptimised, a function has a slot for every value of every branch, and for each copy that a
//! call, a `?` and a move make of it. Sizes are known only to rustc, so the bound is an expression.

use super::Plan;
use super::alternative::Alternative;
use crate::analysis::ll::rounds;
use crate::backend::types::is_scalar;
use crate::backend::writer::{Rust, rust};
use crate::grammar::{RuleId, SymbolId, TypeId};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;

/// The slots that one value takes.
const COPIES: usize = 5;
/// How many values of a type may be on their way through the lexer, an action or `parse`.
const IN_TRANSIT: usize = 2;
/// The weight of a value that may be of any size. One that is known to be small weighs 1.
const HEAVY: usize = 4;
/// Alternatives get frames of their own if that saves more than this weight.
const CROWD: usize = 32;

impl Plan<'_> {
    pub(super) fn is_crowded(&self, symbol: SymbolId) -> bool {
        let weight = |ty: TypeId| if is_small(&self.unit.spec.types[ty]) { 1 } else { HEAVY };
        let rules = self.grammar.rules_of(symbol).iter();
        let weights = rules.map(|&rule| self.values(rule).map(weight).sum::<usize>()).collect_vec();
        rounds(self.grammar, symbol).next().is_none()
            && weights.iter().sum::<usize>() > CROWD + weights.iter().max().unwrap_or(&0)
    }

    /// A bound on the bytes of values between one check of the stack and the next.
    pub(super) fn largest_frame(&self) -> Rust {
        let mut most: IndexMap<TypeId, usize> = IndexMap::default();
        for symbol in self.functions() {
            let (mut shared, mut apart) = (IndexMap::default(), IndexMap::default());
            let is_crowded = self.is_crowded(symbol);
            for &rule in self.grammar.rules_of(symbol) {
                let mut own = IndexMap::default();
                let is_tail = Alternative::new(self, rule).is_tail;
                for ty in self.values(rule) {
                    *own.entry(ty).or_default() += usize::from(is_crowded);
                    *shared.entry(ty).or_default() +=
                        usize::from(!is_crowded) + usize::from(is_tail);
                }
                raise(&mut apart, own.into_iter());
            }
            raise(
                &mut most,
                shared.into_iter().map(|(ty, count): (_, usize)| (ty, count + apart[&ty])),
            );
        }
        let mut sum = rust!("0");
        for (ty, count) in most {
            let (slots, name) = ((count + IN_TRANSIT) * COPIES, self.unit.types.name(ty));
            sum.line(format!("    + {slots} * ::core::mem::size_of::<{name}>()"));
        }
        sum
    }

    /// The bytes that a WebAssembly engine is taken to need for a call, on a stack of its own.
    ///
    /// V8 was measured to take about 90, and 8 more for each value that waits in a local. With
    /// hundreds of alternatives it took up to 400. This leaves a margin, since no measure holds for
    /// every engine and for every action that is inlined.
    pub(super) fn largest_call(&self) -> usize {
        let lengths = self.grammar.rule_ids().map(|rule| self.grammar.rules[rule].rhs.len());
        let is_crowded = self.functions().any(|symbol| self.is_crowded(symbol));
        (128 + 16 * lengths.max().unwrap_or(0)) * if is_crowded { 2 } else { 1 }
    }

    /// The types of a rule's values, its own included.
    fn values(&self, rule: RuleId) -> impl Iterator<Item = TypeId> {
        let rule = &self.grammar.rules[rule];
        let types = rule.rhs.iter().chain([&rule.lhs]).map(|&symbol| self.type_of(symbol));
        types.filter(|&ty| ty != TypeId::UNIT)
    }
}

fn is_small(ty: &str) -> bool {
    let pointers = ["&", "Box<", "Rc<", "Vec<", "yy::Vec<"];
    is_scalar(ty) || ty == "String" || pointers.iter().any(|pointer| ty.starts_with(pointer))
}

fn raise(most: &mut IndexMap<TypeId, usize>, counts: impl Iterator<Item = (TypeId, usize)>) {
    for (ty, count) in counts {
        let most = most.entry(ty).or_default();
        *most = count.max(*most);
    }
}
