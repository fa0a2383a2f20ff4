//! The names in a `.l` file.

use super::{Index, Mention, Namespace, Role};
use crate::frontend::flex::{Kind, Tree};

pub fn index(tree: &Tree) -> Index {
    let mentions = tree.root().leaves().filter_map(|leaf| {
        let (namespace, role) = match leaf.kind() {
            Kind::DefinitionName => (Namespace::Definition, Role::Defines),
            Kind::DefinitionUse => (Namespace::Definition, Role::Uses),
            Kind::ConditionName => (Namespace::Condition, Role::Defines),
            Kind::ConditionUse => (Namespace::Condition, Role::Uses),
            Kind::TokenName => (Namespace::Symbol, Role::DeclaresToken),
            Kind::TokenUse => (Namespace::Symbol, Role::Returns),
            _ => return None,
        };
        Some(Mention { range: leaf.range(), namespace, role })
    });
    Index { mentions: mentions.collect(), ..Index::default() }
}
