//! The names in a `.y` file.

use super::{Index, Mention, Namespace, Reference, RightSide, Role, Slot};
use crate::frontend::code::{Language, Pieces};
use crate::frontend::yacc::{
    self, Alternative, Class, Declaration, Item, ItemKind, Kind, Name, NameKind, Node, NodeKind,
    Text, Tree,
};
use crate::grammar::resolve::editor;
use std::ops::Range;

pub fn index(tree: &Tree, text: &str) -> Index {
    let file = yacc::lower_alone(tree, text);
    let mut indexer = Indexer { index: Index::default(), tree, text, parameters: None };
    file.declarations.iter().for_each(|declaration| indexer.declaration(declaration));
    for rules in &file.rules {
        let mut name = indexer.symbol(rules.lhs, Role::Defines);
        let range = name.range.clone();
        if let Some(label) = rules.label {
            name = indexer.local(label, extent(range.start, &rules.alternatives));
        }
        indexer.alternatives(&rules.alternatives, &Slot::new(range, Some(name), None));
    }
    for template in &file.templates {
        let name = indexer.add(template.name.span.range(), Namespace::Template, Role::Defines);
        let start = template
            .tag
            .map_or(name.range.start, |tag| name.range.start.min(tag.span.range().start));
        let scope = extent(start, &template.alternatives);
        template.parameters.iter().for_each(|&one| _ = indexer.local(one, scope.clone()));
        indexer.parameters = Some((template.parameters.clone(), scope));
        template.tag.inspect(|&tag| indexer.parameters_in(tag));
        indexer.alternatives(
            &template.alternatives,
            &Slot::new(name.range.clone(), Some(name), template.tag),
        );
    }
    for regex in tree.tokens.iter().filter(|token| token.kind == Kind::Regex) {
        let start = regex.inner().start;
        for name in yacc::definition_uses(&text[regex.inner()]) {
            indexer.add(start + name.start..start + name.end, Namespace::Definition, Role::Uses);
        }
    }
    indexer.skipped(tree.root());
    indexer.index
}

/// From `start` to the end of the last alternative.
fn extent(start: usize, alternatives: &[Alternative]) -> Range<usize> {
    let end = |last: &Alternative| match last.items.last() {
        Some(item) => item.label.map_or(item.span, |label| label.span).end,
        None => last.opener.end,
    };
    start..alternatives.last().map_or(start, |last| end(last) as usize)
}

impl Slot {
    fn new(range: Range<usize>, name: Option<Mention>, tag: Option<Text>) -> Self {
        Self { range, name, tag: tag.map(|tag| tag.span.range()), is_action: false }
    }
}

struct Indexer<'a> {
    index: Index,
    tree: &'a Tree,
    text: &'a str,
    /// The parameters of the `%rule` that is being read, and the bytes of that `%rule`.
    parameters: Option<(Vec<Text<'a>>, Range<usize>)>,
}

impl<'a> Indexer<'a> {
    fn add(&mut self, range: Range<usize>, namespace: Namespace, role: Role) -> Mention {
        let mention = Mention { range, namespace, role };
        self.index.mentions.push(mention.clone());
        mention
    }

    fn local(&mut self, name: Text, scope: Range<usize>) -> Mention {
        self.add(name.span.range(), Namespace::Local(scope), Role::Defines)
    }

    fn parameter(&self, name: &str) -> Option<Namespace> {
        let (parameters, scope) = self.parameters.as_ref()?;
        parameters.iter().any(|one| one.text == name).then(|| Namespace::Local(scope.clone()))
    }

    fn symbol(&mut self, name: Name, role: Role) -> Mention {
        let namespace = match name.kind {
            NameKind::Character(c) => Namespace::Character(c),
            _ => self.parameter(name.text).unwrap_or(Namespace::Symbol),
        };
        self.add(name.span.range(), namespace, role)
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Symbols(class, list) => {
                let role = match class {
                    Class::Token => Role::DeclaresToken,
                    Class::Type | Class::Nonterminal => Role::Describes,
                    Class::Mention => Role::Uses,
                    _ => Role::Ranks,
                };
                for declared in list {
                    let name = self.symbol(declared.name, role).range;
                    if let Some(alias) = declared.alias {
                        let alias = self.symbol(alias, Role::Uses).range;
                        self.index.aliases.push((name.clone(), alias));
                    }
                    self.index.types.extend(declared.tag.map(|tag| (name, tag.span.range())));
                    self.index.has_patterns |= !declared.patterns.is_empty();
                }
            }
            Declaration::Start(names)
            | Declaration::Inline(names)
            | Declaration::Flatten(names)
            | Declaration::Brackets(names)
            | Declaration::Contextual(names) => {
                names.iter().for_each(|&name| _ = self.symbol(name, Role::Uses))
            }
            Declaration::Layout(names, _) => {
                names.iter().for_each(|&name| _ = self.symbol(name, Role::Ranks))
            }
            Declaration::Missing { token, .. } => _ = self.symbol(*token, Role::Uses),
            Declaration::Pattern { name, .. } => {
                _ = self.add(name.span.range(), Namespace::Definition, Role::Defines)
            }
            Declaration::SkipKind(name) => {
                _ = self.add(name.span.range(), Namespace::Skipped, Role::Defines)
            }
            Declaration::Skip { .. } => self.index.has_patterns = true,
            Declaration::Define { name, value: Some(value) } if name.text == "api.token.prefix" => {
                self.index.token_prefix = value.text.text.trim().into()
            }
            _ => {}
        }
    }

    fn alternatives(&mut self, alternatives: &'a [Alternative<'a>], left: &Slot) {
        for alternative in alternatives {
            let scope =
                extent(alternative.opener.start as usize, std::slice::from_ref(alternative));
            let items = alternative.items.iter();
            let slots = Vec::from_iter(items.filter_map(|item| self.item(item, &scope)));
            if slots.iter().any(|slot| slot.is_action) {
                self.references(alternative, RightSide { left: left.clone(), slots });
            }
        }
    }

    /// The slot of an item that has a position. `scope` is its alternative.
    fn item(&mut self, item: &'a Item<'a>, scope: &Range<usize>) -> Option<Slot> {
        let mut slot = Slot::new(item.span.range(), None, None);
        match &item.kind {
            ItemKind::Symbol(name) => {
                let mention = self.symbol(*name, Role::Uses);
                slot.name = Some(mention).filter(|_| name.kind == NameKind::Identifier);
            }
            ItemKind::Action { tag, .. } => {
                slot = Slot { is_action: true, ..Slot::new(slot.range, None, *tag) };
                tag.inspect(|&tag| self.parameters_in(tag));
            }
            ItemKind::Group { tag, alternatives } => {
                slot = Slot::new(slot.range, None, *tag);
                tag.inspect(|&tag| self.parameters_in(tag));
                self.alternatives(alternatives, &slot);
            }
            ItemKind::Call { name, arguments } => {
                slot.name = Some(self.add(name.span.range(), Namespace::Template, Role::Uses));
                arguments.iter().for_each(|argument| _ = self.item(argument, scope));
            }
            ItemKind::Repeat(inner, _) => slot.name = self.item(inner, scope)?.name,
            ItemKind::Prec(name) => {
                self.symbol(*name, Role::Uses);
                return None;
            }
            _ => return None,
        }
        if let Some(label) = item.label {
            slot.name = Some(self.local(label, scope.clone()));
        }
        Some(slot)
    }

    /// In the type of a `%rule`, a parameter stands for its argument's type.
    fn parameters_in(&mut self, tag: Text) {
        for (_, range) in Pieces::new(tag.text, 0, Language::Rust) {
            if let Some(namespace) = self.parameter(&tag.text[range.clone()]) {
                self.add(tag.span.part(range).range(), namespace, Role::Uses);
            }
        }
    }

    fn references(&mut self, alternative: &'a Alternative<'a>, side: RightSide) {
        let name =
            |slot: &Slot| slot.name.as_ref().map_or("", |name| &self.text[name.range.clone()]);
        for editor::Located { written, position, is_field } in
            editor::references(name(&side.left), alternative, self.tree.language)
        {
            let index = position.checked_sub(1);
            let slot = index.map_or(&side.left, |index| &side.slots[index]);
            let range = written.span.range();
            let bare = written.text.strip_suffix(']').unwrap_or(written.text);
            let is_by_name = bare
                .strip_suffix(name(slot))
                .is_some_and(|rest| rest.ends_with(['$', '@', '>', '[']));
            if let Some(named) = slot.name.as_ref().filter(|_| is_by_name) {
                let end = range.start + bare.len();
                let namespace = named.namespace.clone();
                self.index.mentions.push(Mention {
                    range: end - named.range.len()..end,
                    namespace,
                    role: Role::InAction,
                });
            }
            self.index.references.push(Reference {
                range,
                side: self.index.sides.len(),
                slot: index,
                is_field,
            });
        }
        self.index.sides.push(side);
    }

    /// A name that an error kept from being read is most likely a symbol.
    fn skipped(&mut self, node: Node) {
        for child in node.children() {
            match child.kind() {
                NodeKind::Error => {
                    for token in child.tokens().filter(|token| token.kind == Kind::Identifier) {
                        self.add(token.range(), Namespace::Symbol, Role::Uses);
                    }
                }
                NodeKind::Rule | NodeKind::Template | NodeKind::Alternative => self.skipped(child),
                _ => {}
            }
        }
    }
}
