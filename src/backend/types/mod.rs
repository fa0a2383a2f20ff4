//! How generated code names the grammar's types.
//!
//! A type that the user wrote is spelled out once, in an alias, so a mistake in it gives one
//! error. rustc's messages and rustdoc see through the alias.

pub mod generics;

use crate::backend::writer::{Rust, rust};
use crate::diagnostics::Span;
use crate::frontend::code::Code;
use crate::grammar::{ERROR_ALIAS, Fragment, Interface, Spec, TypeId};
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;
use generics::Generics;

/// A type that shorthand composed gets an alias only past this many bytes, and an alias's name
/// takes no more.
const SHORT: usize = 48;

pub struct Types {
    /// Empty for a type that no useful rule has.
    names: IdVec<TypeId, String>,
    spans: IdVec<TypeId, Span>,
    /// The names of the `%error-type` and the `%token-type`.
    pub error: Option<String>,
    pub token: Option<String>,
    pub aliases: Rust,
}

impl Types {
    pub fn of(spec: &Spec) -> Self {
        let spans = spec.type_origins.iter().map(|origin| origin.span).collect();
        let mut types =
            Self { names: IdVec::new(), spans, error: None, token: None, aliases: Rust::new() };
        let mut taken = IndexSet::default();
        for (ty, &is_needed) in needed(spec).entries() {
            let name = if is_needed { types.declare(spec, ty, &mut taken) } else { String::new() };
            types.names.push(name);
        }
        let Interface { error_type, token_type, .. } = &spec.interface;
        types.error = error_type.as_ref().map(|ty| types.declare_as(spec, ERROR_ALIAS, ty));
        types.token = token_type.as_ref().map(|ty| types.declare_as(spec, "YyOwnToken", ty));
        types
    }

    fn declare_as(&mut self, spec: &Spec, name: &str, ty: &Code) -> String {
        let alias = spec.interface.alias(name, &ty.text);
        if alias != ty.text {
            let generics = Generics::only_in(spec, &ty.text).without_bounds();
            self.add_alias(name, &generics, Rust::stand_in(&ty.text, ty.span));
        }
        alias
    }

    fn add_alias(&mut self, name: &str, generics: &Generics, ty: Rust) {
        self.aliases.line(rust!("type «name»«generics» = «ty»;", name, generics, ty));
    }

    pub fn name(&self, ty: TypeId) -> &str {
        &self.names[ty]
    }

    /// The name, for a line on which rustc may find fault with the type.
    pub fn placed(&self, ty: TypeId) -> Rust {
        Rust::stand_in(&self.names[ty], self.spans[ty])
    }

    fn declare(&mut self, spec: &Spec, ty: TypeId, taken: &mut IndexSet<String>) -> String {
        let (text, origin) = (&spec.types[ty], &spec.type_origins[ty]);
        if ty == TypeId::UNIT || is_scalar(text) || text == "&'input str" {
            return text.clone();
        }
        let (mut spelling, mut done) = (String::new(), 0);
        for (range, part) in &origin.parts {
            spelling.extend([&text[done..range.start], self.name(*part)]);
            done = range.end;
        }
        spelling += &text[done..];
        // What stands around the parts is gen's own only where it says so, or is a plain tuple.
        let is_composed =
            !origin.parts.is_empty() && (text.starts_with("yy::") || text.starts_with('('));
        if is_composed && spelling.len() <= SHORT {
            return spelling;
        }
        let named = Generics::only_in(spec, &spelling).without_bounds();
        let generics = match spec.interface.needs_bounds(&spelling) {
            true => Generics::named_in(spec, &[&spelling]),
            false => named.clone(),
        };
        // Rust refuses an alias with a type parameter that only a bound uses.
        if generics.without(&named).has_types() {
            return spelling;
        }
        let mut name = alias_name(text);
        if !taken.insert(name.clone()) {
            name = format!("{name}_{ty}");
        }
        self.add_alias(&name, &generics, Rust::stand_in(&spelling, origin.span));
        name + &generics.arguments()
    }
}

/// `YyTypeVecExpr` for `Vec<ast::Expr<'input>>`.
fn alias_name(ty: &str) -> String {
    let mut name = String::from("YyType");
    let words = ty.split(|c: char| !c.is_ascii_alphanumeric() && c != '\'' && c != ':');
    for path in words.filter(|path| !path.contains('\'')) {
        let word = path.rsplit(':').next().unwrap_or_default();
        if name.len() + word.len() <= SHORT && !word.is_empty() {
            name.extend([&word[..1].to_ascii_uppercase(), &word[1..]]);
        }
    }
    name
}

/// The types that the useful symbols have, or that their actions claim, with their parts.
fn needed(spec: &Spec) -> IdVec<TypeId, bool> {
    let grammar = &spec.grammar;
    let mut is_needed = IdVec::filled(false, spec.types.len());
    is_needed[TypeId::UNIT] = true;
    for ty in spec.value_types() {
        is_needed[ty] = true;
    }
    for rule in grammar.replaced_rules() {
        is_needed[grammar.symbols[grammar.rules[rule].lhs].ty] = true;
    }
    for action in grammar.acting_rules().filter_map(|rule| rule.action.as_ref()) {
        for fragment in &action.fragments {
            if let &Fragment::Value { ty: Some(ty), .. } = fragment {
                is_needed[ty] = true;
            }
        }
    }
    // A type's parts are older than it is.
    for ty in (0..spec.types.len() as u32).rev().map(TypeId) {
        for &(_, part) in &spec.type_origins[ty].parts {
            is_needed[part] |= is_needed[ty];
        }
    }
    is_needed
}

pub fn is_scalar(ty: &str) -> bool {
    #[rustfmt::skip]
    const SCALARS: [&str; 16] = [
        "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
        "u32", "u64", "u128", "usize",
    ];
    SCALARS.contains(&ty)
}
