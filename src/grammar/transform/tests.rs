//! Each transform keeps the language and reaches its form, as read back from its text.

use super::{Form, transform};
use crate::analysis::ll::LeftRecursion;
use crate::analysis::sets::nullable;
use crate::grammar::{Grammar, Origin, Rule, Spec};
use crate::interpret::naive::sentences;
use crate::testing::{Extras, random_specs, spec};
use std::collections::BTreeSet;

const FORMS: [Form; 8] = [
    Form::Reduced,
    Form::NoEmpty,
    Form::NoUnit,
    Form::NoLeftRecursion,
    Form::LeftFactored,
    Form::Chomsky,
    Form::Greibach,
    Form::Bnf,
];

fn is_in(form: Form, grammar: &Grammar) -> bool {
    let rules = || grammar.rules.iter().filter(|rule| rule.lhs != grammar.accept());
    let is_empty_sentence = |rule: &Rule| {
        grammar.starts().any(|start| start == rule.lhs)
            && rules().all(|user| !user.rhs.contains(&rule.lhs))
    };
    let each = |fits: fn(&[bool]) -> bool| {
        rules().all(|rule| {
            let shape: Vec<bool> =
                rule.rhs.iter().map(|&symbol| grammar.is_token(symbol)).collect();
            fits(&shape) || (shape.is_empty() && is_empty_sentence(rule))
        })
    };
    let is_plain = rules().all(|rule| grammar.symbols[rule.lhs].origin == Origin::Written);
    let is_reduced = form == Form::Bnf || grammar.useless_rules().next().is_none();
    is_plain
        && is_reduced
        && match form {
            Form::Reduced | Form::Bnf => true,
            Form::NoEmpty => each(|shape| !shape.is_empty()),
            Form::NoUnit => each(|shape| shape != [false]),
            Form::Chomsky => each(|shape| shape == [true] || shape == [false, false]),
            Form::Greibach => {
                each(|shape| matches!(shape, [true, rest @ ..] if !rest.contains(&true)))
            }
            Form::NoLeftRecursion => {
                LeftRecursion::new(grammar, &nullable(grammar)).symbols.is_empty()
            }
            Form::LeftFactored => {
                BTreeSet::from_iter(rules().map(|rule| (rule.lhs, rule.rhs.first()))).len()
                    == rules().count()
            }
        }
}

fn check(text: &str, original: &Spec, max_length: usize) {
    let language = sentences(&original.grammar, max_length);
    for form in FORMS {
        let printed =
            transform(original, &[form]).unwrap_or_else(|_| panic!("{form:?} of\n{text}")).text;
        let grammar = &spec(&printed).grammar;
        assert!(is_in(form, grammar), "{form:?} of\n{text}\n{printed}");
        // The definition is slow on the few results that are huge.
        let length = if grammar.rule_count() > 300 { 1 } else { max_length };
        let expected = language
            .iter()
            .map(|words| words.iter().filter(|word| word.len() <= length).cloned().collect());
        assert_eq!(
            sentences(grammar, length),
            Vec::from_iter(expected),
            "{form:?} of\n{text}\n{printed}"
        );
    }
}

#[test]
fn random_grammars_keep_their_language() {
    for (text, spec) in random_specs(1, 80, Extras { precedence: true, error_token: true }) {
        check(&text, &spec, 4);
    }
}

#[test]
fn awkward_grammars_keep_their_language() {
    let many_optional = format!("%%\nS: {} 'b'; A: 'a' | %empty;", "A ".repeat(40));
    for text in [
        "%%\nS: %empty;",
        "%%\nS: S S | T | %empty; T: S | 'a';",
        "%%\nS: N S 'a' | 'b'; N: 'c' | %empty;",
        "%%\nA: B 'a' | %empty; B: C 'b' | B 'c'; C: A 'c' | A;",
        "%start S T\n%%\nS: T 'a' | %empty; T: S 'b' | %empty;",
        "%%\nS: ('a' | 'b')* separated_list(',', S_tail)? { } '+'+; S_tail: S_tail 'c' | t_plus; t_plus: 'c';",
        "%token END 0 \"end\" A 300 \"a\\\"\"\n%%\nS: A S END | '\\'' \"bare\" | error;",
        &many_optional,
    ] {
        check(text, &spec(text), 4);
    }
}

#[test]
fn a_blow_up_is_refused() {
    let rules: String = (0..40).map(|n| format!("A{n}: A{0} 'a' | A{0} 'b';\n", n + 1)).collect();
    let spec = spec(&format!("%%\n{rules}A40: A0 'c' | 'd';"));
    assert!(transform(&spec, &[Form::NoLeftRecursion]).is_err());
    assert!(transform(&spec, &[Form::Greibach]).is_ok());
}
