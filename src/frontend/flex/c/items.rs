//! What the file's own code declares at its top level: functions, variables, constants and tables.

use super::words::{Class, Word, after, constant, find, inside, split};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use std::rc::Rc;

pub struct Function {
    pub name: Word,
    pub parameters: Vec<Declarator>,
    /// With its braces.
    pub body: Rc<[Word]>,
}

/// One name of a declaration, such as the `*b = 0` of `int a, *b = 0`.
pub struct Declarator {
    pub name: Word,
    /// Its value can be taken for an integer.
    pub is_scalar: bool,
    pub is_array: bool,
    pub is_reference: bool,
    pub initial: Option<Vec<Word>>,
}

#[derive(Default)]
pub struct Items {
    /// In the order of the file.
    pub functions: Vec<Rc<Function>>,
    pub function_numbers: IndexMap<Rc<str>, usize>,
    pub variables: Vec<Declarator>,
    /// The members of enums.
    pub constants: IndexMap<Rc<str>, i64>,
    /// The position of each field in its struct; none if two structs disagree.
    pub fields: IndexMap<Rc<str>, Option<usize>>,
}

impl Items {
    pub fn read(&mut self, mut words: &[Word]) {
        while !words.is_empty() {
            let end = find(words, 0, &[";", "{", "}", "="]);
            let head = &words[..end];
            let has = |text| head.iter().any(|word| word.is(text));
            let is_block = words.get(end).is_some_and(|word| word.is("{"));
            let is_type = head.iter().rev().take(2).any(|word| is_tag(&word.text));
            let length = if is_block && !is_type && self.function(words, end) {
                after(words, end)
            } else if words.get(end).is_none_or(|word| word.is("}"))
                || is_block && (has("namespace") || has("extern"))
            {
                end + 1
            } else if is_block && !is_type && !has("enum") {
                after(words, end)
            } else if let Some(open) = old_style_body(words, end) {
                self.function(words, open);
                after(words, open)
            } else {
                let end = find(words, 0, &[";"]);
                self.declaration(&words[..end]);
                end + 1
            };
            words = words.get(length..).unwrap_or_default();
        }
    }

    /// Records the function whose body starts at `open`, if it is one.
    fn function(&mut self, words: &[Word], open: usize) -> bool {
        // Attributes and macros may come first, so the parameters are the last list.
        let (mut list, mut at) = (None, 0);
        while at < open && !words[at].is(";") {
            if at > 0 && words[at].is("(") && words[at - 1].class == Class::Name {
                list = Some(at);
            }
            at = after(words, at);
        }
        let Some(list) = list else { return false };
        let parameters = split(inside(words, list)).into_iter().filter_map(declarator);
        let function = Function {
            name: words[list - 1].clone(),
            parameters: parameters.filter(|parameter| !parameter.name.is("void")).collect_vec(),
            body: words[open..after(words, open)].into(),
        };
        self.function_numbers.entry(function.name.text.clone()).or_insert(self.functions.len());
        self.functions.push(function.into());
        true
    }

    fn declaration(&mut self, words: &[Word]) {
        self.members(words);
        let is_variable = |word: &Word| !matches!(&*word.text, "extern" | "typedef" | "using");
        let head = &words[..find(words, 0, &["=", "("])];
        if head.iter().all(is_variable) && words.get(head.len()).is_none_or(|next| next.is("=")) {
            self.variables.extend(declarators(words));
        }
    }

    /// Records the members of the enum or struct that a declaration defines.
    pub fn members(&mut self, words: &[Word]) {
        let open = find(words, 0, &["{", "="]);
        if !words.get(open).is_some_and(|word| word.is("{")) {
            return;
        }
        let body = inside(words, open);
        if !words[..open].iter().any(|word| word.is("enum")) {
            let fields = body.split(|word| word.is(";")).flat_map(declarators);
            for (position, field) in fields.enumerate() {
                let known = self.fields.entry(field.name.text).or_insert(Some(position));
                *known = known.filter(|&known| known == position);
            }
            return;
        }
        let mut next = Some(0);
        for member in split(body) {
            if let [_, _, value @ ..] = member {
                next = constant(value, &|name| self.constants.get(name).copied());
            }
            self.constants.extend(member.first().map(|name| name.text.clone()).zip(next));
            next = next.map(|value: i64| value.wrapping_add(1));
        }
    }
}

/// Where the body starts of a function such as `f(a) int a; { … }`, whose first `;` is at `end`.
fn old_style_body(words: &[Word], mut end: usize) -> Option<usize> {
    const MAX_PARAMETERS: usize = 10;
    let list = find(&words[..end], 0, &["("]);
    words[..end].get(after(words, list)).filter(|word| word.class == Class::Name)?;
    for _ in 0..MAX_PARAMETERS {
        words.get(end).filter(|word| word.is(";"))?;
        if words.get(end + 1)?.is("{") {
            return Some(end + 1);
        }
        end = find(words, end + 1, &[";", "{", "("]);
    }
    None
}

fn is_tag(word: &str) -> bool {
    matches!(word, "struct" | "union" | "enum" | "class")
}

/// The names that a declaration declares.
pub fn declarators(words: &[Word]) -> Vec<Declarator> {
    // A comma within a template's arguments parts nothing.
    let head = &words[..find(words, 0, &["=", "(", "{"])];
    let type_end = head.iter().rposition(|word| word.is(">") || word.is(">>")).unwrap_or(0);
    let mut all = split(&words[type_end..]).into_iter().filter_map(declarator).collect_vec();
    if type_end > 0 || head.iter().any(|word| is_inexact(&word.text)) {
        all.iter_mut().for_each(|declarator| declarator.is_scalar = false);
    }
    all
}

fn is_inexact(ty: &str) -> bool {
    matches!(ty, "float" | "double" | "string" | "string_view")
}

fn declarator(words: &[Word]) -> Option<Declarator> {
    let equals = find(words, 0, &["="]);
    // The name follows the body of a struct or an enum.
    let body = find(&words[..equals], 0, &["{"]);
    let defines = body < equals && words[..body].iter().any(|word| is_tag(&word.text));
    let start = if defines { after(words, body) } else { 0 };
    let end = find(words, start, &["=", "[", "(", "{"]);
    let name = words.get(start..end)?.last().filter(|word| word.class == Class::Name)?.clone();
    let has = |text| words[..end].iter().any(|word| word.is(text));
    let next = words.get(end).map_or("", |word| &word.text);
    Some(Declarator {
        name,
        is_scalar: matches!(next, "" | "=")
            && !words[..end].iter().any(|word| is_inexact(&word.text)),
        is_array: next == "[",
        is_reference: has("&") && !has("const"),
        initial: words.get(equals + 1..).map(<[_]>::to_vec),
    })
}
