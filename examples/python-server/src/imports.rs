//! Finds the imports whose names a file never uses.
//!
//! It knows nothing of scopes. A name counts as used wherever it stands, also in a string, for
//! the sake of f-strings, `__all__` and annotations in quotes. So it rather misses an import than
//! takes a needed one for unused. It cannot see what other files take from this one.

use crate::document::Document;
use crate::python::{Node, NodeKind, TokenKind, ast, yy::Event};
use std::collections::HashSet;

pub struct Import<'a> {
    /// The name that it binds.
    pub name: &'a str,
    /// Its place in the statement's list, such as `a.b as c`.
    pub item: Node<'a>,
    pub statement: Node<'a>,
}

pub fn unused(document: &Document) -> Vec<Import<'_>> {
    let Document { tree: Some(tree), text, errors } = document else { return Vec::new() };
    let (mut imports, mut used) = (Vec::new(), HashSet::new());
    let mut walk = tree.root().walk();
    while let Some(event) = walk.next() {
        let Event::Enter(node) = event else { continue };
        match ast::SimpleStatement::cast(node) {
            Some(ast::SimpleStatement::Import(import)) => {
                imports.extend(import.modules().filter_map(|item| of_module(item, node, text)));
                walk.skip_children();
            }
            Some(ast::SimpleStatement::ImportFrom(import)) => {
                let module = import.module().map(|module| module.node().text(text));
                let names = import.names().filter(|_| module != Some("__future__"));
                let items = names.into_iter().flat_map(|names| names.names());
                imports.extend(items.filter_map(|item| of_name(item, node, text)));
                walk.skip_children();
            }
            Some(ast::SimpleStatement::ExpressionStatement(it)) if is_docstring(it, text) => {
                walk.skip_children();
            }
            _ if may_use_names(node) => used.extend(words(node.text(text))),
            _ => {}
        }
    }
    // What a repair has dropped may be a use too.
    if !errors.is_empty() {
        let dropped = tree.leaves().filter(|leaf| leaf.is_dropped());
        used.extend(dropped.flat_map(|leaf| words(leaf.text(text))));
    }
    let is_whole = |import: &Import| !import.statement.parent().is_some_and(Node::has_error);
    imports.retain(|import| !used.contains(import.name) && is_whole(import));
    imports
}

/// `import a.b` binds `a`.
fn of_module<'a>(
    item: ast::ImportedModule<'a>,
    statement: Node<'a>,
    text: &'a str,
) -> Option<Import<'a>> {
    let module = item.module()?;
    let name = item.alias().or(module.parts().next())?.text(text);
    let is_exported = item.alias().is_some() && name == module.node().text(text);
    (!is_exported).then_some(Import { name, item: item.node(), statement })
}

/// By custom, `a as a` says that the name is imported for other files.
fn of_name<'a>(
    item: ast::ImportedName<'a>,
    statement: Node<'a>,
    text: &'a str,
) -> Option<Import<'a>> {
    let (own, alias) = (item.name()?.text(text), item.alias().map(|alias| alias.text(text)));
    (alias != Some(own)).then_some(Import {
        name: alias.unwrap_or(own),
        item: item.node(),
        statement,
    })
}

fn is_docstring(statement: ast::ExpressionStatement, text: &str) -> bool {
    let is_plain =
        |part: Node| part.text(text).trim_start_matches(['r', 'R']).starts_with(['\'', '"']);
    statement.value().and_then(ast::Strings::cast).is_some_and(|it| it.parts().all(is_plain))
}

/// Whether it is a string, or a name that is not an attribute's.
fn may_use_names(node: Node) -> bool {
    match node.kind() {
        NodeKind::Token(TokenKind::STRING) => true,
        NodeKind::Token(TokenKind::NAME) => node.parent().and_then(ast::Attribute::cast).is_none(),
        _ => false,
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_')
}
