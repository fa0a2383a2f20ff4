//! Lua's rules of scope, read off the tree from a name upwards.

use crate::lua::{Node, Tree, ast};

/// A name in the text, and the variable that it means.
pub struct Mention<'tree> {
    pub token: Node<'tree>,
    /// Its `binding`, or for the `self` of a method, that method's body. A global has none.
    pub declaration: Option<Node<'tree>>,
}

/// Every mention of a variable, in order. A name that a repair has made up is none.
pub fn mentions<'tree>(tree: &'tree Tree, text: &str) -> Vec<Mention<'tree>> {
    let mention = |node: Node<'tree>| match ast::Binding::cast(node) {
        Some(binding) => Some(Mention { token: binding.name()?, declaration: Some(node) }),
        None => {
            let token = ast::Variable::cast(node)?.name()?;
            Some(Mention { token, declaration: look_up(node, text) })
        }
    };
    tree.root().descendants().filter_map(mention).filter(|it| !it.token.is_missing()).collect()
}

fn look_up<'tree>(variable: Node<'tree>, text: &str) -> Option<Node<'tree>> {
    let (name, mut child) = (variable.text(text), variable);
    for node in variable.ancestors() {
        // Of two with one name, the later hides the earlier.
        let bindings = visible(node, child).into_iter().map(ast::Binding::node);
        if let Some(binding) = bindings.rev().find(|binding| binding.text(text) == name) {
            return Some(binding);
        }
        if let Some(function) = ast::Function::cast(node)
            && function.method().is_some()
            && ast::Body::cast(child).is_some()
            && name == "self"
        {
            return Some(child);
        }
        child = node;
    }
    None
}

/// What `node` declares for its `child`.
fn visible<'tree>(node: Node<'tree>, child: Node<'tree>) -> Vec<ast::Binding<'tree>> {
    if let Some(block) = ast::Block::cast(node) {
        return block.stats().take_while(|stat| stat.node() != child).flat_map(locals).collect();
    }
    if let Some(parameters) = ast::Body::cast(node).and_then(ast::Body::parameters) {
        return parameters.all_binding().collect();
    }
    let is_block = ast::Block::cast(child).is_some();
    match ast::Stat::cast(node) {
        Some(ast::Stat::For(it)) if is_block => it.bindings().collect(),
        Some(ast::Stat::LocalFunction(it)) => it.binding().into_iter().collect(),
        // The condition after `until` is still in the loop's scope.
        Some(ast::Stat::Repeat(it)) if !is_block => {
            it.block().into_iter().flat_map(ast::Block::stats).flat_map(locals).collect()
        }
        _ => Vec::new(),
    }
}

/// What a statement declares for those after it.
fn locals(stat: ast::Stat<'_>) -> Vec<ast::Binding<'_>> {
    match stat {
        ast::Stat::Local(it) => it.bindings().collect(),
        ast::Stat::LocalFunction(it) => it.binding().into_iter().collect(),
        _ => Vec::new(),
    }
}
