//! Which of the user's macros stand for a value, as far as their definitions show.

use super::trees::{Trees, tokens};
use super::{Ending, Language, ending};
use crate::support::hash::IndexSet;

/// Adds to `names` each `macro_rules!` in `code` whose rules all plainly give a value.
pub fn add_value_macros(code: &str, names: &mut IndexSet<String>) {
    let tokens = tokens(code, Language::Rust);
    let mut at = Trees::new(code, &tokens);
    while !at.is_empty() {
        let Some(rules) = at.macro_group().filter(|_| at.word() == "macro_rules") else {
            at = at.step();
            continue;
        };
        let name = at.rest().rest().word();
        if gives_value(name, rules.inside(), names) {
            names.insert(name.into());
        } else {
            names.swap_remove(name);
        }
        at = rules.rest();
    }
}

/// The name of the macro whose call ends `code`.
pub fn last_macro(code: &str) -> Option<&str> {
    let tokens = tokens(code, Language::Rust);
    let is_last = |at: Trees| at.macro_group().is_some_and(|group| group.rest().is_empty());
    let call = Trees::new(code, &tokens).find(is_last);
    (!call.is_empty()).then(|| &code[call.range()])
}

/// A rule that ends in a call of its own macro says nothing either way.
fn gives_value(name: &str, mut rules: Trees, known: &IndexSet<String>) -> bool {
    let mut has_value = false;
    loop {
        let body = rules.find(|at| at.at("=>")).rest().rest();
        if body.is_empty() {
            return has_value;
        }
        let code = without_fragments(body.inside());
        match (ending(&code), last_macro(&code)) {
            (Ending::Value, _) => has_value = true,
            (Ending::Macro, Some(called)) if called == name => {}
            (Ending::Macro, Some(called)) if known.contains(called) => has_value = true,
            _ => return false,
        }
        rules = body.rest();
    }
}

/// A rule's body as plain Rust. A fragment such as `$e` becomes a call, which may or may not have a
/// value, and a repetition becomes a statement.
fn without_fragments(mut at: Trees) -> String {
    let (mut code, mut end) = (String::new(), 0);
    while !at.is_empty() {
        // Marks that touch are one operator.
        code += if at.range().start == end { "" } else { " " };
        let (word, last) = match (at.word(), at.rest().word()) {
            ("$", "crate") => ("crate", at.rest()),
            ("$", "(") => ("f();", at.rest().find(|at| matches!(at.word(), "*" | "+" | "?"))),
            // After another fragment this one may be an operator, and that may be `+=`.
            ("$", _) if code.trim_end().ends_with("f()") => ("+=", at.rest()),
            ("$", _) => ("f()", at.rest()),
            (word, _) => (word, at),
        };
        code += word;
        (at, end) = (last.step(), last.range().end);
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_macro_gives_a_value_only_if_all_its_rules_plainly_do() {
        let code = "
            macro_rules! fail { ($e:expr) => { Err(Box::new($e)) } }
            macro_rules! sum { () => (0); ($a:expr, $($b:expr),*) => {{ let a = $a; a + sum!($($b),*) }} }
            macro_rules! again { (@in $e:expr) => { fail!($e) }; ($e:expr) => { $crate::again!(@in $e) }; }
            macro_rules! same { ($e:expr) => { $e } }
            macro_rules! all { ($($t:tt)*) => { $($t)* } }
            macro_rules! add { ($a:expr) => { $a += 1 } }
            macro_rules! apply { ($a:expr, $op:tt) => { $a $op 1 } }
            macro_rules! mixed { () => { None }; ($e:expr) => { log($e); } }
            macro_rules! twice { () => { None } }
            macro_rules! twice { () => {} }";
        let mut names = IndexSet::default();
        add_value_macros(code, &mut names);
        let mut names = Vec::from_iter(names);
        names.sort();
        assert_eq!(names, ["again", "fail", "sum"]);
    }
}
