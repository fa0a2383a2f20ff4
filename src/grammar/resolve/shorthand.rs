//! Expands `x?`, `x*`, `x+`, groups and `%rule`s into plain rules.
//!
//! Equal uses share one symbol, so that they cannot conflict with each other. The new rules come
//! after all written ones, whose numbers therefore do not depend on shorthand.

use super::rules::Head;
use super::{Binding, Resolver, Scope, Source};
use crate::diagnostics::{
    Diagnostic, Diagnostics, Failed, Span, Warning, counted, excerpt, nearest,
};
use crate::frontend::yacc::{self, Alternative, File, Item, ItemKind, Name, Template, Text};
use crate::grammar::{Origin, Symbol, SymbolId};
use crate::options::Purpose;
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use std::collections::VecDeque;
use std::fmt::Write;

/// Lists are left-recursive, so that they take linear time and constant stack.
pub const BUILT_IN: &str = "
%rule option(X) <yy::Option<X>>: %empty { yy::None } | X { yy::Some($1) }
%rule list(X) <yy::Vec<X>>: %empty { yy::Vec::new() } | list(X) X { yy::append(&mut $1, $2); $1 }
%rule nonempty_list(X) <yy::Vec<X>>
    : X { yy::list_of($1) }
    | nonempty_list(X) X { yy::append(&mut $1, $2); $1 }
%rule separated_nonempty_list(SEP, X) <yy::Vec<X>>
    : X { yy::list_of($1) }
    | separated_nonempty_list(SEP, X) SEP X { yy::append(&mut $1, $3); $1 }
%rule separated_list(SEP, X) <yy::Vec<X>>
    : %empty { yy::Vec::new() }
    | separated_nonempty_list(SEP, X)
%rule delimited(OPEN, X, CLOSE) <X>: OPEN X CLOSE { $2 }
%rule preceded(OPEN, X) <X>: OPEN X { $2 }
%rule terminated(X, CLOSE) <X>: X CLOSE { $1 }
%rule pair(X, Y) <(X, Y)>: X Y { ($1, $2) }
%rule separated_pair(X, SEP, Y) <(X, Y)>: X SEP Y { ($1, $3) }
";

pub const TRAILING_BOTTOM_UP: &str = "
%rule trailing_list(SEP, X) <yy::Vec<X>>
    : %empty { yy::Vec::new() }
    | separated_nonempty_list(SEP, X)
    | separated_nonempty_list(SEP, X) SEP
";

/// With one token of lookahead, a top-down parser cannot tell whether an item follows a separator.
/// So these rules choose after the separator. Recursive descent turns them into one loop.
const TRAILING_TOP_DOWN: &str = "
%rule trailing_list(SEP, X) <yy::Vec<X>>
    : %empty { yy::Vec::new() }
    | X <yy::Vec<X>>(%empty { yy::Vec::new() } | SEP trailing_list(SEP, X) { $2 })
      { $2.insert(0, $1); $2 }
";

/// How many `%rule`s may be expanding inside one another.
const MAX_DEPTH: usize = 100;
/// How many symbols shorthand may add.
const MAX_EXPANSIONS: usize = 50_000;
/// How many symbols all rules may hold, counting those that each mid-rule action sees.
const MAX_SIZE: usize = 2_000_000;
/// A longer name is cut short.
const MAX_NAME: usize = 200;

/// The built-in `%rule`s, if the grammar may use one.
pub fn built_in(file: &File, top_down: bool) -> Result<Option<File<'static>>, Failed> {
    let is_shorthand =
        |item: &Item| item.kind.is_symbol() && !matches!(item.kind, ItemKind::Symbol(_));
    let alternatives = file.rules.iter().flat_map(|rules| &rules.alternatives);
    let is_needed = alternatives.flat_map(|alternative| &alternative.items).any(is_shorthand);
    if !is_needed {
        return Ok(None);
    }
    let parse =
        |text| yacc::parse(text, Span::NOWHERE.file, Purpose::Rust, &mut Diagnostics::default());
    let mut built_in = parse(BUILT_IN)?;
    let trailing = parse(if top_down { TRAILING_TOP_DOWN } else { TRAILING_BOTTOM_UP })?;
    built_in.templates.extend(trailing.templates);
    Ok(Some(built_in))
}

#[derive(Default)]
pub struct Expander<'a> {
    templates: Vec<Known<'a>>,
    /// The index of each template, by its name and whether it is built in.
    by_name: IndexMap<(&'a str, bool), usize>,
    instances: IndexMap<(usize, Vec<SymbolId>), SymbolId>,
    groups: IndexMap<GroupKey<'a>, SymbolId>,
    /// How often each name has been given.
    names: IndexMap<String, usize>,
    pending: VecDeque<Pending<'a>>,
    /// The depth and the place of the use being expanded.
    current: Option<(usize, Span)>,
    size: usize,
}

struct Known<'a> {
    template: &'a Template<'a>,
    tag: Option<Text<'a>>,
    /// The place of its name after `%inline`.
    inline: Option<Span>,
    is_used: bool,
}

/// A symbol whose rules are still to be made.
struct Pending<'a> {
    head: Head<'a>,
    alternatives: &'a [Alternative<'a>],
    /// For a group, the symbols of each alternative.
    symbols: Vec<Vec<SymbolId>>,
    depth: usize,
}

impl Expander<'_> {
    pub fn has_template(&self, name: &str) -> bool {
        self.by_name.contains_key(&(name, false)) || self.by_name.contains_key(&(name, true))
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_templates(&mut self, built_in: Option<&'a File<'a>>) {
        let expander = &mut self.expander;
        for template in built_in.into_iter().chain([self.file]).flat_map(|file| &file.templates) {
            let Template { name, parameters, .. } = template;
            let key = (name.text, name.span == Span::NOWHERE);
            let first = expander.by_name.insert(key, expander.templates.len());
            let same_rule = first.map(|first| (expander.templates[first].template.name, *name));
            let same_parameter = parameters.iter().enumerate().find_map(|(index, second)| {
                Some((
                    *parameters[..index].iter().find(|first| first.text == second.text)?,
                    *second,
                ))
            });
            for (first, second) in same_rule.into_iter().chain(same_parameter) {
                let error =
                    Diagnostic::error(format!("`{}` is declared twice", excerpt(first.text)));
                let error = error.at(second.span, "").also(first.span, "the first declaration");
                self.report.push(error.help("rename one of them"));
            }
            expander.templates.push(Known {
                template,
                tag: template.tag,
                inline: None,
                is_used: false,
            });
        }
    }

    /// Applies `%type <tag> name` if it names a `%rule` that has no type.
    pub(super) fn type_template(&mut self, name: Name<'a>, tag: Option<Text<'a>>) -> bool {
        let Some(&index) = self.expander.by_name.get(&(name.text, false)) else { return false };
        let known = &mut self.expander.templates[index];
        let applies = known.tag.is_none();
        known.tag = known.tag.or(tag);
        applies
    }

    /// Whether `name` is a `%rule` of the user's, and not a nonterminal too.
    pub(super) fn is_only_template(&self, name: Name<'a>) -> bool {
        self.expander.by_name.contains_key(&(name.text, false))
            && self.file.rules.iter().all(|rules| rules.lhs.text != name.text)
    }

    /// The symbols that the user's `%rule` of this name has become, in no order.
    pub(super) fn instances_of(&self, name: Name<'a>) -> Vec<SymbolId> {
        let Expander { by_name, instances, .. } = &self.expander;
        let index = by_name.get(&(name.text, false));
        instances.iter().filter(|(key, _)| Some(&key.0) == index).map(|(_, &id)| id).collect_vec()
    }

    /// Applies `%inline name` if it names a `%rule`. A nonterminal hides a built-in one, so that
    /// inlining a `list` of the user's does nothing to `x*`.
    pub(super) fn inline_template(&mut self, name: Name<'a>, is_nonterminal: bool) -> bool {
        let Expander { by_name, templates, .. } = &mut self.expander;
        let built_in = by_name.get(&(name.text, true)).filter(|_| !is_nonterminal);
        let found = by_name.get(&(name.text, false)).or(built_in);
        found.inspect(|&&index| templates[index].inline = Some(name.span)).is_some()
    }

    pub(super) fn bound(&self, name: &str, scope: Scope) -> Option<&Binding<'a>> {
        self.scopes[scope].iter().find(|binding| binding.parameter == name)
    }

    /// The symbol that an item stands for.
    pub(super) fn symbol_of(
        &mut self,
        item: &'a Item<'a>,
        scope: Scope,
    ) -> Result<SymbolId, Failed> {
        match &item.kind {
            ItemKind::Symbol(name) => {
                if let Some(binding) = self.bound(name.text, scope) {
                    return Ok(binding.symbol);
                }
                let id = self.symbols.mention(*name);
                self.symbols.entries[id].used.get_or_insert(name.span);
                Ok(id)
            }
            ItemKind::Repeat(inner, mark) => {
                let name = match mark {
                    '?' => "option",
                    '*' => "list",
                    _ => "nonempty_list",
                };
                let template = self.expander.by_name[&(name, true)];
                self.instance(template, std::slice::from_ref(inner), item, scope)
            }
            ItemKind::Call { name, arguments } => match self.template_for(*name, arguments.len()) {
                Some(template) => self.instance(template, arguments, item, scope),
                None => Ok(self.stand_in(item.span)),
            },
            ItemKind::Group { tag, alternatives } => match sole_item(item) {
                Some(inner) => self.symbol_of(inner, scope),
                None => self.group(item, *tag, alternatives, scope),
            },
            _ => unreachable!("only symbols are asked for"),
        }
    }

    /// A symbol in the place of a faulty use, about which nothing more is said.
    fn stand_in(&mut self, span: Span) -> SymbolId {
        let id = self.symbols.add(Symbol::new("", Origin::Shorthand, span), false);
        self.symbols.entries[id].used = Some(span);
        id
    }

    /// A user's `%rule` hides a built-in one, except from the other built-in ones.
    fn template_for(&mut self, name: Text<'a>, arguments: usize) -> Option<usize> {
        let Expander { by_name, templates, .. } = &mut self.expander;
        let found = by_name.get(&(name.text, name.span == Span::NOWHERE));
        let shown = excerpt(name.text);
        let Some(&index) = found.or(by_name.get(&(name.text, true))) else {
            let names = templates.iter().take(1000).map(|known| known.template.name.text);
            let near = (!self.report.found.is_full()).then(|| nearest(name.text, names))?;
            let error = Diagnostic::error(format!("`{shown}` is no rule with parameters"))
                .at(name.span, "");
            self.report.push(match near {
                Some(near) => error.did_you_mean(name.span, near),
                None => error
                    .help(format!("declare it with `%rule`, or write `{shown} (…)` for a group")),
            });
            return None;
        };
        templates[index].is_used = true;
        let parameters = &templates[index].template.parameters;
        if parameters.len() == arguments {
            return Some(index);
        }
        let wanted = counted(parameters.len(), "argument");
        let list = parameters.iter().map(|parameter| parameter.text).collect_vec().join(", ");
        let message = format!("`{shown}` takes {wanted}, not {arguments}");
        let help = format!("write `{shown}({list})`");
        self.report.push(Diagnostic::error(message).at(name.span, "").help(help));
        None
    }

    fn instance(
        &mut self,
        index: usize,
        arguments: &'a [Item<'a>],
        item: &'a Item<'a>,
        scope: Scope,
    ) -> Result<SymbolId, Failed> {
        let symbols = arguments.iter().map(|argument| self.symbol_of(argument, scope));
        let key = (index, symbols.collect::<Result<Vec<_>, _>>()?);
        if let Some(&id) = self.expander.instances.get(&key) {
            return Ok(id);
        }
        let Known { template, tag, inline, .. } = self.expander.templates[index];
        let bindings = template.parameters.iter().zip(&key.1).zip(arguments);
        let bindings = bindings.map(|((parameter, &symbol), argument)| Binding {
            parameter: parameter.text,
            symbol,
            spelling: self.spelling(argument, scope),
        });
        let bindings = bindings.collect_vec();
        self.spend(arguments.len() * 8, item.span)?;
        let inner = self.scopes.push(bindings);
        let name = template.name.text;
        let (source, origin) = match name {
            _ if template.name.span != Span::NOWHERE => (Source::Template, Origin::Shorthand),
            "list" | "nonempty_list" | "separated_nonempty_list" => {
                (Source::BuiltIn, Origin::Repetition)
            }
            _ => (Source::BuiltIn, Origin::Shorthand),
        };
        let lhs = self.new_symbol(item, scope, origin)?;
        let entry = &mut self.symbols.entries[lhs];
        entry.tag = tag.map(|tag| (tag, inner));
        (entry.symbol.is_built_in, entry.symbol.inline) = (source == Source::BuiltIn, inline);
        self.expander.instances.insert(key, lhs);
        self.postpone(Head { lhs, name, scope: inner, source }, &template.alternatives, Vec::new());
        Ok(lhs)
    }

    fn group(
        &mut self,
        item: &'a Item<'a>,
        tag: Option<Text<'a>>,
        alternatives: &'a [Alternative<'a>],
        scope: Scope,
    ) -> Result<SymbolId, Failed> {
        let symbols = alternatives.iter().map(|alternative| self.symbols_of(alternative, scope));
        let symbols = symbols.collect::<Result<Vec<_>, _>>()?;
        let key = group_key(tag, alternatives, &symbols, scope);
        self.spend(key.size(), item.span)?;
        if let Some(&id) = self.expander.groups.get(&key) {
            return Ok(id);
        }
        let lhs = self.new_symbol(item, scope, Origin::Shorthand)?;
        self.symbols.entries[lhs].tag = tag.map(|tag| (tag, scope));
        self.expander.groups.insert(key, lhs);
        self.postpone(Head { lhs, name: "", scope, source: Source::Group }, alternatives, symbols);
        Ok(lhs)
    }

    fn new_symbol(
        &mut self,
        item: &Item,
        scope: Scope,
        origin: Origin,
    ) -> Result<SymbolId, Failed> {
        let (depth, outer) = self.expander.current.unwrap_or((0, item.span));
        let span = if item.span == Span::NOWHERE { outer } else { item.span };
        let count = self.expander.instances.len() + self.expander.groups.len();
        if depth >= MAX_DEPTH || count >= MAX_EXPANSIONS {
            let limit = match depth {
                MAX_DEPTH.. => format!("{MAX_DEPTH} levels"),
                _ => format!("{MAX_EXPANSIONS} symbols"),
            };
            let error = Diagnostic::error("the expansion of this shorthand does not end")
                .at(span, format!("stopped after {limit}"))
                .help("a `%rule` that uses itself must pass on its parameters, not larger ones");
            return Err(self.report.fail(error));
        }
        let mut name = self.spelling(item, scope);
        let uses = self.expander.names.entry(name.clone()).or_insert(0);
        *uses += 1;
        if *uses > 1 {
            let _ = write!(name, "#{uses}");
        }
        Ok(self.symbols.add(Symbol::new(name, origin, span), false))
    }

    fn postpone(
        &mut self,
        head: Head<'a>,
        alternatives: &'a [Alternative<'a>],
        symbols: Vec<Vec<SymbolId>>,
    ) {
        let depth = self.expander.current.map_or(0, |(depth, _)| depth) + 1;
        self.expander.pending.push_back(Pending { head, alternatives, symbols, depth });
    }

    pub(super) fn expand_shorthand(&mut self) -> Result<(), Failed> {
        while let Some(Pending { head, alternatives, symbols, depth }) =
            self.expander.pending.pop_front()
        {
            self.expander.current = Some((depth, self.symbols.entries[head.lhs].symbol.span));
            let mut known = symbols.into_iter();
            for alternative in alternatives {
                let symbols =
                    known.next().map_or_else(|| self.symbols_of(alternative, head.scope), Ok)?;
                self.lower(head, alternative, &symbols)?;
            }
        }
        for Known { template, is_used, .. } in &self.expander.templates {
            if !is_used && template.name.span != Span::NOWHERE {
                let message = format!("`{}` is never used", excerpt(template.name.text));
                let warning =
                    Diagnostic::warning(Warning::Other, message).at(template.name.span, "");
                self.report.push(warning.help("use it in a rule, or remove it"));
            }
        }
        Ok(())
    }

    /// Counts towards the size of the expanded grammar.
    pub(super) fn spend(&mut self, size: usize, span: Span) -> Result<(), Failed> {
        self.expander.size += size;
        if self.expander.size <= MAX_SIZE {
            return Ok(());
        }
        let error = Diagnostic::error(format!("the rules expand to more than {MAX_SIZE} symbols"));
        let help = "look for a `%rule` that uses itself with ever larger arguments";
        Err(self.report.fail(error.at(span, "stopped here").help(help)))
    }

    /// An item as the user wrote it, with arguments for parameters and without actions.
    fn spelling(&self, item: &Item, scope: Scope) -> String {
        let mut text = match &item.kind {
            ItemKind::Symbol(name) => {
                self.bound(name.text, scope).map_or(name.text, |binding| &binding.spelling).into()
            }
            ItemKind::Repeat(inner, mark) => format!("{}{mark}", self.spelling(inner, scope)),
            ItemKind::Call { name, arguments } => {
                format!("{}({})", name.text, self.spellings(arguments, ", ", scope))
            }
            ItemKind::Group { alternatives, .. } => match sole_item(item) {
                Some(inner) => self.spelling(inner, scope),
                None => {
                    let each =
                        alternatives.iter().map(|one| self.spellings(&one.items, " ", scope));
                    format!("({})", each.take(MAX_NAME).collect_vec().join(" | "))
                }
            },
            _ => "%empty".into(),
        };
        if let Some((cut, _)) = text.char_indices().nth(MAX_NAME) {
            text.replace_range(cut.., "…");
        }
        text
    }

    fn spellings(&self, items: &[Item], separator: &str, scope: Scope) -> String {
        let shown = items
            .iter()
            .filter(|item| item.kind.is_symbol() || matches!(item.kind, ItemKind::Empty));
        shown.take(MAX_NAME).map(|item| self.spelling(item, scope)).collect_vec().join(separator)
    }
}

/// The symbol in a group that holds nothing else.
pub fn sole_item<'i, 'a>(group: &'i Item<'a>) -> Option<&'i Item<'a>> {
    let ItemKind::Group { tag: None, alternatives } = &group.kind else { return None };
    let [Alternative { items, .. }] = &alternatives[..] else { return None };
    items.first().filter(|item| items.len() == 1 && item.kind.is_symbol())
}

/// Equal for groups that expand to the same rules.
#[derive(PartialEq, Eq, Hash)]
struct GroupKey<'a> {
    tag: Option<(&'a str, Scope)>,
    symbols: Vec<Vec<SymbolId>>,
    /// For each alternative that is more than its symbols: its number, its scope and its items.
    details: Vec<(usize, Scope, Vec<ItemKey<'a>>)>,
}

impl GroupKey<'_> {
    /// The work of hashing it, where a symbol or 16 bytes of code count as one.
    fn size(&self) -> usize {
        let mut size = self.symbols.iter().map(Vec::len).sum::<usize>();
        for item in self.details.iter().flat_map(|detail| &detail.2) {
            size += if let ItemKey::Action { code, .. } = item { code.len() / 16 } else { 0 };
        }
        size
    }
}

#[derive(PartialEq, Eq, Hash)]
enum ItemKey<'a> {
    Symbol {
        label: Option<&'a str>,
    },
    Action {
        code: &'a str,
        predicate: bool,
    },
    Prec(&'a str),
    /// Anything else is equal only to itself.
    At(Span),
}

fn group_key<'a>(
    tag: Option<Text<'a>>,
    alternatives: &[Alternative<'a>],
    symbols: &[Vec<SymbolId>],
    scope: Scope,
) -> GroupKey<'a> {
    let key = |item: &Item<'a>| match &item.kind {
        ItemKind::Action { code, tag: None, predicate } => {
            ItemKey::Action { code: code.text.trim(), predicate: *predicate }
        }
        ItemKind::Prec(name) => ItemKey::Prec(name.text),
        kind if kind.is_symbol() => ItemKey::Symbol { label: item.label.map(|label| label.text) },
        _ => ItemKey::At(item.span),
    };
    let mut details = Vec::new();
    for (index, Alternative { items, .. }) in alternatives.iter().enumerate() {
        if !items.iter().all(|item| item.kind.is_symbol() || matches!(item.kind, ItemKind::Empty)) {
            details.push((index, scope, items.iter().map(key).collect_vec()));
        }
    }
    GroupKey { tag: tag.map(|tag| (tag.text, scope)), symbols: symbols.to_vec(), details }
}
