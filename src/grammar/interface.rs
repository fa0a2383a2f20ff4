//! What a grammar says about the types of the generated functions.

use super::SymbolId;
use crate::frontend::code::{Code, Language, Piece, Pieces};
use crate::support::sort::IndirectSort;

#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// `%generics`, in order.
    pub generics: Vec<Generic>,
    /// `%error-type`
    pub error_type: Option<Code>,
    /// `%token-type`
    pub token_type: Option<Code>,
    /// The `%is`, in order.
    pub token_patterns: Vec<TokenPattern>,
    /// Whether an action calls `yyreport`.
    pub has_reports: bool,
}

/// A generic parameter.
#[derive(Clone, Debug)]
pub struct Generic {
    pub kind: GenericKind,
    pub name: Code,
    /// Those that `+` joins. For a constant, its type.
    pub bounds: Vec<Code>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericKind {
    Lifetime,
    Type,
    Constant,
}

/// `%is { Tok::Num($$) }` or `%is { Tok::Num(n) => n.into() }`
#[derive(Clone, Debug)]
pub struct TokenPattern {
    pub token: SymbolId,
    /// The pattern and its guard, cut at each `$$`. The `$$`s are the parts at odd indices.
    pub parts: Vec<Code>,
    /// What follows `=>`.
    pub value: Option<Code>,
}

/// The name of the [supplied](super::Param::supplied) parameter that takes the actions' errors.
pub const REPORTS: &str = "yy_reports";

/// The name of the supplied parameter from which rustc infers the `%generics`.
pub const GENERICS: &str = "yy_generics";

/// The [alias](Interface::alias) of the `%error-type`.
pub const ERROR_ALIAS: &str = "YyError";

impl Interface {
    /// The type behind [`REPORTS`].
    pub fn reports_type(&self) -> String {
        match &self.error_type {
            Some(ty) => format!("yy::Faults<{}>", self.alias(ERROR_ALIAS, &ty.text)),
            None => "yy::Reports".into(),
        }
    }

    /// How generated code names `ty`: by the alias `name`, unless it [needs bounds](Self::needs_bounds).
    pub fn alias(&self, name: &str, ty: &str) -> String {
        let mut arguments = self.names_in(ty);
        self.put_in_order(&mut arguments);
        match () {
            () if self.needs_bounds(ty) => ty.into(),
            () if arguments.is_empty() => name.into(),
            () => format!("{name}<{}>", arguments.join(", ")),
        }
    }

    /// The free lifetimes of `ty`, and the types and constants of `%generics` that it names.
    pub fn names_in<'a>(&self, ty: &'a str) -> Vec<&'a str> {
        let mut names = Vec::new();
        if self.generics.is_empty() && !ty.contains('\'') {
            return names;
        }
        let (mut bound, mut in_binder) = (vec!["'static", "'_"], false);
        for (piece, range) in Pieces::new(ty, 0, Language::Rust) {
            // `a::Item` and the `Item = u8` of a trait are no parameters.
            let is_member = || {
                ty[..range.start].ends_with("::") || ty[range.end..].trim_start().starts_with('=')
            };
            match (piece, &ty[range.clone()]) {
                (Piece::Word, "for") => in_binder = true,
                (Piece::Mark(b'>'), _) => in_binder = false,
                (Piece::Lifetime, name) if in_binder => bound.push(name),
                (Piece::Lifetime, name) if !bound.contains(&name) => names.push(name),
                (Piece::Word, name) if self.place_of(name).is_some() && !is_member() => {
                    names.push(name)
                }
                _ => {}
            }
        }
        names
    }

    /// Whether `ty` has an `A::Out`, which means something only where `A` has its bounds.
    pub fn needs_bounds(&self, ty: &str) -> bool {
        self.names_in(ty).iter().any(|name| ty.contains(&format!("{name}::")))
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.generics.iter().position(|generic| generic.name.text == name)
    }

    /// Lifetimes come first, as Rust demands. Those of `%generics` keep its order. They follow an
    /// `'input` that it lacks, and precede the others, which go by their names.
    pub fn put_in_order(&self, names: &mut Vec<&str>) {
        names.sort_indirectly_by_key(|&name| {
            let rank = if name == "'input" { 0 } else { usize::MAX };
            (!name.starts_with('\''), self.place_of(name).map_or(rank, |index| index + 1), name)
        });
        names.dedup();
    }
}
