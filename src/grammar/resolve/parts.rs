//! The parts of an alternative: the [slots](super::slots) that each label and each name stands for.
//!
//! Equal uses of shorthand share their rules, even if their labels differ. So the walk takes the
//! labels from the alternative as it is written, and the offsets from the shared rules, going
//! through both side by side.

use super::slots::Slots;
use super::{Binding, Draft, Resolver};
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::yacc::{Alternative, Item, ItemKind, NameKind};
use crate::grammar::{SymbolId, ViewPart};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;

/// The limit on the nesting of symbols that have no node. It bounds the walk's recursion.
const MAX_DEPTH: usize = 200;
/// How many symbols the walks of one grammar may visit, and slots they may gather.
const MAX_STEPS: usize = 5_000_000;

/// Some children of a node.
#[derive(Clone, Default)]
struct Children {
    slots: IndexMap<u32, SymbolId>,
    is_many: bool,
}

impl Children {
    /// Adds those that come `beside` them in one node, or else in their place.
    fn add(&mut self, other: Self, beside: bool) {
        self.is_many |=
            other.is_many || beside && !self.slots.is_empty() && !other.slots.is_empty();
        self.slots.extend(other.slots);
    }
}

/// What gives a part its name. Where two names become one in Rust, the first of these keeps it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Naming {
    Label,
    Nonterminal,
    Token,
}

/// What a piece of an alternative leaves among the children of its node.
#[derive(Default)]
pub struct Parts<'r> {
    named: IndexMap<(Naming, &'r str), Children>,
    /// What a label on the piece would stand for.
    content: Children,
    /// Whether that is more than tokens such as `','` and `"else"`.
    has_substance: bool,
}

impl<'r> Parts<'r> {
    /// Adds the parts of another alternative.
    pub fn or(&mut self, other: Self) {
        self.has_substance |= other.has_substance;
        self.content.add(other.content, false);
        self.add_named(other.named, false);
    }

    /// Adds the parts of the next symbol.
    fn then(&mut self, other: Self) {
        if other.has_substance && !self.has_substance {
            (self.content, self.has_substance) = (other.content, true);
        } else if other.has_substance == self.has_substance {
            self.content.add(other.content, true);
        }
        self.add_named(other.named, true);
    }

    fn add_named(&mut self, named: IndexMap<(Naming, &'r str), Children>, beside: bool) {
        for (name, children) in named {
            self.named.entry(name).or_default().add(children, beside);
        }
    }

    fn name_content(&mut self, naming: Naming, name: &'r str) {
        self.named.entry((naming, name)).or_default().add(self.content.clone(), false);
    }

    fn size(&self) -> usize {
        self.named.values().map(|children| children.slots.len()).sum::<usize>() + 1
    }
}

/// The arguments of the `%rule` that the walk is in, as this use of it writes them.
struct Arguments<'w, 'r> {
    parameters: &'r [Binding<'r>],
    items: &'r [Item<'r>],
    /// Those of the `%rule` that holds the use.
    outer: Option<&'w Arguments<'w, 'r>>,
}

type Walked<'r> = Result<Parts<'r>, Box<Diagnostic>>;

pub struct Walk<'r> {
    resolver: &'r Resolver<'r>,
    slots: &'r Slots,
    /// The transparent symbols that it is in.
    open: Vec<SymbolId>,
    steps: usize,
    /// The rule at hand, which is blamed for passing a limit.
    span: Span,
}

impl<'r> Walk<'r> {
    pub fn new(resolver: &'r Resolver<'r>, slots: &'r Slots) -> Self {
        Self { resolver, slots, open: Vec::new(), steps: 0, span: Span::NOWHERE }
    }

    /// The parts of a rule whose left side has a node.
    pub fn rule(&mut self, draft: &'r Draft<'r>) -> Walked<'r> {
        self.span = draft.rule.span;
        self.alternative(draft.alternative, draft, None, 0)
    }

    pub fn list(&self, parts: Parts) -> Vec<ViewPart> {
        let entries = &self.resolver.symbols.entries;
        let name = |symbol| entries[self.resolver.node_symbol(symbol)].symbol.name.clone();
        let named = parts
            .named
            .into_sorted()
            .into_iter()
            .filter(|(_, children)| !children.slots.is_empty());
        named
            .map(|((naming, text), Children { slots, is_many })| ViewPart {
                name: text.into(),
                is_label: naming == Naming::Label,
                is_own_name: naming != Naming::Label
                    && slots
                        .values()
                        .all(|&it| entries[it].symbol.identifier.as_deref() == Some(text)),
                slots: slots
                    .into_sorted()
                    .into_iter()
                    .map(|(slot, symbol)| (slot, name(symbol)))
                    .collect_vec(),
                is_many,
            })
            .collect_vec()
    }

    fn alternative(
        &mut self,
        alternative: &'r Alternative<'r>,
        Draft { rule, .. }: &Draft,
        arguments: Option<&Arguments<'_, 'r>>,
        base: u32,
    ) -> Walked<'r> {
        let mut parts = Parts::default();
        let items = alternative.items.iter().filter(|item| item.kind.is_symbol());
        let (resolver, uses) = (self.resolver, rule.rhs.iter().zip(&rule.occurrences));
        let uses = uses.filter(|(symbol, _)| !resolver.is_mid_rule(**symbol));
        for (item, (&symbol, occurrence)) in items.zip(uses) {
            let own = self.item(item, symbol, arguments, base.saturating_add(occurrence.offset))?;
            self.steps += own.size() + own.content.slots.len();
            if self.steps > MAX_STEPS {
                return Err(self.too_large("has too many parts"));
            }
            parts.then(own);
        }
        Ok(parts)
    }

    /// `item` stands for `symbol`, whose slots begin at `base`.
    fn item(
        &mut self,
        item: &'r Item<'r>,
        symbol: SymbolId,
        arguments: Option<&Arguments<'_, 'r>>,
        base: u32,
    ) -> Walked<'r> {
        let mut parts = match &item.kind {
            ItemKind::Symbol(name) => match argument(name.text, arguments) {
                Some((argument, outer)) => {
                    let parts = self.item(argument, symbol, outer, base)?;
                    // As for values, a built-in `%rule` does not stand for its delimiters.
                    match name.text {
                        "SEP" | "OPEN" | "CLOSE" if name.span == Span::NOWHERE => {
                            Parts { named: parts.named, ..Parts::default() }
                        }
                        _ => parts,
                    }
                }
                None => self.named_symbol(symbol, name.kind != NameKind::Identifier, base)?,
            },
            ItemKind::Group { alternatives, .. } => match super::shorthand::sole_item(item) {
                Some(inner) => self.item(inner, symbol, arguments, base)?,
                None => self.inside(symbol, Some(alternatives), arguments, base)?,
            },
            ItemKind::Repeat(inner, _) => {
                self.instance(symbol, std::slice::from_ref(inner), arguments, base)?
            }
            ItemKind::Call { arguments: items, .. } => {
                self.instance(symbol, items, arguments, base)?
            }
            _ => Parts::default(),
        };
        if let Some(label) = item.label {
            if self.open.contains(&symbol) {
                let error = Diagnostic::error("this label cannot be a method of a view")
                    .at(label.span, "it is on a recursion that has no node")
                    .help("remove it, or make the recursion a nonterminal's that is not `%inline`");
                return Err(error.into());
            }
            parts.name_content(Naming::Label, label.text);
        }
        Ok(parts)
    }

    fn named_symbol(&mut self, symbol: SymbolId, is_quoted: bool, base: u32) -> Walked<'r> {
        let entry = &self.resolver.symbols.entries[symbol];
        let mut parts = match self.slots.is_transparent[symbol] {
            true => self.inside(symbol, None, None, base)?,
            false => Parts {
                named: IndexMap::default(),
                content: Children { slots: IndexMap::from_iter([(base, symbol)]), is_many: false },
                has_substance: !is_quoted || entry.has_pattern || entry.tag.is_some(),
            },
        };
        if let Some(name) = &entry.symbol.identifier {
            let naming = if entry.is_token { Naming::Token } else { Naming::Nonterminal };
            parts.name_content(naming, name);
        }
        Ok(parts)
    }

    fn instance(
        &mut self,
        symbol: SymbolId,
        items: &'r [Item<'r>],
        outer: Option<&Arguments<'_, 'r>>,
        base: u32,
    ) -> Walked<'r> {
        let Resolver { drafts, scopes, .. } = self.resolver;
        let Some(&first) = self.slots.drafts_of[symbol].first() else {
            return Ok(Parts::default());
        };
        let arguments = Arguments { parameters: &scopes[drafts[first].scope], items, outer };
        self.inside(symbol, None, Some(&arguments), base)
    }

    /// The parts of a transparent symbol. A group's alternatives are `written` anew at each use.
    fn inside(
        &mut self,
        symbol: SymbolId,
        written: Option<&'r [Alternative<'r>]>,
        arguments: Option<&Arguments<'_, 'r>>,
        base: u32,
    ) -> Walked<'r> {
        let mut parts = Parts::default();
        // A recursion comes back to slots that are being gathered already.
        if self.open.contains(&symbol) {
            return Ok(parts);
        }
        if self.open.len() == MAX_DEPTH {
            return Err(self.too_large(&format!("has parts more than {MAX_DEPTH} levels deep")));
        }
        self.open.push(symbol);
        for (at, &index) in self.slots.drafts_of[symbol].iter().enumerate() {
            let draft = &self.resolver.drafts[index];
            let alternative = written.map_or(draft.alternative, |all| &all[at]);
            parts.or(self.alternative(alternative, draft, arguments, base)?);
        }
        self.open.pop();
        if self.slots.is_recursive[symbol.0 as usize] {
            for children in parts.named.values_mut().chain([&mut parts.content]) {
                children.is_many = !children.slots.is_empty();
            }
        }
        Ok(parts)
    }

    fn too_large(&self, fault: &str) -> Box<Diagnostic> {
        Diagnostic::error(format!("the view of this rule {fault}"))
            .at(self.span, "")
            .note("shorthand and `%inline` symbols leave their parts to the rule that holds them")
            .help("move some of them to a nonterminal that is not `%inline`")
            .into()
    }
}

/// What a parameter stands for, and the arguments that this may name in its turn.
fn argument<'w, 'r>(
    name: &str,
    arguments: Option<&Arguments<'w, 'r>>,
) -> Option<(&'r Item<'r>, Option<&'w Arguments<'w, 'r>>)> {
    let Arguments { parameters, items, outer } = *arguments?;
    Some((&items[parameters.iter().position(|binding| binding.parameter == name)?], outer))
}
