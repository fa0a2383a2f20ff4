//! The generic parameters of generated items: `'input`, and others such as an arena's lifetime.

use super::types::value_types;
use super::writer::{Part, Rust};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::grammar::Spec;

/// The parameters that the generated items have.
pub struct Scopes {
    /// Those of the symbols' types.
    pub values: Generics,
    /// `'input`, and those of the symbols and the `%parse-param`s.
    pub all: Generics,
}

impl Scopes {
    pub fn of(spec: &Spec) -> Self {
        let mut types = Vec::from_iter(value_types(spec).iter().map(|&ty| spec.types[ty].as_str()));
        let values = Generics::named_in(&types);
        types.push("'input");
        types.extend(spec.params.iter().map(|param| param.ty.as_str()));
        Self { values, all: Generics::named_in(&types) }
    }
}

/// A list of parameters. As a [`Part`] it is `<'a, 'b>`, or nothing.
#[derive(Clone, Default)]
pub struct Generics {
    /// `'input` comes first, and the others in the order of their names.
    lifetimes: Vec<String>,
}

impl Generics {
    pub fn named_in(types: &[&str]) -> Self {
        let mut lifetimes: Vec<String> = Vec::new();
        for &ty in types.iter().filter(|ty| ty.contains('\'')) {
            let (mut bound, mut in_binder) = (vec!["'static", "'_"], false);
            for (piece, range) in Pieces::new(ty, 0, Language::Rust) {
                match (piece, &ty[range]) {
                    (Piece::Word, "for") => in_binder = true,
                    (Piece::Mark(b'>'), _) => in_binder = false,
                    (Piece::Lifetime, name) if in_binder => bound.push(name),
                    (Piece::Lifetime, name) if !bound.contains(&name) => {
                        lifetimes.push(name.into())
                    }
                    _ => {}
                }
            }
        }
        lifetimes.sort_by(|a, b| (a != "'input", a).cmp(&(b != "'input", b)));
        lifetimes.dedup();
        Self { lifetimes }
    }

    pub fn without(&self, others: &Self) -> Self {
        let mut lifetimes = self.lifetimes.clone();
        lifetimes.retain(|lifetime| !others.lifetimes.contains(lifetime));
        Self { lifetimes }
    }

    /// `'a, 'b, `: the front of a longer list.
    pub fn leading(&self) -> String {
        self.lifetimes.iter().map(|lifetime| format!("{lifetime}, ")).collect()
    }
}

impl std::fmt::Display for Generics {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.lifetimes.is_empty() {
            Ok(())
        } else {
            write!(f, "<{}>", self.lifetimes.join(", "))
        }
    }
}

impl Part for Generics {
    fn add_to(&self, code: &mut Rust) {
        code.add(self.to_string());
    }
}
