//! The classes and functions of a file, nested as they are there.

use crate::document::Document;
use crate::python::{Node, NodeKind, ast, yy::Event};
use lsp_types::{DocumentSymbol, SymbolKind};

pub fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let Some(tree) = &document.tree else { return Vec::new() };
    let (places, mut walk) = (document.places(), tree.root().walk());
    // The symbols that the walk is in, and those that are complete at the top.
    let (mut open, mut top) = (Vec::<(Node, DocumentSymbol)>::new(), Vec::new());
    while let Some(event) = walk.next() {
        match event {
            Event::Enter(node) if node.kind() == NodeKind::expression => walk.skip_children(),
            Event::Enter(node) => {
                let Some((name, kind)) = definition(node, open.last().map(|it| it.1.kind)) else {
                    continue;
                };
                #[expect(deprecated, reason = "the struct cannot be built without that field")]
                let symbol = DocumentSymbol {
                    name: name.text(&document.text).into(),
                    kind,
                    range: places.range(node.span()),
                    selection_range: places.range(name.span()),
                    children: None,
                    detail: None,
                    tags: None,
                    deprecated: None,
                };
                open.push((node, symbol));
            }
            Event::Leave(node) => {
                let Some((_, symbol)) = open.pop_if(|it| it.0 == node) else { continue };
                let outer = open.last_mut().map(|it| it.1.children.get_or_insert_default());
                outer.unwrap_or(&mut top).push(symbol);
            }
        }
    }
    top
}

/// The name and the kind of what `node` defines. A name that a repair has made up does not count.
fn definition(node: Node<'_>, outer: Option<SymbolKind>) -> Option<(Node<'_>, SymbolKind)> {
    let (name, kind) = match ast::FunctionDefinition::cast(node) {
        Some(method) if outer == Some(SymbolKind::CLASS) => (method.name()?, SymbolKind::METHOD),
        Some(function) => (function.name()?, SymbolKind::FUNCTION),
        None => (ast::ClassDefinition::cast(node)?.name()?, SymbolKind::CLASS),
    };
    (!name.is_missing()).then_some((name, kind))
}
