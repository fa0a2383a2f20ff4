//! Equivalent grammars in normal forms (Hopcroft and Ullman, "Introduction to Automata Theory,
//! Languages, and Computation", chapter 4).
//!
//! Every start symbol keeps its name and its language, the empty word included. `error` counts as
//! a token like any other.

mod left;
mod normal;
mod print;
mod rules;
#[cfg(test)]
mod tests;

use super::Spec;
use crate::support::budget::Exhausted;
use rules::Rules;

/// The limit on the symbols that the transforms may write, on the way and in the result.
pub const MAX_STEPS: usize = 2_000_000;

/// The limit on the names in the resulting rules, since a short name may stand for a long alias.
pub const MAX_MEGABYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Reduced,
    NoEmpty,
    NoUnit,
    NoLeftRecursion,
    LeftFactored,
    Chomsky,
    Greibach,
    Bnf,
}

pub struct Transformed {
    /// A `.y` file.
    pub text: String,
    pub drops_actions: bool,
    pub drops_precedence: bool,
}

/// Applies the forms in turn. Precedence survives those that keep each rule as it is.
pub fn transform(spec: &Spec, forms: &[Form]) -> Result<Transformed, Exhausted> {
    let mut rules = Rules::new(&spec.grammar);
    for &form in forms {
        if form != Form::Bnf {
            rules.reduce();
        }
        match form {
            Form::Reduced | Form::Bnf => continue,
            Form::NoEmpty => rules.remove_empty_rules()?,
            Form::NoUnit => rules.remove_unit_rules()?,
            Form::NoLeftRecursion => rules.remove_left_recursion()?,
            Form::LeftFactored => rules.factor()?,
            Form::Chomsky => rules.make_chomsky()?,
            Form::Greibach => rules.make_greibach()?,
        }
        rules.reduce();
    }
    let symbols = rules.alternatives.iter().flatten().flat_map(|rule| &rule.symbols);
    if symbols.map(|&symbol| rules.names[symbol].len() as u64).sum::<u64>()
        > MAX_MEGABYTES as u64 * 1_000_000
    {
        return Err(Exhausted);
    }
    let grammar = &spec.grammar;
    let keeps_rules = forms.iter().all(|form| matches!(form, Form::Reduced | Form::Bnf));
    let has_precedence = grammar.tokens().any(|token| grammar.symbols[token].precedence.is_some())
        || grammar.rules.iter().any(|rule| rule.dprec.is_some());
    let has_code = grammar.rules.iter().any(|rule| rule.action.is_some() || rule.merge.is_some())
        || spec.patterns.iter().any(|pattern| pattern.value.is_some())
        || !spec.prologue.is_empty()
        || spec.epilogue.as_ref().is_some_and(|code| !code.text.trim().is_empty());
    Ok(Transformed {
        text: print::text(spec, &rules, keeps_rules),
        drops_actions: has_code,
        drops_precedence: has_precedence && !keeps_rules,
    })
}
