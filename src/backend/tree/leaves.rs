//! `LeafKind`, and how a tree learns from the lexer what lies between its tokens.

use super::{Shapes, is_reusable, reparse};
use crate::backend::runtime::{Feature, Features};
use crate::backend::writer::{Rust, rust, string};
use crate::backend::{File, Unit, names};
use crate::grammar::Symbol;
use crate::support;
use crate::support::collect::CollectVec;

/// Adds `mod yy_kinds`. Its `LeafKind` is public only if the grammar asks, by `%tree` or a named `%skip`.
pub(super) fn kinds(unit: &Unit, file: &mut File) {
    let of_patterns = unit.spec.patterns.iter().filter_map(|pattern| pattern.name.as_deref());
    let of_scanner = unit.spec.skip_kinds.iter().map(|kind| kind.text.as_str());
    let distinct = support::distinct(of_patterns.chain(of_scanner));
    let symbols: Vec<Symbol> = distinct.iter().map(|name| names::symbol(name)).collect_vec();
    let variants = names::identifiers(symbols.iter(), &["Token", "Skipped", "Dropped"]);
    let (mut declared, mut name_arms, mut rule_arms) = (Rust::new(), Rust::new(), Rust::new());
    for (name, variant) in distinct.iter().zip(&variants) {
        declared.line(format!("/// What `%skip {name}` matches.\n{variant},"));
        name_arms.line(format!("Self::{variant} => {},", string(name)));
    }
    for (number, name) in unit.scanner.iter().flat_map(|scanner| &scanner.skips) {
        let index = distinct.partition_point(|&other| other < name.as_str());
        rule_arms.line(format!("{number} => {},", 2 + index));
    }
    let shapes = Shapes::of(unit);
    let slots = unit.spec.views.iter().flatten().map(|view| view.slots as usize);
    let is_narrow = slots.fold(shapes.count(), usize::max) <= usize::from(u16::MAX);
    file.machinery.paragraph(rust!(
        include_str!("../templates/leaf_kinds.rs.in"),
        variants = declared,
        name_arms,
        rule_arms,
        named = String::from_iter(variants.iter().map(|it| format!(", LeafKind::{it}"))),
        tag = if is_narrow { "u16" } else { "u32" },
        token_count = unit.spec.grammar.tokens().count(),
        shapes = shapes.table(),
        lexer_state = reparse::state_type(unit),
    ));
    if unit.spec.views.is_some() || !distinct.is_empty() {
        file.interface.paragraph("pub use self::{yy_runtime::Leaf, yy_kinds::LeafKind};");
    }
}

/// The methods of `yy::Values` by which the drivers tell what recovery does.
pub fn notes(unit: &Unit, features: Features) -> Rust {
    let template = "

        fn note_read(&mut self, yy_span: Span) {
            self.tree.note_read(yy_span)
        }

        fn note_unread(&mut self, yy_offset: usize) {
            self.tree.note_unread(yy_offset)
        }

        fn note_inserted(&mut self, yy_number: usize, yy_at: usize) {
            self.tree.note_inserted(yy_number, yy_at)
        }";
    let undo = "

        const UNDOES: bool = true;

        #[inline(always)]
        fn note_lookahead(&mut self) {
            self.tree.note_lookahead()
        }

        fn undo(&mut self) {
            self.tree.undo()
        }

        fn span_of(&self, yy_under: usize) -> Span {
            self.tree.span_of(yy_under)
        }";
    let tree = "

        fn tree(&mut self) -> yy::Option<&mut yy::TreeBuilder> {
            yy::Some(&mut self.tree)
        }";
    let only_grows = unit.actions.calls().next().is_none() && !unit.spec.settings.trace;
    let methods = [
        (template, features.has(Feature::Recovery)),
        (undo, features.has(Feature::Repair) && only_grows),
        (tree, is_reusable(unit)),
    ];
    let mut code = Rust::new();
    methods.into_iter().filter(|it| it.1).for_each(|it| code.add(rust!(it.0,)));
    code
}

/// The statement that makes `yy_scanner` keep its matches.
pub fn before_text(unit: &Unit) -> Option<Rust> {
    unit.spec.settings.tree.then(|| rust!("yy_scanner.yy_matches.begin();"))
}

/// The call on the `yy::Outcome` of that parse.
pub fn after_text(unit: &Unit) -> Option<&'static str> {
    let call = ".with_text_leaves(&mut yy_scanner.yy_matches, yy_input.len())";
    unit.spec.settings.tree.then_some(call)
}

/// The call on the `yy::Outcome` of a parse of tokens.
pub fn after_tokens(unit: &Unit) -> Option<&'static str> {
    unit.spec.settings.tree.then_some(".with_leaves()")
}
