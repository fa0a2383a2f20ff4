//! The views of `%tree`: a struct for each nonterminal, or an enum by its `%as` names.

use super::parts::{Parts, Walk};
use super::slots::Slots;
use super::{Draft, Resolver, Source};
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::grammar::{Shape, SymbolId, Variant, View, ViewPart};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::sort::IndirectSort;

/// The alternatives of a nonterminal that have one `%as` name.
struct Case {
    name: String,
    span: Span,
    drafts: Vec<usize>,
    /// The nonterminal whose view it takes for its own.
    wraps: Option<SymbolId>,
}

/// The name of each nonterminal's view.
type Names = IndexMap<SymbolId, String>;

impl Resolver<'_> {
    /// Also numbers the slots and the variants of the rules.
    pub(super) fn views(&mut self) -> Option<Vec<View>> {
        if !self.directives.settings.views || self.report.failed {
            return None;
        }
        let slots = self.number_slots();
        let has_view = |&id: &SymbolId| {
            !self.symbols.entries[id].is_token
                && !slots.is_transparent[id]
                && self.node_symbol(id) == id
        };
        let mut symbols = self.symbols.entries.ids().filter(has_view).collect_vec();
        symbols.sort_indirectly_by_key(|&symbol| slots.drafts_of[symbol].first());
        self.refuse_stray_variants(&slots);
        let written = symbols.iter().map(|&id| &*self.symbols.entries[id].symbol.name);
        let names = Names::from_iter(symbols.iter().copied().zip(view_names(written)));
        let cases = symbols.iter().map(|&id| self.cases(id, &slots, &names)).collect_vec();
        self.check_names(&symbols, &cases, &names);
        let mut walk = Walk::new(self, &slots);
        let view = |(&id, cases)| view(self, id, &names[&id], cases, &slots, &mut walk);
        let views = symbols.iter().zip(cases).map(view);
        let views: Result<Vec<View>, _> = views.collect();
        views.map_err(|error| self.report.push(*error)).ok()
    }

    fn refuse_stray_variants(&mut self, slots: &Slots) {
        for draft in self.drafts.iter().filter(|draft| slots.is_transparent[draft.rule.lhs]) {
            let name = draft.alternative.variant.filter(|_| draft.source != Source::MidRule);
            let Some(name) = name else { continue };
            let (what, help) = match self.symbols.entries[draft.rule.lhs].is_named() {
                true => ("an `%inline` symbol", "take it out of `%inline`"),
                false => ("a `%rule`", "make it a nonterminal"),
            };
            let error = Diagnostic::error("`%as` names an alternative that has no node")
                .at(name.span, format!("{what} leaves its parts to the rule that uses it"));
            self.report.push(error.help(format!("put `%as` on that rule, or {help}")));
        }
    }

    /// None if the nonterminal has no `%as`.
    fn cases(&mut self, symbol: SymbolId, slots: &Slots, names: &Names) -> Vec<Case> {
        let (mut cases, mut numbers) = (Vec::new(), IndexMap::default());
        let mut unnamed = Vec::new();
        for &index in &slots.drafts_of[symbol] {
            let Draft { rule, alternative, .. } = &mut self.drafts[index];
            let Some(written) = alternative.variant else {
                unnamed.push((rule.lhs, rule.span));
                continue;
            };
            let number = *numbers.entry(written.text).or_insert_with(|| {
                let name = camel_case(written.text);
                cases.push(Case { name, span: written.span, drafts: Vec::new(), wraps: None });
                cases.len() - 1
            });
            cases[number].drafts.push(index);
            rule.variant = number as u32;
        }
        for case in &mut cases {
            if let [only] = case.drafts[..]
                && let Some(inner) = self.sole_symbol(&self.drafts[only].rule)
                && let inner = self.node_symbol(inner)
                && inner != symbol
                && names.get(&inner) == Some(&case.name)
            {
                case.wraps = Some(inner);
            }
        }
        if let Some(first) = cases.first() {
            for (lhs, span) in unnamed {
                let shown = self.symbols.entries[lhs].spelling();
                let error = Diagnostic::error(format!("this alternative of `{shown}` has no name"))
                    .at(span, "")
                    .also(first.span, "this makes its view an enum");
                let help = "give it one with `%as`; several alternatives may share a name";
                self.report.push(error.help(help));
            }
        }
        cases
    }

    /// All views are in one module, and an enum's variants have the names of their views.
    fn check_names(&mut self, symbols: &[SymbolId], cases: &[Vec<Case>], own: &Names) {
        let entries = &self.symbols.entries;
        let own = symbols.iter().map(|&id| (own[&id].clone(), entries[id].symbol.span));
        let mut names = own.collect_vec();
        let mut clashes = Vec::new();
        for cases in cases {
            let mut wrappers = IndexMap::default();
            for Case { name, span, wraps, .. } in cases {
                match wraps {
                    None => names.push((name.clone(), *span)),
                    Some(_) => {
                        clashes.push_all(wrappers.insert(name, *span).map(|it| (name, *span, it)))
                    }
                }
            }
        }
        let mut first_places = IndexMap::default();
        for (name, span) in &names {
            let first = *first_places.entry(name).or_insert(*span);
            clashes.push_all((first != *span).then_some((name, *span, first)));
        }
        for (name, span, first) in clashes {
            let error = Diagnostic::error(format!("two views are named `ast::{}`", excerpt(name)))
                .at(span, "the second")
                .also(first, "the first")
                .note("each nonterminal and each `%as` name is a type, in CamelCase");
            self.report.push(error.help("rename one of them"));
        }
    }
}

/// The views of these nonterminals, which come in the order of their rules. One whose name is
/// taken gets `_` added.
pub fn view_names<'n>(nonterminals: impl Iterator<Item = &'n str>) -> Vec<String> {
    let mut counts = IndexMap::default();
    nonterminals
        .map(|nonterminal| {
            let name = view_name(nonterminal);
            let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(0);
            name + &"_".repeat(*count)
        })
        .collect_vec()
}

/// The name of a nonterminal's view, unless another has it.
pub fn view_name(name: &str) -> String {
    let has_small_letter = name.contains(|c: char| c.is_ascii_lowercase());
    camel_case(&if has_small_letter { name.into() } else { name.to_ascii_lowercase() })
}

fn view<'r>(
    resolver: &'r Resolver<'r>,
    symbol: SymbolId,
    name: &str,
    cases: Vec<Case>,
    slots: &Slots,
    walk: &mut Walk<'r>,
) -> Result<View, Box<Diagnostic>> {
    let mut parts_of = |drafts: &[usize]| {
        let mut parts = Parts::default();
        for &index in drafts {
            parts.or(walk.rule(&resolver.drafts[index])?);
        }
        Ok::<_, Box<Diagnostic>>(walk.list(parts))
    };
    let entries = &resolver.symbols.entries;
    let shape = if cases.is_empty() {
        let parts = parts_of(&slots.drafts_of[symbol])?;
        let is_own = |slot: &(u32, String)| slot.1 == entries[symbol].symbol.name;
        let is_rest = |part: &&ViewPart| part.is_own_name && part.slots.iter().all(is_own);
        let rest = match parts.iter().filter(is_rest).collect_vec()[..] {
            [own] if !own.is_many => own.slots.iter().map(|slot| slot.0).collect_vec(),
            _ => Vec::new(),
        };
        Shape::Struct { rest, parts }
    } else {
        let mut variants = Vec::new();
        for Case { name, drafts, wraps, .. } in cases {
            let wraps = wraps.map(|inner| entries[inner].symbol.name.clone());
            variants.push(Variant { name, wraps, parts: parts_of(&drafts)? });
        }
        Shape::Enum(variants)
    };
    let own = &entries[symbol].symbol;
    Ok(View {
        symbol: own.name.clone(),
        name: name.into(),
        span: own.span,
        shape,
        slots: slots.counts[symbol],
    })
}

/// `if_stmt` and `if-stmt` are `IfStmt`. No keyword but `Self` begins with a capital.
pub fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        camel.extend([&word[..1].to_ascii_uppercase(), &word[1..]]);
    }
    match camel.as_bytes() {
        b"Self" => camel + "_",
        [] | [b'0'..=b'9', ..] => format!("N{camel}"),
        _ => camel,
    }
}
