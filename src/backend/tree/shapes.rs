//! The numbers by which a tree knows its nodes, and what each rule does to it.

use crate::backend::Unit;
use crate::backend::writer::{Rust, rust};
use crate::grammar::{Rule, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::{Id, IdVec};

/// A *shape* is a token, or a nonterminal with one of its `%as` names.
pub struct Shapes {
    /// For each nonterminal that has nodes, its first shape, and else 0.
    firsts: IdVec<SymbolId, u32>,
    /// Each shape's `NodeKind`, and the number of its name.
    all: Vec<(String, u32)>,
}

impl Shapes {
    pub fn of(unit: &Unit) -> Self {
        let grammar = &unit.spec.grammar;
        let mut all = vec![("Error".to_owned(), 0); grammar.tokens().count()];
        all[SymbolId::END.index()].0 = "Token(TokenKind::EndOfInput)".into();
        for token in &unit.tokens.public {
            all[token.index()].0 =
                format!("Token(TokenKind::{})", unit.tokens.variants[token.index()]);
        }
        let mut last_names = IdVec::filled(0, grammar.symbols.len());
        for rule in grammar.rule_ids().map(|id| &grammar.rules[id]) {
            let last = &mut last_names[grammar.node_symbol(rule.lhs)];
            *last = rule.variant.max(*last);
        }
        let mut firsts = IdVec::filled(0, grammar.symbols.len());
        for (symbol, kind) in super::variants(unit).entries() {
            let Some(kind) = kind else { continue };
            firsts[symbol] = all.len() as u32;
            all.push_all((0..=last_names[symbol]).map(|name| (kind.clone(), name)));
        }
        for symbol in grammar.nonterminals() {
            firsts[symbol] = firsts[grammar.node_symbol(symbol)];
        }
        Self { firsts, all }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The entries of `SHAPES`.
    pub fn table(&self) -> Rust {
        Rust::lines(self.all.iter().map(|(kind, name)| format!("(NodeKind::{kind}, {name}),")))
    }

    pub fn growth(&self, rule: &Rule) -> Growth {
        let offsets = rule.occurrences.iter().map(|occurrence| occurrence.offset);
        let first = self.firsts[rule.lhs];
        Growth {
            shape: if first == 0 || rule.is_passing { 0 } else { first + rule.variant },
            len: rule.rhs.len(),
            offsets: offsets.skip_while(|&offset| offset == 0).collect_vec(),
        }
    }
}

/// What reducing a rule does to the tree.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Growth {
    /// 0 if the rule has no node.
    shape: u32,
    len: usize,
    /// The offsets of the symbols' slots, from the first that is not 0.
    offsets: Vec<u32>,
}

impl Growth {
    const NOTHING: &Self = &Self { shape: 0, len: 1, offsets: Vec::new() };

    /// Whether the rule only passes its one symbol on.
    pub fn is_nothing(&self) -> bool {
        self == Self::NOTHING
    }

    /// The calls on `builder`, a `yy::TreeBuilder`, for a rule at `span`.
    pub fn code(&self, builder: &str, span: &str) -> Rust {
        let Self { shape, len, offsets } = self;
        let mut code = place(builder, offsets);
        code.word(rust!("«builder».reduce(«shape», «len», «span»);", builder, shape, len, span));
        code
    }

    /// The same where the states are code.
    pub fn code_in_states(&self) -> Rust {
        let Self { shape, len, offsets } = self;
        let mut code = place("yy_m", offsets);
        code.word((*shape, *len).ne(&(0, 1)).then(|| format!("yy_m.add_rule({shape}, {len});")));
        code
    }

    /// A `yy::Growth`, for the reduction with this key.
    pub fn entry(growth: Option<&Self>, key: u64) -> String {
        let Self { shape, len, offsets } = growth.unwrap_or(Self::NOTHING);
        format!("yy::Growth {{ shape: {shape}, len: {len}, offsets: &{offsets:?}, key: {key:#x} }}")
    }
}

/// The call that adds `offsets` to the slots of the top symbols, if that changes any.
pub fn place(builder: &str, offsets: &[u32]) -> Rust {
    match offsets.iter().any(|&offset| offset != 0) {
        true => rust!("«builder».place(&[«offsets»]);", builder, offsets = Rust::list(offsets)),
        false => Rust::new(),
    }
}
