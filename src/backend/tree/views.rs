//! `mod ast`: a type for each nonterminal and each `%as` name, which wraps a `Node`.
//!
//! A view may be called `Node` or `Option`, so the module names all else by its path.

use crate::backend::runtime::Feature;
use crate::backend::writer::{Rust, comment, rust};
use crate::backend::{File, Unit, names};
use crate::grammar::{Shape, Variant, View, ViewPart};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;

const STRUCT: &str = "
    /// «doc»
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct «name»<'tree> {
        node: super::Node<'tree>,
    }

    impl<'tree> «name»<'tree> {
        /// The view of `node`, if it is of this kind.
        pub fn cast(node: super::Node<'tree>) -> yy::Option<Self> {
            (node.kind() == super::NodeKind::«kind»«and_variant»).then_some(Self { node })
        }

        /// The node that it is a view of.
        pub fn node(self) -> super::Node<'tree> {
            self.node
        }
        «methods»
    }";

const ENUM: &str = "
    /// «doc»
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum «name»<'tree> {
        «variants»
    }

    impl<'tree> «name»<'tree> {
        /// The view of `node`, if it is of this kind.
        pub fn cast(node: super::Node<'tree>) -> yy::Option<Self> {
            match (node.kind(), yy::views::variant(node)) {
                «cast_arms»
                _ => yy::None,
            }
        }

        /// The node that it is a view of.
        pub fn node(self) -> super::Node<'tree> {
            match self {
                «node_arms»
            }
        }
    }";

const ONE: &str = "
    pub fn «method»(self) -> yy::Option<«ty»<'tree>> {
        yy::views::part(self.node, &[«slots»])«cast»
    }";

const MANY: &str = "
    pub fn «method»(self) -> impl ::core::iter::DoubleEndedIterator<Item = «ty»<'tree>> + ::core::clone::Clone {
        yy::views::parts(self.node, &[«slots»])«cast»
    }";

const ALL: &str = "
    pub fn «method»(self) -> impl ::core::iter::Iterator<Item = «ty»<'tree>> + ::core::clone::Clone {
        yy::views::all_parts(self.node, &[«rest»], &[«slots»])«cast»
    }";

pub(super) fn module(unit: &Unit, views: &[View], file: &mut File) {
    let (grammar, variants) = (&unit.spec.grammar, super::variants(unit));
    let kinds = variants.entries().filter_map(|(id, it)| Some((grammar.name(id), it.as_deref()?)));
    let kinds = IndexMap::from_iter(kinds);
    // A useless nonterminal has no kind of node, and so no view.
    let useful = views.iter().filter_map(|view| Some((view, *kinds.get(view.symbol.as_str())?)));
    let writer = Writer { types: useful.clone().map(|(it, _)| (&*it.symbol, &*it.name)).collect() };
    let mut items = Rust::new();
    for (view, kind) in useful {
        let doc = format!("A node of `{}`.", comment(&view.symbol));
        let name = Rust::stand_in(&view.name, view.span);
        items.paragraph(match &view.shape {
            Shape::Struct { parts, rest } => {
                let methods = writer.methods(parts, rest);
                rust!(STRUCT, doc, name, kind, and_variant = "", methods)
            }
            Shape::Enum(variants) => writer.enumeration(&doc, &name, kind, variants),
        });
    }
    file.features.add(Feature::Views);
    file.interface.paragraph(rust!(
        "
        /// Typed views of the nodes of a [`Tree`].
        pub mod ast {
            use super::yy;

            «items»
        }",
        items,
    ));
}

struct Writer<'a> {
    /// The name of the view of each nonterminal.
    types: IndexMap<&'a str, &'a str>,
}

impl Writer<'_> {
    /// The enum, and the structs of its variants.
    fn enumeration(&self, doc: &str, name: &Rust, kind: &str, all: &[Variant]) -> Rust {
        let (mut variants, mut cast_arms, mut node_arms) = (Rust::new(), Rust::new(), Rust::new());
        let mut structs = Rust::new();
        for (number, Variant { name, wraps, parts }) in all.iter().enumerate() {
            let (cast, node) = match wraps.as_deref() {
                Some(inner) if !self.types.contains_key(inner) => continue,
                Some(_) => (
                    rust!("node.child(0).and_then(«name»::cast).map(Self::«name»)", name),
                    "view.node().parent().unwrap_or(view.node())",
                ),
                None => {
                    structs.paragraph(rust!(
                        STRUCT,
                        doc = format!(
                            "{}, by an alternative `%as {name}`.",
                            doc.trim_end_matches('.')
                        ),
                        name,
                        kind,
                        and_variant = format!(" && yy::views::variant(node) == {number}"),
                        methods = self.methods(parts, &[]),
                    ));
                    (rust!("yy::Some(Self::«name»(«name» { node }))", name), "view.node")
                }
            };
            variants.line(rust!("/// `%as «name»`\n«name»(«name»<'tree>),", name));
            cast_arms.line(rust!(
                "(super::NodeKind::«kind», «number») => «cast»,",
                kind,
                number,
                cast
            ));
            node_arms.line(rust!("Self::«name»(view) => «node»,", name, node));
        }
        let mut code = rust!(ENUM, doc, name, variants, cast_arms, node_arms);
        code.paragraph(structs);
        code
    }

    /// A method for each part. In a list that holds itself at `rest`, a second one goes through all.
    fn methods(&self, parts: &[ViewPart], rest: &[u32]) -> Option<Rust> {
        let own = parts.iter().map(|part| (part, if part.is_many { MANY } else { ONE }));
        let is_item = |part: &&ViewPart| {
            !rest.is_empty() && part.slots.iter().all(|slot| rest.binary_search(&slot.0).is_err())
        };
        let all = own.chain(parts.iter().filter(is_item).map(|part| (part, ALL))).collect_vec();
        let symbols = all
            .iter()
            .map(|&(part, template)| {
                let prefix = if template == ALL { "all_" } else { "" };
                names::symbol(&format!("{prefix}{}", names::snake_case(&part.name)))
            })
            .collect_vec();
        let mut methods = Rust::new();
        for (&(part, template), method) in
            all.iter().zip(names::identifiers(symbols.iter(), &["cast", "node"]))
        {
            let symbol = &*part.slots[0].1;
            let view =
                self.types.get(symbol).filter(|_| part.slots.iter().all(|it| it.1 == symbol));
            let (how_many, adapter) = match template {
                ONE => ("The", "and_then"),
                MANY => ("Each", "filter_map"),
                _ => ("Through the whole list, each", "filter_map"),
            };
            let (name, label) =
                (comment(&part.name), if part.is_label { "part labelled " } else { "" });
            let code = rust!(
                template,
                method,
                ty = view.unwrap_or(&"super::Node"),
                rest = Rust::list(rest),
                slots = Rust::list(part.slots.iter().map(|slot| slot.0)),
                cast = view.map(|view| format!(".{adapter}({view}::cast)")),
            );
            methods.paragraph(rust!(
                "/// «how_many» «label»`«name»`.\n«code»",
                how_many,
                label,
                name,
                code
            ));
        }
        (!methods.is_empty()).then(|| rust!("\n\n«methods»", methods))
    }
}
