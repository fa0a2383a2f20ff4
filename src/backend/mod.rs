//! From tables and actions to Rust source.
//!
//! A [`Unit`] is what all engines know of a grammar. Each part of the backend adds its code to a
//! section of a [`File`], which is printed once. Whatever is not public has a name that starts with
//! `yy`, as `mod yy_runtime` does. `mod yy` has the newer public names, and privately re-exports that
//! runtime. Users' code stays at the top level, so that its paths mean what they say.

mod actions;
pub mod ascent;
mod errors;
mod file;
mod interface;
pub mod lexer;
mod ll;
mod lr;
pub mod names;
mod runtime;
mod scope;
pub mod source_map;
mod trace;
mod tree;
mod types;
mod writer;

pub use actions::borrows::reaches_under_a_rule;
pub use ascent::Ascent;
pub use errors::ErrorTables;
pub use file::File;
pub use lr::effects::Effects;

use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostics, Failed};
use crate::grammar::{Spec, SymbolId, TypeId};
use crate::lexer::Scanner;
use crate::options::Options;
use crate::tables::ParserTables;
use actions::Actions;
use interface::tokens::Tokens;
use interface::{api, own_tokens, reports, tokens};
use runtime::Feature;
use types::Types;
use types::generics::Scopes;

const DEFAULT_MAX_DEPTH: usize = 1_000_000;

/// A grammar that is ready to be written, whatever the algorithm.
pub struct Unit<'a> {
    spec: &'a Spec,
    scanner: Option<&'a Scanner>,
    options: &'a Options,
    types: Types,
    generics: Scopes,
    tokens: Tokens,
    actions: Actions,
    /// Whether values are kept on the stack. A parser that builds a tree keeps those of its tokens
    /// only if some action uses one.
    keeps_values: bool,
    /// The states as code, if they are to be that too.
    pub ascent: Option<Ascent>,
}

/// The part of a parser that depends on its algorithm.
pub enum Engine<'a> {
    /// Shift-reduce, with a graph of stacks if the tables have conflicts.
    Tables(&'a ParserTables, &'a Effects, Option<&'a ErrorTables>),
    Descent,
}

impl<'a> Unit<'a> {
    /// Refuses what could not compile. The automaton is needed only if an action
    /// [`reaches_under_a_rule`].
    pub fn new(
        spec: &'a Spec,
        scanner: Option<&'a Scanner>,
        automaton: Option<&Automaton>,
        options: &'a Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        scope::check(spec, scanner, diagnostics)?;
        let types = Types::of(spec);
        let actions = Actions::new(spec, &types, automaton, diagnostics)?;
        let (generics, tokens) = (Scopes::of(spec), Tokens::of(spec));
        let reads = |call: &actions::Call| !call.owned.is_empty() || !call.borrowed.is_empty();
        let keeps_values = !spec.settings.tree || actions.calls().any(reads);
        Ok(Self {
            spec,
            scanner,
            options,
            types,
            generics,
            tokens,
            actions,
            keeps_values,
            ascent: None,
        })
    }

    /// The most symbols on a shift-reduce parser's stack.
    fn max_depth(&self) -> usize {
        self.spec.settings.max_depth.unwrap_or(DEFAULT_MAX_DEPTH).clamp(1, u32::MAX as usize)
    }

    /// The types that have a stack.
    fn stacked_types(&self) -> Vec<TypeId> {
        if self.keeps_values { self.spec.value_types() } else { Vec::new() }
    }

    /// The type of a symbol's value on the stack.
    fn stacked_type(&self, symbol: SymbolId) -> TypeId {
        if self.keeps_values { self.spec.grammar.symbols[symbol].ty } else { TypeId::UNIT }
    }

    /// The type that a parse of this start symbol gives.
    fn result_type(&self, start: SymbolId) -> &str {
        let ty = self.spec.grammar.symbols[start].ty;
        if self.spec.settings.tree { "Tree" } else { self.types.name(ty) }
    }

    /// Whether every symbol on the stack has its span.
    fn tracks_spans(&self) -> bool {
        self.spec.settings.tree || self.actions.use_spans()
    }
}

/// The whole file for a grammar.
pub fn parser(unit: &Unit, engine: &Engine) -> File {
    let mut file = File::new(&unit.spec.prologue, unit.spec.epilogue.as_ref(), Some(unit.spec));
    api::functions(unit, &mut file);
    tokens::items(unit, &mut file);
    errors::closing(unit, &mut file);
    if unit.spec.settings.tree {
        tree::items(unit, &mut file);
    }
    file.user_code.paragraph(file::generated(&unit.types.aliases));
    file.user_code.paragraph(&unit.actions.functions);
    if unit.actions.use_lists {
        file.features.add(Feature::Lists);
    }
    file.features.add_if(unit.actions.ask_types, Feature::Tail);
    own_tokens::classifier(unit, &mut file);
    reports::items(unit, &mut file);
    if unit.generics.all.has_types() {
        file.machinery.paragraph(unit.generics.all.marker("YyGenerics"));
    }
    match engine {
        Engine::Tables(tables, effects, errors) => {
            if let Some(errors) = errors {
                errors::guidance(unit, errors, &tables.packed, &mut file);
            }
            lr::engine(unit, tables, effects, &mut file)
        }
        Engine::Descent => ll::engine(unit, &mut file),
    }
    if let Some(scanner) = unit.scanner {
        lexer::for_parser(unit, scanner, &mut file);
    }
    runtime::for_parser(&mut file);
    file
}
