//! `%token-type`: from the user's own tokens to the parser's, by the patterns of `%is`.

use super::reports;
use crate::backend::runtime::Feature;
use crate::backend::types::generics::Generics;
use crate::backend::writer::{Rust, rust};
use crate::backend::{File, Unit};
use crate::grammar::TokenPattern;
use crate::support::collect::CollectVec;
use crate::support::index::Id;

/// The trait of what `parse_tokens` and `push` take.
pub fn item_trait(unit: &Unit) -> String {
    match (&unit.types.token, &unit.types.error) {
        (Some(token), Some(error)) => format!("IntoTokenOr<{token}, {error}>"),
        (token, _) => format!("IntoToken<{}>", token.as_ref().unwrap_or(&unit.tokens.ty)),
    }
}

/// What the driver takes for such an `item`, if that is something else. `reports` is the place of
/// the list of errors.
pub fn adapted(unit: &Unit, item: &str, reports: &str) -> Option<Rust> {
    let token = unit.types.token.as_ref()?;
    let plain = unit.types.error.as_ref().map(|error| {
        let keep = format!("|yy_error| {reports}.keep(yy_error)");
        format!("<_ as IntoTokenOr<{token}, {error}>>::plain({item}, {keep})")
    });
    Some(rust!(
        "yy::classified::<_, _, «token», _>(«item», yy_classify«turbofish»)",
        token,
        item = plain.as_deref().unwrap_or(item),
        turbofish = generics(unit).turbofish(),
    ))
}

/// The closure that gives the driver the items of the iterator `yy_tokens`.
pub fn next(unit: &Unit) -> Rust {
    let index = reports::index(unit).unwrap_or(0);
    match adapted(unit, "yy_item", &format!("yy_params.{index}")) {
        Some(item) => rust!("move |_, yy_params, _| yy_tokens.next().map(|yy_item| «item»)", item),
        None => rust!("move |_, _, _| yy_tokens.next()"),
    }
}

fn generics(unit: &Unit) -> Generics {
    let declared = Generics::declared(unit.spec).arguments();
    let types = [&declared, &unit.tokens.ty].into_iter().chain(&unit.types.token);
    Generics::named_in(unit.spec, &types.map(String::as_str).collect_vec())
}

/// Adds `yy_classify`. It is the user's code, so rustc warns of a pattern that cannot be reached.
pub fn classifier(unit: &Unit, file: &mut File) {
    let Some(own) = &unit.types.token else { return };
    file.features.add(Feature::OwnTokens);
    file.features.add_if(unit.types.error.is_some(), Feature::OwnTokensOrFaults);
    file.user_code.paragraph(rust!(
        "
        #[allow(dead_code, unreachable_code, unused_braces, clippy::all, clippy::pedantic)]
        #[inline(always)]
        fn yy_classify«generics»(yy_token: «own») -> yy::Option<«token»> {
            yy::Some(match yy_token {
                «arms»
                #[allow(unreachable_patterns)]
                _ => return yy::None,
            })
        }",
        generics = generics(unit),
        own,
        token = unit.tokens.ty,
        arms = Rust::lines(unit.spec.interface.token_patterns.iter().map(|it| arm(unit, it))),
    ));
}

fn arm(unit: &Unit, TokenPattern { token, parts, value }: &TokenPattern) -> Rust {
    let mut pattern = Rust::new();
    for (index, part) in parts.iter().enumerate() {
        pattern.add(match index % 2 {
            0 => Rust::quote(part),
            _ => Rust::stand_in("yyval", part.span),
        });
    }
    let value = match value {
        Some(value) => Some(Rust::quote(value)),
        None => parts.get(1).map(|dollars| Rust::stand_in("yyval", dollars.span)),
    };
    rust!(
        "«pattern» => «name»::«variant»«value»,",
        pattern,
        name = unit.tokens.name,
        variant = unit.tokens.variants[token.index()],
        value = value.map(|value| rust!("(«value»)", value)),
    )
}
