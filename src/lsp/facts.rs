//! What is known of a grammar's symbols once it is free of errors.

use crate::analysis::sets::Sets;
use crate::diagnostics::Span;
use crate::frontend::yacc::{self, Declaration};
use crate::grammar::resolve::resolve;
use crate::grammar::{Origin, Spec, SymbolId, TypeId};
use crate::interpret::sample::Sizes;
use crate::options::Purpose;
use crate::pipeline::{Job, Unsaved};
use crate::support::files;
use crate::support::hash::HashMap;
use crate::support::index::Id;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A longer example teaches nothing, and some grammars have only exponential ones.
const MAX_EXAMPLE: usize = 60;
const MAX_STEPS: usize = 10_000;

pub struct Facts {
    /// The workspace's revision that these are from. Places are valid only in that revision, while
    /// names can be looked up in later ones too.
    pub revision: u64,
    pub spec: Spec,
    sets: Sets,
    sizes: Sizes,
    /// By [`FileId`](crate::diagnostics::FileId).
    paths: Vec<PathBuf>,
    by_name: HashMap<String, SymbolId>,
    is_rust: bool,
}

/// The grammar, and whether its code is Rust. If there is none, `job` has the reason.
pub fn read(job: &mut Job, main: &Path) -> Option<(Spec, bool)> {
    let file = job.read_source(main).ok()?;
    let parts = job.grammar_parts(file, Purpose::Inspect);
    let Job { sources, options, diagnostics, .. } = job;
    diagnostics.check().ok()?;
    let mut syntax =
        yacc::lower(&parts.list, &|file| &sources.files[file].text, diagnostics).ok()?;
    // The user asks about the grammar as it is written, so `%inline` is ignored.
    syntax.declarations.retain(|one| !matches!(one, Declaration::Inline(_)));
    let spec = resolve(&syntax, options, Purpose::Inspect, diagnostics).ok()?;
    Some((spec, parts.list.iter().all(|part| part.tree.evidence.foreign().is_none())))
}

impl Facts {
    pub fn of(main: &Path, unsaved: Unsaved, revision: u64) -> Option<Self> {
        let mut job = Job::default();
        job.editor.unsaved = unsaved;
        let (spec, is_rust) = read(&mut job, main)?;
        let mut by_name = HashMap::default();
        for (id, symbol) in spec.grammar.symbols.entries() {
            by_name.extend(
                symbol.identifier.iter().chain([&symbol.name]).map(|name| (name.clone(), id)),
            );
        }
        Some(Self {
            revision,
            sets: Sets::new(&spec.grammar),
            sizes: Sizes::new(&spec.grammar),
            paths: job.sources.files.iter().map(|file| files::resolve(&file.path)).collect(),
            by_name,
            is_rust,
            spec,
        })
    }

    /// Finds a symbol by its name, by its alias, or by the way reports spell its shorthand.
    pub fn named(&self, name: &str) -> Option<SymbolId> {
        self.by_name.get(name).copied()
    }

    /// The symbol that an item of a right side became. In a `%rule` it may have become several, and
    /// then the result is `None`.
    pub fn written_at(&self, path: &Path, range: &Range<usize>) -> Option<SymbolId> {
        let is_there = |span: Span| {
            span.range() == *range
                && self.paths.get(span.file.index()).is_some_and(|own| own == path)
        };
        let rules = self.spec.grammar.rules.iter();
        let uses = rules.flat_map(|rule| rule.occurrences.iter().zip(&rule.rhs));
        let mut symbols = uses.filter(|(place, _)| is_there(place.span)).map(|(_, &symbol)| symbol);
        symbols.next().filter(|&first| symbols.all(|other| other == first))
    }

    /// `None` if it has no value.
    pub fn type_of(&self, id: SymbolId) -> Option<String> {
        let symbol = &self.spec.grammar.symbols[id];
        if !self.is_rust && symbol.origin != Origin::Shorthand {
            return symbol.tag.clone();
        }
        (symbol.ty != TypeId::UNIT).then(|| self.spec.types[symbol.ty].replace("yy::", ""))
    }

    /// The tokens that can begin a useful nonterminal, and whether it can be empty.
    pub fn first(&self, id: SymbolId) -> Option<(Vec<SymbolId>, bool)> {
        let is_useful = id.index() < self.spec.grammar.symbol_count();
        is_useful.then(|| (self.sets.first[id].iter().collect(), self.sets.nullable[id]))
    }

    /// The tokens of a shortest sentence of a useful nonterminal, without `error`.
    pub fn example(&self, id: SymbolId) -> Option<Vec<SymbolId>> {
        let grammar = &self.spec.grammar;
        if id.index() >= grammar.symbol_count() || self.sizes.shortest[id] > MAX_EXAMPLE {
            return None;
        }
        let (mut tokens, mut pending) = (Vec::new(), vec![id]);
        for _ in 0..MAX_STEPS {
            match pending.pop() {
                None => return Some(tokens),
                Some(token) if grammar.is_token(token) => tokens.push(token),
                Some(empty) if self.sizes.shortest[empty] == 0 => {}
                Some(symbol) => pending
                    .extend(grammar.rules[*self.sizes.rules[symbol].first()?].rhs.iter().rev()),
            }
        }
        None
    }
}
