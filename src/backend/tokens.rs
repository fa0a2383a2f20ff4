//! `Token` and `TokenKind`.

use super::lifetimes::{generics, named_in};
use super::names;
use super::params::is_scalar;
use super::source::{comment, fill, lines};
use crate::grammar::{Origin, Spec, SymbolId, TypeId};
use crate::support::index::Id;

pub struct Tokens {
    /// The tokens that a lexer can give.
    pub public: Vec<SymbolId>,
    /// The variant of each token, by its number; empty for one that is not public.
    pub variants: Vec<String>,
    /// `Token`, with its lifetimes.
    pub ty: String,
    generics: String,
}

impl Tokens {
    pub fn of(spec: &Spec) -> Self {
        let symbols = &spec.grammar.symbols;
        let is_public = |&token: &SymbolId| {
            token > SymbolId::UNDEFINED && symbols[token].origin != Origin::BuiltIn
        };
        let public: Vec<SymbolId> = spec.grammar.tokens().filter(is_public).collect();
        let mut variants = vec![String::new(); spec.grammar.token_count()];
        let names =
            names::identifiers(public.iter().map(|&token| &symbols[token]), &["EndOfInput"]);
        for (token, name) in public.iter().zip(names) {
            variants[token.index()] = name;
        }
        let generics =
            generics(&named_in(public.iter().map(|&token| spec.types[symbols[token].ty].as_str())));
        Self { public, variants, ty: format!("Token{generics}"), generics }
    }

    pub fn items(&self, spec: &Spec) -> String {
        let grammar = &spec.grammar;
        let ty = |token: SymbolId| {
            Some(grammar.symbols[token].ty)
                .filter(|&ty| ty != TypeId::UNIT)
                .map(|ty| &spec.types[ty])
        };
        let each = |indent, line: &dyn Fn(SymbolId, &str) -> Option<String>| {
            lines(
                indent,
                self.public.iter().filter_map(|&token| line(token, &self.variants[token.index()])),
            )
        };
        let doc = |token: SymbolId| format!("/// `` {} ``", comment(grammar.name(token)));
        let payload = |token: SymbolId, inner: &str| {
            ty(token).map_or(String::new(), |_| format!("({inner})"))
        };

        // A bound under `for<..>` may be false, and then its impl just does not apply.
        let mut types: Vec<&String> = self.public.iter().filter_map(|&token| ty(token)).collect();
        types.sort();
        types.dedup();
        let is_text =
            |ty: &str| ty.starts_with('&') && ty.ends_with(" str") && !ty.contains("mut ");
        types.retain(|ty| !is_scalar(ty) && !is_text(ty));
        let bounds = |bound: &str| {
            let list: String =
                types.iter().map(|ty| format!("\n    for<'yy> ({ty}): ::core::{bound},")).collect();
            if list.is_empty() { " ".into() } else { format!("\nwhere{list}\n") }
        };
        let end = &grammar.symbols[SymbolId::END];
        let end_text = if end.name == "$end" {
            "end of input"
        } else {
            end.literal.as_ref().unwrap_or(&end.name)
        };
        fill(
            include_str!("templates/tokens.rs.in"),
            &[
                ("generics", &self.generics),
                (
                    "variants",
                    &each(1, &|token, name| {
                        Some(format!(
                            "{}\n    {name}{},",
                            doc(token),
                            payload(token, ty(token).map_or("", |ty| ty))
                        ))
                    }),
                ),
                (
                    "kinds",
                    &each(1, &|token, name| Some(format!("{}\n    {name} = {token},", doc(token)))),
                ),
                (
                    "kind_arms",
                    &each(3, &|_, name| {
                        Some(format!("Self::{name} {{ .. }} => TokenKind::{name},"))
                    }),
                ),
                (
                    "name_arms",
                    &each(3, &|token, name| {
                        Some(format!("Self::{name} => {:?},", grammar.name(token)))
                    }),
                ),
                (
                    "clone_arms",
                    &each(3, &|token, name| {
                        let (from, to) = (
                            payload(token, "ref value"),
                            payload(token, "::core::clone::Clone::clone(value)"),
                        );
                        Some(format!("Self::{name}{from} => Self::{name}{to},"))
                    }),
                ),
                (
                    "eq_arms",
                    &each(3, &|token, name| {
                        ty(token)
                            .map(|_| format!("(Self::{name}(a), Self::{name}(b)) => *a == *b,"))
                    }),
                ),
                (
                    "debug_arms",
                    &each(3, &|token, name| {
                        ty(token).map(|_| format!("Self::{name}(value) => f.debug_tuple({name:?}).field(value).finish(),"))
                    }),
                ),
                ("all", &each(1, &|_, name| Some(format!("TokenKind::{name},")))),
                ("count", &(self.public.len() + 1).to_string()),
                ("end_name", &format!("{:?}", end.name)),
                ("end_text", &format!("{end_text:?}")),
                ("if_clone", &bounds("clone::Clone")),
                ("if_copy", &bounds("marker::Copy")),
                ("if_eq", &bounds("cmp::PartialEq")),
                ("if_debug", &bounds("fmt::Debug")),
            ],
        )
    }
}
