//! From the syntax tree of a `.y` file to a [`Spec`].
//!
//! Symbols get provisional numbers as they are met, rules become [`Draft`]s over those, and types
//! are settled once every rule is known. Bison's numbers are given last.

mod actions;
mod checks;
mod contextual;
mod declarations;
#[cfg(feature = "cli")]
pub mod editor;
mod errors;
mod fields;
mod flatten;
mod generics;
mod inference;
mod inline;
mod interface;
mod language;
mod layout;
mod literals;
mod numbering;
mod parts;
mod patterns;
mod references;
mod rules;
mod settings;
mod shorthand;
mod slots;
mod symbols;
#[cfg(test)]
mod tests;
mod token_patterns;
mod tree;
mod types;
mod views;

use super::{Definition, Interface, Layout, Pattern, Rule, Spec, SymbolId};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Span, Warning};
use crate::frontend::code::Code;
use crate::frontend::yacc::{Alternative, Damage, Declaration, File};
use crate::options::{Options, Purpose};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexSet;
use crate::support::index::{IdVec, define_id};
use references::Body;
use settings::Directives;
use shorthand::Expander;
use symbols::Symbols;
use types::Types;

pub fn resolve(
    file: &File,
    options: &Options,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Result<Spec, Failed> {
    if let (Purpose::Rust, Some(span), None) = (purpose, file.foreign, &file.damage) {
        let error = Diagnostic::error("this grammar's code is C, C++, D or Java, not Rust")
            .at(span, "this is not Rust")
            .help("`--tree` ignores the code, and generates a parser that returns a syntax tree")
            .help("`gen check` reports on the grammar as it stands");
        return Err(diagnostics.fail(error));
    }
    let c_type = language::c_type(file);
    let is_foreign = file.foreign.is_some() || (c_type.is_some() && purpose != Purpose::Rust);
    let mut report = Report::new(diagnostics, purpose, is_foreign);
    if let (Purpose::Rust, Some(tag)) = (purpose, c_type) {
        report.push(language::unknown_type(tag));
    }
    report.damage = file.damage.clone();
    let directives = settings::read(file, options, &mut report);
    let built_in = shorthand::built_in(file, directives.settings.top_down)?;
    let mut resolver = Resolver {
        file,
        directives,
        report,
        symbols: Symbols::new(&file.outline),
        starts: Vec::new(),
        patterns: Vec::new(),
        definitions: Vec::new(),
        skip_kinds: Vec::new(),
        layout: None,
        brackets: Vec::new(),
        drafts: Vec::new(),
        scopes: vec![Vec::new()].into(),
        expander: Expander::default(),
        types: Types::new(),
        interface: Interface::default(),
        implicit_int: false,
    };
    let spec = resolver.run(built_in.as_ref());
    diagnostics.absorb(&mut resolver.report.found);
    let mut spec = spec?;
    checks::review(&spec.grammar, diagnostics);
    let written_out = resolver.write_out(&spec.grammar);
    diagnostics.absorb(&mut resolver.report.found);
    spec.grammar = written_out?.unwrap_or(spec.grammar);
    Ok(spec)
}

struct Resolver<'a> {
    file: &'a File<'a>,
    directives: Directives,
    report: Report,
    symbols: Symbols<'a>,
    starts: Vec<SymbolId>,
    patterns: Vec<Pattern>,
    definitions: Vec<Definition>,
    skip_kinds: Vec<Code>,
    layout: Option<Layout>,
    brackets: Vec<[SymbolId; 2]>,
    drafts: Vec<Draft<'a>>,
    /// The arguments of each use of a `%rule`. The first scope has none.
    scopes: IdVec<Scope, Vec<Binding<'a>>>,
    expander: Expander<'a>,
    types: Types,
    interface: Interface,
    implicit_int: bool,
}

define_id!(Scope);

impl Scope {
    const TOP: Self = Self(0);
}

struct Binding<'a> {
    parameter: &'a str,
    symbol: SymbolId,
    /// The argument as the user wrote it.
    spelling: String,
}

/// A rule over provisional symbols, whose action has no types yet.
struct Draft<'a> {
    rule: Rule,
    /// What it is written as. For a mid-rule action, the alternative that holds it.
    alternative: &'a Alternative<'a>,
    body: Option<Body<'a>>,
    scope: Scope,
    source: Source,
}

/// What a rule was written as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Rule,
    MidRule,
    Group,
    Template,
    BuiltIn,
}

impl<'a> Resolver<'a> {
    fn run(&mut self, built_in: Option<&'a File<'a>>) -> Result<Spec, Failed> {
        self.declare_templates(built_in);
        self.declare_symbols();
        self.declare_inline();
        self.lower_rules()?;
        self.check_symbols();
        self.declare_for_errors();
        if self.file.damage.is_some() {
            // A type that was not read would make false faults everywhere.
            return Err(Failed);
        }
        self.check_literals();
        self.declare_contextual();
        self.check_layout_and_brackets();
        self.check_skip_kinds();
        self.check_inline();
        self.declare_flattened();
        self.check_tree();
        let views = self.views();
        self.name_mid_rules();
        let keeps_code = self.report.purpose != Purpose::Tree;
        let (mut params, mut initial_action) = (Vec::new(), None);
        if keeps_code {
            self.assign_types()?;
            self.finish_actions();
            params = self.params();
            initial_action = self.initial_action();
            self.finish_interface(&mut params);
        } else {
            self.patterns.iter_mut().for_each(|pattern| pattern.value = None);
        }
        let grammar = self.number()?;
        Ok(Spec {
            grammar,
            types: std::mem::take(&mut self.types.spellings),
            type_origins: std::mem::take(&mut self.types.origins),
            prologue: if keeps_code { prologue(self.file) } else { Vec::new() },
            epilogue: self.file.epilogue.filter(|_| keeps_code).map(|code| code.to_code()),
            initial_action,
            params,
            interface: std::mem::take(&mut self.interface),
            patterns: std::mem::take(&mut self.patterns),
            definitions: std::mem::take(&mut self.definitions),
            skip_kinds: std::mem::take(&mut self.skip_kinds),
            layout: self.layout,
            brackets: std::mem::take(&mut self.brackets),
            settings: self.directives.settings.clone(),
            views,
            implicit_int: self.implicit_int,
        })
    }
}

fn prologue(file: &File) -> Vec<Code> {
    let blocks = |wanted: bool| {
        file.declarations.iter().filter_map(move |declaration| match declaration {
            Declaration::Prologue { code, top } if *top == wanted => Some(code.to_code()),
            _ => None,
        })
    };
    blocks(true).chain(blocks(false)).collect_vec()
}

/// More faults than a run shows.
const MAX_TOLD: usize = 2000;

/// Collects faults, and decides how much one in the code matters for the purpose at hand.
struct Report {
    found: Diagnostics,
    /// A `%rule` is expanded many times, but each of its faults is told once.
    told: IndexSet<(Span, String)>,
    purpose: Purpose,
    is_foreign: bool,
    damage: Option<Damage>,
    /// Whether there was an error, other than a warning that `-Werror` made one.
    failed: bool,
}

impl Report {
    fn new(diagnostics: &Diagnostics, purpose: Purpose, is_foreign: bool) -> Self {
        let mut found = Diagnostics::default();
        found.policy = diagnostics.policy.clone();
        Self { found, told: Default::default(), purpose, is_foreign, damage: None, failed: false }
    }

    fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.category.is_some_and(|category| !self.found.policy.is_on(category)) {
            return;
        }
        if self.damage.as_ref().is_some_and(|damage| damage.may_cause(&diagnostic)) {
            return;
        }
        self.failed |= diagnostic.category.is_none();
        let span = diagnostic.labels.first().map_or(Span::NOWHERE, |label| label.span);
        if !self.found.is_full() && self.told.insert((span, diagnostic.message.clone())) {
            self.found.push(diagnostic);
        }
    }

    /// Whether so much has been found that looking for hints is wasted.
    fn is_full(&self) -> bool {
        self.found.is_full() || self.told.len() > MAX_TOLD
    }

    fn fail(&mut self, error: Diagnostic) -> Failed {
        self.push(error);
        Failed
    }

    /// A fault in the code that Bison refuses too.
    fn in_code(&mut self, diagnostic: Diagnostic) {
        if self.purpose != Purpose::Tree {
            self.push(diagnostic);
        }
    }

    /// A fault that stops the generation of Rust, and that Bison only warns of.
    fn in_any_language(&mut self, error: Diagnostic) {
        self.in_code_as(Warning::Other, error);
    }

    /// An error where Rust is generated, and otherwise a warning of this category.
    fn in_code_as(&mut self, category: Warning, error: Diagnostic) {
        match self.purpose {
            Purpose::Rust => self.push(error),
            _ => self.in_code(error.into_warning(category)),
        }
    }

    /// A fault only if the code is Rust.
    fn in_rust(&mut self, error: Diagnostic) {
        if !self.is_foreign {
            self.in_any_language(error);
        }
    }
}
