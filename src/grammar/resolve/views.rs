//! The views of `%tree`: a struct for each nonterminal, or an enum by its `%as` names.

use super::parts::{Parts, Walk};
use super::slots::Slots;
use super::{Draft, Resolver};
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::grammar::{Shape, SymbolId, Variant, View};
use crate::support::hash::HashMap;
use crate::support::sort::IndirectSort;

/// The alternatives of a nonterminal that have one `%as` name.
struct Case {
    name: String,
    span: Span,
    drafts: Vec<usize>,
    /// The nonterminal whose view it takes for its own.
    wraps: Option<SymbolId>,
}

impl Resolver<'_> {
    /// Also numbers the slots and the variants of the rules.
    pub(super) fn views(&mut self) -> Option<Vec<View>> {
        self.tree_directive().filter(|_| !self.report.failed)?;
        let slots = self.number_slots();
        let entries = self.symbols.entries.entries();
        let mut symbols = Vec::from_iter(
            entries.filter(|(id, it)| !it.is_token && !slots.is_transparent[*id]).map(|it| it.0),
        );
        symbols.sort_indirectly_by_key(|&symbol| slots.drafts_of[symbol].first());
        self.refuse_stray_variants(&slots);
        let cases = Vec::from_iter(symbols.iter().map(|&symbol| self.cases(symbol, &slots)));
        self.check_names(&symbols, &cases);
        let mut walk = Walk::new(self, &slots);
        let views =
            symbols.iter().zip(cases).map(|(&id, cases)| view(self, id, cases, &slots, &mut walk));
        let views: Result<Vec<View>, _> = views.collect();
        views.map_err(|error| self.report.push(*error)).ok()
    }

    fn refuse_stray_variants(&mut self, slots: &Slots) {
        for draft in self.drafts.iter().filter(|draft| slots.is_transparent[draft.rule.lhs]) {
            let Some(name) = draft.alternative.variant else { continue };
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
    fn cases(&mut self, symbol: SymbolId, slots: &Slots) -> Vec<Case> {
        let (mut cases, mut numbers) = (Vec::new(), HashMap::default());
        let mut unnamed = Vec::new();
        for &index in &slots.drafts_of[symbol] {
            let Draft { rule, alternative, .. } = &mut self.drafts[index];
            let Some(written) = alternative.variant else {
                unnamed.push(rule.span);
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
                && let [inner] = self.drafts[only].rule.rhs[..]
                && !self.symbols.entries[inner].is_token
                && !slots.is_transparent[inner]
                && inner != symbol
                && self.type_name(inner) == case.name
            {
                case.wraps = Some(inner);
            }
        }
        if let Some(first) = cases.first() {
            let shown = self.symbols.entries[symbol].spelling();
            for span in unnamed {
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
    fn check_names(&mut self, symbols: &[SymbolId], cases: &[Vec<Case>]) {
        let entries = &self.symbols.entries;
        let own = symbols.iter().map(|&id| (self.type_name(id), entries[id].symbol.span));
        let mut names = Vec::from_iter(own);
        let mut clashes = Vec::new();
        for cases in cases {
            let mut wrappers = HashMap::default();
            for Case { name, span, wraps, .. } in cases {
                match wraps {
                    None => names.push((name.clone(), *span)),
                    Some(_) => {
                        clashes.extend(wrappers.insert(name, *span).map(|it| (name, *span, it)))
                    }
                }
            }
        }
        let mut first_places = HashMap::default();
        for (name, span) in &names {
            let first = *first_places.entry(name).or_insert(*span);
            clashes.extend((first != *span).then_some((name, *span, first)));
        }
        for (name, span, first) in clashes {
            let error = Diagnostic::error(format!("two views are named `ast::{}`", excerpt(name)))
                .at(span, "the second")
                .also(first, "the first")
                .note("each nonterminal and each `%as` name is a type, in CamelCase");
            self.report.push(error.help("rename one of them"));
        }
    }

    fn type_name(&self, symbol: SymbolId) -> String {
        view_name(&self.symbols.entries[symbol].symbol.name)
    }
}

/// The name of a nonterminal's view.
pub fn view_name(name: &str) -> String {
    let has_small_letter = name.contains(|c: char| c.is_ascii_lowercase());
    camel_case(&if has_small_letter { name.into() } else { name.to_ascii_lowercase() })
}

fn view<'r>(
    resolver: &'r Resolver<'r>,
    symbol: SymbolId,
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
        let own = parts.iter().find(|it| !it.is_label && it.name == entries[symbol].symbol.name);
        let rest = own.filter(|own| !own.is_many).map_or(&[][..], |own| &own.slots);
        Shape::Struct { rest: rest.iter().map(|slot| slot.0).collect(), parts }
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
        name: resolver.type_name(symbol),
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
