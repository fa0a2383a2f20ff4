//! Gives every symbol its one type.
//!
//! A named symbol has the type it declares, or else the grammar's default. Shorthand and mid-rule
//! actions take theirs from their parts, which are typed first.

use super::references::{Body, Part, Target};
use super::types::{Composition, Types};
use super::{Draft, Resolver, Scope, Source};
use crate::diagnostics::{Diagnostic, Failed, Span};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::yacc::{Declaration, Text};
use crate::grammar::{Origin, SymbolId, TypeId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;

/// The indices of each symbol's drafts.
type DraftsOf = IdVec<SymbolId, Vec<usize>>;

impl Resolver<'_> {
    pub(super) fn assign_types(&mut self) -> Result<(), Failed> {
        self.declare_union();
        let default = self.default_type();
        let mut drafts_of = DraftsOf::filled(Vec::new(), self.symbols.entries.len());
        for (index, draft) in self.drafts.iter().enumerate() {
            drafts_of[draft.rule.lhs].push(index);
        }
        for id in self.symbols.entries.ids().filter(|&id| id > SymbolId::UNDEFINED) {
            let entry = &self.symbols.entries[id];
            if let (true, Some((tag, scope))) = (entry.is_named(), entry.tag) {
                self.symbols.entries[id].symbol.ty = self.type_of_tag(tag, scope);
            }
        }
        if self.tree_directive().is_some() {
            // No rule has a value, or wants one.
            default.into_iter().for_each(|default| self.default_tokens(default));
        } else {
            if let Some(default) = default {
                self.default_nonterminals(default);
                self.default_tokens(default);
            }
            self.infer_derived(&drafts_of, default);
        }
        if self.types.overflowed {
            let error = Diagnostic::error("a type grows too long");
            return Err(self.report.fail(error.help("give it a name with `type` in the prologue")));
        }
        Ok(())
    }

    pub(super) fn declares_types(&self) -> bool {
        let is_union = |declaration| matches!(declaration, &Declaration::Union(_));
        self.file.declarations.iter().any(is_union)
            || self.symbols.entries.iter().any(|entry| entry.symbol.tag.is_some())
    }

    /// `api.value.type`, or as in yacc an integer.
    fn default_type(&mut self) -> Option<TypeId> {
        let assigns =
            self.symbols.entries.iter().any(|entry| entry.is_named() && entry.is_assigned);
        match &self.directives.value_type {
            Some(code) => Some(self.types.intern(&code.text, code.span)),
            None => {
                self.implicit_int = assigns && !self.declares_types();
                self.implicit_int.then(|| self.types.intern("i32", Span::NOWHERE))
            }
        }
    }

    /// In C, `input: %empty | input line` has a value that nothing sets and nothing reads. Here a
    /// nonterminal goes without the default type if a rule gives it no value and no action wants one.
    fn default_nonterminals(&mut self, default: TypeId) {
        let has_lexer = !self.patterns.is_empty();
        let entries = &mut self.symbols.entries;
        let mut passes_to = IdVec::filled(Vec::new(), entries.len());
        let mut without = Vec::new();
        for Draft { rule, body, .. } in
            self.drafts.iter().filter(|draft| draft.source == Source::Rule)
        {
            let gives = match (body, rule.rhs.first()) {
                (Some(body), _) => body.has_tail(),
                (None, None) => false,
                (None, Some(&first)) => {
                    passes_to[first].push(rule.lhs);
                    let entry = &entries[first];
                    let is_literal = entry.symbol.identifier.is_none()
                        || (has_lexer && entry.is_token && !entry.has_pattern);
                    entry.symbol.ty == default
                        || (entry.tag.is_none()
                            && entry.symbol.origin == Origin::Written
                            && !is_literal)
                }
            };
            if !gives && !self.implicit_int {
                without.push(rule.lhs);
            }
        }
        for entry in entries.iter_mut().filter(|entry| entry.is_named() && !entry.is_token) {
            if entry.tag.is_none() {
                entry.symbol.ty = default;
            }
        }
        while let Some(id) = without.pop() {
            let entry = &mut entries[id];
            if entry.tag.is_none() && !entry.is_read && !entry.is_assigned {
                entry.symbol.ty = TypeId::UNIT;
                without.append(&mut passes_to[id]);
            }
        }
    }

    /// A lexer cannot make a number of `"while"`, so there a token has the default type only if
    /// its value is wanted. Without a lexer, every named token has it.
    fn default_tokens(&mut self, default: TypeId) {
        let has_patterns = !self.patterns.is_empty();
        let entries = &mut self.symbols.entries;
        let mut is_passed_on = IdVec::filled(false, entries.len());
        for Draft { rule, source, .. } in self.drafts.iter().filter(|draft| draft.body.is_none()) {
            let count = match source {
                Source::Rule => usize::from(entries[rule.lhs].symbol.ty != TypeId::UNIT),
                _ if self.directives.settings.tree => 0,
                _ => rule.rhs.len(),
            };
            rule.rhs.iter().take(count).for_each(|&symbol| is_passed_on[symbol] = true);
        }
        for pattern in self.patterns.iter().filter(|pattern| pattern.value.is_some()) {
            pattern.token.into_iter().for_each(|token| is_passed_on[token] = true);
        }
        for id in entries.ids().filter(|&id| id > SymbolId::UNDEFINED) {
            let entry = &mut entries[id];
            let is_wanted = entry.is_read || is_passed_on[id];
            let has_default = match entry.symbol.identifier {
                _ if has_patterns => entry.has_pattern && is_wanted,
                Some(_) => is_wanted || !self.directives.has_scanner_file,
                None => false,
            };
            if entry.is_token && entry.tag.is_none() && has_default {
                entry.symbol.ty = default;
            }
        }
    }

    /// Types the symbols of shorthand and mid-rule actions, each after those it is made of.
    fn infer_derived(&mut self, drafts_of: &DraftsOf, default: Option<TypeId>) {
        let mut is_typed: IdVec<SymbolId, bool> =
            self.symbols.entries.iter().map(|entry| entry.is_named()).collect();
        let mut is_met = is_typed.clone();
        let mut stack = is_met.ids().rev().map(|id| (id, false)).collect_vec();
        while let Some((id, has_parts)) = stack.pop() {
            let tag = self.symbols.entries[id].tag;
            if has_parts {
                self.symbols.entries[id].symbol.ty = match tag {
                    Some((tag, scope)) => self.type_of_tag(tag, scope),
                    None => self.common_type(&drafts_of[id], &is_typed, default),
                };
                is_typed[id] = true;
            } else if !std::mem::replace(&mut is_met[id], true) {
                stack.push((id, true));
                let scope = tag.map_or(Scope::TOP, |(_, scope)| scope);
                stack.push_all(self.scopes[scope].iter().map(|binding| (binding.symbol, false)));
                for &index in drafts_of[id].iter().filter(|_| tag.is_none()) {
                    stack.push_all(self.drafts[index].visible().iter().map(|&part| (part, false)));
                }
            }
        }
    }

    /// The type on which a symbol's rules agree, as far as they show one.
    fn common_type(
        &mut self,
        drafts: &[usize],
        is_typed: &IdVec<SymbolId, bool>,
        default: Option<TypeId>,
    ) -> TypeId {
        let (mut common, mut may_have_value) = (None, false);
        for &index in drafts {
            let draft = &self.drafts[index];
            let entry = &self.symbols.entries[draft.rule.lhs];
            if draft.source == Source::MidRule && !entry.is_read && !entry.is_assigned {
                return TypeId::UNIT;
            }
            let type_of = |id: SymbolId| is_typed[id].then(|| self.symbols.entries[id].symbol.ty);
            let ty = match &draft.body {
                Some(body) if body.has_tail() || body.assigns() => {
                    may_have_value = true;
                    let shape =
                        shape(body, |target| type_of(draft.symbol_at(target)?), &self.types);
                    shape.map(|text| self.types.compose(text, Span::NOWHERE))
                }
                Some(_) => None,
                None if draft.rule.rhs.iter().all(|&id| is_typed[id]) => Some(self.kept(index).1),
                None => None,
            };
            if ty.is_some_and(|ty| *common.get_or_insert(ty) != ty) {
                return TypeId::UNIT;
            }
        }
        common.or(default.filter(|_| may_have_value)).unwrap_or(TypeId::UNIT)
    }

    /// The positions and type of what shorthand gives without an action: all values of a group,
    /// and the first of a `%rule`.
    pub(super) fn kept(&mut self, draft: usize) -> (Vec<i32>, TypeId) {
        let Draft { rule, source, .. } = &self.drafts[draft];
        let types = rule.rhs.iter().map(|&id| self.symbols.entries[id].symbol.ty);
        let values = (1..).zip(types).filter(|&(_, ty)| ty != TypeId::UNIT);
        let most = if *source == Source::Group { usize::MAX } else { 1 };
        let (positions, types): (Vec<i32>, Vec<TypeId>) = values.take(most).unzip();
        (positions, if let [only] = types[..] { only } else { self.types.tuple(&types) })
    }
}

/// The type of an action that only wraps values in tuples, `Some`, `Box::new` and `vec!`. Such an
/// expression reads as its own type once each value and wrapper is replaced.
fn shape(
    body: &Body,
    type_of: impl Fn(Target) -> Option<TypeId>,
    types: &Types,
) -> Option<Composition> {
    const WRAPPERS: [(&str, &str, char, &str); 4] = [
        ("(", "(", ')', ")"),
        ("Some(", "yy::Option<", ')', ">"),
        ("Box::new(", "Box<", ')', ">"),
        ("vec![", "yy::Vec<", ']', ">"),
    ];
    let (mut code, mut values) = (String::new(), Vec::new());
    for part in body.parts.iter().filter(|_| body.parts.len() < 100) {
        match part {
            Part::Text(Text { text, .. }) => {
                let pieces = Pieces::new(text, 0, Language::Rust);
                code.extend(
                    pieces.filter(|p| p.0 != Piece::Comment).map(|(_, range)| &text[range]),
                );
            }
            Part::Value(reference) if reference.target == Target::Result => code.push('#'),
            Part::Value(reference) => {
                values.push(type_of(reference.target)?);
                code.push('$');
            }
            _ => return None,
        }
    }
    let mut rest = code.strip_prefix("#=").map_or(code.as_str(), |rest| rest.trim_end_matches(';'));
    let (mut ty, mut open, mut values) = (Composition::default(), Vec::new(), values.into_iter());
    while let Some(c) = rest.chars().next() {
        let mut length = 1;
        match (c, WRAPPERS.iter().find(|wrapper| rest.starts_with(wrapper.0))) {
            (_, Some(wrapper)) => {
                length = wrapper.0.len();
                ty.text += wrapper.1;
                open.push(wrapper);
            }
            ('$', _) => ty.push(values.next()?, types),
            (',', _) if open.last()?.0 == "(" => ty.text.push(','),
            _ => ty.text += open.pop().filter(|wrapper| wrapper.2 == c)?.3,
        }
        rest = &rest[length..];
    }
    Some(ty).filter(|ty| open.is_empty() && !ty.text.is_empty() && !ty.text.contains("<>"))
}
