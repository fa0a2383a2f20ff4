//! The symbol table. A token and its alias are one entry.

use super::Scope;
use crate::diagnostics::Span;
use crate::frontend::yacc::{Name, NameKind, Text, character_name, string_value};
use crate::grammar::{Origin, Symbol, SymbolId};
use crate::support::distinct;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;

pub struct Symbols<'a> {
    pub entries: IdVec<SymbolId, Entry<'a>>,
    /// Identifiers, and strings with their quotes. As in Bison, `"\x41"` is not `"A"`.
    by_spelling: IndexMap<&'a str, SymbolId>,
    by_character: IndexMap<char, SymbolId>,
    pub order: Order,
}

/// Which of two places comes first, where the text of an included file stands in that of another.
pub struct Order {
    /// Each declaration and rule with its rank, sorted by place. It is empty for a single file.
    ranks: Vec<(Span, usize)>,
}

impl Order {
    fn new(outline: &[Span]) -> Self {
        let is_joined = outline.iter().any(|span| span.file != outline[0].file);
        Self { ranks: distinct(outline.iter().copied().zip(0..).filter(|_| is_joined)) }
    }

    /// What places are sorted by. [`Span::NOWHERE`] comes last.
    pub fn key(&self, span: Span) -> (usize, Span) {
        let after =
            self.ranks.partition_point(|(it, _)| (it.file, it.start) <= (span.file, span.start));
        let around = self.ranks[..after].last().filter(|(it, _)| it.file == span.file);
        (around.map_or(usize::MAX, |&(_, rank)| rank), span)
    }
}

pub struct Entry<'a> {
    pub symbol: Symbol,
    pub is_token: bool,
    /// Its `%token` or `%nterm`.
    pub declared: Option<Span>,
    pub first_rule: Option<Span>,
    /// Its first use in a right side or in `%start`.
    pub used: Option<Span>,
    /// The first place of its name.
    pub first_mention: Span,
    /// The first place of its string.
    pub alias: Option<Span>,
    pub has_pattern: bool,
    /// Its type as written, and the scope of the parameters in that.
    pub tag: Option<(Text<'a>, Scope)>,
    /// Whether an action reads its value.
    pub is_read: bool,
    /// Whether one of its actions names `$$`.
    pub is_assigned: bool,
}

impl Entry<'_> {
    /// Bison numbers symbols in the order of these places. A name counts where it is first met,
    /// until a declaration or its first rule moves it. A string never moves.
    pub fn place(&self, order: &Order) -> (usize, Span) {
        let key = |span: Option<Span>| span.map(|span| order.key(span));
        let moved = key(self.declared).max(key(self.first_rule));
        let alias = order.key(self.alias.unwrap_or(Span::NOWHERE));
        moved.unwrap_or(order.key(self.first_mention)).min(alias)
    }

    /// Whether the grammar names it, so that a declaration can give it a type.
    pub fn is_named(&self) -> bool {
        matches!(self.symbol.origin, Origin::Written | Origin::BuiltIn)
    }

    /// The name to use in a declaration.
    pub fn spelling(&self) -> String {
        crate::diagnostics::excerpt(self.symbol.identifier.as_ref().unwrap_or(&self.symbol.name))
    }
}

impl<'a> Symbols<'a> {
    pub fn new(outline: &[Span]) -> Self {
        let mut symbols = Self {
            entries: IdVec::new(),
            by_spelling: IndexMap::default(),
            by_character: IndexMap::default(),
            order: Order::new(outline),
        };
        for name in ["$end", "error", "$undefined"] {
            symbols.add(Symbol::new(name, Origin::BuiltIn, Span::NOWHERE), true);
        }
        symbols.entries[SymbolId::END].symbol.code = Some(0);
        symbols.entries[SymbolId::ERROR].symbol.identifier = Some("error".into());
        symbols.by_spelling.extend([
            ("YYEOF", SymbolId::END),
            ("error", SymbolId::ERROR),
            ("YYerror", SymbolId::ERROR),
            ("YYUNDEF", SymbolId::UNDEFINED),
        ]);
        symbols
    }

    pub fn add(&mut self, symbol: Symbol, is_token: bool) -> SymbolId {
        self.entries.push(Entry {
            symbol,
            is_token,
            declared: None,
            first_rule: None,
            used: None,
            first_mention: Span::NOWHERE,
            alias: None,
            has_pattern: false,
            tag: None,
            is_read: false,
            is_assigned: false,
        })
    }

    pub fn find(&self, name: Name<'a>) -> Option<SymbolId> {
        match name.kind {
            NameKind::Character(c) => self.by_character.get(&c).copied(),
            _ => self.by_spelling.get(name.text).copied(),
        }
    }

    /// Makes `name` another spelling of `id`.
    pub fn bind(&mut self, name: Name<'a>, id: SymbolId) {
        match name.kind {
            NameKind::Character(c) => self.by_character.insert(c, id),
            _ => self.by_spelling.insert(name.text, id),
        };
    }

    /// Gives `$end` this name in the place of `YYEOF`.
    pub fn rename_end(&mut self, name: Name<'a>) {
        self.by_spelling.swap_remove("YYEOF");
        self.bind(name, SymbolId::END);
        let symbol = &mut self.entries[SymbolId::END].symbol;
        symbol.name = name.text.into();
        symbol.identifier = Some(name.text.into());
        symbol.span = name.span;
    }

    /// The symbol of this name, which is new if need be.
    pub fn mention(&mut self, name: Name<'a>) -> SymbolId {
        let id = self.find(name).unwrap_or_else(|| self.create(name));
        let entry = &mut self.entries[id];
        let is_before = |a, b| self.order.key(a) < self.order.key(b);
        match name.kind {
            NameKind::String if entry.alias.is_some_and(|span| is_before(span, name.span)) => {}
            NameKind::String => entry.alias = Some(name.span),
            _ if is_before(name.span, entry.first_mention) => entry.first_mention = name.span,
            _ => {}
        }
        id
    }

    fn create(&mut self, name: Name<'a>) -> SymbolId {
        let mut symbol = Symbol::new(name.text, Origin::Written, name.span);
        match name.kind {
            NameKind::Identifier => symbol.identifier = Some(name.text.into()),
            NameKind::String => symbol.literal = Some(string_value(name.text)),
            NameKind::Character(c) => {
                symbol.name = character_name(c, name.text);
                symbol.literal = Some(c.into());
                symbol.code = Some(c as u32).filter(|&code| code < 256);
            }
        }
        let id = self.add(symbol, name.kind != NameKind::Identifier);
        self.bind(name, id);
        id
    }
}
