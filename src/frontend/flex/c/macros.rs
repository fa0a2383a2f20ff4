//! The C preprocessor, for the macros that the scanner's own file defines. No header is read.

use super::words::{Class, Word, constant, inside, split};
use crate::diagnostics::Span;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use std::rc::Rc;

/// The limit on the words that all macros of a file expand to.
const MAX_WORDS: usize = 1_000_000;
/// The limit on calls within arguments.
const MAX_DEPTH: usize = 50;
const MAX_PASTED: usize = 1_000;

struct Macro {
    /// The last may be `...`.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Word>,
    span: Span,
}

#[derive(Default)]
pub struct Preprocessor {
    macros: IndexMap<Rc<str>, Rc<Macro>>,
    /// For each open `#if`: whether its lines count now, and whether any branch may still do so.
    conditions: Vec<(bool, bool)>,
    /// The macros that are being expanded.
    active: Vec<Rc<str>>,
    spent: usize,
    /// Where the limits were passed.
    pub overflow: Option<Span>,
    /// The lines that the latest `run` left out because of a name that the file does not define.
    pub left_out: Vec<Word>,
    /// The depth of the `#if` that tests such a name.
    unsure: Option<usize>,
}

/// The name that code can test, to tell gen from a compiler.
pub const OWN_NAME: &str = "LRGEN";

impl Preprocessor {
    pub fn new() -> Self {
        let mut this = Self::default();
        for name in [OWN_NAME, "FLEX_SCANNER"] {
            this.define(&[Word::new(name, Span::NOWHERE), Word::new("1", Span::NOWHERE)]);
        }
        this
    }

    /// Where `name` is defined, if it is a macro now.
    pub fn place_of(&self, name: &str) -> Option<Span> {
        self.macros.get(name).map(|definition| definition.span)
    }

    /// Follows the directives among `words`, and expands the rest.
    pub fn run(&mut self, mut words: &[Word]) -> Vec<Word> {
        let mut out = Vec::new();
        self.left_out.clear();
        while let [first, rest @ ..] = words {
            let is_directive = first.starts_line && first.is("#");
            let ends = |word: &Word| word.starts_line && (is_directive || word.is("#"));
            let (part, rest) = words.split_at(1 + rest.iter().position(ends).unwrap_or(rest.len()));
            if is_directive {
                self.directive(&part[1..]);
            } else if self.is_on() {
                out.extend(self.expand(part, 0));
            } else if self.unsure.is_some() {
                self.left_out.extend_from_slice(part);
            }
            words = rest;
        }
        out
    }

    fn is_on(&self) -> bool {
        self.conditions.last().is_none_or(|&(is_on, _)| is_on)
    }

    fn directive(&mut self, line: &[Word]) {
        let [name, rest @ ..] = line else { return };
        match &*name.text {
            "if" | "ifdef" | "ifndef" => self.conditions.push((false, self.is_on())),
            "elif" | "else" => {}
            "endif" => {
                self.unsure = self.unsure.filter(|&depth| depth < self.conditions.len());
                self.conditions.pop();
                return;
            }
            "define" if self.is_on() => return self.define(rest),
            "undef" if self.is_on() && !rest.is_empty() => {
                self.macros.swap_remove(&rest[0].text);
                return;
            }
            _ => return,
        }
        let Some((_, is_open)) = self.conditions.pop() else { return };
        let is_foreign = |word: &Word| {
            word.class == Class::Name && !word.is("defined") && self.place_of(&word.text).is_none()
        };
        if is_open && rest.iter().any(is_foreign) {
            self.unsure.get_or_insert(self.conditions.len() + 1);
        }
        let is_defined = rest.first().is_some_and(|word| self.place_of(&word.text).is_some());
        let holds = is_open
            && match &*name.text {
                "ifdef" => is_defined,
                "ifndef" => !is_defined,
                "else" => true,
                _ => self.holds(rest),
            };
        self.conditions.push((holds, is_open && !holds));
    }

    fn holds(&mut self, condition: &[Word]) -> bool {
        let (mut words, mut is_asked) = (Vec::new(), false);
        for word in condition {
            if word.is("defined") {
                is_asked = true;
            } else if word.class == Class::Name && std::mem::take(&mut is_asked) {
                let class = Class::Number(self.place_of(&word.text).is_some().into());
                words.push(Word { class, ..word.clone() });
            } else {
                words.push(word.clone());
            }
        }
        constant(&self.expand(&words, 0), &|_| Some(0)).is_some_and(|value| value != 0)
    }

    fn define(&mut self, line: &[Word]) {
        let [name, rest @ ..] = line else { return };
        let has_parameters =
            rest.first().is_some_and(|open| open.is("(") && open.span.start == name.span.end);
        let list = if has_parameters { inside(rest, 0) } else { &[] };
        let names = split(list).into_iter().filter_map(|part| Some(part.last()?.text.clone()));
        let mut body = rest
            .get(if has_parameters { list.len() + 2 } else { 0 }..)
            .unwrap_or_default()
            .to_vec();
        // GNU C's `rest...` gives the arguments a name of their own.
        if let [.., own, dots] = list
            && dots.is("...")
            && own.class == Class::Name
        {
            let uses = body.iter_mut().filter(|word| word.text == own.text);
            uses.for_each(|word| word.text = "__VA_ARGS__".into());
        }
        let parameters = has_parameters.then(|| names.collect_vec());
        self.macros.insert(name.text.clone(), Rc::new(Macro { parameters, body, span: name.span }));
    }

    pub fn expand(&mut self, words: &[Word], depth: usize) -> Vec<Word> {
        // What is left to read, backwards. `None` ends the expansion of the latest active macro.
        let mut pending = words.iter().rev().cloned().map(Some).collect_vec();
        let mut out = Vec::new();
        while let Some(next) = pending.pop() {
            let Some(mut word) = next else {
                self.active.pop();
                continue;
            };
            self.spent += 1;
            let is_free = word.class == Class::Name && !word.is_spent && self.overflow.is_none();
            let Some(definition) = self.macros.get(&word.text).filter(|_| is_free).cloned() else {
                out.push(word);
                continue;
            };
            if self.spent > MAX_WORDS || depth + self.active.len() > MAX_DEPTH {
                self.overflow = Some(word.span);
            }
            word.is_spent = self.active.contains(&word.text);
            let is_call = pending.iter().rev().flatten().next().is_some_and(|next| next.is("("));
            let mut arguments = Vec::new();
            match (&definition.parameters, &definition.body[..]) {
                (None, [Word { class: class @ Class::Number(_), text, .. }])
                    if !text.starts_with('\'') =>
                {
                    out.push(Word { class: *class, ..word });
                    continue;
                }
                (Some(_), _) if is_call && !word.is_spent => {
                    arguments = self.arguments(&mut pending)
                }
                (None, _) if !word.is_spent => {}
                _ => {
                    out.push(word);
                    continue;
                }
            }
            let body = self.substitute(&definition, &arguments, word.span, depth);
            self.active.push(word.text);
            pending.push(None);
            pending.push_all(body.into_iter().rev().map(Some));
        }
        out
    }

    /// Takes the words between a pair of parentheses, in one list for each argument.
    fn arguments(&mut self, pending: &mut Vec<Option<Word>>) -> Vec<Vec<Word>> {
        let (mut arguments, mut depth) = (vec![Vec::new()], 0);
        while let Some(next) = pending.pop() {
            let Some(word) = next else {
                self.active.pop();
                continue;
            };
            depth += i32::from(word.is("(")) - i32::from(word.is(")"));
            match (depth, &*word.text) {
                (0, _) => break,
                (1, "(") => {}
                (1, ",") => arguments.push(Vec::new()),
                _ => arguments.last_mut().into_iter().for_each(|last| last.push(word.clone())),
            }
        }
        arguments
    }

    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Word>],
        span: Span,
        depth: usize,
    ) -> Vec<Word> {
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        let argument = |word: &Word| {
            let name = if word.is("__VA_ARGS__") { "..." } else { &word.text };
            let index = parameters.iter().position(|parameter| **parameter == *name)?;
            let end = if name == "..." { arguments.len() } else { index + 1 };
            Some(arguments.get(index..end).unwrap_or_default().join(&Word::new(",", span)))
        };
        let (body, mut out) = (&definition.body, Vec::<Word>::new());
        let mut has_left_side = false;
        for (at, word) in body.iter().enumerate() {
            let follows = |mark| at > 0 && body[at - 1].is(mark);
            let next = body.get(at + 1);
            if word.is("##") || word.is("#") && next.and_then(argument).is_some() {
                continue;
            }
            let mut part = match argument(word) {
                None => vec![Word { span, ..word.clone() }],
                Some(words) if follows("#") => {
                    let text = words.iter().map(|word| &*word.text).collect_vec().join(" ");
                    vec![Word::new(&format!("{text:?}"), span)]
                }
                Some(words) if follows("##") || next.is_some_and(|next| next.is("##")) => words,
                Some(words) => self.expand(&words, depth + 1),
            };
            let is_pasted = follows("##") && has_left_side;
            has_left_side = is_pasted || !part.is_empty();
            match (out.last_mut().filter(|_| is_pasted), part.first()) {
                // GNU C's `, ## __VA_ARGS__` drops the comma if there are no arguments.
                (Some(left), None) if left.is(",") => _ = out.pop(),
                (Some(left), Some(right)) if !left.is(",") && left.text.len() < MAX_PASTED => {
                    *left = Word::new(&format!("{}{}", left.text, right.text), right.span);
                    part.remove(0);
                }
                _ => {}
            }
            self.spent += part.iter().map(|word| 1 + word.text.len() / 64).sum::<usize>();
            if self.spent > MAX_WORDS {
                self.overflow = Some(span);
                break;
            }
            out.extend(part);
        }
        out
    }
}
