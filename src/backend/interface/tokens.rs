//! `Token` and `TokenKind`.

use crate::backend::types::generics::Generics;
use crate::backend::types::is_scalar;
use crate::backend::writer::{Rust, comment, rust, string};
use crate::backend::{File, Unit, names};
use crate::grammar::{Spec, SymbolId, TypeId};
use crate::support;
use crate::support::collect::CollectVec;
use crate::support::index::Id;

pub struct Tokens {
    /// The tokens that a lexer can give.
    pub public: Vec<SymbolId>,
    /// The variant of each token, by its number; empty for one that is not public.
    pub variants: Vec<String>,
    /// `Token`, unless the user has a type for tokens, which may well have that name.
    pub name: &'static str,
    /// The name with its arguments.
    pub ty: String,
    pub generics: Generics,
    /// Whether only bounds name some of them, so that the type needs a variant to use them.
    has_phantom: bool,
}

impl Tokens {
    pub fn of(spec: &Spec) -> Self {
        let (grammar, symbols) = (&spec.grammar, &spec.grammar.symbols);
        let (public, variants) = (names::public_tokens(grammar), names::token_variants(grammar));
        let types = public.iter().map(|&token| &*spec.types[symbols[token].ty]).collect_vec();
        let generics = Generics::named_in(spec, &types);
        let has_phantom = generics.len() > Generics::only_in(spec, &types.join(", ")).len();
        let name = if spec.interface.token_type.is_some() { "YyToken" } else { "Token" };
        let ty = format!("{name}{}", generics.arguments());
        Self { public, variants, name, ty, generics, has_phantom }
    }
}

pub fn items(unit: &Unit, file: &mut File) {
    let (grammar, tokens) = (&unit.spec.grammar, &unit.tokens);
    // A line for each token, from one template if it has a value and from the other if not.
    let each = |with_value: &str, without: &str| {
        Rust::lines(tokens.public.iter().map(|&token| {
            let (symbol, name) = (&grammar.symbols[token], &tokens.variants[token.index()]);
            let template = if symbol.ty == TypeId::UNIT { without } else { with_value };
            rust!(template, token, name, ty = unit.types.name(symbol.ty))
        }))
    };
    let (mut variants, mut kinds, mut name_arms) = (Rust::new(), Rust::new(), Rust::new());
    let mut all = Rust::new();
    for &token in &tokens.public {
        let (symbol, name) = (&grammar.symbols[token], &tokens.variants[token.index()]);
        let doc = format!("/// `` {} ``", comment(&symbol.name));
        variants.line(match symbol.ty {
            TypeId::UNIT => format!("{doc}\n{name},"),
            ty => format!("{doc}\n{name}({}),", unit.types.name(ty)),
        });
        kinds.line(format!("{doc}\n{name} = {token},"));
        name_arms.line(format!("Self::{name} => {},", string(&symbol.name)));
        all.wrap(&format!("TokenKind::{name},"));
    }
    all.wrap("TokenKind::EndOfInput,");
    let end = &grammar.symbols[SymbolId::END];
    let generics = &tokens.generics;
    let phantom = tokens.has_phantom.then(|| generics.phantom());
    variants.line(
        phantom.map(|it| format!("#[doc(hidden)]\nYyNever(::core::convert::Infallible, {it}),")),
    );
    let never = tokens.has_phantom.then_some("Self::YyNever(never, _) => match never {},");
    let is_public = unit.types.token.is_none();
    let section = if is_public { &mut file.interface } else { &mut file.machinery };
    section.paragraph(rust!(
        include_str!("../templates/token.rs.in"),
        public = is_public.then_some("pub "),
        name = tokens.name,
        ty = tokens.ty,
        generics,
        variants,
        kind_arms =
            each("Self::«name»(_) => TokenKind::«name»,", "Self::«name» => TokenKind::«name»,"),
        never,
    ));
    file.interface.paragraph(rust!(
        include_str!("../templates/token_kind.rs.in"),
        kinds,
        name_arms,
        end_name = string(&end.name),
    ));

    let end_text = match end.name.as_str() {
        "$end" => "end of input",
        name => end.literal.as_deref().unwrap_or(name),
    };
    file.machinery.paragraph(rust!(
        include_str!("../templates/token_kind_traits.rs.in"),
        count = tokens.public.len() + 1,
        all,
        end_text = string(end_text),
    ));
    if !is_public {
        return;
    }
    file.machinery.paragraph(rust!(
        include_str!("../templates/token_traits.rs.in"),
        generics,
        ty = tokens.ty,
        never,
        clone_arms = each(
            "Self::«name»(ref yy_value) => Self::«name»(::core::clone::Clone::clone(yy_value)),",
            "Self::«name» => Self::«name»,",
        ),
        eq_arms = each(
            "(Self::«name»(yy_a), Self::«name»(yy_b)) => ::core::cmp::PartialEq::eq(yy_a, yy_b),",
            ""
        ),
        debug_arms = each(
            r#"Self::«name»(yy_value) => yy_f.debug_tuple("«name»").field(yy_value).finish(),"#,
            ""
        ),
        if_clone = bounds(unit, "clone::Clone"),
        if_copy = bounds(unit, "marker::Copy"),
        if_eq = bounds(unit, "cmp::PartialEq"),
        if_debug = bounds(unit, "fmt::Debug"),
    ));
}

/// What stands before the `{` of an impl that holds if all values have the trait `bound`. A bound
/// under `for<..>` may be false, and then its impl just does not apply.
fn bounds(unit: &Unit, bound: &str) -> Rust {
    let symbols = &unit.spec.grammar.symbols;
    let types = support::distinct(unit.tokens.public.iter().map(|&token| symbols[token].ty));
    let has_all = |ty: &str| matches!(ty, "()" | "&'input str") || is_scalar(ty);
    let names = types.iter().map(|&ty| unit.types.name(ty)).filter(|name| !has_all(name));
    let list = Rust::lines(names.map(|name| format!("for<'yy> {name}: ::core::{bound},")));
    let mut code = Rust::new();
    match list.is_empty() {
        true => code.add(" "),
        false => {
            code.add(rust!("\n\nwhere\n    «list»", list));
            code.add("\n");
        }
    }
    code
}
