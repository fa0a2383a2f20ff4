//! Makes patterns of the alternatives of a lexer rule.
//!
//! A pattern cannot ask for the end of the input. But rules mostly name `EOF` to end a loop, as in
//! `~[\n]* ('\n' | EOF)`, and there the longest match does the same.

use super::matching::class;
use super::pattern::Pattern;
use crate::diagnostics::{Diagnostic, Diagnostics, Span};
use crate::import::syntax::{Alternative, Count, EOF, Element, Kind, Member, Rule};
use crate::import::warning;
use crate::support::hash::IndexMap;

pub struct Lowering<'a> {
    pub rules: &'a IndexMap<String, Rule>,
    /// The rule's `caseInsensitive`, if it differs from the grammar's.
    pub ignores_case: Option<bool>,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Lowering<'a> {
    pub fn alternative(&mut self, alternative: &'a Alternative) -> Pattern {
        let mut parts: Vec<Pattern> = Vec::new();
        for element in &alternative.elements {
            let part = match (self.closers_beside_eof(element), parts.pop()) {
                (Some(closers), Some(last)) => self.ended(last, &closers, element),
                (_, last) => Pattern::sequence(last.into_iter().chain([self.element(element)])),
            };
            parts.extend_from_slice(part.parts());
        }
        Pattern::sequence(parts)
    }

    fn element(&mut self, element: &'a Element) -> Pattern {
        let atom = match &element.kind {
            Kind::Name(name) if name == EOF => {
                self.warn_of_eof(element.span, "this way to match is left out");
                return Pattern::NEVER;
            }
            Kind::Name(name) => return Pattern::Named(name.clone()),
            Kind::Group(choices) => {
                return Pattern::choice(choices.iter().map(|choice| self.alternative(choice)));
            }
            Kind::Repeat(inner, repeat) => return self.element(inner).repeat(*repeat),
            Kind::Any => return Pattern::ANY,
            Kind::Set(members) if members.is_empty() => return Pattern::NEVER,
            Kind::Set(members) => Pattern::Set { is_negated: false, members: members.clone() },
            Kind::Not(inner) => Pattern::Set { is_negated: true, members: self.members(inner) },
            Kind::Literal(text) => Pattern::Literal(text.clone()),
        };
        match self.ignores_case {
            Some(is_ignored) => Pattern::Case { is_ignored, inner: Box::new(atom) },
            None => atom,
        }
    }

    /// What follows a `~`.
    fn members(&mut self, element: &Element) -> Vec<Member> {
        match &element.kind {
            Kind::Set(members) => members.clone(),
            Kind::Literal(text) if text.chars().count() == 1 => members_of(text),
            Kind::Group(choices) if choices.iter().all(|it| it.elements.len() == 1) => {
                choices.iter().flat_map(|it| self.members(&it.elements[0])).collect()
            }
            _ => {
                let error = Diagnostic::error("in a lexer rule, `~` takes single characters");
                let help = "write a set, as in `~[a-z]` or `~('a' | 'b')`";
                self.diagnostics.push(error.at(element.span, "").help(help));
                Vec::new()
            }
        }
    }

    /// The other alternatives, if `EOF` is one of this element's.
    fn closers_beside_eof(&self, element: &'a Element) -> Option<Vec<&'a Alternative>> {
        let is_eof =
            |it: &Alternative| matches!(&it.elements[..], [one] if one.name() == Some(EOF));
        let choices = match &element.kind {
            Kind::Name(name) if name == EOF => return Some(Vec::new()),
            // The closers in another rule are copied here, so they must not refer to further rules.
            Kind::Name(name) => Some(&self.rules.get(name)?.alternatives).filter(|choices| {
                let is_flat = |it: &Element| !matches!(it.kind, Kind::Group(_) | Kind::Repeat(..));
                choices.iter().all(|it| matches!(&it.elements[..], [one] if is_flat(one)))
            })?,
            Kind::Group(choices) => choices,
            _ => return None,
        };
        choices.iter().any(is_eof).then(|| choices.iter().filter(|it| !is_eof(it)).collect())
    }

    /// The pattern for `last` followed by `element`, which is either one of `closers` or the end of
    /// the input.
    fn ended(&mut self, last: Pattern, closers: &[&'a Alternative], element: &Element) -> Pattern {
        let closer = Pattern::choice(closers.iter().map(|it| self.alternative(it)));
        if let Pattern::Repeat(body, repeat) = &last
            && repeat.is_lazy
        {
            // The first choice is preferred, so the second counts only where no closer comes.
            let unclosed = body.clone().greedy(repeat.count);
            return Pattern::choice([Pattern::sequence([last, closer]), unclosed]);
        }
        let runs_to_closer = |choice: &Pattern| match choice.parts().last() {
            Some(Pattern::Repeat(body, repeat)) if repeat.count != Count::Optional => {
                stops_only_at(&self.written_out(body), &self.written_out(&closer))
            }
            _ => false,
        };
        let count = last.choices().iter().filter(|choice| runs_to_closer(choice)).count();
        if count == 0 {
            self.warn_of_eof(element.span, "the token cannot end there now");
            return Pattern::sequence([last, closer]);
        }
        if count < last.choices().len() {
            self.warn_of_eof(element.span, "the token may end without this now");
        }
        Pattern::sequence([last, closer.greedy(Count::Optional)])
    }

    /// The pattern with each name replaced by that rule's pattern, one level deep.
    fn written_out(&self, pattern: &Pattern) -> Pattern {
        pattern.with_names(&|name| {
            let (rules, diagnostics) = (&IndexMap::default(), &mut Diagnostics::default());
            let mut lowering = Lowering { rules, ignores_case: None, diagnostics };
            let choices = self.rules.get(name).into_iter().flat_map(|rule| &rule.alternatives);
            Pattern::choice(choices.map(|it| lowering.alternative(it)))
        })
    }

    fn warn_of_eof(&mut self, span: Span, consequence: &str) {
        self.diagnostics.push(
            warning("a pattern cannot ask for the end of the input")
                .at(span, consequence)
                .help("end each input with a line end, or use `<<EOF>>` in a `.l` file"),
        );
    }
}

/// Whether these are the two choices that a lazy loop becomes if `EOF` can end it.
pub fn is_loop_to_eof(choices: &[Pattern]) -> bool {
    let [closed, Pattern::Repeat(body, _)] = choices else { return false };
    matches!(closed.parts(), [Pattern::Repeat(same, repeat), ..] if repeat.is_lazy && same == body)
}

fn members_of(text: &str) -> Vec<Member> {
    text.chars().map(|c| Member::Range(c, c)).collect()
}

/// Whether a loop over `body` can stop only at characters that `closer` names.
fn stops_only_at(body: &Pattern, closer: &Pattern) -> bool {
    let Pattern::Set { is_negated: true, members } = body else { return false };
    let mut stops = class(members);
    for part in closer.descendants() {
        match part {
            Pattern::Literal(text) => stops.difference(&class(&members_of(text))),
            Pattern::Set { is_negated: false, members } => stops.difference(&class(members)),
            _ => {}
        }
    }
    stops.ranges().is_empty()
}
